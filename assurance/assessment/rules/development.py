"""Defeaters that come from the objectives and the indicators."""

from collections.abc import Iterator

from assurance.assessment.model_check import least_required
from assurance.assessment.rules.rule import Depends, Objection, Rules, Situation
from assurance.display import some
from assurance.network.inputs import OBJECTIVE_STATES
from assurance.remarks import Facts

__all__ = ["RULES"]

RULES = Rules()

_NOT_MET = range(OBJECTIVE_STATES.index("satisfied") + 1, len(OBJECTIVE_STATES))
_PARTLY_MET = range(_NOT_MET.start, OBJECTIVE_STATES.index("partial") + 1)
_ABSENT = [0]


@RULES.add(
    "eased-without-reason",
    Depends.ON_EVIDENCE,
    "The case asks less than its level does, and gives no reason.",
)
def _eased_without_reason(situation: Situation) -> Iterator[Objection]:
    if (built := situation.derivation.case.development) is None:
        return
    eased = built.easier_than(least_required(built.network.model, built.level))
    if unexplained := [name for name in eased if not built.reasons.get(name)]:
        yield Objection(
            f"The case asks less than level {built.level} does of {some(unexplained)}, and gives no reason. "
            "Write {mark: ..., reason: ...} under 'required'.",
            facts=Facts.named(unexplained),
        )


@RULES.add(
    "untested", Depends.ON_PRIOR, "No test objective is met, and yet the model gives a p_nf above 0.5."
)
def _untested(situation: Situation) -> Iterator[Objection]:
    if (built := situation.derivation.case.development) is None:
        return
    prior = situation.standing.prior
    if tests := [each.id for each in built.network.model.objectives if each.finds or each.table == "A-6"]:
        yield Objection(
            lambda: (
                f"No test objective is met, and yet the model gives p_nf {prior}. It earns that without "
                "any evidence that the software was ever run."
            ),
            raised=prior.p_nf > 0.5,
            conditions=[[(name, _NOT_MET)] for name in tests],
        )


@RULES.add(
    "absent-in-progress",
    Depends.ON_EVIDENCE,
    "The software is said to have no {}, but an objective for it is partly met.",
)
def _absent_in_progress(situation: Situation) -> Iterator[Objection]:
    if (built := situation.derivation.case.development) is None:
        return
    model, column = built.network.model, built.network.inputs.column
    for name, feature in model.features.items():
        waived, title = sorted(model.waived(frozenset([name]))), feature.title.lower()
        begun = [each for each in waived if int(built.states[column[each]]) in _PARTLY_MET]
        yield Objection(
            f"The software is said to have no {title}, but {some(begun)} is partly met.",
            subject=name,
            conditions=[[(f"has_{name}", _ABSENT)], [(each, _PARTLY_MET) for each in waived]],
            facts=Facts.named(begun),
            about=title,
        )

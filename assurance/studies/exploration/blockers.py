"""What can block the verdict once the evidence changes, found by asking the assessment's own rules."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from assurance.assessment import Assessment, assess
from assurance.assessment.defeaters import objections
from assurance.assessment.figures import SHORT_ON_JUDGED
from assurance.case.variants import redeveloped
from assurance.inference.fault_freeness import FaultFreeness
from assurance.network.gaps import find_gaps
from assurance.network.inputs import FAILED, OBJECTIVE_STATES, States
from assurance.remarks import remark_id
from assurance.studies.exploration.bounds import MISFIT, can_be_tabulated
from assurance.studies.exploration.changes import with_state_names

__all__ = ["blockers", "gap_rules", "shares_files"]

_OPEN = OBJECTIVE_STATES.index("open")

# The assessment's own texts hold figures, which would be those of other evidence.
_TEXTS = {
    "untested": "No test objective is met, and yet the model gives a p_nf above 0.5.",
    "record-refutes-prior": "The record has more failures than the size of a fault allows.",
    "belief-beyond-network": "The stated belief claims more than the network allows.",
    "earlier-systems-failed": "More earlier systems failed than this p_nf allows.",
    "versions-failed": "More earlier versions failed than this p_nf allows.",
    MISFIT: "The mean size of a fault does not fit 'uncertainty: fault_size', so the case would be refused.",
}


def gap_rules(assessment: Assessment) -> dict[str, dict[str, Any]]:
    """For each objective: the states that are a gap, and the features whose absence waives it.

    It is waived if each list in one of the entries of `waivers` names an absent feature.
    """
    built = assessment.built
    model, inputs = built.network.model, built.network.inputs
    rows = np.ones((len(OBJECTIVE_STATES), len(inputs.states)), dtype=np.int8)
    rows[:, : len(model.objectives)] = np.arange(len(OBJECTIVE_STATES))[:, None]
    gaps, rules = find_gaps(inputs, rows, built.requirements), {}
    for column, name in enumerate(model.objective):
        homes = [
            [f"has_{key}" for key, feature in model.features.items() if cluster in feature.clusters]
            for cluster, each in model.clusters.items()
            if name in each.objectives
        ]
        named = [f"has_{key}" for key, feature in model.features.items() if name in feature.objectives]
        waivers = [each for each in ([named], homes) if each and all(each)]
        rules[name] = {"gaps": gaps[:, column].tolist(), "waivers": waivers}
    return rules


def blockers(assessment: Assessment) -> dict[str, Any]:
    """`fixed` defeaters stay open whatever is changed. `rules` follow the evidence. `unsettled` says what cannot.

    A rule is raised if its table of bounds, where it has one, says so, and each entry of `when` has an input in
    one of the listed states.
    """
    stated = assessment.case.stated.defeaters
    answered = {each.id for each in stated if each.status == "resolved"}
    # A defeater that the case lists as open stays so, even when the tool no longer raises it.
    listed = {each.id for each in stated if each.status == "open"}
    rules = list(_rules(assessment))
    followed = {each["id"] for each in rules}
    followed |= {each.id for each in assessment.open_defeaters if each.objective}
    if assessment.elicited_only.may_be_bounded:
        # That leaves every change unsettled at best.
        followed.add(SHORT_ON_JUDGED)
    fixed = [each for each in assessment.open_defeaters if each.id in listed or each.id not in followed]
    unsettled = list(_unsettled(assessment, followed | answered | {each.id for each in fixed}))
    return {
        "fixed": [each.text for each in fixed],
        "rules": [each for each in rules if each["id"] == MISFIT or each["id"] not in answered | listed],
        "unsettled": unsettled,
    }


def _rules(assessment: Assessment) -> Iterator[dict[str, Any]]:
    derivation, built = assessment.derivation, assessment.built
    model = built.network.model
    base = np.zeros_like(built.states)
    base[: len(model.objectives)] = _OPEN
    # Every objective open and every feature absent, then each objective in each state in turn.
    rows: States = np.tile(base, (len(model.objectives), len(OBJECTIVE_STATES), 1))
    for column in range(len(model.objectives)):
        rows[column, :, column] = np.arange(len(OBJECTIVE_STATES))
    # With next to no doubt, a rule about missing evidence depends on the evidence alone.
    spotless = replace(assessment.standing, prior=FaultFreeness.from_doubt(1e-12))
    raised = {
        each.id: np.broadcast_to(each.raised, rows[..., 0].size).reshape(rows.shape[:2])
        for each in objections(derivation, spotless, rows.reshape(-1, len(base)))
    }
    for name, feature in model.features.items():
        flags = raised[key := remark_id("absent-in-progress", name)]
        begun = [
            [each, np.flatnonzero(own).tolist()]
            for each, own in zip(model.objective, flags, strict=True)
            if own.any()
        ]
        text = (
            f"The software is said to have no {feature.title.lower()}, but an objective for it is partly met."
        )
        yield {"id": key, "text": text, "tabled": False, "when": [[[f"has_{name}", [0]]], begun]}
    for key in (*raised, MISFIT):
        if not (text := _TEXTS.get(key.partition(".")[0], "")):
            continue
        when = []
        if key == "untested":
            when = [
                [[each, np.flatnonzero(own).tolist()]]
                for each, own in zip(model.objective, raised[key], strict=True)
                if not own.all()
            ]
        yield {"id": key, "text": text, "tabled": True, "when": when}


def shares_files(assessment: Assessment) -> bool:
    """Whether another case that this one names, such as a monitor's, reads the same matrix of objectives."""
    case = assessment.case
    own = case.stated.objectives.files(case.path.parent) if case.stated.objectives else ()
    others = {file.resolve() for each in assessment.findings for file in each.files}
    return any(file.resolve() in others for file in own)


def _unsettled(assessment: Assessment, known: set[str]) -> Iterator[str]:
    case, built = assessment.case, assessment.built
    if not can_be_tabulated(case):
        yield "The margin for uncertain inputs depends on the evidence, so this page has no figure for a change."
    if shares_files(assessment):
        yield "The monitor's case reads the same objectives, so a change may raise a defeater there."
    if assessment.elicited_only.may_be_bounded:
        yield "The verdict also needs the stricter figure on judged values alone. This page has none for a change."
        return
    # Any other defeater that the best or the worst evidence raises depends on it in a way that no table follows.
    strays = set()
    for state in (0, _OPEN, FAILED):
        states = {name: each[min(state, len(each) - 1)] for name, each in built.network.inputs.states.items()}
        found = assess(redeveloped(case, evidence=with_state_names(built, states)))
        strays |= {each.id for each in found.open_defeaters if not each.objective}
    # The predictions of past periods rest on priors of their own, so the extremes do not bound them.
    failed = [each.version for each in case.record.periods if each.failures]
    if len(failed) > 1 and set(failed) != {case.record.version}:
        sized = {each.basis for each in assessment.derivation.claims} & {"beta", "bands"}
        strays |= {remark_id("predictions-failed", basis) for basis in sized}
    for name in sorted(strays - known):
        yield f"A change may raise the defeater {name}, which this page cannot work out."

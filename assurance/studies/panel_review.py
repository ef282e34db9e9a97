"""A pooled panel under review: where it disagrees, and whether the verdict depends on any one expert."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from assurance.assessment import assess
from assurance.assessment.verdict import Verdict
from assurance.blocks import Block, Plain, Showable
from assurance.case.case import Case
from assurance.case.panels import PANEL_DEFEATERS, answer_defeaters
from assurance.case.variants import redeveloped
from assurance.display import count, one_minus, plural, up
from assurance.elicitation.coherence import incoherences
from assurance.elicitation.elicited_model import chosen, judged_model
from assurance.elicitation.pooling import Panel, Pooled, panels_without_one
from assurance.elicitation.question import FAULT_SIZE, OVERALL, at_level
from assurance.errors import InputError
from assurance.limits import EXPERTS, EXPERTS_WITH_RANGES
from assurance.network.evaluation import Network
from assurance.network.inputs import compliant
from assurance.studies.agenda import level_for
from assurance.studies.implications import Implications, implications

__all__ = ["PanelOutcome", "PanelReview", "review_panel"]

_THIS_RECORD = "this record"


@dataclass(frozen=True)
class PanelOutcome(Plain):
    """The case's figures and verdict under one panel. With no case, only the doubt at the most demanding level."""

    doubt: float
    worst_case_risk: float | None = None
    verdict: Verdict | None = None
    unanswered: tuple[str, ...] = ()
    """Parameters that only the missing expert answered, and that fall back on the model's own values."""
    elicited_only: bool = False
    """Whether the figures rest on no illustrative value."""

    @property
    def said(self) -> str:
        """The verdict in words."""
        words = str(self.verdict).replace("_", " ")
        return words if self.elicited_only else f"{words}, on illustrative parameters"


@dataclass(frozen=True, repr=False, eq=False)
class PanelReview(Showable):
    panel: Panel
    implications: Implications
    whole: PanelOutcome
    without: dict[str, PanelOutcome]
    warnings: tuple[str, ...]

    @property
    def decisive(self) -> list[str]:
        """The experts whose removal changes the verdict."""
        return [name for name, outcome in self.without.items() if outcome.verdict != self.whole.verdict]

    def to_dict(self) -> dict[str, Any]:
        def figures(each: Pooled) -> dict[str, Any]:
            points = dict(zip(("low", "best", "high"), each.distribution.points, strict=True))
            more = {"pool": each.how, "weights": dict(each.weights), "disagreement": each.disagreement}
            return {"value": each.distribution.value, **points, **more}

        return {
            "synthetic": self.panel.record.synthetic,
            "experts": list(self.panel.experts),
            "questions": {name: figures(each) for name, each in self.panel.pooled.items()},
            "implications": self.implications.to_dict(),
            "whole_panel": self.whole.to_dict(),
            "without": {name: outcome.to_dict() for name, outcome in self.without.items()},
            "decisive": self.decisive,
            "warnings": list(self.warnings),
        }

    def blocks(self) -> Sequence[Block]:
        blocks = [*self.answers_blocks(), *self.implications.blocks()]
        if self.without:
            blocks.append(self.leaving_out())
        if self.warnings:
            blocks.append(Block("Warnings", bullets=self.warnings))
        return blocks

    def answers_blocks(self) -> Sequence[Block]:
        """What follows from the answers alone, with nothing of the model's own values or of the verdict."""
        panel = self.panel
        title = f"{'Synthetic panel' if panel.record.synthetic else 'Panel'} of {plural(len(panel.experts), 'expert')}"
        pooled = Block(
            f"{title}: {panel.rule.describe(panel.rule.method)}",
            [
                "The network takes the mean, or the median of a multiple. "
                "Spread is the largest best estimate over the smallest."
            ],
            ["Question", "Out of", "Low", "Best", "High", "Used", "Answers", "Spread"],
            [_row(each) for each in panel.pooled.values()],
        )
        return [pooled, *(panel.study.scores.blocks() if panel.study else ())]

    def leaving_out(self) -> Block:
        outcomes = {"Whole panel": self.whole} | {
            f"Without {name}": each for name, each in self.without.items()
        }
        if self.whole.verdict is None:
            line = (
                f"p_nf at level {self.panel.model.levels[0]}. Name a case to see whether its verdict holds."
            )
            rows = [[name, one_minus(each.doubt)] for name, each in outcomes.items()]
            return Block("Leaving out one expert", [line], ["Panel", "p_nf"], rows)
        line = "The verdict is the same without any one expert."
        if self.decisive:
            line = f"The verdict changes without {', or without '.join(self.decisive)}."
        rows = [
            [name, one_minus(each.doubt), up(each.worst_case_risk or 0), each.said]
            for name, each in outcomes.items()
        ]
        return Block("Leaving out one expert", [line], ["Panel", "p_nf", "Risk at worst", "Verdict"], rows)


def review_panel(panel: Panel, case: Case | None = None) -> PanelReview:
    """The panel's figures, and the case assessed again without each expert. The weights are recomputed each time."""
    parameters = [
        each.question.parameter for each in panel.pooled.values() if each.question.parameter != OVERALL
    ]
    if not parameters:
        raise InputError.at(
            "record", "it holds no answer that sets a parameter", "Gather some answers first."
        )
    if case and not case.development:
        cause = "this case takes no prior from objectives, so the answers cannot change it"
        raise InputError.at(case.path, cause, "Leave the case out.")
    limit = EXPERTS_WITH_RANGES if _uses_ranges(case) else EXPERTS
    limit.check("record", len(panel.experts))
    level = level_for(case)
    picked = {name: chosen(panel, name, level) for name in parameters}
    overall = judged_model(panel, _THIS_RECORD, level, ranges=False).parameters.get(OVERALL)
    if overall and overall.source == _THIS_RECORD:
        picked[OVERALL] = chosen(panel, OVERALL, overall.level)
    beliefs = {at_level(name, asked): each.distribution for name, (each, asked) in picked.items()}
    implied = implications(panel.model, beliefs, case, synthetic=panel.record.synthetic)
    others = panels_without_one(panel) if len(panel.experts) > 1 else ()
    without = {name: _outcome(other, panel, case) for name, other in others}
    warnings = (*panel.warnings, *implied.warnings, *_cautions(panel, without))
    return PanelReview(panel, implied, _outcome(panel, panel, case), without, warnings)


def _row(pooled: Pooled) -> list[str]:
    question, belief = pooled.question, pooled.distribution
    low, best, high, used = (
        up(float(f"{x * (question.base or 1):.9g}")) for x in (*belief.points, belief.value)
    )
    return [
        question.title,
        count(question.base) if question.base else "",
        *(low, best, high, "bands" if question.parameter == FAULT_SIZE else used),
        str(sum(not answer.consensus for answer in pooled.answers.values())),
        f"{up(pooled.disagreement, 2)}×",
    ]


def _uses_ranges(case: Case | None) -> bool:
    return bool(case and (case.stated.uncertainty.p_nf or case.stated.uncertainty.earlier_systems))


def _outcome(panel: Panel, whole: Panel, case: Case | None) -> PanelOutcome:
    network = Network(judged_model(panel, _THIS_RECORD, level_for(case), ranges=_uses_ranges(case)))
    unanswered = tuple(
        name for name in whole.pooled if name not in panel.pooled and not name.startswith(OVERALL)
    )
    if case is None or case.development is None:
        evidence = compliant(panel.model, panel.model.levels[0])
        return PanelOutcome(float(network.evaluate(evidence).prior.doubt), unanswered=unanswered)
    # The case's defeaters about panels concern its present model. Replace them with those that this panel raises.
    remarks = tuple(each for each in case.remarks if not each.id.startswith(PANEL_DEFEATERS))
    name = next((each.path.name for each in case.development.panels), "record")
    evidence, level = case.development.evidence, level_for(case) or ""
    remarks += tuple(answer_defeaters(panel.record, _THIS_RECORD, name, network.stated, evidence, level))
    headline = assess(replace(redeveloped(case, network=network, panels=()), remarks=remarks)).leading
    return PanelOutcome(
        doubt=float(headline.standing.prior.doubt),
        worst_case_risk=float(headline.worst_case.risk),
        verdict=headline.verdict,
        unanswered=unanswered,
        elicited_only=headline.is_elicited_only,
    )


def _cautions(panel: Panel, without: dict[str, PanelOutcome]) -> Iterator[str]:
    if len(panel.experts) == 1:
        yield f"Only {panel.experts[0]} has answered, so every figure rests on one person."
    for name, outcome in without.items():
        if outcome.unanswered:
            lost = plural(len(outcome.unanswered), "parameter")
            yield f"Without {name}, the model's own values stand in for {lost} that nobody else answered."
    if panel.rule.method == "consensus" and without:
        yield "An expert cannot be taken out of a consensus. Use the linear pool to see what each one carries."
    known = panel.record.questions(panel.model)
    for expert in panel.experts:
        answers = {
            name: each.answers[expert].values for name, each in panel.pooled.items() if expert in each.answers
        }
        yield from (f"{expert}: {text}" for text in incoherences(known, answers))

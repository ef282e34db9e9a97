"""The planning questions for a system. It has only the worst case."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from assurance.assessment.future.projection import Future
from assurance.assessment.future.search import Sought, largest, smallest_count
from assurance.assessment.system.result import SystemAssessment
from assurance.assessment.system.terms import Setup
from assurance.blocks import Block, Rows, plain
from assurance.display import one_minus, some
from assurance.inference.bases import WORST_CASE
from assurance.inference.claims import Claim, SurvivalClaim
from assurance.inference.fault_freeness import Array, complement
from assurance.inference.period import Period
from assurance.inference.series import bounds, meets
from assurance.studies.planning.result import Plan, needed_text, p_nf_needed_text

__all__ = [
    "ItemAlone",
    "SystemPlan",
    "SystemProjection",
    "items_alone",
    "planned_periods",
    "with_every_version",
]


@dataclass(frozen=True)
class SystemProjection(Future):
    """Each demand on the function is passed by every item that runs on it."""

    setup: Setup

    def demands_needed(self, claim: Claim) -> Sought:
        assert isinstance(claim, SurvivalClaim), "a system makes no other claim"
        problem = self.setup.problem(claim.over)
        need = smallest_count(lambda demands: meets([problem.after(demands)], claim.limit)[0])
        versions = [version for term in problem.terms.values() for version in term.versions]
        # No record rules out the faults that it cannot probe, or those of a version that it may not reach.
        limited = problem.doubt >= 1 or any(each.standing.unprobed or not each.share for each in versions)
        return Sought("unreachable") if need.value is None and limited else need

    def reach(self, confidence: float, flown: float = 0) -> Sought:
        problem, limit = self.setup.problem(1.0).after(flown), complement(confidence)
        if problem.doubt <= limit:
            return Sought("unlimited")
        return largest(lambda over: meets([replace(problem, future=over)], limit)[0])

    def risks(self, flown: Array, future: Array) -> Array:
        pairs = zip(flown.tolist(), future.tolist(), strict=True)
        problems = [self.setup.problem(over).after(before) for before, over in pairs]
        return np.array([each.risk for each in bounds(problems)])


def with_every_version(assessment: SystemAssessment, warn: Callable[[str], None]) -> Setup:
    """A plan looks beyond the horizon, so each version that an item plans to fly counts, however late."""
    setup = replace(assessment.setup, span=math.inf)
    if several := [item for item in setup.assessments if sum(map(len, setup.versions(item))) > 1]:
        warn(
            f"Several versions of {some(several)} are planned. In the reach, the growth and the schedule, all count "
            "from the first period, and each is credited with its least share of any planned period."
        )
    return setup


def planned_periods(setup: Setup, warn: Callable[[str], None]) -> list[Period]:
    """The schedule on which the items agree, in the system's unit. Only items that run on every demand have a say."""
    plans: dict[str, dict[str, float]] = {}
    for item, assessment in setup.assessments.items():
        worth = setup.system.rates.get(assessment.unit, 1.0)
        for period in assessment.case.record.periods:
            if period.planned and setup.share(item) == 1:
                demands = plans.setdefault(item, {})
                demands[period.label] = demands.get(period.label, 0.0) + period.exposure * worth
    if not plans:
        return []
    first, *others = plans.values()
    if not all(_same_plan(first, other) for other in others):
        warn(f"The planned periods of {some(list(plans))} differ, so none is followed. Give a schedule.")
        return []
    return [Period(label, demands) for label, demands in first.items()]


def _same_plan(one: dict[str, float], other: dict[str, float]) -> bool:
    return list(one) == list(other) and all(math.isclose(one[label], other[label]) for label in one)


@dataclass(frozen=True)
class ItemAlone:
    """What one item would need for all claims to be met, with the others as they are. Either figure is enough."""

    item: str
    unit: str
    more_demands: Sought
    doubt: float
    """Today's, with its changes and after any fault found. `largest_doubt` is in the same terms."""
    largest_doubt: Sought


def items_alone(assessment: SystemAssessment) -> tuple[ItemAlone, ...]:
    """Empty if the claims are met."""

    def sought(value: float | None) -> Sought:
        return Sought("unreachable") if value is None else Sought("found", value)

    return tuple(
        ItemAlone(
            item,
            assessment.items[item].unit,
            sought(need.more_demands),
            assessment.setup.terms[item].doubt,
            sought(need.doubt),
        )
        for item, need in assessment.needs.items()
    )


@dataclass(frozen=True, repr=False)
class SystemPlan(Plan):
    items: tuple[ItemAlone, ...]

    def tables(self) -> dict[str, Rows]:
        return {**super().tables(), "items": list(map(plain, self.items))}

    def need_blocks(self) -> Sequence[Block]:
        blocks = []
        if self.needs:
            lines = [
                f"The {self.unit} are those of the whole function, passed by every item that runs on them."
            ]
            claims = [(each.claim, needed_text(each.more_demands[WORST_CASE.name])) for each in self.needs]
            blocks.append(Block("What the claims need", lines, ("Claim", f"More {self.unit} needed"), claims))
        if self.items:
            lines = [
                "Either change to one item meets all claims, with the other items as they are.",
                "A p_nf here is that of the item with its changes, after any fault found.",
            ]
            items = [
                (
                    each.item,
                    needed_text(each.more_demands),
                    each.unit,
                    p_nf_needed_text(each.largest_doubt),
                    one_minus(each.doubt),
                )
                for each in self.items
            ]
            header = ("Item", "More needed", "Unit", "Or a p_nf of", "p_nf today")
            blocks.append(Block("What one item alone would need", lines, header, items))
        return blocks

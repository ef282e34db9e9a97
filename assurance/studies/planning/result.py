"""What a plan holds, and its words. What is needed rounds up, and what is allowed rounds down.

Wherever there is a mapping, its keys are the bases: `worst_case`, `beta`, `belief`.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from assurance.assessment.future.projection import Course, Step
from assurance.assessment.future.retrofit import Retrofit
from assurance.assessment.future.search import Sought
from assurance.blocks import Block, Rows, Showable, plain
from assurance.display import count, down, one_minus, stated, up
from assurance.inference.bases import BASES, BETA, WORST_CASE
from assurance.inference.fault_freeness import complement

__all__ = ["Need", "Plan", "Reach", "Setback", "needed_text", "p_nf_needed_text"]


@dataclass(frozen=True)
class Need:
    claim: str
    basis: str
    """The one on which the case judges it."""
    more_demands: dict[str, Sought]
    largest_doubt: dict[str, Sought]
    """1 − the p_nf that the claim would need with today's record."""


@dataclass(frozen=True)
class Reach:
    demands: Sought
    periods: float | None
    years: float | None


@dataclass(frozen=True)
class Setback:
    """A fault found in one period, a grounding, and then a fixed version."""

    period: str
    grounded: tuple[str, ...]
    lost_exposure: float
    retest: float
    doubt: float
    """The fixed version's prior doubt."""
    unfixed_beta_risk: float | None
    """In the period after the failure, were the failed version to fly on. Its worst case is void."""
    resumed: dict[str, Course]
    retest_needed: dict[str, Sought]
    """In all, to resume the schedule within the limit; or, if none of it is left, to fly its last period."""
    growth: dict[str, Course]
    failure: bool
    """Whether the fault showed as a failure."""
    inherited: float
    """The demands that the old code keeps, under `no_new_fault`."""


@dataclass(frozen=True, repr=False)
class Plan(Showable):
    name: str
    unit: str
    illustrative: bool
    confidence: float
    """For the reach, and for each period: its risk may be at most 1 − confidence."""
    utilisation: float | None
    needs: tuple[Need, ...]
    reach: dict[str, Reach]
    growth: dict[str, Course]
    schedule: dict[str, Course]
    demands_before_schedule: dict[str, Sought]
    setback: Setback | None
    warnings: tuple[str, ...]
    retrofit: Retrofit | None = field(default=None, kw_only=True)
    about: str = field(default="", kw_only=True)
    """Whose figures these are, if several versions fly."""

    def tables(self) -> dict[str, Rows]:
        courses = {"growth": self.growth, "schedule": self.schedule}
        retrofit = {"retrofit": list(map(plain, self.retrofit.withdrawals))} if self.retrofit else {}
        return (
            {"needs": list(map(plain, self.needs))}
            | retrofit
            | {
                name: [
                    {"basis": basis} | plain(step) for basis, course in each.items() for step in course.steps
                ]
                for name, each in courses.items()
            }
        )

    def blocks(self) -> Sequence[Block]:
        return _blocks(self)

    def need_blocks(self) -> Sequence[Block]:
        return [_need(number, need, self.unit) for number, need in enumerate(self.needs, start=1)]

    def __repr__(self) -> str:
        return f"<Plan for {self.name!r}>"


_STATUS = {"unlimited": "unlimited", "unreachable": "unreachable", "out_of_range": "over 1e30"}


def _said(answer: Sought, show: Callable[[float], str]) -> str:
    return _STATUS[answer.status] if answer.value is None else show(answer.value)


def needed_text(answer: Sought) -> str:
    return _said(answer, _needed)


def _needed(demands: float) -> str:
    if not demands:
        return "none"
    return count(demands) if demands < 1e9 else up(demands, 4)


def _allowed(demands: float) -> str:
    return count(math.floor(demands)) if 100 <= demands < 1e9 else down(demands)


def p_nf_needed_text(answer: Sought) -> str:
    if answer.status == "unlimited":
        return "any"
    return _said(
        answer, lambda doubt: f"1 − {down(doubt)}" if doubt < 1e-8 else f"{1 - Decimal(down(doubt)):f}"
    )


def _basis(basis: str) -> str:
    return BASES[basis].words[0].upper() + BASES[basis].words[1:]


def _blocks(plan: Plan) -> list[Block]:
    mark = " (on illustrative parameters)" if plan.illustrative else ""
    limit = stated(complement(plan.confidence))
    lines = [
        f"Every figure assumes that the {plan.unit} to come pass without a failure. Plans are not evidence."
    ]
    if BETA.name in plan.reach:
        lines.append(
            "Where the model has pfd bands, the Beta prior's figures are the more cautious of fit and bands."
        )
    blocks = [Block(f"Plan{mark}: {plan.name}", [*filter(None, [plan.about]), *lines])]
    if plan.retrofit:
        blocks += plan.retrofit.blocks(plan.unit)
    blocks += plan.need_blocks()
    blocks.append(_reach(plan))
    blocks += _growth(f"Fastest growth with each period's risk at most {limit}", plan.growth, plan)
    if plan.schedule:
        before = plan.demands_before_schedule
        blocks.append(
            _schedule(f"The schedule, against a limit of {limit}", plan.schedule, before, "more ", plan)
        )
    if plan.setback:
        blocks += _setback(plan.setback, plan)
    if plan.warnings:
        blocks.append(Block("Warnings", bullets=plan.warnings))
    return blocks


def _need(number: int, need: Need, unit: str) -> Block:
    rows = [
        (
            f"{_basis(basis)} (judged on this)" if basis == need.basis else _basis(basis),
            needed_text(more),
            p_nf_needed_text(need.largest_doubt[basis]) if basis in need.largest_doubt else "not used",
        )
        for basis, more in need.more_demands.items()
    ]
    header = ("Basis", f"More {unit} needed", "Or a p_nf of")
    return Block(f"What claim {number} needs", [f"{need.claim}."], header, rows)


def _reach(plan: Plan) -> Block:
    rows = [
        (
            _basis(basis),
            _said(each.demands, _allowed),
            *(down(time) if time else "-" for time in (each.periods, each.years)),
        )
        for basis, each in plan.reach.items()
    ]
    lines = []
    if any(each.periods for each in plan.reach.values()):
        lines.append(
            "Time follows the schedule, and then stays at the last rate. A fleet that grows gets there sooner."
        )
    if any(each.demands.value and not each.years for each in plan.reach.values()):
        lines.append("Years need periods that are dates, or a stated number of periods per year.")
    title = f"How far today's record reaches at confidence {stated(plan.confidence)}"
    return Block(title, lines, ("Basis", plan.unit.capitalize(), "Periods", "Years"), rows)


def _growth(title: str, paths: Mapping[str, Course], plan: Plan) -> Iterator[Block]:
    for basis, path in paths.items():
        header = ["Period", plan.unit.capitalize(), "Risk", "Cumulative"]
        rows = [[step.period, _allowed(step.exposure), *_risks(step)] for step in path.steps]
        if plan.utilisation:
            header.append("Aircraft")
            for row, step in zip(rows, path.steps, strict=True):
                row.append(count(math.floor(step.exposure / plan.utilisation)))
        ends = {
            "unlimited": "there is no limit, since the doubt itself is within it",
            "unreachable": "no period of any size is within the limit",
            "out_of_range": f"a period may hold over 1e30 {plan.unit}",
        }
        lines = [f"From period +{len(rows) + 1}, {ends[path.end.status]}."] if path.end else []
        yield Block(f"{title}: {BASES[basis].words}", lines, header, rows)


def _risks(step: Step) -> tuple[str, str]:
    return up(step.risk), up(step.cumulative_risk)


def _schedule(
    title: str, paths: Mapping[str, Course], before: Mapping[str, Sought], more: str, plan: Plan
) -> Block:
    lines = []
    for basis, path in paths.items():
        if path.first_over_limit is None:
            lines.append(f"{_basis(basis)}: every period is within the limit.")
            continue
        cure = "No amount of testing would prevent that."
        if before[basis].status != "unreachable":
            cure = (
                f"To prevent that, {needed_text(before[basis])} {more}{plan.unit} must pass before it starts."
            )
        lines.append(
            f"{_basis(basis)}: it first outruns the evidence in period {path.first_over_limit}. {cure}"
        )
    header = ["Period", plan.unit.capitalize()]
    rows = [[step.period, count(step.exposure)] for step in paths[WORST_CASE.name].steps]
    for basis in (WORST_CASE.name, BETA.name):
        if basis in paths:
            header += [_basis(basis), "Cumulative"]
            for row, step in zip(rows, paths[basis].steps, strict=True):
                row.extend(_risks(step))
    return Block(title, lines, header, rows)


def _setback(setback: Setback, plan: Plan) -> Iterator[Block]:
    lines = [
        f"The {'failure' if setback.failure else 'fault'} voids the worst-case bound of that version for good."
    ]
    if setback.unfixed_beta_risk is not None:
        lines.append(
            f"If it flew on, the next period's risk on the Beta prior would be {up(setback.unfixed_beta_risk)}."
        )
    if setback.grounded:
        lines.append(
            f"Grounding in {', '.join(setback.grounded)} loses {count(setback.lost_exposure)} {plan.unit}."
        )
    lines.append(
        f"The fixed version starts with p_nf {one_minus(setback.doubt)} and {count(setback.retest)} {plan.unit} "
        "of tests. "
        + (
            f"Its old code keeps {count(setback.inherited)} {plan.unit}."
            if setback.inherited
            else "It inherits no service history."
        )
    )
    for basis, needed in setback.retest_needed.items() if not setback.resumed else ():
        amount = "no amount is enough" if needed.status == "unreachable" else needed_text(needed)
        lines.append(
            f"{_basis(basis)}: test {plan.unit} needed for a period like the last scheduled one: {amount}."
        )
    yield Block(
        f"If a {'failure occurs' if setback.failure else 'fault is found'} in period {setback.period}", lines
    )
    if setback.resumed:
        yield _schedule(
            "The schedule, resumed on the fixed version",
            setback.resumed,
            setback.retest_needed,
            "test ",
            plan,
        )
    yield from _growth("Fastest growth of the fixed version", setback.growth, plan)

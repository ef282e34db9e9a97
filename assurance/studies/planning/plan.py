"""The planning questions, each answered on the worst case and on the Beta prior."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from assurance.assessment import Assessment
from assurance.assessment.credits import hangs_on
from assurance.assessment.future.projection import Future, doubt_allowed, projection_of
from assurance.assessment.future.retrofit import retrofit
from assurance.assessment.judged import Judged
from assurance.assessment.system.result import SystemAssessment
from assurance.case.record import Record
from assurance.errors import InputError, Problems, described, is_finite_number
from assurance.formats.schedule import read_schedule
from assurance.inference.bases import BASES, BETA, WORST_CASE
from assurance.inference.claims import PfdClaim, RateClaim, SurvivalClaim
from assurance.inference.fault_freeness import checked
from assurance.inference.period import Period
from assurance.studies.planning.calendar_time import periods_in_a_year, periods_to_fly
from assurance.studies.planning.result import Need, Plan, Reach
from assurance.studies.planning.setback import Fix, setback
from assurance.studies.planning.system_plan import (
    SystemPlan,
    SystemProjection,
    items_alone,
    planned_periods,
    with_every_version,
)

__all__ = ["plan"]

USUAL_CONFIDENCE = 0.99


def plan(
    assessment: Assessment | SystemAssessment,
    *,
    confidence: float | None = None,
    schedule: Any = None,
    aircraft: Sequence[float] | None = None,
    utilisation: float | None = None,
    periods: int = 6,
    periods_per_year: float | None = None,
    failure_in: str | int | None = None,
    grounded: int = 1,
    retest: float = 0,
    fixed_p_nf: float | None = None,
    fault_in: str | int | None = None,
    no_new_fault: float | None = None,
) -> Plan:
    """What the claims still need, how far the record reaches, and how fast the fleet may grow.

    Parameters
    ----------
    assessment : Assessment or SystemAssessment
        From `assess`. A system is planned on the worst case alone, and takes no `failure_in` or `fault_in`.
    confidence : float, optional
        For the reach and for each period. That of the strictest survival claim if left out, or else 0.99.
    schedule : path or table, optional
        A file, DataFrame, list of rows or dict of columns, with the columns period, aircraft and perhaps
        utilisation. The case's planned periods if left out.
    aircraft : list of float, optional
        Instead of a schedule: the aircraft in service in each period to come.
    utilisation : float, optional
        The demands of one aircraft in one period.
    periods : int
        How many periods of fastest growth to work out.
    periods_per_year : float, optional
        Needed for figures in years if the periods are not dates.
    failure_in : str or int, optional
        Suppose a failure in this scheduled period, given by its label or by its place counted from 1.
    grounded : int
        The periods of grounding after that failure.
    retest : float
        The demands that the fixed version then passes in tests.
    fixed_p_nf : float, optional
        The fixed version's p_nf. If left out, the case's own, lowered by the fault that was found.
    fault_in : str or int, optional
        Like `failure_in`, for a fault that is found in that period without causing a failure.
    no_new_fault : float, optional
        The chance that the fix brings no new fault. With it, the old code keeps its record.

    Returns
    -------
    Plan
        It prints as the command does. `to_frame` gives its tables: needs, growth and schedule; for a
        system also items, and under `scope: fleet` also retrofit.

    Examples
    --------
    With as many demands passed as to come, survival is 2√P / (1 + √P), which is 0.8 for P = 4/9.

    >>> import assurance
    >>> case = {"prior": {"p_nf": 4 / 9, "beta": [1, 1000]}, "claims": [{"survival": 0.8, "over": 999.5}]}
    >>> plan(assurance.assess(assurance.load_case(case))).needs[0].more_demands["worst_case"].value
    1000
    """
    if confidence is None:
        claims = [each.claim for each in assessment.claims if isinstance(each.claim, SurvivalClaim)]
        confidence = max((claim.survival for claim in claims), default=USUAL_CONFIDENCE)
    _check(confidence, utilisation, periods, periods_per_year, grounded, retest, fixed_p_nf, no_new_fault)
    if failure_in is not None and fault_in is not None:
        raise InputError.at("fault in", "cannot be given beside a failure", "Keep one.")
    if fixed_p_nf is not None and no_new_fault is not None:
        raise InputError.at(
            "no new fault", "cannot be given beside the fixed version's own p_nf", "Keep one."
        )
    fix = None
    if (found_in := fault_in if failure_in is None else failure_in) is not None:
        fix = Fix(found_in, failure_in is not None, grounded, retest, fixed_p_nf, no_new_fault)

    # A case's Beta figures keep the illustrative mark, even where its headline is elicited-only.
    illustrative = bool(assessment.illustrative)
    if isinstance(assessment, Assessment):
        assessment = assessment.leading
    warnings = [*_verdict_warnings(assessment), *assessment.warnings]
    given = _given_schedule(schedule, aircraft, utilisation, assessment.unit, warnings.append)
    asked = _Asked(confidence, utilisation, periods, periods_per_year, given, illustrative)
    if isinstance(assessment, Assessment):
        return _plan_of_case(assessment, asked, fix, warnings)
    if fix:
        remedy = "Plan the case of the item in which the fault is found."
        raise InputError.at("failure in" if fix.after_failure else "fault in", "needs a single case", remedy)
    return _plan_of_system(assessment, asked, warnings)


class _Asked(NamedTuple):
    confidence: float
    utilisation: float | None
    periods: int
    periods_per_year: float | None
    schedule: list[Period] | None
    """None if the subject's own planned periods are to be followed."""
    illustrative: bool


def _plan_of_case(assessment: Assessment, asked: _Asked, fix: Fix | None, warnings: list[str]) -> Plan:
    record, bases = assessment.case.record, _bases(assessment)
    ahead = of_version = asked.schedule
    if ahead is None or of_version is None:
        ahead = of_version = [
            each for each in record.periods if each.planned and each.version == record.version
        ]
        if record.whole_fleet and any(each.planned for each in record.periods):
            ahead = record.schedule.periods
    latest = [each.exposure for each in record.observed if each.label == record.observed[-1].label]
    rates = [period.exposure for period in ahead] or ([sum(latest)] if latest else [])
    per_year = periods_in_a_year(record.periods if asked.schedule is None else ahead)
    if fix and fix.p_nf is None and not assessment.derivation.setting("another_fault"):
        warnings.append(
            "The fixed version is given the same p_nf as the one that "
            "failed, which may be generous. State 'another_fault'."
        )
    futures = {basis: projection_of(assessment.derivation.in_scope, basis) for basis in bases}
    return Plan(
        **_shared_fields(assessment, asked, futures, ahead, rates, per_year),
        needs=tuple(_needs(assessment)),
        setback=setback(assessment, of_version, fix, bases, asked.confidence, asked.periods) if fix else None,
        warnings=tuple(warnings),
        retrofit=retrofit(assessment.derivation),
        about=_about(record, bool(fix)),
    )


def _about(record: Record, with_setback: bool) -> str:
    if len(record.flying) == 1:
        return ""
    if not record.whole_fleet:
        return (
            f"These figures are those of version {record.version} alone. "
            "For the fleet's, and for which versions must be withdrawn, state 'scope: fleet'."
        )
    text = (
        f"These figures are the whole fleet's. Its {record.unit} go to the versions as the plan says, and then as "
        f"in its last period. Any more {record.unit} that are needed are flown in the next period's mix."
    )
    if with_setback:
        text += f" What follows the supposed fault is about version {record.version} alone."
    return text


def _plan_of_system(assessment: SystemAssessment, asked: _Asked, warnings: list[str]) -> SystemPlan:
    setup, basis = with_every_version(assessment, warnings.append), WORST_CASE.name
    ahead = planned_periods(setup, warnings.append) if asked.schedule is None else asked.schedule
    rates, futures = [period.exposure for period in ahead], {basis: SystemProjection(setup)}
    # A claim needs what `assess` would ask of it, which counts only the versions that fly within the horizon.
    as_assessed = SystemProjection(assessment.setup)
    needs = [
        Need(claim.text(assessment.unit), basis, {basis: as_assessed.demands_needed(claim)}, {})
        for claim in assessment.subject.claims
    ]
    return SystemPlan(
        **_shared_fields(assessment, asked, futures, ahead, rates, periods_in_a_year(ahead)),
        needs=tuple(needs),
        setback=None,
        warnings=tuple(warnings),
        items=items_alone(assessment),
    )


def _shared_fields(
    assessment: Judged,
    asked: _Asked,
    futures: Mapping[str, Future],
    ahead: Sequence[Period],
    rates: Sequence[float],
    dated_per_year: float | None,
) -> dict[str, Any]:
    """`futures` has one for each basis. `rates` are the demands in each period to come, of which the last goes on."""
    confidence, per_year = asked.confidence, asked.periods_per_year or dated_per_year
    reach, growth, schedule, demands_before = {}, {}, {}, {}
    for basis, future in futures.items():
        demands = future.reach(confidence)
        lasts = periods_to_fly(demands.value, rates) if demands.value else None
        reach[basis] = Reach(demands, lasts, lasts / per_year if lasts and per_year else None)
        growth[basis] = future.fastest_growth(confidence, asked.periods)
        if ahead:
            schedule[basis] = future.follow(ahead, confidence)
            demands_before[basis] = future.demands_before(ahead, confidence)
    return {
        "name": assessment.subject.name,
        "unit": assessment.unit,
        "illustrative": asked.illustrative,
        "confidence": confidence,
        "utilisation": asked.utilisation,
        "reach": reach,
        "growth": growth,
        "schedule": schedule,
        "demands_before_schedule": demands_before,
    }


def _verdict_warnings(assessment: Judged) -> Iterator[str]:
    if assessment.open_defeaters:
        yield "Defeaters are open, and no number of demands closes them: the verdict stays blocked."
    if hanging := hangs_on(assessment.credits):
        noun = assessment.subject.noun
        yield f"Today's verdict hangs on {hanging}, and every figure here keeps the {noun}'s credits."


def _bases(assessment: Assessment) -> tuple[str, ...]:
    """The worst case, the Beta prior, and any other basis for survival that a claim uses."""
    claimed = (each.claim.basis for each in assessment.claims if each.claim.judged_on.risk)
    return tuple(dict.fromkeys([WORST_CASE.name, BETA.name, *claimed]))


def _check(
    confidence: float,
    utilisation: float | None,
    periods: int,
    periods_per_year: float | None,
    grounded: int,
    retest: float,
    fixed_p_nf: float | None,
    no_new_fault: float | None,
) -> None:
    problems = Problems()
    for name, value, low, high in (
        ("confidence", confidence, 1e-12, 1 - 1e-15),
        ("utilisation", utilisation, 1e-9, 1e18),
        ("periods", periods, 1, 200),
        ("periods per year", periods_per_year, 1e-3, 1e6),
        ("grounded", grounded, 0, 1e6),
        ("retest", retest, 0, 1e18),
        ("fixed p_nf", fixed_p_nf, 0, 1 - 1e-15),
        ("no new fault", no_new_fault, 0, 1),
    ):
        if value is not None and not is_finite_number(value):
            problems.add(name, f"must be a finite number, but is {described(value)}")
        elif value is not None and not low <= value <= high:
            most = "below 1" if high < 1 else f"at most {high:g}"
            problems.add(name, f"must be at least {low:g} and {most}, but is {value:g}")
    problems.raise_if_any()


def _given_schedule(
    schedule: Any,
    aircraft: Sequence[float] | None,
    utilisation: float | None,
    unit: str,
    warn: Callable[[str], None],
) -> list[Period] | None:
    if aircraft is None and schedule is None:
        return None
    if aircraft is None:
        ready = isinstance(schedule, list | tuple) and all(isinstance(each, Period) for each in schedule)
        return list(schedule if ready else read_schedule(schedule, utilisation, warn))
    if schedule is not None:
        raise InputError.at("aircraft", "cannot be given beside a schedule", "Keep one.")
    if utilisation is None:
        raise InputError.at(
            "aircraft", "needs a utilisation", f"Give the {unit} of one aircraft in a period."
        )
    sizes = checked("aircraft", aircraft).ravel().tolist()
    return [Period(f"+{number}", size * utilisation) for number, size in enumerate(sizes, start=1)]


def _needs(assessment: Assessment) -> Iterator[Need]:
    today = assessment.standing
    for each in assessment.claims:
        # A claim about the rate is judged on the worst case only.
        with_prior = [WORST_CASE.name] if isinstance(each.claim, RateClaim) else _bases(assessment)
        bases = list(with_prior)
        if isinstance(each.claim, PfdClaim):
            bases += [name for name, basis in BASES.items() if basis.risk is None and basis.fits(today)]
        demands = {
            basis: projection_of(assessment.derivation.in_scope, basis).demands_needed(each.claim)
            for basis in bases
        }
        doubts = {
            basis: doubt_allowed(assessment.derivation, replace(each.claim, basis=basis))
            for basis in with_prior
        }
        yield Need(each.text, each.claim.basis, demands, doubts)

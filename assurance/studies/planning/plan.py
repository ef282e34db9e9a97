"""The planning questions, each answered on the worst case and on the Beta prior."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from assurance.assessment import Assessment
from assurance.assessment.credits import hangs_on
from assurance.assessment.derivation import Derivation
from assurance.assessment.single_case import refuse_a_system
from assurance.case.variants import with_fix
from assurance.errors import InputError, Problems, did_you_mean
from assurance.formats.schedule import read_schedule
from assurance.inference.bases import BASES, BETA, WORST_CASE
from assurance.inference.claims import SurvivalClaim
from assurance.inference.fault_freeness import FaultFreeness, checked
from assurance.inference.period import Period
from assurance.studies.planning.calendar_time import periods_in_a_year, periods_to_fly
from assurance.studies.planning.projection import Projection, doubt_allowed
from assurance.studies.planning.result import Need, Plan, Reach, Setback

__all__ = ["plan"]

USUAL_CONFIDENCE = 0.99


def plan(
    assessment: Assessment,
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
    assessment : Assessment
        From `assess`.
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
        It prints as the command does. `to_frame` gives its tables: needs, growth and schedule.

    Examples
    --------
    With as many demands passed as to come, survival is 2√P / (1 + √P), which is 0.8 for P = 4/9.

    >>> import assurance
    >>> case = {"prior": {"p_nf": 4 / 9, "beta": [1, 1000]}, "claims": [{"survival": 0.8, "over": 999.5}]}
    >>> plan(assurance.assess(assurance.load_case(case))).needs[0].more_demands["worst_case"].value
    1000
    """
    refuse_a_system(assessment)
    # The plan's Beta figures keep the illustrative mark, though its p_nf is the panel's own.
    illustrative, assessment = bool(assessment.illustrative), assessment.leading
    record = assessment.case.record
    claims = [each.claim for each in assessment.claims if isinstance(each.claim, SurvivalClaim)]
    if confidence is None:
        confidence = max((claim.survival for claim in claims), default=USUAL_CONFIDENCE)
    _check(confidence, utilisation, periods, periods_per_year, grounded, retest, fixed_p_nf, no_new_fault)
    own = schedule is None and aircraft is None
    warnings = list(assessment.warnings)
    ahead = _schedule(assessment, schedule, aircraft, utilisation, warnings.append)
    observed = [each for each in record.periods if not each.planned]
    views = {basis: Projection(assessment.standing, basis) for basis in _bases(assessment)}

    latest = [each.exposure for each in observed if each.label == observed[-1].label]
    rates = [period.exposure for period in ahead] or ([sum(latest)] if latest else [])
    per_year = periods_per_year or periods_in_a_year(record.periods if own else ahead)
    reach = {}
    for basis, view in views.items():
        demands = view.reach(confidence)
        lasts = periods_to_fly(demands.value, rates) if demands.value else None
        reach[basis] = Reach(demands, lasts, lasts / per_year if lasts and per_year else None)

    setback = None
    if failure_in is not None and fault_in is not None:
        raise InputError.at("fault in", "cannot be given beside a failure", "Keep one.")
    if fixed_p_nf is not None and no_new_fault is not None:
        raise InputError.at(
            "no new fault", "cannot be given beside the fixed version's own p_nf", "Keep one."
        )
    if (found_in := fault_in if failure_in is None else failure_in) is not None:
        place = _place_of(found_in, ahead) + 1
        fix = _Fix(failure_in is not None, grounded, retest, fixed_p_nf, no_new_fault)
        setback = _setback(assessment, ahead[:place], ahead[place:], fix, confidence, periods)
    if hanging := hangs_on(assessment.credits):
        warnings.insert(
            0, f"Today's verdict hangs on {hanging}, and every figure here keeps the case's credits."
        )
    if assessment.open_defeaters:
        warnings.insert(
            0, "Defeaters are open, and no number of demands closes them: the verdict stays blocked."
        )
    if setback and fixed_p_nf is None and not assessment.derivation.setting("another_fault"):
        warnings.append(
            "The fixed version is given the same p_nf as the one that "
            "failed, which may be generous. State 'another_fault'."
        )
    return Plan(
        name=assessment.case.name,
        unit=assessment.unit,
        illustrative=illustrative,
        confidence=confidence,
        utilisation=utilisation,
        needs=tuple(_needs(assessment)),
        reach=reach,
        growth={basis: view.fastest_growth(confidence, periods) for basis, view in views.items()},
        schedule={basis: view.follow(ahead, confidence) for basis, view in views.items() if ahead},
        demands_before_schedule={
            basis: view.demands_before(ahead, confidence) for basis, view in views.items() if ahead
        },
        setback=setback,
        warnings=tuple(warnings),
    )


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
        if value is not None and not low <= value <= high:
            most = "below 1" if high < 1 else f"at most {high:g}"
            problems.add(name, f"must be at least {low:g} and {most}, but is {value:g}")
    problems.raise_if_any()


def _schedule(
    assessment: Assessment,
    schedule: Any,
    aircraft: Sequence[float] | None,
    utilisation: float | None,
    warn: Callable[[str], None],
) -> list[Period]:
    record = assessment.case.record
    if aircraft is None and schedule is None:
        return [each for each in record.periods if each.planned and each.version == record.version]
    if aircraft is None:
        ready = isinstance(schedule, list | tuple) and all(isinstance(each, Period) for each in schedule)
        return list(schedule if ready else read_schedule(schedule, utilisation, warn))
    if schedule is not None:
        raise InputError.at("aircraft", "cannot be given beside a schedule", "Keep one.")
    if utilisation is None:
        raise InputError.at(
            "aircraft", "needs a utilisation", f"Give the {record.unit} of one aircraft in a period."
        )
    sizes = checked("aircraft", aircraft).ravel().tolist()
    return [Period(f"+{number}", size * utilisation) for number, size in enumerate(sizes, start=1)]


def _needs(assessment: Assessment) -> Iterator[Need]:
    today = assessment.standing
    for each in assessment.claims:
        bases = list(_bases(assessment))
        if not isinstance(each.claim, SurvivalClaim):
            bases += [name for name, basis in BASES.items() if basis.risk is None and basis.fits(today)]
        demands = {basis: Projection(today, basis).demands_needed(each.claim) for basis in bases}
        doubts = {
            basis: doubt_allowed(assessment.derivation, replace(each.claim, basis=basis))
            for basis in _bases(assessment)
        }
        yield Need(each.text, each.claim.basis, demands, doubts)


def _place_of(period: str | int, ahead: Sequence[Period]) -> int:
    labels = [each.label for each in ahead]
    if not labels:
        raise InputError.at(
            "failure in", "there is no schedule", "Plan periods in the case, or give a schedule."
        )
    if isinstance(period, str) and period in labels:
        return labels.index(period)
    if str(period) in map(str, range(1, len(labels) + 1)):
        return int(period) - 1
    raise InputError.at(
        "failure in", f"{period!r} is not a scheduled period", did_you_mean(str(period), labels)
    )


class _Fix(NamedTuple):
    after_failure: bool
    grounded: int
    retest: float
    p_nf: float | None
    no_new_fault: float | None


def _setback(
    assessment: Assessment,
    flown: Sequence[Period],
    later: Sequence[Period],
    fix: _Fix,
    confidence: float,
    periods: int,
) -> Setback:
    if fix.after_failure and flown[-1].exposure < 1:
        raise InputError.at("failure in", f"period {flown[-1].label} has no demand that could fail")
    fixed = with_fix(assessment.case, flown, fix.after_failure, fix.no_new_fault)
    derivation = Derivation(fixed, assessment.derivation.prior.of(fixed))
    unfixed, fresh = derivation.version_at(assessment.case.record.version, None), derivation.today
    if fix.p_nf is not None:
        own = derivation.prior.base._replace(prior=FaultFreeness.from_p_nf(fix.p_nf))
        # The stated p_nf is that of the fixed version, so this fault does not lower it again.
        fresh = derivation.prior.with_margin(own, faulty=True).changed(unprobed=fresh.unprobed)
    resumed, lost = later[fix.grounded :], later[: fix.grounded]
    tested = {basis: Projection(fresh.after(fix.retest), basis) for basis in _bases(assessment)}
    return Setback(
        period=flown[-1].label,
        grounded=tuple(each.label for each in lost),
        lost_exposure=sum(each.exposure for each in lost),
        retest=fix.retest,
        doubt=float(fresh.prior.doubt),
        unfixed_beta_risk=float(unfixed.risk_over(later[0].exposure, BETA.name)) if later else None,
        resumed={basis: view.follow(resumed, confidence) for basis, view in tested.items() if resumed},
        retest_needed={
            basis: Projection(fresh, basis).demands_before(resumed or [*flown, *later][-1:], confidence)
            for basis in tested
        },
        growth={basis: view.fastest_growth(confidence, periods) for basis, view in tested.items()},
        failure=fix.after_failure,
        inherited=float(fresh.layers[0].inherited) if fresh.layers else 0.0,
    )

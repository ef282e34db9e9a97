"""What a fault that is found in a scheduled period would cost: a grounding, and a fixed version that starts anew."""

from collections.abc import Sequence
from typing import NamedTuple

from assurance.assessment import Assessment
from assurance.assessment.derivation import Derivation
from assurance.assessment.future.projection import Projection
from assurance.case.variants import with_fix
from assurance.errors import InputError, described, did_you_mean, is_finite_number
from assurance.inference.bases import BETA
from assurance.inference.fault_freeness import FaultFreeness
from assurance.inference.period import Period
from assurance.studies.planning.result import Setback

__all__ = ["Fix", "setback"]


class Fix(NamedTuple):
    period: str | int
    """In which the fault is found: its label, or its place counted from 1."""
    after_failure: bool
    grounded: int
    retest: float
    p_nf: float | None
    no_new_fault: float | None


def setback(
    assessment: Assessment,
    schedule: Sequence[Period],
    fix: Fix,
    bases: Sequence[str],
    confidence: float,
    periods: int,
) -> Setback:
    place = _place_of(fix.period, schedule) + 1
    flown, later = schedule[:place], schedule[place:]
    if fix.after_failure and flown[-1].exposure < 1:
        raise InputError.at("failure in", f"period {flown[-1].label} has no demand that could fail")
    fixed = with_fix(assessment.case, flown, fix.after_failure, fix.no_new_fault)
    derivation = Derivation(fixed, assessment.derivation.prior.of(fixed))
    unfixed, fresh = derivation.version_at(assessment.case.record.version, None), derivation.today
    if fix.p_nf is not None:
        base = derivation.prior.base._replace(prior=FaultFreeness.from_p_nf(fix.p_nf))
        # The stated p_nf is that of the fixed version, so this fault does not lower it again.
        fresh = derivation.prior.with_margin(base, faulty=True).changed(unprobed=fresh.unprobed)
    resumed, lost = later[fix.grounded :], later[: fix.grounded]
    tested = {basis: Projection(fresh.after(fix.retest), basis) for basis in bases}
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


def _place_of(period: str | int, ahead: Sequence[Period]) -> int:
    labels = [each.label for each in ahead]
    if not labels:
        raise InputError.at(
            "failure in", "there is no schedule", "Plan periods in the case, or give a schedule."
        )
    if not isinstance(period, str) and not is_finite_number(period):
        raise InputError.at("failure in", f"must be a period or its number, but is {described(period)}")
    if isinstance(period, str) and period in labels:
        return labels.index(period)
    if str(period) in map(str, range(1, len(labels) + 1)):
        return int(period) - 1
    raise InputError.at(
        "failure in", f"{period!r} is not a scheduled period", did_you_mean(str(period), labels)
    )

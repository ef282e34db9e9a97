"""The versions that are planned to fly beside the one under assessment."""

from dataclasses import replace

from assurance.assessment.derivation import Derivation
from assurance.case.record import Record
from assurance.inference.bases import WORST_CASE
from assurance.inference.claims import Claim, SurvivalClaim
from assurance.inference.standing import Standing

__all__ = ["claim_on", "demands_within", "least_share", "planned_demands", "withdrawn"]


def _mixes(record: Record) -> list[dict[str, float]]:
    """For each planned period in time order, the demands of each version."""
    mixes: dict[str, dict[str, float]] = {}
    for period in record.periods:
        if period.planned and period.exposure:
            mix = mixes.setdefault(period.label, {})
            mix[period.version] = mix.get(period.version, 0.0) + period.exposure
    return list(mixes.values())


def planned_demands(record: Record) -> dict[str, float]:
    """The demands over all planned periods, for each version that has any."""
    totals: dict[str, float] = {}
    for mix in _mixes(record):
        for version, demands in mix.items():
            totals[version] = totals.get(version, 0.0) + demands
    return totals


def demands_within(record: Record, span: float, of_version: str | None = None) -> dict[str, float]:
    """The demands of each version while the fleet, or one version, has its next `span` demands.

    They follow the plan in time order, and then repeat its last period. Once that version has no more planned
    periods, the whole fleet's demands count toward the span.
    """
    mixes, totals, left = _mixes(record), dict[str, float](), span
    last_of_version = max((place for place, mix in enumerate(mixes) if of_version in mix), default=-1)
    for place, mix in enumerate(mixes):
        counted = mix.get(of_version or "", 0.0) if place <= last_of_version else sum(mix.values())
        ends_here = counted >= left * (1 - 1e-12) or place == len(mixes) - 1
        for version, demands in mix.items():
            totals[version] = totals.get(version, 0.0) + demands * (left / counted if ends_here else 1.0)
        if ends_here:
            break
        left -= counted
    return totals


def least_share(record: Record, version: str) -> float:
    """The least share of the fleet's demands that a version has in any planned period."""
    return min((mix.get(version, 0.0) / sum(mix.values()) for mix in _mixes(record)), default=1.0)


def claim_on(standing: Standing, version: str, claim: Claim, record: Record) -> Claim | None:
    """A claim as it bears on another version, over that version's own demands. None if it has none by then."""
    span = claim.over if isinstance(claim, SurvivalClaim) else record.horizon
    demands = demands_within(record, span, record.version).get(version)
    if not demands:
        return None
    # A belief is about the version under assessment, and another version's own prior may have no bands.
    if not claim.judged_on.fits(standing):
        claim = replace(claim, basis=WORST_CASE.name)
    return replace(claim, over=demands) if isinstance(claim, SurvivalClaim) else claim


def withdrawn(derivation: Derivation) -> list[str]:
    """The other versions that flew in the last observed period with a known fault, and have no planned period."""
    record, history = derivation.case.record, derivation.history
    observed, planned = record.observed, planned_demands(record)
    flew = dict.fromkeys(
        each.version for each in observed if each.label == observed[-1].label and each.exposure
    )
    return [
        name
        for name in flew
        if name != record.version
        and name not in planned
        and (history.held_by(name) or history.maybe_in(name))
    ]

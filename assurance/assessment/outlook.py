"""The risk beyond the horizon, so that a short horizon cannot hide what comes after it."""

from dataclasses import dataclass

import numpy as np

from assurance.assessment.derivation import Derivation
from assurance.assessment.model_check import customary_rate
from assurance.blocks import Block, Showable
from assurance.case.record import plural_unit
from assurance.display import count, down, stated, up
from assurance.inference.bases import WORST_CASE
from assurance.inference.claims import SurvivalClaim
from assurance.inference.fault_freeness import Array

__all__ = ["Outlook", "outlook"]

_STEPS, _ROUNDS = 31, 7


@dataclass(frozen=True)
class Breach:
    """The first planned period whose risk is above what a survival claim allows, if all before it pass."""

    period: str
    version: str
    claim: int
    risk: float
    limit: float


@dataclass(frozen=True)
class Customary:
    level: str
    per_hour: float
    ours_per_hour: float | None
    """None unless the case is in hours, or converts them."""


@dataclass(frozen=True)
class Outlook(Showable):
    """Worst-case risks beyond the horizon.

    Attributes
    ----------
    schedule, scheduled
        The risk over all planned periods, or None if there are none; and their demands.
    lifetime
        The risk over the type's whole life, however long that is.
    per_demand
        The risk on the next demand.
    unprobed, unprobed_limit
        The share of the doubt that is taken as unprobed, and the largest with which the claims hold.
    first_over_limit
        The first planned period that would break a survival claim.
    customary
        For a case with a level, the rate that is customarily paired with it.
    unit
        What a demand is.
    """

    schedule: float | None
    scheduled: float
    lifetime: float
    per_demand: float
    unprobed: float
    unprobed_limit: float | None
    first_over_limit: Breach | None
    customary: Customary | None
    unit: str

    @property
    def risks(self) -> str:
        parts = []
        if self.schedule is not None:
            parts.append(f"{up(self.schedule)} over all {count(self.scheduled)} planned {self.unit}")
        parts += [
            f"{up(self.lifetime)} over the type's whole life",
            f"{up(self.per_demand)} per {self.unit.removesuffix('s')}",
        ]
        return f"At worst, the risk is {', '.join(parts[:-1])}, and {parts[-1]}."

    @property
    def breach(self) -> str:
        if (first := self.first_over_limit) is None:
            return ""
        period = f"{first.period} ({first.version})" if first.version else first.period
        return (
            f"Planned period {period} would break claim {first.claim}: "
            f"its risk is {up(first.risk)}, and the claim allows {stated(first.limit)}."
        )

    @property
    def waiting_faults(self) -> str:
        taken = (
            f"The case puts {stated(float(f'{self.unprobed:.6g}'))}"
            if self.unprobed
            else "The case puts none"
        )
        text = (
            "A fault that waits for a date, a counter or a new route is not "
            f"probed by past {self.unit}. {taken} of the doubt on such faults"
        )
        if self.unprobed_limit is None:
            return f"{text}."
        if self.unprobed_limit == 1:
            return f"{text}, and the claims hold for any share ('unprobed')."
        return f"{text}, and the claims hold up to a share of {down(self.unprobed_limit)} ('unprobed')."

    @property
    def comparison(self) -> str:
        if (usual := self.customary) is None:
            return ""
        text = (
            f"For comparison only: level {usual.level} is customarily "
            f"paired with {stated(usual.per_hour)} failures per hour"
        )
        if usual.ours_per_hour is None:
            return (
                f"{text}. Ours is {up(self.per_demand)} per "
                f"{self.unit.removesuffix('s')}, and the case does not convert hours."
            )
        return f"{text}. Ours is {up(usual.ours_per_hour)} per hour."

    @property
    def lines(self) -> list[str]:
        """All but the breach, which a summary gives with the verdict."""
        return [text for text in (self.risks, self.waiting_faults, self.comparison) if text]

    def blocks(self, with_breach: bool = True) -> list[Block]:
        lines = self.lines
        if with_breach and self.breach:
            lines.insert(1, self.breach)
        return [Block("Outlook", bullets=lines)]


def outlook(derivation: Derivation) -> Outlook:
    standing, record = derivation.today, derivation.case.record
    planned = [row for row, each in enumerate(record.periods) if each.planned]
    totals, first = dict[str, float](), dict[str, int]()
    for row in planned:
        name = record.periods[row].version
        first.setdefault(name, row)
        totals[name] = totals.get(name, 0.0) + record.periods[row].exposure
    # The sum over versions needs no independence between them.
    risks = [
        derivation.period_risks([first[name]], WORST_CASE.name, total)[0]
        for name, total in totals.items()
        if total
    ]
    return Outlook(
        schedule=min(float(sum(risks)), 1.0) if planned else None,
        scheduled=sum(totals.values()),
        lifetime=1.0 if standing.failures else float(standing.prior.doubt),
        per_demand=float(standing.worst_case(1.0).risk),
        unprobed=float(standing.unprobed),
        unprobed_limit=_unprobed_limit(derivation),
        first_over_limit=_first_breach(derivation, planned),
        customary=_customary(derivation),
        unit=record.unit,
    )


def _first_breach(derivation: Derivation, rows: list[int]) -> Breach | None:
    breaches = []
    for number, claim in enumerate(derivation.claims, start=1):
        if isinstance(claim, SurvivalClaim) and rows:
            risks = derivation.period_risks(rows, claim.basis)
            over_limit = np.flatnonzero(~claim.allows(risks))
            if over_limit.size:
                at = over_limit[0]
                breaches.append((at, number, float(risks[at]), claim.limit))
    if not breaches:
        return None
    at, number, risk, limit = min(breaches)
    period = derivation.case.record.periods[rows[at]]
    return Breach(period.label, period.version, number, risk, limit)


def _unprobed_limit(derivation: Derivation) -> float | None:
    """The largest unprobed share with which every claim holds, by a search on ever finer grids. None if none does."""

    def hold(shares: Array) -> int:
        """How many of these rising shares come before the first at which a claim fails."""
        standing = derivation.today.changed(unprobed=shares)
        met = np.all(
            [np.broadcast_to(standing.supports(claim), shares.shape) for claim in derivation.claims], axis=0
        )
        return int(np.argmin(np.append(met, False)))

    if not derivation.claims:
        return None
    shares = np.concatenate([[0.0], np.geomspace(1e-30, 1, _STEPS)])
    held = hold(shares)
    if held == 0:
        return None
    if held in (1, len(shares)):
        # The claims hold only for a share of 0, or for every share.
        return float(shares[held - 1])
    for _ in range(_ROUNDS):
        shares = np.geomspace(shares[held - 1], shares[held], _STEPS)
        held = min(max(hold(shares), 1), _STEPS - 1)
    return float(shares[held - 1])


def _customary(derivation: Derivation) -> Customary | None:
    case = derivation.case
    if case.development is None or (rate := customary_rate(case.development)) is None:
        return None
    rates = {plural_unit(unit): each for unit, each in case.stated.conversions.items()}
    rates[case.record.unit] = 1.0
    per_hour = next((rates[unit] for unit in ("hours", "flight hours") if unit in rates), None)
    ours = None if per_hour is None else float(derivation.today.worst_case(per_hour).risk)
    return Customary(case.development.level, rate, ours)

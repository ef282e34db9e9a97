"""By which period must which versions be withdrawn, for the claims to hold in every planned period?

Each period is judged as the case would be at its start, had all before it passed. The aircraft of a withdrawn
version keep flying, so its demands go to another version.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from assurance.assessment.derivation import Derivation
from assurance.blocks import Block
from assurance.display import count, some, up
from assurance.inference.bases import WORST_CASE
from assurance.inference.claims import Claim, SurvivalClaim
from assurance.inference.mixed_fleet import MixedFleet
from assurance.inference.schedule import Schedule

__all__ = ["Retrofit", "Withdrawal", "retrofit"]


@dataclass(frozen=True)
class Withdrawal:
    version: str
    before: str
    """The first period in which it must not fly."""
    replaced_by: str
    demands: float
    """Those that are planned for it from then on."""
    reason: str


@dataclass(frozen=True)
class RetrofitPeriod:
    period: str
    risk: float
    """The fleet's, at worst, as planned."""
    claims_hold: bool
    risk_after: float
    """The same after the withdrawals."""
    claims_hold_after: bool


@dataclass(frozen=True)
class Retrofit:
    withdrawals: tuple[Withdrawal, ...]
    periods: tuple[RetrofitPeriod, ...]

    @property
    def failing(self) -> list[str]:
        """The periods in which a claim fails even so."""
        return [each.period for each in self.periods if not each.claims_hold_after]

    def blocks(self, unit: str) -> Iterator[Block]:
        lines = []
        if self.withdrawals:
            lines.append(f"The {unit} of a withdrawn version go to the one that replaces it.")
        if self.failing:
            lines.append(
                f"No withdrawal was found that makes the claims hold in period {some(self.failing)}."
            )
        elif self.withdrawals:
            lines.append("With these withdrawals the claims hold in every planned period.")
        else:
            lines.append("None: the claims hold in every planned period.")
        rows = [
            (each.version, each.before, each.replaced_by, count(each.demands), each.reason)
            for each in self.withdrawals
        ]
        header = ("Withdraw", "Before period", "Replace by", f"{unit.capitalize()} moved", "Why")
        yield Block("Retrofit: which versions must be withdrawn", lines, header, rows)
        if self.withdrawals:
            figures = [
                (
                    each.period,
                    up(each.risk),
                    _met(each.claims_hold),
                    up(each.risk_after),
                    _met(each.claims_hold_after),
                )
                for each in self.periods
            ]
            yield Block(
                "The fleet's risk in each period, at worst",
                header=("Period", "As planned", "Claims", "With the retrofit", "Claims"),
                rows=figures,
            )


def _met(hold: bool) -> str:
    return "met" if hold else "NOT MET"


class _Outlook(NamedTuple):
    """A fleet at the start of one planned period, with the claims as they would then read."""

    fleet: MixedFleet
    claims: tuple[Claim, ...]

    @property
    def claims_hold(self) -> bool:
        return all(self.fleet.supports(claim) for claim in self.claims)

    @property
    def risk(self) -> float:
        """Over the period itself."""
        return float(self.fleet.risk_over(sum(self.fleet.schedule.next_mix.values()), WORST_CASE.name))

    def burdens(self) -> dict[str, float]:
        """For each version that a claim is about, the largest share of any claim's limit that it takes."""
        burdens: dict[str, float] = {}
        for claim in self.claims:
            for name, risk in self.fleet.version_risks(claim).items():
                burdens[name] = max(burdens.get(name, 0.0), float(risk) / claim.limit)
        return burdens

    def replacing(self, old: Sequence[str], new: str) -> "_Outlook":
        return self._replace(fleet=replace(self.fleet, schedule=self.fleet.schedule.replacing(old, new)))


def retrofit(derivation: Derivation) -> Retrofit | None:
    """None unless the case has claims about a fleet of several versions."""
    record = derivation.case.record
    if not (record.whole_fleet and derivation.claims and len(record.schedule.totals) > 1):
        return None
    schedule, withdrawals, periods = record.schedule, list[Withdrawal](), []
    for place, label in enumerate(schedule.labels):
        outlook = _outlook(derivation, schedule, place)
        reasons, successor = _to_withdraw(derivation, outlook)
        for name, reason in reasons.items():
            demands = sum(mix.get(name, 0.0) for mix in schedule.mixes[place:])
            withdrawals.append(Withdrawal(name, label, successor, demands, reason))
        schedule = schedule.replacing(reasons, successor, place)
        before, after = _outlook(derivation, record.schedule, place), outlook.replacing([*reasons], successor)
        periods.append(RetrofitPeriod(label, before.risk, before.claims_hold, after.risk, after.claims_hold))
    return Retrofit(tuple(withdrawals), tuple(periods))


def _outlook(derivation: Derivation, schedule: Schedule, place: int) -> _Outlook:
    today, stated = derivation.in_scope, derivation.case.stated
    assert isinstance(today, MixedFleet)
    totals = [each.exposure for each in schedule.periods]
    horizon = stated.horizon or (totals[place] if place else today.horizon)
    claims = tuple(
        replace(claim, over=each.over or horizon) if isinstance(claim, SurvivalClaim) else claim
        for claim, each in zip(derivation.claims, stated.claims, strict=True)
    )
    return _Outlook(replace(today, schedule=schedule, horizon=horizon).later(sum(totals[:place])), claims)


def _to_withdraw(derivation: Derivation, outlook: _Outlook) -> tuple[dict[str, str], str]:
    """The versions to withdraw before this period, each with the reason, and the version that replaces them.

    That is the newest one with no known fault that flies in this period and with which the claims can hold.
    """
    oldest_first, burdens = derivation.case.record.versions, outlook.burdens()
    in_period = outlook.fleet.schedule.next_mix
    counted = [name for name in oldest_first if name in burdens or name in in_period]
    faulty = {name: words for name in counted if (words := _faults_of(derivation, name))}
    successors = [name for name in reversed(counted) if name in in_period and name not in faulty]
    if not successors:
        return {}, ""
    for successor in successors:
        others = [name for name in burdens if name != successor and name not in faulty]
        others.sort(key=lambda name: -burdens[name])
        needed = _enough(outlook.replacing([*faulty], successor), others, successor)
        if needed is not None:
            reasons = faulty | dict.fromkeys(needed, "Its risk is too high for the claims")
            return {name: reasons[name] for name in counted if name in reasons}, successor
    return faulty, successors[0]


def _faults_of(derivation: Derivation, version: str) -> str:
    if held := derivation.history.held_by(version):
        return f"It holds {some([each.as_fault for each in held], 2)}"
    if suspected := derivation.history.maybe_in(version):
        return f"It may hold {some([each.as_fault for each in suspected], 2)}"
    return ""


def _enough(outlook: _Outlook, candidates: Sequence[str], successor: str) -> list[str] | None:
    """The first candidates whose withdrawal makes the claims hold, less any that can stay. None if all do not."""
    for number in range(len(candidates) + 1):
        withdrawn = list(candidates[:number])
        if not outlook.replacing(withdrawn, successor).claims_hold:
            continue
        for name in withdrawn[:-1]:
            fewer = [each for each in withdrawn if each != name]
            if outlook.replacing(fewer, successor).claims_hold:
                withdrawn = fewer
        return withdrawn
    return None

"""The demands to come, if they pass without a failure: the reach, the fastest growth and the risks of a schedule."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from assurance.assessment.derivation import Derivation, Scenario
from assurance.assessment.future.search import Sought, largest, smallest_count
from assurance.inference.claims import Claim, PfdClaim, SurvivalClaim
from assurance.inference.fault_freeness import Array, FaultFreeness, complement
from assurance.inference.mixed_fleet import InScope, MixedFleet
from assurance.inference.period import Period
from assurance.inference.standing import Standing

__all__ = ["Course", "Future", "Projection", "Step", "doubt_allowed", "projection_of"]

_BATCH = 256
"""Periods that are worked out at once. Imperfect tests need large arrays for each."""


@dataclass(frozen=True)
class Step:
    period: str
    exposure: float
    risk: float
    """As predicted before the period, if all earlier ones pass."""
    cumulative_risk: float
    """Over all steps up to this one, as seen today."""


@dataclass(frozen=True)
class Course:
    steps: tuple[Step, ...]
    first_over_limit: str | None = None
    """The first period whose risk is above the limit."""
    end: Sought | None = None
    """Why the fastest growth stops early, if it does."""


class Future(ABC):
    """What follows from the demands to come, for one version or for a system, if none of them fails."""

    @abstractmethod
    def demands_needed(self, claim: Claim) -> Sought:
        """How many more demands without a failure the claim needs."""

    @abstractmethod
    def reach(self, confidence: float, flown: float = 0) -> Sought:
        """How many demands ahead the record reaches, after `flown` more."""

    @abstractmethod
    def risks(self, flown: Array, future: Array) -> Array:
        """The risk over each `future`, after as many more demands as `flown` has for it. `flown` never falls."""

    def follow(self, schedule: Sequence[Period], confidence: float) -> Course:
        """The risks of a schedule, and the period in which it first outruns the evidence."""
        exposure, flown = _demands_of(schedule)
        risks = self.risks(flown, exposure), self.risks(np.zeros_like(flown), flown + exposure)
        steps = tuple(
            Step(period.label, period.exposure, risk, so_far)
            for period, (risk, so_far) in zip(schedule, np.transpose(risks).tolist(), strict=True)
        )
        return Course(
            steps, next((step.period for step in steps if step.risk > complement(confidence)), None)
        )

    def fastest_growth(self, confidence: float, periods: int) -> Course:
        """Each period as large as the limit allows. More exposure only lengthens the reach, so none is faster."""
        schedule: list[Period] = []
        flown, end = 0.0, None
        for number in range(1, periods + 1):
            reach = self.reach(confidence, flown)
            if reach.value is None:
                end = reach
                break
            exposure = math.floor(reach.value) or reach.value
            schedule.append(Period(f"+{number}", exposure))
            flown += exposure
        return replace(self.follow(schedule, confidence), end=end)

    def demands_before(self, schedule: Sequence[Period], confidence: float) -> Sought:
        """How many more demands, before the schedule starts, would keep all its periods within the limit."""
        (exposure, flown), most = _demands_of(schedule), 0.0
        # Enough for one period is enough for many others, so only those that are still over the limit are searched.
        while (over := self.risks(np.floor(flown + most), exposure) > complement(confidence)).any():
            exposure, flown = exposure[over], flown[over]
            middle = len(flown) // 2
            need = self.demands_needed(SurvivalClaim(confidence, float(exposure[middle])))
            if need.value is None:
                return need
            most = max(most, math.ceil(need.value - flown[middle]))
            exposure, flown = np.delete(exposure, middle), np.delete(flown, middle)
        return Sought("found", most)


@dataclass(frozen=True)
class Projection(Future):
    """The future of one version, on one basis."""

    today: Standing
    basis: str

    def demands_needed(self, claim: Claim) -> Sought:
        claim = replace(claim, basis=self.basis)
        belief = self.today.belief
        if not claim.judged_on.assumes_size and self.today.void:
            return Sought("unreachable")
        if (
            claim.judged_on.needs_belief
            and belief
            and isinstance(claim, PfdClaim)
            and claim.pfd <= belief.goal
        ):
            return Sought("found", 0) if self.today.supports(claim) else Sought("unreachable")
        need = smallest_count(lambda demands: bool(self.today.after(demands).supports(claim)))
        # No record rules out the faults that it cannot probe.
        return Sought("unreachable") if need.value is None and self.today.unprobed else need

    def reach(self, confidence: float, flown: float = 0) -> Sought:
        standing = self.today.after(flown)
        # Over an endless horizon every fault shows, so the risk rises to the chance of any pfd above 0.
        if standing.supports(PfdClaim(0.0, confidence, self.basis)):
            return Sought("unlimited")
        return largest(lambda over: bool(standing.supports(SurvivalClaim(confidence, over, self.basis))))

    def risks(self, flown: Array, future: Array) -> Array:
        if not len(flown):
            return np.zeros(0)
        first, last = (self.today.after(each).conjugate for each in flown[[0, -1]])
        # Imperfect tests get a margin while the record is short, and a batch gives it to all its members or to none.
        if len(flown) <= _BATCH and first == last:
            return np.broadcast_to(self.today.after(flown).risk_over(future, self.basis), flown.shape)
        return np.concatenate(list(map(self.risks, np.array_split(flown, 2), np.array_split(future, 2))))


@dataclass(frozen=True)
class FleetProjection(Future):
    """The future of a fleet of several versions, on one basis. Its demands go to the versions as the plan says."""

    today: MixedFleet
    basis: str

    def demands_needed(self, claim: Claim) -> Sought:
        """They are flown in the next period's mix, before the plan starts."""
        claim = replace(claim, basis=self.basis)
        return _or_unreachable(
            smallest_count(lambda demands: bool(self.today.after(demands).supports(claim)))
        )

    def reach(self, confidence: float, flown: float = 0) -> Sought:
        fleet = self.today.later(flown)
        # Over an endless horizon every fault of every planned version shows.
        doubts = replace(fleet, horizon=math.inf).version_risks(PfdClaim(0.0, confidence, self.basis))
        if sum(doubts.values()) <= complement(confidence):
            return Sought("unlimited")
        return largest(lambda over: bool(fleet.supports(SurvivalClaim(confidence, over, self.basis))))

    def risks(self, flown: Array, future: Array) -> Array:
        pairs = zip(flown.tolist(), future.tolist(), strict=True)
        return np.array([self.today.later(before).risk_over(over, self.basis) for before, over in pairs])

    def demands_before(self, schedule: Sequence[Period], confidence: float) -> Sought:
        # The mix changes along the plan, so demands before it are not the same as a later start in it.
        (exposure, flown), most = _demands_of(schedule), 0.0
        for before, over in zip(flown.tolist(), exposure.tolist(), strict=True):
            holds = partial(self._holds_after, SurvivalClaim(confidence, over, self.basis), before)
            if not holds(most):
                need = _or_unreachable(smallest_count(holds))
                if need.value is None:
                    return need
                most = need.value
        return Sought("found", most)

    def _holds_after(self, claim: SurvivalClaim, flown: float, more: float) -> bool:
        return bool(self.today.after(more).later(flown).supports(claim))


def _or_unreachable(need: Sought) -> Sought:
    """No record lowers the risk of a known fault, an unprobed one, or a version that does not fly yet."""
    return Sought("unreachable") if need.value is None else need


def projection_of(today: InScope, basis: str) -> Future:
    return FleetProjection(today, basis) if isinstance(today, MixedFleet) else Projection(today, basis)


def _demands_of(schedule: Sequence[Period]) -> tuple[Array, Array]:
    """The demands in each period, and those before it."""
    exposure = np.array([period.exposure for period in schedule], dtype=float)
    return exposure, np.cumsum([0.0, *exposure])[:-1]


def doubt_allowed(derivation: Derivation, claim: Claim) -> Sought:
    """The largest prior doubt, 1 − p_nf before any margin, at which today's record supports the claim."""

    def holds(doubt: float) -> bool:
        base = derivation.prior.base._replace(prior=FaultFreeness(1 - doubt, doubt))
        return bool(derivation.in_scope_of(Scenario(base)).supports(claim))

    return Sought("unlimited") if holds(1.0) else largest(holds, 1e-300, 1.0)

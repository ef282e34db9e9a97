"""The margin: the factor by which every body's prior doubt may grow before a claim fails."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from assurance.display import down
from assurance.inference.claims import Claim, RateClaim
from assurance.inference.mixed_fleet import InScope

__all__ = ["Margin", "margin_of", "share_of_limit"]

_FARTHEST = 230.0
"""The log of a factor that makes any doubt 1, and of whose inverse no claim can tell from 0."""
_PRECISION = 1e-10


@dataclass(frozen=True)
class Margin:
    factor: float | None
    """None if no factor turns a claim."""
    claim: int
    """The claim that sets it, counted from 1."""
    holds: bool
    """Whether every claim is met today."""

    @property
    def times(self) -> str:
        """The factor, rounded down, and with enough digits to tell it from 1."""
        assert self.factor is not None
        digits = 3
        while self.factor > 1 and float(down(self.factor, digits).replace(",", "")) == 1 and digits < 9:
            digits += 1
        return down(self.factor, digits)

    @property
    def sentence(self) -> str:
        doubt = "the prior chance of a fault"
        if self.factor is None and self.holds:
            return f"The claims hold however large {doubt} is."
        if self.factor is None:
            return f"There is no margin: claim {self.claim} fails however small {doubt} is."
        turn = "fails if" if self.holds else "fails unless"
        side = "over" if self.holds else "at most"
        return f"The margin is {self.times}: claim {self.claim} {turn} {doubt} is {side} {self.times} times as large."


def share_of_limit(standing: InScope, claim: Claim) -> float:
    """How much of what the claim allows is used up. Unlike a rate claim's risk, it has no jump."""
    if not isinstance(claim, RateClaim):
        return float(standing.risk(claim)) / claim.limit
    per_demand, unprobed = map(float, standing.rate)
    if not claim.unless:
        return math.inf if unprobed else per_demand / claim.rate
    return max(per_demand / claim.rate, unprobed / claim.unless)


def margin_of(shares_at: Callable[[float], Sequence[float]]) -> Margin:
    """`shares_at` gives each claim's share of its limit, with every prior doubt multiplied by a factor."""

    @cache
    def shares(log_factor: float) -> list[float]:
        return list(shares_at(math.exp(log_factor)))

    def excess(log_factor: float) -> float:
        """Above 0 where a claim fails."""
        return math.log(min(max(*shares(log_factor), 1e-300), 1e300))

    def worst_claim(log_factor: float) -> int:
        return shares(log_factor).index(max(shares(log_factor))) + 1

    holds = excess(0.0) <= 0
    # A risk is nearly in proportion to the doubt, so the first guess is seldom far out.
    near, step = 0.0, min(1.1 * abs(excess(0.0)) + 0.01, _FARTHEST)
    far = step if holds else -step
    while (excess(far) <= 0) == holds:
        if abs(far) >= _FARTHEST:
            return Margin(None, worst_claim(far), holds)
        near, far = far, math.copysign(min(4 * abs(far), _FARTHEST), far)
    good, bad = _narrowed(excess, *sorted((near, far)))
    return Margin(math.exp(good), worst_claim(bad), holds)


def _narrowed(excess: Callable[[float], float], good: float, bad: float) -> tuple[float, float]:
    """The Illinois method, which keeps a point on each side. SciPy's solvers give no side, and are slow to import."""
    below, above, last_was_good = excess(good), excess(bad), None
    while bad - good > _PRECISION:
        point = good + (bad - good) * below / (below - above)
        point = min(max(point, good + _PRECISION / 4), bad - _PRECISION / 4)
        value = excess(point)
        is_good = value <= 0
        if is_good:
            good, below = point, value
        else:
            bad, above = point, value
        if is_good == last_was_good:
            # The other end has not moved twice running, so draw the next point toward it.
            below, above = (min(below, -1e-300), above / 2) if is_good else (below / 2, above)
        last_was_good = is_good
    return good, bad

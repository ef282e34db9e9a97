"""What tests are worth, in service demands, when they miss failures or differ from service.

With t = −log(1 − q), a test demand is seen to fail with probability c·(1 − e^(−mt)), where
c = detection·min(factor, 1) and m = max(factor, 1). For a small pfd q that is detection·factor·q.

Counting r passes as c·m·r demands would be optimistic: software that always fails still passes with probability
(1 − c)^r, which no number of perfect demands allows. The slope of −log L in t is
r·m·c·e^(−mt) / (1 − c + c·e^(−mt)), which falls as t grows. Call its value at some q0 the credit r′, and let

    L*(q) = (1 − min(q, q0))^r′.

Then L*/L is 1 at q = 0 and never falls, so under any prior L* gives a pfd that is stochastically larger than
the true likelihood does: every doubt and risk is an upper bound. Failures count in full, and keep that order.
q0 is put where L* is already negligible, which leaves r′ just under c·m·r for all but the smallest campaigns.

L* is a bound, but its flat part moves with the record, so more tests could give a worse figure. A claim is therefore
judged on the worse of r′ plain demands and the true likelihood. That is L*'s figure wherever its flat part is
negligible.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincc

from assurance.inference.averaged import AveragedTests
from assurance.inference.fault_freeness import Real
from assurance.inference.parts import Likelihood, hazard
from assurance.inference.posterior import log_survival

__all__ = ["Thinning", "credit", "credit_limit", "seen_to_fail"]

_DEPTH = 40.0
_NEGLIGIBLE = 1e-12


def _c_and_m(detection: ArrayLike, factor: ArrayLike) -> tuple[Real, Real]:
    return detection * np.minimum(factor, 1.0), np.maximum(factor, 1.0)


def seen_to_fail(pfd: ArrayLike, detection: ArrayLike, factor: ArrayLike) -> Real:
    """The chance that a test demand fails and is noticed, given the pfd in service."""
    c, m = _c_and_m(detection, factor)
    with np.errstate(divide="ignore"):
        return c * -np.expm1(m * np.log1p(-np.asarray(pfd)))


def credit_limit(
    passes: Sequence[float], detection: float, factors: Sequence[float], failures: int, share: float = 1.0
) -> float:
    """q0 for these campaigns. Any q0 would be cautious.

    `share` is the least share of their demands that a later version may carry over.
    """
    c, m = _c_and_m(detection, factors)
    seen, equivalent_demands = float(np.sum(c * passes)), float(np.sum(c * m * passes))
    if equivalent_demands == 0:
        return 0.5
    depth = (_DEPTH + (failures + 1) * np.log1p(equivalent_demands)) / share
    return float(-np.expm1(-min(np.log(2) * seen, depth) / equivalent_demands))


def credit(passes: ArrayLike, detection: ArrayLike, factor: ArrayLike, limit: float) -> Real:
    """r′: the service demands that these passed tests are worth at least, for any pfd up to `limit`."""
    c, m = _c_and_m(detection, factor)
    kept = c * np.exp(np.maximum(m * np.log1p(-limit), -700.0))
    return passes * m * (kept / (1 - c + kept))


@dataclass(frozen=True)
class Thinning:
    """The credited `demands` of imperfect tests. Their likelihood L* is flat above the pfd `limit`."""

    limit: float = 1.0
    demands: Real = 0.0
    exact: AveragedTests | None = None
    """Their true likelihood."""

    def likelihood(self, passes: Real, failures: Real) -> Likelihood:
        """L*, times the likelihood of the rest of the record."""
        if not np.any(self.demands):
            return Likelihood(passes, failures)
        knots = hazard([0.0, self.limit])
        return Likelihood(passes, failures, knots, -knots, self.demands)

    def matters(self, alpha: Real, beta: Real, demands: Real, failures: Real) -> Real:
        """Whether L* leaves more than a negligible share of a Beta posterior above the limit."""
        if not np.any(self.demands):
            return False
        passes, shape = demands - failures, alpha + failures
        with np.errstate(divide="ignore"):
            above = np.log(betaincc(shape, beta, self.limit)) + passes * np.log1p(-self.limit)
        return above - log_survival(shape, beta, passes) > np.log(_NEGLIGIBLE)

    def scaled(self, share: Real) -> "Thinning":
        exact = self.exact.scaled(share) if self.exact else None
        return replace(self, demands=self.demands * share, exact=exact)

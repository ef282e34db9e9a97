"""The posterior of the pfd, from a prior of mass p_nf at 0 and (1 − p_nf)·Beta(α, β) elsewhere.

After r demands without a failure the odds of a fault fall by w = B(α, β + r) / B(α, β), and the pfd of
faulty software is Beta(α, β + r). After k ≥ 1 failures the software is known to be faulty, and the pfd is
Beta(α + k, β + r − k). Every function here takes numbers or arrays.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincc

from assurance.blocks import Plain
from assurance.inference.fault_freeness import (
    TINY,
    Array,
    FaultFreeness,
    Real,
    as_fault_freeness,
    checked,
    checked_record,
    same_shape,
)

__all__ = ["Posterior", "log_survival", "posterior"]

_SHIFT = 30
# B(2j) / (2j(2j − 1)), the coefficients of z^(1 − 2j) in Stirling's series.
_STIRLING = ((1, 1 / 12), (3, -1 / 360), (5, 1 / 1260), (7, -1 / 1680))


def log_survival(alpha: ArrayLike, beta: ArrayLike, demands: ArrayLike) -> Real:
    """log E[(1 − q)^n] for q ~ Beta(α, β), which is log B(α, β + n) − log B(α, β).

    That difference of two large numbers loses every digit when it is small. Here the four log-gamma
    terms are cancelled by hand: Γ(z + 1) = zΓ(z) moves β up to where Stirling's series holds, and each
    term that is left has one sign.
    """
    alpha, b, demands = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in (alpha, beta, demands)))
    # The result is symmetric in α and n; the smaller must be the step of the differences below.
    a, n = np.minimum(alpha, demands), np.maximum(alpha, demands)
    total = np.zeros(b.shape)
    for _ in range(_SHIFT):
        small = b < _SHIFT
        if not small.any():
            break
        total -= np.where(small, np.log1p(a / b * (n / (a + b + n))), 0.0)
        b = b + small
    cross = np.log1p(a / b * (n / (a + b + n)))
    total += (b - 0.5) * cross - n * np.log1p(a / (b + n)) - a * np.log1p(n / (a + b))
    return (total + _series_step(b, a) - _series_step(b + n, a))[()]


def _series_step(z: Array, step: Array) -> Array:
    """S(z + step) − S(z), where S is the tail of Stirling's series."""
    growth = np.log1p(step / z)
    return np.asarray(sum(weight * z**-power * np.expm1(-power * growth) for power, weight in _STIRLING))


@dataclass(frozen=True)
class Posterior(Plain):
    """Mass `p_nf` at pfd = 0, and `doubt` spread as Beta(`alpha`, `beta`)."""

    p_nf: Real
    doubt: Real
    alpha: Real
    beta: Real

    @property
    def mean_pfd(self) -> Real:
        return self.doubt * self.alpha / (self.alpha + self.beta)

    def risk(self, future: ArrayLike) -> Real:
        """The chance of at least one failure in the next `future` demands."""
        return self.doubt * (
            0.0 - np.expm1(log_survival(self.alpha, self.beta, self._fitted("future", future)))
        )

    def survival(self, future: ArrayLike) -> Real:
        return self.p_nf + self.doubt * np.exp(
            log_survival(self.alpha, self.beta, self._fitted("future", future))
        )

    def exceedance(self, pfd: ArrayLike) -> Real:
        """The chance that the pfd is above `pfd`."""
        above = betaincc(self.alpha, self.beta, self._fitted("pfd", pfd, 1))
        # SciPy gives NaN at the very peak when α and β are both near 1e18: take the cautious side of it.
        return self.doubt * np.fmin(above, 1.0)

    def confidence(self, pfd: ArrayLike) -> Real:
        """The chance that the pfd is at most `pfd`."""
        below = betainc(self.alpha, self.beta, self._fitted("pfd", pfd, 1))
        return self.p_nf + self.doubt * np.fmax(below, 0.0)

    def quantile(self, level: ArrayLike) -> Real:
        """The smallest pfd that is held with confidence `level`; 0 where p_nf alone gives that much."""
        levels = self._fitted("level", level, 1)
        tail = FaultFreeness.from_p_nf(levels).doubt
        fault_free = np.where(levels > 0.5, self.doubt <= tail, self.p_nf >= levels)
        # Bisection on the distribution function, since the library inverses fail in far tails.
        low = np.full(np.broadcast(levels, self.doubt, self.alpha, self.beta).shape, -708.0)
        high = np.zeros(low.shape)
        for _ in range(0 if fault_free.all() else 64):
            middle = (low + high) / 2
            pfd = np.exp(middle)
            enough = self.exceedance(pfd) <= tail
            if np.any(levels <= 0.5):
                enough = np.where(levels > 0.5, enough, self.confidence(pfd) >= levels)
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return np.where(fault_free, 0.0, np.where(levels == 1, 1.0, np.exp(high)))[()]

    def _fitted(self, name: str, value: ArrayLike, high: float = np.inf) -> Array:
        """An argument as an array, checked for its range and for a shape that fits this posterior's."""
        array = checked(name, value, high=high)
        same_shape(**{name: array}, doubt=self.doubt, alpha=self.alpha, beta=self.beta)
        return array


def posterior(
    p_nf: FaultFreeness | ArrayLike,
    alpha: ArrayLike,
    beta: ArrayLike,
    demands: ArrayLike = 0,
    failures: ArrayLike = 0,
) -> Posterior:
    """What is known of the pfd after a record, if the pfd of faulty software has a Beta distribution.

    Parameters
    ----------
    p_nf : float or array
        The probability, before any test, that the software is fault-free.
    alpha, beta : float or array
        The shape of the Beta distribution. Its mean is alpha / (alpha + beta).
    demands : float or array
        All demands in the record, the failed ones included.
    failures : int or array
        How many of them failed.

    Returns
    -------
    Posterior
        `p_nf`, `doubt`, `mean_pfd`, `alpha` and `beta`, and the methods `risk(n)`, `survival(n)`,
        `confidence(pfd)`, `exceedance(pfd)` and `quantile(level)`.

    Examples
    --------
    For alpha = 1, passing r demands multiplies the odds of a fault by beta / (beta + r), here from 1/9 to 1/99.

    >>> round(float(posterior(0.9, 1, 1000, demands=10_000).doubt), 12)
    0.01
    """
    prior = as_fault_freeness(p_nf)
    a, b = checked("alpha", alpha, low=1e-100, high=1e100), checked("beta", beta, low=1e-100)
    r, k = checked_record(demands, failures)
    same_shape(p_nf=prior.p_nf, alpha=a, beta=b, demands=r, failures=k)
    updated = FaultFreeness.from_log_odds(np.where(k > 0, np.inf, prior.log_odds + log_survival(a, b, r)))
    # The doubt must not underflow to 0. It is 0 only if the prior doubt was.
    doubt = np.maximum(updated.doubt, np.minimum(prior.doubt, TINY))
    return Posterior(
        p_nf=np.asarray(np.where(r > 0, updated.p_nf, prior.p_nf))[()],
        doubt=np.asarray(np.where(r > 0, doubt, prior.doubt))[()],
        alpha=(a + k)[()],
        beta=(b + (r - k))[()],
    )

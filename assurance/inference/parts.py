"""The one worst case: over every prior that gives each of a few parts its mass.

The software is fault-free with probability P, and the doubt D = 1 − P is split into parts. Part i has the mass mᵢ
and a range for its pfd q. With Lᵢ(q) the likelihood of the demands that probed it, the worst risk over n demands
is the one root t of

    Σ mᵢ · max over q in its range of Lᵢ(q) · (1 − (1 − q)^n − t) = 0,

where the fault-free part has q = 0. With one part that may have any q, this is the bound of `worst_case`. For more
parts it is this project's own derivation, which the tests check against a linear programme over priors.

The code works in the hazard h = −log(1 − q), in which passed demands have the likelihood e^(−rh).
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit, xlogy

from assurance.inference.fault_freeness import TINY, Array, FaultFreeness, Real, checked
from assurance.inference.worst_case import WorstCase, worst_case

__all__ = ["ANY_FAULT", "Likelihood", "Parts", "hazard"]

_CERTAIN = 1e300
"""The hazard that stands for a pfd of 1."""
_FARTHEST = 800.0
"""Log odds beyond which a risk is 0 or 1 in a float."""


def hazard(pfd: ArrayLike) -> Real:
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(-np.asarray(pfd, dtype=float)), _CERTAIN)


@dataclass(frozen=True, eq=False)
class Likelihood:
    """q^failures · (1 − q)^passes, times a curve for tests that are not like service.

    The log of the curve is `weight` times a function that is linear between the hazards `knots`, and flat beyond.
    """

    passes: Real
    failures: Real = 0
    knots: Array = field(default_factory=lambda: np.zeros(1))
    logs: Array = field(default_factory=lambda: np.zeros(1))
    weight: Real = 1.0

    def log(self, hazards: Array) -> Array:
        """The log likelihood at these hazards. Their last two axes run over parts and points, the rest over a batch."""
        passes, failures, weight = map(_widened, (self.passes, self.failures, self.weight))
        curve = weight * np.interp(hazards, self.knots, self.logs)
        return np.asarray(xlogy(failures, -np.expm1(-hazards)) - passes * hazards + curve)

    def candidates(self, low: Array, high: Array, future: Real = 0.0, even: Real = 0.0) -> Array:
        """The hazards in each range at which L(h) · (e^(−n·even) − e^(−nh)) can be largest; or L(h) least or largest.

        `even` is the hazard at which the chance of a failure in n = `future` demands equals the trial risk.

        Between two knots the log of that product is concave, so there is one peak, where
        k/(e^h − 1) + n/(e^(n(h − even)) − 1) = r. The left side is convex and falling, so Newton's method cannot
        overshoot from where each term alone is r.
        """
        slopes = np.append(-np.diff(self.logs) / np.diff(self.knots), 0.0)
        k, r = _widened(self.failures), _widened(self.passes) + _widened(self.weight) * slopes
        peak = np.log1p(k / r)
        if np.any(future):
            peak = np.fmax(peak, even + np.log1p(future / r) / future)
            for _ in range(8 if np.any(k) else 0):
                first, second = 1 / np.expm1(peak), future / np.expm1(future * (peak - even))
                slope = k * first * (1 + first) + second * (future + second)
                peak = peak + np.nan_to_num((k * first + second - r) / slope, posinf=0.0, neginf=0.0)
        peak = np.clip(np.nan_to_num(peak), self.knots, np.append(self.knots[1:], _CERTAIN))
        marks = np.concatenate(np.broadcast_arrays(peak, self.knots), axis=-1)
        return np.asarray(np.clip(np.insert(marks, 0, _CERTAIN, axis=-1), low, high))


@dataclass(frozen=True, eq=False)
class Parts:
    """How the doubt is split. The last axis of each array runs over the parts."""

    shares: Array
    low: Array
    high: Array
    """With `low`, the range of the pfd."""
    probed: Array
    """Whether the record bears on the part."""

    @classmethod
    def of(cls, *parts: tuple[Real, Real, Real]) -> "Parts":
        """From the share, the least pfd and the largest pfd of each part, all of them probed."""
        shares, low, high = (
            np.stack(np.broadcast_arrays(*each), axis=-1) for each in zip(*parts, strict=True)
        )
        return cls(shares, low, high, np.ones(len(parts), dtype=bool))

    def with_unprobed(self, share: Real) -> "Parts":
        """With this share of the doubt in a part that may have any pfd, and that no past demand has probed."""
        if not np.any(share):
            return self
        share = np.asarray(share)[..., None]
        shares = np.concatenate([self.shares * (1 - share), share], axis=-1)
        return Parts(
            shares, np.append(self.low, 0.0), np.append(self.high, 1.0), np.append(self.probed, False)
        )

    def worst_case(self, prior: FaultFreeness, record: Likelihood, future: ArrayLike) -> WorstCase:
        """The largest chance of a failure in `future` demands.

        Dinkelbach's iteration: the prior that is worst at one trial risk has a risk of its own, which is the next
        trial. It rises to the root, slowly where p_nf is tiny, so it alternates with bisection.
        """
        if self is ANY_FAULT and record.knots.size == 1 and not np.any(record.failures):
            return worst_case(prior, record.passes, future)
        n = checked("future", future)
        coming = np.where(n > 0, n, 1.0)
        with np.errstate(all="ignore"):
            low, pfd = self._reached(prior, record, coming, np.array(-_FARTHEST))
            high = np.full(low.shape, _FARTHEST)
            for step in range(300):
                low = np.clip(low, -_FARTHEST, _FARTHEST)
                reached, pfd = self._reached(prior, record, coming, low)
                settled = (reached <= low + 1e-12) | (high - low < 1e-11)
                if np.all(settled):
                    break
                low = np.where(settled, low, reached)
                if step > 4:
                    middle = (low + high) / 2
                    reached = self._reached(prior, record, coming, middle)[0]
                    low, high = np.maximum(low, reached), np.where(reached < middle, middle, high)
        # An iteration that has not converged is below the root and would understate the risk, so take the upper end.
        odds = np.where(settled, low, high)
        most = np.where(record.failures, 1.0, prior.doubt)
        return WorstCase(
            risk=np.where(n > 0, np.minimum(np.maximum(expit(odds), TINY), most), 0.0)[()],
            survival=np.where(n > 0, expit(-odds), 1.0)[()],
            pfd=pfd[()],
        )

    def exceedance(self, prior: FaultFreeness, record: Likelihood, pfd: ArrayLike) -> Real:
        """The largest chance that the pfd is above `pfd`.

        A part whose range reaches above `pfd` is put there, at the point where its likelihood is largest. Every other
        part is put where its likelihood is least.
        """
        limit = checked("pfd", pfd, high=1)[..., None]
        above = self.high > limit
        low = np.where(above, np.maximum(self.low, limit), self.low)
        with np.errstate(all="ignore"):
            logs = self._logs(record, record.candidates(hazard(low)[..., None], hazard(self.high)[..., None]))
            free, masses = self._masses(prior, record, np.where(above, logs.max(axis=-1), logs.min(axis=-1)))
            failing = np.logaddexp.reduce(np.where(above, masses, -np.inf), -1)
            rest = np.logaddexp.reduce(np.where(above, -np.inf, masses), -1)
            chance = np.nan_to_num(expit(failing - np.logaddexp(free, rest)), nan=1.0)
        return np.minimum(np.maximum(chance, TINY), np.where(record.failures, 1.0, prior.doubt))[()]

    def _logs(self, record: Likelihood, hazards: Array) -> Array:
        return np.where(self.probed[:, None], record.log(hazards), 0.0)

    def _masses(self, prior: FaultFreeness, record: Likelihood, logs: Array) -> tuple[Array, Array]:
        """log(mass × likelihood) of the fault-free part and of the others, shifted so that the largest is 0."""
        free = np.where(record.failures, -np.inf, -prior.log_odds)
        masses = np.log(self.shares) + logs
        top = np.maximum(np.minimum(free, _CERTAIN), masses.max(axis=-1))
        return free - top, masses - top[..., None]

    def worst_points(self, record: Likelihood, future: float, risk: float) -> tuple[Array, Array]:
        """The pfd of each part, and its likelihood, in the prior that gives this worst-case risk."""
        with np.errstate(all="ignore"):
            hazards, logs = self._worst(record, np.asarray(future), logit(risk))
        return -np.expm1(-hazards), np.exp(logs)

    def worst_chances(self, record: Likelihood, future: Array, risk: Array) -> tuple[Array, Array]:
        """For a batch of trial risks: each part's likelihood and its chance of a failure to come, at its worst."""
        with np.errstate(all="ignore"):
            hazards, logs = self._worst(record, future, logit(risk))
            return np.exp(logs), -np.expm1(-future[..., None] * hazards)

    def _worst(self, record: Likelihood, n: Array, trial: Array) -> tuple[Array, Array]:
        """Where each part adds most to the sum at the log odds `trial`: its hazard, and its log likelihood."""
        future, even = _widened(n), _widened(np.logaddexp(0, trial) / n)
        hazards = record.candidates(hazard(self.low)[..., None], hazard(self.high)[..., None], future, even)
        logs, gap = self._logs(record, hazards), future * (hazards - even)
        size = np.nan_to_num(logs + np.log(-np.expm1(-np.abs(gap))) + np.maximum(-gap, 0))
        # `size` is the log of a term's absolute value, and `gap` has its sign. Take the largest positive term, or if
        # there is none, the negative term that is nearest to 0.
        any_positive = np.any(gap > 0, axis=-1, keepdims=True)
        ranking = np.where(any_positive, np.where(gap > 0, size, -np.inf), -size)
        best = np.argmax(ranking, axis=-1, keepdims=True)
        hazards = np.take_along_axis(np.broadcast_to(hazards, size.shape), best, -1)
        logs = np.take_along_axis(np.broadcast_to(logs, size.shape), best, -1)
        return hazards[..., 0], logs[..., 0]

    def _reached(
        self, prior: FaultFreeness, record: Likelihood, n: Array, trial: Array
    ) -> tuple[Array, Array]:
        """The log odds of a failure under the prior that is worst at the log odds `trial`, and its least pfd."""
        hazards, logs = self._worst(record, n, trial)
        free, masses = self._masses(prior, record, logs)
        passing = -n[..., None] * hazards
        fails = np.logaddexp.reduce(masses + np.log(-np.expm1(passing)), axis=-1)
        odds = fails - np.logaddexp(free, np.logaddexp.reduce(masses + passing, axis=-1))
        least = np.min(np.where(self.shares > 0, hazards, _CERTAIN), axis=-1)
        return np.nan_to_num(odds, nan=_FARTHEST), -np.expm1(-least)


def _widened(value: Real) -> Array:
    """With two more axes, for the parts and for the points in each part's range."""
    return np.asarray(value, dtype=float)[..., None, None]


ANY_FAULT = Parts.of((1.0, 0.0, 1.0))
"""Nothing is believed about the size of a fault."""

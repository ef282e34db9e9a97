"""The pfd of faulty software as weights on bands, with log pfd uniform inside each.

A Beta distribution follows a prior that spans decades only roughly, so every figure that rests on the
Beta is also computed from the bands themselves.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import digamma, expit, polygamma

from assurance.inference.fault_freeness import Array, FaultFreeness, Real
from assurance.inference.parts import Likelihood, Parts, hazard

__all__ = ["Bands", "BandsPosterior", "BetaShape", "FaultSizes", "panels"]

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(16)
_TOP = 0.9


@dataclass(frozen=True)
class BetaShape:
    alpha: Real
    beta: Real

    @property
    def shape(self) -> "BetaShape":
        return self

    def scaled(self, factor: float) -> "BetaShape":
        """Every fault made larger by this factor."""
        return BetaShape(self.alpha, self.beta / factor)


@dataclass(frozen=True, eq=False)
class Bands:
    """`weights[..., i]` is the chance that the pfd lies between `edges[i]` and `edges[i + 1]`."""

    edges: Array
    weights: Array

    @property
    def mean(self) -> Real:
        return self.weights @ (np.diff(self.edges) / np.diff(np.log(self.edges)))

    @property
    def mean_log(self) -> Real:
        logs = np.log(self.edges)
        return self.weights @ ((logs[1:] + logs[:-1]) / 2)

    @cached_property
    def shape(self) -> BetaShape:
        """The Beta with the same E[pfd] and E[log pfd].

        Matching the variance instead lets the top band decide, and puts most of the mass on faults too
        small ever to show, which looks like fault-freeness.
        """
        mean, mean_log = self.mean, self.mean_log
        spread = np.log(mean) - mean_log
        # ψ(α) − ψ(α/mean) is concave and rising, and this start is below the root: Newton cannot overshoot.
        alpha = (1 - mean) / (2 * spread)
        for _ in range(100):
            gap = mean_log - digamma(alpha) + digamma(alpha / mean)
            step = gap / (polygamma(1, alpha) - polygamma(1, alpha / mean) / mean)
            alpha = alpha + step
            if np.all(np.abs(step) <= 1e-8 * alpha):
                return BetaShape(alpha, alpha * (1 - mean) / mean)
        raise ArithmeticError("the Beta fit did not converge")

    def shifted(self, bands: ArrayLike) -> "Bands":
        """Every fault made larger by this many bands, or smaller if negative. Weight stops at the end bands."""
        size = len(self.edges) - 1
        index = np.arange(size)
        target = np.clip(index + np.asarray(bands, dtype=float)[..., None], 0, size - 1)
        moves = np.maximum(1 - np.abs(target[..., None] - index), 0)
        return Bands(self.edges, np.einsum("...i,...ij->...j", self.weights, moves))

    def scaled(self, factor: float) -> "Bands":
        """Every fault made larger by this factor. Weight that would pass a pfd of 1 goes in a band just below 1."""
        # No edge is scaled below 1e-200. Such faults never show, and their Beta parameters would overflow.
        edges = self.edges * max(factor, min(1e-200 / self.edges[0], 1.0))
        if edges[-1] <= 1:
            return Bands(edges, self.weights)
        kept = np.append(edges[edges < _TOP * (1 - 1e-9)], _TOP)
        below = np.clip(np.log(kept[1:, None] / edges[:-1]) / np.diff(np.log(edges)), 0, 1)
        return Bands(np.append(kept, 1.0), self.weights @ np.diff(below, axis=0, prepend=0, append=1).T)

    def blurred(self, offsets: Array, log_weights: Array) -> "Bands":
        """The mixture of `scaled` over these log factors, on bands half a decade wide."""
        logs = np.log(self.edges)
        lowest = min(max(logs[0] + offsets.min(), -460), -2)
        cuts = np.linspace(lowest, 0, min(int(lowest / -1.15) + 2, 100))
        below = np.clip((cuts[1:-1, None, None] - offsets - logs[:-1, None]) / np.diff(logs)[:, None], 0, 1)
        shares = np.diff(below, axis=0, prepend=0, append=1) @ np.exp(log_weights)
        return Bands(np.exp(cuts), self.weights @ shares.T)

    @property
    def parts(self) -> Parts:
        """For the worst case over every way of spreading each band's weight within it."""
        return Parts(self.weights, self.edges[:-1], self.edges[1:], np.ones(len(self.edges) - 1, dtype=bool))


FaultSizes: TypeAlias = BetaShape | Bands
"""A distribution for the pfd of faulty software."""


@dataclass(frozen=True)
class BandsPosterior:
    """The posterior figures with the bands in place of the Beta, by quadrature."""

    prior: FaultFreeness
    bands: Bands
    record: Likelihood

    @property
    def doubt(self) -> Real:
        return self.exceedance(0.0)

    def risk(self, future: ArrayLike) -> Real:
        return self._figure(future, 0.0)

    def exceedance(self, pfd: ArrayLike) -> Real:
        return self._figure(np.inf, pfd)

    def _figure(self, future: ArrayLike, above: ArrayLike) -> Real:
        """P(faulty, pfd > above, and a failure within `future` demands | record)."""
        record = self.record
        columns = np.broadcast_arrays(record.passes, record.failures, record.weight, future, above)
        by_band = [self._by_band(*row) for row in zip(*(column.flat for column in columns), strict=True)]
        log_likelihoods, chances = (
            np.reshape(each, (*columns[0].shape, -1)) for each in zip(*by_band, strict=True)
        )
        with np.errstate(divide="ignore"):
            log_masses = np.log(self.bands.weights) + log_likelihoods
        # After a long record the logs are so large that subtracting their sum would not leave a total of 1.
        masses = np.exp(log_masses - log_masses.max(axis=-1, keepdims=True))
        given_faulty = np.sum(masses / masses.sum(axis=-1, keepdims=True) * chances, axis=-1)
        evidence = np.logaddexp.reduce(log_masses, axis=-1)
        doubt = np.where(record.failures, 1.0, expit(self.prior.log_odds + evidence))
        return np.minimum(doubt * given_faulty, 1.0)[()]

    def _by_band(
        self, passes: float, failures: float, weight: float, future: float, above: float
    ) -> tuple[Array, Array]:
        """For each band, the log of its mean likelihood, and the chance of the event given that band."""
        marks = (math.log(failures / (passes + failures)),) if failures else ()
        hazards, log_weights, starts = panels(tuple(np.log(self.bands.edges).tolist()), above, marks)
        record = replace(self.record, passes=passes, failures=failures, weight=weight)
        logs = log_weights + record.log(hazards[None])[0]
        tops = np.maximum.reduceat(logs, starts)
        masses = np.exp(logs - np.repeat(tops, np.diff(starts, append=len(logs))))
        event = (hazards > hazard(above)) * -np.expm1(-future * hazards)
        band_masses = np.add.reduceat(masses, starts)
        log_likelihoods = tops + np.log(band_masses / np.diff(np.log(self.bands.edges)))
        return log_likelihoods, np.add.reduceat(masses * event, starts) / band_masses


@lru_cache(maxsize=64)
def panels(
    edges: tuple[float, ...], above: float, marks: tuple[float, ...]
) -> tuple[Array, Array, NDArray[np.intp]]:
    """Gauss–Legendre nodes (as hazards) and log weights for an integral over log pfd, and each band's first node.

    `edges` and `marks` are log pfds. The likelihood may be steep near an edge, a mark or the pfd `above`, so the
    panels halve in width toward each of them.
    """
    steep = list(marks)
    if above > 0:
        steep.append(math.log(above))
    ladder = 0.5 ** np.arange(45) * 2
    # Without a mark the likelihood has no peak inside the range, so only the top edge is approached from below.
    upper_edges = edges[1:] if marks else edges[-1:]
    cuts: list[Any] = [
        edges,
        steep,
        np.arange(edges[0], edges[-1], 2.0),
        np.add.outer([*edges[:-1], *steep], ladder).ravel(),
        np.subtract.outer([*upper_edges, *steep], ladder).ravel(),
    ]
    ends = np.array(sorted(set(np.clip(np.concatenate(cuts), edges[0], edges[-1]).tolist())))
    half = np.diff(ends)[:, None] / 2
    nodes = np.minimum(ends[:-1, None] + half * (1 + _NODES), -1e-16).ravel()
    return (
        hazard(np.exp(nodes)),
        np.log(half * _NODE_WEIGHTS).ravel(),
        np.searchsorted(ends, edges[:-1]) * len(_NODES),
    )

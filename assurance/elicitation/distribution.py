"""An expert's answer as a distribution, and pools of such distributions.

On a parameter's own scale (the logit of a probability, the log of a multiple) an answer becomes two halves
of normal distributions that meet at the best estimate. That passes through all three stated points, so a
long upper tail is never traded for a closer fit elsewhere. Both pools of such fits are again mixtures of
truncated normals, so one class holds them all, exactly.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri, softmax

from assurance.blocks import Plain
from assurance.inference.fault_freeness import Array
from assurance.network.parameters import Kind

__all__ = ["LEVELS", "Distribution", "fitted", "histogram", "linear_pool", "log_pool"]

LEVELS = (0.05, 0.5, 0.95)
"""What low, best and high stand for."""

_REACH = 38.0
"""Standard deviations beyond which a double holds no probability."""
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(8)
_LOG_ROOT_TAU = 0.5 * np.log(2 * np.pi)
_CELLS = 2**15
"""Points × pieces that are worked out at once."""


@dataclass(frozen=True, eq=False)
class Distribution(Plain):
    """An expert's or a panel's uncertainty about one parameter, as a mixture of pieces of normal distributions.

    With chance `weights[i]`, the value is normal on the scale of `kind`, cut to `starts[i]` to `ends[i]`.

    Attributes
    ----------
    points : tuple of float
        The 5%, 50% and 95% points.
    value : float
        What the network takes: the mean of a chance, or the median of a multiple.
    kind : Kind
        The limits of the parameter. The scale is the logit between two limits, or the log above one.
    weights, centres, widths, starts, ends : array
        For each piece: its chance, its normal's mean and standard deviation, and its two ends. In
        `to_dict()`, an infinite end is None.
    """

    kind: Kind
    weights: Array
    centres: Array
    widths: Array
    starts: Array
    ends: Array

    def below(self, scaled: ArrayLike) -> Array:
        """The chance of a value below this point of the scale."""
        return np.asarray(self._tails(scaled)[0])

    def above(self, scaled: ArrayLike) -> Array:
        return np.asarray(self._tails(scaled)[1])

    def score(self, scaled: ArrayLike) -> Array:
        """The normal score of `below`, with the digits of both tails."""
        below, above = self._tails(scaled)
        return np.asarray(np.where(below < above, 1, -1) * ndtri(np.minimum(below, above)))

    def density(self, scaled: ArrayLike) -> Array:
        """Per unit of the scale."""
        point = np.asarray(scaled, dtype=float)[..., None]
        logs = -0.5 * ((point - self.centres) / self.widths) ** 2 - _LOG_ROOT_TAU - self._kept
        inside = (point >= self.starts) & (point < self.ends)
        return np.asarray(np.exp(np.where(inside, logs, -np.inf)) @ (self.weights / self.widths))

    def at_scores(self, scores: ArrayLike) -> Array:
        """The points of the scale that have these normal scores, by narrowing a grid."""
        wanted = np.atleast_1d(np.asarray(scores, dtype=float))[:, None]
        start = np.full_like(wanted, np.min(self.centres - _REACH * self.widths))
        step = np.max(self.centres + _REACH * self.widths) - start
        for _ in range(13):
            step = step / 16
            passed = self.score(start + step * np.arange(1, 16)) <= wanted
            start = start + step * passed.sum(1, keepdims=True)
        return np.asarray(start[:, 0])

    def quantile(self, levels: ArrayLike) -> Array:
        return self.kind.from_scale(self.at_scores(ndtri(levels)))

    def shifted(self, step: float) -> "Distribution":
        """Moved up the scale by this much."""
        return replace(self, centres=self.centres + step, starts=self.starts + step, ends=self.ends + step)

    @cached_property
    def points(self) -> tuple[float, float, float]:
        """The 5%, 50% and 95% points."""
        low, best, high = self.quantile(LEVELS).tolist()
        return low, best, high

    @cached_property
    def mean(self) -> float:
        pieces = np.transpose([self.centres, self.widths, self.starts, self.ends]).tolist()
        return float(np.array([_piece_mean(self.kind, *piece) for piece in pieces]) @ self.weights)

    @cached_property
    def value(self) -> float:
        """What the network is calibrated to.

        The chance of an event whose rate is uncertain is the mean of that rate. A multiple has no such
        rule, and its mean would be set by a tail that nobody stated, so it takes its median.
        """
        if np.isinf(self.kind.below):
            return float(self.quantile(LEVELS[1])[0])
        return float(np.clip(self.mean, *self.kind.from_scale([-np.inf, np.inf])))

    @cached_property
    def _cuts(self) -> Array:
        return np.asarray((np.stack([self.starts, self.ends]) - self.centres) / self.widths)

    @cached_property
    def _kept(self) -> Array:
        return _log_mass(*self._cuts)

    @cached_property
    def _in_halves(self) -> bool:
        """Whether the pieces are pairs of halves, as those of `fitted` and of a linear pool are."""
        return (
            np.array_equal(self._cuts, np.tile([[-np.inf, 0], [0, np.inf]], len(self.weights) // 2))
            and np.array_equal(self.centres[::2], self.centres[1::2])
            and np.array_equal(self.weights[::2], self.weights[1::2])
        )

    def _tails(self, scaled: ArrayLike) -> Array:
        """The chances below and above each point."""
        points = np.asarray(scaled, dtype=float)
        column, size = points.reshape(-1, 1), 1 + _CELLS // len(self.weights)
        tails = np.empty((2, points.size))
        for start in range(0, points.size, size):
            work = self._tails_of_halves if self._in_halves else self._tails_of_pieces
            tails[:, start : start + size] = work(column[start : start + size])
        return tails.reshape(2, *points.shape)

    def _tails_of_pieces(self, column: Array) -> list[Array]:
        inside = np.clip((column - self.centres) / self.widths, *self._cuts)
        masses = _log_mass(self._cuts[0], inside), _log_mass(inside, self._cuts[1])
        return [np.exp(mass - self._kept) @ self.weights for mass in masses]

    def _tails_of_halves(self, column: Array) -> list[Array]:
        """A point lies in one half of each pair, so one Φ serves for both halves and both tails."""
        offset = column - self.centres[::2]
        lower = offset < 0
        far = ndtr(offset / np.where(lower, self.widths[::2], -self.widths[1::2]))
        near, weights = 1 - far, 2 * self.weights[::2]
        return [np.where(lower, far, near) @ weights, np.where(lower, near, far) @ weights]


@lru_cache(maxsize=2**16)
def _piece_mean(kind: Kind, centre: float, width: float, start: float, end: float) -> float:
    """The mean of one piece. It is cached, since pools that leave out one expert share the other experts' pieces."""
    cuts = (np.array([start, end]) - centre) / width
    # A piece may lie wholly in a tail, where its mass crowds toward the nearer end.
    reach = np.hypot(np.clip(0, *cuts), _REACH)
    first, last = np.clip(cuts, -reach, reach)
    half = (last - first) / 2 / 200
    scores = first + half * (2 * np.arange(200)[:, None] + 1 + _NODES)
    mass = half * _NODE_WEIGHTS * np.exp(-0.5 * scores**2 - _LOG_ROOT_TAU - _log_mass(*cuts))
    return float((mass * kind.from_scale(np.minimum(centre + width * scores, 700))).sum())


@lru_cache(maxsize=4096)
def fitted(kind: Kind, low: float, best: float, high: float) -> Distribution:
    """The distribution with these 5%, 50% and 95% points, which must rise strictly.

    A low point at the kind's own limit means "no effect". The scale has no place for that, so it is taken as a
    hundredth of the best estimate's effect.

    >>> [f"{point:.3g}" for point in fitted(Kind("a pfd"), 1e-9, 1e-8, 1e-5).points]
    ['1e-09', '1e-08', '1e-05']
    """
    scaled = kind.to_scale([low if low > kind.above else low + (best - low) / 100, best, high])
    return Distribution(
        kind,
        weights=np.full(2, 0.5),
        centres=np.full(2, scaled[1]),
        widths=np.diff(scaled) / ndtri(LEVELS[2]),
        starts=np.array([-np.inf, scaled[1]]),
        ends=np.array([scaled[1], np.inf]),
    )


def histogram(kind: Kind, bins: Sequence[tuple[float, float, float]]) -> Distribution:
    """Each bin's share, spread almost evenly on the scale between its two edges. A last edge of 1 counts as 0.9."""
    lows, highs, shares = np.transpose(bins)
    starts, ends = kind.to_scale([lows, np.where(highs < 1, highs, np.maximum(0.9, (lows + 1) / 2))])
    # The middle of a wide normal is nearly flat.
    return Distribution(kind, shares, (starts + ends) / 2, 10 * (ends - starts), starts, ends)


def linear_pool(fits: Sequence[Distribution], weights: Sequence[float]) -> Distribution:
    """The mixture Σ w·f, which keeps every expert's tails. The weights sum to 1."""
    pieces = [
        (each.weights * weight, each.centres, each.widths, each.starts, each.ends)
        for each, weight in zip(fits, weights, strict=True)
        if weight
    ]
    return Distribution(fits[0].kind, *np.concatenate(pieces, axis=1))


def log_pool(fits: Sequence[Distribution], weights: Sequence[float]) -> Distribution:
    """The density proportional to Π f^w. It keeps only what all find plausible.

    It takes the first two pieces of each distribution, which are the halves from `fitted`.
    """
    share, medians = np.array(weights), np.array([each.centres[0] for each in fits])
    cuts = np.concatenate([[-np.inf], np.unique(medians), [np.inf]])
    starts, ends = cuts[:-1], cuts[1:]
    # Between two neighbouring medians every density is normal, and so is their product.
    halves = np.array([each.widths[:2] for each in fits])
    half_widths = np.where(starts[:, None] >= medians, halves[:, 1], halves[:, 0])
    widths = (half_widths**-2 @ share) ** -0.5
    centres = widths**2 * ((medians / half_widths**2) @ share)
    heights = (-0.5 * ((centres[:, None] - medians) / half_widths) ** 2 - np.log(half_widths)) @ share
    masses = softmax(
        heights + np.log(widths) + _log_mass((starts - centres) / widths, (ends - centres) / widths)
    )
    kept = masses > 1e-200
    return Distribution(fits[0].kind, *(part[kept] for part in (masses, centres, widths, starts, ends)))


def _log_mass(first: Array, last: Array) -> Array:
    """log(Φ(last) − Φ(first)), taken in the lower tail, where Φ keeps its digits."""
    upper = first > 0
    small, large = log_ndtr(np.where(upper, -last, first)), log_ndtr(np.where(upper, -first, last))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.where(small < large, large + np.log(-np.expm1(small - large)), -np.inf))

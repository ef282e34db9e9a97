"""An uncertain input, as a function of one standard normal score."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_softmax, ndtri

from assurance.inference.fault_freeness import Array, Real

__all__ = ["EDGE", "Spread", "normal_nodes"]

EDGE = float(ndtri(0.95))
"""The score of a 95% point."""


@dataclass(frozen=True)
class Spread:
    """Piecewise linear in the score, through these points and beyond them. The caller chooses the scale."""

    scores: tuple[float, ...]
    values: tuple[float, ...]

    @classmethod
    def between(cls, low: float, best: float, high: float) -> "Spread":
        """From the 5%, 50% and 95% points."""
        return cls((-EDGE, 0.0, EDGE), (float(low), float(best), float(high)))

    @classmethod
    def exactly(cls, value: float) -> "Spread":
        return cls.between(value, value, value)

    @property
    def uncertain(self) -> bool:
        return len(set(self.values)) > 1

    @property
    def slopes(self) -> Array:
        if not self.uncertain:
            return np.zeros(len(self.scores) - 1)
        return np.asarray(np.diff(self.values) / np.diff(self.scores))

    def at(self, score: ArrayLike) -> Real:
        piece = np.clip(np.searchsorted(self.scores, score) - 1, 0, len(self.scores) - 2)
        return np.take(self.values, piece) + self.slopes[piece] * (score - np.take(self.scores, piece))

    def widened(self, *sides: int) -> "Spread":
        """With a heavier tail beyond the 5% point (side −1) or the 95% point (side 1).

        The tail grows as if the whole stated range lay on that side of the median. It is then the same wherever
        the median is put, so a more pessimistic best estimate can never thin it.
        """
        scores = np.union1d(self.scores, [-8, -EDGE, EDGE, 8])
        values, slope = self.at(scores), (self.at(EDGE) - self.at(-EDGE)) / EDGE
        for side in sides:
            beyond = side * scores - EDGE
            line = side * self.at(side * EDGE) + slope * beyond
            values = np.where(beyond > 0, side * np.maximum(side * values, line), values)
        return Spread(tuple(scores.tolist()), tuple(values.tolist()))

    def shifted(self, step: float) -> "Spread":
        return Spread(self.scores, tuple(float(value + step) for value in self.values))


def normal_nodes(low: float, high: float, each: int = 8) -> tuple[Array, Array]:
    """Scores and log weights for an average over a standard normal score, by Gauss–Legendre quadrature.

    Panels end at the 5%, 50% and 95% points, where the slope of a `Spread` changes. Each has `each` nodes.
    """
    cuts = np.union1d(np.arange(low, high + 0.25, 0.5), [-EDGE, EDGE])
    nodes, weights = np.polynomial.legendre.leggauss(each)
    half = np.diff(cuts)[:, None] / 2
    scores = (cuts[:-1, None] + half * (1 + nodes)).ravel()
    return scores, log_softmax(np.log(half * weights).ravel() - scores**2 / 2)

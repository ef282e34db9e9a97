"""Earlier systems from the same process: how many such systems have never failed?

The process makes fault-free software with an unknown probability θ, and each system is one draw from it.
A system that has failed has likelihood 1 − θ, up to a constant. One that has not has θ + (1 − θ)·w, where w is
the chance that faulty software would have lasted as long. With little exposure w is near 1, and θ is untouched.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_expit

from assurance.inference.fault_freeness import Array, Real
from assurance.inference.posterior import log_survival
from assurance.inference.spread import Spread

__all__ = [
    "EarlierSystem",
    "cautious_log_odds",
    "log_likelihood",
    "log_record",
    "mean_log_odds",
    "score_grid",
]

_NODES = 4001
_TABLE = 65


@dataclass(frozen=True)
class EarlierSystem:
    name: str
    demands: float
    failures: int


def log_record(system: EarlierSystem, alpha: ArrayLike, beta: ArrayLike) -> Real:
    """log E[q^k (1 − q)^(r − k)] for q ~ Beta(α, β): the chance of its record if it is faulty."""
    k = system.failures
    return log_survival(beta, alpha, k) + log_survival(np.add(alpha, k), beta, system.demands - k)


def log_likelihood(log_odds: Real, systems: Sequence[EarlierSystem], if_faulty: Sequence[Real]) -> Real:
    """The log likelihood of all the records, given the log odds of a fault and each record's log chance if faulty."""
    free, faulty = log_expit(-log_odds), log_expit(log_odds)
    total = np.zeros(np.shape(log_odds))
    for system, record in zip(systems, if_faulty, strict=True):
        total = total + (faulty + record if system.failures else np.logaddexp(free, faulty + record))
    return total


def score_grid(log_odds: Spread, systems: Sequence[EarlierSystem], nodes: int) -> Array:
    """A grid of normal scores, wide enough to hold the posterior after these systems' records."""
    middle = log_odds.at(0.0)
    surprise = -sum(log_expit(middle if system.failures else -middle) for system in systems)
    return np.linspace(-1, 1, nodes) * float(np.sqrt(100 + 2 * surprise))


def mean_log_odds(log_odds: Real, log_weights: Array) -> Real:
    """The log odds of the mean doubt, over the last axis."""
    faulty = np.logaddexp.reduce(log_weights + log_expit(log_odds), axis=-1)
    free = np.logaddexp.reduce(log_weights + log_expit(-log_odds), axis=-1)
    return faulty - free


def cautious_log_odds(
    centre: Real, offsets: Spread, systems: Sequence[EarlierSystem], if_faulty: Sequence[float]
) -> Real:
    """The log odds of a fault at their 95% point, or those of the mean doubt if that is worse, by quadrature.

    The prior is `centre` + `offsets`. Once a system has failed, its tail is widened for both figures.
    For many centres at once the result is interpolated in a table, which is refined until its error is under 1e-4.
    """
    wide = offsets.widened(1)

    def updated(prior: Spread) -> tuple[Array, Array]:
        scores = score_grid(prior, systems, _NODES)
        return prior.at(scores), log_likelihood(prior.at(scores), systems, if_faulty) - scores**2 / 2

    def point(middle: float) -> float:
        spread = wide if any(each.failures for each in systems) else offsets
        odds, log_density = updated(spread.shifted(middle))
        density = np.exp(log_density - log_density.max())
        edge = np.interp(0.95 * density.sum(), np.cumsum(density) - density / 2, odds)
        return float(max(edge, mean_log_odds(*updated(wide.shifted(middle)))))

    centres = np.asarray(centre, dtype=float)
    finite = np.isfinite(centres)
    knots = np.unique(centres[finite])
    if not knots.size:
        return centres[()]
    tabled = knots.size > _TABLE
    if tabled:
        knots = np.linspace(knots[0], knots[-1], _TABLE)
    table = {knot: point(knot) for knot in knots}
    gaps = list(pairwise(knots)) if tabled else []
    while gaps:
        low, high = gaps.pop()
        middle = (low + high) / 2
        table[middle] = point(middle)
        if abs(table[middle] - (table[low] + table[high]) / 2) > 1e-4 and high - low > 1e-3:
            gaps += [(low, middle), (middle, high)]
    known, values = np.transpose(sorted(table.items()))
    return np.where(finite, np.interp(centres, known, values), centres)[()]

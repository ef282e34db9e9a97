"""How likely a record as bad as this one was, on the prior that a claim is judged on. Nothing here samples."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.special import betainc, betaincc, betaincinv, ndtr

from assurance.inference.bands import Bands, BetaShape
from assurance.inference.fault_freeness import Real
from assurance.inference.spread import normal_nodes

__all__ = ["SURPRISE", "at_least", "at_least_given_a_fault", "at_least_of", "late_failures"]

SURPRISE = 0.025
"""A prior that gave what happened less than this chance is challenged."""


def at_least(failures: float, demands: float, pfd: Real) -> Real:
    """The chance of that many failures or more at a known pfd."""
    return betainc(failures, demands - failures + 1, pfd)


def at_least_given_a_fault(failures: float, demands: float, size: BetaShape | Bands) -> Real:
    """The same, averaged over the size of a fault.

    It is the chance that the pfd is above a Beta(k, r − k + 1) variable, which is averaged over that variable.
    """
    sharp = isinstance(size, Bands) or np.max(size.alpha) > 3
    scores, log_weights = normal_nodes(-7, 7, 64 if sharp else 3)
    pfds, weights = betaincinv(failures, demands - failures + 1, ndtr(scores)), np.exp(log_weights)
    if isinstance(size, BetaShape):
        return betaincc(np.expand_dims(size.alpha, -1), np.expand_dims(size.beta, -1), pfds) @ weights
    logs = np.log(size.edges)
    above = np.clip((logs[1:, None] - np.log(np.maximum(pfds, 1e-300))) / np.diff(logs)[:, None], 0, 1)
    return size.weights @ (above @ weights)


def at_least_of(number: int, chances: Sequence[Real]) -> Real:
    """The chance that at least `number` of some independent events happen."""
    reached = [1.0, *[0.0] * number]
    for chance in chances:
        reached[1:] = [chance * fewer + (1 - chance) * same for fewer, same in pairwise(reached)]
    return reached[-1]


def late_failures(demands: Sequence[float], failures: Sequence[int]) -> tuple[float, int]:
    """A test for a rising failure rate: its p-value under one constant pfd, and the stretch where the rise starts."""
    later, failed = (np.cumsum(each[::-1])[::-1] for each in (demands, failures))
    starts = np.flatnonzero(np.asarray(failures) > 0)
    if len(starts) == 0:
        return 1.0, 0
    chances = betainc(failed[starts], failed[0] - failed[starts] + 1, np.minimum(later[starts] / later[0], 1))
    # Bonferroni's correction, since every stretch with a failure was tried as the start.
    return min(float(chances.min()) * len(starts), 1.0), int(starts[chances.argmin()])

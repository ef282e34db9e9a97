"""A version as bodies of code: the old code and each change to it, each with a prior and a record of its own.

Their doubts and fault sizes are taken as independent, so the version survives only if each of them does.
A fault that was found lowers the p_nf of the body that held it, by the factor 1 − a. Where that body is not known,
the faults are charged to the bodies in whichever way gives the highest risk. This is the project's own derivation.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import xlog1py

from assurance.inference.fault_freeness import Array, FaultFreeness, Real

__all__ = ["Layer", "allocations", "any_of", "every_charge", "stacked", "worst_charges"]

_ALL_TRIED = 8
_CERTAIN_FAILURE = 1e6
"""Stands for −log 0, so that sums of such terms can still be compared."""
_MOST_CHARGES = 500


class Layer(NamedTuple):
    """One body of code. The layers of a version come oldest first."""

    prior: FaultFreeness
    """Before any fault was found."""
    inherited: Real
    """The demands that it passed in earlier versions."""
    faults: int = 0
    """The faults that are always charged to it, wherever those of unknown origin are put."""
    unplaced: int = 0
    """The faults of unknown origin that came with this body or with an older one."""
    ruled_out: Real = False
    """Whether it is stated to hold no fault, so that none of unknown origin is charged to it."""

    def lowered(self, another_fault: Real, charged: Real = 0) -> FaultFreeness:
        """P · (1 − a)^k, with `charged` faults of unknown origin among the k."""
        return self.prior.times(xlog1py(self.faults + charged, -another_fault))


def any_of(chances: Sequence[Real] | Array) -> Real:
    """The chance of at least one of some independent events, along the first axis."""
    with np.errstate(divide="ignore"):
        return (0.0 - np.expm1(np.sum(np.log1p(-np.array(np.broadcast_arrays(*chances))), axis=0)))[()]


def stacked(layers: Sequence[Layer], another_fault: Real, depth: int) -> tuple[FaultFreeness, Array]:
    """The priors and the inherited demands, with two new axes ahead of at least `depth` others.

    The first axis runs over the layers. The second counts the faults of unknown origin that a layer is charged.
    """
    columns = [(each.prior.p_nf, each.prior.doubt, each.prior.log_odds, each.inherited) for each in layers]
    depth = max(depth, np.ndim(another_fault), *(np.ndim(value) for row in columns for value in row))
    *prior, inherited = (_along_first_axis(column, depth + 1) for column in zip(*columns, strict=True))
    charged = np.arange(sum(each.unplaced for each in layers) + 1)
    faults = np.add.outer([each.faults for each in layers], charged)
    log_factors = xlog1py(faults.reshape(*faults.shape, *[1] * depth), -another_fault)
    return FaultFreeness(*prior).times(log_factors), inherited


def _along_first_axis(values: Sequence[Real], depth: int) -> Array:
    rows = np.array(np.broadcast_arrays(*values))
    return rows.reshape(len(values), *[1] * (depth + 1 - rows.ndim), *rows.shape[1:])


def _most_charged(layers: Sequence[Layer]) -> list[int]:
    """For each layer, how many faults of unknown origin can lie in it or in a newer one."""
    return list(accumulate(each.unplaced for each in reversed(layers)))[::-1]


def worst_charges(layers: Sequence[Layer], risks: Array) -> NDArray[np.intp]:
    """How many faults of unknown origin each layer has when the risk of them all is highest.

    `risks` has the axes of `stacked`, and so has the result, with one entry along the second. The terms
    −log(1 − risk) add up, so dynamic programming finds their largest sum, from the newest layer back.
    """
    batch = risks.shape[2:]
    charges = np.zeros((len(layers), 1, *batch), dtype=np.intp)
    if risks.shape[1] == 1:
        return charges
    with np.errstate(divide="ignore"):
        terms = np.fmin(-np.log1p(-risks), _CERTAIN_FAILURE)
    most = _most_charged(layers)

    # best[m] is the largest sum over the layers so far, if m faults are charged to them.
    best = np.zeros((1, *batch))
    choices = {}
    for place in reversed(range(len(layers))):
        counts = np.arange(most[place] + 1)
        term = terms[place, counts]
        term[1:] = np.where(layers[place].ruled_out, -np.inf, term[1:])
        # The appended entry stands for a count that the newer layers cannot have.
        earlier = np.concatenate([best, np.full((1, *batch), -np.inf)])
        left = counts[:, None] - counts
        sums = earlier[np.where((left >= 0) & (left < len(best)), left, -1)] + term
        best, choices[place] = sums.max(axis=1), sums.argmax(axis=1)

    remaining = np.full((1, *batch), most[0])
    for place in range(len(layers)):
        charges[place] = np.take_along_axis(choices[place], remaining, axis=0)
        remaining = remaining - charges[place]
    return charges


def every_charge(layers: Sequence[Layer]) -> list[tuple[int, ...]]:
    """Each way to charge the faults of unknown origin to the layers.

    If there are too many, the result is one way that is worse than all: each layer has every fault that it could.
    """
    if not layers:
        return [()]
    most = _most_charged(layers)
    ways: list[tuple[int, ...]] = [()]
    for layer, limit in zip(layers[:0:-1], most[:0:-1], strict=True):
        if layer.ruled_out:
            ways = [(0, *way) for way in ways]
        else:
            ways = [(count, *way) for way in ways for count in range(limit - sum(way) + 1)]
        if len(ways) > _MOST_CHARGES:
            return [tuple(0 if each.ruled_out else count for each, count in zip(layers, most, strict=True))]
    return [(most[0] - sum(way), *way) for way in ways]


def allocations(passes: Array) -> Iterator[Array]:
    """Ways to share a limit on the pfd among the layers, which come oldest first.

    The pfd is within its limit if that of every layer is within its share. The newest layers get none, so any fault
    of theirs counts. The others share it so that their records tell equally against exceeding it.
    """
    size = len(passes)
    newest = {0, *range(min(size, _ALL_TRIED)), *(2**power for power in range(size.bit_length()))}
    for left_out in sorted(each for each in newest if each < size):
        weights = np.where(passes > 0, 1 / np.maximum(passes, 1e-300), 0.0)
        weights[size - left_out :] = 0
        yield weights / np.maximum(weights.sum(axis=0), 1e-300)

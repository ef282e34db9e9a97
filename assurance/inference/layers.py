"""A version as old code and the changes to it, each with a prior and a record of its own.

Their doubts and fault sizes are taken as independent, so the version survives only if each of them does.
This is the project's own derivation.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from assurance.inference.fault_freeness import Array, FaultFreeness, Real

__all__ = ["Layer", "allocations", "any_of", "stacked"]

_ALL_TRIED = 8


class Layer(NamedTuple):
    prior: FaultFreeness
    inherited: Real
    """The demands that it passed in earlier versions."""


def any_of(chances: Sequence[Real] | Array) -> Real:
    """The chance of at least one of some independent events, along the first axis."""
    with np.errstate(divide="ignore"):
        return (0.0 - np.expm1(np.sum(np.log1p(-np.array(np.broadcast_arrays(*chances))), axis=0)))[()]


def stacked(layers: Sequence[Layer], depth: int) -> tuple[FaultFreeness, Array]:
    """The priors and inherited demands along a new first axis, ahead of at least `depth` others."""
    columns = [(each.prior.p_nf, each.prior.doubt, each.prior.log_odds, each.inherited) for each in layers]
    depth = max(depth, *(np.ndim(value) for row in columns for value in row))
    *prior, inherited = (
        (rows := np.array(np.broadcast_arrays(*column))).reshape(
            len(layers), *[1] * (depth + 1 - rows.ndim), *rows.shape[1:]
        )
        for column in zip(*columns, strict=True)
    )
    return FaultFreeness(*prior), inherited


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

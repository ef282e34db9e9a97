"""Past projects and the prior as arrays, ready for the PyMC model."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import exp1, logit, ndtri

from assurance.inference.bands import Bands
from assurance.inference.fault_freeness import Array
from assurance.inference.spread import EDGE

__all__ = ["KNOTS", "Portfolio", "chance_of_showing"]

KNOTS = np.array([-4, -3, -2.33, -EDGE, -1.1, -0.55, 0, 0.55, 1.1, EDGE, 2.33, 3, 4])
"""The normal scores at which a range is tabulated. Between and beyond them it is linear."""

_SIZE_CORRELATION = 0.5
"""Of a fault's size with that of the supplier's typical fault, in normal scores."""
_FAR = 30.0
"""A normal score that stands for infinity."""


def chance_of_showing(demands: Array, edges: Array) -> Array:
    """Projects × bands: the chance that a fault of the band fails at least once, with log pfd uniform in the band.

    It takes exp(−demands·pfd) for (1 − pfd)^demands, which never overstates the chance.
    """
    expected = np.maximum(demands, 1e-100)[:, None] * edges
    hidden = -np.diff(exp1(expected), axis=1) / np.diff(np.log(edges))
    # The difference loses its digits for a very small fault. The band's own ends then bound the chance.
    return np.asarray(np.clip(1 - hidden, -np.expm1(-expected[:, :-1]), -np.expm1(-expected[:, 1:])))


@dataclass(frozen=True, eq=False)
class Portfolio:
    """A *cause* is a cluster or the argument. A *state* is a joint state of the hidden factors."""

    names: tuple[str, ...]
    causes: tuple[str, ...]
    states: Array
    """Projects × states: the chance of each state."""
    reference: Array
    """Projects × causes × states: the hazard that is left when no objective is omitted."""
    omitted: Array
    """Projects × causes × states: the hazard that omitted objectives add."""
    demands: Array
    unprobed: Array
    """For each project, the share of faulty programs with a fault that service cannot reveal."""
    faults: NDArray[np.int64]
    by_cause: NDArray[np.int64]
    """Projects × causes: those of the faults whose cause is recorded."""

    ranges: Array
    """Causes × `KNOTS`, and a last row for omissions: the log of the multiplier, in the starting model's range."""
    typical: Array
    """For each cause, its mean hazard in a typical project of the most demanding level."""
    another_fault: Array
    """Its log odds at `KNOTS`."""
    size: Bands
    size_correlation: float = _SIZE_CORRELATION

    @property
    def mean_hazards(self) -> tuple[Array, Array]:
        """Projects × causes: `reference` and `omitted`, averaged over the states."""
        return (
            np.einsum("pcs,ps->pc", self.reference, self.states),
            np.einsum("pcs,ps->pc", self.omitted, self.states),
        )

    @property
    def showing(self) -> Array:
        """Projects × bands. A fault that was found counts as able to show, even with no service."""
        return chance_of_showing(np.maximum(self.demands, self.faults > 0), self.size.edges)

    @cached_property
    def expected_faults(self) -> Array:
        """For each cause, and last for omissions: the hazard that the projects' service could reveal."""
        shows = self.showing @ self.size.weights
        reference, omitted = self.mean_hazards
        return np.append(shows @ reference, shows @ omitted.sum(axis=1))

    @property
    def too_small(self) -> NDArray[np.bool_]:
        """The bands whose faults would more likely than not have stayed hidden, even in the longest service."""
        return np.asarray(chance_of_showing(self.demands, self.size.edges).max(axis=0) < 0.5)

    @property
    def size_cuts(self) -> Array:
        """The edges of the bands as normal scores, among the faults that are large enough to show."""
        weights = np.where(self.too_small, 0.0, self.size.weights)
        below = np.append(0.0, np.cumsum(weights)) / max(weights.sum(), 1e-300)
        cuts = np.clip(ndtri(np.minimum(below, 1.0)), -_FAR, _FAR)
        cuts[-1] = _FAR
        return np.asarray(cuts)

    def with_service_held(self, another_fault: float) -> Self:
        """With `another_fault` and the fault size held at the starting model's values."""
        return replace(self, another_fault=np.full(len(KNOTS), logit(another_fault)), size_correlation=0.0)

    def with_all_held(self, another_fault: float) -> Self:
        """With the multipliers held at 1 too, in the narrow part of the prior."""
        return replace(self.with_service_held(another_fault), ranges=np.zeros_like(self.ranges))

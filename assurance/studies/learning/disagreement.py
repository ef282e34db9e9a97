"""Whether the starting model, with its own ranges, would seldom give the record of the past projects."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from assurance.display import plural, up
from assurance.inference.fault_freeness import Array
from assurance.inference.learning.model import Outcomes
from assurance.inference.learning.posterior import PARTS, Posterior
from assurance.studies.learning.fit import Fit

__all__ = ["Disagreement"]

_SURPRISE = 0.025
_DRAWS = 4000


@dataclass(frozen=True, eq=False)
class _Tally:
    """A count over some of the projects: as recorded, and in each draw of the starting model."""

    recorded: NDArray[np.int64]
    """By project."""
    predicted: Array
    """Draws × projects."""
    text: str

    @cached_property
    def totals(self) -> Array:
        return np.asarray(self.predicted.sum(axis=1))

    def is_too_high(self, left_out: int | None) -> bool:
        predicted, recorded = self.totals, self.recorded.sum()
        if left_out is not None:
            predicted, recorded = predicted - self.predicted[:, left_out], recorded - self.recorded[left_out]
        return bool(np.mean(predicted >= recorded) < _SURPRISE)

    @property
    def is_too_low(self) -> bool:
        return bool(np.mean(self.totals <= self.recorded.sum()) < _SURPRISE)


@dataclass(frozen=True, eq=False)
class Disagreement:
    fit: Fit

    def overrules(self, left_out: int | None = None) -> bool:
        """Whether the record shows the starting model to be too hopeful."""
        return any(each.is_too_high(left_out) for each in self._tallies)

    def sentence(self, posterior: Posterior) -> str:
        """Blank if they agree."""
        parameters = self.fit.network.model.parameters
        opening = "The starting model and the record disagree."
        if any(parameters[f"doubt.{name}"].origin == "elicited" for name in self.fit.portfolio.causes):
            opening = "The experts and the record disagree."
        for tally in self._tallies:
            if tally.is_too_high(None):
                return (
                    f"{opening} The starting model is too hopeful: {tally.text}. "
                    "So no doubt is written lower than the projects alone give it."
                )
        if self._tallies[0].is_too_low:
            return f"{opening} The starting model is too doubtful: {self._tallies[0].text}."
        if posterior.whole.mean(posterior.vague.any(axis=1)) > 0.5:
            cause = "The starting model's ranges do not explain the number of faults, or their causes."
            return f"{opening} {cause}"
        return ""

    @cached_property
    def _tallies(self) -> list[_Tally]:
        fit, faults = self.fit, self.fit.portfolio.faults
        outcomes = fit.equations.outcomes(fit.portfolio, PARTS[0], fit.prior_scores[:_DRAWS])
        predicted = outcomes.replicate(fit.rng)
        expected = up(float(outcomes.expected.sum(axis=1).mean()), 2)
        all_faults = _Tally(faults, predicted, f"{faults.sum():,} faults showed, where it expects {expected}")
        return [*self._faulty_projects(outcomes, predicted), all_faults]

    def _faulty_projects(self, outcomes: Outcomes, predicted: Array) -> Iterator[_Tally]:
        """Of all the projects, and of each level, since a low level's many faults would hide a high level's few."""
        levels = np.array([each.level for each in self.fit.projects])
        groups = {"": np.full(len(levels), True)}
        if len(set(levels)) > 1:
            groups |= {f" of level {level}": levels == level for level in dict.fromkeys(levels)}
        for which, chosen in groups.items():
            faulty = chosen & (self.fit.portfolio.faults > 0)
            expected = up(float(outcomes.chance_of_any[:, chosen].sum(axis=1).mean()), 2)
            projects = plural(int(chosen.sum()), "past project")
            text = f"{faulty.sum()} of {projects}{which} had a fault, where it expects {expected}"
            yield _Tally(faulty.astype(np.int64), (chosen & (predicted > 0)).astype(np.int8), text)

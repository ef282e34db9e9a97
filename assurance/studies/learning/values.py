"""From the posterior to the values of the learned model. They are never surer than the posterior.

A doubt is written from its mean hazard, plus two Monte Carlo errors. The chance of no fault is convex in the hazards,
so the written model's doubt is at least the posterior's mean doubt, whatever the evidence of a case.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy.special import logit

from assurance.display import plural, up
from assurance.inference.bands import Bands
from assurance.inference.fault_freeness import Array, Real
from assurance.inference.learning.model import Values
from assurance.inference.learning.posterior import PARTS, Posterior, Weighted, weightings
from assurance.network.definition import Model
from assurance.network.evaluation import Network
from assurance.network.inputs import compliant
from assurance.network.learned import LearnedLevel, LearnedValue
from assurance.network.multiplied import hazard_names, multiplied, with_multiplier
from assurance.network.parameters import FaultSize, Origin, Parameter, kind_of
from assurance.studies.learning.fit import Fit

__all__ = ["LearnedValues", "rounded"]

Number = TypeVar("Number", bound=Origin)

_LEVELS = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
_ENDS = (0.05, 0.95)
_ERRORS = 2
_LEAST_GAIN = 0.98
"""A multiplier between this and 1 leaves the value as it is."""
_MOST = 1 - 1e-9


def rounded(value: Real, digits: int = 4) -> float:
    """Upward, to fewer digits."""
    return float(up(float(value), digits).replace(",", ""))


def _chance(value: float) -> float:
    """Rounded upward, unless it is so near 1 that the digits which matter would be lost."""
    return rounded(value) if value < 0.99 else min(float(value), _MOST)


@dataclass(frozen=True, eq=False)
class LearnedValues:
    fit: Fit
    posteriors: Sequence[Posterior]
    """That of everything comes first."""
    is_overruled: bool
    """Whether the record shows the starting model to be too hopeful."""
    source: str
    """The inputs, in words."""

    @cached_property
    def _fits(self) -> list[tuple[Values, Weighted]]:
        return weightings(self.posteriors, self.is_overruled)

    def _alone(self, posterior: Posterior) -> Weighted:
        """What the projects say on their own."""
        return posterior.overruled() if self.is_overruled else posterior.vague_alone

    @cached_property
    def multipliers(self) -> Array:
        """For each cause, and then for the omissions."""
        means = [
            weights.mean(values.multipliers) + _ERRORS * weights.error(values.multipliers)
            for values, weights in self._fits
        ]
        highest = np.max(means, axis=0)
        if not self.fit.portfolio.omitted.any():
            highest[-1] = 1.0
        # With no fault the true mean is at most 1, so a higher one is Monte Carlo error.
        most = 1.0 if self.fit.portfolio.faults.any() else np.inf
        return np.where((highest >= _LEAST_GAIN) & (highest <= most), 1.0, highest)

    @cached_property
    def numbers(self) -> dict[str, Origin]:
        """The values that differ from the starting model's."""
        numbers: dict[str, Origin] = {**dict(self._doubts()), **dict(self._omissions())}
        # With no fault found, nothing was seen of how many a faulty program holds, or of their size.
        if self.fit.portfolio.faults.any():
            numbers |= {**dict(self._another_fault()), **dict(self._fault_size())}
        return numbers

    @cached_property
    def model(self) -> Model:
        return self.fit.network.stated.with_numbers(self.numbers)

    def _quantiles(self, of: Callable[[Values], Array], levels: Sequence[float]) -> Array:
        return np.asarray(
            np.max([weights.quantile(of(values), levels) for values, weights in self._fits], axis=0)
        )

    @cached_property
    def _multiplier_quantiles(self) -> Array:
        """A range whose mean was above its value keeps that margin in its upper half."""
        points = self._quantiles(lambda values: values.multipliers, _LEVELS)
        points[np.array(_LEVELS) > 0.5] *= np.maximum(self.fit.range_means, 1.0)
        return points

    def _is_borne_out(self, having: Sequence[bool], hazards: Array) -> bool:
        """Whether the projects that have a cluster or an omission hold half of the evidence for a gain."""
        portfolio = self.fit.portfolio
        evidence = hazards.sum(axis=1) * (portfolio.showing @ portfolio.size.weights)
        return bool(evidence[np.array(having)].sum() >= evidence.sum() / 2)

    def _doubts(self) -> Iterator[tuple[str, Parameter]]:
        network = self.fit.network
        reference, _ = self.fit.portfolio.mean_hazards
        for index, name in enumerate(hazard_names(network)[0]):
            start, multiplier = network.model.parameters[name], self.multipliers[index]
            is_seen = self._is_borne_out(list(reference[:, index] > 0), reference)
            if multiplier == 1 or (multiplier < 1 and not is_seen):
                if network.scaling:
                    # The others would otherwise be scaled from a sum that is partly learned and partly not.
                    yield name, self._marked(start, "Past projects left it as it was.")
                continue
            points = multiplied(network, name, self._multiplier_quantiles[:, index])
            learned = _with_range(start, name, float(multiplied(network, name, multiplier)), points)
            is_measured = is_seen and self._is_measured(index, name, learned.value)
            yield name, self._marked(learned, self._moved_from(start.value), is_measured)

    def _is_measured(self, index: int, name: str, value: float) -> bool:
        """Whether the vague prior gives at most twice the doubt, and the data at least halved its interval."""

        def width(multipliers: Array) -> float:
            return float(np.ptp(logit(multiplied(self.fit.network, name, multipliers))))

        before = width(np.quantile(self.fit.priors[-1].multipliers[:, index], _ENDS))
        for posterior in self.posteriors:
            vague, draws = posterior.vague_alone, posterior.values.multipliers[:, index]
            doubt = multiplied(self.fit.network, name, vague.mean(draws))
            if doubt > 2 * value or width(vague.quantile(draws, _ENDS)) > before / 2:
                return False
        return True

    def _omissions(self) -> Iterator[tuple[str, Parameter]]:
        """One multiplier cannot tell the omissions apart. So none is measured, and no range gets narrower."""
        network, multiplier = self.fit.network, float(self.multipliers[-1])
        _, omitted = self.fit.portfolio.mean_hazards
        for name in hazard_names(network)[1] if multiplier != 1 else ():
            # Clean projects say nothing for omitting an objective that they met.
            if multiplier < 1 and not self._is_borne_out(
                [name in each.omissions for each in self.fit.hazards], omitted
            ):
                continue
            start, scaled = network.model.parameters[name], with_multiplier(network, name, multiplier)
            shared = multiplied(network, name, self._multiplier_quantiles[:, -1])
            own = scaled.quantile(kind_of(name), np.array(_LEVELS))
            points = np.sort(np.where(np.array(_LEVELS) > 0.5, np.maximum(own, shared), own))
            yield (
                name,
                self._marked(_with_range(start, name, scaled.value, points), self._moved_from(start.value)),
            )

    def _another_fault(self) -> Iterator[tuple[str, Parameter]]:
        start, whole, draws = (
            self.fit.another_fault,
            self.posteriors[0].whole,
            self.posteriors[0].values.another_fault,
        )
        value = float(whole.mean(draws) + _ERRORS * whole.error(draws))
        if start.points[0][1] < start.points[-1][1] and not _LEAST_GAIN * start.value <= value <= start.value:
            learned = _with_range(start, "another_fault", value, whole.quantile(draws, _LEVELS))
            yield "another_fault", self._marked(learned, self._moved_from(start.value))

    def _fault_size(self) -> Iterator[tuple[str, FaultSize]]:
        start, whole = self.fit.network.model.fault_size, self.posteriors[0].whole
        draws = self.posteriors[0].values.fault_size
        weights = whole.mean(draws)
        if np.any(np.abs(weights - start.bands.weights) > 2 * _ERRORS * whole.error(draws) + 1e-9):
            learned = start.model_copy(update={"weights": tuple(float(f"{each:.8g}") for each in weights)})
            why = f"Updated by {self._projects}, which leave the share of faults too small to show as it was."
            yield "fault_size", self._marked(learned, why)

    @property
    def _projects(self) -> str:
        return plural(len(self.fit.projects), "past project")

    def _moved_from(self, value: float) -> str:
        return f"Updated by {self._projects}, from {up(value)}."

    def _marked(self, number: Number, why: str, is_measured: bool = False) -> Number:
        if is_measured:
            number = number.made_up(why)
            return number.model_copy(update={"origin": "measured", "source": self.source, "replaces": None})
        return number.model_copy(update={"rationale": f"{why} {number.rationale}", "replaces": None})

    def _from_data(self, log_of: Callable[[Values], Array]) -> float:
        """Within each part of the prior, the share of the variance that the data removed; averaged over the parts.

        Faults narrow a value's logarithm. Clean service only cuts off its high end, which narrows the value itself.
        """
        posterior, share = self.posteriors[0], 0.0
        logs = log_of(posterior.values)
        leading = posterior.overruled() if self.is_overruled else posterior.whole
        for vague, prior in zip(PARTS, self.fit.priors, strict=True):
            rows, before = (posterior.vague == vague).all(axis=1), log_of(prior)
            if np.ptp(before) > 1e-9:
                part = posterior.given(rows)
                left = min(
                    part.variance(logs) / np.var(before), part.variance(np.exp(logs)) / np.var(np.exp(before))
                )
                share += leading.weights[rows].sum() * float(1 - left)
        # Monte Carlo error would make finer steps meaningless.
        return float(np.clip(np.floor(20 * share), 0, 19) / 20)

    def level_rows(self) -> Iterator[LearnedLevel]:
        after = Network(self.model)
        for level, hazards in self.fit.typical.items():
            evidence = compliant(self.model, level)

            def log_doubt(values: Values, doubt: Callable[[Array], Array] = hazards.doubt) -> Array:
                return np.log(doubt(values.multipliers))

            low, high = np.exp(self._quantiles(log_doubt, _ENDS))
            before, now = (float(each.evaluate(evidence).prior.doubt) for each in (self.fit.network, after))
            # A gain that was withheld is in the posterior, and not in the model.
            withheld = max(now / float(hazards.doubt(self.multipliers)), 1.0)
            figures = before, now, min(low * withheld, now), min(high * withheld, 1.0)
            row = _row(level, *figures, self._from_data(log_doubt))
            alone = [self._alone(each).quantile(log_doubt(each.values), _ENDS) for each in self.posteriors]
            vague_low, vague_high = (min(rounded(each), 1.0) for each in np.exp(np.max(alone, axis=0)))
            yield LearnedLevel(**dict(row), vague_low=vague_low, vague_high=vague_high)

    def value_rows(self) -> Iterator[LearnedValue]:
        before, after = self.fit.network.model.parameters, Network(self.model).model.parameters
        causes, omissions = hazard_names(self.fit.network)

        def row(name: str, start: Parameter, share: float) -> LearnedValue:
            now = after.get(name, start)
            return _row(
                name, start.value, now.value, now.low or now.value, now.high or now.value, share, now.origin
            )

        def multiplier_share(index: int) -> float:
            return self._from_data(lambda values: np.log(values.multipliers[:, index]))

        for index, name in enumerate(causes):
            yield row(name, before[name], multiplier_share(index))
        share = (
            self._from_data(lambda values: np.log(values.another_fault))
            if "another_fault" in self.numbers
            else 0.0
        )
        yield row("another_fault", self.fit.another_fault, share)
        yield self._size_row()
        share = multiplier_share(-1)
        yield from (row(name, before[name], share) for name in omissions if name in self.numbers)

    def _size_row(self) -> LearnedValue:
        """Of the mean pfd of a fault."""
        start, size = self.fit.network.model.fault_size, self.model.fault_size

        def log_mean(values: Values) -> Array:
            return np.asarray(np.log(Bands(start.bands.edges, values.fault_size).mean))

        mean, posterior = float(size.bands.mean), self.posteriors[0]
        if "fault_size" not in self.numbers:
            return _row("fault_size", mean, mean, mean, mean, 0.0, size.origin)
        low, high = np.exp(posterior.whole.quantile(log_mean(posterior.values), _ENDS))
        return _row(
            "fault_size", float(start.bands.mean), mean, low, high, self._from_data(log_mean), size.origin
        )


def _row(
    name: str, before: float, after: float, low: float, high: float, share: float, origin: str = ""
) -> LearnedValue:
    before, after, low, high = (rounded(each, 6) for each in (before, after, low, high))
    return LearnedValue(
        name=name, before=before, after=after, low=low, high=high, from_data=share, origin=origin
    )


def _with_range(start: Parameter, name: str, value: float, points: Array) -> Parameter:
    """The value is raised to the mean of its own range, should the points leave that higher."""
    quantiles = dict(zip(_LEVELS, map(_chance, points), strict=True))
    ranged = start.model_copy(
        update={
            "low": quantiles[_ENDS[0]],
            "high": quantiles[_ENDS[1]],
            "quantiles": tuple(quantiles.items()),
        }
    )
    return ranged.model_copy(update={"value": _chance(max(value, ranged.mean(kind_of(name))))})

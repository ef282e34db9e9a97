"""The numbers in a model, each with its origin and its range of uncertainty.

A parameter's name is its kind and what it belongs to: `doubt.architecture`, `omission.A-3.1`.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator
from scipy.special import expit, logit, ndtr, ndtri

from assurance.inference.bands import Bands
from assurance.inference.fault_freeness import Array
from assurance.inference.spread import Spread, normal_nodes
from assurance.schema import NonNegative, OpenProbability, Positive, Strict, Text

__all__ = ["UNANSWERED", "Answer", "FaultSize", "Kind", "Origin", "Parameter", "StatedBands", "kind_of"]

Points = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Kind:
    """What a parameter means, and the open interval that holds its values."""

    meaning: str
    above: float = 0.0
    below: float = 1.0

    def allows(self, value: ArrayLike) -> bool:
        if isinstance(value, float):
            return bool(self.above < value < self.below)
        return bool(np.all((np.asarray(value) > self.above) & (np.asarray(value) < self.below)))

    @property
    def allowed(self) -> str:
        return f"above {self.above:g}" + (f" and below {self.below:g}" if math.isfinite(self.below) else "")

    def to_scale(self, value: ArrayLike) -> Array:
        """Onto the whole real line: the logit of the place in the interval, or its log if unbounded."""
        offset = np.asarray(value, dtype=float) - self.above
        return np.asarray(
            np.log(offset) if math.isinf(self.below) else logit(offset / (self.below - self.above))
        )

    def from_scale(self, scaled: ArrayLike) -> Array:
        offset = np.exp(scaled) if math.isinf(self.below) else expit(scaled) * (self.below - self.above)
        inside = np.nextafter(self.above, self.below), np.nextafter(self.below, self.above)
        return np.asarray(np.clip(self.above + offset, *inside))


_KINDS = {
    "doubt": Kind("chance of a fault from this cause in the reference case"),
    "overall": Kind("chance of a fault from any cause in the reference case"),
    "omission": Kind("chance that leaving out this objective, and no other, leaves a fault of its kind"),
    "catch": Kind("share of this cluster's faults that thorough tests remove"),
    "adverse": Kind("chance that this factor is adverse although all its evidence is at its best"),
    "effect": Kind("how many times more faults there are when this factor is adverse", 1.0, math.inf),
    "weight": Kind("chance that this cause at its worst, alone, makes its factor adverse"),
    "loss.partial": Kind("share of an objective's worth that is lost when it is partly met"),
    "loss.independence": Kind("share of an objective's worth that is lost without independence"),
    "loss.failed": Kind("how many times worse than an open objective a failed one is", 1.0, math.inf),
    "loss.middle": Kind("share of an indicator's weight that its middle state carries"),
    "weak_tests.catch": Kind("share of what thorough tests remove that weak tests still remove"),
    "weak_tests.shift": Kind("how many bands larger a fault is after weak tests", 0.0, math.inf),
    "known_fault": Kind("chance that an unresolved finding is a fault that can cause a failure", 0.5),
    "another_fault": Kind("chance that a fault is left after one was found in the first flights and fixed"),
    "no_new_fault": Kind("chance that a change brings no new fault"),
    "unprobed": Kind("share of faulty programs that hold a fault which no past demand could probe"),
    "leak": Kind("share of a cluster's reference doubt that belongs to none of its objectives"),
}


def kind_of(name: str) -> Kind:
    return _KINDS.get(name) or _KINDS[name.partition(".")[0]]


class Answer(Strict):
    """One expert's 5%, 50% and 95% points."""

    name: Text
    weight: NonNegative = 1.0
    low: NonNegative
    best: NonNegative
    high: NonNegative
    rationale: Text = ""


class Origin(Strict):
    origin: Literal["illustrative", "elicited", "measured"]
    rationale: Text = Field(min_length=1)
    by: Text = ""
    """Who gave an elicited value."""
    date: Text = ""
    """When it was elicited."""
    source: Text = ""
    """The file that a measured value comes from, or the record of an elicitation."""
    pool: Text = ""
    """How the experts' answers were combined."""
    experts: tuple[Answer, ...] = ()

    @model_validator(mode="after")
    def _traceable(self) -> Self:
        if self.origin == "elicited" and not (self.by and self.date):
            raise ValueError("an elicited value must say 'by' whom and on what 'date'")
        if self.origin == "measured" and not self.source:
            raise ValueError("a measured value must name its 'source'")
        return self

    @property
    def names_a_record(self) -> bool:
        """Whether `source` is the record of an elicitation, relative to the model's file."""
        named = self.origin == "elicited" and self.source.lower().endswith((".yaml", ".yml"))
        return bool(self.pool or named)

    def made_up(self, why: str) -> Self:
        """The same number, marked as illustrative."""
        blank = dict.fromkeys(("by", "date", "source", "pool"), "")
        return self.model_copy(update={"origin": "illustrative", "rationale": why, "experts": (), **blank})


class Parameter(Origin):
    value: Positive
    """The value that the network uses."""
    low: Positive | None = None
    """The 5% point."""
    high: Positive | None = None
    """The 95% point."""
    quantiles: tuple[tuple[OpenProbability, Positive], ...] = ()
    """Pairs of level and value for a pooled distribution, which three points would not describe."""
    level: Text = ""
    """For a cluster's doubt: it holds for software that does just what this level requires, not every objective."""
    replaces: "Parameter | None" = None
    """For a pooled value: what the model had before, which comes back if the answers are withdrawn."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if (self.low is None) != (self.high is None):
            raise ValueError("give both 'low' and 'high', or neither")
        if self.low is not None and self.high is not None:
            # The mean of a long-tailed pool can lie outside its 5% and 95% points.
            middle = self.low if self.quantiles else self.value
            if not self.low <= middle <= self.high:
                raise ValueError(
                    f"low, value and high must rise, but are {self.low}, {self.value}, {self.high}"
                )
        if len(self.quantiles) == 1 or any(a[0] >= b[0] or a[1] > b[1] for a, b in pairwise(self.quantiles)):
            raise ValueError("'quantiles' needs two or more pairs, rising in both level and value")
        return self

    @property
    def points(self) -> Points:
        """The stated pairs of level and value. Without `quantiles`, `value` is the median."""
        return self.quantiles or (
            (0.05, self.low or self.value),
            (0.5, self.value),
            (0.95, self.high or self.value),
        )

    def mean(self, kind: Kind) -> float:
        return _mean(tuple((float(level), float(value)) for level, value in self.points), kind)

    def quantile(self, kind: Kind, level: ArrayLike) -> Array:
        """The value at a level in (0, 1): linear in the normal score between the points, and beyond them."""
        return _quantile(self.points, kind, level)


def _quantile(points: Points, kind: Kind, level: ArrayLike) -> Array:
    levels, values = np.transpose(points)
    return kind.from_scale(Spread(tuple(ndtri(levels)), tuple(kind.to_scale(values))).at(ndtri(level)))


@lru_cache(maxsize=10_000)
def _mean(points: Points, kind: Kind) -> float:
    """The mean of a parameter's range. It is cached, since every assessment with a user's model needs it."""
    scores, log_weights = normal_nodes(-8, 8)
    return float(np.exp(log_weights) @ _quantile(points, kind, ndtr(scores)))


UNANSWERED = Parameter.model_construct(value=math.nan, origin="illustrative", rationale="Not given yet.")
"""Holds the place of a parameter that a model lacks, so that it can be asked for. No file can state its value."""


class StatedBands(Strict):
    """`weights[i]` is the chance that the pfd of faulty software lies between `edges[i]` and `edges[i + 1]`."""

    edges: tuple[Positive, ...] = Field(min_length=2, max_length=61)
    weights: tuple[NonNegative, ...]

    @model_validator(mode="after")
    def _a_distribution(self) -> Self:
        if self.edges[-1] > 1 or any(low * 1.1 > high for low, high in pairwise(self.edges)):
            raise ValueError("each edge must be at least 10% above the one before, and the last at most 1")
        if self.edges[0] < 1e-100:
            raise ValueError(f"the first edge must be at least 1e-100, but is {self.edges[0]:g}")
        if len(self.weights) != len(self.edges) - 1:
            raise ValueError(
                f"{len(self.edges)} edges need {len(self.edges) - 1} weights, not {len(self.weights)}"
            )
        if abs(sum(self.weights) - 1) > 1e-6:
            raise ValueError(f"the weights must sum to 1, but sum to {sum(self.weights):.9g}")
        return self

    @property
    def bands(self) -> Bands:
        return Bands(np.array(self.edges), np.array(self.weights) / sum(self.weights))


class FaultSize(StatedBands, Origin):
    """The pfd of software that is faulty although thoroughly tested."""

    replaces: "FaultSize | None" = None
    """For a pooled size: what the model had before."""

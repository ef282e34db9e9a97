"""One figure that a study may vary, with its scale and its range."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from assurance.assessment.prior import FAULT_SHIFT
from assurance.inference.fault_freeness import Array
from assurance.network.parameters import Kind, Parameter

__all__ = ["Variable", "value_text"]


@dataclass(frozen=True)
class Variable:
    name: str
    value: float
    kind: Kind
    origin: str
    stated: Parameter | None = None

    @property
    def has_range(self) -> bool:
        if self.stated is None:
            return self.name == FAULT_SHIFT
        return self.stated.points[0][1] < self.stated.points[-1][1]

    def scaled(self, value: float) -> float:
        """The value on the parameter's scale, which stays finite at the ends of what it allows."""
        with np.errstate(divide="ignore"):
            return float(
                np.clip(self.kind.to_scale(value), -700, 36 if math.isfinite(self.kind.below) else 700)
            )

    def quantile(self, level: ArrayLike) -> Array:
        if self.stated is None:
            # No model states a range for the fault size, so its 5% and 95% points are one band off.
            return np.asarray(ndtri(level) / ndtri(0.95))
        return self.stated.quantile(self.kind, level)

    @cached_property
    def span(self) -> tuple[float, float]:
        """The 5% and 95% points, without the noise of the way there and back through the scale."""
        low, high = (float(f"{each:.12g}") for each in self.quantile([0.05, 0.95]))
        return (low, high) if self.kind.allows([low, high]) else tuple(self.quantile([0.05, 0.95]).tolist())

    @property
    def halved_and_doubled(self) -> tuple[float, float]:
        """Its odds halved and doubled; or the value itself, if it has no upper limit."""
        if not self.kind.allows(self.value):
            # A chance of 0 or 1 has no odds.
            return self.value, self.value
        low, high = self.kind.from_scale(self.scaled(self.value) + np.log([0.5, 2]))
        return float(low), float(high)


def value_text(value: float) -> str:
    """A parameter's value, which has no cautious side of its own.

    >>> value_text(0.99991234), value_text(1 - 1e-15), value_text(7.5e-5)
    ('0.9999123', '1', '7.5e-5')
    """
    value = float(f"{value:.14g}")
    digits = min(3 + (max(0, -math.ceil(math.log10(abs(1 - value)))) if value != 1 else 0), 14)
    return f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")

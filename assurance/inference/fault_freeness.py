"""The probability that software is fault-free, held so that neither end loses its digits."""

from dataclasses import dataclass, field
from decimal import Context, Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit, log_expit

from assurance.display import down, one_minus
from assurance.errors import InputError, described

__all__ = [
    "TINY",
    "Array",
    "FaultFreeness",
    "Real",
    "as_fault_freeness",
    "checked",
    "checked_record",
    "complement",
    "same_shape",
]

TINY = float(np.finfo(float).tiny)
"""The least doubt or risk that is reported, so that one which underflows is not shown as 0."""

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = Any
"""A float where every argument was one, and otherwise an array of the broadcast shape."""


def checked(name: str, value: ArrayLike, low: float = 0.0, high: float = np.inf) -> Array:
    """`value` as an array of finite floats from `low` to `high`, or an error that names it."""
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError.at(
            name, f"must be a number or an array of numbers, but is {described(value)}"
        ) from None
    inside = np.isfinite(array) & (array >= low) & (array <= high)
    if not inside.all():
        allowed = f"from {low:g} to {high:g}" if np.isfinite(high) else f"finite and at least {low:g}"
        raise InputError.at(name, f"must be {allowed}, but is {float(array[~inside].flat[0])!r}")
    return array


def same_shape(**arrays: ArrayLike) -> None:
    """An error unless the arrays broadcast against each other."""
    try:
        np.broadcast_shapes(*map(np.shape, arrays.values()))
    except ValueError:
        shapes = {name: np.shape(each) for name, each in arrays.items() if np.ndim(each)}
        cause = f"the shapes of these arrays do not match: {', '.join(map(str, shapes.values()))}"
        raise InputError.at(
            ", ".join(shapes), cause, "Give arrays of one length, or single numbers."
        ) from None


def checked_record(demands: ArrayLike, failures: ArrayLike) -> tuple[Array, Array]:
    r, k = checked("demands", demands), checked("failures", failures)
    same_shape(demands=r, failures=k)
    if np.any(k > r):
        raise InputError.at("failures", "there are more failures than demands")
    return r, k


def complement(probability: float) -> float:
    """1 − probability, for the decimal that was written and not the nearest binary fraction.

    >>> complement(0.999999999999)
    1e-12
    """
    return float(Context(prec=400).subtract(1, Decimal(repr(float(probability)))))


@dataclass(frozen=True)
class FaultFreeness:
    """p_nf and its complement, the doubt. Both may be arrays."""

    p_nf: Real
    doubt: Real
    _log_odds: Real = field(default=None, compare=False, repr=False)
    """Kept where p_nf may be too small for a float, as it is after a thousand faults."""

    @classmethod
    def from_p_nf(cls, p_nf: ArrayLike) -> "FaultFreeness":
        value = checked("p_nf", p_nf, high=1)
        return cls(*_pair(value))

    @classmethod
    def from_doubt(cls, doubt: ArrayLike) -> "FaultFreeness":
        value = checked("doubt", doubt, high=1)
        return cls(*_pair(value)[::-1])

    @classmethod
    def from_log_odds(cls, log_odds: ArrayLike) -> "FaultFreeness":
        odds = np.asarray(log_odds, dtype=float)
        return cls(expit(-odds)[()], expit(odds)[()], odds[()])

    def __str__(self) -> str:
        """p_nf, rounded down."""
        return one_minus(self.doubt) if self.p_nf > 0.5 else down(self.p_nf)

    @property
    def log_odds(self) -> Real:
        """log(doubt / p_nf): the log odds of a fault."""
        if self._log_odds is not None:
            return self._log_odds
        with np.errstate(divide="ignore"):
            return np.log(self.doubt) - np.log(self.p_nf)

    def worse(self, other: "FaultFreeness") -> "FaultFreeness":
        return FaultFreeness(
            np.minimum(self.p_nf, other.p_nf),
            np.maximum(self.doubt, other.doubt),
            np.maximum(self.log_odds, other.log_odds),
        )

    def with_doubt_times(self, factor: Real) -> "FaultFreeness":
        """With the doubt multiplied, up to 1."""
        if np.ndim(factor) == 0 and factor == 1:
            return self
        p_nf = self.p_nf - (factor - 1) * self.doubt
        return FaultFreeness(np.clip(p_nf, 0.0, 1.0), np.minimum(factor * self.doubt, 1.0))

    def times(self, log_chance: Real) -> "FaultFreeness":
        """With p_nf multiplied by a chance, which is given by its log."""
        if not np.any(log_chance):
            return self
        log_p_nf = log_expit(-self.log_odds) + log_chance
        doubt = 0.0 - np.expm1(log_p_nf)
        with np.errstate(divide="ignore"):
            return FaultFreeness(np.exp(log_p_nf), doubt, np.log(doubt) - log_p_nf)


def _pair(value: Array) -> tuple[Real, Real]:
    if value.ndim == 0:
        return float(value), complement(float(value))
    rest = 1 - value
    # Only this close to 1 does the binary fraction differ from the decimal in a digit that matters.
    near = rest < 1e-6
    distinct, places = np.unique(value[near], return_inverse=True)
    rest[near] = np.array([complement(each) for each in distinct])[places]
    return value, rest


def as_fault_freeness(p_nf: "FaultFreeness | ArrayLike") -> FaultFreeness:
    return p_nf if isinstance(p_nf, FaultFreeness) else FaultFreeness.from_p_nf(p_nf)

"""The worst case over every prior that puts mass p_nf at pfd = 0.

With P = p_nf, r failure-free demands so far and n to come, the chance of a failure among those n is at most

    risk = max over q of  (1 − P)(1 − q)^r · (1 − (1 − q)^n) / (P + (1 − P)(1 − q)^r)

because a ratio of two expectations is largest when all of the remaining mass is at one q. See Rushby,
Littlewood and Strigini, "Evaluating the assessment of software fault-freeness" (AESSCS 2014).
Every function here takes numbers or arrays.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from assurance.blocks import Plain
from assurance.inference.fault_freeness import (
    Array,
    FaultFreeness,
    Real,
    as_fault_freeness,
    checked,
    same_shape,
)

__all__ = ["WorstCase", "worst_case"]

_MOST_STEPS = 100
_LEAST_RATIO = 1e-300


@dataclass(frozen=True)
class WorstCase(Plain):
    """The worst case over the demands to come. Each field is a float, or an array if an argument was."""

    risk: Real
    """The largest chance of at least one failure in the demands to come."""
    survival: Real
    pfd: Real
    """The q at which that risk is reached."""


def worst_case(p_nf: FaultFreeness | ArrayLike, past: ArrayLike, future: ArrayLike) -> WorstCase:
    """The largest chance of a failure to come, whatever the size of a fault.

    Parameters
    ----------
    p_nf : float or array
        The probability, before any test, that the software is fault-free.
    past : float or array
        The demands that have passed without a failure.
    future : float or array
        The demands to come.

    Returns
    -------
    WorstCase
        `risk`, `survival`, and the `pfd` at which the risk is largest.

    References
    ----------
    Rushby, Littlewood and Strigini, "Evaluating the assessment of software fault-freeness", AESSCS 2014.

    Examples
    --------
    With as many demands to come as have passed, survival is 2√P / (1 + √P).

    >>> round(float(worst_case(0.9, past=1e4, future=1e4).survival), 4)
    0.9737
    """
    prior, r, n = as_fault_freeness(p_nf), checked("past", past), checked("future", future)
    same_shape(p_nf=prior.p_nf, past=r, future=n)
    odds, r, n = np.broadcast_arrays(prior.log_odds, r, n)
    solvable = np.isfinite(odds) & (r > 0) & (n > 0)
    # Keep n/r within the range of a float. The cap changes no digit of the risk, and the floor can only raise it.
    before = np.where(solvable, np.maximum(r, n * _LEAST_RATIO), 1.0)
    ratio = np.maximum(np.where(solvable, n, 1.0) / before, _LEAST_RATIO)
    y = _worst_exponent(np.where(solvable, odds, 0.0), ratio)

    faulty, fault_free = expit(odds - y), expit(y - odds)
    # Without a record, or without any belief in fault-freeness, the worst fault fails at once.
    risk = np.where(solvable, faulty * -np.expm1(-ratio * y), prior.doubt)
    survival = np.where(solvable, fault_free + faulty * np.exp(-ratio * y), prior.p_nf)
    with np.errstate(over="ignore"):
        pfd = np.where(solvable, -np.expm1(-y / before), 1.0)
    return WorstCase(
        risk=np.where(n > 0, np.minimum(risk, prior.doubt), 0.0)[()],
        survival=np.where(n > 0, np.clip(survival, prior.p_nf, 1.0), 1.0)[()],
        pfd=pfd[()],
    )


def _worst_exponent(log_odds: Array, ratio: Array) -> Array:
    """y = −r·log(1 − q) at the maximum, where (e^(ρy) − 1)/ρ = 1 + e^(log_odds − y) and ρ = n/r.

    The difference of the logs of the two sides is concave and rising, so there is one root. Newton's method
    starts below it, where the left side is 1, and so cannot overshoot.
    """
    y = np.log1p(ratio) / ratio
    for _ in range(_MOST_STEPS):
        fails = -np.expm1(-ratio * y)
        gap = ratio * y + np.log(fails / ratio) - np.logaddexp(0, log_odds - y)
        step = gap / (ratio / fails + expit(log_odds - y))
        y = y - step
        # The maximum is flat, so a step of 1e-9 leaves the risk exact to the last digit.
        if np.all(np.abs(step) <= 1e-9 * y):
            return np.asarray(y)
    raise ArithmeticError("the worst case did not converge")

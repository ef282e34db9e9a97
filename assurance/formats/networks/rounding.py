"""How far the rounding of its numbers can take a row of probabilities from a sum of 1."""

import numpy as np

from assurance.inference.fault_freeness import Array

__all__ = ["decimal_places", "usual_slack", "written_slack"]

DIGITS = 6
"""Hugin and aGrUM write this many significant digits."""


def usual_slack(table: Array) -> Array:
    """For each row, the error of rounding to the digits that tools write. It needs no remark."""
    with np.errstate(divide="ignore"):
        return np.asarray((0.55 * 10 ** (np.floor(np.log10(np.minimum(table, 1))) + 1 - DIGITS)).sum(axis=-1))


def decimal_places(word: str) -> float:
    """
    >>> decimal_places("0.250"), decimal_places("3.5e-5"), decimal_places("1")
    (3.0, 6.0, 0.0)
    """
    digits, _, exponent = word.lower().partition("e")
    return len(digits.partition(".")[2]) - float(exponent or 0)


def written_slack(table: Array, places: Array) -> Array:
    """For each row, half a unit in the last place of each of its numbers.

    Writers drop trailing zeros, so a short number is given the places of the longest in its row, at least 2 and
    at most 3: `0.5, 0.499` is a mistake. A zero is exact, or else the whole doubt could hide in it.
    """
    least = np.clip(np.where(table > 0, places, 0).max(axis=-1, keepdims=True), 2, 3)
    halves = np.where(table > 0, 0.5 * 10 ** -np.maximum(places, least), 0)
    # Slightly below the sum, which is reached only if every number lay exactly halfway before rounding.
    return np.asarray(halves.sum(axis=-1) * (1 - 1e-6))

"""Finding where a yes turns into a no, with an honest answer when it never does."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

__all__ = ["Sought", "largest", "smallest_count"]

FARTHEST = 1e30


@dataclass(frozen=True)
class Sought:
    status: Literal["found", "unlimited", "unreachable", "out_of_range"]
    """`unlimited`: any amount will do. `out_of_range`: an answer exists, but lies beyond 1e30."""
    value: float | None = None


def _narrow(holds: Callable[[float], bool], good: float, bad: float) -> float:
    """The last value on the good side, to twelve digits. Both ends are positive."""
    while abs(good - bad) > 1e-12 * good:
        middle = math.sqrt(good) * math.sqrt(bad)
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good


def largest(holds: Callable[[float], bool], low: float = 1 / FARTHEST, high: float = FARTHEST) -> Sought:
    """The largest value for which `holds`, which must hold for all smaller ones."""
    if not holds(low):
        return Sought("unreachable")
    return Sought("out_of_range") if holds(high) else Sought("found", _narrow(holds, low, high))


def smallest_count(holds: Callable[[float], bool]) -> Sought:
    """The smallest whole number for which `holds`, which must hold for all larger ones."""
    if holds(0):
        return Sought("found", 0)
    if not holds(FARTHEST):
        return Sought("out_of_range")
    count = math.ceil(_narrow(holds, FARTHEST, 0.5))
    return Sought("found", count - 1 if holds(count - 1) else count)

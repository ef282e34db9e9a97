"""What someone may believe beyond p_nf, short of a whole distribution, as parts for the worst case."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from assurance.errors import InputError
from assurance.inference.fault_freeness import FaultFreeness, Real, checked
from assurance.inference.parts import Likelihood, Parts

__all__ = ["GoalBelief", "PfdFloor"]


@dataclass(frozen=True)
class GoalBelief:
    """P(pfd ≤ `goal`) = `confidence`, and the pfd is certainly at least `floor`.

    Unlike p_nf, this belief still applies after a failure. It is Theorem 1 of Zhao, Robu, Flynn, Salako and Strigini,
    "Assessing the safety and reliability of autonomous vehicles from road testing" (ISSRE 2019).
    """

    goal: Real
    confidence: Real
    floor: Real

    def __post_init__(self) -> None:
        if np.any(self.floor > self.goal):
            raise InputError.at(
                "belief.floor", "would be above belief.goal", "Keep it at or below the goal at every point."
            )

    def exceedance(self, record: Likelihood, pfd: ArrayLike) -> Real:
        """The largest chance that the pfd is above `pfd`."""
        rest = FaultFreeness.from_p_nf(self.confidence).doubt
        parts = Parts.of((self.confidence, self.floor, self.goal), (rest, self.goal, 1.0))
        return parts.exceedance(FaultFreeness(0.0, 1.0), record, pfd)


@dataclass(frozen=True)
class PfdFloor:
    """If there is a fault, then with probability `confidence` its pfd is at least `pfd`.

    That probability is given a fault and before any test, since tests tend to find the faults above the floor.
    The floor is Hamlet's sensitivity h.
    """

    pfd: float
    confidence: float

    @property
    def parts(self) -> Parts:
        rest = FaultFreeness.from_doubt(checked("confidence", self.confidence, high=1)).p_nf
        return Parts.of((self.confidence, checked("pfd", self.pfd, high=1), 1.0), (rest, 0.0, 1.0))

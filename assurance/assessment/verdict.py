"""The verdict rule, and a claim once it is judged."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from assurance.display import one_minus, up
from assurance.inference.claims import Claim
from assurance.inference.fault_freeness import Array, Real

__all__ = ["JudgedClaim", "Verdict", "claims_met", "supported", "verdict_of"]

Verdict: TypeAlias = Literal["supported", "not_supported"]


def claims_met(claims: Sequence[Claim], risks: Array) -> NDArray[np.bool_]:
    """Whether each claim is met. The last axis of `risks` runs over the claims."""
    return risks <= np.array([claim.limit for claim in claims])


def supported(claims: Sequence[Claim], risks: Array, open_defeaters: Real) -> Real:
    """The verdict rule: there is a claim, every claim is met on every reading, and no defeater is open.

    `risks` has an axis for the readings of the prior, then any axes for scenarios, and then one for the claims.
    """
    return claims_met(claims, risks).all(axis=(0, -1)) & (open_defeaters == 0) & bool(claims)


def verdict_of(supported: bool) -> Verdict:
    return "supported" if supported else "not_supported"


@dataclass(frozen=True)
class JudgedClaim:
    claim: Claim
    text: str
    risk: float
    """The chance, on the claim's basis, that what it asserts is false."""

    @property
    def verdict(self) -> Verdict:
        """On the figures alone. A defeater blocks the overall verdict and leaves this one as it is."""
        return verdict_of(self.claim.allows(self.risk))

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self.claim), "text": self.text, "risk": self.risk, "verdict": self.verdict}

    @property
    def met(self) -> bool:
        return self.verdict == "supported"

    @property
    def basis(self) -> str:
        return self.claim.judged_on.words

    @property
    def reached(self) -> str:
        """The probability reached, rounded down, with the digits needed to show that it is enough."""
        digits = 3
        while self.risk <= self.claim.limit < float(up(self.risk, digits)) and digits < 14:
            digits += 1
        return one_minus(self.risk, digits)

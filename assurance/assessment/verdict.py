"""The verdict rule, and a claim once it is judged."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from assurance.display import one_minus, up
from assurance.inference.claims import Claim, RateClaim
from assurance.inference.fault_freeness import Array, Real
from assurance.inference.rate import Rate

__all__ = ["JudgedClaim", "Verdict", "claims_met", "digits_within", "supported", "verdict_of"]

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
    """The chance, on the claim's basis, that what it asserts is false. For a rate, see `RateClaim.risk_at`."""
    rate: Rate | None = None
    """For a claim about the rate, the two figures reached."""
    unit: str = "demands"
    reason: str = ""
    """Why this is the claim to meet, in the user's words."""

    @classmethod
    def of(
        cls, claim: Claim, unit: str, risk: float, rate: Callable[[], Rate], reason: str = ""
    ) -> "JudgedClaim":
        reached = Rate(*map(float, rate())) if isinstance(claim, RateClaim) else None
        return cls(claim, claim.text(unit), risk, reached, unit, reason)

    @property
    def verdict(self) -> Verdict:
        """On the figures alone. A defeater blocks the overall verdict and leaves this one as it is."""
        return verdict_of(self.claim.allows(self.risk))

    def to_dict(self) -> dict[str, Any]:
        figures = {"risk": self.risk, **(self.rate._asdict() if self.rate else {})}
        words = {"text": self.text, "reason": self.reason or None}
        return {**asdict(self.claim), **words, **figures, "verdict": self.verdict}

    @property
    def met(self) -> bool:
        return self.verdict == "supported"

    @property
    def basis(self) -> str:
        return self.claim.judged_on.words

    @property
    def reached(self) -> str:
        """The probability reached, rounded down; or the two figures of a rate, rounded up."""
        if not (self.rate and isinstance(self.claim, RateClaim)):
            return one_minus(self.risk, digits_within(self.risk, self.claim.limit))
        per_demand, unprobed = self.rate
        rate = up(per_demand, digits_within(per_demand, self.claim.rate))
        chance = up(unprobed, digits_within(unprobed, self.claim.unless))
        return f"{rate} per {self.unit.removesuffix('s')}, and a chance of {chance} of such a fault"


def digits_within(figure: float, limit: float) -> int:
    """Those needed to show that a figure is within its limit."""
    digits = 3
    while figure <= limit < float(up(figure, digits)) and digits < 14:
        digits += 1
    return digits

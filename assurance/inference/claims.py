"""What can be claimed. Each claim allows some chance of being wrong, and is judged against that."""

from dataclasses import dataclass
from typing import TypeAlias

from assurance.display import count, stated
from assurance.inference.bases import WORST_CASE, Basis, basis_named
from assurance.inference.fault_freeness import Real, complement

__all__ = ["Claim", "PfdClaim", "SurvivalClaim"]


class _Limited:
    basis: str
    """The name of the basis on which it is judged."""

    @property
    def judged_on(self) -> Basis:
        return basis_named(self.basis)

    @property
    def limit(self) -> float:
        raise NotImplementedError

    def allows(self, risk: Real) -> Real:
        return risk <= self.limit


@dataclass(frozen=True)
class SurvivalClaim(_Limited):
    """No failure in the next `over` demands, with probability at least `survival`."""

    survival: float
    over: float
    basis: str = WORST_CASE.name

    @property
    def limit(self) -> float:
        """The largest risk that the claim allows."""
        return complement(self.survival)

    def text(self, unit: str = "demands") -> str:
        return f"No failure in the next {count(self.over)} {unit}, with probability {stated(self.survival)}"


@dataclass(frozen=True)
class PfdClaim(_Limited):
    """The pfd is at most `pfd`, with probability at least `confidence`."""

    pfd: float
    confidence: float
    basis: str = WORST_CASE.name

    @property
    def limit(self) -> float:
        """The largest chance of a higher pfd that the claim allows."""
        return complement(self.confidence)

    def text(self, unit: str = "demands") -> str:
        rate = "" if unit == "demands" else f" per {unit.removesuffix('s')}"
        return f"The pfd is at most {stated(self.pfd)}{rate}, with confidence {stated(self.confidence)}"


Claim: TypeAlias = SurvivalClaim | PfdClaim

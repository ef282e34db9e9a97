"""What a study needs of a case or a system: its claims, the figures that may vary, and the outcome of any scenario."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Self

from numpy.typing import ArrayLike

from assurance.assessment.credits import hangs_on
from assurance.assessment.judged import Judged
from assurance.errors import InputError
from assurance.inference.claims import Claim, SurvivalClaim
from assurance.studies.sensitivity.outcomes import Flags, Outcome, Outcomes
from assurance.studies.sensitivity.variable import Variable

__all__ = ["SubjectChain", "check_claim", "event_of", "verdict_warnings"]


@dataclass(frozen=True, eq=False)
class SubjectChain(ABC):
    noun: ClassVar[str]
    cuts: ClassVar[int]
    """How many values a search tries in each step. Many where a batch of scenarios costs little more than one."""

    claims: tuple[Claim, ...]
    watched: tuple[int, ...]
    """The claims that decide `claims_hold`."""
    followed: Claim
    """What gives `risk`. Its limit means nothing unless it is one of `claims`."""
    label: str
    """What `risk` is, in words."""
    illustrative: bool
    warnings: tuple[str, ...]
    headline: str = field(default="", kw_only=True)
    """Sentences on today's headline, if it is not the figure that the study follows."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def path(self) -> Path: ...

    @property
    @abstractmethod
    def variables(self) -> list[Variable]:
        """All that can bear on the figures."""

    @property
    @abstractmethod
    def doubt_factor(self) -> Variable:
        """The factor on all prior doubts together."""

    @abstractmethod
    def range_notes(self, chosen: Sequence[Variable], spread: bool = True) -> tuple[str, ...]:
        """What to know about the ranges of these. `spread` is for a study that speaks of the whole uncertainty."""

    @abstractmethod
    def run(self, *, values: Mapping[str, ArrayLike] | None = None) -> Outcomes:
        """Scenarios of the variables' values. What is left out stays as it is."""

    def claims_hold(self, values: Mapping[str, ArrayLike]) -> Flags:
        """Whether the watched claims are met in each scenario. A search asks for no more than this."""
        hold = self.run(values=values).claims_hold
        assert hold is not None
        return hold

    @cached_property
    def today(self) -> Outcome:
        return self.run()[0]

    @cached_property
    def idle(self) -> frozenset[str]:
        """The variables that are known to move no figure."""
        return frozenset()

    @property
    def limit(self) -> float | None:
        """The most that a claim allows `risk` to be, if one speaks of it."""
        return self.followed.limit if self.followed in self.claims else None

    @property
    def the_claims(self) -> str:
        """Words for the watched claims, which must not pass for all of them."""
        words = "the claims"
        if len(self.watched) < len(self.claims):
            words = f"the watched claims ({', '.join(str(index + 1) for index in self.watched)})"
        return f"{words} on the whole network" if self.headline else words

    def on_every_reading(self) -> Self:
        """The chain whose `claims_hold` needs every reading of the prior, as the verdict does."""
        return self

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "follows": self.label,
            "watches": [index + 1 for index in self.watched],
            "today": self.today.to_dict(),
        }

    def watching_all(self) -> Self:
        return replace(self, watched=tuple(range(len(self.claims))))

    def need_claims(self) -> None:
        if not self.claims:
            raise InputError.at(self.path, f"this study needs a claim, and the {self.noun} states none")


def check_claim(assessment: Judged, claim: int | None) -> None:
    """`claim` is counted from 1."""
    stated = len(assessment.claims)
    if claim is not None and not 1 <= claim <= stated:
        remedy = f"Choose from 1 to {stated}." if stated else "It states none."
        raise InputError.at("claim", f"the {assessment.subject.noun} has no claim {claim}", remedy)


def event_of(claim: Claim) -> Claim:
    """The claim without its limit. Claims about the same event have the same risk."""
    return replace(claim, survival=0.0) if isinstance(claim, SurvivalClaim) else claim


def verdict_warnings(assessment: Judged, watched: Sequence[int], blocked: str) -> list[str]:
    """What bears on the verdict in every scenario. `blocked` is the sentence about defeaters, or ""."""
    noun, warnings = assessment.subject.noun, []
    if not assessment.claims:
        warnings.append(f"The {noun} states no claim, so its verdict is 'not supported' in every scenario.")
    elif len(watched) < len(assessment.claims):
        numbers = ", ".join(str(index + 1) for index in watched)
        warnings.append(
            f"Only some claims are watched ({numbers}). The verdict needs all {len(assessment.claims)}."
        )
    if blocked:
        warnings.append(blocked)
    if hanging := hangs_on(assessment.credits):
        warnings.append(f"Today's verdict hangs on {hanging}. Every scenario keeps the {noun}'s credits.")
    return warnings

"""What can be judged: a case or a system."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from pathlib import Path
from typing import ClassVar, Generic, Self, TypeVar

from assurance.assessment.margin import Margin, margin_of
from assurance.inference.claims import Claim
from assurance.inference.rate import Rate
from assurance.remarks import Remark

__all__ = ["Choice", "PriorReading", "Subject"]

Changed = TypeVar("Changed")


class PriorReading(Enum):
    """Where the prior comes from. Every claim must hold on each reading that a subject has."""

    NETWORK = "short-on-the-network", "the whole network"
    """The case's own source: all of its model, illustrative values included, or the prior that it gives."""
    PARTLY_ELICITED = "short-on-elicited-values", "the answers given so far"
    """The sum of the elicited doubts while an answer is missing. It is no bound, so it counts only against a case."""
    ELICITED_ONLY = "short-on-elicited-values", "elicited values alone"
    """The bound that uses no illustrative value. A subject has it once the experts have answered all that it needs."""

    def __init__(self, defeater: str, words: str) -> None:
        self.defeater = defeater
        """The id of the defeater that says that a claim fails on this reading alone."""
        self.words = words


@dataclass(frozen=True)
class Choice(Generic[Changed]):
    """One of the user's choices that improves the figure."""

    id: str
    text: str
    undo: Callable[[Changed], Changed] | None
    """None if there is no figure without it. No verdict can then be shown to stand without it."""


class Subject(ABC):
    """Nothing is worked out until it is asked for, so undoing one choice after another is cheap."""

    noun: ClassVar[str]

    @property
    @abstractmethod
    def event(self) -> str:
        """What the headline gives the chance of, to follow "the chance"."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def path(self) -> Path:
        """Its file, or for one in memory a name in the folder that its files are relative to."""

    @property
    @abstractmethod
    def description(self) -> str: ...

    @property
    @abstractmethod
    def failure(self) -> str:
        """What counts as one, or ""."""

    @property
    @abstractmethod
    def unit(self) -> str: ...

    @property
    @abstractmethod
    def horizon(self) -> float: ...

    @property
    @abstractmethod
    def claims(self) -> tuple[Claim, ...]: ...

    @property
    @abstractmethod
    def claim_reasons(self) -> tuple[str, ...]:
        """Why each claim is the one to meet, or ""."""

    @property
    @abstractmethod
    def readings(self) -> tuple[PriorReading, ...]:
        """The last one gives the headline."""

    @property
    @abstractmethod
    def remarks(self) -> tuple[Remark, ...]:
        """All that can be said before the claims are judged and the choices are priced."""

    @property
    def open_defeaters(self) -> int:
        return sum(each.kind == "defeater" and each.open for each in self.remarks)

    @property
    @abstractmethod
    def lists_defeaters(self) -> bool:
        """Whether its file has the key `defeaters` already."""

    @abstractmethod
    def check(self) -> None:
        """Raise `InputError` now if it cannot be judged, as when its monitor's case cannot be read."""

    @abstractmethod
    def choices(self, reading: PriorReading) -> list[Choice[Self]]: ...

    @abstractmethod
    def rate(self, reading: PriorReading) -> Rate:
        """Of what the claims are about."""

    @abstractmethod
    def shares_of_limits(self, doubt_factor: float) -> list[float]:
        """How much of its limit each claim uses on its worst reading, with every body's prior doubt multiplied."""

    @classmethod
    @abstractmethod
    def risks(cls, asked: Sequence[tuple[Self, Claim]], reading: PriorReading) -> list[float]:
        """The risk of each claim in its own variant of a subject. They come as a batch, since they share much work."""

    @cached_property
    def margin(self) -> Margin | None:
        """None if there is no claim."""
        return margin_of(self.shares_of_limits) if self.claims else None

    @cached_property
    def claim_risks(self) -> dict[PriorReading, list[float]]:
        return {each: self.risks([(self, claim) for claim in self.claims], each) for each in self.readings}

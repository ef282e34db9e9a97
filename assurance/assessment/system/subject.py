"""A system as a subject of judgement."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Self

from assurance.assessment.subject import Choice, PriorReading, Subject
from assurance.assessment.system.choices import system_choices
from assurance.assessment.system.remarks import blocking, item_remarks, system_remarks
from assurance.assessment.system.terms import Setup
from assurance.inference.claims import Claim, SurvivalClaim
from assurance.inference.rate import Rate
from assurance.inference.series import bounds
from assurance.remarks import Remark, distinct

__all__ = ["SystemSubject"]


@dataclass(frozen=True, repr=False, eq=False)
class SystemSubject(Subject):
    noun = "system"

    setup: Setup
    stated_remarks: tuple[Remark, ...]
    """Those about the system as its file states it. A variant keeps them."""
    elicited_items: frozenset[str]
    """The items that have an elicited-only figure, before any choice is undone."""

    @classmethod
    def of(cls, setup: Setup) -> Self:
        elicited = frozenset(name for name, each in setup.assessments.items() if each.is_elicited_only)
        return cls(setup, system_remarks(setup), elicited)

    @cached_property
    def _on_whole_networks(self) -> Setup:
        return replace(self.setup, whole_networks=True) if self.elicited_items else self.setup

    def setup_on(self, reading: PriorReading) -> Setup:
        return self._on_whole_networks if reading is PriorReading.NETWORK else self.setup

    def changed(self, change: Callable[[Setup], Setup]) -> Self:
        return replace(self, setup=change(self.setup))

    @property
    def event(self) -> str:
        return "that software fails the function"

    @property
    def name(self) -> str:
        return self.setup.system.name

    @property
    def path(self) -> Path:
        return self.setup.system.path

    @property
    def description(self) -> str:
        return self.setup.system.stated.description

    @property
    def failure(self) -> str:
        return self.setup.system.stated.failure

    @property
    def unit(self) -> str:
        return self.setup.system.unit

    @property
    def horizon(self) -> float:
        return self.setup.system.horizon

    @property
    def claims(self) -> tuple[SurvivalClaim, ...]:
        stated = self.setup.system.stated.claims
        return tuple(SurvivalClaim(each.survival or 0, each.over or self.horizon) for each in stated)

    @property
    def claim_reasons(self) -> tuple[str, ...]:
        return tuple(each.reason for each in self.setup.system.stated.claims)

    @property
    def readings(self) -> tuple[PriorReading, ...]:
        kept = all(self.setup.assessments[name].is_elicited_only for name in self.elicited_items)
        if self.elicited_items and kept:
            return PriorReading.NETWORK, PriorReading.ELICITED_ONLY
        return (PriorReading.NETWORK,)

    @property
    def lists_defeaters(self) -> bool:
        return bool(self.setup.system.stated.defeaters)

    @cached_property
    def remarks(self) -> tuple[Remark, ...]:
        return distinct([*self.stated_remarks, *item_remarks(self.setup)])

    @property
    def open_defeaters(self) -> int:
        # Pricing asks this of every variant, and wording the remarks of every item would be slow.
        stated = sum(each.kind == "defeater" and each.open for each in self.stated_remarks)
        return stated + sum(len(blocking(each)) for each in self.setup.items.values())

    def check(self) -> None:
        for item in self.setup.items.values():
            item.subject.check()

    def choices(self, reading: PriorReading) -> list[Choice[Self]]:
        return [
            Choice(each.id, each.text, partial(type(self).changed, change=each.undo) if each.undo else None)
            for each in system_choices(self.setup_on(reading))
        ]

    def rate(self, reading: PriorReading) -> Rate:
        """The second figure is that of a fault in any item, whether or not another channel would cover it."""
        setup = self.setup_on(reading)
        probed = replace(setup, settings={name: {"unprobed": 0.0} for name in setup.assessments})
        versions = [each for name in setup.assessments for each in setup.versions(name).values()]
        unprobed = sum(float(each.standing.rate.unprobed) for each in versions)
        return Rate(bounds([probed.problem(1.0)])[0].risk, min(unprobed, 1.0))

    def shares_of_limits(self, doubt_factor: float) -> list[float]:
        varied = self
        if doubt_factor != 1:
            factors = dict.fromkeys(self.setup.assessments, doubt_factor)
            varied = replace(self, setup=replace(self.setup, doubt_factors=factors))
        by_claim = zip(self.claims, *varied.claim_risks.values(), strict=True)
        return [max(risks) / claim.limit for claim, *risks in by_claim]

    @classmethod
    def risks(cls, asked: Sequence[tuple[Self, Claim]], reading: PriorReading) -> list[float]:
        spans = []
        for subject, claim in asked:
            assert isinstance(claim, SurvivalClaim), "a system makes no claim about a pfd"
            spans.append((subject.setup_on(reading), claim.over))
        different = list(dict.fromkeys(spans))
        solved = dict(zip(different, bounds([setup.problem(over) for setup, over in different]), strict=True))
        return [solved[each].risk for each in spans]

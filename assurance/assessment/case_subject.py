"""A case as a subject of judgement."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial
from pathlib import Path
from typing import Self

from assurance.assessment.caveats import caveats, illustrative_priors
from assurance.assessment.choices import choices
from assurance.assessment.defeaters import defeaters
from assurance.assessment.derivation import Derivation, Scenario
from assurance.assessment.elicited_only import ElicitedOnly
from assurance.assessment.finding import Finding
from assurance.assessment.margin import share_of_limit
from assurance.assessment.prior import DOUBT_FACTOR
from assurance.assessment.resolutions import resolved
from assurance.assessment.subject import Choice, PriorReading, Subject
from assurance.case.case import Case
from assurance.formats.digests import Digests
from assurance.inference.claims import Claim
from assurance.inference.rate import Rate
from assurance.remarks import Remark, distinct

__all__ = ["CaseSubject"]


@dataclass(frozen=True, repr=False, eq=False)
class CaseSubject(Subject):
    noun = "case"

    case: Case
    today: date
    """It decides only which periods lie in the future."""
    other_methods: Callable[[Derivation], tuple[Finding, ...]]
    """Gives the findings of the case's methods. It is passed in, since a monitor's case must be assessed too."""

    @cached_property
    def whole(self) -> Derivation:
        """The derivation on the whole network, or on the prior that the case gives."""
        return Derivation(self.case)

    @cached_property
    def elicited_only(self) -> ElicitedOnly:
        return ElicitedOnly(self.whole, illustrative_priors(self.whole))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return self.other_methods(self.whole)

    @property
    def digests(self) -> Digests:
        """Of every file that the figures depend on, as it was read."""
        others = {file: digest for each in self.findings for file, digest in each.digests.items()}
        return {**others, **self.case.digests}

    def derivation(self, reading: PriorReading) -> Derivation:
        return self.whole if reading is PriorReading.NETWORK else self.elicited_only.readings[reading]

    def changed(self, change: Callable[[Case], Case]) -> Self:
        return replace(self, case=change(self.case))

    @property
    def event(self) -> str:
        record = self.case.record
        if record.whole_fleet:
            return "of a failure anywhere in the fleet"
        return f"of a failure of version {record.version}" if len(record.flying) > 1 else "of a failure"

    @property
    def name(self) -> str:
        return self.case.name

    @property
    def path(self) -> Path:
        return self.case.path

    @property
    def description(self) -> str:
        return self.case.stated.description

    @property
    def failure(self) -> str:
        return self.case.stated.failure

    @property
    def unit(self) -> str:
        return self.case.record.unit

    @property
    def horizon(self) -> float:
        return self.case.record.horizon

    @property
    def claims(self) -> tuple[Claim, ...]:
        return self.whole.claims

    @property
    def claim_reasons(self) -> tuple[str, ...]:
        return tuple(each.reason for each in self.case.stated.claims)

    @property
    def readings(self) -> tuple[PriorReading, ...]:
        return tuple(self.elicited_only.readings)

    @property
    def lists_defeaters(self) -> bool:
        return bool(self.case.stated.defeaters)

    @cached_property
    def remarks(self) -> tuple[Remark, ...]:
        elicited_only = self.readings[-1] is PriorReading.ELICITED_ONLY
        remarks = list(caveats(self.whole, self.today, has_elicited_only=elicited_only))
        remarks += [remark for finding in self.findings for remark in finding.remarks]
        for derivation in map(self.derivation, self.readings):
            if derivation is not self.whole:
                # Its p_nf may be lower, and so raise defeaters that the whole network does not.
                raised = {each.id for each in remarks}
                remarks += [each for each in defeaters(derivation, self.today) if each.id not in raised]
        return distinct(resolved(distinct(remarks), self.case.stated.defeaters))

    def check(self) -> None:
        _ = self.remarks

    def choices(self, reading: PriorReading) -> list[Choice[Self]]:
        return [
            Choice(each.id, each.text, partial(type(self).changed, change=each.undo) if each.undo else None)
            for each in choices(self.derivation(reading))
        ]

    def rate(self, reading: PriorReading) -> Rate:
        return self.derivation(reading).in_scope.rate

    def shares_of_limits(self, doubt_factor: float) -> list[float]:
        scenario = Scenario(values={DOUBT_FACTOR: doubt_factor})
        standings = [self.derivation(each).in_scope_of(scenario) for each in self.readings]
        return [max(share_of_limit(each, claim) for each in standings) for claim in self.claims]

    @classmethod
    def risks(cls, asked: Sequence[tuple[Self, Claim]], reading: PriorReading) -> list[float]:
        return [float(subject.derivation(reading).in_scope.risk(claim)) for subject, claim in asked]

"""The one judgement, of a case or a system: its verdict, the reasons and qualifiers, and the priced credits."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from assurance.assessment.credits import hangs_on, priced
from assurance.assessment.subject import PriorReading, Subject
from assurance.assessment.verdict import JudgedClaim, Verdict, supported, verdict_of
from assurance.blocks import Block
from assurance.display import count, one_minus, plural, some, up
from assurance.remarks import Remark, RemarkKind

__all__ = ["Judged"]

# A risk that underflows must not be shown as 0, which would claim certainty.
_LEAST_RISK = 1e-300


@dataclass(frozen=True, repr=False, eq=False)
class Judged(ABC):
    """Each part is worked out when it is first asked for. A subclass adds the figures of its kind of subject."""

    subject: Subject
    reading: PriorReading
    """The reading of the prior whose figures are shown. The verdict is the same on every reading."""

    @property
    @abstractmethod
    def risk(self) -> float:
        """At worst, over the horizon."""

    @property
    @abstractmethod
    def void(self) -> str:
        """Why the worst-case bound says nothing, or "" if it holds."""

    @property
    @abstractmethod
    def illustrative(self) -> tuple[str, ...]:
        """The names of the values that are made up."""

    @property
    @abstractmethod
    def source_qualifiers(self) -> list[str]:
        """For the verdict's line: whose values the figure rests on, and which of them have no source."""

    @property
    @abstractmethod
    def suppositions(self) -> list[str]:
        """What the headline assumes although a defeater questions it. Each is worded to follow "supposing that"."""

    @property
    @abstractmethod
    def notes(self) -> list[str]:
        """The sentences that must be read with the headline."""

    @property
    @abstractmethod
    def outlook_lines(self) -> list[str]: ...

    @property
    def parts_of_the_risk(self) -> list[Block]:
        """Tables that must be read with the claims."""
        return []

    @property
    def horizon(self) -> float:
        return self.subject.horizon

    @property
    def unit(self) -> str:
        return self.subject.unit

    @property
    def is_elicited_only(self) -> bool:
        return self.reading is PriorReading.ELICITED_ONLY

    def _claims_on(self, reading: PriorReading) -> tuple[JudgedClaim, ...]:
        subject, rate = self.subject, partial(self.subject.rate, reading)
        return tuple(
            JudgedClaim.of(claim, self.unit, max(risk, _LEAST_RISK), rate, reason)
            for claim, risk, reason in zip(
                subject.claims, subject.claim_risks[reading], subject.claim_reasons, strict=True
            )
        )

    @cached_property
    def claims(self) -> tuple[JudgedClaim, ...]:
        return self._claims_on(self.reading)

    @property
    def verdict(self) -> Verdict:
        risks = np.array(list(self.subject.claim_risks.values()))
        return verdict_of(supported(self.subject.claims, risks, self.subject.open_defeaters))

    @property
    def margin(self) -> float | None:
        """The factor by which every body's prior doubt may grow before a claim fails. None if no factor turns one."""
        return self.subject.margin.factor if self.subject.margin else None

    @property
    def margin_lines(self) -> list[str]:
        """How narrowly the claims hold or fail."""
        return [self.subject.margin.sentence] if self.subject.margin else []

    @property
    def caveats(self) -> tuple[Remark, ...]:
        """Every remark but the priced credits, which are slow to work out."""
        return (*self.subject.remarks, *self._disagreement())

    def _disagreement(self) -> Iterator[Remark]:
        """A defeater for the first claim that one reading meets and the other does not."""
        if len(self.subject.readings) == 1:
            return
        on_each = {reading: self._claims_on(reading) for reading in self.subject.readings}
        for index in range(len(self.claims)):
            missed = [
                (reading, claims[index]) for reading, claims in on_each.items() if not claims[index].met
            ]
            if len(missed) != 1:
                continue
            reading, claim = missed[0]
            # A headline on elicited values already shows this claim as not met, so it needs no defeater.
            if reading is not self.reading or reading is PriorReading.NETWORK:
                text = f"On {reading.words}, claim {index + 1} is not met: the {claim.basis} gives {claim.reached}."
                yield Remark("defeater", reading.defeater, text, open=True, resolvable=False)
            return

    @cached_property
    def credits(self) -> tuple[Remark, ...]:
        return priced(self.subject, self.reading, self.verdict == "supported")

    @property
    def remarks(self) -> tuple[Remark, ...]:
        return (*(each for each in self.caveats if each.kind != "credit"), *self.credits)

    def of_kind(self, kind: RemarkKind) -> tuple[Remark, ...]:
        return tuple(each for each in self.caveats if each.kind == kind)

    @property
    def defeaters(self) -> tuple[Remark, ...]:
        return self.of_kind("defeater")

    @property
    def open_defeaters(self) -> tuple[Remark, ...]:
        return tuple(each for each in self.defeaters if each.open)

    @property
    def resolutions(self) -> tuple[Remark, ...]:
        """The defeaters that are resolved."""
        return tuple(each for each in self.defeaters if not each.open)

    @property
    def assumptions(self) -> tuple[Remark, ...]:
        return self.of_kind("assumption")

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(str(each.text) for each in self.of_kind("warning"))

    def said_once(self, kind: RemarkKind) -> list[Remark]:
        """The remarks of one kind, with those that several items of a system bring alike joined into one."""
        groups: dict[Remark, list[Remark]] = {}
        for remark in self.of_kind(kind):
            shared = replace(remark.in_item, id="") if remark.in_item else remark
            groups.setdefault(shared, []).append(remark)
        joined = []
        for shared, (first, *rest) in groups.items():
            items = some([each.item for each in (first, *rest)], 60)
            joined.append(replace(first, text=f"{items}: {shared.text}") if first.item else first)
        return joined

    @property
    def hanging(self) -> list[str]:
        """The credits and resolutions that the verdict hangs on, as one phrase or none."""
        parts = []
        if credits := hangs_on(self.credits):
            parts.append(credits)
        resolved = sum(each.source != "user" for each in self.resolutions)
        if resolved and self.verdict == "supported":
            parts.append(plural(resolved, "resolved defeater"))
        return [f"hanging on {' and '.join(parts)}"] if parts else []

    @property
    def qualifiers(self) -> list[str]:
        """The phrases that follow the verdict on its line."""
        made_up = ["on illustrative parameters"] if self.illustrative else []
        return [*made_up, *self.source_qualifiers, *self.hanging]

    @property
    def reasons(self) -> list[str]:
        """Why the verdict is what it is."""
        if self.verdict == "supported":
            return ["Every claim is met, and no defeater is open."]
        reasons = []
        if not self.claims:
            reasons.append(f"The {self.subject.noun} states no claim, so there is nothing to support.")
        if missed := sum(not claim.met for claim in self.claims):
            which = "the claim" if len(self.claims) == 1 else f"{missed} of {len(self.claims)} claims"
            reasons.append(f"The evidence falls short of {which}.")
        if blocking := len(self.open_defeaters):
            reasons.append(
                f"The verdict is blocked by {plural(blocking, 'open defeater')}, whatever the figures say."
            )
        return reasons

    @property
    def headline(self) -> str:
        if self.void:
            return f"The worst-case bound is void (survival 0): {self.void}."
        text = (
            f"At worst, the chance {self.subject.event} in the next {count(self.horizon)} {self.unit} "
            f"is {up(self.risk)} (survival {one_minus(self.risk)})"
        )
        if self.suppositions:
            text += f", supposing that {some(self.suppositions, 2, ', that ')}"
        return f"{text}."

"""Everything that is said about a case, other than its figures, as one kind of value."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from assurance.letters import marks_in

__all__ = ["NO_FACTS", "Facts", "Remark", "RemarkKind", "distinct", "remark_id"]

RemarkKind: TypeAlias = Literal["defeater", "credit", "assumption", "warning"]

_KEYS: dict[RemarkKind, tuple[str, ...]] = {
    "defeater": ("text", "objective", "open", "resolution", "evidence", "rule", "resolve_with"),
    "credit": ("text", "risk_without", "decisive"),
    "assumption": ("text", "source", "open", "resolution", "evidence"),
    "warning": ("text",),
}


def remark_id(rule: str, *subjects: object) -> str:
    """The name of a rule and of what it is about, in a form that YAML takes without quotes.

    >>> remark_id("unread-column", "fleet", "Serious incidents")
    'unread-column.fleet.Serious-incidents'
    """
    words = (re.sub(rf"[^\w.{marks_in(text)}]+", "-", text).strip("-") for text in map(str, subjects))
    return ".".join([rule, *filter(None, words)])


@dataclass(frozen=True)
class Facts:
    """The events that raise a defeater, such as faults, failures or files. A resolution answers just these."""

    events: tuple[tuple[str, int], ...] = ()
    """Each with a name that stays the same when the case is edited, and how often it happened."""

    @classmethod
    def of(cls, events: Iterable[tuple[str, int]]) -> "Facts":
        return cls(tuple(sorted((name, number) for name, number in events if number)))

    @classmethod
    def named(cls, names: Iterable[str]) -> "Facts":
        return cls.of((name, 1) for name in names)

    @classmethod
    def joined(cls, several: Iterable["Facts"]) -> "Facts":
        return cls.of(event for each in several for event in each.events)

    @property
    def number(self) -> int:
        return sum(number for _, number in self.events)

    @property
    def suffix(self) -> str:
        """The end of an id that names these facts. Users store it, so the way to work it out must never change.

        >>> Facts.named(["review.txt"]).suffix == "." + hashlib.sha256(b"1 review.txt\\n").hexdigest()[:8]
        True
        """
        text = "".join(f"{number} {name}\n" for name, number in self.events)
        return f".{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}" if text else ""


NO_FACTS = Facts()


@dataclass(frozen=True)
class Remark:
    """A defeater, a credit, an assumption or a warning.

    Attributes
    ----------
    kind
        An open `defeater` blocks the verdict. A `credit` is a choice of the user's that improves the figure. An
        `assumption` is what the figures take to be true. A `warning` makes nothing look safer than it is.
    id
        The rule that raised it and what it is about. It holds no figure, line number or folder, so it stays the
        same when the case is edited or moved. If several faults, failures or files raise a defeater, its id ends
        with a fingerprint of them.
    text
        One or more whole sentences.
    source
        Whether every assessment makes it (`method`), this case leads to it (`case`), or the `user` wrote it.
    objective
        The objective, if it is a gap in compliance.
    open, resolution, evidence
        Whether it is unresolved, and if not, why and where that is shown.
    risk_without, decisive
        For a credit: the risk without it, where there is one, and whether the verdict would then turn.
    resolvable
        For a defeater: whether a written reason can resolve it. A gap in the objectives cannot be resolved so.
    facts
        For a defeater: the events that raise it. A new one opens it again.
    item, in_item
        In a system: the item that brings it, and the remark as that item's own case has it.
    """

    kind: RemarkKind
    id: str
    text: str
    source: Literal["method", "case", "user"] = "case"
    objective: str = ""
    open: bool = False
    resolution: str = ""
    evidence: str = ""
    risk_without: float | None = None
    decisive: bool = False
    resolvable: bool = True
    facts: Facts = NO_FACTS
    item: str = ""
    in_item: "Remark | None" = None

    @property
    def rule(self) -> str:
        """The id without any fingerprint."""
        return self.id.removesuffix(self.facts.suffix)

    @property
    def resolve_with(self) -> str:
        """The id for a resolution that answers today's facts and no others."""
        return self.rule + self.facts.suffix

    @classmethod
    def defeater(cls, id: str, text: str, facts: Facts = NO_FACTS) -> "Remark":
        return cls("defeater", id, text, open=True, facts=facts)

    @classmethod
    def assumption(cls, id: str, text: str) -> "Remark":
        return cls("assumption", id, text)

    @classmethod
    def warning(cls, id: str, text: str) -> "Remark":
        return cls("warning", id, text)

    def to_dict(self) -> dict[str, Any]:
        """The fields that apply to its kind."""
        return {key: getattr(self, key) for key in ("id", *_KEYS[self.kind])} | {"text": str(self.text)}

    def __str__(self) -> str:
        return str(self.text)


def distinct(remarks: Iterable[Remark]) -> tuple[Remark, ...]:
    """Each remark once. Different remarks with one id are numbered, so that an id names only one."""
    found: dict[str, Remark] = {}
    for remark in dict.fromkeys(remarks):
        name, number = remark.id, 1
        while name in found:
            name = f"{remark.id}.{(number := number + 1)}"
        found[name] = replace(remark, id=name)
    return tuple(found.values())

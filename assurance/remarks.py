"""Everything that is said about a case, other than its figures, as one kind of value."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from assurance.letters import marks_in

__all__ = ["Remark", "RemarkKind", "Remarked", "current_ids", "distinct", "remark_id"]

RemarkKind: TypeAlias = Literal["defeater", "credit", "assumption", "warning"]

_KEYS: dict[RemarkKind, tuple[str, ...]] = {
    "defeater": ("text", "objective", "open", "resolution", "evidence"),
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
class Remark:
    """A defeater, a credit, an assumption or a warning.

    Attributes
    ----------
    kind
        An open `defeater` blocks the verdict. A `credit` is a choice of the user's that improves the figure. An
        `assumption` is what the figures take to be true. A `warning` makes nothing look safer than it is.
    id
        The rule that raised it and what it is about. It holds no figure, line number or folder, so it stays the
        same when the case is edited or moved.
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

    @classmethod
    def defeater(cls, id: str, text: str) -> "Remark":
        return cls("defeater", id, text, open=True)

    @classmethod
    def assumption(cls, id: str, text: str) -> "Remark":
        return cls("assumption", id, text)

    @classmethod
    def warning(cls, id: str, text: str) -> "Remark":
        return cls("warning", id, text)

    def to_dict(self) -> dict[str, Any]:
        """The fields that apply to its kind."""
        return {key: getattr(self, key) for key in ("id", *_KEYS[self.kind])}

    def __str__(self) -> str:
        return self.text


def distinct(remarks: Iterable[Remark]) -> tuple[Remark, ...]:
    """Each remark once. Different remarks with one id are numbered, so that an id names only one."""
    found: dict[str, Remark] = {}
    for remark in dict.fromkeys(remarks):
        name, number = remark.id, 1
        while name in found:
            name = f"{remark.id}.{(number := number + 1)}"
        found[name] = replace(remark, id=name)
    return tuple(found.values())


def current_ids(stored: Sequence[str], remarks: Sequence[Remark]) -> dict[str, str]:
    """For each id that a case states, the id of the defeater that it names; or itself, if it names none.

    An id may be stored with its letters composed or decomposed. Up to release 1.2, an id had a dash in place of
    combining marks, and ids that were then equal were numbered in order.
    """
    raised = [each.id for each in remarks if each.kind == "defeater"]
    composed = {unicodedata.normalize("NFC", name): name for name in raised}
    current = {}
    for name in stored:
        if name in raised:
            current[name] = name
            continue
        meant = composed.get(unicodedata.normalize("NFC", name)) or _formerly_named(name, raised)
        current[name] = meant if meant and meant not in stored else name
    return current


def _formerly_named(stored: str, raised: Sequence[str]) -> str:
    """The id among `raised` that release 1.2 wrote as `stored`, or ""."""
    readings = [(stored, 1)]
    if numbered := re.fullmatch(r"(.+)\.([2-9]|[1-9]\d+)", stored):
        readings.append((numbered[1], int(numbered[2])))
    for name, place in readings:
        alike = [each for each in raised if re.fullmatch(_former_pattern(each), name)]
        if len(alike) >= place:
            return alike[place - 1]
    return ""


def _former_pattern(name: str) -> str:
    """A dash was left out at either end of a subject, and a dot may or may not be such an end."""
    if not (marks := marks_in(name)):
        return re.escape(name)
    first, *rest = re.split(f"-*[{marks}][{marks}-]*", name)
    pattern = re.escape(first)
    for part in rest:
        at_an_end = not part or part.startswith(".") or pattern.endswith(".")
        pattern += ("-?" if at_an_end else "-") + re.escape(part)
    return pattern


class Remarked:
    """A result's remarks, by their kind."""

    if TYPE_CHECKING:

        @property
        def caveats(self) -> tuple[Remark, ...]: ...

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
        return tuple(each.text for each in self.of_kind("warning"))

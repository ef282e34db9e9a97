"""The document that every format renders. All of its strings are plain text, never markup."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Literal, TypeAlias

from assurance.blocks import Block
from assurance.case.document_control import DocumentControl

if TYPE_CHECKING:
    from assurance.views.style import Plot

__all__ = [
    "Bullets",
    "Diagram",
    "Document",
    "Element",
    "Figure",
    "Formula",
    "Heading",
    "Paragraph",
    "PrintedTable",
    "Prose",
    "Ref",
    "VerdictBox",
    "clean",
    "from_blocks",
    "linked",
    "section_of",
    "shortened",
]

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")
_WEB_ADDRESS = re.compile(r"(https?://[^\s;<>\"]*[^\s;<>\".,)])")


@dataclass(frozen=True)
class Ref:
    """A cross-reference to the element with this label. It prints as "Section 3", "Annex B" or "Table 4"."""

    label: str


Prose: TypeAlias = str | tuple[str | Ref, ...]
"""A cross-reference is a `Ref` and not markup in a string, so that a user's text cannot create one."""


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1
    label: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: Prose
    small: bool = False


@dataclass(frozen=True)
class VerdictBox:
    text: str
    lines: Sequence[Prose]
    supported: bool


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Prose]


@dataclass(frozen=True)
class Formula:
    lines: Sequence[str]


@dataclass(frozen=True)
class PrintedTable:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    marked: Sequence[int] = ()
    """The rows that need the reader's attention. Their text must say so too."""
    shares: Sequence[float] = ()
    """The relative widths of the columns, where tables that belong together should look alike."""
    caption: str = ""
    """The heading above it, if left out."""
    label: str = ""


@dataclass(frozen=True)
class Figure:
    plot: "Plot"
    caption: str
    label: str = ""


@dataclass(frozen=True)
class Diagram:
    svg: str
    caption: str
    label: str = ""


Element: TypeAlias = Heading | Paragraph | VerdictBox | Bullets | Formula | PrintedTable | Figure | Diagram


@dataclass(frozen=True)
class Document:
    """Page one, a page of document control and contents, the body, and the annexes."""

    title: str
    subtitle: str
    footer: str
    made: datetime
    elements: Sequence[Element]
    """The body."""
    manifest: str
    """JSON that travels inside the file, for `verify`."""
    front: Sequence[Element] = ()
    """Page one, under the title."""
    annexes: Sequence[Element] = ()
    """Each heading of level 1 starts an annex."""
    control: DocumentControl = field(default_factory=DocumentControl)

    @property
    def header(self) -> str:
        """For the top of every page."""
        control = self.control
        revision = f"Revision {control.revision}" if control.revision else ""
        parts = (control.applicant, control.number, revision)
        return " · ".join(shortened(clean(part), 40) for part in parts if part)

    @property
    def control_tables(self) -> tuple[PrintedTable, PrintedTable]:
        control = self.control
        identity = [
            ("Document number", control.number),
            ("Revision", control.revision),
            ("Applicant", control.applicant),
        ]
        people = [
            (f"{step.capitalize()} by", who.name, who.role, who.date, "")
            for step, who in control.signatories.items()
        ]
        return (
            PrintedTable((), identity, shares=(20, 80)),
            PrintedTable(("Step", "Name", "Role", "Date", "Signature"), people, shares=(20, 22, 23, 13, 22)),
        )


def clean(text: str) -> str:
    """Text without the characters that XML forbids, or that reorder what follows them."""
    return _UNPRINTABLE.sub("\ufffd", text)


def shortened(text: str, most: int) -> str:
    """On one line, and cut between words unless one is very long, since a number cut short reads as another number.

    >>> shortened("The risk is 1.5e-3 at worst", 17), shortened("Unbroken", 5)
    ('The risk is…', 'Unbr…')
    """
    line = " ".join(text.split())
    if len(line) <= most:
        return line
    words = line[:most].rpartition(" ")[0]
    return f"{words if 2 * len(words) >= most else line[: most - 1]}…"


def linked(text: str) -> list[tuple[str, bool]]:
    """Pieces of text, each marked True if it is a web address. Nothing else ever becomes a link."""
    return [(piece, index % 2 == 1) for index, piece in enumerate(_WEB_ADDRESS.split(clean(text))) if piece]


def from_blocks(blocks: Sequence[Block]) -> Iterator[Element]:
    for block in blocks:
        if block.title:
            yield Heading(block.title, 2)
        yield from map(Paragraph, block.lines)
        if block.rows:
            yield PrintedTable(block.header, block.rows)
        if block.bullets:
            yield Bullets(block.bullets)


def section_of(title: str, blocks: Sequence[Block], label: str = "") -> Iterator[Element]:
    """A section or an annex with a subsection for each block; or nothing, if there is no block."""
    if blocks:
        yield Heading(title, label=label)
        yield from from_blocks(blocks)

"""What people write on a sheet outside its cells: notes, threaded comments and text boxes."""

import io
import posixpath
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from assurance.formats.tables.workbook import (
    WORKBOOK_LIMIT,
    cell_position,
    explained,
    sheet_parts,
    walk_xml,
    xml_elements,
)
from assurance.formats.text import read_bytes

__all__ = ["Note", "workbook_notes"]


class Note(NamedTuple):
    """Its author is left out, since the text may be shown to others without names."""

    sheet: str
    row: int
    """From 1. A text box of an Excel workbook has row 0."""
    position: int
    """The column, from 0."""
    text: str


def workbook_notes(path: Path) -> list[Note]:
    """The notes of an .xlsx or .ods file that `workbook_grids` has accepted."""
    with explained(path), ZipFile(io.BytesIO(read_bytes(path, limit=WORKBOOK_LIMIT))) as archive:
        notes = _of_xlsx(archive) if "xl/workbook.xml" in archive.namelist() else _of_ods(archive)
        return [note._replace(text=note.text.strip()) for note in notes if note.text.strip()]


def _of_xlsx(archive: ZipFile) -> Iterator[Note]:
    for sheet, part in sheet_parts(archive).items():
        threads = [
            each
            for linked in _linked(archive, part, "threadedComment")
            for each in _passages(archive, linked, "threadedComment", "text")
        ]
        # Excel repeats each thread as a plain note, for its older versions.
        threaded, notes = {cell for cell, _ in threads}, []
        for linked in _linked(archive, part, "comments"):
            authors = {f"{name}:" for _, name in _passages(archive, linked, "author", "author")}
            for cell, text in _passages(archive, linked, "comment", "t"):
                if cell not in threaded:
                    first, _, rest = text.partition("\n")
                    notes.append((cell, rest if first.strip() in authors else text))
        for cell, text in (*threads, *notes):
            row, column = cell_position(cell.partition(":")[0])
            yield Note(sheet, row, column - 1, text)
        for linked in _linked(archive, part, "drawing"):
            yield from (Note(sheet, 0, 0, text) for _, text in _passages(archive, linked, "txBody", "t"))


def _linked(archive: ZipFile, part: str, kind: str) -> list[str]:
    folder, name = posixpath.split(part)
    links = f"{folder}/_rels/{name}.rels"
    return [
        posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/")
        for _, link in (xml_elements(archive, links) if links in archive.namelist() else ())
        if link.get("Type", "").endswith(f"/{kind}")
    ]


def _passages(archive: ZipFile, part: str, outer: str, inner: str) -> list[tuple[str, str]]:
    """The cell that each `outer` element refers to, and the text of the `inner` elements in it."""
    passages: list[tuple[str, list[str]]] = []
    inside = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal inside
        if tag == outer:
            passages.append((attributes.get("ref", ""), []))
        elif tag in ("p", "br") and passages:
            passages[-1][1].append("\n")
        inside = tag == inner and bool(passages)

    def end(_: str) -> None:
        nonlocal inside
        inside = False

    walk_xml(archive, part, start, end, lambda text: passages[-1][1].append(text) if inside else None)
    return [(cell, "".join(pieces)) for cell, pieces in passages]


@dataclass
class _OpenDocument:
    """A pass over the content of an .ods file."""

    notes: list[Note] = field(default_factory=list)
    sheet: str = ""
    row: int = 0
    next_row: int = 1
    position: int = 0
    next_position: int = 0
    open_tags: list[str] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.open_tags.append(tag)
        if tag == "table":
            self.sheet, self.row, self.next_row = attributes.get("table:name", ""), 0, 1
        elif tag == "table-row":
            self.row, self.next_position = self.next_row, 0
            self.next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table-cell", "covered-table-cell"):
            self.position = self.next_position
            self.next_position += int(attributes.get("table:number-columns-repeated", 1))
        elif tag in ("p", "line-break", "s", "tab"):
            self.text("\n" if tag in ("p", "line-break") else " ")

    def text(self, text: str) -> None:
        if "p" in self.open_tags and not {"annotation", "text-box", "custom-shape"}.isdisjoint(
            self.open_tags
        ):
            self.pieces.append(text)

    def end(self, tag: str) -> None:
        self.open_tags.pop()
        if self.pieces and tag in ("annotation", "text-box", "custom-shape"):
            self.notes.append(Note(self.sheet, self.row, self.position, "".join(self.pieces)))
            self.pieces.clear()


def _of_ods(archive: ZipFile) -> Iterator[Note]:
    document = _OpenDocument()
    walk_xml(archive, "content.xml", document.start, document.end, document.text)
    return iter(document.notes)

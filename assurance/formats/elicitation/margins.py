"""What a filled questionnaire holds outside its answers: the heading, and the expert's text in any other place."""

import re
from collections.abc import Iterable, Iterator

from assurance.errors import InputError
from assurance.formats.elicitation.content import BRIEFING, HOW_TO, PAGE_COLUMNS
from assurance.formats.tables.cells import BROKEN, Merged, words
from assurance.formats.tables.notes import Note, workbook_notes
from assurance.formats.tables.table import Row, Table
from assurance.formats.tables.workbook import workbook_grids
from assurance.formats.tables.write import unguarded

__all__ = ["Margins", "heading_of"]

_LABELS = {"name": "expert", "expert": "expert", "date": "date", "round": "round", "format": "format"}
_PRINTED_COLUMNS = {HOW_TO: PAGE_COLUMNS, BRIEFING: PAGE_COLUMNS, "Typical project": 1}
_PRINTED_LAST = "Where a question says 'typical'"
"""Release 1.0.0 printed the typical project between the heading and the table of a CSV file."""
_COMMENTS = re.compile("comment|note|remark", re.IGNORECASE)


def heading_of(table: Table) -> dict[str, str]:
    """What stands above the table as a label and its value."""
    heading: dict[str, str] = {}
    for _, cells in table.above:
        label, value = [*_label_first(cells), "", ""][:2]
        if _label(label) and value:
            heading[_label(label)] = "" if BROKEN.fullmatch(value) else value
    if not re.fullmatch(r"1([.,]0*)?", heading.get("format", "1")):
        cause = f"this questionnaire has format {heading['format']}, and this release reads format 1"
        raise InputError.at(table.grid.place(), cause, "Upgrade bbn-assurance.")
    if not heading.get("expert") and "expert" not in table:
        raise InputError.at(
            table.grid.place(), "nobody's name is given", "Write it beside 'Name', above the table."
        )
    return heading


class Margins:
    """Returns each piece of text outside the answers once: with its row, or else from `rest`."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._notes = [] if table.grid.is_text else workbook_notes(table.grid.path)

    def beside(self, row: Row) -> tuple[list[str], list[str]]:
        """What the expert added to a question's row, and what others did.

        In a panel's table, a column such as an address is the facilitator's. As a reason it would be shown
        in the next round, and tell who answered.
        """
        table, reasons, asides = self._table, list[str](), list[str]()
        for index in table.extra:
            title, text = table.title(index), unguarded(row.raw(index).strip())
            numbers_the_row = index == 0 and text.isdecimal()
            if text and not numbers_the_row:
                by_expert = "expert" not in table or _COMMENTS.search(title)
                (reasons if by_expert else asides).append(f"{title}: {text}" if title else text)
        return [*reasons, *self._notes_on(row)], asides

    def whole(self, row: Row) -> str:
        """All that a row holds, if it is no question."""
        unmerged = (cell for cell in row.cells if not isinstance(cell, Merged))
        return "\n".join(filter(None, (", ".join(_filled(unmerged)), *self._notes_on(row))))

    def rest(self) -> Iterator[str]:
        """Once the rows have been read: the text above the table, in `#` lines, in notes and on other sheets."""
        table = self._table
        yield from self._above()
        yield from table.comments.values()
        yield from (note.text for note in self._notes)
        for grid in workbook_grids(table.grid.path, table.unread_sheets) if self._has_other_sheets else ():
            printed = _PRINTED_COLUMNS.get(grid.sheet, 0)
            lines = [", ".join(_filled(cells[printed:])) for _, cells in grid.records(None)]
            if any(lines):
                yield "\n".join([f"Sheet {grid.sheet!r}:", *filter(None, lines)])

    @property
    def _has_other_sheets(self) -> bool:
        return bool(self._table.unread_sheets) and not self._table.grid.is_text

    def _above(self) -> Iterator[str]:
        """The questionnaire prints one cell a row down to the heading, and nothing after that."""
        printed = 1
        for _, cells in self._table.above:
            filled = _label_first(cells)
            if labelled := bool(filled and _label(filled[0])):
                printed = 0
            elif filled and filled[0].startswith(_PRINTED_LAST):
                printed = 1
            if added := filled[2:] if labelled else _filled(cells[printed:]):
                yield ", ".join(added)

    def _notes_on(self, row: Row) -> list[str]:
        def is_here(note: Note) -> bool:
            return (note.sheet, note.row) == (self._table.grid.sheet, row.line)

        titles = dict(enumerate(self._table.header))
        texts = [
            f"Note on {titles.get(each.position) or 'the row'}: {each.text}"
            for each in self._notes
            if is_here(each)
        ]
        self._notes = [each for each in self._notes if not is_here(each)]
        return texts


def _filled(cells: Iterable[str]) -> list[str]:
    return [unguarded(cell.strip()) for cell in cells if cell.strip()]


def _label_first(cells: Iterable[str]) -> list[str]:
    """Once columns have been moved, a value may stand before its label. A name such as Expert A looks like a label."""
    filled = _filled(cells)
    if len(filled) == 2 and filled[1].casefold() in _LABELS and filled[0].casefold() not in _LABELS:
        return filled[::-1]
    return filled


def _label(text: str) -> str:
    """Which part of the heading a cell labels, if any. The title starts with 'Expert' too."""
    said = words(re.sub(r"\(.*\)", "", text))
    return _LABELS.get(said[0], "") if said and said[1:2] != ("judgement",) else ""

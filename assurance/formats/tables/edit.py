"""Changing cells of a table in place. Every other byte of a text file stays as it is.

An Excel workbook is changed in its XML. Loading and saving with a spreadsheet library would drop what the
library does not know, and the results of all formulas. Here every other part of the file is copied as it is.
"""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from lxml import etree
from openpyxl.utils import get_column_letter

from assurance.errors import InputError
from assurance.formats.tables.grid import Comment
from assurance.formats.tables.markdown import is_rule, markdown_cell, split_row
from assurance.formats.tables.table import Row, Table
from assurance.formats.tables.workbook import WORKBOOK_LIMIT, cell_position, sheet_parts
from assurance.formats.tables.write import NOT_IN_XML, guarded
from assurance.formats.text import MEGABYTE, Encoding, read_bytes

__all__ = ["BY_HAND", "Cells", "TableEdit", "edited"]

BY_HAND = "Nothing was changed: make the change by hand."
_LARGEST_SHEET = 10 * MEGABYTE
_BEFORE_CALCULATION = "{*}sheets", "{*}functionGroups", "{*}externalReferences", "{*}definedNames"

Cells = dict[int, str]
"""A column's position → its new text."""


@dataclass
class TableEdit:
    """The changes to one table."""

    table: Table
    changed: dict[int, list[Cells]] = field(default_factory=dict)
    """A line → the changes to it. With several, the line is copied once for each."""
    added: list[Cells] = field(default_factory=list)
    new_columns: list[str] = field(default_factory=list)

    def column(self, name: str) -> int:
        """The position of a column, which is added if the table lacks it."""
        if name in self.table:
            return self.table.positions[name]
        if name not in self.new_columns:
            self.new_columns.append(name)
        return len(self.table.header) + self.new_columns.index(name)


def edited(path: Path, edits: Sequence[TableEdit]) -> bytes:
    """The new content of a file."""
    if (kind := edits[0].table.grid.kind) in ("ods", "xls"):
        cause = f"an .{kind} workbook cannot be changed without loss"
        raise InputError.at(path.name, cause, "Save it as .xlsx, or make the change in a spreadsheet.")
    return _edited_xlsx(path, edits) if kind == "xlsx" else _edited_text(path, edits)


def _edited_text(path: Path, edits: Sequence[TableEdit]) -> bytes:
    encoding = edits[0].table.grid.encoding or Encoding("utf-8")
    data = read_bytes(path)[len(encoding.mark) :]
    text = data.decode(encoding.codec)
    markdown = edits[0].table.grid.kind == "markdown"
    # Lines are counted as each reader counts them.
    line_end = r"\r\r\n|\r\n?|\n" if markdown else r"\r\n?|\n"
    lines = re.findall(rf"[^\r\n]*(?:{line_end})|[^\r\n]+", text)
    ending = next((match[0] for line in lines if (match := re.search(r"[\r\n]+$", line))), "\n")
    for edit in edits:
        _apply(edit, lines, ending)
    try:
        if text.encode(encoding.codec) == data:
            return encoding.mark + "".join(lines).encode(encoding.codec)
        cause = f"the file's encoding, {encoding.codec}, would not keep all its bytes"
    except UnicodeEncodeError as error:
        cause = f"the file's encoding, {encoding.codec}, has no {error.object[error.start]!r}"
    raise InputError.at(path.name, cause, "Nothing was changed: save the file as UTF-8, and try again.")


def _apply(edit: TableEdit, lines: list[str], ending: str) -> None:
    """Lines are replaced, and never inserted or removed, so that their numbers hold."""
    table = edit.table
    records = list(table.grid.records(None))
    following = [number for number, _ in records[1:]] + [len(lines) + 1]
    width, last = len(table.header) + len(edit.new_columns), table.header_number
    for (number, cells), stop in zip(records, following, strict=True):
        is_header = number == table.header_number
        if not is_header and (
            number < table.header_number or isinstance(cells, Comment) or not any(map(str.strip, cells))
        ):
            continue
        stop = stop if table.grid.kind == "delimited" else number + 1
        row = Row(table, number, cells)
        if not row.is_total and (not row.is_note or is_header):
            last = stop - 1
        changes = edit.changed.get(number, [{}])
        if is_header or [cell.strip() for cell in cells] == table.header:
            changes = [dict(enumerate(edit.new_columns, len(table.header)))]
        if changes != [{}] or (edit.new_columns and not row.is_note):
            written = "".join(lines[number - 1 : stop - 1])
            body = written.rstrip("\r\n")
            copies = ending.join(_record(table, body, change, width) for change in changes)
            lines[number - 1 : stop - 1] = [*[""] * (stop - number - 1), copies + written[len(body) :]]
        if table.grid.kind == "markdown" and is_header and is_rule(rule := lines[number]):
            last = number + 1
            if edit.new_columns:
                dashes = split_row(rule) + [" --- "] * len(edit.new_columns)
                lines[number] = f"|{'|'.join(dashes)}|" + rule[len(rule.rstrip("\r\n")) :]
    if edit.added:
        added = "".join(_record(table, "", cells, width) + ending for cells in edit.added)
        lines[last - 1] += added if lines[last - 1].endswith(("\r", "\n")) else ending + added


def _record(table: Table, written: str, changes: Cells, width: int) -> str:
    if table.grid.kind == "markdown":
        cells = split_row(written) if written else []
        cells += [" "] * (width - len(cells))
        for index, text in changes.items():
            cells[index] = markdown_cell(guarded(text) if text.startswith("'") else text)
        return f"|{'|'.join(cells)}|"
    mark = re.escape(table.grid.delimiter)
    cells = re.findall(rf'( *"(?:[^"]|"")*"[^{mark}]*|[^{mark}]*){mark}', written + table.grid.delimiter)
    cells += [""] * (width - len(cells))
    for index, text in changes.items():
        safe = guarded(text)
        quote = re.search(rf'[{mark}",;\t\r\n]|^#', safe) or cells[index].startswith('"')
        cells[index] = '"' + safe.replace('"', '""') + '"' if quote else safe
    return table.grid.delimiter.join(cells)


def _edited_xlsx(path: Path, edits: Sequence[TableEdit]) -> bytes:
    archive = ZipFile(io.BytesIO(read_bytes(path, limit=WORKBOOK_LIMIT)))
    if any(name.startswith("_xmlsignatures/") for name in archive.namelist()):
        raise InputError.at(path.name, "a change would void the workbook's signature", BY_HAND)
    parts, roots, parser = sheet_parts(archive), {}, etree.XMLParser(resolve_entities=False)
    for edit in edits:
        part = parts[edit.table.grid.sheet]
        if archive.getinfo(part).file_size > _LARGEST_SHEET:
            raise InputError.at(edit.table.grid.place(), "the sheet is too large to be changed", BY_HAND)
        roots[part] = etree.fromstring(archive.read(part), parser)
        _Sheet(roots[part], edit).apply()
    if any(re.search(rb"<(\w+:)?f[ >]", archive.read(part)) for part in parts.values()):
        # Formulas that count statuses are now out of date, so the spreadsheet is asked to work them out.
        book = roots["xl/workbook.xml"] = etree.fromstring(archive.read("xl/workbook.xml"), parser)
        if book.find("{*}calcPr") is None:
            list(book.iterchildren(*_BEFORE_CALCULATION))[-1].addnext(_child(book, "calcPr"))
        book.find("{*}calcPr").set("fullCalcOnLoad", "1")
    replaced = {part: etree.tostring(root, encoding="UTF-8", standalone=True) for part, root in roots.items()}
    saved = io.BytesIO()
    with ZipFile(saved, "w") as copy:
        for member in archive.infolist():
            copy.writestr(member, replaced.get(member.filename) or archive.read(member))
    return saved.getvalue()


def _child(parent: Any, name: str, **attributes: str) -> Any:
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, name), attributes)


def _in_order(parent: Any, children: dict[int, Any], at: int, name: str, address: str) -> Any:
    """The row or cell with this number, which is put among the others if there is none."""
    if at not in children:
        children[at] = _child(parent, name, r=address)
        parent.insert(sum(other < at for other in children), children[at])
        parent.attrib.pop("spans", None)
    return children[at]


class _Sheet:
    def __init__(self, root: Any, edit: TableEdit) -> None:
        self._root, self._data = root, root.find("{*}sheetData")
        self._edit, self._grid = edit, edit.table.grid
        if not all(node.get("r") for node in self._data.iter("{*}row", "{*}c")):
            raise InputError.at(self._grid.place(), "the sheet's cells have no addresses", BY_HAND)
        if any(node.get("sheet") in ("1", "true") for node in root.iter("{*}sheetProtection")):
            raise InputError.at(self._grid.place(), "the sheet is protected", BY_HAND)
        self._rows = {int(row.get("r")): row for row in self._data.iter("{*}row")}
        merges = (merge.get("ref").split(":") for merge in root.iter("{*}mergeCell"))
        self._merges = [(cell_position(corners[0]), cell_position(corners[-1])) for corners in merges]

    def apply(self) -> None:
        edit, table, records = self._edit, self._edit.table, dict(self._grid.records(None))
        self._write(table.header_number, dict(enumerate(edit.new_columns, len(table.header))))
        added = []
        for number, (first, *others) in edit.changed.items():
            self._write(number, first)
            # Rows cannot be inserted without moving what formulas point at, so copies go to the end.
            old = {at: text for at, text in enumerate(records[number]) if text}
            added += [old | cells for cells in others]
        last = max(number for number, cells in records.items() if any(cells))
        for number, cells in enumerate([*added, *edit.added], last + 1):
            self._write(number, cells)
        for dimension in self._root.iter("{*}dimension"):
            height, width = cell_position(dimension.get("ref").split(":")[-1])
            width = max(width, len(table.header) + len(edit.new_columns))
            dimension.set("ref", f"A1:{get_column_letter(width)}{max(height, *self._rows)}")

    def _write(self, number: int, cells: Cells) -> None:
        row = _in_order(self._data, self._rows, number, "row", str(number))
        present = {cell_position(cell.get("r"))[1] - 1: cell for cell in row.iter("{*}c")}
        for at, text in cells.items():
            cell = _in_order(row, present, at, "c", f"{get_column_letter(at + 1)}{number}")
            merged = any(a[0] <= number <= z[0] and a[1] <= at + 1 <= z[1] for a, z in self._merges)
            if merged or cell.find("{*}f") is not None:
                cause = f"cell {cell.get('r')} is {'merged with others' if merged else 'a formula'}"
                raise InputError.at(self._grid.place(number), cause, BY_HAND)
            del cell[:]
            cell.set("t", "inlineStr")
            node = _child(_child(cell, "is"), "t")
            node.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
            node.text = NOT_IN_XML.sub("\ufffd", guarded(text) if text.startswith("'") else text)

"""How much room text takes: the widths of a table's columns, and whether page one holds its content.

Text is measured in the font that the package carries, so the answers are the same on every machine. Lengths are in
points, and follow renderers/report.typ. Word's type is set to take no more room.
"""

import re
from collections.abc import Sequence

import numpy as np

from assurance.report.document import (
    Bullets,
    Diagram,
    Element,
    Figure,
    Formula,
    Heading,
    Paragraph,
    PrintedTable,
    Prose,
    VerdictBox,
)
from assurance.report.gsn_lettering import SIZE, Line, wrapped

__all__ = ["HEIGHT", "WIDTH", "column_shares", "fits_page_one", "proportions"]

WIDTH, HEIGHT = 481.9, 728.5
"""A4, within margins of 20 mm."""

_PITCH = 1.28
_TABLE_TYPE, _CELL_PADDING = 8, 10
_LONGEST_WORD = 130
_SHORT_CELL = 95
_SPARE = 12


def _width(text: str, bold: bool) -> float:
    return Line(text, bold).width * _TABLE_TYPE / SIZE


def column_shares(table: PrintedTable) -> list[float]:
    """Each column's share of the page's width.

    Room goes first to whole words, then to keeping short cells such as figures on one line, then to running text, then
    to keeping the header on one line. What is left goes mostly to the widest column.
    """
    if table.shares:
        return [share / sum(table.shares) for share in table.shares]
    bold = [index in table.marked for index in range(len(table.rows))]
    words, cells, titles, bulk = [], [], [], []
    for index, column in enumerate(zip(*table.rows, strict=True)):
        title = table.header[index] if table.header else ""
        pairs = [(title, True), *zip(column, bold, strict=True)]
        words.append(max((_width(word, heavy) for text, heavy in pairs for word in text.split()), default=0))
        titles.append(_width(title, True))
        lengths = [_width(*pair) for pair in pairs[1:]]
        cells.append(max(lengths))
        bulk.append(np.sqrt(np.mean(np.square(lengths))))
    whole, room = np.array(cells) + _CELL_PADDING, WIDTH
    widths = np.minimum(words, _LONGEST_WORD) + _CELL_PADDING + 1
    # A row is as tall as its tallest cell, so widths in step with the amount of text give about the fewest lines.
    weights = np.array(bulk) + 1
    short_cells = np.where(whole <= _SHORT_CELL, whole, 0)
    for wanted in (short_cells, whole, np.array(titles) + _CELL_PADDING):
        levels = np.geomspace(0.01 / weights.max(), room, 2000)[:, None]
        tried = np.maximum(widths, np.minimum(wanted + 1, levels * weights))
        widths = tried[max(int((tried.sum(axis=1) <= room).sum()) - 1, 0)]
    widths += max(room - widths.sum(), 0) * widths / widths.sum()
    return [float(each) for each in widths / widths.sum()]


def proportions(picture: Figure | Diagram) -> float:
    """Its height, as a multiple of its width."""
    if isinstance(picture, Figure):
        return picture.plot.get_figheight() / picture.plot.get_figwidth()
    box = re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', picture.svg)
    return float(box[2]) / float(box[1]) if box else 1.0


def fits_page_one(title: str, subtitle: str, elements: Sequence[Element]) -> bool:
    top = _text(title, 15, bold=True) + _text(subtitle, 8.5) + 6
    return top + sum(map(_height, elements)) <= HEIGHT - _SPARE


def _text(prose: Prose, size: float, width: float = WIDTH, bold: bool = False) -> float:
    parts = (prose,) if isinstance(prose, str) else prose
    text = "".join(part if isinstance(part, str) else "Section 00.0" for part in parts)
    lines = sum(max(len(wrapped(line, width * SIZE / size, bold=bold)), 1) for line in text.split("\n"))
    return lines * size * _PITCH


def _row_height(row: Sequence[str], widths: Sequence[float], bold: bool) -> float:
    return 4 + max(_text(cell, _TABLE_TYPE, width, bold) for cell, width in zip(row, widths, strict=True))


def _height(element: Element) -> float:
    """With the space after it."""
    match element:
        case Heading(text):
            return _text(text, 9.5, bold=True) + 7
        case Paragraph(text, small):
            return _text(text, 7.5 if small else 8.5) + 3
        case VerdictBox(text, lines):
            inner = WIDTH - 20
            return _text(text, 12, inner, True) + sum(_text(line, 8.5, inner) + 3 for line in lines) + 21
        case Bullets(items):
            return sum(_text(item, 8.5, WIDTH - 12) + 1.5 for item in items) + 1.5
        case Formula(lines):
            return _text("\n".join(lines), 8) + 17
        case PrintedTable(header, rows, marked):
            widths = [WIDTH * share - 8 for share in column_shares(element)]
            return 6 + sum(
                _row_height(row, widths, bold=index < 0 or index in marked)
                for index, row in enumerate((header, *rows), -1)
                if row
            )
        case Figure() | Diagram():
            return WIDTH * proportions(element) + _text(f"Figure 0. {element.caption}", 8) + 9

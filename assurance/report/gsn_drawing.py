"""Drawing the argument as SVG sheets that stay legible on A4.

A general graph layout spreads a goal's children sideways, and nine objectives then shrink to nothing on a
page. Here each element has a row of its own under its parent, so the width and the type size are fixed.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from html import escape
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font, LoadFlags

from assurance.report.argument import GsnElement, modules
from assurance.report.document import clean
from assurance.threads import exclusive
from assurance.views.style import ALERT, INK

__all__ = ["FONTS", "sheets", "whole_drawing"]

FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"

WIDTH, _HEIGHT = 640, 850
_SIZE, _LINE, _INDENT, _GAP, _MOST_LINES = 11, 14, 30, 8, 9
_SPLIT, _RADIUS = 400, 15
_PADDING = {"goal": 8, "strategy": 18, "context": 16, "assumption": 44, "defeater": 16, "solution": 8}
_INSET = _PADDING | {"solution": 8 + 2 * _RADIUS}
"""Where the text starts. A solution's stands beside its circle."""


@cache
def _font() -> FT2Font:
    font = FT2Font(str(FONTS / "DejaVuSans.ttf"))
    font.set_size(_SIZE, 72)
    return font


@cache
@exclusive()
def _advance(character: str) -> float:
    """A font holds one glyph at a time."""
    if not (index := _font().get_char_index(ord(character))):
        return _SIZE
    return _font().load_glyph(index, LoadFlags.NO_HINTING).linearHoriAdvance / 65536


def _wrapped(text: str, width: float) -> list[str]:
    """Lines no wider than `width`. Very long text is cut; the report's tables hold all of it."""
    lines, line, used = [], "", 0.0
    for character in re.sub(r"[ \t\n]+", " ", clean(text)).strip():
        if used + _advance(character) > width and character != " ":
            head, _, line = line.rpartition(" ") if " " in line else (line, "", "")
            lines.append(head)
            used = sum(map(_advance, line))
            if len(lines) == _MOST_LINES:
                return [*lines[:-1], f"{head[:-2]}…"]
        line, used = line + character, used + _advance(character)
    return [*lines, line]


@dataclass(frozen=True)
class _Row:
    element: GsnElement
    depth: int
    left: float
    right: float
    parent: int
    """The index of the parent's row."""
    lines: list[str]
    solution: list[str]
    """The text of a lone solution, which is drawn beside its goal."""
    away: bool

    @property
    def box(self) -> float:
        return (len(self.lines) + 1) * _LINE + (22 if self.element.kind == "assumption" else 8)

    @property
    def height(self) -> float:
        diamond = 12 if self.element.undeveloped and not self.away else 0
        return max(self.box, len(self.solution) * _LINE + 8) + _GAP + diamond


def _rows(element: GsnElement, rows: list[_Row], depth: int = 0, parent: int = -1) -> list[_Row]:
    away = bool(element.module and depth)
    children = () if away else element.children
    beside = children[0] if depth and [child.kind for child in children] == ["solution"] else None
    left, right = 2 + depth * _INDENT, _SPLIT if element.kind == "goal" and depth else WIDTH - 14
    room = right - left - _INSET[element.kind] - _PADDING[element.kind]
    solution = _wrapped(beside.text, WIDTH - _SPLIT - 2 * _RADIUS - 34) if beside else []
    index = len(rows)
    rows.append(_Row(element, depth, left, right, parent, _wrapped(element.text, room), solution, away))
    for child in () if beside else children:
        _rows(child, rows, depth + 1, index)
    return rows


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" fill="{INK}" stroke="none" {style}>{escape(text)}</text>'


def _lines(x: float, y: float, lines: list[str]) -> str:
    return "".join(_text(x, y + index * _LINE, line) for index, line in enumerate(lines))


def _arrow(start: float, end: float, y: float, fill: str) -> str:
    back = end - (8 if end > start else -8)
    return (
        f'<path d="M{start:g} {y:g}H{back:g}"/><path d="M{end:g} {y:g}L{back:g} {y - 4:g}v8z" fill="{fill}"/>'
    )


def _solution(x: float, y: float) -> str:
    return f'<circle cx="{x + _RADIUS:g}" cy="{y:g}" r="{_RADIUS}" fill="#fff"/>' + _text(x + 8, y + 4, "Sn")


def _shape(row: _Row, top: float) -> str:
    element, x, w, h = row.element, row.left, row.right - row.left, row.box
    look = f'fill="#fbe9e5" stroke="{ALERT}" stroke-width="2"' if element.flagged else 'fill="#fff"'
    rectangle = f'<rect x="{x:g}" y="{top:g}" width="{w:g}" height="{h:g}" {look}'
    match element.kind:
        case "goal":
            return f"{rectangle}/>"
        case "context":
            return f'{rectangle} rx="16"/>'
        case "strategy":
            return f'<path d="M{x + 12:g} {top:g}h{w - 12:g}l-12 {h:g}h{12 - w:g}z" fill="#eef1f4"/>'
        case "defeater":
            return f'{rectangle} stroke-dasharray="6 3"/>'
        case "assumption":
            oval = f'{rectangle} rx="70" ry="{h / 2:g}"/>'
            return oval + _text(x + w - 2, top + h, "A", 'font-weight="bold"')
        case "solution":
            return _solution(x, top + h / 2)


def _draw(row: _Row, top: float) -> Iterator[str]:
    element, middle = row.element, top + row.box / 2
    x = row.left + _INSET[element.kind]
    first = middle - len(row.lines) * _LINE / 2 + 4
    yield _shape(row, top)
    yield _text(
        x, first, _wrapped(element.id, 0.85 * (row.right - x))[0], 'font-weight="bold" font-size="10"'
    )
    yield _lines(x, first + _LINE, row.lines)
    if row.away:
        yield f'<path d="M{row.right + 14:g} {middle - 3:g}h18v11h-18v-15h8v4" fill="#eef1f4"/>'
        yield _text(row.right + 38, middle + 6, _wrapped(element.module, WIDTH - row.right - 42)[0])
    elif element.undeveloped:
        yield f'<path d="M{(row.left + row.right) / 2:g} {top + row.box:g}l7 7l-7 7l-7 -7z" fill="#fff"/>'
    if row.solution:
        yield _arrow(row.right, row.right + 24, middle, INK) + _solution(row.right + 24, middle)
        start = max(middle - (len(row.solution) - 1) * _LINE / 2 + 4, top + _LINE)
        yield _lines(row.right + 30 + 2 * _RADIUS, start, row.solution)


def _sheet(rows: list[_Row], start: int, end: int) -> tuple[str, float]:
    parts: list[str] = []
    bottoms: dict[int, float] = {}
    top = 2.0
    for index, row in enumerate(rows[start:end], start):
        if row.depth:
            trunk, middle = row.left - _INDENT + 12, top + row.box / 2
            parts.append(f'<path d="M{trunk:g} {bottoms.get(row.parent, 0):g}V{middle:g}"/>')
            bottoms[row.parent] = middle
            if row.element.kind == "defeater":
                parts.append(_arrow(row.left, trunk, middle, ALERT))
            else:
                fill = "#fff" if row.element.kind in ("context", "assumption") else INK
                tip = row.left + (6 if row.element.kind == "strategy" else 0)
                parts.append(_arrow(trunk, tip, middle, fill))
        parts += _draw(row, top)
        bottoms[index] = top + row.box
        top += row.height
    for parent in sorted({row.parent for row in rows[end:] if row.parent < end}):
        parts.append(f'<path d="M{rows[parent].left + 12:g} {bottoms.get(parent, 0):g}V{top:g}"/>')
    return "".join(parts), top


def _svg(body: str, height: float) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:g}" width="{WIDTH}" height="{height:g}" '
        f'font-family="DejaVu Sans, Verdana, sans-serif" font-size="{_SIZE}" fill="none" stroke="{INK}">'
        f'<rect width="{WIDTH}" height="{height:g}" fill="#fff" stroke="none"/>{body}</svg>'
    )


def sheets(module: GsnElement) -> list[str]:
    """A module as one SVG for each page that it needs."""
    rows, starts, used = _rows(module, []), [0], 0.0
    total = sum(row.height for row in rows)
    even = min(total / -(-total // _HEIGHT) + 60, _HEIGHT)
    for index, row in enumerate(rows):
        if used + row.height > even:
            starts.append(index)
            used = 0
        used += row.height
    return [
        _svg(*_sheet(rows, start, end)) for start, end in zip(starts, [*starts[1:], len(rows)], strict=True)
    ]


def whole_drawing(top: GsnElement) -> str:
    """Every module, one under the other."""
    parts, y = [], 0.0
    for module in modules(top):
        rows = _rows(module, [])
        body, height = _sheet(rows, 0, len(rows))
        parts.append(_text(2, y + 26, clean(module.module), 'font-size="15" font-weight="bold"'))
        parts.append(f'<g transform="translate(0 {y + 36:g})">{body}</g>')
        y += height + 46
    return _svg("".join(parts), y)

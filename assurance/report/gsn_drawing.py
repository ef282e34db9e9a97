"""An argument as SVG drawings: its overview, and the sheets on which elements continue.

On a sheet each element has a row of its own under its parent, so any number of them fit at one type size.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from assurance.report.gsn_element import GsnElement
from assurance.report.gsn_lettering import FONTS, lettered, wrapped
from assurance.report.gsn_overview import top_down
from assurance.report.gsn_shapes import HEIGHT, SLANT, WIDTH, Shape, arrow, labelled, svg

__all__ = ["FONTS", "overview", "sheets", "whole_drawing"]

_SHEET = HEIGHT / 2
"""So that a sheet which must wait for the next page leaves at most half of this one empty."""

_INDENT, _GAP, _SPLIT, _REACH = 26, 5, 350, 24


@dataclass(frozen=True, eq=False)
class _Row:
    shape: Shape
    ancestors: tuple["_Row", ...]
    beside: Shape | None = None
    """A lone solution, which shares the row."""

    @property
    def left(self) -> float:
        return 2 + len(self.ancestors) * _INDENT

    @property
    def middle(self) -> float:
        return max(self.shape.height, self.beside.height if self.beside else 0) / 2

    @property
    def height(self) -> float:
        # The arrowhead of a challenge needs room under the element that it points at.
        challenged = any(each.link == "challenges" for each in self.shape.element.children)
        room = 8 if challenged and not self.beside else 0
        return max(2 * self.middle, self.middle - self.shape.height / 2 + self.shape.extent) + _GAP + room

    def repeated(self) -> "_Row":
        """The short form of this row that heads a later page."""
        element = replace(self.shape.element, text="(continued)", status="")
        return _Row(labelled(element, self.shape.width, ""), self.ancestors)


def _rows(element: GsnElement, in_full: bool, ancestors: tuple[_Row, ...] = ()) -> Iterator[_Row]:
    places = ["with parent" if ancestors else "sheet"]
    if in_full:
        places.append("export")
    children = element.placed(*places)
    left, pointer = 2 + len(ancestors) * _INDENT, element.sheet if ancestors else ""
    if ancestors and [each.kind for each in children] in (["solution"], ["rebuttal"]):
        beside = labelled(children[0], WIDTH - _SPLIT - _REACH - 2, "")
        yield _Row(labelled(element, _SPLIT - left, pointer), ancestors, beside)
        return
    row = _Row(labelled(element, WIDTH - 4 - left, pointer), ancestors)
    yield row
    for child in children:
        yield from _rows(child, in_full, (*ancestors, row))


def _drawn(rows: list[_Row]) -> tuple[str, float]:
    parts, top = [], 2.0
    feet: dict[int, float] = {}
    """For each depth, where the latest element ends."""
    trunks: dict[tuple[int, bool], float] = {}
    """For each depth, how far the solid line and the dashed one have come."""
    for row in rows:
        element, depth, middle = row.shape.element, len(row.ancestors), top + row.middle
        if depth:
            dashed = element.link == "challenges"
            x = row.left - _INDENT + (14 if dashed else 6)
            end = row.left + SLANT / 2 if element.kind == "strategy" else row.left
            if dashed and (depth, dashed) in trunks:
                # Dashes that are drawn over each other would make a solid line.
                route = f"M{x:g} {trunks[depth, dashed]:g}V{middle:g}H{end:g}"
                parts.append(f'<path d="{route}" stroke-dasharray="4 3"/>')
            else:
                start = trunks.get((depth, dashed), feet[depth - 1])
                parts.append(arrow(element.link, (x, start), (x, middle), (end, middle)))
            trunks[depth, dashed] = middle
        trunks = {key: y for key, y in trunks.items() if key[0] <= depth}
        feet[depth] = middle + row.shape.height / 2
        parts.append(row.shape.drawn(row.left, middle - row.shape.height / 2))
        if beside := row.beside:
            parts.append(arrow(beside.element.link, (_SPLIT, middle), (_SPLIT + _REACH, middle)))
            parts.append(beside.drawn(_SPLIT + _REACH, middle - beside.height / 2))
        top += row.height
    return "".join(parts), top


def _pages(rows: list[_Row]) -> Iterator[list[_Row]]:
    """The rows, page by page. To keep branches whole, a page ends before the least nested row in its last third."""
    while rows:
        head = [each.repeated() for each in rows[0].ancestors]
        used, breaks = 2 + sum(each.height for each in head), []
        for index, row in enumerate(rows):
            full = used + row.height > _SHEET
            if index and (full or used > 2 * _SHEET / 3):
                breaks.append((len(row.ancestors), -index))
                if full:
                    break
            used += row.height
        end = -min(breaks)[1] if full and breaks else len(rows)
        yield [*head, *rows[:end]]
        rows = rows[end:]


def overview(top: GsnElement) -> str:
    return svg(*top_down(top))


def sheets(element: GsnElement) -> list[str]:
    """The element's sheet, as one SVG for each page that it needs. That of the top element is the overview."""
    if not element.continues:
        return [overview(element)]
    return [svg(*_drawn(page)) for page in _pages(list(_rows(element, in_full=False)))]


def whole_drawing(top: GsnElement) -> str:
    """The overview and every sheet, one under the other, with the elements that the report leaves to its tables."""
    drawings = [(top.sheet, top_down(top))]
    drawings += [
        (each.sheet, _drawn(list(_rows(each, in_full=True)))) for each in top.walk() if each.continues
    ]
    parts, y = [], 0.0
    for title, (body, height) in drawings:
        parts.append(
            f'<g font-size="15">{lettered(wrapped(title, WIDTH / 1.6, 1, bold=True), 2, y + 16)}</g>'
        )
        parts.append(f'<g transform="translate(0 {y + 36:g})">{body}</g>')
        y += height + 46
    return svg("".join(parts), y)

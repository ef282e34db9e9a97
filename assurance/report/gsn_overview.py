"""The top of an argument, drawn from the top down on one page.

Goals and solutions share out the column of their parent. A strategy takes the whole width again, under all that came
before it, so several goals can lead to one. Context stands to the right of its element, and challenges to the left.
"""

from dataclasses import dataclass, field

from assurance.report.gsn_element import GsnElement
from assurance.report.gsn_shapes import HEIGHT, MOST_LINES, SLANT, WIDTH, Shape, arrow, boxed, circled

__all__ = ["top_down"]

_DROP, _GUTTER, _REACH, _WIDEST = 26, 8, 26, 230
_LANE = 6
"""How far inside a goal's right edge a link runs, to pass the solution under it."""


def top_down(top: GsnElement) -> tuple[str, float]:
    """The SVG elements and their height. Long text is cut until they fit the page; the type is never made smaller."""
    for most in range(MOST_LINES, 1, -1):
        page = _Page(most)
        page.tiers(top)
        if page.bottom + 2 <= HEIGHT:
            break
    return "".join(page.parts), page.bottom + 2


@dataclass
class _Page:
    most: int
    parts: list[str] = field(default_factory=list)
    bottom: float = 0.0
    waiting: dict[GsnElement, list[tuple[float, float]]] = field(default_factory=dict)
    """The strategies still to draw, each with the points that its links start from."""

    def tiers(self, top: GsnElement) -> None:
        self._tree(top, 2, WIDTH - 2, 2)
        while self.waiting:
            tier, self.waiting = self.waiting, {}
            y, share = self.bottom + _DROP + 4 * (len(tier) - 1), (WIDTH - 4) / len(tier)
            for index, (strategy, starts) in enumerate(tier.items()):
                left = 2 + index * share
                end = self._tree(strategy, left, left + share, y)
                for start in starts:
                    self._support(start, end, y - 16 - 4 * index)

    def _support(self, start: tuple[float, float], end: tuple[float, float], level: float) -> None:
        self.parts.append(arrow("supportedBy", start, (start[0], level), (end[0], level), end))

    def _shape(self, element: GsnElement, width: float, lane: bool = False) -> Shape:
        if element.kind in ("solution", "rebuttal"):
            room = width - 4 * _LANE if lane else width
            return circled(element, min(room, 90 + 9 * self.most), self.most + 2)
        pointer = element.sheet if element.continues else ""
        return boxed(element, min(width, _WIDEST), self.most, pointer)

    def _put(self, shape: Shape, x: float, y: float) -> None:
        self.parts.append(shape.drawn(x, y))
        self.bottom = max(self.bottom, y + shape.extent)

    def _tree(
        self, element: GsnElement, left: float, right: float, y: float, lane: bool = False
    ) -> tuple[float, float]:
        """Draws it and what is under it. Gives the point at which a link to it ends."""
        children, centre = element.placed("with parent"), (left + right) / 2
        supports = [each for each in children if each.link == "supportedBy"]
        room = right - left if supports == children else 0.35 * (right - left)
        shape = self._shape(element, room, lane)
        edge, foot = centre + shape.width / 2, y + shape.height
        self._put(shape, centre - shape.width / 2, y)
        under = max(
            foot,
            self._beside(shape, [each for each in children if each.link == "inContextOf"], edge, right, y),
            self._beside(
                shape, [each for each in children if each.link == "challenges"], edge - shape.width, left, y
            ),
        )
        in_column = [each for each in supports if each.kind != "strategy"]
        for each in supports:
            if each not in in_column:
                self.waiting.setdefault(each, []).append((edge - _LANE if in_column else centre, foot))
        # The link to a strategy runs down past the other children, so they must leave it a lane.
        needs_lane = in_column != supports
        if needs_lane:
            left, right = centre - shape.width / 2, edge
        share = (right - left + _GUTTER) / max(len(in_column), 1)
        drop = _DROP - 6 if len(in_column) == 1 else _DROP
        for index, each in enumerate(in_column):
            start = left + index * share
            end = self._tree(each, start, start + share - _GUTTER, under + drop, needs_lane)
            self._support((centre, foot), end, under + 10)
        return centre, y

    def _beside(
        self, parent: Shape, elements: list[GsnElement], edge: float, limit: float, y: float
    ) -> float:
        """Stacks them between the parent's edge and the limit. Gives the foot of the stack."""
        way, top = (1 if limit > edge else -1), y
        near = edge + way * _REACH
        if parent.element.kind == "strategy":
            edge -= way * SLANT / 2
        for index, each in enumerate(elements):
            shape = self._shape(each, abs(limit - near))
            if len(elements) == 1:
                top += max(parent.height - shape.height, 0) / 2
            self._put(shape, near if way > 0 else near - shape.width, top)
            end = top + shape.height / 2
            start = min(end, y + parent.height - 4 * (len(elements) - index))
            self.parts.append(arrow(each.link, (edge, start), (near, end)))
            top += shape.extent + _GUTTER
        return top - _GUTTER

"""The shapes, decorators and links of Goal Structuring Notation, as SVG."""

from dataclasses import dataclass
from html import escape
from itertools import accumulate
from math import dist, hypot
from typing import TypeAlias

from assurance.report.gsn_element import GsnElement, Link
from assurance.report.gsn_lettering import LEADING, SIZE, Line, lettered, wrapped
from assurance.views.style import ALERT, INK

__all__ = ["HEIGHT", "MOST_LINES", "SLANT", "WIDTH", "Shape", "arrow", "boxed", "circled", "labelled", "svg"]

WIDTH, HEIGHT = 640, 800
"""170 by 212 mm, which leaves room on A4 for a heading and a caption."""
MOST_LINES, SLANT = 9, 12
_PADDING = {"strategy": 6 + SLANT, "context": 12, "assumption": 30}
_SHADE, _BLUSH = "#e4e9ee", "#fbe9e5"
_STRIP, _DIAMOND, _DOT, _SPACE = 17, 6, 11, 10

Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Shape:
    """An element with its text laid out."""

    element: GsnElement
    width: float
    height: float
    lines: list[Line]
    pointer: str = ""
    """The sheet that its off-diagram decorator names."""
    centred: bool = True
    run_in: bool = False
    """Whether its lines stand side by side."""

    @property
    def diamond(self) -> bool:
        """Whether it has the diamond that marks it as undeveloped. A defeater needs no support, so it has none."""
        return self.element.undeveloped and self.element.kind != "defeater"

    @property
    def extent(self) -> float:
        return self.height + 2 * _DIAMOND if self.diamond else self.height

    def drawn(self, x: float, y: float) -> str:
        element, w, h = self.element, self.width, self.height
        parts = [self._outline()]
        if element.defeated:
            parts.append(f'<path class="defeated" d="M0 0L{w:g} {h:g}M0 {h:g}L{w:g} 0" stroke="#9aa3ad"/>')
        if self.diamond:
            d = _DIAMOND
            parts.append(f'<path class="undeveloped" d="M{w / 2:g} {h:g}l{d} {d}l-{d} {d}l-{d} -{d}z"/>')
        inset = 2 * _DOT + 5 if _is_round(element) else _PADDING.get(element.kind, 6)
        foot = h - _STRIP * (bool(self.pointer) + bool(element.away))
        if self.run_in:
            starts = accumulate((line.width + _SPACE for line in self.lines), initial=float(inset))
            top = (foot - LEADING) / 2
            parts += (lettered([line], start, top) for line, start in zip(self.lines, starts, strict=False))
        else:
            top = (foot - len(self.lines) * LEADING) / 2
            parts.append(lettered(self.lines, w / 2 if self.centred else inset, top, self.centred))
        if element.kind == "assumption":
            parts.append(lettered([Line("A", True)], w - 5, h - 8))
        if self.pointer:
            (name,) = wrapped(self.pointer, w - 2 * inset - 14, 1)
            left = (w - name.width - 14) / 2 if self.centred else inset
            tag = f"M{left:g} {foot - 1:g}h{name.width + 8:g}l6 7l-6 7H{left:g}z"
            parts.append(f'<path class="off-diagram" d="{tag}" fill="{_SHADE}" stroke-width="0.5"/>')
            parts.append(lettered([name], left + 4, foot))
        if element.away:
            parts.append(f'<path class="away" d="M0 {h - _STRIP:g}h{w:g}M6 {h - 11:g}h14v8h-14v-11h6v3"/>')
            parts.append(lettered(wrapped(element.away, w - 30, 1), 25, h - _STRIP + 2))
        place = f'transform="translate({x:.1f} {y:.1f})"'
        return f'<g class="{element.kind}" data-id="{escape(element.id)}" {place}>{"".join(parts)}</g>'

    def _outline(self) -> str:
        w, h = self.width, self.height
        look = f'fill="{_BLUSH}" stroke="{ALERT}" stroke-width="2"' if self.element.flagged else 'fill="#fff"'
        rectangle = f'<rect width="{w:g}" height="{h:g}" {look}'
        match self.element.kind:
            case "goal" | "defeater":
                return f"{rectangle}/>"
            case "context":
                return f'{rectangle} rx="12" ry="{min(h / 2, 24):g}"/>'
            case "strategy":
                return f'<path d="M{SLANT} 0H{w:g}l-{SLANT} {h:g}H0z" {look}/>'
            case "assumption":
                return f'{rectangle} rx="44" ry="{h / 2:g}"/>'
            case "solution" | "rebuttal":
                radius = h / 2 if self.centred else _DOT
                return f'<circle cx="{radius:g}" cy="{h / 2:g}" r="{radius:g}" {look}/>'


def _is_round(element: GsnElement) -> bool:
    return element.kind in ("solution", "rebuttal")


def _lines(element: GsnElement, width: float, most: int) -> list[Line]:
    return [
        *wrapped(element.id, width, MOST_LINES, bold=True),
        *wrapped(element.text, width, None if element.whole else most),
        *wrapped(element.status, width, bold=True, colour=ALERT if element.flagged else INK),
    ]


def boxed(element: GsnElement, width: float, most: int, pointer: str, centred: bool = True) -> Shape:
    """Any element but a solution, with at most so many lines of its text."""
    room = width - 2 * _PADDING.get(element.kind, 6)
    lines = _lines(element, room, most)
    # A cross on one line would strike the text out.
    run_in = not (centred or element.defeated) and sum(line.width + _SPACE for line in lines) <= room
    strips = bool(pointer) + bool(element.away)
    margin = 12 if element.kind == "assumption" else 7
    height = (1 if run_in else len(lines)) * LEADING + margin + strips * _STRIP
    return Shape(element, width, height, lines, pointer, centred, run_in)


def circled(element: GsnElement, widest: float, most: int) -> Shape:
    """A solution in the smallest circle that holds its text."""

    def around(lines: list[Line]) -> float:
        middle = (len(lines) - 1) / 2
        corners = (hypot(each.width, (2 * abs(row - middle) + 1) * LEADING) for row, each in enumerate(lines))
        return round(max(corners)) + 3

    def shown(lines: list[Line]) -> int:
        return sum(len(each.text.replace(" ", "").removesuffix("…")) for each in lines)

    words = [Line(element.id, True), *map(Line, element.text[:1000].split(" "))]
    least = int(min(max(each.width for each in words) + 1, 0.85 * widest))
    for kept in range(most, 0, -1):
        tried = [_lines(element, width, kept) for width in range(least, int(widest), 4)]
        # Of the layouts that fit, take the one that shows the most text, and then the smallest.
        fitting = [each for each in tried if around(each) <= widest] or tried
        lines = min(fitting, key=lambda each: (-shown(each), around(each)))
        if around(lines) <= widest:
            break
    return Shape(element, around(lines), around(lines), lines)


def labelled(element: GsnElement, width: float, pointer: str) -> Shape:
    """An element on a sheet. A solution is a small circle with its text beside it, which takes far less room."""
    if not _is_round(element):
        return boxed(element, width, MOST_LINES, pointer, centred=False)
    lines = _lines(element, width - 2 * _DOT - 5, MOST_LINES)
    return Shape(element, width, len(lines) * LEADING + 7, lines, centred=False)


def arrow(link: Link, *points: Point) -> str:
    """From a parent to its child, through these points. A challenge points back at the parent."""
    *route, tip = points[::-1] if link == "challenges" else points
    dx, dy = ((end - start) / dist(route[-1], tip) for start, end in zip(route[-1], tip, strict=True))
    base = (tip[0] - 8 * dx, tip[1] - 8 * dy)
    head = _path((base[0] - 4 * dy, base[1] + 4 * dx), tip, (base[0] + 4 * dy, base[1] - 4 * dx))
    if link == "challenges":
        drawn = f'<path d="{_path(*route, tip)}" stroke-dasharray="4 3"/><path d="{head}"/>'
    else:
        fill = INK if link == "supportedBy" else "#fff"
        drawn = f'<path d="{_path(*route, base)}"/><path d="{head}z" fill="{fill}"/>'
    return f'<g class="{link}">{drawn}</g>'


def _path(*points: Point) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)


def svg(body: str, height: float) -> str:
    size = f'width="{WIDTH}" height="{height:g}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:g}" {size} '
        f'font-family="DejaVu Sans, Verdana, sans-serif" font-size="{SIZE}" fill="none" stroke="{INK}" '
        f'text-rendering="geometricPrecision"><rect {size} fill="#fff" stroke="none"/>{body}</svg>'
    )

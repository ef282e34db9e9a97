"""The paragraph styles of a Word report. A template's own style of the same name is left as it is."""

from typing import Any, NamedTuple

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.shared import Length, Pt, RGBColor

from assurance.report.renderers.word_fields import tag

__all__ = ["STYLES", "add_styles"]

_INK, _MUTED = "1B2430", "4C5663"


class _Style(NamedTuple):
    size: float
    before: float = 0
    after: float = 0
    bold: bool = False
    colour: str = ""
    base: str = "Normal"


_BUILT_IN = {
    "Normal": _Style(10, 0, 5, colour=_INK, base=""),
    "Heading 1": _Style(14, 14, 5, True),
    "Heading 2": _Style(11, 8, 4, True),
    "TOC Heading": _Style(14, 12, 5, True),
    "toc 1": _Style(9.5, 3, 0, True),
    "toc 2": _Style(9.5, 0.5),
    "Caption": _Style(8.5, 4, 4, colour=_MUTED),
    "List Bullet": _Style(10, 0, 2),
    "Header": _Style(8, colour=_MUTED),
    "Footer": _Style(8, colour=_MUTED),
}
_OURS = {
    "Note": _Style(8.5, 0, 5, colour=_MUTED),
    "Table Text": _Style(8.5, 2.5, 2.5),
    "Formula": _Style(8, 3, 6),
    # Page one has styles of its own, so that it stays one page whatever a template does with the others.
    "Summary Title": _Style(16, 0, 3, True),
    "Summary Verdict": _Style(13, 5, 3, True),
    "Summary Heading": _Style(10, 6, 2, True),
    "Summary Text": _Style(9, 0, 3),
    "Summary Bullet": _Style(9, 0, 1.5),
    "Summary Table": _Style(8.5, 2, 2),
    "Summary Note": _Style(8, 1, 4, colour=_MUTED),
}
STYLES = _BUILT_IN | _OURS


def add_styles(word: Any, width: int, scale: float, keep: bool) -> None:
    """`scale` shrinks page one for a smaller page. With `keep`, only the styles that are missing are made."""
    for name, wanted in STYLES.items():
        if name in word.styles:
            if keep:
                continue
            style = word.styles[name]
            style.element._remove_rPr()
            style.element._remove_pPr()
        else:
            style = word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name in _BUILT_IN)
        factor = scale if name.startswith("Summary") else 1
        style.base_style = word.styles[wanted.base] if wanted.base else None
        font, form = style.font, style.paragraph_format
        # Word has sizes in half points only.
        font.size, font.bold = Pt(int(2 * wanted.size * factor) / 2), wanted.bold
        form.space_before, form.space_after = Pt(wanted.before * factor), Pt(wanted.after * factor)
        form.line_spacing, form.first_line_indent = 1, None if "Bullet" in name else 0
        if wanted.colour:
            font.color.rgb = RGBColor.from_string(wanted.colour)
        if name in ("Normal", "Formula"):
            font.name = "Arial" if name == "Normal" else "Courier New"
        if "Heading" in name:
            form.keep_with_next = True
        if name.startswith("Heading"):
            form.first_line_indent = None
            style.element.get_or_add_pPr().append(tag("outlineLvl", val=int(name[-1]) - 1))
        if name.startswith("toc"):
            form.left_indent, form.first_line_indent = Pt(56), Pt(-56 if name == "toc 1" else -46)
            form.tab_stops.add_tab_stop(Pt(56))
            form.tab_stops.add_tab_stop(Length(width), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)

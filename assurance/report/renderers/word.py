"""A Word document with real styles, numbered headings and fields, so that it can be edited and commented on."""

import io
import math
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

import docx
from defusedxml import ElementTree
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml.ns import qn
from docx.shared import Length, Mm, Pt
from lxml import etree

from assurance.report.document import (
    Bullets,
    Diagram,
    Document,
    Figure,
    Formula,
    Heading,
    Paragraph,
    PrintedTable,
    Prose,
    VerdictBox,
    clean,
)
from assurance.report.layout import HEIGHT, WIDTH, column_shares, proportions
from assurance.report.numbering import Numbering, Placed
from assurance.report.renderers.pdf import heading_pages, rasterised
from assurance.report.renderers.word_fields import (
    HIDING,
    add_field,
    field_mark,
    new_list,
    number_with,
    open_field,
    paragraph_texts,
    tag,
)
from assurance.report.renderers.word_styles import add_styles
from assurance.report.renderers.word_template import MANIFEST_SPACE, Template, fill, text_area, unpacked

__all__ = ["read", "render"]

_MANIFEST = f"{{{MANIFEST_SPACE}}}manifest"
_SHADE, _BLUSH, _RULE = "EEF1F4", "FBE9E5", "C9CED4"
_ESTIMATES = "These page numbers are estimates until the fields are updated: select all, and press F9."
_ON_PAGE_ONE = {
    "Normal": "Summary Text",
    "Note": "Summary Note",
    "Caption": "Summary Note",
    "List Bullet": "Summary Bullet",
    "Table Text": "Summary Table",
}


def render(document: Document, template: Template | None = None) -> bytes:
    word = template.opened() if template else _blank()
    fill(word, document)
    _Writer(word, document, templated=bool(template)).write()
    about = word.core_properties
    about.title, about.author, about.comments = clean(document.title)[:250], "", ""
    about.identifier = clean(document.control.number)[:250]
    about.version = clean(document.control.revision)[:250]
    about.created = about.modified = document.made
    # Word keeps a custom XML part when the file is saved again.
    manifest, package = etree.Element(_MANIFEST), word.part.package
    manifest.text = document.manifest
    name = package.next_partname("/customXml/item%d.xml")
    part = Part(name, "application/xml", etree.tostring(manifest), package)
    word.part.relate_to(part, RELATIONSHIP_TYPE.CUSTOM_XML)
    saved, undated = io.BytesIO(), io.BytesIO()
    word.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()


def _blank() -> Any:
    word = docx.Document()
    page = word.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    page.header_distance = page.footer_distance = Mm(11)
    return word


class _Writer:
    def __init__(self, word: Any, document: Document, templated: bool) -> None:
        self.word, self.document, self.numbering = word, document, Numbering(document)
        self.width, self.height = text_area(word)
        # The area that text takes goes with the square of its size, so the scale is the root of the room.
        room = min(self.width / Pt(WIDTH), 1) * self.height / Pt(HEIGHT)
        self.scale = min(0.96 * math.sqrt(room), self.height / Pt(HEIGHT) + 0.05, 1) if templated else 1
        add_styles(word, self.width, self.scale, keep=templated)
        self.style_ids = {style.name: style.style_id for style in word.styles}
        self.sections = new_list(word, [("decimal", "%1", 28), ("decimal", "%1.%2", 28)])
        self.annexes = new_list(word, [("upperLetter", "Annex %1", 72), ("decimal", "%1.%2", 28)])
        self.bullets = new_list(word, [("bullet", "•", 12)])
        if not templated:
            for level in (0, 1):
                number_with(word.styles[f"Heading {level + 1}"].element, self.sections, level)
        everything = [*self.numbering.front, *self.numbering.rest]
        drawings = [each.element.svg for each in everything if isinstance(each.element, Diagram)]
        self.drawings = iter(rasterised(drawings))
        self.serials = {each.anchor: 900_000_000 + index for index, each in enumerate(everything)}
        taken = [int(each) for each in word.element.xpath("//w:bookmarkStart/@w:id")]
        self.bookmark_ids = count(max(taken, default=0) + 1)
        self.on_page_one = self.in_annex = False

    def write(self) -> None:
        self._edges()
        new_page = self._after_cover()
        self.on_page_one = True
        self._paragraph(self.document.title, "Summary Title").paragraph_format.page_break_before = new_page
        self._paragraph(self.document.subtitle, "Note")
        for placed in self.numbering.front:
            self._add(placed)
        self.on_page_one = False
        self._paragraph("Document control", "TOC Heading").paragraph_format.page_break_before = True
        for table in self.document.control_tables:
            self._table(table, grid=True)
        self._contents()
        for placed in self.numbering.rest:
            self._add(placed)

    def _after_cover(self) -> bool:
        """Drop the empty paragraphs at a template's end. Gives whether what stays needs a page break after it."""
        body, content = (
            self.word.element.body,
            ".//w:t | .//w:drawing | .//w:pict | .//w:object | .//w:sectPr",
        )
        for block in reversed(body.xpath("*[not(self::w:sectPr)]")):
            if block.tag != qn("w:p") or block.xpath(content):
                return not (block.tag == qn("w:p") and block.xpath("w:pPr/w:sectPr"))
            body.remove(block)
        return False

    def _edges(self) -> None:
        """Every page carries the verdict. A template's own header and page numbers take the place of ours."""
        page = self.word.sections[-1]
        pairs = [(page.header, page.footer)]
        if page.different_first_page_header_footer:
            pairs.append((page.first_page_header, page.first_page_footer))
        if self.word.settings.odd_and_even_pages_header_footer:
            pairs.append((page.even_page_header, page.even_page_footer))
        for header, footer in pairs:
            codes = [
                code
                for each in (header, footer)
                for code in each._element.xpath(".//w:instrText/text() | .//w:fldSimple/@w:instr")
            ]
            if not header._element.xpath(".//w:t") and self.document.header:
                self._edge(header, self.document.header, "Header").alignment = WD_ALIGN_PARAGRAPH.RIGHT
            line = self._edge(footer, self.document.footer.removesuffix("."), "Footer")
            if not any(code.split()[:1] == ["PAGE"] for code in codes):
                line.add_run(" · Page ")
                add_field(line, "PAGE", "1")
            for run in line.runs:
                run.font.size = Pt(8)

    def _edge(self, edge: Any, text: str, style: str) -> Any:
        empty = [each for each in edge.paragraphs[-1:] if not each._p.xpath("*[not(self::w:pPr)]")]
        return self._paragraph(text, style, empty[0] if empty else edge.add_paragraph())

    def _contents(self) -> None:
        self._paragraph("Contents", "TOC Heading")
        for index, ((placed, heading), page) in enumerate(
            zip(self.numbering.contents, heading_pages(self.document), strict=True)
        ):
            entry, name = self._paragraph("", f"toc {heading.level}"), self._bookmark("_Toc", placed)
            if not index:
                open_field(entry, r'TOC \o "1-2" \h \z')
            start = len(entry._p)
            entry.add_run(f"{placed.mark}\t{heading.text}\t")
            add_field(entry, rf"PAGEREF {name} \h", str(page))
            entry._p.append(tag("hyperlink", *entry._p[start:], anchor=name))
        if self.numbering.contents:
            # It is part of the field's text, so it goes when the field is updated.
            self._paragraph(_ESTIMATES, "Note").paragraph_format.space_before = Pt(4)
            field_mark(self._space(), "end")

    def _bookmark(self, prefix: str, placed: Placed) -> str:
        return f"{prefix}{self.serials[placed.anchor]}"

    @contextmanager
    def _bookmarked(self, paragraph: Any, prefix: str, placed: Placed) -> Iterator[None]:
        number = next(self.bookmark_ids)
        paragraph._p.append(tag("bookmarkStart", id=number, name=self._bookmark(prefix, placed)))
        yield
        paragraph._p.append(tag("bookmarkEnd", id=number))

    def _paragraph(self, prose: Prose, style: str, paragraph: Any = None) -> Any:
        """A new one, unless one is given to write in."""
        paragraph = paragraph or self.word.add_paragraph()
        # Setting `paragraph.style` searches every style, which is slow over thousands of cells.
        paragraph._p.style = self.style_ids[_ON_PAGE_ONE.get(style, style) if self.on_page_one else style]
        for text, _, target in self.numbering.pieces(prose):
            if target is None:
                paragraph.add_run(text)
                continue
            # The field shows the target's mark. For a section that is only its number.
            if target.kind == "Section":
                paragraph.add_run("Section ")
            switches = r"\r \h" if isinstance(target.element, Heading) else r"\h"
            add_field(paragraph, f"REF {self._bookmark('_Ref', target)} {switches}", target.mark)
        return paragraph

    def _add(self, placed: Placed) -> None:
        match element := placed.element:
            case Heading(text) if not placed.kind:
                self._paragraph(text, "Summary Heading")
            case Heading(text, level):
                self.in_annex |= placed.kind == "Annex"
                paragraph = self._paragraph("", f"Heading {level}")
                number_with(paragraph._p, self.annexes if self.in_annex else self.sections, level - 1)
                with self._bookmarked(paragraph, "_Toc", placed), self._bookmarked(paragraph, "_Ref", placed):
                    paragraph.add_run(text)
            case Paragraph(prose, small):
                paragraph = self._paragraph(prose, "Note" if small else "Normal")
                paragraph.paragraph_format.keep_with_next = not self.on_page_one and len(paragraph.text) < 600
            case VerdictBox(text, lines, supported):
                cell = (
                    self._new_table([self.width], "1B2430" if supported else "B3402A", True)
                    .add_row()
                    .cells[0]
                )
                _shade(cell, _SHADE if supported else _BLUSH)
                self._paragraph(text, "Summary Verdict", cell.paragraphs[0])
                for line in lines:
                    self._paragraph(line, "Normal", cell.add_paragraph())
                self._space()
            case Bullets(items):
                for item in items:
                    number_with(self._paragraph(item, "List Bullet")._p, self.bullets, 0)
            case Formula(lines):
                self._paragraph("\n".join(lines), "Formula").paragraph_format.keep_together = True
            case PrintedTable():
                if placed.kind:
                    self._caption(placed, element.caption).paragraph_format.keep_with_next = True
                self._table(element)
            case Figure() | Diagram():
                self._picture(element)
                self._caption(placed, element.caption).paragraph_format.keep_with_next = False

    def _caption(self, placed: Placed, text: str) -> Any:
        paragraph = self._paragraph("", "Caption")
        # Restart the count at the first caption, since a template's cover may have captions of its own.
        restart = r" \r 1" if placed.number == "1" else ""
        with self._bookmarked(paragraph, "_Ref", placed):
            paragraph.add_run(f"{placed.kind} ")
            add_field(paragraph, rf"SEQ {placed.kind} \* ARABIC{restart}", placed.number)
        paragraph.add_run(f". {clean(text)}")
        return paragraph

    def _picture(self, element: Figure | Diagram) -> None:
        picture = element.plot.to_bytes() if isinstance(element, Figure) else next(self.drawings)
        widest = Pt(WIDTH) * (self.scale if self.on_page_one else 1)
        width = min(self.width, widest, 0.86 * self.height / proportions(element))
        paragraph = self._paragraph("", "Table Text")
        paragraph.paragraph_format.keep_with_next = True
        shape = paragraph.add_run().add_picture(io.BytesIO(picture), width=Length(int(width)))
        shape._inline.attrib.update({f"dist{side}": "0" for side in "TBLR"})
        shape._inline.docPr.set("descr", clean(element.caption))

    def _new_table(self, widths: list[int], colour: str, grid: bool) -> Any:
        """With its own rules and padding, since a template need not have a table style."""
        table = self.word.add_table(0, len(widths))
        table.autofit = False
        sides = (
            ("top", "left", "bottom", "right", "insideH", "insideV") if grid else ("top", "bottom", "insideH")
        )
        rules = tag("tblBorders", *(tag(side, val="single", sz=4, color=colour) for side in sides))
        padding = tag("tblCellMar", *(tag(side, w=Pt(4).twips, type="dxa") for side in ("left", "right")))
        table._tbl.tblPr.insert_element_before(rules, "w:tblLayout")
        table._tbl.tblPr.insert_element_before(padding, "w:tblLook")
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Length(width)
        return table

    def _table(self, content: PrintedTable, grid: bool = False) -> None:
        table = self._new_table([int(self.width * share) for share in column_shares(content)], _RULE, grid)
        rows = [content.header, *content.rows] if content.header else content.rows
        # A short table stays whole, and a long one keeps its header with its first rows.
        short = len(content.rows) <= 10 and sum(len(cell) for row in content.rows for cell in row) <= 1200
        kept_until = len(content.rows) - 1 if short else 1
        for index, texts in enumerate(rows, -1 if content.header else 0):
            row = table.add_row()
            if max(map(len, texts)) < 600:
                row._tr.get_or_add_trPr().append(tag("cantSplit"))
            if index < 0:
                row._tr.get_or_add_trPr().append(tag("tblHeader"))
            for cell, text in zip(row.cells, texts, strict=True):
                paragraph = self._paragraph(text, "Table Text", cell.paragraphs[0])
                paragraph.paragraph_format.keep_with_next = True if index < kept_until else None
                if index < 0 or index in content.marked:
                    _shade(cell, _SHADE if index < 0 else _BLUSH)
                    for run in paragraph.runs:
                        run.bold = True
        self._space()

    def _space(self) -> Any:
        """A thin empty paragraph. Word would join two tables that have nothing between them."""
        paragraph = self.word.add_paragraph()
        form = paragraph.paragraph_format
        form.line_spacing, form.space_before, form.space_after = Pt(5), 0, 0
        return paragraph


def _shade(cell: Any, colour: str) -> None:
    cell._tc.get_or_add_tcPr().append(tag("shd", val="clear", color="auto", fill=colour))


def read(content: bytes) -> tuple[str, list[str]]:
    """The manifest, and the text of the body, the headers, the footers and the patterns of heading numbers."""
    parts = unpacked(content)

    def roots(pattern: str) -> list[Any]:
        return [ElementTree.fromstring(part) for name, part in parts.items() if re.fullmatch(pattern, name)]

    try:
        custom, body = roots(r"customXml/item\d*\.xml"), ElementTree.fromstring(parts["word/document.xml"])
        edges = {text for root in roots(r"word/(header|footer)\w*\.xml") for text in paragraph_texts(root)}
        styles = [each for root in roots(r"word/styles\.xml") for each in root.iter(qn("w:style"))]
        levels = [each for root in roots(r"word/numbering\.xml") for each in root.iter(qn("w:lvl"))]
    except (KeyError, ElementTree.ParseError) as error:
        raise ValueError(error) from error
    texts = [text for text in paragraph_texts(body) if text != _ESTIMATES]
    used = [each for each in levels if each.get(qn("w:ilvl")) in ("0", "1")]
    patterns = {text.get(qn("w:val"), "") for each in used for text in each.iter(qn("w:lvlText"))}
    manifest = next((root.text or "" for root in custom if root.tag == _MANIFEST), "")
    hiding = [
        f"The style {each.get(qn('w:styleId'))} has '{kind}'"
        for each in styles
        for kind in HIDING
        if each.find(f".//{qn(f'w:{kind}')}") is not None
    ]
    return manifest, [*texts, *sorted(edges), *sorted(patterns), *hiding]

"""A paginated PDF, through Typst. The document reaches the template as JSON data, so no text is ever markup."""

import io
import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from assurance.blanks import is_blank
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
from assurance.report.gsn_lettering import FONTS, is_in_font
from assurance.report.layout import column_shares, proportions
from assurance.report.numbering import Numbering, Placed
from assurance.threads import exclusive

__all__ = ["heading_pages", "rasterised", "read", "render", "unprinted_characters"]


# Its type stubs refuse source bytes beside font folders, which it accepts.
_compile: Any = typst.compile


_UNASSIGNED = "\u0378"


@contextmanager
def _fonts() -> Iterator[list[str]]:
    """A folder with matplotlib's fonts but for Last Resort, which has a box for every character.

    In a drawing, Typst would set a whole line in that font if the usual one lacked a character of it.
    """
    with TemporaryDirectory() as folder:
        for font in FONTS.glob("*.ttf"):
            if not font.name.startswith("LastResort"):
                shutil.copyfile(font, Path(folder, font.name))
        yield [folder]


def _missing_characters(text: str) -> list[str]:
    """The characters that no font of the package or of this system has."""
    unusual = [each for each in dict.fromkeys(clean(text)) if not (is_blank(each) or is_in_font(each))]
    if not unusual:
        return []
    source = (
        '#set page(width: 2em, height: 2em, margin: 0pt)\n#set text(font: "DejaVu Sans")\n'
        "#for character in json(bytes(sys.inputs.characters)) { page(character) }"
    )
    inputs = {"characters": json.dumps([_UNASSIGNED, *unusual])}
    with _fonts() as fonts:
        box, *pages = _compile(source.encode(), font_paths=fonts, format="png", ppi=72, sys_inputs=inputs)
    return [character for character, page in zip(unusual, pages, strict=True) if page == box]


def _printable(drawings: list[str]) -> list[str]:
    """In a drawing, Typst stops looking for fonts at the first character of a line that none has."""
    marks = dict.fromkeys(map(ord, _missing_characters("".join(drawings))), "\ufffd")
    return [svg.translate(marks) for svg in drawings]


def _breakable(text: str, most: int = 32) -> str:
    """Long words, such as hashes, get places to break."""
    return re.sub(rf"(\S{{{most}}})(?=\S)", "\\1\u200b", text)


def _picture(element: Figure | Diagram) -> bytes:
    if isinstance(element, Figure):
        return element.plot.to_bytes("svg")
    return _printable([element.svg])[0].encode()


def _data(placed: Placed, numbering: Numbering, pictures: Path | None) -> dict[str, Any]:
    """Without a folder for `pictures`, each is an empty box of its size."""

    def runs(prose: Prose) -> list[tuple[str, str, str]]:
        """Pieces of text, each with its web address and its anchor, if any."""
        return [
            (_breakable(text), text if is_address else "", target.anchor if target else "")
            for text, is_address, target in numbering.pieces(prose)
        ]

    data: dict[str, Any]
    match element := placed.element:
        case Heading(text, level):
            data = {"text": _breakable(clean(text)), "level": level}
        case Paragraph(prose, small):
            data = {"text": runs(prose), "small": small}
        case VerdictBox(text, lines, supported):
            data = {"text": text, "lines": list(map(runs, lines)), "supported": supported}
        case Bullets(items):
            data = {"items": list(map(runs, items))}
        case Formula(lines):
            data = {"text": clean("\n".join(lines))}
        case PrintedTable(header, rows, marked):
            data = {
                "header": list(map(clean, header)),
                "rows": [list(map(runs, row)) for row in rows],
                "marked": list(marked),
                "shares": column_shares(element),
                "caption": _breakable(clean(element.caption)),
            }
        case Figure() | Diagram():
            name = f"{placed.anchor}.svg" if pictures else ""
            if pictures:
                (pictures / name).write_bytes(_picture(element))
            data = {"file": name, "caption": clean(element.caption), "proportions": proportions(element)}
    anchor = placed.anchor if placed.kind else ""
    return {"kind": type(element).__name__, "anchor": anchor, "mark": placed.mark, **data}


def _content(document: Document, pictures: Path | None) -> dict[str, Any]:
    numbering = Numbering(document)
    parts = {
        "front": numbering.front,
        "control": [Placed(each) for each in document.control_tables],
        "elements": numbering.rest,
    }
    return {
        "title": _breakable(clean(document.title), 24),
        "subtitle": _breakable(clean(document.subtitle)),
        "header": document.header,
        "footer": _breakable(clean(document.footer)),
        **{name: [_data(each, numbering, pictures) for each in part] for name, part in parts.items()},
    }


@contextmanager
def _source(document: Document, with_pictures: bool) -> Iterator[str]:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        content = _content(document, folder if with_pictures else None)
        (folder / "document.json").write_text(json.dumps(content), encoding="utf-8")
        (folder / "manifest.json").write_text(document.manifest, encoding="utf-8")
        yield shutil.copy(Path(__file__).with_name("report.typ"), scratch)


def unprinted_characters(document: Document, *, diagrams_only: bool) -> list[str]:
    """The characters of a document that no font here has."""
    texts = [each.element.svg for each in Numbering(document).rest if isinstance(each.element, Diagram)]
    if not diagrams_only:
        texts.append(json.dumps(_content(document, None), ensure_ascii=False))
    return _missing_characters("".join(texts))


def render(document: Document) -> bytes:
    with _source(document, with_pictures=True) as source, _fonts() as fonts:
        return bytes(_compile(source, font_paths=fonts, timestamp=int(document.made.timestamp())))


def heading_pages(document: Document) -> list[int]:
    """The page of the PDF on which each entry of the contents lies."""
    with _source(document, with_pictures=False) as source, _fonts() as fonts:
        return list(json.loads(typst.query(source, "<pages>", "value", one=True, font_paths=fonts)))


def rasterised(drawings: list[str]) -> list[bytes]:
    """SVG drawings as PNG, for a format that takes no SVG."""
    source = (
        "#set page(width: auto, height: auto, margin: 0pt)\n"
        '#for svg in json(bytes(sys.inputs.drawings)) { page(image(bytes(svg), format: "svg")) }'
    )
    inputs = {"drawings": json.dumps(_printable(drawings))}
    with _fonts() as fonts:
        pages = _compile(source.encode(), font_paths=fonts, format="png", ppi=190, sys_inputs=inputs)
    return pages if isinstance(pages, list) else [pages]


def read(content: bytes) -> tuple[str, list[str]]:
    """The manifest, and the text of the pages and the bookmarks."""
    with exclusive():
        from pypdf import PdfReader
        from pypdf.errors import PyPdfError

    def bookmarks(entries: list[Any]) -> Iterator[str]:
        for each in entries:
            if isinstance(each, list):
                yield from bookmarks(each)
            else:
                page = pdf.get_destination_page_number(each)
                yield f"Bookmark: {each.title}, page {'none' if page is None else page + 1}"

    try:
        pdf = PdfReader(io.BytesIO(content))
        manifest = next(iter(pdf.attachments.get("manifest.json", [])), b"").decode()
        lines = [line for page in pdf.pages for line in page.extract_text().splitlines()]
        # A comment or a stamp can be laid over the verdict.
        notes = [
            f"Annotation: {kind}, page {number}"
            for number, page in enumerate(pdf.pages, start=1)
            for each in page.annotations or ()
            if (kind := each.get_object().get("/Subtype")) != "/Link"
        ]
        return manifest, [*lines, *bookmarks(pdf.outline), *notes]
    except PyPdfError as error:
        raise ValueError(error) from error

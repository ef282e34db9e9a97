"""A paginated PDF, through Typst. The document reaches the template as JSON data, so no text is ever markup."""

import io
import json
import re
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from assurance.report.document import (
    Bullets,
    Diagram,
    Document,
    Element,
    Figure,
    Formula,
    Heading,
    Paragraph,
    PrintedTable,
    VerdictBox,
    clean,
    linked,
)
from assurance.report.gsn_drawing import FONTS
from assurance.threads import exclusive

__all__ = ["rasterised", "read", "render"]


# Its type stubs refuse source bytes beside font folders, which it accepts.
_compile: Any = typst.compile


def _breakable(text: str, most: int = 32) -> str:
    """Long words, such as hashes, get places to break."""
    return re.sub(rf"(\S{{{most}}})(?=\S)", "\\1\u200b", text)


def _runs(text: str) -> list[tuple[str, str]]:
    """Pieces of text with the address of each, if any."""
    return [(_breakable(piece), piece if is_link else "") for piece, is_link in linked(text)]


def _data(element: Element, picture: Path) -> dict[str, Any]:
    match element:
        case Heading(text, level, new_page):
            return {"text": _breakable(clean(text)), "level": level, "new_page": new_page}
        case Paragraph(text, small):
            return {"text": _runs(text), "small": small}
        case VerdictBox(text, lines, supported):
            return {"text": text, "lines": list(map(_runs, lines)), "supported": supported}
        case Bullets(items):
            return {"items": list(map(_runs, items))}
        case Formula(lines):
            return {"text": clean("\n".join(lines))}
        case PrintedTable(header, rows, marked):
            titles, cells = list(map(clean, header)), [list(map(_runs, row)) for row in rows]
            return {"header": titles, "rows": cells, "marked": list(marked), "shares": element.widths}
        case Figure() | Diagram():
            picture.write_bytes(
                element.plot.to_bytes("svg") if isinstance(element, Figure) else element.svg.encode()
            )
            return {"file": picture.name, "caption": clean(element.caption)}


def render(document: Document) -> bytes:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        content = {
            "title": _breakable(clean(document.title), 24),
            "subtitle": _breakable(clean(document.subtitle)),
            "footer": clean(document.footer),
            "elements": [
                {"kind": type(element).__name__, **_data(element, folder / f"{index}.svg")}
                for index, element in enumerate(document.elements)
            ],
        }
        (folder / "document.json").write_text(json.dumps(content), encoding="utf-8")
        (folder / "manifest.json").write_text(document.manifest, encoding="utf-8")
        source = shutil.copy(Path(__file__).with_name("report.typ"), folder)
        return bytes(_compile(source, font_paths=[str(FONTS)], timestamp=int(document.made.timestamp())))


def rasterised(drawings: list[str]) -> list[bytes]:
    """SVG drawings as PNG, for a format that takes no SVG."""
    source = (
        "#set page(width: auto, height: auto, margin: 0pt)\n"
        '#for svg in json(bytes(sys.inputs.drawings)) { page(image(bytes(svg), format: "svg")) }'
    )
    inputs = {"drawings": json.dumps(drawings)}
    pages = _compile(source.encode(), font_paths=[str(FONTS)], format="png", ppi=190, sys_inputs=inputs)
    return pages if isinstance(pages, list) else [pages]


def read(content: bytes) -> tuple[str, list[str]]:
    """The manifest, and the text of the pages."""
    with exclusive():
        from pypdf import PdfReader
        from pypdf.errors import PyPdfError

    try:
        pdf = PdfReader(io.BytesIO(content))
        manifest = next(iter(pdf.attachments.get("manifest.json", [])), b"").decode()
        return manifest, [line for page in pdf.pages for line in page.extract_text().splitlines()]
    except PyPdfError as error:
        raise ValueError(error) from error

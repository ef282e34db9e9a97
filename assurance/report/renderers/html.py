"""One HTML file that needs nothing else, and runs no script."""

import base64
from html.parser import HTMLParser
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from assurance.report.document import Document, clean
from assurance.report.layout import column_shares
from assurance.report.numbering import Numbering, Placed
from assurance.views.style import Plot

__all__ = ["markup", "read", "render"]


def _address(plot: Plot) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(plot.to_bytes('svg')).decode()}"


def render(document: Document) -> bytes:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    numbering = Numbering(document)
    templates.filters.update(
        pieces=numbering.pieces,
        shares=column_shares,
        address=_address,
        clean=clean,
        kind=lambda each: type(each).__name__,
    )
    page = templates.get_template("report.html").render(
        document=document,
        numbering=numbering,
        control=[Placed(each) for each in document.control_tables],
        manifest=document.manifest.replace("<", "\\u003c"),
    )
    return page.encode()


class _Reader(HTMLParser):
    def __init__(self, content: bytes) -> None:
        super().__init__()
        self.manifest = ""
        self.texts: list[str] = []
        self.tags: list[str] = []
        self.inside = ""
        self.feed(content.decode("utf-8-sig"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        settings = [f"{name}={value!r}" for name, value in attrs if (tag, name) != ("img", "src")]
        self.tags.append(f"<{' '.join([tag, *settings])}>")
        self.inside = "manifest" if ("id", "manifest") in attrs and tag == "script" else tag

    def handle_endtag(self, tag: str) -> None:
        self.tags.append(f"</{tag}>")
        self.inside = ""

    def handle_data(self, data: str) -> None:
        if self.inside == "manifest":
            self.manifest += data
        else:
            self.texts.append(data)


def read(content: bytes) -> tuple[str, list[str]]:
    """The manifest, and the text. Style rules count as text, since they could hide some."""
    reader = _Reader(content)
    return reader.manifest, reader.texts


def markup(content: bytes) -> list[str]:
    """The tags, without the plots' data. A tag or an attribute could hide text that is still there."""
    return _Reader(content).tags

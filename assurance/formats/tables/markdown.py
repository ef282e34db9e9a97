"""The pipe tables of a Markdown file, each named by the heading above it."""

import html
import re
from collections.abc import Iterator
from pathlib import Path

from assurance.formats.tables.grid import Grid, Line, records_of
from assurance.formats.text import Encoding

__all__ = ["is_rule", "markdown_cell", "markdown_grids", "split_row"]

_SPECIAL = r"\\`*_\[\]<>|&~"
# An escaped character hides among the private-use characters while the markup around it is removed.
_HIDDEN = 0xF0000


def is_rule(line: str) -> bool:
    """Whether this is the line of dashes below a table's header."""
    return "|" in line and all(re.fullmatch(r":?-+:?", cell.strip()) for cell in split_row(line))


def split_row(line: str) -> list[str]:
    """The cells of a row, as written."""
    cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|"))
    return cells[:-1] if len(cells) > 1 and not cells[-1] else cells


def markdown_cell(text: str) -> str:
    """Text written so that it stays text in a cell."""
    escaped = re.sub(r"[\\`*\[\]<>|&~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
    return " " + re.sub(r"\r\n?|\n", "<br>", escaped) + " "


def markdown_grids(path: Path, encoding: Encoding, text: str) -> list[Grid]:
    """Every table outside code blocks and comments."""
    tables: list[tuple[str, list[Line]]] = []
    lines = list(_visible(text.split("\n")))
    heading, inside = "", False
    for index, line in enumerate(lines):
        if index + 1 < len(lines) and "|" in line and is_rule(lines[index + 1]):
            tables.append((heading, []))
            inside = True
        elif title := re.match(r" {0,3}#{1,6} (.*)", line):
            heading, inside = _plain(title[1].rstrip("# ")), False
        elif line.strip() and "|" not in line:
            inside = False
        # A row that follows a blank line still belongs to the table: dropping it could drop a failure.
        in_table = inside or (bool(tables) and line.lstrip().startswith("|"))
        if in_table and "|" in line and not is_rule(line):
            tables[-1][1].append((index + 1, [_plain(cell) for cell in split_row(line)]))
        elif not line.strip() and tables and lines[tables[-1][1][0][0]].lstrip().startswith("|"):
            inside = False
    return [Grid(path, "markdown", records_of(rows), title, encoding=encoding) for title, rows in tables]


def _visible(lines: list[str]) -> Iterator[str]:
    closer = ""
    for line in lines:
        start = line.lstrip()
        if closer:
            closer = "" if closer in line else closer
        elif start.startswith(("```", "~~~")):
            closer = start[:3]
        elif start.startswith("<!--"):
            closer = "" if "-->" in line else "-->"
        else:
            yield line
            continue
        yield ""


def _plain(cell: str) -> str:
    """A cell without emphasis, code marks or link targets. Struck-out text keeps its tildes."""
    text = re.sub(rf"\\([{_SPECIAL}#.-])", lambda match: chr(_HIDDEN + ord(match[1])), cell.strip())
    text = re.sub(r"\[([^\[\]]*)\]\([^()]*\)", r"\1", text)
    text = re.sub(r"(\*\*|\*|`)([^*`]+)\1", r"\2", text)
    text = re.sub(r"(?<!\w)(__|_)([^_]+)\1(?!\w)", r"\2", text)
    text = html.unescape(re.sub(r"</?(b|i|em|strong|code)>", "", re.sub(r"<br ?/?>", "\n", text)))
    return re.sub("[\U000f0000-\U000f007f]", lambda match: chr(ord(match[0]) - _HIDDEN), text).strip()

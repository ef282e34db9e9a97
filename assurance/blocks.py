"""How results show themselves: as blocks of lines and tables, which become text, HTML or a report."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from pydantic_core import to_jsonable_python

from assurance.errors import InputError
from assurance.threads import exclusive

__all__ = ["Block", "Plain", "Rows", "Showable", "as_html", "as_text", "flat", "plain"]

_SETTING = re.compile(r"`(?:\w+:|assurance) [^`\n]+`")
_JOINT = "\ufdd0"
"""A code point that Unicode keeps for a program's own use."""
_WIDTH = 100

Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Block:
    """A title, then paragraphs, a table and bullet points, each optional. All of it is plain text."""

    title: str
    lines: Sequence[str] = ()
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    bullets: Sequence[str] = ()
    code: str = ""
    """Lines to paste, which are shown last and exactly as they are."""


def as_text(blocks: Sequence[Block]) -> str:
    return "\n\n".join("\n".join(_text_lines(block)) for block in blocks)


def _wrapped(text: str, first: str, rest: str) -> str:
    # YAML or a command that is to be pasted stays on one line. textwrap breaks only at ASCII spaces.
    joined = _SETTING.sub(lambda setting: setting[0].replace(" ", _JOINT), text)
    lines = textwrap.fill(
        joined,
        _WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return lines.replace(_JOINT, " ")


def _text_lines(block: Block) -> list[str]:
    lines = [" ".join(block.title.split())] if block.title else []
    lines += [_wrapped(line, "  ", "  ") for line in block.lines]
    table = [
        [" ".join(cell.split()) for cell in row] for row in (block.header, *block.rows) if row and block.rows
    ]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    return lines + [_wrapped(bullet, "  - ", "    ") for bullet in block.bullets] + block.code.splitlines()


def as_html(blocks: Sequence[Block]) -> str:
    def cells(tag: str, row: Sequence[str]) -> str:
        return (
            "<tr>"
            + "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in row)
            + "</tr>"
        )

    parts = []
    for block in blocks:
        if block.title:
            parts.append(f"<h4>{escape(block.title)}</h4>")
        parts += [f"<p>{escape(line)}</p>" for line in block.lines]
        if block.rows:
            body = "".join(cells("td", row) for row in block.rows)
            head = cells("th", block.header)
            style = "margin-left:0;table-layout:auto"
            parts.append(f'<table style="{style}"><thead>{head}</thead><tbody>{body}</tbody></table>')
        if block.bullets:
            parts.append("<ul>" + "".join(f"<li>{escape(bullet)}</li>" for bullet in block.bullets) + "</ul>")
        if block.code:
            parts.append(f"<pre>{escape(block.code)}</pre>")
    # These classes keep a notebook from reading "$" in users' text as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def plain(record: object) -> dict[str, Any]:
    """A record or a dict as JSON data. Tuples and arrays become lists, and what is not finite becomes None."""

    def other(value: Any) -> Any:
        return dict(value) if isinstance(value, Mapping) else value.tolist()

    return dict(to_jsonable_python(record, inf_nan_mode="null", fallback=other))


def flat(row: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """A row with one cell for each value, however deep.

    >>> flat({"risks": [0.1, 0.2], "low": {"gaps": 0}})
    {'risks.1': 0.1, 'risks.2': 0.2, 'low.gaps': 0}
    """
    cells: dict[str, Any] = {}
    for key, value in row.items():
        if isinstance(value, list):
            value = {str(number): each for number, each in enumerate(value, start=1)}
        cells |= flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return cells


class Plain:
    """Gives a dataclass or a pydantic model its `to_dict()`."""

    def to_dict(self) -> dict[str, Any]:
        """Its fields as plain JSON data."""
        return plain(self)


class Showable(Plain):
    """Gives a result with `blocks()` its text and its notebook display."""

    def blocks(self) -> Sequence[Block]:
        raise NotImplementedError

    def tables(self) -> dict[str, Rows]:
        """Rows by name, the main table first. Unless a result says otherwise, each list of records in its JSON."""
        whole = self.to_dict()
        lists = {key: rows for key, rows in whole.items() if isinstance(rows, list)}
        return {key: rows for key, rows in lists.items() if all(isinstance(row, dict) for row in rows)} or {
            "result": [whole]
        }

    def to_frame(self, table: str | None = None) -> Any:
        """One of the result's tables, at full precision.

        Parameters
        ----------
        table : str, optional
            Its name; the main table if left out. An unknown name gets an error that lists the known ones.

        Returns
        -------
        pandas.DataFrame
            A row for each record, with a column for each value in it.
        """
        with exclusive():
            from pandas import DataFrame

        tables = self.tables()
        if (name := table or next(iter(tables))) not in tables:
            raise InputError.at("table", f"there is no table {name!r}", f"Choose from: {', '.join(tables)}.")
        return DataFrame(map(flat, tables[name]))

    def __str__(self) -> str:
        return as_text(self.blocks())

    def _repr_html_(self) -> str:
        return as_html(self.blocks())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

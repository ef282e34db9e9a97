"""CSV and its relatives, read a line at a time so that memory does not grow with the file."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from assurance.errors import InputError
from assurance.formats.tables.grid import Comment, Grid, Line, Progress
from assurance.formats.text import MEGABYTE, Encoding, opened

__all__ = ["DELIMITED_LIMIT", "LONGEST_LINE", "delimited_grids", "split_records"]

DELIMITED_LIMIT = 2000 * MEGABYTE
LONGEST_LINE = 1_000_000


def delimited_grids(path: Path, encoding: Encoding, head: str) -> list[Grid]:
    """The file split at each delimiter that it might use. Only the header can tell which is right."""
    stated = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', head, re.IGNORECASE)
    delimiters = [stated[1]] if stated and stated[1] != '"' else [mark for mark in ",;\t|" if mark in head]
    return [
        Grid(path, "delimited", partial(_records, path, encoding, mark), delimiter=mark, encoding=encoding)
        for mark in delimiters or [","]
    ]


def _records(path: Path, encoding: Encoding, delimiter: str, progress: Progress | None) -> Iterator[Line]:
    with opened(path, limit=DELIMITED_LIMIT) as stream:
        size = max(stream.seek(0, io.SEEK_END), 1)
        stream.seek(len(encoding.mark))
        with io.TextIOWrapper(stream, encoding.codec) as text:
            lines = iter(partial(text.readline, LONGEST_LINE), "")
            for count, record in enumerate(split_records(lines, delimiter, path.name), 1):
                if progress and not count % 20_000:
                    progress(stream.tell() / size)
                yield record


def split_records(lines: Iterable[str], delimiter: str, name: str) -> Iterator[Line]:
    """The cells of each record, with the line on which it starts."""
    numbered = enumerate(lines, 1)
    waiting: list[str] = []
    number = 0

    def unquoted(cause: str) -> InputError:
        remedy = 'Close the quote. A quotation mark inside a quoted cell is written twice ("").'
        return InputError.at(f"{name}, line {number}", cause, remedy)

    def feed() -> Iterator[str]:
        while True:
            if waiting:
                yield waiting.pop()
            elif not (following := next(numbered, None)):
                raise unquoted("a quote opens here and is never closed")
            elif _is_swallowed_row(following[1], delimiter, line):
                raise unquoted(f"a quote opens here and swallows line {following[0]}, which looks like a row")
            else:
                yield following[1]

    quoted = csv.reader(feed(), delimiter=delimiter, skipinitialspace=delimiter != " ")
    for number, line in numbered:
        if len(line) >= LONGEST_LINE:
            cause = f"the line is longer than the limit of {LONGEST_LINE:,} characters"
            raise InputError.at(f"{name}, line {number}", cause, "Check that the file is a table.")
        if line[0] in "# \ufeff\x1a":
            line = line.lstrip(" \ufeff\x1a")
            if line.startswith("#"):
                yield number, Comment(cell.strip('"') for cell in line.rstrip("\r\n").split(delimiter))
                continue
        if '"' not in line:
            yield number, line.rstrip("\r\n").split(delimiter)
            continue
        waiting.append(line)
        try:
            yield number, next(quoted)
        except csv.Error as error:
            raise unquoted(f"a quoted cell cannot be read ({error})") from None


def _is_swallowed_row(line: str, delimiter: str, opening: str) -> bool:
    """Two stray quotes, such as ditto marks, make one cell of all the rows between them."""
    cells = line.split('"')[0].split(delimiter)
    before = opening[: opening.rfind('"')].count(delimiter)
    prose = f"{delimiter} " in line and f"{delimiter} " not in "".join(opening.split('"')[::2])
    return len(cells) > max(before, 2) and not prose and any(map(str.isdigit, "".join(cells[:2])))

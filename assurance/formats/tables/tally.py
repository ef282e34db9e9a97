"""What became of each row of a table, and what stood in the columns that nothing reads."""

from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Literal, get_args

from assurance.errors import InputError, did_you_mean
from assurance.formats.tables.cells import BROKEN, folded
from assurance.formats.tables.header import position_of
from assurance.formats.tables.options import Options

__all__ = ["RowFilter", "RowKind", "RowTally"]

RowKind = Literal["clean", "failed", "planned"]

_MOST_VALUES = 10_000
"""The most different values that are kept for a column. One with more holds names or measurements."""


class RowTally:
    """Counts of the rows that were used or left out, and of the values in unread columns. Its size is bounded."""

    def __init__(self) -> None:
        self.rows = self.used = self.last_line = 0
        self.left_out: Counter[str] = Counter()
        """A reason → the rows that were not used because of it."""
        self.lines: dict[tuple[int, str], int] = {}
        """A column and a value → the first line that has it."""
        self._cells: dict[str, dict[int, dict[str, int]]] = {kind: {} for kind in get_args(RowKind)}

    def watch(self, columns: Iterable[int]) -> None:
        for index in columns:
            for cells in self._cells.values():
                cells[index] = {}

    def use(self, line: int, cells: list[str], kind: RowKind = "clean") -> None:
        """Record that a row went into the result."""
        self.used += 1
        self.last_line = line
        for index, seen in self._cells[kind].items():
            if (cell := cells[index]) in seen:
                seen[cell] += 1
            elif len(seen) < _MOST_VALUES:
                seen[cell] = 1
                self.lines.setdefault((index, cell.strip()), line)

    def values(self, index: int, *kinds: RowKind) -> Counter[str]:
        """How often a watched column has each value, in rows of these kinds, or else in all."""
        counts: Counter[str] = Counter()
        for kind in kinds or self._cells:
            for cell, count in self._cells[kind].get(index, {}).items():
                counts[cell.strip()] += count
        return counts


class RowFilter:
    """The `where` option, applied to one table. It keeps rows with certain values. A blank there is an error."""

    def __init__(self, header: Sequence[str], options: Options, place: str) -> None:
        self.left_out = 0
        self.positions: dict[int, tuple[str, ...]] = {}
        """A column's position → the values that are kept."""
        for name, values in options.where.items():
            if len(matching := position_of(name, header)) != 1:
                cause = f"there is {'more than one' if matching else 'no'} column {name!r} to filter by"
                raise InputError.at(place, cause, did_you_mean(name, filter(None, header)))
            self.positions[matching[0]] = values
        self._wanted = {index: set(map(folded, values)) for index, values in self.positions.items()}
        self._others: dict[tuple[int, str], None] = {}

    def failing(self, cells: Sequence[str]) -> list[int]:
        """The columns for which the row is not kept."""
        return [index for index, wanted in self._wanted.items() if folded(cells[index]) not in wanted]

    def leave_out(self, cells: Sequence[str], failing: list[int]) -> bool:
        """Remember a row that is not kept. Gives whether a value, and not only a blank, rules it out."""
        self.left_out += 1
        values = [(index, value) for index in failing if (value := cells[index].strip())]
        if len(self._others) < _MOST_VALUES:
            self._others.update(dict.fromkeys(values))
        return any(not BROKEN.fullmatch(value) for _, value in values)

    def others(self, *columns: int) -> list[str]:
        """The values for which rows were left out. Any that could be a wanted one, spelt otherwise, is first."""
        excluded = [value for index, value in self._others if index in (columns or self.positions)]
        wanted = [name for names in self._wanted.values() for name in names]
        return sorted(excluded, key=lambda value: not get_close_matches(folded(value), wanted, 1))

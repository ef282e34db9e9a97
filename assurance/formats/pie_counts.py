"""Reading the counts of a fault-injection tool: one row for each location, or for each fault at one."""

from collections.abc import Callable

from assurance.errors import InputError
from assurance.formats.tables.header import Column
from assurance.formats.tables.held import TableFile
from assurance.formats.tables.options import Options
from assurance.formats.tables.reader import read_table
from assurance.formats.tables.reading import Reading, reading_of
from assurance.formats.tables.table import Row
from assurance.methods.pie import PieCounts

__all__ = ["read_pie_counts"]

_COUNTS = (
    Column("runs", ("tests", "inputs", "test cases"), required=True, numeric=True),
    Column("executed", ("executions", "execution", "reached"), required=True, numeric=True),
    Column("infected", ("infections", "infection"), required=True, numeric=True),
    Column("propagated", ("propagations", "propagation"), required=True, numeric=True),
)
_TRIALS = (
    Column("infection_trials", ("infection runs",), numeric=True, careful=True),
    Column("propagation_trials", ("propagation runs",), numeric=True, careful=True),
)
_NAMES = (
    Column("location", ("site", "statement", "line"), required=True, ranked=True),
    Column("fault", ("mutant", "mutation")),
)


def read_pie_counts(
    path: TableFile, keep: Callable[[Reading], None], options: Options | None = None
) -> tuple[PieCounts, ...]:
    table = read_table(path, (*_NAMES, *_COUNTS, *_TRIALS), options)
    locations = []
    for row in table.rows():
        if row.is_total:
            # A function may be called "total", and it could be the least testable.
            text = f"{row.place} looks like a total, but was read as a location, which can only lower h."
            table.warn(text, "total-as-location")
        table.tally.use(row.line, row.cells)
        with table.problems.gather():
            locations.append(_counts(row))
    if not locations:
        raise InputError.at(path.name, "the table has no location")
    keep(reading_of([table], {"runs": sum(each.runs for each in locations)}))
    return tuple(locations)


def _counts(row: Row) -> PieCounts:
    columns = [*_COUNTS, *(column for column in _TRIALS if column.name in row.table)]
    numbers = {}
    for column in columns:
        with row.table.problems.gather():
            numbers[column.name] = row.count(column.name)
    if not (location := row.text("location")):
        raise row.error("location", "the cell is blank", "Name the location.")
    if len(numbers) < len(columns):
        raise InputError
    try:
        return PieCounts(location, fault=row.text("fault"), **numbers)
    except InputError as error:
        raise InputError.at(row.place, "; ".join(each.cause for each in error.problems)) from None

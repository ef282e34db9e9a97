"""The facilitator's table of seed questions and their true answers."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from assurance.elicitation.record import Seed
from assurance.errors import InputError
from assurance.formats.tables.cells import key, shown, tidy
from assurance.formats.tables.header import Column
from assurance.formats.tables.reader import read_table
from assurance.formats.tables.reading import reading_of

__all__ = ["read_seeds"]

_COLUMNS = (
    Column("seed", ("name", "id", "item"), required=True),
    Column("question", ("text",), required=True),
    Column("truth", ("true value", "realization", "realisation"), required=True, numeric=True),
    Column("scale", careful=True),
)
_SCALES: dict[str, Literal["log", "uniform"]] = {
    **dict.fromkeys(("", "log", "logarithmic"), "log"),
    **dict.fromkeys(("uni", "uniform", "linear"), "uniform"),
}


def read_seeds(path: Path, recorded: Sequence[Seed] = ()) -> tuple[list[Seed], list[str]]:
    """The seeds, and warnings. A seed that is `recorded` already cannot be changed."""
    table, seeds = read_table(path, _COLUMNS), dict[str, Seed]()
    old = {seed.name.casefold(): seed for seed in recorded}
    for row in table.rows():  # with the totals, since a seed may be called "total flights"
        table.tally.use(row.line, row.cells)
        with table.problems.gather():
            for column in ("seed", "question"):
                if not row.text(column):
                    raise row.error(column, "the cell is blank", "Fill it in.")
            name, truth = tidy(row.text("seed")), row.number("truth")
            if row.text("truth").endswith("%") or (row.line, table.positions["truth"]) in table.grid.percents:
                raise row.error("truth", "it is a percentage", "Write the plain number that an expert would.")
            if not (scale := _SCALES.get(key(written := row.text("scale")))):
                raise row.error("scale", f"{shown(written)} is not a scale", "Write log or uniform.")
            if scale == "log" and truth <= 0:
                raise row.error("truth", "on a log scale it must be above 0", "Write uniform under 'scale'.")
            if name.casefold() in seeds:
                raise row.error("seed", f"{shown(name)} is repeated", "Keep one.")
            seed = Seed(name=name, text=" ".join(row.text("question").split()), truth=truth, scale=scale)
            if old.get(name.casefold(), seed) != seed:
                raise row.error("seed", f"the record holds another seed {shown(name)}", "Rename this one.")
            seeds[name.casefold()] = seed
    if not seeds:
        raise InputError.at(path, "the table holds no seed")
    return list(seeds.values()), list(map(str, reading_of([table], {}).remarks))

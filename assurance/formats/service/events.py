"""Failures listed in a file of their own, one event a row. An event that matches no period is an error."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from assurance.errors import InputError
from assurance.formats.service import columns
from assurance.formats.service.labels import Label, Timeline
from assurance.formats.service.ledger import EntryLedger, Slot
from assurance.formats.tables.cells import folded, is_total, key, listed, shown, tidy
from assurance.formats.tables.header import Column, position_of
from assurance.formats.tables.held import TableFile
from assurance.formats.tables.numbers import readings
from assurance.formats.tables.options import Options
from assurance.formats.tables.reader import read_table
from assurance.formats.tables.reading import Reading, reading_of
from assurance.formats.tables.table import Row, Table
from assurance.remarks import Facts

__all__ = ["count_events"]

_MOST_EVENTS = 200_000
_DATES = (*columns.PERIOD.synonyms, "failure date", "incident date", "occurred", "time")
_WHEN = replace(columns.PERIOD, required=True, synonyms=_DATES)
_COUNT = Column(
    "failures",
    ("count", "number of events", "quantity", "qty"),
    numeric=True,
    recognise=lambda text: columns.names_failures(text) and key(text) not in ("failure", "fail"),
)
_COLUMNS = _WHEN, Column("year"), Column("month"), _COUNT, columns.VERSION


def count_events(
    path: TableFile, options: Options, ledger: EntryLedger, group_by: str | None
) -> tuple[Counter[Slot], Reading]:
    """The failures of each version in each period, after grouping, and how the file was read."""
    fleet, labels = ledger.layout.table, ledger.layout.labels
    table = _open(path, options, fleet)
    if len(listed_rows := list(islice(table.rows(), _MOST_EVENTS + 1))) > _MOST_EVENTS:
        cause = f"the file has more than the limit of {_MOST_EVENTS:,} events"
        raise InputError.at(path.name, cause, "Count them in the fleet's own file.")
    totals = dict.fromkeys(filter(_is_total, listed_rows))
    rows = [row for row in listed_rows if row not in totals]
    versions: dict[Label, set[str]] = {}
    grouped: dict[Label, set[str]] = {}
    for label, version, planned in ledger.accounts:
        for held, period in ((versions, label), (grouped, labels.group(label, group_by))):
            held.setdefault(period, set()).update(() if planned else (version,))
    timeline, groups = Timeline(versions), Timeline(grouped)

    def locate(row: Row, column: int) -> tuple[Label, set[str]]:
        if not (text := row.text(column)):
            raise row.error(column, "the event has no date or period", "Write it.")
        label = labels.read(row, column, text, row.text("year"), row.text("month"))[0]
        if (exact := timeline.holding(label)) and versions[exact]:
            return labels.group(exact, group_by), versions[exact]
        if group := groups.holding(label):
            return group, grouped[group]
        cause = f"the event's {shown(text)} is in no period of the fleet's record"
        remedy = f"Correct it, or add its period to {fleet.grid.path.name}"
        raise row.error(column, cause, remedy, "group_by: month")

    def placed(column: int) -> int:
        count = 0
        for row in rows[:200]:
            with suppress(InputError):
                count += bool(locate(row, column))
        return count

    # Of the columns that could give the time, the one that places the most events.
    ranks = {at: rank for at, cell in enumerate(table.header) if (rank := _WHEN.rank(cell)) is not None}
    if "period" not in options.columns:
        table.positions["period"] = max(ranks, key=lambda at: (placed(at), -ranks[at]))
    table.tally.watch(table.extra)
    table.claimed["other dates"] = [at for at in table.extra if at in ranks]
    counts: Counter[Slot] = Counter()
    for row in rows:
        with table.problems.gather():
            table.tally.use(row.line, row.cells)
            period, flown = locate(row, table.positions["period"])
            count = row.count("failures") if "failures" in table else 1
            counts[period, _version(row, period, flown, grouped[period], ledger), False] += count
    for row in totals:
        table.tally.left_out["as totals"] += 1
        if not table.problems.found and row.text("failures") and row.count("failures") > counts.total():
            cause = f"the total is more than the {counts.total()} events listed"
            raise row.error("failures", cause, "Add the rest.")
    table.problems.raise_if_any()
    _check_for_lost_events(table, fleet)
    if not rows:
        table.warn(f"{path.name} lists no event for this fleet, so no failure is counted.", "no-events")
    return counts, reading_of([table], {"failures": counts.total()})


def _check_for_lost_events(table: Table, fleet: Table) -> None:
    for line, text in list(table.comments.items()):
        if re.match(r"#\s*\w{0,3}\W?\d", text):
            table.commented_out(line, text, adverse=True)
    for index in table.extra if "failures" not in table else ():
        values, title = table.tally.values(index), table.name_of(index)
        counts = all(map(str.isdecimal, filter(None, values))) and values.keys() - {"", "0", "1"}
        if counts and values.total() <= 2 * (values["1"] + values[""]) and not table.numbers_rows(index):
            cause = f"each row counts as one failure, but column {shown(title)} looks like a count "
            cause += f"({listed(values, 3)})"
            ways = "Head it `failures`, remove it", f"columns: {{failures: {title}}}", f"ignore: [{title}]"
            facts = Facts.of((cell, rows) for cell, rows in values.items() if cell not in ("", "0", "1"))
            table.defeat(table.error(cause, *ways), "uncounted-column", title, facts=facts)
    for index, kept in fleet.filter.positions.items():
        known, title = set(map(folded, (*kept, *fleet.filter.others(index)))), fleet.header[index]
        for at in table.filter.positions.keys() & position_of(title, table.header):
            if strange := [value for value in table.filter.others(at) if folded(value) not in known]:
                cause = f"the filter left out events with {listed(strange, 5)} under {shown(title)}"
                cause += ", which no row of the fleet's record has"
                remedy = "If they belong to it, list them under `where` too."
                table.defeat(
                    table.error(cause, remedy), "unmatched-events", title, facts=Facts.named(strange)
                )


def _open(path: TableFile, options: Options, fleet: Table) -> Table:
    """The fleet's filter applies to the events too, as far as their file has its columns."""
    table, where = read_table(path, _COLUMNS, options), dict(options.where)
    for name, kept in fleet.options.where.items():
        shared = len(name) > 1 and position_of(name, table.header)
        if shared and key(name) not in map(key, options.where):
            where[name] = kept
        elif not options.where:
            text = f"{path.name} has no column {name!r} to filter by, so all of its events were counted."
            fleet.warn(text, "unfiltered-events", name)
    return table if where == options.where else read_table(path, _COLUMNS, replace(options, where=where))


def _is_total(row: Row) -> bool:
    dated = any(map(str.isdigit, row.raw("period"))) and not is_total(row.raw("period"))
    return row.is_total and not dated and any(map(readings, row.cells))


def _version(row: Row, period: Label, flown: set[str], in_group: set[str], ledger: EntryLedger) -> str:
    if not flown:
        cause = f"the event falls in {shown(period.text)}, which is planned"
        raise InputError.at(row.place, cause, "If it happened, mark the period as not planned.")
    if flown != {""} and (text := tidy(row.text("version"))):
        if (version := ledger.version(text)) in in_group:
            return version
        cause = f"version {shown(text)} has no exposure in {shown(period.text)}"
        raise row.error("version", cause, "Correct it, or add that version's row to the fleet's record.")
    if len(flown) > 1:
        cause = f"versions {' and '.join(map(shown, sorted(flown)))} both ran in {shown(period.text)}"
        raise InputError.at(row.place, cause, "Say which of them failed, in a 'version' column.")
    return next(iter(flown))

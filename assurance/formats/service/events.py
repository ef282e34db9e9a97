"""Failures listed in a file of their own, one event a row. One that counts and matches no period is an error."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from assurance.display import plural, some
from assurance.errors import InputError
from assurance.formats.classified import Classes, filtered_rows
from assurance.formats.listing import ListedEvent, Severity, Treatment
from assurance.formats.service import columns
from assurance.formats.service.labels import Label, Timeline
from assurance.formats.service.ledger import EntryLedger, Slot
from assurance.formats.tables.cells import folded, is_total, key, listed, shown, tidy, words
from assurance.formats.tables.header import Column, names, position_of, repeats_of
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
_IDS = tuple(
    f"{thing} {label}"
    for thing in ("event", "occurrence", "incident", "failure", "report", "case")
    for label in ("id", "no", "number", "#", "ref")
)
# A column under such a header gives ids only if each of its cells looks like one.
_NAMES_OF_EVENTS = ("event", "occurrence", "incident", "case")
_ID = re.compile(r"[\w#/.-]{0,30}\d[\w/.-]{0,30}|")
_REPORTS = names(
    "problem report, problem reports, problem report id, pr, pr id, pr no, pr number, opr, issue key, issue, "
    "issue id, issue number, bug, bug id, ticket, defect, defect id, work item, fault id, fault"
)
_TEXTS = names("description, summary, title, event, what, narrative")
_COLUMNS = (
    _WHEN,
    Column("year"),
    Column("month"),
    _COUNT,
    columns.VERSION,
    Column("id", (*_IDS, "ref", "reference", "key"), ranked=True, repeats=True),
    Column("report", _REPORTS, ranked=True, repeats=True),
    Column("text", _TEXTS, ranked=True, repeats=True, prose=True),
)
_COUNTING = re.compile(
    r"\b(times|count|repeats?|repetitions|total|qty|quantity|affected|per|(number|no|num|nr) of)\b"
    r"|^(number|no|num|nr)\b"
)
_NUMBERING = re.compile(
    r"\b(year|yr|month|week|day|quarter|hour|minute|gate|stand|bay|terminal|runway|seat|door|lane|channel|slot"
    r"|zone|sector|leg|flight|tail|msn|serial|ata|chapter|code|zip|id|number|no|num|nr|ref|version|rev|revision"
    r"|priority|level|class|category|type|phase|mode|altitude|speed|age|pier|ramp|station|position"
    r"|pax|passengers|delay|duration|temperature|weight)\b"
)


def count_events(
    path: TableFile, options: Options, severity: Severity | None, ledger: EntryLedger, group_by: str | None
) -> tuple[Counter[Slot], tuple[ListedEvent, ...], Reading]:
    """The failures of each version in each period, after grouping; every event; and how the file was read."""
    fleet, labels = ledger.layout.table, ledger.layout.labels
    table = _open(path, options, fleet)
    classes = Classes(table, severity)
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
        if fleet.options.offered:
            remedy += ", or add `group_by: month` beside the fleet's `file:` in the case"
        raise row.error(column, cause, remedy)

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
    if "report" in table:
        table.claimed["report"] = repeats_of(table.positions["report"], table.header)
    table.claimed["other dates"] = [at for at in table.extra if at in ranks]
    counts: Counter[Slot] = Counter()
    events = []
    for row in rows:
        with table.problems.gather():
            table.tally.use(row.line, row.cells)
            class_name, lesser = classes.of(row)
            # A column that the user has named as the count may be left blank for a single event.
            single = "failures" not in table or ("failures" in options.columns and not row.text("failures"))
            number = 1 if single else row.count("failures")
            event = _listed(row, class_name, number, "lesser" if lesser else "counted")
            try:
                period, flown = locate(row, table.positions["period"])
                version = _version(row, period, flown, grouped[period], ledger)
            except InputError:
                if not lesser:
                    raise
                events.append(event._replace(version=ledger.version(event.version)))
                continue
            events.append(event._replace(period=period.text, version=version))
            if not lesser:
                counts[period, version, False] += number
    in_all = sum(each.number for each in events)
    for row in totals:
        table.tally.left_out["as totals"] += 1
        if not table.problems.found and row.text("failures") and row.count("failures") > in_all:
            raise row.error("failures", f"the total is more than the {in_all} events listed", "Add the rest.")
    if table.problems.found and (advice := classes.advice()):
        table.problems.add("", advice)
    table.problems.raise_if_any()
    _check_for_lost_events(table, fleet)
    _point_out_oddities(table, rows, events)
    if not rows:
        table.warn(f"{path.name} lists no event for this fleet, so no failure is counted.", "no-events")
    for row in islice(filtered_rows(table), _MOST_EVENTS):
        number = int(row.raw("failures")) if re.fullmatch("[0-9]{1,9}", row.raw("failures")) else 1
        events.append(_listed(row, classes.of(row)[0], number, "filtered"))
    classes.advise()
    sums = {"failures": counts.total()}
    if severity:
        sums["lesser"] = in_all - counts.total()
    return counts, tuple(events), reading_of([table], sums)


def _listed(row: Row, class_name: str, number: int, treatment: Treatment) -> ListedEvent:
    """The event as its row states it, not yet placed in the record."""
    table = row.table
    cited = []
    if "report" in table:
        cited = [row.cells[index] for index in repeats_of(table.positions["report"], table.header)]
    elif "id" in table and words(table.title("id"))[0] == "report":
        # 'Report ID' may name the event, or the problem report that it led to.
        cited = [row.raw("id")]
    reports = tuple(name for cell in cited for part in re.split("[,;]", cell) if (name := tidy(part)))
    parts = (table.positions.get(name) for name in ("period", "month", "year"))
    when = " ".join(tidy(row.cells[index]) for index in dict.fromkeys(parts) if index is not None)
    return ListedEvent(
        id=tidy(row.raw("id")),
        when=when.strip(),
        period="",
        version=tidy(row.raw("version")),
        severity=class_name,
        number=number,
        reports=reports,
        text=" ".join(row.raw("text").split()),
        treatment=treatment,
    )


def _column_of_ids(table: Table, rows: list[Row]) -> int | None:
    if "id" in table:
        return table.positions["id"]
    for index, title in enumerate(table.header):
        if key(title) in _NAMES_OF_EVENTS and all(_ID.fullmatch(tidy(row.cells[index])) for row in rows):
            return index
    return None


def _point_out_oddities(table: Table, rows: list[Row], events: list[ListedEvent]) -> None:
    """Neither of these can make the record look better than it is."""
    file = table.grid.path.name
    column = _column_of_ids(table, rows)
    stated = [] if column is None else [tidy(row.cells[column]) for row in rows]
    ids = Counter(each.casefold() for each in stated if key(each) not in ("", "na", "none"))
    repeated = list(dict.fromkeys(each for each in stated if ids[each.casefold()] > 1))
    if column is not None and repeated:
        text = (
            f"{file} lists {listed(repeated, 8)} more than once under {shown(table.title(column))}, and each row "
            "is taken as an event of its own. If they are one event, keep the row with the gravest class."
        )
        table.warn(text, "repeated-event")
    if lost := [each.id or each.when or "no date" for each in events if not each.period]:
        text = (
            f"{file} has {plural(len(lost), 'event')} of a lesser class with no period or version in the "
            f"fleet's record: {some(lost)}."
        )
        table.warn(text, "unplaced-events")


def _looks_like_a_count(title: str, values: Counter[str]) -> bool:
    """A count of events is mostly 1, or blank for 1. A sparse column of years or gate numbers is mostly blank too."""
    larger = values.keys() - {"", "0", "1"}
    if not larger or not all(map(str.isdecimal, larger)) or values.total() > 2 * (values["1"] + values[""]):
        return False
    header = " ".join(words(title))
    numbers_rows = values == Counter(map(str, range(1, values.total() + 1)))
    if numbers_rows and header in ("number", "no", "num", "nr"):
        return False
    if _COUNTING.search(header) or columns.mentions_failures(title):
        return True
    are_years = all(re.fullmatch(r"(19|20)\d\d", cell) for cell in larger)
    return not (are_years or _NUMBERING.search(header))


def _check_for_lost_events(table: Table, fleet: Table) -> None:
    for line, text in list(table.comments.items()):
        if re.match(r"#\s*\w{0,3}\W?\d", text):
            table.commented_out(line, text, adverse=True)
    for index in table.extra if "failures" not in table else ():
        values, title = table.tally.values(index), table.name_of(index)
        if _looks_like_a_count(title, values) and not table.numbers_rows(index):
            cause = f"each row counts as one failure, but column {shown(title)} looks like a count "
            cause += f"({listed(values, 3)})"
            ways = (
                table.options.setting("columns", {"failures": title}),
                table.options.setting("ignore", [title]),
            )
            facts = Facts.of((cell, rows) for cell, rows in values.items() if cell not in ("", "0", "1"))
            error = table.error(cause, "Head it `failures`, remove it", *ways)
            table.defeat(error, "uncounted-column", title, facts=facts)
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

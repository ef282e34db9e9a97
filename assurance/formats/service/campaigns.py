"""Reading a table of test campaigns."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from assurance.errors import InputError
from assurance.formats.service import columns
from assurance.formats.service.entries import check_failures, excess, exposure_in, failure_count
from assurance.formats.service.labels import name_parts
from assurance.formats.service.plans import Plans, without_plan_mark
from assurance.formats.service.totals import (
    Totals,
    doubt_total,
    may_add_up_by_chance,
    subtotals,
    suggests_total,
    warn_of_total,
)
from assurance.formats.service.unread import PASSES, check_unread
from assurance.formats.tables.cells import is_total, key, mentions_total, shown, tidy, words
from assurance.formats.tables.header import Column, names
from assurance.formats.tables.held import TableFile
from assurance.formats.tables.numbers import readings
from assurance.formats.tables.options import Options
from assurance.formats.tables.reader import read_table
from assurance.formats.tables.reading import Reading, reading_of
from assurance.formats.tables.table import Row, Table
from assurance.remarks import Facts

__all__ = ["CampaignRow", "read_campaigns"]

_NAMES = names(
    "campaign, test campaign, campaign name, test name, test, suite, test suite, phase, test phase, activity, "
    "id, description"
)
_NOT_RUN = ("skipped", "notrun", "notexecuted", "blocked")
_FACTOR_WORDS = names(
    "factor, stress, harshness, weight, weighting, multiplier, acceleration, equivalence, intensity, scaling"
)
_COLUMNS = (
    Column("name", _NAMES, required=True, ranked=True),
    columns.DEMANDS,
    replace(columns.FAILURES, required=True),
    columns.VERSION,
    columns.PLANNED,
    Column("unit", ("units",)),
    Column("factor", names("rig factor, stress factor"), numeric=True, careful=True, is_adverse=bool),
)


@dataclass(frozen=True)
class CampaignRow:
    """One campaign of tests drawn from the operational profile."""

    name: str
    demands: float
    failures: int
    version: str = ""
    unit: str = "demands"
    place: str = field(default="", compare=False)
    factor: float = 1.0


def read_campaigns(
    path: TableFile, options: Options, unit: str | None = None
) -> tuple[tuple[CampaignRow, ...], Reading]:
    """The campaigns that have been run, and how the table was read."""
    table = read_table(path, _COLUMNS, options)
    unit = columns.unit_of(table, table.title("demands"), unit, table.unit_below("demands"))
    if columns.is_cumulative(table.title("demands")):
        raise table.error(f"column {shown(table.title('demands'))} is cumulative", "Give each row's own.")
    sample = table.sample()
    plans = Plans(table, sample)
    for index in () if columns.is_continuous(unit) else table.extra:
        title, counts = key(table.header[index]), (row.cells[index] for row in sample)
        if title in (*PASSES, *_NOT_RUN) and any(readings(cell) for cell in counts if "%" not in cell):
            table.claimed.setdefault("passed" if title in PASSES else "not run", []).append(index)
    totals = Totals(table, "demands", not columns.is_continuous(unit))
    campaigns: dict[tuple[str, str], CampaignRow] = {}
    lines: dict[CampaignRow, int] = {}
    for row in table.rows():
        with table.problems.gather():
            name = tidy(row.text("name"))
            if is_total(name) or is_total(row.raw("version")) or (not name and row.is_total):
                totals.note(row)
                continue
            planned = plans(row) or (without_plan_mark(name)[1] and not name.casefold().endswith("plan"))
            failures = failure_count(row, "failures")
            check_failures(row, "failures", failures, planned)
            if planned:
                table.tally.left_out["as planned"] += 1
                text = f"{row.place}: {shown(name)} is planned, so it is not evidence and was left out."
                table.warn(text, "planned-campaign", name)
                continue
            campaign = _campaign(row, name, failures or 0, unit)
            first = campaigns.setdefault((name.casefold(), campaign.version.casefold()), campaign)
            if first is not campaign:
                cause = f"campaign {shown(name)} is repeated: it is also at {first.place}"
                raise InputError.at(row.place, cause, "Remove one, or give them different names.")
            if mentions_total(name) and totals.exposure and math.isclose(campaign.demands, totals.exposure):
                cause = f"{shown(name)} is the sum of the rows above it"
                raise InputError.at(row.place, cause, "If it is a total, name it Total. If not, rename it.")
            lines[campaign] = row.line
            totals.use(row, campaign.demands, campaign.failures)
    totals.check()
    plans.check_headings()
    for campaign in campaigns.values() if any(version for _, version in campaigns) else ():
        if not campaign.version:
            table.problems.add(campaign.place, *columns.BLANK_VERSION)
    _check_unread_factor(table)
    check_unread(table, totals.failures)
    if not (completed := tuple(campaigns.values())):
        table.warn(f"{table.grid.place()} has no campaign that has been run.", "no-campaigns")
    _check_for_unnamed_totals(table, lines)
    sums = {
        "exposure" if name == unit else name: math.fsum(
            each.demands for each in completed if each.unit == name
        )
        for name in dict.fromkeys(each.unit for each in completed)
    }
    return completed, reading_of([table], sums | {"failures": totals.failures}, unit)


def _check_for_unnamed_totals(table: Table, lines: Mapping[CampaignRow, int]) -> None:
    """A total may stand anywhere once the table has been sorted. A subtotal stands next to its parts."""
    if len(campaigns := list(lines)) < 3:
        return
    series = Counter(name_parts(each.name)[0] for each in campaigns)
    *others, largest = sorted(campaigns, key=lambda each: each.demands)
    if largest.demands and math.isclose(largest.demands, math.fsum(each.demands for each in others)):
        in_series = series[name_parts(largest.name)[0]] > 1
        by_chance = in_series or may_add_up_by_chance(each.demands for each in campaigns)
        failures_add_up = 0 < largest.failures == sum(each.failures for each in others)
        if suggests_total(largest.name) or not by_chance or (failures_add_up and not in_series):
            doubt_total(table, lines[largest], shown(largest.name))
        else:
            warn_of_total(table, lines[largest], shown(largest.name), largest.name)
        campaigns.remove(largest)
    # Some run of rows often adds up by chance, so a subtotal is a defeater only if its name suggests one.
    for index in subtotals([each.demands for each in campaigns]):
        name, line, parts = campaigns[index].name, lines[campaigns[index]], "the rows next to it"
        numbered = name_parts(name)[1] and series[name_parts(name)[0]] > 1
        if suggests_total(name):
            doubt_total(table, line, shown(name), parts=parts)
        elif not numbered:
            warn_of_total(table, line, shown(name), name, parts=parts)


def _check_unread_factor(table: Table) -> None:
    """With no factor, every test counts in full. So a column that may be one is not just left unread."""
    for index in () if "factor" in table else table.extra:
        title = table.name_of(index)
        shortened = bool(key(title)) and "factor".startswith(key(title))
        if not shortened and not any(get_close_matches(word, _FACTOR_WORDS, 1, 0.7) for word in words(title)):
            continue
        cells = table.tally.values(index, "clean", "failed")
        if below := [cell for cell in cells if _is_below_one(cell)]:
            cause = (
                f"column {shown(title)} was not read, and may be the tests' factor: it has {shown(below[0])}"
            )
            ways = (
                table.options.setting("columns", {"factor": title}),
                table.options.setting("ignore", [title]),
            )
            error = table.error(cause, "If so, head it 'factor'", *ways)
            table.defeat(error, "unread-factor", title, facts=Facts.named(below))


def _is_below_one(cell: str) -> bool:
    if fraction := re.fullmatch(r"(\d{1,9}) ?[/:] ?(\d{1,9})", cell):
        return 0 < int(fraction[1]) < int(fraction[2])
    return any(0 < number < 1 for number in readings(cell).values())


def _campaign(row: Row, name: str, failures: int, unit: str) -> CampaignRow:
    if not name:
        raise row.error("name", "the name is blank", "Name the campaign. If the row is a total, write Total.")
    if text := row.text("unit"):
        if not columns.names_exposure(text):
            raise row.error("unit", f"{shown(text)} is not a unit", "Write flights, hours, miles or demands.")
        unit = columns.unit_of(row.table, row.table.title("demands"), columns.unit_in(text))
    if (demands := exposure_in(row, "demands", unit)) is None:
        raise row.error("demands", "the cell is blank", "Write a number, or 0 for none.")
    if objection := excess("there are", failures, demands, unit):
        raise row.error("failures" if failures > demands else "demands", *objection)
    if not columns.is_continuous(unit):
        _check_all_ran(row, demands - failures)
    if (factor := row.number("factor") if row.text("factor") else 1.0) <= 0:
        raise row.error("factor", "the factor must be above 0", "Write 1 for tests that are like service.")
    return CampaignRow(name, demands, failures, tidy(row.text("version")), unit, row.place, factor)


def _check_all_ran(row: Row, passes: float) -> None:
    """A test that neither passed nor failed is not a demand."""
    for name in ("passed", "not run"):
        for index in (at for at in row.table.claimed.get(name, ()) if key(row.text(at)) not in ("", "na")):
            number = row.number(index, whole=True)
            if (lost := passes - number if name == "passed" else number) > 0:
                cause = f"{lost:,.10g} of the tests neither passed nor failed, and would count as passes"
                remedy = "Count only the tests that ran, and remove this column"
                raise row.error(
                    index, cause, remedy, row.table.options.setting("ignore", [row.table.name_of(index)])
                )

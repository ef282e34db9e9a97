"""Totals, which must not be added to their parts.

Total rows are never counted, but they can show that a row has been lost. Running totals are turned into
differences, and exposure that only grows may be one.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from itertools import accumulate, pairwise
from statistics import fmean

from assurance.display import count
from assurance.errors import Problems
from assurance.formats.service.entries import Entry, Layout
from assurance.formats.service.labels import Label, in_time_order
from assurance.formats.tables.cells import mentions_total, words
from assurance.formats.tables.table import Row, Table
from assurance.formats.tables.tally import RowKind
from assurance.remarks import Remark

__all__ = [
    "NOT_TWICE",
    "STATE_CUMULATIVE",
    "Totals",
    "check_growth",
    "differences",
    "doubt_total",
    "may_add_up_by_chance",
    "subtotals",
    "suggests_total",
    "warn_of_total",
]

NOT_TWICE = "Remove one of them, so that nothing is counted twice"
STATE_CUMULATIVE = "Say which in its header", "cumulative: yes", "cumulative: no"
_MOST_ROWS = 1_000_000
_ALL_OTHERS = "all the other rows"
_SUMMING = re.compile(
    r"\b(all\w?|every\w+|overall|summary|combined|together|both|whole|entire|aggregate\w*|tot|ttl)\b"
)


def suggests_total(name: str) -> bool:
    """Whether a name is a second sign of a total, in a row that adds up like one.

    >>> [suggests_total(each) for each in ("Both rigs", "Totla", "=", "Iron bird")]
    [True, True, True, False]
    """
    if mentions_total(name) or _SUMMING.search(" ".join(words(name))) or name.startswith("="):
        return True
    return bool(get_close_matches("total", words(name), 1, 0.8))


def subtotals(amounts: Sequence[float]) -> Iterator[int]:
    """The index of each amount that is the sum of two or more right above it, or right below it.

    >>> list(subtotals([123, 456, 579, 77]))
    [2]
    """
    sums = list(accumulate(amounts, initial=0.0))
    rows_before = {round(each, 6): index for index, each in enumerate(sums)}
    for index, amount in enumerate(amounts):
        first = rows_before.get(round(sums[index] - amount, 6), index)
        end = rows_before.get(round(sums[index + 1] + amount, 6), index)
        if amount and (index - first >= 2 or end - index > 2):
            yield index


def doubt_total(table: Table, line: int, what: str, certain: bool = False, parts: str = _ALL_OTHERS) -> None:
    """For a row that is not labelled as a total, but adds up like one."""
    cause, remedy = f"{what} is the sum of {parts}", "If it is a total, write Total."
    if certain:
        table.refuse(cause, f"{remedy} If not, label it like the others.", line=line)
    table.defeat(table.error(f"{cause}, and was counted", remedy, line=line), "unnamed-total")


def may_add_up_by_chance(amounts: Iterable[float]) -> bool:
    """Whether these are round numbers, of which one is often the sum of the others with no total meant.

    >>> may_add_up_by_chance([100, 200, 300]), may_add_up_by_chance([1200, 3450, 4650])
    (True, False)
    """
    values = list(amounts)
    if any(each % 1 for each in values):
        return False
    step = math.gcd(*map(int, values))
    return step >= 5 and max(values) <= 20 * step


def warn_of_total(table: Table, line: int, what: str, *subjects: str, parts: str = _ALL_OTHERS) -> None:
    """For a row that adds up like a total, where nothing else suggests that it is one.

    The assessment prices it as a credit, and finds the row by `subjects`.
    """
    cause = f"{what} is the sum of {parts}, and was counted"
    table.warn(table.error(cause, "If it is a total, write Total.", line=line), "may-be-total", *subjects)


class Totals:
    """The running sums of a table's rows, and the totals that it states."""

    def __init__(self, table: Table, column: str, whole: bool) -> None:
        self._table, self._column, self._whole = table, column, whole
        self.exposure, self.planned, self.failures = 0.0, 0.0, 0
        self._stated: list[tuple[Row, tuple[float, int]]] = []

    def use(self, row: Row, exposure: float, failures: int, planned: bool = False) -> None:
        self.exposure += exposure
        self.failures += failures
        if planned:
            self.planned += exposure
        kind: RowKind = "planned" if planned else "failed" if failures else "clean"
        self._table.tally.use(row.line, row.cells, kind)

    def note(self, row: Row) -> None:
        self._table.tally.left_out["as totals"] += 1
        self._stated.append((row, (self.exposure, self.failures)))

    def check(self) -> None:
        """A total may cover the whole table, or the rows back to an earlier total or on to the next."""
        table = self._table
        marks = [(0.0, 0), *(sums for _, sums in self._stated), (self.exposure, self.failures)]
        for at, (row, here) in enumerate(self._stated, 1):
            exposure, failures = (row.number_if_any(name, self._whole) for name in (self._column, "failures"))
            ends = [marks[0], *marks[max(at - 60, 0) : at], marks[at + 1], marks[-1]]
            blocks = [(abs(here[0] - end[0]), abs(here[1] - end[1])) for end in ends]
            blocks += [marks[-1], (self.exposure - self.planned, self.failures)]
            blocks += [(self.exposure / max(table.tally.used, 1), self.failures)]  # an average
            stated = math.nan if exposure is None else exposure
            covered = [held for each, held in blocks if math.isclose(each, stated, rel_tol=1e-4, abs_tol=0.5)]
            if failures is not None and failures > (held := max(covered, default=self.failures)):
                noun = "failure" if failures == 1 else "failures"
                cause = f"this total has {failures:g} {noun}, but its rows have only {held}"
                table.refuse(cause, "Add the missing failures, or correct the total.", line=row.line)
            elif failures and not covered and not (row.is_total and failures == self.failures):
                cause = "the row is marked as a total and has a failure, but is not the sum of any rows"
                table.refuse(cause, "If it is a total, remove it. If not, label it otherwise.", line=row.line)
            elif exposure is not None and not covered:
                text = f"{row.place} was left out as a total, but {exposure:,.10g} is not the sum of "
                text += f"the rows ({self.exposure:,.10g}). Check that no row is missing or repeated."
                # Rows that add up to more than their total may hold some exposure twice.
                remark = table.defeat if exposure < self.exposure else table.warn
                remark(text, "total-differs", next(filter(str.strip, row.cells)))


def _histories(layout: Layout, entries: Iterable[Entry], problems: Problems) -> list[list[Entry]]:
    """Each aircraft's entries, in order of time."""
    histories: dict[str, list[Entry]] = defaultdict(list)
    places: dict[Label, str] = {}
    for number, entry in enumerate(entries):
        if number == _MOST_ROWS:
            cause = f"a cumulative record has more than the limit of {_MOST_ROWS:,} rows"
            raise layout.table.error(cause, "Give each row's own exposure and failures.")
        histories[layout.aircraft_of(entry)].append(entry)
        places.setdefault(entry.label, layout.table.grid.place(entry.line))
    order = {label: at for at, label in enumerate(in_time_order(places, problems))}
    for history in histories.values():
        if layout.is_log and order[history[0].label] > order[history[-1].label]:
            history.reverse()  # so that the flights of one day are in order too
        history.sort(key=lambda entry: (order[entry.label], entry.planned))
    return list(histories.values())


def check_growth(layout: Layout, entries: list[Entry]) -> None:
    """Exposure that only grows may be a running total, or that of a fleet which is growing."""
    table, unit, entries = layout.table, layout.unit, [each for each in entries if not each.planned]
    histories = _histories(layout, entries, Problems())
    series = [[each.exposure for each in history if each.exposure] for history in histories]
    series = [values for values in series if len(values) > 1]
    steps = [later - earlier for values in series for earlier, later in pairwise(values)]
    rises, falls = [step for step in steps if step > 0], sum(step < 0 for step in steps)
    if layout.headed_as_total and bool(rises) != bool(falls):
        cause = f"the {unit} may be cumulative: they are headed as a total and only ever grow"
        table.refuse(cause, *STATE_CUMULATIVE)
    if not rises or falls * 10 > len(rises):
        return
    # A fleet's use may really grow. There are two signs of a running total: the figures are one aircraft's, and the
    # unit is one that meters show (for a fleet, in periods under a year). With either sign, steps under a tenth of
    # the first value suggest a running total. With both, fewer such steps are needed.
    single = layout.is_log or bool(layout.aircraft_of(entries[0]) and not layout.names_fleets)
    yearly = (span := entries[0].label.span) is not None and (span.last - span.first).days > 360
    signs = single + (unit not in ("flights", "demands") and (single or not yearly))
    creeps = signs and 10 * fmean(rises) < fmean(values[0] for values in series)
    longest = max(series, key=len)
    cause = f"the {unit} keep growing, from {count(longest[0])} to {count(longest[-1])}, and were added up"
    # One aircraft's use does not keep rising after its first period, which may be a partial one.
    climbs = single and (signs > 1 or not layout.may_count_aircraft) and len(rises) - len(series) >= 4
    if climbs or (creeps and len(rises) + signs >= 4):
        cause += ". Is the column a running total, such as an odometer's? If so, its sum is far too high"
        table.defeat(table.error(cause, *STATE_CUMULATIVE), "running-total")
    elif len(rises) > 1 or (creeps and signs > 1) or not all(each[0].exposure for each in histories):
        doubt = table.error(cause, "Are they running totals? Set `cumulative` to yes or no.")
        # Steady use adds up in small or even steps. A fleet that enters service grows ever faster.
        steady = max(rises) <= 3 * min(rises) or 10 * fmean(rises) < longest[0]
        table.remark(Remark.warning if steady else Remark.assumption, doubt, "not-a-running-total")


def differences(layout: Layout, entries: Iterable[Entry]) -> Iterator[Entry]:
    """Each aircraft's running totals, turned into what was added since its previous row."""
    table, from_zero = layout.table, layout.options.from_zero
    whole = not layout.from_meter if from_zero is None else from_zero
    first = "counts in full, as if the record began at 0" if whole else "counts for nothing"
    text = f"{table.place}: running totals were turned into differences. The first of them {first}."
    table.warn(text, "differences")
    for history in _histories(layout, entries, table.problems):
        flown, failed = 0.0 if whole else history[0].exposure, 0
        if layout.cumulative_failures and len({each.version for each in history if each.failures}) > 1:
            cause = "a running total of failures could carry on or start again with each version"
            raise table.error(cause, "Give each row's own failures.")
        start, *later = [each.exposure for each in history if not each.planned] or [0.0]
        step = max((after - before for before, after in pairwise([start, *later])), default=start)
        if layout.cumulative_exposure and whole and from_zero is None and start > 3 * step:
            cause = "a running total starts far above what any later row adds, and that start was counted. "
            cause += "It may be use from before this record, whose failures are not known"
            error = table.error(cause, "Start with a row of 0", "from_zero: yes", "from_zero: no")
            table.defeat(error, "first-reading")
        for entry in history:
            exposure, failures = entry.exposure, entry.failures
            if layout.cumulative_exposure:
                exposure, flown = exposure - flown, exposure
            if layout.cumulative_failures and (failures or not entry.planned):
                failures, failed = failures - failed, failures
            if (falls := min(exposure, failures) < 0) or (failures and entry.planned):
                cause = "the running total falls here" if falls else "a planned period cannot have a failure"
                table.refuse(cause, "Correct it, or give each row's own figures.", line=entry.line)
            yield entry._replace(exposure=max(exposure, 0.0), failures=max(failures, 0))

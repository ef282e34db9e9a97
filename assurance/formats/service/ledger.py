"""Adding entries up by period and version, so that nothing is counted twice."""

import math
import re
import sys
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, islice

import numpy as np

from assurance.formats.service.columns import BLANK_VERSION
from assurance.formats.service.entries import Entry, Layout
from assurance.formats.service.labels import Label, name_parts
from assurance.formats.service.totals import (
    NOT_TWICE,
    check_growth,
    differences,
    doubt_total,
    may_add_up_by_chance,
    suggests_total,
    warn_of_total,
)
from assurance.formats.tables.cells import shown
from assurance.inference.period import version_key

__all__ = ["Account", "EntryLedger", "Slot"]

_MOST_PERIODS = 100_000
_ENTRIES_JUDGED = 20_000

Slot = tuple[Label, str, bool]
"""A period, a version, and whether it is planned."""


@dataclass(slots=True)
class Account:
    """What has been entered for one slot. Exposures are kept, so that their sum is exact in any order."""

    line: int
    exposures: "array[float]" = field(default_factory=lambda: array("d"))
    failures: int = 0
    unnamed_line: int = 0
    aircraft: str = ""
    """The first that was named."""
    most: float = 0.0
    busiest: str = ""
    """The aircraft with the most exposure."""
    flown: list[str] = field(default_factory=list)
    """Every aircraft with some exposure, unless the table is a log of flights."""

    @property
    def exposure(self) -> float:
        return math.fsum(self.exposures)


class EntryLedger:
    """The accounts of one table. Its problems go to the table's."""

    def __init__(self, layout: Layout, entries: Iterator[Entry]) -> None:
        self.layout, self._table = layout, layout.table
        self.accounts: dict[Slot, Account] = {}
        self._versions: dict[str, str] = {}
        self.version = cache(self._first_spelling)
        self._identities, self._lines, self._labels = array("q"), array("q"), list[Label]()
        if layout.cumulative_exposure or layout.cumulative_failures:
            entries = differences(layout, entries)
        first = list(islice(entries, _ENTRIES_JUDGED))
        self._enter(chain(first, entries))
        if layout.options.cumulative is None and not layout.cumulative_exposure:
            check_growth(layout, first)
        if layout.unit == "hours" and not layout.names_fleets:
            self._check_hours(filter(layout.aircraft_of, first))
        self._check_repeats()
        self._check_blanks()
        if not layout.is_log:
            self._check_fleet_sizes()
            self._check_for_unnamed_total()
            self._check_for_total_among_aircraft()

    def _first_spelling(self, version: str) -> str:
        """V2.0, v2 and 2 are one version."""
        return self._versions.setdefault(version_key(version), version)

    def places(self) -> dict[Label, str]:
        """Where each period first appears."""
        lines: dict[Label, int] = {}
        for (label, _, _), account in self.accounts.items():
            lines.setdefault(label, account.line)
        return {label: self._table.grid.place(line) for label, line in lines.items()}

    def _enter(self, entries: Iterable[Entry]) -> None:
        accounts, spelt, is_log = self.accounts, self.version, self.layout.is_log
        for label, aircraft, version, planned, exposure, failures, line, identity in entries:
            slot = label, spelt(version), planned
            if (account := accounts.get(slot)) is None:
                if len(accounts) == _MOST_PERIODS:
                    cause = f"the record has more than the limit of {_MOST_PERIODS:,} periods and versions"
                    raise self._table.error(cause, "Use dates, or longer periods.", line=line)
                account = accounts[slot] = Account(line)
            account.exposures.append(exposure)
            account.failures += failures
            if exposure > account.most:
                account.most, account.busiest = exposure, aircraft
            if exposure and not is_log:
                account.flown.append(sys.intern(aircraft))
            if not aircraft:
                account.unnamed_line = line
            elif not account.aircraft:
                account.aircraft = aircraft
            self._identities.append(identity if is_log else hash((slot, aircraft.casefold())))
            self._lines.append(line)
            self._labels.append(label)

    def _check_repeats(self) -> None:
        """Find repeated rows by their hashes, since a long log does not fit in memory.

        With 5 million rows, the chance that two different rows share a hash is about 1e-6.
        """
        table, is_log, identities = self._table, self.layout.is_log, np.frombuffer(self._identities, np.int64)
        order = np.argsort(identities, kind="stable")
        ranked = identities[order]
        repeats = np.flatnonzero(ranked[1:] == ranked[:-1])
        if len(repeats) and is_log and not self.layout.tells_flights_apart:
            cause = f"{len(repeats):,} of the rows are the same as an earlier one, and were counted too"
            error = table.error(cause, "Add a flight number or a time", "one_row_per: flight")
            (table.warn if self.layout.options.one_row_per else table.defeat)(error, "repeated-rows")
            return
        aircraft = table.options.setting("columns", {"aircraft": "WHAT TELLS THEM APART"})
        options = () if is_log else (aircraft, "one_row_per: flight")
        for at in repeats[np.argsort(order[repeats + 1])[:50]]:
            first, again = order[at], order[at + 1]
            what = "this flight" if is_log else f"period {shown(self._labels[again].text)}"
            cause = f"{what} is repeated: it is also at {table.grid.place(self._lines[first])}"
            table.refuse(cause, NOT_TWICE, *options, line=self._lines[again])

    def _check_fleet_sizes(self) -> None:
        """Numbers under 'aircraft' may be fleet sizes and not names. A period that is repeated is then a duplicate."""
        table, accounts = self._table, self.accounts
        several = {slot: account for slot, account in accounts.items() if len(account.exposures) > 1}
        numbers = all(re.fullmatch(r"[\d.]*", each.aircraft) for each in accounts.values())
        if self.layout.may_count_aircraft and numbers and len(several) * 2 <= len(accounts):
            option = table.options.setting("columns", {"aircraft": table.name_of(table.position("aircraft"))})
            for (label, _, _), account in several.items():
                table.refuse(f"period {shown(label.text)} is repeated", NOT_TWICE, option, line=account.line)

    def _check_blanks(self) -> None:
        table, versioned = self._table, any(version for _, version, _ in self.accounts)
        for (label, version, _), account in self.accounts.items():
            if versioned and not version:
                table.refuse(*BLANK_VERSION, line=account.line)
            elif account.aircraft and account.unnamed_line and not self.layout.is_log:
                cause = f"the row names no aircraft, though others in {shown(label.text)} do, so it may be their total"
                table.refuse(cause, "Name the aircraft, or write Total.", line=account.unnamed_line)

    def _check_for_unnamed_total(self) -> None:
        """Look for a total with an unknown label: its label is unlike the others, and its exposure is their sum."""
        slots, accounts = list(self.accounts), self.accounts.values()
        kinds = {label: "date" if label.span else name_parts(label.text)[0] for label, _, _ in slots}
        counts, whole = Counter(kinds.values()), math.fsum(each.exposure for each in accounts)
        for slot in slots if len(slots) > 2 else ():
            label, account = slot[0], self.accounts[slot]
            odd = not label.span and not slot[2] and counts[kinds[label]] == 1
            if odd and whole and math.isclose(2 * account.exposure, whole):
                by_chance = len(counts) > 2 and may_add_up_by_chance(each.exposure for each in accounts)
                if by_chance and not suggests_total(label.text):
                    warn_of_total(self._table, account.line, shown(label.text), label.text)
                    continue
                doubt_total(self._table, account.line, shown(label.text), len(counts) == 2)

    def _check_for_total_among_aircraft(self) -> None:
        """Where three or more have flown, look for a name that is the sum of the rest at least half of the time."""
        shared = {slot: each for slot, each in self.accounts.items() if len(each.flown) > 2}
        summed = {slot: each for slot, each in shared.items() if math.isclose(2 * each.most, each.exposure)}
        if named := [each for each in summed.values() if suggests_total(each.busiest)]:
            doubt_total(self._table, named[0].line, f"{shown(named[0].busiest)} in this period")
            return
        listed = Counter(name for each in shared.values() for name in each.flown)
        sums = Counter(each.busiest for each in summed.values())
        if len(summed) < len(shared):
            summed = {
                slot: each for slot, each in summed.items() if 2 * sums[each.busiest] >= listed[each.busiest]
            }
        if not summed:
            return
        first = next(iter(summed.values()))
        # The same round numbers in every period are one coincidence. So is one sum by a name that has other rows.
        amounts, *others = {tuple(sorted(each.exposures)) for each in summed.values()}
        by_chance = may_add_up_by_chance(amounts) or (len(summed) == 1 and listed[first.busiest] > 1)
        if others or not by_chance:
            doubt_total(self._table, first.line, f"{shown(first.busiest)} in this period")
            return
        for (label, _, _), account in summed.items():
            warn_of_total(
                self._table, account.line, f"{shown(account.busiest)} in this period", "row-in", label.text
            )

    def _check_hours(self, entries: Iterable[Entry]) -> None:
        """Look for more hours than a period has. Such figures are minutes, meter readings or times of day."""
        hours: dict[tuple[Label, str], float] = defaultdict(float)
        for label, aircraft, _, planned, exposure, _, line, _ in entries:
            if not planned and label.span:
                hours[label, aircraft] += exposure
                days = (label.span.last - label.span.first).days + 1
                # Outside a log, a date may stand for the month or the year that it ends.
                if (days > 1 or self.layout.is_log) and hours[label, aircraft] > 24 * (days + 1):
                    cause = f"{shown(aircraft)} has more hours in {shown(label.text)} than the calendar has"
                    remedy = "Check that the column is in hours, and is not a running total."
                    self._table.defeat(self._table.error(cause, remedy, line=line), "impossible-hours")
                    return

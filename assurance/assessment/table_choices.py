"""The choices in how a case reads its tables that improve the figure, each with the way to undo it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from assurance.assessment.derivation import Derivation
from assurance.assessment.subject import Choice
from assurance.case.case import Case
from assurance.case.problem_reports import FaultsSource
from assurance.case.sources import TableSource
from assurance.case.variants import redeveloped, rerecorded
from assurance.display import plural, some
from assurance.errors import InputError
from assurance.remarks import remark_id

__all__ = ["table_choices"]

Undo = Callable[[Case], Case]

_KEYS = {
    "events": ("fleet", "events"),
    "profile": ("methods", "profile"),
    "counts": ("methods", "squeeze_play", "counts"),
}
_ONLY_THROUGH_FAULTS = {
    *("text", "evidence", "note", "bookkeeping", "severity", "id", "report"),
    *("labels", "milestone", "duplicate_of", "relations"),
}
"""Columns that bear on a case only if they change which faults count."""


def table_choices(derivation: Derivation) -> Iterator[Choice[Case]]:
    yield from _tables(derivation)
    yield from _severity(derivation)
    yield from _growth(derivation)
    yield from _possible_totals(derivation)


def _read_without(source: TableSource, option: str, case: Case) -> Case:
    keys: Any = {option: None}
    for key in reversed(_KEYS.get(source.role, (source.role,))):
        keys = {key: keys}
    again = case.changed(**keys)
    case = replace(
        case,
        written=again.written,
        record=again.record,
        methods=again.methods,
        remarks=again.remarks,
        readings=again.readings,
        listing=again.listing,
        unclassified=again.unclassified,
    )
    if source.role == "objectives" and again.development:
        return redeveloped(case, evidence=again.development.evidence)
    return case


def _tables(derivation: Derivation) -> Iterator[Choice[Case]]:
    case = derivation.case
    readings = {each.role: each for each in case.readings}
    for source in case.stated.tables():
        reading = readings[source.role]
        options = []
        if reading.filtered_rows:
            options.append("where")
        if reading.ignored:
            options.append("ignore")
        if isinstance(source, FaultsSource) and source.statuses:
            options.append("statuses")
        for option in options:
            undo: Undo | None = partial(_read_without, source, option)
            try:
                whole = _read_without(source, option, case)
            except InputError:
                whole, undo = None, None
            if option == "ignore":
                if whole is None or _bearing(whole, source.role) - _bearing(case, source.role):
                    text = (
                        f"The case ignores {some([repr(name) for name in reading.ignored])} "
                        f"in {source.file}, which may hold bad news."
                    )
                    yield Choice(remark_id("ignore", source.role), text, undo)
                continue
            if option == "statuses":
                if whole is None or _counted_reports(whole) - _counted_reports(case):
                    text = f"The case gives its own meaning to statuses in {source.file} ('statuses')."
                    yield Choice(remark_id("statuses", source.role), text, undo)
                continue
            kept = "; ".join(f"{name}: {', '.join(values)}" for name, values in source.where.items())
            text = f"A filter on {source.file} ({kept}) leaves out {plural(reading.filtered_rows, 'row')}"
            if whole is None:
                text += ", which cannot be read together with the rest"
            elif hidden := _failures(whole) - _failures(case):
                text += f" with {plural(hidden, 'failure')}"
            yield Choice(remark_id("filter", source.role), f"{text}.", undo)


def _bearing(case: Case, role: str) -> set[object]:
    """The columns of a table that were read, the faults that count, and what was raised against the case in reading."""
    read = {name for each in case.readings if each.role == role for name in each.columns}
    raised = {each.id for each in case.remarks if each.open}
    return {*(read - _ONLY_THROUGH_FAULTS), *_counted_reports(case), *raised}


def _counted_reports(case: Case) -> set[object]:
    return {(each.stated.id, each.stated.affected, each.stated.fixes) for each in case.record.faults}


def _severity(derivation: Derivation) -> Iterator[Choice[Case]]:
    def unclassified(case: Case) -> Case:
        return replace(case, record=case.unclassified()) if case.unclassified else case

    lesser = [each for each in derivation.case.listing.classes() if each["treatment"] == "lesser"]
    if lesser:
        numbers = {noun: sum(each[f"{noun}s"] for each in lesser) for noun in ("report", "event")}
        counts = " and ".join(plural(number, noun) for noun, number in numbers.items() if number)
        text = (
            f"The case takes {counts or 'rows'} as too slight to be its failure, by class ('severity'): "
            f"{some([each['severity'] for each in lesser], 6)}."
        )
        yield Choice("severity", text, unclassified)


def _failures(case: Case) -> int:
    return sum(case.record.totals(name)[1] for name in case.record.versions)


def _growth(derivation: Derivation) -> Iterator[Choice[Case]]:
    def as_running_total(case: Case) -> Case:
        periods, before = [], 0.0
        for each in case.record.periods:
            if each.planned:
                periods.append(each)
            else:
                periods.append(replace(each, exposure=max(each.exposure - before, each.failures)))
                before = max(before, each.exposure)
        return rerecorded(case, periods=tuple(periods))

    if any(
        (each.kind, each.id) == ("warning", "not-a-running-total.fleet") for each in derivation.case.remarks
    ):
        text = f"The fleet's {derivation.case.record.unit} are added up, though they rise as a running total would."
        yield Choice("added-up", text, as_running_total)


def _possible_totals(derivation: Derivation) -> Iterator[Choice[Case]]:
    case = derivation.case
    for role in ("tests", "fleet"):
        prefix = remark_id("may-be-total", role)
        if remarks := {each.id for each in case.remarks if each.id.startswith(prefix)}:
            undo = partial(_without_possible_totals, remarks)
            # A row cannot be found again once its period has been grouped with others.
            found = undo(case).record != case.record
            text = f"Under {role!r}, a row that is the sum of other rows counts as demands of its own."
            yield Choice(remark_id("not-a-total", role), text, undo if found else None)


def _without_possible_totals(remarks: set[str], case: Case) -> Case:
    """Without the demands of the rows that these warnings are about. Their failures stay."""
    campaigns = []
    for campaign in case.record.campaigns:
        if remark_id("may-be-total", "tests", campaign.name) in remarks:
            campaign = campaign.model_copy(update={"demands": float(campaign.failures)})
        campaigns.append(campaign)
    periods = []
    for period in case.record.periods:
        if remark_id("may-be-total", "fleet", period.label) in remarks and not period.planned:
            period = replace(period, exposure=period.failures)
        elif remark_id("may-be-total", "fleet", "row-in", period.label) in remarks and not period.planned:
            period = replace(period, exposure=max(period.exposure / 2, period.failures))
        periods.append(period)
    return rerecorded(case, campaigns=tuple(campaigns), periods=tuple(periods))

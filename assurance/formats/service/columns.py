"""The headers of a service record, and what they say about unit, plans and running totals."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from assurance.formats.tables.cells import shown, words
from assurance.formats.tables.grid import Comment
from assurance.formats.tables.header import Column, names
from assurance.formats.tables.table import Table

__all__ = [
    "BLANK_VERSION",
    "DEMANDS",
    "EXPOSURES",
    "FAILURES",
    "FLEET_COLUMNS",
    "PERIOD",
    "PLANNED",
    "SPELLINGS",
    "VERSION",
    "caption",
    "is_continuous",
    "is_cumulative",
    "is_meter",
    "mentions_failures",
    "names_exposure",
    "names_failures",
    "unit_in",
    "unit_of",
]

SPELLINGS = {
    "flights": "flights, departures, landings, takeoffs, take offs, sorties, legs, sectors, flight cycles, "
    "flightcycles, fc, flight count",
    "hours": "hours, hour, hrs, hr, h, fh, flight hours, flighthours, flight hrs, flight h, flt hrs, flt hours",
    "miles": "miles, mile, mi, mileage, vmt",
    "kilometres": "kilometres, kilometers, km",
    "cycles": "cycles",
    "demands": "demands, demand, exposure, operations, missions, trips, runs, executions, tests, test cases, "
    "cases, trials, samples, activations, test runs, test count",
}
_UNITS = {spelling: unit for unit, spellings in SPELLINGS.items() for spelling in names(spellings)}
_OTHER_UNITS = re.compile(
    r"\b(min(ute)?s?|sec(ond)?s?|ms|days|weeks|met(re|er)s|feet|ft|nmi?|nautical)\b|(?<= [(\[])[sm](?=[)\]])"
)
_FAILURES = names(
    "failures, failure, failed, fails, fail, faults, events, incidents, disengagements, anomalies, errors, "
    "occurrences, malfunctions, failure events, event count, incident count"
)
_FILLER = names(
    "number, no, num, nr, n, #, of, count, total, in, this, period, month, year, monthly, annual, yearly, "
    "quarterly, flown, flying, driven, travelled, traveled, fleet, actual, observed, reported, operating, "
    "operational, service, autonomous, vehicle, revenue, block, time, duration, distance, software, sw, run, "
    "executed, completed, y, yes, cumulative, cum, cumul, cumulated, accumulated, running, to, date"
)
_PLANS = names("planned, plan, forecast, projected, expected, future")
_CUMULATIVE = re.compile(r"\b(cum|a?c?cumul\w*|running total|to date|so far|ytd|lifetime)\b")
_METER = re.compile(r"\b(since new|tsn|csn|ttsn|odometer|hobbs|meter)\b")
_SCALED = re.compile(r"\b(thousands?|millions?|billions?|x?1?000s?|k|mio|1e\d|rate|%)(?!\w)")


def _core(header: str, *dropped: str) -> list[str]:
    text = " ".join(words(header)).replace("per period", "")
    text = re.sub(r"\b(flight|test|event|incident) count", r"\1s", text)
    return [word for word in text.split() if word not in _FILLER and word not in dropped]


def _unit(core: list[str]) -> str | None:
    specific = [word for word in core if word not in ("exposure", "demands", "test")]
    return _UNITS.get(" ".join(specific)) or _UNITS.get(" ".join(core))


def names_exposure(header: str) -> bool:
    """Whether a header names observed exposure, and nothing more.

    >>> [names_exposure(header) for header in ("No. of flights", "Flights per aircraft", "Flights (000s)")]
    [True, False, False]
    """
    return _unit(_core(header)) is not None


def names_failures(header: str) -> bool:
    core = _core(header)
    if "failed" in core or "failing" in core:
        rest = [word for word in core if word not in ("failed", "failing")]
        return not rest or _unit(rest) is not None
    return " ".join(core) in _FAILURES


def mentions_failures(header: str) -> bool:
    return not set(words(header)).isdisjoint(_FAILURES)


def _names_plan(header: str) -> bool:
    return any(word in _PLANS for word in words(header)) and _unit(_core(header, *_PLANS)) is not None


def unit_in(text: str) -> str:
    """The one unit that a header, title or file name mentions, or else demands."""
    units = {_UNITS[word] for word in words(text) if word in _UNITS} - {"demands"}
    if units == {"cycles"} and "flight" in words(text):
        return "flights"
    return units.pop() if len(units) == 1 else "demands"


def unit_of(table: Table, title: str, stated: str | None = None, below: str = "") -> str:
    """The unit of exposure under a header. The header, a unit `below` it and a `stated` one must agree."""
    if _SCALED.search(" ".join(words(title))):
        cause = f"column {shown(title)} seems to hold scaled numbers"
        raise table.error(cause, "Give the full numbers, under a plain header.")
    headed = _unit(_core(title, *_PLANS)) or unit_in(title)
    unit = stated or headed
    # If the header has a known unit, a second unit counts only if it is alone in brackets: "Hours (min)", but not
    # "Hours in 30 days".
    texts = [title] if headed == "demands" else re.findall(r" [(\[]\w+[)\]]", title)
    others = {match[0] for text in texts for match in _OTHER_UNITS.finditer(text.lower().replace("_", " "))}
    said = {headed, unit_in(below), *others}
    # A demand may be a minute or anything else, and a flight is a cycle.
    allowed = {"demands": said - {headed}, "flights": {"cycles"} - {headed}}.get(unit, set())
    if others := said - allowed - {unit, "demands"}:
        cause = f"column {shown(title)} is in {min(others)}, not {unit}"
        raise table.error(cause, "Convert the numbers and change the header, or correct the unit.")
    return unit


def is_continuous(unit: str) -> bool:
    return unit in ("hours", "miles", "kilometres")


def is_cumulative(header: str) -> bool:
    return bool(_CUMULATIVE.search(" ".join(words(header)))) or is_meter(header)


def is_meter(header: str) -> bool:
    """Whether a header names a meter, whose first reading includes use from before the record began."""
    return bool(_METER.search(" ".join(words(header))))


def caption(table: Table, index: int) -> str:
    """The title or group name above a column's header."""
    rows = [cells for _, cells in table.above if not isinstance(cells, Comment)]
    cells = (cell.strip() for cells in rows[-1:] for cell in reversed(cells[: index + 1]))
    return next(filter(None, cells), "")


def _counted(name: str, fits: Callable[[str], bool], **more: Any) -> Column:
    """A column of numbers, which is a running total if and only if its name says so."""
    running = name.startswith("cumulative")
    column = Column(name, numeric=True, **more)
    return replace(column, recognise=lambda text: fits(text) and is_cumulative(text) == running)


_PERIODS = names(
    "period id, reporting period, time period, month id, year month, date, flight date, event date, "
    "departure date, timestamp, date time, datum, day, week, month, quarter, year, fiscal year, fy, "
    "period start, start date, start, period end, end date, phase, stage, interval, when, periode, monat, jahr"
)
_VERSIONS = names(
    "software version, sw version, sw ver, ver, software, sw, release, software release, sw release, "
    "sw rev, sw revision, software revision, sw pn, software pn, sw part number, build, "
    "software build, sw build, software load, sw load, baseline, software baseline, firmware, "
    "firmware version, revision, rev, software standard, software part number, version number, version no"
)
_PLAN_FLAGS = names(
    "is planned, plan, forecast, is forecast, projected, is projected, projection, future, estimated, "
    "estimate, predicted, actual or planned, actual planned, planned actual, actual forecast, geplant"
)
_AIRCRAFT = names(
    "tail, tail number, tail no, tail num, tail #, registration, reg, aircraft id, aircraft registration, "
    "aircraft reg, ac reg, ac registration, reg no, tail id, msn, serial, serial number, sn, vin, vehicle, "
    "vehicle id, airframe, ac, unit id, device, site, operator, airline"
)
_FLIGHTS = names(
    "flight id, flight number, flight no, flight #, sortie, mission, leg, trip, trip id, departure time, "
    "takeoff time, time"
)

EXPOSURES = "exposure", "cumulative_exposure", "planned_exposure"
PERIOD = Column("period", _PERIODS, careful=True, ranked=True)
DEMANDS = _counted("demands", names_exposure, required=True)
FAILURES = _counted("failures", names_failures, careful=True, is_adverse=lambda cell: cell not in ("", "0"))
VERSION = Column("version", _VERSIONS, careful=True)
BLANK_VERSION = "the version is blank, though other rows have one", "Write the version in every row."
PLANNED = Column("planned", _PLAN_FLAGS, careful=True)
FLEET_COLUMNS = (
    PERIOD,
    Column("year", ("fiscal year", "jahr"), ranked=True),
    Column("month", ("monat",), ranked=True),
    _counted("exposure", names_exposure, careful=True, preferred=("flights", "demands")),
    FAILURES,
    _counted("cumulative_exposure", names_exposure, ranked=True),
    _counted("cumulative_failures", names_failures),
    Column("planned_exposure", numeric=True, recognise=_names_plan),
    Column("outcome", ("result", "pass fail")),
    VERSION,
    PLANNED,
    Column("observed", names("is observed, actual, is actual, flown, historical")),
    Column("aircraft", _AIRCRAFT, ranked=True),
    Column("flight", _FLIGHTS, ranked=True),
)

"""One period of a fleet's record."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

__all__ = ["Period", "first_rows", "period_starts", "version_key"]


def version_key(name: str) -> str:
    """The same for every spelling of one version: V2.0, v2 and the 2 that a spreadsheet makes of 2.0."""
    return re.sub(r"^v ?(?=\d)|(\.0)+$", "", name.casefold())


@dataclass(frozen=True)
class Period:
    """The demands on one version in one period. A planned period is a projection, never evidence."""

    label: str
    exposure: float
    failures: int = 0
    version: str = ""
    planned: bool = False
    place: str = field(default="", compare=False)
    """The file and row that it came from, for messages."""


def first_rows(periods: Sequence[Period]) -> dict[str, int]:
    """The row in which each version enters service, in that order. A row with no demands is no service."""
    rows: dict[str, int] = {}
    for row, period in enumerate(periods):
        if period.exposure:
            rows.setdefault(period.version, row)
    return rows


def period_starts(periods: Sequence[Period]) -> list[int]:
    """For each row, the first row of its period. The versions of one period fly at the same time.

    Its planned rows count as a later period, since the observed ones have happened.
    """
    starts: list[int] = []
    for row, period in enumerate(periods):
        before = periods[row - 1]
        continues = row > 0 and (before.label, before.planned) == (period.label, period.planned)
        starts.append(starts[-1] if continues else row)
    return starts

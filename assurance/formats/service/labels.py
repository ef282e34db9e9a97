"""The labels of periods: which of them mean the same, and their order in time."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise

from assurance.errors import Problems
from assurance.formats.service.plans import without_plan_mark
from assurance.formats.tables.cells import key, shown, tidy, words
from assurance.formats.tables.dates import Span, enclosing, month_number
from assurance.formats.tables.table import Row

__all__ = ["Label", "Labels", "Timeline", "check_overlaps", "in_time_order", "name_parts"]

_SHORTEST = {"day": 1, "month": 28, "quarter": 90, "year": 365}


@dataclass(frozen=True, eq=False)
class Label:
    """One period. `Labels` makes one object for all its spellings, so labels compare by identity."""

    text: str
    span: Span | None = None


def name_parts(text: str) -> tuple[str, tuple[int, ...]]:
    """What a label has besides its numbers, and its numbers.

    >>> name_parts("Year 02, Q3")
    ('year#q#', (2, 3))
    """
    plain = re.sub(r"^(\d+)\.0+$", r"\1", tidy(text).casefold())
    plain = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", plain)
    if month := month_number(plain):
        return f"month of the year {'i' * month}", ()
    template = re.sub(r"[\s,._#:/-]+", "", re.sub(r"\d{1,18}", "\0", plain)).replace("\0", "#")
    return template, tuple(map(int, re.findall(r"\d{1,18}", plain)))


class Labels:
    """Reads labels, giving the same object for the same period."""

    def __init__(self) -> None:
        self._known: dict[object, Label] = {}

    def of(self, text: str, span: Span | None = None) -> Label:
        label = Label(span.label if span else tidy(text), span)
        return self._known.setdefault(span or name_parts(text), label)

    def read(self, row: Row, column: int, text: str, year: str = "", month: str = "") -> tuple[Label, bool]:
        """The period that a cell names, with any year and month from other cells, and if it is planned."""
        text, planned = without_plan_mark(tidy(text))
        title = row.table.header[column]
        serial = bool({"date", "timestamp", "datum"} & set(words(title)))
        if year:
            text = _with_year(text, key(title), tidy(year).removesuffix(".0"), tidy(month))
        return self.of(text, row.span(column, text, serial=serial)), planned

    def group(self, label: Label, length: str | None) -> Label:
        """The month, quarter or year in which a period starts. A longer period stays as it is."""
        span = label.span
        if not length or not span:
            return label
        outer = enclosing(span.first, length)
        short = span.last <= outer.last or (span.last - span.first).days + 1 < _SHORTEST[length]
        return self.of(outer.label, outer) if short else label


def _with_year(text: str, title: str, year: str, month: str) -> str:
    if month_number(text) or re.fullmatch(r"[qhw] ?\d\d?", text, re.IGNORECASE):
        return f"{text} {year}"
    if not re.fullmatch(r"\d\d?(\.0)?", text):
        return text
    number = text.removesuffix(".0")
    if title == "day" and month:
        return f"{year}-{month_number(month) or month}-{number}"
    letter = {"month": "", "monat": "", "quarter": "Q", "week": "W"}.get(title)
    return text if letter is None else f"{year}-{letter}{number}"


def _dated(labels: Iterable[Label]) -> list[tuple[Span, Label]]:
    return sorted(((label.span, label) for label in labels if label.span), key=lambda pair: pair[0])


def check_overlaps(places: Mapping[Label, str], problems: Problems) -> None:
    """Refuse periods that overlap, such as a year and its months: the longer one is a subtotal."""
    for (span, label), (next_span, next_label) in pairwise(_dated(places)):
        if next_span.first <= span.last:
            cause = f"period {shown(next_label.text)} overlaps {shown(label.text)} ({places[label]})"
            problems.add(places[next_label], cause, "Remove one of them, so that nothing is counted twice.")


def in_time_order(places: Mapping[Label, str], problems: Problems) -> list[Label]:
    """Dates by date, and labels that differ only in a number by that number. Others keep their order."""
    labels = list(places)
    spans = {label: label.span for label in labels if label.span}
    if len(spans) == len(labels):
        return sorted(labels, key=spans.__getitem__)
    for earlier, later in pairwise(spans):
        if spans[later] < spans[earlier]:
            odd = next(label for label in labels if not label.span)
            cause = f"{shown(odd.text)} is not a date, so it has no place among dates that are out of order"
            problems.add(places[odd], cause, "Give it a date, or put the rows in order of time.")
            return labels
    # Among other labels, neighbours such as T10 and T2 still go by their number.
    runs = [list(run) for _, run in groupby(labels, lambda label: name_parts(label.text)[0])]
    return [label for run in runs for label in _by_number(run, len(runs) == 1)]


def _by_number(labels: list[Label], alone: bool) -> list[Label]:
    """Sort labels that differ only in their numbers. If several numbers vary, sort by the year first."""
    template = name_parts(labels[0].text)[0]
    numbers = {label: name_parts(label.text)[1] for label in labels}
    if not alone and len(numbers[labels[0]]) != 1:
        return labels
    varying = sum(len(set(column)) > 1 for column in zip(*numbers.values(), strict=True))
    if varying == 1 or template.startswith(("y", "#")):
        return sorted(labels, key=numbers.__getitem__)
    year_last = re.search(r"y(ear|r)?#$", template)
    return sorted(labels, key=lambda label: numbers[label][::-1]) if year_last else labels


class Timeline:
    """Finds the period in which something happened."""

    def __init__(self, labels: Collection[Label]) -> None:
        self._labels, self._dated = labels, _dated(labels)

    def holding(self, label: Label) -> Label | None:
        if label in self._labels:
            return label
        if label.span and (at := bisect_right(self._dated, label.span.first, key=lambda pair: pair[0].first)):
            span, period = self._dated[at - 1]
            return period if label.span.last <= span.last else None
        return None

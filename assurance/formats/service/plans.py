"""Telling planned rows from observed ones. A planned row read as observed would count as failure-free service."""

import re
from itertools import takewhile

from assurance.formats.service.columns import caption
from assurance.formats.tables.cells import key, parse_flag, shown
from assurance.formats.tables.header import names
from assurance.formats.tables.table import Row, Table

__all__ = ["PLAN_WORDS", "Plans", "says_planned", "without_plan_mark"]

PLAN_WORDS = names(
    "planned, plan, forecast, forecasted, fcst, fcast, projected, projection, future, estimated, estimate, "
    "predicted"
)
_ALSO_PLANNED = names("scheduled, expected, target, budget, notstarted, notrun, pending, tbd")
_OBSERVED = names(
    "observed, actual, actuals, historical, flown, past, measured, recorded, passed, "
    "failed, run, done, complete, completed"
)
_KINDS = names(
    "status, type, kind, basis, state, source, category, data, datatype, recordtype, periodtype, scenario"
)
_OTHER_THINGS = names(
    "weather, storm, snow, wind, maintenance, servicing, inspection, check, overhaul, repair, fix, outage, downtime, "
    "shutdown, stop, stoppage, grounding, audit, review, engine, upgrade, update, change, modification, refit, "
    "replacement, swap, repaint, calibration, training, closure, work, storage, diversion, strike, holiday, break, "
    "visit, retirement, release, improvement, restart, reboot, reset"
)
_JOINING = names("after, before, during, for, from, if, in, on, until, with, without, despite, around, and")
_DOCUMENTS = names("flight, test, verification, certification, safety, action")
# Only as the whole note: "Flights after maintenance (planned)" and "Rows below forecast" may mark a plan.
_WHOLE_NOTE_IS_NO_PLAN = re.compile(
    r"(maintenance|servicing|inspection|overhaul|outage|downtime)( \(planned\)|(:| -) planned)"
    r"|(well|far|slightly) (above|below) (forecast|plan)",
    re.IGNORECASE,
)
_MARK = re.compile(
    rf"[ ,(\[-]+(?:(?P<plan>{'|'.join(PLAN_WORDS)}|est|proj|target|budget)|actual|observed)\.?[)\]]?$"
    r"|(?<=(?:19|20)\d\d) ?\(?(?:(?P<letter>[efp])|a)\)?$",
    re.IGNORECASE,
)


def says_planned(text: str) -> bool:
    """Whether a note says that its row is a plan. One that says so of something else does not.

    >>> [says_planned(note) for note in ("Planned flights", "Planned maintenance", "Flown as planned")]
    [True, False, False]
    """
    if _WHOLE_NOTE_IS_NO_PLAN.fullmatch(text.strip()):
        return False
    for clause in re.split(r"[,;:.()\[\]/]| - ", text.casefold()):
        said = ["", *re.findall(r"\w+", clause)]
        for place, word in enumerate(said):
            if word in PLAN_WORDS and not _is_about_other_thing(said[place - 1], word, said[place + 1 :]):
                return True
    return False


def _is_about_other_thing(before: str, word: str, after: list[str]) -> bool:
    """Only a known other thing counts. "Planned legs" may well be the row's own figure."""
    if before in ("as", "than", *_OTHER_THINGS) or (word == "plan" and before in _DOCUMENTS):
        return True
    subject = takewhile(lambda each: each not in _JOINING, after[:3])
    return any(each.removesuffix("s") in _OTHER_THINGS for each in subject)


def without_plan_mark(label: str) -> tuple[str, bool]:
    """A period's label without a mark such as (planned), and whether the mark says that it is planned.

    >>> without_plan_mark("2027 (forecast)"), without_plan_mark("2027F"), without_plan_mark("2019A")
    (('2027', True), ('2027', True), ('2019', False))
    """
    if len(label) < 200 and (mark := _MARK.search(label)) and mark.start():
        return label[: mark.start()], bool(mark["plan"] or mark["letter"])
    return label, False


class Plans:
    """Whether each row of one table is planned."""

    def __init__(self, table: Table, sample: list[Row]) -> None:
        self._table, self._known = table, dict[str, bool]()
        if "planned" in table:
            table.positions.pop("observed", None)
        self._column = table.positions.get("planned", table.positions.get("observed"))
        self._flags = self._column is not None
        for index in table.extra if self._column is None else ():
            values = {key(row.cells[index]) for row in sample}
            planned, actual = values & {*PLAN_WORDS, *_ALSO_PLANNED[1:]}, values & set(_OBSERVED[:3])
            if (planned or actual) if key(table.header[index]) in _KINDS else (planned and actual):
                self._column, table.claimed["planned"] = index, [index]
                table.tally.watch([index])  # The column may also report failures.

    def __call__(self, row: Row) -> bool:
        if self._column is None:
            return False
        if (raw := row.cells[self._column]) not in self._known:
            self._known[raw] = self._read(row, self._column)
        return self._known[raw]

    def check_headings(self) -> None:
        """Once the rows have been read: a title, or a line such as `# forecast`, marks no row as planned."""
        table = self._table
        texts = {line: text for line, text in table.comments.items() if line < table.tally.last_line}
        if "exposure" in table and table.above:
            texts[table.above[-1][0]] = caption(table, table.positions["exposure"])
        for line, text in texts.items() if self._column is None and "planned_exposure" not in table else ():
            if says_planned(text):
                cause = f"says {shown(text)}, but the rows below count as observed. Add a 'planned' column"
                table.defeat(f"{table.grid.place(line)} {cause}, with yes or no.", "unmarked-plan")

    def _read(self, row: Row, column: int) -> bool:
        text = row.text(column)
        if key(text) in (*PLAN_WORDS, *_ALSO_PLANNED, *_OBSERVED):
            return key(text) not in _OBSERVED
        if self._flags and (flag := parse_flag(text) if text else False) is not None:
            return flag != ("observed" in self._table)
        remedy = "Write yes or no." if self._flags else "Write planned or observed."
        raise row.error(column, f"{shown(text)} does not say whether the row is planned", remedy)

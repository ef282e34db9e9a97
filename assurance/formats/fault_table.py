"""Reading a table of problem reports, such as a tracker's export."""

from typing import Any

from assurance.formats.matrix.statuses import Statuses
from assurance.formats.tables.cells import is_total, shown, tidy, words
from assurance.formats.tables.header import Column, names
from assurance.formats.tables.held import TableFile
from assurance.formats.tables.options import Options
from assurance.formats.tables.reader import read_table
from assurance.formats.tables.reading import Reading, reading_of
from assurance.formats.tables.table import Row
from assurance.network.evidence import Status
from assurance.remarks import Facts

__all__ = ["read_faults"]

_WORDS = (
    Column(
        "id",
        names("key, issue key, report, problem report, pr, number, issue id"),
        required=True,
        ranked=True,
    ),
    Column(
        "found_in",
        names("found in version, affects version, affects version/s, affected version, version"),
        ranked=True,
    ),
    Column("fixed_in", names("fixed in version, fix version, fix version/s, fixed version")),
    Column("introduced_in", names("introduced in version")),
    Column("period", names("found in period")),
    Column("cluster"),
    Column("text", names("summary, title, description"), ranked=True, prose=True),
    Column("evidence", prose=True),
)
_FAILURES = Column("failures", numeric=True, careful=True)
_STATUSES = Statuses({})
_SET_ASIDE = Column("set_aside")
_RELEVANT = Column("relevant", names("can cause the failure, safety relevant"))
_FIXED = {
    "closed",
    "complete",
    "completed",
    "corrected",
    "done",
    "fixed",
    "released",
    "resolved",
    "true",
    "verified",
    "y",
    "yes",
}


def _is_open(cell: str) -> bool:
    return cell.casefold() not in _FIXED


_PROGRESS = (
    Column(
        "status", recognise=lambda header: bool({"status", "state"} & set(words(header))), is_adverse=_is_open
    ),
    Column("resolution", is_adverse=_is_open),
    Column("fixed", names("is fixed"), is_adverse=_is_open),
)


def _question_fix(row: Row) -> None:
    """Question a fix if an unrecognised or misspelt column of progress says that the work is not finished."""
    table = row.table
    for index in table.extra:
        cell, title = row.cells[index], table.name_of(index)
        if _STATUSES.speaks_against(Status.SATISFIED, title, cell):
            cause = f"column {shown(title)} says {shown(cell)}, but the fault counts as fixed"
            ways = f"columns: {{status: {title}}}", f"ignore: [{title}]"
            error = table.error(cause, "Head it 'status'", *ways, line=row.line)
            table.defeat(error, "contradicted-status", title, facts=Facts.named([f"{row.raw('id')}: {cell}"]))


def read_faults(path: TableFile, options: Options) -> tuple[list[tuple[dict[str, Any], str]], Reading]:
    """The keys of each report with its place, and how the table was read. A blank never sets a report aside."""
    table = read_table(path, (*_WORDS, _FAILURES, _SET_ASIDE, _RELEVANT, *_PROGRESS), options)
    reports = []
    for row in table.rows():
        if is_total(row.raw("id")) and not row.raw("found_in").strip():
            table.tally.left_out["as totals"] += 1
            continue
        table.tally.use(row.line, row.cells)
        with table.problems.gather():
            fields: dict[str, Any] = {column.name: tidy(row.text(column.name)) for column in _WORDS}
            if not fields["id"]:
                raise row.error("id", "the id is blank", "Name the report.")
            fields["failures"] = row.count("failures") if row.text("failures") else 0
            said = [tidy(row.text(each.name)) for each in _PROGRESS if each.name in table]
            # A tracker names the version that is meant to hold a fix long before the fix is made.
            if fields["fixed_in"] and (open_ := [word or "blank" for word in said if _is_open(word)]):
                fields["text"] = (
                    f"{fields['text']} [{open_[0]}, so not fixed in {fields['fixed_in']}]".strip()
                )
                fields["fixed_in"] = ""
            if fields["fixed_in"]:
                _question_fix(row)
            if row.flag("set_aside") or not row.flag("relevant", blank=True):
                fields["set_aside"] = f"Marked so in {table.grid.path.name}"
            reports.append((fields, row.place))
    totals = {"reports": len(reports), "set_aside": sum("set_aside" in fields for fields, _ in reports)}
    return reports, reading_of(
        [table], totals | {"failures": sum(fields["failures"] for fields, _ in reports)}
    )

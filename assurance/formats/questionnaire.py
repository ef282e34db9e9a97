"""The questionnaire that is sent round: with nobody else's answers in it."""

import io
import math
from collections.abc import Sequence
from pathlib import Path

from assurance.elicitation.question import Question
from assurance.elicitation.questions import typical_project
from assurance.errors import InputError
from assurance.formats.atomic import write_atomically
from assurance.formats.tables.write import csv_text, set_text
from assurance.network.definition import Model
from assurance.threads import exclusive

__all__ = ["write_questionnaire"]

_INSTRUCTIONS = (
    "Answer alone, before you hear anyone else's numbers.",
    "Low: you would bet 19 to 1 that the truth is above it. High: 19 to 1 that it is below. "
    "Settle these two first. Best: the truth is as likely above it as below.",
    "Never write 0, which would be certainty. Write a fraction such as 0.2, or raise 'Out of' and count again.",
    "Write plain numbers, not percentages. Leave a row blank if you cannot judge it.",
)
_COLUMNS = {
    "Id": 31,
    "Question": 44,
    "Details": 50,
    "Out of": 9,
    "Low (5%)": 12,
    "Best (50%)": 12,
    "High (95%)": 12,
    "Rationale": 40,
}
_FIRST_TO_FILL = 4

AnswerCells = list[str | int]


def write_questionnaire(
    path: Path, asked: Sequence[Question], model: Model, expert: str = "", round: int = 1
) -> None:
    """An .xlsx or .csv file. One that exists may hold answers, and so is never overwritten."""
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError.at(path, "a questionnaire cannot be written in this form", "Use .xlsx or .csv.")
    if path.exists():
        raise InputError.at(path, "already exists", "Choose another name; nothing was written.")
    above: list[AnswerCells] = [
        [f"Expert judgement on {model.name}"],
        *(AnswerCells([line]) for line in _INSTRUCTIONS),
        ["Name", expert],
        ["Date (YYYY-MM-DD)", ""],
        ["Round", round],
        ["Format", 1],
        [],
    ]
    rows: list[AnswerCells] = [
        [each.name, each.asked(), _details(each), int(each.base) if each.base else "", "", "", "", ""]
        for each in asked
    ]
    typical = ["Where a question says 'typical', it means this:", *typical_project(model)]
    if path.suffix.lower() == ".xlsx":
        above[1] = [f"{above[1][0]} Fill in the yellow cells. The second sheet says what 'typical' means."]
        write_atomically(path, _workbook(above, rows, typical))
    else:
        above += [*(AnswerCells([line]) for line in typical), []]
        padded = [[*row, *[""] * (len(_COLUMNS) - len(row))] for row in above]
        write_atomically(
            path, "\ufeff" + csv_text(list(map(str, padded[0])), [*padded[1:], list(_COLUMNS), *rows])
        )


def _details(question: Question) -> str:
    return question.wording().partition("\n")[2]


def _workbook(above: list[AnswerCells], rows: list[AnswerCells], typical: list[str]) -> bytes:
    with exclusive():
        from openpyxl import Workbook
        from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    book = Workbook()
    sheet, head = book.active, len(above) + 1
    sheet.title = "Questions"
    to_fill, edge = PatternFill("solid", fgColor="FFF8DC"), Side("thin", color="BBBBBB")
    for down, row in enumerate([*above, AnswerCells(_COLUMNS), *rows], 1):
        for across, value in enumerate(row, 1):
            cell = sheet.cell(down, across)
            if isinstance(value, str):
                set_text(cell, value)
            else:
                cell.value = value
            cell.font = Font("Calibri", bold=down in (1, head), size=14 if down == 1 else 11)
            cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=down >= head)
            asks_above = down < head and across == 2 and row[0] not in ("Round", "Format")
            if asks_above or (down > head and across >= _FIRST_TO_FILL):
                cell.fill = to_fill
                if isinstance(value, str):
                    cell.number_format = "@"  # so that 1/10 does not become a date, nor 1e-9 show as 0.00
            if down >= head:
                cell.border = Border(edge, edge, edge, edge)
        if down > head:
            lines = max(
                sum(math.ceil(len(line) / (width - 4)) for line in str(value).split("\n"))
                for value, width in zip(row, _COLUMNS.values(), strict=True)
            )
            sheet.row_dimensions[down].height = min(15 * max(lines, 3) + 4, 409)
    for letter, width in zip("ABCDEFGH", _COLUMNS.values(), strict=True):
        sheet.column_dimensions[letter].width = width
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.print_title_rows = f"{head}:{head}"
    about = book.create_sheet("Typical project")
    about.column_dimensions["A"].width = 85
    for down, line in enumerate(typical, 1):
        set_text(about.cell(down, 1), line)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()

"""The checks that a spreadsheet makes as an expert types.

They warn and never refuse, because `parse_answer` accepts spellings that a formula cannot check.
"""

import math
from typing import Any

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from assurance.elicitation.question import Question
from assurance.formats.elicitation.content import hint
from assurance.formats.elicitation.typed_answer import PHRASES

__all__ = ["add_prompt", "check_answer", "check_order", "define_words", "guard_printed"]

_POINTS = {
    "E": ("Low (5%)", "You would bet 19 to 1 that the truth is above this."),
    "F": ("Best (50%)", "The truth is as likely above this as below."),
    "G": ("High (95%)", "You would bet 19 to 1 that the truth is below this."),
}


def define_words(book: Any) -> None:
    """Store the first letters of each phrase that an answer may start with, as the defined name `Words`.

    The formula of a check may have only 255 characters, so it cannot hold the list itself.
    """
    starts = "|".join(dict.fromkeys(phrase[:3] for phrase in PHRASES))
    book.defined_names["Words"] = DefinedName("Words", attr_text=f'"|{starts}"')


def check_answer(sheet: Any, row: int, question: Question) -> None:
    kind = question.kind
    for letter, (title, meaning) in _POINTS.items():
        cell, no_effect = f"{letter}{row}", question.no_effect and letter == "E"
        inside = []
        for sign, limit in ((">=" if no_effect else ">", kind.above), ("<", kind.below)):
            if math.isfinite(limit):
                times_base = f"*D{row}" if question.base and limit else ""
                inside.append(f"VALUE({cell}){sign}{limit:g}{times_base}")
        digit = f'ISNUMBER(FIND(LEFT({cell}),"0123456789.,-?"))'
        word = f'MID({cell},2,1)=" ",ISNUMBER(FIND("|"&LOWER(LEFT({cell},3)),Words))'
        formula = (
            f"IF(ISNUMBER({_plain(cell)}),AND({','.join(inside) or 'TRUE'}),OR({digit},LEN({cell})<3,{word}))"
        )
        if question.base:
            lowest = f"{kind.above:g} times 'Out of'" if kind.above else "0"
            allowed = f"Write a count above {lowest} and below 'Out of'."
        else:
            allowed = f"Write a number {kind.allowed}." if inside else "Write a number."
        if no_effect:
            allowed += " Low may also be 'no effect'."
        _check(
            sheet,
            cell,
            f'AND(RIGHT({cell})<>"%",{formula})',
            f"{allowed} Do not write a percentage. If you cannot judge it, write 'abstain'.",
            title,
            f"{meaning} {hint(question)}",
        )
    if question.base:
        cell = f"D{row}"
        whole = f"IF(ISNUMBER({cell}),AND({cell}>=2,{cell}=INT({cell})),TRUE)"
        prompt = "If even your low count would be under 1, raise this number and count again."
        _check(sheet, cell, whole, "Write a whole number, 2 or more.", "Out of", prompt)


def check_order(sheet: Any, first: int, last: int) -> None:
    """Colour low, best and high red if any two of them do not rise."""
    base = f"IF(ISNUMBER($D{first}),$D{first},1)"
    low, best, high = (
        f'IF(LEFT({cell},5)="1 in ",{base}/VALUE(MID({cell},6,30)),{_plain(cell)})'
        for cell in (f"${letter}{first}" for letter in _POINTS)
    )
    falls = ",".join(f"IFERROR({a}>={b},FALSE)" for a, b in ((low, best), (best, high), (low, high)))
    red = PatternFill("solid", fgColor="FFC7CE", bgColor="FFC7CE")
    rule = FormulaRule([f"OR({falls})"], font=Font(color="9C0006", bold=True), fill=red)
    sheet.conditional_formatting.add(f"E{first}:G{last}", rule)


def guard_printed(sheet: Any, cells: str) -> None:
    """Warn against typing in the printed cells, because they are not read back."""
    _check(
        sheet,
        cells,
        "FALSE",
        "This cell is not read back. Write in a yellow cell, or add a note to this one.",
    )


def add_prompt(sheet: Any, cell: str, title: str, prompt: str) -> None:
    sheet.add_data_validation(
        DataValidation(sqref=cell, showInputMessage=True, promptTitle=title, prompt=prompt)
    )


def _plain(cell: str) -> str:
    """The number in a cell, or an error if it is blank or holds a ratio, which would be taken for a date."""
    return f'VALUE(SUBSTITUTE({cell},"/","x"))'


def _check(sheet: Any, cells: str, formula: str, error: str, title: str = "", prompt: str = "") -> None:
    check = DataValidation("custom", formula1=formula, sqref=cells, allow_blank=True, errorStyle="warning")
    check.showErrorMessage, check.errorTitle, check.error = True, "Check this entry", error
    if prompt:
        check.showInputMessage, check.promptTitle, check.prompt = True, title, prompt
    sheet.add_data_validation(check)

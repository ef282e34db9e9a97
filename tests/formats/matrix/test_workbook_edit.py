"""Edits of a workbook as people keep one. LibreOffice and openpyxl are the judges."""

import io
import re
import zipfile
from contextlib import nullcontext
from datetime import datetime

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.table import Table

from assurance import load_model
from assurance.case.sources import ObjectivesSource, edit_objectives, load_objectives
from assurance.errors import InputError
from assurance.formats.tables.references import Insertion
from assurance.network.evidence import Compliance, Status

CATALOGUE = load_model().objectives
MET, OPEN, PARTIAL, FAILED = map(Compliance, (Status.SATISFIED, Status.OPEN, Status.PARTIAL, Status.FAILED))
DUE = datetime(2025, 3, 4)
# Rows 4 and 5 are ranges, so these make rows 3 to 9 out of rows 3 to 5.
CHANGES = {"A-3.3": OPEN, "A-4.2": Compliance(Status.PARTIAL, evidence="Review 7"), "A-5.1": MET}


def kept_workbook():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Kim's matrix"
    sheet.append(["Compliance"])
    sheet.append(["ID", "Status", "Due", "Hours", "Cost", "So far", "Score"])
    for row, (name, hours) in enumerate([("A-3.1", 1), ("A-3.2-4", 10), ("A-4.1-2", 100)], 3):
        formulas = f"=D{row}*Rate", f"=SUM(D$3:D{row})", '=IF(Matrix[[#This Row],[Status]]="Done",1,0)'
        sheet.append([name, "Done", DUE, hours, *formulas])
    sheet.append(["Total", '=COUNTIF(B3:B5,"Done")', None, "=SUM(D3:D5)", "=SUM(Matrix[Cost])"])
    sheet["A8"], sheet["H8"] = "Signed by the lead", 2
    sheet.merge_cells("A8:C8")
    sheet["A8"].hyperlink = "https://example.org/signature"
    sheet["A4"].hyperlink = "https://example.org/review"
    sheet["A5"].comment = Comment("Ask again", "QA")
    sheet["A4"].font, sheet["G2"].font = Font(italic=True), Font(bold=True)
    sheet.row_dimensions[4].height, sheet.row_dimensions[6].height = 30, 45
    sheet.add_table(Table(displayName="Matrix", ref="A2:G5"))
    sheet.add_data_validation(DataValidation("list", formula1="Summary!$D$1:$D$3", sqref="B3:B5"))
    sheet.conditional_formatting.add("A3:B5", FormulaRule(["$D3>$H$8"], font=Font(bold=True)))
    sheet.print_area, sheet.print_title_rows = "A1:G8", "1:2"
    sheet.row_breaks.append(Break(id=6))
    chart = BarChart()
    chart.add_data(Reference(sheet, 4, 3, 4, 5))
    sheet.add_chart(chart, "B10")
    book.defined_names["Rate"] = DefinedName("Rate", attr_text="'Kim''s matrix'!$H$8")
    book.defined_names["Statuses"] = DefinedName("Statuses", attr_text="'Kim''s matrix'!$B$3:$B$5")
    summary = book.create_sheet("Summary")
    summary.append(["='Kim''s matrix'!D6", '=COUNTIF(Statuses,"To do")', "=A1+A6", "Done"])
    summary.append(["=SUM(Matrix[Score])", "=LEN(D1)", None, "In work"])
    summary["D3"], summary["A6"] = "To do", 1000
    return book


def plain_workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def saved(book, path):
    book.save(path)
    return path


def with_part(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    parts[part] = change(parts.get(part))
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def part_of(path, part):
    with zipfile.ZipFile(path) as archive:
        return archive.read(part).decode()


def edit(path, changes, **options):
    source = ObjectivesSource.model_validate({"file": path.name, **options})
    path.write_bytes(edit_objectives(source, path.parent, CATALOGUE, changes)[1])
    return (
        openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
        if path.suffix == ".xlsx"
        else path.read_text("utf-8")
    )


def remarks(path):
    loaded = load_objectives(ObjectivesSource(file=path.name), path.parent, CATALOGUE)
    return {remark.id for remark in loaded.remarks if remark.kind == "defeater"}


def column(sheet, letter, first, last):
    return [sheet[f"{letter}{row}"].value for row in range(first, last + 1)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "m.xlsx"


def test_rows_are_inserted_in_place_and_all_that_points_at_them_follows(path):
    book = edit(saved(kept_workbook(), path), CHANGES)
    sheet = book.active
    assert column(sheet, "A", 3, 10) == [
        "A-3.1",
        "A-3.2",
        "A-3.3",
        "A-3.4",
        "A-4.1",
        "A-4.2",
        "A-5.1",
        "Total",
    ]
    assert column(sheet, "B", 3, 9) == ["Done", "Done", "To do", "Done", "Done", "In work", "Done"]
    assert column(sheet, "C", 3, 9) == [DUE] * 6 + [None]
    assert column(sheet, "D", 3, 10) == [1, 10, 10, 10, 100, 100, None, "=SUM(D3:D9)"]
    assert column(sheet, "E", 3, 9) == [f"=D{row}*Rate" for row in range(3, 10)]
    assert column(sheet, "F", 3, 9) == [f"=SUM(D$3:D{row})" for row in range(3, 10)]
    assert sheet["B10"].value == '=COUNTIF(B3:B9,"Done")'
    assert [sheet.row_dimensions[row].height for row in range(3, 11)] == [
        None,
        30,
        30,
        30,
        None,
        None,
        None,
        45,
    ]
    assert [sheet[f"A{row}"].font.italic for row in (3, 6, 7)] == [False, True, False]
    links = {cell.coordinate: cell.hyperlink.target[20:] for cell in sheet["A"] if cell.hyperlink}
    assert links == {"A4": "review", "A5": "review", "A6": "review", "A12": "signature"}
    assert [cell.coordinate for cell in sheet["A"] if cell.comment] == ["A7"]
    assert re.findall(r"Row>(\d+)<", part_of(path, "xl/drawings/commentsDrawing1.vml")) == ["6"]
    assert str(sheet.merged_cells) == "A12:C12"
    table = sheet.tables["Matrix"]
    assert (table.ref, table.autoFilter.ref) == ("A2:H9", "A2:H9")
    assert column(sheet, "H", 2, 9) == ["evidence", None, None, None, None, None, "Review 7", None]
    assert str(sheet.data_validations.dataValidation[0].sqref) == "B3:B9"
    (rule,) = sheet.conditional_formatting
    assert (str(rule.sqref), rule.rules[0].formula) == ("A3:B9", ["$D3>$H$12"])
    assert (sheet.print_area[-10:], sheet.print_title_rows, sheet.row_breaks.brk[0].id) == (
        "$A$1:$H$12",
        "$1:$2",
        10,
    )
    assert "!$D$3:$D$9<" in part_of(path, "xl/charts/chart1.xml")
    assert re.findall(r"row>(\d+)<", part_of(path, "xl/drawings/drawing1.xml")) == ["13"]
    assert {name: each.attr_text[-9:] for name, each in book.defined_names.items()} == {
        "Rate": "ix'!$H$12",
        "Statuses": "$B$3:$B$9",
    }
    assert [book["Summary"][cell].value for cell in ("A1", "C1")] == ["='Kim''s matrix'!D10", "=A1+A6"]


@pytest.mark.slow
def test_libreoffice_shows_the_right_totals_of_a_workbook_that_it_had_calculated(path, through_libreoffice):
    through_libreoffice(saved(kept_workbook(), path))
    before = remarks(path)
    edit(path, CHANGES)
    assert remarks(path) == before
    summary = openpyxl.load_workbook(path, data_only=True)["Summary"]
    assert [summary[cell].value for cell in ("A1", "B1", "C1", "A2", "B2")] == [None, None, None, None, 4]

    book = openpyxl.load_workbook(through_libreoffice(path), data_only=True)
    sheet, summary = book.worksheets
    assert [cell.value for cell in sheet[10][:5]] == ["Total", 5, None, 231, 462]
    assert column(sheet, "F", 3, 9) == [1, 11, 21, 31, 131, 231, 231]
    assert column(sheet, "G", 3, 9) == [1, 1, 0, 1, 1, 0, 1]
    assert [summary[cell].value for cell in ("A1", "B1", "C1", "A2")] == [231, 1, 1231, 5]
    assert (sheet["C6"].value, sheet["A7"].comment.text, sheet.tables["Matrix"].ref) == (
        DUE,
        "Ask again",
        "A2:H9",
    )


def test_a_new_row_and_a_new_column_are_inside_the_table_above_its_totals(path):
    book = plain_workbook(["ID", "Status"], ["A-3.1", "Met"], ["Total", "=SUBTOTAL(103,Matrix[Status])"])
    table = Table(displayName="Matrix", ref="A1:B3", totalsRowCount=1)
    table._initialise_columns()
    table.tableColumns[0].name, table.tableColumns[1].name, table.autoFilter.ref = "ID", "Status", "A1:B2"
    book.active.add_table(table)
    book.active["B1"].font, book.active.print_area = Font(bold=True), "A1:B3"
    sheet = edit(saved(book, path), {"A-6.1": Compliance(Status.SATISFIED, evidence="tests.xml")}).active
    table = sheet.tables["Matrix"]
    assert (table.ref, table.autoFilter.ref, sheet.print_area) == ("A1:C4", "A1:C3", "'Sheet'!$A$1:$C$4")
    assert table.column_names == ["ID", "Status", "evidence"]
    assert ([cell.value for cell in sheet[3]], sheet["C1"].font.bold) == (["A-6.1", "Met", "tests.xml"], True)


def test_an_empty_form_is_filled_from_its_first_row(path):
    book = plain_workbook(["ID", "Status"])
    book.active.add_table(Table(displayName="Matrix", ref="A1:B2"))
    book.active.add_data_validation(DataValidation("list", formula1='"Achieved,Pending"', sqref="B2"))
    sheet = edit(saved(book, path), {"A-3.1": MET, "A-3.2": OPEN}).active
    assert list(sheet.values)[1:] == [("A-3.1", "Achieved"), ("A-3.2", "Pending")]
    assert (sheet.tables["Matrix"].ref, str(sheet.data_validations.dataValidation[0].sqref)) == (
        "A1:B3",
        "B2:B3",
    )


def test_a_new_row_joins_its_section_and_its_subtotal(path):
    rows = [["ID", "Status", "Hours"], ["A-3.1", "Met", 1], ["Subtotal", None, "=SUM(C2:C2)"]]
    rows += [["A-4.1", "Met", 2], ["Subtotal", None, "=SUM(C4:C4)"], ["Total", None, "=C3+C5"]]
    book = plain_workbook(*rows)
    book.active.auto_filter.ref = "A1:C4"
    sheet = edit(saved(book, path), {"A-3.2": MET, "A-4.2": MET}).active
    assert column(sheet, "A", 2, 7) == ["A-3.1", "A-3.2", "Subtotal", "A-4.1", "A-4.2", "Subtotal"]
    assert [sheet[cell].value for cell in ("C4", "C7", "C8")] == ["=SUM(C2:C3)", "=SUM(C5:C6)", "=C4+C7"]
    assert sheet.auto_filter.ref == "A1:C6"


def test_merges_truth_values_and_a_legend_in_the_margin(path):
    book = plain_workbook(
        ["Group", "ID", "Status", "Independent", "Owner", "Deputy"],
        ["Design", "A-3.1", "Met", True],
        [None, "A-3.2-3", "Met", True, "Kim", None, None, "Green means reviewed"],
    )
    for cells in ("A2:A3", "E3:F3"):
        book.active.merge_cells(cells)
    sheet = edit(saved(book, path), {"A-3.3": MET, "A-3.4": MET}).active
    assert sorted(map(str, sheet.merged_cells.ranges)) == ["A2:A4", "E3:F3", "E4:F4", "E5:F5"]
    assert column(sheet, "D", 3, 5) == [True, False, False]
    assert column(sheet, "E", 3, 5) == ["Kim", "Kim", None]
    assert column(sheet, "H", 3, 5) == ["Green means reviewed", None, None]


def test_what_only_excel_writes_follows_too(path):
    """Shared formulas, the list of formulas, and a drop-down list among the sheet's extensions."""
    rows = [
        ["ID", "Status", "Count"],
        ["A-3.1", "Met", 1],
        ["A-3.2-3", "Met", "=C2+1"],
        ["A-3.4", "Met", "=C3+1"],
    ]
    saved(plain_workbook(*rows), path)
    extension = (
        '<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}" xmlns:x14="urn:x14" xmlns:xm="urn:xm">'
        '<x14:dataValidations><x14:dataValidation type="list"><x14:formula1><xm:f>"Met,Unmet"</xm:f></x14:formula1>'
        "<xm:sqref>B2:B4</xm:sqref></x14:dataValidation></x14:dataValidations></ext></extLst></worksheet>"
    )

    def as_excel(xml):
        xml = xml.replace("<f>C2+1</f>", '<f t="shared" ref="C3:C4" si="0">C2+1</f>')
        return xml.replace("<f>C3+1</f>", '<f t="shared" si="0"/>').replace("</worksheet>", extension)

    with_part(path, "xl/worksheets/sheet1.xml", as_excel)
    with_part(path, "xl/calcChain.xml", lambda _: '<calcChain><c r="C3" i="1"/><c r="C4"/></calcChain>')
    with pytest.warns(UserWarning, match="extension"):
        sheet = edit(path, {"A-3.2": OPEN}).active
    assert column(sheet, "C", 3, 5) == ["=C2+1", "=C3+1", "=C4+1"]
    assert sheet["B3"].value == "Unmet"
    assert re.findall(r'r="(\w+)"', part_of(path, "xl/calcChain.xml")) == ["C3", "C5"]
    assert "<xm:sqref>B2:B5<" in part_of(path, "xl/worksheets/sheet1.xml")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("SUM(B2:B5)+B5+$B$6", "SUM(B2:B7)+B5+$B$8"),
        ("SUM(B2:B4,B:B,6:7,A5:D5)", "SUM(B2:B4,B:B,8:9,A5:D5)"),
        ("m!B9+'M'!B9+SUM(M!B2:M!B5)", "m!B11+'M'!B11+SUM(M!B2:B7)"),
        ("Other!B9+[1]M!B9+'[1]M'!B9+'M 2'!B9+AM!B9", None),
        ('LOG10(1E10)&"B9 ""B9"""&Q9_total&YES9&Plan[Q9]&Plan[[#All],[Q9]]&#REF!', None),
        ("SUM(B6:B1048576)", "SUM(B8:B1048576)"),
    ],
)
def test_a_formula_follows_two_rows_inserted_below_row_5(before, after):
    assert Insertion("M", 5, 2).formula(before, "M", 20) == (after or before)


@pytest.mark.parametrize(
    ("cell", "value", "why"),
    [
        ("D2", ArrayFormula("D2:D3", "=LEN(A2:A3)"), "cells D2:D3 are filled by one formula"),
        ("D3", '=INDIRECT("B3")', "cell D3 of sheet 'Sheet' gives an address as text"),
        ("D3", "=COUNTA(Sheet:Other!B3)", "takes the same cells from several sheets"),
    ],
)
def test_rows_that_cannot_be_inserted_without_loss_are_refused(path, cell, value, why):
    book = plain_workbook(["ID", "Status"], ["A-3.1-2", "Met"], ["A-3.3", "Met"])
    book.create_sheet("Other")
    book.active[cell] = value
    with pytest.raises(InputError, match=f"row 2: rows must be inserted below this one, but .*{why}"):
        edit(saved(book, path), {"A-3.1": OPEN})
    assert edit(path, {"A-3.3": FAILED}).active["B3"].value == "Failed"


@pytest.mark.parametrize(("title", "result"), [("Authority status", "Rejected"), ("Evidence", "Report 1")])
def test_a_result_that_bears_on_an_objective_is_never_dropped(path, title, result):
    saved(plain_workbook(["ID", "Status", title], ["A-3.1-2", "Met", "=LEFT(A2)"]), path)
    calculated = f'<c r="C2" t="str"><f>LEFT(A2)</f><v>{result}</v></c>'
    with_part(path, "xl/worksheets/sheet1.xml", lambda xml: re.sub('<c r="C2".*?</c>', calculated, xml))
    with pytest.raises(
        InputError, match=f"column '{title}' has a formula whose result, '{result}', bears on"
    ):
        edit(path, {"A-3.1": Compliance(Status.OPEN, evidence=result if title == "Evidence" else "")})


@pytest.mark.parametrize(
    ("words", "statuses", "new", "written"),
    [
        (["Done", "Planned", "Not started", "Not started"], {}, OPEN, "Not started"),
        (["Done", "In Work"], {}, PARTIAL, "In Work"),
        (["Done", "Waived"], {}, OPEN, "Open"),
        (["Y", "Y"], {}, OPEN, "N"),
        (["✅"], {}, OPEN, "❌"),
        (["PASS"], {}, FAILED, "FAILED"),
        (["Erfüllt"], {"Erfüllt": "satisfied", "Offen": "open"}, OPEN, "Offen"),
        (["satisfied"], {}, Compliance(Status.NOT_APPLICABLE), "not_applicable"),
    ],
)
def test_a_status_is_written_in_the_words_of_the_matrix(tmp_path, words, statuses, new, written):
    path = tmp_path / "m.csv"
    path.write_text(
        "ID,Status\n" + "".join(f"A-3.{at},{word}\n" for at, word in enumerate(words, 1)), "utf-8"
    )
    assert edit(path, {"A-3.1": new}, statuses=statuses).splitlines()[1] == f"A-3.1,{written}"


def test_a_word_that_only_a_total_counts_is_used(path):
    book = plain_workbook(
        ["ID", "Status"], ["A-3.1", "Done"], ["Total", None, '=COUNTIF(B2:B2,"Outstanding")']
    )
    book.create_sheet("Summary")["A1"] = '=COUNTIF(Sheet!B:B,"Not started")'
    assert edit(saved(book, path), {"A-3.1": OPEN}).active["B2"].value == "Not started"


def test_the_description_of_a_range_does_not_misname_its_objectives(tmp_path):
    path = tmp_path / "m.csv"
    path.write_text("ID,Status,Description\nA-7.5-7,Met,MC/DC coverage\n")
    text = edit(path, {"A-7.6": PARTIAL})
    assert (text.splitlines()[1], remarks(path)) == ("A-7.5,Met,MC/DC coverage", set())


@pytest.mark.parametrize(("result", "refused"), [("Rejected", True), ("Open", False)])
def test_raising_a_status_does_not_hide_a_result_that_speaks_against_it(path, result, refused):
    saved(plain_workbook(["ID", "Status", "Review"], ["A-3.1", "Open", "=LEFT(B2)"]), path)
    calculated = f'<c r="C2" t="str"><f>LEFT(B2)</f><v>{result}</v></c>'
    with_part(path, "xl/worksheets/sheet1.xml", lambda xml: re.sub('<c r="C2".*?</c>', calculated, xml))
    with pytest.raises(InputError, match=r"bears on A-3\.1") if refused else nullcontext():
        assert edit(path, {"A-3.1": MET}).active["B2"].value == "Satisfied"


def test_a_column_that_sorting_would_leave_behind_is_refused(path):
    book = plain_workbook(["ID", "Status"], ["A-3.1", "Met", "Green means reviewed"])
    book.active.auto_filter.ref = "A1:B2"
    with pytest.raises(InputError, match="the cells beside the table are in use"):
        edit(saved(book, path), {"A-3.1": Compliance(Status.SATISFIED, evidence="Review 7")})

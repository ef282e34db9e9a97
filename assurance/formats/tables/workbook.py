"""The sheets of an Excel or OpenDocument workbook, as rows of text.

The library that reads the values gives a blank for `#REF!` and for a formula without a result, and allocates
the whole rectangle of a sheet at once. So each sheet's XML is surveyed first, for what its values do not say:
its extent, hidden rows, merges, percentages and broken formulas.
"""

import io
import posixpath
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from itertools import dropwhile, product
from pathlib import Path
from xml.parsers import expat
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assurance.errors import InputError, did_you_mean
from assurance.formats.tables.cells import UNCALCULATED, Merged, cell_text, folded
from assurance.formats.tables.grid import Grid, records_of
from assurance.formats.text import MEGABYTE, read_bytes

__all__ = [
    "UNPACKED_LIMIT",
    "WORKBOOK_LIMIT",
    "cell_position",
    "explained",
    "sheet_parts",
    "walk_xml",
    "workbook_grids",
    "xml_elements",
]

WORKBOOK_LIMIT = 50 * MEGABYTE
UNPACKED_LIMIT = 250 * MEGABYTE
_MOST_CELLS = 5_000_000

_DAY_ZERO = date(1899, 12, 30)
_FROM_1904 = (date(1904, 1, 1) - _DAY_ZERO).days
_SAVE_AS_CSV = "Save the sheet as CSV, which may be far larger."
_DAMAGE = (BadZipFile, CalamineError, expat.error, EOFError, KeyError, OSError, RuntimeError, ValueError)

_Attributes = dict[str, str]


@dataclass
class _Survey:
    """Rows and columns count from 1."""

    height: int = 0
    width: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    broken: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    """The column, first row and last row of each merged cell."""
    results: dict[tuple[int, int], str] = field(default_factory=dict)
    """The saved result of each formula."""
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    percents: set[tuple[int, int]] = field(default_factory=set)
    day_offset: int = 0
    stale: bool = False
    """The workbook asks to be calculated, or does not say that it ever was."""
    calculated: bool = False
    """The workbook has the chain of formulas that Excel keeps when it calculates."""

    def unproven(self, rows: list[list[str]]) -> Iterable[tuple[int, int]]:
        """The formulas that may be out of date. One program can copy another's zeros without calculating."""
        zeros = not self.calculated and set(self.results.values()) == {"0"}
        sure = not zeros or all(_adds_zeros(text, rows) for text in self.formulas.values())
        return () if sure and not self.stale else self.results

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row), max(self.width, column)


def workbook_grids(path: Path, wanted: Sequence[str]) -> list[Grid]:
    """The sheets that are named, or else all of them."""
    data = read_bytes(path, limit=WORKBOOK_LIMIT)
    with explained(path):
        archive = ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        kind = _kind(archive, path) if archive else "xls"
        surveys = _survey_ods(archive, path) if archive and kind == "ods" else {}
        _check_extent(surveys, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {sheet.name: sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet}
        names = list(dict.fromkeys(_named(name, list(sheets), path) for name in wanted)) or list(sheets)
        if archive and kind == "xlsx":
            surveys = _survey_xlsx(archive, names)
            _check_extent(surveys, path)
        grids = []
        for name in names:
            sheet, survey = book.get_sheet_by_name(name), surveys.get(name, _Survey())
            if kind == "xls":
                merged = sheet.merged_cell_ranges or []
                survey.merges = [(top[1] + 1, top[0] + 1, bottom[0] + 1) for top, bottom in merged]
                date_mode = re.search(rb"\x22\x00\x02\x00([\x00\x01])\x00", data)  # the Date1904 record
                survey.day_offset = _FROM_1904 if date_mode and date_mode[1] == b"\x01" else 0
            rows = _completed(sheet.to_python(skip_empty_area=False), survey)
            grid = Grid(
                path,
                kind,
                records_of(list(enumerate(rows, 1))),
                name,
                hidden=sheets[name].visible != SheetVisibleEnum.Visible,
                hidden_rows=frozenset(survey.hidden_rows),
                unproven=frozenset((row, column - 1) for row, column in survey.unproven(rows)),
                percents=frozenset((row, column - 1) for row, column in survey.percents),
                day_offset=survey.day_offset,
            )
            grids.append(grid)
        return grids


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # The library is written in Rust, and its panics are not Exceptions.
        if not isinstance(error, (*_DAMAGE, zlib.error)) and type(error).__name__ != "PanicException":
            raise
        remedy = "Remove any password, and save it again as .xlsx or CSV."
        raise InputError.at(path, f"the workbook cannot be read: {error}", remedy) from error


def _kind(archive: ZipFile, path: Path) -> str:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > UNPACKED_LIMIT:
        sizes = f"{unpacked // MEGABYTE:,} MB unpacked, and the limit is {UNPACKED_LIMIT // MEGABYTE} MB"
        raise InputError.at(path, f"the workbook is too large: {sizes}", _SAVE_AS_CSV)
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return "xlsx"
    if "content.xml" in names and "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
        return "ods"
    raise InputError.at(path, "this is not an .xlsx, .xls or .ods workbook", "Save it as .xlsx or CSV.")


def _check_extent(surveys: dict[str, _Survey], path: Path) -> None:
    if sum(survey.height * survey.width for survey in surveys.values()) > _MOST_CELLS:
        name, survey = max(surveys.items(), key=lambda item: item[1].height * item[1].width)
        cause = f"the workbook spans more than the limit of {_MOST_CELLS:,} cells: sheet {name!r} has "
        cause += f"{survey.height:,} rows of {survey.width:,} columns"
        raise InputError.at(path, cause, f"Delete any stray cell far from the table. {_SAVE_AS_CSV}")


def _named(name: str, names: list[str], path: Path) -> str:
    for candidate in (name, *(other for other in names if folded(other) == folded(name))):
        if candidate in names:
            return candidate
    raise InputError.at(path, f"there is no sheet named {name!r}", did_you_mean(name, names))


def _completed(values: Sequence[Sequence[object]], survey: _Survey) -> list[list[str]]:
    """The cells as text, with errors put back and merged cells repeated down their rows."""
    width = max(survey.width, len(values[0]) if values else 0)
    rows = [[cell_text(value) for value in row] + [""] * (width - len(row)) for row in values]
    rows += [[""] * width for _ in range(survey.height - len(rows))]
    for (row, column), error in survey.broken.items():
        rows[row - 1][column - 1] = error
    for column, first, last in survey.merges:
        if 0 < first <= len(rows) and 0 < column <= width and (value := rows[first - 1][column - 1]):
            for cells in rows[first:last]:
                if isinstance(cells[column - 1], Merged):
                    break
                if any(cells):
                    cells[column - 1] = Merged(value)
    return rows


def _adds_zeros(formula: str, rows: list[list[str]]) -> bool:
    """Whether a formula only adds up cells of its sheet that are all 0 or blank, so that 0 is its true result."""
    terms = re.split("[+,;]", re.sub(r"SUM\(|[()$ ]", "", formula))
    if not all(re.fullmatch(r"[A-Z]{1,3}\d+(:[A-Z]{1,3}\d+)?", term) for term in terms):
        return False
    for down, across in (zip(*map(cell_position, term.split(":")), strict=True) for term in terms):
        if any({*row[min(across) - 1 : max(across)]} - {"", "0"} for row in rows[min(down) - 1 : max(down)]):
            return False
    return True


def cell_position(reference: str) -> tuple[int, int]:
    """The row and column of a reference such as AB12."""
    letters = reference.rstrip("0123456789")
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - 64
    return int(reference[len(letters) :]), column


def sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Each sheet's file in the archive of an Excel workbook."""
    links = xml_elements(archive, "xl/_rels/workbook.xml.rels")
    targets = {link["Id"]: link["Target"] for tag, link in links if tag == "Relationship"}
    return {
        sheet["name"]: posixpath.normpath(posixpath.join("/xl", targets[sheet["id"]])).lstrip("/")
        for tag, sheet in xml_elements(archive, "xl/workbook.xml")
        if tag == "sheet" and sheet.get("id") in targets
    }


def _survey_xlsx(archive: ZipFile, names: list[str]) -> dict[str, _Survey]:
    """Survey these sheets of an Excel workbook."""
    settings = {
        tag: {name: value in ("1", "true") for name, value in attributes.items()}
        for tag, attributes in xml_elements(archive, "xl/workbook.xml")
    }
    calc = settings.get("calcPr", {"calcCompleted": False})
    saved = calc.get("calcCompleted", True) and calc.get("calcOnSave", True)
    stale = calc.get("fullCalcOnLoad") or not saved
    offset = _FROM_1904 if settings.get("workbookPr", {}).get("date1904") else 0
    chain = "xl/calcChain.xml" in archive.namelist()
    parts, styles = sheet_parts(archive), _percent_styles(archive)
    surveys = {name: _Survey(day_offset=offset, stale=stale, calculated=chain) for name in names}
    for name, survey in surveys.items():
        _survey_sheet(archive, parts[name], survey, styles)
    return surveys


def _percent_styles(archive: ZipFile) -> set[str]:
    """The cell styles that show a percentage. Formats 9 and 10 are built in, as 0% and 0.00%."""
    elements = xml_elements(archive, "xl/styles.xml") if "xl/styles.xml" in archive.namelist() else []
    custom = (each.get("numFmtId") for _, each in elements if "%" in each.get("formatCode", ""))
    formats = {"9", "10", *custom}
    styles = (each for tag, each in dropwhile(lambda pair: pair[0] != "cellXfs", elements) if tag == "xf")
    return {str(at) for at, each in enumerate(styles) if each.get("numFmtId") in formats}


def _survey_sheet(archive: ZipFile, part: str, survey: _Survey, percent_styles: set[str]) -> None:
    row = column = 0
    kind = value = inside = ""
    formula = filled = False

    def start(tag: str, attributes: _Attributes) -> None:
        nonlocal row, column, kind, value, formula, filled, inside
        if tag == "c":
            row, column = cell_position(attributes["r"]) if "r" in attributes else (row, column + 1)
            kind, value, formula, filled = attributes.get("t", ""), "", False, False
            if attributes.get("s", "0") in percent_styles and kind in ("", "n"):
                survey.percents.add((row, column))
        elif tag in ("v", "is"):
            filled, inside = True, tag
        elif tag == "f":
            formula, inside, survey.formulas[row, column] = True, tag, ""
        elif tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
            if attributes.get("hidden") in ("1", "true"):
                survey.hidden_rows.add(row)
        elif tag == "mergeCell":
            corners = [cell_position(corner) for corner in attributes["ref"].split(":")]
            survey.merges.append((corners[0][1], corners[0][0], corners[-1][0]))

    def text(data: str) -> None:
        nonlocal value
        if inside == "v":
            value += data
        elif inside == "f":
            survey.formulas[row, column] += data

    def end(tag: str) -> None:
        nonlocal inside
        inside = ""
        if tag == "c" and (filled or formula):
            survey.reach(row, column)
            if kind == "e":
                survey.broken[row, column] = value or "#VALUE!"
            elif formula and not value and not (filled and kind in ("str", "inlineStr")):
                survey.broken[row, column] = UNCALCULATED
            elif formula:
                survey.results[row, column] = "0" if re.fullmatch(r"0?(\.0*)?", value) else value

    walk_xml(archive, part, start, end, text)
    # Programs that cannot calculate write 0 as a formula's result, unless they are given another.
    if survey.stale and (not survey.calculated or set(survey.results.values()) == {"0"}):
        survey.broken.update({cell: UNCALCULATED for cell, value in survey.results.items() if value == "0"})


def _survey_ods(archive: ZipFile, path: Path) -> dict[str, _Survey]:
    """Survey every sheet of an OpenDocument workbook."""
    surveys: dict[str, _Survey] = {}
    survey = _Survey()
    row = last_row = column = 0

    def start(tag: str, attributes: _Attributes) -> None:
        nonlocal survey, row, last_row, column
        properties = _local(attributes)
        if tag == "null-date":
            origin = date.fromisoformat(properties.get("date-value", "1899-12-30")[:10])
            survey.day_offset = (origin - _DAY_ZERO).days
        elif tag == "table":
            survey = surveys[properties.get("name", "")] = _Survey(day_offset=survey.day_offset)
            last_row = 0
        elif tag == "table-row":
            row, last_row, column = last_row + 1, last_row + int(properties.get("number-rows-repeated", 1)), 0
            if properties.get("visibility") in ("collapse", "filter"):
                survey.hidden_rows.update(range(row, min(last_row, row + 100) + 1))
        elif tag in ("table-cell", "covered-table-cell"):
            first, column = column + 1, column + int(properties.get("number-columns-repeated", 1))
            if "value-type" in properties or "formula" in properties:
                survey.reach(last_row, column)
            if properties.get("value-type") == "percentage":
                _check_extent(surveys, path)  # before repeated cells take up memory
                survey.percents.update(product(range(row, last_row + 1), range(first, column + 1)))
            if properties.get("value-type") == "error" or attributes.get("calcext:value-type") == "error":
                survey.broken[row, first] = "#VALUE!"
            elif "formula" in properties and "value-type" not in properties:
                survey.broken[row, first] = UNCALCULATED
            elif "formula" in properties:
                survey.results[row, first] = properties.get("value", "text")
                survey.formulas[row, first] = re.sub(r"^of:=|\[\.|(?<=:)\.|\]", "", properties["formula"])
            if (span := int(properties.get("number-rows-spanned", 1))) > 1:
                survey.merges.append((first, row, row + span - 1))

    walk_xml(archive, "content.xml", start)
    return surveys


def xml_elements(archive: ZipFile, part: str) -> list[tuple[str, _Attributes]]:
    elements = []
    walk_xml(archive, part, lambda tag, attributes: elements.append((tag, _local(attributes))))
    return elements


def _local(attributes: _Attributes) -> _Attributes:
    return {re.sub(".*:", "", name): value for name, value in attributes.items()}


def walk_xml(
    archive: ZipFile,
    part: str,
    start: Callable[[str, _Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("it declares XML entities, which no spreadsheet writes")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    if end:
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    with archive.open(part) as stream:
        parser.ParseFile(stream)

from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from assurance import InputError, load_model
from assurance.elicitation.question import Scope, failure_asked
from assurance.elicitation.record import Abstention, ElicitationRecord, Event, Judgement, now
from assurance.formats.elicitation.questionnaire import write_questionnaire
from assurance.formats.elicitation.record_file import RecordFile
from assurance.formats.elicitation.returned_answers import read_questionnaire

MODEL = load_model()
SCOPE = Scope("Loss of pitch control", 1e9, "flights")
KNOWN = ElicitationRecord(format=1).questions(MODEL, SCOPE)
ASKED = [KNOWN["leak"], KNOWN["loss.partial"]]


@pytest.fixture
def file(tmp_path):
    given = {"question": "leak", "time": now()}
    file = RecordFile(tmp_path / "record.yaml")
    file.add(
        [
            Judgement(expert="Xqa", low=10, best=30, high=90, of=1000, rationale="=As Xqb says", **given),
            Judgement(expert="Xqb", low=20, best=40, high=70, of=100, **given),
        ],
        abstentions=[Abstention(expert="Xqc", reason="Never seen", **given)],
        log=[Event(time=now(), kind="briefing", text="Xqc sent a study")],
    )
    return file


def text_of(path):
    if path.suffix == ".csv":
        return path.read_text("utf-8")
    with ZipFile(path) as archive:
        return "".join(archive.read(name).decode() for name in archive.namelist())


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_a_later_round_shows_the_answers_without_names_and_none_is_read_back(tmp_path, file, suffix):
    for name in ("a", "b"):
        write_questionnaire(path := tmp_path / f"{name}{suffix}", ASKED, MODEL, "Xqa", 2, file)
    text = text_of(path)
    for shown in ("1 / 3 / 9 (yours): =As [name] says", "20 / 40 / 70", "Abstained: Never seen"):
        assert shown in text
    assert ("Xqb" in text, "Xqc" in text, text.count("(yours)")) == (False, False, 1)
    assert [each.round for each in file.read().log if each.kind == "revealed"] == [1]
    with pytest.raises(InputError, match="no question is answered"):
        read_questionnaire(path, KNOWN)


def test_the_first_round_shows_no_answers_and_a_later_one_needs_some(tmp_path, file):
    write_questionnaire(tmp_path / "a.csv", ASKED, MODEL, file=file)
    assert "20 / 40" not in text_of(tmp_path / "a.csv")
    with pytest.raises(InputError, match="holds no answer to these questions from before round 2"):
        write_questionnaire(tmp_path / "b.csv", ASKED[1:], MODEL, round=2, file=file)
    assert ((tmp_path / "b.csv").exists(), file.read().revealed) == (False, 0)


def test_the_scope_comes_back_in_the_wording_and_no_effect_is_offered_only_where_it_is_taken(tmp_path):
    write_questionnaire(path := tmp_path / "a.csv", ASKED, MODEL, "A")
    *_, leak, partial = (text := path.read_text("utf-8")).splitlines()
    assert ("no effect" in leak, "no effect" in partial) == (False, True)
    path.write_text(text.replace(partial, partial.replace("100,,,", "100,no effect,20,60")), "utf-8")
    found = read_questionnaire(path, KNOWN)
    assert (found.answers[0].points, found.wordings[0].text) == ((0, 20, 60), ASKED[1].wording())
    assert failure_asked(found.wordings[0].text) == SCOPE.failure


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "a.xlsx"
    write_questionnaire(path, list(KNOWN.values()), MODEL, "A")
    return path


def test_every_answer_cell_has_a_hint_and_a_check_that_only_warns_and_that_excel_can_hold(whole):
    sheet = load_workbook(whole).active
    checks = {str(each.sqref): each for each in sheet.data_validations.dataValidation}
    rows = [cell.row for cell in sheet["A"] if cell.value in KNOWN]
    assert len(rows) == len(KNOWN)
    for check in (checks[f"{letter}{row}"] for row in rows for letter in "EFG"):
        assert (check.errorStyle, check.showErrorMessage, check.showInputMessage) == ("warning", True, True)
        assert max(map(len, (check.formula1, check.prompt, check.error))) <= 255
    assert [str(each.sqref) for each in sheet.conditional_formatting] == [f"E{rows[0]}:G{sheet.max_row}"]


def test_it_fits_a_screen_and_prints_at_9_points(whole):
    book = load_workbook(whole)
    assert book.active.freeze_panes == "A9"
    assert SCOPE.lines[0] in [row[0] for row in book["Briefing"].values]
    for sheet in book:
        paper = {"landscape": 842, "portrait": 595}[sheet.page_setup.orientation]
        # A digit of 10 pt Arial is 5.56 pt wide.
        width = 5.56 * sum(each.width for each in sheet.column_dimensions.values())
        scale = (paper - 72 * (sheet.page_margins.left + sheet.page_margins.right)) / width
        assert min(scale, 1) * min(cell.font.sz for row in sheet for cell in row if cell.value) >= 9
        assert max(each.height or 0 for each in sheet.row_dimensions.values()) <= 409


def test_text_beside_the_lower_part_of_a_long_question_is_no_second_answer(whole, tmp_path):
    book = load_workbook(whole)
    row = next(cell.row for cell in book.active["A"] if cell.value == "doubt.source_code@D")
    for place, value in {f"E{row}": 5, f"F{row}": 50, f"G{row}": 300, f"K{row + 1}": "Aside"}.items():
        book.active[place] = value
    book.save(tmp_path / "a.xlsx")
    found = read_questionnaire(tmp_path / "a.xlsx", KNOWN)
    assert [each.points for each in found.answers] == [(5, 50, 300)]
    assert [each.text for each in found.comments] == ["doubt.source_code@D: Aside"]

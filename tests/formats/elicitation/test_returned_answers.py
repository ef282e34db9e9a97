import csv
import datetime
import io
from contextlib import suppress
from zipfile import ZipFile

import numpy as np
import pytest
from openpyxl import load_workbook
from openpyxl.comments import Comment

from assurance import InputError, load_model, read_record
from assurance.elicitation import pool, questions_for
from assurance.elicitation.cooke import seed_study
from assurance.elicitation.record import Event, Seed
from assurance.formats.elicitation.questionnaire import write_questionnaire
from assurance.formats.elicitation.record_file import RecordFile, copy_synthetic_panel
from assurance.formats.elicitation.returned_answers import (
    add_questionnaires,
    read_questionnaire,
)
from assurance.formats.elicitation.seed_table import read_seeds
from assurance.formats.tables.write import csv_text

MODEL = load_model()
KNOWN = questions_for(MODEL)
NAMES = ("doubt.argument", "fault_size")


def filled(path, formats=(), **changes):
    write_questionnaire(path, [KNOWN[name] for name in NAMES], MODEL, "=Expert A", 2)
    book = load_workbook(path)
    cells = {"B5": datetime.date(2024, 3, 1), "E9": "0,5", "F9": 2, "G9": "9", "H9": "Why"}
    cells |= {"E10": 1e-9, "F10": "1 in 1,000,000", "G10": "1/1000"}
    for place, value in (cells | changes).items():
        book.active[place] = value
    for place, shown in dict(formats).items():
        book.active[place].number_format = shown
    book.save(path)
    return path


def test_a_questionnaire_comes_back_with_who_when_and_the_question_as_asked(tmp_path):
    file = RecordFile(tmp_path / "record.yaml")
    add_questionnaires(file, [filled(tmp_path / "a.xlsx", D9=10_000)], MODEL)
    first, second = file.read().answers
    assert (first.expert, first.round, first.date, first.rationale) == ("=Expert A", 2, "2024-03-01", "Why")
    assert (first.values, second.values) == ((5e-5, 2e-4, 9e-4), (1e-9, 1e-6, 1e-3))
    assert file.read().wordings[0].text == KNOWN["doubt.argument"].wording()
    assert pool(file.read(), MODEL).warnings == ()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"G9": 0.09, "E9": 0.01, "F9": 0.02, "formats": {"G9": "0%"}}, "'High.*': it is a percentage"),
        ({"G9": "9%"}, "it is a percentage"),
        ({"E9": datetime.date(2024, 1, 5), "formats": {"E9": "d-mmm"}}, "'Low.*is a date"),
        ({"E9": "01-May"}, "is a date"),
        ({"E9": "1/2"}, "not a number"),
        ({"E9": 0}, "0 of 1,000 would be certainty"),
        ({"G9": None}, "'High.*': it is blank"),
        ({"G9": "=F12*3"}, "without its result"),
        ({"D9": None}, "of how many"),
        ({"B9": "Of 100 systems, how many?"}, "the question says 100"),
        ({"A9": "doubt.argumnt"}, "Did you mean 'doubt.argument'"),
        ({"B4": None}, "nobody's name"),
        ({"B5": "01/02/2024"}, "a date like"),
        ({"B7": 2}, "has format 2"),
        ({"E9": "n/a"}, "Give all three"),
        ({"E9": "no effect"}, "does not take 'no effect'"),
        ({"E9": "unsure, 50?", "F9": None, "G9": None}, "not a number"),
        ({"E9": "same", "F9": None, "G9": None}, "has none to doubt.argument"),
        ({"E9": "same", "F9": "abstain", "G9": None}, "both abstains and keeps"),
        ({"E12": 50}, "is not a question"),
    ],
)
def test_what_could_be_misread_is_refused_and_nothing_of_that_file_is_added(tmp_path, changes, words):
    paths = [filled(tmp_path / "good.xlsx", B4="Expert B"), filled(tmp_path / "bad.xlsx", **changes)]
    with pytest.raises(InputError, match=words):
        read(RecordFile(tmp_path / "record.yaml"), *paths)
    assert read_record(tmp_path / "record.yaml").people == ("Expert B",)


def test_a_percentage_in_an_opendocument_sheet_is_refused(tmp_path):
    def text(*cells):
        return "".join(
            f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
            for cell in cells
        )

    percent = '<table:table-cell office:value-type="percentage" office:value="0.09"/>'
    rows = text("expert", "id", "out of", "low", "best", "high"), text("A", "leak", 100, 0.01, 0.02) + percent
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    with ZipFile(tmp_path / "a.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="S">'
            + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
            + "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    with pytest.raises(InputError, match="'high': it is a percentage"):
        read_questionnaire(tmp_path / "a.ods", KNOWN)


def test_reading_twice_adds_nothing_and_two_differing_copies_are_refused(tmp_path):
    file, first = RecordFile(tmp_path / "record.yaml"), filled(tmp_path / "a.xlsx")
    for _ in range(2):
        add_questionnaires(file, [first, first], MODEL)
    assert len(file.read().answers) == 2
    with pytest.raises(InputError, match=r"differs in a\.xlsx"):
        read(file, first, filled(tmp_path / "b.xlsx", G9=8))
    warnings = add_questionnaires(file, [tmp_path / "b.xlsx"], MODEL).warnings
    assert "supersedes" in warnings[0]
    assert file.read().answers_of("=Expert A")["doubt.argument"].high == 8


def test_one_table_can_hold_a_panel_as_a_european_spreadsheet_saves_it(tmp_path):
    text = "Expert;Round;Id;Out of;Low;Best;High\r\n"
    text += "Zoë;1;leak;1.000;0,5;1,125;9\r\nB;2;Fault_Size;;1E-09;2,5E-06;0,001\r\n"
    (tmp_path / "panel.csv").write_text(text, encoding="utf-16", newline="")
    answers = read_questionnaire(tmp_path / "panel.csv", KNOWN).answers
    assert [(each.expert, each.round, each.points, each.of) for each in answers] == [
        ("Zoë", 1, (0.5, 1.125, 9), 1000),
        ("B", 2, (1e-9, 2.5e-6, 0.001), None),
    ]


def test_a_questionnaire_is_never_overwritten(tmp_path):
    with pytest.raises(InputError, match="already exists"):
        write_questionnaire(filled(tmp_path / "a.xlsx"), [], MODEL)


def test_seeds_are_read_and_a_truth_cannot_be_changed_afterwards(tmp_path):
    (path := tmp_path / "seeds.csv").write_text(
        "seed,question,truth,scale\na,How many?,40,\nb,How far?,-3,UNI\n"
    )
    seeds, _ = read_seeds(path)
    assert [(each.truth, each.scale) for each in seeds] == [(40, "log"), (-3, "uniform")]
    path.write_text("seed,question,truth\na,How many?,41\nc,How few?,0\n")
    with pytest.raises(InputError, match=r"(?s)another seed 'a'.*must be above 0"):
        read_seeds(path, seeds)


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_every_question_that_goes_out_comes_back(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    write_questionnaire(path, list(KNOWN.values()), MODEL, "Expert A")
    answers = {name: (60, 70, 90) if each.base else (2, 3, 9) for name, each in KNOWN.items()}
    answers["fault_size"] = (1e-9, 1e-6, 1e-3)
    if suffix == ".csv":
        assert "Size: 10 to 100 thousand lines" in path.read_text("utf-8")
        rows = list(csv.reader(io.StringIO(path.read_text("utf-8"))))
        path.write_text(
            csv_text(rows[0], [[*row[:4], *answers.get(row[0], row[4:7]), ""] for row in rows[1:]]), "utf-8"
        )
    else:
        book = load_workbook(path)
        for row in book.active.iter_rows(min_row=9):
            if row[0].value:
                row[4].value, row[5].value, row[6].value = answers[row[0].value]
        book.save(path)
    assert {each.question: each.points for each in read_questionnaire(path, KNOWN).answers} == answers


def test_a_row_that_sums_up_the_panel_is_no_expert_and_a_narrow_answer_is_flagged(tmp_path):
    (tmp_path / "a.csv").write_text(
        "id,expert,out of,low,best,high\noverall,A,1000,9,10,11\noverall,Mean,1000,1,2,4\n"
    )
    file = RecordFile(tmp_path / "record.yaml")
    left_out, narrow = add_questionnaires(file, [tmp_path / "a.csv"], MODEL).warnings
    assert [each.expert for each in file.read().answers] == ["A"]
    assert "line 3 seems to sum up" in left_out
    assert "A's answer to overall in round 1: The range is very narrow" in narrow


def test_a_seed_may_be_named_like_a_total(tmp_path):
    (tmp_path / "s.csv").write_text("seed,question,truth\ntotal flights,How many?,9\nmean,How long?,2\n")
    assert [each.name for each in read_seeds(tmp_path / "s.csv")[0]] == ["total flights", "mean"]


def test_powers_of_ten_are_powers_and_a_footnote_mark_is_no_digit(tmp_path):
    path = filled(tmp_path / "a.xlsx", D9="10⁴", E10="2 × 10⁻⁹", F10="1 in 10⁶", G10="10^-3")
    assert [each.values for each in read_questionnaire(path, KNOWN).answers] == [
        (5e-5, 2e-4, 9e-4),
        (2e-9, 1e-6, 1e-3),
    ]
    with pytest.raises(InputError, match="not a number"):
        read_questionnaire(filled(tmp_path / "b.xlsx", G9="9¹"), KNOWN)


@pytest.mark.parametrize("title", ["High (75%)", "High (%)", "High (per 100)"])
def test_a_column_of_something_else_is_refused(tmp_path, title):
    with pytest.raises(InputError, match="does not seem to hold the 95% point"):
        read_questionnaire(filled(tmp_path / "a.xlsx", G8=title), KNOWN)


def test_probabilities_in_place_of_counts_are_flagged(tmp_path):
    path = filled(tmp_path / "a.xlsx", E9=0.001, F9=0.003, G9=0.01)
    (warning,) = add_questionnaires(RecordFile(tmp_path / "record.yaml"), [path], MODEL).warnings
    assert "multiply them by 1,000" in warning


@pytest.fixture
def file(tmp_path):
    return RecordFile(tmp_path / "record.yaml")


def table(file, name, *rows):
    path = file.path.with_name(f"{name}.csv")
    path.write_text("\n".join(["expert,round,id,out of,low,best,high,rationale", *rows]), "utf-8")
    return path


def read(file, *paths):
    added = add_questionnaires(file, paths, MODEL)
    if added.problems:
        raise InputError(*added.problems)
    return "\n".join(added.warnings)


def test_a_refused_file_stays_in_the_record_until_it_is_read(file):
    good, bad = table(file, "a", "A,1,leak,100,1,3,9"), table(file, "b", "B,1,leak,100,40,most,90")
    with pytest.raises(InputError, match="'most' is not a number"):
        read(file, bad)
    assert not file.path.exists()
    for _ in range(2):
        with pytest.raises(InputError, match=r"b\.csv: nothing of this was added"):
            read(file, good, bad)
    assert file.read().unread == [f"{bad.parent.name}/b.csv"]
    assert "b.csv could not be read" in read(file, good)
    assert read(file, table(file, "b", "B,1,leak,100,40,60,90")) == ""
    assert (file.read().unread, file.read().experts) == ([], ("A", "B"))


def test_neither_of_two_differing_copies_is_preferred(file):
    with pytest.raises(InputError, match="differs in"):
        read(file, table(file, "a", "A,1,leak,100,1,3,9"), table(file, "b", "A,1,leak,100,n/a"))
    assert not file.path.exists()


@pytest.mark.parametrize("word", ["n/a", "N.A.", "-", "–,–,–", "Don’t know", "I don't know", "abstain,-,-"])
def test_an_abstention_keeps_its_reason(file, word):
    read(file, table(file, "a", f"A,1,leak,100,{word}{',' * (3 - word.count(','))}Not my field"))
    assert file.read().abstained()["leak"]["A"].reason == "Not my field"


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize(
    ("word", "stands"), [("-", True), ("same", True), ("No change", True), ("n/a", False)]
)
def test_only_an_abstention_in_words_withdraws_an_earlier_answer(file, word, stands, together):
    first, second = table(file, "a", "A,1,leak,100,20,50,90"), table(file, "b", f"A,2,leak,100,{word},,,Why")
    said = read(file, second, first) if together else read(file, first) + read(file, second)
    assert ("leak" in file.read().standing(), "leak" in file.read().abstained()) == (stands, not stands)
    assert ("their answer of round 1 stands" if stands else "withdraws their answer of round 1") in said
    assert "Why" in file.path.read_text()


@pytest.mark.parametrize(
    "change",
    [
        lambda file: None,
        lambda file: file.rename("A", "C"),
        lambda file: file.rename("A", "B", merge=True),
        lambda file: file.rename("B", "A", merge=True),
        lambda file: file.withdraw("A", "", "Not independent"),
        lambda file: read(file, table(file, "later", "A,1,leak,100,5,20,60", "A,1,unprobed,100,5,20,60")),
        lambda file: read(file, table(file, "later", "A,3,leak,100,abstain")),
    ],
)
@pytest.mark.parametrize("one_table", [True, False])
def test_reading_again_changes_nothing_whatever_happened_since(file, change, one_table):
    rows = [
        "A,1,leak,100,1,3,9",
        "A,1,unprobed,100,n/a,,,Unseen",
        "A,1,overall,1000,,,,Unclear",
        "A,2,leak,100,-",
    ]
    other = ["B,1,leak,100,2,6,20", "B,1,unprobed,100,2,6,20"]
    paths = (
        [table(file, "a", *rows, *other)]
        if one_table
        else [table(file, "a", *rows), table(file, "b", *other)]
    )
    read(file, *paths)
    change(file)
    before = file.path.read_text()
    read(file, *paths)
    assert file.path.read_text() == before


def test_a_corrected_file_may_go_back_to_its_first_answer(file):
    for high in (50, 9, 50):
        read(file, table(file, "a", f"A,1,leak,100,1,7,{high}"))
    assert [each.high for each in file.read().answers] == [50, 9, 50]


def test_a_withdrawn_answer_does_not_come_back_with_another_reason(file):
    read(file, table(file, "a", "A,1,leak,100,1,3,9"))
    file.withdraw("A", "leak", "Misread it")
    assert "stays so" in read(file, table(file, "b", "A,1,leak,100,1,3,9,Second thoughts"))
    assert (file.read().standing(), file.read().log[-1].text) == ({}, "leak: Second thoughts")


def test_a_level_can_be_answered_and_a_synthetic_record_stays_so(file):
    copy_synthetic_panel(file.path)
    read(file, table(file, "a", "A,1,Doubt.Architecture@b,1000,1,3,9"))
    assert (file.read().answers[-1].question, file.read().answers[-1].synthetic) == (
        "doubt.architecture@B",
        True,
    )


def test_nothing_that_an_expert_wrote_is_lost(file, tmp_path):
    cells = {
        "K8": "Comments",
        "K9": "Beside",
        "L9": "Untitled",
        "B14": "Below",
        "D4": "Above",
        "H10": "Unsure",
    }
    path = filled(tmp_path / "a.xlsx", **cells, E10=None, F10=None, G10=None)
    book = load_workbook(path)
    book.active["G9"].comment = Comment("Expert A:\nMay be more", "Expert A")
    book.active["B1"].comment = Comment("On the title", "Expert A")
    book["Briefing"]["E3"] = "In the margin"
    book.create_sheet("Sums")["B2"] = "Workings"
    book.save(path)
    read(file, path, path)
    read(file, path)
    (answer,) = file.read().answers
    assert answer.rationale == "Why\nComments: Beside\nUntitled\nNote on High (95%): May be more"
    assert [(each.kind, each.expert, each.round) for each in file.read().log] == [
        ("comment", "=Expert A", 2)
    ] * 6
    assert {each.text for each in file.read().log} == {
        "fault_size: Unsure",
        "Below",
        "Above",
        "On the title",
        "Sheet 'Briefing':\nIn the margin",
        "Sheet 'Sums':\nWorkings",
    }


def test_a_thread_is_read_in_place_of_the_note_that_stands_in_for_it(tmp_path):
    book = load_workbook(filled(tmp_path / "a.xlsx"))
    book.active["F9"].comment = Comment("[Threaded comment] Your version of Excel ...", "tc={1}")
    book.save(tmp_path / "a.xlsx")
    link = (
        '<Relationship Id="t" Type="x/threadedComment" Target="../threadedComments/t1.xml"/></Relationships>'
    )
    thread = "".join(
        f'<threadedComment ref="F9"><text>{text}</text></threadedComment>' for text in ("One", "Two")
    )
    with ZipFile(tmp_path / "a.xlsx") as old, ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            end = b"</Relationships>"
            new.writestr(name, old.read(name).replace(end, link.encode() if "sheet1.xml" in name else end))
        new.writestr("xl/threadedComments/t1.xml", f"<ThreadedComments>{thread}</ThreadedComments>")
    rationale = read_questionnaire(tmp_path / "b.xlsx", KNOWN).answers[0].rationale
    assert rationale == "Why\nNote on Best (50%): One\nNote on Best (50%): Two"


def test_a_facilitators_column_is_kept_out_of_the_reasons_that_the_panel_will_see(file, tmp_path):
    (tmp_path / "a.csv").write_text(
        "expert,id,out of,low,best,high,Firm,Notes\nA,leak,100,1,3,9,Supplier,Rare\n"
    )
    read(file, tmp_path / "a.csv")
    assert (file.read().answers[0].rationale, file.read().log[0].text) == (
        "Notes: Rare",
        "leak: Firm: Supplier",
    )


def test_the_layout_of_release_1_0_0_is_read_and_its_own_text_is_no_comment(tmp_path):
    (tmp_path / "a.csv").write_text(
        "Expert judgement on DO-178C\nAnswer alone\nName,A\nDate (YYYY-MM-DD),2024-03-01\nRound,1\nFormat,1\n\n"
        "\"Where a question says 'typical', it means this:\"\nFormal methods: No proofs\n\n"
        "Id,Question,Details,Out of,Low (5%),Best (50%),High (95%),Rationale\nleak,Of 100 faults,,100,1,3,9,\n"
    )
    found = read_questionnaire(tmp_path / "a.csv", KNOWN)
    assert ([(each.date, each.points) for each in found.answers], found.comments) == (
        [("2024-03-01", (1, 3, 9))],
        [],
    )


def test_a_long_number_in_a_cell_of_several_lines_is_no_row_of_its_own(tmp_path):
    path = tmp_path / "a.csv"
    details = "Mind this.\nA fleet's life is about 1,900,000 flights. Count it, even so, once."
    path.write_text(
        f'id,question,details,out of,low,best,high,expert\nleak,"Of 100 faults, how many?","{details}",100,1,2,9,A\n'
    )
    assert [each.points for each in read_questionnaire(path, questions_for(load_model())).answers] == [
        (1, 2, 9)
    ]


def test_a_corrected_copy_under_another_name_takes_the_place_of_the_refused_one(file):
    good = table(file, "a", "A,1,leak,100,1,3,9")
    bad = table(file, "b", "B,1,leak,100,40,most,90", "B,1,doubt.argument,1000,5,9,20")
    add_questionnaires(file, [good, bad], MODEL)
    read(file, table(file, "other", "C,1,leak,100,1,3,9", "C,1,doubt.argument,1000,5,9,20"))
    read(file, table(file, "part", "B,1,doubt.argument,1000,5,9,20"))
    with pytest.raises(InputError, match="holds answers of B, and the new files hold none"):
        add_questionnaires(file, [good], MODEL, ["b.csv"])
    assert len(file.read().unread) == 1, "neither holds all that was refused"
    mended = table(file, "b2", "b,1,leak,100,40,60,90", "b,1,doubt.argument,1000,5,9,20")
    for _ in range(2):
        assert "b.csv was left out" in read(file, good, bad, mended)
        assert file.read().unread == []
    with pytest.raises(InputError, match="'all' is not a number"):
        read(file, table(file, "b", "B,2,leak,100,40,all,90"))
    assert "b.csv could not be read" in read(file, mended), "an old file corrects nothing"
    assert "b.csv could not be read" in read(file, table(file, "b3", "B,1,leak,100,4,6,9")), "it was round 2"


@pytest.mark.parametrize("row", [",1,leak,100,40,60,90", "B,1,laek,100,40,60,90", "A,1,leak,100,40,60,90"])
def test_a_refused_file_that_no_copy_can_be_matched_to_is_replaced_by_name(file, row):
    read(file, table(file, "first", "Z,1,leak,100,1,3,9"))
    bad, mended = table(file, "b", row), table(file, "b2", "A,1,leak,100,4,6,9")
    with suppress(InputError):
        add_questionnaires(file, [bad, mended], MODEL)
    read(file, mended)
    assert file.read().unread == [f"{bad.parent.name}/b.csv"]
    with pytest.raises(InputError, match="does not name one refused"):
        add_questionnaires(file, [mended], MODEL, ["c.csv"])
    add_questionnaires(file, [bad, mended], MODEL, ["b.csv"])
    assert file.read().unread == []


def test_an_answer_to_a_round_that_has_ended_is_marked_and_improves_no_seed_score(file):
    file.add(seeds=[Seed(name="s", text="How many?", truth=50)])
    read(file, table(file, "a", "A,1,leak,100,10,30,90", "A,1,seed.s,,1,2,3"))
    file.add(log=[Event(time="2025-01-31", kind="revealed", round=1)])
    later = table(file, "a2", "A,1,leak,100,1,3,9", "A,1,seed.s,,40,50,60", "B,2,leak,100,1,3,9")
    assert "marked as late" in read(file, later)
    assert [each.late for each in file.read().answers] == [False, False, True, True, False]
    assert np.exp(seed_study(file.read()).answers).ravel() == pytest.approx([1, 2, 3])


@pytest.mark.parametrize("name", ["Expert A", "Kim"])
def test_the_heading_survives_columns_in_another_order(tmp_path, name):
    rows = load_workbook(filled(tmp_path / "a.xlsx", B4=name)).active.values
    with open(tmp_path / "a.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(row[::-1] for row in rows)
    first, _ = read_questionnaire(tmp_path / "a.csv", KNOWN).answers
    assert (first.expert, first.round, first.date) == (name, 2, "2024-03-01")

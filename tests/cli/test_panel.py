"""A panel from the first answer to the report, and every way in which its model can part from its record."""

import re
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook
from pypdf import PdfReader
from scipy.integrate import quad
from scipy.special import expit, logit
from scipy.stats import norm

from assurance import assess, load_case, load_model, read_record
from assurance.assessment.case_blocks import elicited_only_block
from assurance.blocks import as_text
from assurance.case.examples import init_case
from assurance.display import up
from assurance.elicitation.record import Abstention, Judgement, Wording
from assurance.formats.elicitation.record_file import RecordFile
from assurance.studies.agenda import agenda
from assurance.studies.workshop import answer_blocks, workshop_blocks

pytestmark = pytest.mark.slow

SHIPPED = load_model()


class Work:
    def __init__(self, folder, cli):
        self.case, self.cli = init_case(folder), cli
        # So narrow that one expert can turn the verdict.
        self.edit(self.case, "survival: 0.996", "survival: 0.997")
        self.edit(self.case, "confidence: 0.998", "confidence: 0.999")
        self.file, self.model = RecordFile(folder / "record.yaml"), folder / "panel.yaml"
        self.plan = agenda(SHIPPED, self.file.read(), load_case(self.case))
        for expert, best in (("Expert A", 0.5), ("Expert B", 0.7), ("Expert C", 1)):
            self.answer(expert, self.plan.sets["needed"][:-1], best)

    def answer(self, expert, names, best, **more):
        asked = [self.plan.known[name] for name in names]
        words = [Wording.of(each.wording()) for each in asked]
        given = {
            "expert": expert,
            "low": best / 3,
            "best": best,
            "high": 3 * best,
            "time": "2025-01-31",
            **more,
        }
        answers = [
            Judgement(question=each.name, of=each.base, asked=own.id, **given)
            for each, own in zip(asked, words, strict=True)
        ]
        self.file.add(answers, words)

    def pool(self, *options):
        done = self.cli("elicit", "pool", self.file.path, "--case", self.case, "-o", self.model, *options)
        assert done.status == 0, done.err
        if "panel.yaml" not in self.case.read_text():
            self.edit(self.case, "level: A", "level: A\nmodel: panel.yaml")
        return self.assessed()

    def edit(self, path, old, new):
        text, number = re.subn(old, new, path.read_text(encoding="utf-8"), count=1)
        assert number
        path.write_text(text, encoding="utf-8")

    def assessed(self):
        return assess(load_case(self.case))

    def open(self):
        return [each.id.partition(".")[0] for each in self.assessed().open_defeaters]


@pytest.fixture
def work(tmp_path, cli):
    return Work(tmp_path, cli)


def test_the_main_example_is_the_panels_own_after_eight_questions(work):
    assert len(work.plan.sets["needed"]) == 8
    assert all(
        "Loss of pitch control" in each.wording() and "about 1,900,000 flights" in each.wording()
        for each in work.plan.known.values()
    )
    headline = work.pool().leading
    assert (headline.verdict, headline.illustrative) == ("supported", ())
    # The example's `unprobed` is a bare number.
    assert headline.qualifiers == ["on the judgement of 3 experts", "on a value with no source"]


@pytest.mark.parametrize(
    "options",
    [
        ["--method", "log"],
        ["--method", "pessimistic"],
        [f"--weight=Expert {name}" for name in ("A=2", "B=1", "C=0")],
    ],
)
def test_a_model_follows_from_its_record_by_any_rule_and_a_hopeful_rule_is_priced(work, options):
    plain = work.pool().leading.worst_case.risk
    found = work.pool(*options).leading
    assert not [name for name in work.open() if name != "short-on-elicited-values"]
    priced = [each.risk_without for each in found.credits if each.id == "pooling.record.yaml"]
    assert priced == ([] if "pessimistic" in options else [pytest.approx(plain, rel=1e-9)])


def test_a_withdrawn_answer_is_stale_at_once_and_gone_after_pooling(work, tmp_path):
    work.answer("Expert A", ["leak", "unprobed"], 5)
    assert work.pool().built.network.model.parameters["leak"].origin == "elicited"
    report = tmp_path / "report.html"
    assert work.cli("report", work.case, "-o", report, "--no-sample").status == 0
    for name in ("leak", "unprobed"):
        done = work.cli(
            "elicit", "withdraw", work.file.path, "expert a", "--question", name, "--reason", "Misread"
        )
        assert done.status == 0
    assert (work.open(), "leak" in work.assessed().illustrative) == (["stale-model"], True)
    assert work.cli("verify", report, work.case).status == 1

    parameters = work.pool().built.network.model.parameters
    assert (parameters["leak"], "unprobed" in parameters, work.open()) == (
        SHIPPED.parameters["leak"],
        False,
        [],
    )
    assert "# The doubt of each cluster" in work.model.read_text(encoding="utf-8")


def test_a_model_that_does_not_say_what_it_replaced_gets_the_shipped_value_back(work):
    work.answer("Expert A", ["leak"], 5)
    work.pool()
    work.model.write_text(
        re.sub(r" +replaces: .*\n", "", work.model.read_text(encoding="utf-8")), encoding="utf-8"
    )
    work.edit(work.file.path, r".*question: leak.*\n", "")
    assert work.pool().built.network.model.parameters["leak"] == SHIPPED.parameters["leak"]


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("record", r".*Expert C.*\n", ""),
        ("record", "best: 1,", "best: 2,"),
        ("record", r"time: ", "synthetic: true, time: "),
        ("model", r"value: 0\.000\d+\n", "value: 0.0003\n"),
        ("model", r"high: 0\.002\d+\n", "high: 0.0015\n"),
        ("model", r"\[0\.95, 0\.002\d+\]", "[0.96, 0.0024]"),
        ("model", r"weight: 0\.333333333", "weight: 0.9"),
        ("model", r"    origin: elicited\n", "    level: D\n    origin: elicited\n"),
        ("model", r"    pool: .*\n((.*\n){2}).*\n", r"\1"),
    ],
)
def test_any_edit_that_parts_a_model_from_its_record_makes_it_stale(work, file, old, new):
    work.pool()
    work.edit(work.file.path if file == "record" else work.model, old, new)
    work.edit(
        work.case,
        "level: A",
        "level: A\ndefeaters: [{id: stale-model.record.yaml, status: resolved, resolution: Fine}]",
    )
    found = work.assessed()
    assert (work.open()[:1], found.verdict, found.to_dict()["elicited_only"]["risk"]) == (
        ["stale-model"],
        "not_supported",
        None,
    )


def test_answers_that_the_model_leaves_out_block_it(work):
    work.pool()
    work.answer("Expert A", ["unprobed"], 20)
    assert work.open() == ["answers-left-out"]
    work.answer("Expert A", ["doubt.argument"], 0.6, round=2)
    work.pool("--round", "1")
    assert work.open() == ["answers-left-out"]
    work.pool()
    assert work.open() == []


@pytest.mark.parametrize("files", [("d.csv", "e.csv"), ("e.csv", "mistyped.csv")])
def test_a_pessimist_whose_file_was_refused_is_not_forgotten(work, tmp_path, files):
    for name, high in (("d", "9"), ("e", "lots")):
        (tmp_path / f"{name}.csv").write_text(f"expert,id,out of,low,best,high\n{name},leak,100,1,2,{high}\n")
    assert work.cli("elicit", "read", work.file.path, *(tmp_path / name for name in files)).status == 2
    work.pool()
    assert work.open() == ["questionnaire-unread"]
    work.edit(tmp_path / "e.csv", "lots", "50")
    assert work.cli("elicit", "read", work.file.path, tmp_path / "e.csv").status == 0
    work.pool()
    assert work.open() == []


def test_answers_for_the_cases_own_level_cannot_be_passed_over_or_forged(work):
    work.pool(*(f"--weight=Expert {name}=1" for name in "ABC"))
    work.answer("Expert A", ["doubt.high_level_requirements@B"], 30)
    assert work.open() == []
    work.edit(work.case, "level: A", "level: B")
    work.edit(work.case.with_name("objectives.csv"), "A-7.5,satisfied", "A-7.5,open")
    assert work.open() == ["answers-left-out"]
    work.edit(work.model, r"    origin: elicited\n", "    level: B\n    origin: elicited\n")
    assert work.open() == ["stale-model"]


@pytest.mark.parametrize(("best", "raised"), [(0.3, []), (50, ["answers-left-out"])])
def test_a_worse_consensus_cannot_be_passed_over(work, best, raised):
    work.answer("The panel", ["doubt.argument"], best, consensus=True)
    work.pool()
    assert work.open() == raised


def test_a_second_record_does_not_silence_the_first(work):
    work.pool()
    work.file = RecordFile(work.file.path.with_name("second.yaml"))
    work.answer("Expert D", ["doubt.argument"], 0.1)
    assert [each.id for each in work.pool().open_defeaters] == ["answers-left-out.record.yaml"]


def test_a_withdrawn_answer_does_not_outlive_a_record_that_was_renamed(work):
    work.answer("Expert A", ["leak"], 5)
    work.pool()
    work.file = RecordFile(work.file.path.rename(work.file.path.with_name("moved.yaml")))
    work.file.withdraw("Expert A", "leak", "Misread")
    assert (work.pool().built.network.model.parameters["leak"], work.open()) == (
        SHIPPED.parameters["leak"],
        [],
    )


def test_an_absent_feature_does_not_hide_that_the_causes_fall_short_of_the_whole(work):
    work.edit(work.case, "level: A", "level: A\nabsent: [parameter_data]")
    for name in "ABC":
        work.file.withdraw(f"Expert {name}", "doubt.parameter_data", "It has none")
    work.answer("Expert A", ["overall"], 100)
    work.pool()
    assert work.open() == ["causes-below-the-whole"]


def test_a_lost_record_blocks_the_verdict(work):
    work.pool()
    work.file.path.unlink()
    assert work.open() == ["record-unread"]
    assert "with no record of the answers" in work.assessed().leading.qualifiers


def test_answers_about_one_failure_do_not_pass_for_another(work):
    work.pool()
    work.edit(work.case, "Loss of pitch control", "loss of  pitch control.")
    assert work.open() == []
    work.edit(work.case, "loss of  pitch control.", "Any wrong output")
    assert work.open() == ["asked-about-another-failure"]


@pytest.mark.parametrize(("overall", "raised"), [(6, []), (30, ["causes-below-the-whole"])])
def test_causes_that_add_up_to_far_less_than_the_whole_are_challenged(work, overall, raised):
    work.answer("Expert A", ["overall"], overall)
    whole = work.cli("elicit", "pool", work.file.path, "--case", work.case, "--json").json["whole_panel"]
    assert whole["verdict"] == ("not_supported" if raised else "supported")
    work.pool()
    assert work.open() == raised


def test_withdrawing_the_pessimist_is_a_priced_credit(work):
    work.answer("Expert D", ["doubt.argument"], 30)
    whole = work.pool().leading
    work.file.withdraw("Expert D", "", "Was not trained")
    found = work.pool().leading
    (credit,) = found.credits
    assert (whole.verdict, found.verdict, credit.decisive) == ("not_supported", "supported", True)
    assert credit.risk_without == pytest.approx(whole.worst_case.risk, rel=1e-9)


def test_renaming_outdates_nothing_and_merging_does(work):
    work.pool()
    assert work.cli("elicit", "rename", work.file.path, "Expert A", "Avionics lead").status == 0
    assert (read_record(work.file.path).experts[0], work.open()) == ("Avionics lead", [])
    for taken in ("expert b", "Expert A"):
        assert "merge them" in work.cli("elicit", "rename", work.file.path, "Expert C", taken).err
    assert work.cli("elicit", "rename", work.file.path, "Expert C", "Expert B", "--merge").status == 0
    assert work.open() == ["stale-model"]
    experts = work.pool().built.network.model.parameters["doubt.argument"].experts
    assert [(each.name, each.best) for each in experts] == [("Avionics lead", 0.0005), ("Expert B", 0.001)]


def test_a_lower_level_never_gets_less_doubt_than_the_same_panel_gave_a_higher_one(work):
    work.answer("Expert A", ["doubt.architecture@C"], 0.01)
    work.answer("Expert A", ["doubt.integration@C"], 20)
    done = work.cli("elicit", "pool", work.file.path, "-o", work.model)
    assert "doing less is said to leave fewer faults" in " ".join(done.out.split())
    own = load_model(work.model).parameters
    assert (own["doubt.architecture"].level, own["doubt.architecture"].value) == (
        "C",
        own["doubt.source_code"].value,
    )
    assert (own["doubt.integration"].level, own["doubt.integration"].experts[0].best) == ("C", 0.02)
    assert work.pool().built.network.model.parameters["doubt.integration"].level == ""


def test_the_annex_holds_the_whole_workshop(work):
    work.answer("Expert C", ["doubt.architecture"], 19, round=2, rationale="Saw <two> such faults")
    work.file.add(
        abstentions=[
            Abstention(
                expert="Expert A", question="doubt.integration", reason="Never built one", time="2025-02-01"
            )
        ]
    )
    found = work.pool()
    text = " ".join(as_text([*workshop_blocks(found), *answer_blocks(found.case)]).split())
    for part in (
        "Expert A 1 6 1 1",
        "Asked: Of 1,000 systems assessed as meeting these objectives",
        "A failure is: Loss of pitch control.",
        "Saw <two> such faults",
        "Abstained Never built one",
        "the range of Expert A lies wholly below that of Expert C",
        "The verdict changes without Expert C",
    ):
        assert part in text


def test_page_one_gives_the_panels_own_figure_and_says_when_that_is_one_person(work, tmp_path):
    for name in "BC":
        work.file.withdraw(f"Expert {name}", "", "Left early")
    found, report = work.pool(), tmp_path / "report.pdf"
    assert work.cli("report", work.case, "-o", report, "--no-sample").status == 0
    first, *rest = (" ".join(page.extract_text().split()) for page in PdfReader(report).pages)
    assert "Supported, on the judgement of one person alone" in first
    assert (up(found.leading.worst_case.risk) in first, up(found.worst_case.risk) in first) == (True, False)
    assert "on illustrative" not in first
    assert "WITHDRAWN: Left early" in " ".join(rest)
    assert work.cli("verify", report, work.case).status == 0


def test_the_briefing_takes_notes_once_and_gives_no_value_away(work, tmp_path):
    options = (
        "--case",
        work.case,
        "--record",
        work.file.path,
        "--add",
        "Our <fleet> had two",
        "-o",
        tmp_path / "b.html",
    )
    assert [work.cli("elicit", "briefing", *options).status for _ in range(2)] == [0, 0]
    text = (tmp_path / "b.html").read_text(encoding="utf-8")
    assert (
        text.count("Our &lt;fleet&gt; had two"),
        "FAA AD 2015-09-07" in text,
        "gives no rate" in text,
    ) == (1, True, True)
    assert not re.search(r"0\.00\d|supported", text)
    (tmp_path / "own.html").write_text("Mine")
    assert work.cli("elicit", "briefing", "-o", tmp_path / "own.html").status == 2


def mean_of(low, best, high):
    """Of the two half normals in log odds through an answer out of 1,000, by quadrature."""
    start, middle, end = logit(np.array([low, best, high]) / 1000)

    def value(score):
        return expit(middle + score * (end - middle if score > 0 else middle - start) / norm.ppf(0.95))

    return sum(quad(lambda z: value(z) * norm.pdf(z), *ends, epsabs=0)[0] for ends in ((-12, 0), (0, 12)))


WHOLE = mean_of(3, 9, 27)


def doubt(assessment):
    return 1 - assessment.to_dict()["elicited_only"]["p_nf"]


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--method", "log"],
        ["--method", "pessimistic"],
        [f"--weight=Expert {name}" for name in ("A=0", "B=1", "C=1")],
    ],
)
def test_the_causes_are_scaled_up_to_the_whole_by_any_rule(work, options):
    work.answer("Expert A", ["overall"], 9)
    assessment = work.pool(*options)
    assert doubt(assessment) == pytest.approx(WHOLE, rel=1e-6)
    assert "partly on the judgement of one person alone" in assessment.leading.qualifiers
    review = work.cli("elicit", "pool", work.file.path, "--case", work.case, "--json", *options).json
    assert review["whole_panel"]["doubt"] == pytest.approx(WHOLE, rel=1e-6)
    for credit in assessment.leading.credits:
        assert credit.risk_without == pytest.approx(assessment.leading.worst_case.risk, rel=1e-6)


def test_a_whole_below_the_causes_changes_nothing(work):
    before = doubt(work.pool())
    work.answer("Expert A", ["overall"], 2)
    assert doubt(work.pool()) == before


@pytest.mark.parametrize("round", [1, 2])
def test_a_model_without_the_whole_takes_it_from_the_record(work, round):
    """Release 1.2.1 wrote no `overall`, and deleting it gives the same file."""
    work.pool()
    work.answer("Expert A", ["overall"], 9, round=round)
    assert doubt(work.assessed()) == pytest.approx(WHOLE, rel=1e-6)
    assert work.open() == ["short-on-elicited-values"]


def test_the_whole_outlives_an_earlier_round_an_edit_and_a_lost_record(work):
    work.answer("Expert A", ["overall"], 2)
    work.answer("Expert A", ["overall"], 9, round=2)
    assert doubt(work.pool("--round", "1")) == pytest.approx(WHOLE, rel=1e-6)
    work.pool()
    written = work.model.read_text(encoding="utf-8")
    work.edit(work.model, r"(overall:\n +value: ).*", r"\g<1>0.004")
    assert doubt(work.assessed()) == pytest.approx(WHOLE, rel=1e-6)
    assert work.open() == ["stale-model", "short-on-elicited-values"]
    work.model.write_text(written, encoding="utf-8")
    work.file.path.unlink()
    assert doubt(work.assessed()) == pytest.approx(WHOLE, rel=1e-6)


def test_withdrawing_the_whole_is_a_priced_credit(work):
    work.answer("Expert A", ["overall"], 9)
    risk = work.pool().leading.worst_case.risk
    work.file.withdraw("Expert A", "overall", "Misread")
    (credit,) = work.pool().leading.credits
    assert credit.risk_without == pytest.approx(risk, rel=1e-9)


def test_a_shortfall_is_added_after_the_scaling_and_the_table_adds_up(work):
    work.answer("Expert A", ["overall"], 9)
    work.answer("Expert A", ["omission.A-3.4"], 0.3)
    work.edit(work.case.with_name("objectives.csv"), "A-3.4,satisfied", "A-3.4,open")
    assessment = work.pool()
    assert doubt(assessment) == pytest.approx(WHOLE + mean_of(1, 3, 9), rel=1e-6)
    block = elicited_only_block(assessment.leading)
    *causes, total = np.array([row[1:] for row in block.rows], dtype=float)
    assert list(block.header) == ["Cause", "As judged", "Scaled", "For this case"]
    assert np.sum(causes, axis=0) == pytest.approx(total, rel=0.01)
    assert total[1] == pytest.approx(WHOLE, rel=0.01)


def test_the_whole_counts_while_causes_are_missing(work):
    for name in "ABC":
        work.file.withdraw(f"Expert {name}", "doubt.architecture", "Misread")
    work.answer("Expert A", ["overall"], 30)
    values = work.pool().built.network.values
    causes = [value for name, value in values.items() if name.startswith("doubt.")]
    assert sum(causes) == pytest.approx(mean_of(10, 30, 90), rel=1e-6)


def test_a_whole_for_the_cases_level_is_not_dropped_for_lack_of_causes_at_that_level(work):
    work.answer("Expert A", ["overall@B"], 200)
    assert (work.pool().built.network.scaling, work.open()) == (None, [])
    work.edit(work.case, "level: A", "level: B")
    work.edit(work.case.with_name("objectives.csv"), "A-7.5,satisfied", "A-7.5,open")
    assert "causes-below-the-whole" in work.open()


@pytest.mark.parametrize(
    "words",
    ["", "Of 100 faults left in such software, how many wait for something that no flight so far has met?"],
)
def test_a_share_of_faults_blocks_the_case_until_the_advice_is_followed(work, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    Path("old.csv").write_text(
        f'expert,id,question,out of,low,best,high\nExpert A,unprobed,"{words}",100,1,2,4\n'
    )
    assert "share of faults" in " ".join(work.cli("elicit", "read", "record.yaml", "old.csv").out.split())
    (defeater,) = work.pool().open_defeaters
    assert defeater.id == "unprobed-reworded.record.yaml"
    review = work.cli("elicit", "pool", "record.yaml", "--case", work.case, "--json").json
    assert review["whole_panel"]["verdict"] == "not_supported"

    ask, read = (
        each.replace("CASE", "case.yaml").split() for each in re.findall("'assurance (.*?)'", defeater.text)
    )
    assert work.cli(*ask).status == 0
    book = load_workbook("again.xlsx")
    book.active["B4"] = "Expert A"
    (row,) = (each for each in book.active.iter_rows() if each[0].value == "unprobed")
    assert "programs that still hold one or more faults" in row[1].value
    row[4].value, row[5].value, row[6].value = 1, 2, 4
    book.save("again.xlsx")
    assert work.cli(*read).status == 0
    assert work.pool().open_defeaters == ()


def test_the_wording_of_unprobed_cannot_be_checked_without_the_record(work):
    work.answer("Expert A", ["unprobed"], 2)
    work.pool()
    work.file.path.unlink()
    assert work.open() == ["record-unread", "unprobed-reworded"]


def annex_of(found):
    return {block.title.partition(":")[0]: block for block in workshop_blocks(found)}


@pytest.mark.parametrize(
    ("options", "title"),
    [
        (("--method", "consensus"), "recorded consensus"),
        (("--round", "1"), "linear pool, equal weights, after round 1 of 2"),
        (("--round", "1", "--method", "log"), "logarithmic pool, equal weights, after round 1 of 2"),
        (("--weight", "Expert A=9", "--weight", "Expert B=1", "--weight", "Expert C=0"), "stated weights"),
    ],
)
def test_the_annex_shows_what_the_model_holds_and_the_reports_own_verdict(work, options, title):
    work.answer("Expert C", ["doubt.architecture"], 60, round=2)
    if "consensus" in options:
        work.answer("The panel", ["doubt.architecture"], 0.8, round=2, consensus=True)
    found = work.pool(*options)
    annex = annex_of(found)
    values, (whole, *_) = annex["Panel of 3 experts"], annex["Leaving out one expert"].rows
    (row,) = (row for row in values.rows if row[0] == "Architecture")
    assert title in values.title
    assert row[5] == up(1000 * load_model(work.model).parameters["doubt.architecture"].value)
    assert whole[2:] == [up(found.leading.worst_case.risk), found.leading.verdict.replace("_", " ")]
    # The review before the model was written gave the same verdict, with the defeater for a round left out.
    review = work.cli("elicit", "pool", work.file.path, "--case", work.case, "--json", *options).json
    assert review["whole_panel"]["verdict"] == found.leading.verdict
    # Leaving out an expert is the same as never having asked them.
    without = annex["Leaving out one expert"].rows[2]
    work.file.withdraw("Expert B", "", "To compare")
    if "--weight" in options:
        options = (*options[:2], *options[4:])
    assert without[:3:2] == ["Without Expert B", up(work.pool(*options).leading.worst_case.risk)]


def test_the_advice_to_pool_again_keeps_a_consensus(work):
    work.answer("The panel", ["doubt.architecture"], 0.2, consensus=True)
    work.pool("--method", "consensus")
    work.answer("Expert D", ["doubt.integration"], 2)
    (stale,) = (each for each in work.assessed().defeaters if each.id.startswith("stale-model"))
    assert "-o panel.yaml --method consensus'" in stale.text

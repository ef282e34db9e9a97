from math import sqrt

import pytest
from openpyxl import load_workbook

from assurance import load_case, load_model
from assurance.assessment.prior import Prior
from assurance.case.examples import init_case

PANEL = """\
expert,id,out of,low,best,high
Expert A,doubt.argument,1000,0.5,1,2
Expert B,doubt.argument,1000,0.5,1,3
Expert C,doubt.argument,1000,20,50,120
Expert C,fault_size,,1e-8,1e-6,1e-4
"""


@pytest.fixture
def work(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(init_case(tmp_path).parent)
    (tmp_path / "panel.csv").write_text(PANEL)
    assert cli("elicit", "read", "record.yaml", "panel.csv").status == 0
    return tmp_path


def use(work, model, more=""):
    (work / "case.yaml").write_text((work / "case.yaml").read_text() + f"model: {model}\n{more}")


@pytest.mark.slow
def test_the_review_foretells_the_assessment_and_names_who_carries_the_verdict(cli, work):
    review = cli("elicit", "pool", "record.yaml", "--case", "case.yaml", "-o", "own.yaml", "--json").json
    assert (review["whole_panel"]["verdict"], review["decisive"]) == ("not_supported", ["Expert C"])
    assert review["without"]["Expert C"]["unanswered"] == ["fault_size"]
    use(work, "own.yaml")
    found = cli("assess", "case.yaml", "--json").json
    assert found["clusters"]["argument"] == review["questions"]["doubt.argument"]["value"]
    assert found["worst_case"]["risk"] == review["whole_panel"]["worst_case_risk"]
    assert found["worst_case"]["risk"] == pytest.approx(review["implications"]["case"]["worst_case_risk"])
    assert set(load_model().illustrative) - set(found["illustrative"]) == {"doubt.argument", "fault_size"}

    (work / "two.csv").write_text("".join(PANEL.splitlines(keepends=True)[:3]))
    cli("elicit", "read", "two.yaml", "two.csv")
    two = cli("elicit", "pool", "two.yaml", "--case", "case.yaml", "--json").json
    assert two["whole_panel"]["doubt"] == pytest.approx(review["without"]["Expert C"]["doubt"])


def test_the_experts_spread_reaches_the_uncertain_inputs(cli, work):
    cli("elicit", "pool", "record.yaml", "-o", "own.yaml")
    use(work, "own.yaml")
    # At its 95% point the doubt is beyond Expert C's best estimate, though two of three are near 0.001.
    assert Prior(load_case(work)).log_odds.at(1.645) > -2.9


def test_a_case_that_takes_the_cautious_end_is_foretold_with_the_panels_own_spread(cli, work):
    (work / "case.yaml").write_text((work / "case.yaml").read_text() + "uncertainty: {p_nf: model}\n")
    review = cli("elicit", "pool", "record.yaml", "--case", "case.yaml", "-o", "own.yaml", "--json").json
    use(work, "own.yaml")
    risk = cli("assess", "case.yaml", "--json").json["worst_case"]["risk"]
    assert review["implications"]["case"]["worst_case_risk"] == pytest.approx(risk)


def test_without_a_case_survival_follows_the_closed_form_for_equal_past_and_future(cli, work):
    levels = cli("elicit", "pool", "record.yaml", "--json").json["implications"]["levels"]
    assert levels["A"]["p_nf"] > levels["B"]["p_nf"] > levels["C"]["p_nf"] > levels["D"]["p_nf"]
    for each in levels.values():
        assert 1 - each["worst_case_risk"] == pytest.approx(2 * sqrt(each["p_nf"]) / (1 + sqrt(each["p_nf"])))


def test_a_view_of_the_whole_far_above_the_parts_is_warned_of(cli, work):
    (work / "more.csv").write_text("expert,id,out of,low,best,high\nExpert A,overall,100,10,20,40\n")
    cli("elicit", "read", "record.yaml", "more.csv")
    assert "So each is multiplied by" in " ".join(
        cli("elicit", "pool", "record.yaml", "--json").json["warnings"]
    )


def test_the_synthetic_panel_never_lifts_the_mark(cli, work):
    cli("elicit", "example", "practice.yaml")
    cli("elicit", "read", "practice.yaml", "panel.csv")
    run = cli("elicit", "pool", "practice.yaml", "--weights", "item-optimised", "-o", "own.yaml")
    assert "Synthetic panel" in run.out
    assert load_model("own.yaml").illustrative == load_model().illustrative
    assert cli("elicit", "example", "practice.yaml").status == 2


def test_seeds_are_asked_without_their_truths(cli, work):
    (work / "seeds.csv").write_text("seed,question,truth\nreports,How many reports?,4217\n")
    cli("elicit", "seeds", "record.yaml", "seeds.csv")
    cli("elicit", "questions", "-o", "q.xlsx", "--record", "record.yaml", "--ask", "costs")
    text = str(list(load_workbook("q.xlsx").active.values))
    assert [word in text for word in ("seed.reports", "omission.A-3.1", "4217", "leak")] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--weight", "Expert A"], "Write it like"),
        (["--weight", "Expert A=1", "--weights", "item"], "Keep one"),
        (["--case", "case.yaml", "--model", "x.yaml"], "Keep one"),
        (["-o", "case.yaml"], "not a model"),
    ],
)
def test_bad_options_end_with_status_2(cli, work, arguments, words):
    run = cli("elicit", "pool", "record.yaml", *arguments)
    assert (run.status, words in run.err) == (2, True)


@pytest.mark.slow
def test_the_numbers_of_a_service_history_can_be_elicited(cli, work):
    names = ("another_fault", "no_new_fault", "unprobed")
    cli("elicit", "questions", "--ask", "all", "-o", "all.csv")
    assert all(name in (work / "all.csv").read_text(encoding="utf-8") for name in names)
    # Answers that are even in the log odds about a half have a mean of a half.
    (work / "more.csv").write_text(
        "expert,id,out of,low,best,high\n" + "".join(f"Expert A,{name},100,20,50,80\n" for name in names)
    )
    cli("elicit", "read", "more.yaml", "more.csv")
    cli("elicit", "pool", "more.yaml", "-o", "own.yaml")
    (work / "case.yaml").write_text(
        "format: 1\nlevel: A\nobjectives: objectives.csv\nmodel: own.yaml\nunprobed: model\nversion: v2\n"
        "versions: {v1: {}, v2: {no_new_fault: model}}\nfaults: [{id: A, found_in: v1, fixed_in: v2}]\nhorizon: 1\n"
    )
    found = cli("assess", "case.yaml", "--json").json
    assert not set(names) & set(found["illustrative"])
    assert (found["outlook"]["unprobed"], found["versions"][1]["no_new_fault"]) == pytest.approx(
        (0.5, 0.5), rel=1e-3
    )
    assert found["prior"]["p_nf"] < 0.2501


def test_one_bad_file_costs_the_others_nothing_and_still_ends_with_status_2(cli, work):
    (work / "d.csv").write_text("expert,id,out of,low,best,high\nExpert D,leak,100,1,3,9\n")
    (work / "e.csv").write_text("expert,id,out of,low,best,high\nExpert E,leak,100,50,40,90\n")
    run = cli("elicit", "read", "record.yaml", "e.csv", "d.csv")
    assert (run.status, run.out) == (2, "d.csv: 1 new answer from Expert D.\n")
    assert "e.csv: nothing of this was added, so the panel is incomplete" in run.err


def test_a_later_round_says_when_it_shows_no_earlier_answers(cli, work):
    later = ("elicit", "questions", "--round", "2", "-o")
    assert "shows no earlier answers" in cli(*later, "a.csv").out
    assert cli(*later, "b.csv", "--record", "missing.yaml").status == 2
    assert "Check the name" in cli(*later, "c.csv", "--record", "record.yaml", "--expert", "Expert Z").out
    assert "20 / 50 / 120" in (work / "c.csv").read_text("utf-8")

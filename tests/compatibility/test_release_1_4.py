"""Files and names as release 1.4.0 has them. Never edit the files, and never take a line from `interface.txt`."""

from pathlib import Path

import pytest

import assurance
from tests.assessment.test_bodies import risk, together
from tests.compatibility.interface import commands, functions, json_keys, json_name, released, words

STORED = Path(__file__).parent / "release-1.4"
RUNS = {
    "assess": [STORED / "programme"],
    "assess(elicited)": [STORED / "workshop"],
    "assess(learned)": [STORED / "learned"],
    "assess(system)": [STORED.parent / "release-1.2/system"],
    "plan": [STORED / "programme"],
    "backtest": [STORED / "programme"],
    "diff": [STORED / "workshop", STORED / "learned"],
    "sensitivity": [STORED / "workshop"],
    "table": [STORED / "programme/tracker.csv", "--kind", "faults"],
    "verify": [STORED / "programme/report.html", STORED / "programme"],
    "elicit pool": [STORED / "workshop/record.yaml", "--case", STORED / "workshop"],
    "learn": [STORED / "learned/projects.csv"],
}


def assessed(name):
    return assurance.assess(assurance.load_case(STORED / name))


def test_every_command_flag_function_and_argument_stays():
    assert released(STORED, "assurance") - words([*commands(), *functions()]) == set()


@pytest.mark.slow
@pytest.mark.parametrize("run", RUNS)
def test_every_json_key_stays(cli, run):
    assert released(STORED, json_name(run)) - words(json_keys(cli, run, RUNS[run])) == set()


def test_a_fleet_on_two_branches_with_a_tracker():
    result = assessed("programme").to_dict()
    # PR-1 came with the first code, whose p_nf it lowers by another_fault. PR-2 is of a lesser class.
    first = 0.99 * (1 - 0.2)
    old = together(risk(first, 881_000, 4000), risk(0.995, 91_000, 4000))
    new = together(risk(first, 875_000, 7000), risk(0.98, 85_000, 7000), risk(0.995, 33_000, 7000))
    assert result["worst_case"]["risk"] == pytest.approx(old + new, rel=1e-6)
    assert (result["verdict"], len(result["problem_reports"])) == ("supported", 2)
    assert result["claims"][0]["reason"].startswith("The operator accepts")


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["html", "pdf", "docx"])
def test_reports_give_up_their_inputs_and_figures(cli, suffix):
    found = cli("verify", STORED / f"programme/report.{suffix}", STORED / "programme", "--json").json
    assert [each for each in found["differences"] if each["kind"] != "text"] == []


def test_a_workshop_keeps_its_panel_its_pool_and_its_answer_for_all_causes():
    record, result = assurance.read_record(STORED / "workshop/record.yaml"), assessed("workshop")
    assert (list(record.people), record.pool_choice.method) == (
        ["Expert A", "Expert B", "Expert C"],
        "pessimistic",
    )
    # The causes add up to less than the answer for all of them, and so are scaled up to it.
    whole = assurance.load_model(STORED / "workshop/panel.yaml").parameters["overall"].value
    assert result.to_dict()["elicited_only"]["p_nf"] == pytest.approx(1 - whole, rel=1e-6)
    assert (result.verdict, result.to_dict()["defeaters"]) == ("supported", [])


def test_a_learned_model_still_follows_from_its_projects():
    result, model = assessed("learned"), assurance.load_model(STORED / "learned/learned.yaml")
    assert result.to_dict()["defeaters"] == []
    assert [each.faults for each in model.learned.projects] == [1] * 4 + [0] * 8
    assert result.to_dict()["prior"]["doubt"] > 4 / 12

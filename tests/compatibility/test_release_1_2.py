"""Files and names as release 1.2.0 has them. Never edit the files, and never take a line from `interface.txt`."""

from pathlib import Path

import pytest

import assurance
from tests.compatibility.interface import commands, functions, json_keys, json_name, released, words

STORED = Path(__file__).parent / "release-1.2"
OLDER = STORED.parent / "format-1"
RUNS = {
    "assess": [STORED / "workshop"],
    "assess(system)": [STORED / "system"],
    "assess(methods)": [OLDER / "methods"],
    "plan": [STORED / "workshop"],
    "backtest": [STORED / "workshop"],
    "diff": [OLDER / "stated", OLDER / "modelled"],
    "sensitivity": [OLDER / "modelled"],
    "table": [STORED / "workshop/fleet.csv"],
    "verify": [OLDER / "stated/report.html", OLDER / "stated"],
    "elicit pool": [STORED / "workshop/elicitation.yaml", "--case", STORED / "workshop"],
}


def test_every_command_flag_function_and_argument_stays():
    assert released(STORED, "assurance") - words([*commands(), *functions()]) == set()


@pytest.mark.slow
@pytest.mark.parametrize("run", RUNS)
def test_every_json_key_stays(cli, run):
    assert released(STORED, json_name(run)) - words(json_keys(cli, run, RUNS[run])) == set()


def test_a_workshop_keeps_its_record_and_its_figure():
    found = assurance.assess(assurance.load_case(STORED / "workshop")).to_dict()
    model = assurance.load_model(STORED / "workshop/elicited.yaml")
    doubts = [each.value for name, each in model.parameters.items() if name.startswith("doubt.")]
    # The case is nowhere worse than the reference case, so the bound is 1 minus the sum of the seven doubts.
    assert found["elicited_only"]["p_nf"] == pytest.approx(1 - sum(doubts), rel=1e-12)
    assert (found["verdict"], found["defeaters"]) == ("supported", [])
    record = assurance.read_record(STORED / "workshop/elicitation.yaml")
    assert (len(record.answers), len(record.abstentions), len(record.log)) == (24, 1, 5)
    assert record.answers[9].entered == "Quartiles 0.5, 0.8, 1.4"


def test_a_model_that_extends_another():
    model = assurance.load_model(STORED / "extended/company.yaml")
    assert len(model.objectives) == 71 + 2 + 1
    assert {"CO-1", "A-7.OO.10", "A-5.1"} <= set(model.clusters["source_code"].objectives)
    assert model.parameters["omission.CO-1"].value == 0.02


def test_a_system():
    found = assurance.assess(assurance.load_case(STORED / "system"))
    assert (list(found.items), found.horizon, found.verdict) == (
        ["sensor", "left", "right"],
        1e5,
        "supported",
    )
    assert any("Diversity report DR-3" in each.text for each in found.credits)

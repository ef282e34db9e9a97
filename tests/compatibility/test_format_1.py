"""Files as format 1 stored them. Never edit them: every release must open them whole."""

import math
import shutil
from pathlib import Path

import pytest

import assurance

STORED = Path(__file__).parent / "format-1"


def assessed(name):
    return assurance.assess(assurance.load_case(STORED / name)).to_dict()


def test_a_case_with_versions_units_and_remarks():
    found = assessed("stated/case.yaml")
    # 3,000 from the rig, 5,000 carried over and 2,000 flown: r = n, which has a closed form.
    assert found["worst_case"]["survival"] == pytest.approx(
        2 * math.sqrt(0.9) / (1 + math.sqrt(0.9)), rel=1e-12
    )
    assert [claim["basis"] for claim in found["claims"]] == ["worst_case", "beta", "belief"]
    assert (found["verdict"], found["fleet"][0]["worst_case_risk"]) == ("supported", 0.2)
    assert (found["defeaters"][0]["resolution"], found["assumptions"][-1]["text"]) == (
        "Reviewed",
        "Dry runways",
    )


def test_cases_with_uncertainty_an_own_network_and_methods():
    assert assessed("stated/uncertain.yaml")["prior"]["p_nf"] == pytest.approx(0.75)
    assert assessed("stated/own.yaml")["prior"]["p_nf"] == pytest.approx(0.99)
    methods = {"squeeze_play", "corroboration", "self_checking", "profile", "liability", "monitor"}
    assert set(assessed("methods/case.yaml")["methods"]) == methods


def test_the_stored_case_with_untested_use_is_corrected():
    # Release 1.0.0 gave 0.00723 and supported it. That credited flights which say nothing of the use to come.
    found = assessed("methods/case.yaml")
    assert (found["worst_case"]["risk"], found["verdict"]) == (pytest.approx(0.1), "not_supported")


def test_a_stored_model_is_told_what_it_lacks():
    found = assessed("modelled/case.yaml")
    warnings = dict(zip(found["warning_ids"], found["warnings"], strict=True))
    assert "omission.A-6.1" in warnings["model-lacks-tests"]
    assert "value-below-mean" in warnings


def test_verify_tells_a_corrected_figure_from_a_changed_input(cli, tmp_path):
    # Release 1.0.0 wrote this report, with a risk that left out the tail of p_nf.
    folder = shutil.copytree(STORED.parent / "corrected", tmp_path / "case")

    def kinds():
        found = cli("verify", folder / "report.html", folder, "--json")
        assert found.status == 1
        return {each["kind"] for each in found.json["differences"]} - {"text"}

    assert kinds() == {"correction"}
    (folder / "case.yaml").write_text((folder / "case.yaml").read_text().replace("0.9998", "0.99"))
    assert kinds() == {"input", "figure"}


def test_a_model_and_the_records_behind_one():
    clusters = assessed("modelled/case.yaml")["clusters"]
    assert (clusters["architecture"], clusters["parameter_data"]) == (pytest.approx(0.001, rel=1e-9), 0)
    argument = assurance.load_model(STORED / "modelled/model.yaml").parameters["doubt.argument"]
    assert (argument.origin, [each.best for each in argument.experts]) == ("elicited", [0.003, 0.002])
    answers = assurance.read_record(STORED / "modelled/record.yaml").answers
    assert [(each.expert, each.best, each.of) for each in answers] == [
        ("Expert A", 3, 1000),
        ("Expert B", 20, 10000),
    ]
    panel = STORED / "modelled/panel.yaml"
    assert len(assurance.read_record(panel).answers) == panel.read_text(encoding="utf-8").count("{expert: ")


def test_costs_and_scenarios(cli):
    folder = STORED / "modelled"
    files = ("--scenarios", folder / "scenarios.yaml", "--costs", folder / "costs.yaml")
    found = cli("sensitivity", folder, "scenarios", *files)
    assert (found.status, "Lean" in found.out, "Mixed" in found.out) == (0, True, True)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["html", "pdf", "docx"])
def test_reports_give_up_their_inputs_and_figures(cli, suffix):
    found = cli("verify", STORED / f"stated/report.{suffix}", STORED / "stated", "--json").json
    assert [each for each in found["differences"] if each["kind"] != "text"] == []


def test_a_case_still_gives_its_readers_warnings(tmp_path):
    (tmp_path / "fleet.csv").write_text("period,flights,failures,zork\n2020,10,0,7\n")
    case = assurance.load_case(
        {"prior": {"p_nf": 0.9, "beta": [1, 10]}, "fleet": "fleet.csv", "horizon": 5}, folder=tmp_path
    )
    assert ["zork" in text for text in case.warnings] == [True]

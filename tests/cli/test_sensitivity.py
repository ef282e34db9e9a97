import csv
from typing import get_args

import pytest

from assurance.cli.commands.sensitivity import StudyName
from assurance.shipped import shipped

pytestmark = pytest.mark.slow

CASE = shipped("data") / "a320"
HOSTILE = r"=1+1 $\frac{$ <b>"


@pytest.fixture
def options(tmp_path):
    costs, scenarios = tmp_path / "costs.yaml", tmp_path / "scenarios.yaml"
    costs.write_text(
        f"format: 1\ncurrency: '{HOSTILE}'\nobjectives: {{A-5: 3}}\ntests: {{cost: 1, per: 1e4}}\n"
    )
    scenarios.write_text(f"format: 1\nscenarios: [{{name: '{HOSTILE}', tests: 1e5}}]\n")
    return {
        "sweep": ["--vary", "omission.A-5.6=0.001:10%", "--vary", "loss.partial", "--samples", 9],
        "morris": ["--samples", 4],
        "sobol": ["--samples", 8],
        "uncertainty": ["--samples", 100],
        "cheapest": ["--costs", costs],
        "scenarios": ["--scenarios", scenarios, "--costs", costs],
    }


@pytest.mark.parametrize("study", [name for name in get_args(StudyName) if name != "standard"])
def test_each_study_gives_the_same_rows_as_json_and_csv_and_a_plot(cli, options, tmp_path, study):
    found = cli("sensitivity", CASE, study, *options.get(study, []), "--json", "-o", tmp_path).json
    with (tmp_path / f"sensitivity-{study}.csv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table))
    assert found["study"] == study
    assert len(rows) == len(found["rows"]) > 0
    for key, value in found["rows"][-1].items():
        if isinstance(value, float):
            assert float(rows[-1][key]) == value
    assert not any(cell.startswith("=") for row in rows for cell in row.values())
    assert (tmp_path / f"sensitivity-{study}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("study", get_args(StudyName))
def test_a_void_stated_prior_gives_a_study_or_a_reason(cli, options, study):
    options["sweep"] = ["--vary", "prior.alpha"]
    run = cli("sensitivity", shipped("data") / "waymo", study, *options.get(study, []))
    if study in ("standard", "sweep", "flips", "cheapest", "scenarios"):
        assert run.status == 0
        assert "The worst-case bound is void" in run.out
    else:
        assert run.status == 2
        assert "this study needs" in run.err


def test_the_default_keeps_evidence_and_parameters_apart(cli):
    studies = cli("sensitivity", CASE, "--json").json["studies"]
    assert {name: each["varies"] for name, each in studies.items()} == {
        **dict.fromkeys(["evidence", "unknowns"], "evidence"),
        **dict.fromkeys(["tornado", "flips", "uncertainty"], "parameters"),
    }


def test_workers_change_nothing(cli):
    command = ["sensitivity", CASE, "uncertainty", "--vary", "loss.partial", "--json"]
    assert cli(*command, "--workers", 2).json == cli(*command).json


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--costs", "costs.yaml"], "the study 'standard' does not use it"),
        (["cheapest"], "needs your price list"),
        (["cheapest", "--costs", "missing.yaml"], "missing.yaml"),
        (["sweep"], "once or twice"),
        (["sweep", "--vary", "leak=0,1:0,5"], "decimal point"),
        (["tornado", "--vary", "leak=0.1:0.5"], "for a sweep"),
        (["--claim", "0"], "no claim 0"),
    ],
)
def test_bad_options_are_named(cli, arguments, message):
    run = cli("sensitivity", CASE, *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err

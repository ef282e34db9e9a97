import shutil

import pytest

import assurance
from assurance.case.examples import example_names, init_case
from assurance.formats.model_file import default_model_path
from assurance.shipped import shipped
from assurance.studies.diff import compare

pytestmark = pytest.mark.slow

EDITS = {
    "Objective A-3.7": ("objectives.csv", "A-3.7,satisfied,yes", "A-3.7,partial,yes"),
    "Team experience": ("case.yaml", "team_experience: {state: high", "team_experience: {state: low"),
    "Absent features": ("case.yaml", "level: A", "level: A\nabsent: [partitioning]"),
    "Level": ("case.yaml", "level: A", "level: B"),
    "Parameter doubt.argument": (
        "model.yaml",
        "doubt.argument: {value: 0.004",
        "doubt.argument: {value: 0.008",
    ),
    "Tests": ("case.yaml", "demands: 1500", "demands: 150"),
    "Fleet": ("fleet.csv", "340800,0", "340800,1"),
    "Horizon": ("case.yaml", "# horizon: 1e6", "horizon: 1e6"),
    "Claims": ("case.yaml", "survival: 0.996", "survival: 0.9999"),
    "Defeaters": ("case.yaml", "claims:", "defeaters: [{text: Compiler bug}]\nclaims:"),
}


@pytest.fixture
def edited(tmp_path):
    def make(name, *edits):
        folder = init_case(tmp_path / name).parent
        shutil.copy(default_model_path(), folder / "model.yaml")
        for file, old, new in (("case.yaml", "name:", "model: model.yaml\nname:"), *edits):
            text = (folder / file).read_text(encoding="utf-8")
            assert old in text
            (folder / file).write_text(text.replace(old, new, 1), encoding="utf-8")
        return folder / "case.yaml"

    return make


def test_each_change_does_what_it_does_as_the_only_edit(cli, edited):
    found = cli("diff", edited("old"), edited("new", *EDITS.values()), "--json").json
    assert [change["what"].partition(" (")[0] for change in found["changes"]] == list(EDITS)
    for change, (name, edit) in zip(found["changes"], EDITS.items(), strict=True):
        alone = cli("assess", edited(name, edit), "--json").json
        expected = alone["prior"]["p_nf"], alone["worst_case"]["risk"], alone["verdict"]
        assert tuple(change["alone"][key] for key in ("p_nf", "worst_case_risk", "verdict")) == expected, name
    assert found["changes"][-1]["so_far"] == found["new"]


def test_the_text_says_where_the_verdict_turns(cli, edited):
    old = edited("old")
    assert cli("diff", old, old).out.startswith("0 changes")
    text = cli("diff", old, edited("new", EDITS["Objective A-3.7"])).out
    assert ("satisfied, independent" in text, "partial, independent" in text) == (True, True)
    assert "THE VERDICT TURNS to not supported" in text


@pytest.mark.parametrize("old", example_names())
def test_the_changes_between_any_two_examples_add_up(old):
    first = assurance.load_case(shipped("data") / old)
    for new in {"waymo", "monitored"} - {old}:
        found = compare(first, assurance.load_case(shipped("data") / new))
        assert found.changes[-1].so_far == found.new

"""The explorer's kernel side and its command: what is assessed, what is saved, and what is refused."""

from pathlib import Path

import pytest

from assurance import InputError, assess, example_path, load_case
from assurance.case.examples import init_case
from assurance.case.variants import spread_follows_evidence
from assurance.display import up
from assurance.views import Explorer
from tests.assessment.cases import level_a, loaded

OPEN = {"A-1.1": ["satisfied", "open"]}


@pytest.fixture
def work(tmp_path):
    return init_case(tmp_path).parent


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))
    return file.read_text()


def save(explorer, changes, **cited):
    """As the page does it."""
    explorer.widget.changes = changes
    explorer.widget._handle_custom_msg({"do": "save", "changes": changes, "cited": cited}, [])
    return explorer.widget.message


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_change_is_assessed_in_full_and_writes_nothing(work):
    case = work / "case.yaml"
    edit(case, "{state: high, evidence: Staffing plan SP-2}", "low")
    case.write_text(case.read_text().partition("claims:")[0] + "claims: [{survival: 0.99785}]\n")
    before, explorer = contents(work), Explorer(work)
    explorer.widget.changes = {"team_experience": ["low", "high"]}
    assert contents(work) == before
    edit(case, "team_experience: low", "team_experience: high")
    shown = explorer.widget.answer["outcome"]
    assert (shown["verdict"], shown["risk"]) == ("supported", up(assess(load_case(work)).worst_case.risk))
    assert shown["qualifiers"] == ["on illustrative parameters", "hanging on 1 credit"]


def test_saving_keeps_comments_citations_and_edits_made_meanwhile(work):
    explorer = Explorer(work)
    matrix = edit(
        work / "objectives.csv", "A-1.1,satisfied,no,FCC-01 Plans,", "A-1.1,satisfied,no,FCC-99,New"
    )
    case = edit(work / "case.yaml", "size: medium", "size: large")
    changes = {"team_experience": ["high", "low"], "has_partitioning": ["present", "absent"]}
    message = save(explorer, OPEN | changes | {"A-1.2": ["satisfied", "partial"]}, **{"A-1.2": "Audit 7"})
    matrix = matrix.replace("A-1.1,satisfied", "A-1.1,open")
    matrix = matrix.replace("A-1.2,satisfied,no,FCC-01 Plans", "A-1.2,partial,no,Audit 7")
    assert (work / "objectives.csv").read_text() == matrix
    expected = case.replace("state: high", "state: low") + "absent: [partitioning]"
    assert (work / "case.yaml").read_text().split() == expected.split()
    assert "cited for team_experience, A-1.1 was kept" in message["text"]
    assert (explorer.widget.changes, explorer.widget.data["saved"]["verdict"]) == ({}, "not_supported")


@pytest.mark.parametrize(
    ("file", "old", "new", "changes"),
    [
        ("objectives.csv", "A-1.1,satisfied", "A-1.1,failed", OPEN),
        ("case.yaml", "state: high", "state: low", {"team_experience": ["high", "medium"]} | OPEN),
    ],
)
def test_an_input_that_changed_meanwhile_is_not_overwritten(work, file, old, new, changes):
    explorer = Explorer(work)
    edit(work / file, old, new)
    before, message = contents(work), save(explorer, changes)
    assert f"{next(iter(changes))} changed in the files" in message["text"]
    assert (contents(work), explorer.widget.changes) == (before, changes)


def test_reading_again_keeps_unsaved_changes_and_names_those_that_the_files_overtook(work):
    explorer = Explorer(load_case(work))
    explorer.widget.changes = OPEN | {"maturity": ["medium", "low"]}
    edit(work / "case.yaml", "maturity: medium", "maturity: high")
    explorer.refresh()
    assert explorer.widget.changes == explorer.widget.answer["changes"] == OPEN
    assert "have changed maturity" in explorer.widget.message["text"]


def test_a_case_without_a_matrix_gets_one(tmp_path):
    (tmp_path / "case.yaml").write_text("format: 1\nlevel: D\nhorizon: 100\n")
    save(Explorer(tmp_path), {"A-1.1": ["open", "satisfied"]})
    assert load_case(tmp_path).development.evidence.compliance("A-1.1").status == "satisfied"


def test_a_case_in_memory_offers_no_file_and_keeps_its_own_keys(work):
    explorer = Explorer(load_case(work).changed(name="Variant"))
    explorer.refresh()
    assert (explorer.widget.data["file"], explorer.widget.data["name"]) == (None, "Variant")


def test_a_case_without_objectives_is_refused(cli, tmp_path):
    with pytest.raises(InputError, match="stated prior"):
        Explorer(example_path("waymo"))
    run = cli(
        "explore",
        Path(__file__).parent.parent / "compatibility/format-1/stated/own.yaml",
        "-o",
        tmp_path / "e.html",
    )
    assert (run.status, "a network of its own" in run.err, contents(tmp_path)) == (2, True, {})


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "--output"),
        (["-o", "case.yaml"], "HTML file"),
        (["--set", "maturity=low"], "NAME=OLD:NEW"),
        (["--set", "maturty=medium:low"], "maturity"),
        (["--set", "maturity=medium:poor"], "high, medium, low"),
        (["--set", "size=medium:small", "--set", "size=medium:large"], "twice"),
        (["--set", "has_parameter_data=present:absent"], "a fault was found in this feature"),
        (["--set", "A-6.1=satisfied:open"], "outside this range"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(cli, work, monkeypatch, arguments, cause):
    monkeypatch.chdir(work)
    with (work / "case.yaml").open("a") as case:
        case.write("faults: [{id: PR-1, cluster: parameter_data}]\n")
        case.write("uncertainty: {fault_size: {low: 1e-5, high: 1.5e-3}}\n")
    before, run = contents(work), cli("explore", "case.yaml", *arguments)
    assert cause in run.err
    assert (run.status, contents(work)) == (2, before)


def test_a_failed_earlier_system_makes_the_spread_follow_the_evidence():
    systems = [{"name": "S1", "demands": 1e5, "failures": 1}]
    case = loaded(level_a(uncertainty={"earlier_systems": systems}))
    found = assess(case)
    assert found.standing.prior.doubt > found.evaluation.prior.doubt
    assert spread_follows_evidence(case)

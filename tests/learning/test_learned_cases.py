"""Cases on a learned model."""

import re
import shutil

import pytest

import assurance
from assurance import InputError, assess, example_path, load_case

pytestmark = pytest.mark.slow

OBJECTIVES = str(example_path("flight-control").parent / "objectives.csv")


@pytest.fixture
def folder(clean, tmp_path):
    return shutil.copytree(clean.folder, tmp_path / "moved")


def case(folder, model="learned.yaml", **keys):
    content = {
        "name": "New",
        "model": model,
        "level": "A",
        "objectives": OBJECTIVES,
        "tests": [{"demands": 10**6, "failures": 0}],
        "horizon": 10**5,
        "claims": [{"survival": 0.9}],
    }
    return load_case(content | keys, folder=folder)


def opened(loaded):
    return [each.rule for each in loaded.remarks if each.open]


def doubt(loaded):
    return loaded.development.network.evaluate(loaded.development.evidence).prior.doubt


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert re.search(old, text)
    path.write_text(re.sub(old, new, text, count=1), encoding="utf-8")


def test_a_gain_is_one_credit_priced_at_the_starting_models_risk(folder):
    learned, start = assess(case(folder)), assess(case(folder, "do178c"))
    (credit,) = learned.credits
    assert (credit.id, learned.verdict) == ("learned", "supported")
    assert learned.risk < credit.risk_without == pytest.approx(start.risk, rel=1e-9)
    assert {"no-project-left-out", "faults-too-small"} <= {each.id for each in learned.assumptions}


def test_a_loss_is_no_credit_but_an_easier_another_fault_is(bad):
    history = {
        "tests": [{"demands": 10**6, "failures": 0, "version": "2"}],
        "version": "2",
        "versions": {"1": {}, "2": {}},
        "faults": [{"id": "F", "found_in": "1", "fixed_in": "2"}],
    }
    assessment = assess(case(bad.folder, **history))
    credits = {each.id: each.risk_without for each in assessment.credits}
    assert credits.keys().isdisjoint({"learned", "easier-model"})
    as_shipped = assess(case(bad.folder, another_fault=0.65, **history)).risk
    assert assessment.risk < credits["learned-another-fault"] == pytest.approx(as_shipped)


@pytest.mark.parametrize(
    ("change", "why"),
    [
        (
            lambda folder: edit(folder / "past.csv", "P3,C,1000000000,0", "P3,C,1000000000,1"),
            "past.csv has changed",
        ),
        (lambda folder: (folder / "past.csv").unlink(), "past.csv is missing"),
        (lambda folder: edit(folder / "learned.yaml", r"value: 0\.00", "value: 0.000"), "it was edited"),
        (
            lambda folder: edit(
                folder / "learned.yaml", "origin: illustrative", "origin: measured\n    source: x"
            ),
            "edited",
        ),
        (lambda folder: edit(folder / "learned.yaml", r"    - \{name: P3,.*\n", ""), "it was edited"),
        (
            lambda folder: edit(folder / "learned.yaml", "extends: do178c", "extends: do332"),
            "starting model has changed",
        ),
    ],
)
def test_a_stale_model_blocks_the_verdict_and_loses_its_gains(folder, change, why):
    change(folder)
    stale = case(folder)
    (remark,) = [each for each in stale.remarks if each.id == "stale-learned-model"]
    assert (why in remark.text, remark.open, remark.resolvable) == (True, True, False)
    assert doubt(stale) >= doubt(case(folder, "do178c")) * (1 - 1e-12)


def test_a_stale_model_keeps_its_losses_and_is_no_longer_measured(bad, tmp_path):
    shutil.copy(bad.folder / "learned.yaml", tmp_path)
    assert doubt(case(tmp_path)) == doubt(case(bad.folder))
    assert len(case(tmp_path).development.network.model.illustrative) == 115


def test_other_line_ends_are_no_change(folder):
    for path in folder.iterdir():
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert opened(case(folder)) == []


def test_without_its_record_the_gain_is_still_a_credit(folder):
    edit(folder / "learned.yaml", r"(?s)\nlearned:\n.*", "\n")
    assert [each.id for each in assess(case(folder)).credits] == ["easier-model"]


def test_no_record_counts_twice(folder):
    with pytest.raises(InputError, match="among the past projects"):
        case(folder, name="p 7")
    for systems in ([{"name": "P7", "demands": 5, "failures": 0}], "past.csv"):
        with pytest.raises(InputError, match="would count twice"):
            case(folder, uncertainty={"earlier_systems": systems})
    renamed = [{"name": "Other", "demands": 1_234_567_891, "failures": 0}]
    assert opened(case(folder, uncertainty={"earlier_systems": renamed})) == ["past-project-repeated"]
    assert opened(case(folder, tests=renamed)) == ["past-project-repeated"]


def test_service_earns_nothing_for_faults_that_it_could_not_probe(folder, bad):
    start = doubt(case(folder, "do178c"))
    assert doubt(case(folder)) < doubt(case(folder, unprobed=0.05)) < start
    assert doubt(case(folder, unprobed=1)) == pytest.approx(start)
    # If service could probe only half, the argument's hazard is twice what was learned.
    seen, whole = (
        case(bad.folder, unprobed=s).development.network.values["doubt.argument"] for s in (0, 0.5)
    )
    assert 1 - whole == pytest.approx((1 - seen) ** 2)


def test_a_later_file_cannot_quietly_undo_what_was_learned(bad, tmp_path):
    shutil.copytree(bad.folder, tmp_path / "base")
    for value, expected in ((0.001, ["changed-after-learning"]), (0.9, [])):
        number = f"{{value: {value}, origin: elicited, by: Expert A, date: 2020, rationale: Asked}}"
        text = f"format: 1\nextends: base/learned.yaml\nparameters:\n  doubt.argument: {number}\n"
        (tmp_path / "later.yaml").write_text(text, encoding="utf-8")
        assert opened(case(tmp_path, "later.yaml")) == expected


def test_learning_on_a_panels_model_keeps_the_panel_checked(cli, table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("elicit", "example", "record.yaml").status == 0
    record = tmp_path / "record.yaml"
    record.write_text(re.sub(r",? *synthetic: (true|yes)", "", record.read_text("utf-8")), encoding="utf-8")
    assert cli("elicit", "pool", "record.yaml", "-o", "panel.yaml").status == 0
    elicited = [
        name for name, each in assurance.load_model("panel.yaml").origins.items() if each.origin == "elicited"
    ]
    past = table(tmp_path / "past.csv", [("A", 10**8, 0)] * 10)
    learning = assurance.learn(past, "models/learned.yaml", model="panel.yaml")
    changed = [name for name in elicited if name in learning.numbers]
    assert {learning.model.origins[name].origin for name in changed} == {"elicited"}
    assert opened(case(tmp_path, "models/learned.yaml")) == opened(case(tmp_path, "panel.yaml"))
    assert "learned" in [each.id for each in assess(case(tmp_path, "models/learned.yaml")).credits]
    record.unlink()
    assert "record-unread.record.yaml" in opened(case(tmp_path, "models/learned.yaml"))


def test_answers_cannot_be_pooled_over_what_was_learned(cli, bad, tmp_path):
    record, panel = tmp_path / "record.yaml", tmp_path / "panel.yaml"
    assert cli("elicit", "example", record).status == 0
    run = cli("elicit", "pool", record, "--model", bad.folder / "learned.yaml", "-o", panel)
    assert (run.status, run.out, panel.exists()) == (2, "", False)
    assert "Use its starting model (do178c)" in " ".join(run.err.split())


def test_a_value_that_is_added_to_the_file_makes_it_stale(folder):
    added = "parameters:\n  overall: {value: 0.01, origin: illustrative, rationale: Typed in}\n"
    edit(folder / "learned.yaml", "parameters:\n", added)
    assert "stale-learned-model" in opened(case(folder))


def test_the_report_has_the_annex_and_says_on_page_one_what_it_assumes(folder, clean):
    assurance.write_report(assess(case(folder)), folder / "report.html")
    text = (folder / "report.html").read_text(encoding="utf-8")
    assert "assumes that no project was left out" in text
    assert "What was learned from past projects" in text
    assert clean.record.inputs[0].sha256 in text

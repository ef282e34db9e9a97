"""Whatever a model makes easier than one in its chain is a credit, priced at the risk on that base."""

from pathlib import Path

import pytest

from assurance import load_model
from tests.assessment.cases import assessed, level_a, objectives
from tests.network.test_model_file import SMALL

MEASURED = "origin: measured, source: Incident review, rationale: counted"
MADE_UP = "origin: illustrative, rationale: made up"
ELICITED = "origin: elicited, by: Expert A, date: 2025-01-31, rationale: asked"
SERVICE = {"tests": [{"demands": 955000, "failures": 0}], "horizon": 425100, "claims": [{"survival": 0.997}]}
CHANGED = {
    "version": "2",
    "tests": [{"version": name, "demands": 1e5, "failures": 0} for name in "12"],
    "versions": {"2": {"no_new_fault": "model"}},
}
FIXED = CHANGED | {"versions": {}, "faults": [{"id": "PR-1", "found_in": "1", "fixed_in": "2"}]}
COMPANY = "easier-model.company.yaml"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def model(name, base, parameters, more=""):
    (path := Path(name)).parent.mkdir(exist_ok=True)
    numbers = "".join(f"  {key}: {{{value}}}\n" for key, value in parameters.items())
    path.write_text(f"format: 1\nextends: {base}\n{more}\nparameters:\n{numbers}")
    return name


def chain(name, company, project, origin=MADE_UP):
    model("company.yaml", "do178c", {name: f"value: {company}, {MEASURED}"})
    return model("project.yaml", "company.yaml", {name: f"value: {project}, {origin}"})


def credits(name, **keys):
    return {each.id: each for each in assessed(level_a(model=name, **keys)).credits}


def risk(name, **keys):
    return pytest.approx(assessed(level_a(model=name, **keys)).worst_case.risk)


@pytest.mark.slow
@pytest.mark.parametrize("origin", [MADE_UP, MEASURED, ELICITED])
@pytest.mark.parametrize("stated", [{}, {"unprobed": "model"}, {"unprobed": 0.01}, {"unprobed": 0.001}])
def test_a_lower_unprobed_share_is_decisive_wherever_the_case_takes_it_from(origin, stated):
    listed = credits(chain("unprobed", 0.3, 0.01, origin), **SERVICE, **stated)
    assert listed[COMPANY].decisive
    assert listed.get("all-credits", listed[COMPANY]).risk_without == risk("company.yaml", **SERVICE)


@pytest.mark.parametrize(
    ("name", "strict", "easy", "keys"),
    [("unprobed", 0.3, 0.01, {}), ("another_fault", 0.9, 0.7, FIXED), ("no_new_fault", 0.9, 0.999, CHANGED)],
)
def test_each_setting_is_easier_in_its_own_direction(name, strict, easy, keys):
    assert credits(chain(name, strict, easy), **keys)[COMPANY].risk_without == risk("company.yaml", **keys)
    assert COMPANY not in credits(chain(name, easy, strict), **keys)


def test_a_typed_no_new_fault_is_priced_at_the_models_measured_value():
    company = model("company.yaml", "do178c", {"no_new_fault": f"value: 0.7, {MEASURED}"})
    surer, less_sure = ({"versions": {"2": {"no_new_fault": value}}} for value in (0.9999, 0.6))
    credit = credits(company, **CHANGED | surer)["surer-change"]
    assert (credit.decisive, credit.risk_without) == (True, risk(company, **CHANGED))
    assert "surer-change" not in credits(company, **CHANGED | less_sure)
    guessed = model("guessed.yaml", "do178c", {"no_new_fault": f"value: 0.7, {MADE_UP}"})
    assert "surer-change" not in credits(guessed, **CHANGED | surer)


def test_a_value_that_no_base_has():
    unprobed = model("unprobed.yaml", "do178c", {"unprobed": f"value: 0.01, {MADE_UP}"})
    assert not credits(unprobed)
    change = model("change.yaml", "do178c", {"no_new_fault": f"value: 0.999, {MADE_UP}"})
    alone = risk("do178c", **CHANGED | {"versions": {}})
    assert credits(change, **CHANGED)["no-new-fault"].risk_without == alone


def test_a_base_that_leaves_a_parameter_to_the_project_still_counts():
    added = "objectives: [{id: CO-1, topic: Stack, required: '----'}]\nclusters: {source_code: {objectives: [CO-1]}}"
    filled = {"omission.CO-1": f"value: 0.001, {MADE_UP}"}
    model("company.yaml", "do178c", {"unprobed": f"value: 0.3, {MEASURED}"}, added)
    eased = model("project.yaml", "company.yaml", filled | {"unprobed": f"value: 0.01, {MADE_UP}"})
    assert credits(eased)[COMPANY].risk_without == risk(model("honest.yaml", "company.yaml", filled))


def test_two_bases_with_one_file_name_both_count():
    model("group/model.yaml", "do178c", {})
    model("firm/model.yaml", "../group/model.yaml", {"unprobed": f"value: 0.3, {MEASURED}"})
    eased = model("project.yaml", "firm/model.yaml", {"unprobed": f"value: 0.01, {MADE_UP}"})
    assert credits(eased)["easier-model.model.yaml"].risk_without == risk("firm/model.yaml")


def test_undoing_a_setting_keeps_a_stricter_structure():
    stricter = "indicators: {size: {typical: small}}"
    model("company.yaml", "do178c", {"unprobed": f"value: 0.3, {MEASURED}"})
    eased = model("project.yaml", "company.yaml", {"unprobed": f"value: 0.01, {MADE_UP}"}, stricter)
    assert credits(eased)[COMPANY].risk_without == risk(model("honest.yaml", "company.yaml", {}, stricter))


def test_a_model_of_another_standard_is_held_to_the_shipped_another_fault():
    Path("house.yaml").write_text(SMALL)
    eased = model("project.yaml", "house.yaml", {"another_fault": f"value: 0.01, {MADE_UP}"})
    rows = [{"objective": name, "status": "satisfied", "independent": "yes"} for name in ("R1", "R2")]
    case = FIXED | {"level": "high", "objectives": rows, "horizon": 1e4}
    usual = pytest.approx(assessed(case | {"model": "house.yaml"}).worst_case.risk)
    prices = {each.id: each.risk_without for each in assessed(case | {"model": eased}).credits}
    assert prices == dict.fromkeys(("easier-model", "easier-model.house.yaml", "all-credits"), usual)


@pytest.mark.slow
@pytest.mark.parametrize(
    "eased",
    ["", "low: 0.0001, high: 0.011,", "low: 0.005, high: 0.02, quantiles: [[0.05, 0.0099], [0.95, 0.0101]],"],
    ids=["removed", "as wide but lower", "narrow quantiles"],
)
def test_a_range_with_a_milder_harmful_end(eased):
    ranged = {"uncertainty": {"p_nf": "model"}}
    model("company.yaml", "do178c", {"doubt.argument": f"value: 0.01, low: 0.009, high: 0.02, {MEASURED}"})
    model("project.yaml", "company.yaml", {"doubt.argument": f"value: 0.01, {eased} {MADE_UP}"})
    assert credits("project.yaml", **ranged)[COMPANY].risk_without == risk("company.yaml", **ranged)
    assert COMPANY not in credits("project.yaml")


def test_the_same_fault_size_for_another_unit():
    size = load_model().fault_size
    more = f"unit: hour\nfault_size: {{edges: {list(size.edges)}, weights: {list(size.weights)}, {MADE_UP}}}"
    keys = {"unit": "hours", "claims": [{"survival": 0.9, "basis": "beta"}]}
    assert credits(model("project.yaml", "do178c", {}, more), **keys)["easier-model"].decisive


def test_a_higher_shift_is_a_credit_just_where_it_lowers_a_claims_risk():
    higher = model("project.yaml", "do178c", {"weak_tests.shift": f"value: 4, {MADE_UP}"})
    seen = set()
    for demands in (0, 1e2, 1e4, 1e7):
        case = level_a(claims=[{"survival": 0.9, "basis": "bands"}], horizon=1e4)
        case |= {"objectives": objectives({"A-7.5": None}), "tests": [{"demands": demands, "failures": 0}]}
        eased = assessed(case | {"model": higher})
        helps = eased.claims[0].risk < assessed(case).claims[0].risk * (1 - 1e-9)
        assert ("easier-model" in [each.id for each in eased.credits]) == helps
        seen.add(helps)
    assert seen == {True, False}

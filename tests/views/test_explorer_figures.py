"""The page against `assess` and pgmpy: never a lower risk, never a better verdict, and not much worse either."""

import random
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML

from assurance import InputError, assess, example_path, load_case
from assurance.case.variants import compliance_in, redeveloped
from assurance.display import down, one_minus, up
from assurance.formats.model_file import default_model_path
from assurance.network.bridge import to_pgmpy
from assurance.network.evidence import Evidence
from assurance.views.explorer_file import script
from tests.assessment.cases import fleet, level_a, loaded, objectives, side_by_side
from tests.network.test_model_file import SMALL
from tests.views.explorer_page import keyed, number, read, show, suppose

pytestmark = [pytest.mark.browser, pytest.mark.slow]

TESTS = Path(__file__).parent.parent
FLOWN = [{"name": "Rig", "demands": 3e4, "failures": 0}]
SIZED = [
    {"survival": 0.9975, "basis": "beta"},
    {"survival": 0.994, "basis": "bands"},
    {"pfd": 1e-5, "confidence": 0.999, "basis": "beta"},
]
NO_TESTS = dict.fromkeys([f"A-6.{each}" for each in range(1, 6)], "open")


def model_with(folder, change):
    model = YAML(typ="safe").load(default_model_path())
    for name, parameter in model["parameters"].items():
        parameter |= change(name)
    YAML().dump(model, folder / "model.yaml")
    return str(folder / "model.yaml")


def elicited(folder, names):
    judged = {"origin": "elicited", "by": "Expert A", "date": "2020-01-01"}
    return model_with(folder, lambda name: judged if name.startswith(names) else {})


def house_rules(folder):
    (folder / "house.yaml").write_text(SMALL)
    rows = [{"objective": name, "status": "satisfied", "independent": "yes"} for name in ("R1", "R2")]
    keys = {
        "horizon": 100,
        "tests": FLOWN,
        "claims": [{"survival": 0.9999}, {"survival": 0.9, "basis": "beta"}],
    }
    return loaded({"model": str(folder / "house.yaml"), "level": "low", "objectives": rows, **keys})


def untested(folder, **keys):
    """A model that gives a high p_nf without tests, in a case that asks for none."""
    eased = {name: {"mark": "-", "reason": "Proved instead"} for name in NO_TESTS}
    small = {"value": 0.01, "low": 0.005, "high": 0.02}
    model = model_with(folder, lambda name: small if name.startswith("omission.A-6") else {})
    return loaded(level_a(model=model, required=eased, claims=[{"survival": 0.3}], **keys))


def at_level_b(name):
    return {"level": "B"} if name.startswith("doubt.") and name != "doubt.argument" else {}


CASES = {
    "unprobed": lambda _: load_case(example_path("flight-control")),
    "gaps and an absent feature": lambda _: load_case(example_path("a320")),
    "versions and faults in clusters": lambda _: load_case(example_path("whole-life")),
    "fault sizes": lambda _: loaded(level_a(tests=[FLOWN[0] | {"demands": 300}], claims=SIZED)),
    "a failure and imperfect tests": lambda _: loaded(
        level_a(
            tests=[FLOWN[0] | {"factor": 0.5}],
            fleet=fleet(("v1", 2000, 1)),
            claims=[{"survival": 0.5, "over": 100, "basis": basis} for basis in ("beta", "bands")],
            defeaters=[{"id": "unfixed-failure.v1", "status": "resolved", "resolution": "Accepted"}],
        )
    ),
    "a fault of unknown origin, and another version planned": lambda _: loaded(
        level_a(
            fleet=fleet(("v1", 1e6, 0), ("v2", 1e5, 0), ("v3", 1e5, 0), ("v3", 100, None), ("v4", 100, None)),
            faults=[{"id": "PR-1", "found_in": "v2", "fixed_in": "v3"}],
            versions={"v2": {"no_new_fault": 0.99}, "v3": {"no_new_fault": 0.99}},
            another_fault=0.01,
            version="v3",
            horizon=200,
            claims=[{"survival": 0.955}],
        )
    ),
    "a fleet on two branches, and a rate": lambda _: loaded(
        level_a(
            scope="fleet",
            fleet=side_by_side({"v1": 1e6}, {"v2": 1e5, "v3": 2e4}, {"v2": 300, "v3": 900, "planned": True}),
            versions={name: {"from": "v1", "no_new_fault": 0.99} for name in ("v2", "v3")},
            version="v3",
            horizon=None,
            unprobed=0.01,
            claims=[{"survival": 0.999}, {"rate": 2e-7, "unless": 4e-4}],
        )
    ),
    "a range for the fault size": lambda _: loaded(
        level_a(tests=FLOWN, claims=SIZED[:1], uncertainty={"fault_size": {"low": 1e-5, "high": 1e-2}})
    ),
    "a belief": lambda _: loaded(
        level_a(
            belief={"goal": 1e-6, "confidence": 0.99, "floor": 1e-10},
            tests=FLOWN,
            claims=[{"pfd": 1e-3, "confidence": 0.9, "basis": "belief"}],
        )
    ),
    "methods": lambda _: loaded(
        level_a(
            tests=FLOWN,
            claims=[{"survival": 0.9995}],
            methods={
                "squeeze_play": {"sensitivity": 1e-4, "confidence": 0.7},
                "corroboration": {"pfd": 1e-4, "confidence": 0.99},
                "monitor": {"doubt": 0.01, "common_cause": 1e-8, "spurious": 1e-6},
            },
        )
    ),
    "doubts judged for a level": lambda folder: loaded(
        level_a(model=model_with(folder, at_level_b), tests=FLOWN) | {"level": "C"}
    ),
    "every value elicited": lambda folder: loaded(level_a(model=elicited(folder, ""), tests=FLOWN)),
    "another standard": house_rules,
    "a model of release 1.0.0": lambda _: load_case(TESTS / "compatibility/format-1/modelled"),
}


def states_of(case):
    built = case.development
    pairs = zip(built.network.inputs.states.items(), built.states, strict=True)
    return {name: states[index] for (name, states), index in pairs}


def with_evidence(case, states):
    model, old = case.development.network.model, case.development.evidence
    now = states_of(case) | states
    evidence = Evidence(
        {
            **old.objectives,
            **{name: compliance_in(states[name]) for name in model.objective if name in states},
        },
        {name: now[name] for name in model.indicators},
        frozenset(name for name in model.features if now[f"has_{name}"] == "absent"),
    )
    return redeveloped(case, evidence=evidence)


def random_changes(case, seed):
    """Mostly a few that leave no gap, so that verdicts stay near their edge; now and then many of any kind."""
    draw, built, now = random.Random(seed), case.development, states_of(case)
    model, known = built.network.model, built.network.inputs.states
    names = list(known)
    if seed % 2:
        names = [name for name in known if name not in model.objective] or names
    chosen = draw.sample(names, min(draw.choice([1, 2, 3, 12]), len(names)))
    states = {name: draw.choice([each for each in known[name] if each != now[name]]) for name in chosen}
    # The page refuses a failed objective of a feature that may be absent.
    removable = model.waived(frozenset(model.features))
    return {name: state for name, state in states.items() if state != "failed" or name not in removable}


def shown_risks(shown, index, claim):
    """Pairs of a shown risk and the exact one. A claim about the rate shows two, and any other 1 minus its risk."""
    if claim.rate:
        return zip(
            (number(shown[f"{name} {index}"]) for name in ("claim", "unprobed")), claim.rate, strict=True
        )
    return [(1 - number(shown[f"claim {index}"]), claim.risk)]


def check(shown, found):
    """Whatever the page shows is no better than the assessment."""
    leading = found.leading
    assert set(shown["gaps"]) == found.gaps
    for name, doubt in found.clusters.items():
        assert shown["bars"][f"{name}:faulty"][0] == pytest.approx(doubt, rel=1e-10, abs=1e-100)
    assert number(shown["risk"]) >= leading.worst_case.risk
    assert number(shown["p_nf"]) <= leading.standing.prior.p_nf
    for index, claim in enumerate(leading.claims):
        assert claim.met or not shown["met"][index]
        assert all(1 - risk <= 1 - exact for risk, exact in shown_risks(shown, index, claim))
    assert found.verdict == "supported" or shown["verdict"] != "✓ SUPPORTED"
    assert "on supposed evidence" in shown["qualifiers"]
    assert not leading.illustrative or "on illustrative parameters" in shown["qualifiers"]


def compare(page, case, states):
    shown, found = suppose(page, states), assess(with_evidence(case, states))
    assert sorted(shown["changes"]) == sorted(states)
    check(shown, found)
    return shown, found


def check_saved(shown, found):
    leading = found.leading
    assert shown["verdict"][2:] == found.verdict.replace("_", " ").upper()
    assert shown["qualifiers"] == "; ".join(leading.qualifiers)
    assert (shown["saved p_nf"], shown["saved risk"]) == (
        str(leading.standing.prior),
        up(leading.worst_case.risk),
    )
    assert [shown[f"saved claim {index}"] for index in range(len(found.claims))] == [
        up(each.rate.per_demand) if each.rate else each.reached for each in leading.claims
    ]
    assert shown["bars"]["fault_free:p_nf"][1] == str(leading.standing.prior)


@pytest.mark.parametrize("name", CASES)
def test_the_page_follows_assess_on_random_evidence_from_the_cautious_side(page, tmp_path, name):
    case = CASES[name](tmp_path)
    show(page, case, tmp_path)
    check_saved(read(page), assess(case))
    for seed in range(12):
        if not (states := random_changes(case, seed)):
            continue
        shown, found = compare(page, case, states)
        assert number(shown["risk"]) <= 1.03 * found.worst_case.risk
        for index, claim in enumerate(found.claims):
            assert all(risk <= 1.15 * exact + 1e-15 for risk, exact in shown_risks(shown, index, claim))
        assert len(shown["defeaters"]) == sum(not each.objective for each in found.open_defeaters)
        if all(abs(each.risk / each.claim.limit - 1) > 0.15 for each in found.claims):
            assert shown["verdict"][2:] == found.verdict.replace("_", " ").upper()


FAILED_SYSTEM = {"name": "S1", "demands": 1e5, "failures": 1}
CLEAN_SYSTEMS = [{"name": name, "demands": 1e6, "failures": 0} for name in "ABCD"]
UNCERTAINTIES = {
    "the model's ranges": {"p_nf": "model"},
    "a system that failed": {"p_nf": "model", "earlier_systems": [FAILED_SYSTEM, *CLEAN_SYSTEMS]},
    "systems in the headline": {"earlier_systems": CLEAN_SYSTEMS, "earlier_systems_in_headline": True},
}


@pytest.mark.parametrize(
    ("name", "uncertainty"),
    [
        *(("unprobed", uncertainty) for uncertainty in UNCERTAINTIES),
        ("versions and faults in clusters", "the model's ranges"),
        ("a fleet on two branches, and a rate", "the model's ranges"),
        ("doubts judged for a level", "the model's ranges"),
        ("a range for the fault size", "the model's ranges"),
    ],
)
def test_an_uncertain_p_nf_follows_the_evidence_as_it_does_in_assess(page, tmp_path, name, uncertainty):
    case = CASES[name](tmp_path)
    stated = case.stated.uncertainty.model_dump(exclude_defaults=True)
    case = case.changed(uncertainty=stated | UNCERTAINTIES[uncertainty])
    show(page, case, tmp_path)
    check_saved(read(page), assess(case))
    for seed in (1, 2, 3, 7, 9):
        shown, found = compare(page, case, random_changes(case, seed))
        assert 1 - number(shown["p_nf"]) <= 1.03 * found.standing.prior.doubt
        assert number(shown["risk"]) <= 1.03 * found.worst_case.risk
        for index, claim in enumerate(found.claims):
            assert all(risk <= 1.15 * exact for risk, exact in shown_risks(shown, index, claim))
        if all(abs(each.risk / each.claim.limit - 1) > 0.15 for each in found.claims):
            assert shown["verdict"][2:] == found.verdict.replace("_", " ").upper()


def test_the_network_never_stands_in_for_the_stricter_figure_on_judged_values(page, tmp_path):
    case = loaded(level_a(model=elicited(tmp_path, ("doubt.", "effect.")), claims=[{"survival": 0.985}]))
    show(page, case, tmp_path)
    check_saved(read(page), assess(case))
    states = {"size": "large"} | dict.fromkeys(["novelty", "concurrency"], "low")
    shown, found = suppose(page, states), assess(with_evidence(case, states))
    assert found.worst_case.risk < found.leading.worst_case.risk <= number(shown["risk"])
    assert (found.claims[0].met, found.verdict) == (True, "not_supported")
    assert (shown["verdict"], shown["met"]) == ("✕ NOT SUPPORTED", [False])


def test_a_stale_model_blocks_whatever_the_evidence(page, tmp_path):
    folder = shutil.copytree(TESTS / "compatibility/format-1/modelled", tmp_path / "case")
    pooled = {"origin": "elicited", "by": "Expert A", "date": "2020-01-01", "source": "record.yaml"}
    case = loaded(level_a(model=model_with(folder, lambda name: pooled if name == "leak" else {})))
    show(page, case, tmp_path)
    shown, found = compare(page, case, {"maturity": "high"})
    assert "stale-model.record.yaml" in [each.id for each in found.open_defeaters]
    assert shown["defeaters"] == [each.text for each in found.open_defeaters]


@pytest.mark.parametrize(
    ("defeaters", "verdicts"),
    [
        ([], ["not_supported", "supported"]),
        ([{"id": "untested", "status": "resolved", "resolution": "Proved"}], ["supported", "supported"]),
        ([{"id": "untested", "status": "open"}], ["not_supported", "not_supported"]),
    ],
)
def test_a_defeater_follows_the_evidence_unless_the_case_resolves_or_lists_it(
    page, tmp_path, defeaters, verdicts
):
    case = untested(tmp_path, defeaters=defeaters, objectives=objectives(NO_TESTS))
    show(page, case, tmp_path)
    for states, verdict in zip(({"A-6.3": "partial"}, {"A-6.3": "satisfied"}), verdicts, strict=True):
        shown, found = compare(page, case, states)
        assert shown["verdict"][2:].lower().replace(" ", "_") == found.verdict == verdict


def test_work_on_an_absent_feature_blocks_and_a_fault_in_it_is_refused(page, tmp_path):
    case = loaded(level_a())
    show(page, case, tmp_path)
    shown, found = compare(page, case, {"has_parameter_data": "absent", "A-5.8": "open"})
    assert (shown["verdict"], found.verdict) == ("✓ SUPPORTED", "supported")
    assert "hanging on credits" in shown["qualifiers"]
    shown, found = compare(page, case, {"has_parameter_data": "absent", "A-5.8": "partial"})
    assert (len(shown["defeaters"]), found.verdict) == (1, "not_supported")
    shown = suppose(page, {"has_parameter_data": "absent", "A-5.8": "failed"})
    assert shown["changes"] == ["has_parameter_data"]
    assert "A-5.8 cannot have failed" in shown["notes"]


def test_a_better_prior_can_raise_a_defeater(page, tmp_path):
    """An earlier version's failure is a surprise only if the doubt is small."""
    case = loaded(
        level_a(
            objectives=objectives({"A-3.1": "open", "A-3.2": "open"}),
            fleet=fleet(("v1", 1e4, 1), ("v2", 1e4, 0)),
            faults=[{"id": "PR-1", "found_in": "v1", "fixed_in": "v2", "failures": 1}],
            another_fault=0.001,
            claims=[{"survival": 0.9}],
        )
    )
    show(page, case, tmp_path)
    assert read(page)["defeaters"] == []
    shown, found = compare(page, case, dict.fromkeys(["A-3.1", "A-3.2"], "satisfied_independently"))
    assert [each.rule for each in found.open_defeaters] == ["versions-failed"]
    assert (shown["verdict"], len(shown["defeaters"])) == ("✕ NOT SUPPORTED", 1)


def test_predictions_of_past_periods_leave_the_verdict_unsettled(page, tmp_path):
    faults = [{"id": f"F{n}", "found_in": f"v{n}", "fixed_in": f"v{n + 1}", "failures": 1} for n in (1, 2)]
    flown = fleet(("v1", 1e5, 1), ("v2", 1e5, 1), ("v3", 1e5, 0))
    case = loaded(level_a(fleet=flown, faults=faults, claims=[{"survival": 0.5, "basis": "beta"}]))
    show(page, case, tmp_path)
    shown, _ = compare(page, case, {"maturity": "high"})
    assert shown["verdict"] == "? NOT SETTLED"
    assert "predictions-failed.beta" in shown["notes"]


def test_a_monitor_that_reads_the_same_matrix_leaves_the_verdict_unsettled(page, tmp_path):
    folder = shutil.copytree(TESTS / "assessment/bought/shared-doubt", tmp_path / "case")
    monitor = folder / "m" / "case.yaml"
    monitor.write_text(monitor.read_text().replace("objectives.csv", "../objectives.csv"))
    case = load_case(folder).changed(level="D")
    show(page, case, tmp_path)
    assert suppose(page, {"A-7.5": "open"})["verdict"] == "? NOT SETTLED"
    matrix = folder / "objectives.csv"
    matrix.write_text(matrix.read_text().replace("A-7.5,satisfied", "A-7.5,open"))
    assert [each.id for each in assess(case.changed()).open_defeaters] == ["monitor.gap.A-7.5"]


def test_evidence_for_which_the_case_would_be_refused_is_not_supported(page, tmp_path):
    keys = {
        "level": "D",
        "claims": [{"survival": 0.5}],
        "uncertainty": {"fault_size": {"low": 1e-5, "high": 1e-3}},
    }
    states = dict.fromkeys(["A-6.3", "A-6.4", "A-7.2", "A-7.7"], "open")
    show(page, loaded(level_a(**keys)), tmp_path)
    with pytest.raises(InputError, match="outside this range"):
        loaded(level_a(objectives=objectives(states), **keys))
    shown = suppose(page, states)
    assert (shown["verdict"], shown["gaps"]) == ("✕ NOT SUPPORTED", [])
    assert "would be refused" in shown["defeaters"][0]


@pytest.mark.parametrize("place", ["fault_free", "source_code", "high_level_requirements", "argument"])
def test_a_supposed_fault_gives_pgmpys_posteriors_and_no_support(page, tmp_path, place):
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        from pgmpy.inference import VariableElimination

    case, states = load_case(example_path("flight-control")), {"maturity": "low", "A-7.7": "partial"}
    built = with_evidence(case, states).development
    engine = VariableElimination(to_pgmpy(built.network.nodes()))
    given = built.network.findings(built.evidence) | {place: "no" if place == "fault_free" else "faulty"}
    show(page, case, tmp_path)
    suppose(page, states)
    keyed(page, "fault").select_option(place)
    shown, model = read(page), built.network.model
    bad = {name: each.states[1] for name, each in model.factors.items()}
    for name, state in (bad | dict.fromkeys([*model.clusters, "argument"], "faulty")).items():
        expected = 1 if name == place else engine.query([name], given, show_progress=False).values[1]
        assert shown["bars"][f"{name}:{state}"][0] == pytest.approx(expected, rel=1e-10)
    suppose(page, {})
    keyed(page, "fault").select_option(place)
    assert (read(page)["verdict"], read(page)["p_nf"]) == ("✕ NOT SUPPORTED", "0")


def test_the_page_rounds_as_the_rest_of_the_product_does(page):
    values = [0.0, 1.0, 0.1 + 0.2, 0.9996, 1e-3, 9.991e-4, 1e-8, 1.5e-15, 1e-300]
    values += (10 ** np.random.default_rng(0).uniform(-12, 0, 300)).tolist()
    code = script("display").replace("export ", "")
    shown = page.evaluate(
        f"all => {{ {code}; return all.map(x => [up(x), oneMinus(x), chanceDown(x / 2, 1)]) }}", values
    )
    assert shown == [[up(each), one_minus(each), down(each / 2)] for each in values]

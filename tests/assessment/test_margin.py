"""The margin, against closed forms and against cases whose doubts were multiplied by hand."""

import pytest
from scipy.optimize import brentq

from assurance import assess, example_path, load_case
from assurance.assessment.margin import Margin
from tests.assessment.cases import assessed, fleet, generated, generated_fleet, level_a, loaded, stated
from tests.assessment.test_bodies import risk, together
from tests.assessment.test_elicited_only import DOUBTS, judged
from tests.assessment.test_fleet_scope import branches
from tests.assessment.test_system import in_series, item
from tests.yaml_text import dump_yaml

PASSED = [{"demands": 1e4, "failures": 0}]


def doubt_allowed(limit):
    """With as many demands to come as have passed, the risk is (1 − √P) / (1 + √P)."""
    return 1 - ((1 - limit) / (1 + limit)) ** 2


def root(excess, high):
    return brentq(excess, 1e-6, high, xtol=1e-12)


@pytest.mark.parametrize("limit", [0.01, 0.003, 0.001, 1e-9])
def test_one_body_has_a_closed_form(limit):
    result = assessed(stated(tests=PASSED, claims=[{"survival": 1 - limit}]))
    assert result.to_dict()["margin"] == pytest.approx(doubt_allowed(limit) / 0.01, rel=1e-6)
    assert (result.margin >= 1) == (result.verdict == "supported")


def test_the_narrowest_claim_sets_it():
    result = assessed(
        stated(tests=PASSED, claims=[{"survival": 0.9}, {"survival": 0.995}, {"survival": 0.99}])
    )
    assert result.margin == pytest.approx(doubt_allowed(0.005) / 0.01, rel=1e-8)
    assert "The margin is 1.98: claim 2 fails if" in result.margin_lines[0]


def test_a_change_is_a_body_whose_doubt_grows_too():
    history = fleet(("v1", 1e6, 0), ("v2", 1e4, 0))
    result = assessed(stated(fleet=history, versions={"v2": {"no_new_fault": 0.98}}))

    def excess(factor):
        return together(risk(1 - 0.01 * factor, 1.01e6, 1e4), risk(1 - 0.02 * factor, 1e4, 1e4)) - 0.01

    assert result.margin == pytest.approx(root(excess, 40), rel=1e-6)


def test_a_fleet_adds_the_risks_of_its_versions():
    def excess(factor):
        first, patch, second, third = (1 - factor * doubt for doubt in (0.01, 0.05, 0.1, 0.02))
        old = together(risk(first, 1.7e6, 1e3), risk(patch, 6e5, 1e3))
        new = together(risk(first, 1.17e6, 3e3), risk(second, 7e4, 3e3), risk(third, 2e4, 3e3))
        return old + new - 0.005

    assert assessed(branches(claims=[{"survival": 0.995}])).margin == pytest.approx(root(excess, 9), rel=1e-6)


def test_either_figure_of_a_rate_can_set_it():
    def margin(rate, unless):
        return assessed(stated(tests=PASSED, unprobed=0.1, claims=[{"rate": rate, "unless": unless}])).margin

    # s·D / (P + s·D) = u gives D = u / (s + u − s·u).
    assert margin(1e-3, 0.002) == pytest.approx(0.002 / (0.1 + 0.002 - 0.0002) / 0.01, rel=1e-8)
    by_rate = root(lambda factor: risk(1 - 0.01 * factor, 1e4, 1) - 1e-6, 50)
    assert margin(1e-6, 0.5) == pytest.approx(by_rate, rel=1e-6)


def test_an_elicited_case_has_the_margin_of_its_headline():
    answers = dict.fromkeys(DOUBTS, 0.001)
    result = assess(judged(loaded(level_a(tests=PASSED)), answers, answers))
    assert result.margin == pytest.approx(doubt_allowed(0.01) / 0.007, rel=1e-8)


def test_the_doubt_of_every_item_of_a_system_grows(tmp_path):
    for name, p_nf in (("a", 0.99), ("b", 0.98)):
        (tmp_path / f"{name}.yaml").write_text(dump_yaml({"format": 1, "name": name} | item(p_nf)))
    system = {"items": {"a": "a.yaml", "b": "b.yaml"}, "fails_if": {"any": ["a", "b"]}, "horizon": 1e6}
    (tmp_path / "system.yaml").write_text(dump_yaml({"format": 1, "claims": [{"survival": 0.98}]} | system))

    def excess(factor):
        doubts = [0.01 * factor, 0.02 * factor]
        return in_series(doubts, [(each, 1e6, 1e6) for each in doubts]) - 0.02

    assert assess(load_case(tmp_path)).to_dict()["margin"] == pytest.approx(root(excess, 20), rel=1e-6)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"claims": []}, None),
        ({"tests": [{"demands": 1e4, "failures": 1}]}, "fails however small"),
        ({"tests": PASSED, "claims": [{"survival": 0.5, "basis": "beta"}]}, "hold however large"),
    ],
)
def test_it_is_null_where_no_factor_turns_a_claim(keys, said):
    result = assessed(stated(**keys))
    assert result.to_dict()["margin"] is None
    assert said in result.margin_lines[0] if said else not result.margin_lines


def test_a_defeater_does_not_change_it():
    result = assessed(stated(tests=PASSED, defeaters=[{"text": "The rig differs from the aircraft"}]))
    assert result.verdict == "not_supported"
    assert result.margin == pytest.approx(doubt_allowed(0.01) / 0.01, rel=1e-8)


@pytest.mark.parametrize(("factor", "shown"), [(1.8899, "1.88"), (1.0004, "1.0004"), (0.99999, "0.999")])
def test_it_is_shown_rounded_down(factor, shown):
    assert Margin(factor, 1, factor >= 1).times == shown


def multiplied(case, factor):
    def grown(p_nf):
        return max(1 - (1 - p_nf) * factor, 0)

    versions = {
        name: each | ({"no_new_fault": grown(each["no_new_fault"])} if "no_new_fault" in each else {})
        for name, each in case["versions"].items()
    }
    return case | {
        "prior": case["prior"] | {"p_nf": grown(case["prior"]["p_nf"])},
        "versions": versions,
    }


@pytest.mark.parametrize("generate", [generated, generated_fleet])
@pytest.mark.parametrize("seed", range(24))
def test_the_claims_turn_at_the_margin(generate, seed):
    case = generate(seed)
    result = assessed(case)
    is_met = all(each.met for each in result.claims)
    assert result.subject.margin.holds == is_met
    if result.margin is None:
        return
    assert (result.margin >= 1) == is_met
    if "prior" in case and "p_nf" not in case["uncertainty"] and result.margin > 1e-3:
        assert all(each.met for each in assessed(multiplied(case, 0.999 * result.margin)).claims)
        assert not all(each.met for each in assessed(multiplied(case, 1.001 * result.margin)).claims)


def test_the_main_example_has_reasons_and_room():
    result = assess(load_case(example_path("flight-control"))).to_dict()
    assert result["margin"] >= 1.5
    assert all(each["reason"] for each in result["claims"])

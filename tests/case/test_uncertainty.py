"""Uncertain inputs in the headline. Nothing here samples."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.special import digamma, logit

from assurance import InputError, assess, load_case, worst_case
from assurance.assessment.derivation import Derivation
from assurance.assessment.experts import size_spread
from assurance.assessment.prior import BasePrior, Prior
from assurance.inference.bands import BetaShape
from assurance.inference.fault_freeness import FaultFreeness
from assurance.inference.spread import EDGE
from assurance.network.parameters import Answer
from assurance.shipped import shipped

CLAIMS = """format: 1
horizon: 1e4
claims: [{survival: 0.9}, {survival: 0.9, basis: beta}, {pfd: 1e-3, confidence: 0.9, basis: beta}]
"""
PRIOR = "prior: {p_nf: 0.9, beta: [1, 1000]}\n"
TESTS = "tests: [{name: Rig, demands: 1e5, failures: 0}]\n"
MODEL = f"level: A\nobjectives: '{shipped('data') / 'flight-control' / 'objectives.csv'}'\n"
RANGE = "p_nf: {low: 0.7, best: 0.9, high: 0.98}"


@pytest.fixture
def case(tmp_path):
    def load(uncertainty="", tests=TESTS, prior=PRIOR):
        (tmp_path / "case.yaml").write_text(f"{CLAIMS}{prior}{tests}uncertainty: {{{uncertainty}}}\n")
        return load_case(tmp_path)

    return load


def systems(number, demands, failures=0):
    listed = ", ".join(f"{{name: S{n}, demands: {demands}, failures: {failures}}}" for n in range(number))
    return f"earlier_systems: [{listed}]"


def test_the_headline_takes_the_low_ends_and_says_so(case):
    found = assess(case(f"detection: {{low: 50%, best: 0.6, high: 1}}, factors: {{rig: 0.4}}, {RANGE}"))
    record = found.to_dict()["record"]
    assert record["demands"] == 1e5
    assert 0.995 * 2e4 < record["credited"] < 2e4
    assert found.worst_case.risk == pytest.approx(worst_case(0.7, record["credited"], 1e4).risk, rel=1e-12)
    text = " ".join(str(found).split())
    for words in ("100,000 demands, 0 failures; credited as 19,9", "gentler than service", "p_nf as 0.7 in"):
        assert words in text
    assert "sampled" not in found.to_dict()


@pytest.mark.slow
@pytest.mark.parametrize("failures", [0, 3])
@pytest.mark.parametrize("demands", [5, 1e5])
@pytest.mark.parametrize(
    "doubt",
    [
        "detection: 0.999999",
        "detection: {low: 0.4, best: 1, high: 1}",
        "factors: {Rig: {low: 0.9, best: 50, high: 1000}}",
        "factors: {Rig: {low: 1, best: 2, high: 3}}",
        "fault_size: {low: 1e-6, high: 1e-2}",
        RANGE,
        f"{RANGE}, {systems(30, 1e9)}",
    ],
)
def test_stating_a_doubt_never_helps(case, doubt, demands, failures):
    tests = f"tests: [{{name: Rig, demands: {demands}, failures: {failures}}}]\n"
    for before, after in zip(assess(case("", tests)).claims, assess(case(doubt, tests)).claims, strict=True):
        assert after.risk >= before.risk


def test_a_beta_claim_must_hold_for_small_faults_too(case):
    # Beta(1, b): after r passes the odds fall by b / (b + r), and then n demands fail with n / (b + r + n).
    b = 1 / 1e-5 - 1
    odds = b / (b + 1e5) / 9
    expected = odds / (1 + odds) * 1e4 / (b + 1.1e5)
    assert assess(case("fault_size: {low: 1e-5, high: 1e-2}")).claims[1].risk == pytest.approx(expected)


def test_harsher_tests_earn_more_only_as_a_listed_assumption(case):
    found = assess(case(tests="tests: [{demands: 1e5, failures: 0, factor: {low: 2, best: 5, high: 9}}]\n"))
    assert found.standing.demands == 2e5
    assert any("harsher than service" in each.text for each in found.assumptions)


def test_campaigns_from_a_table_take_their_factor_by_name(case, tmp_path):
    (tmp_path / "tests.csv").write_text("name,demands,failures\nIron bird,1000,0\nFlight,500,0\n")
    assert assess(case("factors: {iron  bird: 3}", "tests: tests.csv\n")).standing.demands == 3500
    (tmp_path / "tests.csv").write_text("name,demands,failures,factor\nIron bird,1000,0,5\nFlight,500,0,2\n")
    assert assess(case("factors: {iron  bird: 3}", "tests: tests.csv\n")).standing.demands == 4000


@pytest.mark.slow
def test_fleets_and_arrays_carry_the_adjustments(case, tmp_path):
    (tmp_path / "fleet.csv").write_text("period,flights,failures,version\n1,0.5,0,a\n2,0.5,0,b\n")
    tests = (
        "tests: [{demands: 2, failures: 0, version: a}]\nfleet: fleet.csv\nversions: {b: {carry_over: 1}}\n"
    )
    loaded = case(f"detection: 0.1, {RANGE}", tests)
    found = assess(loaded)
    # Software that always fails passes both tests unseen with probability 0.81.
    assert found.fleet[0].worst_case_risk >= 0.243 / 0.943
    assert found.standing.tests.demands > 0
    many = Derivation(loaded).standing(
        BasePrior(FaultFreeness.from_p_nf(np.linspace(0.9, 0.99, 100_000)), (BetaShape(1, 1000),))
    )
    risks = many.worst_case(1e4).risk
    assert risks[0] == pytest.approx(found.worst_case.risk, rel=1e-12)
    assert np.all(np.diff(risks) < 0)


def test_earlier_systems_raise_the_headline_only_if_asked_and_always_lower_it(case):
    def p_nf(listed, asked):
        return assess(case(f"{RANGE}, {listed}, earlier_systems_in_headline: {asked}")).standing.prior.p_nf

    assert p_nf(systems(20, 1e7), "no") == pytest.approx(0.7)
    assert p_nf(systems(20, 1e7), "yes") > 0.85
    assert p_nf(systems(20, 0.1), "yes") == pytest.approx(0.7, abs=1e-3)
    assert p_nf(systems(3, 1e7, 1), "yes") < 0.5
    assert p_nf(systems(3, 1e7, 1), "no") == p_nf(systems(3, 1e7, 1), "yes")


@pytest.mark.slow
def test_the_headline_loads_no_pymc(case, tmp_path):
    case(f"{RANGE}, {systems(2, 1e7)}, earlier_systems_in_headline: yes, detection: 0.6")
    program = (
        "import assurance, sys; found = assurance.assess(assurance.load_case(sys.argv[1]));"
        "assert 'The earlier systems (S0, S1; 0 failed)' in str(found);"
        "assert not {'pymc', 'pytensor', 'arviz', 'scipy.stats'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path], check=True)


def test_a_models_ranges_move_together(case):
    loaded, plain = case("p_nf: model", prior=MODEL), case(prior=MODEL)
    network, evidence = loaded.development.network, loaded.development.evidence
    highs = {name: each.high for name, each in network.model.parameters.items() if name.startswith("doubt.")}
    assert assess(loaded).standing.prior.doubt >= network.evaluate(evidence, highs).prior.doubt
    assert not Prior(plain).log_odds.uncertain


def test_elicited_ranges_reach_the_sampler_unasked_and_leave_the_headline(case, tmp_path):
    text = (shipped("models") / "do178c.yaml").read_text(encoding="utf-8")
    old = "doubt.argument: {value: 0.004, low: 0.000565, high: 0.0087, origin: illustrative"
    new = old.replace("illustrative", "elicited, by: A test, date: '2026'")
    (tmp_path / "model.yaml").write_text(text.replace(old, new), encoding="utf-8")
    loaded = case(prior=f"{MODEL}model: model.yaml\n")
    p_nf = assess(loaded).standing.prior.p_nf
    assert p_nf == assess(case(prior=MODEL)).standing.prior.p_nf
    assert Prior(loaded).log_odds.at(EDGE) == pytest.approx(-logit(p_nf * 0.9913 / 0.996))


def test_the_experts_disagreement_is_not_counted_twice():
    experts = [Answer(name=str(best), low=0, best=best, high=1) for best in (1e-6, 1e-4)]
    alpha, size = size_spread(BetaShape(0.15, 250), experts)
    centre, deviation = size.at(0.0), size.slopes[0]
    assert deviation == pytest.approx(np.log(10))
    assert alpha * np.exp(centre + deviation**2 / 2) == pytest.approx(0.15 / 250)
    assert digamma(alpha) + centre == pytest.approx(digamma(0.15) - np.log(250))


@pytest.mark.parametrize(
    ("uncertainty", "words"),
    [
        ("detection: 60", "(uncertainty.detection): must be at most 1"),
        ("detection: 0", "(uncertainty.detection): must be above 0"),
        ("detection: ", "(uncertainty.detection): the value is blank"),
        ("detection: {low: 0.9, best: 0.6, high: 1}", "must rise"),
        ("detection: {low: 0.5, bset: 0.6, high: 1}", "Did you mean 'best'?"),
        ("factors: {Rigg: 2}", "Did you mean 'Rig'?"),
        ("factors: {Rig: 2, rig: 3}", "has a factor already"),
        ("factors: {Rig: -1}", "(uncertainty.factors.Rig): must be"),
        ("p_nf: 0.8", "is not a range"),
        ("p_nf: ", "'p_nf' is blank"),
        ("p_nf: model", "has no model"),
        ("p_nf: {low: 0.95, high: 0.99}", "p_nf is 0.9, which lies outside"),
        ("p_nf: {low: 0.5, best: 0.8, high: 0.99}", "(uncertainty.p_nf.best)"),
        ("fault_size: {low: 1e-6, high: 1e-5}", "mean pfd if faulty is 9.99e-4"),
        (systems(1, 10), "Give 'p_nf' a range"),
        (f"{RANGE}, {systems(1, 1, 2)}", "more failures"),
        (f"{RANGE}, {systems(2, 10).replace('S1', 's0')}", "would count twice"),
        ("earlier_systems_in_headline: yes", "there are no 'earlier_systems'"),
    ],
)
def test_bad_input_names_its_place_and_cause(case, uncertainty, words):
    with pytest.raises(InputError) as error:
        case(uncertainty)
    assert words in str(error.value)
    assert "case.yaml, line 6" in str(error.value)

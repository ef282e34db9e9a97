import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

from assurance import InputError, assess, load_case
from assurance.display import up
from assurance.shipped import shipped

BASE = "format: 1\nprior: {p_nf: 0.9, beta: [1, 1000]}\nhorizon: 1e8\nclaims: [{survival: 0.5}]\n"
PASSED = "tests: [{demands: 1e8, failures: 0}]\n"
FAILED = "tests: [{demands: 1e8, failures: 1}]\n"
PIE = "location,runs,executed,infected,propagated\na,1000,1000,1000,1000\n"
MONITOR = "monitor: {case: monitor.yaml, common_cause: 1e-9, spurious: 1e-7}"


def equal_exposure_risk(p_nf):
    return 1 - 2 * math.sqrt(p_nf) / (1 + math.sqrt(p_nf))


@pytest.fixture
def run(tmp_path):
    def assessed(methods, record=PASSED, **files):
        for name, text in files.items():
            (tmp_path / ".".join(name.rsplit("_", 1))).write_text(text)
        (tmp_path / "case.yaml").write_text(f"{BASE}{record}methods: {{{methods}}}\n")
        assessment = assess(load_case(tmp_path))
        json.dumps(assessment.to_dict(), allow_nan=False)
        return assessment

    return assessed


def figures(assessment):
    (found,) = assessment.to_dict()["methods"].values()
    return found


def said(texts, words):
    return any(words in getattr(each, "text", each) for each in texts)


def test_a_case_without_methods_does_not_import_them(tmp_path):
    (tmp_path / "case.yaml").write_text(BASE)
    code = (
        "import sys, assurance as a; a.assess(a.load_case(sys.argv[1])); "
        "print(a.__file__, 'assurance.methods' in sys.modules)"
    )
    checkout = Path(__file__).resolve().parents[2]
    printed = subprocess.check_output([sys.executable, "-c", code, tmp_path], cwd=checkout, text=True)
    assert printed == f"{checkout / 'assurance' / '__init__.py'} False\n"


def test_the_example_shows_every_method_and_lists_every_file():
    folder = shipped("data") / "monitored"
    assessment = assess(load_case(folder))
    assert set(assessment.to_dict()["methods"]) == set(type(assessment.case.stated.methods).model_fields)
    assert {each.name for each in assessment.files} == {each.name for each in folder.iterdir()}
    assert assessment.illustrative


@pytest.mark.parametrize("record", [PASSED, FAILED, ""])
def test_only_the_squeeze_play_moves_the_figures(run, record):
    others = (
        "corroboration: {pfd: 1e-6, confidence: 0.99}, self_checking: {tests: 100, checks: 5}, "
        "liability: {loss: 1e6, confidence: 0.9, test_cost: 1}, monitor: {doubt: 0.01, common_cause: 1e-6}"
    )
    plain, more = run("", record).to_dict(), run(others, record).to_dict()
    assert all(plain[key] == more[key] for key in ("worst_case", "posterior", "claims", "verdict"))


def test_long_testing_leaves_only_the_faults_below_the_floor(run):
    assessment = run("squeeze_play: {sensitivity: 1e-3, confidence: 0.8}")
    assert assessment.worst_case.risk == pytest.approx(equal_exposure_risk(0.9 / (0.9 + 0.1 * 0.2)))
    assert figures(assessment)["risk_without"] == pytest.approx(equal_exposure_risk(0.9))
    (held,) = (each for each in assessment.assumptions if each.id == "floor-held")
    assert "0.8 " in held.text
    assert said(assessment.warnings, "Beta prior gives that 0.367")  # 0.999^1000


def test_the_squeeze_play_shows_the_headline_when_tests_earn_less_than_full_credit(run):
    gentle = "tests: [{demands: 50, failures: 0, factor: 0.1}]\n"
    assessment = run("squeeze_play: {sensitivity: 0.9, confidence: 0.999999}", gentle)
    # Software that always fails in service passes each such test with probability 0.9.
    assert figures(assessment)["escape"] >= 0.9**50
    assert up(assessment.worst_case.risk) in dict(assessment.findings[0].blocks[0].rows).values()


def test_pie_counts_give_the_floor_less_their_sampling_doubt(run):
    found = figures(run("squeeze_play: {counts: pie.csv, confidence: 0.8, level: 0.95}", pie_csv=PIE))
    assert (found["sensitivity"], found["confidence"]) == pytest.approx((0.05 ** (1 / 1000), 0.75))


def test_a_blind_location_earns_nothing(run):
    assessment = run("squeeze_play: {counts: pie.csv, confidence: 0.8}", pie_csv=PIE + "b,1000,9,9,0\n")
    assert assessment.worst_case.risk == pytest.approx(equal_exposure_risk(0.9))
    assert said(assessment.warnings, "b never propagated")
    assert not figures(assessment)["applied"]


def test_a_failure_voids_the_squeeze_play(run):
    assessment = run("squeeze_play: {sensitivity: 1e-9, confidence: 0.8}", FAILED)
    assert (assessment.worst_case.risk, figures(assessment)["applied"]) == (1, False)


@pytest.mark.parametrize(("flights", "verdict"), [(1e6, "not_supported"), (500, "supported")])
def test_a_small_fault_in_an_earlier_version_defeats_the_floor(run, flights, verdict):
    fleet = f"period,flights,failures,version\n2020,{flights:.0f},1,1\n2021,1000000,0,2\n"
    assessment = run("squeeze_play: {sensitivity: 1e-3, confidence: 0.8}", "fleet: f.csv\n", f_csv=fleet)
    assert assessment.verdict == verdict
    assert said(assessment.defeaters, "speaks against the squeeze play") == (verdict != "supported")


@pytest.mark.parametrize(("factor", "defeated"), [(1, False), (100, True), (0.01, False)])
def test_a_failure_in_harsher_tests_shows_a_smaller_fault(run, factor, defeated):
    # One failure in 1,000 gives a 99% limit of 6.6e-3: a hundredth of that is under the floor.
    record = f"tests: [{{demands: 1000, failures: 1, factor: {factor}}}]\n"
    assessment = run("squeeze_play: {sensitivity: 1e-3, confidence: 0.8}", record)
    assert said(assessment.defeaters, "speaks against the squeeze play") == defeated


@pytest.mark.parametrize("record", [PASSED, FAILED, ""])
def test_p_h0_is_the_prior_whatever_the_record(run, record):
    found = figures(run("corroboration: {pfd: 1e-3, confidence: 0.99}", record))
    assert found["prior_h0"] == pytest.approx(1 - 0.1 * 0.999**1000, rel=1e-12)
    # From p_nf, not from P(H0): the odds must fall from 1/9 to 1/99.
    assert found["fault_free_tests"] == (None if record == FAILED else math.ceil(math.log(1 / 11, 0.999)))


def test_the_network_supplies_p_h0(tmp_path):
    (tmp_path / "case.yaml").write_text(
        "format: 1\nlevel: D\nhorizon: 10\nmethods: {corroboration: {pfd: 1e-30, confidence: 0.9}}"
    )
    assessment = assess(load_case(tmp_path))
    assert figures(assessment)["prior_h0"] == pytest.approx(assessment.standing.prior.p_nf)


def test_acceptance_by_the_uniform_prior_alone_is_pointed_out(run):
    assessment = run(
        "corroboration: {pfd: 1e-4, confidence: 0.99, prior_h0: 0.4}",
        "tests: [{demands: 147, failures: 0}]\n",
    )
    assert (figures(assessment)["tests"], figures(assessment)["decision"]) == (147, "accept")
    assert figures(assessment)["classical_bound"] == pytest.approx(1 - 0.01 ** (1 / 147))
    assert said(assessment.warnings, "accepts only through the shape")


def test_liability_by_period(run):
    fleet = "period,flights,failures\n2020,100000000,1\n2021,10,0\n"
    found = figures(run("liability: {loss: 1e6, confidence: 0.99}", PASSED + "fleet: f.csv\n", f_csv=fleet))
    first, second = found["fleet"]
    assert first["premium"] == pytest.approx(1e6 * math.log(100) * math.log(2))
    assert first["worst_case_loss"] == pytest.approx(1e6 * equal_exposure_risk(0.9))
    assert first["exceeds_loss"]
    assert (second["premium"], second["worst_case_loss"], found["bound"]) == (None, 1e6, None)
    assert second["beta_loss"] == pytest.approx(1e6 * 10 * 2 / (2e8 + 1001))


def test_a_profile_must_agree_with_the_record(run):
    method, header = "profile: {file: p.csv, confidence: 0.9}", "category,share,tests,failures\n"
    assert run(method, p_csv=header + "a,1,100,0\n").verdict == "supported"
    assert run(method, p_csv=header + "a,1,100,1\n").verdict == "not_supported"
    assert [each.id for each in run(method, p_csv=header + "a,1,2e8,0\n").defeaters] == [
        "profile-exceeds-record"
    ]
    assert "profile-lacks-failures" in [
        each.id for each in run(method, FAILED, p_csv=header + "a,1,100,0\n").defeaters
    ]


def test_a_monitor_gets_no_credit_for_its_tests(run):
    assessment = run(MONITOR, "", monitor_yaml=BASE.replace("0.9,", "0.99,") + PASSED)
    assert figures(assessment)["system_pfd"] == pytest.approx(
        1e-9 + (1 - 1e-9) * 0.1 * 0.01 + 1e-9, rel=1e-12
    )
    assert [each.name for each in assessment.files] == ["case.yaml", "monitor.yaml"]


def test_what_weakens_the_monitor_carries_over(run):
    assert run(MONITOR, monitor_yaml=BASE).verdict == "supported"
    failed = run(MONITOR, monitor_yaml=BASE + FAILED)
    assert (failed.verdict, figures(failed)["monitor_doubt"]) == ("not_supported", 1)
    doubted = run(MONITOR, monitor_yaml=BASE + "defeaters: [{text: Shared sensor}]\n")
    assert said(doubted.open_defeaters, "Monitor's case: Shared sensor")
    invented = run(MONITOR, monitor_yaml=BASE.replace("1000]", "1000], illustrative: yes"))
    assert figures(invented)["case"]["illustrative"]
    assert invented.findings[0].illustrative == ("monitor: prior",)
    assert said(invented.warnings, "Monitor's case: The prior is illustrative")


@pytest.mark.parametrize(
    ("methods", "cause"),
    [
        ("monitor: {doubt: 0.01}", r"common_cause\): is missing"),
        ("monitor: {common_cause: 0.01}", "either the monitor's 'case' or its 'doubt'"),
        ("monitor: {case: case.yaml, common_cause: 0.01}", "cycle"),
        (f"{MONITOR}, squeeze_play: {{counts: no.csv, confidence: 0.9}}", r"(?s)no\.csv.*monitor\.yaml"),
        ("squeeze_play: {sensitivity: 0.01}", r"confidence\): is missing"),
        ("squeeze_play: {sensitivity: 0.01, confidence: 1}", "must be below 1"),
        ("squeeze_play: {sensitivity: 0.01, confidence: 0.9, level: 0.9}", "would be ignored"),
        ("corroboration: {pfd: 0.1, confidence: 0.9, above: [1, 2], delta: 0.1}", "Keep one"),
        ("liabilty: {}", "Did you mean 'liability'"),
    ],
)
def test_bad_methods(run, methods, cause):
    with pytest.raises(InputError, match=cause):
        run(methods)

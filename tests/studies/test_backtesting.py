"""Expected values are closed forms, or come from listing every record that a predictor could meet."""

import json
import math
import runpy
from itertools import product
from pathlib import Path

import pytest

from assurance import InputError, assess, load_case
from assurance.studies import back_test
from assurance.studies.backtesting import Prediction, score
from assurance.views import back_test_plot

FLIGHTS = 10**9


def keys(failures, versions=None, p_nf=0.99, **more):
    rows = [
        {"period": f"P{row + 1}", "flights": FLIGHTS, "failures": number}
        | ({"version": versions[row]} if versions else {})
        for row, number in enumerate(failures)
    ]
    return {"prior": {"p_nf": p_nf, "beta": [1, FLIGHTS]}, "fleet": {"file": rows}, "horizon": 1} | more


def run(*arguments, **more):
    return back_test(assess(load_case(keys(*arguments, **more))))


def said(result):
    return " ".join(str(result).split())


def scored(risks, failed):
    pairs = enumerate(zip(risks, failed, strict=True), start=1)
    return score([Prediction(str(row), "", bool(own), {"beta": risk}) for row, (risk, own) in pairs], "beta")


def after_as_many(p_nf):
    """The worst-case risk when as many demands are to come as have passed."""
    return (1 - math.sqrt(p_nf)) / (1 + math.sqrt(p_nf))


def test_each_period_is_predicted_without_its_own_outcome():
    clean, failed = run([0, 0]), run([0, 3])
    for result in (clean, failed):
        risks = [each.risks["worst_case"] for each in result.periods]
        assert risks == pytest.approx([0.01, after_as_many(0.99)], rel=1e-9)
    assert (clean.failed, failed.failed) == (0, 1)


def test_each_fault_lowers_the_later_predictions_only():
    result = run([1, 2, 0], ["a", "b", "c"], another_fault=0.65)
    expected = [1 - 0.99 * 0.35**faults for faults in (0, 1, 3)]
    assert [each.risks["worst_case"] for each in result.periods] == pytest.approx(expected, rel=1e-9)
    assert result.scores["worst_case"].predicted == pytest.approx(sum(expected), rel=1e-9)


def test_the_beta_prior_is_scored_when_a_claim_rests_on_it():
    result = run([1, 0], claims=[{"survival": 0.9, "basis": "beta"}])
    # Beta(1, n) survives n demands half the time. After one failure in n, it is Beta(2, 2n − 1).
    second = 1 - (2 * FLIGHTS - 1) * (2 * FLIGHTS) / ((3 * FLIGHTS - 1) * (3 * FLIGHTS))
    assert [each.risks["beta"] for each in result.periods] == pytest.approx([0.005, second], rel=1e-9)


def test_a_record_without_a_failure_gets_no_finding():
    result = run([0] * 5)
    assert result.scores["worst_case"].too_optimistic is None
    assert "cannot tell whether" in said(result)
    assert "does not show" not in said(result)


def test_failures_in_void_periods_get_no_finding():
    result = run([1, 0, 1], p_nf=0)
    own = result.scores["worst_case"]
    assert (result.failed, result.void, own.predicted, own.observed, own.too_optimistic) == (2, 3, 0, 0, None)
    assert "cannot tell whether" in said(result)


def test_large_risks_after_a_failure_do_not_hide_it():
    result = run([1, 0, 0, 0], ["a", "b", "c", "d"], p_nf=0.9999, another_fault=0.65)
    own = result.scores["worst_case"]
    assert own.predicted > own.observed
    assert (own.chance, own.shown_by) == (pytest.approx(1e-4 / 0.8, rel=1e-9), "P1")
    assert "TOO OPTIMISTIC in part of the record" in said(result)


def test_large_risks_before_a_failure_do_not_hide_it():
    own = scored([0.6] * 100 + [1e-6], [1, 0] * 50 + [1])
    assert own.predicted > own.observed
    assert (own.too_optimistic, own.shown_by) == (True, "101")


def test_a_shortfall_that_may_be_bad_luck_is_neither_passed_nor_failed():
    result = run([1], p_nf=0.8)
    assert result.scores["worst_case"].chance == pytest.approx(0.2 / 0.8, rel=1e-9)
    assert "may have been too optimistic" in said(result)


def test_a_pass_is_not_called_a_confirmation():
    text = said(run([1, 0], ["a", "b"], p_nf=0.3))
    assert "does not show that the predictions were too optimistic" in text
    assert "does not confirm a small risk" in text


def test_the_predicted_total_is_not_rounded_up_to_the_number_seen():
    assert "0.9999 failed periods, against 1 seen" in said(run([1], p_nf=1e-6))


@pytest.mark.parametrize(("every", "too_optimistic"), [(2, True), (4, False), (8, False)])
def test_a_steady_risk_of_a_quarter_is_refuted_only_by_more_failures(every, too_optimistic):
    assert scored([0.25] * 200, [row % every == 1 for row in range(200)]).too_optimistic is too_optimistic


@pytest.mark.parametrize(
    "predict",
    [
        lambda past: 0.002,
        lambda past: 0.3,
        lambda past: 0.6 if any(past) else 0.01 / (1 + len(past)),
        lambda past: 0.001 if past and past[-1] else 0.4,
    ],
    ids=["small", "large", "rising after a failure", "falling after a failure"],
)
def test_the_chance_bounds_how_often_right_predictions_are_accused(predict):
    records = []
    for failed in product((0, 1), repeat=9):
        risks = [predict(failed[:row]) for row in range(9)]
        weight = math.prod(risk if own else 1 - risk for risk, own in zip(risks, failed, strict=True))
        records.append((scored(risks, failed).chance, weight))
    assert min(records)[0] < 0.025
    total = 0.0
    for chance, weight in sorted(records):
        total += weight
        assert total <= chance * (1 + 1e-9)


def test_an_unprobed_share_counts_once_and_hides_no_optimism():
    failures = [0] * 8 + [1]
    plain, unprobed = (run(failures, unprobed=share).scores["worst_case"] for share in (0, 0.1))
    # The first period's risk is the whole doubt, which includes the unprobed part.
    assert unprobed.predicted == pytest.approx(plain.predicted, rel=1e-12)
    assert (plain.too_optimistic, unprobed.too_optimistic) == (True, True)


def test_a_new_change_adds_only_its_own_unprobed_chance():
    more = {"versions": {"v2": {"no_new_fault": 1}, "v3": {"no_new_fault": 0.9}}, "unprobed": 0.5}
    case = keys([0] * 6, ["v1", "v1", "v2", "v2", "v3", "v3"]) | more
    periods = back_test(assess(load_case(case))).periods
    old, change = 0.005 / 0.995, 0.05 / 0.95
    assert [each.unprobed for each in periods] == pytest.approx(
        [old] * 4 + [1 - (1 - old) * (1 - change)] * 2
    )
    assert [each.risks == each.probed_risks for each in periods[1:4]] == [True] * 3
    assert periods[4].risks["worst_case"] >= 0.1


@pytest.mark.parametrize("wakes_in", range(6))
def test_an_unprobed_fault_that_wakes_late_is_not_held_against_right_predictions(wakes_in):
    risk, waiting = 1e-4, 0.2
    accused = 0.0
    for first in range(wakes_in + 1):
        periods = [
            Prediction(
                str(row), "", row == first, {"beta": risk + waiting * (row == 0)}, {"beta": risk}, waiting
            )
            for row in range(first + 1)
        ]
        accused += (risk + waiting * (first == wakes_in)) * score(periods, "beta").too_optimistic
    assert accused <= 0.025


def test_planned_periods_are_no_record():
    case = keys([0])
    case["fleet"]["file"][0] |= {"planned": "yes", "failures": ""}
    with pytest.raises(InputError, match="needs observed fleet periods"):
        back_test(assess(load_case(case)))


def test_the_plot_gives_void_periods_no_credit():
    lines = {
        each.get_label(): list(each.get_ydata()) for each in back_test_plot(run([1, 0, 1])).axes[0].lines
    }
    assert lines == {
        "Predicted: worst case, where not void": pytest.approx([0, 0.01, 0.01, 0.01], rel=1e-9),
        "Seen": [0, 1, 1, 2],
        "Seen, where not void": [0, 1, 1, 1],
    }


@pytest.fixture
def case_file(tmp_path):
    (tmp_path / "fleet.csv").write_text(f"period,flights,failures\nP1,{FLIGHTS},0\nP2,{FLIGHTS},1\n")
    (tmp_path / "case.yaml").write_text(json.dumps(keys([]) | {"format": 1, "fleet": "fleet.csv"}))
    return tmp_path / "case.yaml"


def test_the_command_prints_the_finding_and_saves_the_plot(cli, case_file, tmp_path):
    assert "TOO OPTIMISTIC" in cli("backtest", case_file, "--plot", tmp_path / "test.svg").out
    assert (tmp_path / "test.svg").read_bytes().startswith(b"<?xml")
    assert cli("backtest", case_file, "--json").json["scores"]["worst_case"] == {
        "predicted": pytest.approx(0.01 + after_as_many(0.99), rel=1e-9),
        "observed": 1,
        "chance": pytest.approx((1 - 0.99 * (1 - after_as_many(0.99))) / 0.8, rel=1e-9),
        "too_optimistic": True,
        "shown_by": "P2",
    }


def test_the_command_does_not_write_its_plot_over_an_input(cli, case_file, tmp_path):
    before = (tmp_path / "fleet.csv").read_bytes()
    assert cli("backtest", case_file, "--plot", tmp_path / "fleet.csv").status == 2
    assert (tmp_path / "fleet.csv").read_bytes() == before


def test_the_benchmark_cuts_a_log_into_periods_and_versions(tmp_path):
    benchmark = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "back_test.py"))
    (tmp_path / "log.csv").write_text("failure,time\n1,0\n2,10\n3,25\n4,4000\n")
    failures = benchmark["failures_by_period"](tmp_path / "log.csv")
    assert failures == [2, 0, 1, *[0] * 396, 1]
    periods = load_case(benchmark["write_case"](tmp_path, failures, 0.65)).record.periods
    assert [each.version for each in periods] == ["v1", "v2", "v2", *["v3"] * 397]

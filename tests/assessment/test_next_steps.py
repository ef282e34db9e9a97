"""Each step is taken as a user would take it, and must have the effect that it promised."""

import re
import shlex

import pytest

from assurance import assess, example_path, load_case
from assurance.case.examples import init_case
from assurance.display import up
from tests.assessment.cases import (
    assessed,
    fleet,
    generated,
    generated_fleet,
    level_a,
    objectives,
    side_by_side,
    stated,
)
from tests.assessment.test_margin import PASSED, doubt_allowed, multiplied

EXAMPLES = ["flight-control", "a320", "display-unit", "whole-life", "waymo", "monitored", "pitch-control"]


def step(result, name):
    return next(each for each in result.next_steps if each.id == name)


def ids(result):
    return [each.id for each in result.next_steps]


def number_after(words, text):
    return float(re.search(rf"{words} ([\d,.e-]*\d)", text)[1].replace(",", ""))


def test_closing_the_gaps_gives_the_promised_risk_and_verdict():
    gaps = {"A-4.5": "partial", "A-6.1": "failed", "A-7.5": "open"}
    before = assessed(level_a(tests=PASSED) | {"objectives": objectives(gaps)})
    after = assessed(level_a(tests=PASSED))
    closing = before.next_steps[0]
    assert closing.action.endswith("the largest first: A-6.1, A-7.5, A-4.5.")
    assert closing.effect.startswith(f"The risk is then {up(after.risk)}, and the case is supported")
    assert after.verdict == "supported"


def test_closing_a_gap_promises_no_verdict_that_something_else_blocks():
    case = level_a(tests=PASSED, defeaters=[{"text": "The compiler is new"}], claims=[{"survival": 0.999}])
    result = assessed(case | {"objectives": objectives({"A-7.5": "open"})})
    assert ids(result) == ["close-gaps", "answer-defeaters", "pass-demands"]
    assert "but claim 1 is not met" in result.next_steps[0].effect
    assert "1 other open defeater" in result.next_steps[1].action


@pytest.mark.parametrize("keys", [{}, {"unprobed": 0.05}, {"claims": [{"pfd": 1e-5, "confidence": 0.998}]}])
def test_the_demands_asked_for_are_enough_and_not_far_more(keys):
    case = stated(tests=PASSED, claims=[{"survival": 0.999}]) | keys
    more = number_after("Pass", step(assessed(case), "pass-demands").action)

    def verdict(demands):
        return assessed(case | {"tests": [*PASSED, {"demands": round(demands), "failures": 0}]}).verdict

    assert (verdict(more), verdict(0.98 * more)) == ("supported", "not_supported")


def test_where_no_demands_are_enough_it_asks_for_a_lower_doubt():
    case = stated(tests=PASSED, unprobed=0.5, claims=[{"survival": 0.999}], versions={})
    factor = number_after("With a doubt", step(assessed(case), "lower-doubt").effect)
    assert assessed(multiplied(case, factor)).verdict == "supported"


def test_flying_the_next_period_gives_the_promised_margin():
    result = assessed(stated(fleet=fleet(("v1", 4e3, 0), ("v1", 6e3, None), ("v1", 1e4, None)), horizon=None))
    flying = step(result, "fly-period")
    assert flying.action.startswith("Fly the 6,000 ")
    assert number_after("becomes", flying.effect) == pytest.approx(doubt_allowed(0.01) / 0.01, abs=0.01)


def test_flying_is_no_step_where_it_changes_nothing():
    assert "fly-period" not in ids(assess(load_case(example_path("monitored"))))


def test_the_tests_asked_for_keep_a_later_period_within_the_claim():
    case = stated(fleet=fleet(("v1", 1e4, 0), ("v1", 1e3, None), ("v1", 1e5, None)), horizon=None)
    case["claims"] = [{"survival": 0.998}]
    before = assessed(case)
    more = number_after("Pass", step(before, "keep-to-plan").action)
    assert before.outlook.first_over_limit
    assert not assessed(case | {"tests": [{"demands": more, "failures": 0}]}).outlook.first_over_limit


@pytest.mark.parametrize("scope", ["fleet", "version"])
def test_withdrawing_a_version_gives_the_promised_risk_and_verdict(scope):
    def planned(mix):
        periods = side_by_side({"v1": 1e6}, {"v1": 1e4, "v2": 1e5}, mix | {"planned": True})
        faults = [{"id": "PR-1", "found_in": "v1", "fixed_in": "v2"}]
        keys = {"horizon": None, "version": "v2", "another_fault": 0.5, "claims": [{"survival": 0.9}]}
        return assessed(stated(fleet=periods, faults=faults, scope=scope, **keys))

    before, after = planned({"v1": 1e3, "v2": 4e3}), planned({"v2": 5e3})
    withdrawal = before.next_steps[0]
    assert withdrawal.action == "Withdraw version v1 before period P3, and fly version v2 instead."
    assert withdrawal.effect.startswith(f"The risk is then {up(after.risk)}, and the case is supported")
    assert (before.verdict, after.verdict) == ("not_supported", "supported")


def test_a_fault_that_is_not_fixed_comes_first_and_no_demands_are_asked_for():
    result = assessed(stated(fleet=fleet(("v1", 1e6, 0)), faults=[{"id": "PR-7", "found_in": "v1"}]))
    assert result.next_steps[0].action.startswith("Fix fault PR-7 in a new version")
    assert "pass-demands" not in ids(result)


def test_a_case_without_a_claim_is_asked_for_one():
    assert ids(assessed(stated(claims=[])))[0] == "state-claim"


@pytest.mark.parametrize("generate", [generated, generated_fleet])
@pytest.mark.parametrize("seed", range(20))
def test_every_case_has_one_to_three_steps_and_a_blocked_one_starts_with_what_blocks_it(generate, seed):
    result = assessed(generate(seed))
    assert 1 <= len(result.next_steps) <= 3
    if result.verdict != "supported":
        assert ids(result)[0] not in (
            "answer-questions",
            "replace-illustrative",
            "fly-period",
            "write-report",
        )


@pytest.mark.parametrize("path", ["case.yaml", "a folder with a rather long name/and another one/case.yaml"])
def test_the_main_example_fits_the_first_screen(cli, tmp_path, monkeypatch, path):
    monkeypatch.chdir(tmp_path)
    init_case((tmp_path / path).parent, "flight-control")
    short, full = cli("assess", path).out, cli("assess", path, "--full").out
    assert len(short.splitlines()) <= 40
    assert {"Claims", "How narrowly", "What to do next"} <= set(short.splitlines())
    assert full.startswith(short.partition("\nAdd --full")[0])


@pytest.mark.slow
@pytest.mark.parametrize("example", EXAMPLES)
def test_each_printed_command_runs(cli, tmp_path, monkeypatch, example):
    monkeypatch.chdir(tmp_path)
    init_case(tmp_path / "my case", example)
    commands = set(re.findall(r"`assurance ([^`\n]+)`", cli("assess", "my case").out))
    assert len(commands) >= 2
    for command in commands:
        quicker = ["--no-sample"] if command.startswith("report") else []
        run = cli(*shlex.split(command), *quicker)
        assert run.status == 0, run.err

from dataclasses import replace

import pytest

from assurance import InputError, assess
from assurance.network.inputs import compliant
from assurance.studies.sensitivity.scenarios import compare_scenarios


def test_the_default_is_each_level_met_exactly_with_this_process(with_gaps, agrees):
    own, *levels = compare_scenarios(with_gaps).scenarios
    agrees(own.outcome, with_gaps)
    built = with_gaps.case.development
    model = built.network.model
    for level, each in zip("ABCD", levels, strict=True):
        evidence = replace(built.evidence, objectives=compliant(model, level).objectives)
        source = replace(built, evidence=evidence, level=level, requirements=model.requirements(level))
        agrees(each.outcome, assess(replace(with_gaps.case, development=source)))
    assert [each.outcome.risk for each in levels] == sorted(each.outcome.risk for each in levels)


def test_a_named_scenario_is_what_an_assessment_of_it_gives(with_gaps, write, reassess, agrees):
    states, indicators = {"A-5.6": "satisfied_independently", "A-3.3": "open"}, {"maturity": "high"}
    scenario = {"objectives": states, "indicators": indicators, "parameters": {"leak": 0.5}, "tests": 2500}
    costs = write(
        "costs",
        objectives={"A-5.6": 40, "A-3": 7},
        independence={"A-3": 0, "A-5": 5},
        indicators={"maturity": {"high": 100}},
        tests={"cost": 2, "per": 1000},
    )
    each = compare_scenarios(with_gaps, write(scenarios=[{"name": "Mixed", **scenario}]), costs).scenarios[1]
    agrees(each.outcome, reassess(with_gaps, states | indicators, {"leak": 0.5}, 2500))
    assert (each.cost, each.saving) == (40 + 5 + 100 + 3 * 2, 7)


def test_dropping_an_objective_is_a_gap_unless_the_requirement_goes_too(supported, write):
    scenarios = [
        {"name": "Skipped", "level": "A", "objectives": {"A-7.5": "open"}},
        {"name": "Not required", "level": "A", "required": {"A-7.5": "-"}},
    ]
    study = compare_scenarios(supported, write(scenarios=scenarios), write("costs", tests={"cost": 1}))
    own, skipped, eased = study.scenarios
    assert own.outcome.risk < skipped.outcome.risk == eased.outcome.risk
    assert (skipped.outcome.gaps, eased.outcome.gaps) == (1, 0)
    # An easing with no reason is a defeater in a scenario, as it is in a case.
    assert (eased.outcome.claims_hold, eased.outcome.verdict) == (True, "not_supported")
    assert eased.saving is None
    assert "'Not required' asks less than level A does of A-7.5" in study.warnings[-1]


def test_every_problem_of_a_scenario_is_reported(with_gaps, write):
    scenario = {
        "name": "Wrong",
        "level": "E",
        "objectives": {"A-99": "open", "A-4.13": "failed"},
        "indicators": {"size": "tiny"},
        "parameters": {"leak": 2, "leek": 0.1},
    }
    with pytest.raises(InputError) as error:
        compare_scenarios(with_gaps, write(scenarios=[scenario]))
    assert len(error.value.problems) == 6
    assert all(", line " in each.place for each in error.value.problems)


def test_a_stated_prior_takes_tests_and_parameters_but_no_level(void, write, reassess, agrees):
    study = compare_scenarios(void, write(scenarios=[{"name": "More", "tests": 1e6}]))
    agrees(study.scenarios[1].outcome, reassess(void, tests=1e6))
    with pytest.raises(InputError, match="no prior from objectives"):
        compare_scenarios(void, write(scenarios=[{"name": "A", "level": "A"}]))

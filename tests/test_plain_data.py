"""Every result of the methods and of an elicitation gives plain JSON data, even from NumPy arguments."""

import inspect
import json
from types import MappingProxyType

import numpy as np
import pytest

from assurance import elicitation, load_model, methods, read_record
from assurance.formats.elicitation.record_file import synthetic_panel_path

TESTS, LEVEL = np.int64(1000), np.float64(0.99)
COUNTS = [methods.PieCounts("line 1", *np.array([100, 50, 20, 10]))]
PROFILE = [methods.Category("all", np.float64(1), TESTS, np.int64(1))]
PLAIN_NUMBERS = {"beta_from_moments", "beta_from_tests", "checks_needed"}


def double(x):
    return 2 * x


def record():
    return read_record(synthetic_panel_path())


def panel(**rule):
    return elicitation.pool(record(), load_model(), elicitation.Rule(**rule))


def checked():
    return methods.SelfCheck(abs, methods.BoundedVariation((0, 1), 1, 0.5), abs, tests=TESTS, checks=10)


RESULTS = {
    "corroborate": lambda: [
        methods.corroborate(0.01, LEVEL),
        methods.corroborate(0.01, LEVEL, np.int64(1), methods.Hypothesis(0.4), TESTS),
    ],
    "dependability": lambda: [methods.dependability(TESTS, 10)],
    "draw_plan": lambda: [plan := methods.draw_plan(PROFILE, TESTS), *plan.categories],
    "estimate_pfd": lambda: [methods.estimate_pfd(TESTS, LEVEL, prior=np.ones(2))],
    "measure_pie": lambda: methods.measure_pie(double, np.arange(3)),
    "monitored_system": lambda: [methods.monitored_system(*np.full(3, 0.01))],
    "pie_sensitivity": lambda: [methods.pie_sensitivity(COUNTS, LEVEL)],
    "pointwise_sensitivity": lambda: [methods.pointwise_sensitivity(COUNTS, LEVEL)],
    "premium": lambda: [methods.premium(np.float64(1e6), LEVEL, TESTS, 5, test_cost=1, p_nf=0.9)],
    "profile_bound": lambda: [methods.profile_bound(PROFILE, LEVEL, np.float64(0.01))],
    "squeeze_play": lambda: [methods.squeeze_play(0.001, LEVEL, TESTS, 0.9, TESTS)],
    "SelfCheck": lambda: [checked()(np.float64(0.5)), checked().judge(9, 0.5)],
    "calibrated": lambda: [elicitation.calibrated(panel())],
    "pool": lambda: [
        scored := panel(weights="global"),
        scored.pooled["doubt.argument"],
        scored.pooled["doubt.argument"].distribution,
        panel(method="log", weights=MappingProxyType(dict.fromkeys(record().experts, 2))),
    ],
    "questions_for": lambda: list(elicitation.questions_for(load_model()).values()),
    "load_model": lambda: [load_model()],
    "read_record": lambda: [record()],
}


def types_in(data):
    parts = [*data, *data.values()] if isinstance(data, dict) else data if isinstance(data, list) else []
    return {type(data)}.union(*map(types_in, parts))


def test_every_function_is_tried():
    functions = {
        name
        for module in (methods, elicitation)
        for name in module.__all__
        if inspect.isfunction(getattr(module, name))
    }
    assert functions - RESULTS.keys() == PLAIN_NUMBERS


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_gives_plain_json_data(name):
    found = [result.to_dict() for result in RESULTS[name]()]
    assert found
    assert all(found)
    assert types_in(found) <= {dict, list, str, int, float, bool, type(None)}
    assert json.loads(json.dumps(found, allow_nan=False)) == found


@pytest.mark.parametrize("read", [load_model, record])
def test_the_data_of_a_file_loses_nothing(read):
    original = read()
    assert type(original).model_validate(original.to_dict()) == original


def test_a_missing_limit_is_none():
    kind = elicitation.questions_for(load_model())["effect.difficulty"].to_dict()["kind"]
    assert (kind["above"], kind["below"]) == (1, None)

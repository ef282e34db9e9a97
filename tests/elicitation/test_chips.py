"""What the network takes from chips, against the chips' own mean by quadrature."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.stats import loguniform

from assurance import load_model
from assurance.elicitation import ElicitationRecord, Rule, calibrated, pool, questions_for
from assurance.elicitation.chips import chips_entry
from assurance.elicitation.entry import from_chips, roulette_edges, shortened
from assurance.elicitation.staleness import staleness
from assurance.errors import InputError

MODEL = load_model()
KNOWN = questions_for(MODEL)
# The 95% point lies in the upper lump, but the fit has little of its weight there.
LUMPS = [0, 0, 0, 0, 11, 0, 0, 9, 0, 0, 0, 0]


def given(name, chips, **more):
    """An answer as the form saves it, and the mean of its chips."""
    question = KNOWN[name]
    edges = roulette_edges(question, question.base)
    points = shortened(question, from_chips(edges, chips), question.base)
    answer = {"expert": "A", "question": name, "of": question.base, "time": "2025-01-31"}
    answer |= dict(zip(("low", "best", "high"), points, strict=True), entered=chips_entry(edges, chips))
    means = [loguniform(low, high).mean() for low, high in pairwise(edges)]
    return answer | more, np.average(means, weights=chips) / (question.base or 1)


def pooled(*answers, rule=None):
    return pool(ElicitationRecord(format=1, answers=answers), MODEL, rule)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "side"),
    [
        ("doubt.argument", "above"),
        ("overall", "above"),
        ("known_fault", "above"),
        ("unprobed", "above"),
        ("loss.failed", "above"),
        ("fault_size", "above"),
        ("no_new_fault", "below"),
        ("weak_tests.catch", "at"),
        ("catch.source_code", "at"),
        ("effect.difficulty", "at"),
    ],
)
def test_the_value_is_never_on_the_hopeful_side_of_the_chips(name, side):
    random, bins = np.random.default_rng(1), len(roulette_edges(KNOWN[name], KNOWN[name].base)) - 1
    for _ in range(15):
        chips = random.multinomial(20, random.dirichlet(np.full(bins, 0.2))).tolist()
        answer, mean = given(name, chips)
        ratio = pooled(answer).pooled[name].distribution.value / mean
        assert side == "below" or ratio > 1 - 1e-8, chips
        assert side == "above" or ratio < 1 + 1e-8, chips


@pytest.mark.parametrize("method", ["linear", "log", "pessimistic"])
def test_two_lumps_reach_the_model_with_their_own_mean(method):
    answer, mean = given("doubt.argument", LUMPS)
    panel = pooled(answer, answer | {"expert": "B"}, rule=Rule(method))
    assert calibrated(panel).parameters["doubt.argument"].value == pytest.approx(mean, rel=1e-8)
    assert any("The fit misses the chips" in text and "is moved" in text for text in panel.warnings)


def test_a_model_from_the_three_points_alone_is_stale():
    answer, mean = given("doubt.argument", LUMPS)
    record = ElicitationRecord(format=1, answers=[answer])
    for entered, stale in (("", ["doubt.argument"]), (answer["entered"], [])):
        model = calibrated(pooled(answer | {"entered": entered}), "record.yaml")
        number = model.parameters["doubt.argument"]
        assert (number.value < 0.9 * mean) == bool(stale)
        assert staleness(model, record, {"doubt.argument": number}, "").stale == stale


def test_repeating_the_points_keeps_the_chips_and_changing_them_does_not():
    answer, mean = given("doubt.argument", LUMPS)
    again = answer | {"round": 2, "entered": ""}
    assert pooled(answer, again).pooled["doubt.argument"].distribution.value == pytest.approx(mean, rel=1e-8)
    changed = again | {"low": again["low"] / 2}
    assert pooled(answer, changed).pooled["doubt.argument"].distribution.value < 0.9 * mean


def test_both_lumps_of_a_fault_size_keep_their_bands():
    size = calibrated(pooled(given("fault_size", LUMPS)[0])).fault_size
    weights = dict(zip(size.edges, size.weights, strict=False))
    assert weights[1e-8] > 0.9 * 11 / 20
    assert weights[1e-5] > 0.9 * 9 / 20
    assert weights[1e-2] > 0


@pytest.mark.parametrize("entered", ["Chips: many", "Chips: 5 in 3 to 1", "Chips: 5 in 1 to 9; 5 in 3 to 10"])
def test_chips_that_cannot_be_read_are_named(entered):
    with pytest.raises(InputError, match=r"A, round 1, doubt\.argument: .*chips"):
        pooled(given("doubt.argument", LUMPS, entered=entered)[0])


def test_rounding_keeps_the_distance_from_certainty():
    points = shortened(KNOWN["no_new_fault"], (99.7671, 99.8, 99.9437), 100)
    assert [100 - each for each in points] == pytest.approx([0.2329, 0.2, 0.0563], rel=0.005)

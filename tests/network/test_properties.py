"""What any network for DO-178C must satisfy, whatever its parameters."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assurance.errors import InputError
from assurance.network.evidence import Compliance, Evidence, Status
from assurance.network.gaps import find_gaps, gap_reason
from assurance.network.inputs import Inputs, compliant, reference_case
from assurance.network.parameters import kind_of

seeds = st.integers(0, 2**32)
RISING = [Status.FAILED, Status.OPEN, Status.PARTIAL, Status.SATISFIED]
ROUNDING = 1e-14


def random_evidence(model, rng):
    """From nearly perfect to nearly hopeless."""
    slips = rng.choice([0.02, 0.2, 0.9])
    return Evidence(
        {
            name: Compliance(RISING[rng.integers(4) if rng.random() < slips else 3], rng.random() > slips)
            for name in model.objective
        },
        {name: str(rng.choice(list(each.states))) for name, each in model.indicators.items()},
    )


def random_parameters(model, rng):
    return {
        name: float(each.quantile(kind_of(name), rng.uniform(1e-3, 1 - 1e-3)))
        for name, each in model.parameters.items()
    }


def changed(evidence, name, status, independent=False):
    return replace(evidence, objectives={**evidence.objectives, name: Compliance(status, independent)})


def best_indicators(model):
    return {name: next(iter(each.states)) for name, each in model.indicators.items()}


def test_the_objectives_are_the_reference_table(model, reference):
    ours = [(each.id, each.table, each.section, each.topic, *each.required) for each in model.objectives]
    assert ours == [tuple(row.values()) for row in reference("do178c-objectives.csv")]
    letters = [list(model.requirements(level).values()) for level in "ABCD"]
    assert [71 - each.count("-") for each in letters] == [71, 69, 62, 26]
    assert [each.count("I") for each in letters] == [30, 18, 5, 2]


def test_every_shipped_number_is_marked_illustrative(model):
    assert set(model.illustrative) == {*model.parameters, "fault_size"}


@given(seeds, st.floats(-15, -0.01))
def test_calibrated(model, network, seed, power):
    parameters = random_parameters(model, np.random.default_rng(seed)) | {"doubt.architecture": 10**power}
    for name, doubt in network.evaluate(reference_case(model), parameters).clusters.items():
        assert doubt == pytest.approx(parameters[f"doubt.{name}"], rel=1e-9, abs=0)


def test_an_omission_costs_what_its_parameter_says(model, network):
    evidence = changed(reference_case(model), "A-3.2", Status.OPEN)
    found = network.evaluate(evidence, {"doubt.high_level_requirements": 1e-15, "omission.A-3.2": 0.25})
    assert found.clusters["high_level_requirements"] == pytest.approx(0.25, rel=1e-9)


@pytest.mark.slow
@given(seeds)
def test_better_evidence_never_lowers_p_nf(model, network, seed):
    rng = np.random.default_rng(seed)
    row, parameters = network.inputs.encode(random_evidence(model, rng)), random_parameters(model, rng)
    # Each input in each of its states, all else kept.
    pairs = [
        (column, state) for column, size in enumerate(network.wiring.sizes[:-2]) for state in range(size)
    ]
    rows = np.tile(row, (len(pairs), 1))
    rows[np.arange(len(pairs)), [column for column, _ in pairs]] = [state for _, state in pairs]
    p_nf = dict(zip(pairs, network.evaluate_batch(rows, parameters).prior.p_nf, strict=True))
    objective = [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (4, 5)]
    for column, size in enumerate(network.wiring.sizes[:-2]):
        for better, worse in objective if size == 6 else [(state, state + 1) for state in range(size - 1)]:
            assert p_nf[column, better] >= p_nf[column, worse] * (1 - ROUNDING)


def test_each_objective_indicator_and_required_independence_matters(model, network):
    full = reference_case(model)
    for name, objective in model.objective.items():
        steps = [changed(full, name, status) for status in RISING]
        steps += [full] * objective.needs_independence
        assert np.all(np.diff([network.evaluate(step).prior.p_nf for step in steps]) > 1e-7), name
    for name, indicator in model.indicators.items():
        steps = [replace(full, indicators={**full.indicators, name: state}) for state in indicator.states]
        assert np.all(np.diff([network.evaluate(step).prior.p_nf for step in steps]) < -1e-7), name


def test_silence_and_not_applicable_earn_nothing(model, network):
    worst = {name: list(each.states)[-1] for name, each in model.indicators.items()}
    for status in (Status.OPEN, Status.NOT_APPLICABLE):
        spoken = Evidence(dict.fromkeys(model.objective, Compliance(status, True)), worst)
        assert network.evaluate(spoken).prior == network.evaluate(Evidence()).prior


def test_levels_are_ordered_and_no_evidence_is_below_a_tenth(model, network):
    assert np.all(np.diff([network.evaluate(compliant(model, level)).prior.p_nf for level in "ABCD"]) < 0)
    assert network.evaluate(Evidence()).prior.p_nf < 0.1
    assert network.evaluate(Evidence({}, best_indicators(model), frozenset(model.features))).prior.p_nf < 0.1


@given(seeds)
def test_no_cluster_is_masked(model, network, seed):
    rng = np.random.default_rng(seed)
    found = network.evaluate(random_evidence(model, rng), random_parameters(model, rng))
    assert found.summed_doubt == pytest.approx(min(sum(found.clusters.values()), 1))
    assert max(found.clusters.values()) - ROUNDING <= found.prior.doubt <= found.summed_doubt + ROUNDING
    assert found.prior.p_nf + found.prior.doubt == pytest.approx(1, abs=ROUNDING)


def test_one_failed_verification_takes_p_nf_below_a_half(model, network):
    perfect = Evidence(
        dict.fromkeys(model.objective, Compliance(Status.SATISFIED, True)), best_indicators(model)
    )
    verifying = [name for name, each in model.objective.items() if each.table in ("A-3", "A-4", "A-5", "A-6")]
    assert len(verifying) == 34
    for name in verifying:
        assert network.evaluate(changed(perfect, name, Status.FAILED, True)).prior.p_nf < 0.5, name


def test_tests_do_little_against_wrong_requirements(model, network):
    full = reference_case(model)
    untested = replace(
        full, objectives={name: row for name, row in full.objectives.items() if name[2] not in "67"}
    )
    before, after = network.evaluate(full).clusters, network.evaluate(untested).clusters
    assert after["high_level_requirements"] < 1.25 * before["high_level_requirements"]
    assert after["source_code"] > 3 * before["source_code"]


def test_an_absent_feature_removes_its_faults_and_its_gaps(model, network):
    full = reference_case(model)
    kept = {name: row for name, row in full.objectives.items() if name not in ("A-4.13", "A-5.8", "A-5.9")}
    lean = replace(full, objectives=kept, absent=frozenset({"partitioning", "parameter_data"}))
    found = network.evaluate(lean).clusters
    assert found["parameter_data"] == 0
    # One of seven objectives' share of the 70% that is not leak.
    assert found["architecture"] == pytest.approx(0.001 * (1 - 0.7 / 7), rel=1e-3)
    assert gaps(model, lean, "A") == []
    assert gaps(model, changed(lean, "A-2.7", Status.OPEN), "A") == ["A-2.7"]
    with pytest.raises(InputError, match="said to be absent"):
        network.evaluate(changed(lean, "A-5.8", Status.FAILED))


@pytest.mark.parametrize(
    ("name", "status", "level", "reason"),
    [
        ("A-3.1", Status.SATISFIED, "A", "without the required independence"),
        ("A-3.1", Status.PARTIAL, "D", "partly met"),
        ("A-3.1", Status.NOT_APPLICABLE, "D", "not applicable"),
        ("A-3.1", Status.OPEN, "D", "open"),
        ("A-7.5", Status.FAILED, "D", "has failed"),
        ("A-3.1", Status.SATISFIED, "C", None),
        ("A-7.5", Status.OPEN, "B", None),
    ],
)
def test_gaps(model, name, status, level, reason):
    evidence = changed(compliant(model, level), name, status)
    found = [
        (each, reason in gap_reason(evidence.objectives.get(each))) for each in gaps(model, evidence, level)
    ]
    assert found == ([(name, True)] if reason else [])


def test_a_batch_gives_what_single_cases_give(model, network):
    rng = np.random.default_rng(1)
    cases = [(random_evidence(model, rng), random_parameters(model, rng)) for _ in range(5)]
    states = np.array([network.inputs.encode(evidence) for evidence, _ in cases] * 1000)
    parameters = {name: np.array([each[name] for _, each in cases] * 1000) for name in model.parameters}
    batch = network.evaluate_batch(states, parameters)
    for index, case in enumerate(cases, start=4995):
        single = network.evaluate(*case)
        assert batch.prior.doubt[index] == pytest.approx(single.prior.doubt, rel=1e-12)
        assert batch.fault_size.shape.alpha[index] == pytest.approx(single.fault_size.shape.alpha, rel=1e-10)


def test_bad_states_and_parameters_are_refused(model, network):
    row = network.inputs.encode(Evidence())
    with pytest.raises(InputError, match="does not have"):
        network.evaluate_batch(row + 2)
    with pytest.raises(InputError, match=r"known_fault: must be above 0\.5"):
        network.evaluate_batch(row, {"known_fault": [0.9, 0.4]})
    with pytest.raises(InputError, match="Did you mean 'leak'"):
        network.evaluate_batch(row, {"leek": 0.1})


def gaps(model, evidence, level):
    inputs = Inputs.of(model)
    flags = find_gaps(inputs, inputs.encode(evidence)[None], model.requirements(level))[0]
    return [name for name, flag in zip(model.objective, flags, strict=True) if flag]

"""After a fault was found in a cluster: no doubt is below Bayes' rule's, and none falls as the evidence gets worse."""

import numpy as np
import pytest

from assurance.network.bridge import check_against_pgmpy
from assurance.network.evidence import Compliance, Evidence, Status
from assurance.network.inputs import reference_case
from assurance.network.parameters import kind_of
from tests.network.test_properties import ROUNDING, changed, random_evidence
from tests.network.test_small_models import house

OBJECTIVE_STEPS = [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (4, 5)]


def far_parameters(model, rng):
    """Far beyond the model's ranges, as a panel's answers may be."""
    return {
        name: float(kind_of(name).from_scale(kind_of(name).to_scale(each.value) + rng.normal(0, 1.5)))
        for name, each in model.parameters.items()
    }


@pytest.mark.parametrize("seed", range(40))
def test_worse_evidence_lowers_no_doubt(model, network, seed):
    rng = np.random.default_rng(seed)
    found = set(rng.choice(list(model.clusters), rng.integers(1, 4)))
    row = network.inputs.encode(random_evidence(model, rng) if seed % 2 else reference_case(model))
    steps = [
        (column, *step)
        for column, size in enumerate(network.wiring.sizes[: -len(model.features)])
        for step in (OBJECTIVE_STEPS if size == 6 else [(state, state + 1) for state in range(size - 1)])
    ]
    columns, *states = np.transpose(steps)
    parameters, doubts = far_parameters(model, rng), []
    for each in states:
        rows = np.tile(row, (len(steps), 1))
        rows[np.arange(len(steps)), columns] = each
        evaluation = network.evaluate_batch(rows, parameters, found)
        doubts.append(
            np.array([evaluation.prior.doubt, -evaluation.prior.p_nf, *evaluation.clusters.values()])
        )
    better, worse = doubts
    assert (worse >= better - ROUNDING * np.abs(better)).all()


def test_a_shortfall_does_not_take_the_blame_from_the_team(tmp_path):
    network = house(
        tmp_path,
        "factors: {team: {title: Team, states: [good, bad], causes: [R1]}}",
        {"adverse.team": 0.5, "effect.team": 2, "weight.R1": 0.6},
    )
    # A good team leaves no fault with chance x and a bad one with x². On average that is 0.99, or 0.9 for R2.
    met, omitted = ((np.sqrt(1 + 8 * clean) - 1) / 2 for clean in (0.99, 0.9))

    def bad_team(x):
        return (1 - x**2) / (1 - x + 1 - x**2)

    evidence = Evidence({"R1": Compliance(Status.SATISFIED, True)})
    x, bad = met * omitted, bad_team(met)
    assert bad > bad_team(x) + 0.005
    found = network.evaluate(evidence, found={"code"})
    assert found.adverse["team"] == pytest.approx(bad, rel=1e-12)
    assert found.prior.p_nf == pytest.approx(0.98 * ((1 - bad) * x + bad * x**2), rel=1e-12)


@pytest.mark.parametrize("objective", ["", "A-3.1", "A-7.5"])
def test_pgmpy_agrees_where_either_kind_of_shortfall_would_explain_the_fault(model, network, objective):
    evidence = changed(reference_case(model), objective, Status.OPEN) if objective else reference_case(model)
    assert check_against_pgmpy(network, evidence, {"high_level_requirements"}) < 1e-12


def test_with_no_shortfall_the_doubt_is_that_of_bayes_rule_and_otherwise_no_lower(model, network):
    def bayes(evidence):
        hazard, joint = network.calibration.by_joint_state(network.inputs.encode(evidence)[None], {})
        weights = joint[0] * -np.expm1(-hazard[0, list(model.clusters).index("source_code")])
        return 1 - (1 - network.values["doubt.argument"]) * np.average(
            np.exp(-hazard[0].sum(0)), weights=weights
        )

    def doubt(evidence):
        return network.evaluate(evidence, found={"source_code"}).prior.doubt

    assert doubt(reference_case(model)) == pytest.approx(bayes(reference_case(model)), rel=1e-12)
    for seed in range(50):
        evidence = random_evidence(model, np.random.default_rng(seed))
        assert bayes(evidence) - ROUNDING <= doubt(evidence)

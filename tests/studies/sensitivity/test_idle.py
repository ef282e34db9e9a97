"""Parameters that studies leave out because they cannot move a figure."""

import numpy as np
import pytest

from assurance import assess, load_case, load_model
from assurance.network.evaluation import Network
from assurance.network.inputs import compliant
from assurance.studies import sensitivity_study
from assurance.studies.sensitivity.chain import Chain
from benchmarks.large_cases import write_case
from tests.network.test_properties import random_evidence


@pytest.mark.parametrize("level", ["", "C"])
def test_an_idle_parameter_moves_nothing(level):
    model = load_model()
    asked = model.parameters["doubt.source_code"].model_copy(update={"level": level})
    network = Network(model.with_numbers({"doubt.source_code": asked}))
    cases = [compliant(model, "A"), compliant(model, "D"), random_evidence(model, np.random.default_rng(0))]
    for evidence in cases:
        idle = network.wiring.idle(network.inputs.encode(evidence)) & network.values.keys()
        assert idle
        moved, usual = (network.evaluate(evidence, each) for each in (dict.fromkeys(idle, 0.9), {}))
        assert moved.prior.doubt == pytest.approx(usual.prior.doubt, rel=1e-12)
        assert moved.adverse == pytest.approx(usual.adverse, rel=1e-12)


def test_objectives_that_are_met_add_no_scenario_of_parameters(tmp_path, monkeypatch):
    sizes, run = [], Chain.run

    def counted(chain, states=None, values=None):
        sizes[-1] += sum(map(np.size, (values or {}).values()))
        return run(chain, states, values)

    monkeypatch.setattr(Chain, "run", counted)
    for count in (71, 213):
        sizes.append(0)
        assessment = assess(load_case(write_case(tmp_path / str(count), "objectives", count)))
        assert len(sensitivity_study(assessment, "tornado").bars) > count
        assert len(sensitivity_study(assessment, "flips").flips) > count
    assert sizes[0] == sizes[1] > 0


def test_a_study_of_an_idle_parameter_alone_has_every_draw(supported):
    assert "omission.A-3.1" in Chain.of(supported).idle
    study = sensitivity_study(supported, "uncertainty", parameters=["omission.A-3.1"], samples=20)
    assert study.risks == pytest.approx([supported.worst_case.risk] * 20, rel=1e-12)
    assert {each.share for each in study.shares} == {1}

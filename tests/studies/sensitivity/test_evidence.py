import numpy as np
import pytest
from scipy.integrate import quad

from assurance.network.bridge import to_pgmpy
from assurance.studies.sensitivity.diagnosis import diagnosis
from assurance.studies.sensitivity.evidence import evidence_study, unknowns_study


def test_each_change_is_what_an_assessment_of_it_gives(with_gaps, reassess, agrees):
    study = evidence_study(with_gaps)
    changes = [*study.gains, *study.losses[::4], *(each for each in study.losses if each.kind == "feature")]
    assert {each.kind for each in changes} == {"objective", "independence", "indicator", "feature"}
    for change in changes:
        agrees(change.outcome, reassess(with_gaps, {change.item: change.after}))


def test_losses_raise_the_risk_and_gains_lower_it_in_order(with_gaps):
    study = evidence_study(with_gaps)
    risks = [each.outcome.risk for each in (*study.losses, *reversed(study.gains))]
    assert risks == sorted(risks, reverse=True)
    assert study.losses[-1].outcome.risk > with_gaps.worst_case.risk > study.gains[-1].outcome.risk


def test_every_objective_and_every_independence_of_level_a_can_be_lost(supported):
    kinds = [each.kind for each in evidence_study(supported).losses]
    assert (kinds.count("objective"), kinds.count("independence")) == (71, 30)


def test_the_margin_for_uncertain_inputs_follows_the_evidence(variant, reassess, agrees):
    assessment = variant(uncertainty={"p_nf": "model"}, process={}, claims=[{"survival": 0.9}])
    (size,) = (each for each in unknowns_study(assessment).unknowns if each.item == "size")
    agrees(size.best, reassess(assessment, {"size": "small"}))


def test_unknowns_are_what_the_case_leaves_out(variant, reassess, agrees):
    assessment = variant(claims=[{"survival": 0.99}])
    indicators = assessment.evaluation.model.indicators
    unknowns = unknowns_study(assessment).unknowns
    stated = {"team_experience", "maturity", "audit_findings"}
    assert {each.item for each in unknowns} == set(indicators) - stated | {"A-7.5", "A-7.9"}
    assert unknowns[0].best.risk == min(each.best.risk for each in unknowns)
    for each in unknowns:
        if own := indicators.get(each.item):
            agrees(each.typical, reassess(assessment, {each.item: own.typical}))
            agrees(each.best, reassess(assessment, {each.item: next(iter(own.states))}))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(("demands", "failures"), [(200, 3), (1e7, 1), (1e5, 0)])
def test_diagnosis_is_the_posterior_that_pgmpy_gives(variant, demands, failures):
    from pgmpy.inference import VariableElimination

    assessment = variant(tests=[{"demands": demands, "failures": failures}])
    built = assessment.case.development
    passes, failed = demands - failures, max(failures, 1)
    edges = np.log(built.network.model.fault_size.edges)

    def likelihood(log_q):
        return np.exp(failed * log_q + passes * np.log1p(-np.exp(log_q)))

    by_band = [0, *(quad(likelihood, *edges[at : at + 2], epsabs=0)[0] for at in range(len(edges) - 1))]
    engine, findings = (
        VariableElimination(to_pgmpy(built.network.nodes())),
        built.network.findings(built.evidence),
    )
    suspects = diagnosis(assessment).suspects
    for each in suspects:
        joint = engine.query([each.cluster, "pfd"], findings, show_progress=False)
        clean, faulty = (joint.values if joint.variables[1] == "pfd" else joint.values.T) @ by_band
        assert each.probability == pytest.approx(faulty / (clean + faulty), rel=1e-7)
    assert suspects[0].probability == max(each.probability for each in suspects)

"""The batch evaluation against two general engines."""

from dataclasses import replace

import numpy as np
import pyagrum as gum
import pytest

from assurance.network.bridge import check_against_pgmpy, to_pgmpy
from assurance.network.evaluation import Network
from assurance.network.inputs import compliant
from assurance.network.tables import grid_places
from benchmarks.large_cases import multiplied
from tests.network.test_properties import random_evidence


def test_pgmpy_agrees_on_every_output(model, network):
    evidence = replace(compliant(model, "C"), absent=frozenset(model.features))
    assert check_against_pgmpy(network, evidence) < 1e-12


def test_the_check_notices_a_wrong_batch_path(model):
    broken = Network(model)
    broken.wiring.guards.into[:] = np.roll(broken.wiring.guards.into, 1, axis=1)
    with pytest.raises(ArithmeticError, match="differ"):
        check_against_pgmpy(broken, compliant(model, "C"))


def test_the_check_covers_the_figures_after_a_fault_was_found(model, network, monkeypatch):
    evidence, found = compliant(model, "C"), {"source_code", "architecture"}
    assert check_against_pgmpy(network, evidence, found) < 1e-12
    right = network.evaluate

    def forgetful(evidence, found=()):
        return replace(right(evidence, found=found), prior=right(evidence).prior)

    monkeypatch.setattr(network, "evaluate", forgetful)
    with pytest.raises(ArithmeticError, match="fault_free"):
        check_against_pgmpy(network, evidence, found)


def test_the_checks_tables_do_not_grow_with_the_model(model, monkeypatch):
    from pgmpy.factors.discrete import DiscreteFactor

    sizes, product = [], DiscreteFactor.__mul__

    def recorded(one, other):
        sizes.append((both := product(one, other)).values.size)
        return both

    monkeypatch.setattr(DiscreteFactor, "__mul__", recorded)
    largest = []
    for large in (model, multiplied(model, 8)):
        sizes.clear()
        network = Network(large)
        assert check_against_pgmpy(network, compliant(large, "C")) < 1e-12
        # Every table but the inputs' is multiplied into the first.
        assert len(sizes) == len(network.nodes()) - len(network.inputs.states) - 1
        largest.append(max(sizes))
    assert largest[0] == largest[1]


@pytest.mark.slow
def test_a_chain_of_over_a_thousand_gates_is_laid_out(model):
    nodes = Network(multiplied(model, 120)).nodes()
    assert len(set(grid_places(nodes).values())) == len(nodes)


def test_the_fixed_network_answers_further_queries(model, network):
    from pgmpy.inference import VariableElimination

    evidence = compliant(model, "B")
    fixed, ours = to_pgmpy(network.nodes(evidence)), network.evaluate(evidence)
    assert fixed.check_model()
    assert max(cpd.values.size for cpd in fixed.get_cpds()) <= 200
    blamed = VariableElimination(fixed).query(["source_code"], {"fault_free": "no"}, show_progress=False)
    assert blamed.values[1] == pytest.approx(ours.clusters["source_code"] / ours.prior.doubt, abs=1e-12)


def test_pyagrum_agrees_on_random_cases(model, network):
    net = gum.BayesNet()
    for node in network.nodes():
        net.add(gum.LabelizedVariable(node.name, "", list(node.states)))
        for parent in reversed(node.parents):
            net.addArc(parent, node.name)
        net.cpt(node.name).fillWith(node.table.ravel().tolist())
    engine = gum.LazyPropagation(net)
    for seed in range(12):
        evidence = random_evidence(model, np.random.default_rng(seed))
        engine.setEvidence(network.findings(evidence))
        ours = network.evaluate(evidence)
        assert engine.posterior("fault_free")[0] == pytest.approx(ours.prior.p_nf, rel=1e-12)
        assert engine.posterior("pfd").toarray()[1:] == pytest.approx(
            ours.prior.doubt * ours.fault_size.weights, rel=1e-11
        )
        for name, doubt in (ours.clusters | ours.adverse).items():
            assert engine.posterior(name)[1] == pytest.approx(doubt, rel=1e-12)

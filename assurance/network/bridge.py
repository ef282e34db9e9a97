"""The network in pgmpy and in networkx, and the check of the batch evaluation against pgmpy."""

import warnings
from collections.abc import Collection, Sequence
from itertools import compress
from typing import Any

import numpy as np

from assurance.network.evaluation import Evaluation, Network
from assurance.network.evidence import Evidence
from assurance.network.tables import Node
from assurance.threads import exclusive

__all__ = ["check_against_pgmpy", "to_networkx", "to_pgmpy"]

AGREEMENT = 1e-12


def to_networkx(network: Network, evidence: Evidence, found: Evaluation) -> Any:
    """See `Assessment.to_networkx`."""
    with exclusive():
        import networkx as nx

    model, graph = network.model, nx.DiGraph()

    def add(
        name: str, kind: str, title: str, state: str, probability: float, parents: Sequence[str] = ()
    ) -> None:
        graph.add_node(name, kind=kind, title=title, state=state, probability=probability)
        graph.add_edges_from((parent, name) for parent in parents)

    for (name, states), index in zip(
        network.inputs.states.items(), network.inputs.encode(evidence), strict=True
    ):
        kind = (
            "objective" if name in model.objective else "indicator" if name in model.indicators else "feature"
        )
        add(
            name,
            kind,
            model.title(name.removeprefix("has_") if kind == "feature" else name),
            states[index],
            1.0,
        )
    for name, factor in model.factors.items():
        add(name, "factor", factor.title, factor.states[1], found.adverse[name], factor.causes)
    for name, doubt in found.clusters.items():
        add(
            name,
            "cluster",
            model.title(name),
            "faulty",
            doubt,
            list(model.factors) if name in model.clusters else (),
        )
    wiring = network.wiring
    graph.add_edges_from((each, name) for name, each in (*wiring.guards.pairs, *wiring.findings.pairs))
    for name, removed in zip(model.features, wiring.removes_guard, strict=True):
        graph.add_edges_from((f"has_{name}", gate) for gate, _ in compress(wiring.guards.pairs, removed))
    add("fault_free", "result", "Fault-free", "yes", found.prior.p_nf, list(found.clusters))
    return graph


def to_pgmpy(nodes: Sequence[Node]) -> Any:
    """As a `DiscreteBayesianNetwork`."""
    with exclusive():
        from pgmpy.factors.discrete import TabularCPD
        from pgmpy.models import DiscreteBayesianNetwork

    states = {node.name: list(node.states) for node in nodes}
    network = DiscreteBayesianNetwork()
    network.add_nodes_from(states)
    network.add_edges_from([(parent, node.name) for node in nodes for parent in node.parents])
    for node in nodes:
        network.add_cpds(
            TabularCPD(
                node.name,
                len(node.states),
                node.table.reshape(-1, len(node.states)).T,
                evidence=list(node.parents) or None,
                evidence_card=list(node.table.shape[:-1]) or None,
                state_names={name: states[name] for name in (node.name, *node.parents)},
            )
        )
    network.check_model()
    return network


def check_against_pgmpy(network: Network, evidence: Evidence, found: Collection[str] = ()) -> float:
    """The largest difference between pgmpy's answers and ours. It is an error if that is above 1e-12."""
    # pgmpy warns of its own use of its deprecated modules. `catch_warnings` would act on other threads too.
    warnings.filterwarnings("ignore", r".*\bpgmpy\.", FutureWarning, module="pgmpy")
    with exclusive():
        from pgmpy.inference import VariableElimination

    engine, findings = VariableElimination(to_pgmpy(network.nodes())), network.findings(evidence)
    ours = network.evaluate(evidence)
    expected = {name: [1 - doubt, doubt] for name, doubt in (ours.clusters | ours.adverse).items()}
    expected["fault_free"] = [ours.prior.p_nf, ours.prior.doubt]
    expected["pfd"] = [ours.prior.p_nf, *(ours.prior.doubt * ours.fault_size.weights)]
    queries = [(name, findings, values) for name, values in expected.items()]
    if found:
        given, after = findings | dict.fromkeys(found, "faulty"), network.evaluate(evidence, found=found)
        queries += [(name, given, [1 - chance, chance]) for name, chance in after.adverse.items()]
    largest = 0.0
    for name, given, values in queries:
        difference = np.abs(engine.query([name], given, show_progress=False).values - values).max()
        if not difference <= AGREEMENT:
            raise ArithmeticError(f"the batch evaluation and pgmpy differ by {difference:.3g} at {name}")
        largest = max(largest, float(difference))
    return largest

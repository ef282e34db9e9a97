"""The network in pgmpy and in networkx, and the check of the batch evaluation against pgmpy."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import reduce
from itertools import compress, product
from operator import itemgetter, mul
from typing import Any

import numpy as np

from assurance.inference.fault_freeness import Array
from assurance.network.definition import ARGUMENT
from assurance.network.evaluation import Evaluation, Network
from assurance.network.evidence import Evidence
from assurance.network.tables import Node, node_name
from assurance.threads import exclusive

__all__ = ["check_against_pgmpy", "pgmpy_evidence", "to_networkx", "to_pgmpy"]

AGREEMENT = 1e-12


def to_networkx(network: Network, evidence: Evidence, evaluation: Evaluation) -> Any:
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
        title = model.title(name.removeprefix("has_") if kind == "feature" else name)
        if soft := evidence.chances.get(name):
            add(name, kind, title, soft.states[-1], soft.over(soft.states)[-1])
            graph.nodes[name]["chances"] = dict(zip(states, soft.over(states), strict=True))
        else:
            add(name, kind, title, states[index], 1.0)
    for name, factor in model.factors.items():
        add(name, "factor", factor.title, factor.states[1], evaluation.adverse[name], factor.causes)
    for name, doubt in evaluation.clusters.items():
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
    add("fault_free", "result", "Fault-free", "yes", evaluation.prior.p_nf, list(evaluation.clusters))
    return graph


def pgmpy_evidence(network: Network, evidence: Evidence) -> dict[str, Any]:
    """See `Assessment.pgmpy_evidence`. On an input with equal odds, a likelihood gives just its own chances."""
    named = {node.name: node for node in network.nodes(evidence)}
    virtual = [_table(named[node_name(name)], named) for name in evidence.chances]
    return {"evidence": network.findings(evidence), "virtual_evidence": virtual or None}


def to_pgmpy(nodes: Sequence[Node], note: str = "") -> Any:
    """As a `DiscreteBayesianNetwork`. The note goes in its `graph`, as it would in an exported file."""
    with exclusive():
        from pgmpy.models import DiscreteBayesianNetwork

    named = {node.name: node for node in nodes}
    network = DiscreteBayesianNetwork()
    network.graph["note"] = note
    network.add_nodes_from(named)
    network.add_edges_from([(parent, node.name) for node in nodes for parent in node.parents])
    network.add_cpds(*(_table(node, named) for node in nodes))
    network.check_model()
    return network


def _table(node: Node, named: Mapping[str, Node]) -> Any:
    with exclusive():
        from pgmpy.factors.discrete import TabularCPD

    return TabularCPD(
        node.name,
        len(node.states),
        node.table.reshape(-1, len(node.states)).T,
        evidence=list(node.parents) or None,
        evidence_card=list(node.table.shape[:-1]) or None,
        state_names={name: list(named[name].states) for name in (node.name, *node.parents)},
    )


def check_against_pgmpy(network: Network, evidence: Evidence, faulty_clusters: Collection[str] = ()) -> float:
    """The largest difference between pgmpy's answers and ours. It is an error if that is above 1e-12.

    pgmpy is given every node's table, and does all the arithmetic. Only the order of elimination is ours: its own
    can exhaust memory on a few hundred objectives.
    """
    named, findings = {node.name: node for node in network.nodes(evidence)}, network.findings(evidence)
    factors = list(network.model.factors)
    causes = _parents_first(named, factors, findings)
    effects = _parents_first(named, ["pfd"], {*findings, *causes})
    before, tables = _eliminate(named, causes, findings, factors)
    tables |= _eliminate(named, effects, findings, factors, before)[1]
    theirs = {name: _marginal(table, name) for name, table in tables.items()}
    largest = _compared(network.evaluate(evidence), theirs)
    if faulty_clusters and factors:
        theirs = _after_faults(network, named, findings, faulty_clusters, before)
        largest = max(largest, _compared(network.evaluate(evidence, found=faulty_clusters), theirs))
    return largest


def _after_faults(
    network: Network,
    named: Mapping[str, Node],
    findings: Mapping[str, str],
    faulty_clusters: Collection[str],
    before: Any,
) -> dict[str, Array]:
    """The chances of each node by the rule of `found_faults`. `before` has the factors' chances with no fault found."""
    model, factors = network.model, list(network.model.factors)
    done = {*findings, *_parents_first(named, factors, findings)}
    best = dict(findings)
    best |= {
        node_name(name): network.inputs.states[name][0] for name in (*model.objective, *model.indicators)
    }
    # The faults that were found have been removed, so they count only as evidence about the factors.
    seen, faults = (
        _parents_first(named, sorted(faulty_clusters), done),
        dict.fromkeys(faulty_clusters, "faulty"),
    )
    even = before.identity_factor()
    exact, _ = _eliminate(named, seen, {**findings, **faults}, factors, before)
    likelihood, _ = _eliminate(named, seen, best | faults, factors, even)
    posteriors = [exact, *(likelihood * each for each in _corners(network, named, findings, best))]

    # With even chances of the factors, a node's table with them is in proportion to its chances given them.
    _, tables = _eliminate(named, _parents_first(named, ["pfd"], done), findings, factors, even)
    tables |= dict.fromkeys(factors, even)
    chances = {}
    for name in (*factors, *model.clusters, ARGUMENT, "fault_free"):
        chances[name] = max((_marginal(tables[name] * each, name) for each in posteriors), key=itemgetter(1))
    # The size of a fault is that of the exact posterior.
    free, doubt = chances["fault_free"]
    sizes = _marginal(tables["pfd"] * exact, "pfd")[1:]
    return chances | {"pfd": np.array([free, *(doubt * sizes / sizes.sum())])}


def _corners(
    network: Network, named: Mapping[str, Node], findings: Mapping[str, str], best: Mapping[str, str]
) -> list[Any]:
    """The factors' joint chances, with the causes of each as found or at their best, in every combination."""
    factors = list(network.model.factors)
    # An uncertain indicator that causes several factors is summed out only once they are all in.
    shared = [name for name in map(node_name, sorted(network.wiring.shared)) if name not in findings]
    kept = [*factors, *shared]
    choices = [
        [
            _eliminate(named, _parents_first(named, [factor], {*given, *kept}), given, kept)[0]
            for given in (findings, best)
        ]
        for factor in factors
    ]
    chances = [_table(named[name], named).to_factor() for name in shared]
    return [
        reduce(mul, [*tables, *chances]).marginalize(shared, inplace=False) for tables in product(*choices)
    ]


def _compared(ours: Evaluation, theirs: Mapping[str, Array]) -> float:
    expected = {name: [1 - doubt, doubt] for name, doubt in (ours.clusters | ours.adverse).items()}
    expected["fault_free"] = [ours.prior.p_nf, ours.prior.doubt]
    expected["pfd"] = [ours.prior.p_nf, *(ours.prior.doubt * ours.fault_size.weights)]
    differences = {name: float(np.abs(theirs[name] - values).max()) for name, values in expected.items()}
    for name, difference in differences.items():
        if not difference <= AGREEMENT:
            raise ArithmeticError(f"the batch evaluation and pgmpy differ by {difference:.3g} at {name}")
    return max(differences.values())


def _parents_first(named: Mapping[str, Node], last: Sequence[str], done: Collection[str]) -> list[str]:
    """These nodes and all above them that are not done. Going depth first puts each gate just after its inputs."""
    order, waiting = dict[str, None](), list(reversed(last))
    while waiting:
        parents = (each for each in named[waiting[-1]].parents if each not in order and each not in done)
        if parent := next(parents, None):
            waiting.append(parent)
        else:
            order[waiting.pop()] = None
    return list(order)


def _eliminate(
    named: Mapping[str, Node],
    order: Sequence[str],
    given: Mapping[str, str],
    kept: Collection[str],
    joint: Any = None,
) -> tuple[Any, dict[str, Any]]:
    """Multiply the nodes into `joint` in turn, and sum each out after its last child, so that no table grows.

    Returns the joint chances of the `kept` nodes, and a table that holds them with each node but the links of chains,
    given the findings that come before it.
    """
    children, tables = Counter(each for name in order for each in named[name].parents), {}
    for name in order:
        table = _table(named[name], named).to_factor()
        table.reduce([(each, given[each]) for each in table.scope() if each in given])
        joint = table if joint is None else joint * table
        children.subtract(named[name].parents)
        if "__" not in name and name not in given:
            tables[name] = joint.copy()
        joint.marginalize([each for each in joint.scope() if not children[each] and each not in kept])
        joint.normalize()
    return joint, tables


def _marginal(joint: Any, name: str) -> Array:
    alone = joint.marginalize([each for each in joint.scope() if each != name], inplace=False)
    return np.asarray(alone.normalize(inplace=False).values)

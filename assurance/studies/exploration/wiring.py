"""The network's wiring and values as plain lists, from which the explorer's page works out the hazards of the gates.

The page calibrates the network itself, because the model's ranges need it at other values.
"""

from collections.abc import Collection, Mapping
from itertools import compress
from typing import Any

from assurance.network.bound import omission_reference
from assurance.network.evaluation import Network
from assurance.network.evidence import Chances
from assurance.network.inputs import States

__all__ = ["wiring_tables"]


def wiring_tables(
    network: Network, faulty_clusters: Collection[str], chances: Mapping[str, Chances]
) -> dict[str, Any]:
    """`faulty_clusters` names the clusters in which a fault was found and removed.

    An input's `places` say which of the losses each of its states has. A term counts unless a feature in `needs` is
    absent. A `reference` is a place in `references`, the projects that the experts were asked about.
    """
    model, wiring, inputs = network.model, network.wiring, network.inputs
    features = [f"has_{name}" for name in model.features]
    references: dict[tuple[int, ...], int] = {}

    def reference(row: States) -> int:
        return references.setdefault(tuple(row.tolist()), len(references))

    clusters = [
        {
            "name": name,
            "found": name in faulty_clusters,
            "needs": list(compress(features, wiring.removes_cluster[:, index])),
            "reference": reference(wiring.references[level][0]),
            "guards": [
                {
                    "input": source,
                    "needs": list(compress(features, wiring.removes_guard[:, edge])),
                    "reference": reference(omission_reference(wiring, name, source)),
                }
                for edge, (gate, source) in enumerate(wiring.guards.pairs)
                if gate == name
            ],
            "findings": [source for gate, source in wiring.findings.pairs if gate == name],
        }
        for index, (name, level) in enumerate(zip(model.clusters, wiring.levels, strict=True))
    ]
    factors = [
        {
            "name": name,
            "adverse": wiring.joint[:, index].tolist(),
            "is_tests": name == model.test_factor,
            "causes": [source for gate, source in wiring.causes.pairs if gate == name],
            "influences": [by for to, by, _ in wiring.influences if to == index],
        }
        for index, name in enumerate(model.factors)
    ]
    return {
        "values": network.values,
        "places": [
            [name, wiring.loss_places[column, : len(states)].tolist()]
            for column, (name, states) in enumerate(inputs.states.items())
        ],
        "references": list(references),
        "soft": [
            {"input": name, "chances": each.over(inputs.states[name]), "is_shared": name in wiring.shared}
            for name, each in chances.items()
        ],
        "clusters": clusters,
        "factors": factors,
        "weak": wiring.weak.tolist(),
    }

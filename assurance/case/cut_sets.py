"""A system's structure as a graph, and its minimal cut sets."""

from collections.abc import Mapping
from itertools import combinations, groupby, pairwise, product
from typing import Any

from assurance.case.system_schema import Keys, StatedGate, walk
from assurance.threads import exclusive

__all__ = ["MOST_CUT_SETS", "TOP", "count_cut_sets", "cut_sets", "structure_graph"]

MOST_CUT_SETS = 5000
"""Counted before those that hold a smaller one are dropped."""

TOP = ("fails_if",)


def structure_graph(top: str | StatedGate) -> Any:
    """A networkx tree. A node is the keys that lead to it, and has either a `gate` or the name of an `item`."""
    with exclusive():
        import networkx

    graph = networkx.DiGraph()
    for keys, node in walk(top):
        if isinstance(node, str):
            graph.add_node(keys, item=node)
        else:
            graph.add_node(keys, gate=node)
            graph.add_edges_from((keys, (*keys, *more)) for more in node.inputs)
    return graph


def _from_the_leaves(graph: Any) -> list[tuple[Keys, dict[str, Any]]]:
    with exclusive():
        import networkx

    return [(keys, graph.nodes[keys]) for keys in networkx.dfs_postorder_nodes(graph, TOP)]


def count_cut_sets(graph: Any) -> int:
    """The number of cut sets, counted without listing them."""
    counts: dict[Keys, int] = {}
    for keys, node in _from_the_leaves(graph):
        # ways[k] is the number of cut sets in which k of the inputs so far fail.
        ways = [1] + [0] * (node["gate"].needed if "gate" in node else 0)
        for each in graph.successors(keys):
            ways[1:] = [without_it + fewer * counts[each] for fewer, without_it in pairwise(ways)]
        counts[keys] = ways[-1]
    return counts[TOP]


def cut_sets(graph: Any, software: Mapping[str, str]) -> list[tuple[str, ...]]:
    """The least sets of items whose failures fail the function, the smallest first. `software` joins names."""
    by_node: dict[Keys, set[frozenset[str]]] = {}
    for keys, node in _from_the_leaves(graph):
        if "item" in node:
            by_node[keys] = {frozenset([software[node["item"]]])}
        else:
            failing = combinations((by_node[each] for each in graph.successors(keys)), node["gate"].needed)
            by_node[keys] = {frozenset().union(*sets) for inputs in failing for sets in product(*inputs)}
    least: list[frozenset[str]] = []
    for _, alike in groupby(sorted(by_node[TOP], key=len), key=len):
        least += [each for each in alike if not any(map(each.issuperset, least))]
    return sorted((tuple(sorted(each)) for each in least), key=lambda each: (len(each), each))

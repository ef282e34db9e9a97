"""How the failures of items combine, and the cheapest set of items that the function cannot fail without.

Such a set has an item of every cut set. An item that runs on only some demands cannot replace another channel in
it, since that channel is alone on the other demands. The search is exact: the tree is solved from its leaves up, once
for each choice of the items that appear in it more than once.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assurance.inference.fault_freeness import Array

__all__ = ["Gate", "Leaf", "Structure", "leaves"]


class Leaf(NamedTuple):
    item: str
    always: bool = True
    """Whether it runs on every demand."""


@dataclass(frozen=True)
class Gate:
    """Fails when at least `needed` of its inputs do."""

    needed: int
    inputs: tuple["Gate | Leaf", ...]


def leaves(node: Gate | Leaf) -> Iterator[Leaf]:
    if isinstance(node, Leaf):
        yield node
    else:
        for each in node.inputs:
            yield from leaves(each)


class _Cover(NamedTuple):
    """For each choice of the repeated items: the cost of a set, and which items are in it."""

    cost: Array
    members: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Structure:
    top: Gate | Leaf

    @cached_property
    def places(self) -> Counter[str]:
        """How often each item appears."""
        return Counter(each.item for each in leaves(self.top))

    @cached_property
    def undecided(self) -> list[str]:
        """The items that appear more than once, and that some set can do without."""
        names, undecided = list(self.places), []
        for name in names:
            if self.places[name] == 1:
                continue
            # If only this item has a cost, the cheapest set is free just when it can do without the item.
            costs = np.where(np.array([names]) == name, np.inf, 0.0)
            cover, _ = self._covers(self.top, costs)
            if cover.cost[0] == 0:
                undecided.append(name)
        return undecided

    def cheapest(self, weights: Mapping[str, float]) -> frozenset[str]:
        """Of the sets of items that meet every cut set, the one with the least sum of weights."""
        names = list(self.places)
        item_costs = np.array([weights[name] for name in names])
        costs = np.tile(
            np.where([self.places[name] > 1 for name in names], 0.0, item_costs), (self._choices, 1)
        )
        paid = np.zeros(self._choices)
        for bit, column in enumerate(map(names.index, self.undecided)):
            taken = np.arange(self._choices) >> bit & 1
            costs[:, column] = np.where(taken, 0.0, np.inf)
            paid += np.where(taken, item_costs[column], 0.0)
        cover = self._covers(self.top, costs)[0]
        best = cover.members[np.argmin(cover.cost + paid)]
        return frozenset(name for name, member in zip(names, best, strict=True) if member)

    @property
    def _choices(self) -> int:
        return 1 << len(self.undecided)

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {name: column for column, name in enumerate(self.places)}

    def _covers(self, node: Gate | Leaf, costs: Array) -> tuple[_Cover, _Cover]:
        """The cheapest set for a node; and the cheapest that also shows the node to work on every demand."""
        if isinstance(node, Leaf):
            members = np.zeros(costs.shape, dtype=bool)
            column = self._columns[node.item]
            members[:, column] = True
            cover = _Cover(costs[:, column], members)
            if node.always:
                return cover, cover
            return cover, _Cover(np.full(len(costs), np.inf), members)
        cheapest, always_working = zip(*(self._covers(each, costs) for each in node.inputs), strict=True)
        every, fewest = (
            _least(cheapest, len(cheapest)),
            _least(always_working, len(always_working) - node.needed + 1),
        )
        return _least((fewest, every), 1), fewest


def _least(covers: tuple[_Cover, ...], number: int) -> _Cover:
    """The union of this many of the cheapest."""
    costs, members = np.array([each.cost for each in covers]), np.array([each.members for each in covers])
    if number < len(covers):
        chosen = np.argsort(costs, axis=0, kind="stable")[:number], np.arange(costs.shape[1])
        costs, members = costs[chosen], members[chosen]
    return _Cover(costs.sum(axis=0), np.asarray(members.any(axis=0)))

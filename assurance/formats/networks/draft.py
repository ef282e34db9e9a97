"""A network as a file states it, and the checks that make it a sound one, whatever the format."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from pathlib import Path
from typing import TypeAlias

import numpy as np

from assurance.display import plural
from assurance.errors import InputError, Problems, did_you_mean
from assurance.formats.networks.noisy_max import noisy_max_table
from assurance.formats.networks.rounding import decimal_places, usual_slack, written_slack
from assurance.inference.fault_freeness import Array
from assurance.network.elimination import MOST_ENTRIES
from assurance.network.tables import Node
from assurance.threads import exclusive

__all__ = ["Draft", "DraftTable"]

MOST_NODES = 10_000
MOST_PARENTS = 30
MOST_ROUNDING = 0.025
"""The most by which rounding may take a row's sum from 1, however few digits its numbers have."""

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)

Words: TypeAlias = Sequence[str]


@dataclass
class DraftTable:
    """A node's probabilities, still as text: a flat list, or rows named by the parents' states."""

    parents: Words
    flat: Words | None = None
    """The node's own state changes fastest, then that of its last parent."""
    own_state_slowest: bool = False
    rows: list[tuple[Words, Words]] = field(default_factory=list)
    default: Words | None = None
    strengths: Words | None = None
    """For a noisy-MAX node: the indices of each parent's states, strongest first. `flat` then has a row for
    each of those states in that order, and a last row for the leak."""


class Draft:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.problems = Problems()
        self.warnings: list[str] = []
        self.states: dict[str, tuple[str, ...]] = {}
        self.titles: dict[str, str] = {}
        self.tables: dict[str, DraftTable] = {}
        self.refused: set[str] = set()
        self.rescaled: list[tuple[float, str]] = []
        """For each node that was rounded more than tools usually do, how far its worst row misses 1, and which."""

    def place(self, name: str) -> str:
        return f"{self.path}, node {name!r}"

    def declare(self, name: str, states: Words, title: str = "") -> None:
        if len(self.states) == MOST_NODES:
            raise InputError.at(self.path, f"the network has more than {MOST_NODES:,} nodes")
        if name in self.states:
            self.problems.add(self.place(name), "it is declared twice", "Rename one.")
        elif not name or not states or not all(states) or len(set(states)) < len(states):
            self.refuse(name, "it needs a name, and states that each have a name of their own")
        self.states[name], self.titles[name] = tuple(states), title or name

    def define(self, name: str, table: DraftTable) -> None:
        if name in self.tables:
            self.problems.add(self.place(name), "it has two tables", "Keep one.")
        self.tables[name] = table

    def refuse(self, name: str, cause: str, remedy: str = "") -> None:
        self.refused.add(name)
        self.problems.add(self.place(name), cause, remedy)

    def unsupported(self, name: str, kind: str) -> None:
        remedy = "Change it to a discrete chance node with a full table, or remove it."
        self.refuse(name, f"its type, {kind}, is not supported", remedy)

    def nodes(self) -> list[Node]:
        """The nodes, parents first, or an error with every problem."""
        if not self.states and not self.refused:
            self.problems.add(self.path, "the file holds no nodes")
        sound = [name for name in {**self.states, **self.tables} if self._is_wired(name)]
        entries = 0
        for name in sound:
            if (entries := entries + math.prod(self._shape(name))) > MOST_ENTRIES:
                cause = (
                    f"the network is too dense: with this table it has over {MOST_ENTRIES:,} probabilities"
                )
                self.problems.add(self.place(name), cause, "Give nodes fewer parents or states.")
                self.problems.raise_if_any()
        nodes = {}
        for name in sound:
            with self.problems.gather():
                parents = tuple(self.tables[name].parents)
                nodes[name] = Node(name, self.titles[name], self.states[name], parents, self._table(name))
        order = self._parents_first(sound)
        self.problems.raise_if_any()
        if self.rescaled:
            self.warnings.append(
                f"{self.path}: rows of {plural(len(self.rescaled), 'node')} miss 1 by the rounding of their digits, "
                f"and were rescaled. The furthest is in {max(self.rescaled)[1]}."
            )
        return [nodes[name] for name in order]

    def _parents_first(self, names: Sequence[str]) -> list[str]:
        with exclusive():
            import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(names)
        graph.add_edges_from((parent, name) for name in names for parent in self.tables[name].parents)
        try:
            return list(nx.topological_sort(graph))
        except nx.NetworkXUnfeasible:
            cycle = [parent for parent, _ in nx.find_cycle(graph)]
            cause = f"there is a cycle: {' → '.join([*cycle, cycle[0]])}"
            self.problems.add(self.place(cycle[0]), cause, "Remove an arc.")
            return []

    def _is_wired(self, name: str) -> bool:
        parents = self.tables[name].parents if name in self.tables else ()
        if name in self.refused or self.refused.intersection(parents):
            return False
        if name not in self.states:
            cause = "it has a table but is not declared"
        elif name not in self.tables:
            cause = "it has no table"
        elif unknown := [parent for parent in parents if parent not in self.states]:
            cause = f"its parent {unknown[0]!r} is not declared"
        elif len(set(parents)) < len(parents):
            cause = "it names a parent twice"
        elif len(parents) > MOST_PARENTS:
            cause = f"the network is too dense: this node has more than {MOST_PARENTS} parents"
        else:
            return True
        self.problems.add(self.place(name), cause)
        return False

    def _shape(self, name: str) -> list[int]:
        return [len(self.states[each]) for each in (*self.tables[name].parents, name)]

    def _numbers(self, name: str, words: Words, size: int, read: Callable[[str], float]) -> Array:
        for word in words:
            if not _NUMBER.fullmatch(word) or not 0 <= float(word) < math.inf:
                raise InputError.at(self.place(name), f"{word[:40]!r} in its table is not a probability")
        if len(words) != size:
            raise InputError.at(
                self.place(name), f"its table gives {len(words)} numbers where {size} are needed"
            )
        return np.array([read(word) for word in words])

    def _table(self, name: str) -> Array:
        stated, shape = self.tables[name], self._shape(name)
        if stated.strengths is not None:
            return self._noisy_max(name, stated.strengths)

        def arranged(read: Callable[[str], float]) -> Array:
            if stated.flat is None:
                return self._from_rows(name, read)
            if stated.rows:
                raise InputError.at(
                    self.place(name), "it has both a whole table and single rows", "Keep one."
                )
            table = self._numbers(name, stated.flat, math.prod(shape), read)
            return (table.reshape(shape[-1], -1).T if stated.own_state_slowest else table).reshape(shape)

        def label(row: Sequence[int]) -> str:
            given = [
                f"{each} = {self.states[each][at]}" for each, at in zip(stated.parents, row, strict=True)
            ]
            return f"its row for {', '.join(given)}" if given else "its table"

        return self._summing_to_one(name, arranged, label)

    def _noisy_max(self, name: str, strengths: Words) -> Array:
        stated, (*sizes, size) = self.tables[name], self._shape(name)
        starts = [0, *accumulate(sizes)]
        orders = [strengths[start:end] for start, end in pairwise(starts)]
        if len(strengths) != starts[-1] or any(
            set(each) != set(map(str, range(len(each)))) for each in orders
        ):
            raise InputError.at(self.place(name), "its strengths do not list each state of each parent once")
        labels = [
            f"its row for {parent} = {self.states[parent][int(at)]}"
            for parent, order in zip(stated.parents, orders, strict=True)
            for at in order
        ] + ["its leak"]
        rows = self._summing_to_one(
            name,
            lambda read: self._numbers(name, stated.flat or (), len(labels) * size, read).reshape(-1, size),
            lambda row: labels[row[0]],
        )
        # GeNIe fixes these rows, so any other value means that the file is laid out in some other way.
        for end in starts[1:]:
            if rows[end - 1, :-1].any():
                cause = f"{labels[end - 1]} must be 0, …, 0, 1, since a parent's weakest state has no effect"
                raise InputError.at(self.place(name), cause, "Change it to a chance node with a full table.")
        causes = [
            rows[start + np.argsort([int(at) for at in order])]
            for start, order in zip(starts, orders, strict=False)
        ]
        return noisy_max_table(causes, rows[-1])

    def _summing_to_one(
        self,
        name: str,
        arranged: Callable[[Callable[[str], float]], Array],
        label: Callable[[Sequence[int]], str],
    ) -> Array:
        """The rows, rescaled. `arranged` lays out what a function makes of each number's text."""
        table = arranged(float)
        with np.errstate(over="ignore"):
            sums = table.sum(axis=-1)
        misses = np.abs(sums - 1)
        if (unusual := ~(misses <= usual_slack(table))).any():
            slack = np.minimum(written_slack(table, arranged(decimal_places)), MOST_ROUNDING)
            wrong = unusual & ~(misses <= slack)
            row = np.unravel_index((wrong if wrong.any() else misses * unusual).argmax(), sums.shape)
            what = label([int(at) for at in row])
            if np.isnan(sums[row]):
                raise InputError.at(self.place(name), f"{what} is missing")
            if wrong.any():
                remedy = "Rounding does not explain that. Correct it, or write more digits."
                raise InputError.at(self.place(name), f"{what} sums to {sums[row]:.10g}, not 1", remedy)
            self.rescaled.append((misses[row], f"node {name!r}, where {what} sums to {sums[row]:.10g}"))
        return np.asarray(table / sums[..., None])

    def _from_rows(self, name: str, read: Callable[[str], float]) -> Array:
        stated, shape = self.tables[name], self._shape(name)
        table = np.full(shape, np.nan)
        if stated.default is not None:
            table[...] = self._numbers(name, stated.default, shape[-1], read)
        indices = [{state: at for at, state in enumerate(self.states[each])} for each in stated.parents]
        seen = set()
        for given, words in stated.rows:
            label = f"its row ({', '.join(given)})"
            if len(given) != len(indices):
                raise InputError.at(self.place(name), f"{label} does not name one state for each parent")
            for state, known in zip(given, indices, strict=True):
                if state not in known:
                    cause = f"{label} names the unknown state {state!r}"
                    raise InputError.at(self.place(name), cause, did_you_mean(state, known))
            row = tuple(known[state] for state, known in zip(given, indices, strict=True))
            if row in seen:
                raise InputError.at(self.place(name), f"{label} is given twice", "Keep one.")
            seen.add(row)
            table[row] = self._numbers(name, words, shape[-1], read)
        return table

"""The worst case of a function that rests on several items, under any dependence between them.

With Dᵢ the doubt of item i, the risk over n demands is at most the one root t of

    t · (1 − Σ Dᵢ) = Σ over i in R of Dᵢ · Hᵢ(t),    Hᵢ(t) = max over q of Lᵢ(q) · (1 − (1 − q)^nᵢ − t),

and 1 if Σ Dᵢ ≥ 1. R is the cheapest set of items that meets every cut set, and nᵢ is the item's part of n.

The proof needs only that the function fails no more often than the items of R added up, and that the chance of all
the records is at most that of any one. No two likelihoods are multiplied, so a record that two items share counts
once. This is the project's own derivation, which the tests check against a linear programme over joint priors.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import fsum, inf, sqrt
from typing import NamedTuple

import numpy as np

from assurance.inference.fault_freeness import TINY, Array
from assurance.inference.layers import every_charge
from assurance.inference.standing import Standing
from assurance.inference.structure import Structure

__all__ = [
    "Bound",
    "Exposed",
    "ItemNeed",
    "SeriesProblem",
    "Term",
    "bounds",
    "meets",
    "more_for_all",
    "needs",
]

_MOST_STEPS = 200
_SETTLED, _MARGIN = 1e-12, 1 + 1e-11
"""The iteration rises to the root, so its result is raised by more than its last step."""
_MOST_DEMANDS, _LEAST_SCALE = 1e18, 1e-18

_Part = tuple[float, float, float]
"""A mass, its likelihood, and its chance of a failure to come."""
_Parts = list[list[list[_Part]]]
"""For each version of an item and each way to read it, the parts of its prior."""


class Exposed(NamedTuple):
    """A version of an item that is in service."""

    standing: Standing
    most: float = inf
    """The most demands that it will have."""
    share: float = 1.0
    """The least share of the item's demands to come that it will pass."""


class _Tangent(NamedTuple):
    """What an item adds to the risk near a trial t: doubt · t + fails − passes · t."""

    doubt: float
    free: float
    fails: float = 0.0
    passes: float = 0.0

    def at(self, risk: float) -> float:
        return self.doubt * risk + self.fails - self.passes * risk


def _joined(lines: Sequence[_Tangent]) -> _Tangent:
    """`free` is 1 − Σ doubts, taken from the smallest p_nf so that it keeps its digits."""
    *rest, worst = sorted(lines)
    doubt, _, fails, passes = map(fsum, zip(*lines, strict=True))
    return _Tangent(doubt, worst.free - fsum(each.doubt for each in rest), fails, passes)


class _InputReading(NamedTuple):
    """One reading of a version's inputs."""

    bodies: list[Standing]
    """For their records, which do not depend on how the faults found are charged."""
    charged: list[tuple[_Tangent, Array]]
    """For each way to charge them: the doubt of all bodies, and the mass of each part of each."""

    @classmethod
    def of(cls, standing: Standing) -> "_InputReading":
        ways = [standing.bodies(each) for each in every_charge(standing.layers)]
        shares = standing.parts.with_unprobed(standing.unprobed).shares
        charged = []
        for bodies in ways:
            line = _joined([_Tangent(float(each.prior.doubt), float(each.prior.p_nf)) for each in bodies])
            charged.append((line, np.concatenate([each.prior.doubt * shares for each in bodies])))
        return cls(ways[0], charged)


@dataclass(frozen=True, eq=False)
class Term:
    """One item. Its versions and their bodies of code count as items in series, each in its worst reading."""

    versions: tuple[Exposed, ...]
    rate: float = 1.0
    """Its own demands for each demand on the function."""
    largest_pfd: float = 1.0
    """Of those of its failures that bear on the function."""

    @property
    def void(self) -> bool:
        return any(each.standing.void for each in self.versions)

    def after(self, passes: float) -> "Term":
        """After this many more demands on the item, all passed."""
        later = (each._replace(standing=each.standing.after(passes * each.share)) for each in self.versions)
        return replace(self, versions=tuple(later))

    @cached_property
    def _readings(self) -> list[list[_InputReading]]:
        return [[_InputReading.of(each) for each in version.standing.readings] for version in self.versions]

    @cached_property
    def _lines(self) -> list[list[_Tangent]]:
        """In the order of `_parts`."""
        return [[line for each in readings for line, _ in each.charged] for readings in self._readings]

    @cached_property
    def _left(self) -> _Tangent:
        return _Tangent(1.0, 0.0) if self.void else _joined([max(lines) for lines in self._lines])

    @property
    def doubt(self) -> float:
        return min(self._left.doubt, 1.0)

    def _parts(self, futures: Array, risks: Array) -> list[_Parts]:
        """For each trial, the parts of the priors that are worst."""
        by_trial: list[_Parts] = [[[] for _ in self.versions] for _ in futures]
        for number, (version, readings) in enumerate(zip(self.versions, self._readings, strict=True)):
            demands = np.clip(futures * self.rate, TINY, version.most)
            for reading in readings:
                chances = [self._worst_chances(body, demands, risks) for body in reading.bodies]
                likelihoods, failing = np.concatenate(chances, axis=-1)
                for _, masses in reading.charged:
                    parts = np.stack(np.broadcast_arrays(masses, likelihoods, failing), axis=-1)
                    for trial, rows in zip(by_trial, parts.tolist(), strict=True):
                        trial[number].append(rows)
        return by_trial

    def _worst_chances(self, body: Standing, demands: Array, risks: Array) -> Array:
        parts = body.parts.with_unprobed(body.unprobed)
        if self.largest_pfd < 1:
            parts = replace(parts, low=0 * parts.low, high=np.minimum(parts.high, self.largest_pfd))
        return np.array(np.broadcast_arrays(*parts.worst_chances(body.record, demands, risks)))

    def _right(self, parts: _Parts, risk: float, cap: float, scale: float = 1.0) -> _Tangent:
        worst = []
        for lines, ways in zip(self._lines, parts, strict=True):
            counted = (_counted(line, way, risk, cap, scale) for line, way in zip(lines, ways, strict=True))
            worst.append(max(counted, key=lambda each: each.at(risk)))
        return _joined(worst)


def _counted(line: _Tangent, parts: list[_Part], risk: float, cap: float, scale: float) -> _Tangent:
    """Where only the mass `cap` can fail the function, that mass is taken from the worst parts."""
    left, fails, passes = cap, 0.0, 0.0
    for mass, likelihood, chance in sorted(parts, key=lambda part: part[1] * (risk - part[2])):
        if chance > risk:
            taken = min(mass * scale, left)
            left -= taken
            fails += taken * likelihood * chance
            passes += taken * likelihood
    return _Tangent(line.doubt * scale, line.free, fails, passes)


@dataclass(frozen=True)
class SeriesProblem:
    """The risk of one function over `future` demands."""

    structure: Structure
    terms: Mapping[str, Term]
    future: float
    caps: Mapping[str, float] = field(default_factory=dict)
    """For an item with a credit: the most chance that it is faulty and that what covers it is faulty too."""

    @property
    def doubt(self) -> float:
        return min(fsum(each.doubt for each in self.terms.values()), 1.0)

    def after(self, passes: float) -> "SeriesProblem":
        """After this many more demands on the function, passed by every item that runs on them."""
        return replace(
            self, terms={name: each.after(passes * each.rate) for name, each in self.terms.items()}
        )


@dataclass(frozen=True)
class Bound:
    risk: float
    shares: Mapping[str, float]
    """Each item's part of the risk, Dᵢ · (t + Hᵢ) ÷ t. They add up to 1."""
    counted: frozenset[str]
    """R: the items whose failures are counted."""


def bounds(problems: Sequence[SeriesProblem]) -> list[Bound]:
    """Dinkelbach's iteration within a bracket. The problems go in step, so an item that they share is solved once."""
    best = [
        _bound(each.doubt, {name: term.doubt for name, term in each.terms.items()}, frozenset(each.terms))
        for each in problems
    ]
    trials = {number: (TINY, TINY, each.doubt) for number, each in enumerate(problems) if each.doubt < 1}
    for _ in range(_MOST_STEPS):
        if not trials:
            break
        asked = list(trials.items())
        rights = _rights([(problems[number], risk) for number, (risk, _, _) in asked])
        for (number, (risk, low, high)), right in zip(asked, rights, strict=True):
            lines, counted = _chosen(problem := problems[number], right, risk)
            whole = _joined(list(lines.values()))
            reached = max(whole.fails / max(whole.free + whole.passes, TINY), TINY)
            settled = abs(reached - risk) <= _SETTLED * risk
            # Only a trial at or above the root is a bound, so one that never settles leaves the last of those.
            if settled or reached < risk:
                most = min(max(risk, reached) * _MARGIN, problem.doubt)
                best[number] = _bound(most, {name: each.at(risk) for name, each in lines.items()}, counted)
            low, high = (risk, high) if reached > risk else (low, risk)
            trials[number] = reached if low < reached <= high else sqrt(low) * sqrt(high), low, high
            if settled or high <= low * (1 + _SETTLED):
                del trials[number]
    return [replace(each, risk=max(each.risk, TINY)) for each in best]


def _bound(risk: float, parts: Mapping[str, float], counted: frozenset[str]) -> Bound:
    total = fsum(parts.values()) or 1.0
    return Bound(risk, {name: part / total for name, part in parts.items()}, counted)


def _rights(trials: Sequence[tuple[SeriesProblem, float]]) -> list[dict[str, _Tangent]]:
    """For each problem at its trial risk, what each item would add if it were counted."""
    users: dict[Term, list[tuple[int, str]]] = defaultdict(list)
    for number, (problem, _) in enumerate(trials):
        for name, term in problem.terms.items():
            users[term].append((number, name))
    rights: list[dict[str, _Tangent]] = [{} for _ in trials]
    for term, uses in users.items():
        futures, risks = np.array([(trials[number][0].future, trials[number][1]) for number, _ in uses]).T
        for (number, name), parts in zip(uses, term._parts(futures, risks), strict=True):
            problem, risk = trials[number]
            rights[number][name] = term._right(parts, risk, problem.caps.get(name, inf))
    return rights


def _extra(problem: SeriesProblem, right: Mapping[str, _Tangent], risk: float) -> dict[str, float]:
    return {name: max(right[name].at(risk) - term.doubt * risk, 0.0) for name, term in problem.terms.items()}


def _chosen(
    problem: SeriesProblem, right: Mapping[str, _Tangent], risk: float
) -> tuple[dict[str, _Tangent], frozenset[str]]:
    counted = problem.structure.cheapest(_extra(problem, right, risk))
    return {
        name: right[name] if name in counted else each._left for name, each in problem.terms.items()
    }, counted


class ItemNeed(NamedTuple):
    """Either is enough, with the other items as they are. None if no such value is."""

    doubt: float | None
    more_demands: float | None


def needs(problem: SeriesProblem, limit: float) -> dict[str, ItemNeed]:
    """What one item alone would need for the risk to be at most `limit`. Credits are kept at what they are now."""
    (right,) = _rights([(problem, limit)])
    extra = _extra(problem, right, limit)

    def need(name: str, term: Term) -> ItemNeed:
        room = limit * (1 - fsum(each.doubt for other, each in problem.terms.items() if other != name))
        sets = [
            problem.structure.cheapest({**extra, name: weight}) for weight in (0.0, 1 + fsum(extra.values()))
        ]
        # With the item in the set, and with a set that does without it, if there is one.
        beside, without = (fsum(extra[other] for other in each - {name}) for each in sets)
        without = inf if name in sets[1] else without

        def parts_of(varied: Term) -> _Parts:
            return varied._parts(np.array([problem.future]), np.array([limit]))[0]

        def holds(parts: _Parts, scale: float) -> bool:
            counted = term._right(parts, limit, problem.caps.get(name, inf), scale).at(limit)
            return min(counted + beside, term._left.doubt * scale * limit + without) * _MARGIN**2 <= room

        if term.void:
            return ItemNeed(None, None)
        now = parts_of(term)
        scale = _edge(lambda scale: holds(now, scale), 1.0, _LEAST_SCALE)
        more = _more(lambda more: holds(parts_of(term.after(more)), 1.0))
        return ItemNeed(None if scale is None else term._left.doubt * scale, more)

    return {name: need(name, term) for name, term in problem.terms.items()}


def meets(problems: Sequence[SeriesProblem], limit: float) -> list[bool]:
    """Whether each risk is at most `limit`. That takes one step of the iteration, and not its root."""
    met = [False] * len(problems)
    bounded = {number: each for number, each in enumerate(problems) if each.doubt < 1}
    rights = _rights([(each, limit) for each in bounded.values()])
    for (number, problem), right in zip(bounded.items(), rights, strict=True):
        lines, _ = _chosen(problem, right, limit)
        met[number] = _joined(list(lines.values())).at(limit) * _MARGIN**2 <= limit
    return met


def more_for_all(problem: SeriesProblem, limit: float) -> float | None:
    """The demands on the function, passed by every item that runs on them, after which the risk is at most `limit`."""
    return _more(lambda more: meets([problem.after(more)], limit)[0])


def _more(holds: Callable[[float], bool]) -> float | None:
    demands = _edge(holds, 1.0, _MOST_DEMANDS)
    return None if demands is None else float(np.ceil(demands))


def _edge(holds: Callable[[float], bool], near: float, far: float) -> float | None:
    """A value that holds, within 0.02% of the nearest that does. None if even `far` does not."""
    if not holds(far):
        return None
    if holds(near):
        return near
    while abs(far / near - 1) > 2e-4:
        middle = sqrt(near * far)
        near, far = (near, middle) if holds(middle) else (middle, far)
    return far

"""The bodies of code in a version: the prior p_nf of each, and which faults it is charged with.

The first code and each change is a body. A version that states no `no_new_fault` is taken as one body, and is the
old code of the changes that follow it.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
from scipy.special import log_expit, xlog1py

from assurance.assessment.history import KnownFault
from assurance.case.case import Case
from assurance.inference.fault_freeness import FaultFreeness, Real
from assurance.inference.layers import Layer

__all__ = ["Bodies"]

_MOST_PLACED = 24
"""The search for the worst origins takes the newest faults. Each older one is charged to every body it could be in."""


@dataclass(frozen=True)
class Bodies:
    """The bodies of one version. A body's place is its index in `names`."""

    case: Case
    version: str
    faults: Sequence[KnownFault]
    """The faults that were found, apart from those that the version is known to hold."""
    no_new_fault: Callable[[str], Real]
    """The value for each changed version, which a study may vary."""

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The version with which each body came, oldest first."""
        return self._lineage[self._first :]

    @cached_property
    def _lineage(self) -> tuple[str, ...]:
        return self.case.record.tree.lineage(self.version)

    def starts(self, prior: FaultFreeness, doubt_factor: Real = 1.0) -> list[FaultFreeness]:
        """The p_nf of each body before any fault was found, if `prior` is the case's."""

        def stated(p_nf: Real) -> FaultFreeness:
            return FaultFreeness.from_p_nf(p_nf).with_doubt_times(doubt_factor)

        prior = prior.with_doubt_times(doubt_factor)
        code, changes, prior_taken = prior, list[FaultFreeness](), False
        for index, name in enumerate(self._lineage):
            version = self.case.stated.version_of(name)
            stated_prior = stated(version.prior.p_nf) if version.prior else prior
            if index and version.no_new_fault is not None:
                code = _worse(code, stated_prior)
                changes.append(stated(self.no_new_fault(name)))
            elif not index or version.prior or version.fresh_start:
                code, changes = stated_prior, []
            elif version.carry_over and not prior_taken:
                # Every earlier version has a prior of its own, so the case's prior was stated for this one.
                code, changes = _together([stated_prior, *changes]), []
            elif changes or code is not stated_prior:
                # A version with neither key starts no better than the one before it.
                code, changes = _worse(stated_prior, _together([code, *changes])), []
            prior_taken = prior_taken or version.prior is None
        return [code, *changes]

    def inherited(self, passes: Callable[[str], Real]) -> list[Real]:
        """The demands that each body passed in the version's ancestors, given the passes of any one of them.

        No other version counts, since its changes may hide a fault.
        """
        newest_first: list[Real] = [0.0]
        sure = True
        for child, parent in pairwise(reversed(self.names)):
            sure = sure and child not in self.case.record.unsure_parents
            newest_first.append(newest_first[-1] + (passes(parent) if sure else 0.0))
        return newest_first[::-1]

    def whole(self, starts: Sequence[FaultFreeness], another_fault: Real) -> FaultFreeness:
        """The version's p_nf. It is the same whichever bodies held the faults."""
        return _together(starts).times(xlog1py(self.charged, -another_fault))

    def layers(self, starts: Sequence[FaultFreeness], inherited: Sequence[Real]) -> tuple[Layer, ...]:
        """Empty if the version is one body."""
        if len(self.names) == 1:
            return ()
        certain, unplaced = self._sorted
        newest = Counter(place for place, _ in unplaced)
        return tuple(
            Layer(prior, passes, sum(certain[place].values()), newest[place], self._ruled_out[place])
            for place, (prior, passes) in enumerate(zip(starts, inherited, strict=True))
        )

    @cached_property
    def charged(self) -> int:
        """How many faults lower the version's p_nf."""
        return sum(each.number for each in self.faults if self._possible[each])

    @property
    def of_unknown_origin(self) -> list[KnownFault]:
        return [each for each in self.faults if len(self._possible[each]) > 1]

    @property
    def overcharged(self) -> bool:
        """Whether a fault is charged to several bodies, as in a very long history."""
        certain, unplaced = self._sorted
        return sum(each.total() for each in certain) + len(unplaced) > self.charged

    def charges(self, counts: Sequence[int]) -> list[Counter[KnownFault]]:
        """The faults of each body, where `counts` says how many of unknown origin it has."""
        certain, unplaced = self._sorted
        charges = [each.copy() for each in certain]
        # The newest faults go to the newest bodies, since a body cannot hold a fault that showed before it came.
        takers = [place for place in reversed(range(len(counts))) for _ in range(counts[place])]
        for number, (_, fault) in enumerate(unplaced):
            charges[takers[number] if number < len(takers) else 0][fault] += 1
        return charges

    @cached_property
    def _ruled_out(self) -> list[Real]:
        if self.case.record.any_origin:
            return [False] * len(self.names)
        return [False, *(np.equal(self.no_new_fault(name), 1) for name in self.names[1:])]

    @cached_property
    def _open(self) -> list[int]:
        """The places of the bodies that can hold a fault."""
        return [place for place, ruled_out in enumerate(self._ruled_out) if not np.all(ruled_out)]

    @cached_property
    def _first(self) -> int:
        """The depth of the version with which the oldest body came."""
        first = len(self._lineage) - 1
        while first and self.case.stated.version_of(self._lineage[first]).no_new_fault is not None:
            first -= 1
        return first

    @cached_property
    def _possible(self) -> dict[KnownFault, list[int]]:
        """For each fault, the places of the bodies that may have held it."""
        places = cache(self._places)
        return {each: places(each.seen_in, each.introduced_in) for each in self.faults}

    def _places(self, seen_in: tuple[str, ...], introduced_in: str | None) -> list[int]:
        """Empty if the fault came with a later version, or on another branch."""
        tree = self.case.record.tree
        if len(self.names) == 1:
            return [0]
        if introduced_in is None:
            newest = max(tree.last_shared(self.version, seen_in) - self._first, 0)
            return [place for place in self._open if place <= newest]
        if tree.descends(self.version, introduced_in):
            return [max(tree.depth(introduced_in) - self._first, 0)]
        return []

    @cached_property
    def _sorted(self) -> tuple[list[Counter[KnownFault]], list[tuple[int, KnownFault]]]:
        """The faults that are always charged to each body, and the faults whose origin is searched for.

        The second list is newest first, and gives each fault with the place of the newest body that could hold it.
        """
        certain = [Counter[KnownFault]() for _ in self.names]
        unplaced: list[tuple[int, KnownFault]] = []
        for fault in sorted(self.faults, key=lambda each: self._possible[each][-1:], reverse=True):
            places, number = self._possible[fault], fault.number
            if len(places) > 1:
                searched_number = min(number, _MOST_PLACED - len(unplaced))
                unplaced += [(places[-1], fault)] * searched_number
                number -= searched_number
            if number:
                for place in places:
                    certain[place][fault] += number
        return certain, unplaced


def _worse(first: FaultFreeness, second: FaultFreeness) -> FaultFreeness:
    return first if first is second else first.worse(second)


def _together(bodies: Sequence[FaultFreeness]) -> FaultFreeness:
    return bodies[0].times(sum(log_expit(-each.log_odds) for each in bodies[1:]))

"""What was known of the software's faults, for each version and before each period.

A fault that is found is evidence of more. If the number of faults is Poisson with a Gamma-distributed rate, then after
k have been found and fixed the chance that none is left is at least P · (1 − a)^k, where a is `another_fault`.
This is the project's own derivation.
"""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from assurance.case.case import Case
from assurance.case.faults import Failures, FoundFault, StatedFault
from assurance.display import plural
from assurance.inference.period import first_rows
from assurance.remarks import Facts

__all__ = ["History", "Known", "KnownFault"]


class KnownFault(NamedTuple):
    """A listed fault, or the failures in one period that no listed fault explains. Versions are given by index."""

    name: str
    """For people: "PR-17", or "the failure of v2 in 2022"."""
    listed: FoundFault | None
    place: int
    """The first period that is predicted with this known."""
    number: int
    """How many faults it counts as."""
    seen_in: int
    introduced_in: int | None
    """None if the case does not say."""
    holders: range
    """The versions that are known to hold it."""
    facts: Facts

    @property
    def cluster(self) -> str:
        return self.listed.stated.cluster if self.listed else ""

    @property
    def as_fault(self) -> str:
        return f"fault {self.name}" if self.listed else f"the fault behind {self.name}"

    def in_record_of(self, version: int) -> bool:
        """Whether it is a failure of that version, which the version's own record already counts."""
        return self.listed is None and version == self.seen_in


class Known(NamedTuple):
    """About one version, at one time."""

    others: tuple[KnownFault, ...]
    """The faults that were found and that it is not known to hold."""
    unfixed: bool
    clusters: frozenset[str]
    latest_origin: int
    """The newest version with which any of the faults can have come. Demands from before it say nothing of its code."""

    @property
    def elsewhere(self) -> int:
        return sum(each.number for each in self.others)


class History:
    def __init__(self, case: Case) -> None:
        self.case, self.record = case, case.record
        self.order = {name: index for index, name in enumerate(self.record.versions)}
        periods = self.record.periods
        self._today = next((row for row, each in enumerate(periods) if each.planned), len(periods))
        self._entered = first_rows(periods)
        self.faults = sorted([*self._listed(), *self._unexplained()], key=lambda each: each.place)
        self._places = [each.place for each in self.faults]

    @property
    def fault_places(self) -> list[int]:
        """For each listed fault, the first period that is predicted with it known."""
        return [each.place for each in self.faults if each.listed]

    def count(self, place: int) -> int:
        """How many of `faults` were known before this period. Two periods with equal counts knew the same faults."""
        return bisect_right(self._places, place)

    def known(self, version: str, place: int | None = None) -> Known:
        """What was known of a version before the period at `place`, or is known today."""
        faults = self.faults if place is None else self.faults[: self.count(place)]
        index = self.order[version]
        return Known(
            others=tuple(each for each in faults if index not in each.holders),
            unfixed=any(index in each.holders and not each.in_record_of(index) for each in faults),
            clusters=frozenset(each.cluster for each in faults) - {""},
            latest_origin=max((self.latest_origin(each) for each in faults), default=0),
        )

    def held_by(self, version: str) -> list[KnownFault]:
        return [each for each in self.faults if self.order[version] in each.holders]

    def maybe_in(self, version: str) -> list[KnownFault]:
        """The faults that showed only in later versions, and that may lie in code which this one has too."""
        index = self.order[version]
        return [
            each
            for each in self.faults
            if each.introduced_in is None
            and index not in each.holders
            and self._may_follow(each.seen_in, index)
        ]

    def latest_origin(self, fault: KnownFault) -> int:
        """The newest version with which a fault can have come."""
        return fault.seen_in if self.record.any_origin else fault.holders.start

    def fixed_unseen(self, fault: FoundFault) -> bool:
        """Whether the version with its fix was in service before the fault first showed."""
        stated, labels = fault.stated, [each.label for each in self.record.periods]
        seen = list(fault.explained)
        if stated.period:
            seen.append(Failures(stated.found_in, labels.index(stated.period), 0))
        return bool(seen) and all(self.order[stated.fixed_in] <= self._newest_before(each) for each in seen)

    def _may_follow(self, version: int, other: int) -> bool:
        """Whether the first version comes after the other in any order that the case allows."""
        first, second = self.record.versions[version], self.record.versions[other]
        orders = (each.versions for each in self.record.other_orders)
        return version > other or any(order.index(first) > order.index(second) for order in orders)

    def _newest_before(self, failures: Failures) -> int:
        """The newest version that was in service before these failures, and so cannot hold a fix for them."""
        periods, row = self.record.periods, failures.row
        before = [failures.version]
        if row is not None:
            before += [
                name
                for name, first in self._entered.items()
                if first < row and periods[first].label != periods[row].label
            ]
        return max(self.order[name] for name in before)

    def _first_holder(self, seen_in: int) -> int:
        """The oldest version that is known to hold a fault which showed in version `seen_in`.

        A change with `no_new_fault: 1` brought no fault, so the version before it had this one too.
        """
        origin = seen_in
        while origin and self.case.stated.rules_out(self.record.versions[origin]):
            origin -= 1
        return origin

    def _entry(self, version: str) -> int:
        """The first period of this version or a later one."""
        rows = [row for name, row in self._entered.items() if self.order[name] >= self.order[version]]
        return min([self._today, *rows])

    def _after(self, failures: Failures) -> int:
        """The first period that is predicted with these failures known."""
        if failures.row is None:
            return self._entry(failures.version)
        return min(failures.row + 1, self._today)

    def _holders(self, fault: StatedFault) -> range:
        if fault.introduced_in:
            first = self.order[fault.introduced_in]
        else:
            first = self._first_holder(self.order[fault.found_in])
        return range(first, self.order[fault.fixed_in] if fault.fixed_in else len(self.order))

    def _listed(self) -> Iterator[KnownFault]:
        periods = self.record.periods[: self._today]
        last_of_version = {each.version: row + 1 for row, each in enumerate(periods)}
        last_of_label = {each.label: row + 1 for row, each in enumerate(periods)}
        for fault in self.record.faults:
            stated = fault.stated
            places = [
                last_of_label.get(stated.period)
                or last_of_version.get(stated.found_in)
                or self._entry(stated.found_in),
                *map(self._after, fault.explained),
            ]
            if stated.fixed_in:
                places.append(self._entry(stated.fixed_in))
            introduced_in = None
            if stated.introduced_in and not self.record.any_origin:
                introduced_in = self.order[stated.introduced_in]
            yield KnownFault(
                name=stated.id,
                listed=fault,
                place=min(places),
                number=fault.counts_as,
                seen_in=self.order[stated.found_in],
                introduced_in=introduced_in,
                holders=self._holders(stated),
                # A fault and its first failure are one event.
                facts=Facts.of(
                    [(f"fault {stated.id} with {stated.failures} failures", max(stated.failures, 1))]
                ),
            )

    def _unexplained(self) -> Iterator[KnownFault]:
        for failures in self.record.unexplained:
            seen_in = self.order[failures.version]
            what = "the failure" if failures.number == 1 else f"the {plural(failures.number, 'failure')}"
            whose = f" of {failures.version}" if failures.version else ""
            yield KnownFault(
                name=f"{what}{whose} in {self.record.when(failures)}",
                listed=None,
                place=self._after(failures),
                number=failures.number,
                seen_in=seen_in,
                introduced_in=None,
                holders=range(self._first_holder(seen_in), self._newest_before(failures) + 1),
                facts=self.record.facts_of([failures]),
            )

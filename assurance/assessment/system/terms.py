"""From a system and its assessed items to the problem that the series solver takes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from math import fsum
from typing import NamedTuple

from assurance.assessment.derivation import Scenario
from assurance.assessment.figures import Assessed
from assurance.assessment.findings.monitor import shared_doubt
from assurance.assessment.prior import DOUBT_FACTOR
from assurance.assessment.system.versions import in_service
from assurance.case.system import System
from assurance.case.system_schema import Keys, StatedGate, walk
from assurance.formats.model_file import load_model
from assurance.inference.series import Exposed, SeriesProblem, Term
from assurance.inference.structure import leaves
from assurance.methods.monitors import monitored_system
from assurance.network.definition import ARGUMENT

__all__ = ["Covered", "Setup"]

_LEAST = 1e-100


class Covered(NamedTuple):
    """What a credit does for one item."""

    gate: Keys
    item: str
    shared: float
    """The part of its doubt that the other channels have too."""
    doubt: float
    """The most chance that it and its cover are both faulty."""
    borrowed: bool
    """Whether the shared doubt is the shipped model's, for want of one in the items' own cases."""


@dataclass(frozen=True, eq=False)
class Setup:
    """A system as it is stated, or with some credits taken out, or with some values changed for a study."""

    system: System
    items: Mapping[str, Assessed]
    """By name, on the whole network."""
    unshared: frozenset[str] = frozenset()
    """Items that are exposed to every demand, whatever their `share`."""
    unconverted: frozenset[str] = frozenset()
    """Units in which a record counts for nothing."""
    uncredited: frozenset[Keys] = frozenset()
    whole_networks: bool = False
    """Whether an item that has an elicited-only figure is taken on its whole network all the same."""
    doubt_factors: Mapping[str, float] = field(default_factory=dict)
    """By item, a factor on the prior doubt of each of its bodies of code."""
    settings: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """By item, values such as `unprobed` that take the place of its case's."""
    shares: Mapping[str, float] = field(default_factory=dict)
    credit_values: Mapping[tuple[Keys, str], float] = field(default_factory=dict)
    """By gate and key of its credit. These and `shares` take the place of what the system states."""
    span: float | None = None
    """The demands for which the items' planned versions count. The system's longest claim or horizon if None."""
    kept: dict[object, Term] = field(default_factory=dict)
    """Shared between the variants of one system, so that an item which they have in common is solved once."""
    overlaps: dict[tuple[Assessed, Assessed], float] = field(default_factory=dict)

    @cached_property
    def assessments(self) -> dict[str, Assessed]:
        """Each piece of software once."""
        names = dict.fromkeys(self.system.software.values())
        return {name: self.items[name] if self.whole_networks else self.items[name].leading for name in names}

    @cached_property
    def gates(self) -> dict[Keys, StatedGate]:
        """Those with a credit."""
        nodes = walk(self.system.stated.fails_if)
        return {
            keys: each
            for keys, each in nodes
            if isinstance(each, StatedGate) and each.credit and keys not in self.uncredited
        }

    def share(self, item: str) -> float:
        """Two places of one item may run on different demands."""
        shares = (self.system.stated.item(name).share for name in self.system.names_of(item))
        return 1.0 if item in self.unshared else self.shares.get(item, min(fsum(shares), 1.0))

    @cached_property
    def terms(self) -> dict[str, Term]:
        # Only an item that is a monitor and nothing else can be known to do no more than act without need.
        spurious = {
            item: self.credit_value(keys, "spurious")
            for keys, gate in self.gates.items()
            if isinstance(gate.monitor, str)
            and self.system.structure.places[item := self.system.software[gate.monitor]] == 1
        }
        terms = {}
        for name, assessment in self.assessments.items():
            exposure = (assessment.unit in self.unconverted, self._rate(name), spurious.get(name, 1.0))
            varied = (self.doubt_factors.get(name), *self.settings.get(name, {}).items())
            if (key := (assessment, self.span, exposure, varied)) not in self.kept:
                self.kept[key] = self._term(name, *exposure)
            terms[name] = self.kept[key]
        return terms

    def _rate(self, item: str) -> float:
        return self.share(item) / self.system.rates.get(self.assessments[item].unit, 1.0)

    def versions(self, item: str) -> dict[tuple[str, ...], Exposed]:
        """Those of an item that count, by their names."""
        span = (self.span or self.system.longest_span) * self._rate(item)
        return in_service(self.assessments[item].derivation, span, self.scenario(item))

    def scenario(self, item: str) -> Scenario:
        values = dict(self.settings.get(item, {}))
        if item in self.doubt_factors:
            values[DOUBT_FACTOR] = self.doubt_factors[item]
        return Scenario(values=values or None)

    def _term(self, item: str, record_lost: bool, rate: float, largest_pfd: float) -> Term:
        versions = list(self.versions(item).values())
        if record_lost:
            versions = [each._replace(standing=each.standing.changed(unprobed=1.0)) for each in versions]
        return Term(tuple(versions), rate, largest_pfd)

    def problem(self, future: float) -> SeriesProblem:
        caps: dict[str, float] = {}
        for each in self.covered:
            # Credits do not multiply: an item under two of them gets the better one.
            caps[each.item] = min(caps.get(each.item, 1.0), each.doubt)
        return SeriesProblem(self.system.structure, self.terms, future, caps)

    @cached_property
    def covered(self) -> list[Covered]:
        return [each for keys, gate in self.gates.items() for each in self._covered(keys, gate)]

    def credit_value(self, keys: Keys, key: str) -> float:
        """A figure of a gate's credit, or that which the primary's own case gives for its monitor if that is worse."""
        gate = self.gates[keys]
        guarded = leaves(self.system.tree(gate.primary)) if gate.primary is not None else ()
        monitors = filter(None, (self.assessments[each.item].case.stated.methods.monitor for each in guarded))
        stated = self.credit_values.get((keys, key), getattr(gate.credit, key))
        return float(max([stated, *(getattr(each, key) for each in monitors)]))

    def _covered(self, keys: Keys, gate: StatedGate) -> Iterator[Covered]:
        """An item's failure matters only if enough other channels are faulty. This is the monitor's arithmetic."""
        lanes = [list(leaves(self.system.tree(each))) for each in gate.inputs.values()]
        doubts = [
            fsum(self.terms[name].doubt for name in {each.item for each in lane})
            if all(each.always for each in lane)
            else 1.0
            for lane in lanes
        ]
        common = self.credit_value(keys, "common_cause")
        for number, lane in enumerate(lanes[:1] if gate.monitor is not None else lanes):
            # If the gate has failed, one of any n − k + 1 other channels has failed too.
            cover = fsum(sorted(doubts[:number] + doubts[number + 1 :])[: len(lanes) - gate.needed + 1])
            others = {each.item for other in lanes if other is not lane for each in other}
            for name in (each.item for each in lane if self.system.structure.places[each.item] == 1):
                doubt = max(self.terms[name].doubt, _LEAST)
                # A shared doubt is one figure, so the larger of the two items' views of it is taken.
                views = (pair for other in others for pair in ((name, other), (other, name)))
                share = min(
                    max(self._overlap(*pair) * self.terms[pair[0]].doubt for pair in views) / doubt, 1.0
                )
                borrowed = not all(self.assessments[each].case.development for each in (name, *others))
                borrowed = borrowed and _usual_argument() > share * doubt
                share = min(_usual_argument() / doubt, 1.0) if borrowed else share
                both = monitored_system(doubt, min(max(cover, _LEAST), 1.0), common, shared=share)
                yield Covered(
                    keys, name, share * doubt, min(both.unguarded_pfd, doubt), borrowed and share < 1
                )

    def _overlap(self, first: str, second: str) -> float:
        """The share of the first item's doubt that the second has too."""
        one, other = self.assessments[first], self.assessments[second]
        if (one, other) not in self.overlaps:
            argument = max(each.clusters.get(ARGUMENT, 0.0) for each in (one, other))
            doubt = max(float(one.derivation.prior.base.prior.doubt), _LEAST)
            share = max(shared_doubt(one.derivation, other), min(argument / doubt, 1.0))
            self.overlaps[one, other] = 1.0 if _relabelled(one, other) else share
        if (share := self.overlaps[one, other]) == 1:
            return share
        # The shared doubt is that of a model's argument. So a study changes it only with the doubt of a modelled item.
        modelled = [name for name in (first, second) if self.assessments[name].case.development]
        growth = max((self.doubt_factors.get(name, 1.0) for name in modelled), default=1.0)
        return min(share * growth / self.doubt_factors.get(first, 1.0), 1.0)


@cache
def _usual_argument() -> float:
    return load_model().parameters[f"doubt.{ARGUMENT}"].value


def _relabelled(one: Assessed, other: Assessed) -> bool:
    """Whether two cases have one name, the same keys, or the same compliance matrix row for row."""
    first, second = one.case, other.case
    if first.stated.name.strip() and first.stated.name == second.stated.name:
        return True
    matrices = [each.development.evidence.objectives for each in (first, second) if each.development]
    return first.stated == second.stated or (len(matrices) == 2 and matrices[0] == matrices[1])

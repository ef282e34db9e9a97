"""The elicited-only figure, which rests on no illustrative value: what a case still needs for it, and its prior."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from assurance.assessment.bounded_prior import AnyTestsPrior, BoundedPrior, with_worst_tests
from assurance.assessment.derivation import Derivation
from assurance.assessment.subject import PriorReading
from assurance.display import plural, some
from assurance.network.bound import SummedBound, level_to_ask
from assurance.network.definition import ARGUMENT
from assurance.network.parameters import Origin

__all__ = ["ElicitedOnly"]

_LEAST_VOICE = 0.1
"""An expert counts toward a value if they have at least this much of an equal share of its weight."""
_MOST_RANKED = 300
"""Ranking takes cubic time, so more questions than this keep the model's order. No panel is asked so many."""
_NOISE = 1e-9
"""Two log odds that are this close differ by rounding alone."""


class ElicitedOnly:
    """What one case needs of the experts, and what it has."""

    def __init__(self, derivation: Derivation, others: Sequence[str] = ()) -> None:
        """`others` names what is illustrative outside the case's own model, such as another version's prior."""
        self._whole, self._others, self._built = derivation, others, derivation.case.development
        self.origins: dict[str, Origin] = self._built.network.model.origins if self._built else {}
        self.judged = {name for name, each in self.origins.items() if each.origin != "illustrative"}
        """The names of the values that are elicited or measured."""

    @cached_property
    def exact(self) -> bool:
        """Whether no parameter of the network is illustrative, so that no bound is needed."""
        return bool(self._built and self.judged.issuperset(self._built.network.model.parameter_names()))

    @property
    def may_be_bounded(self) -> bool:
        """Whether the case has its core answers, so that its headline is the worse of the network and the sum."""
        if not self._built:
            return False
        # Every such bound needs the doubt of each cluster that cannot be absent.
        model = self._built.network.model
        lasting = {*model.clusters, ARGUMENT}.difference(*(each.clusters for each in model.features.values()))
        return self.judged.issuperset(f"doubt.{name}" for name in lasting) and not self.exact

    @cached_property
    def level(self) -> str:
        """The level that this case's experts should be asked about; "" for every objective met."""
        built = self._built
        return level_to_ask(built.network.wiring, built.states, built.level) if built else ""

    @cached_property
    def questions(self) -> list[str]:
        """Every question that the figure needs, answered or not, the most influential first."""
        return [_question_id(name, level) for name, level in self._needed]

    @cached_property
    def _needed(self) -> list[tuple[str, str]]:
        """The parameter of each of `questions`, and the level that it is asked about, or ""."""
        if not self._built:
            return []
        bound, levels = self._route
        names = [*self._beyond_the_network(), *self._ranked(bound, bound.needed)]
        return [(name, levels.get(name, "")) for name in names]

    @cached_property
    def optional(self) -> list[str]:
        """The questions that it does not need, but that would make it less cautious."""
        if not self._built:
            return []
        bound, _ = self._route
        return self._ranked(bound, bound.optional)

    @cached_property
    def missing(self) -> list[str]:
        """The questions that are still needed, and then whatever else is illustrative."""
        return [*self.unanswered, *self._others] if self._built else []

    @property
    def unanswered(self) -> list[str]:
        """The questions that are still needed, the most influential first."""
        return [_question_id(name, level) for name, level in self._needed if not self._has(name, level)]

    @property
    def missing_beyond_the_network(self) -> list[str]:
        """Those of `missing` that no change of evidence takes away."""
        return [*(name for name in self._beyond_the_network() if not self._has(name, "")), *self._others]

    @cached_property
    def used(self) -> list[str]:
        """The parameters that the figure rests on."""
        if self.exact and self._built:
            return list(
                dict.fromkeys([*self._beyond_the_network(), *self._built.network.model.parameter_names()])
            )
        names = [name for name, _ in self._needed] + self.optional
        return [name for name in names if name in self.judged]

    @cached_property
    def derivation(self) -> Derivation | None:
        """The case on elicited values alone, once nothing is missing."""
        case = self._whole.case
        if not self._built or self.missing:
            return None
        if self.exact:
            return Derivation(case)
        return self.summed

    @cached_property
    def summed(self) -> Derivation:
        """The case on the sum of the doubts, and of those shortfalls that have answers."""
        case = self._whole.case
        return with_worst_tests(case, partial(BoundedPrior, case, self.judged))

    @cached_property
    def sum_leads(self) -> bool:
        """Whether the headline's p_nf is that of the sum, which is then no better than the network's."""
        if not self.may_be_bounded:
            return False
        network, summed = (
            float(each.with_margin(each.base).prior.log_odds)
            for each in (self._whole.prior, self.summed.prior)
        )
        return summed >= network - _NOISE

    @cached_property
    def readings(self) -> dict[PriorReading, Derivation]:
        """Each reading on which the claims must hold. The last is the worst, and gives the headline."""
        case, network = self._whole.case, {PriorReading.NETWORK: self._whole}
        if self.derivation:
            elicited = {PriorReading.ELICITED_ONLY: self.derivation}
            # Only a margin for illustrative ranges can take the network below a complete bound.
            return network | elicited if self.exact or self.sum_leads else elicited | network
        if self.sum_leads:
            return network | {PriorReading.PARTLY_ELICITED: self.summed}
        if self.may_be_bounded and self._sized:
            # The sum takes the tests at their worst. If this did not, a claim could gain when the network takes over.
            return network | {
                PriorReading.PARTLY_ELICITED: with_worst_tests(case, partial(AnyTestsPrior, case))
            }
        return network

    @cached_property
    def experts(self) -> tuple[int, int]:
        """The fewest and the most experts behind any one elicited value that the figure rests on."""
        return self._experts_behind(self.used)

    def _experts_behind(self, names: Sequence[str]) -> tuple[int, int]:
        values = [self.origins[name] for name in names]
        if self._built and self._built.network.scaling:
            values.append(self._built.network.scaling.overall)
        numbers = [_count_experts(each) for each in values if each.origin == "elicited"]
        return min(numbers, default=0), max(numbers, default=0)

    @property
    def origin(self) -> str:
        return " or ".join(sorted({self.origins[name].origin for name in self.used}))

    @property
    def qualifiers(self) -> list[str]:
        """For the verdict's line: how many experts the figure rests on, and whether their answers are on record."""
        return self.qualifiers_of(self.used)

    def qualifiers_of(self, names: Sequence[str]) -> list[str]:
        fewest, most = self._experts_behind(names)
        if most == 0:
            whose = "on measured values"
        elif fewest == 1 and most == 1:
            whose = "on the judgement of one person alone"
        elif fewest == 1:
            whose = "partly on the judgement of one person alone"
        elif fewest < most:
            whose = f"on the judgement of {fewest} to {most} experts"
        else:
            whose = f"on the judgement of {most} experts"
        return [whose, "with no record of the answers"] if self._unrecorded_among(names) else [whose]

    @property
    def unrecorded(self) -> list[str]:
        """The values that are said to be elicited, and that no record has confirmed."""
        return self._unrecorded_among(self.used)

    def _unrecorded_among(self, names: Sequence[str]) -> list[str]:
        held = {name for panel in self._built.panels for name in panel.parameters} if self._built else set()
        return [name for name in names if self.origins[name].origin == "elicited" and name not in held]

    @property
    def left(self) -> str:
        """What the headline is while it is not the elicited-only figure, and what that figure still needs."""
        return " ".join(filter(None, (self._basis, self.needs)))

    @property
    def _basis(self) -> str:
        if not self.may_be_bounded or (self.sum_leads and not self.missing):
            return ""
        network, summed = self._whole.today.prior, self.summed.today.prior
        return (
            f"p_nf is {summed if self.sum_leads else network}: the worse of the whole network's {network}, "
            f"and {summed} from adding up the doubts that have answers."
        )

    @property
    def needs(self) -> str:
        """A sentence on what the case still needs for an elicited-only figure, or "" if it needs nothing."""
        if not self.missing:
            return ""
        needs = []
        if questions := self.unanswered:
            needs.append(f"answers to {plural(len(questions), 'question')} ({some(questions, 3)})")
        if self._others:
            needs.append(f"a value that is not illustrative for {some(list(self._others), 3)}")
        return f"A figure that rests on no illustrative value needs {', and '.join(needs)}."

    @cached_property
    def _route(self) -> tuple[SummedBound, dict[str, str]]:
        """The bound to use, and the level that each cluster's doubt is asked about.

        A doubt that is already elicited keeps its level, unless asking for all of them again at this case's level
        leaves fewer questions to answer.
        """
        assert self._built
        wiring = self._built.network.wiring
        names = [f"doubt.{name}" for name in wiring.model.clusters]
        kept = tuple(
            level if name in self.judged else self.level
            for name, level in zip(names, wiring.levels, strict=True)
        )
        asked_again = (self.level,) * len(names)
        candidates = [kept]
        if not self.exact and asked_again != kept:
            candidates.append(asked_again)

        routes = []
        for levels in candidates:
            bound = SummedBound(
                wiring,
                self._built.states,
                levels,
                bool(self._whole.prior.faulty_clusters),
                self._built.evidence.chances,
            )
            routes.append((bound, dict(zip(names, levels, strict=True))))
        return min(routes, key=lambda route: self._count_unanswered(*route))

    def _count_unanswered(self, bound: SummedBound, levels: Mapping[str, str]) -> int:
        return sum(not self._has(name, levels.get(name, "")) for name in bound.needed)

    def _has(self, name: str, level: str) -> bool:
        """Whether the model has a value for this parameter and level that is not illustrative."""
        return name in self.judged and getattr(self.origins[name], "level", "") == level

    @cached_property
    def _sized(self) -> bool:
        """Whether the verdict uses the size of a fault."""
        prior = self._whole.prior
        earlier = prior.stated.earlier_systems_in_headline or any(each.failures for each in prior.earlier)
        return earlier or any(each.judged_on.assumes_size for each in self._whole.claims)

    def _beyond_the_network(self) -> Iterator[str]:
        """The needed parameters that lie outside the network. Each acts on the whole doubt, so they are asked first."""
        whole = self._whole
        if "another_fault" not in whole.settings and "another_fault" in whole.settings_in_use:
            yield "another_fault"
        if any(each.no_new_fault == "model" for each in whole.case.stated.versions.values()):
            yield "no_new_fault"
        if "unprobed" in self.origins and "unprobed" not in whole.settings:
            yield "unprobed"
        if self._sized:
            yield from (name for name in ("fault_size", "weak_tests.shift") if name in self.origins)

    def _ranked(self, bound: SummedBound, names: Sequence[str]) -> list[str]:
        """The names, sorted by how far the bound moves over each one's range. The model's values serve as answers."""
        assert self._built
        if len(names) > _MOST_RANKED:
            return list(names)
        parameters = self._built.network.model.parameters
        usual = {name: parameters[name].value for name in bound.needed}
        usual |= {name: float(name.startswith("weight.")) for name in bound.optional}
        values = {name: np.full(2 * len(names), value) for name, value in usual.items()}
        for place, name in enumerate(names):
            each = parameters[name]
            if name in bound.needed:
                ends = (each.low or each.value / 2, each.high or each.value)
            else:
                # An optional question is compared with the cautious value that the bound takes without an answer.
                ends = (each.value, usual[name])
            values[name][2 * place : 2 * place + 2] = ends
        doubts = np.reshape(sum(bound.clusters(values).values()), (-1, 2))
        return [names[place] for place in np.argsort(-np.ptp(doubts, axis=1).round(12), kind="stable")]


def _question_id(name: str, level: str) -> str:
    return f"{name}@{level}" if level else name


def _count_experts(number: Origin) -> int:
    if not number.experts:
        return len(re.split(r"[,;]| and ", number.by))
    # In these two pools one answer has all the weight, but every expert was consulted and so counts.
    if number.pool.endswith("pessimistic expert"):
        return len(number.experts)
    if number.pool.endswith("consensus"):
        # The agreed answer is listed as one more expert.
        return max(len(number.experts) - 1, 1)
    total = sum(each.weight for each in number.experts)
    return sum(each.weight * len(number.experts) >= _LEAST_VOICE * total for each in number.experts)

"""The prior of a case: what its model, network or stated figures give, and the margin for uncertain inputs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import logit

from assurance.assessment.experts import doubt_spread, ranged_parameters, size_spread
from assurance.assessment.own_network import GivenPrior, network_prior
from assurance.case.case import Case
from assurance.case.schema import StatedPrior
from assurance.case.uncertainty import Around
from assurance.display import stated
from assurance.inference.averaged import BetaMixture
from assurance.inference.bands import Bands, BetaShape, FaultSizes
from assurance.inference.bands_posterior import BandsPosterior
from assurance.inference.earlier import EarlierSystem, cautious_log_odds, log_record, mean_log_odds
from assurance.inference.fault_freeness import Array, FaultFreeness
from assurance.inference.parts import Likelihood
from assurance.inference.spread import EDGE, Spread, normal_nodes
from assurance.inference.standing import Standing
from assurance.network.evaluation import Evaluation
from assurance.network.inputs import States
from assurance.schema import Flaw

__all__ = ["DOUBT_FACTOR", "FAULT_SHIFT", "BasePrior", "Prior", "stated_prior"]

DOUBT_FACTOR = "doubt_factor"
"""Multiplies the prior doubt of every body of code, after its ranges and before any fault was found."""
FAULT_SHIFT = "fault_size.shift"
"""Makes every fault larger by this many bands."""

_SIZE_SCORES = np.linspace(-EDGE, EDGE, 9)


class BasePrior(NamedTuple):
    """A prior as its source gives it, before any margin and before any fault was found."""

    prior: FaultFreeness
    sizes: tuple[FaultSizes, ...]
    """The pfd if faulty. A model gives three: for this evidence, after thorough tests, and after weak tests."""

    @property
    def shape(self) -> BetaShape:
        return self.sizes[0].shape


def stated_prior(prior: StatedPrior) -> GivenPrior:
    source = f"Its source: {prior.source}" if prior.source else "It names no source."
    origin = "The prior is stated in the case, not derived from objectives."
    if prior.continuous:
        origin += f" The pfd if faulty is {prior.continuous.words}."
    banded = prior.continuous or prior.bands
    size = banded.bands if banded else BetaShape(*prior.beta or ())
    return GivenPrior(FaultFreeness.from_p_nf(prior.p_nf), size, f"{origin} {source}", prior.illustrative)


class Prior:
    """Nothing is computed until it is asked for, so a case without uncertainty pays nothing."""

    def __init__(self, case: Case) -> None:
        self.case, self.stated = case, case.stated.uncertainty
        self.earlier = tuple(EarlierSystem(**each.model_dump()) for each in self.stated.earlier_systems)
        self.faulty_clusters = frozenset(each.stated.cluster for each in case.record.faults) - {""}
        """The clusters in which a fault was found."""

    def of(self, case: Case) -> "Prior":
        """The prior of a variant of the case, derived in the same way."""
        return Prior(case)

    def evaluated(
        self, states: States | None, values: Mapping[str, Array], faulty_clusters: frozenset[str]
    ) -> Evaluation:
        """What the model gives for the case's own evidence and values, or for a batch of others."""
        built = self.case.development
        assert built
        if states is None and not values:
            return built.network.evaluate(built.evidence, found=faulty_clusters)
        return built.network.evaluate_batch(
            built.states if states is None else states, values, faulty_clusters, built.evidence.chances
        )

    def sizes(self, base: BasePrior, faulty: bool) -> tuple[FaultSizes, ...]:
        """The fault sizes for which a claim must hold.

        Weak tests make faults larger, and a record rules large faults out sooner. So that leaving out a test
        objective can never help, the size after thorough tests counts too. Once the software is known to be or to have
        been `faulty`, meeting other objectives only changes the chance that the tests were weak. So the size after
        weak tests then counts as well.
        """
        return base.sizes[:3] if faulty else base.sizes[:2]

    @cached_property
    def source(self) -> Evaluation | GivenPrior:
        if self.case.development:
            return self.evaluated(None, {}, self.faulty_clusters)
        if self.case.network:
            return network_prior(self.case.network)
        assert self.case.stated.prior
        return stated_prior(self.case.stated.prior)

    @property
    def base(self) -> BasePrior:
        return BasePrior(self.source.prior, self.source.sizes)

    def base_given(self, faulty_clusters: frozenset[str]) -> BasePrior:
        """The base prior as it was when faults had been found in these clusters only."""
        if faulty_clusters == self.faulty_clusters or self.case.development is None:
            return self.base
        then = self.evaluated(None, {}, faulty_clusters)
        return BasePrior(then.prior, then.sizes)

    def varied(self, states: States | None, values: Mapping[str, Array]) -> BasePrior:
        """The base prior for a batch of scenarios: other evidence, other values of the parameters, or both."""
        source, values = self.source, dict(values)
        shift = values.pop(FAULT_SHIFT, None)
        if self.case.development and (values or states is not None):
            source = self.evaluated(states, values, self.faulty_clusters)
        prior = source.prior
        sizes: tuple[FaultSizes, ...] = source.sizes
        if "prior.doubt" in values:
            prior = FaultFreeness.from_doubt(values["prior.doubt"])
        size = sizes[0]
        if isinstance(size, BetaShape):
            sizes = (BetaShape(values.get("prior.alpha", size.alpha), values.get("prior.beta", size.beta)),)
        elif shift is not None:
            sizes = tuple(each.shifted(shift) for each in sizes if isinstance(each, Bands))
        return BasePrior(prior, sizes)

    def with_margin(self, base: BasePrior, faulty: bool = False) -> Standing:
        """The prior as the headline takes it: at the cautious 5% points, and averaged over the uncertain inputs.

        If `base` is not the case's own, the ranges move with it, and keep their offsets in log odds.
        """
        point = mean = base.prior
        if self.stated.earlier_systems_in_headline:
            point = mean = self.after_earlier(base.prior)
        else:
            if self.stated.p_nf and self.log_odds.uncertain:
                scores, log_weights = normal_nodes(-8, 12)
                odds = np.expand_dims(base.prior.log_odds, -1) + self._odds_offsets.widened(1).at(scores)
                mean = FaultFreeness.from_log_odds(mean_log_odds(odds, log_weights))
                edge = base.prior.log_odds + max(self._odds_offsets.at(EDGE), 0.0)
                point = FaultFreeness.from_log_odds(np.maximum(edge, mean.log_odds))
            if any(each.failures for each in self.earlier):
                informed = self.after_earlier(base.prior).log_odds
                point = FaultFreeness.from_log_odds(np.maximum(point.log_odds, informed))
                mean = FaultFreeness.from_log_odds(np.maximum(mean.log_odds, informed))
        sizes = self.sizes(base, faulty)
        standing = Standing(point, sizes[0], other_sizes=sizes[1:])
        averaged = replace(standing, prior=mean)
        if self.stated.fault_size:
            factors = np.exp(self._size_offsets.at(_SIZE_SCORES)).tolist()
            standing = replace(
                standing,
                other_sizes=(*sizes[1:], *(each.scaled(factor) for each in sizes for factor in factors)),
            )
            scores, log_weights = normal_nodes(-7, 7, 4)
            offsets = self._size_offsets.widened(-1, 1).at(scores)
            mixtures = [BetaMixture(each.shape, offsets, log_weights) for each in sizes]
            blurred = [each.blurred(offsets, log_weights) for each in sizes if isinstance(each, Bands)]
            averaged = replace(averaged, other_sizes=(*mixtures, *blurred))
        return replace(standing, averaged=averaged)

    @cached_property
    def parameters(self) -> list[str]:
        """The model's parameters whose ranges count. Illustrative ranges count only if the case needs them."""
        if (built := self.case.development) is None:
            return []
        return ranged_parameters(built.network, self.stated.p_nf == "model" or bool(self.earlier))

    @cached_property
    def log_odds(self) -> Spread:
        best = float(self.base.prior.log_odds)
        if isinstance(self.stated.p_nf, Around):
            # The high end of p_nf is the low end of the odds of a fault.
            low = float(FaultFreeness.from_p_nf(self.stated.p_nf.high).log_odds)
            high = float(FaultFreeness.from_p_nf(self.stated.p_nf.low).log_odds)
            return Spread.between(min(low, best), best, max(high, best))
        if (built := self.case.development) and self.parameters and np.isfinite(best):
            idle = built.network.wiring.idle(built.states)
            moving = [name for name in self.parameters if name not in idle] or self.parameters[:1]
            ranged = {name: built.network.model.parameters[name] for name in moving}
            return doubt_spread(
                ranged, lambda values: self.evaluated(None, values, self.faulty_clusters).prior
            )
        return Spread.exactly(best)

    @cached_property
    def size(self) -> tuple[float, Spread]:
        """α, and the spread of −log β."""
        shape, built = self.base.shape, self.case.development
        if self.stated.fault_size is None:
            return size_spread(shape, built.network.model.fault_size.experts if built else ())
        return float(shape.alpha), self._size_offsets.shifted(-np.log(shape.beta))

    @cached_property
    def _size_offsets(self) -> Spread:
        if (size_range := self.stated.fault_size) is None:
            return Spread.exactly(0.0)
        low, high = logit([size_range.low, size_range.high]) - np.log(
            self.base.shape.alpha / self.base.shape.beta
        )
        return Spread.between(min(low, 0.0), 0.0, max(high, 0.0))

    def after_earlier(self, prior: FaultFreeness) -> FaultFreeness:
        """The cautious p_nf, given the earlier systems."""
        if not self.log_odds.uncertain:
            return prior
        return FaultFreeness.from_log_odds(
            cautious_log_odds(prior.log_odds, self._odds_offsets, self.earlier, self.lasted)
        )

    @cached_property
    def _odds_offsets(self) -> Spread:
        return self.log_odds.shifted(-float(self.base.prior.log_odds))

    @cached_property
    def lasted(self) -> list[float]:
        """For each earlier system, the log chance that faulty software would pass as many demands.

        It is the higher of the chances from the Beta fit and from the bands, with the fault size at its 5% point. So
        the system's record earns the least credit.
        """
        small = self.base.sizes[0].scaled(float(np.exp(self._size_offsets.at(-EDGE))))
        chances = []
        for system in self.earlier:
            chance = float(log_record(replace(system, failures=0), small.shape.alpha, small.shape.beta))
            if isinstance(small, Bands):
                doubt = BandsPosterior(FaultFreeness(0.5, 0.5), small, Likelihood(system.demands)).doubt
                chance = min(max(chance, float(logit(doubt))), 0.0)
            chances.append(chance)
        return chances

    def flaws(self) -> Iterator[Flaw]:
        """Where a range does not fit the prior. Paths start below `uncertainty`."""
        uncertainty, base = self.stated, self.base
        if isinstance(uncertainty.p_nf, Around):
            yield from _around("p_nf", uncertainty.p_nf, float(base.prior.p_nf), "p_nf")
        elif uncertainty.p_nf and not self.parameters:
            yield Flaw(("p_nf",), "no parameter of the model has a range", "Give them 'low' and 'high'.")
        if uncertainty.fault_size:
            mean = float(base.shape.alpha / (base.shape.alpha + base.shape.beta))
            yield from _around("fault_size", uncertainty.fault_size, mean, "mean pfd if faulty")
        if self.earlier and not self.log_odds.uncertain:
            cause = "p_nf is stated as certain, so earlier systems could teach nothing about it"
            yield Flaw(("earlier_systems",), cause, "Give 'p_nf' a range.")


def _around(key: str, around: Around, value: float, words: str) -> Iterator[Flaw]:
    """A flaw if the prior's `value` lies outside the stated range, or differs from the range's best estimate."""
    figure = stated(float(f"{value:.12g}" if value > 0.5 else f"{value:.4g}"))
    # Compared in log odds, so that the tolerance for rounding is the same near 0 and near 1.
    low, best, high = logit([around.low, around.best or value, around.high]) - logit(max(value, 1e-300))
    if low > 0.01 or high < -0.01:
        yield Flaw((key,), f"the prior's {words} is {figure}, which lies outside this range", "Widen it.")
    elif abs(best) > 0.01:
        yield Flaw((key, "best"), f"the prior's {words} is {figure}", "Correct one, or leave 'best' out.")

"""Works out the `Standing` of a case, and of any batch of scenarios of it.

Assessments, plans, studies and forms all use this, so no scenario gets more credit than an assessment of it would.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from assurance.assessment.bodies import Bodies
from assurance.assessment.campaigns import Campaigns
from assurance.assessment.history import History, Known
from assurance.assessment.own_network import GivenPrior
from assurance.assessment.prior import DOUBT_FACTOR, BasePrior, Prior, stated_prior
from assurance.case.case import Case
from assurance.case.schema import change_name
from assurance.formats.model_file import load_model
from assurance.inference.averaged import AveragedTests
from assurance.inference.bases import BELIEF, WORST_CASE
from assurance.inference.claims import Claim, PfdClaim, RateClaim, SurvivalClaim
from assurance.inference.credit import Thinning
from assurance.inference.fault_freeness import Array, Real, complement
from assurance.inference.fleet import Forecast, Ledger, forecasts
from assurance.inference.mixed_fleet import InScope, MixedFleet, usable_basis
from assurance.inference.partial_priors import GoalBelief, PfdFloor
from assurance.inference.parts import ANY_FAULT
from assurance.inference.period import first_rows, period_starts
from assurance.inference.standing import Standing
from assurance.network.inputs import States
from assurance.threads import exclusive

if TYPE_CHECKING:
    from assurance.methods.pie import Sensitivity

__all__ = ["Derivation", "Scenario"]


class Scenario(NamedTuple):
    """What a study puts in place of the case's own prior and settings. Either may be a batch."""

    prior: BasePrior | None = None
    values: Mapping[str, Real] | None = None


class Derivation:
    def __init__(self, case: Case, prior: Prior | None = None) -> None:
        self.case = case
        self.prior = prior or Prior(case)
        self.campaigns = Campaigns(case)
        self.history = History(case)
        self._ledgers: dict[tuple[bool, int], Ledger] = {}

    @cached_property
    def sensitivity(self) -> "Sensitivity | None":
        squeeze = self.case.stated.methods.squeeze_play
        if not squeeze or not squeeze.counts:
            return None
        with exclusive():
            from assurance.methods.pie import pie_sensitivity

        return pie_sensitivity(self.case.methods.counts, squeeze.level)

    @cached_property
    def floor(self) -> PfdFloor | None:
        """The squeeze play's floor on the pfd of a fault. It tightens the worst case of the assessed version."""
        squeeze = self.case.stated.methods.squeeze_play
        if squeeze and self.sensitivity and self.sensitivity.lower:
            # The floor fails if the model or the sampling does, however the two are related.
            held = complement(complement(squeeze.confidence) + complement(squeeze.level))
            return PfdFloor(self.sensitivity.lower, held)
        if squeeze and squeeze.sensitivity:
            return PfdFloor(squeeze.sensitivity, squeeze.confidence)
        return None

    @property
    def unsourced(self) -> bool:
        """Whether the case gives a prior of its own with no word on where it comes from."""
        stated = self.case.stated.prior or self.case.stated.network
        source = self.prior.source
        return bool(
            stated
            and not stated.source.strip()
            and isinstance(source, GivenPrior)
            and not source.illustrative
        )

    @cached_property
    def usual_another_fault(self) -> float:
        """The model's value, or the shipped model's if the case has none."""
        model_values = self.case.development.network.values if self.case.development else {}
        return model_values.get("another_fault") or load_model().parameters["another_fault"].value

    @cached_property
    def settings(self) -> dict[str, float]:
        """The numbers of the service history that the case states itself, by the names that studies give them."""
        return {name: each.value for name, each in self.case.stated.values().items()}

    @cached_property
    def settings_in_use(self) -> list[str]:
        """The numbers of the service history on which the version under assessment, or a planned one, rests."""
        record = self.case.record
        bodies = [self.bodies(name) for name in record.flying]
        names = ["another_fault"] if any(each.charged for each in bodies) else []
        if self.setting("unprobed"):
            names.append("unprobed")
        lineages = record.tree.lineages(record.flying)
        earlier = [name for name in record.versions if name in lineages]
        changed = [name for name in earlier if self.case.stated.version_of(name).no_new_fault is not None]
        return [*names, *map(change_name, changed)]

    @property
    def unsourced_settings(self) -> list[str]:
        """The settings in use that the case states with no source, and does not mark as illustrative."""
        stated = self.case.stated.values()
        if not stated:
            return []
        return [
            name
            for name in self.settings_in_use
            if name in stated and not stated[name].source.strip() and not stated[name].illustrative
        ]

    def setting(self, name: str, values: Mapping[str, Real] | None = None) -> Real:
        """The value of one setting: from a study's `values` if it is there, or else the case, or else the model."""
        values, built = values or {}, self.case.development
        if name in self.settings:
            return values.get(name, self.settings[name])
        if built is None:
            return 0.0
        if name == "another_fault":
            return values.get(name, self.usual_another_fault)
        # The model has one 'no_new_fault' for all changes.
        parameter = "no_new_fault" if name in self._change_names else name
        return values.get(parameter, built.network.values.get(parameter, 0.0))

    @cached_property
    def _change_names(self) -> set[str]:
        return {change_name(version) for version in self.case.stated.versions}

    @cached_property
    def profile_passes(self) -> float:
        """What the record is worth for the use to come: the least, over the categories, of passes ÷ share."""
        categories, record = self.case.methods.categories, self.case.record
        passes = np.inf
        for category in categories:
            share = category.share if category.new_share is None else category.new_share
            if share:
                passes = min(passes, (category.tests - category.failures) / share)
        if passes and all(each.new_share in (None, each.share) for each in categories):
            # The record was drawn from this very profile, and its categories differ from their shares by chance.
            return np.inf
        # Nothing says which category the gentlest tests were in, so the lowest rate of credit applies to all.
        rates = [
            self.campaigns.credited(each) / each.demands
            for each in record.tests(record.version)
            if each.demands
        ]
        return passes * min([1.0, *rates])

    def _since(self, known: Known) -> int:
        """The depth of the oldest version whose demands may be carried over."""
        return known.latest_origin if self._carries_over else 0

    @cached_property
    def _carries_over(self) -> bool:
        return any(each.carry_over for each in self.case.stated.versions.values())

    def _ledger(self, with_planned: bool, since: int) -> Ledger:
        if (with_planned, since) not in self._ledgers:
            record = self.case.record
            tested = {name: self.campaigns.tested(name, since) for name in record.versions}
            periods = [each for each in record.periods if with_planned or not each.planned]
            self._ledgers[with_planned, since] = Ledger(tested, periods)
        return self._ledgers[with_planned, since]

    def bodies(
        self, name: str, known: Known | None = None, values: Mapping[str, Real] | None = None
    ) -> Bodies:
        """The bodies of code in a version, with the faults known today or at another time."""
        faults = (known or self.history.known(name)).others
        return Bodies(self.case, name, faults, lambda changed: self.setting(change_name(changed), values))

    def standing(self, base: BasePrior | None = None, values: Mapping[str, Real] | None = None) -> Standing:
        """Where the version under assessment stands today. `base` and `values` replace its prior and its settings."""
        return self.version_today(self.case.record.version, Scenario(base, values))

    def version_today(self, name: str, scenario: Scenario = Scenario()) -> Standing:  # noqa: B008
        """Where any version stands today, for the use to come."""
        standing = self.version_at(name, None, base=scenario.prior, values=scenario.values)
        return standing.limited_to(self.profile_passes) if self.profile_passes < np.inf else standing

    def version_at(
        self,
        name: str,
        place: Real,
        known_at: int | None = None,
        base: BasePrior | None = None,
        values: Mapping[str, Real] | None = None,
    ) -> Standing:
        """Where a version stood before the periods at `place`, with the faults known at `known_at`. None is today."""
        case, known = self.case, self.history.known(name, known_at)
        ledger = self._ledger(place is not None, self._since(known))
        place = ledger.end if place is None else place
        demands, failures = ledger.record(name, place)
        bodies = self.bodies(name, known, values)
        if known.unfixed and len(bodies.names) > 1:
            # A fault is evidence of more whether or not it was fixed, so taking back a fix helps no figure.
            bodies = replace(bodies, faults=(*known.others, *known.unfixed))
        inherited = bodies.inherited(lambda ancestor: ledger.passes(ancestor, place))

        faulty = bool(known.others or known.unfixed or np.any(failures))
        start = self.prior.with_margin(base or self.prior.base_given(known.clusters), faulty)
        another_fault = self.setting("another_fault", values) if bodies.charged else 0.0
        if version_prior := case.stated.version_of(name).prior:
            start = Standing(start.prior, stated_prior(version_prior).fault_size)
            another_fault = another_fault if "another_fault" in self.settings else 0.0

        def after_record(before: Standing, tests: Thinning | AveragedTests) -> Standing:
            starts = bodies.starts(before.prior, (values or {}).get(DOUBT_FACTOR, 1.0))
            if known.unfixed:
                starts[-1] = starts[-1].times(-np.inf)
            return replace(
                before,
                prior=bodies.whole(starts, another_fault),
                demands=demands,
                failures=failures,
                tests=tests,
                layers=bodies.layers(starts, inherited),
                another_fault=another_fault,
                averaged=None,
            )

        thinning, averaged = self.campaigns.likelihoods(name, self._since(known))
        standing = after_record(start, thinning)
        if averaged or (case.stated.uncertainty.fault_size and start.averaged):
            standing = replace(standing, averaged=after_record(start.averaged or start, averaged or thinning))
        standing = standing.changed(unprobed=self.setting("unprobed", values))
        if name != case.record.version:
            return standing
        parts = self.floor.parts if self.floor else ANY_FAULT
        return standing.changed(parts=parts, belief=self._belief(values or {}))

    def _belief(self, values: Mapping[str, Real]) -> GoalBelief | None:
        """The case's belief, with a study's `values` in place of the stated ones."""
        stated = self.case.stated.belief
        if stated is None:
            return None
        return GoalBelief(
            goal=values.get("belief.goal", stated.goal),
            confidence=values.get("belief.confidence", stated.confidence),
            floor=values.get("belief.floor", stated.floor),
        )

    def varied(self, states: States | None, values: Mapping[str, ArrayLike]) -> Standing:
        """Today's standing for a batch of scenarios, with other evidence or other values of the parameters."""
        return self.standing(*self.scenario(states, values))

    def scenario(self, states: States | None, values: Mapping[str, ArrayLike]) -> Scenario:
        arrays = {name: np.asarray(value, dtype=float) for name, value in values.items()}
        of_prior = {
            name: value
            for name, value in arrays.items()
            if name not in (*self.settings, DOUBT_FACTOR) and not name.startswith("belief.")
        }
        return Scenario(self.prior.varied(states, of_prior), arrays)

    @cached_property
    def today(self) -> Standing:
        return self.standing()

    @cached_property
    def in_scope(self) -> InScope:
        """Where the subject of the claims stands today: the version under assessment, or the whole fleet."""
        return self.in_scope_of(Scenario(), self.today)

    def in_scope_of(self, scenario: Scenario, assessed: Standing | None = None) -> InScope:
        """The same in a scenario. `assessed` is the version under assessment in it, if that is at hand."""
        record = self.case.record
        if not record.whole_fleet:
            return assessed or self.standing(*scenario)

        @cache
        def standing_of(name: str) -> Standing:
            return assessed if assessed and name == record.version else self.version_today(name, scenario)

        return MixedFleet(standing_of, lambda name: self.bodies(name).names, record.schedule, record.horizon)

    @cached_property
    def versions_in_scope(self) -> list[str]:
        """Those on which the headline or a claim rests, oldest first."""
        record = self.case.record
        if not record.whole_fleet:
            return [record.version]
        longest = max([record.horizon, *(each.over or 0.0 for each in self.case.stated.claims)])
        counted = record.demands_within(longest)
        return [name for name in record.versions if name in counted]

    def periods_alike(self, rows: Sequence[int]) -> Iterator[tuple[NDArray[np.intp], Standing]]:
        """These periods in groups that share a version and what was known, with where each stood before it began."""
        periods, groups = self.case.record.periods, dict[tuple[str, int, bool], list[int]]()
        for row in rows:
            key = (periods[row].version, self.history.count(row), periods[row].planned)
            groups.setdefault(key, []).append(row)
        for (name, _, planned), group in groups.items():
            standing = self.version_at(name, np.array(group), group[0])
            if planned and self.profile_passes < np.inf:
                planned_demands = [each.exposure if each.planned else 0.0 for each in periods]
                planned_before = np.cumsum([0.0, *planned_demands])[period_starts(periods)]
                standing = standing.limited_to(self.profile_passes + planned_before[group])
            yield np.array(group), standing

    def period_risks(
        self, rows: Sequence[int], basis: str, future: float | None = None, with_unprobed: bool = True
    ) -> Array:
        """The risk of each of these periods as predicted before it; or that of `future` demands at its start."""
        periods = self.case.record.periods
        exposure = np.array([each.exposure for each in periods])
        risks = np.zeros(len(periods))
        for group, standing in self.periods_alike(rows):
            if not with_unprobed:
                standing = standing.probed
            risks[group] = standing.risk_over(future or exposure[group], usable_basis(standing, basis))
        return risks[list(rows)]

    @cached_property
    def fleet(self) -> tuple[Forecast, ...]:
        periods = self.case.record.periods
        exposure = np.array([each.exposure for each in periods])
        # For each period, the demands on its version up to and including it.
        version_demands = np.zeros(len(periods))
        totals: dict[str, float] = {}
        first_row = first_rows(periods)
        for row, each in enumerate(periods):
            # A version whose rows are all empty never enters service, but its rows still get figures.
            first_row.setdefault(each.version, row)
            totals[each.version] = totals.get(each.version, 0.0) + each.exposure
            version_demands[row] = totals[each.version]

        figures = np.zeros((len(periods), 5))
        for group, before in self.periods_alike(range(len(periods))):
            period = periods[group[0]]
            # The version as it entered service, but with the faults and failures known before these periods.
            start = self.version_at(period.version, first_row[period.version], int(group[0]))
            start = start.changed(failures=before.failures)
            if period.planned:
                passed = self.version_at(period.version, None).demands
                if passed > self.profile_passes:
                    start = start.limited_to((start.demands - start.failures) * self.profile_passes / passed)
            worst_case_risk = before.worst_case(exposure[group]).risk
            beta_risk = before.posterior().risk(exposure[group])
            version_risk = start.worst_case(version_demands[group]).risk
            figures[group] = np.transpose(
                [before.demands, before.failures, worst_case_risk, beta_risk, version_risk]
            )
        return forecasts(periods, figures)

    @cached_property
    def recorded_demands(self) -> float:
        """The demands of the version under assessment, with every test at its face value."""
        record, observed = self.case.record, self.case.record.observed
        since = self._since(self.history.known(record.version))
        plain = {
            name: self.campaigns.tested(name, since)._replace(
                demands=sum(each.demands for each in record.tests(name))
            )
            for name in record.versions
        }
        return float(Ledger(plain, observed).record(record.version, len(observed))[0])

    @cached_property
    def claims(self) -> tuple[Claim, ...]:
        # After a failure, or with a p_nf of 0, the worst case is void. A claim on the pfd then uses a stated belief.
        pfd_basis = WORST_CASE
        if self.case.stated.belief and (self.today.failures or not self.prior.base.prior.p_nf):
            pfd_basis = BELIEF
        claims: list[Claim] = []
        for each in self.case.stated.claims:
            if each.rate:
                claims.append(RateClaim(each.rate, each.unless or 0.0))
            elif each.pfd and each.confidence:
                claims.append(PfdClaim(each.pfd, each.confidence, each.basis or pfd_basis.name))
            else:
                over = each.over or self.case.record.horizon
                claims.append(SurvivalClaim(each.survival or 0, over, each.basis or WORST_CASE.name))
        return tuple(claims)

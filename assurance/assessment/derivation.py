"""The one road from a case to where it stands, for the case itself and for any batch of scenarios of it.

Assessments, plans, studies and forms all take it, so no scenario gets more credit than an assessment of it would.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from assurance.assessment.bodies import Bodies
from assurance.assessment.campaigns import Campaigns
from assurance.assessment.history import History, Known
from assurance.assessment.own_network import GivenPrior
from assurance.assessment.prior import BasePrior, Prior, stated_prior
from assurance.case.case import Case
from assurance.case.schema import change_name
from assurance.formats.model_file import load_model
from assurance.inference.averaged import AveragedTests
from assurance.inference.bases import BASES, BELIEF, WORST_CASE
from assurance.inference.claims import Claim, PfdClaim, SurvivalClaim
from assurance.inference.credit import Thinning
from assurance.inference.fault_freeness import Array, Real, complement
from assurance.inference.fleet import Forecast, Ledger, forecasts
from assurance.inference.partial_priors import GoalBelief, PfdFloor
from assurance.inference.parts import ANY_FAULT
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
        if not (squeeze := self.case.stated.methods.squeeze_play) or not squeeze.counts:
            return None
        with exclusive():
            from assurance.methods.pie import pie_sensitivity

        return pie_sensitivity(self.case.methods.counts, squeeze.level)

    @cached_property
    def floor(self) -> PfdFloor | None:
        """It tightens the worst case of the version under assessment."""
        squeeze = self.case.stated.methods.squeeze_play
        if squeeze and self.sensitivity and self.sensitivity.lower:
            # The floor fails if the model or the sampling does, however the two are related.
            held = complement(complement(squeeze.confidence) + complement(squeeze.level))
            return PfdFloor(self.sensitivity.lower, held)
        return PfdFloor(squeeze.sensitivity, squeeze.confidence) if squeeze and squeeze.sensitivity else None

    @property
    def unsourced(self) -> bool:
        """Whether the case gives a prior of its own with no word on where it comes from."""
        given = self.case.stated.prior or self.case.stated.network
        source = self.prior.source
        return bool(
            given and not given.source.strip() and isinstance(source, GivenPrior) and not source.illustrative
        )

    @cached_property
    def usual_another_fault(self) -> float:
        """The model's value, or the shipped model's if the case has none."""
        own = self.case.development.network.values if self.case.development else {}
        return own.get("another_fault") or load_model().parameters["another_fault"].value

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
        earlier = record.versions[: record.versions.index(bodies[-1].version) + 1]
        changed = [name for name in earlier if self.case.stated.version_of(name).no_new_fault is not None]
        return [*names, *map(change_name, changed)]

    @property
    def unsourced_settings(self) -> list[str]:
        """Those in use that were typed into the case with no word on where they come from."""
        given = self.case.stated.values()
        return [
            name
            for name in (self.settings_in_use if given else ())
            if name in given and not given[name].source.strip() and not given[name].illustrative
        ]

    def setting(self, name: str, values: Mapping[str, Real] | None = None) -> Real:
        """One such number: a study's, or the case's, or the model's."""
        values, built = values or {}, self.case.development
        if name in self.settings:
            return values.get(name, self.settings[name])
        if built is None:
            return 0.0
        shared = name.partition(".")[0]
        usual = self.usual_another_fault if name == "another_fault" else built.network.values.get(shared, 0.0)
        return values.get(shared, usual)

    @cached_property
    def profile_passes(self) -> float:
        """What the record is worth for the use to come: the least, over the categories, of passes ÷ share."""
        categories, record = self.case.methods.categories, self.case.record
        shares = [each.share if each.new_share is None else each.new_share for each in categories]
        worth = min(
            [
                np.inf,
                *(
                    (each.tests - each.failures) / share
                    for each, share in zip(categories, shares, strict=True)
                    if share
                ),
            ]
        )
        if worth and all(each.new_share in (None, each.share) for each in categories):
            # The record was drawn from this very profile, and its categories differ from their shares by chance.
            return np.inf
        # Nothing says which category the gentlest tests were in.
        rates = [
            self.campaigns.credited(each) / each.demands
            for each in record.tests(record.version)
            if each.demands
        ]
        return worth * min([1.0, *rates])

    def _since(self, known: Known) -> int:
        """The index of the oldest version whose demands may be carried over."""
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

    def standing(self, own: BasePrior | None = None, values: Mapping[str, Real] | None = None) -> Standing:
        """Where the version under assessment stands today. `own` and `values` replace its prior and its settings."""
        return self.version_today(self.case.record.version, Scenario(own, values))

    def version_today(self, name: str, scenario: Scenario = Scenario()) -> Standing:  # noqa: B008
        """Where any version stands today, for the use to come."""
        standing = self.version_at(name, None, own=scenario.prior, values=scenario.values)
        return standing.limited_to(self.profile_passes) if self.profile_passes < np.inf else standing

    def version_at(
        self,
        name: str,
        place: Real,
        known_at: int | None = None,
        own: BasePrior | None = None,
        values: Mapping[str, Real] | None = None,
    ) -> Standing:
        """Where a version stood before the periods at `place`, with the faults known at `known_at`. None is today."""
        case, known = self.case, self.history.known(name, known_at)
        ledger = self._ledger(place is not None, self._since(known))
        place = len(case.record.periods) if place is None else place
        demands, failures = ledger.record(name, place)
        bodies = self.bodies(name, known, values)
        passes = (ledger.passes(each, place) for each in reversed(bodies.names[:-1]))
        inherited = list(accumulate(passes, initial=0.0))[::-1]

        faulty = bool(known.others or known.unfixed or np.any(failures))
        start = self.prior.with_margin(own or self.prior.given(known.clusters), faulty)
        another_fault = self.setting("another_fault", values) if bodies.charged else 0.0
        if given := case.stated.version_of(name).prior:
            start = Standing(start.prior, stated_prior(given).fault_size)
            another_fault = another_fault if "another_fault" in self.settings else 0.0

        def after_record(before: Standing, tests: Thinning | AveragedTests) -> Standing:
            starts = bodies.starts(before.prior)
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
        believed = {
            key.partition(".")[2]: value for key, value in (values or {}).items() if key.startswith("belief.")
        }
        belief = GoalBelief(**dict(case.stated.belief) | believed) if case.stated.belief else None
        return standing.changed(parts=self.floor.parts if self.floor else ANY_FAULT, belief=belief)

    def is_lowered(self, name: str, known_at: int | None = None) -> bool:
        """Whether faults, changes or an earlier version make a version's prior other than the case's."""
        known, prior = self.history.known(name, known_at), self.prior.base.prior
        bodies = self.bodies(name, known)
        starts = bodies.starts(prior)
        if known.unfixed or len(starts) > 1 or (bodies.charged and self.setting("another_fault")):
            return True
        return bool(starts[0].log_odds > prior.log_odds)

    def varied(self, states: States | None, values: Mapping[str, ArrayLike]) -> Standing:
        """Today's standing for a batch of scenarios, with other evidence or other values of the parameters."""
        return self.standing(*self.scenario(states, values))

    def scenario(self, states: States | None, values: Mapping[str, ArrayLike]) -> Scenario:
        given = {name: np.asarray(value, dtype=float) for name, value in values.items()}
        of_prior = {
            name: value
            for name, value in given.items()
            if name not in self.settings and not name.startswith("belief.")
        }
        return Scenario(self.prior.varied(states, of_prior), given)

    @cached_property
    def today(self) -> Standing:
        return self.standing()

    def periods_alike(self, rows: Sequence[int]) -> Iterator[tuple[NDArray[np.intp], Standing]]:
        """These periods in groups that share a version and what was known, with where each stood before it began."""
        periods, groups = self.case.record.periods, dict[tuple[str, int, bool], list[int]]()
        for row in rows:
            groups.setdefault(
                (periods[row].version, self.history.count(row), periods[row].planned), []
            ).append(row)
        for (name, _, planned), own in groups.items():
            standing = self.version_at(name, np.array(own), own[0])
            if planned and self.profile_passes < np.inf:
                flown = np.cumsum([0.0, *(each.exposure * each.planned for each in periods)])
                standing = standing.limited_to(self.profile_passes + flown[own])
            yield np.array(own), standing

    def period_risks(
        self, rows: Sequence[int], basis: str, future: float | None = None, with_unprobed: bool = True
    ) -> Array:
        """The risk of each of these periods as predicted before it; or that of `future` demands at its start."""
        exposure, risks = (
            np.array([each.exposure for each in self.case.record.periods]),
            np.zeros(len(self.case.record.periods)),
        )
        for own, standing in self.periods_alike(rows):
            if not with_unprobed:
                standing = standing.changed(unprobed=0.0)
            # Another version's own prior may have no bands.
            usable = BASES[basis].fits(standing)
            risks[own] = standing.risk_over(future or exposure[own], basis if usable else WORST_CASE.name)
        return risks[list(rows)]

    @cached_property
    def fleet(self) -> tuple[Forecast, ...]:
        periods = self.case.record.periods
        exposure, figures = np.array([each.exposure for each in periods]), np.zeros((len(periods), 5))
        so_far, first = np.zeros(len(periods)), dict[str, int]()
        for row, each in enumerate(periods):
            so_far[first.setdefault(each.version, row)] += each.exposure
            figures[row, -1] = so_far[first[each.version]]
        for own, before in self.periods_alike(range(len(periods))):
            period = periods[own[0]]
            start = self.version_at(period.version, first[period.version], int(own[0])).changed(
                failures=before.failures
            )
            if (
                period.planned
                and (passed := self.version_at(period.version, None).demands) > self.profile_passes
            ):
                start = start.limited_to((start.demands - start.failures) * self.profile_passes / passed)
            risks = before.worst_case(exposure[own]).risk, before.posterior().risk(exposure[own])
            figures[own] = np.transpose(
                [before.demands, before.failures, *risks, start.worst_case(figures[own, -1]).risk]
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
        believed = self.case.stated.belief and (self.today.failures or not self.prior.base.prior.p_nf)
        usual = BELIEF.name if believed else WORST_CASE.name
        return tuple(
            PfdClaim(each.pfd, each.confidence, each.basis or usual)
            if each.pfd and each.confidence
            else SurvivalClaim(
                each.survival or 0, each.over or self.case.record.horizon, each.basis or WORST_CASE.name
            )
            for each in self.case.stated.claims
        )

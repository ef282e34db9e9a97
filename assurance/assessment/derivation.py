"""The one road from a case to where it stands, for the case itself and for any batch of scenarios of it.

Assessments, plans, studies and forms all take it, so no scenario gets more credit than an assessment of it would.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_expit, xlog1py

from assurance.assessment.campaigns import Campaigns
from assurance.assessment.history import History
from assurance.assessment.own_network import GivenPrior
from assurance.assessment.prior import Own, Prior, stated_prior
from assurance.case.case import Case
from assurance.formats.model_file import load_model
from assurance.inference.averaged import AveragedTests
from assurance.inference.bands import Bands
from assurance.inference.claims import Basis, Claim, PfdClaim, SurvivalClaim
from assurance.inference.credit import Thinning
from assurance.inference.fault_freeness import Array, FaultFreeness, Real, complement
from assurance.inference.fleet import Forecast, Ledger, forecasts
from assurance.inference.layers import Layer
from assurance.inference.partial_priors import GoalBelief, PfdFloor
from assurance.inference.parts import ANY_FAULT
from assurance.inference.standing import Standing
from assurance.network.inputs import States
from assurance.threads import exclusive

if TYPE_CHECKING:
    from assurance.methods.pie import Sensitivity

__all__ = ["Derivation", "change_name"]


def change_name(version: str) -> str:
    """What a study calls the `no_new_fault` that a case states for a version."""
    return f"no_new_fault.{version}"


class Derivation:
    def __init__(self, case: Case, prior: Prior | None = None) -> None:
        self.case, self.prior, self.campaigns, self.history = (
            case,
            prior or Prior(case),
            Campaigns(case),
            History(case.record),
        )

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
        stated = self.case.stated
        given = {"another_fault": stated.another_fault, "unprobed": stated.unprobed}
        given |= {change_name(name): own.no_new_fault for name, own in stated.versions.items()}
        return {name: value for name, value in given.items() if isinstance(value, float)}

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

    @cached_property
    def _ledgers(self) -> tuple[Ledger, Ledger]:
        """Of the observed periods alone, and of all of them."""
        record = self.case.record
        tested = {name: self.campaigns.tested(name) for name in record.versions}
        return Ledger(tested, [each for each in record.periods if not each.planned]), Ledger(
            tested, record.periods
        )

    def standing(self, own: Own | None = None, values: Mapping[str, Real] | None = None) -> Standing:
        """Where the version under assessment stands today. `own` and `values` replace its prior and its settings."""
        standing = self.version_at(self.case.record.version, None, own=own, values=values)
        return standing.limited_to(self.profile_passes) if self.profile_passes < np.inf else standing

    def version_at(
        self,
        name: str,
        place: Real,
        known_at: int | None = None,
        own: Own | None = None,
        values: Mapping[str, Real] | None = None,
    ) -> Standing:
        """Where a version stood before the periods at `place`, with the faults known at `known_at`. None is today."""
        case, versions = self.case, self.case.record.versions
        ledger, place = (
            (self._ledgers[0], len(case.record.periods)) if place is None else (self._ledgers[1], place)
        )
        known, (demands, failures) = self.history.known(name, known_at), ledger.record(name, place)
        another_fault = self.setting("another_fault", values) if known.elsewhere else 0.0
        if given := case.stated.version_of(name).prior:
            start = Standing((stated := stated_prior(given)).prior, stated.fault_size)
            another_fault = another_fault if "another_fault" in self.settings else 0.0
        else:
            faulty = bool(known.elsewhere or known.unfixed or np.any(failures))
            start = self.prior.with_margin(own or self.prior.given(known.clusters), faulty)

        first = last = versions.index(name)
        while first and case.stated.version_of(versions[first]).no_new_fault is not None:
            first -= 1
        changes = [self.setting(change_name(each), values) for each in versions[first + 1 : last + 1]]
        inherited = list(
            accumulate((ledger.passes(each, place) for each in reversed(versions[first:last])), initial=0.0)
        )[::-1]

        # The old code cannot be better than the case said it was in an earlier version.
        given_priors = (case.stated.version_of(each).prior for each in versions[first:last])
        earlier = [FaultFreeness.from_p_nf(each.p_nf) for each in given_priors if each]

        def after_record(before: Standing, tests: Thinning | AveragedTests) -> Standing:
            old = reduce(FaultFreeness.worse, earlier, before.prior)
            priors = [
                old.times(xlog1py(known.elsewhere, -another_fault)),
                *map(FaultFreeness.from_p_nf, changes),
            ]
            priors[-1] = priors[-1].times(-np.inf if known.unfixed else 0.0)
            whole = priors[0].times(sum(log_expit(-each.log_odds) for each in priors[1:]))
            layers = tuple(map(Layer, priors, inherited)) if changes else ()
            return replace(
                before,
                prior=whole,
                demands=demands,
                failures=failures,
                tests=tests,
                layers=layers,
                averaged=None,
            )

        thinning, averaged = self.campaigns.likelihoods(name)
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

    def varied(self, states: States | None, values: Mapping[str, ArrayLike]) -> Standing:
        """Today's standing for a batch of scenarios, with other evidence or other values of the parameters."""
        given = {name: np.asarray(value, dtype=float) for name, value in values.items()}
        of_prior = {
            name: value
            for name, value in given.items()
            if name not in self.settings and not name.startswith("belief.")
        }
        return self.standing(self.prior.varied(states, of_prior), given)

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

    def period_risks(self, rows: Sequence[int], basis: Basis, future: float | None = None) -> Array:
        """The risk of each of these periods as predicted before it; or that of `future` demands at its start."""
        exposure, risks = (
            np.array([each.exposure for each in self.case.record.periods]),
            np.zeros(len(self.case.record.periods)),
        )
        for own, standing in self.periods_alike(rows):
            # Another version's own prior may have no bands.
            usable = basis != "bands" or isinstance(standing.fault_size, Bands)
            risks[own] = standing.risk_over(future or exposure[own], basis if usable else "worst_case")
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
        record, observed = self.case.record, [each for each in self.case.record.periods if not each.planned]
        plain = {
            name: self.campaigns.tested(name)._replace(
                demands=sum(each.demands for each in record.tests(name))
            )
            for name in record.versions
        }
        return float(Ledger(plain, observed).record(record.version, len(observed))[0])

    @cached_property
    def claims(self) -> tuple[Claim, ...]:
        believed = self.case.stated.belief and (self.today.failures or not self.prior.own.prior.p_nf)
        usual: Basis = "belief" if believed else "worst_case"
        return tuple(
            PfdClaim(each.pfd, each.confidence, each.basis or usual)
            if each.pfd and each.confidence
            else SurvivalClaim(
                each.survival or 0, each.over or self.case.record.horizon, each.basis or "worst_case"
            )
            for each in self.case.stated.claims
        )

"""Where one version stands: its prior and its record, from which every figure and verdict follows.

Each basis gives the risk of one body of code from the faults that its record has probed. Three rules, the same on
every basis, lead from there to a claim's risk: the faults that no demand has probed are added, the old code and each
change to it are combined, and the worst of the readings of the uncertain inputs is taken.
The prior, the fault size and the record may be arrays.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from assurance.errors import InputError
from assurance.inference.averaged import AveragedBeta, AveragedTests, BetaMixture
from assurance.inference.bands import Bands, BandsPosterior, BetaShape, FaultSizes
from assurance.inference.claims import Basis, Claim, SurvivalClaim
from assurance.inference.credit import Thinning
from assurance.inference.fault_freeness import Array, FaultFreeness, Real
from assurance.inference.layers import Layer, allocations, any_of, stacked, worst_charges
from assurance.inference.partial_priors import GoalBelief
from assurance.inference.parts import ANY_FAULT, Likelihood, Parts
from assurance.inference.posterior import Posterior, posterior
from assurance.inference.worst_case import WorstCase

__all__ = ["Standing"]

Figure = Callable[["Standing", Real], Real]
"""The chance of an event in one body of code, given the demands to come or the limit on the pfd."""


@dataclass(frozen=True)
class Standing:
    prior: FaultFreeness
    fault_size: FaultSizes
    demands: Real = 0.0
    """Demands from the operational profile on this version, the failed ones included.

    Tests that miss failures or differ from service count at their credit: see `inference.credit`.
    """
    failures: Real = 0
    parts: Parts = ANY_FAULT
    """What the worst case believes about the size of a fault."""
    belief: GoalBelief | None = None
    tests: Thinning | AveragedTests = Thinning()  # noqa: RUF009
    """What stands for those of the demands that are not like service."""
    other_sizes: tuple[FaultSizes | BetaMixture, ...] = ()
    """A claim that uses the fault size must hold for these too."""
    unprobed: Real = 0.0
    """The share of the doubt that no past demand could probe."""
    layers: tuple[Layer, ...] = ()
    """The old code and each change to it, if the version is taken so. `prior` is then that of them all."""
    another_fault: Real = 0.0
    """Each fault that is charged to a layer multiplies its p_nf by 1 minus this."""
    averaged: "Standing | None" = None
    """The same with the uncertain inputs averaged, and not at their 5% points. Every claim must hold for both."""

    @property
    def shape(self) -> BetaShape:
        return self.fault_size.shape

    @property
    def void(self) -> str:
        """Why the worst-case bound says nothing, or "" if it holds. For a single standing only."""
        if self.failures:
            return "this version has failed, so it is not fault-free"
        return "" if self.prior.log_odds < np.inf else "p_nf is 0"

    @property
    def plain_demands(self) -> Real:
        """The demands for a formula that knows nothing of imperfect tests: those are left out."""
        return np.maximum(self.demands - self.tests.demands, self.failures)

    @property
    def conjugate(self) -> bool:
        """Whether the record turns the Beta prior into a Beta posterior. Too few imperfect tests do not."""
        given = (self.shape.alpha, self.shape.beta, self.demands, self.failures)
        return isinstance(self.tests, Thinning) and not np.any(self.tests.matters(*given))

    @property
    def record(self) -> Likelihood:
        return self.tests.likelihood(self.plain_demands - self.failures, self.failures)

    @property
    def readings(self) -> tuple["Standing", ...]:
        """Every claim must hold for each of these."""
        exact = self.tests.exact if isinstance(self.tests, Thinning) else None
        if exact and self.conjugate:
            # The credited demands are then a bound already.
            exact = replace(exact, margin=1.0)
        own = (replace(self, tests=Thinning()), replace(self, tests=exact)) if exact else (self,)
        return (*own, *(self.averaged.readings if self.averaged else ()))

    def bodies(self, charges: Sequence[int]) -> list["Standing"]:
        """The old code and each change, with so many faults of unknown origin each; or else the version as a whole."""
        if not self.layers:
            return [replace(self, averaged=None)]
        return [
            replace(
                self,
                prior=layer.lowered(self.another_fault, charged),
                demands=self.demands + layer.inherited,
                layers=(),
                averaged=None,
            )
            for layer, charged in zip(self.layers, charges, strict=True)
        ]

    def worst_reading(self, future: float) -> tuple["Standing", list[int]]:
        """The reading that gives the worst case, and how many faults of unknown origin each layer has in it."""
        alone = (replace(each, averaged=None) for each in self.readings)
        reading = max(alone, key=lambda each: each.worst_case(future).risk)
        if not self.layers:
            return reading, []
        risks = reading._stacked(future)._worst_case_of_one(future).risk
        return reading, worst_charges(reading.layers, risks).ravel().tolist()

    @property
    def unprobed_chance(self) -> Real:
        """At worst, the chance of a fault that no past demand could probe."""

        def of_one(body: Standing, _: Real) -> Real:
            return np.maximum(
                _lasting(body.prior, body.unprobed), np.where(body.failures, body.unprobed, 0.0)
            )

        return reduce(np.maximum, (each._combined(of_one, 0.0, survival=True) for each in self.readings))

    def covering(self, ancestors: Sequence["Standing"]) -> "Standing":
        """For the worst case of this version and some ancestors together, whose bodies of code are its oldest layers.

        A later change may hide a fault, so each body keeps only the passes that it has in every one of them.
        """
        passes = np.full(len(self.layers), np.inf)
        for version in (self, *ancestors):
            plain = min(each.plain_demands for each in version.readings)
            inherited = np.array([each.inherited for each in version.layers] or [0.0])
            passes[: len(inherited)] = np.minimum(passes[: len(inherited)], plain + inherited)

        def with_passes(reading: Standing) -> Standing:
            pairs = zip(reading.layers, passes.tolist(), strict=True)
            layers = tuple(layer._replace(inherited=number) for layer, number in pairs)
            return replace(reading, demands=0.0, tests=Thinning(), parts=ANY_FAULT, layers=layers)

        return replace(with_passes(self), averaged=self.averaged and with_passes(self.averaged))

    def changed(self, **fields: Any) -> "Standing":
        """With these fields replaced, in both readings."""
        return replace(self, averaged=self.averaged and replace(self.averaged, **fields), **fields)

    def untried(self) -> "Standing":
        """Before any test or service."""
        return self.changed(demands=0.0, failures=0, tests=Thinning(), layers=())

    def after(self, passes: Real) -> "Standing":
        """After this many more demands in service, all passed."""
        return self.changed(demands=self.demands + passes)

    def limited_to(self, passes: Real) -> "Standing":
        """With no body of code credited more than these passes."""
        own = self.demands - self.failures
        kept = np.minimum(own, passes)
        return replace(
            self,
            demands=kept + self.failures,
            tests=self.tests.scaled(kept / np.where(own > 0, own, 1.0)),
            layers=tuple(
                each._replace(inherited=np.minimum(each.inherited, passes - kept)) for each in self.layers
            ),
            averaged=self.averaged and self.averaged.limited_to(passes),
        )

    def worst_case(self, future: ArrayLike) -> WorstCase:
        cases = []
        for reading in self.readings:
            case = reading._stacked(future)._worst_case_of_one(future)
            if reading.layers:
                risks, survivals, pfds = reading._at_worst_charges(case.risk, case.survival, case.pfd)
                case = WorstCase(any_of(risks), np.prod(survivals, axis=0), pfds.max(axis=0))
            cases.append(case)
        return reduce(_worse, cases)

    def _worst_case_of_one(self, future: ArrayLike) -> WorstCase:
        """Of one body of code, or of a batch of them."""
        prior = self.prior.times(np.where(self.failures, -np.inf, 0.0))
        parts = self.parts.with_unprobed(self.unprobed)
        return parts.worst_case(prior, replace(self.record, failures=0), future)

    def risk(self, claim: Claim) -> Real:
        """The chance that the claim's event does not hold, on the claim's basis."""
        if isinstance(claim, SurvivalClaim):
            return self.risk_over(claim.over, claim.basis)
        return self.exceedance(claim.pfd, claim.basis)

    def risk_over(self, future: ArrayLike, basis: Basis) -> Real:
        """The chance of a failure in the demands to come."""
        if basis == "worst_case":
            return self.worst_case(future).risk
        return self._worst_of(basis, future, survival=True)

    def exceedance(self, pfd: ArrayLike, basis: Basis) -> Real:
        """The chance that the pfd is above `pfd`."""
        return self._worst_of(basis, pfd, survival=False)

    def supports(self, claim: Claim) -> Real:
        return claim.allows(self.risk(claim))

    def posterior(self) -> Posterior:
        """On the Beta fit alone, at the 5% points."""
        if self.layers or np.any(self.unprobed) or not self.conjugate:
            return replace(self, fault_size=self.shape, other_sizes=(), averaged=None).cautious_posterior()
        return self.closed_form()

    def cautious_posterior(self) -> Posterior:
        """As a claim on the Beta prior is judged: on the most cautious of the fit, its bands and their readings."""
        doubt, plain = self.exceedance(0.0, "beta"), self.closed_form()
        # This is 1 − doubt, and keeps the digits of a tiny p_nf where the two doubts agree.
        p_nf = np.clip(plain.p_nf + (plain.doubt - doubt), 0.0, 1.0)
        return _Judged(p_nf, doubt, plain.alpha, plain.beta, self)

    def bands_risk(self, future: float) -> Real:
        """From the bands alone, without the Beta fit; None if there are no bands."""
        if not isinstance(self.fault_size, Bands):
            return None
        figure, readings = (
            _probed(lambda body, n: body._on_bands().risk(n)),
            replace(self, averaged=None).readings,
        )
        return reduce(np.maximum, (each._combined(figure, future, survival=True) for each in readings))

    def closed_form(self) -> Posterior:
        """The Beta posterior of a probed fault, on this version's own record."""
        return posterior(self.prior, self.shape.alpha, self.shape.beta, self.demands, self.failures)

    def _on_bands(self) -> BandsPosterior:
        assert isinstance(self.fault_size, Bands)
        return BandsPosterior(self.prior, self.fault_size, self.record)

    def _views(self) -> Iterator[Posterior | BandsPosterior | AveragedBeta]:
        """The fit must not be what carries a claim, so its bands are asked too."""
        for size in (self.fault_size, *self.other_sizes):
            if isinstance(size, Bands):
                yield replace(self, fault_size=size)._on_bands()
            if isinstance(size, BetaMixture) or isinstance(self.tests, AveragedTests):
                yield AveragedBeta(
                    self.prior,
                    size if isinstance(size, BetaMixture) else size.shape,
                    self.record,
                    getattr(self.tests, "margin", 1.0),
                )
            else:
                yield replace(self, fault_size=size).closed_form()

    def _worst_of(self, basis: Basis, value: ArrayLike, survival: bool) -> Real:
        def on_beta(body: Standing, x: Real) -> Real:
            return reduce(
                np.maximum, (view.risk(x) if survival else view.exceedance(x) for view in body._views())
            )

        def on_bands(body: Standing, x: Real) -> Real:
            parts = [size.parts for size in (body.fault_size, *body.other_sizes) if isinstance(size, Bands)]
            if not parts:
                raise InputError.at(
                    "basis", "'bands' needs a prior with bands", "State 'bands' in place of 'beta'."
                )
            given = (body.prior, body.record, x)
            return reduce(
                np.maximum,
                (each.worst_case(*given).risk if survival else each.exceedance(*given) for each in parts),
            )

        def on_p_nf(body: Standing, x: Real) -> Real:
            prior = body.prior.times(np.where(body.failures, -np.inf, 0.0))
            return body.parts.with_unprobed(body.unprobed).exceedance(
                prior, replace(body.record, failures=0), x
            )

        if basis == "belief":
            return reduce(np.maximum, (each._believed(value, survival) for each in self.readings))
        figure = on_p_nf if basis == "worst_case" else _probed(on_beta if basis == "beta" else on_bands)
        return reduce(np.maximum, (each._combined(figure, value, survival) for each in self.readings))

    def _believed(self, pfd: ArrayLike, survival: bool) -> Real:
        """A belief is about this version as a whole. Unprobed faults come on top of those that it speaks of."""
        if self.belief is None or survival:
            raise InputError.at("basis", "'belief' needs a claim about the pfd, and a stated belief")
        probed = self.belief.exceedance(self.record, pfd)
        unprobed = np.maximum(
            _lasting(FaultFreeness.from_p_nf(self.belief.confidence), self.unprobed),
            self.unprobed * self.prior.doubt,
        )
        return (
            any_of([np.where(self.failures, self.unprobed, unprobed), probed])
            if np.any(self.unprobed)
            else probed
        )

    def _stacked(self, value: ArrayLike) -> "Standing":
        """The layers as one batch, along the two new axes of `stacked`."""
        if not self.layers:
            return self
        others = (
            value,
            self.demands,
            self.unprobed,
            self.shape.alpha,
            *(each.shape.alpha for each in self.other_sizes),
        )
        prior, inherited = stacked(self.layers, self.another_fault, max(map(np.ndim, others)))
        return replace(self, prior=prior, demands=self.demands + inherited, layers=())

    def _at_worst_charges(self, risks: Array, *others: Array) -> list[Array]:
        """From figures of the stacked layers, those of each layer when the faults are charged in the worst way."""
        charges = worst_charges(self.layers, risks)
        figures = np.broadcast_arrays(risks, *others)
        return [np.take_along_axis(each, charges, axis=1)[:, 0] for each in figures]

    def _combined(self, figure: Figure, value: ArrayLike, survival: bool) -> Real:
        if not self.layers:
            return figure(self, value)
        # Nobody knows which layer failed, so that fault is judged on this version's own record, beside the rest.
        failed = np.asarray(self.failures) > 0
        own = np.asarray(value) / np.where(failed & (not survival), 2, 1)
        clean = replace(self, failures=0)._stacked(own)
        shares = [1.0] if survival else allocations(clean.demands)
        bounds = (any_of(self._at_worst_charges(figure(clean, own * share))[0]) for share in shares)
        risk = reduce(np.minimum, bounds)
        return any_of([risk, failed * figure(replace(self, layers=()), own)]) if failed.any() else risk


def _worse(first: WorstCase, second: WorstCase) -> WorstCase:
    pairs = zip(vars(second).values(), vars(first).values(), strict=True)
    return WorstCase(*(np.where(second.risk > first.risk, *pair)[()] for pair in pairs))


def _lasting(prior: FaultFreeness, share: Real) -> Real:
    """The chance of an unprobed fault once an endless record has ruled out every other."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(share, expit(prior.log_odds + np.log(share)), 0.0)


def _probed(figure: Figure) -> Figure:
    """Adds the unprobed faults, which may fail at once, to a figure that knows only probed ones.

    Their chance grows as the record rules out other faults. It is taken at its limit, so that leaving passed demands
    out of a case can never help. After a failure there is a fault, and the share of it that is unprobed is as stated.
    """

    def with_unprobed(body: Standing, value: Real) -> Real:
        if not np.any(share := body.unprobed):
            return figure(body, value)
        with np.errstate(divide="ignore", invalid="ignore"):
            rest = FaultFreeness.from_log_odds(
                np.nan_to_num(
                    body.prior.log_odds + np.log1p(-share), nan=np.inf, posinf=np.inf, neginf=-np.inf
                )
            )
        clean = any_of([_lasting(body.prior, share), figure(replace(body, prior=rest, failures=0), value)])
        risk = np.minimum(clean, body.prior.doubt)
        if np.any(body.failures):
            failed = np.maximum(risk, any_of([share, figure(body, value)]))
            return np.asarray(np.where(body.failures, failed, risk))[()]
        return risk

    return with_unprobed


@dataclass(frozen=True)
class _Judged(Posterior):
    """A posterior that is more than one Beta. `alpha` and `beta` are those of a probed fault in the newest code."""

    standing: Standing

    @property
    def mean_pfd(self) -> Real:
        return self.risk(1.0)

    def risk(self, future: ArrayLike) -> Real:
        return self.standing.risk_over(self._fitted("future", future), "beta")

    def survival(self, future: ArrayLike) -> Real:
        return 1 - self.risk(future)

    def exceedance(self, pfd: ArrayLike) -> Real:
        return self.standing.exceedance(self._fitted("pfd", pfd, 1), "beta")

    def confidence(self, pfd: ArrayLike) -> Real:
        return 1 - self.exceedance(pfd)

    def to_dict(self) -> dict[str, Any]:
        return Posterior(self.p_nf, self.doubt, self.alpha, self.beta).to_dict()

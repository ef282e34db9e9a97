"""Drawing from the posterior of the portfolio's model, and checking the draws.

The prior has four parts: narrow or vague for the causes, and for the omissions. The posterior can have a mode in each,
and a chain that moves in small steps would stay in one. So each part gets a proposal of its own, by adaptive importance
sampling, and the chains are independence samplers (Tierney, 1994) that propose from all four at every step. Means and
quantiles use every proposed point with its importance weight. The same weights give the fit without one project.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import Any

import arviz as az
import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray
from scipy.special import logsumexp, softmax
from scipy.stats import multivariate_t

from assurance.display import down, up
from assurance.inference.fault_freeness import Array
from assurance.inference.learning.model import VAGUE, Equations, Values
from assurance.inference.learning.portfolio import Portfolio
from assurance.threads import using_pymc

__all__ = ["CHAINS", "PARTS", "Diagnostics", "Posterior", "Weighted", "checked_posterior", "weightings"]

CHAINS = 4
PARTS = np.array(list(product([0, 1], repeat=2)))
"""For each part of the prior: whether it is vague about the causes, and about the omissions."""

MOST_R_HAT = 1.01
FEWEST_DRAWS = 400
MOST_ERROR = 0.05
"""Of a mean multiplier, relative to it. Twice the error is added to what is written."""

_STEPS = (5_000, 20_000, 60_000)
"""For each chain, at each attempt."""
_KEPT = 1000
_WARM_UP = 0.04
_PILOT, _MOST_ROUNDS = 1000, 30
_DEGREES_OF_FREEDOM = 7
_FAR_STARTS = (2.0, 6.0)
"""The scores from which a multiplier's tail is looked for."""
_LEAST_SHARE = 0.05
"""Of the proposals, for each part, however unlikely it looks."""
_MOST_CELLS = 40_000_000
"""Draws × projects that are kept in memory."""
_LOG_PRIOR = np.log(np.where(PARTS, VAGUE, 1 - VAGUE)).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Weighted:
    """Importance weights that sum to 1."""

    weights: Array

    @classmethod
    def from_logs(cls, log_weights: Array) -> "Weighted":
        return cls(softmax(log_weights))

    @property
    def effective_draws(self) -> float:
        return 1 / float(self.weights @ self.weights)

    def mean(self, values: ArrayLike) -> Array:
        return np.asarray(self.weights @ np.asarray(values))

    def error(self, values: Array) -> Array:
        """The Monte Carlo error of the mean."""
        return np.asarray(np.sqrt(self.weights**2 @ (values - self.mean(values)) ** 2))

    def variance(self, values: Array) -> Array:
        return self.mean((values - self.mean(values)) ** 2)

    def quantile(self, values: Array, levels: Any) -> Array:
        return np.asarray(np.quantile(values, levels, axis=0, weights=self.weights, method="inverted_cdf"))


@dataclass(frozen=True)
class Diagnostics:
    r_hat: float
    effective_draws: float
    error: float
    """Each is the worst over what is learned."""

    @property
    def problems(self) -> list[str]:
        # Each comparison is written so that NaN fails it.
        checks = {
            f"R-hat is {up(self.r_hat, 4)}, above {MOST_R_HAT}": self.r_hat <= MOST_R_HAT,
            f"there are only {down(self.effective_draws)} effective draws, under {FEWEST_DRAWS}": (
                self.effective_draws >= FEWEST_DRAWS
            ),
            f"the Monte Carlo error of a value is {up(100 * self.error)}%, over {MOST_ERROR:.0%}": (
                self.error <= MOST_ERROR
            ),
        }
        return [problem for problem, passed in checks.items() if not passed]


@dataclass(frozen=True, eq=False)
class Posterior:
    """Every array has a row for each proposed point."""

    portfolio: Portfolio
    vague: NDArray[np.int64]
    scores: Array
    values: Values
    log_likelihood: NDArray[np.float32]
    """By project."""
    log_weights: Array
    """Their mean, out of logs, is the chance of the data."""
    visited: NDArray[np.intp]
    """Chains × draws: the rows that the chains kept."""

    @cached_property
    def whole(self) -> Weighted:
        return Weighted.from_logs(self.log_weights)

    @property
    def log_evidence(self) -> float:
        return float(logsumexp(self.log_weights) - np.log(len(self.log_weights)))

    def given(self, rows: ArrayLike) -> Weighted:
        """The posterior within some parts of the prior."""
        return Weighted.from_logs(np.where(rows, self.log_weights, -np.inf))

    @cached_property
    def vague_alone(self) -> Weighted:
        """The fit from the vague prior."""
        return self.given(self.vague.all(axis=1))

    def without(self, project: int | None) -> Weighted:
        return Weighted.from_logs(self._log_weights_without(project))

    def overruled(self, without: int | None = None) -> Weighted:
        """The fit once the record has shown the starting model to be too hopeful.

        The vague prior still has that model's mean, which holds the fit down by about as much as one fault raises it.
        So each point is weighted by the faults that it expects, as if one more had been found.
        """
        log_expected = np.log(self.values.multipliers @ self.portfolio.expected_faults)
        log_weights = self._log_weights_without(without) + log_expected
        return Weighted.from_logs(np.where(self.vague.all(axis=1), log_weights, -np.inf))

    def _log_weights_without(self, project: int | None) -> Array:
        if project is None:
            return self.log_weights
        possible = np.isfinite(self.log_weights)
        return np.asarray(self.log_weights - np.where(possible, self.log_likelihood[:, project], 0.0))

    @cached_property
    def diagnostics(self) -> Diagnostics:
        multipliers = self.values.multipliers
        # The multipliers, unlike their scores, mean the same in every part of the prior.
        learned = np.column_stack([np.log(multipliers), self.scores[:, -2:]])[self.visited]
        draws = xr.Dataset({"value": (("chain", "draw", "variable"), learned)})
        with using_pymc(), np.errstate(all="ignore"):
            r_hat = np.max(az.rhat(draws)["value"].values)
            bulk = np.min(az.ess(draws, method="bulk")["value"].values)
            tail = np.min(az.ess(draws, method="tail", prob=(0.05, 0.95))["value"].values)
        error = np.max(self.whole.error(multipliers) / self.whole.mean(multipliers))
        return Diagnostics(
            float(r_hat), float(np.min([bulk, tail, self.whole.effective_draws])), float(error)
        )


def weightings(
    posteriors: Sequence[Posterior], is_overruled: bool, without: int | None = None
) -> list[tuple[Values, Weighted]]:
    """Every fit that a written doubt must be at least as high as."""
    fits = [(each.values, each.without(without)) for each in posteriors]
    if is_overruled:
        fits += [(each.values, each.overruled(without)) for each in posteriors]
    return fits


def checked_posterior(
    equations: Equations,
    portfolio: Portfolio,
    rng: np.random.Generator,
    left_out: int | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Posterior:
    """The first attempt that passes its checks, or else the last. `left_out` is a project that does not count."""
    counted = np.arange(len(portfolio.names)) != left_out

    def log_density(vague: Any, scores: Array) -> tuple[Array, NDArray[np.float32]]:
        """Of the scores and the data, within a part of the prior; and the log likelihood by project."""
        by_project = equations.log_likelihood(portfolio, vague, scores)
        normal = -(np.einsum("ij,ij->i", scores, scores) + equations.size * np.log(2 * np.pi)) / 2
        return normal + by_project.sum(axis=1, where=counted), by_project.astype(np.float32)

    def log_tilted(vague: Any, which: int, scores: Array) -> Array:
        """`which` is 0 for the causes together, and 1 for the omissions."""
        multipliers = equations.values(portfolio, vague, scores).multipliers
        multiplier = multipliers[:, -1] if which else multipliers[:, :-1] @ portfolio.typical
        return np.asarray(log_density(vague, scores)[0] + np.log(multiplier))

    proposals, log_evidence = [], []
    for number, vague in enumerate(PARTS):
        proposal, evidence = _adapted(
            lambda scores, part=vague: log_density(part, scores)[0], np.zeros(equations.size), rng
        )
        proposals.append([proposal])
        log_evidence.append(evidence)
        progress((number + 1) / (2 * len(PARTS)))
    # If either the causes or the omissions can explain the faults, the wholly vague part has two arms. Each looks
    # like the part that is vague about that one alone.
    proposals[-1] += [*proposals[1], *proposals[2]]
    # A mean rests on the far tail of a vague part, so that part gets more proposals than its chance.
    shares = _LEAST_SHARE + (1 - len(PARTS) * _LEAST_SHARE) * softmax((_LOG_PRIOR + log_evidence) / 2)

    for attempt, wanted in enumerate(_STEPS, start=1):
        steps = min(wanted, _MOST_CELLS // (CHAINS * len(counted)))
        part = rng.choice(len(PARTS), CHAINS * steps, p=shares)
        scores, log_proposal = np.empty((len(part), equations.size)), np.log(shares[part])
        for number, mixture in enumerate(proposals):
            rows = part == number
            scores[rows], log_mixture = _from_mixture(mixture, int(rows.sum()), rng)
            log_proposal[rows] += log_mixture
        log_joint, by_project = log_density(PARTS[part], scores)
        log_weights = _LOG_PRIOR[part] + log_joint - log_proposal
        values = equations.values(portfolio, PARTS[part], scores)
        visited = np.array(
            [_chain(log_weights, rows, rng) for rows in np.split(np.arange(len(part)), CHAINS)]
        )
        posterior = Posterior(portfolio, PARTS[part], scores, values, by_project, log_weights, visited)
        if attempt == len(_STEPS) or not posterior.diagnostics.problems:
            break
        # A mean may rest on a far tail or a second mode, where the multiplier is huge. Add a proposal for each such
        # place: one that is fitted to the density times that multiplier.
        for vague, mixture in zip(PARTS, proposals, strict=True):
            for which in np.flatnonzero(vague).tolist():
                for score in _FAR_STARTS:
                    start = equations.scores_at(score, of_omissions=bool(which))
                    mixture.append(_adapted(partial(log_tilted, vague, which), start, rng)[0])
    progress(1.0)
    return posterior


def _adapted(log_density: Callable[..., Array], start: Array, rng: np.random.Generator) -> tuple[Any, float]:
    """A Student t that is fitted to a density, and the log of that density's integral."""
    proposal, settled = multivariate_t(start, np.eye(len(start)), _DEGREES_OF_FREEDOM), 0
    for _ in range(_MOST_ROUNDS):
        points = proposal.rvs(_PILOT * (1 + settled), random_state=rng)
        log_weights = log_density(points) - proposal.logpdf(points)
        proposal, is_tempered = _fitted(points, log_weights)
        if not is_tempered:
            settled += 1
        if settled == 2:
            break
    return proposal, float(logsumexp(log_weights) - np.log(len(points)))


def _fitted(points: Array, log_weights: Array) -> tuple[Any, bool]:
    """A Student t, and whether the weights had to be tempered. A fit to a few heavy points would collapse."""
    for power in 0.75 ** np.arange(60):
        tempered = Weighted.from_logs(power * log_weights)
        if tempered.effective_draws >= _PILOT / 5:
            break
    covariance = np.cov(points.T, aweights=tempered.weights, ddof=0) + 1e-8 * np.eye(points.shape[1])
    return multivariate_t(tempered.mean(points), covariance, _DEGREES_OF_FREEDOM), bool(power < 1)


def _from_mixture(mixture: list[Any], points: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Points from an equal mixture of proposals, and its log density at each."""
    candidates = np.array([each.rvs(points, random_state=rng) for each in mixture])
    drawn = candidates[rng.integers(len(mixture), size=points), np.arange(points)]
    return drawn, logsumexp([each.logpdf(drawn) for each in mixture], axis=0) - np.log(len(mixture))


def _chain(log_weights: Array, rows: NDArray[np.intp], rng: np.random.Generator) -> NDArray[np.intp]:
    """Metropolis–Hastings over these proposed points. It moves if u < proposed weight / current weight."""
    minus_log_u = rng.exponential(size=len(rows)).tolist()
    current, current_log_weight, visited = int(rows[0]), -np.inf, []
    for row, log_weight, slack in zip(rows.tolist(), log_weights[rows].tolist(), minus_log_u, strict=True):
        if log_weight + slack > current_log_weight:
            current, current_log_weight = row, log_weight
        visited.append(current)
    kept = np.linspace(_WARM_UP * len(rows), len(rows) - 1, _KEPT).astype(int)
    return np.take(visited, kept)

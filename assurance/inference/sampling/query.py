"""What is put to the sampler, what it gives back, and the prior that a question states. It loads without PyMC.

That prior is what is believed before this system's own record: the stated spreads, updated by earlier systems.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, log_expit, logsumexp

from assurance.inference.earlier import EarlierSystem, log_likelihood, log_record, score_grid
from assurance.inference.fault_freeness import Array, FaultFreeness
from assurance.inference.posterior import Posterior, posterior
from assurance.inference.spread import Spread

__all__ = [
    "FIGURES",
    "Diagnostics",
    "Draws",
    "Estimate",
    "Figures",
    "Interval",
    "Query",
    "Trial",
    "beta_draws",
    "draw_before",
    "log_odds_scale",
]

_LOG_OF_ONE = Spread.exactly(0.0)

FIGURES = {"doubt": "doubt", "mean_pfd": "mean pfd", "risk": "risk"}


@dataclass(frozen=True)
class Trial:
    """A test campaign."""

    name: str
    demands: float
    failures: int
    log_factor: Spread = _LOG_OF_ONE
    """log(pfd in these tests / pfd in service)."""


@dataclass(frozen=True)
class Query:
    """Given this prior and this record, what are the doubt, the mean pfd, and the risk over `future`?"""

    log_odds: Spread
    """The prior log odds of a fault."""
    alpha: float
    log_size: Spread
    """−log β, so that a higher score means larger faults."""
    demands: float = 0.0
    """The demands in service. Those in tests are under `trials`."""
    failures: int = 0
    future: float = 1.0
    trials: tuple[Trial, ...] = ()
    log_detection: Spread = _LOG_OF_ONE
    """The log of the chance that a failure in a test is noticed. Values above 0 count as 0."""
    earlier: tuple[EarlierSystem, ...] = ()

    @property
    def plain_tests(self) -> bool:
        """Whether a test demand is the same as one in service."""
        return all(self.log_detection == each.log_factor == _LOG_OF_ONE for each in self.trials)

    @property
    def all_demands(self) -> float:
        return self.demands + sum(each.demands for each in self.trials)

    @property
    def all_failures(self) -> int:
        return self.failures + sum(each.failures for each in self.trials)

    def closed_form(self) -> Posterior | None:
        if not self.plain_tests or self.log_odds.uncertain or self.log_size.uncertain:
            return None
        prior, beta = FaultFreeness.from_log_odds(self.log_odds.at(0.0)), np.exp(-self.log_size.at(0.0))
        return posterior(prior, self.alpha, beta, self.all_demands, self.all_failures)


@dataclass(frozen=True)
class Draws:
    """Joint draws of the inputs, and of the pfd if the software is faulty."""

    log_odds: Array
    beta: Array
    detection: Array
    factors: Array
    """A column for each trial."""
    pfd: Array


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float
    """The Monte Carlo standard error."""


@dataclass(frozen=True)
class Interval:
    """The 5%, 50% and 95% points."""

    low: float
    median: float
    high: float


@dataclass(frozen=True)
class Diagnostics:
    """Each figure is the worst over the model's free variables."""

    sampler: str
    chains: int
    draws: int
    """In each chain."""
    attempts: int
    r_hat: float
    ess_bulk: float
    ess_tail: float
    ess_integral: float
    divergences: int
    problems: tuple[str, ...]
    """The checks that failed. With any, the figures are unreliable."""


@dataclass(frozen=True)
class Figures:
    doubt: Estimate
    mean_pfd: Estimate
    risk: Estimate
    exact: dict[str, float] | None
    """The same three from the closed form, where there is one."""
    diagnostics: Diagnostics


@dataclass(frozen=True)
class _Grid:
    """The prior of the scores for p_nf and the fault size, times the likelihood of the earlier systems."""

    odds_scores: Array
    size_scores: Array
    log_mass: Array
    log_fault_free: float


@lru_cache(maxsize=4)
def _grid(log_odds: Spread, alpha: float, log_size: Spread, earlier: tuple[EarlierSystem, ...]) -> _Grid:
    odds_scores = score_grid(log_odds, earlier, 2001)
    size_scores = np.linspace(-12, 12, 481) if earlier and log_size.uncertain else np.zeros(1)
    log_mass = -np.add.outer(odds_scores**2, size_scores**2) / 2
    log_mass -= logsumexp(log_mass)
    odds, beta = log_odds.at(odds_scores)[:, None], np.exp(-log_size.at(size_scores))
    log_mass += log_likelihood(odds, earlier, [log_record(each, alpha, beta) for each in earlier])
    return _Grid(odds_scores, size_scores, log_mass, float(logsumexp(log_mass + log_expit(-odds))))


def log_odds_scale(question: Query) -> float:
    """What to add to the log of the model's integral to get the posterior log odds of a fault."""
    if question.all_failures:
        return np.inf
    if not question.log_odds.uncertain:
        return float(question.log_odds.at(0.0))
    return -_grid(question.log_odds, question.alpha, question.log_size, question.earlier).log_fault_free


def draw_before(question: Query, size: int, rng: np.random.Generator) -> Draws:
    """Draws from the prior, as it is after the earlier systems and before this system's record."""
    odds_score, size_score, detection_score = rng.standard_normal((3, size))
    if question.earlier and question.log_odds.uncertain:
        grid = _grid(question.log_odds, question.alpha, question.log_size, question.earlier)
        mass = np.exp(grid.log_mass - logsumexp(grid.log_mass))
        row, column = np.unravel_index(rng.choice(mass.size, size, p=mass.ravel()), mass.shape)
        odds_score = _jittered(grid.odds_scores, row, rng)
        if question.log_size.uncertain:
            size_score = _jittered(grid.size_scores, column, rng)
    beta = np.exp(-question.log_size.at(size_score))
    factors = np.empty((len(question.trials), size))
    for row_of_trial, each in zip(factors, question.trials, strict=True):
        row_of_trial[:] = np.exp(each.log_factor.at(rng.standard_normal(size)))
    return Draws(
        log_odds=question.log_odds.at(odds_score),
        beta=beta,
        detection=np.exp(np.minimum(question.log_detection.at(detection_score), 0.0)),
        factors=factors.T,
        pfd=beta_draws(question.alpha, beta, rng),
    )


def _jittered(nodes: Array, chosen: NDArray[np.intp], rng: np.random.Generator) -> Array:
    """A uniform draw from the cell of an evenly spaced grid around each chosen node."""
    return np.asarray(nodes[chosen] + (nodes[1] - nodes[0]) * rng.uniform(-0.5, 0.5, len(chosen)))


def beta_draws(alpha: float, beta: Array, rng: np.random.Generator) -> Array:
    """Draws from Beta(α, β), as a ratio of Gamma variates that are kept in logs.

    For a small α, NumPy's Beta draws often underflow to 0, which would look like no fault. These are never 0.
    """

    def log_gamma(shape: Array) -> Array:
        # Gamma(a) is distributed as Gamma(a + 1) × u^(1/a), for a uniform u.
        return np.asarray(np.log(rng.gamma(shape + 1)) - rng.exponential(size=shape.shape) / shape)

    log_odds = log_gamma(np.full(beta.shape, alpha)) - log_gamma(beta)
    return np.asarray(np.maximum(expit(log_odds), np.finfo(float).tiny))

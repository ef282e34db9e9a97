"""Answering one question: run the chains, integrate, check everything, and retry if a check fails."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import arviz as az
import numpy as np
import xarray as xr

from assurance.display import down, plural, up
from assurance.inference.fault_freeness import Array
from assurance.inference.sampling.chains import CHAINS, INDEPENDENCE, Chains, Effort, independence_chains
from assurance.inference.sampling.density import Density
from assurance.inference.sampling.engine import best_sampler, nuts_chains
from assurance.inference.sampling.integral import Integral, integrate
from assurance.inference.sampling.proposal import Proposal
from assurance.inference.sampling.query import FIGURES, Diagnostics, Figures, Query
from assurance.threads import exclusive

__all__ = ["EFFORTS", "answer", "quick_answer"]

EFFORTS = (Effort(500, 1500, 0.9, 100_000), Effort(2000, 6000, 0.99, 400_000))
"""The second is for when the first fails a check."""

MOST_R_HAT = 1.01
FEWEST_DRAWS = 400
MOST_RELATIVE_ERROR = 0.025
MOST_ERRORS_APART = 5


@dataclass(frozen=True)
class _Mixing:
    """What ArviZ says of the chains. Each single figure is the worst over the free variables."""

    r_hat: float
    bulk: float
    tail: float
    errors: Array
    """Of the mean of each free variable."""


def answer(
    question: Query, seed: Sequence[int], sampler: str | None = None, efforts: Sequence[Effort] = EFFORTS
) -> tuple[Figures, Chains]:
    return _first_sound(question, seed, [(sampler or best_sampler(), effort) for effort in efforts])


def quick_answer(question: Query, seed: Sequence[int]) -> Figures:
    """With the same draws and checks, but from the independence sampler unless that fails a check."""
    tries = [(INDEPENDENCE, EFFORTS[0]), *((best_sampler(), effort) for effort in EFFORTS)]
    return _first_sound(question, seed, tries)[0]


def _first_sound(
    question: Query, seed: Sequence[int], tries: Sequence[tuple[str, Effort]]
) -> tuple[Figures, Chains]:
    density = Density(question)
    for attempt, (sampler, effort) in enumerate(tries, start=1):
        rng = np.random.default_rng([*seed, attempt])
        own_seed = int(rng.integers(1, 2**30))
        if sampler == INDEPENDENCE:
            chains = independence_chains(density, effort, own_seed)
        else:
            chains = nuts_chains(density, effort, own_seed, sampler)
        mixing = _mixing(chains)
        worth = np.nanmax([np.minimum(mixing.bulk, mixing.tail), 1.0])
        proposal = Proposal.fitted(chains.scores.reshape(CHAINS * effort.draws, -1), worth)
        integral = integrate(question, density, proposal, effort.points, rng)
        diagnostics = _diagnose(chains, mixing, integral, sampler, attempt)
        if not diagnostics.problems:
            break
    exact = None
    if (closed := question.closed_form()) is not None:
        values = map(float, (closed.doubt, closed.mean_pfd, closed.risk(question.future)))
        exact = dict(zip(FIGURES, values, strict=True))
        # This is no reason to retry: a second try might only hide it.
        problems = (*diagnostics.problems, *_disagreements(integral, exact))
        diagnostics = replace(diagnostics, problems=problems)
    return Figures(**integral.estimates, exact=exact, diagnostics=diagnostics), chains


@exclusive()
def _mixing(chains: Chains) -> _Mixing:
    """ArviZ imports and compiles on first use."""
    draws = xr.Dataset({"score": (("chain", "draw", "variable"), chains.scores)})
    with np.errstate(all="ignore"):
        return _Mixing(
            r_hat=float(np.max(az.rhat(draws)["score"].values)),
            bulk=float(np.min(az.ess(draws, method="bulk")["score"].values)),
            tail=float(np.min(az.ess(draws, method="tail", prob=(0.05, 0.95))["score"].values)),
            errors=az.mcse(draws, method="mean")["score"].values,
        )


def _diagnose(chains: Chains, mixing: _Mixing, integral: Integral, sampler: str, attempt: int) -> Diagnostics:
    r_hat, bulk, tail = mixing.r_hat, mixing.bulk, mixing.tail
    error = np.hypot(mixing.errors, integral.score_errors)
    divergences = int(np.sum(chains.stats["diverging"]))
    fewest = float(np.min([bulk, tail, integral.effective_points]))
    apart = np.abs(chains.scores.mean(axis=(0, 1)) - integral.score_means)
    # Each test is written so that a figure which is not a number fails it.
    passed = {
        f"the chains had {plural(divergences, 'divergence')}": divergences == 0,
        f"R-hat is {up(r_hat, 4)}, above {MOST_R_HAT}": r_hat <= MOST_R_HAT,
        f"there are only {down(fewest)} effective draws, under {FEWEST_DRAWS}": fewest >= FEWEST_DRAWS,
        "the chains and the integral disagree about where the posterior lies": all(
            apart <= MOST_ERRORS_APART * error
        ),
    }
    for name, estimate in integral.estimates.items():
        problem = f"the Monte Carlo error of the {FIGURES[name]} is over {MOST_RELATIVE_ERROR:.1%}"
        passed[problem] = estimate.error <= MOST_RELATIVE_ERROR * estimate.value
    return Diagnostics(
        sampler=sampler,
        chains=CHAINS,
        draws=chains.scores.shape[1],
        attempts=attempt,
        r_hat=r_hat,
        ess_bulk=bulk,
        ess_tail=tail,
        ess_integral=integral.effective_points,
        divergences=divergences,
        problems=tuple(problem for problem, sound in passed.items() if not sound),
    )


def _disagreements(integral: Integral, exact: dict[str, float]) -> Iterator[str]:
    for (name, value), estimate in zip(exact.items(), integral.estimates.values(), strict=True):
        if not abs(estimate.value - value) <= MOST_ERRORS_APART * estimate.error + 1e-9 * value + 1e-300:
            yield f"the sampled {FIGURES[name]} ({up(estimate.value)}) disagrees with the exact one ({up(value)})"

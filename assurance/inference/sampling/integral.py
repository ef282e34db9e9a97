"""The figures, as integrals of the density.

Chains say where the posterior lies but not how much mass it has, and for a small α they seldom visit the large
faults that carry the risk. So they shape a heavy-tailed proposal, and the density is integrated by importance
sampling. The points are independent, so the Monte Carlo errors need no model of autocorrelation.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logsumexp, xlog1py

from assurance.inference.fault_freeness import Array
from assurance.inference.sampling.density import Density
from assurance.inference.sampling.proposal import Proposal
from assurance.inference.sampling.query import FIGURES, Estimate, Query, log_odds_scale

__all__ = ["Integral", "integrate"]

_TAIL_SHARE = 0.3
"""The share of the points that come from the proposal's component for large faults."""


@dataclass(frozen=True)
class Integral:
    estimates: dict[str, Estimate]
    """One for each of `FIGURES`."""
    effective_sample_size: float
    score_means: Array
    """The posterior mean of each free variable, to be compared with that of the chains."""
    score_errors: Array
    """The Monte Carlo standard errors of those means."""


def integrate(
    question: Query, density: Density, proposal: Proposal, points: int, rng: np.random.Generator
) -> Integral:
    # As α falls, the faults that carry the risk move out into the tail of the pfd's score.
    tail_shift = 0.5 + 0.8 * max(-np.log(question.alpha + question.all_failures), 0.0)
    log_weight, pfd = np.empty((2, points))
    # To save memory, only the running sums Σwx, Σw²x and Σw²x² of the points are kept. So that nothing overflows,
    # w = exp(log_weight − log_scale), and the sums are rescaled whenever a larger weight raises log_scale.
    log_scale, sums = -np.finfo(float).max, np.zeros((3, density.size))
    for rows in density.batches(points):
        proposed, log_proposal = proposal.draw(rows.stop - rows.start, rng, _TAIL_SHARE, tail_shift)
        values = density.evaluate(proposed, "log_density", "pfd")
        log_weight[rows], pfd[rows] = values["log_density"] - log_proposal, values["pfd"]
        old_log_scale, log_scale = log_scale, max(log_scale, log_weight[rows].max())
        w, x = np.exp(log_weight[rows] - log_scale), proposed - proposal.mean
        sums *= np.exp(old_log_scale - log_scale) ** np.array([[1], [2], [2]])
        sums += [np.einsum("i,ij->j", *pair) for pair in ((w, x), (w**2, x), (w**2, x**2))]

    log_mass = logsumexp(log_weight) - np.log(points)
    weight, pfd = np.exp(log_weight - log_mass), np.nan_to_num(pfd, nan=1.0)
    doubt = max(float(expit(log_mass + log_odds_scale(question))), np.finfo(float).tiny)

    def estimate(figure: Array) -> Estimate:
        value = doubt * float(np.sum(weight * figure) / np.sum(weight))
        # The estimate is a ratio of two sums of the same weights, so its error comes from the delta method.
        return Estimate(value, doubt * float(np.std(weight * (figure - value))) / points**0.5)

    # For each of `FIGURES`, its value at each point, given that the software is faulty.
    if_faulty = np.ones(points), pfd, 0.0 - np.expm1(xlog1py(question.future, -pfd))
    means, mean_w2x, mean_w2x2 = sums * np.exp(log_scale - log_mass) ** np.array([[1], [2], [2]]) / points
    mean_w2 = float(np.mean(weight**2))
    return Integral(
        estimates={name: estimate(each) for name, each in zip(FIGURES, if_faulty, strict=True)},
        effective_sample_size=points / mean_w2,
        score_means=proposal.mean + means,
        score_errors=np.sqrt((mean_w2x2 - 2 * means * mean_w2x + means**2 * mean_w2) / points),
    )

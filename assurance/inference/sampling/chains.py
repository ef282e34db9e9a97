"""What a run of chains gives, and chains that need no gradient: the independence sampler (Tierney, 1994).

Each chain starts at a place of its own, and fits its own proposal there by importance sampling. It then takes
Metropolis steps to points drawn from that proposal. No point depends on the one before, so all are evaluated at
once, which takes milliseconds. The chains share nothing, so R-hat tests them as it does any others.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import softmax

from assurance.inference.fault_freeness import Array
from assurance.inference.sampling.density import Density
from assurance.inference.sampling.proposal import FEW, Proposal

__all__ = ["CHAINS", "INDEPENDENCE", "Chains", "Effort", "independence_chains"]

CHAINS = 4
INDEPENDENCE = "independence"

_MOST_ROUNDS = 25


@dataclass(frozen=True)
class Effort:
    tune: int
    draws: int
    """For each chain."""
    target_accept: float
    points: int
    """For the integral."""


@dataclass(frozen=True)
class Chains:
    scores: Array
    """By chain, draw and free variable."""
    stats: dict[str, Any]
    """`diverging`, and from a sampler with gradients `energy`, by chain and draw."""


def independence_chains(density: Density, effort: Effort, seed: int) -> Chains:
    scores = np.array([_chain(density, effort, rng) for rng in np.random.default_rng(seed).spawn(CHAINS)])
    return Chains(scores, {"diverging": np.zeros(scores.shape[:2], dtype=bool)})


def _chain(density: Density, effort: Effort, rng: np.random.Generator) -> Array:
    # With many scores more steps are refused, so only every few are kept.
    every = 1 if density.size <= FEW else 3
    steps = effort.tune + every * effort.draws
    points, log_weights = _weighed(density, _tuned(density, rng), steps, rng)
    current, held, visited = 0, -np.inf, []
    slacks = rng.exponential(size=steps).tolist()
    for step, (offered, slack) in enumerate(zip(log_weights.tolist(), slacks, strict=True)):
        if offered + slack > held:
            current, held = step, offered
        visited.append(current)
    return points[visited[effort.tune :: every]]


def _tuned(density: Density, rng: np.random.Generator) -> Proposal:
    size = density.size
    # Starts are spread as for the other samplers, but no further from the centre for there being many scores.
    proposal = Proposal(rng.uniform(-2, 2, size) * min(1.0, (FEW / size) ** 0.5), np.eye(size))
    pilot, settled = 1000 + 10 * size, 0
    for _ in range(_MOST_ROUNDS):
        points, log_weights = _weighed(density, proposal, pilot, rng)
        if not np.isfinite(log_weights).any():
            break
        # While a few points hold all the weight, flatter weights move the proposal part of the way.
        for power in 0.7 ** np.arange(60):
            weights = softmax(power * log_weights)
            if (worth := 1 / float(np.sum(weights**2))) >= pilot / 5:
                break
        proposal = Proposal.fitted(points, worth, weights)
        if (settled := settled + (power == 1)) == 2:
            break
    return proposal


def _weighed(
    density: Density, proposal: Proposal, size: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    points, log_proposal = proposal.draw(size, rng)
    return points, density.evaluate(points, "log_density")["log_density"] - log_proposal

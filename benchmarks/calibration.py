"""Simulation-based calibration of the PyMC layer, with every uncertain input at once.

    python benchmarks/calibration.py [RUNS [nutpie | pymc | independence]]

Each run draws a world from the prior, simulates its records, and asks where the truth falls in the posterior.
If the posterior is right, those places are uniform (Talts, Betancourt, Simpson, Vehtari and Gelman, 2018).
The simulation shares no code with the model. The exit status is 1 if uniformity is rejected.
"""

import sys
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.special import expit
from scipy.stats import kstest, norm

from assurance.inference.earlier import EarlierSystem
from assurance.inference.sampling.answer import EFFORTS, answer
from assurance.inference.sampling.chains import Effort
from assurance.inference.sampling.density import Density
from assurance.inference.sampling.query import Query, Trial
from assurance.inference.spread import Spread

LEVEL = 0.001
ALPHA, SERVICE, FLIGHT, RIG, EARLIER = 0.7, 1000, 1000, 8000, (300, 5000, 100_000)
POINTS = {
    "doubt_score": (-1.0, 0.8, 2.0),
    "fault_size_score": tuple(-np.log([3000, 700, 100])),
    "detection_score": tuple(np.log([0.3, 0.6, 0.9])),
    "factor_score": tuple(np.log([0.2, 1.0, 4.0])),
}


def simulate(rng: np.random.Generator) -> tuple[Query, dict[str, float], float]:
    """A question, the true scores, and the true pfd."""
    scores = dict(zip(POINTS, rng.standard_normal(4), strict=True))
    log_odds, log_size, log_detection, log_factor = (
        best + score / norm.ppf(0.95) * (high - best if score > 0 else best - low)
        for (low, best, high), score in zip(POINTS.values(), scores.values(), strict=True)
    )
    *others, pfd = rng.beta(ALPHA, np.exp(-log_size), 4) * (rng.random(4) < expit(log_odds))
    detection, factor = min(np.exp(log_detection), 1), np.exp(log_factor)
    on_rig = factor * pfd if factor < 1 else 1 - (1 - pfd) ** factor
    odds, size, detected, rig = (Spread.between(*points) for points in POINTS.values())
    question = Query(
        odds,
        ALPHA,
        size,
        SERVICE,
        int(rng.binomial(SERVICE, pfd)),
        future=1000,
        trials=(
            Trial("Flight", FLIGHT, int(rng.binomial(rng.binomial(FLIGHT, pfd), detection))),
            Trial("Rig", RIG, int(rng.binomial(rng.binomial(RIG, on_rig), detection)), rig),
        ),
        log_detection=detected,
        earlier=tuple(
            EarlierSystem("", demands, int(rng.binomial(demands, own)))
            for demands, own in zip(EARLIER, others, strict=True)
        ),
    )
    return question, scores, pfd


def places(
    runs: int, efforts: Sequence[Effort] = EFFORTS, sampler: str | None = None
) -> tuple[dict[str, list[float]], int]:
    """Where each truth fell in its posterior, from 0 to 1, and how many runs were marked unreliable."""
    rng, found, unreliable = np.random.default_rng(2018), defaultdict(list), 0
    for run in range(runs):
        question, scores, pfd = simulate(rng)
        figures, chains = answer(question, [run], sampler, efforts)
        unreliable += bool(figures.diagnostics.problems)
        density, draws = Density(question), np.concatenate(chains.scores)
        doubt = figures.doubt.value
        if pfd == 0:
            found["pfd, fault-freeness included"].append(rng.random() * (1 - doubt))
            continue
        below = float(np.mean(density.evaluate(draws)["pfd"] < pfd))
        found["pfd, fault-freeness included"].append(1 - doubt + doubt * below)
        found["pfd if faulty"].append(below)
        for name, values in density.named(draws).items():
            if name in scores:
                found[name].append(float(np.mean(values < scores[name])))
    return dict(found), unreliable


def main() -> int:
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    found, unreliable = places(runs, sampler=sys.argv[2] if len(sys.argv) > 2 else None)
    print(f"{runs} runs, {unreliable} marked unreliable")
    print(f"{'Quantity':30}{'Runs':>6}{'In the 90% interval':>21}{'p, Kolmogorov-Smirnov':>23}")
    chances = []
    for name, values in found.items():
        chances.append(kstest(values, "uniform").pvalue)
        inside = np.mean(np.abs(np.array(values) - 0.5) < 0.45)
        print(f"{name:30}{len(values):6}{inside:21.1%}{chances[-1]:23.3f}")
    return int(min(chances) < LEVEL)


if __name__ == "__main__":
    sys.exit(main())

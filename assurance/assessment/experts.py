"""A model's ranges and its experts' disagreement, as the spread of p_nf and of the fault size."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.special import digamma, ndtr

from assurance.inference.bands import BetaShape
from assurance.inference.fault_freeness import Array, FaultFreeness
from assurance.inference.spread import EDGE, Spread
from assurance.network.definition import OPTIONAL
from assurance.network.evaluation import Network
from assurance.network.parameters import Answer, Parameter, kind_of

__all__ = ["SCORES", "doubt_spread", "ranged_parameters", "size_spread"]

SCORES = np.sort(np.concatenate([np.linspace(-4, 4, 17), [-EDGE, EDGE]]))
"""The normal scores at which `doubt_spread` works out the log odds."""
_MOST_BETWEEN = 0.9


def ranged_parameters(network: Network, illustrative_too: bool) -> list[str]:
    return [
        name
        for name, each in network.model.parameters.items()
        if name not in OPTIONAL
        and each.points[0][1] < each.points[-1][1]
        and (illustrative_too or each.origin != "illustrative")
    ]


def doubt_spread(
    parameters: Mapping[str, Parameter], prior_at: Callable[[Mapping[str, Array]], FaultFreeness]
) -> Spread:
    """The log odds of a fault when these parameters all move together, each in its harmful direction.

    Experts who are too hopeful about one cluster tend to be so about all. Independent draws would let their
    errors cancel, and narrow the sum.
    """
    names = list(parameters)

    def log_odds(scores: Array) -> Array:
        values = {
            name: parameters[name].quantile(kind_of(name), ndtr(column))
            for name, column in zip(names, scores.T, strict=True)
        }
        return np.asarray(np.clip(prior_at(values).log_odds, -700, 700))

    alone = EDGE * np.eye(len(names))
    harmful = np.where(log_odds(alone) < log_odds(-alone) - 1e-12, -1.0, 1.0)
    curve = np.maximum.accumulate(log_odds(np.outer(SCORES, harmful)))
    return Spread(tuple(SCORES.tolist()), tuple(curve.tolist()))


def size_spread(pooled: BetaShape, experts: Sequence[Answer]) -> tuple[float, Spread]:
    """α, and the spread of −log β, which split the pooled Beta into the experts' disagreement and the rest.

    The pool already holds the disagreement, so adding it again would count it twice. The Beta is narrowed
    instead, so that the mixture keeps the pool's E[pfd] and E[log pfd], for a small pfd.
    """
    alpha, size = float(pooled.alpha), -float(np.log(pooled.beta))
    counted = [each for each in experts if each.weight > 0 and each.best > 0]
    if len({each.best for each in counted}) < 2:
        return alpha, Spread.exactly(size)
    logs, weights = np.log([each.best for each in counted]), [each.weight for each in counted]
    variance = np.average((logs - np.average(logs, weights=weights)) ** 2, weights=weights)
    width = np.log(alpha) - digamma(alpha)
    between = min(variance / 2, _MOST_BETWEEN * width)
    # log α − ψ(α) falls as α grows, and lies between 1/(2α) and 1/α.
    low, high = 0.5 / (width - between), 1 / (width - between)
    for _ in range(50):
        middle = (low + high) / 2
        if np.log(middle) - digamma(middle) > width - between:
            low = middle
        else:
            high = middle
    centre, reach = size + np.log(alpha / low) - between, EDGE * np.sqrt(2 * between)
    return float(low), Spread.between(centre - reach, centre, centre + reach)

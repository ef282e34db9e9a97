"""The share of the experts' uncertainty in which each claim holds.

The parameters are drawn independently, since no model states how they go together. Independent errors
cancel, and an optimistic panel's do not, so the share is also given with every parameter at the same
level of its range, each counted toward its adverse end.
"""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from assurance.assessment import Assessment
from assurance.assessment.verdict import claims_met
from assurance.blocks import Block
from assurance.display import down, up
from assurance.formats.tables.grid import Progress
from assurance.inference.fault_freeness import Array
from assurance.methods.estimation import lower_limit, upper_limit
from assurance.studies.sensitivity.chain import Chain
from assurance.studies.sensitivity.outcomes import Outcomes
from assurance.studies.sensitivity.parameters import at_both_ends, ranged
from assurance.studies.sensitivity.study import CHUNK, Study, check_sampling, in_chunks
from assurance.studies.sensitivity.variable import Variable

__all__ = ["Share", "UncertaintyStudy", "uncertainty"]

_LEVELS = 1000
_TAIL = 0.025


@dataclass(frozen=True)
class Share:
    of: str
    """`claim 1`, `claim 2` and so on, `all claims`, or `verdict`."""
    share: float
    low: float
    """With `high`, the 95% Clopper-Pearson interval for the error of sampling."""
    high: float
    share_together: float


@dataclass(frozen=True, eq=False, repr=False)
class UncertaintyStudy(Study):
    name = "uncertainty"
    varies = "parameters"

    shares: tuple[Share, ...]
    risks: Array
    """Of each draw, in rising order."""

    @property
    def risk_quantiles(self) -> dict[str, float]:
        return {str(p): float(np.quantile(self.risks, p, method="higher")) for p in (0.05, 0.5, 0.95)}

    def rows(self) -> list[dict[str, Any]]:
        return [dict(vars(each)) for each in self.shares]

    def figures(self) -> dict[str, Any]:
        return {"evaluations": len(self.risks), "risk_quantiles": self.risk_quantiles}

    def findings(self) -> list[Block]:
        low, middle, high = map(up, self.risk_quantiles.values())
        lines = [
            f"Over {len(self.risks):,} independent draws from the ranges, the {self.chain.label} has median "
            f"{middle}, and runs from {low} (5%) to {high} (95%)."
        ]
        if self.shares:
            lines.append(
                "'Together' is the share if all judgements err in the same direction, to the same degree."
            )
        rows = [
            (each.of, down(each.share), f"{down(each.low)} to {down(each.high)}", down(each.share_together))
            for each in self.shares
        ]
        header = ("Holds", "Share", "95% interval", "Together")
        return [Block("Sensitivity to parameters: the experts' uncertainty", lines, header, rows)]


def uncertainty(
    assessment: Assessment,
    parameters: Sequence[str] = (),
    *,
    claim: int | None = None,
    samples: int = 10_000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> UncertaintyStudy:
    """Draw the parameters from their ranges `samples` times, and count where each claim holds."""
    check_sampling(samples, 10, 10**8, seed)
    chain = Chain.of(assessment, claim)
    chosen = ranged(chain, parameters)
    together = _together(chain, chosen).tolist() if chain.claims else []
    tasks = [(start, min(CHUNK, samples - start)) for start in range(0, samples, CHUNK)]
    risks, held = np.empty(samples), np.zeros(len(chain.claims) + 2)
    results = in_chunks(partial(_draw, chain, chosen, seed), tasks, len(tasks), executor, progress)
    for (start, size), (risk, counts) in zip(tasks, results, strict=True):
        risks[start : start + size] = risk
        held += counts
    risks.sort()

    names = [*(f"claim {index + 1}" for index in range(len(chain.claims))), "all claims", "verdict"]
    shares = tuple(
        Share(name, n / samples, lower_limit(n, samples, _TAIL), upper_limit(n, samples, _TAIL), share)
        for name, n, share in zip(names, held.tolist(), together, strict=False)
    )
    return UncertaintyStudy(chain, shares, risks, notes=chain.range_notes(chosen))


def _draw(chain: Chain, chosen: Sequence[Variable], seed: int, task: tuple[int, int]) -> tuple[Array, Array]:
    start, size = task
    random = np.random.default_rng([seed, start])
    # Idle parameters are drawn too, so that a seed gives the others the same draws on any evidence.
    levels, idle = ((each, random.random(size)) for each in chosen), _left_out(chain, chosen)
    # A level of exactly 0 has no quantile.
    values = {
        each.name: each.quantile(np.maximum(drawn, 2.0**-54))
        for each, drawn in levels
        if each.name not in idle
    }
    outcomes = chain.run(values=values)
    return np.array(outcomes.risk), _held(chain, outcomes)


def _left_out(chain: Chain, chosen: Sequence[Variable]) -> frozenset[str]:
    """The parameters that move no figure. The first is always kept, so that a batch has at least one column."""
    return chain.idle - {chosen[0].name}


def _held(chain: Chain, outcomes: Outcomes) -> Array:
    met = claims_met(chain.claims, outcomes.claim_risks)
    return np.asarray(np.column_stack([met, met.all(axis=1), outcomes.supported]).sum(axis=0), dtype=float)


def _together(chain: Chain, chosen: Sequence[Variable]) -> Array:
    """The shares if all parameters move together towards their adverse ends.

    Which end is adverse can differ between claims, so each claim's directions are tried, and the least share is kept.
    """
    idle = _left_out(chain, chosen)
    chosen = [each for each in chosen if each.name not in idle]
    ends = at_both_ends(chain, chosen, {each.name: each.span for each in chosen})
    levels = np.arange(1, _LEVELS) / _LEVELS
    shares = np.ones(len(chain.claims) + 2)
    directions = np.transpose([np.greater_equal(high.claim_risks, low.claim_risks) for low, high in ends])
    # Most claims agree on which end is adverse, and one batch serves all that do.
    for rising in dict.fromkeys(map(tuple, directions.tolist())):
        values = {
            each.name: each.quantile(levels if rises else 1 - levels)
            for each, rises in zip(chosen, rising, strict=True)
        }
        shares = np.minimum(shares, _held(chain, chain.run(values=values)) / _LEVELS)
    return shares

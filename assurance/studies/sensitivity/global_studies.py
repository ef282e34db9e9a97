"""Morris screening and Sobol indices: how much each parameter matters, wherever the others stand.

Both analyse log10 risk, since risk spans decades and a few draws would rule its variance. Morris gives how far
each parameter moves it, and Sobol each one's share of its variance, alone and with its interactions.

SALib estimates the figures and their bootstrap intervals. The Sobol design is the one that its `sample.sobol`
gives, but built a chunk at a time, since a million rows of it do not fit in a gigabyte.
"""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from assurance.assessment import Assessment
from assurance.blocks import Block
from assurance.errors import InputError
from assurance.formats.tables.grid import Progress
from assurance.inference.fault_freeness import Array
from assurance.limits import MORRIS, SOBOL
from assurance.studies.sensitivity.chain import Chain
from assurance.studies.sensitivity.parameters import ranged
from assurance.studies.sensitivity.study import CHUNK, MOST_ROWS, Study, check_sampling, in_chunks
from assurance.studies.sensitivity.variable import Variable
from assurance.threads import exclusive

__all__ = ["Effect", "Morris", "Sobol", "SobolIndex", "morris", "sobol"]

_WIDEST_EFFECT = 0.2
"""With a half-interval above this share of the largest effect, the order of the largest effects is not settled."""
_FEWEST_TRAJECTORIES = 10

_WIDEST_INDEX = 0.05
"""A half-width above this cannot tell a parameter that matters from one that does not."""
_FEWEST_SAMPLES = 128
"""Below this the bootstrap intervals are themselves unreliable."""


def _log_risks(chain: Chain, chunks: Iterable[Array]) -> Array:
    outputs = np.log10(np.maximum(np.concatenate(list(chunks)), np.finfo(float).tiny))
    # If the risk varies only by rounding error, the indices would rank that error.
    if np.ptp(outputs) < 1e-10:
        cause = f"the {chain.label} does not vary with these parameters, so there is nothing to share out"
        raise InputError.at(chain.case.path, cause, "Choose other parameters, or another claim.")
    return np.asarray(outputs)


def _problem(chosen: Sequence[Variable]) -> dict[str, Any]:
    """The parameters as SALib takes them. Only Morris uses the bounds."""
    return {
        "num_vars": len(chosen),
        "names": [each.name for each in chosen],
        "bounds": [[0.05, 0.95]] * len(chosen),
    }


def _within(value: float, margin: float) -> str:
    return f"{value:.3f} ± {margin:.3f}"


@dataclass(frozen=True, eq=False, repr=False)
class _GlobalStudy(Study):
    varies = "parameters"

    evaluations: int

    def figures(self) -> dict[str, Any]:
        return {"evaluations": self.evaluations}


@dataclass(frozen=True)
class Effect:
    parameter: str
    origin: str
    mu_star: float
    """The mean size of the effect, in decades of risk for the whole range from 5% to 95%."""
    mu_star_margin: float
    """Half the width of its 95% interval."""
    mu: float
    sigma: float
    """Large where the effect bends, or depends on other parameters."""


@dataclass(frozen=True, eq=False, repr=False)
class Morris(_GlobalStudy):
    name = "morris"

    effects: tuple[Effect, ...]
    """The largest first."""

    def rows(self) -> list[dict[str, Any]]:
        return [dict(vars(each)) for each in self.effects]

    def findings(self) -> list[Block]:
        lines = [
            f"Decades by which each range moves the {self.chain.label}, with 95% intervals, from "
            f"{self.evaluations:,} evaluations. A large spread means curvature or interaction."
        ]
        rows = [
            (
                each.parameter,
                _within(each.mu_star, each.mu_star_margin),
                f"{each.mu:+.3f}",
                f"{each.sigma:.3f}",
            )
            for each in self.effects[:MOST_ROWS]
        ]
        header = ("Parameter", "Size (μ*)", "Mean (μ)", "Spread (σ)")
        return [Block("Sensitivity to parameters: Morris screening", lines, header, rows)]


def morris(
    assessment: Assessment,
    parameters: Sequence[str] = (),
    *,
    claim: int | None = None,
    samples: int = 64,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Morris:
    """`samples` trajectories, each of parameters + 1 evaluations, on four levels from 5% to 95%."""
    with exclusive():
        from SALib.analyze.morris import analyze
        from SALib.sample.morris import sample

    check_sampling(samples, 2, 1000, seed)
    chain = Chain.of(assessment, claim)
    chosen = ranged(chain, parameters)
    MORRIS.check(chain.case.path, samples * len(chosen) ** 2)
    # SALib takes a seed of 0 to mean none.
    levels = sample(_problem(chosen), samples, num_levels=4, seed=seed + 1)
    tasks = np.split(levels, range(CHUNK, len(levels), CHUNK))
    work = partial(_along_trajectories, chain, chosen)
    outputs = _log_risks(chain, in_chunks(work, tasks, len(tasks), executor, progress))

    analysis = analyze(_problem(chosen), levels, outputs, num_levels=4, conf_level=0.95, seed=seed + 1)
    columns = [np.asarray(analysis[key]).tolist() for key in ("mu_star", "mu_star_conf", "mu", "sigma")]
    effects = [Effect(each.name, each.origin, *row) for each, *row in zip(chosen, *columns, strict=True)]
    effects.sort(key=lambda each: -each.mu_star)
    notes = chain.range_notes(chosen)
    widest = max(each.mu_star_margin for each in effects) / effects[0].mu_star
    if widest > _WIDEST_EFFECT or samples < _FEWEST_TRAJECTORIES:
        notes += (
            f"The sample is too small: {samples} trajectories leave an effect uncertain by {widest:.0%} of the "
            f"largest, so the order may be wrong. Try {max(4 * samples, 2 * _FEWEST_TRAJECTORIES)}.",
        )
    return Morris(chain, len(outputs), tuple(effects), notes=notes)


def _along_trajectories(chain: Chain, chosen: Sequence[Variable], levels: Array) -> Array:
    return chain.run(values={each.name: each.quantile(levels[:, at]) for at, each in enumerate(chosen)}).risk


@dataclass(frozen=True)
class SobolIndex:
    parameter: str
    origin: str
    first_order: float
    """The share of the variance that would go, on average, if this parameter were known."""
    first_order_margin: float
    """Half the width of the 95% interval."""
    total: float
    total_margin: float


@dataclass(frozen=True, eq=False, repr=False)
class Sobol(_GlobalStudy):
    name = "sobol"

    indices: tuple[SobolIndex, ...]
    """The largest total first."""

    def rows(self) -> list[dict[str, Any]]:
        return [dict(vars(each)) for each in self.indices]

    def findings(self) -> list[Block]:
        lines = [
            f"Shares of the variance of the log of the {self.chain.label}, with 95% intervals, from "
            f"{self.evaluations:,} evaluations. The largest first-order share is the most worth finding out."
        ]
        rows = [
            (
                each.parameter,
                _within(each.first_order, each.first_order_margin),
                _within(each.total, each.total_margin),
            )
            for each in self.indices[:MOST_ROWS]
        ]
        header = ("Parameter", "First order", "Total")
        return [Block("Sensitivity to parameters: Sobol indices", lines, header, rows)]


def sobol(
    assessment: Assessment,
    parameters: Sequence[str] = (),
    *,
    claim: int | None = None,
    samples: int = 4096,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sobol:
    """It takes `samples` × (parameters + 2) evaluations, and `samples` is a power of two."""
    with exclusive():
        from SALib.analyze.sobol import analyze

    check_sampling(samples, 8, 2**16, seed)
    if samples & (samples - 1):
        remedy = f"Try {2 ** samples.bit_length()}."
        raise InputError.at("samples", f"must be a power of two for this study, but is {samples}", remedy)
    chain = Chain.of(assessment, claim)
    chosen = ranged(chain, parameters)
    SOBOL.check(chain.case.path, samples * len(chosen) ** 2)
    rows = min(samples, 2 ** max(CHUNK // (len(chosen) + 2), 1).bit_length() // 2)
    tasks = _base_levels(len(chosen), samples, rows, seed)
    work = partial(_across_matrices, chain, chosen)
    outputs = _log_risks(chain, in_chunks(work, tasks, samples // rows, executor, progress))

    # SALib takes a seed of 0 to mean none.
    analysis = analyze(_problem(chosen), outputs, calc_second_order=False, conf_level=0.95, seed=seed + 1)
    columns = [analysis[key].tolist() for key in ("S1", "S1_conf", "ST", "ST_conf")]
    indices = [SobolIndex(each.name, each.origin, *row) for each, *row in zip(chosen, *columns, strict=True)]
    indices.sort(key=lambda each: -each.total)
    notes = (*chain.range_notes(chosen), *_too_small(indices, samples))
    return Sobol(chain, len(outputs), tuple(indices), notes=notes)


def _base_levels(size: int, samples: int, rows: int, seed: int) -> Iterator[Array]:
    """Rows of the matrices A and B side by side, as levels of each parameter's distribution."""
    with exclusive():
        from scipy.stats import qmc

    sequence = qmc.Sobol(2 * size, scramble=True, seed=seed)
    for _ in range(samples // rows):
        yield np.maximum(sequence.random(rows), 2.0**-31)


def _across_matrices(chain: Chain, chosen: Sequence[Variable], levels: Array) -> Array:
    """For each row: A, then A with each parameter in turn taken from B, then B."""
    size, values = len(chosen), {}
    for index, each in enumerate(chosen):
        both = each.quantile(levels[:, [index, size + index]])
        column = np.repeat(both[:, :1], size + 2, axis=1)
        column[:, [index + 1, -1]] = both[:, 1:]
        values[each.name] = column.ravel()
    return chain.run(values=values).risk


def _too_small(indices: Sequence[SobolIndex], samples: int) -> Iterator[str]:
    widest = max(max(each.first_order_margin, each.total_margin) for each in indices)
    if widest > _WIDEST_INDEX or samples < _FEWEST_SAMPLES:
        needed = max(samples * (widest / _WIDEST_INDEX) ** 2, _FEWEST_SAMPLES)
        enough = max(2 * samples, 2 ** int(np.ceil(np.log2(needed))))
        yield (
            f"The sample is too small: with {samples:,} samples an index is uncertain by ±{widest:.3f}, and "
            f"may even come out below 0. About {enough:,} would bring that under ±{_WIDEST_INDEX}."
        )

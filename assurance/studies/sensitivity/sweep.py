"""One or two parameters over a grid, with the boundary between where the claims hold and where they fail."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from assurance.assessment import Assessment
from assurance.assessment.system.result import SystemAssessment
from assurance.blocks import Block
from assurance.display import down, up
from assurance.errors import InputError, Problems, described, is_finite_number
from assurance.inference.fault_freeness import Array
from assurance.studies.sensitivity.chains import chain_of
from assurance.studies.sensitivity.frontier import spread_over
from assurance.studies.sensitivity.outcomes import Outcomes
from assurance.studies.sensitivity.parameters import judgements
from assurance.studies.sensitivity.study import OUTCOME_HEADER, Study, check_sampling, outcome_cells
from assurance.studies.sensitivity.subject_chain import SubjectChain
from assurance.studies.sensitivity.variable import Variable, value_text

__all__ = ["Sweep", "sweep"]

Ends = tuple[float, float]
_HALVINGS = 36


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Study):
    name = "sweep"
    varies = "parameters"

    judgements: tuple[Variable, ...]
    axes: tuple[Array, ...]
    outcomes: Outcomes
    """For each point of the grid, with the last axis running fastest."""
    boundary: Array
    """Points × parameters: where a grid line crosses the boundary, on the side where the claims hold."""

    @property
    def risks(self) -> Array:
        return self.outcomes.risk.reshape([len(axis) for axis in self.axes])

    @property
    def excess(self) -> Array:
        """The log of risk over limit for the tightest watched claim: 0 on the boundary, and above where it fails."""
        watched = list(self.chain.watched)
        ratios = self.outcomes.claim_risks[:, watched] / [self.chain.claims[at].limit for at in watched]
        return np.asarray(np.log(ratios.max(axis=1, initial=1e-300)).reshape(self.risks.shape))

    def rows(self) -> list[dict[str, Any]]:
        points = enumerate(_grid(self.axes))
        return [{"values": self._named(point)} | self.outcomes[index].to_dict() for index, point in points]

    def figures(self) -> dict[str, Any]:
        return {"boundary": [self._named(point) for point in self.boundary]}

    def findings(self) -> list[Block]:
        names = [each.name for each in self.judgements]
        title = f"Sensitivity to parameters: sweep of {' and '.join(names)}"
        lines = [*self.today_lines, *self._boundary_text()]
        picks = [spread_over(len(axis), 7).tolist() for axis in self.axes]
        if len(names) == 1:
            rows = [[value_text(self.axes[0][at]), *outcome_cells(self.outcomes[at])] for at in picks[0]]
            return [Block(title, lines, (names[0], *OUTCOME_HEADER), rows)]

        def cell(row: int, column: int) -> str:
            outcome = self.outcomes[row * len(self.axes[1]) + column]
            return up(outcome.risk) + ("*" if outcome.claims_hold is False else "")

        lines.append(f"Risk, with {names[0]} down and {names[1]} across. A star marks where the claims fail.")
        rows = [[value_text(self.axes[0][at]), *(cell(at, each) for each in picks[1])] for at in picks[0]]
        return [Block(title, lines, ("", *map(value_text, self.axes[1][picks[1]])), rows)]

    def _named(self, point: Array) -> dict[str, float]:
        return dict(zip((each.name for each in self.judgements), point.tolist(), strict=True))

    def _boundary_text(self) -> list[str]:
        if (hold := self.outcomes.claims_hold) is None:
            return []
        claims = self.chain.the_claims.capitalize()
        blocked = ["Gaps block the verdict at every point."] if self.chain.today.gaps else []
        if not len(self.boundary):
            return [f"{claims} {'hold' if hold[0] else 'fail'} at every point of this sweep.", *blocked]
        if len(self.axes) > 1:
            return [f"{claims} hold at {hold.sum():,} of {len(hold):,} points.", *blocked]
        sides = hold[np.flatnonzero(np.diff(hold))]
        parts = [
            f"up to {down(value)}" if below else f"from {up(value)}"
            for value, below in zip(self.boundary[:, 0], sides, strict=True)
        ]
        return [f"{claims} hold {', '.join(parts)}.", *blocked]


def sweep(
    assessment: Assessment | SystemAssessment,
    parameters: Sequence[str] | Mapping[str, Ends | None],
    *,
    claim: int | None = None,
    samples: int = 41,
) -> Sweep:
    """`samples` values along each of one or two parameters, which may each be given a low and a high end."""
    spans = dict(parameters) if isinstance(parameters, Mapping) else dict.fromkeys(parameters)
    if len(parameters) not in (1, 2):
        raise InputError.at("parameters", f"a sweep varies one or two, not {len(parameters)}")
    check_sampling(samples, 2, 301 if len(spans) == 2 else 10_001)
    chain = chain_of(assessment, claim)
    chosen, problems = judgements(chain, list(parameters)), Problems()
    for each in chosen:
        span = spans[each.name]
        if span is not None and not _is_pair(span):
            problems.add(each.name, f"the ends must be two finite numbers, but are {described(span)}")
        elif span is not None and not (each.kind.allows(span) and span[0] < span[1]):
            cause = f"the ends must rise and be {each.kind.allowed}, but are {span[0]:g} and {span[1]:g}"
            problems.add(each.name, cause)
    problems.raise_if_any()

    axes = tuple(_axis(each, spans[each.name], samples) for each in chosen)
    outcomes = chain.run(values=_values(chosen, _grid(axes)))
    boundary = _boundary(chain, chosen, axes, outcomes)
    defaulted = [each for each in chosen if each.has_range and spans[each.name] is None]
    notes = chain.range_notes(defaulted, spread=False)
    return Sweep(chain, tuple(chosen), axes, outcomes, boundary, notes=notes)


def _is_pair(span: object) -> bool:
    if not isinstance(span, Collection) or getattr(span, "ndim", 1) != 1:
        return False
    return len(span) == 2 and all(map(is_finite_number, span))


def _axis(judgement: Variable, span: Ends | None, samples: int) -> Array:
    """By default the 0.5% to 99.5% points, or without a range a factor of 30 either way in the odds."""
    kind = judgement.kind
    if span is not None:
        ends = kind.to_scale(span)
    elif judgement.has_range:
        ends = kind.to_scale(judgement.quantile([0.005, 0.995]))
    else:
        value = judgement.value
        # A value at the very end of what is allowed, such as a doubt of 1, has no odds to start from.
        if not kind.allows(value):
            value *= 2 if value <= kind.above else 0.5
        ends = judgement.scaled(value) + np.log([1 / 30, 30])
    axis = kind.from_scale(np.linspace(ends[0], ends[1], samples))
    if span is not None:
        axis[[0, -1]] = span
    return axis


def _grid(axes: Sequence[Array]) -> Array:
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def _values(chosen: Sequence[Variable], points: Array) -> dict[str, Array]:
    return {each.name: column for each, column in zip(chosen, points.T, strict=True)}


def _boundary(
    chain: SubjectChain, chosen: Sequence[Variable], axes: Sequence[Array], outcomes: Outcomes
) -> Array:
    """Bisect each edge of the grid that has one end where the claims hold and one where they fail."""
    grid, hold = _grid(axes), outcomes.claims_hold
    if hold is None or hold.all() or not hold.any():
        return grid[:0]
    index = np.arange(len(grid)).reshape([len(axis) for axis in axes])
    one, other = (
        np.concatenate([np.delete(index, end, axis).ravel() for axis in range(len(axes))]) for end in (-1, 0)
    )
    crossing = hold[one] != hold[other]
    holding = grid[np.where(hold[one], one, other)[crossing]]
    failing = grid[np.where(hold[one], other, one)[crossing]]
    for _ in range(_HALVINGS):
        middle = (holding + failing) / 2
        holds = chain.claims_hold(_values(chosen, middle))[:, None]
        holding, failing = np.where(holds, middle, holding), np.where(holds, failing, middle)
    return np.asarray(holding)

"""Each parameter moved alone, with the others as they are: which judgement matters, and how wrong may we be.

The tornado puts each at its 5% and 95% points. The figures of a system seldom have ranges, so it halves and doubles
them. A flip is the value at which the claims turn from holding to
failing. The risk need not be monotone in a parameter, so the search steps outward from today's value in both
directions, and then narrows the first step in which the claims turn. A flip is always reported by the
last value at which they hold.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from assurance.assessment import Assessment
from assurance.assessment.system.result import SystemAssessment
from assurance.blocks import Block, plain
from assurance.display import down, plural, up
from assurance.inference.fault_freeness import Array
from assurance.studies.sensitivity.chains import chain_of
from assurance.studies.sensitivity.outcomes import Flags, Outcome
from assurance.studies.sensitivity.parameters import at_both_ends, judgements, moving, one_at_a_time, ranged
from assurance.studies.sensitivity.study import MOST_ROWS, Study
from assurance.studies.sensitivity.subject_chain import SubjectChain
from assurance.studies.sensitivity.variable import Variable, value_text

__all__ = ["Bar", "Flip", "Flips", "Tornado", "flips", "tornado"]

# On a parameter's scale (logit or log): from 1e-30 to within 1e-12 of the top, or to 1e12 if there is none.
_LOWEST, _HIGHEST = -69.0, 27.6
_STEPS = np.concatenate([np.arange(0.25, 4, 0.25), np.geomspace(4, 100, 15)])
_NARROWED_BY = 2**36
_GROUP = 32


@dataclass(frozen=True)
class Bar:
    parameter: str
    origin: str
    value: float
    low: float
    high: float
    at_low: Outcome
    at_high: Outcome

    @property
    def swing(self) -> float:
        return abs(self.at_high.risk - self.at_low.risk)

    @property
    def claims_text(self) -> str:
        low, high = self.at_low, self.at_high
        if low.claims_hold == high.claims_hold:
            return low.claims_text
        return f"FAIL at {'high' if low.claims_hold else 'low'}"


@dataclass(frozen=True, eq=False, repr=False)
class Tornado(Study):
    name = "tornado"
    varies = "parameters"

    bars: tuple[Bar, ...]
    """The widest first."""
    over_ranges: bool = True
    """Whether each bar spans its parameter's range. If not, the parameter is halved and doubled."""

    @property
    def end_words(self) -> tuple[str, str]:
        return ("at its 5% point", "at its 95% point") if self.over_ranges else ("halved", "doubled")

    def rows(self) -> list[dict[str, Any]]:
        return list(map(plain, self.bars))

    def findings(self) -> list[Block]:
        title, shown = "Sensitivity to parameters: tornado", self.bars[:MOST_ROWS]
        moved, tried = "at its 5% and 95% points", "went from the 5% to the 95% point"
        if not self.over_ranges:
            moved, tried = "halved and doubled (a chance in its odds)", "went from half to double"
        if unmoved := self.unmoved(end for each in self.bars for end in (each.at_low, each.at_high)):
            return [
                Block(title, [*self.today_lines, f"{plural(len(self.bars), 'parameter')} {tried}.", *unmoved])
            ]
        lines = [
            *self.today_lines,
            f"Each parameter alone {moved}: the widest {len(shown)} of {len(self.bars)}.",
        ]
        header = ("Parameter", "Low", "High", "Risk at low", "Risk at high", "Claims")
        rows = [
            (
                each.parameter,
                *map(value_text, (each.low, each.high)),
                *map(up, (each.at_low.risk, each.at_high.risk)),
                each.claims_text,
            )
            for each in shown
        ]
        return [Block(title, lines, header, rows)]


def tornado(
    assessment: Assessment | SystemAssessment, parameters: Sequence[str] = (), *, claim: int | None = None
) -> Tornado:
    """The risk at each end of each parameter's range. All that have a range, unless some are named."""
    chain, over_ranges = chain_of(assessment, claim), isinstance(assessment, Assessment)
    chosen = ranged(chain, parameters) if over_ranges else judgements(chain, parameters)
    ends = {each.name: each.span if over_ranges else each.halved_and_doubled for each in chosen}
    bars = [
        Bar(each.name, each.origin, each.value, *ends[each.name], *outcomes)
        for each, outcomes in zip(chosen, at_both_ends(chain, chosen, ends), strict=True)
    ]
    bars.sort(key=lambda each: -each.swing)
    return Tornado(chain, tuple(bars), over_ranges, notes=chain.range_notes(chosen))


@dataclass(frozen=True)
class Flip:
    judgement: Variable
    below: float | None
    """The nearest flip under today's value, if there is one."""
    above: float | None

    @property
    def nearest(self) -> float | None:
        sides = [each for each in (self.below, self.above) if each is not None]
        return min(sides, key=self._distance, default=None)

    @property
    def within_range(self) -> bool | None:
        """Whether a flip lies between the 5% and 95% points. None if there is no range."""
        if not self.judgement.has_range:
            return None
        low, high = self.judgement.span
        return any(each is not None and low <= each <= high for each in (self.below, self.above))

    @property
    def remoteness(self) -> float:
        """How far off the nearest flip is, in half-ranges where there is a range."""
        if self.nearest is None:
            return math.inf
        if not self.judgement.has_range:
            return self._distance(self.nearest)
        end = self.judgement.span[self.nearest > self.judgement.value]
        return self._distance(self.nearest) / max(self._distance(end), 1e-9)

    def text(self, hold: bool) -> str:
        """Where the claims hold, rounded into that region."""
        words = ("down to", "up to") if hold else ("at or below", "at or above")
        parts = [
            f"{word} {self.rounded(value, rising != hold)}"
            for word, value, rising in zip(words, (self.below, self.above), (False, True), strict=True)
            if value is not None
        ]
        return (", " if hold else ", or ").join(parts)

    def rounded(self, value: float, upward: bool) -> str:
        """With enough digits to stay on its side of today's value, and inside what the parameter allows."""
        today = self.judgement.value
        for digits in range(3, 15):
            text = (up if upward else down)(value, digits)
            shown = float(text.replace(",", ""))
            if self.judgement.kind.allows(shown) and (shown - today) * (value - today) > 0:
                break
        return text

    def to_dict(self) -> dict[str, Any]:
        judgement = self.judgement
        low, high = judgement.span if judgement.has_range else (None, None)
        return {
            "parameter": judgement.name,
            "origin": judgement.origin,
            "value": judgement.value,
            "low": low,
            "high": high,
            "flips_below": self.below,
            "flips_above": self.above,
            "within_range": self.within_range,
        }

    def _distance(self, value: float) -> float:
        return abs(self.judgement.scaled(value) - self.judgement.scaled(self.judgement.value))


@dataclass(frozen=True, eq=False, repr=False)
class Flips(Study):
    name = "flips"
    varies = "parameters"

    flips: tuple[Flip, ...]
    """The nearest first."""
    factor: Flip
    """Of the factor on all doubts together."""
    verdict_factor: Flip | None = None
    """The same with the claims judged on elicited values too, if the study follows the whole network alone."""

    def rows(self) -> list[dict[str, Any]]:
        return [each.to_dict() for each in self.flips]

    def figures(self) -> dict[str, Any]:
        return {"doubt_factor": self.factor.nearest}

    def findings(self) -> list[Block]:
        today = self.chain.today
        hold = bool(today.claims_hold)
        turning = [each for each in self.flips if each.nearest is not None]
        lines = [_factor_text(self.chain.the_claims, self.factor, hold), self._count_text(turning, hold)]
        if self.verdict_factor:
            holds = bool(self.chain.on_every_reading().today.claims_hold)
            words = "judged on elicited values too, as the verdict needs, the claims"
            lines.insert(0, _factor_text(words, self.verdict_factor, holds))
        if today.gaps:
            lines.append(f"The verdict cannot flip: {plural(today.gaps, 'gap')} would block it at any value.")
        rows = [
            (
                each.judgement.name,
                value_text(each.judgement.value),
                " to ".join(map(value_text, each.judgement.span)) if each.judgement.has_range else "none",
                each.text(hold) + (" (in range)" if each.within_range else ""),
            )
            for each in turning[:MOST_ROWS]
        ]
        header = ("Parameter", "Today", "Range", "The claims hold")
        return [Block("Sensitivity to parameters: how wrong may we be?", lines, header, rows)]

    def _count_text(self, turning: Sequence[Flip], hold: bool) -> str:
        parameters = plural(len(self.flips), "parameter")
        turn = f"alone can make {self.chain.the_claims} {'fail' if hold else 'hold'}"
        if not turning:
            return f"Of the {parameters}, a bounded search in steps found none that {turn}."
        text = f"{len(turning)} of {parameters} {turn}"
        if any(each.judgement.has_range for each in turning):
            inside = sum(bool(each.within_range) for each in turning)
            text += f", {inside or 'none'} within the range from 5% to 95%"
        if len(turning) < len(self.flips):
            text += ". For the rest, a bounded search in steps found no such value"
        return f"{text}."


def _factor_text(the_claims: str, factor: Flip, hold: bool) -> str:
    claims = the_claims.capitalize()
    if factor.nearest is None:
        does = "hold. No growth" if hold else "fail. No shrinking"
        return f"{claims} {does} of all doubts together that the search tried changes that."
    shown = factor.rounded(factor.nearest, upward=False)
    if hold:
        return f"{claims} hold, and still do if all doubts together grow by a factor of {shown}."
    return f"{claims} fail. They would hold if all doubts together shrank to {shown} of what they are."


def flips(
    assessment: Assessment | SystemAssessment, parameters: Sequence[str] = (), *, claim: int | None = None
) -> Flips:
    """Where each parameter flips the claims, and the factor on all doubts that does."""
    chain = chain_of(assessment, claim)
    chain.need_claims()
    chosen = judgements(chain, parameters)
    groups = moving(chain, chosen, _GROUP)
    searched = {flip.judgement.name: flip for group in groups for flip in _search(chain, group)}
    every_flip = [searched.get(each.name) or Flip(each, None, None) for each in chosen]
    every_flip.sort(key=lambda each: each.remoteness)
    (factor,) = _search(chain, [chain.doubt_factor])
    notes = chain.range_notes([each for each in chosen if each.has_range], spread=False)
    verdict_factor = _search(chain.on_every_reading(), [chain.doubt_factor])[0] if chain.headline else None
    return Flips(chain, tuple(every_flip), factor, verdict_factor, notes=notes)


def _turned(chain: SubjectChain, chosen: Sequence[Variable], scaled: Array) -> Flags:
    values = np.array([each.kind.from_scale(row) for each, row in zip(chosen, scaled, strict=True)])
    hold = chain.claims_hold(one_at_a_time(chosen, values))
    return np.asarray(np.broadcast_to(hold, values.size).reshape(values.shape) != chain.today.claims_hold)


def _search(chain: SubjectChain, chosen: Sequence[Variable]) -> list[Flip]:
    starts = np.array([each.scaled(each.value) for each in chosen])[:, None]
    lowest, highest = np.minimum(starts, _LOWEST), np.maximum(starts, _HIGHEST)

    def nearest_turns(grid: Array) -> list[float | None]:
        turned = _turned(chain, chosen, grid)
        live = np.flatnonzero(turned.any(axis=1)).tolist()
        near, far = _first_turn(starts[live], grid[live], turned[live])
        values = _narrow(chain, [chosen[at] for at in live], near, far) if live else []
        return [values[live.index(at)] if at in live else None for at in range(len(chosen))]

    below = nearest_turns(np.maximum(starts - _STEPS, lowest))
    # A value of 0 lies so far down its scale that no step from there would reach a size that matters.
    above = nearest_turns(np.minimum(np.maximum(starts, _LOWEST) + _STEPS, highest))
    return list(map(Flip, chosen, below, above))


def _first_turn(starts: Array, grid: Array, turned: Flags) -> tuple[Array, Array]:
    """The points on either side of the first turn in each row, as columns."""
    path, first = np.hstack([starts, grid]), turned.argmax(axis=1)[:, None]
    return np.take_along_axis(path, first, axis=1), np.take_along_axis(path, first + 1, axis=1)


def _narrow(chain: SubjectChain, chosen: Sequence[Variable], near: Array, far: Array) -> list[float]:
    for _ in range(round(math.log(_NARROWED_BY, chain.cuts + 1))):
        inner = near + (far - near) * np.arange(1, chain.cuts + 1) / (chain.cuts + 1)
        turned = np.hstack([_turned(chain, chosen, inner), np.ones(far.shape, dtype=bool)])
        near, far = _first_turn(near, np.hstack([inner, far]), turned)
    holding = near if chain.today.claims_hold else far
    return [float(each.kind.from_scale(at)) for each, at in zip(chosen, holding[:, 0], strict=True)]

"""The judgements that a study may vary: the model's parameters, or else the figures of a stated prior."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from assurance.assessment.prior import DOUBT_FACTOR, FAULT_SHIFT
from assurance.case.variants import spread_follows_evidence
from assurance.errors import InputError, Problems, did_you_mean
from assurance.inference.bands import BetaShape
from assurance.inference.fault_freeness import Array
from assurance.limits import ONE_AT_A_TIME
from assurance.network.evaluation import Evaluation
from assurance.network.parameters import Kind, Parameter, kind_of
from assurance.sentences import ParameterNames, Sentence
from assurance.studies.sensitivity.chain import Chain
from assurance.studies.sensitivity.outcomes import Outcome

__all__ = [
    "Variable",
    "at_both_ends",
    "doubt_factor",
    "judgements",
    "margin_note",
    "moving",
    "one_at_a_time",
    "range_notes",
    "ranged",
    "value_text",
]


@dataclass(frozen=True)
class Variable:
    name: str
    value: float
    kind: Kind
    origin: str
    stated: Parameter | None = None

    @property
    def has_range(self) -> bool:
        if self.stated is None:
            return self.name == FAULT_SHIFT
        return self.stated.points[0][1] < self.stated.points[-1][1]

    def scaled(self, value: float) -> float:
        """The value on the parameter's scale, which stays finite at the ends of what it allows."""
        with np.errstate(divide="ignore"):
            return float(
                np.clip(self.kind.to_scale(value), -700, 36 if math.isfinite(self.kind.below) else 700)
            )

    def quantile(self, level: ArrayLike) -> Array:
        if self.stated is None:
            # No model states a range for the fault size, so its 5% and 95% points are one band off.
            return np.asarray(ndtri(level) / ndtri(0.95))
        return self.stated.quantile(self.kind, level)

    @cached_property
    def span(self) -> tuple[float, float]:
        """The 5% and 95% points, without the noise of the way there and back through the scale."""
        low, high = (float(f"{each:.12g}") for each in self.quantile([0.05, 0.95]))
        return (low, high) if self.kind.allows([low, high]) else tuple(self.quantile([0.05, 0.95]).tolist())


def judgements(chain: Chain, names: Sequence[str] = ()) -> list[Variable]:
    """Those named, or else all that can bear on the chain's figures."""
    known = {each.name: each for each in _all(chain)}
    if not names:
        return list(known.values())
    known[DOUBT_FACTOR] = doubt_factor(chain)
    problems = Problems()
    for index, name in enumerate(names):
        if name not in known:
            problems.add(name, "no figure of this case rests on such a parameter", did_you_mean(name, known))
        elif name in names[:index]:
            problems.add(name, "is named twice")
    problems.raise_if_any()
    return [known[name] for name in names]


def doubt_factor(chain: Chain) -> Variable:
    most = 1 / float(chain.derivation.prior.base.prior.doubt or 1e-300)
    return Variable(DOUBT_FACTOR, 1.0, Kind("factor on the prior doubt", 0.0, most), "derived")


def ranged(chain: Chain, names: Sequence[str] = ()) -> list[Variable]:
    """The same, for a study that needs each one's range."""
    chosen = judgements(chain, names)
    if not any(each.has_range for each in chosen):
        cause = "this study needs parameters with ranges, and " + ("these have" if names else "the case has")
        raise InputError.at(
            chain.case.path, f"{cause} none", "The studies 'flips' and 'sweep' need no ranges."
        )
    if names and (fixed := [each.name for each in chosen if not each.has_range]):
        raise InputError.at(", ".join(fixed), "has no range", "Give it 'low' and 'high' in the model.")
    return [each for each in chosen if each.has_range]


def margin_note(chain: Chain) -> tuple[str, ...]:
    if not spread_follows_evidence(chain.case):
        return ()
    return (
        "As parameters vary, the margin for the case's 'uncertainty' keeps today's size. An assessment with "
        "another model works it out anew, and may find it wider.",
    )


def range_notes(chain: Chain, chosen: Sequence[Variable], spread: bool = True) -> tuple[str, ...]:
    """`spread` is for a study that speaks of the whole uncertainty."""
    notes, stated = list(margin_note(chain)), chain.case.stated.uncertainty
    if made_up := sum(each.origin == "illustrative" for each in chosen):
        notes.append(
            "The ranges are illustrative."
            if made_up == len(chosen)
            else f"Illustrative ranges: {made_up} of {len(chosen)}."
        )
    if any(each.name == FAULT_SHIFT for each in chosen):
        shift = ParameterNames([FAULT_SHIFT])
        if stated.fault_size:
            notes.append(
                Sentence(shift, " moves the case's whole range for the fault size by one band either way.")
            )
        else:
            notes.append(
                Sentence("No range is stated for the fault size, so ", shift, " takes one band either way.")
            )
        if not chain.followed.judged_on.uses_fault_size:
            notes.append(
                "The risk shown does not depend on the fault size. Follow a claim on the Beta prior to see it."
            )
    known = judgements(chain)
    if spread and (named := len(chosen)) < (total := sum(each.has_range for each in known)):
        notes.append(f"Only {named} of the {total} parameters with a range vary here.")
    fixed = [each.name for each in known if not each.has_range]
    if spread and stated.p_nf and "prior.doubt" in fixed:
        fixed.remove("prior.doubt")
        notes.append("p_nf does not vary here: it stays at the cautious end of the case's range for it.")
    if spread and fixed:
        notes.append(
            Sentence(
                "These have no range and stay fixed, so the spread is understated: ",
                ParameterNames(fixed, 6),
                ".",
            )
        )
    return tuple(notes)


def one_at_a_time(chosen: Sequence[Variable], values: Array) -> dict[str, Array]:
    """Scenarios in which each judgement takes the values in its row, while the others stay as they are."""
    columns = {}
    for index, each in enumerate(chosen):
        column = np.full(values.shape, each.value)
        column[index] = values[index]
        columns[each.name] = column.ravel()
    return columns


def moving(chain: Chain, chosen: Sequence[Variable], group: int = 256) -> list[list[Variable]]:
    """Those that are worth trying one at a time, in groups that each make a batch.

    Every judgement in a batch has a value in each of its scenarios, so one batch of all would be quadratic.
    """
    live = [each for each in chosen if each.name not in chain.idle]
    ONE_AT_A_TIME.check(chain.case.path, len(live))
    return [live[start : start + group] for start in range(0, len(live), group)]


def at_both_ends(chain: Chain, chosen: Sequence[Variable]) -> list[tuple[Outcome, Outcome]]:
    """The outcomes with each judgement alone at its 5% and 95% points."""
    found: dict[str, tuple[Outcome, Outcome]] = {}
    for group in moving(chain, chosen):
        ends = chain.run(values=one_at_a_time(group, np.array([each.span for each in group])))
        found |= {each.name: (ends[2 * at], ends[2 * at + 1]) for at, each in enumerate(group)}
    return [found.get(each.name, (chain.today, chain.today)) for each in chosen]


def value_text(value: float) -> str:
    """A parameter's value, which has no cautious side of its own.

    >>> value_text(0.99991234), value_text(1 - 1e-15), value_text(7.5e-5)
    ('0.9999123', '1', '7.5e-5')
    """
    value = float(f"{value:.14g}")
    digits = min(3 + (max(0, -math.ceil(math.log10(abs(1 - value)))) if value != 1 else 0), 14)
    return f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def _all(chain: Chain) -> Iterator[Variable]:
    source, bases = (
        chain.derivation.prior.source,
        {each.judged_on for each in (chain.followed, *chain.claims)},
    )
    if isinstance(source, Evaluation):
        for name, parameter in source.model.parameters.items():
            if name not in chain.derivation.settings:
                yield Variable(name, parameter.value, kind_of(name), parameter.origin, parameter)
        bands = len(source.model.fault_size.weights)
    else:
        origin = "illustrative" if source.illustrative else "stated"
        yield Variable("prior.doubt", float(source.prior.doubt), Kind("1 − p_nf"), origin)
        bands = 0 if isinstance(source.fault_size, BetaShape) else len(source.fault_size.edges) - 1
        if isinstance(source.fault_size, BetaShape) and any(each.uses_beta_fit for each in bases):
            shape = Kind("shape of the pfd if faulty", 1e-6, math.inf)
            yield Variable("prior.alpha", float(source.fault_size.alpha), shape, origin)
            yield Variable("prior.beta", float(source.fault_size.beta), shape, origin)
    if bands and any(each.uses_fault_size for each in bases):
        yield Variable(FAULT_SHIFT, 0.0, Kind("bands by which faults grow", -bands, bands), "illustrative")
    for name, value in chain.derivation.settings.items():
        yield Variable(name, value, kind_of(name), "stated")
    if (belief := chain.case.stated.belief) and any(each.needs_belief for each in bases):
        yield Variable("belief.confidence", belief.confidence, Kind("chance that the goal is met"), "stated")
        yield Variable("belief.goal", belief.goal, Kind("pfd that is believed", belief.floor), "stated")
        yield Variable("belief.floor", belief.floor, Kind("least pfd", 0.0, belief.goal), "stated")

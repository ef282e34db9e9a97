"""A model with a panel's judgement in place of its own numbers."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from assurance.display import plural
from assurance.elicitation.distribution import LEVELS, Distribution
from assurance.elicitation.pooling import Panel, Pooled
from assurance.elicitation.question import FAULT_SIZE, at_level
from assurance.inference.fault_freeness import Array
from assurance.network.definition import OPTIONAL, OVERALL, Model
from assurance.network.parameters import Answer, FaultSize, Kind, Parameter
from assurance.network.scaling import level_of_causes

__all__ = [
    "bands_of",
    "calibrated",
    "candidates",
    "chosen",
    "judged_model",
    "pooled_parameter",
    "quantiles_of",
    "unpooled",
]

TOLERANCE = 0.01
"""How far, on the parameter's scale, the written quantiles may stray from the pool: about 1%."""
_SCORES = (-5.0, 7.0)
"""The range written out. Beyond it the last piece runs on, as the widest expert's tail does."""
_SMALLEST_EDGE = 1e-18


def calibrated(panel: Panel, source: str = "", level: str | None = None) -> Model:
    """A copy of the panel's model, with the panel's judgement in place of each number that it answered.

    Parameters
    ----------
    panel : Panel
        From `pool`.
    source : str, optional
        The name of the record, which is written beside each new value. A value that an earlier pool of this record
        gave, and that no answer supports any more, is taken out.
    level : str, optional
        If a doubt was asked for several levels, take it for this one; "" means every objective met. By default,
        the least demanding.

    Returns
    -------
    Model
        Each replaced parameter is marked elicited, and says who gave it, when, and by which pool. If the
        record holds a synthetic answer, all stay illustrative.

    Examples
    --------
    >>> from assurance import load_model
    >>> from assurance.elicitation import ElicitationRecord, calibrated, pool
    >>> asked = {"question": "leak", "of": 100, "time": "2025-01-31"}
    >>> a = {"expert": "A", "low": 5, "best": 10, "high": 30, **asked}
    >>> b = {"expert": "B", "low": 10, "best": 20, "high": 50, **asked}
    >>> record = ElicitationRecord(format=1, answers=[a, b])
    >>> leak = calibrated(pool(record, load_model())).parameters["leak"]
    >>> leak.origin, leak.by
    ('elicited', 'A, B')
    """
    return judged_model(panel, source, level, ranges=True)


def judged_model(panel: Panel, source: str, level: str | None, *, ranges: bool) -> Model:
    """As `calibrated`. The ranges take most of the time, and can be left out for a case that uses none."""
    model = unpooled(panel.model, lambda named: named == source)
    parameters, fault_size = dict(model.parameters), model.fault_size
    synthetic = panel.record.synthetic
    for name in dict.fromkeys(each.question.parameter for each in panel.pooled.values()):
        pooled, asked_for = chosen(panel, name, level)
        if name == FAULT_SIZE:
            edges, weights = bands_of(pooled.distribution, fault_size.edges)
            origin = _origin(pooled, synthetic, source)
            fault_size = FaultSize(
                edges=edges, weights=weights, replaces=fault_size.replaces or fault_size, **origin
            )
        elif name != OVERALL and (name in parameters or name in OPTIONAL):
            parameters[name] = pooled_parameter(
                pooled, asked_for, synthetic, source, ranges=ranges, before=parameters.get(name)
            )
    # The answer for all causes together is compared only with causes that were elicited for its level or a less
    # demanding one.
    order = ["", *model.levels]
    levels = order[: 1 + order.index(level_of_causes(_with(model, parameters, fault_size)))]
    if answered := [each for each in candidates(panel, OVERALL) if each in levels]:
        pooled, asked_for = chosen(panel, OVERALL, answered[-1])
        parameters[OVERALL] = pooled_parameter(
            pooled, asked_for, synthetic, source, ranges=ranges, before=parameters.get(OVERALL)
        )
    return _with(model, parameters, fault_size)


def pooled_parameter(
    pooled: Pooled, level: str, synthetic: bool, source: str, *, ranges: bool, before: Parameter | None = None
) -> Parameter:
    """A pool as the parameter that replaces `before`."""
    belief, origin = pooled.distribution, _origin(pooled, synthetic, source)
    if ranges:
        low, _, high = (_short(belief.kind, point) for point in belief.points)
        origin |= {"low": low, "high": high, "quantiles": quantiles_of(belief)}
    return Parameter(
        value=belief.value, level=level, replaces=before and (before.replaces or before), **origin
    )


def candidates(panel: Panel, parameter: str) -> dict[str, Pooled]:
    """The pools that could set a parameter, by the level that each was asked for, the most demanding first."""
    names = {level: at_level(parameter, level) for level in ("", *panel.model.levels)}
    return {level: panel.pooled[name] for level, name in names.items() if name in panel.pooled}


def chosen(panel: Panel, parameter: str, level: str | None) -> tuple[Pooled, str]:
    """The pool that sets a parameter, and the level that it is taken for.

    Doing less cannot leave fewer faults, so a larger answer for a more demanding level stands for this one too.
    """
    by_level, order = candidates(panel, parameter), ["", *panel.model.levels]
    easier = order[order.index(level) :] if level is not None else []
    taken = next((each for each in easier if each in by_level), list(by_level)[-1])
    stricter = list(by_level.values())[: list(by_level).index(taken) + 1]
    return max(reversed(stricter), key=lambda each: each.distribution.value), taken


def unpooled(model: Model, from_record: Callable[[str], bool], usual: Model | None = None) -> Model:
    """The model as it was before a record was pooled into it. `from_record` knows that record's `source`.

    What a practice panel gave it goes too. A model that release 1.0.0 wrote does not say what it had before. It
    takes the `usual` model's value if there is
    one, and otherwise keeps its own as illustrative.
    """

    def before(name: str, number: Any) -> Any:
        if not (number.pool and (from_record(number.source) or number.origin == "illustrative")):
            return number
        if earlier := number.replaces or (usual and usual.origins.get(name)):
            return earlier
        return (
            None
            if name in OPTIONAL
            else number.made_up("Left from answers that are no longer in the record.")
        )

    parameters = {
        name: restored for name, each in model.parameters.items() if (restored := before(name, each))
    }
    return _with(model, parameters, before(FAULT_SIZE, model.fault_size))


def _with(model: Model, parameters: dict[str, Parameter], fault_size: FaultSize) -> Model:
    return model.model_copy(update={"parameters": parameters, "fault_size": fault_size})


def bands_of(belief: Distribution, stated: tuple[float, ...]) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Edges and weights for a pfd. No mass is dropped.

    Bands are added up to a pfd of 1, and downward until under 1% lies below them: after long enough
    service it is the small faults that matter. What is still below joins the lowest band.
    """
    edges = list(stated)
    while edges[-1] < 1:
        wider = float(f"{edges[-1] ** 2 / edges[-2]:.12g}")
        if len(edges) >= 61 or edges[-1] * 1.1 > 1:
            edges[-1] = 1.0
        else:
            edges.append(min(wider, 1.0))
    while (
        len(edges) < 61 and edges[0] > _SMALLEST_EDGE and belief.below(belief.kind.to_scale(edges[0])) > 0.01
    ):
        edges.insert(0, float(f"{edges[0] ** 2 / edges[1]:.12g}"))
    inner = belief.kind.to_scale(edges[1:-1])
    below, above = np.r_[0, belief.below(inner), 1], np.r_[1, belief.above(inner), 0]
    weights = np.maximum(np.where(below[1:] < 0.5, np.diff(below), -np.diff(above)), 0)
    return tuple(edges), tuple(float(f"{weight:.9g}") if weight > 1e-300 else 0.0 for weight in weights)


@lru_cache(maxsize=1024)
def quantiles_of(belief: Distribution) -> tuple[tuple[float, float], ...]:
    """The fewest pairs of level and value from which `Parameter.quantile` gives the pool back."""
    kind = belief.kind
    first, *stated, last = belief.at_scores([_SCORES[0], *ndtri(LEVELS), _SCORES[1]])
    # Each expert's own quantiles are tried, so that a narrow belief inside a wide one keeps its shape.
    tried = (belief.centres[:, None] + belief.widths[:, None] * np.linspace(-8, 8, 321)).ravel()
    # A log pool can lie in every expert's far tail, where only its own quantiles reach.
    tried = np.r_[tried, belief.at_scores(np.linspace(*_SCORES, 121))]
    inside = tried[(tried > first) & (tried < last)]
    values = np.unique(kind.from_scale(np.r_[first, stated, last, inside].clip(-700, 700)))
    scaled = kind.to_scale(values)
    scores = belief.score(scaled)
    # Between two experts' ranges the cumulative probability is flat, so only the two ends of that gap are written.
    rising = np.diff(ndtr(scores), prepend=0.0) > 1e-13 * np.minimum(1, 1e3 * ndtr(scores))
    scaled, scores, values = scaled[rising], scores[rising], values[rising]
    fixed = sorted({0, len(scores) - 1, *(int(np.abs(scaled - point).argmin()) for point in stated)})
    kept = sorted({*fixed, *(at for pair in pairwise(fixed) for at in _bends(scores, scaled, *pair))})
    levels = [_level(score) for score in scores[kept]]
    if any(low >= high for low, high in pairwise(levels)):
        levels = ndtr(scores[kept]).tolist()
    shortened = np.maximum.accumulate([_short(kind, value) for value in values[kept].tolist()])
    return tuple(zip(levels, shortened.tolist(), strict=True))


def _bends(scores: Array, scaled: Array, first: int, last: int) -> Iterator[int]:
    """The points between two others that a straight line would miss (Douglas and Peucker)."""
    part = slice(first, last + 1)
    missed = np.abs(np.interp(scores[part], scores[[first, last]], scaled[[first, last]]) - scaled[part])
    if missed.max() > TOLERANCE:
        worst = first + int(missed.argmax())
        yield from (*_bends(scores, scaled, first, worst), worst, *_bends(scores, scaled, worst, last))


def _level(score: float) -> float:
    """A level with enough digits for its own tail."""
    level = float(ndtr(score))
    shorter = (float(f"{level:.{digits}g}") for digits in range(6, 17))
    return next((short for short in shorter if abs(ndtri(short) - score) < 1e-6), level)


def _short(kind: Kind, value: float) -> float:
    """A value with enough digits for its own scale."""
    for digits in range(5, 17):
        short = float(f"{value:.{digits}g}")
        if kind.allows(short) and abs(kind.to_scale(short) - kind.to_scale(value)) < 1e-4:
            return short
    return value


def _origin(pooled: Pooled, synthetic: bool, source: str) -> dict[str, Any]:
    answers = pooled.answers
    heard = {name: answer for name, answer in answers.items() if pooled.weights[name]}
    rounds = max(answer.round for answer in heard.values())
    summary = f"From {plural(len(heard), 'answer')}, after round {rounds}: {pooled.how}."
    return {
        "origin": "illustrative" if synthetic else "elicited",
        "rationale": f"A synthetic panel, which is nobody's judgement. {summary}" if synthetic else summary,
        "by": ", ".join(heard),
        "date": max(answer.date for answer in heard.values()),
        "source": source,
        "pool": pooled.how,
        "experts": tuple(
            Answer(
                name=name,
                weight=float(f"{pooled.weights[name]:.9g}"),
                rationale=answer.rationale,
                **{
                    key: float(f"{x:.15g}")
                    for key, x in zip(("low", "best", "high"), answer.values, strict=True)
                },
            )
            for name, answer in answers.items()
        ),
    }

"""Whether the pooled values of a model still follow from the record that they name."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from assurance.elicitation.distribution import LEVELS, linear_pool, log_pool
from assurance.elicitation.elicited_model import bands_of, candidates, chosen
from assurance.elicitation.pooling import Panel, Pooled, Rule, pool
from assurance.elicitation.question import OVERALL, Question
from assurance.elicitation.record import ElicitationRecord
from assurance.errors import InputError
from assurance.network.definition import Model
from assurance.network.parameters import FaultSize, Origin, Parameter

__all__ = ["Staleness", "rule_behind", "staleness"]

_CLOSE = 1e-6


class Staleness(NamedTuple):
    stale: list[str]
    """The values that the record does not give, after any of its rounds."""
    behind: list[str]
    """The questions with answers that the model leaves out, such as those of a later round or a worse consensus."""


def staleness(
    model: Model, record: ElicitationRecord, numbers: Mapping[str, Origin], level: str
) -> Staleness:
    """`numbers` are those that name this record. `level` is the one that the case is asked about."""

    @cache
    def pooled(words: str, round: int | None) -> tuple[Panel | None, bool]:
        rule, weights_from_record = Rule.described(words)
        if rule.is_scored and not record.seeds:
            # Release 1.0.0 did not say when the seeds were those of another study.
            rule, weights_from_record = replace(rule, weights="equal"), False
        try:
            return pool(record, model, replace(rule, round=round)), weights_from_record
        except InputError:
            return None, weights_from_record

    def follows(name: str, round: int | None) -> bool:
        number = numbers[name]
        panel, weights_from_record = pooled(number.pool, round)
        if panel is None or record.synthetic or not (by_level := candidates(panel, name)):
            return False
        stated_level = getattr(number, "level", "")
        if not weights_from_record:
            weighed = {each.question.name: _reweighed(each, number, panel) for each in by_level.values()}
            panel = replace(panel, pooled=weighed)
        source, taken = chosen(panel, name, stated_level)
        return taken == stated_level and _gives(source, number)

    known, order, agreed = record.questions(model), ["", *model.levels], record.agreed()
    asked = [known[name] for name in (*record.standing(), *agreed) if name in known]

    def is_left_out(question: Question) -> bool:
        if (number := numbers.get(question.parameter)) is None:
            return question.parameter != OVERALL and question.group != "seeds"
        place, stated_place = order.index(question.level), order.index(getattr(number, "level", ""))
        if stated_place < place <= order.index(level) and question.parameter != OVERALL:
            return True
        if question.name not in agreed or place > stated_place or number.pool == Rule().describe("consensus"):
            return False
        if not isinstance(number, Parameter):
            return True
        try:
            said = record.belief(question, agreed[question.name]).value
        except InputError:
            return True
        return said < number.value if question.smaller_is_worse else said > number.value

    earlier = sorted({each.round for each in record.answers})[:-1]
    changed = [name for name in numbers if not follows(name, None)]
    behind = [name for name in changed if any(follows(name, round) for round in reversed(earlier))]
    stale = [name for name in changed if name not in behind]
    unused = [each.name for each in asked if each.parameter not in stale and is_left_out(each)]
    return Staleness(stale, list(dict.fromkeys(behind + unused)))


def rule_behind(model: Model, record: ElicitationRecord, source: str) -> Rule:
    """The rule by which the model was pooled from this record, with the weights that the model states."""
    numbers = [each for each in model.origins.values() if each.pool and each.source == source]
    if not numbers:
        return Rule()
    fullest = max(numbers, key=lambda each: len(each.experts))
    rule, weights_from_record = Rule.described(fullest.pool)
    if weights_from_record:
        return rule
    given = {record.spelled(each.name): each.weight for each in fullest.experts}
    return replace(rule, weights={name: given.get(name, 0.0) for name in record.experts})


def _reweighed(pooled: Pooled, number: Origin, panel: Panel) -> Pooled:
    """The pool made again with the weights that the model states, for a rule whose weights the record lacks."""
    stated = {panel.record.spelled(each.name): each.weight for each in number.experts}
    if not (total := sum(stated.get(name, 0.0) for name in pooled.answers)):
        return pooled
    weights = {name: stated.get(name, 0.0) / total for name in pooled.answers}
    mix = log_pool if panel.rule.method == "log" else linear_pool
    return replace(
        pooled, weights=weights, distribution=mix(list(pooled.beliefs.values()), list(weights.values()))
    )


def _gives(pooled: Pooled, number: Origin) -> bool:
    """Whether the pool gives this number. Names are not compared, so renaming an expert does not make it stale."""
    belief = pooled.distribution
    given = sorted((*answer.values, pooled.weights[name]) for name, answer in pooled.answers.items())
    listed = sorted((each.low, each.best, each.high, each.weight) for each in number.experts)
    if len(given) != len(listed) or not all(
        _close(*pair) for pair in zip(_rounded(given), _rounded(listed), strict=True)
    ):
        return False
    if isinstance(number, FaultSize):
        edges, weights = bands_of(belief, number.edges)
        return edges == number.edges and _close(weights, number.weights)
    assert isinstance(number, Parameter)
    if not (number.quantiles and number.low and number.high and _close(belief.value, number.value)):
        return False
    # The written quantiles are rounded to five digits, so they are compared with the pool's within a tolerance.
    levels, values = np.transpose([*number.quantiles, (LEVELS[0], number.low), (LEVELS[2], number.high)])
    scaled, scores = belief.kind.to_scale(values), ndtri(levels)
    inside = (belief.score(scaled - 1e-3) <= scores + 1e-2) & (scores - 1e-2 <= belief.score(scaled + 1e-3))
    return bool(inside.all())


def _rounded(rows: list[tuple[float, float, float, float]]) -> list[list[float]]:
    return sorted([float(f"{value:.9g}") for value in row] for row in rows)


def _close(first: object, second: object) -> bool:
    return bool(np.allclose(np.asarray(first), np.asarray(second), rtol=_CLOSE, atol=1e-300))

"""The panel's answer for all causes together, which counts even where the model file leaves it out."""

from collections.abc import Collection, Iterator
from contextlib import suppress

from assurance.elicitation.elicited_model import candidates, pooled_parameter
from assurance.elicitation.pooling import Rule, pool
from assurance.elicitation.record import ElicitationRecord, Judgement
from assurance.elicitation.staleness import rule_behind
from assurance.errors import InputError
from assurance.network.definition import OVERALL, Model
from assurance.network.parameters import Parameter
from assurance.network.scaling import level_of_causes

__all__ = ["overall_answers", "with_overall"]


def with_overall(model: Model, record: ElicitationRecord, source: str, confirmed: Collection[str]) -> Model:
    """The model with the record's answer for all causes together, if that is above its own.

    `confirmed` names the model's values that follow from the record as it stands. If `overall` is among them, it was
    pooled by a rule that is priced as a credit, and the same answers are not pooled again.
    """
    order = ["", *model.levels]
    levels = order[: 1 + order.index(level_of_causes(model))]
    stated = model.parameters.get(OVERALL)
    answers = [stated] if stated else []
    if stated and OVERALL in confirmed:
        levels = levels[1 + order.index(stated.level) :]
    answers += overall_answers(model, record, source, levels)
    if not answers:
        return model
    return model.with_numbers({OVERALL: max(answers, key=lambda each: each.value)})


def overall_answers(
    model: Model, record: ElicitationRecord, source: str, levels: Collection[str]
) -> list[Parameter]:
    """What the record gives for these levels: by the equal linear pool, a consensus, and the model's own rule."""
    answered = {*record.standing(), *record.agreed()}
    if not any(name.partition("@")[0] == OVERALL and name.partition("@")[2] in levels for name in answered):
        return []
    # An answer to another question that the model cannot take must not hide these.
    relevant = ElicitationRecord.model_validate({**dict(record), "answers": list(_relevant(record))})
    answers = []
    for rule in (Rule(), Rule("consensus"), rule_behind(model, relevant, source)):
        # There may be no consensus. A record that no rule can pool makes the model stale.
        with suppress(InputError):
            for level, pooled in candidates(pool(relevant, model, rule), OVERALL).items():
                if level in levels:
                    answers.append(pooled_parameter(pooled, level, record.synthetic, source, ranges=False))
    return answers


def _relevant(record: ElicitationRecord) -> Iterator[Judgement]:
    """The record's answers, with all but `overall` and the seeds marked as withdrawn.

    The seeds are needed for the weights. The rest are not dropped, so that each expert's name keeps its spelling.
    """
    for answer in record.answers:
        if answer.question.partition("@")[0] == OVERALL or answer.question.startswith("seed."):
            yield answer
        else:
            yield answer.model_copy(update={"withdrawn": "Not about all causes together"})

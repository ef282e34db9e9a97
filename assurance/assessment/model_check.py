"""Compares a case's own model with the shipped one that it copies, edits or extends."""

from collections.abc import Iterator

from assurance.case.development import Development
from assurance.display import some
from assurance.formats.model_file import load_model, shipped_models
from assurance.network.definition import Model
from assurance.network.parameters import kind_of
from assurance.sentences import ParameterNames, Sentence

__all__ = ["customary_rate", "least_required", "model_warnings", "shipped_for"]

_ROUNDING = 1.02


def shipped_for(model: Model) -> Model | None:
    """The shipped model that shares the most objectives with this one, and of those the smallest."""
    if model is load_model():
        return None
    shipped = max(
        map(load_model, shipped_models().values()),
        key=lambda each: (len(each.objective.keys() & model.objective.keys()), -len(each.objective)),
    )
    return shipped if shipped is not model and model.resembles(shipped) else None


def customary_rate(built: Development) -> float | None:
    return (shipped_for(built.network.model) or built.network.model).rates.get(built.level)


def least_required(model: Model, level: str) -> dict[str, str]:
    """For each objective, the lowest mark that a case may state at this level without giving a reason.

    The marks come from the shipped model where it applies, so that editing a copy of it cannot lower them.
    """
    shipped, index, least = shipped_for(model), model.levels.index(level), {}
    for each in model.objectives:
        usual = shipped.objective.get(each.id, each) if shipped else each
        marks = usual.least if usual.least and usual.required == each.required else each.required
        least[each.id] = marks[index]
    return least


def model_warnings(model: Model) -> Iterator[tuple[str, str]]:
    if model is load_model():
        return
    if unconfirmed := [each.id for each in model.objectives if each.unconfirmed]:
        yield (
            "unconfirmed-objectives",
            (
                f"What each level requires of {some(unconfirmed)} is unconfirmed. Check it against your copy of "
                "the standard, and correct it under 'required' in the case, or in a model that extends this one."
            ),
        )
    chances = {name: each for name, each in model.parameters.items() if kind_of(name).below == 1}
    if low := [name for name, each in chances.items() if each.mean(kind_of(name)) > _ROUNDING * each.value]:
        yield (
            "value-below-mean",
            Sentence(
                "The model's value lies below the mean of its own range for ",
                ParameterNames(low, 3),
                ". The network uses the values, so it is more hopeful than the ranges. Raise each value to "
                "its mean, or add 'uncertainty: {p_nf: model}' to the case.",
            ),
        )
    shipped = shipped_for(model)
    if shipped is None:
        return
    tests = [f"omission.{name}" for cluster in shipped.clusters.values() for name in cluster.tests]
    if lacking := [name for name in tests if name not in model.parameters]:
        yield (
            "model-lacks-tests",
            (
                f"The model lacks {some(lacking)}, so leaving out tests costs too little in it. To rebuild it, run "
                "'assurance elicit pool RECORD -o MODEL' with the record "
                "that made it, and no --case or --model. Or copy those "
                "parameters, and each cluster's 'tests', from the model that comes with the package."
            ),
        )

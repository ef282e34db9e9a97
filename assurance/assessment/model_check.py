"""A case's own model beside the shipped one that it copies, edits or extends."""

from collections.abc import Iterator
from dataclasses import replace

from assurance.case.development import Development
from assurance.display import some
from assurance.formats.model_file import load_model, shipped_models
from assurance.network.definition import Model
from assurance.network.evaluation import Network
from assurance.network.evidence import Evidence
from assurance.network.parameters import Parameter, kind_of

__all__ = ["as_strict_as", "customary_rate", "least_required", "model_warnings", "yardsticks"]

_ROUNDING = 1.02


def _shipped_for(model: Model) -> Model | None:
    """The shipped model that shares the most objectives with this one, and of those the smallest."""
    if model is load_model():
        return None
    shipped = max(
        map(load_model, shipped_models().values()),
        key=lambda each: (len(each.objective.keys() & model.objective.keys()), -len(each.objective)),
    )
    return shipped if shipped is not model and model.resembles(shipped) else None


def customary_rate(built: Development) -> float | None:
    return (_shipped_for(built.network.model) or built.network.model).rates.get(built.level)


def least_required(model: Model, level: str) -> dict[str, str]:
    """What a case may ease the level to without a reason. An edit of the shipped model cannot lower that."""
    shipped, index, least = _shipped_for(model), model.levels.index(level), {}
    for each in model.objectives:
        usual = shipped.objective.get(each.id, each) if shipped else each
        least[each.id] = (usual.least if usual.least and usual.required == each.required else each.required)[
            index
        ]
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
            (
                "The model's value lies below the mean of its own range "
                f"for {some(low, 3)}. The network uses the values, so "
                "it is more hopeful than the ranges. Raise each value to "
                "its mean, or add 'uncertainty: {p_nf: model}' to the case."
            ),
        )
    shipped = _shipped_for(model)
    tests = (
        [f"omission.{name}" for cluster in shipped.clusters.values() for name in cluster.tests]
        if shipped
        else []
    )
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


def _width(parameter: Parameter) -> float:
    return (parameter.high or 0.0) - (parameter.low or 0.0)


def yardsticks(built: Development) -> dict[str, Model]:
    """The models that a case's own is held against: the user's files that it extends, and under "" the shipped one."""
    shipped = _shipped_for(built.network.model)
    return {**built.bases, **({"": shipped} if shipped else {})}


def as_strict_as(
    base: Model, built: Development, ranged: bool
) -> tuple[list[str], Development | None] | None:
    """What in the model is easier than in `base`, and the development without that, if there is one.

    An elicited value may replace an illustrative one. If the figure is `ranged`, a narrower range is easier too.
    """
    model = built.network.model

    def asked(name: str) -> bool:
        return model.origins[name].origin == "elicited" and base.origins[name].origin == "illustrative"

    evidence = Evidence(
        {name: row for name, row in built.evidence.objectives.items() if name in base.objective},
        {
            name: state
            for name, state in built.evidence.indicators.items()
            if name in base.indicators and state in base.indicators[name].states
        },
        built.evidence.absent & base.features.keys(),
    )
    own = {name: each for name, each in model.parameters.items() if name in base.parameters}
    names = [
        name for name, each in own.items() if not asked(name) and each.value != base.parameters[name].value
    ]
    network, easier = Network(base), []
    usual, stated = network.evaluate(evidence).prior.doubt, built.network.evaluate(built.evidence).prior.doubt
    for name in names:
        lower = own[name].value < base.parameters[name].value
        if (
            lower
            if name in ("another_fault", "weak_tests.shift")
            else network.evaluate(evidence, {name: own[name].value}).prior.doubt < usual * (1 - 1e-9)
            # It may bear only on what the model adds.
            or built.network.evaluate(built.evidence, {name: base.parameters[name].value}).prior.doubt
            > stated * (1 + 1e-9)
        ):
            easier.append(name)
    easier += [
        name
        for name, each in own.items()
        if each.level
        and name not in easier
        and each.level != base.parameters[name].level
        and (not asked(name) or each.level not in base.levels)
    ]
    easier += [
        name
        for name, each in own.items()
        if ranged
        and not asked(name)
        and name not in easier
        and _ROUNDING * _width(each) < _width(base.parameters[name])
    ]
    size = model.fault_size
    if not asked("fault_size") and (size.edges, size.weights) != (
        base.fault_size.edges,
        base.fault_size.weights,
    ):
        easier, size = [*easier, "fault_size"], base.fault_size
    kept = {name: each for name, each in own.items() if name not in easier}
    kept |= {
        name: model.parameters[name] for name in ("no_new_fault", "unprobed") if name in model.parameters
    }
    network = Network(base.model_copy(update={"parameters": base.parameters | kept, "fault_size": size}))
    restored = {name: base.origins[name] for name in easier}
    # Cluster by cluster, since the doubt of an added one could hide a gain in the others.
    strict = network.evaluate(evidence).clusters

    def is_as_strict(other: Network) -> bool:
        found = other.evaluate(built.evidence).clusters
        if strict.keys() <= found.keys():
            return all(found[name] >= doubt * (1 - 1e-9) for name, doubt in strict.items())
        return bool(
            other.evaluate(built.evidence).prior.doubt >= network.evaluate(evidence).prior.doubt * (1 - 1e-9)
        )

    if not easier and not is_as_strict(built.network):
        easier.append("its structure")
    level = built.level if built.level in base.levels else base.levels[0]
    letters, unchanged = (
        base.requirements(level),
        replace(built, requirements=model.requirements(built.level)),
    )
    easier += [f"what level {level} requires of {name}" for name in unchanged.easier_than(letters)]
    letters |= {
        name: letter
        for name, letter in built.requirements.items()
        if name in letters and letter != unchanged.requirements[name]
    }
    if not easier:
        return None
    # What the model adds must go on costing what it does, or undoing an easing could lower the risk.
    if model.levels == base.levels and set(model.parameter_names()) > set(base.parameter_names()):
        whole = Network(model.with_numbers(restored))
        own_letters = {**built.requirements, **letters}
        return easier, replace(built, network=whole, requirements=own_letters) if is_as_strict(
            whole
        ) else None
    return easier, replace(built, network=network, evidence=evidence, level=level, requirements=letters)

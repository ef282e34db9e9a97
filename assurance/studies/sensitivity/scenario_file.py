"""The file of named scenarios, each a change to the case."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from pydantic import Field

from assurance.case.development import Development
from assurance.case.variants import compliance_in
from assurance.errors import Problems, did_you_mean
from assurance.formats.yaml_file import YamlFile, read_yaml
from assurance.network.definition import Requirement
from assurance.network.evidence import Compliance, Status
from assurance.schema import Demands, Flaw, FormatOne, Number, Strict, Text
from assurance.studies.sensitivity.chain import Chain
from assurance.studies.sensitivity.costs import by_objective, check_indicator
from assurance.studies.sensitivity.parameters import judgements

__all__ = ["AS_IT_STANDS", "NamedScenario", "at_level", "load_scenarios"]

AS_IT_STANDS = "As it stands"

ObjectiveState = Literal[
    "satisfied_independently", "satisfied", "partial_independently", "partial", "open", "failed"
]


class StatedScenario(Strict):
    name: Text = Field(min_length=1)
    level: Text | None = None
    """Meet exactly what this level requires, in place of the case's objectives, and judge the gaps by it."""
    required: dict[Text, Requirement] = Field(default_factory=dict)
    """Changes to what is required. With `level`, they are met too."""
    objectives: dict[Text, ObjectiveState] = Field(default_factory=dict)
    indicators: dict[Text, Text] = Field(default_factory=dict)
    parameters: dict[Text, Number] = Field(default_factory=dict)
    tests: Demands = 0.0
    """Further test demands, supposed to pass."""


class ScenariosFile(Strict):
    format: FormatOne
    scenarios: tuple[StatedScenario, ...] = Field(min_length=1, max_length=200)

    def flaws(self) -> Iterator[Flaw]:
        seen = Counter([AS_IT_STANDS])
        for index, each in enumerate(self.scenarios):
            seen[each.name] += 1
            if seen[each.name] > 1:
                yield Flaw(
                    ("scenarios", index, "name"), f"the name {each.name!r} is taken", "Choose another."
                )


@dataclass(frozen=True)
class NamedScenario:
    name: str
    built: Development | None
    parameters: Mapping[str, float]
    tests: float = 0.0


def at_level(
    built: Development, level: str, required: Mapping[str, Requirement] | None = None
) -> Development:
    """The same project, with exactly the objectives that a level requires."""
    model = built.network.model
    requirements = model.requirements(level) | dict(required or {})
    objectives = {name: Compliance(Status.OPEN) for name in model.objective} | {
        name: Compliance(Status.SATISFIED, letter == "I")
        for name, letter in requirements.items()
        if letter != "-"
    }
    return Development(
        built.network, replace(built.evidence, objectives=objectives), level, requirements, built.reasons
    )


def load_scenarios(path: Path | str, chain: Chain, warnings: list[str]) -> list[NamedScenario]:
    document, problems, scenarios = read_yaml(Path(path), warnings.append), Problems(), []
    known = {each.name: each for each in (*judgements(chain), chain.doubt_factor)}
    for index, each in enumerate(document.validate(ScenariosFile).scenarios):
        where = ("scenarios", index)
        for name, value in each.parameters.items():
            place = document.place(*where, "parameters", name)
            if name not in known:
                problems.add(
                    place, "no figure of this case rests on such a parameter", did_you_mean(name, known)
                )
            elif not known[name].kind.allows(value):
                problems.add(place, f"must be {known[name].kind.allowed}, but is {value:g}")
        if built := chain.case.development:
            built = _changed(built, each, document, where, problems)
        else:
            for key in ("level", "required", "objectives", "indicators"):
                if getattr(each, key):
                    problems.add(document.place(*where, key), "the case takes no prior from objectives")
        scenarios.append(NamedScenario(each.name, built, each.parameters, each.tests))
    problems.raise_if_any()
    return scenarios


def _changed(
    built: Development, stated: StatedScenario, document: YamlFile, where: tuple[str, int], problems: Problems
) -> Development:
    model = built.network.model
    keys = by_objective(stated.required, model, document, (*where, "required"), problems)
    required = {name: stated.required[key] for name, key in keys}
    if stated.level in model.levels:
        built = at_level(built, stated.level, required)
    elif stated.level is not None:
        cause = f"{stated.level!r} is not a level of {model.name}"
        problems.add(document.place(*where, "level"), cause, f"Choose from: {', '.join(model.levels)}.")

    objectives = dict(built.evidence.objectives)
    for name, key in by_objective(stated.objectives, model, document, (*where, "objectives"), problems):
        place = document.place(*where, "objectives", key)
        objectives[name] = compliance_in(stated.objectives[key], place)
    evidence = replace(built.evidence, objectives=objectives)
    with problems.gather():
        built.network.inputs.encode(evidence)  # refuses a fault found in an absent feature
    for name, state in stated.indicators.items():
        check_indicator(name, [state], model, document.place(*where, "indicators", name), problems)
    evidence = replace(evidence, indicators={**evidence.indicators, **stated.indicators})
    return replace(built, evidence=evidence, requirements={**built.requirements, **required})

"""The user's price list. What has no price cannot be bought."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from assurance.errors import Problems, did_you_mean
from assurance.formats.yaml_file import YamlFile, read_yaml
from assurance.network.definition import Model
from assurance.network.inputs import OBJECTIVE_STATES
from assurance.schema import MOST_DEMANDS, Demands, FormatOne, Strict, Text

__all__ = ["Prices", "TestPrice", "by_objective", "check_indicator", "load_prices"]

# A price is read like a number of demands, so that an ambiguous number such as 10.000 is refused.
Cost = Demands


class TestPrice(Strict):
    """Test demands from the operational profile, bought in whole lots."""

    cost: Annotated[Cost, Field(gt=0)]
    per: Annotated[Demands, Field(ge=1)] = 1.0
    """The demands in a lot, in the case's unit."""
    most: Demands = MOST_DEMANDS
    """The most demands that could be run."""

    @model_validator(mode="after")
    def _a_lot_fits(self) -> Self:
        if self.most < self.per:
            raise ValueError("'most' is less than one lot, which is 'per'")
        return self


class CostsFile(Strict):
    format: FormatOne
    currency: Text = ""
    objectives: dict[Text, Cost] = Field(default_factory=dict)
    """Objective, or table of objectives → the cost of satisfying each."""
    independence: dict[Text, Cost] = Field(default_factory=dict)
    """The same → the further cost of independence."""
    indicators: dict[Text, dict[Text, Cost]] = Field(default_factory=dict)
    """Indicator → state → the cost of getting there."""
    tests: TestPrice | None = None

    @field_validator("objectives", "independence", "indicators", mode="before")
    @classmethod
    def _blank_is_empty(cls, section: Any) -> Any:
        return {} if section is None else section


@dataclass(frozen=True)
class Prices:
    currency: str
    objectives: Mapping[str, float]
    independence: Mapping[str, float]
    indicators: Mapping[str, Mapping[str, float]]
    tests: TestPrice | None
    warnings: tuple[str, ...]

    def step(self, name: str, before: str, after: str) -> float | None:
        """The cost of moving an input to a better state, or None if that has no price."""
        if name in self.indicators or after not in OBJECTIVE_STATES or before not in OBJECTIVE_STATES:
            return self.indicators.get(name, {}).get(after)
        parts: list[float | None] = []
        if after.removesuffix("_independently") != before.removesuffix("_independently"):
            parts.append(self.objectives.get(name) if after.startswith("satisfied") else None)
        if after.endswith("_independently") and not before.endswith("_independently"):
            parts.append(self.independence.get(name))
        return None if None in parts else sum(part or 0.0 for part in parts)


def load_prices(path: Path | str, model: Model | None) -> Prices:
    """`model` is None for a case whose prior does not come from objectives."""
    warnings: list[str] = []
    document = read_yaml(Path(path), warnings.append)
    stated, problems = document.validate(CostsFile), Problems()
    if model is None:
        if stated.objectives or stated.independence or stated.indicators:
            warnings.append("The case takes no prior from objectives, so only the price of tests is used.")
        return Prices(stated.currency, {}, {}, {}, stated.tests, tuple(warnings))
    objectives, independence = (
        {name: costs[key] for name, key in by_objective(costs, model, document, (section,), problems)}
        for section, costs in (("objectives", stated.objectives), ("independence", stated.independence))
    )
    for name, states in stated.indicators.items():
        check_indicator(name, states, model, document.place("indicators", name), problems)
    problems.raise_if_any()
    return Prices(stated.currency, objectives, independence, stated.indicators, stated.tests, tuple(warnings))


def by_objective(
    keys: Iterable[str], model: Model, document: YamlFile, where: tuple[str | int, ...], problems: Problems
) -> Iterator[tuple[str, str]]:
    """Each objective with the key that prices it: its id if that is listed, or else its table."""
    given = list(keys)
    known = [*model.objective, *dict.fromkeys(each.table for each in model.objectives if each.table)]
    for key in given:
        if key not in known:
            cause = f"{key!r} is not an objective or a table of {model.name}"
            problems.add(document.place(*where, key), cause, did_you_mean(key, known))
    for each in model.objectives:
        if key := next((key for key in (each.id, each.table) if key in given), ""):
            yield each.id, key


def check_indicator(name: str, states: Iterable[str], model: Model, place: str, problems: Problems) -> None:
    if name not in model.indicators:
        problems.add(
            place, f"{name!r} is not an indicator of {model.name}", did_you_mean(name, model.indicators)
        )
        return
    for state in states:
        if state not in (known := model.indicators[name].states):
            problems.add(place, f"{state!r} is not one of its states", f"Choose from: {', '.join(known)}.")

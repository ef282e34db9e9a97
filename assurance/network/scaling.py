"""Scaling the causes up to the answer for all causes together.

The chance of any fault is at most the sum of the chances of each kind. If the experts fear more from all causes
together than that sum, every cause is multiplied by one factor so that the sum equals their answer. The factor does
not depend on a case's evidence, so the network, the bound and every study take the same values.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from assurance.display import up
from assurance.network.definition import ARGUMENT, OVERALL, Model
from assurance.network.parameters import Kind, Parameter, kind_of

__all__ = ["Scaling", "level_of_causes", "scaled_model", "scaling_of"]


@dataclass(frozen=True)
class Scaling:
    overall: Parameter
    """The answer for all causes together."""
    causes: Mapping[str, float]
    """The doubts that are scaled, by the names of their parameters, as the model states them."""

    @property
    def total(self) -> float:
        return sum(self.causes.values())

    @property
    def factor(self) -> float:
        return self.overall.value / self.total

    @property
    def sentence(self) -> str:
        return (
            f"The doubt for all causes together is {up(self.overall.value)}, but the single causes add up to only "
            f"{up(self.total)}. So each is multiplied by {up(self.factor)} before any shortfall is added."
        )


def level_of_causes(model: Model) -> str:
    """The least demanding level that a cause was elicited for; "" for every objective met."""
    levels = [model.parameters[f"doubt.{name}"].level for name in model.clusters]
    return max(levels, key=["", *model.levels].index)


def scaling_of(model: Model) -> Scaling | None:
    """None unless the model's answer for all causes together is above the sum of its causes."""
    overall = model.parameters.get(OVERALL)
    if overall is None:
        return None
    # The experts are not asked about a feature that the software lacks. Its illustrative doubt must not count
    # toward the sum of the causes.
    removable = {name for feature in model.features.values() for name in feature.clusters}
    causes = {}
    for name in (*model.clusters, ARGUMENT):
        cause = model.parameters[f"doubt.{name}"]
        if name not in removable or cause.origin != "illustrative":
            causes[f"doubt.{name}"] = cause.value
    scaling = Scaling(overall, causes)
    return scaling if scaling.factor > 1 + 1e-12 else None


def scaled_model(model: Model, scaling: Scaling | None) -> Model:
    """The model whose causes hold the answer for all of them together. It has no `overall` of its own."""
    if OVERALL not in model.parameters:
        return model
    parameters = {name: each for name, each in model.parameters.items() if name != OVERALL}
    if scaling:
        parameters |= {
            name: _scaled(parameters[name], kind_of(name), scaling.factor) for name in scaling.causes
        }
    return model.model_copy(update={"parameters": parameters})


def _scaled(cause: Parameter, kind: Kind, factor: float) -> Parameter:
    """The cause with its value scaled. Its range moves by the same amount in log odds."""
    step = kind.to_scale(factor * cause.value) - kind.to_scale(cause.value)

    def moved(point: float) -> float:
        return float(kind.from_scale(kind.to_scale(point) + step))

    note = f"Multiplied by {up(factor)}, from {up(cause.value)}, to reach the answer for all causes together."
    return cause.model_copy(
        update={
            "value": factor * cause.value,
            "low": cause.low and moved(cause.low),
            "high": cause.high and moved(cause.high),
            "quantiles": tuple((level, moved(point)) for level, point in cause.quantiles),
            "rationale": f"{cause.rationale} {note}",
        }
    )

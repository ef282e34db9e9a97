"""What a set of answers implies together: p_nf at each level, and the survival of a fleet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from assurance.assessment.derivation import Derivation
from assurance.assessment.prior import BasePrior
from assurance.blocks import Block, Showable
from assurance.case.case import Case
from assurance.case.variants import redeveloped
from assurance.display import count, one_minus
from assurance.elicitation.distribution import Distribution
from assurance.elicitation.elicited_model import bands_of, quantiles_of
from assurance.elicitation.question import FAULT_SIZE, at_level
from assurance.inference.bases import BETA
from assurance.inference.claims import SurvivalClaim
from assurance.inference.standing import Standing
from assurance.network.definition import OPTIONAL, Model
from assurance.network.evaluation import Network
from assurance.network.evidence import Evidence
from assurance.network.inputs import compliant
from assurance.network.parameters import Parameter

__all__ = ["Implications", "Implied", "implications"]

EXAMPLE_DEMANDS = 1e5
"""The record, and the horizon, of the fleet that stands in when there is no case."""
_MOST_WITHOUT_EVIDENCE = 0.1


@dataclass(frozen=True)
class Implied:
    p_nf: float
    doubt: float
    worst_case_risk: float
    sized_risk: float
    """Given the size of a fault: the larger of the risks on the Beta prior and on its bands."""


@dataclass(frozen=True, repr=False)
class Implications(Showable):
    levels: Mapping[str, Implied]
    """For software that meets exactly what each level requires, with a typical process."""
    case: Implied | None
    demands: float
    failures: int
    horizon: float
    unit: str
    illustrative: int
    """How many of the model's parameters are made up still."""
    parameters: int
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "record": {"demands": self.demands, "failures": self.failures},
            "horizon": self.horizon,
            "levels": {level: vars(outlook) for level, outlook in self.levels.items()},
            "case": vars(self.case) if self.case else None,
        }

    def blocks(self) -> Sequence[Block]:
        outlooks = {f"Level {level}": outlook for level, outlook in self.levels.items()}
        outlooks |= {"This case": self.case} if self.case else {}
        record = f"{count(self.failures)} failed" if self.failures else "none failed"
        line = f"Survival over the next {count(self.horizon)} {self.unit}, "
        line += f"after {count(self.demands)} of which {record}."
        if self.illustrative:
            line += f" {self.illustrative} of the {self.parameters} parameters are still illustrative."
        rows = [
            [name, *map(one_minus, (each.doubt, each.worst_case_risk, each.sized_risk))]
            for name, each in outlooks.items()
        ]
        header = ["Software", "p_nf", "Survival at worst", "Given fault size"]
        return [Block("What the answers imply", [line], header, rows)]


def implications(
    model: Model, beliefs: Mapping[str, Distribution], case: Case | None = None, *, synthetic: bool = False
) -> Implications:
    """With these beliefs in place of the model's numbers. A case lends its fleet, and its own evidence.

    Where a doubt is given for a level as well, that one counts.
    """
    # A case may ask for its headline at the cautious end of the parameters' ranges, which must be these ones.
    levels = {
        name.partition("@")[0]: name.partition("@")[2]
        for name in sorted(beliefs, key=lambda name: "@" in name)
    }
    beliefs = {name: beliefs[at_level(name, level)] for name, level in levels.items()}
    spread = bool(case and case.stated.uncertainty.model_fields_set)
    network = Network(_with(model, beliefs, levels, spread, synthetic))
    if case and case.development:
        case = redeveloped(case, network=network)
    horizon = case.record.horizon if case else EXAMPLE_DEMANDS

    derivation = Derivation(case) if case else None

    def standing(evidence: Evidence) -> Standing:
        found = network.evaluate(evidence, found=derivation.prior.faulty_clusters if derivation else ())
        if derivation:
            return derivation.standing(BasePrior(found.prior, found.sizes))
        return Standing(found.prior, found.fault_size, EXAMPLE_DEMANDS, other_sizes=found.sizes[1:2])

    def outlook(own: Standing) -> Implied:
        risks = own.worst_case(horizon).risk, own.risk(SurvivalClaim(0.5, horizon, BETA.name))
        return Implied(*map(float, (own.prior.p_nf, own.prior.doubt, *risks)))

    warnings = []
    if (bare := network.evaluate(Evidence()).prior).p_nf >= _MOST_WITHOUT_EVIDENCE:
        warnings.append(
            f"These answers give p_nf {one_minus(bare.doubt, 2)} to software with no evidence at all. "
            "Look again at what omitting an objective costs."
        )
    if network.scaling:
        warnings.append(network.scaling.sentence)
    standings = {level: standing(compliant(model, level)) for level in model.levels}
    first = standings[model.levels[0]]
    answered = beliefs.keys() & set(model.counted)
    return Implications(
        levels={level: outlook(own) for level, own in standings.items()},
        case=outlook(standing(case.development.evidence)) if case and case.development else None,
        demands=float(first.demands),
        failures=int(first.failures),
        horizon=horizon,
        unit=case.record.unit if case else "demands",
        illustrative=len({*model.illustrative} | answered if synthetic else {*model.illustrative} - answered),
        parameters=len(model.counted),
        warnings=tuple(warnings),
    )


def _with(
    model: Model,
    beliefs: Mapping[str, Distribution],
    levels: Mapping[str, str],
    spread: bool,
    synthetic: bool,
) -> Model:
    """It does not say who gave each value, so this model is for figures and is never written."""
    origin = "illustrative" if synthetic else "elicited"
    parameters, size = dict(model.parameters), model.fault_size
    for name in beliefs.keys() & parameters.keys():
        quantiles = quantiles_of(beliefs[name]) if spread else ()
        parameters[name] = parameters[name].model_copy(
            update={
                "value": beliefs[name].value,
                "quantiles": quantiles,
                "level": levels[name],
                "origin": origin,
            }
        )
    for name in (beliefs.keys() & set(OPTIONAL)) - parameters.keys():
        parameters[name] = Parameter(
            value=beliefs[name].value, level=levels[name], origin="illustrative", rationale="An answer"
        )
    if FAULT_SIZE in beliefs:
        edges, weights = bands_of(beliefs[FAULT_SIZE], size.edges)
        size = size.model_copy(update={"edges": edges, "weights": weights})
    return model.model_copy(update={"parameters": parameters, "fault_size": size})

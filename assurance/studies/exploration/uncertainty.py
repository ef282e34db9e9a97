"""What the explorer's page needs to allow for an uncertain p_nf as the case's `Prior` does, for any evidence."""

from collections.abc import Collection
from typing import Any

from scipy.special import ndtr

from assurance.assessment import Assessment
from assurance.assessment.experts import SCORES
from assurance.inference.spread import EDGE, normal_nodes
from assurance.network.parameters import kind_of
from assurance.studies.exploration.bounds import lasted_tables, p_nf_is_uncertain

__all__ = ["uncertainty_tables"]


def uncertainty_tables(assessment: Assessment) -> dict[str, Any] | None:
    """None if the headline takes p_nf as it comes.

    The spread of the log odds comes from the model's `parameters`. Each has its value at each of the `scores`.
    """
    prior = assessment.derivation.prior
    if not p_nf_is_uncertain(assessment.case):
        return None
    stated, nodes, log_weights = prior.stated, *normal_nodes(-8, 12)
    return {
        "parameters": _parameters(assessment, prior.parameters),
        "scores": SCORES.tolist(),
        "edge": EDGE,
        "nodes": nodes.tolist(),
        "log_weights": log_weights.tolist(),
        "on_p_nf": bool(stated.p_nf),
        "earlier_in_headline": stated.earlier_systems_in_headline,
        "earlier": [
            {"failed": bool(system.failures), "lasted": lasted}
            for system, lasted in zip(prior.earlier, lasted_tables(assessment), strict=True)
        ],
    }


def _parameters(assessment: Assessment, names: Collection[str]) -> list[dict[str, Any]]:
    known = assessment.built.network.model.parameters
    return [
        {"name": name, "values": known[name].quantile(kind_of(name), ndtr(SCORES)).tolist()} for name in names
    ]

"""Upper bounds on a case's figures for any evidence, from the case's own `Derivation`.

Evidence reaches the figures through two numbers: the network's log odds of a fault, and the chance that the tests
were weak if there is one. Every risk rises with the first, so the next knot up bounds it. A risk may rise or fall
with the second, so each cell between two knots holds the worse end, and more where the curve peaks inside.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import expit, logit

from assurance.assessment import Assessment
from assurance.assessment.defeaters import objections
from assurance.assessment.derivation import Derivation, Scenario
from assurance.assessment.prior import BasePrior, Prior
from assurance.assessment.rules.rule import Depends, Situation
from assurance.case.case import Case
from assurance.case.variants import restated, spread_follows_evidence
from assurance.formats.tables.grid import Progress
from assurance.inference.claims import Claim
from assurance.inference.fault_freeness import Array, FaultFreeness
from assurance.inference.standing import Standing
from assurance.network.evaluation import Evaluation

__all__ = ["MISFIT", "bound_tables", "can_be_tabulated"]

MISFIT = "range-misfit"
"""Stands among the objections where the case's range for the fault size would no longer hold the model's figure."""

_FINE, _COARSE = 0.002, 0.008
"""The steps in log odds beside the case's own, without and with the second number. They widen with distance."""
_STRETCH = 32
_NOISE = 1e-9
"""More than two ways of doing the network's sum can differ by."""


def can_be_tabulated(case: Case) -> bool:
    """A margin on p_nf recalibrates the network for each evidence, so two numbers do not fix it."""
    others = case.stated.uncertainty.model_copy(update={"fault_size": None})
    return not spread_follows_evidence(restated(case, uncertainty=others))


def bound_tables(assessment: Assessment, progress: Progress | None = None) -> dict[str, Any]:
    """Each table names its grid, and has a list along `odds` for each cell of `weak`, or one list for all."""
    derivation, own = assessment.derivation, assessment.evaluation
    assert own
    fine, coarse = _odds_knots(own, _FINE), _odds_knots(own, _COARSE)
    plain = _standing(derivation, fine)
    sized = bool(assessment.case.stated.uncertainty.fault_size) or any(
        claim.judged_on.assumes_size for claim in derivation.claims
    )
    weak = _weak_knots(own) if sized and own.model.test_factor else np.array([own.weak_if_faulty])
    derivations = [_with_weak_tests(derivation, own, share) for share in weak]

    def on_fine(values: Array) -> dict[str, Any]:
        return {"grid": "fine", "cells": [np.broadcast_to(values, fine.shape).tolist()]}

    def on_coarse(cells: Array) -> dict[str, Any]:
        return {"grid": "coarse", "cells": (cells[:1] if (cells == cells[0]).all() else cells).tolist()}

    claims = []
    for number, claim in enumerate(derivation.claims):
        if not claim.judged_on.assumes_size:
            claims.append(on_fine(_risks_up(plain.risk(claim))))
        else:
            risks = np.empty((len(weak), len(coarse)))
            for row, each in enumerate(derivations):
                risks[row] = _risks(each, claim, coarse)
                if progress:
                    progress((number + row / len(weak)) / len(derivation.claims))
            claims.append(on_coarse(_risks_up(_highest_between(weak, risks))))

    raised: dict[str, list[Array]] = {}
    for each in derivations:
        for name, flags in _objections(each, coarse):
            raised.setdefault(name, []).append(np.broadcast_to(flags, coarse.shape))
    return {
        "grids": {"fine": fine.tolist(), "coarse": coarse.tolist()},
        "weak": weak[1:-1].tolist(),
        "odds": on_fine(np.ceil(np.clip(plain.prior.log_odds + _NOISE, -999, 999) * 1e6) / 1e6),
        "risk": on_fine(_risks_up(plain.worst_case(assessment.horizon).risk)),
        "claims": claims,
        "objections": {name: on_coarse(_at_any_corner(np.array(flags))) for name, flags in raised.items()},
    }


def _odds_knots(own: Evaluation, step: float) -> Array:
    """From the argument doubt, which no evidence removes, to where p_nf is about to leave the range of a float."""
    centre = min(float(own.prior.log_odds), 500.0)
    low, high = np.arcsinh(logit(own.model.parameters["doubt.argument"].value) - centre), np.arcsinh(20.0)
    near = np.sinh(step * np.arange(np.floor(low / step) - 1, high / step))
    knots = centre + np.concatenate([near, np.geomspace(21, 600, 40)])
    # The case's own odds lie just under a knot, so that a change for the better never shows as one for the worse.
    return np.asarray(np.ceil((knots[knots < 600] + _NOISE) * 1e7) / 1e7)


def _weak_knots(own: Evaluation) -> Array:
    centre = np.clip(logit(own.weak_if_faulty), -6, 6)
    return np.unique([0.0, *expit(centre + 0.25 * np.sinh(np.linspace(-4.4, 4.4, 45))), 1.0])


def _with_weak_tests(derivation: Derivation, own: Evaluation, share: float) -> Derivation:
    """With a prior of its own, since the margin on the fault size is measured from the size that this gives."""
    varied = copy(derivation)
    varied.prior = Prior(derivation.case)
    varied.prior.source = replace(own, weak_if_faulty=share)
    return varied


def _scenario(derivation: Derivation, odds: Array) -> Scenario:
    return Scenario(BasePrior(FaultFreeness.from_log_odds(odds), derivation.prior.base.sizes))


def _standing(derivation: Derivation, odds: Array) -> Standing:
    return derivation.standing(*_scenario(derivation, odds))


def _risks(derivation: Derivation, claim: Claim, odds: Array) -> Array:
    """At every knot. Where the risk hardly rises over a stretch of knots, its last one stands for all."""

    def at(places: Array) -> Array:
        return np.broadcast_to(_standing(derivation, places).risk(claim), places.shape)

    ends = np.append(np.arange(0, len(odds) - 1, _STRETCH), len(odds) - 1)
    sparse, stretch = at(odds[ends]), np.searchsorted(ends, np.arange(len(odds)))
    risks = sparse[stretch]
    if (steep := risks > 1.002 * sparse[np.maximum(stretch - 1, 0)]).any():
        risks[steep] = at(odds[steep])
    return np.asarray(risks)


def _objections(derivation: Derivation, odds: Array) -> Iterator[tuple[str, Any]]:
    """Whether the prior raises each at these odds. The page adds their conditions on the evidence."""
    situation = Situation(derivation, _standing(derivation, odds), _scenario(derivation, odds))
    yield from ((rule.id_of(each), each.raised) for rule, each in objections(situation, Depends.ON_PRIOR))
    yield MISFIT, any(True for _ in derivation.prior.flaws())


def _highest_between(knots: Array, values: Array) -> Array:
    """For each cell along the first axis. Near a peak a curve stays under the chords on both sides, extended."""
    if len(knots) == 1:
        return values
    widths = np.diff(knots)[:, None]
    slopes, none = np.diff(values, axis=0) / widths, np.full_like(values[:1], np.inf)
    from_left = values[:-1] + np.maximum(np.vstack([none, slopes[:-1]]), 0) * widths
    from_right = values[1:] + np.maximum(np.vstack([-slopes[1:], none]), 0) * widths
    return np.asarray(np.max([values[:-1], values[1:], np.minimum(from_left, from_right)], axis=0))


def _at_any_corner(flags: Array) -> Array:
    """1 at a knot if the objection is raised at any corner of the cell that ends there."""
    cells = np.maximum(flags[:-1], flags[1:]) if len(flags) > 1 else flags
    return np.asarray(np.maximum(cells, np.hstack([cells[:, :1], cells[:, :-1]])), dtype=int)


def _risks_up(risks: Array) -> Array:
    """To five digits, which keeps the page small. What is no number counts as certain failure."""
    padded = np.clip(np.nan_to_num(risks, nan=1.0) * (1 + _NOISE), 1e-300, 1.0)
    exponents = np.floor(np.log10(padded)).astype(int) - 4
    digits = np.ceil(padded / 10.0**exponents)
    texts = (f"{each:.0f}e{power}" for each, power in zip(digits.flat, exponents.flat, strict=True))
    return np.asarray(np.minimum(np.fromiter(map(float, texts), float), 1.0).reshape(np.shape(risks)))

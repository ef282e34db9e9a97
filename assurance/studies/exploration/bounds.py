"""Upper bounds on a case's figures for any evidence, from the case's own `Derivation`.

The figures depend on the evidence only through two numbers, which the page works out: the cautious log odds of a
fault, and the chance that the tests were weak, given a fault. Each is tabulated on a grid of knots. Every risk
rises with the log odds, so its value at the next knot up is an upper bound. A risk may rise or fall with the chance of
weak tests, so each cell between two knots holds the larger of its two ends, or a bound on the peak if the curve may
peak inside the cell.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from assurance.assessment import Assessment
from assurance.assessment.bounded_prior import AnyTestsPrior, with_worst_tests
from assurance.assessment.defeaters import objections
from assurance.assessment.derivation import Derivation, Scenario
from assurance.assessment.prior import BasePrior, Prior
from assurance.assessment.rules.rule import Depends, Situation
from assurance.case.case import Case
from assurance.case.variants import restated, spread_follows_evidence
from assurance.formats.tables.grid import Progress
from assurance.inference.bases import WORST_CASE
from assurance.inference.claims import Claim, RateClaim
from assurance.inference.fault_freeness import Array, FaultFreeness, Real
from assurance.inference.spread import Spread
from assurance.inference.standing import Standing

__all__ = ["MISFIT", "bound_tables", "lasted_tables", "p_nf_is_uncertain"]

MISFIT = "range-misfit"
"""The id of the objection that the model's mean fault size lies outside its stated range."""

_FINE, _COARSE = 0.002, 0.008
"""The grid steps near the case's log odds. They widen with distance. Tables over both numbers use the coarse one."""
_BELOW = 10.0
"""How far below the least doubt the grid reaches, in log odds, if earlier systems may lower the doubt."""
_STRETCH = 32
"""`_risks` first evaluates one knot in this many."""
_REACH = 1.5
"""How far, in log odds, the worst tests that were found at one place are tried."""
_NOISE = 1e-9
"""More than the rounding difference between two ways of summing the network, such as the page's."""


def p_nf_is_uncertain(case: Case) -> bool:
    others = case.stated.uncertainty.model_copy(update={"fault_size": None})
    return spread_follows_evidence(restated(case, uncertainty=others))


def lasted_tables(assessment: Assessment) -> list[list[float]]:
    """For each earlier system, an upper bound on its `Prior.lasted` in each cell of the chance of weak tests."""
    weak = _weak_knots(assessment)
    lasted = np.array([_with_weak_tests(assessment, share).prior.lasted for share in weak])
    return list(np.minimum(_highest_between(weak, lasted), 0.0).T.tolist())


def bound_tables(assessment: Assessment, progress: Progress | None = None) -> dict[str, Any]:
    """Each table names its grid, and has a list along `odds` for each cell of `weak`, or one list for all.

    A claim's table may hold another as `any_tests`. It is then for the network alone, and that one for the headline.
    """
    assert assessment.evaluation
    derivation = _with_weak_tests(assessment, float(assessment.evaluation.weak_if_faulty))
    fine, coarse = _odds_knots(assessment, _FINE), _odds_knots(assessment, _COARSE)
    fine_standing = _standing(derivation, fine)
    in_scope = derivation.in_scope_of(_scenario(derivation, fine), fine_standing)
    weak = _weak_knots(assessment)
    derivations = [_with_weak_tests(assessment, share) for share in weak]
    worst_tests = list(_with_worst_tests(assessment, coarse))

    def on_fine(values: Array) -> dict[str, Any]:
        return {"grid": "fine", "cells": [np.broadcast_to(values, fine.shape).tolist()]}

    def on_coarse(cells: Array) -> dict[str, Any]:
        return {"grid": "coarse", "cells": (cells[:1] if (cells == cells[0]).all() else cells).tolist()}

    claims: list[dict[str, Any]] = []
    for number, claim in enumerate(derivation.claims):
        if not claim.judged_on.assumes_size:
            claims.append(on_fine(_risks_up(in_scope.risk(claim))))
        else:
            risks = np.empty((len(weak), len(coarse)))
            for row, each in enumerate(derivations):
                risks[row] = _risks(each, claim, coarse)
                if progress:
                    progress((number + row / len(weak)) / len(derivation.claims))
            claims.append(on_coarse(_risks_up(_highest_between(weak, risks))))
            if worst_tests:
                highest = np.zeros(len(coarse))
                for near, each in worst_tests:
                    highest[near] = np.maximum(highest[near], _risks(each, claim, coarse[near]))
                claims[-1]["any_tests"] = on_coarse(_risks_up(highest[None]))

    raised: dict[str, list[Array]] = {}
    for each in derivations:
        misfit = any(flaw.where[0] == "fault_size" for flaw in each.prior.flaws())
        for name, flags in (*_objections(each, coarse), (MISFIT, misfit)):
            raised.setdefault(name, []).append(np.broadcast_to(flags, coarse.shape))
    has_rate = any(isinstance(claim, RateClaim) for claim in derivation.claims)
    return {
        # JSON has no infinity, so each table has one more value than its grid has knots.
        "grids": {"fine": fine[:-1].tolist(), "coarse": coarse[:-1].tolist()},
        "weak": weak[1:-1].tolist(),
        "odds": on_fine(np.ceil(np.clip(fine_standing.prior.log_odds + _NOISE, -999, 999) * 1e6) / 1e6),
        "risk": on_fine(_risks_up(in_scope.risk_over(assessment.horizon, WORST_CASE.name))),
        "claims": claims,
        "rate": [on_fine(_rate_up(figure)) for figure in in_scope.rate] if has_rate else [],
        "objections": {name: on_coarse(_at_any_corner(np.array(flags))) for name, flags in raised.items()},
    }


def _odds_knots(assessment: Assessment, step: float) -> Array:
    """Knots in log odds, from the argument doubt, which no evidence removes, to a p_nf of 0."""
    prior = assessment.leading.derivation.prior
    centre = min(float(prior.with_margin(prior.base).prior.log_odds), 500.0)
    least = logit(assessment.built.network.values["doubt.argument"])
    if prior.stated.earlier_systems_in_headline:
        least = min(least, centre) - _BELOW
    low, high = np.arcsinh(least - centre), np.arcsinh(20.0)
    near = np.sinh(step * np.arange(np.floor(low / step) - 1, high / step))
    knots = centre + np.concatenate([near, np.geomspace(21, 600, 40)])
    # One knot lies just above the case's log odds. Otherwise rounding up to the next knot could make a small
    # improvement show as a higher risk than the saved one.
    return np.append(np.ceil((knots[knots < 600] + _NOISE) * 1e7) / 1e7, np.inf)


def _weak_knots(assessment: Assessment) -> Array:
    """Knots from 0 to 1 in the chance of weak tests, densest near the case's value. Just that, if no figure uses it."""
    evaluation, derivation = assessment.evaluation, assessment.derivation
    assert evaluation
    earlier = p_nf_is_uncertain(assessment.case) and any(
        not each.failures for each in derivation.prior.earlier
    )
    sized = any(claim.judged_on.assumes_size for claim in derivation.claims)
    if not (evaluation.model.test_factor and (sized or earlier or derivation.prior.stated.fault_size)):
        return np.array([evaluation.weak_if_faulty])
    centre = np.clip(logit(evaluation.weak_if_faulty), -6, 6)
    return np.unique([0.0, *expit(centre + 0.25 * np.sinh(np.linspace(-4.4, 4.4, 45))), 1.0])


def _with_weak_tests(assessment: Assessment, share: float) -> Derivation:
    """The derivation with this chance of weak tests, and with no range for p_nf, since the page allows for that.

    It needs a new `Prior`, since the range of the fault size is measured from the size that this chance gives.
    A reading that averages over the uncertain inputs then has the cautious p_nf too, which is no better than its own.
    """
    assert assessment.evaluation
    varied = copy(assessment.derivation)
    varied.prior = Prior(assessment.case)
    varied.prior.source = replace(assessment.evaluation, weak_if_faulty=share)
    varied.prior.log_odds = Spread.exactly(0.0)
    return varied


def _with_worst_tests(assessment: Assessment, odds: Array) -> Iterator[tuple[NDArray[np.bool_], Derivation]]:
    """The headline of an elicited case whose claims use a range for the fault size, with the knots that it is for.

    That headline measures the range at the worst chance of weak tests, and applies it at the others too. The worst
    chance moves a little with the log odds. So it is found at each whole number, and tried at all knots nearby.
    """
    case, evaluation = assessment.case, assessment.evaluation
    assert evaluation
    sized = any(claim.judged_on.assumes_size for claim in assessment.derivation.claims)
    if not (sized and case.stated.uncertainty.fault_size and assessment.elicited_only.may_be_bounded):
        return

    def prior_at(place: float, weak: Sequence[float]) -> Prior:
        prior = AnyTestsPrior(case, weak)
        prior.source = replace(evaluation, prior=FaultFreeness.from_log_odds(place), weak_if_faulty=weak[0])
        prior.log_odds = Spread.exactly(0.0)
        return prior

    # Beyond 10 the doubt is all but 1, and nothing moves any more.
    clipped = np.minimum(odds, 10.0)
    for place in np.unique(np.round(clipped)):
        yield np.abs(clipped - place) <= _REACH, with_worst_tests(case, partial(prior_at, place))


def _scenario(derivation: Derivation, odds: Array) -> Scenario:
    return Scenario(BasePrior(FaultFreeness.from_log_odds(odds), derivation.prior.base.sizes))


def _standing(derivation: Derivation, odds: Array) -> Standing:
    return derivation.standing(*_scenario(derivation, odds))


def _risks(derivation: Derivation, claim: Claim, odds: Array) -> Array:
    """An upper bound on the claim's risk at every knot.

    The risk is computed at the end of each stretch of knots. If it rises by at most 0.2% over a stretch, the value
    at the end is used for all of it. Otherwise it is computed at each knot of the stretch.
    """

    def at(places: Array) -> Array:
        return np.broadcast_to(
            derivation.in_scope_of(_scenario(derivation, places)).risk(claim), places.shape
        )

    ends = np.append(np.arange(0, len(odds) - 1, _STRETCH), len(odds) - 1)
    at_ends = at(odds[ends])
    stretch = np.searchsorted(ends, np.arange(len(odds)))
    risks = at_ends[stretch]
    steep = risks > 1.002 * at_ends[np.maximum(stretch - 1, 0)]
    if steep.any():
        risks[steep] = at(odds[steep])
    return np.asarray(risks)


def _objections(derivation: Derivation, odds: Array) -> Iterator[tuple[str, Any]]:
    """Each objection that depends on the prior, and whether it is raised at each of these log odds.

    The page also checks the objection's conditions on the evidence.
    """
    situation = Situation(derivation, _standing(derivation, odds), _scenario(derivation, odds))
    yield from ((rule.id_of(each), each.raised) for rule, each in objections(situation, Depends.ON_PRIOR))


def _highest_between(knots: Array, values: Array) -> Array:
    """An upper bound on a curve in each cell between two knots, along the first axis.

    Near a peak the curve is concave, so it lies under the chords of both neighbouring cells, extended into this one.
    """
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


def _rate_up(figures: Real) -> Array:
    """As `_risks_up`, but 0 stays 0, since a claim may allow no unprobed fault at all."""
    return np.where(np.equal(figures, 0), 0.0, _risks_up(np.asarray(figures)))


def _risks_up(risks: Array) -> Array:
    """Round up to five digits, which keeps the page small. A NaN becomes a risk of 1."""
    padded = np.clip(np.nan_to_num(risks, nan=1.0) * (1 + _NOISE), 1e-300, 1.0)
    exponents = np.floor(np.log10(padded)).astype(int) - 4
    digits = np.ceil(padded / 10.0**exponents)
    texts = (f"{each:.0f}e{power}" for each, power in zip(digits.flat, exponents.flat, strict=True))
    return np.asarray(np.minimum(np.fromiter(map(float, texts), float), 1.0).reshape(np.shape(risks)))

"""A back-test: each observed period's prediction, made from what was known before it, against what followed.

Totals alone can hide a bad prediction: after a failure the risks are large, and soon add up to more than the failures.
So the record is also tested period by period, in a way that allows for each prediction depending on those before it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from assurance.assessment import Assessment
from assurance.assessment.predictions import predictions
from assurance.assessment.single_case import refuse_a_system
from assurance.blocks import Block, Rows, Showable
from assurance.display import down, plural, up
from assurance.errors import InputError
from assurance.inference.bases import BASES, WORST_CASE
from assurance.inference.fault_freeness import Array
from assurance.inference.layers import any_of
from assurance.inference.surprise import SURPRISE

__all__ = ["BackTest", "back_test"]

# The alternative hypotheses of the likelihood-ratio test.
_RISK_FLOORS = 0.5 ** np.arange(10)
_RATE_MULTIPLES = np.array([1.25, 1.5, 2, 3, 5, 10, 30, 100, 1e3, 1e4])
_LEAST = 1e-300
# The first-failure test's share of the significance level. It is the larger, since most records have one failure.
_FIRST_SHARE = 0.8


@dataclass(frozen=True)
class Prediction:
    period: str
    version: str
    failed: bool
    risks: dict[str, float]
    """By basis. The chance of an unprobed fault is counted only in the first period for which it was predicted."""
    probed_risks: dict[str, float] = field(default_factory=dict)
    """The same without unprobed faults."""
    unprobed: float = 0.0
    """The chance that the software held an unprobed fault that had not yet caused a failure."""

    def scored(self, basis: str) -> bool:
        """Whether the period counts in the score. A void worst case does not: no record contradicts a risk of 1."""
        return BASES[basis].assumes_size or self.risks[basis] < 1


@dataclass(frozen=True)
class Score:
    predicted: float
    """The sum of the periods' risks."""
    observed: int
    chance: float
    """An upper bound on the p-value of the record, under the null hypothesis that no predicted risk was too low."""
    too_optimistic: bool | None
    """None if no scored period failed, since such a record tests nothing."""
    shown_by: str | None
    """The period by which the record had shown the predictions to be too optimistic."""


@dataclass(frozen=True, repr=False)
class BackTest(Showable):
    """The predicted and the observed failed periods of a record.

    Attributes
    ----------
    name
        The case's name.
    periods
        Each with its `period`, `version`, whether it `failed`, and the `risks` that were predicted, by basis.
        The chance of an unprobed fault is in those once, since it can wake only once. `probed_risks` leave it out,
        and `unprobed` is the chance that such a fault was still waiting.
    failed
        How many of them had a failure.
    scores
        By basis: the `predicted` and the `observed` number of failed periods; the `chance` of so bad a record if no
        prediction was too low; `too_optimistic`, if that is under 2.5%, or None if no scored period failed; and
        the period that it was `shown_by`.
    void
        How many periods had a worst-case risk of 1, as a void bound has. They are left out of its score.
    illustrative
        Whether the predictions rest on made-up parameters.
    """

    name: str
    periods: tuple[Prediction, ...]
    failed: int
    scores: dict[str, Score]
    void: int
    illustrative: bool

    def tables(self) -> dict[str, Rows]:
        return {"periods": self.to_dict()["periods"]}

    def blocks(self) -> Sequence[Block]:
        lines = [f"{self.failed:,} of {plural(len(self.periods), 'observed period')} had a failure."]
        if self.void:
            lines.append(
                f"The worst case gave a risk of 1 in {plural(self.void, 'period')}, as it does when it is void. "
                "That predicts nothing, so its score leaves those periods out."
            )
        if any(score.too_optimistic is False for score in self.scores.values()):
            lines.append(
                "Passing this test does not confirm a small risk, and counts for less if the case's figures were "
                "chosen after the record was known."
            )
        findings = [f"On the {BASES[basis].words}, {_finding(score)}" for basis, score in self.scores.items()]
        mark = " (on illustrative parameters)" if self.illustrative else ""
        return [Block(f"Back-test{mark}: {self.name}", lines, bullets=findings)]

    def __repr__(self) -> str:
        return f"<Back-test of {self.name!r}>"


def _finding(score: Score) -> str:
    # Here a larger sum makes the predictions look better, so it is rounded down.
    text = f"the risks add up to {down(score.predicted, 4)} failed periods, against {score.observed:,} seen."
    more_than_predicted = score.observed > score.predicted
    if score.too_optimistic is None:
        return f"{text} With no failure to score, the record cannot tell whether the predictions were too optimistic."
    if score.too_optimistic:
        where = "" if more_than_predicted else " in part of the record"
        return (
            f"{text} The predictions were TOO OPTIMISTIC{where}, as was clear by "
            f"period {score.shown_by}. If they were right, so bad a record had a chance of at most "
            f"{up(max(score.chance, 1e-9), 2)}."
        )
    if more_than_predicted:
        return (
            f"{text} The predictions may have been too optimistic, but this record cannot rule out bad luck."
        )
    return f"{text} The record does not show that the predictions were too optimistic."


def back_test(assessment: Assessment) -> BackTest:
    """Hold each observed period's prediction against what followed.

    Parameters
    ----------
    assessment : Assessment
        From `assess`, of a case with observed fleet periods.

    Returns
    -------
    BackTest
        For the worst case, and for the Beta prior or the bands if one of the case's claims is judged on them.

    Examples
    --------
    With no record, the first period's worst-case risk is the prior doubt.

    >>> import assurance
    >>> fleet = {"file": [{"period": 2024, "flights": 100, "failures": 1}]}
    >>> case = assurance.load_case({"prior": {"p_nf": 0.99, "beta": [1, 1000]}, "fleet": fleet})
    >>> score = back_test(assurance.assess(case)).scores["worst_case"]
    >>> score.predicted, score.too_optimistic
    (0.01, True)
    """
    refuse_a_system(assessment)
    periods = assessment.case.record.periods
    rows = [row for row, each in enumerate(periods) if not each.planned]
    if not rows:
        raise InputError.at(
            assessment.case.path, "a back-test needs observed fleet periods, and the case has none"
        )
    bases: list[str] = [
        WORST_CASE.name,
        *(each.claim.basis for each in assessment.claims if each.claim.judged_on.risk),
    ]
    predicted = {basis: predictions(assessment.derivation, rows, basis) for basis in dict.fromkeys(bases)}
    observed = tuple(
        Prediction(
            periods[row].label,
            periods[row].version,
            periods[row].failures > 0,
            {basis: float(each.risks[at]) for basis, each in predicted.items()},
            {basis: float(each.probed[at]) for basis, each in predicted.items()},
            float(predicted[WORST_CASE.name].unprobed[at]),
        )
        for at, row in enumerate(rows)
    )
    return BackTest(
        assessment.case.name,
        observed,
        sum(each.failed for each in observed),
        {basis: score([each for each in observed if each.scored(basis)], basis) for basis in predicted},
        sum(not each.scored(WORST_CASE.name) for each in observed),
        bool(assessment.illustrative),
    )


def score(periods: Sequence[Prediction], basis: str) -> Score:
    """The predicted and observed totals, and a p-value for the hypothesis that no predicted risk was too low.

    Two tests are combined by a weighted Bonferroni correction: each p-value is divided by its test's share of the
    significance level, and the smaller result is taken.
    """
    risks = np.array([each.risks[basis] for each in periods])
    failed = np.array([each.failed for each in periods])
    if not failed.any():
        return Score(float(risks.sum()), 0, 1.0, None, None)
    probed = np.array([each.probed_risks.get(basis, each.risks[basis]) for each in periods])
    unprobed = np.array([each.unprobed for each in periods])
    first_failure = _first_failure_p_values(_clipped(risks), failed)
    likelihood_ratio = _likelihood_ratio_p_values(_clipped(probed), unprobed, failed)
    p_values = np.minimum(first_failure / _FIRST_SHARE, likelihood_ratio / (1 - _FIRST_SHARE))
    significant = np.flatnonzero(p_values < SURPRISE)
    shown_by = periods[significant[0]].period if significant.size else None
    p_value = float(np.clip(p_values.min(), _LEAST, 1))
    return Score(float(risks.sum()), int(failed.sum()), p_value, p_value < SURPRISE, shown_by)


def _clipped(risks: Array) -> Array:
    """Strictly between 0 and 1, so that every log is finite."""
    return risks.clip(_LEAST, np.nextafter(1, 0))


def _first_failure_p_values(risks: Array, failed: NDArray[np.bool_]) -> Array:
    """At the first failed period, the chance of a failure so soon: 1 − Π (1 − risk). Elsewhere 1."""
    first, p_values = int(failed.argmax()), np.ones(len(risks))
    p_values[first] = -np.expm1(np.log1p(-risks[: first + 1]).sum())
    return p_values


def _likelihood_ratio_p_values(risks: Array, unprobed: Array, failed: NDArray[np.bool_]) -> Array:
    """After each period, 1 ÷ the mean likelihood ratio of some more pessimistic alternatives to the predictions.

    Half of the alternatives put a floor under each risk, and half multiply the failure rate. If no predicted risk is
    too low, the chance that the mean ratio ever reaches x is at most 1/x (Ville's inequality). An unprobed fault may
    cause a failure in any period, so its chance is added in each period that failed, on both sides of the ratio.
    """
    floored = np.maximum(risks, _RISK_FLOORS[:, None])
    multiplied = -np.expm1(_RATE_MULTIPLES[:, None] * np.log1p(-risks))  # 1 − (1 − risk)^multiple
    alternatives = np.vstack([floored, multiplied])
    with np.errstate(divide="ignore"):
        if_failed = np.log(any_of([alternatives, unprobed])) - np.log(any_of([risks, unprobed]))
        if_passed = np.log1p(-alternatives) - np.log1p(-risks)
    log_ratios = np.where(failed, if_failed, if_passed).cumsum(axis=1)
    log_mean_ratio = logsumexp(log_ratios, axis=0) - np.log(len(alternatives))
    return np.asarray(np.exp(-np.maximum(log_mean_ratio, 0)))

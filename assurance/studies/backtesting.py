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

_FLOORS = 0.5 ** np.arange(10)
_RATES = np.array([1.25, 1.5, 2, 3, 5, 10, 30, 100, 1e3, 1e4])
_LEAST = 1e-300
# Two tests share the allowed chance of a false alarm. Most records have one failure, so its test gets the most.
_FIRST_SHARE = 0.8


@dataclass(frozen=True)
class Prediction:
    period: str
    version: str
    failed: bool
    risks: dict[str, float]
    """The chance of an unprobed fault is in the first period for which it was predicted, and in no later one."""
    probed_risks: dict[str, float] = field(default_factory=dict)
    """The same without unprobed faults."""
    unprobed: float = 0.0
    """The chance that an unprobed fault was still waiting."""

    def scored(self, basis: str) -> bool:
        """A void worst case gives a risk of 1, which no record could contradict."""
        return BASES[basis].assumes_size or self.risks[basis] < 1


@dataclass(frozen=True)
class Score:
    predicted: float
    """The sum of the periods' risks."""
    observed: int
    chance: float
    """At most, that of a record which contradicts the predictions so strongly, if none of them was too low."""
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
        return [
            Block(
                f"Back-test{' (on illustrative parameters)' * self.illustrative}: {self.name}",
                lines,
                bullets=findings,
            )
        ]

    def __repr__(self) -> str:
        return f"<Back-test of {self.name!r}>"


def _finding(score: Score) -> str:
    # Here a larger sum makes the predictions look better, so it is rounded down.
    text = f"the risks add up to {down(score.predicted, 4)} failed periods, against {score.observed:,} seen."
    short = score.observed > score.predicted
    if score.too_optimistic is None:
        return f"{text} With no failure to score, the record cannot tell whether the predictions were too optimistic."
    if score.too_optimistic:
        return (
            f"{text} The predictions were TOO OPTIMISTIC{'' if short else ' in part of the record'}, as was clear by "
            f"period {score.shown_by}. If they were right, so bad a record had a chance of at most "
            f"{up(max(score.chance, 1e-9), 2)}."
        )
    if short:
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
    if not (rows := [row for row, each in enumerate(periods) if not each.planned]):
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
    """The totals, and the lesser of two tests' chances, each divided by its share because two were tried."""
    risks, failed = (
        np.array([each.risks[basis] for each in periods]),
        np.array([each.failed for each in periods]),
    )
    if not failed.any():
        return Score(float(risks.sum()), 0, 1.0, None, None)
    probed = np.array([each.probed_risks.get(basis, each.risks[basis]) for each in periods])
    unprobed = np.array([each.unprobed for each in periods])
    first = _first_failure(_inside(risks), failed)
    rivals = _against_rivals(_inside(probed), unprobed, failed)
    chances = np.minimum(first / _FIRST_SHARE, rivals / (1 - _FIRST_SHARE))
    shown_by = next((each.period for each, own in zip(periods, chances, strict=True) if own < SURPRISE), None)
    chance = float(np.clip(chances.min(), _LEAST, 1))
    return Score(float(risks.sum()), int(failed.sum()), chance, chance < SURPRISE, shown_by)


def _inside(risks: Array) -> Array:
    """Strictly between 0 and 1, so that every log is finite."""
    return risks.clip(_LEAST, np.nextafter(1, 0))


def _first_failure(risks: Array, failed: NDArray[np.bool_]) -> Array:
    """At the first failed period, the chance of a failure so soon: 1 − Π (1 − risk). Elsewhere 1."""
    first, chances = int(failed.argmax()), np.ones(len(risks))
    chances[first] = -np.expm1(np.log1p(-risks[: first + 1]).sum())
    return chances


def _against_rivals(risks: Array, unprobed: Array, failed: NDArray[np.bool_]) -> Array:
    """After each period, 1 ÷ the mean likelihood ratio of some gloomier predictions to ours.

    Half of these rivals put a floor under each risk, and half multiply the failure rate. If none of our risks is too
    low, the chance that the mean ratio ever reaches x is at most 1/x (Ville's inequality). An unprobed fault may
    wake in any period, so for the rivals and for us alike its chance is added in the period that failed.
    """
    rivals = np.vstack([np.maximum(risks, _FLOORS[:, None]), -np.expm1(_RATES[:, None] * np.log1p(-risks))])
    with np.errstate(divide="ignore"):
        failing = np.log(any_of([rivals, unprobed])) - np.log(any_of([risks, unprobed]))
        steps = np.where(failed, failing, np.log1p(-rivals) - np.log1p(-risks))
    log_ratio = logsumexp(steps.cumsum(axis=1), axis=0) - np.log(len(rivals))
    return np.asarray(np.exp(-np.maximum(log_ratio, 0)))

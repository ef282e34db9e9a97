"""What a fit shows besides its values: predictions, each project's pull and score, and what more data would do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple
from warnings import filterwarnings

import arviz as az
import numpy as np
from scipy.special import logsumexp

from assurance.display import plural
from assurance.errors import InputError
from assurance.inference.fault_freeness import Array
from assurance.inference.learning.model import Values
from assurance.inference.learning.portfolio import Portfolio
from assurance.inference.learning.posterior import CHAINS, PARTS, Posterior, Weighted, weightings
from assurance.network.learned import Counted, PastOutcome, Scores
from assurance.studies.learning.disagreement import Disagreement
from assurance.studies.learning.fit import Fit
from assurance.studies.learning.values import rounded
from assurance.threads import using_pymc

__all__ = ["Findings"]

_FEWEST_WITHOUT = 200
"""Effective draws. With fewer, a project is left out by a new fit."""
_MOST_REFITS = 10
_MOST_PARETO_K = 0.7
_MOST_APART = 0.2
_LONGER = (1.5, 2, 3, 5, 10, 20, 50, 100, 1000, 10_000)
_MOST_PROJECTS = 1_000_000


class _Without(NamedTuple):
    multipliers: Array
    """Their means, from whichever posterior has each higher."""
    score: float
    is_refitted: bool
    is_sure: bool


@dataclass(frozen=True, eq=False)
class Findings:
    fit: Fit
    posteriors: Sequence[Posterior]
    """That of everything comes first."""
    disagreement: Disagreement

    @property
    def _posterior(self) -> Posterior:
        return self.posteriors[0]

    @cached_property
    def _draws(self) -> Any:
        """Of the fit that the written model follows."""
        visited = self._posterior.visited.ravel()
        if not self.disagreement.overrules():
            return visited
        weights = self._posterior.overruled().weights
        return self.fit.rng.choice(len(weights), len(visited), p=weights)

    @cached_property
    def _replicated(self) -> Array:
        return self._replicate(self._draws)

    def _replicate(self, rows: Any) -> Array:
        """Draws × projects: the faults that the same service might have found."""
        posterior = self._posterior
        outcomes = self.fit.equations.outcomes(
            self.fit.portfolio, posterior.vague[rows], posterior.scores[rows]
        )
        return outcomes.replicate(self.fit.rng)

    @cached_property
    def trace(self) -> Any:
        posterior, portfolio, rows = self._posterior, self.fit.portfolio, self._posterior.visited
        values, predicted = posterior.values, self._replicate(rows.ravel())
        groups = {
            "posterior": {
                "multiplier": values.multipliers[rows, :-1],
                "omission_multiplier": values.multipliers[rows, -1],
                "another_fault": values.another_fault[rows],
                "fault_size": values.fault_size[rows],
                "vague": posterior.vague[rows, 0],
                "vague_omission": posterior.vague[rows, 1],
            },
            "log_likelihood": {"faults": posterior.log_likelihood[rows].astype(float)},
            "posterior_predictive": {"faults": predicted.reshape(CHAINS, -1, len(portfolio.names))},
            "observed_data": {"faults": portfolio.faults},
        }
        labels = {
            "coords": {"cause": list(portfolio.causes), "project": list(portfolio.names)},
            "dims": {"multiplier": ["cause"], "fault_size": ["band"], "faults": ["project"]},
        }
        return _trace(groups, labels)

    @cached_property
    def _smoothed_scores(self) -> tuple[Array, Array]:
        """ArviZ's leave-one-out score of each project, and its Pareto k."""
        log_likelihood = self._posterior.log_likelihood[self._posterior.visited].astype(float)
        scores, shapes = log_likelihood.mean(axis=(0, 1)), np.zeros(log_likelihood.shape[-1])
        # A project with next to no service has the same likelihood in every draw, and no tail to smooth.
        varies = np.ptp(log_likelihood, axis=(0, 1)) > 1e-4
        if varies.any():
            groups = {
                "posterior": {"score": self._posterior.scores[self._posterior.visited, 0]},
                "log_likelihood": {"faults": log_likelihood[..., varies]},
            }
            # A high k is dealt with below. `catch_warnings` would also hide the warnings of other threads.
            filterwarnings("ignore", "Estimated shape parameter of Pareto|The point-wise LOO is the same")
            with using_pymc(), np.errstate(all="ignore"):
                loo = az.loo(_trace(groups, {}), pointwise=True)
            scores[varies] = (loo.elpd_i if hasattr(loo, "elpd_i") else loo.loo_i).values
            shapes[varies] = loo.pareto_k.values
        return scores, shapes

    @cached_property
    def _without(self) -> list[_Without]:
        fewest, found = [], []
        for project in range(len(self.fit.projects)):
            fits = weightings(self.posteriors, self.disagreement.overrules(project), project)
            weights = [each for _, each in fits[: len(self.posteriors)]]
            fewest.append(min(each.effective_draws for each in weights))
            score = self._score(project, weights[0])
            found.append(_Without(_highest_means(fits), score, False, fewest[-1] >= _FEWEST_WITHOUT))
        for project in np.argsort(fewest)[:_MOST_REFITS].tolist():
            if not found[project].is_sure:
                try:
                    again = self.fit.posteriors(left_out=project)
                except InputError:
                    # No written value rests on this fit. The rough figures stay, with a warning.
                    continue
                score = self._posterior.log_evidence - again[0].log_evidence
                means = _highest_means(weightings(again, self.disagreement.overrules(project)))
                found[project] = _Without(means, score, True, True)
        return found

    def _score(self, project: int, without: Weighted) -> float:
        """ArviZ's, unless the chains miss where the posterior lies without the project. Then by weight."""
        with np.errstate(divide="ignore"):
            weighted = float(logsumexp(np.log(without.weights) + self._posterior.log_likelihood[:, project]))
        score, shape = (float(each[project]) for each in self._smoothed_scores)
        return score if shape <= _MOST_PARETO_K and abs(score - weighted) <= _MOST_APART else weighted

    @cached_property
    def _starting_scores(self) -> Array:
        fit = self.fit
        held = fit.portfolio.with_all_held(fit.another_fault.value)
        scores = fit.equations.log_likelihood(held, PARTS[0], np.zeros((1, fit.equations.size)))[0]
        return np.asarray(np.maximum(scores, -1e9))

    @property
    def scores(self) -> Scores:
        learned = np.array([each.score for each in self._without])
        return Scores(
            learned=round(learned.sum(), 3),
            starting=round(self._starting_scores.sum(), 3),
            error=round(np.sqrt(len(learned) * np.var(learned - self._starting_scores)), 3),
            refitted=sum(each.is_refitted for each in self._without),
        )

    @property
    def warnings(self) -> list[str]:
        if rough := sum(not each.is_sure for each in self._without):
            return [
                f"The score of {plural(rough, 'project')}, and the result without each, rest on few draws."
            ]
        return []

    def projects(self, doubt: float) -> Iterator[PastOutcome]:
        """`doubt` is that of the written model, at the most demanding level."""
        with_all = _highest_means(weightings(self.posteriors, self.disagreement.overrules()))
        for index, (project, without) in enumerate(zip(self.fit.projects, self._without, strict=True)):
            own, top = self.fit.typical[project.level], self.fit.top
            yield PastOutcome(
                **dict(_counted(project.name, project.faults, self._replicated[:, index])),
                level=project.level,
                demands=project.demands,
                doubt_without=min(rounded(doubt * top.doubt(without.multipliers) / top.doubt(with_all)), 1.0),
                pull=round(float(own.doubt(with_all) / own.doubt(without.multipliers)), 4),
                score=round(without.score, 3),
                starting_score=round(self._starting_scores[index], 3),
            )

    def causes(self) -> Iterator[Counted]:
        """Of the faults whose cause is recorded; or if none is, of all that the service might have found."""
        portfolio, rows = self.fit.portfolio, slice(None, None, CHAINS)
        multipliers = self._posterior.values.multipliers[self._draws[rows]]
        reference, omitted = portfolio.mean_hazards
        hazards = multipliers[:, None, :-1] * reference + multipliers[:, None, -1:] * omitted
        faults = (
            portfolio.by_cause.sum(axis=1) if portfolio.by_cause.any() else self._replicated[rows].astype(int)
        )
        replicated = self.fit.rng.multinomial(faults, hazards / hazards.sum(axis=-1, keepdims=True)).sum(
            axis=1
        )
        for index, name in enumerate(portfolio.causes):
            yield _counted(name, int(portfolio.by_cause[:, index].sum()), replicated[:, index])

    @cached_property
    def more_needed(self) -> tuple[int | None, float | None]:
        """The projects like these, or else the demands on these, that would halve the range of the top level's doubt.

        Half the range of its log hazard is a quarter of the variance. That is a normal approximation, and so a rough
        figure.
        """
        posterior, rows, portfolio = self._posterior, self._draws[::CHAINS], self.fit.portfolio
        doubts = self.fit.top.doubt(posterior.values.multipliers[rows])
        log_hazard = np.log(-np.log1p(-np.minimum(doubts, 1 - 1e-12)))
        if log_hazard.var() < 1e-12:
            return None, None

        def information(portfolio: Portfolio) -> tuple[float, float]:
            outcomes = self.fit.equations.outcomes(portfolio, posterior.vague[rows], posterior.scores[rows])
            return _information(log_hazard, outcomes.chance_of_any)

        now, needed = information(portfolio)
        projects = needed * len(portfolio.names) / max(now, 1e-300)
        demands = None
        for times in _LONGER:
            then, needed = information(replace(portfolio, demands=times * portfolio.demands))
            if then - now >= needed:
                demands = rounded((times - 1) * float(portfolio.demands.sum()), 2)
                break
        return int(np.ceil(rounded(projects, 2))) if projects <= _MOST_PROJECTS else None, demands


def _information(log_hazard: Array, chance_of_any: Array) -> tuple[float, float]:
    """The Fisher information in whether each project shows a fault, and how much more would halve the range.

    Both are about the mean log hazard that service reveals. The part of the variance of `log_hazard` that this does
    not explain stays, however many projects there are. `chance_of_any` is draws × projects.
    """
    revealed = np.clip(-np.log1p(-np.minimum(chance_of_any, 1 - 1e-12)), 1e-300, None)
    by_project = np.mean(revealed * (revealed / np.expm1(revealed)), axis=0)
    mean_log = np.log(revealed) @ by_project / by_project.sum()
    if mean_log.var() < 1e-12:
        return 0.0, np.inf
    explained = np.corrcoef(log_hazard, mean_log)[0, 1] ** 2
    if explained <= 0.75:
        return float(by_project.sum()), np.inf
    return float(by_project.sum()), float(0.75 / (explained - 0.75) / mean_log.var())


def _highest_means(fits: Sequence[tuple[Values, Weighted]]) -> Array:
    return np.asarray(np.max([weights.mean(values.multipliers) for values, weights in fits], axis=0))


def _counted(name: str, faults: int, replicated: Array) -> Counted:
    low, high = np.quantile(replicated, [0.05, 0.95], method="inverted_cdf")
    return Counted(
        name=name, faults=faults, expected=rounded(replicated.mean(), 3), low=int(low), high=int(high)
    )


def _trace(groups: dict[str, Any], labels: dict[str, Any]) -> Any:
    """An `InferenceData` under ArviZ 0.x, and an `xarray.DataTree` under ArviZ 1."""
    with using_pymc():
        return (
            az.from_dict(**groups, **labels)
            if az.__version__.startswith("0.")
            else az.from_dict(groups, **labels)
        )

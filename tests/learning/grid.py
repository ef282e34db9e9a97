"""A model small enough for a grid, and that grid. It uses nothing of `assurance`.

There is one cluster and no hidden factor. Every fault is so large that any service finds it.
"""

import numpy as np
from scipy.special import expit, logit, logsumexp, ndtri
from scipy.stats import nbinom, norm, poisson

DOUBT, LOW, HIGH, OMISSION, ANOTHER = 0.01, 0.002, 0.02, 0.1, 0.65
MADE_UP = "origin: illustrative, rationale: For a test."
SMALL = f"""\
format: 1
name: Small
levels: [high, low]
objectives:
  - {{id: R1, topic: Review, required: RR}}
  - {{id: R2, topic: Proof, required: R-}}
clusters:
  code: {{title: Code, cause: a slip, objectives: [R1, R2]}}
fault_size: {{edges: [0.1, 1], weights: [1], {MADE_UP}}}
parameters:
  doubt.code: {{value: {DOUBT}, low: {LOW}, high: {HIGH}, {MADE_UP}}}
  doubt.argument: {{value: 1e-9, {MADE_UP}}}
  omission.R1: {{value: {OMISSION}, low: 0.03, high: 0.18, {MADE_UP}}}
  omission.R2: {{value: {OMISSION}, low: 0.03, high: 0.18, {MADE_UP}}}
  another_fault: {{value: {ANOTHER}, {MADE_UP}}}
  loss.partial: {{value: 0.5, {MADE_UP}}}
  loss.independence: {{value: 0.1, {MADE_UP}}}
  loss.failed: {{value: 2, {MADE_UP}}}
  loss.middle: {{value: 0.2, {MADE_UP}}}
  known_fault: {{value: 0.9, {MADE_UP}}}
  leak: {{value: 0.3, {MADE_UP}}}
"""
SCORES = np.linspace(-7, 9, 321)


def prior(value, low, high):
    """Hazards and their log weights: the narrow part, and then the vague one. Each has the model's mean hazard."""
    log_weights = norm.logpdf(SCORES) - logsumexp(norm.logpdf(SCORES))
    slope = np.where(SCORES < 0, logit(value) - logit(low), logit(high) - logit(value)) / ndtri(0.95)
    narrow = -np.log1p(-expit(logit(value) + slope * SCORES))
    vague = np.exp(np.sqrt(-np.log(-np.log1p(-DOUBT))) * SCORES)
    hazards = [-np.log1p(-value) * each / (np.exp(log_weights) @ each) for each in (narrow, vague)]
    return np.concatenate(hazards), np.concatenate([log_weights + np.log(0.99), log_weights + np.log(0.01)])


def log_chance(faults, hazard):
    p = np.exp(np.minimum(np.log(1 - ANOTHER) + hazard, 0))
    with np.errstate(all="ignore"):
        return np.where(p < 1, nbinom.logpmf(faults, -hazard / np.log(p), p), poisson.logpmf(faults, hazard))


class Grid:
    """`high` and `low` map a number of faults to how many projects of that level had it."""

    def __init__(self, high=None, low=None, overruled=False):
        (reference, first), (omitted, second) = prior(DOUBT, LOW, HIGH), prior(OMISSION, 0.03, 0.18)
        self.reference, self.omitted = np.broadcast_arrays(reference[:, None], omitted[None, :])
        log_weights = first[:, None] + second[None, :]
        for counts, hazard in ((high, reference[:, None]), (low, self.reference + self.omitted)):
            for faults, projects in (counts or {}).items():
                log_weights = log_weights + projects * log_chance(faults, hazard)
        if overruled:
            # The vague prior alone, and one more fault than was found.
            projects = [sum((counts or {}).values()) for counts in (high, low)]
            log_weights = log_weights + np.log(sum(projects) * self.reference + projects[1] * self.omitted)
            log_weights[: len(SCORES)] = log_weights[:, : len(SCORES)] = -np.inf
        self.log_evidence = logsumexp(log_weights)
        self.weights = np.exp(log_weights - self.log_evidence)
        self.vague = self.weights[len(SCORES) :].sum()

    def doubt_at_mean(self, hazards):
        return -np.expm1(-np.sum(self.weights * hazards))

    def mean_doubt(self, hazards):
        return np.sum(self.weights * -np.expm1(-hazards))

    def quantile(self, level):
        # The nodes of the vague part are a tenth apart, so read between them.
        order = np.argsort(self.reference[:, 0])
        weights = self.weights.sum(axis=1)[order]
        hazards, weights = self.reference[order, 0][weights > 0], weights[weights > 0]
        hazard = np.interp(level, np.cumsum(weights) - weights / 2, hazards)
        return -np.expm1(-hazard)

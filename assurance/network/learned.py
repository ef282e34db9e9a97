"""The `learned` key of a model file: what its values were learned from, and what the fit showed."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from pydantic import Field

from assurance.network.parameters import Origin
from assurance.schema import Count, Flag, NonNegative, Number, Probability, Strict, Text

__all__ = [
    "Checks",
    "Counted",
    "LearnedFrom",
    "LearnedLevel",
    "LearnedValue",
    "LearningRecord",
    "PastOutcome",
    "Scores",
    "fingerprint",
]


def fingerprint(content: Any) -> str:
    """The SHA-256 of plain data. Learned models store it, so the way to work it out must never change."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class LearnedFrom(Strict):
    file: Text
    """Relative to the model's file."""
    sha256: Text
    in_memory: Flag = False
    """It was given from Python, so there is no file to check."""


class Counted(Strict):
    """The faults of one project or one cause, against those that the fitted model predicts."""

    name: Text
    faults: Count
    expected: NonNegative
    low: Count
    """The 5% point of the prediction."""
    high: Count
    """Its 95% point."""


class PastOutcome(Counted):
    level: Text
    demands: NonNegative
    """In the model's unit."""
    doubt_without: Probability
    """The learned doubt of a typical project of the most demanding level, had this one been left out."""
    pull: NonNegative
    """The learned doubt at this project's own level, divided by what it would be without this project."""
    score: Number
    """The log chance of its record, predicted from the other projects."""
    starting_score: Number
    """The same from the starting model."""


class LearnedValue(Strict):
    name: Text
    before: NonNegative
    after: NonNegative
    low: NonNegative
    high: NonNegative
    from_data: Probability
    """The share of the prior's variance that the data removed."""
    origin: Text = ""


class LearnedLevel(LearnedValue):
    """The doubt of a typical project of one level."""

    vague_low: Probability
    vague_high: Probability
    """Its 5% and 95% points from the vague prior, which is what the past projects say on their own."""


class Scores(Strict):
    """Leave-one-project-out log scores, summed over the projects. Higher is better."""

    learned: Number
    starting: Number
    error: NonNegative
    """The standard error of their difference."""
    refitted: Count
    """The projects that were left out by a new fit, since reweighting the draws could not be trusted."""


class Checks(Strict):
    seed: Count
    r_hat: NonNegative
    effective_draws: NonNegative
    error: NonNegative
    """The largest relative Monte Carlo error of a mean multiplier."""


class LearningRecord(Strict):
    """Written by `assurance learn`. If it or a value beside it is edited, the model is stale."""

    inputs: tuple[LearnedFrom, ...]
    start: Text
    """A fingerprint of the starting model's structure and numbers."""
    unit: Text
    conversions: dict[Text, NonNegative] = Field(default_factory=dict)
    unprobed: Probability
    """The share of faulty past projects that were taken to hold a fault which service cannot reveal."""
    too_small: Probability
    """The starting model's share of faults that were too small to show in any project's service."""
    disagreement: Text = ""
    """How the starting model and the past projects disagree, if they do."""
    levels: tuple[LearnedLevel, ...] = Field(min_length=1)
    values: tuple[LearnedValue, ...]
    projects: tuple[PastOutcome, ...] = Field(min_length=1)
    causes: tuple[Counted, ...] = ()
    scores: Scores
    more_projects: Count | None = None
    """How many more projects like these would halve the range of the doubt."""
    more_demands: NonNegative | None = None
    """How much more service of these projects would."""
    notes: tuple[Text, ...] = ()
    checks: Checks
    seal: Text = ""
    """A fingerprint of this record and of the learned values."""

    @property
    def faults(self) -> int:
        return sum(each.faults for each in self.projects)

    def seal_for(self, numbers: Mapping[str, Origin]) -> str:
        stated = {name: each.model_dump(mode="json", exclude_defaults=True) for name, each in numbers.items()}
        return fingerprint([self.model_dump(mode="json", exclude={"seal"}, exclude_defaults=True), stated])

"""The `methods` key of a case. A case without it never imports the methods."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from assurance.case.sources import NumbersSource, Reading
from assurance.errors import Problems
from assurance.inference.fault_freeness import complement
from assurance.schema import (
    MOST_DEMANDS,
    Count,
    Demands,
    OpenProbability,
    Positive,
    Probability,
    Shape,
    Strict,
    Text,
)
from assurance.threads import exclusive

if TYPE_CHECKING:
    from assurance.methods.pie import PieCounts
    from assurance.methods.profiles import Category

__all__ = [
    "LoadedMethods",
    "Methods",
    "StatedCorroboration",
    "StatedLiability",
    "StatedMonitor",
    "StatedSelfChecking",
    "StatedSqueezePlay",
    "load_methods",
]

Chance = Annotated[Probability, Field(ge=1e-100)]
OpenChance = Annotated[OpenProbability, Field(ge=1e-100)]
Size = Annotated[Count, Field(ge=1, le=int(MOST_DEMANDS))]


class StatedCorroboration(Strict):
    """A Bayesian test of the hypothesis H0 that the pfd is at most `pfd`, on the case's record."""

    pfd: OpenChance
    confidence: OpenChance
    prior_h0: OpenChance | None = None
    """P(H0) before any test or service. If left out, it comes from the case's prior."""
    below: tuple[Shape, Shape] | None = None
    """α and β of the pfd between 0 and `pfd`. Uniform if left out."""
    above: tuple[Shape, Shape] | None = None
    """α and β of the pfd between `pfd` and 1. Uniform if left out."""
    delta: OpenChance | None = None
    """Instead of `above`: if H0 is false, the pfd is expected to be `pfd` + `delta`."""

    @model_validator(mode="after")
    def _one_prior_above(self) -> Self:
        if self.above and self.delta:
            raise ValueError("'above' and 'delta' each give the prior above the limit. Keep one")
        if self.delta and self.pfd + self.delta >= 1:
            raise ValueError("'pfd' + 'delta' must be below 1")
        return self


class PieSource(NumbersSource):
    """Fault-injection counts, with columns location, runs, executed, infected and propagated."""

    role = "counts"


class StatedSqueezePlay(Strict):
    """A floor under the pfd of any fault. It tightens the worst case, and is listed as an assumption."""

    sensitivity: OpenChance | None = None
    """The floor h, for one of the case's demands."""
    counts: PieSource | None = None
    """Instead of `sensitivity`: PIE counts, whose lower confidence limit is the floor."""
    level: OpenChance = 0.99
    """The confidence level of that limit. 1 − `level` is taken off `confidence`."""
    confidence: OpenChance
    """If there is a fault, the chance that its pfd reaches the sensitivity, as judged before any test."""

    @model_validator(mode="after")
    def _one_floor(self) -> Self:
        if (self.sensitivity is None) == (self.counts is None):
            raise ValueError("state either 'sensitivity' or 'counts'")
        if self.counts is None and "level" in self.model_fields_set:
            raise ValueError("'level' would be ignored without 'counts'")
        if self.counts and self.confidence <= complement(self.level):
            raise ValueError("'confidence' must be above 1 − 'level', or none is left")
        return self


class StatedSelfChecking(Strict):
    """Results that are checked at run time."""

    tests: Size
    """Reliability tests, all passed, on inputs drawn as the checks draw theirs."""
    checks: Size
    """The checks that must agree with a result."""
    reach: Annotated[Positive, Field(ge=1, le=MOST_DEMANDS)] = 1.0
    """How many times as often as one test a check can meet a failure, such as its number of calls."""


class ProfileSource(NumbersSource):
    """The record by category of use, with columns category, share, tests, failures and perhaps new_share."""

    role = "profile"

    confidence: OpenChance
    pfd: OpenChance | None = None
    """A claim to judge under each profile."""


class StatedLiability(Strict):
    """The price of insuring against one failure."""

    loss: Annotated[Demands, Field(gt=0)]
    confidence: OpenChance
    profit: Demands = 0.0
    """The insurer's, on each demand."""
    test_cost: Annotated[Demands, Field(ge=1e-30)] | None = None
    """The cost of one more test, to find the cheapest amount of testing."""


class StatedMonitor(Strict):
    """A monitor that guards this software, and may be perfect."""

    case: Annotated[Text, Field(min_length=1)] | None = None
    """The monitor's own case file."""
    doubt: Chance | None = None
    """Instead of `case`: the chance that the monitor is faulty."""
    common_cause: Probability
    """The chance that one cause defeats both channels. It has no default."""
    spurious: Probability = 1.0
    """The chance, on one demand, that the monitor acts without need if it is faulty."""
    not_shared: Text = ""
    """Why a wrong requirement of the primary would not be the monitor's too. Without it, that doubt is shared."""

    @model_validator(mode="after")
    def _one_doubt(self) -> Self:
        if (self.case is None) == (self.doubt is None):
            raise ValueError("state either the monitor's 'case' or its 'doubt'")
        return self

    def path(self, folder: Path) -> Path:
        path = folder / (self.case or "").replace("\\", "/")
        return path / "case.yaml" if path.is_dir() else path


class Methods(Strict):
    """Further evidence and calculations. Only the squeeze play changes the case's own figures."""

    corroboration: StatedCorroboration | None = None
    squeeze_play: StatedSqueezePlay | None = None
    self_checking: StatedSelfChecking | None = None
    profile: ProfileSource | None = None
    liability: StatedLiability | None = None
    monitor: StatedMonitor | None = None


@dataclass(frozen=True)
class LoadedMethods:
    """The tables that the methods name."""

    files: tuple[Path, ...] = ()
    readings: tuple[Reading, ...] = ()
    counts: "Sequence[PieCounts]" = ()
    categories: "Sequence[Category]" = ()


def load_methods(methods: Methods, folder: Path) -> LoadedMethods:
    problems, files, readings = Problems(), list[Path](), list[Reading]()
    counts: Sequence[PieCounts] = ()
    categories: Sequence[Category] = ()
    squeeze = methods.squeeze_play
    if squeeze and squeeze.counts:
        with exclusive():
            from assurance.formats.pie_counts import read_pie_counts

        files += squeeze.counts.files(folder)
        with problems.gather():
            counts = read_pie_counts(squeeze.counts.table(folder), readings.append, squeeze.counts.options())
    if source := methods.profile:
        with exclusive():
            from assurance.formats.operational_profile import read_profile

        files += source.files(folder)
        with problems.gather():
            categories = read_profile(source.table(folder), readings.append, source.options())
    if (monitor := methods.monitor) and monitor.case and not monitor.path(folder).is_file():
        problems.add(monitor.path(folder), "the monitor's case is not there", "Check 'methods.monitor.case'.")
    problems.raise_if_any()
    return LoadedMethods(tuple(files), tuple(readings), counts, categories)

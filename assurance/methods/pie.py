"""Sensitivity by Voas's PIE model, as in sections 2.4.1 and 3.1 of Hamlet.

A fault shows only if its location is executed, the state there is infected, and the infection propagates
to the output. A location's sensitivity is the product of those three chances, each given the one before,
and the program's is that of its least testable location. No correction for multiple comparisons is needed:
the least of the lower limits can be too high only if the limit of the truly least testable location is too high.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from assurance.blocks import Block, Plain, Showable
from assurance.display import down, one_minus, plural, stated, up
from assurance.errors import InputError, Problem
from assurance.inference.fault_freeness import complement
from assurance.methods.arguments import Arguments
from assurance.methods.estimation import lower_limit, upper_limit

__all__ = ["PieCounts", "Pointwise", "Sensitivity", "pie_sensitivity", "pointwise_sensitivity"]

_MOST_SHOWN = 5
_STAGES = ("executed", "infected", "propagated")


@dataclass(frozen=True)
class PieCounts(Plain):
    """How often one injected fault was executed, infected the program's state, and reached the output.

    Parameters
    ----------
    location : str
        Where the fault was injected.
    runs : int
        The number of inputs tried.
    executed : int
        The runs that reached the location.
    infected : int
        Those of the executing runs in which the fault changed the state.
    propagated : int
        Those of the infected runs in which the output changed.
    infection_trials : int, optional
        If infection was counted in an experiment of its own: the runs of it that executed the location.
    propagation_trials : int, optional
        If propagation was counted in an experiment of its own: the runs of it with a state that this fault
        infected.
    fault : str, optional
        A name for the fault, if the location has several.

    Examples
    --------
    >>> from assurance.methods import PieCounts
    >>> PieCounts("line 12", runs=1000, executed=500, infected=100, propagated=600)
    Traceback (most recent call last):
        ...
    assurance.errors.InputError: line 12: 'propagated' (600) is more than 'infected' (100)
    >>> PieCounts("line 12", runs=1000, executed=500, infected=100, propagated=60).to_dict()["propagated"]
    60
    """

    location: str
    runs: int
    executed: int
    infected: int
    propagated: int
    infection_trials: int | None = None
    propagation_trials: int | None = None
    fault: str = ""

    def __post_init__(self) -> None:
        with Arguments() as arguments:
            for name in ("runs", *_STAGES, "infection_trials", "propagation_trials"):
                arguments.amount(name, getattr(self, name), whole=True)
        among = (
            "runs",
            "executed" if self.infection_trials is None else "infection_trials",
            "infected" if self.propagation_trials is None else "propagation_trials",
        )
        if problems := [
            Problem(self.location, f"{name!r} ({events}) is more than {whole!r} ({trials})")
            for name, whole, (events, trials) in zip(_STAGES, among, self.stages, strict=True)
            if events > trials
        ]:
            raise InputError(*problems)

    @property
    def stages(self) -> tuple[tuple[int, int], ...]:
        """Events and trials of execution, infection and propagation."""
        return (
            (self.executed, self.runs),
            (self.infected, self.executed if self.infection_trials is None else self.infection_trials),
            (self.propagated, self.infected if self.propagation_trials is None else self.propagation_trials),
        )


def _limit(counts: PieCounts, first: int, limit: Callable[[int, int, float], float], doubt: float) -> float:
    """A limit on the product of the stages from `first` on."""
    stages = counts.stages[first:]
    if counts.infection_trials is None and counts.propagation_trials is None:
        # Each stage was counted among the runs that passed the one before, so the product is a single proportion.
        return limit(counts.propagated, stages[0][1], doubt)
    # Separate experiments share the doubt equally (Bonferroni).
    return math.prod(limit(events, trials, doubt / len(stages)) for events, trials in stages)


@dataclass(frozen=True)
class Location:
    """How readily a fault at one place in a program shows in its output.

    Attributes
    ----------
    location, fault : str
        The place, and the injected fault that hid best there.
    execution, infection, propagation : float
        The share of runs that passed each stage, among those that passed the stage before.
    estimate : float
        The product of the three.
    lower : float
        The lower confidence limit of that product.
    never : str
        The first of "executed", "infected" and "propagated" that was never seen, or "".
    """

    location: str
    fault: str
    execution: float
    infection: float
    propagation: float
    estimate: float
    lower: float
    never: str

    @property
    def name(self) -> str:
        return f"{self.location} ({self.fault})" if self.fault else self.location


@dataclass(frozen=True)
class Sensitivity(Showable):
    """The smallest share of demands on which a fault like those injected would cause a failure.

    Attributes
    ----------
    lower : float
        The lower confidence limit of that share. It is 0 if some fault never showed.
    level : float
        The confidence level of the limit.
    locations : tuple of Location
        The least testable first.
    """

    level: float
    locations: tuple[Location, ...]

    @property
    def lower(self) -> float:
        """The lower confidence limit of the program's sensitivity."""
        return self.locations[0].lower

    @property
    def blind(self) -> tuple[Location, ...]:
        """The locations at which an injected fault never reached the output. With any, there is no floor."""
        return tuple(each for each in self.locations if each.never)

    def to_dict(self) -> dict[str, Any]:
        return {"lower": float(self.lower), **super().to_dict()}

    def blocks(self) -> list[Block]:
        line = f"The sensitivity is at least {down(self.lower)}, at confidence level {stated(self.level)}."
        if self.blind:
            line = f"There is no floor: a fault could hide from every test at {plural(len(self.blind), 'location')}."
        shown = self.locations[:_MOST_SHOWN]
        rows = [
            (
                each.name,
                *map(down, (each.execution, each.infection, each.propagation, each.estimate)),
                f"0: never {each.never}" if each.never else down(each.lower),
            )
            for each in shown
        ]
        header = ("Location", "Execution", "Infection", "Propagation", "Product", "Lower limit")
        title = (
            f"PIE sensitivity: the least testable {len(shown)} of {plural(len(self.locations), 'location')}"
        )
        return [Block(title, [line], header, rows)]


def _checked(counts: Iterable[PieCounts], level: float) -> Sequence[PieCounts]:
    rows = list(counts)
    with Arguments() as arguments:
        arguments.probability("level", level)
        if not rows:
            arguments.add("counts", "there is no location")
    return rows


def _locations(counts: Sequence[PieCounts], doubt: float) -> Iterator[Location]:
    for each in counts:
        execution, infection, propagation = (seen / trials if trials else 0.0 for seen, trials in each.stages)
        never = next((name for name, (seen, _) in zip(_STAGES, each.stages, strict=True) if not seen), "")
        estimate, lower = execution * infection * propagation, _limit(each, 0, lower_limit, doubt)
        yield Location(each.location, each.fault, execution, infection, propagation, estimate, lower, never)


def pie_sensitivity(counts: Iterable[PieCounts], level: float = 0.99) -> Sensitivity:
    """The sensitivity of a program: how readily a fault shows at its least testable location.

    A location's sensitivity is P(execution) × P(infection) × P(propagation), each given the one before.

    Parameters
    ----------
    counts : iterable of PieCounts
        Taken on inputs drawn from the operational profile. If a location has several faults, the one that
        hides best counts.
    level : float
        The confidence level of the lower limit.

    Returns
    -------
    Sensitivity
        Its `lower` can be given to `squeeze_play`.

    Examples
    --------
    >>> from assurance.methods import PieCounts, pie_sensitivity
    >>> counts = [PieCounts("filter", 1000, 1000, 900, 800), PieCounts("recovery", 1000, 100, 50, 10)]
    >>> hardest = pie_sensitivity(counts).locations[0]
    >>> hardest.location, round(hardest.estimate, 6)
    ('recovery', 0.01)

    References
    ----------
    Hamlet, "Predicting dependability by testing" (1995), section 2.4.1.
    """
    worst: dict[str, Location] = {}
    for each in sorted(_locations(_checked(counts, level), complement(level)), key=lambda each: each.lower):
        worst.setdefault(each.location, each)
    return Sensitivity(level, tuple(worst.values()))


@dataclass(frozen=True)
class Pointwise(Showable):
    """Limits on infection × propagation at one input, over the locations that it executes.

    Attributes
    ----------
    level : float
        The confidence level of each limit.
    lower : float
        A fault at any of those locations spoils this result with at least this chance.
    upper : float
        Such a fault spoils it with at most this chance, so the dependability of the result is at least 1 −
        `upper`.
    """

    level: float
    lower: float
    upper: float

    def blocks(self) -> list[Block]:
        rows = [
            ("Chance that a fault on this path shows, at least", down(self.lower)),
            ("The same, at most", up(self.upper)),
            ("Dependability of this result, at least", one_minus(self.upper)),
        ]
        line = (
            f"Each limit is at confidence level {stated(self.level)}. They hold for counts taken at one "
            "input, and for a single fault like those injected."
        )
        return [Block("Pointwise sensitivity", [line], rows=rows)]


def pointwise_sensitivity(counts: Iterable[PieCounts], level: float = 0.99) -> Pointwise:
    """Bound the chance that a fault on the path of one input spoils the result for that input.

    Parameters
    ----------
    counts : iterable of PieCounts
        All taken at that one input. Locations that it does not execute are passed over.
    level : float
        The confidence level of each limit.

    Returns
    -------
    Pointwise
        The `lower` and `upper` limit.

    Examples
    --------
    A fault that showed in all of 100 runs has the lower limit 0.01^(1/100):

    >>> from assurance.methods import PieCounts, pointwise_sensitivity
    >>> round(pointwise_sensitivity([PieCounts("line 12", 100, 100, 100, 100)]).lower, 3)
    0.955

    References
    ----------
    Hamlet, "Predicting dependability by testing" (1995), section 3.1.
    """
    rows, doubt = [each for each in _checked(counts, level) if each.executed], complement(level)
    if not rows:
        raise InputError.at("counts", "no location was executed")
    return Pointwise(
        level,
        min(_limit(each, 1, lower_limit, doubt) for each in rows),
        max(_limit(each, 1, upper_limit, doubt) for each in rows),
    )

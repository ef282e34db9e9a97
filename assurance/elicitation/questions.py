"""The questions that a model puts to experts, one for each of its numbers.

People judge counts better than probabilities, so wherever the number is a chance or a share, the question
asks "of 1,000 such systems, how many ...?". Nobody can see a hidden factor, so it is asked about as it shows in
hindsight.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from assurance.elicitation.question import FAULT_SIZE, OVERALL, Group, Question, Scope, at_level
from assurance.network.definition import ARGUMENT, OPTIONAL, Factor, Model
from assurance.network.inputs import distinct_levels
from assurance.network.parameters import Kind, kind_of

__all__ = [
    "OVERALL_NOTE",
    "UNPROBED_QUESTION",
    "Question",
    "level_questions",
    "questions_for",
    "typical_project",
]

MOST_CORE = 15
OVERALL_NOTE = "This answer checks the others, and counts in their place if they add up to less."
UNPROBED_QUESTION = (
    "such programs that still hold one or more faults, in how many does at least one fault wait for something that "
    "no flight so far has met?"
)
_CHANCE = Kind("a probability")
_TYPICAL = "Assume a typical process and typical difficulty."
_MAY_HAVE_NO_EFFECT = ("effect.", "weight.", "omission.", "loss.", "catch.", "weak_tests.")


def typical_project(model: Model) -> list[str]:
    """What the questions mean by a typical process and typical difficulty."""
    return [f"{each.title}: {each.states[each.typical]}" for each in model.indicators.values()]


def questions_for(model: Model, scope: Scope | None = None) -> dict[str, Question]:
    """The questions to ask experts: one for each number of a model, and one about all causes together.

    Parameters
    ----------
    model : Model
        From `load_model`.
    scope : Scope, optional
        What counts as a failure, and the length of a fleet's life. Every question repeats them.

    Returns
    -------
    dict of str to Question
        By the name of the parameter, with the core questions first.

    Examples
    --------
    >>> from assurance import load_model
    >>> from assurance.elicitation import questions_for
    >>> questions_for(load_model())["loss.partial"].asked()[:51]
    'Of 100 faults that a fully met objective would stop'
    """
    drafts = [*_doubts(model), *_factors(model), *_costs(model), *_tests(model), *_SHARED]
    needed = {*model.parameters, *OPTIONAL, FAULT_SIZE}
    by_name = {draft.name: draft for draft in drafts if draft.name in needed}
    core = [name for name in by_name if name.partition(".")[0] in ("doubt", "effect", FAULT_SIZE, OVERALL)]
    costs = [name for name in by_name if name.startswith(("omission.", "loss.independence", "loss.partial"))]
    groups: dict[str, Group] = dict.fromkeys(core[:MOST_CORE], "core")
    groups |= dict.fromkeys(costs, "costs")
    groups |= {name: "rest" for name in by_name if name not in groups}
    return {name: by_name[name].question(group, scope) for name, group in groups.items()}


def level_questions(model: Model, scope: Scope | None = None) -> dict[str, Question]:
    """The doubt of each cluster, and the check on them all, for software that does just what a level requires."""
    drafts = (draft for level in distinct_levels(model) for draft in _level_doubts(model, level))
    return {draft.name: draft.question("levels", scope) for draft in drafts}


@dataclass(frozen=True)
class _Draft:
    name: str
    title: str
    text: str
    notes: tuple[str, ...] = ()
    base: float = 100
    unit: str = ""

    def question(self, group: Group, scope: Scope | None) -> Question:
        kind = _CHANCE if self.name.startswith((FAULT_SIZE, OVERALL)) else kind_of(self.name)
        asked = Question(self.name, self.title, self.text, kind, None if self.unit else self.base, self.unit)
        no_effect = self.name.startswith(_MAY_HAVE_NO_EFFECT)
        return replace(
            asked, notes=self.notes, group=group, scope=(scope or Scope()).lines, no_effect=no_effect
        )


def _listed(model: Model, names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(
        f"{name}: {model.title(name)}" if name in model.objective else model.title(name) for name in names
    )


def _doubts(model: Model) -> Iterator[_Draft]:
    complete = f"systems assessed as meeting every objective of {model.name}"
    for name, cluster in model.clusters.items():
        yield _Draft(
            f"doubt.{name}",
            cluster.title,
            "systems assessed as meeting these objectives, how many will ever fail because of "
            f"{cluster.cause}?",
            (*_listed(model, cluster.objectives), f"Every other objective is met too. {_TYPICAL}"),
            base=1000,
        )
    causes = "; ".join(cluster.cause for cluster in model.clusters.values())
    yield _Draft(
        f"doubt.{ARGUMENT}",
        "Beyond the standard",
        f"{complete}, how many will ever fail for a cause that the standard does not cover, such as wrong "
        "system requirements?",
        (f"Leave out the causes that have their own questions: {causes}.",),
        base=1000,
    )
    yield _Draft(
        OVERALL,
        "All causes together",
        f"{complete}, how many will ever fail for any cause in the software or its requirements?",
        (OVERALL_NOTE, _TYPICAL),
        base=1000,
    )
    yield _Draft(
        FAULT_SIZE,
        "Size of a fault",
        "Think of 100 thoroughly tested systems that each still hold a fault, in order of how often they "
        "fail. What is the chance of failure on one demand for the 5th, the 50th and the 95th?",
        (f"A demand is one {model.unit}.",),
        unit="a chance for each demand, such as 1e-6",
    )


def _level_doubts(model: Model, level: str) -> Iterator[_Draft]:
    letters = model.requirements(level)
    systems = f"systems assessed as doing just what level {level} of {model.name} requires"

    def done(name: str) -> str:
        if letters[name] == "R" and model.objective[name].needs_independence:
            return " (not independently)"
        return " (NOT DONE)" if letters[name] == "-" else ""

    guards = {each for cluster in model.clusters.values() for each in cluster.guards}
    undone = "; ".join(model.title(name) for name in letters if letters[name] == "-" and name not in guards)
    rest = (*([f"Also not done at this level: {undone}."] if undone else []), _TYPICAL)
    for name, cluster in model.clusters.items():
        yield _Draft(
            at_level(f"doubt.{name}", level),
            f"{cluster.title}, level {level}",
            f"{systems}, how many will ever fail because of {cluster.cause}?",
            (*(f"{each}: {model.title(each)}{done(each)}" for each in cluster.guards), *rest),
            base=1000,
        )
    yield _Draft(
        at_level(OVERALL, level),
        f"All causes together, level {level}",
        f"{systems}, how many will ever fail for any cause in the software or its requirements?",
        (OVERALL_NOTE, _TYPICAL),
        base=1000,
    )


def _seen(factor: Factor) -> str:
    return (
        factor.seen_as
        or f"a review afterwards rated {factor.title.lower()} as {factor.states[1].replace('_', ' ')}"
    )


def _lapse(model: Model, name: str) -> tuple[str, str]:
    usual = "The work was left out, or was done so informally that nobody could show it"
    return f"{name}: {model.title(name)}", f"Not meeting it means: {model.objective[name].lapse or usual}."


def _factors(model: Model) -> Iterator[_Draft]:
    for name, factor in model.factors.items():
        turned_out = f"it turn out that {_seen(factor)}"
        yield _Draft(
            f"effect.{name}",
            f"Effect of {factor.title.lower()}",
            f"Think of projects in which it turned out that {_seen(factor)}. How many times more faults did they "
            "leave than similar projects in which that did not happen?",
            unit="a multiple above 1",
        )
        yield _Draft(
            f"adverse.{name}",
            f"{factor.title}, at best",
            f"projects that looked as good as can be on all of these points, in how many would {turned_out}?",
            _listed(model, factor.causes),
        )
        for cause in factor.causes:
            worst: tuple[str, ...]
            if cause in model.indicators:
                worst = (f"{model.title(cause)}: {list(model.indicators[cause].states.values())[-1]}",)
            elif cause in model.factors:
                worst = (f"It turned out that {_seen(model.factors[cause])}",)
            else:
                worst = _lapse(model, cause)
            yield _Draft(
                f"weight.{cause}",
                f"Weight of {cause if cause in model.objective else model.title(cause).lower()}",
                f"otherwise faultless projects with this one weakness, in how many more would {turned_out}?",
                worst,
            )


def _costs(model: Model) -> Iterator[_Draft]:
    yield _Draft(
        "loss.independence",
        "Without independence",
        "faults that an independent check would find, how many does the same check miss when the author "
        "makes it?",
    )
    yield _Draft(
        "loss.partial",
        "Partly met",
        "faults that a fully met objective would stop, how many get through when it is only partly met?",
    )
    for name in dict.fromkeys(each for cluster in model.clusters.values() for each in cluster.guards):
        yield _Draft(
            f"omission.{name}",
            f"Omitting {name}",
            "systems that meet every objective but this one, how many will ever fail because of a fault that "
            "it would have stopped?",
            (*_lapse(model, name), _TYPICAL),
        )


def _tests(model: Model) -> Iterator[_Draft]:
    if not model.test_factor:
        return
    weak = (f"Tests were weak if it turned out that {_seen(model.factors[model.test_factor])}.",)
    for name, cluster in model.clusters.items():
        yield _Draft(
            f"catch.{name}",
            f"Tests against {cluster.title.lower()}",
            f"faults that reach testing and stem from {cluster.cause}, how many do thorough tests remove?",
        )
    yield _Draft(
        "weak_tests.catch",
        "What weak tests find",
        "faults that thorough tests would remove, how many do weak tests remove as well?",
        weak,
    )
    step = model.fault_size.edges[1] / model.fault_size.edges[0]
    yield _Draft(
        "weak_tests.shift",
        "Size of a fault after weak tests",
        f"By how many factors of {step:.3g} does a fault left by weak tests fail more often than one left by "
        "thorough tests?",
        weak,
        unit="a number above 0",
    )


_SHARED = (
    _Draft(
        "known_fault",
        "Unresolved findings",
        "systems with a verification finding that is left unresolved, in how many is it a fault that can "
        "cause a failure?",
        ("The network takes this to be more than half.",),
    ),
    _Draft(
        "loss.failed",
        "A failed objective",
        "Apart from the fault that was found, how many times more faults remain when an objective has failed "
        "than when it was never attempted?",
        unit="a multiple above 1",
    ),
    _Draft(
        "loss.middle",
        "Middling evidence",
        "troubles that projects have because one point is at its worst, such as a team with no experience, how "
        "many do they still have when it is middling, such as a team whose leads alone have experience?",
    ),
    _Draft(
        "leak",
        "Faults that no objective seeks",
        "faults that remain when every objective is met, how many are of a kind that no objective looks for?",
    ),
    _Draft(
        "another_fault",
        "A second fault",
        "such systems in which one fault was found in the first flights and fixed, how many still have one?",
        ("Think of the first flights only. Service after the fix is credited separately.",),
    ),
    _Draft(
        "no_new_fault",
        "A change with no new fault",
        "changes to software in service, each verified as the original was, how many bring no new fault?",
    ),
    _Draft(
        "unprobed",
        "Programs with a fault that waits",
        UNPROBED_QUESTION,
        (
            "Count programs, not faults: a program with five faults counts if just one of them waits.",
            "Examples are a date, a counter that overflows, or a route that has not been flown.",
        ),
    ),
)

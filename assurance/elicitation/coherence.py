"""Answers that can be used, but that their author should look at again."""

import math
from collections.abc import Iterator, Mapping

from assurance.display import count, up
from assurance.elicitation.distribution import Distribution
from assurance.elicitation.question import FAULT_SIZE, OVERALL, Points, Question, at_level
from assurance.network.definition import ARGUMENT

__all__ = ["MOST_BEYOND_CAUSES", "incoherences", "oddities"]

MOST_BEYOND_CAUSES = 2
"""How many times the sum of the causes the answer for all of them together may be, before it is a conflict."""


def oddities(question: Question, belief: Distribution, base: float | None = None) -> Iterator[str]:
    """What is odd about one answer on its own. A count was given out of `base`."""
    if base and belief.points[2] * base < 1 - 1e-9:
        yield (
            f"Even the high estimate is under 1 of {count(base)}. If these are probabilities and not counts, "
            f"multiply them by {count(base)}."
        )
    low, best, high = question.kind.to_scale(belief.points)
    if high - low < math.log(2):
        yield "The range is very narrow. One true value in ten should fall outside it: would you bet on that?"
    elif high - best > 6 * (best - low) or (best - low > 6 * (high - best) and not question.no_effect):
        end = "low" if high - best > best - low else "high"
        yield f"The best estimate is very near the {end} one. The truth should be as likely above it as below."
    if question.name != FAULT_SIZE and belief.value > belief.points[2]:
        yield "The mean, which the network uses, lies above the high estimate: the far tail decides it."


def incoherences(known: Mapping[str, Question], answers: Mapping[str, Points]) -> Iterator[str]:
    """Where one person's answers, as probabilities, cannot all be right."""
    for level in dict.fromkeys(known[name].level for name in answers):
        yield from _against_the_whole(known, answers, level)
    for name, points in answers.items():
        question = known[name]
        if question.level and answers.get(question.parameter, points)[1] > points[1]:
            yield f"{question.title}: doing less is said to leave fewer faults than meeting every objective."


def _against_the_whole(
    known: Mapping[str, Question], answers: Mapping[str, Points], level: str
) -> Iterator[str]:
    asked = [
        name
        for name, each in known.items()
        if name.startswith("doubt.") and (each.level == level or name == f"doubt.{ARGUMENT}")
    ]
    causes = {name: answers[name] for name in asked if name in answers}
    if at_level(OVERALL, level) not in answers or not causes:
        return

    def shown(chance: float) -> str:
        return f"{up(1000 * chance)} of 1,000"

    _, best, high = answers[at_level(OVERALL, level)]
    largest = max(causes, key=lambda name: causes[name][1])
    together = -math.expm1(sum(math.log1p(-points[1]) for points in causes.values()))
    if causes[largest][1] > best * (1 + 1e-9):
        yield (
            f"One cause ({known[largest].title}: {shown(causes[largest][1])}) cannot fail more systems than "
            f"all causes together ({shown(best)})."
        )
    elif together > high:
        yield (
            f"The best estimates of the causes come to {shown(together)}, which is above the high estimate "
            f"for all causes together ({shown(high)})."
        )
    if len(causes) == len(asked) and (most := sum(points[2] for points in causes.values())) < best:
        yield (
            f"Even the high estimates of the causes come to only {shown(most)}, against {shown(best)} for all "
            "causes together. If a cause is missing, count it under 'Beyond the standard'."
        )

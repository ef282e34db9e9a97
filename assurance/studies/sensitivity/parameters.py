"""Choosing the variables of a study, and the scenarios that move them one at a time."""

from collections.abc import Mapping, Sequence

import numpy as np

from assurance.assessment.prior import DOUBT_FACTOR
from assurance.errors import InputError, Problems, did_you_mean
from assurance.inference.fault_freeness import Array
from assurance.limits import ONE_AT_A_TIME
from assurance.studies.sensitivity.outcomes import Outcome
from assurance.studies.sensitivity.subject_chain import SubjectChain
from assurance.studies.sensitivity.variable import Variable

__all__ = ["at_both_ends", "judgements", "moving", "one_at_a_time", "ranged"]


def judgements(chain: SubjectChain, names: Sequence[str] = ()) -> list[Variable]:
    """Those named, or else all that can bear on the chain's figures."""
    known = {each.name: each for each in chain.variables}
    if not names:
        return list(known.values())
    known[DOUBT_FACTOR] = chain.doubt_factor
    problems = Problems()
    for index, name in enumerate(names):
        if name not in known:
            problems.add(
                name, f"no figure of this {chain.noun} rests on such a parameter", did_you_mean(name, known)
            )
        elif name in names[:index]:
            problems.add(name, "is named twice")
    problems.raise_if_any()
    return [known[name] for name in names]


def ranged(chain: SubjectChain, names: Sequence[str] = ()) -> list[Variable]:
    """The same, for a study that needs each one's range."""
    chosen = judgements(chain, names)
    if not any(each.has_range for each in chosen):
        cause = "this study needs parameters with ranges, and " + ("these have" if names else "the case has")
        raise InputError.at(chain.path, f"{cause} none", "The studies 'flips' and 'sweep' need no ranges.")
    if names and (fixed := [each.name for each in chosen if not each.has_range]):
        raise InputError.at(", ".join(fixed), "has no range", "Give it 'low' and 'high' in the model.")
    return [each for each in chosen if each.has_range]


def one_at_a_time(chosen: Sequence[Variable], values: Array) -> dict[str, Array]:
    """Scenarios in which each judgement takes the values in its row, while the others stay as they are."""
    columns = {}
    for index, each in enumerate(chosen):
        column = np.full(values.shape, each.value)
        column[index] = values[index]
        columns[each.name] = column.ravel()
    return columns


def moving(chain: SubjectChain, chosen: Sequence[Variable], group: int = 256) -> list[list[Variable]]:
    """Those that are worth trying one at a time, in groups that each make a batch.

    Every judgement in a batch has a value in each of its scenarios, so one batch of all would be quadratic.
    """
    live = [each for each in chosen if each.name not in chain.idle]
    ONE_AT_A_TIME.check(chain.path, len(live))
    return [live[start : start + group] for start in range(0, len(live), group)]


def at_both_ends(
    chain: SubjectChain, chosen: Sequence[Variable], ends: Mapping[str, tuple[float, float]]
) -> list[tuple[Outcome, Outcome]]:
    """The outcomes with each judgement alone at its low and its high end."""
    outcomes: dict[str, tuple[Outcome, Outcome]] = {}
    for group in moving(chain, chosen):
        batch = chain.run(values=one_at_a_time(group, np.array([ends[each.name] for each in group])))
        outcomes |= {each.name: (batch[2 * at], batch[2 * at + 1]) for at, each in enumerate(group)}
    return [outcomes.get(each.name, (chain.today, chain.today)) for each in chosen]

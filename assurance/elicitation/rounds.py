"""What an expert is shown of the earlier rounds: the group's answers and reasons, without names."""

import re
from typing import NamedTuple

from assurance.elicitation.question import Points, Question
from assurance.elicitation.record import ElicitationRecord

__all__ = ["Heard", "heard_before", "without_names"]


class Heard(NamedTuple):
    points: Points | None
    """Out of the question's usual base, if it is a count. None for an abstention."""
    reason: str
    own: bool


def heard_before(record: ElicitationRecord, question: Question, round: int, expert: str = "") -> list[Heard]:
    """The answers that stood before this round, in order of size, so that their order names nobody.

    A seed gets none, since only an expert's first answer to it is scored.
    """
    if round < 2 or question.group == "seeds":
        return []
    own, scale = record.spelled(expert), question.base or 1.0
    found = []
    for name, answer in record.standing(round - 1).get(question.name, {}).items():
        low, best, high = (float(f"{value * scale:.12g}") for value in answer.values)
        found.append(Heard((low, best, high), without_names(record, answer.rationale), name == own))
    found.sort(key=lambda each: (each.points and each.points[1], each.points, each.reason))
    abstained = record.abstained(round - 1).get(question.name, {})
    silent = (
        Heard(None, without_names(record, each.reason), name == own) for name, each in abstained.items()
    )
    return found + sorted(silent, key=lambda each: each.reason)


def _names(record: ElicitationRecord) -> list[str]:
    """Every spelling of every name, and each word of one, the longest first. A single letter would match too much."""
    whole = {*record.people, *record.names}
    words = {word for name in whole for word in re.findall(r"[^\W\d_]{3,}", name) if word[0].isupper()}
    return sorted(
        (name for name in whole | words - {"The", "Expert"} if len(name) > 1), key=len, reverse=True
    )


def without_names(record: ElicitationRecord, text: str) -> str:
    for name in _names(record) if text else ():
        text = re.sub(rf"(?<!\w){re.escape(name)}(?!\w)", "[name]", text, flags=re.IGNORECASE * (" " in name))
    return text

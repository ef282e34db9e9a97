"""Questions whose words have changed since release 1.2, and what that means for the answers to them."""

from collections.abc import Iterable

from assurance.elicitation.question import without_base
from assurance.elicitation.questions import OVERALL_NOTE, UNPROBED_QUESTION
from assurance.elicitation.record import ElicitationRecord, Judgement, Wording

__all__ = ["SHARE_OF_FAULTS", "about_faults", "may_count_faults", "meaning_of"]

SHARE_OF_FAULTS = (
    "Up to release 1.2 that question asked for a share of faults. The figures need the share of faulty programs that "
    "hold such a fault, which is larger."
)
_FORMER_OVERALL_NOTE = "This answer only checks the others."


def meaning_of(wording: str) -> str:
    """What two wordings have in common if they ask the same."""
    return without_base(wording).replace(_FORMER_OVERALL_NOTE, OVERALL_NOTE)


def may_count_faults(answer: Judgement, wordings: Iterable[Wording]) -> bool:
    """Whether it answers `unprobed`, and nothing shows that the expert was asked about faulty programs.

    No conversion is safe for every case: the less likely software is to be fault-free, the more faults a faulty
    program holds, and the nearer the share of programs comes to 1.
    """
    if answer.question != "unprobed":
        return False
    return not any(
        each.id == answer.asked and UNPROBED_QUESTION in meaning_of(each.text) for each in wordings
    )


def about_faults(record: ElicitationRecord, round: int | None = None) -> list[str]:
    """Those whose standing answer to `unprobed` may be a share of faults."""
    answers = dict(record.standing(round).get("unprobed", {}))
    if agreed := record.agreed(round).get("unprobed"):
        answers[agreed.expert] = agreed
    return [name for name, answer in answers.items() if may_count_faults(answer, record.wordings)]

"""Pricing the user's choices: the risk without each of them, and whether the verdict would turn."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import reduce

from assurance.assessment.choices import Choice
from assurance.blocks import Block
from assurance.case.case import Case
from assurance.display import plural, up
from assurance.errors import InputError
from assurance.remarks import Remark

__all__ = ["TOGETHER", "credit_line", "credits_block", "hangs_on", "priced"]

TOGETHER = "all-credits"


def priced(
    case: Case,
    choices: Sequence[Choice],
    others: Sequence[Remark],
    supported: bool,
    judge: Callable[[Case], tuple[float | None, bool]],
) -> Iterator[Remark]:
    """`judge` gives the worst-case risk of a case over its horizon, and whether it is supported.

    Two credits can each hide the other, so a last entry takes them all out together.
    `others` are credits that the case's methods have priced themselves.
    """
    yield from (replace(each, decisive=supported and each.decisive) for each in others)
    undos = [each.undo for each in choices if each.undo]
    if (number := len(choices) + len(others)) > 1:
        whole = (
            (lambda case: reduce(lambda changed, undo: undo(changed), undos, case))
            if len(undos) == len(choices)
            else None
        )
        choices = [*choices, Choice(TOGETHER, f"All {number} credits together.", whole)]
    for each in choices:
        try:
            risk, stands = judge(each.undo(case)) if each.undo else (None, False)
        except InputError:
            risk, stands = None, False
        stands = stands and not (each.id == TOGETHER and any(other.decisive for other in others))
        yield Remark("credit", each.id, each.text, risk_without=risk, decisive=supported and not stands)


def hangs_on(credits: Sequence[Remark]) -> str:
    """For the verdict's line: what it hangs on, or ""."""
    decisive = [each for each in credits if each.decisive]
    if alone := [each for each in decisive if each.id != TOGETHER]:
        return plural(len(alone), "credit")
    return "its credits together" if decisive else ""


def credit_line(credit: Remark) -> str:
    risk = "" if credit.risk_without is None else f"the risk is {up(credit.risk_without)}"
    outcome = " and ".join(filter(None, (risk, "the case is not supported" * credit.decisive)))
    return (
        f"{credit.text.rstrip('.')}. Without {'them' if credit.id == TOGETHER else 'it'}, {outcome}."
        if outcome
        else credit.text
    )


def credits_block(credits: Sequence[Remark]) -> Block:
    """The decisive ones in full, and the rest in one line."""
    decisive = [f"DECISIVE: {credit_line(each)}" for each in credits if each.decisive]
    rest = [each for each in credits if not each.decisive]
    if len(rest) == 1:
        decisive.append(f"Not decisive: {credit_line(rest[0])}")
    elif rest:
        names = (
            each.id + ("" if each.risk_without is None else f" ({up(each.risk_without)})") for each in rest
        )
        decisive.append(f"Not decisive, with the risk without each: {', '.join(names)}.")
    return Block("Credits: what the case's own choices bought", bullets=decisive)

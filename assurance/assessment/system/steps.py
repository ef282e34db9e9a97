"""What to do next about a system."""

from collections.abc import Iterator

from assurance.assessment.judged import Judged
from assurance.assessment.steps import (
    Step,
    answer_defeaters,
    first_steps,
    lower_the_doubt,
    replace_illustrative,
    state_a_claim,
    when_supported,
)
from assurance.display import some, up

__all__ = ["system_steps"]


def system_steps(
    system: Judged, more_demands: float | None, illustrative_items: list[str]
) -> tuple[Step, ...]:
    """`more_demands` on the whole function would meet every claim."""
    return first_steps(_steps(system, more_demands, illustrative_items))


def _steps(system: Judged, more_demands: float | None, illustrative_items: list[str]) -> Iterator[Step]:
    yield from state_a_claim(system)
    yield from answer_defeaters(system.subject.open_defeaters, are_the_rest=False)
    if (margin := system.subject.margin) and not margin.holds:
        if more_demands:
            action = f"Pass {up(more_demands)} more {system.unit} of the whole function without a failure."
            yield Step("pass-demands", action, "Every claim is then met.", "assurance plan CASE")
        elif margin.factor is not None:
            yield lower_the_doubt(margin.claim, margin.times, "assurance plan CASE")
        else:
            action = f"Mend the items that fail claim {margin.claim}, or weaken it."
            effect = "Neither more demands alone nor a lower doubt alone would meet it."
            yield Step("change-claim", action, effect, "assurance assess CASE --full")
    whose = f"of {some(illustrative_items, 3)}" if illustrative_items else "that the items share"
    yield from replace_illustrative(system, whose)
    yield from when_supported(system)

"""What to do next. These steps apply to a case and to a system alike."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from assurance.assessment.credits import TOGETHER
from assurance.assessment.judged import Judged
from assurance.display import plural, some, up

__all__ = [
    "PLACEHOLDER",
    "Step",
    "answer_defeaters",
    "first_steps",
    "lower_the_doubt",
    "replace_illustrative",
    "state_a_claim",
    "when_supported",
]

MOST_STEPS = 3
PLACEHOLDER = "CASE"


@dataclass(frozen=True)
class Step:
    """One thing to do next.

    Attributes
    ----------
    id
        The kind of step.
    action, effect
        What to do, and what that would change. The effect supposes that the steps before it were taken.
    command
        The command to start with. `CASE` stands for the file of the case or the system.
    """

    id: str
    action: str
    effect: str
    command: str

    def command_for(self, path: str) -> str:
        return self.command.replace(PLACEHOLDER, path)

    def sentences(self, path: str = PLACEHOLDER) -> str:
        return f"{self.action} {self.effect} Run `{self.command_for(path)}`."

    def to_dict(self) -> dict[str, str]:
        return {"id": self.id, "action": self.action, "effect": self.effect, "command": self.command}


def first_steps(steps: Iterable[Step]) -> tuple[Step, ...]:
    """The others are never worked out."""
    return tuple(islice(steps, MOST_STEPS))


def state_a_claim(judged: Judged) -> Iterator[Step]:
    if not judged.claims:
        action = f"State a claim under 'claims' in the {judged.subject.noun}."
        effect = "Nothing is supported without one. A plan shows how far today's record reaches."
        yield Step("state-claim", action, effect, "assurance plan CASE")


def answer_defeaters(number: int, are_the_rest: bool) -> Iterator[Step]:
    if number:
        defeaters = plural(number, "other open defeater" if are_the_rest else "open defeater")
        action = f"Answer the {defeaters}: mend the cause, or write down why it does not apply."
        effect = "No verdict is supported while one is open, whatever the figures say."
        yield Step("answer-defeaters", action, effect, "assurance assess CASE --full")


def lower_the_doubt(claim: int, times: str, command: str) -> Step:
    action = f"Lower the doubt with better evidence, or weaken claim {claim}."
    effect = f"No number of demands is enough alone. With a doubt {times} times as large, every claim is met."
    return Step("lower-doubt", action, effect, command)


def replace_illustrative(judged: Judged, whose: str) -> Iterator[Step]:
    if judged.illustrative:
        action = f"Replace the illustrative values {whose} with ones that have a source."
        effect = "Until then the figures are no evidence about real software. They may move either way."
        yield Step("replace-illustrative", action, effect, "assurance sensitivity CASE flips")


def when_supported(judged: Judged) -> Iterator[Step]:
    if judged.verdict != "supported":
        return
    command = "assurance report CASE -o report.html"
    decisive = [each for each in judged.credits if each.decisive and each.id != TOGETHER]
    if not decisive:
        action = f"Give an assessor the report and the {judged.subject.noun}'s files."
        yield Step("write-report", action, "They can then check the argument.", command)
        return
    noun, which, most = (
        ("credit", "it", "") if len(decisive) == 1 else ("credits", "any one of them", "up to ")
    )
    action = f"Have an assessor confirm the {noun} {some([repr(each.id) for each in decisive], 3)}."
    effect = f"Without {which} the {judged.subject.noun} is not supported"
    risks = [each.risk_without for each in decisive if each.risk_without is not None]
    if len(risks) == len(decisive):
        effect += f", and the risk is {most}{up(max(risks))}"
    yield Step("confirm-credits", action, f"{effect}.", command)

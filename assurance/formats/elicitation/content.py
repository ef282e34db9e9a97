"""What a questionnaire says, whichever kind of file holds it."""

from collections.abc import Sequence
from dataclasses import dataclass

from assurance.blocks import Block
from assurance.display import count, stated
from assurance.elicitation.question import FAULT_SIZE, Question
from assurance.elicitation.rounds import Heard

__all__ = [
    "BRIEFING",
    "EARLIER",
    "HINT",
    "HOW_TO",
    "LINE_BREAK",
    "PAGE_COLUMNS",
    "Content",
    "hint",
]

HOW_TO, BRIEFING = "How to answer", "Briefing"
"""The sheets beside the questions."""
PAGE_COLUMNS = 3
"""How many columns those sheets print in."""
HINT, EARLIER = "What to write", "Earlier answers"
"""The columns that are only shown, and never read back."""
LINE_BREAK = " ¶ "
"""Within a cell of a CSV file, so that each question stays on one line."""

_HEADER = ("Id", "Question", "Details", "Out of", "Low (5%)", "Best (50%)", "High (95%)", "Rationale", HINT)
_RULES = (
    "Low: you would bet 19 to 1 that the truth is above it. High: 19 to 1 that it is below. "
    "Settle these two first. Best: the truth is as likely above it as below.",
    "Write plain numbers, not percentages. A count or a chance may also be written with 'in' or 'per'.",
    "A count of 0 would be certainty. Write a fraction, or raise 'Out of' and count again. Only where "
    f"'{HINT}' says so, the low answer may be 'no effect'.",
    "If you cannot judge a question, write 'abstain' under Low, and say why under Rationale.",
    "Give your reasons under Rationale. The others may see them, and your notes on that row, without your name.",
    "Write your name above the questions, and the date as YYYY-MM-DD.",
)
# The example is not about software and its numbers fit no count, so it cannot anchor an answer.
_EXAMPLE = Block(
    "A worked example, on another subject",
    ["How many books does the nearest public library hold?"],
    rows=(
        ("First, low", "8000", "Even one small room of shelves holds about that many."),
        ("Then high", "150000", "There could be a store that visitors never see."),
        ("Last, best", "40000", "More seems as likely as fewer. It need not lie halfway."),
    ),
)


@dataclass(frozen=True)
class Content:
    title: str
    asked: Sequence[Question]
    expert: str
    round: int
    heard: Sequence[Sequence[Heard]]
    """The earlier answers to each question. It is empty if none are shown."""
    briefing: Sequence[Block]

    @property
    def labels(self) -> list[tuple[str, str | int]]:
        return [("Name", self.expert), ("Date", ""), ("Round", self.round), ("Format", 1)]

    @property
    def header(self) -> list[str]:
        return [*_HEADER, EARLIER] if self.heard else list(_HEADER)

    @property
    def rows(self) -> list[list[str | int]]:
        rows: list[list[str | int]] = [
            [
                each.name,
                each.asked(),
                each.wording().partition("\n")[2],
                int(each.base) if each.base else "",
                *[""] * 4,
                hint(each),
            ]
            for each in self.asked
        ]
        for row, question, heard in zip(rows, self.asked, self.heard, strict=False):
            row.append(_earlier(question, heard))
        return rows

    @property
    def task(self) -> str:
        if self.round == 1:
            return "Answer alone, before you hear anyone else's numbers."
        shown = (
            f"Read '{EARLIER}'" if self.heard else "This questionnaire shows no earlier answers. Think again"
        )
        return f"{shown}, then answer, or write 'same' to keep your answer. Abstaining withdraws it."

    @property
    def how_to(self) -> list[Block]:
        return [Block(HOW_TO, [self.task, *_RULES]), _EXAMPLE]


def hint(question: Question) -> str:
    """What kind of number a question takes. It shows no value, which would pull the answer toward it."""
    if question.base:
        wanted = "a count"
    else:
        wanted = "a chance, or '1 in' a number" if question.name == FAULT_SIZE else question.unit
    text = f"{wanted[:1].upper()}{wanted[1:]}."
    if question.no_effect:
        text += f" Low may be 'no effect', which is {question.kind.above:g}."
    return text


def _earlier(question: Question, heard: Sequence[Heard]) -> str:
    if not heard:
        return "Not shown for a seed." if question.group == "seeds" else "Nobody answered."
    lines = [f"Low / best / high{f', out of {count(question.base)}' if question.base else ''}:"]
    for each in heard:
        said = " / ".join(map(count, each.points)) if each.points else "Abstained"
        if each.chips:
            mean = float(f"{each.chips.mean * (question.base or 1):.3g}")
            said += f", from chips with a mean of {stated(mean)}"
        if each.is_yours:
            said += " (yours)"
        if reason := " ".join(each.reason.split()):
            said += f": {reason}"
        lines.append(f"• {said}")
    return "\n".join(lines)

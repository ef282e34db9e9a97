"""The one summary, of a case or a system: the verdict first, then what it hangs on, then the figures behind it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from assurance.assessment.credits import credit_line
from assurance.assessment.judged import Judged
from assurance.assessment.steps import PLACEHOLDER, Step
from assurance.blocks import Block, Showable
from assurance.display import up
from assurance.formats.yaml_flow import flow
from assurance.remarks import Remark
from assurance.shell import shell_path
from assurance.shipped import shipped

__all__ = ["Summary", "first_screen", "gaps_last", "the_rest"]

_MOST_DEFEATERS = 8


@dataclass(frozen=True, repr=False)
class Summary(Showable):
    """What `assurance assess` prints without `--full`. It shows itself as text, and in a notebook."""

    parts: tuple[Block, ...]

    def blocks(self) -> Sequence[Block]:
        return self.parts


def first_screen(
    judged: Judged, steps: Sequence[Step], prior: str, alerts: Sequence[str] = ()
) -> list[Block]:
    """What is claimed, whether it holds, how narrowly, and what to do next; and all that is known against it.

    `prior` is a sentence on what the margin multiplies. `alerts` end the first block.
    """
    path = judged.subject.path
    # A packaged example is no file of the user's, and its folder differs between installations.
    is_own = path.is_file() and not path.is_relative_to(shipped("data"))
    argument = shell_path(path, PLACEHOLDER) if is_own else PLACEHOLDER
    open_defeaters, *answers = _defeaters(judged)
    unsettled = [f"OPEN: {each.text}" for each in judged.said_once("assumption") if each.open]
    return _filled(
        _verdict(judged, alerts),
        _claims(judged),
        *judged.parts_of_the_risk,
        Block("How narrowly" if judged.claims else "The prior", [prior, *judged.margin_lines]),
        open_defeaters,
        Block("What to do next", bullets=[each.sentences(argument) for each in steps]),
        *answers,
        _credits(judged.credits),
        Block("Outlook", bullets=judged.outlook_lines),
        Block("Open assumptions", bullets=unsettled),
        Block("Warnings", bullets=[each.text for each in judged.said_once("warning")]),
    )


def the_rest(judged: Judged, figures: Iterable[Block]) -> list[Block]:
    """`figures` are the blocks that only one kind of subject has."""
    assumptions = [
        each.text for each in judged.said_once("assumption") if each.source != "method" and not each.open
    ]
    return _filled(*figures, Block(f"Assumptions of this {judged.subject.noun}", bullets=assumptions))


def _filled(*blocks: Block) -> list[Block]:
    return [each for each in blocks if each.lines or each.rows or each.bullets]


def gaps_last(defeaters: Iterable[Remark]) -> list[Remark]:
    """There can be dozens of gaps, and they would crowd out the other defeaters."""
    return sorted(defeaters, key=lambda each: bool(each.objective))


def _verdict(judged: Judged, alerts: Sequence[str]) -> Block:
    title = "SUPPORTED" if judged.verdict == "supported" else "NOT SUPPORTED"
    if judged.qualifiers:
        title += f" ({'; '.join(judged.qualifiers)})"
    lines = [*judged.reasons, judged.headline, *judged.notes]
    if judged.subject.failure:
        lines.append(f"A failure is: {judged.subject.failure}")
    return Block(f"{title}: {judged.subject.name}", [*lines, *alerts])


def _claims(judged: Judged) -> Block:
    texts = []
    for each in judged.claims:
        text = f"{'Met' if each.met else 'NOT MET'}: {each.text}. The {each.basis} gives {each.reached}."
        texts.append(f"{text} Why this claim: {each.reason}" if each.reason else text)
    return Block("Claims", bullets=texts)


def _defeaters(judged: Judged) -> Iterator[Block]:
    blocking, noun = gaps_last(judged.open_defeaters), judged.subject.noun
    shown = blocking if len(blocking) <= _MOST_DEFEATERS + 1 else blocking[:_MOST_DEFEATERS]
    texts = [each.text for each in shown]
    if len(shown) < len(blocking):
        texts.append(f"... and {len(blocking) - len(shown)} more; the report lists all")
    yield Block("Open defeaters", bullets=texts)
    entries = [
        f'  - {{id: {flow(each.resolve_with)}, status: resolved, resolution: ""}}'
        for each in shown
        if each.resolvable and each.source != "user"
    ]
    if entries:
        if judged.subject.lists_defeaters:
            place = f"the defeaters of the {noun}"
        else:
            place, entries = f"the {noun}", ["defeaters:", *entries]
        line = f"Add these lines to {place}, and write the reason between the quotes."
        yield Block("If a defeater does not apply", [line], code="\n".join(entries))
    resolved = [f"{each.text.rstrip('.')}. Resolved: {each.resolution}" for each in judged.resolutions]
    yield Block("Resolved defeaters", bullets=resolved)


def _credits(credits: Sequence[Remark]) -> Block:
    """The decisive ones in full, and the rest in one line."""
    lines = [f"DECISIVE: {credit_line(each)}" for each in credits if each.decisive]
    rest = [each for each in credits if not each.decisive]
    if len(rest) == 1:
        lines.append(f"Not decisive: {credit_line(rest[0])}")
    elif rest:
        names = (
            each.id if each.risk_without is None else f"{each.id} ({up(each.risk_without)})" for each in rest
        )
        lines.append(f"Not decisive, with the risk without each: {', '.join(names)}.")
    return Block("Credits: what the case's own choices bought", bullets=lines)

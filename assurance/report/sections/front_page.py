"""Page one, which must stand alone and stay one page. For what does not fit, it gives a count and a reference."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from assurance.assessment.credits import TOGETHER, credit_line
from assurance.assessment.judged import Judged
from assurance.assessment.steps import Step
from assurance.assessment.summary import gaps_last
from assurance.display import plural
from assurance.remarks import Remark
from assurance.report.document import (
    Bullets,
    Element,
    Figure,
    Heading,
    Paragraph,
    Prose,
    Ref,
    VerdictBox,
    shortened,
)
from assurance.report.layout import fits_page_one
from assurance.report.sections.claims import claims_table, failure_sentence
from assurance.report.wording import remark_text, verdict_words
from assurance.views.claims_chart import claims_plot

__all__ = ["MADE_UP", "PageOne", "front_page", "missing_evidence"]

MADE_UP = "Illustrative values are made up, so figures that rest on them are no evidence about real software."


class PageOne(NamedTuple):
    """What page one says of one kind of subject. The rest follows from the judgement."""

    headline: str
    alerts: Sequence[Prose]
    """Problems with the report's own evidence, which must not wait for a later page."""
    grounds: Sequence[Prose]
    """What the figure rests on."""
    origins: str
    """Where its values come from, for the small print."""
    steps: Sequence[Step]
    turning: Sequence[Prose] = ()
    """What would overturn a supported verdict."""
    for_comparison: str = ""
    """The line of the outlook that is the first to go if room is short."""
    parts_of_the_risk: Callable[[int], Sequence[Element]] = lambda most: ()
    """Elements that follow the claims, given the most rows that a table may have."""


class _Room(NamedTuple):
    claims: int
    remarks: int
    """Of each kind: decisive credits, resolved defeaters and open defeaters."""
    letters: int
    """Of one piece of a user's text."""
    background: bool
    """Whether there is room for the whole outlook and for what would overturn the verdict."""
    row_height: float = 0.21
    """Of each claim in the picture, in inches."""


_ROOMS = (
    _Room(8, 8, 400, True, 0.5),
    _Room(8, 5, 400, True, 0.3),
    _Room(6, 5, 200, True),
    _Room(4, 4, 160, True),
    _Room(6, 5, 200, False),
    _Room(4, 4, 160, False),
    _Room(4, 3, 120, False),
    _Room(3, 2, 100, False),
    _Room(2, 1, 80, False),
)


def front_page(
    assessment: Judged, page_one: PageOne, warnings: int, title: str, subtitle: str
) -> list[Element]:
    """The fullest page that fits under this title."""
    for room in _ROOMS:
        outlook = [
            line for line in assessment.outlook_lines if room.background or line != page_one.for_comparison
        ]
        page = [
            _verdict(assessment, page_one, room),
            *_claims(assessment, room),
            *page_one.parts_of_the_risk(room.remarks),
            *_part("Open defeaters", _open(assessment, room)),
            *_part("What to do next", [_step(each) for each in page_one.steps]),
            *_part("Credits and resolved defeaters", _credits_and_resolutions(assessment, room)),
            *_part("Outlook", outlook),
            *_part("What it rests on", page_one.grounds),
            *_part("What would overturn it", page_one.turning if room.background else ()),
            _small_print(page_one, warnings, room),
        ]
        if fits_page_one(title, subtitle, page):
            break
    return page


def missing_evidence(files: int) -> list[Prose]:
    """The alert for evidence files that could not be found, if there are any."""
    if not files:
        return []
    return [(f"{plural(files, 'evidence file')} could not be found: see ", Ref("warnings"), ".")]


def _part(title: str, items: Sequence[Prose]) -> list[Element]:
    return [Heading(title, 2), Bullets(items)] if items else []


def _step(step: Step) -> str:
    return f"{shortened(step.action, 200)} {step.effect} Command: {step.command}"


def _verdict(assessment: Judged, page_one: PageOne, room: _Room) -> VerdictBox:
    lines = [
        " ".join(assessment.reasons),
        page_one.headline,
        *assessment.notes,
        " ".join(assessment.margin_lines),
        *page_one.alerts,
        failure_sentence(assessment, room.letters + 80),
    ]
    words = verdict_words(assessment)
    return VerdictBox(
        words[0].upper() + words[1:], list(filter(None, lines)), assessment.verdict == "supported"
    )


def _claims(assessment: Judged, room: _Room) -> Iterator[Element]:
    """If there are too many for the page, those that are furthest from being met are shown."""
    claims = dict(enumerate(assessment.claims, start=1))
    worst_first = sorted(claims, key=lambda number: -claims[number].risk / claims[number].claim.limit)
    if shown := sorted(worst_first[: room.claims]):
        yield claims_table(assessment, shown)
    if rest := worst_first[room.claims :]:
        unmet = sum(not claims[number].met for number in rest)
        outcome = f"{unmet} NOT MET" if unmet else "all met"
        yield Paragraph((Ref("claims"), f" has the other {plural(len(rest), 'claim')}: {outcome}."))
    caption = "The risk against the claim. A risk in the shaded range does not meet it."
    if not claims:
        caption = f"The risk. The {assessment.subject.noun} states no claim to hold it against."
    elif assessment.open_defeaters:
        caption += " Open defeaters are not drawn."
    yield Figure(claims_plot(assessment, shown, room.row_height), caption)


def _some(lines: Sequence[str], noun: str, label: str, room: _Room) -> list[Prose]:
    shown: list[Prose] = list(lines[: room.remarks])
    if rest := lines[room.remarks :]:
        shown.append((Ref(label), f" lists {plural(len(rest), f'more {noun}')}."))
    return shown


def _open(assessment: Judged, room: _Room) -> list[Prose]:
    lines = [
        shortened(remark_text(each, assessment), room.letters)
        for each in gaps_last(assessment.open_defeaters)
    ]
    return _some(lines, "open defeater", "defeaters", room)


def _credits_and_resolutions(assessment: Judged, room: _Room) -> list[Prose]:
    def brief(remark: Remark) -> str:
        return shortened(remark_text(remark, assessment), room.letters)

    decisive = [credit_line(replace(each, text=brief(each))) for each in assessment.credits if each.decisive]
    resolved = [
        f"{brief(each).rstrip('.')}. RESOLVED: {shortened(each.resolution, room.letters)}"
        for each in sorted(assessment.resolutions, key=lambda each: each.source == "user")
    ]
    lines = _some([f"DECISIVE: {line}" for line in decisive], "decisive credit", "credits", room)
    lines += _some(resolved, "resolved defeater", "defeaters", room)
    others = [each for each in assessment.credits if not each.decisive and each.id != TOGETHER]
    if len(others) == 1:
        lines.append(f"Not decisive: {credit_line(replace(others[0], text=brief(others[0])))}")
    elif others:
        lines.append(
            (f"Not decisive alone: {len(others)} credits. ", Ref("credits"), " has the risk without each.")
        )
    return lines


def _small_print(page_one: PageOne, warnings: int, room: _Room) -> Paragraph:
    parts: list[str | Ref] = [f"{page_one.origins} "] if page_one.origins else []
    if warnings:
        parts += [f"Read the {plural(warnings, 'warning')} in ", Ref("warnings"), ". "]
    if page_one.turning and not room.background:
        parts += [Ref("conclusion"), " says what would overturn the verdict. "]
    parts.append(
        "This report supports an argument. The tool that made it is not qualified, and its method is not an "
        "accepted means of compliance."
    )
    return Paragraph(tuple(parts), small=True)

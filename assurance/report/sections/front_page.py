"""Page one, which must stand alone and stay one page. What does not fit is counted, with the place that has it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from assurance.assessment import Assessment
from assurance.assessment.credits import TOGETHER, credit_line
from assurance.assessment.summary import record_text
from assurance.display import down, plural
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
from assurance.report.sections.claims import claims_table
from assurance.report.sections.overturning import before_margins
from assurance.report.wording import remark_text, verdict_words
from assurance.views.claims_chart import claims_plot

__all__ = ["front_page"]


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
    assessment: Assessment,
    alerts: Sequence[Prose],
    warnings: int,
    turning: list[Prose],
    title: str = "",
    subtitle: str = "",
) -> list[Element]:
    """The fullest page that fits under this title.

    `alerts` are problems with the report's own evidence, which must not wait for a later page. `turning` is what
    would overturn the verdict.
    """
    for room in _ROOMS:
        page = [
            _verdict(assessment, alerts, room),
            *_claims(assessment, room),
            *_part("Open defeaters", _open(assessment, room)),
            *_part("Credits and resolved defeaters", _hanging(assessment, room)),
            *_part("Outlook", _outlook(assessment, room)),
            *_part("What it rests on", list(_grounds(assessment))),
            *_part("What would overturn it", turning * room.background),
            _small_print(assessment, warnings, room),
        ]
        if fits_page_one(title, subtitle, page):
            break
    return page


def _part(title: str, items: Sequence[Prose]) -> list[Element]:
    return [Heading(title, 2), Bullets(items)] if items else []


def _verdict(assessment: Assessment, alerts: Sequence[Prose], room: _Room) -> VerdictBox:
    failure = shortened(assessment.case.stated.failure, room.letters + 80)
    lines = [
        " ".join(assessment.reasons),
        _worst_case(assessment),
        *filter(None, [assessment.provenance, assessment.outlook.breach]),
        *alerts,
        f"A failure is: {failure}" if failure else "The case does not say what counts as a failure.",
    ]
    words = verdict_words(assessment)
    return VerdictBox(words[0].upper() + words[1:], lines, assessment.verdict == "supported")


def _claims(assessment: Assessment, room: _Room) -> Iterator[Element]:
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
        caption = "The risk. The case states no claim to hold it against."
    elif assessment.open_defeaters:
        caption += " Open defeaters are not drawn."
    yield Figure(claims_plot(assessment, shown, room.row_height), caption)


def _some(lines: Sequence[str], noun: str, label: str, room: _Room) -> list[Prose]:
    shown: list[Prose] = list(lines[: room.remarks])
    if rest := lines[room.remarks :]:
        shown.append((Ref(label), f" lists {plural(len(rest), f'more {noun}')}."))
    return shown


def _open(assessment: Assessment, room: _Room) -> list[Prose]:
    """Gaps come last, since there can be dozens and they would crowd out the others."""
    blocking = sorted(assessment.open_defeaters, key=lambda each: bool(each.objective))
    lines = [shortened(remark_text(each, assessment), room.letters) for each in blocking]
    return _some(lines, "open defeater", "defeaters", room)


def _hanging(assessment: Assessment, room: _Room) -> list[Prose]:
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


def _outlook(assessment: Assessment, room: _Room) -> list[str]:
    outlook = assessment.outlook
    return list(filter(None, (outlook.risks, outlook.waiting_faults, outlook.comparison * room.background)))


def _small_print(assessment: Assessment, warnings: int, room: _Room) -> Paragraph:
    parts: list[str | Ref] = [f"{_origins(assessment)} "]
    if warnings:
        parts += [f"Read the {plural(warnings, 'warning')} in ", Ref("warnings"), ". "]
    if not room.background:
        parts += [Ref("conclusion"), " says what would overturn the verdict. "]
    parts.append(
        "This report supports an argument. The tool that made it is not qualified, and its method is not an "
        "accepted means of compliance."
    )
    return Paragraph(tuple(parts), small=True)


def _worst_case(assessment: Assessment) -> str:
    risk, text = assessment.worst_case.risk, assessment.headline
    if assessment.standing.void or not 0 < risk <= 0.5:
        return text
    text += f" That is 1 chance in {down(1 / risk, 2)}"
    if assessment.case.stated.uncertainty.earlier_systems_in_headline:
        return f"{text}. Through the earlier systems, it rests on the prior's fault size."
    size = " that the stated sensitivity allows" * bool(assessment.derivation.floor)
    return f"{text}. It holds for a fault of any size{size}, if past {assessment.unit} could have shown it."


def _grounds(assessment: Assessment) -> Iterator[str]:
    standing, built = assessment.standing, assessment.case.development
    prior = f"A probability of {standing.prior}, before any test, that the software is fault-free (p_nf). "
    lowered = ", lowered for ranges, faults or changes" * bool(before_margins(assessment))
    if built and assessment.evaluation:
        model = built.network.model
        largest = max(assessment.clusters, key=assessment.clusters.__getitem__)
        title = model.title(largest).lower()
        source = "judged values" if assessment.on_judged_values else "the evidence"
        yield f"{prior}It comes from {source} for {model.name}{lowered}. The largest part of what remains: {title}."
    else:
        yield f"{prior}It comes from a figure that the case supplies{lowered}, and not from objectives."
    yield _record(assessment)
    yield _assumptions(assessment)


def _record(assessment: Assessment) -> str:
    record = assessment.case.record
    text = f"Tests and service: {record_text(assessment)}."
    if others := sum(record.totals(name)[1] for name in record.versions) - assessment.standing.failures:
        text += f" Other versions have had {plural(others, 'failure')}."
    if record.faults:
        text += f" The case lists {plural(len(record.faults), 'fault')} found."
    return f"{text} Planned periods count for nothing."


def _assumptions(assessment: Assessment) -> str:
    text = (
        "Independent demands, an unchanged version, a stable operational profile, failures being noticed, and that no "
        "earlier version, failure or fault has been left out."
    )
    own = [each for each in assessment.assumptions if each.source != "method"]
    if not own:
        return text
    text += f" This case adds {plural(len(own), 'assumption')}"
    unresolved = sum(each.open for each in own)
    return f"{text}, of which {unresolved} OPEN." if unresolved else f"{text}."


def _origins(assessment: Assessment) -> str:
    if built := assessment.case.development:
        origins = [each.origin for each in built.network.model.origins.values()]
        counts = ", ".join(
            f"{origins.count(kind)} {kind}" for kind in ("illustrative", "elicited", "measured")
        )
        text = f"The model has {len(origins)} parameters: {counts}."
    else:
        text = "The case supplies its own prior."
    if assessment.on_judged_values and built and built.network.model.illustrative:
        return f"{text} Nothing on this page rests on the illustrative ones."
    if not assessment.illustrative:
        return (
            f"{text} "
            f"{'It names no source for it.' if assessment.derivation.unsourced else 'None is marked illustrative.'}"
        )
    if not (built.network.model.illustrative if built else "prior" in assessment.illustrative):
        text += " Parameters of another version or of a monitor are illustrative."
    return f"{text} Illustrative values are made up, so figures that rest on them are no evidence about real software."

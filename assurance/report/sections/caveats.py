"""In full, the defeaters, credits, assumptions and warnings that page one and the diagrams abridge."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from assurance.assessment.judged import Judged
from assurance.display import up
from assurance.remarks import Remark
from assurance.report.document import Bullets, Element, Heading, Paragraph, PrintedTable
from assurance.report.wording import remark_text

__all__ = ["assumptions_table", "caveats_section"]


def caveats_section(assessment: Judged, warnings: Sequence[str]) -> Iterator[Element]:
    noun = assessment.subject.noun
    yield Heading("Defeaters, credits and warnings")
    yield Heading("Defeaters", 2, label="defeaters")
    if assessment.defeaters:
        yield Paragraph(
            "While any of these is open, the verdict is 'not supported', whatever the figures say."
        )
        yield _remarks(assessment, "CG", assessment.defeaters, "Defeaters, by their elements in the argument")
    else:
        yield Paragraph("None is known.")
    if credits := assessment.credits:
        yield Heading("Credits", 2, label="credits")
        yield Paragraph(
            f"These are the {noun}'s own choices that improve its figures. "
            "The risk is the worst case over the horizon. "
            f"A credit is decisive if a supported {noun} would not be supported without it."
        )
        rows = [
            (
                remark_text(each, assessment),
                "-" if each.risk_without is None else up(each.risk_without),
                "DECISIVE" if each.decisive else "No",
            )
            for each in credits
        ]
        marked = [index for index, each in enumerate(credits) if each.decisive]
        header = ("Credit", "Risk without", "Decisive")
        yield PrintedTable(header, rows, marked, caption="Credits, and the risk without each")
    if warnings:
        yield Heading("Warnings", 2, label="warnings")
        yield Bullets(warnings)


def assumptions_table(assessment: Judged) -> PrintedTable:
    caption = "Assumptions, by their elements in the argument"
    return replace(
        _remarks(assessment, "A", assessment.said_once("assumption"), caption), label="assumptions"
    )


def _remarks(assessment: Judged, prefix: str, remarks: Sequence[Remark], caption: str) -> PrintedTable:
    rows = []
    for number, each in enumerate(remarks, start=1):
        text = remark_text(each, assessment)
        if each.kind == "defeater" and each.source != "user" and each.resolvable:
            text += f" (id: {each.resolve_with if each.open else each.id})"
        if each.evidence:
            text += f" Evidence: {each.evidence}"
        rows.append((f"{prefix}_{number}", text, _status(each)))
    marked = [index for index, each in enumerate(remarks) if each.open]
    return PrintedTable(("Element", "Statement", "Status"), rows, marked, caption=caption)


def _status(remark: Remark) -> str:
    if remark.open:
        return "OPEN"
    return f"Resolved: {remark.resolution}" if remark.resolution else "Assumed"

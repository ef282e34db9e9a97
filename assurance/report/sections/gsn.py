"""The argument's diagrams: an overview for the report's body, and the sheets for an annex."""

from collections.abc import Iterator

from assurance.assessment import Assessment
from assurance.report import gsn_drawing
from assurance.report.argument import argument, modules
from assurance.report.document import Diagram, Element, Paragraph

__all__ = ["overview", "sheets"]


def overview(assessment: Assessment) -> Iterator[Element]:
    yield Paragraph(
        "The argument is in Goal Structuring Notation, version 3. A rectangle is a goal, a parallelogram a strategy, a "
        "circle evidence and a rounded box context. A solid arrow leads to support, and a dashed one is a challenge. A "
        "diamond marks a goal with no support, a cross a defeater that is resolved, and a heavy red border what is not "
        "met or is open. A grey tag names the sheet in the annex on which an element continues.",
        small=True,
    )
    yield Diagram(gsn_drawing.overview(argument(assessment)), "Overview of the argument")


def sheets(assessment: Assessment) -> Iterator[Element]:
    text = (
        "Each sheet continues one element of the overview, with every element under the one that it serves. Evidence "
        "is a small circle with its text beside it, and an oval marked A is an assumption."
    )
    if assessment.case.development:
        text += " Objectives that are met are named together, and the compliance matrix gives the evidence for each."
    yield Paragraph(text, small=True)
    for element in modules(argument(assessment))[1:]:
        drawn = gsn_drawing.sheets(element)
        for number, svg in enumerate(drawn, start=1):
            part = f" ({number} of {len(drawn)})" if len(drawn) > 1 else ""
            yield Diagram(svg, f"{element.sheet}: the argument under {element.id}{part}")

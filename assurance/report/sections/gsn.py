"""The argument's diagrams: an overview for the report's body, and the modules for an annex."""

from collections.abc import Iterator

from assurance.assessment import Assessment
from assurance.report import gsn_drawing
from assurance.report.argument import GsnElement, argument, modules
from assurance.report.document import Diagram, Element

__all__ = ["overview", "sheets"]


def overview(assessment: Assessment) -> Iterator[Element]:
    yield from _diagrams(argument(assessment))


def sheets(assessment: Assessment) -> Iterator[Element]:
    for module in modules(argument(assessment))[1:]:
        yield from _diagrams(module)


def _diagrams(module: GsnElement) -> Iterator[Diagram]:
    drawn = gsn_drawing.sheets(module)
    for number, svg in enumerate(drawn, start=1):
        sheet = f" (sheet {number} of {len(drawn)})" if len(drawn) > 1 else ""
        yield Diagram(svg, f"Module: {module.module}{sheet}")

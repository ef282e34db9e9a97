"""The places of the argument's diagrams: the overview in the body, and the sheets in an annex."""

from collections.abc import Iterator

from assurance.assessment import Assessment
from assurance.report.document import Element, Heading, Paragraph, Ref
from assurance.report.sections import gsn

__all__ = ["argument_annex", "argument_section"]


def argument_section(assessment: Assessment) -> Iterator[Element]:
    yield Heading("The argument")
    yield Paragraph(
        (
            "The claims rest on a prior (",
            Ref("prior"),
            ") and on the record of tests and service (",
            Ref("record"),
            "). Together these give the risk (",
            Ref("risk"),
            "). ",
            Ref("sheets"),
            " continues the argument in detail.",
        )
    )
    yield from gsn.overview(assessment)


def argument_annex(assessment: Assessment) -> Iterator[Element]:
    yield Heading("The argument in detail", label="sheets")
    yield from gsn.sheets(assessment)

"""What is claimed, of which software, and on what assumptions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from assurance.assessment import Assessment
from assurance.display import count
from assurance.report.document import Element, Heading, Paragraph, PrintedTable
from assurance.report.sections.caveats import assumptions_table

__all__ = ["claims_section", "claims_table"]


def claims_section(assessment: Assessment) -> Iterator[Element]:
    case = assessment.case
    yield Heading("What is claimed, and what is assumed")
    version = f", version {case.record.version}" * bool(case.record.version)
    yield Paragraph(
        f"The subject is: {case.name}{version}. The horizon is the next {count(assessment.horizon)} {assessment.unit}."
    )
    if description := case.stated.description:
        yield Paragraph(description)
    failure = case.stated.failure
    yield Paragraph(
        f"A failure is: {failure}" if failure else "The case does not say what counts as a failure."
    )
    if assessment.claims:
        table = claims_table(assessment, range(1, len(assessment.claims) + 1))
        yield replace(table, caption="The claims, judged on the figures alone", label="claims")
    else:
        yield Paragraph("The case states no claim.")
    yield assumptions_table(assessment)


def claims_table(assessment: Assessment, numbers: Sequence[int]) -> PrintedTable:
    """Of these claims, counted from 1."""
    claims = [assessment.claims[number - 1] for number in numbers]
    rows = [
        (f"{number}. {each.text}", each.basis, each.reached, "Met" if each.met else "NOT MET")
        for number, each in zip(numbers, claims, strict=True)
    ]
    marked = [index for index, each in enumerate(claims) if not each.met]
    return PrintedTable(("Claim", "Judged on", "Reached", "Result"), rows, marked)

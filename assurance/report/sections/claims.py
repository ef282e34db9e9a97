"""What is claimed, of which software, and on what assumptions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from assurance.assessment.judged import Judged
from assurance.display import count
from assurance.report.document import Element, Heading, Paragraph, PrintedTable, shortened
from assurance.report.sections.caveats import assumptions_table

__all__ = ["claims_section", "claims_table", "failure_sentence"]


def failure_sentence(assessment: Judged, most_letters: int | None = None) -> str:
    subject = assessment.subject
    if not subject.failure:
        return f"The {subject.noun} does not say what counts as a failure."
    return f"A failure is: {shortened(subject.failure, most_letters) if most_letters else subject.failure}"


def claims_section(assessment: Judged, about: str) -> Iterator[Element]:
    """`about` names the software that the claims are about."""
    yield Heading("What is claimed, and what is assumed")
    yield Paragraph(
        f"The subject is: {about}. The horizon is the next {count(assessment.horizon)} {assessment.unit}."
    )
    if description := assessment.subject.description:
        yield Paragraph(description)
    yield Paragraph(failure_sentence(assessment))
    if assessment.claims:
        table = claims_table(assessment, range(1, len(assessment.claims) + 1))
        yield replace(table, caption="The claims, judged on the figures alone", label="claims")
        for number, claim in enumerate(assessment.claims, start=1):
            if claim.reason:
                yield Paragraph(f"The reason for claim {number}: {claim.reason}")
    else:
        yield Paragraph(f"The {assessment.subject.noun} states no claim.")
    yield assumptions_table(assessment)


def claims_table(assessment: Judged, numbers: Sequence[int]) -> PrintedTable:
    """Of these claims, counted from 1."""
    claims = [assessment.claims[number - 1] for number in numbers]
    rows = [
        (f"{number}. {each.text}", each.basis, each.reached, "Met" if each.met else "NOT MET")
        for number, each in zip(numbers, claims, strict=True)
    ]
    marked = [index for index, each in enumerate(claims) if not each.met]
    return PrintedTable(("Claim", "Judged on", "Reached", "Result"), rows, marked)

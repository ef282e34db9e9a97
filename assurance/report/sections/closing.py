"""The conclusion and its limits, how the files were read, how to reproduce the report, and references."""

from collections.abc import Iterator, Sequence

from assurance.assessment import Assessment
from assurance.case.evidence_files import HashedFile
from assurance.report.document import (
    Bullets,
    Element,
    Heading,
    Paragraph,
    PrintedTable,
    Prose,
    section_of,
)
from assurance.report.manifest import Provenance
from assurance.report.wording import verdict_words

__all__ = [
    "LIMITS",
    "REFERENCES",
    "conclusion_section",
    "files_annex",
    "references_annex",
    "reproduction",
    "reproduction_annex",
]

LIMITS = (
    "p_nf is a judgement. Nobody has measured it for any level of any standard, and the worst case is only as "
    "cautious as the p_nf that it is given.",
    "Confidence in each period is not confidence in the fleet's whole life. Over an endless future the worst-case "
    "risk is the prior doubt, however long the record.",
    "Demands may not be independent. A fault that waits for a date, a counter or a new route is not probed by past "
    "flights, however many. The figures allow for such faults only as far as the case's 'unprobed' share does.",
    "The bounds for unprobed faults, bands, faults found and "
    "changed versions are this tool's own derivations. They are "
    "not published results.",
    "The tool takes statuses and evidence references as the case states them. It does not read the evidence.",
    "Only software failure is covered: not hardware, crews, or the harm that a failure would do.",
)

REFERENCES = (
    "J. Rushby, B. Littlewood and L. Strigini. Evaluating the assessment of software fault-freeness. "
    "AESSCS workshop, 2014.",
    "SCSC Assurance Case Working Group. Goal Structuring Notation Community Standard, version 3.",
)
_BELIEF = (
    "X. Zhao, V. Robu, D. Flynn, K. Salako and L. Strigini. Assessing the safety and reliability of autonomous "
    "vehicles from road testing. ISSRE, 2019."
)
_DO_178C = "RTCA DO-178C. Software Considerations in Airborne Systems and Equipment Certification. 2011."
_METHODS = (
    "B. Cukic, E. Gunel, H. Singh and L. Guo. The theory of software reliability corroboration.",
    "D. Hamlet. Predicting dependability by testing.",
    "J. M. Voas, L. K. Voas and K. W. Miller. A model for assessing the liability of seemingly correct software.",
)


def conclusion_section(assessment: Assessment, turning: list[Prose]) -> Iterator[Element]:
    yield Heading("Conclusion and limits", label="conclusion")
    yield Paragraph(f"The case is {verdict_words(assessment)}. {' '.join(assessment.reasons)}")
    if turning:
        yield Heading("What would overturn it", 2)
        yield Bullets(turning)
    yield Heading("Limits", 2)
    yield Bullets(LIMITS)


def files_annex(assessment: Assessment) -> Iterator[Element]:
    blocks = [block for each in assessment.case.readings for block in each.blocks()]
    return section_of("How the files were read", blocks)


def reproduction_annex(assessment: Assessment, provenance: Provenance) -> Iterator[Element]:
    return reproduction(provenance, bool(assessment.sampled))


def reproduction(provenance: Provenance, sampled: bool) -> Iterator[Element]:
    options = ""
    if provenance.earlier:
        options += " --since EARLIER"
    if provenance.template:
        options += " --template TEMPLATE"
    yield Heading("Reproducing this report")
    yield Paragraph(
        f"With the files below, 'assurance verify REPORT CASE{options}' computes everything again, and names any "
        "input, figure or text that differs. The full results travel inside this file."
    )
    yield from _hashes("Inputs", provenance.inputs)
    yield from _hashes("Evidence files", provenance.evidence)
    yield from _hashes("Inputs of the earlier revision", provenance.earlier)
    yield from _hashes("The Word template", [provenance.template] if provenance.template else [])
    versions = ", ".join(f"{name} {number}" for name, number in provenance.versions.items())
    sampling = f"Seed {provenance.seed}." if sampled else "Nothing was sampled."
    yield Paragraph(f"{sampling} Made with {versions}.", small=True)


def _hashes(caption: str, files: Sequence[HashedFile]) -> Iterator[Element]:
    if files:
        rows = [(each.name, f"{each.sha256 or ''} {each.problem.upper()}".strip()) for each in files]
        marked = [index for index, each in enumerate(files) if each.problem]
        yield PrintedTable(("File", "SHA-256"), rows, marked, (30, 70), caption)


def references_annex(assessment: Assessment) -> Iterator[Element]:
    built = assessment.case.development
    references = list(REFERENCES)
    if built and "DO-178C" in built.network.model.name:
        references.append(_DO_178C)
    if assessment.standing.belief:
        references.append(_BELIEF)
    if assessment.findings:
        references += _METHODS
    yield Heading("References")
    yield Bullets(references)

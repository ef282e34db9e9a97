"""Other methods, and the sampler with its diagnostics."""

from collections.abc import Iterator, Sequence

from assurance.assessment import Assessment
from assurance.blocks import Block
from assurance.report.document import Element, Figure, Heading, Paragraph, from_blocks, section_of
from assurance.views.sampling_plots import predictive_plot, trace_plot

__all__ = ["methods_section", "sampling_annex"]

_MOST_CHECKS = 28
"""More rows than this would not fit on a page."""


def methods_section(assessment: Assessment) -> Iterator[Element]:
    return section_of("Other methods", [block for each in assessment.findings for block in each.blocks])


def sampling_annex(assessment: Assessment, blocks: Sequence[Block]) -> Iterator[Element]:
    if assessment.sampled is None:
        return
    yield Heading("Sampling and its diagnostics", label="sampling")
    yield Paragraph(
        "No verdict rests on these figures. They check the exact ones, and carry what has no closed form."
    )
    yield from from_blocks(blocks)
    yield Figure(
        trace_plot(assessment), "The chains, given that the software is faulty. They should overlap."
    )
    if 0 < len(assessment.sampled.analysis.checks) <= _MOST_CHECKS:
        yield Figure(
            predictive_plot(assessment), "The failures seen, against what the prior and the posterior expect."
        )

"""No page of a PDF is mostly empty, apart from the last."""

import pytest
from pypdf import PdfReader

from assurance import assess, example_path, load_case, write_report
from assurance.report.renderers.pdf import render

MARGIN = 20 / 25.4 * 72
EXAMPLES = ["flight-control", "a320", "display-unit", "whole-life", "waymo", "monitored", "pitch-control"]


def filled(page):
    """The share of the page's body above its lowest text. Every picture has a caption below it."""
    top, heights = float(page.mediabox.height) - MARGIN, []

    def note(text, matrix, text_matrix, *_):
        height = text_matrix[4] * matrix[1] + text_matrix[5] * matrix[3] + matrix[5]
        if text.strip() and MARGIN < height < top:
            heights.append(height)

    page.extract_text(visitor_text=note)
    return (top - min(heights)) / (top - MARGIN)


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_page_is_at_least_half_full(name, tmp_path):
    write_report(assess(load_case(example_path(name))), tmp_path / "report.pdf")
    shares = [filled(page) for page in PdfReader(tmp_path / "report.pdf").pages]
    assert {number: share for number, share in enumerate(shares[:-1], 1) if share < 0.5} == {}


def test_a_page_with_little_on_it_is_found(document, tmp_path):
    (tmp_path / "short.pdf").write_bytes(render(document))
    assert filled(PdfReader(tmp_path / "short.pdf").pages[0]) < 0.3

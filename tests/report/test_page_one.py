"""Page one stays one page, and what it leaves out is counted."""

import json
import re

import pytest
from pypdf import PdfReader

from assurance import assess, example_path, load_case, write_report
from assurance.report.document import Heading
from assurance.report.sections.front_page import front_page
from assurance.report.sections.grounds import case_page_one
from assurance.report.sections.overturning import overturning

LONG = "A LONG STATEMENT WITH WIDE WORDS. " * 40


@pytest.fixture(scope="module")
def crowded():
    """Supported, on three decisive credits, with many claims and resolutions, and long text everywhere."""
    case = {
        "name": LONG,
        "failure": LONG,
        "document": {"number": LONG, "revision": LONG, "applicant": LONG},
        "prior": {"p_nf": 0.9, "beta": [1, 1000]},
        "unit": "flights",
        "conversions": {"hours": 2},
        "tests": [{"demands": 5000, "failures": 0, "unit": "hours", "factor": 2}],
        "horizon": 10000,
        "claims": [{"survival": 0.5 + step / 100} for step in range(14)] + [{"survival": 0.98}],
        "defeaters": [{"text": f"{n} {LONG}", "status": "resolved", "resolution": LONG} for n in range(9)],
    }
    return assess(load_case(json.loads(json.dumps(case))))


def check(pages):
    first = pages[0]
    assert "Supported, on a prior with no source, hanging on 3 credits" in first
    assert "15. No failure" in first
    assert "accepted means of compliance" in first
    assert "Document control" in pages[1]
    for noun, mark, total in (("resolved defeater", "RESOLVED:", 9), ("decisive credit", "DECISIVE:", 4)):
        left = total - first.count(mark)
        assert left < total
        assert not left or f"lists {left} more {noun}" in first


@pytest.mark.slow
def test_a_crowded_page_one_in_pdf(crowded, tmp_path):
    write_report(crowded, tmp_path / "report.pdf")
    pages = PdfReader(tmp_path / "report.pdf").pages
    check([" ".join(each.extract_text().split()) for each in pages[:2]])
    stretches = set()
    pages[0].extract_text(
        visitor_text=lambda text, matrix, *_: stretches.add(matrix[0]) if "DECISIVE" in text else None
    )
    assert stretches == {1}, "the page was shrunk to fit"


def test_a_crowded_page_one_in_word(crowded, tmp_path, word_pages):
    write_report(crowded, tmp_path / "report.docx")
    check(word_pages(tmp_path / "report.docx"))


def page_of(case):
    assessment = assess(load_case(case))
    return front_page(
        assessment, case_page_one(assessment, [], overturning(assessment)), 0, "Title", "Subtitle"
    )


def test_unmet_claims_that_do_not_fit_are_counted():
    case = {"prior": {"p_nf": 0.9, "beta": [1, 10]}, "horizon": 10}
    page = page_of(case | {"claims": [{"survival": 0.5}] * 3 + [{"survival": 0.99}] * 10})
    shown = [row[-1] for row in page[1].rows]
    assert set(shown) == {"NOT MET"}
    assert page[2].text[1] == f" has the other {13 - len(shown)} claims: {10 - len(shown)} NOT MET."


def test_meeting_the_claims_is_not_said_to_be_enough_while_a_defeater_is_open():
    page = page_of(example_path("a320"))
    steps = page[page.index(Heading("What to do next", 2)) + 1].items
    assert steps[0].startswith("Close the 4 gaps")


def test_the_picture_puts_each_risk_on_its_side_of_the_limit():
    # With no record the risk is the prior doubt, 0.1.
    case = {
        "prior": {"p_nf": 0.9, "beta": [1, 10]},
        "horizon": 10,
        "claims": [{"survival": 0.8}, {"survival": 0.95}],
    }
    (axes,) = page_of(case)[2].plot.axes
    assert [each.get_xdata()[0] for each in axes.lines] == pytest.approx([0.1, 0.1])
    assert [each.get_marker() for each in axes.lines] == ["o", "X"]
    assert [each.get_x() for each in axes.patches] == pytest.approx([0.2, 0.05])


@pytest.mark.parametrize("name", ["flight-control", "display-unit", "pitch-control"])
def test_it_has_the_margin_and_the_steps_of_the_first_screen(cli, tmp_path, name):
    result = json.loads(cli("assess", example_path(name), "--json").out)
    screen = " ".join(cli("assess", example_path(name)).out.split())
    narrowly = re.search(r"(The margin is|There is no margin).*?(as large|fault is)\.", screen)[0]
    cli("report", example_path(name), "-o", tmp_path / "report.pdf", "--no-sample")
    first = " ".join(PdfReader(tmp_path / "report.pdf").pages[0].extract_text().split())
    assert narrowly in first
    assert result["next_steps"]
    for step in result["next_steps"]:
        for part in (step["action"], step["effect"]):
            assert part in screen
            assert part.replace(" ", "") in first.replace(" ", "")

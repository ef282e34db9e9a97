"""Numbers, contents and cross-references, read back from each format."""

import io
import re
from dataclasses import replace

import docx
import pytest
from lxml import html as lxml_html
from pypdf import PdfReader

from assurance.report.document import Figure, Heading, Paragraph, PrintedTable, Ref
from assurance.report.layout import column_shares
from assurance.report.renderers import html, pdf, word
from assurance.views.style import new_plot

CITED = "See Section 2.1, Table 2, Figure 2 and Annex B."
CONTENTS = {
    "1 Claims": 2,
    "2 Record": 3,
    "2.1 Detail": 3,
    "Annex A Sheets": 3,
    "Annex B Matrix": 4,
    "B.1 Gaps": 4,
}


def line(text):
    return " ".join(text.split())


def test_in_html_every_link_leads_to_what_it_names(document):
    page = lxml_html.fromstring(html.render(document).decode())

    def target(link):
        return line(page.get_element_by_id(link.get("href")[1:]).text_content())

    (cited,) = page.xpath("//p[a]")
    assert line(cited.text_content()) == CITED
    assert list(map(target, cited)) == [
        "2.1 Detail",
        "Table 2. Rows Name second",
        "Figure 2. Second drawing",
        "Annex B Matrix",
    ]
    entries = page.xpath("//nav[@class='contents']/a")
    assert [line(each.text_content()) for each in entries] == list(map(target, entries)) == list(CONTENTS)


def test_in_pdf_the_contents_bookmarks_and_links_lead_to_the_right_pages(document):
    content = pdf.render(document)
    reader = PdfReader(io.BytesIO(content))
    pages = [line(each.extract_text()) for each in reader.pages]
    # In its plain mode, pypdf 6.14 reads the kerned "Ta" of "Table" as two words.
    assert CITED in line(reader.pages[0].extract_text(extraction_mode="layout"))
    assert all("DOC-7 · Revision B" in each for each in pages)
    listed = line(re.sub(r"( ?\.){3,}", " ", pages[1]))
    bookmarks = list(map(line, pdf.read(content)[1]))
    for entry, page in CONTENTS.items():
        assert entry in pages[page - 1]
        assert f"{entry} {page}" in listed
        assert f"Bookmark: {entry}, page {page}" in bookmarks

    def page_of(link):
        place = link["/Dest"]
        first = reader.named_destinations[place].page if isinstance(place, str) else place[0]
        return reader.get_page_number(first.get_object()) + 1

    assert [page_of(each.get_object()) for each in reader.pages[0]["/Annots"]] == [3, 4, 3, 4]


def test_word_has_heading_styles_and_fields_whose_bookmarks_exist(document):
    file = docx.Document(io.BytesIO(word.render(document)))
    headings = [
        (each.style.name[-1], each.text) for each in file.paragraphs if each.style.name[:7] == "Heading"
    ]
    assert headings == list(
        zip("112112", ["Claims", "Record", "Detail", "Sheets", "Matrix", "Gaps"], strict=True)
    )
    assert CITED in [each.text for each in file.paragraphs]
    codes = [each.split() for each in file.element.xpath("//w:instrText/text()")]
    assert [sum(code[0] == kind for code in codes) for kind in ("TOC", "SEQ", "REF", "PAGEREF")] == [
        1,
        4,
        4,
        6,
    ]
    marked = [
        file.element.xpath(f"//w:p[w:bookmarkStart/@w:name='{code[1]}']")[0].text
        for code in codes
        if "REF" in code[0]
    ]
    assert marked[:4] == ["Detail", "Table 2. Rows", "Figure 2. Second drawing", "Matrix"]
    assert marked[4:] == [text for _, text in headings]
    assert file.sections[0].footer._element.xpath(".//w:instrText/text()") == [" PAGE "]


def test_a_word_processor_gives_the_same_numbers(document, tmp_path, word_pages):
    (tmp_path / "report.docx").write_bytes(word.render(document))
    pages = word_pages(tmp_path / "report.docx")
    assert CITED in pages[0]
    listed = line(re.sub(r"\.{3,}", " ", pages[1]))
    for entry, page in CONTENTS.items():
        assert entry in pages[page - 1]
        assert f"{entry} {page}" in listed


@pytest.mark.parametrize("renderer", [html, pdf, word])
def test_document_control_is_blank_where_unstated(document, renderer):
    text = line(" ".join(renderer.read(renderer.render(document))[1]))
    assert "Document number DOC-7 Revision B Applicant Step" in text
    assert "Prepared by Checked by Quality 2024-01-02 Approved by Contents" in text


def test_a_reference_must_have_exactly_one_target(document):
    with pytest.raises(ValueError, match="no element has the label 'gone'"):
        html.render(replace(document, front=[Paragraph((Ref("gone"),))]))
    with pytest.raises(ValueError, match="two elements have the label 'matrix'"):
        html.render(replace(document, elements=[Heading("Again", label="matrix")]))


def test_running_text_gets_the_width_and_figures_do_not():
    rows = [("leak", "0.3", "0.11 to 0.513", "A rationale that runs on for some time. " * 4)] * 3
    *others, rationale = column_shares(PrintedTable(("Parameter", "Value", "5% to 95%", "Rationale"), rows))
    assert rationale > 0.6
    assert sum(others) + rationale == pytest.approx(1)
    # Thirteen characters of 8 pt type, and the padding, in a page 482 pt wide.
    assert others[2] * 482 > 13 * 4 + 8


def test_in_pdf_a_tall_plot_and_its_caption_stay_within_the_margins(document):
    tall = replace(document, elements=[Figure(new_plot(height=14)[0], "Tall plot")])
    heights = []

    def note(text, placed, within, *_):
        if "Tall plot" in text:
            heights.append(within[4] * placed[1] + within[5] * placed[3] + placed[5])

    for page in PdfReader(io.BytesIO(pdf.render(replace(tall, front=[])))).pages:
        page.extract_text(visitor_text=note)
    # The lower margin is 20 mm, which is 56.7 points.
    assert min(heights) > 56.7

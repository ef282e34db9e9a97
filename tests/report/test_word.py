"""The applicant's own template, and what `verify` reads in a Word file."""

import io
import shutil
from dataclasses import replace

import docx
import pytest
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.shared import Inches, Pt

from assurance import InputError, assess, load_case, write_report
from assurance.report.renderers import word
from assurance.report.renderers.word_fields import add_field, paragraph_texts, tag
from assurance.report.renderers.word_template import load_template

BODY = "word/document.xml"


@pytest.fixture
def template(tmp_path, rewrite):
    """As Word stores one: on US paper, with no list and only the styles that it uses."""
    file = docx.Document()
    for style in list(file.styles):
        if style.name not in ("Normal", "Heading 1", "Header", "Footer"):
            style.delete()
    (lists,) = [key for key, each in file.part.rels.items() if each.reltype == RELATIONSHIP_TYPE.NUMBERING]
    file.part.rels.pop(lists)
    file.styles["Heading 1"].font.size = Pt(23)
    page = file.sections[0]
    page.left_margin = page.right_margin = Inches(1)
    for piece in ("House style {{num", "ber}}, issue {{ revision }}", "{{approved}}."):
        page.header.paragraphs[0].add_run(piece)
    file.add_paragraph("Cover of {{title}}")
    file.add_paragraph()
    file.save(path := tmp_path / "house.dotx")
    rewrite(path, "[Content_Types].xml", "document.main", "template.main")
    return path


def test_a_template_gives_its_styles_page_header_and_cover(document, template):
    file = docx.Document(io.BytesIO(word.render(document, load_template(template))))
    page = file.sections[0]
    assert (file.styles["Heading 1"].font.size, page.page_width) == (Pt(23), Inches(8.5))
    assert [each.text for each in page.header.paragraphs] == ["House style DOC-7, issue B."]
    assert "not supported" in page.footer.paragraphs[0].text
    cover, title = file.paragraphs[:2]
    assert (cover.text, title.text, title.paragraph_format.page_break_before) == (
        "Cover of Title",
        "Title",
        True,
    )
    assert sum(each.width for each in file.tables[-1].columns) == Inches(6.5)


def test_a_value_that_looks_like_a_placeholder_stays_text(document, template):
    control = document.control.model_copy(update={"number": "<b> {{revision}}"})
    content = word.render(replace(document, control=control), load_template(template))
    assert "House style <b> {{revision}}, issue B." in word.read(content)[1]


def changed(edit):
    def make(path):
        edit(file := docx.Document())
        file.save(path)

    return make


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "does not exist"),
        (lambda path: path.write_text("hello"), "not a zip file"),
        (lambda path: path.write_bytes(b"PK\x05\x06" + bytes(18)), "not a whole Word file"),
        (changed(lambda file: file.add_paragraph("{{nubmer}}")), r"(?s)placeholder \{\{nubmer\}\}.*number"),
        (changed(lambda file: setattr(file.styles["Normal"].font, "hidden", True)), "would hide"),
        (changed(lambda file: setattr(file.sections[0], "left_margin", Inches(5))), "120 by 120 mm"),
    ],
)
def test_a_broken_template_is_refused_and_the_old_report_stays(plain, make, cause):
    make(template := plain.with_name("house.docx"))
    (report := plain.with_name("report.docx")).write_text("old")
    with pytest.raises(InputError, match=cause) as raised:
        write_report(assess(load_case(plain)), report, template=template)
    assert ("house.docx" in str(raised.value), report.read_text()) == (True, "old")


def test_a_template_is_for_word_alone_and_is_never_overwritten(cli, plain, document):
    docx.Document().save(template := plain.with_name("house.docx"))
    before = template.read_bytes()
    assert (
        "only a Word report"
        in cli("report", plain, "-o", plain.with_name("r.pdf"), "--template", template).err
    )
    assert cli("report", plain, "-o", template, "--template", template, "--no-sample").status == 2
    assert template.read_bytes() == before
    template.write_bytes(word.render(document))
    with pytest.raises(InputError, match="it is a report"):
        load_template(template)


@pytest.mark.slow
def test_verify_needs_the_same_template(cli, plain, template, rewrite):
    report = plain.with_name("report.docx")
    assert cli("report", plain, "-o", report, "--template", template, "--no-sample").status == 0
    assert "--template" in cli("verify", report, plain).err
    renamed = shutil.copy(template, plain.with_name("renamed.dotx"))
    assert cli("verify", report, plain, "--template", renamed).status == 0
    rewrite(renamed, BODY, "Cover", "Other")
    (found,) = cli("verify", report, plain, "--template", renamed, "--json").json["differences"]
    assert (found["kind"], found["name"]) == ("input", "template renamed.dotx")
    rewrite(report, BODY, "Cover", "Approved")
    (found,) = cli("verify", report, plain, "--template", template, "--json").json["differences"]
    assert (found["kind"], found["reported"]) == ("text", "Approved of Plain case")


@pytest.mark.slow
def test_every_kind_of_forged_text_is_read(document, tmp_path, rewrite):
    path, content = tmp_path / "report.docx", word.render(document)

    def differs(part, old, new):
        path.write_bytes(content)
        rewrite(path, part, old, new)
        return word.read(path.read_bytes())[1] != word.read(content)[1]

    forgeries = {
        "the contents": (BODY, ">Record<", ">Approval<"),
        "document control": (BODY, ">Quality<", ">Authority<"),
        "what a field shows": (BODY, "<w:t>Table 2<", "<w:t>Table 1<"),
        "what a field will show": (BODY, "SEQ Figure", "QUOTE Supported"),
        "where a reference leads": (BODY, 'w:name="_Ref900000003"', 'w:name="_Ref900000006"'),
        "words as a page number": (BODY, "<w:t>4<", "<w:t>withdrawn<"),
        "the header": ("word/header1.xml", "Revision B", "Revision C"),
        "the footer": ("word/footer1.xml", "not supported", "supported"),
        "a heading's number": ("word/numbering.xml", "Annex %1", "Withdrawn %1"),
    }
    assert [name for name, forgery in forgeries.items() if not differs(*forgery)] == []
    assert not differs(BODY, "<w:t>4<", "<w:t>7<"), "Word changes page numbers when it updates the contents"


def test_a_field_reads_the_same_in_its_short_form():
    (long, short) = paragraphs = [docx.Document().add_paragraph("Table ") for _ in range(2)]
    add_field(long, "SEQ Table", "4")
    short._p.append(tag("fldSimple", short.add_run("4")._r, instr=" SEQ Table "))
    assert [next(paragraph_texts(each._p)) for each in paragraphs] == ["Table 4{SEQ Table}"] * 2

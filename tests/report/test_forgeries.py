"""The record inside a report is as easy to edit as its text, so `verify` may take neither on trust."""

import re

import docx
import pytest
from pypdf import PdfWriter
from pypdf.annotations import FreeText

import assurance
from assurance.report import compose
from assurance.report.renderers import html
from assurance.report.verify import verify_report


@pytest.fixture(autouse=True)
def without_plots(monkeypatch):
    monkeypatch.setattr(html, "_address", lambda plot: "")


def written(case):
    path = case.with_name("report.html")
    compose.write_report(assurance.assess(assurance.load_case(case)), path)
    return path


def verified(report, case):
    return verify_report(report, assurance.load_case(case)).verified


def test_naming_another_release_excuses_no_text(plain, edit):
    report = written(plain)
    report.write_text(
        re.sub(r'(bbn-assurance(?: |":"))\d[\w.+]*\w', r"\g<1>0.0.0", report.read_text("utf-8")), "utf-8"
    )
    assert verified(report, plain)
    edit(report, "is 0.0264", "is 0.0064")
    assert not verified(report, plain)


def test_text_that_is_hidden_is_a_difference(plain, edit):
    report = written(plain)
    edit(report, "<li>", "<li hidden>")
    assert not verified(report, plain)


def test_other_line_ends_are_no_difference(plain):
    report = written(plain)
    report.write_bytes(report.read_bytes().replace(b"\n", b"\r\n"))
    assert verified(report, plain)


def test_the_record_cannot_drop_the_alert_about_changed_evidence(plain, edit):
    plain.with_name("review.txt").write_text("changed")
    remark = f"assumptions: [{{text: Dry, evidence: 'review.txt sha256:{'0' * 64}'}}]"
    edit(plain, "horizon", f"{remark}\nhorizon")
    assessment = assurance.assess(assurance.load_case(plain))
    manifest = compose.manifest_of(assessment)
    evidence = tuple(each.model_copy(update={"stated": None}) for each in manifest.provenance.evidence)
    provenance = manifest.provenance.model_copy(update={"evidence": evidence})
    forged = manifest.model_copy(update={"provenance": provenance})
    report = plain.with_name("report.html")
    report.write_bytes(html.render(compose.compose(assessment, forged)))
    assert not verified(report, plain)


def test_an_uneven_table_in_the_record_is_bad_input(plain, edit):
    report = written(plain)
    edit(report, '"sampled_text":[]', '"sampled_text":[{"title":"","header":["a"],"rows":[["b","c"]]}]')
    with pytest.raises(assurance.InputError, match="uneven rows"):
        verified(report, plain)


@pytest.mark.slow
@pytest.mark.parametrize("in_a_style", [False, True])
def test_words_that_are_hidden_in_a_word_file_are_a_difference(plain, in_a_style):
    compose.write_report(
        assurance.assess(assurance.load_case(plain)), report := plain.with_name("report.docx")
    )
    file = docx.Document(report)
    run = next(each for paragraph in file.paragraphs for each in paragraph.runs if each.text)
    (file.styles["Heading 2"] if in_a_style else run).font.hidden = True
    file.save(report)
    assert not verified(report, plain)


@pytest.mark.slow
def test_a_note_laid_over_a_page_is_a_difference(plain):
    compose.write_report(
        assurance.assess(assurance.load_case(plain)), report := plain.with_name("report.pdf")
    )
    file = PdfWriter(clone_from=report)
    file.write(report)
    assert verified(report, plain)
    file.add_annotation(0, FreeText(text="Supported", rect=(50, 700, 300, 750)))
    file.write(report)
    assert not verified(report, plain)

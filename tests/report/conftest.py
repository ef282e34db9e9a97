import shutil
import subprocess
import zipfile
from datetime import UTC, datetime

import pytest
from pypdf import PdfReader

from assurance.case.document_control import DocumentControl
from assurance.case.examples import init_case
from assurance.report.document import Bullets, Diagram, Document, Heading, Paragraph, PrintedTable, Ref

STATED = """format: 1
name: Plain case
prior: {p_nf: 0.9, beta: [1, 1000]}
tests: [{name: Rig, demands: 10000, failures: 0}]
horizon: 10000
claims: [{survival: 0.97}, {pfd: 1e-3, confidence: 0.99}]
"""


@pytest.fixture(autouse=True)
def fixed_date(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")


@pytest.fixture
def plain(tmp_path):
    """A case without a network, whose report is quick to make."""
    (tmp_path / "case.yaml").write_text(STATED, encoding="utf-8")
    return tmp_path / "case.yaml"


@pytest.fixture
def example(tmp_path):
    return lambda name: init_case(tmp_path / name, name)


@pytest.fixture
def edit():
    def replace_once(path, old, new):
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new, 1), encoding="utf-8")

    return replace_once


@pytest.fixture
def word_pages(tmp_path):
    """The text of each page of a Word file, as LibreOffice lays it out."""
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")

    def pages(path):
        profile, folder = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", tmp_path / "converted"
        command = [office, profile, "--headless", "--convert-to", "pdf", "--outdir", folder, path]
        subprocess.run(command, check=True, capture_output=True)
        return [
            " ".join(each.extract_text().split()) for each in PdfReader(folder / f"{path.stem}.pdf").pages
        ]

    return pages


@pytest.fixture
def document():
    """Two of everything that has a number, and references to them. It needs no case."""
    drawing = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 50" width="640" height="50"></svg>'
    cited = ("See ", Ref("detail"), ", ", Ref("rows"), ", ", Ref("drawing"), " and ", Ref("matrix"), ".")
    control = {"number": "DOC-7", "revision": "B", "checked": {"role": "Quality", "date": "2024-01-02"}}
    return Document(
        title="Title",
        subtitle="Subtitle",
        footer="Title: not supported.",
        made=datetime(2024, 1, 1, tzinfo=UTC),
        manifest="{}",
        control=DocumentControl.model_validate(control),
        front=[Heading("Outlook", 2), Paragraph(cited), Diagram(drawing, "First drawing")],
        elements=[
            Heading("Claims"),
            PrintedTable(("Name",), [("first",)] * 40),
            Heading("Record"),
            Heading("Detail", 2, label="detail"),
            Diagram(drawing, "Second drawing", "drawing"),
        ],
        annexes=[
            Heading("Sheets"),
            Bullets(["Enough to turn the page."] * 50),
            Heading("Matrix", label="matrix"),
            Heading("Gaps", 2),
            PrintedTable(("Name",), [("second",)], caption="Rows", label="rows"),
        ],
    )


@pytest.fixture
def rewrite():
    """Replace some text once in one part of a Word file."""

    def in_part(path, part, old, new):
        with zipfile.ZipFile(path) as package:
            parts = {name: package.read(name) for name in package.namelist()}
        assert old.encode() in parts[part]
        parts[part] = parts[part].replace(old.encode(), new.encode(), 1)
        with zipfile.ZipFile(path, "w") as package:
            for name, content in parts.items():
                package.writestr(name, content)

    return in_part

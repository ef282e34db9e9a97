import hashlib
import io
import json
import math
import re
import shutil
import zipfile
from datetime import UTC, datetime

import pytest
from pypdf import PdfReader

import assurance
from assurance import assess, load_case
from assurance.case.examples import init_case
from assurance.report.compose import renderer_for, write_report
from assurance.report.document import Document, Paragraph
from assurance.report.renderers import html, pdf

pytestmark = pytest.mark.slow

FORMATS = [".html", ".pdf", ".docx"]
HOSTILE = (
    r"""<script>alert(1)</script> & "q" #panic("x") *b* $x^{$ \frac [red] =1+1 {{7*7}} Éa Ωμέγα Привет"""
)


def written(case, suffix):
    path = case.with_name(f"report{suffix}")
    write_report(assurance.assess(assurance.load_case(case)), path)
    return path


def text_of(path):
    return " ".join(" ".join(renderer_for(path).read(path.read_bytes())[1]).replace("\u200b", "").split())


@pytest.fixture(scope="module")
def gaps_report(tmp_path_factory):
    return written(init_case(tmp_path_factory.mktemp("gaps"), "a320"), ".html")


def test_the_body_holds_every_part(gaps_report, reference):
    text = text_of(gaps_report)
    parts = ["Overview of the argument", "G_source_code", "where the doubt lies", "Prior against posterior"]
    parts += [
        "Testing alone",
        "Cumulative",
        "Check it on a calculator",
        "Sensitivity",
        "Compliance matrix for level B",
    ]
    parts += [
        "GAP: not independent",
        "doubt.argument",
        "Limits",
        "References",
        "The software has no partitioning",
    ]
    parts += [f"{row['id']} {row['topic']}" for row in reference("do178c-objectives.csv")]
    assert [part for part in parts if part not in text] == []
    assert hashlib.sha256(gaps_report.with_name("fleet.csv").read_bytes()).hexdigest() in text
    assert str(gaps_report.parent) not in gaps_report.read_text(encoding="utf-8")


def test_page_one_stands_alone(example):
    pages = [page.extract_text() for page in PdfReader(written(example("flight-control"), ".pdf")).pages[:2]]
    first = " ".join(pages[0].split())
    wanted = ["Supported, on illustrative parameters", "No failure in the next 425,100 flights", "At worst"]
    wanted += ["What it rests on", "955,000 flights", "What would overturn it", "One failure", "A p_nf below"]
    assert [part for part in [*wanted, "115 illustrative", "not qualified"] if part not in first] == []
    assert pages[1].splitlines()[:2] == ["FCC-ARG-001 · Revision A", "Document control"]


def test_a_crowded_unsupported_case_still_fits_page_one(plain, edit):
    edit(plain, "claims: [", "claims: [" + "{survival: 0.999}, " * 20)
    edit(
        plain, "horizon", "defeaters: [" + ", ".join([f"{{text: {'Long worry. ' * 60}}}"] * 9) + "]\nhorizon"
    )
    pages = PdfReader(written(plain, ".pdf")).pages
    first = " ".join(pages[0].extract_text().split())
    assert ("Not supported" in first, "Long worry." in first, "One failure" in first) == (
        True,
        True,
        False,
    )
    assert pages[1].extract_text().startswith("Document control")


def test_the_headline_can_be_checked_on_a_calculator(plain):
    text = text_of(written(plain, ".html"))
    doubt, r, n, q = (
        float(re.search(rf"{name} = ([\d.e-]+\d)", text)[1]) for name in ("D = 1 − p_nf", " r", " n", " q")
    )
    risk = doubt * (1 - q) ** r * (1 - (1 - q) ** n) / (1 - doubt + doubt * (1 - q) ** r)
    assert risk == pytest.approx(1 - 2 * math.sqrt(0.9) / (1 + math.sqrt(0.9)), rel=1e-9)
    assert f"(1 − D + D × Σ(s × L)) = {risk:.7g}" in text


@pytest.mark.parametrize("name", ["waymo", "monitored"])
def test_other_kinds_of_case(example, name):
    text = text_of(written(example(name), ".html"))
    assert ("nothing to compute" in text, "Other methods" in text) == (name == "waymo", name == "monitored")


@pytest.mark.parametrize("suffix", FORMATS)
def test_users_text_stays_text(plain, edit, suffix):
    quoted = json.dumps(HOSTILE)
    edit(
        plain,
        "name: Plain case",
        f"name: {quoted}\ndescription: \"bell\\a\"\nunit: '$x^{{$'\nfleet: fleet.csv",
    )
    edit(
        plain,
        "horizon",
        f"defeaters: [{{text: {quoted}, evidence: 'javascript:alert(1) https://example.org/a'}}]\nhorizon",
    )
    plain.with_name("fleet.csv").write_text("period,demands,failures\n$\\frac{$,10,0\n<b>,10,0\n")
    report = written(plain, suffix)
    assert text_of(report).count(HOSTILE) >= 2
    assert "bell\ufffd" in text_of(report)
    if suffix == ".html":
        page = report.read_text(encoding="utf-8")
        assert (page.count("<script"), "<b>" in page) == (1, False)
        assert set(re.findall(r'href="([^#"][^"]*)"', page)) == {"https://example.org/a"}


@pytest.mark.parametrize("suffix", FORMATS)
def test_the_same_inputs_give_the_same_bytes_anywhere(plain, edit, tmp_path, monkeypatch, suffix):
    edit(plain, "horizon", "fleet: fleet.csv\nhorizon")
    (tmp_path / "fleet.csv").write_text(
        "period,flights,failures,version\n1,5,0,a\n2,5,0,b\n"
    )  # warns, with a place
    first = written(plain, suffix).read_bytes()
    monkeypatch.chdir(shutil.copytree(tmp_path, tmp_path / "copy"))
    assert written(plain.relative_to(tmp_path), suffix).read_bytes() == first


def test_a_failed_run_leaves_the_earlier_report(cli, plain, monkeypatch):
    report = written(plain, ".html")
    before = report.read_bytes()
    monkeypatch.setattr(html, "render", lambda document: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        written(plain, ".html")
    assert (report.read_bytes(), sorted(path.name for path in plain.parent.iterdir())) == (
        before,
        ["case.yaml", "report.html"],
    )
    assert "Use .html, .pdf or .docx" in cli("report", plain, "-o", plain).err


def test_no_report_is_made_if_pgmpy_disagrees(example):
    case = assurance.load_case(example("a320"))
    case.development.network.wiring.causes.into[:] = 0
    with pytest.raises(ArithmeticError, match="pgmpy"):
        write_report(assurance.assess(case), case.path.with_name("report.html"))


@pytest.mark.parametrize("suffix", FORMATS)
def test_verify_names_the_input_and_the_figure_that_differ(cli, plain, edit, suffix):
    report = plain.with_name(f"report{suffix}")
    assert cli("report", plain, "-o", report, "--no-sample").status == 0
    assert cli("verify", report, plain, "--json").json["verified"] is True
    edit(plain, "demands: 10000", "demands: 10001")
    found = cli("verify", report, plain, "--json")
    assert found.status == 1
    assert {"case.yaml", "worst_case.risk"} <= {each["name"] for each in found.json["differences"]}


def doctored(content, suffix):
    if suffix == ".html":
        return content.replace(b"is 0.0264", b"is 0.0064")
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"is 0.0264", b"is 0.0064"))
    return copy.getvalue()


@pytest.mark.parametrize("suffix", [".html", ".docx"])
def test_verify_reads_what_the_reader_sees(cli, plain, suffix):
    report = written(plain, suffix)
    report.write_bytes(doctored(report.read_bytes(), suffix))
    difference = cli("verify", report, plain, "--json").json["differences"][0]
    assert ("0.0064" in difference["reported"], "0.0264" in difference["found"]) == (True, True)


def test_verify_sees_a_page_taken_out_of_a_pdf(cli, plain):
    from pypdf import PdfWriter

    report = written(plain, ".pdf")
    writer = PdfWriter(clone_from=report)
    writer.remove_page(1)
    writer.write(report)
    found = cli("verify", report, plain)
    assert (found.status, "Document control" in " ".join(found.out.split())) == (1, True)


def test_evidence_files_are_hashed_and_checked(cli, plain, edit, tmp_path):
    (tmp_path / "memo one.txt").write_text("first")
    stale = f"old.xml sha256:{'0' * 64}"
    (tmp_path / "old.xml").write_text("<a/>")
    edit(
        plain,
        "horizon",
        f"assumptions: [{{text: Dry, evidence: 'memo one.txt#2; gone.pdf; {stale}; SVR 4.2'}}]\nhorizon",
    )
    made = cli("report", plain, "-o", tmp_path / "r.html", "--no-sample")
    assert re.findall(r"file (\S+) (was not found|has changed)", made.out) == [
        ("gone.pdf", "was not found"),
        ("old.xml", "has changed"),
    ]
    assert hashlib.sha256(b"first").hexdigest() in text_of(tmp_path / "r.html")
    (tmp_path / "memo one.txt").write_text("second")
    (difference,) = cli("verify", tmp_path / "r.html", plain, "--json").json["differences"]
    assert (difference["kind"], difference["name"]) == ("evidence", "memo one.txt")


def test_a_sampled_report_verifies_and_a_doctored_sample_does_not(cli, plain, edit):
    report = plain.with_name("report.html")
    assert cli("report", plain, "-o", report, "--seed", 3).status == 0
    assert "R-hat" in text_of(report)
    assert cli("verify", report, plain).status == 0
    risk = json.loads(html.read(report.read_bytes())[0])["results"]["sampled"]["risk"]
    edit(report, f'"risk":{risk!r}', f'"risk":{risk / 2!r}')
    assert [each["name"] for each in cli("verify", report, plain, "--json").json["differences"]] == [
        "sampled.risk"
    ]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_file_that_is_no_report_is_bad_input(cli, plain, suffix):
    plain.with_suffix(suffix).write_text("hello")
    found = cli("verify", plain.with_suffix(suffix), plain)
    assert (found.status, f"case{suffix}" in found.err) == (2, True)


@pytest.mark.browser
@pytest.mark.parametrize("width", [1280, 380])
def test_in_a_browser_nothing_is_fetched_or_cut_off(page, gaps_report, width):
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(gaps_report.as_uri())
    assert [url for url in fetched if not url.startswith("data:")] == [gaps_report.as_uri()]
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.images].length > 5 && [...document.images].every(i => i.naturalWidth)")
    beyond = "[...document.querySelectorAll('svg text')].filter(t => t.getBBox().x + t.getBBox().width > 641).length"
    assert page.evaluate(beyond) == 0


def test_a_long_word_in_the_title_breaks_onto_further_lines():
    made = datetime(2024, 1, 1, tzinfo=UTC)
    lines = pdf.read(pdf.render(Document("W" * 72, "", "", made, [Paragraph("text")] * 3, "{}")))[1]
    assert [line.count("W") for line in lines if "W" in line] == [24, 24, 24]


def test_the_calculator_uses_the_demands_that_count(tmp_path):
    case = {"prior": {"p_nf": 0.9, "beta": [1, 10]}, "horizon": 10, "uncertainty": {"detection": 0.5}}
    found = assess(load_case(case | {"tests": [{"demands": 30, "failures": 0}]}))
    write_report(found, tmp_path / "report.html")
    text = text_of(tmp_path / "report.html")

    def figure(pattern):
        return float(re.search(pattern.replace("#", r"([\d.e-]+)"), text)[1])

    assert figure("β′ = β . r − k = #") == 10 + figure(r"r = # \w+ count on the Beta prior")
    q, r = figure(" q = #"), figure(r"r = # \w+ passed")
    passes = (1 - q) ** r
    assert figure(" L = #") == pytest.approx(passes, rel=1e-5)
    risk = 0.1 * passes * (1 - (1 - q) ** 10) / (0.9 + 0.1 * passes)
    assert figure(r"Σ\(s × L\)\) = #") == pytest.approx(risk, rel=1e-5)

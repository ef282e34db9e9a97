"""The explorer in real JupyterLab. The tests share a server and a window, and each runs its cells on a new case."""

import json
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import openpyxl
import pytest
from playwright.sync_api import expect

from assurance import assess, load_case
from assurance.case.examples import init_case
from assurance.display import up
from assurance.formats.locks import locked
from tests.formats.matrix.test_workbook_edit import DUE, column, kept_workbook
from tests.views.explorer_page import guidance, guidance_of, keyed, number, read
from tests.views.lab import PATIENCE, jupyter_lab
from tests.views.test_explorer_figures import elicited

pytestmark = [pytest.mark.browser, pytest.mark.slow]

CELLS = (
    "import assurance\nfrom assurance.views import Explorer\n"
    "case = assurance.load_case('case')\nassessment = assurance.assess(case)",
    "Explorer(case)",
    "assurance.write_report(assessment, 'report.html')",
    # From here on the case file cannot be replaced. A save writes it after the matrix.
    "import errno, os\nreplace = os.replace\n"
    "def failing(old, new):\n"
    "    if str(new).endswith('case.yaml'): raise OSError(errno.EIO, 'Input/output error')\n"
    "    replace(old, new)\n"
    "os.replace = failing",
    "os.replace = replace",
)
_NOTEBOOK = "jupyterapp.shell.currentWidget"


class Lab:
    """One notebook in a window of its own, with a kernel of its own."""

    def __init__(self, browser, address, folder, name="explore"):
        self._place = browser, address, folder
        self.page, parts = browser.new_page(viewport={"width": 1280, "height": 720}), urlsplit(address)
        self.case, self.view = folder / "case", self.page.locator(".bx-explorer")
        self.page.set_default_timeout(PATIENCE * 1000)
        self.page.goto(
            f"http://{parts.netloc}/lab/workspaces/{Path(name).name}/tree/{name}.ipynb?{parts.query}"
        )
        self.wait_for_the_kernel()

    def another(self, name):
        return Lab(*self._place, name)

    def wait_for_the_kernel(self):
        self.page.wait_for_function(f"window.{_NOTEBOOK}?.sessionContext?.session?.kernel?.status === 'idle'")

    def run(self, cell):
        select = f"{_NOTEBOOK}.content.activeCellIndex = {cell}"
        self.page.evaluate(
            f"async () => {{ {select}; await jupyterapp.commands.execute('notebook:run-cell'); }}"
        )

    def show(self, load=True):
        if load:
            self.run(0)
        self.view.evaluate_all("all => all.forEach((each) => each.classList.add('old'))")
        self.run(1)
        expect(self.page.locator(".bx-explorer:not(.old)")).to_be_visible()

    def set(self, name, state):
        keyed(self.page, "search").fill(name)
        keyed(self.page, f"set:{name}:{state}").click()

    def save(self, then):
        keyed(self.page, "save").click()
        expect(self.view).to_contain_text(then)

    def saved(self, name):
        return load_case(self.case).development.evidence.compliance(name)


@pytest.fixture(scope="module")
def window(browser, tmp_path_factory):
    pytest.importorskip("jupyterlab")
    folder = tmp_path_factory.mktemp("work")
    empty = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = [empty | {"source": source} for source in CELLS]
    notebook = {"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 4}
    for name in ("explore", "second"):
        (folder / f"{name}.ipynb").write_text(json.dumps(notebook))
    expect.set_options(timeout=PATIENCE * 1000)
    with jupyter_lab(folder, tmp_path_factory.mktemp("home")) as address:
        lab = Lab(browser, address, folder)
        yield lab
        lab.page.close()


@pytest.fixture
def lab(window):
    shutil.rmtree(window.case, ignore_errors=True)
    init_case(window.case)
    return window


def add_to_case(lab, line):
    with (lab.case / "case.yaml").open("a") as case:
        case.write(f"{line}\n")


def test_a_click_is_assessed_in_full_and_saved(lab):
    add_to_case(lab, "uncertainty: {p_nf: model}")
    lab.show()
    page = lab.page
    keyed(page, "node:source_code").click()
    keyed(page, "set:A-5.1:partial").click()
    page.keyboard.press("ArrowRight")
    keyed(page, "set:A-5.2:failed").click()
    expect(lab.view).to_contain_text("2 changes not saved. Assessed in full.")
    page.keyboard.press("Control+z")
    expect(lab.view).to_contain_text("1 change not saved. Assessed in full.")
    risk, supposed = read(page)["risk"], guidance(page)
    keyed(page, "cite:A-5.1").press_sequentially("a b dd")
    lab.save("Saved 1 change")
    expect(lab.view).to_contain_text("The case as saved")
    found = assess(load_case(lab.case))
    assert (found.gaps, up(found.worst_case.risk), read(page)["saved risk"]) == ({"A-5.1"}, risk, risk)
    assert lab.saved("A-5.1").evidence.count("a b dd") == 1
    assert supposed == guidance_of(found, ", with your changes")
    assert guidance(page) == guidance_of(found)


def test_failed_coverage_does_not_raise_p_nf_of_an_elicited_case(lab):
    add_to_case(lab, f"model: {elicited(lab.case, 'doubt.')}")
    lab.show()
    lab.set("A-7.5", "failed")
    expect(lab.view).to_contain_text("Assessed in full.")
    shown = read(lab.page)
    assert number(shown["p_nf"]) <= number(shown["saved p_nf"])
    assert "on illustrative parameters" in shown["qualifiers"]


def test_after_a_save_the_cell_shows_the_new_verdict_and_the_old_assessment_gives_no_report(lab):
    lab.show()
    assert read(lab.page)["verdict"] == "✓ SUPPORTED"
    lab.set("A-5.1", "open")
    lab.save("Saved 1 change")
    lab.show(load=False)
    assert (read(lab.page)["verdict"], read(lab.page)["changes"]) == ("✕ NOT SUPPORTED", [])
    lab.run(2)
    expect(lab.page.get_by_text("the assessment is out of date").last).to_be_attached()
    assert not (lab.case.parent / "report.html").exists()


@pytest.mark.parametrize("way", ["revert:A-5.1", "reset"])
def test_evidence_text_that_was_taken_back_does_not_return(lab, way):
    cited = lab.saved("A-5.1").evidence
    lab.show()
    lab.set("A-5.1", "partial")
    keyed(lab.page, "cite:A-5.1").fill("A mistake")
    keyed(lab.page, way).click()
    lab.set("A-5.1", "open")
    expect(keyed(lab.page, "cite:A-5.1")).to_have_value(cited)
    lab.save("Saved 1 change")
    assert (lab.saved("A-5.1").status, lab.saved("A-5.1").evidence) == ("open", cited)


def test_after_a_restart_save_says_so_and_the_changes_come_back(lab):
    lab.show()
    lab.set("A-5.1", "partial")
    lab.page.evaluate(f"{_NOTEBOOK}.sessionContext.restartKernel()")
    lab.wait_for_the_kernel()
    lab.set("A-5.2", "open")
    keyed(lab.page, "cite:A-5.1").fill("Review 12")
    lab.save("NOT SAVED")
    assert lab.saved("A-5.1").status == "satisfied"
    lab.show()
    expect(lab.view).to_contain_text("Save them again")
    lab.save("Saved 2 changes")
    assert (lab.saved("A-5.1").evidence, lab.saved("A-5.2").status) == ("Review 12", "open")


def test_the_button_brings_the_next_steps_into_the_window(lab):
    lab.show()
    lab.page.set_viewport_size({"width": 1280, "height": 500})
    try:
        keyed(lab.page, "steps").evaluate("button => button.scrollIntoView({block: 'end'})")
        first = lab.view.locator(".bx-steps li").first
        expect(first).not_to_be_in_viewport()
        keyed(lab.page, "steps").click()
        expect(first).to_be_in_viewport(ratio=0.9)
    finally:
        lab.page.set_viewport_size({"width": 1280, "height": 720})


def test_a_save_inside_a_range_row_keeps_the_total_the_formulas_and_the_dates(lab, through_libreoffice):
    kept_workbook().save(matrix := lab.case / "matrix.xlsx")
    case = lab.case / "case.yaml"
    case.write_text(case.read_text().replace("objectives.csv", "matrix.xlsx"))
    through_libreoffice(matrix)
    lab.show()
    lab.set("A-3.3", "open")
    lab.save("The range that held A-3.3 now has a row for each objective.")
    sheet = openpyxl.load_workbook(through_libreoffice(matrix), data_only=True).active
    assert column(sheet, "A", 3, 8) == ["A-3.1", "A-3.2", "A-3.3", "A-3.4", "A-4.1-2", "Total"]
    assert column(sheet, "B", 3, 8) == ["Done", "Done", "To do", "Done", "Done", 4]
    assert column(sheet, "C", 3, 7) == [DUE] * 5
    assert column(sheet, "E", 3, 8) == [2, 20, 20, 20, 200, 262]
    assert sheet.tables["Matrix"].ref == "A2:G7"


def test_two_notebooks_that_save_at_once_keep_both_edits(lab):
    second = lab.another("second")
    edits = {"A-5.1": lab, "A-5.2": second}
    for name, each in edits.items():
        each.show()
        each.set(name, "open")
        expect(each.view).to_contain_text("Assessed in full.")
    # Both have read the case, and are waiting for their turn, before either may write.
    with locked(lab.case / "case.yaml"):
        for each in edits.values():
            each.save("NOT SAVED yet")
    for each in edits.values():
        expect(each.view).to_contain_text("Saved 1 change")
    second.page.close()
    assert [lab.saved(name).status for name in edits] == ["open", "open"]


def test_a_failed_second_write_leaves_the_files_as_they_were_and_the_changes_on_screen(lab):
    before = {path: path.read_bytes() for path in lab.case.glob("*.*")}
    lab.show()
    lab.set("A-5.1", "open")
    lab.set("maturity", "low")
    lab.run(3)
    try:
        lab.save("Input/output error")
    finally:
        lab.run(4)
    assert {path: path.read_bytes() for path in lab.case.glob("*.*")} == before
    lab.save("Saved 2 changes")


@pytest.mark.parametrize(
    ("example", "lesson", "text"),
    [
        ("flight-control", "03-fleet", "425,100"),
        ("pitch-control", "03-fleet", "Pitch control"),
        ("flight-control", "04-sensitivity", "Flight control computer"),
    ],
)
def test_a_lesson_runs_to_its_end_on_what_the_folder_holds(window, example, lesson, text):
    init_case(window.case.parent / f"{example}-{lesson}", example)
    opened = window.another(f"{example}-{lesson}/notebooks/{lesson}")
    opened.page.evaluate("jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
    opened.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    code = f"{_NOTEBOOK}.model.toJSON().cells.filter((cell) => cell.cell_type === 'code')"
    failed = "(cell) => cell.outputs.some((each) => each.output_type === 'error')"
    opened.page.wait_for_function(f"{code}.at(-1).execution_count || {code}.some({failed})", polling=200)
    outputs = [each for cell in opened.page.evaluate(code) for each in cell["outputs"]]
    opened.page.close()
    assert [each for each in outputs if each["output_type"] == "error"] == []
    assert text in json.dumps(outputs)
    assert "nothing to sweep" not in json.dumps(outputs)

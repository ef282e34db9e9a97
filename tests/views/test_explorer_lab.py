"""The explorer in real JupyterLab. The tests share a server and a window, and each runs its cells on a new case."""

import json
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from assurance import assess, load_case
from assurance.case.examples import init_case
from assurance.display import up
from tests.views.explorer_page import keyed, number, read
from tests.views.lab import PATIENCE, jupyter_lab
from tests.views.test_explorer_figures import elicited

pytestmark = [pytest.mark.browser, pytest.mark.slow]

CELLS = (
    "import assurance\nfrom assurance.views import Explorer\n"
    "case = assurance.load_case('case')\nassessment = assurance.assess(case)",
    "Explorer(case)",
    "assurance.write_report(assessment, 'report.html')",
)
_NOTEBOOK = "jupyterapp.shell.currentWidget"


class Lab:
    def __init__(self, page, folder):
        self.page, self.case, self.view = page, folder / "case", page.locator(".bx-explorer")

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
    (folder / "explore.ipynb").write_text(json.dumps(notebook))
    expect.set_options(timeout=PATIENCE * 1000)
    with jupyter_lab(folder, tmp_path_factory.mktemp("home")) as address:
        page, parts = browser.new_page(viewport={"width": 1280, "height": 720}), urlsplit(address)
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(f"http://{parts.netloc}/lab/tree/explore.ipynb?{parts.query}")
        lab = Lab(page, folder)
        lab.wait_for_the_kernel()
        yield lab
        page.close()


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
    risk = read(page)["risk"]
    keyed(page, "cite:A-5.1").press_sequentially("a b dd")
    lab.save("Saved 1 change")
    expect(lab.view).to_contain_text("The case as saved")
    found = assess(load_case(lab.case))
    assert (found.gaps, up(found.worst_case.risk), read(page)["saved risk"]) == ({"A-5.1"}, risk, risk)
    assert lab.saved("A-5.1").evidence.count("a b dd") == 1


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

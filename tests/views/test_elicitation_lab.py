"""The workshop in real JupyterLab and Chromium. The tests share a server, a browser and a window."""

import os
import re
import shlex
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from assurance import assess, load_case, load_model
from assurance.case.examples import init_case
from assurance.display import up
from assurance.elicitation.record import Event, Judgement
from assurance.formats.elicitation.record_file import RecordFile
from tests.views.lab import PATIENCE, Notebook, jupyter_lab

pytestmark = [pytest.mark.slow, pytest.mark.browser]

CAUSES = (
    "argument",
    "high_level_requirements",
    "low_level_requirements",
    "architecture",
    "source_code",
    "parameter_data",
    "integration",
)
QUARTILES = ("Lower (25%)", "Median (50%)", "Upper (75%)")
SHOW, USE, SAVE = "Show everyone's answers", "Write it and use it in the case", "Save and next"


class Lab:
    def __init__(self, browser, address, work, home):
        self.browser, self.address, self.work, self.home = browser, address, work, home
        self.notebook, self.file = Notebook(browser, address, home), RecordFile(work / "elicitation.yaml")

    def record(self, bests, causes=CAUSES, rationale=""):
        """Round 1, as if it had been typed."""
        given = {"of": 1000, "time": "2025-01-31", "rationale": rationale}
        self.file.add(
            [
                Judgement(
                    expert=name, question=f"doubt.{cause}", low=best / 2, best=best, high=2 * best, **given
                )
                for name, best in bests.items()
                for cause in causes
            ]
        )

    def open(self):
        self.notebook.run_all()
        return self.notebook


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    pytest.importorskip("jupyterlab")
    browsers = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    if not (found := os.environ.get("CHROMIUM") or next(filter(None, browsers), None)):
        pytest.skip("browser test: Chromium is not on PATH and CHROMIUM is not set")
    expect.set_options(timeout=PATIENCE * 1000)
    work, home = init_case(tmp_path_factory.mktemp("work")).parent, tmp_path_factory.mktemp("home")
    with jupyter_lab(work, home) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=["--disable-quic", "--disable-gpu"])
        yield Lab(browser, address, work, home)
        browser.close()


@pytest.fixture
def lab(shared):
    case, files = (shared.work / "case.yaml").read_bytes(), set(shared.work.iterdir())
    yield shared
    (shared.work / "case.yaml").write_bytes(case)
    for path in set(shared.work.iterdir()) - files:
        path.unlink()


def test_experts_and_each_ones_training_outlast_the_kernel_and_the_first_screen_says_what_is_next(lab):
    notebook, names = lab.open(), ["Expert <b>$1$", "Expert B", "Expert C"]
    for text in ("Next: Add each expert", "8. Write the report", "To record a consensus"):
        expect(notebook.text(text)).to_be_in_viewport()
    notebook.press("Go to Experts", "The experts")
    for name in names:
        notebook.add(name)
    notebook.tab("Training", "Choose who is training")
    for name, high in zip(names, ("100", "1,200"), strict=False):
        notebook.choose("Expert", name)
        notebook.sees("For each question")
        for place in range(6):
            notebook.field("Low").nth(place).fill("1")
            notebook.field("High").nth(place).fill(high)
        notebook.press("Save, and show the true values", f"The record has the score of {name}")

    notebook.restart()
    notebook.sees("Next: Let Expert C try the training")
    for name, trained in zip(names, ("Done", "Done", "No"), strict=True):
        expect(notebook.row(name)).to_contain_text(trained)
    notebook.press("Go to Training", "Choose who is training")
    notebook.choose("Expert", "Expert B")
    # 49.7, 275 and 939 lie below 1,200, and only the first lies below 100.
    notebook.sees("inside 3 of 6")
    assert "inside 1 of 6" in lab.file.read().training_of(names[0]).text


def test_two_notebooks_share_a_record_and_each_answer_reopens_as_it_was_given(lab):
    one = lab.open()
    one.tab("Answer", "Choose who is answering")
    one.add("Expert A")
    one.type("0", "2", "9")
    one.press("Ask again out of 10,000", "Of 10,000 systems")
    expect(one.field("High (95%)")).to_have_value("90")
    one.type("1.234", "20", "1,200")
    one.press(SAVE, "Saved Beyond the standard: 1.234, 20, 1200 of 10,000")
    one.button("Quartiles").click()
    one.type("1", "2", "4", labels=QUARTILES)
    one.press(SAVE, "Saved High-level")

    one.press("Roulette", "Total: 0 chips")
    plus = one.button("+").nth(5)
    plus.scroll_into_view_if_needed()
    place = plus.bounding_box()
    for chips in range(1, 21):
        one.page.mouse.click(place["x"] + place["width"] / 2, place["y"] + place["height"] / 2)
        if chips % 5 == 0:
            one.sees(f"Total: {chips} chips")
            assert plus.bounding_box() == place
    one.sees("Your chips and the fit")
    one.page.mouse.wheel(0, 5000)
    expect(one.text("Outside these")).to_be_in_viewport()
    one.page.mouse.move(400, place["y"])
    one.page.evaluate("document.querySelector('.jp-WindowedPanel-outer').scrollTop = 5000")
    for each in (one.button(SAVE), one.text("3 of 8")):
        expect(each).to_be_in_viewport(ratio=1)
    one.press(SAVE, "Saved Low-level")

    notebooks = lab.work / "notebooks"
    shutil.copy(notebooks / "02-elicitation.ipynb", notebooks / "second.ipynb")
    two = Notebook(lab.browser, lab.address, lab.home, "second")
    two.run_all()
    two.tab("Answer", "Choose who is answering")
    two.add("Expert B")
    two.type("7", "8", "9")
    two.press(SAVE, "Saved Beyond")

    one.restart()
    one.tab("Answer", "Choose who is answering")
    expect(one.field("Expert")).to_have_value("Choose")
    one.answer_as("Expert A", "4 of 8")
    one.open_question(3)
    one.sees("Total: 20 chips")
    one.open_question(2)
    expect(one.field("Upper (75%)")).to_have_value("4")
    one.open_question(1)
    expect(one.field("Low (5%)")).to_have_value("1.234")

    # The second notebook still shows round 1 when the first ends it.
    two.open_question(1)
    one.tab("Compare and pool", "This ends round 1")
    one.press(SHOW, "Panel of 2 experts")
    two.type("1", "2", "3")
    two.press(SAVE, "so it went into round 2")
    two.page.close()
    answers = [each for each in lab.file.read().answers if each.expert == "Expert B"]
    assert [(each.round, each.points) for each in answers] == [(1, (7, 8, 9)), (2, (1, 2, 3))]


def test_a_consensus_outlasts_the_kernel_and_the_annex_shows_it(lab, cli, tmp_path):
    lab.record({"Test lead": 0.3, "Ines Okafor": 0.5}, rationale="Test coverage is weak, as Okafor said")
    lab.record({"Worried": 60}, ["argument"])
    notebook = lab.open()
    notebook.tab("Compare and pool", "This ends round 1")
    notebook.press(SHOW, "Test coverage is weak, as [name] said")
    notebook.field("Question").select_option(value="Beyond the standard (in conflict)")
    chart = notebook.form.get_by_role("img", name="Beyond the standard")
    linear = chart.locator("polyline").get_attribute("points")
    notebook.choose("Pool", "The most pessimistic expert")
    expect(chart.locator("polyline")).not_to_have_attribute("points", linear)
    notebook.choose("Pool", "Linear: keep every tail")
    expect(chart.locator("polyline")).to_have_attribute("points", linear)

    notebook.field("Question").select_option(value="Source code")
    notebook.sees("a fault in the source code")
    notebook.press("Record a consensus", "of 8: Source code")
    notebook.sees("Enter the range that the whole panel agrees on")
    notebook.open_question(1)
    notebook.type("0.2", "0.5", "2")
    notebook.press(SAVE, "Saved Beyond")
    notebook.tab("Compare and pool", SHOW)
    notebook.press(SHOW, "The record holds a consensus, which this pool does not use")
    notebook.press(USE, "Nothing is written yet")
    notebook.choose("Pool", "The recorded consensus")
    notebook.sees("experts: recorded consensus")

    notebook.restart()
    notebook.tab("Compare and pool", SHOW)
    notebook.press(SHOW, "experts: recorded consensus")
    notebook.press(USE, "case.yaml now uses it")
    agreed = load_model(lab.work / "elicited.yaml").parameters["doubt.argument"]
    assert (agreed.pool, agreed.high) == ("recorded consensus", 0.002)

    assert_the_annex_shows(lab, cli, tmp_path, ["0.2", "0.5", "2", up(1000 * agreed.value)], "supported")


def assert_the_annex_shows(lab, cli, folder, figures, verdict):
    assert cli("report", lab.work / "case.yaml", "-o", folder / "report.html", "--no-sample").status == 0
    report = lab.browser.new_page()
    report.goto((folder / "report.html").as_uri())
    values = report.get_by_role("table").filter(has_text="Spread")
    cells = values.get_by_role("row").filter(has_text="Beyond the standard").locator("td, th")
    assert cells.all_inner_texts()[2:6] == figures
    whole = report.get_by_role("row").filter(has_text="Whole panel").locator("td, th").all_inner_texts()
    assert whole[2:] == [up(assess(load_case(lab.work)).leading.worst_case.risk), verdict]
    report.close()


def test_a_model_from_an_earlier_round_has_that_round_in_the_annex(lab, cli, tmp_path):
    lab.record({"Expert A": 0.4, "Expert B": 0.4})
    later = {"low": 30, "best": 60, "high": 120, "of": 1000, "time": "2025-02-01", "round": 2}
    lab.file.add([Judgement(expert="Expert A", question="doubt.argument", **later)])
    notebook = lab.open()
    notebook.tab("Compare and pool", SHOW)
    notebook.press(SHOW, "Panel of 2 experts")
    notebook.choose("After round", "1")
    notebook.sees("answers from after round 1, which this pool does not use")
    notebook.press(USE, "case.yaml now uses it")
    used = up(1000 * load_model(lab.work / "elicited.yaml").parameters["doubt.argument"].value)
    # The round that was left out is a defeater.
    assert_the_annex_shows(lab, cli, tmp_path, ["0.2", "0.4", "0.8", used], "not supported")


def test_a_double_click_saves_one_answer(lab):
    lab.record({"Expert A": 1})
    lab.file.add(log=[Event(time="2025-01-31", kind="revealed", round=1)])
    notebook = lab.open()
    notebook.tab("Answer", "Choose who is answering")
    notebook.answer_as("Expert A", "What the group said before")
    expect(notebook.button(SAVE)).to_be_in_viewport(ratio=1)
    notebook.button(SAVE).dblclick()
    notebook.sees("2 of 8")
    # The slowest double click: its second half lands when the next question, with last round's numbers, is up.
    notebook.button(SAVE).evaluate(
        """save => new MutationObserver((_, watching) => {
            if (save.closest(".pane").textContent.includes("3 of 8")) { watching.disconnect(); save.click(); }
        }).observe(save.closest(".pane"), {childList: true, subtree: true})"""
    )
    notebook.press(SAVE, "3 of 8")
    notebook.open_question(5)
    notebook.press(SAVE, "Saved Source code")
    again = [each.question for each in lab.file.read().answers if each.round == 2]
    assert again == [f"doubt.{CAUSES[place]}" for place in (0, 1, 4)]


def test_typed_text_stays_through_a_change_of_tab(lab):
    lab.record({"Expert A": 1}, ["argument"])
    notebook = lab.open()
    typed = {
        ("Briefing", "What to count"): {"A failure is": "Runaway", "Handout": "ours.html"},
        ("Experts", "The experts"): {"New expert": "Half a na", "New name": "B", "Because": "Left"},
        ("Questionnaires", "Seed questions"): {"Seed table": "ours.csv"},
    }
    for screen, fields in typed.items():
        notebook.tab(*screen)
        for label, text in fields.items():
            notebook.field(label).fill(text)
    notebook.tab("Training", "Choose who is training")
    notebook.choose("Expert", "Expert A")
    notebook.field("Low").first.fill("17")
    notebook.tab("Answer", "Choose who is answering")
    notebook.answer_as("Expert A", "2 of 8")
    notebook.open_question(4)
    notebook.field("Best (50%)").fill("3")
    notebook.form.get_by_placeholder("Rationale").fill("Seen twice")

    # The kernel answers in order, so once the overview shows a new expert it has handled every change of tab.
    for screen in [*typed, ("Training", "For each question"), ("Answer", "4 of 8")]:
        notebook.tab(*screen)
    lab.file.join("Latecomer")
    notebook.tab("Overview", "Latecomer")
    values = "fields => fields.map(each => each.value)"
    held = set(notebook.form.locator("input, textarea").evaluate_all(values))
    assert held >= {"17", "3", "Seen twice", *(text for fields in typed.values() for text in fields.values())}
    assert lab.file.read().people == ("Latecomer", "Expert A")


def test_a_corrected_questionnaire_under_a_new_name_clears_the_defeater(lab, cli, monkeypatch):
    def unread():
        return [each for each in load_case(lab.work).remarks if each.id.startswith("questionnaire-unread")]

    def write(name, row):
        (lab.work / name).write_text(f"expert,id,out of,low,best,high\n{row}\n")

    def read(name, then):
        notebook.field("Filled file, or folder of them").fill(name)
        notebook.press("Read the answers", then)

    lab.record({"Expert A": 1}, ["argument"])
    monkeypatch.chdir(lab.work)
    cli("elicit", "pool", "elicitation.yaml", "-o", "panel.yaml")
    with (lab.work / "case.yaml").open("a") as case:
        case.write("model: panel.yaml\n")
    write("b.csv", "B,doubt.argument,1000,1,most,9")
    write("b corrected.csv", "B,doubt.argument,1000,1,5,9")
    write("c.csv", ",doubt.argument,1000,1,5,9")
    write("c2.csv", "C,doubt.argument,1000,1,5,9")
    notebook = lab.open()
    notebook.tab("Questionnaires", "Seed questions")
    read("b.csv", "'most' is not a number")
    assert unread()
    read("b corrected.csv", "b corrected.csv takes the place of")
    assert not unread()

    # Nothing can tell whose this one was, so the advice has to say how to name it.
    read("c.csv", "the expert needs a name")
    advice = re.search("'assurance (.*?)'", unread()[0].text)[1]
    assert cli(*shlex.split(advice.replace("CORRECTED", "c2.csv").replace("CASE", "case.yaml"))).status == 0
    assert not unread()

"""The explorer as people use it: the lone file by keyboard, and the command to paste."""

import json
import shlex

import pytest

from assurance import assess, example_path, load_case
from assurance.case.examples import init_case
from tests.assessment.test_headline import elicited
from tests.network.test_model_file import SMALL
from tests.views.explorer_page import guidance, guidance_of, keyed, number, read, show, suppose

pytestmark = [pytest.mark.browser, pytest.mark.slow]

MARKUP = '</script><img src="x.png"><b>$x$ & {y}</b>'


def tab_to(page, key):
    for _ in range(150):
        page.keyboard.press("Tab")
        if focused(page) == key:
            return
    pytest.fail(f"Tab never reaches {key}")


def focused(page):
    return page.evaluate("document.activeElement.dataset.key")


def test_the_keyboard_alone_sets_undoes_and_resets(page, tmp_path):
    show(page, load_case(example_path("flight-control")), tmp_path)
    saved = read(page)
    tab_to(page, "node:source_code")
    page.keyboard.press("Enter")
    tab_to(page, "set:A-2.6:satisfied")
    for key in ("ArrowDown", "ArrowRight"):
        page.keyboard.press(key)
    assert (focused(page), read(page)["gaps"]) == ("set:A-5.1:partial", ["A-5.1"])
    partial = read(page)
    for key in ("Tab", "Space"):
        page.keyboard.press(key)
    assert read(page)["bars"]["source_code:faulty"][0] > partial["bars"]["source_code:faulty"][0]
    page.keyboard.press("Control+z")
    assert read(page) == partial
    page.keyboard.press("Escape")
    assert focused(page) == "node:source_code"
    tab_to(page, "reset")
    page.keyboard.press("Enter")
    assert read(page) == saved
    for key in ("Shift+Tab", "Enter"):
        page.keyboard.press(key)
    assert read(page) == partial


@pytest.mark.parametrize("name", ["flight-control", "a320", "elicited"])
def test_the_margin_and_the_next_steps_are_those_of_assess_and_say_when_they_are_as_saved(
    page, tmp_path, name
):
    case = elicited() if name == "elicited" else load_case(example_path(name))
    found, as_saved = assess(case), ", as saved, without your changes"
    show(page, case, tmp_path)
    assert found.next_steps
    assert guidance(page) == guidance_of(found)
    suppose(page, {"A-5.1": "failed"})
    assert guidance(page) == guidance_of(found, as_saved)
    keyed(page, "reset").click()
    assert guidance(page) == guidance_of(found)
    keyed(page, "fault").select_option("source_code")
    assert guidance(page) == guidance_of(found, as_saved)


def test_an_objective_shows_its_evidence_its_parameters_and_what_it_is_worth(page, tmp_path):
    work = init_case(tmp_path / "work").parent
    show(page, load_case(work), tmp_path)
    keyed(page, "chip:process_quality:A-1.1").click()
    panel = page.locator(".bx-inspector")
    for text in ("FCC-01 Plans", "weight.A-1.1 0.25 (0.0823 to 0.444) illustrative"):
        assert text in panel.inner_text()
    matrix = work / "objectives.csv"
    matrix.write_text(matrix.read_text().replace("A-1.1,satisfied", "A-1.1,open"))
    found = assess(load_case(work))
    _, p_nf, risk = panel.get_by_role("row", name="open").get_by_role("cell").all_inner_texts()
    assert 1 <= (1 - number(p_nf)) / found.standing.prior.doubt < 1.01
    assert 1 <= number(risk) / found.worst_case.risk < 1.01


def test_users_text_stays_text_the_file_asks_for_nothing_and_its_command_saves(
    page, cli, tmp_path, monkeypatch
):
    odd, quoted = "-R $2's=a:b", json.dumps(MARKUP)
    model = SMALL.replace("id: R2", f'id: "{odd}"').replace("[R1, R2]", f'[R1, "{odd}"]')
    model = model.replace("omission.R2", f'"omission.{odd}"').replace("made up", quoted)
    (tmp_path / "house.yaml").write_text(model.replace("Code", quoted).replace("Review", quoted))
    (tmp_path / "o.csv").write_text("Status;Objective;Independent\nsatisfied;R1;yes\n")
    case = tmp_path / "my case.yaml"
    case.write_text(
        f"format: 1\nname: {quoted}\nmodel: house.yaml\nlevel: high\nobjectives: o.csv\nhorizon: 9\n"
    )
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(error))
    show(page, load_case(case), tmp_path)
    shown = suppose(page, {"R1": "partial", odd: "satisfied"})
    assert page.title() == page.locator("h2").inner_text() == page.locator("h3").inner_text() == MARKUP
    assert (page.locator("img").count(), requests, errors) == (0, [page.url], [])

    monkeypatch.chdir(tmp_path)
    program, *arguments = shlex.split(command := keyed(page, "paste").input_value())
    assert (program, "$" in command, cli(*arguments).status) == ("assurance", False, 0)
    found = assess(load_case(case))
    assert found.built.evidence.compliance(odd).status == "satisfied"
    assert 1 <= (1 - number(shown["p_nf"])) / found.standing.prior.doubt < 1.03

"""The notebook in real JupyterLab: type answers, see the feedback, kill the kernel, resume."""

import json
import os
import re
import secrets
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from assurance import assess, load_case
from assurance.case.examples import init_case
from assurance.formats.elicitation.record_file import read_record

PATIENCE = 90
DISABLED = {
    "@jupyterlab/apputils-extension:announcements": True,
    "@jupyterlab/extensionmanager-extension": True,
}


@contextmanager
def jupyter_lab(root, home):
    """JupyterLab on loopback, with its news, update check and extension manager off. Gives its address."""
    (home / "config" / "labconfig").mkdir(parents=True)
    (home / "config" / "labconfig" / "page_config.json").write_text(
        json.dumps({"disabledExtensions": DISABLED})
    )
    # Each kernel notes its process id, so that the test can kill that process and no other.
    startup = home / "ipython" / "profile_default" / "startup" / "pid.py"
    startup.parent.mkdir(parents=True)
    startup.write_text(
        f"import os, pathlib\npathlib.Path({str(home / 'kernel.pid')!r}).write_text(str(os.getpid()))"
    )
    token = secrets.token_hex(16)
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--ServerApp.ip=127.0.0.1",
        "--ServerApp.port=0",
        f"--ServerApp.root_dir={root}",
        f"--IdentityProvider.token={token}",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        "--LabApp.expose_app_in_browser=True",
        "--LanguageServerManager.autodetect=False",
    ]
    with (home / "lab.log").open("w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options],
            env=os.environ | {name: str(home / folder) for name, folder in folders.items()},
            stdout=log,
            stderr=log,
        )
    try:
        port = wait_for(
            lambda: re.search(r"http://127\.0\.0\.1:([1-9]\d*)/", (home / "lab.log").read_text())
        )[1]
        wait_for(lambda: is_listening(int(port)))
        yield f"http://127.0.0.1:{port}/doc/tree/notebooks/02-elicitation.ipynb?token={token}"
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.2)
    return found


def run_all(page):
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.evaluate("void jupyterapp.commands.execute('runmenu:run-all')")
    page.get_by_role("tab", name="Case evidence").wait_for()


def type_answer(page, *numbers):
    for label, number in zip(("Low (5%)", "Best (50%)", "High (95%)"), numbers, strict=True):
        page.get_by_label(label).fill("")
        page.get_by_label(label).press_sequentially(number)


@pytest.mark.slow
@pytest.mark.browser
def test_a_facilitator_gathers_answers_loses_the_kernel_and_leaves_with_a_model(page, tmp_path):
    pytest.importorskip("jupyterlab")
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE * 1000)
    page.set_default_timeout(PATIENCE * 1000)
    work, home = init_case(tmp_path / "work").parent, tmp_path / "home"
    form = page.locator(".assurance").first
    total = form.get_by_role("row").filter(has_text="Together")

    with jupyter_lab(work, home) as address:
        page.goto(address)
        run_all(page)
        assert not (work / "elicitation.yaml").exists()
        page.get_by_role("button", name="Practise on a synthetic panel").click()
        expect(page.get_by_label("New expert")).to_be_visible()
        page.get_by_label("New record").fill("elicitation")
        page.get_by_label("New record").press("Enter")
        expect(page.get_by_role("button", name="Write the handout")).to_be_visible()
        page.get_by_role("tab", name="Answer").click()
        page.get_by_label("New expert").fill("Expert <b>$1$")
        page.get_by_label("New expert").press("Enter")

        type_answer(page, "0", "2", "9")
        page.get_by_role("button", name="Ask again out of 10,000").click()
        expect(form).to_contain_text("Of 10,000 systems")
        expect(page.get_by_label("High (95%)")).to_have_value("90")
        page.get_by_label("Low (5%)").fill("4")
        expect(total).to_contain_text("1 of 7 causes")
        page.get_by_label("High (95%)").fill("900")
        expect(form.get_by_role("row").filter(has_text="The fit has")).to_contain_text("900")
        page.get_by_placeholder("Rationale").fill("Seen: twice")
        page.get_by_role("button", name="Save and next").click()
        expect(form).to_contain_text("Saved Beyond the standard: 4, 20, 900 of 10,000.")

        killed = (home / "kernel.pid").read_text()
        os.kill(int(killed), signal.SIGKILL)
        page.get_by_role("dialog").get_by_role("button", name=re.compile("ok", re.IGNORECASE)).click()
        wait_for(lambda: (home / "kernel.pid").read_text() not in ("", killed))
        run_all(page)
        expect(form).to_contain_text("Resumed where Expert <b>$1$ stopped")
        expect(form).to_contain_text("2 of 8: High-level requirements")

        type_answer(page, "1e-6", "0.5", "1.25")
        page.get_by_role("button", name="Save and next").click()
        expect(form).to_contain_text("Saved High-level requirements")
        page.get_by_role("tab", name="Compare and pool").click()
        page.get_by_role("button", name="Show everyone's answers").click()
        page.get_by_role("button", name="Write it and use it in the case").click()
        expect(form).to_contain_text("case.yaml uses the model elicited.yaml")

    answers = read_record(work / "elicitation.yaml").answers
    assert [(each.points, each.of, each.rationale) for each in answers] == [
        ((4, 20, 900), 10_000, "Seen: twice"),
        ((1e-6, 0.5, 1.25), 1000, ""),
    ]
    left = assess(load_case(work)).illustrative
    assert "doubt.high_level_requirements" not in left
    assert "doubt.architecture" in left

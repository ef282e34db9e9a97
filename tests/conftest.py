import csv
import json
import os
import shutil
import subprocess
import warnings
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from assurance.cli.app import main

os.environ.setdefault("MPLBACKEND", "Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=HealthCheck,
)
settings.load_profile("seeded")
# Hypothesis mixes in literals from whichever modules are loaded, so the examples would depend on test order.
providers._get_local_constants = lambda: providers._local_constants


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """ArviZ writes a file on its first import of the day, and workers that did so at once would race for it."""
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        import arviz  # noqa: F401


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the `assurance` command in this process."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def reference():
    """The rows of a table in tests/reference."""

    def rows(name):
        with (Path(__file__).parent / "reference" / name).open(encoding="utf-8") as table:
            return list(csv.DictReader(table))

    return rows


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. It ends with its module, since Playwright holds the thread's event loop meanwhile."""
    found = os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if not found:
        pytest.skip("browser test: Chromium is not on PATH and CHROMIUM is not set")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=["--disable-quic", "--disable-gpu"])
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    yield page
    page.close()


@pytest.fixture
def through_libreoffice(tmp_path):
    """Open a workbook in LibreOffice, and save it again."""
    if not (office := shutil.which("localc") or shutil.which("scalc")):
        pytest.skip("LibreOffice Calc is not installed")

    def convert(path):
        profile, folder = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", tmp_path / "converted"
        command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, path]
        subprocess.run(command, check=True, capture_output=True)
        return (folder / path.name).replace(path)

    return convert

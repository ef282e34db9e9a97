"""ArviZ 0.23 notes the day of its last notice in a file, for which two processes can race."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

# Another process renames the scratch file just before this one does.
LOSE_THE_RACE = """
import os, pathlib
rename = pathlib.Path.replace
def late(path, target):
    if path.name == "daily_warning.tmp":
        os.replace(path, target)
    return rename(path, target)
pathlib.Path.replace = late
"""


def run(code, cache):
    checkout, environment = Path(__file__).resolve().parents[3], {**os.environ, "XDG_CACHE_HOME": str(cache)}
    subprocess.run([sys.executable, "-c", code], cwd=checkout, env=environment, check=True)


def test_sampling_survives_losing_the_race(tmp_path):
    code = "from assurance.inference.sampling.libraries import loading_pymc\nwith loading_pymc(): import pymc, arviz"
    run(LOSE_THE_RACE + code, tmp_path)


def test_workers_have_nothing_to_race_for_once_the_suite_has_started(tmp_path):
    run("from tests.conftest import pytest_xdist_setupnodes; pytest_xdist_setupnodes()", tmp_path)
    run(LOSE_THE_RACE + "import arviz", tmp_path)

"""A command's own process runs on libraries as they are published, and loads only what it uses."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from assurance import example_path

pytestmark = pytest.mark.slow

CASE = example_path("flight-control")
COMMAND = "from assurance.cli.app import run; run()"
ROOT = Path(__file__).resolve().parents[2]


def python(*arguments):
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        env={**os.environ, "PYTHONPATH": path},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def library_state(*arguments):
    return json.loads(python(Path(__file__).with_name("library_state.py"), *arguments).splitlines()[-1])


def our_code_in(state):
    """The names in libraries that hold code of ours."""
    return {name for name, origin in state["names"].items() if "assurance." in origin}


def patched_names(state):
    """Also the names that are not as they are in a process that has only imported the same libraries."""
    published = library_state("import", *state["modules"])["names"]
    changed = {name for name, origin in published.items() if state["names"].get(name) != origin}
    # Typer itself sets this hook whenever an application runs.
    changed.discard("sys.excepthook")
    return changed | our_code_in(state)


def test_an_assessment_patches_no_library_and_loads_none_that_it_does_not_use():
    state = library_state("run", COMMAND, "assess", CASE)
    assert patched_names(state) == set()
    assert {"scipy.special", "ruamel.yaml"} <= set(state["modules"])
    unused = {"matplotlib", "networkx", "pandas", "pgmpy", "pymc", "scipy.stats", "yaml"}
    assert unused.isdisjoint(state["modules"])


def test_a_report_patches_no_library_and_verifies(cli, tmp_path):
    report = tmp_path / "report.html"
    state = library_state("run", COMMAND, "report", CASE, "-o", report, "--no-sample")
    assert patched_names(state) == set()
    assert "pgmpy.factors.discrete" in state["modules"]
    assert cli("verify", report, CASE).status == 0


def test_sampling_leaves_no_code_of_ours_in_a_library():
    # Numba and PyTensor replace names of their own as they compile, so there is no fixed state to compare with.
    state = library_state("run", COMMAND, "assess", CASE, "--sample")
    assert "pymc" in state["modules"]
    assert our_code_in(state) == set()


def test_each_kind_of_patch_is_noticed():
    patches = """
import colorsys, fractions, shlex, sys, textwrap
class Finder:
    def find_spec(self, *arguments):
        return None
sys.meta_path.insert(0, Finder())
shlex.quote = shlex.join
colorsys.added = lambda: None
fractions.Fraction.limit_denominator = lambda self: self
del textwrap.shorten
"""
    assert patched_names(library_state("run", patches)) == {
        "sys.meta_path",
        "shlex.quote",
        "colorsys.added",
        "fractions.Fraction.limit_denominator",
        "textwrap.shorten",
    }


@pytest.mark.parametrize("example", ["flight-control", "whole-life", "monitored"])
def test_an_assessment_is_the_same_in_a_commands_own_process(cli, example):
    arguments = ("assess", example_path(example), "--json")
    assert json.loads(python("-c", COMMAND, *arguments)) == json.loads(cli(*arguments).out)


def test_sampling_is_the_same_with_an_empty_and_a_filled_compile_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTENSOR_FLAGS", f"base_compiledir='{tmp_path.as_posix()}'")
    first, second = (python("-c", COMMAND, "assess", CASE, "--sample", "--json") for _ in range(2))
    assert json.loads(first)["sampled"] == json.loads(second)["sampled"]

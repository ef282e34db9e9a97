"""An ordinary accident gives its cause, and status 2 or `InputError`. It damages nothing."""

import errno
import os
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas
import pytest

from assurance import InputError, assess, load_case, load_model, worst_case
from assurance.elicitation import Rule
from assurance.methods import BoundedVariation, corroborate, estimate_pfd
from assurance.studies import plan, sensitivity_study

ROOT = Path(__file__).parent.parent
CASE = "format: 1\nlevel: D\nobjectives: objectives.csv\nhorizon: 10\n"
MATRIX = "objective,status\nA-6.1,open\n"
IMPORT = "import", "case.yaml", "run.info", "--unoptimised", "--write"
STATED = {"prior": {"p_nf": 0.9, "beta": [1, 9]}, "horizon": 10}
posix_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full or a limit on file sizes")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("case.yaml").write_text(CASE)
    Path("objectives.csv").write_text(MATRIX)
    Path("run.info").write_text("SF:a.c\nDA:1,1\nend_of_record\n")
    return lambda: {path.name: path.read_bytes() for path in tmp_path.iterdir()}


def command(*arguments, **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"}
    environment.pop("PYTHONUNBUFFERED", None)
    line = [sys.executable, "-m", "assurance", *arguments]
    return subprocess.run(line, env=environment, stderr=subprocess.PIPE, text=True, check=False, **options)


@posix_only
@pytest.mark.slow
@pytest.mark.parametrize(
    ("room", "arguments"),
    [
        (0, IMPORT),
        (150, IMPORT),
        (0, ("export", "case.yaml", "-o", "out.xlsx")),
        (2000, ("export", "case.yaml", "-o", "out.xlsx")),
        (9000, ("elicit", "questions", "-o", "out.xlsx")),
        (2000, ("report", "case.yaml", "--no-sample", "-o", "out.docx")),
    ],
)
def test_a_disk_that_fills(folder, room, arguments):
    """A limit on the size of files fails every write as a full disk does, in the temporary folder too."""
    import resource

    before = folder()
    run = command(
        *arguments,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert (run.returncode, "cannot be written" in run.stderr, "Traceback" in run.stderr) == (
        2,
        True,
        False,
    ), run.stderr
    assert folder() == before


def test_no_file_changes_unless_all_reach_the_disk(cli, folder, monkeypatch):
    synced = []

    def fills(descriptor):
        synced.append(descriptor)
        if len(synced) == 2:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = folder()
    monkeypatch.setattr(os, "fsync", fills)
    run = cli(*IMPORT)
    assert (run.status, "No space left" in run.err, folder()) == (2, True, before)


@posix_only
@pytest.mark.parametrize(
    "arguments", [("--help",), ("assess", "case.yaml"), ("assess", "case.yaml", "--json")]
)
def test_a_full_standard_output(folder, arguments):
    with open("/dev/full", "w") as full:
        run = command(*arguments, stdout=full)
    assert (run.returncode, run.stderr.count("\n"), "No space left" in run.stderr) == (2, 1, True)


@pytest.mark.parametrize("name", ["case.yaml", "objectives.csv"])
def test_a_read_only_file_is_left_alone_with_no_scratch_file(cli, folder, name):
    before = folder()
    Path(name).chmod(0o444)
    run = cli(*IMPORT)
    assert (run.status, f"{name}: cannot be written: the file is read-only" in run.err) == (2, True)
    assert folder() == before


def study(name, **options):
    return sensitivity_study(assess(load_case(STATED)), name, **options)


NO_NUMBERS = {
    "NA": pandas.NA,
    "array": np.array([0.5, 0.6]),
    "array of one": np.array([0.5]),
    "series": pandas.Series([0.5, 0.6]),
    "10**400": 10**400,
    "10**5000": 10**5000,
    "-10**5000": -(10**5000),
    "list": [10**5000],
    "fraction": Fraction(10**400),
}
USES = {
    "horizon": lambda value: load_case(STATED | {"horizon": value}),
    "p_nf": lambda value: load_case(STATED | {"prior": {"p_nf": value, "beta": [1, 9]}}),
    "unprobed": lambda value: load_case(STATED | {"unprobed": value}),
    "campaign": lambda value: load_case(STATED | {"tests": [{"name": "a", "demands": 9, "failures": value}]}),
    "table": lambda value: load_case(STATED | {"fleet": [{"period": 2020, "flights": value, "failures": 0}]}),
    "plan": lambda value: plan(assess(load_case(STATED)), confidence=value),
    "failure in": lambda value: plan(
        assess(load_case(STATED)), aircraft=[1], utilisation=9, failure_in=value
    ),
    "samples": lambda value: study("sobol", samples=value),
    "seed": lambda value: study("morris", seed=value),
    "claim": lambda value: study("tornado", claim=value),
    "end of a sweep": lambda value: study("sweep", parameters={"doubt_factor": (0.01, value)}),
    "round": lambda value: Rule(round=value),
    "weight": lambda value: Rule(weights={"A": value}),
    "corroborate": lambda value: corroborate(0.01, value),
    "estimate": lambda value: estimate_pfd(value, 0.9),
    "domain": lambda value: BoundedVariation((0, value), 1, 0.1),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("value", NO_NUMBERS)
def test_what_is_no_number_is_bad_input(use, value):
    with pytest.raises(InputError):
        USES[use](NO_NUMBERS[value])


def test_a_huge_number_is_named_briefly():
    with pytest.raises(InputError, match=r"past: .* about 5000 digits"):
        worst_case(0.9, 10**5000, 1)


def test_a_chain_of_extensions_has_a_limit(tmp_path):
    for number in range(520):
        base = f"m{number - 1}.yaml" if number else "do178c"
        (tmp_path / f"m{number}.yaml").write_text(f"format: 1\nextends: {base}\n")
    with pytest.raises(InputError, match="more than 100 models extend"):
        load_model(tmp_path / "m519.yaml")


@pytest.mark.skipif(not shutil.which("git"), reason="needs Git")
def test_a_clone_on_windows_has_the_same_bytes(tmp_path):
    files = {
        "models/model.yaml": b"a: 1\nb: 2\n",
        "data/case/fleet.csv": b"a,b\n1,2\n",
        "tests/compatibility/format-1/unix.csv": b"a\nb\n",
        "tests/compatibility/release-1.2/windows.csv": b"a\r\nb\r\n",
        ".gitattributes": (ROOT / ".gitattributes").read_bytes(),
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    for arguments in (["init"], ["add", "."], ["checkout-index", "--all", "--prefix=clone/"]):
        line = ["git", "-c", "core.autocrlf=true", *arguments]
        subprocess.run(line, cwd=tmp_path, env=environment, check=True, capture_output=True)
    assert {name: (tmp_path / "clone" / name).read_bytes() for name in files} == files

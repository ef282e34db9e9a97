"""The shortcuts of a cold start leave work out, and change no result. Each needs a process of its own."""

import json
import subprocess
import sys

import pytest

from assurance import example_path

PREPARED = "import sys; from assurance.cli.startup import prepare; prepare(['report', 'CASE'])\n"
DEFERRED = (
    "import sys; from assurance.cli.startup import Deferral; sys.meta_path.insert(0, Deferral('slow'))\n"
)
COMMAND = """
import atexit, json, sys
from assurance.cli.app import run
atexit.register(lambda: print(json.dumps(list(sys.modules))))
run()
"""


def python(code, *arguments, cwd=None):
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)], cwd=cwd, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def cold(*arguments):
    """What the command prints, and the modules that it loaded."""
    out, modules = python(COMMAND, *arguments).rstrip().rsplit("\n", 1)
    return out, set(json.loads(modules))


def test_a_deferred_module_runs_once_and_only_when_it_is_used(tmp_path):
    (tmp_path / "slow.py").write_text("print('ran')\nvalue = 7\n")
    use = "import slow; import slow; print('imported'); print(slow.value, hasattr(slow, 'other'), slow.value)"
    assert python(DEFERRED + use, cwd=tmp_path).split() == ["imported", "ran", "7", "False", "7"]


def test_a_deferred_module_keeps_its_own_getattr(tmp_path):
    (tmp_path / "slow.py").write_text("def __getattr__(name):\n    return name.upper()\n")
    assert python(DEFERRED + "import slow; print(slow.a, slow.b)", cwd=tmp_path).split() == ["A", "B"]


def test_no_thread_sees_a_deferred_module_half_run(tmp_path):
    (tmp_path / "slow.py").write_text("import time\ntime.sleep(0.2)\nvalue = 7\n")
    use = (
        "import slow; from concurrent.futures import ThreadPoolExecutor as Pool\n"
        "print(list(Pool(4).map(lambda _: slow.value, range(4))))"
    )
    assert python(DEFERRED + use, cwd=tmp_path).strip() == "[7, 7, 7, 7]"


def test_scipy_keeps_every_function_with_the_same_values():
    listing = """
import numpy as np
from scipy import special
from scipy.special import *
for name in sorted(set(special.__all__)):
    found = getattr(special, name)
    print(name, found.types if isinstance(found, np.ufunc) else callable(found))
x = np.array([[3.5, 4.0], [-700.0, 9.0]])
print(softmax(x, axis=1), log_softmax(x), logsumexp(x, axis=0), spherical_jn(1, x), multigammaln(x[0], 2))
print(digamma(x[0]), polygamma(1, x[0]), betaincc(2, 1e9, 1e-8))
from scipy import stats
print(stats.wishart(3, np.eye(2)).logpdf(np.eye(2)))
"""
    assert python(PREPARED + listing) == python(listing)


def test_a_dataclass_behaves_as_ever():
    use = """
import dataclasses, inspect
@dataclasses.dataclass(frozen=True, order=True)
class Pair:
    a: int
    b: str = dataclasses.field(default="x", compare=False)
one = Pair(1)
print(one, one == Pair(1, "y"), one == Pair(2), one < Pair(2), len({one, Pair(1), Pair(2)}), inspect.signature(Pair))
for change in (lambda: setattr(one, "a", 2), lambda: delattr(one, "a")):
    try:
        change()
    except dataclasses.FrozenInstanceError:
        print("frozen")
"""
    expected = ["Pair(a=1, b='x') True False True 2 (a: int, b: str = 'x') -> None", "frozen", "frozen"]
    assert python(PREPARED + use).splitlines() == expected


def test_what_was_put_off_still_works():
    use = """
import numpy as np, scipy.special
from numpy import ma as early
from numpy.ma.core import MaskedArray
assert early.MaskedArray is MaskedArray is np.ma.MaskedArray
from pgmpy.factors.discrete import DiscreteFactor
assert "sklearn" not in sys.modules
from pgmpy.factors import FactorDict, factor_product
import hashlib
table = DiscreteFactor(["a"], [2], [2, 3])
print(issubclass(FactorDict, dict), factor_product(table, table).values.tolist())
print(hashlib.sha256(b"abc").hexdigest()[:8])
"""
    # The digest is the example in FIPS 180.
    assert python(PREPARED + use).splitlines() == ["True [4.0, 9.0]", "ba7816bf"]


@pytest.mark.parametrize("example", ["flight-control", "whole-life", "monitored"])
def test_a_cold_assessment_equals_one_without_the_shortcuts(cli, example):
    out, _ = cold("assess", example_path(example), "--json")
    assert json.loads(out) == json.loads(cli("assess", example_path(example), "--json").out)


def test_cold_sampling_equals_sampling_without_the_shortcuts(monkeypatch, tmp_path):
    # The last digit counts, so both sides get a new process, and split their sums among as many threads.
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    # The first compiles the model and the second finds it in the cache, which must change no digit either.
    monkeypatch.setenv("PYTENSOR_FLAGS", f"base_compiledir='{tmp_path.as_posix()}'")
    arguments = ("assess", example_path("flight-control"), "--sample", "--json")
    plain = python("import sys; from assurance.cli.app import main; main(sys.argv[1:])", *arguments)
    assert json.loads(cold(*arguments)[0])["sampled"] == json.loads(plain)["sampled"]


def test_a_cold_assessment_leaves_the_libraries_unused_parts_alone():
    _, modules = cold("assess", example_path("flight-control"))
    assert "scipy.special" in modules
    assert modules.isdisjoint({"numpy.f2py", "numpy.testing", "numpy.ma", "importlib.metadata"})


def test_a_cold_report_is_checked_by_pgmpy_and_verifies_without_the_shortcuts(cli, tmp_path):
    case, report = example_path("flight-control"), tmp_path / "report.html"
    _, modules = cold("report", case, "-o", report, "--no-sample")
    assert "pgmpy.factors.discrete" in modules
    assert modules.isdisjoint({"sklearn", "scipy.stats"})
    assert cli("verify", report, case).status == 0

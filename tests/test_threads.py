"""Every kind of public call gives the same result among threads as it does alone.

The threads run in a new process, so that they also race for every import and every cache.
"""

import ast
import hashlib
import json
import logging
import os
import pkgutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Lock

import pytest

import assurance

ROOT = Path(__file__).resolve().parents[1]
TURN = Lock()
DEADLOCK = 600
"""Seconds. A wait this long only turns a deadlock into a failure."""


def stated(number):
    """These cases differ in every figure, but would share one compiled model."""
    return assurance.load_case(
        {
            "name": f"Case {number} {'äßçøéñ'[number] * 9}",
            "prior": {"p_nf": 1 - 0.1 ** (number + 1), "beta": [1 + number, 1000]},
            "tests": [{"name": "Rig", "demands": 1000 * 30**number, "failures": 0}],
            "horizon": 1e4,
            "claims": [{"survival": 0.97}],
        }
    )


def example(name):
    return assurance.load_case(assurance.example_path(name))


def shared():
    """One assessment for many threads. It works out most of its figures on first use."""
    with TURN:
        return main_example()


@cache
def main_example():
    return assurance.assess(example("flight-control"))


def assessed(name):
    found = assurance.assess(example(name))
    return found.to_dict(), str(found), found.to_frame("claims").to_csv()


def sampled(number):
    found = assurance.assess(stated(number), sample=True, seed=number)
    with TemporaryDirectory() as folder:
        found.sampled.save_trace(Path(folder, "draws.nc"))
    plots = [assurance.views.trace_plot(found), assurance.views.predictive_plot(found)]
    return found.to_dict(), list(found.sampled.to_pymc().named_vars), [each.to_bytes("svg") for each in plots]


def reported(number, kind):
    with TemporaryDirectory() as folder:
        assurance.write_report(assurance.assess(stated(number)), path := Path(folder, f"report.{kind}"))
        return path.read_bytes(), number or assurance.verify_report(path, stated(number)).to_dict()


def reported_with_network():
    with TemporaryDirectory() as folder:
        assurance.write_report(shared(), path := Path(folder, "report.html"))
        return path.read_bytes()


def plotted(name, plot, kind):
    return getattr(assurance.views, plot)(assurance.assess(example(name))).to_bytes(kind)


def studied(study, **options):
    found = assurance.studies.sensitivity_study(shared(), study, **options)
    return found.to_dict(), assurance.views.sensitivity_plot(found).to_bytes("svg")


def planned(name):
    studies, found = assurance.studies, assurance.assess(example(name))
    results = studies.plan(found), studies.back_test(found), studies.compare(stated(0), stated(len(name) % 3))
    return [each.to_dict() for each in results]


def pooled(method):
    elicitation, record = assurance.elicitation, assurance.read_record(ROOT / "data/panel/synthetic.yaml")
    panel = elicitation.pool(record, assurance.load_model(), elicitation.Rule(method=method))
    return {name: each.distribution.points for name, each in panel.pooled.items()}


def corroborated(pfd):
    return assurance.methods.corroborate(pfd=pfd, confidence=0.99).to_dict()


# Neighbours start together.
CALLS = [
    *(partial(assessed, name) for name in ("flight-control", "monitored", "whole-life")),
    partial(corroborated, 1e-3),
    partial(pooled, "linear"),
    partial(pooled, "log"),
    *(partial(reported, number, kind) for kind in ("html", "pdf", "docx") for number in (0, 1)),
    *(partial(sampled, number) for number in range(3)),
    partial(plotted, "flight-control", "doubts_plot", "svg"),
    partial(plotted, "waymo", "fleet_plot", "svg"),
    partial(plotted, "a320", "horizon_plot", "png"),
    partial(plotted, "flight-control", "posterior_plot", "pdf"),
    partial(reported_with_network),
    *(partial(studied, "morris", samples=2, seed=seed) for seed in (0, 1)),
    *(partial(studied, "sobol", samples=8, seed=seed) for seed in (0, 1)),
    *(partial(planned, name) for name in ("flight-control", "a320")),
]


def digest(call):
    return f"{call.func.__name__}{call.args}: {hashlib.sha256(repr(call()).encode()).hexdigest()}"


def among_threads():
    before = sys.stdout, sys.stderr, os.getcwd(), logging.root.manager.disable
    sys.setswitchinterval(1e-4)
    with ThreadPoolExecutor(12) as pool:
        digests = list(pool.map(digest, CALLS))
    assert (sys.stdout, sys.stderr, os.getcwd(), logging.root.manager.disable) == before
    assert sys.modules["matplotlib"].rcParams["svg.hashsalt"] is None
    assert logging.getLogger("pymc").level < logging.CRITICAL
    print(json.dumps(digests))


@pytest.mark.slow
def test_calls_among_threads_give_what_they_give_alone(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    alone = list(map(digest, CALLS))
    code = "from tests.test_threads import among_threads; among_threads()"
    # The timeout only turns a deadlock into a failure.
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, timeout=3000)
    assert (run.returncode, run.stderr) == (0, "")
    assert json.loads(run.stdout) == alone


def pause_at(monkeypatch, owner, name):
    """The first thread to call this function stops in it. The events say that it has arrived, and let it go on."""
    arrived, go_on, function = Event(), Event(), getattr(owner, name)

    def paused(*arguments, **options):
        if not arrived.is_set():
            arrived.set()
            go_on.wait()
        return function(*arguments, **options)

    monkeypatch.setattr(owner, name, paused)
    return arrived, go_on


def sampled_figures(number):
    return assurance.assess(stated(number), sample=True, seed=number).to_dict()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sampler", "library", "step"),
    [
        ("pymc", "pymc", "Deterministic"),
        ("pymc", "pymc.Model", "logp_dlogp_function"),
        ("pymc", "pymc.NUTS", "astep"),
        ("pymc", "arviz", "rhat"),
        ("nutpie", "nutpie", "sample"),
    ],
    ids=["building", "compiling", "chains", "diagnostics", "nutpie's chains"],
)
def test_other_calls_finish_while_a_thread_samples(monkeypatch, sampler, library, step):
    # Not at the top, because `among_threads` must start with nothing loaded.
    from assurance.inference.sampling.libraries import loading_pymc

    with loading_pymc():
        pytest.importorskip(sampler)
        from assurance.inference.sampling import answer, engine
    monkeypatch.setattr(answer, "best_sampler", lambda: sampler)
    calls = [
        partial(assessed, "monitored"),
        partial(reported, 1, "html"),
        partial(plotted, "a320", "horizon_plot", "png"),
    ]
    if sampler == "nutpie":
        # Its chains run under no lock, so a second thread can sample too, on the same structure of model.
        calls.append(partial(sampled_figures, 1))
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    expected, expected_sample = [call() for call in calls], sampled_figures(0)

    if step in ("Deterministic", "logp_dlogp_function"):
        monkeypatch.setattr(engine, "_ENGINES", {})
    arrived, go_on = pause_at(monkeypatch, pkgutil.resolve_name(library), step)
    with ThreadPoolExecutor(2) as pool:
        try:
            sampling = pool.submit(sampled_figures, 0)
            assert arrived.wait(DEADLOCK)
            assert [pool.submit(call).result(DEADLOCK) for call in calls] == expected
            assert not sampling.done()
        finally:
            go_on.set()
    assert sampling.result() == expected_sample


def unlocked_imports(node, in_function=False):
    """The lines of the imports that a function makes without the lock."""
    locks = ("exclusive()", "loading_pymc()")
    if isinstance(node, ast.With) and any(ast.unparse(each) in locks for each in node.items):
        return
    by_name = isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module")
    if in_function and (by_name or isinstance(node, ast.Import | ast.ImportFrom)):
        yield node.lineno
    for child in ast.iter_child_nodes(node):
        yield from unlocked_imports(child, in_function or isinstance(node, ast.FunctionDef))


def test_every_late_import_is_made_under_the_lock():
    assert list(
        unlocked_imports(ast.parse("import a\ndef f():\n import b\n with exclusive(): import c"))
    ) == [3]
    found = [
        f"{path.relative_to(ROOT)}:{line}"
        for path in (ROOT / "assurance").rglob("*.py")
        if path.relative_to(ROOT).parts[1] != "cli"
        for line in unlocked_imports(ast.parse(path.read_text(encoding="utf-8")))
    ]
    assert found == [], "Put each under `with exclusive():`, from assurance.threads."


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("lock", ["exclusive", "using_pymc"])
def test_a_process_forked_while_another_thread_holds_a_lock_can_take_it(lock):
    code = f"""
import os, signal, threading
from assurance.threads import {lock}
holder = threading.Thread(target=(held := {lock}()).__enter__)
holder.start()
holder.join()
if not os.fork():
    signal.alarm(60)
    with {lock}():
        os._exit(0)
assert os.wait()[1] == 0
"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)

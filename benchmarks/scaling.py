"""The memory of a million evaluations, and the cost of ten times the size along each axis.

    python benchmarks/scaling.py

Each large study and each command has a process of its own, which Linux holds to 4 GB. The larger model and the
longer record are built so that their answers must equal those of the smaller. All times are CPU times. The exit
status is 1 if answers differ, a command fails, memory reaches 1 GB, or ten times the size costs over fifteen times
as much. Jobs whose cost is known to grow faster are shown, and held to the memory only.
"""

import io
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
from engines import timed
from large_cases import multiplied, write_case, write_panel

from assurance import Case, assess, load_case
from assurance.case.variants import redeveloped
from assurance.inference.period import Period
from assurance.network.evaluation import Network
from assurance.network.evidence import Compliance, Status
from assurance.network.inputs import OBJECTIVE_STATES
from assurance.shipped import shipped

MEMORY_LIMIT, MOST_GROWTH = 1e9, 15
AGREEMENT = 1e-9
CAP = 4 * 10**9

# The axis, the smaller size, and the command. A word with a dot is a file beside the input, which stands at "@".
COMMANDS = [
    ("objectives", 71, "report @ -o report.html --no-sample"),
    ("objectives", 710, "report @ -o report.html --no-sample"),
    ("gaps", 710, "report @ -o report.html --no-sample"),
    ("objectives", 710, "sensitivity @"),
    ("objectives", 710, "export @ -o network.xdsl"),
    ("gaps", 710, "assess @"),
    ("experts", 10, "elicit pool @"),
    ("planned periods", 1000, "plan @"),
    ("periods", 1000, "backtest @"),
    ("periods", 1000, "export @ -o tables.xlsx"),
    ("periods", 1000, "diff @ example"),
    ("claims", 100, "assess @"),
    ("campaigns", 100, "assess @"),
    ("clusters", 60, "assess @"),
    ("faults", 100, "assess @"),
    ("versions", 100, "assess @"),
    ("defeaters", 1000, "assess @"),
]
STEEPER = [
    ("experts", 10, "elicit pool @ --case example --weights item-optimised"),
    ("changes", 30, "assess @"),
    ("changes", 10, "report @ -o report.html --no-sample"),
    ("credits", 50, "assess @"),
    ("clusters", 40, "sensitivity @"),
]


def example() -> Case:
    return load_case(shipped("data") / "flight-control")


def large_study(name: str) -> tuple[int, float, float]:
    """Evaluations, seconds, and the peak memory of this process in bytes."""
    from assurance.studies.sensitivity.catalogue import sensitivity_study
    from assurance.studies.sensitivity.chain import Chain

    assessment, start = assess(example()), time.process_time()
    if name == "evidence":
        chain = Chain.of(assessment)
        sizes = chain.built.network.wiring.sizes.astype(np.int8)
        size = len(
            chain.run(np.random.default_rng(0).integers(sizes, size=(10**6, len(sizes)), dtype=np.int8))
        )
    else:
        samples = {"uncertainty": 10**6, "sobol": 2**14}[name]
        size = sensitivity_study(assessment, name, samples=samples).to_dict()["evaluations"]
    return size, time.process_time() - start, peak_memory()


def peak_memory() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def alone(work: Callable[..., Any], *arguments: Any) -> Any:
    cap = (resource.setrlimit, (resource.RLIMIT_AS, (CAP, CAP))) if sys.platform == "linux" else ()
    with ProcessPoolExecutor(1, get_context("spawn"), *cap) as worker:
        return worker.submit(work, *arguments).result()


def command(axis: str, size: int, line: str) -> tuple[float, float, Any]:
    """Seconds, the peak memory of this process in bytes, and the exit status."""
    from assurance.cli.app import main as run

    with tempfile.TemporaryDirectory() as scratch, redirect_stdout(io.StringIO()):
        folder = Path(scratch)
        path = (
            write_panel(folder / "a.yaml", size)
            if axis == "experts"
            else write_case(folder / "a", axis, size)
        )
        named = {"@": path, "example": example().path}
        words = [str(named.get(word, folder / word if "." in word else word)) for word in line.split()]
        start, status = time.process_time(), None
        try:
            run(words)
        except SystemExit as stop:
            status = stop.code
        return time.process_time() - start, peak_memory(), status


def grows_gently(axis: str, size: int, line: str, most: float) -> bool:
    (small, _, first), (large, peak, second) = (
        alone(command, axis, each, line) for each in (size, 10 * size)
    )
    print(
        f"{size:,} to {10 * size:,} {axis}, {line.replace(' @', '')}: {large / small:.1f} times the cost "
        f"({small:.1f} to {large:.1f} s), peak memory {peak / 1e6:.0f} MB",
        flush=True,
    )
    return first == second == 0 and peak < MEMORY_LIMIT and large / small <= most


def with_copies(times: int, study: bool) -> Callable[[], Any]:
    """The example with copies of each objective, all met, for the standard study or the check against pgmpy."""
    from assurance.network.bridge import check_against_pgmpy
    from assurance.studies.sensitivity.catalogue import standard_study

    case = example()
    built = case.development
    network, met = Network(multiplied(built.network.model, times)), Compliance(Status.SATISFIED, True)
    evidence = replace(built.evidence, objectives=dict.fromkeys(network.model.objective, met))
    if not study:
        return lambda: 1 + check_against_pgmpy(network, evidence)
    requirements = network.model.requirements(built.level)
    assessment = assess(redeveloped(case, network=network, evidence=evidence, requirements=requirements))
    return lambda: standard_study(assessment).studies["tornado"].bars[0].swing


def with_objectives(times: int, recalibrate: bool) -> Callable[[], Any]:
    """Scenarios in which the copies are all met, so that they cost time and change no answer."""
    built, random, size = example().development, np.random.default_rng(0), 20_000
    network, count = Network(multiplied(built.network.model, times)), len(built.network.model.objectives)
    rows = np.tile(built.network.inputs.encode(built.evidence), (size, 1))
    rows[:, :count] = random.integers(len(OBJECTIVE_STATES) - 1, size=(size, count)) * (
        random.random((size, count)) < 0.1
    )
    rows = np.insert(rows, [count] * (count * (times - 1)), 0, axis=1)
    factors = random.uniform(0.95, 1.05, size)
    values = {name: value * factors for name, value in network.values.items()} if recalibrate else {}
    return lambda: network.evaluate_batch(rows, values).prior.doubt


def with_periods(count: int, study: bool) -> Callable[[], Any]:
    """A million flights, cut into this many periods."""
    from assurance.studies.sensitivity.catalogue import standard_study

    case = example()
    periods = tuple(Period(str(index), 1e6 / count, version=case.record.version) for index in range(count))
    case = replace(case, record=replace(case.record, periods=periods))
    if not study:
        return lambda: assess(case).worst_case.risk
    assessment = assess(case)
    return lambda: standard_study(assessment).studies["uncertainty"].risks


def main() -> int:
    passed = []
    for name in ("evidence", "uncertainty", "sobol"):
        size, seconds, peak = alone(large_study, name)
        passed.append(size >= 10**6 and peak < MEMORY_LIMIT)
        print(f"{name}: {size:,} whole-chain evaluations in {seconds:.1f} s, peak memory {peak / 1e6:.0f} MB")

    passed += [grows_gently(*each, MOST_GROWTH) for each in COMMANDS]
    passed += [grows_gently(*each, np.inf) for each in STEEPER]

    pairs = {
        "710 to 7,100 objectives, the check against pgmpy": (with_copies, 10, False),
        "710 to 7,100 objectives, standard study": (with_copies, 10, True),
        "71 to 710 objectives, evidence scenarios": (with_objectives, 1, False),
        "71 to 710 objectives, recalibrated for each scenario": (with_objectives, 1, True),
        "10,000 to 100,000 periods, assessment": (with_periods, 10_000, False),
        "1,000 to 10,000 periods, standard study": (with_periods, 1000, True),
    }
    for what, (build, size, option) in pairs.items():
        (small, expected), (large, found) = (timed(build(times * size, option), 5) for times in (1, 10))
        difference = float(np.max(np.abs(found / expected - 1)))
        passed.append(large / small <= MOST_GROWTH and difference <= AGREEMENT)
        cost = f"{large / small:.1f} times the cost ({small:.1f} to {large:.1f} s)"
        print(f"{what}: {cost}; the answers differ by {difference:.0e}")
    print("All targets are met." if all(passed) else "A target is MISSED, or answers differ.")
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())

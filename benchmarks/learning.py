"""`assurance learn`: its speed, and how well it recovers a known truth in the simulated world.

    python benchmarks/learning.py [speed | recovery | calibration]

Times are CPU times of new processes, with a filled compile cache. The exit status is 1 if a target is missed.
"""

import csv
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.special import ndtr
from scipy.stats import binom

import assurance
from assurance.network.parameters import kind_of

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tests.learning.portfolios import MODEL, Truth, portfolio, times

REPEATS, PORTFOLIOS = 3, 30
MOST_AGAINST_SAMPLE, MOST_GROWTH = 3, 10


def cpu_seconds(*arguments: object) -> float:
    command = [sys.executable, "-m", "assurance", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, used = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"{command} failed")
    return used.ru_utime + used.ru_stime


def speed() -> bool:
    case, rng = assurance.example_path("flight-control"), np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as folder:
        for projects in (50, 500):
            rows = portfolio(Truth(times(10)), projects, rng)
            with Path(folder, f"{projects}.csv").open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, list(rows[0]))
                writer.writeheader()
                writer.writerows(rows)
        cpu_seconds("assess", case, "--sample")
        runs = [
            [
                cpu_seconds("assess", case, "--sample"),
                *(
                    cpu_seconds("learn", Path(folder, f"{size}.csv"), "-o", Path(folder, "m.yaml"))
                    for size in (50, 500)
                ),
            ]
            for _ in range(REPEATS)
        ]
    sample, fifty, five_hundred = map(statistics.median, zip(*runs, strict=True))
    print(f"assess --sample {sample:.1f} s; 50 projects {fifty:.1f} s; 500 projects {five_hundred:.1f} s")
    print(f"50 projects against assess --sample: {fifty / sample:.2f} (target {MOST_AGAINST_SAMPLE})")
    print(f"500 against 50: {five_hundred / fifty:.2f} (target {MOST_GROWTH})")
    return fifty <= MOST_AGAINST_SAMPLE * sample and five_hundred <= MOST_GROWTH * fifty


def recovery() -> bool:
    """300 projects in each world. A miss is a true doubt over a quarter above the learned one's 95% point."""
    worlds = {
        "as shipped": Truth({}),
        "doubts × 20": Truth(times(20)),
        "omissions × 6": Truth(times(6, "omission.")),
        "doubts × 20, another_fault 0.85": Truth(times(20), another_fault=0.85),
        "doubts × 20, unprobed 0.5": Truth(times(20), unprobed=0.5),
    }
    met = True
    for seed, (name, truth) in enumerate(worlds.items()):
        rows = portfolio(truth, 300, np.random.default_rng(seed))
        record = assurance.learn(rows, unprobed=truth.unprobed).record
        another = next(each for each in record.values if each.name == "another_fault")
        pairs = [
            (f"level {each.name}", truth.doubt(each.name), each)
            for each in record.levels
            if each.name in "AC"
        ]
        print(name)
        for label, true, each in [*pairs, ("another_fault", truth.another_fault, another)]:
            print(
                f"  {label}: true {true:.3g}, learned {each.after:.3g} ({each.low:.3g} to {each.high:.3g})",
                flush=True,
            )
        met = met and all(true <= 1.25 * each.high for _, true, each in pairs)
    return met


def _within_the_ranges(rng: np.random.Generator) -> Truth:
    """A world that the shipped ranges describe, with its doubts correlated as the prior has them."""
    shared, omission, values = rng.normal(), rng.normal(), {}
    for name, each in MODEL.parameters.items():
        if name.startswith(("doubt.", "omission.")):
            score = omission if name.startswith("omission.") else 0.8**0.5 * shared + 0.2**0.5 * rng.normal()
            values[name] = float(each.quantile(kind_of(name), ndtr(score)))
    another = MODEL.parameters["another_fault"].quantile(kind_of("another_fault"), rng.random())
    return Truth(values, float(another))


def calibration() -> bool:
    """How often the 5% to 95% range of a level's doubt holds the truth, on portfolios of 60 projects."""
    worlds: dict[str, tuple[Callable[[np.random.Generator], Truth], bool]] = {
        "within the shipped ranges": (_within_the_ranges, True),
        "doubts × 20 to 60": (lambda rng: Truth(times(rng.uniform(20, 60))), True),
        # The prior gives such a world next to no weight, and 60 projects seldom overrule it. No target is set.
        "doubts × 3 to 10": (lambda rng: Truth(times(rng.uniform(3, 10))), False),
    }
    met = True
    for seed, (name, (draw, has_target)) in enumerate(worlds.items()):
        rng, outcomes = np.random.default_rng(100 + seed), []
        for _ in range(PORTFOLIOS):
            truth = draw(rng)
            levels = assurance.learn(portfolio(truth, 60, rng)).record.levels
            outcomes.append(
                [(truth.doubt(e.name) < e.low, truth.doubt(e.name) > e.high) for e in levels[:3:2]]
            )
        for level, (below, above) in zip("AC", np.sum(outcomes, axis=0), strict=True):
            inside = PORTFOLIOS - below - above
            print(f"{name}, level {level}: truth below {below}, inside {inside}, above {above}", flush=True)
            if has_target and (
                inside < binom.ppf(0.005, PORTFOLIOS, 0.9) or above > binom.ppf(0.995, PORTFOLIOS, 0.05)
            ):
                met = False
    return met


if __name__ == "__main__":
    parts = {"speed": speed, "recovery": recovery, "calibration": calibration}
    results = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(0 if all(results) else 1)

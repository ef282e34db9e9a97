"""A cold `assess` and a cold report of the main example, against importing pgmpy's inference."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CASE = Path(__file__).resolve().parent.parent / "data" / "flight-control" / "case.yaml"
RUNS = 21
TARGETS = {"assess": 0.25, "report (HTML, no sampling)": 2.0}
"""The most that each command may take, as a multiple of the import."""


def measure(*arguments, bytecode):
    """Seconds and peak megabytes of a new Python process."""
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": bytecode, "PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-W", "ignore", *arguments], stdout=subprocess.DEVNULL, env=environment
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        commands = {
            "import pgmpy.inference": ("-c", "import pgmpy.inference"),
            "assess": ("-m", "assurance", "assess", CASE),
            "report (HTML, no sampling)": (
                "-m",
                "assurance",
                "report",
                CASE,
                "-o",
                f"{scratch}/r.html",
                "--no-sample",
            ),
        }
        # An installed package has its bytecode. This first round compiles it, whatever the environment says.
        for command in commands.values():
            measure(*command, bytecode=scratch)
        # In turns, so that a change in the machine's load falls on all alike.
        rounds = [[measure(*command, bytecode=scratch) for command in commands.values()] for _ in range(RUNS)]
    for name, runs in zip(commands, zip(*rounds, strict=True), strict=True):
        seconds, megabytes = map(statistics.median, zip(*runs, strict=True))
        ratio = statistics.median(run[0] / each[0][0] for run, each in zip(runs, rounds, strict=True))
        target = f"  target {TARGETS[name]}" if name in TARGETS else ""
        print(f"{name:28} {seconds:6.2f} s  {ratio:5.3f} × the import  {megabytes:4.0f} MB{target}")


if __name__ == "__main__":
    main()

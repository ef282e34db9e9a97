"""Hold the worst case against what happens in hundreds of simulated worlds, and report how close they come to it.

    python benchmarks/simulated_worlds.py [--worlds 300] [--lives 500000] [--plot FILE]

It prints the figures of docs/validation.md as Markdown, and draws that page's plot. The worlds are in tests/world.
The exit status is 1 if a group fails more often than its worst case allows, or if a case is refused.
"""

import argparse
import math
import statistics
import sys
import time
from pathlib import Path

from matplotlib.figure import Figure

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT))

from tests.world.comparison import KINDS, UNFIXED, Comparison, above_bound, compare  # noqa: E402
from tests.world.worlds import SHAPED, worlds  # noqa: E402

GROUPS_IN_A_WORLD = 25
# Closeness is shown where the bound predicts this many failed lives. Its sampling error is then 5% or less.
PREDICTED_FAILURES = 400


def measurable(comparisons: list[Comparison]) -> list[Comparison]:
    return [each for each in comparisons if each.bound * each.group.lives >= PREDICTED_FAILURES]


def table_row(title: str, comparisons: list[Comparison], above: list[Comparison]) -> str:
    # A group that is clearly above its bound is shown however few failures the bound predicts.
    ratios = [each.closeness for each in {*measurable(comparisons), *above}]
    counts = f"| {title} | {len(comparisons):,} | {len(above):,} |"
    if not ratios:
        return f"{counts} | |"
    return f"{counts} {statistics.median(ratios):.2f} | {math.ceil(max(ratios) * 100) / 100:.2f} |"


def print_table(comparisons: list[Comparison], above: list[Comparison]) -> None:
    print("| History | Groups | Above the bound | Median share ÷ bound | Highest |")
    print("|---|--:|--:|--:|--:|")
    for kind in [*KINDS, UNFIXED]:
        of_kind = [each for each in comparisons if kind in each.kinds]
        print(table_row(kind, of_kind, [each for each in above if kind in each.kinds]))
    print(table_row("**All**", comparisons, above))


def plot(comparisons: list[Comparison], above: list[Comparison], path: Path) -> None:
    within = [each for each in measurable(comparisons) if each not in above and UNFIXED not in each.kinds]
    series = [
        ("Faults found and fixed", [each for each in within if each.group.record], "#0072b2", "o"),
        ("No fault found", [each for each in within if not each.group.record], "#e69f00", "s"),
        ("Above the bound, beyond sampling error", above, "#c00000", "x"),
    ]
    figure = Figure(figsize=(6.5, 6), layout="constrained")
    axes = figure.subplots()
    axes.axline((0.1, 0.1), (1, 1), color="black", linewidth=1, label="Share equal to the worst case")
    for label, members, colour, marker in series:
        if members:
            bounds, shares = [each.bound for each in members], [each.share for each in members]
            axes.scatter(bounds, shares, s=10, color=colour, marker=marker, alpha=0.6, label=label)
    axes.set(xscale="log", yscale="log", aspect="equal")
    lowest = min(axes.get_xlim()[0], axes.get_ylim()[0])
    axes.set(xlim=(lowest, 1), ylim=(lowest, 1))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_xlabel("Worst-case risk of the group's case")
    axes.set_ylabel("Share of the group that failed in the horizon")
    axes.set_title("Each point is a group of lives with the same record")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(path, dpi=110)


def main() -> int:
    parser = argparse.ArgumentParser(description="Hold the worst case against simulated worlds.")
    parser.add_argument("--worlds", type=int, default=300, help="random worlds, besides the shaped ones")
    parser.add_argument("--lives", type=int, default=500_000, help="lives in each world")
    parser.add_argument("--plot", type=Path, default=ROOT / "docs" / "simulated-worlds.png")
    options = parser.parse_args()
    if options.worlds < 0 or options.lives < 10_000:
        parser.error("--worlds must be at least 0, and --lives at least 10000")

    start = time.process_time()
    comparisons, refusals = compare(worlds(options.worlds), options.lives, GROUPS_IN_A_WORLD)
    above = above_bound(comparisons)
    print(
        f"In {len(SHAPED)} shaped and {options.worlds:,} random worlds of {options.lives:,} lives each, "
        f"{len(above):,} of {len(comparisons):,} groups failed more often than their worst case allows.\n"
        f"The tool refused {len(refusals):,} cases. The run took {time.process_time() - start:.0f} s of CPU time.\n"
    )
    print_table(comparisons, above)
    plot(comparisons, above, options.plot)

    for each in above[:3]:
        print(f"\nAbove its bound: {each}", file=sys.stderr)
    for refusal in refusals[:3]:
        print(f"\nRefused: {refusal}", file=sys.stderr)
    return int(bool(above or refusals))


if __name__ == "__main__":
    sys.exit(main())

"""What a report shows, in terms that do not depend on its format.

Each kind has `unexplained`: the parts of the report that were not understood or do not agree with each other.
A report with any such part can lower a status, but never raise one.
"""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

__all__ = [
    "C_FAMILY",
    "WORDS",
    "Coverage",
    "CoverageCount",
    "Findings",
    "Measure",
    "Region",
    "SourceLines",
    "TestResult",
    "TestRun",
    "may_be_compiled_by_gcc",
    "summed",
]

TestResult: TypeAlias = Literal["passed", "failed", "skipped"]
Measure: TypeAlias = Literal["lines", "regions", "functions", "branches", "decisions", "mcdc"]

WORDS: dict[Measure, str] = {
    "lines": "lines",
    "regions": "regions",
    "functions": "functions",
    "branches": "branches",
    "decisions": "decision outcomes",
    "mcdc": "MC/DC obligations",
}
C_FAMILY = re.compile(r"\.(c|cc|cpp|cxx|h|hh|hpp|hxx)$", re.IGNORECASE)
# GCC compiles none of these. A Cobertura source has its class in brackets after its file.
_OTHER_LANGUAGE = re.compile(r"\.(py|[cm]?[jt]sx?|java|kt|scala|cs|rb|php|dart)( \(.*\))?$")


@dataclass
class TestRun:
    __test__ = False

    cases: list[tuple[str, TestResult]] = field(default_factory=list)
    """The name and outcome of each test case. An error is a failure."""
    other_failures: int = 0
    """Failures that belong to no listed case."""
    missing: int = 0
    """Cases that the headers count but the file does not hold."""
    unexplained: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def count(self, outcome: TestResult) -> int:
        listed = sum(result == outcome for _, result in self.cases)
        return listed + (self.other_failures if outcome == "failed" else 0)

    def figures(self) -> dict[str, int]:
        outcomes: tuple[TestResult, ...] = ("passed", "failed", "skipped")
        return {
            "tests": len(self.cases),
            **{each: self.count(each) for each in outcomes},
            "missing": self.missing,
        }


class CoverageCount(NamedTuple):
    covered: int
    total: int

    @property
    def missed(self) -> int:
        return self.total - self.covered


def summed(tallies: Iterable[CoverageCount]) -> CoverageCount:
    listed = list(tallies)
    return CoverageCount(sum(each.covered for each in listed), sum(each.total for each in listed))


def may_be_compiled_by_gcc(source: str) -> bool:
    return not _OTHER_LANGUAGE.search(source)


class Region(NamedTuple):
    """A stretch of a source file, from a line and column up to another."""

    start: tuple[int, int]
    end: tuple[int, int]


@dataclass
class SourceLines:
    """The counts of one source file, in a report that counts a line as run if any part of it ran."""

    ran: dict[int, bool] = field(default_factory=dict)
    branch_items: dict[int, set[Hashable]] = field(default_factory=dict)
    """For each line, the keys of its branches among the items of the report."""
    only: set[int] | None = None
    """The lines that may hide a statement, if the report shows the parts of the others."""
    lists_impossible_branches: bool = False
    """Whether `while (0)` has a branch that is never taken."""
    counts_functions: bool = False
    counts_throws: bool = False
    """Whether a call that may throw has branches, as with GCC."""
    doubts: list[str] = field(default_factory=list)
    """Signs that a line may hide a statement, which only the source can settle."""

    def add(self, measure: Measure, line: int, item: Hashable, tally: CoverageCount) -> None:
        if measure == "lines":
            self.ran[line] = self.ran.get(line, False) or tally.covered > 0
        elif measure == "branches" and tally.total:
            self.branch_items.setdefault(line, set()).add(item)


@dataclass
class Coverage:
    items: dict[Measure, dict[Hashable, CoverageCount]] = field(default_factory=dict)
    """For each measure, the tally at each place in the source."""
    sources: dict[str, set[Measure]] = field(default_factory=dict)
    """Each source file, and the measures that were taken of it."""
    gaps: dict[Measure, str] = field(default_factory=dict)
    """For a measure, the first gap that the report admits without listing it among the items."""
    blind_spots: list[str] = field(default_factory=list)
    """Why the report might not show a gap that is there. With any, it cannot show that coverage is complete."""
    line_blind_spots: list[str] = field(default_factory=list)
    """The same, for a gap that can hide only on a line that holds more than one statement."""
    statements_in_doubt: list[str] = field(default_factory=list)
    """Where the source has a statement on a line that ran, and nothing shows that it was reached."""
    by_line: dict[str, SourceLines] = field(default_factory=dict)
    """The source files in which a line that ran may hide a statement that did not."""
    clang_counts: dict[str, dict[Region, float]] = field(default_factory=dict)
    """For each source file that Clang measured, how often it says that each region ran."""
    statements_cut_off: list[str] = field(default_factory=list)
    """Where Clang would give the same count if a call before the statement had never returned."""
    functions_left_out: list[str] = field(default_factory=list)
    """Where the source has a function of which the report lists no line."""
    statements_left_out: list[str] = field(default_factory=list)
    """The same, for a statement of a function that the report does list."""
    source_folders: list[str] = field(default_factory=list)
    """Where the report says that the sources are."""
    unread_sources: list[str] = field(default_factory=list)
    """Each file whose lines could not all be compared with the source, with the first such line if some could."""
    not_from_gcov: set[str] = field(default_factory=set)
    """The sources that the report shows to have been measured by a tool that no optimiser can mislead."""
    unexplained: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, source: str, measure: Measure, place: Hashable, tally: CoverageCount) -> None:
        """A place that is reported again is one place. Counts cannot say which outcomes differ, so the
        better count stands, never the sum."""
        if tally.total:
            self.measured(source, measure)
            places = self.items.setdefault(measure, {})
            old = places.get((source, place), CoverageCount(0, 0))
            places[source, place] = CoverageCount(
                max(old.covered, tally.covered), max(old.total, tally.total)
            )

    def measured(self, source: str, *measures: Measure) -> None:
        self.sources.setdefault(source, set()).update(measures)

    def add_clang_count(self, source: str, region: Region, count: float) -> None:
        counts = self.clang_counts.setdefault(source, {})
        counts[region] = counts.get(region, 0) + count

    def has_none(self, source: str, measure: Measure) -> None:
        """The report says that the source has no such items. Without lines there are no branches, and without
        branches no conditions."""
        implied: dict[Measure, tuple[Measure, ...]] = {"lines": ("branches", "mcdc"), "branches": ("mcdc",)}
        self.measured(source, measure, *implied.get(measure, ()))

    def reconcile(
        self, where: str, measure: Measure, listed: CoverageCount, covered: int | None, total: int | None
    ) -> None:
        """Compare the report's totals with the items that it lists, and keep the worse of the two."""
        words = WORDS[measure]
        if total is not None and total > listed.total:
            self.items.setdefault(measure, {})[where, "unlisted"] = CoverageCount(0, total - listed.total)
            self.unexplained.append(f"{where} counts {total:,} {words} but lists {listed.total:,}")
        elif covered is not None and covered > listed.covered:
            self.unexplained.append(
                f"{where} counts {covered:,} {words} as covered but lists {listed.covered:,}"
            )
        elif covered is not None:
            total = listed.total if total is None else total
            if total - covered > listed.missed:
                self.gaps.setdefault(measure, f"{where} has a total of {covered:,} of {total:,} {words}")

    @property
    def may_be_from_gcov(self) -> bool:
        """gcov counts what is left after optimisation, so code that never ran can vanish from its report."""
        return any(each not in self.not_from_gcov and may_be_compiled_by_gcc(each) for each in self.sources)

    def tally(self, measure: Measure) -> CoverageCount:
        return summed(self.items.get(measure, {}).values())

    def branches_by_line(self, source: str) -> dict[int, CoverageCount]:
        items = self.items.get("branches", {})
        return {
            line: summed(items[key] for key in keys if key in items)
            for line, keys in self.by_line[source].branch_items.items()
        }

    def figures(self) -> dict[str, dict[str, int]]:
        return {measure: self.tally(measure)._asdict() for measure in self.items}


@dataclass
class Findings:
    """The results of static analysis that are still open, and those closed with a reason."""

    error: int = 0
    warning: int = 0
    note: int = 0
    suppressed: int = 0
    unexplained: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def figures(self) -> dict[str, int]:
        return {
            "errors": self.error,
            "warnings": self.warning,
            "notes": self.note,
            "suppressed": self.suppressed,
        }

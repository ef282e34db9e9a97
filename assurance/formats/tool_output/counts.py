"""What a report shows, in terms that do not depend on its format.

Each kind has `unexplained`: the parts of the report that were not understood or do not agree with each other.
A report with any such part can lower a status, but never raise one.
"""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

__all__ = ["WORDS", "Coverage", "CoverageCount", "Findings", "Measure", "TestResult", "TestRun", "summed"]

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

    def judge_lines_by_branches(self) -> None:
        """For a report that counts a line as run if any part of it ran.

        If a branch was not taken, `if (a) b(); else c();` gives the same counts as `if (a) b();`, so the report
        cannot rule out a statement that never ran. In other languages no format shows more than lines.
        """
        if all(_OTHER_LANGUAGE.search(each) for each in self.sources):
            return
        if self.tally("branches").missed or "branches" in self.gaps:
            self.line_blind_spots.append("a branch that was not taken may have skipped part of a line")
        elif not any("branches" in measures for measures in self.sources.values()):
            self.line_blind_spots.append("with no branches measured, part of a line may never have run")

    @property
    def may_be_from_gcov(self) -> bool:
        """gcov counts what is left after optimisation, so code that never ran can vanish from its report."""
        return any(
            each not in self.not_from_gcov and not _OTHER_LANGUAGE.search(each) for each in self.sources
        )

    def tally(self, measure: Measure) -> CoverageCount:
        return summed(self.items.get(measure, {}).values())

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

"""The JSON of `llvm-cov export`, versions 2 and 3, with Clang's masking MC/DC (-fcoverage-mcdc).

Its summaries can show 100% beside a gap. They take the best instance of each template, and leave out the MC/DC
of decisions inside macros and of those that Clang could not instrument. So the records of each function are
counted, and the summaries are compared with them.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Any, Self, TypeAlias

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from assurance.display import plural
from assurance.formats.tool_output.counts import Coverage, CoverageCount, Measure, Region, summed
from assurance.formats.tool_output.json_part import Hits, JsonPart

__all__ = ["LlvmExport"]

# The kinds of region in LLVM's CoverageMapping.h. A branch of kind 6 is a condition of an MC/DC record.
_CODE, _EXPANSION, _SKIPPED, _GAP, _PLAIN_BRANCH = range(5)
_MOST_DEPTH = 100
"""Of macros inside macros."""


def _conditions(record: Any) -> Any:
    """The numbers before the conditions differ between versions, and test vectors may follow them."""
    return (
        next((each for each in record if isinstance(each, list)), None) if isinstance(record, list) else None
    )


_RegionRecord: TypeAlias = Annotated[tuple[Hits, ...], Field(min_length=8, max_length=8)]
"""Line and column of the start and of the end, count, file, expanded file, kind."""
_BranchRecord: TypeAlias = Annotated[tuple[Hits, ...], Field(min_length=9, max_length=9)]
"""The same, with a count for true and one for false."""
_McdcRecord: TypeAlias = Annotated[tuple[StrictBool, ...], BeforeValidator(_conditions)]
"""For each condition, whether its independent effect was shown."""
_Position: TypeAlias = tuple[int, ...]


class _Count(JsonPart):
    harmless = "notcovered percent"

    count: Hits = 0
    covered: Hits = 0

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.covered > self.count:
            raise ValueError("more is covered than there is")
        return self

    @property
    def tally(self) -> CoverageCount:
        return CoverageCount(self.covered, self.count)


class _Summary(JsonPart):
    lines: _Count
    functions: _Count = _Count()
    instantiations: _Count = _Count()
    regions: _Count = _Count()
    branches: _Count | None = None
    mcdc: _Count = _Count()

    def tallies(self) -> dict[Measure, CoverageCount]:
        return {
            "lines": self.lines.tally,
            "regions": self.regions.tally,
            "functions": (self.instantiations if self.instantiations.count else self.functions).tally,
            "branches": (self.branches or _Count()).tally,
            "mcdc": self.mcdc.tally,
        }


class _Decisions(JsonPart):
    branches: tuple[_BranchRecord, ...] = ()
    mcdc_records: tuple[_McdcRecord, ...] = ()


class _Instance(_Decisions):
    """A function, or one instance of a template."""

    name: str
    count: Hits
    filenames: tuple[str, ...] = Field(min_length=1)
    regions: tuple[_RegionRecord, ...]

    def unmeasured_decisions(self) -> Iterator[int]:
        """The line of each decision that has several conditions and no MC/DC record.

        The export does not mark them. Two branches in a row are taken for operands of one && or ||
        if no other code, such as the body of an `if`, starts between them.
        """
        expansions = {each[6]: each for each in self.regions if each[7] == _EXPANSION}

        def position(file: int, line: int, column: int) -> _Position:
            """Sorts as the source would after its macros were expanded."""
            sort_key = [line, column]
            while len(sort_key) < 2 * _MOST_DEPTH and (use := expansions.get(file)):
                sort_key, file = [*use[:2], *sort_key], use[5]
            return tuple(sort_key)

        def span(record: Sequence[int]) -> tuple[_Position, _Position]:
            return position(record[-3], *record[:2]), position(record[-3], *record[2:4])

        # The code around a macro resumes as a new region where the macro ends.
        resumed = {span(each)[1] for each in expansions.values()}
        regions = {span(each) for each in self.regions if each[7] == _CODE}
        code = sorted(each for each in regions if each[0] not in resumed)
        starts = {start for start, _ in code}
        branches = sorted((span(each), each) for each in self.branches)
        for (first, left), (second, right) in pairwise(branches):
            is_label = first[0] in starts and first not in regions  # `case 1:` opens a longer region.
            # A branch with an outcome that never occurred is skipped. It is a constant, as in `while (0)`, or is
            # already counted as a gap in branch coverage.
            if left[8] == right[8] == _PLAIN_BRANCH and all(left[4:6]) and not is_label:
                between = code[bisect_left(code, (first[1],)) : bisect_left(code, ((*second[0], 0),))]
                if all(_is_only(each, second) for each in between):
                    yield first[0][0]


class _Macro(_Decisions):
    harmless = "filenames source_region target_regions"


class _Source(_Decisions):
    # The segments say by position what the regions say by function.
    harmless = "segments"

    filename: str
    summary: _Summary
    expansions: tuple[_Macro, ...] = ()

    def add_to(self, coverage: Coverage, instances: Sequence[_Instance]) -> None:
        name, stated = self.filename, self.summary.tallies()
        # An export made with -skip-functions has the branches and decisions under the file only.
        parts: Sequence[_Decisions] = instances or (self, *self.expansions)
        outcomes = [count > 0 for part in parts for branch in part.branches for count in branch[4:6]]
        conditions = [shown for part in parts for record in part.mcdc_records for shown in record]
        listed: dict[Measure, CoverageCount] = {
            **stated,
            "branches": _tally(outcomes),
            "mcdc": _tally(conditions),
        }
        if instances:
            regions = [region for each in instances for region in each.regions]
            listed["regions"] = _tally([each[4] > 0 for each in regions if each[7] == _CODE])
            listed["functions"] = _tally([each.count > 0 for each in instances])
            for line, column, last_line, last_column, count, file, _, kind in regions:
                if (file, kind) == (0, _CODE):
                    coverage.add_clang_count(name, Region((line, column), (last_line, last_column)), count)
            if any(each[7] > _GAP for each in regions):
                coverage.unexplained.append(f"{name} has a kind of region that is not known")
            if not all(all(record) for record in self.mcdc_records):
                coverage.gaps.setdefault("mcdc", f"{name} has a condition whose effect was not shown")
            missed = {branch[:4] for each in instances for branch in each.branches if not all(branch[4:6])}
            # Version 2 lists a constant under the file alone, with no count either way.
            if any(sum(map(bool, each[4:6])) == 1 and each[:4] not in missed for each in self.branches):
                coverage.gaps.setdefault("branches", f"{name} has a branch that was not taken")
        elif stated["lines"].total:
            # With no regions, there is nothing to compare with the source.
            coverage.unread_sources.append(name)
        # The outcome that a constant rules out, as in `while (0)`, is listed but is not in the summary.
        one_each = self.summary.instantiations.count == self.summary.functions.count
        if one_each and listed["branches"].covered == stated["branches"].covered > 0:
            listed["branches"] = min(listed["branches"], stated["branches"])

        coverage.measured(name)
        for measure, tally in listed.items():
            # Each entry has a place of its own, so that one of the same name cannot fill its gaps.
            coverage.add(name, measure, len(coverage.items.get(measure, ())), tally)
            coverage.reconcile(name, measure, tally, *stated[measure])
        if not listed["lines"].total:
            coverage.has_none(name, "lines")
        elif self.summary.branches and not outcomes:
            coverage.has_none(name, "branches")
        self._check_decisions(coverage, instances, parts)

    def _check_decisions(
        self, coverage: Coverage, instances: Sequence[_Instance], parts: Sequence[_Decisions]
    ) -> None:
        """Clang records no MC/DC for a decision with one condition, for which both branches are enough."""
        plain = any(branch[8] == _PLAIN_BRANCH for part in parts for branch in part.branches)
        if plain and not instances:
            gap = f"without function records, {self.filename} cannot show that every decision was measured"
            coverage.gaps.setdefault("mcdc", gap)
        elif lines := [line for each in instances for line in each.unmeasured_decisions()]:
            gap = f"the decision in {self.filename}, line {lines[0]}, was not measured"
            coverage.gaps.setdefault("mcdc", gap)
        elif plain:
            coverage.measured(self.filename, "mcdc")


def _is_only(region: tuple[_Position, _Position], branch: tuple[_Position, _Position]) -> bool:
    """Whether a region is the branch itself, or a macro that opens with it."""
    start = region[0]
    return region == branch or (start != branch[0] and start == branch[0][: len(start)])


def _tally(covered: Sequence[bool]) -> CoverageCount:
    return CoverageCount(sum(covered), len(covered))


class _Program(JsonPart):
    files: tuple[_Source, ...]
    functions: tuple[_Instance, ...] | None = None
    totals: _Summary

    @model_validator(mode="after")
    def _detailed(self) -> Self:
        bare = all(each.model_fields_set <= {"filename", "summary"} for each in self.files)
        if self.files and bare and self.functions is None:
            raise ValueError("this is only a summary. Run llvm-cov export without -summary-only")
        return self

    def add_to(self, coverage: Coverage) -> None:
        instances: dict[str, list[_Instance]] = {}
        for each in self.functions or ():
            instances.setdefault(each.filenames[0], []).append(each)
        for file in self.files:
            file.add_to(coverage, instances.pop(file.filename, ()))
        for measure, stated in self.totals.tallies().items():
            listed = summed(file.summary.tallies()[measure] for file in self.files)
            coverage.reconcile("the summary of all files", measure, listed, *stated)
        if instances:
            coverage.warnings.append(
                f"the export leaves out {plural(len(instances), 'source file')} of the program, "
                f"such as {next(iter(instances))}. Check that none is part of the software."
            )


class LlvmExport(JsonPart):
    harmless = "type"

    version: str
    data: tuple[_Program, ...]

    def counts(self) -> Coverage:
        coverage = Coverage(unexplained=[*self.unknown_keys()])
        if self.version.partition(".")[0] not in ("2", "3"):
            coverage.unexplained.append(f"version {self.version[:40]} of the format is not known")
        for program in self.data:
            program.add_to(coverage)
        coverage.not_from_gcov.update(coverage.sources)
        if "mcdc" not in coverage.items:  # It was built without MC/DC, and says nothing about it.
            coverage.gaps.pop("mcdc", None)
        return coverage

"""gcovr's JSON report. Its conditions are GCC's masking MC/DC (-fcondition-coverage)."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field

from assurance.display import plural
from assurance.formats.tool_output.counts import Coverage, CoverageCount, Measure, SourceLines
from assurance.formats.tool_output.decisions import Branch, Condition, conditions_in, unmeasured_decision
from assurance.formats.tool_output.json_part import Hits, JsonPart

__all__ = ["GcovrReport"]

_ANYWHERE = "gcovr/data_sources gcovr/excluded gcovr/diff gcovr/diff_details"


class _Branch(JsonPart):
    harmless = f"{_ANYWHERE} branchno fallthrough destination_block_id"

    count: Hits
    throw: bool | None = None
    source_block_id: int | None = None
    blockno: int | None = None
    """The source block, in older releases."""

    def as_branch(self) -> Branch:
        return Branch(self.count, (self.source_block_id, self.blockno), bool(self.throw))


class _Condition(JsonPart):
    harmless = f"{_ANYWHERE} conditionno"

    count: Hits
    covered: Hits
    not_covered_true: tuple[int, ...] = ()
    not_covered_false: tuple[int, ...] = ()


class _Decision(JsonPart):
    harmless = _ANYWHERE

    type: Literal["conditional", "switch", "uncheckable"]
    count: Hits = 0
    count_true: Hits = 0
    count_false: Hits = 0


class _SourceLine(JsonPart):
    harmless = f"{_ANYWHERE} block_ids gcovr/md5 gcovr/calls"

    line_number: int
    count: Hits
    function_name: str | None = None
    branches: tuple[_Branch, ...] | None = None
    conditions: tuple[_Condition, ...] = ()
    calls: tuple[dict[str, Any], ...] = ()
    decision: _Decision | None = Field(None, alias="gcovr/decision")
    excluded: bool = Field(False, alias="gcovr/excluded")
    noncode: bool = Field(False, alias="gcovr/noncode")

    @property
    def has_call_that_never_returned(self) -> bool:
        return self.count > 0 and any(call.get("returned") == 0 for call in self.calls)

    def tallies(self) -> Iterator[tuple[Measure, int, CoverageCount]]:
        """The measure, the item's index in the line, and its outcomes."""
        yield "lines", 0, CoverageCount(int(self.count > 0), 1)
        for index, branch in enumerate(self.branches or ()):
            yield "branches", index, CoverageCount(int(branch.count > 0), 1)
        for index, each in enumerate(self.conditions):
            at_most = max(each.count - len(each.not_covered_true) - len(each.not_covered_false), 0)
            yield "mcdc", index, CoverageCount(min(each.covered, at_most), each.count)
        if self.decision and self.decision.type == "switch":
            yield "decisions", 0, CoverageCount(int(self.decision.count > 0), 1)
        elif self.decision:
            yield (
                "decisions",
                0,
                CoverageCount((self.decision.count_true > 0) + (self.decision.count_false > 0), 2),
            )


class _Function(JsonPart):
    harmless = f"{_ANYWHERE} lineno pos returned_count branch_percent"

    name: str = ""
    demangled_name: str = ""
    execution_count: Hits | None = None
    blocks_percent: float | None = None


class _File(JsonPart):
    harmless = _ANYWHERE

    file: str
    lines: tuple[_SourceLine, ...]
    functions: tuple[_Function, ...] = ()

    @property
    def shows_blocks(self) -> bool:
        """Older releases give no share of each function's blocks."""
        return bool(self.functions) and all(each.blocks_percent is not None for each in self.functions)

    def add_to(self, coverage: Coverage) -> None:
        coverage.measured(self.file)
        lines = [line for line in self.lines if not line.noncode]
        if lines and all(line.branches == () and not line.decision for line in lines):
            coverage.has_none(self.file, "branches")
        by_line = coverage.by_line.setdefault(self.file, SourceLines(only=set(), counts_throws=True))
        by_line.counts_functions = self.shows_blocks
        if lines and not self.shows_blocks:
            by_line.only = None
        elif by_line.only is not None:
            # gcov leaves a function's last block out of its share, so `stop(); n++; }` shows no gap.
            by_line.only |= {line.line_number for line in lines if line.has_call_that_never_returned}
        # Each instance of a template or an inline function must be covered by itself.
        seen: Counter[tuple[int | str | None, ...]] = Counter()
        for line in lines:
            seen[key := (line.line_number, line.function_name)] += 1
            for measure, index, tally in line.tallies():
                place = key, seen[key], index
                coverage.add(self.file, measure, place, tally)
                by_line.add(measure, line.line_number, (self.file, place), tally)
        if any(line.conditions for line in lines):
            for function_lines in _by_function(lines):
                if (number := _unmeasured_decision(function_lines)) is not None:
                    gap = f"the decision in {self.file}, line {number}, seems not to have been measured"
                    coverage.gaps.setdefault("mcdc", gap)
        for function in self.functions:
            name = function.demangled_name or function.name
            seen[name,] += 1
            if function.execution_count is not None:
                ran = CoverageCount(int(function.execution_count > 0), 1)
                coverage.add(self.file, "functions", (name, seen[name,]), ran)
            share = function.blocks_percent
            if function.execution_count != 0 and share is not None and share < 100:
                gap = f"{name} in {self.file} ran only {share:g}% of its blocks"
                coverage.gaps.setdefault("lines", gap)


def _by_function(lines: list[_SourceLine]) -> list[list[_SourceLine]]:
    functions: dict[str | None, list[_SourceLine]] = {}
    for line in sorted(lines, key=lambda line: line.line_number):
        functions.setdefault(line.function_name, []).append(line)
    return list(functions.values())


def _unmeasured_decision(lines: list[_SourceLine]) -> int | None:
    conditions: list[Condition] = []
    records: dict[int, list[int]] = {}
    for line in lines:
        branches = [each.as_branch() for each in line.branches or ()]
        conditions += conditions_in(line.line_number, line.count, branches)
        for each in line.conditions:
            records.setdefault(line.line_number, []).append(each.count // 2)
    return unmeasured_decision(conditions, records, {line.line_number: line.count for line in lines})


class GcovrReport(JsonPart):
    harmless = "gcovr/format_version"

    files: tuple[_File, ...]

    def counts(self) -> Coverage:
        coverage = Coverage(unexplained=[*self.unknown_keys()])
        for file in self.files:
            file.add_to(coverage)
        if excluded := sum(line.excluded and not line.count for file in self.files for line in file.lines):
            coverage.warnings.append(
                f"it excludes {plural(excluded, 'line')}, counted here as not covered: "
                "a report cannot show that an exclusion is justified."
            )
        return coverage

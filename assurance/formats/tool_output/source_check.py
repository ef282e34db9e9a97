"""What a coverage report may hide, judged from the sources where they are at hand and from the counts elsewhere."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from assurance.errors import InputError
from assurance.formats.text import MEGABYTE, read_text
from assurance.formats.tool_output.calls import CallGraph
from assurance.formats.tool_output.counts import (
    C_FAMILY,
    Coverage,
    CoverageCount,
    Region,
    may_be_compiled_by_gcc,
)
from assurance.formats.tool_output.cut_short import statements_cut_off
from assurance.formats.tool_output.left_out import is_left_out, statements_left_out
from assurance.formats.tool_output.reached import Reach, any_within, constant_conditions
from assurance.formats.tool_output.source import functions_in
from assurance.formats.tool_output.statements import Function

__all__ = ["check_against_sources"]

_MOST_BYTES = 5 * MEGABYTE
_MISSED_BRANCH = "a branch that was not taken may have skipped part of a line"


def check_against_sources(coverage: Coverage, folders: Sequence[Path]) -> None:
    """Add the blind spots of a report to it. `folders` are where the sources may be."""
    folders = [*folders, *(Path(each) for each in coverage.source_folders if _is_local_path(each))]
    # In other languages no format shows more than lines.
    by_line = [name for name in coverage.by_line if may_be_compiled_by_gcc(name)]
    listed = {name: _lines_of(regions) for name, regions in coverage.clang_counts.items()}
    listed |= {name: sorted(coverage.by_line[name].ran) for name in by_line}
    functions = {name: _functions(name, max(listed[name], default=0), folders) for name in listed}
    read = {name: _lines_read(functions[name], listed[name]) for name in listed}
    for name in listed:
        if unread := set(listed[name]) - read[name]:
            coverage.unread_sources.append(f"{name}, line {min(unread)}" if functions[name] else name)
    calls = CallGraph(each for defined in functions.values() for each in defined)
    for name, line in statements_cut_off(coverage.clang_counts, functions, calls):
        coverage.statements_cut_off.append(f"{name}, line {line}")
    if any(coverage.by_line[name].only is None for name in by_line):
        if not any("branches" in measures for measures in coverage.sources.values()):
            coverage.line_blind_spots.append("with no branches measured, part of a line may never have run")
        elif "branches" in coverage.gaps and not coverage.tally("branches").missed:
            coverage.line_blind_spots.append(_MISSED_BRANCH)
    returning = calls.returning()
    for name in by_line:
        _judge(coverage, name, functions[name], read[name], returning)
    _note_statements_left_out(coverage, {name: functions[name] for name in by_line})


def _lines_of(regions: Iterable[Region]) -> list[int]:
    return sorted({line for region in regions for line, _ in (region.start, region.end)})


def _lines_read(functions: Sequence[Function], listed: Sequence[int]) -> set[int]:
    """The lines of the measured functions that could be followed, and that are where the report has them."""
    measured = [each for each in functions if any_within(listed, each.lines)]
    read = {line for each in measured for line in each.lines}
    return read - {line for each in measured if not _fits(each, listed) for line in each.lines}


def _judge(
    coverage: Coverage, name: str, functions: list[Function], read: set[int], returning: set[str]
) -> None:
    """For a file in which a line counts as run if any part of it ran."""
    counts = coverage.by_line[name]
    listed = sorted(counts.ran)
    measured = [each for each in functions if any_within(listed, each.lines)]
    is_read = read.issuperset(listed)
    if is_read:
        left_out = sorted(each.lines.start for each in functions if is_left_out(each, listed))
        coverage.functions_left_out += [f"{name}, line {line}" for line in left_out]
    bodies = [each.body for each in measured if each.body]
    if counts.lists_impossible_branches:
        _drop_impossible_branches(
            coverage, name, read & {line for body in bodies for line in constant_conditions(body)}
        )

    reach = Reach(counts, coverage.branches_by_line(name), returning)
    for function in measured:
        reach.follow(function)
    judged = set(listed) if counts.only is None else counts.only
    coverage.statements_in_doubt += [f"{name}, line {line}" for line in sorted(judged & reach.in_doubt)]
    if counts.only is not None:
        return

    missed = {line for line, branches in reach.branches.items() if branches.missed}
    harmless = read & {line for body in bodies for line in reach.harmless_misses(body)}
    if missed - harmless:
        coverage.line_blind_spots.append(f"{_MISSED_BRANCH} ({name}, line {min(missed - harmless)})")
    if not is_read or any(each.uses_macro for body in bodies for each in body.walk()):
        coverage.line_blind_spots += counts.doubts


def _fits(function: Function, listed: Sequence[int]) -> bool:
    """In a source that was changed after the run, functions start and end where the report lists no code."""
    if function.body is None:
        return False
    last_statement = max(function.lines.start, *(each.lines.start for each in function.body.walk()))
    return any_within(listed, function.heading) and any_within(
        listed, range(last_statement, function.lines.stop)
    )


def _note_statements_left_out(coverage: Coverage, functions: Mapping[str, list[Function]]) -> None:
    listed = {name: sorted(coverage.by_line[name].ran) for name in functions}
    compiled = {
        name: [each for each in functions[name] if any_within(listed[name], each.heading)]
        for name in functions
    }
    names = {function.name for each in compiled.values() for function in each}
    for name in functions:
        bodies = [each.body for each in compiled[name] if each.body and each.compiled_with]
        lines = {line for body in bodies for line in statements_left_out(body, listed[name], names)}
        coverage.statements_left_out += [f"{name}, line {line}" for line in sorted(lines)]


def _drop_impossible_branches(coverage: Coverage, name: str, constant_lines: set[int]) -> None:
    items = coverage.items.get("branches", {})
    for line, branches in coverage.branches_by_line(name).items():
        if line in constant_lines and branches == CoverageCount(1, 2):
            del items[next(key for key in coverage.by_line[name].branch_items[line] if items[key].missed)]


def _functions(name: str, last_line: int, folders: Sequence[Path]) -> list[Function]:
    """The functions of the first file that may be this source. None is found if it is not C or C++."""
    if not C_FAMILY.search(name):
        return []
    for path in filter(os.path.isfile, _places(name, folders)):
        try:
            text = read_text(path, limit=_MOST_BYTES)
        except InputError:
            continue
        if last_line <= text.count("\n") + 1:
            return functions_in(text, is_c=name.endswith(".c"))
    return []


def _places(name: str, folders: Sequence[Path]) -> Iterator[Path]:
    """A report has the paths of the machine that built it, so ever shorter endings of the path are tried."""
    parts = [each for each in re.split(r"[\\/]", name) if each and not each.endswith(":")]
    if _is_local_path(name):
        yield Path(name)
    for start in range(len(parts)):
        for folder in folders:
            yield folder.joinpath(*parts[start:])


def _is_local_path(path: str) -> bool:
    """A path that starts with two slashes names another machine."""
    return os.path.isabs(path) and not re.match(r"[\\/]{2}", path)

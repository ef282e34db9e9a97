"""The statements that Clang may count as run although a call before them never returned.

Clang counts the entries to a function, to the first arm of an `if`, to a loop's body, a case and a handler, and the
runs that get past a `try` or a `switch`. It works out the other counts as if every call returned. So a statement
surely ran only if its count is above the number of runs that an earlier call may have cut short.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from assurance.formats.tool_output.calls import CallGraph
from assurance.formats.tool_output.counts import Region
from assurance.formats.tool_output.statements import LABELS, SIMPLE, THROW, Function, Statement

__all__ = ["statements_cut_off"]

_JUMPS = {"longjmp", "_longjmp", "siglongjmp", "exit", "_exit", "_Exit", "quick_exit", "abort"}


class _Exit(NamedTuple):
    """A statement that throws, jumps out of its function or stops the program; or a handler that caught."""

    source: str
    line: int
    column: int
    runs: float
    is_handler: bool = False


def _lost_runs(exits: set[_Exit]) -> float:
    """An exception may be counted both where it was thrown and where it was caught."""
    caught = sum(each.runs for each in exits if each.is_handler)
    return max(caught, sum(each.runs for each in exits) - caught)


class _Runs:
    def __init__(self, counts: Mapping[Region, float]) -> None:
        self.counts = counts
        self.regions = sorted(counts, key=lambda each: (each.start, -each.end[0], -each.end[1]))

    def of(self, statement: Statement) -> float:
        """The count of the innermost region in which the statement starts."""
        start = statement.start
        for at in reversed(range(bisect_right(self.regions, start, key=lambda each: each.start))):
            if start < self.regions[at].end:
                return self.counts[self.regions[at]]
        return 0


def statements_cut_off(
    regions: Mapping[str, Mapping[Region, float]],
    functions: Mapping[str, Sequence[Function]],
    calls: CallGraph,
) -> Iterator[tuple[str, int]]:
    """The source and the line of each."""
    runs = {source: _Runs(counts) for source, counts in regions.items()}
    exits: dict[str, set[_Exit]] = defaultdict(set)
    for source in regions:
        for function in functions[source]:
            for statement in function.body.walk() if function.body else ():
                jumps = not statement.calls.isdisjoint(_JUMPS)
                if (jumps or THROW in statement.calls) and (count := runs[source].of(statement)):
                    for name in calls.left_with(function.name, by_throw=not jumps):
                        exits[name].add(_Exit(source, *statement.start, count))
    for source in regions:
        follower = _Follower(source, runs[source], exits)
        for function in functions[source]:
            if function.body:
                follower.follow(function.body, set(), set())
        yield from ((source, line) for line in sorted(follower.cut_off))


class _Follower:
    def __init__(self, source: str, runs: _Runs, exits: Mapping[str, set[_Exit]]) -> None:
        self.source, self.runs, self.exits = source, runs, exits
        self.cut_off: set[int] = set()

    def follow(self, statement: Statement, before: set[_Exit], handlers: set[_Exit]) -> set[_Exit]:
        """The exits that may have taken runs out of Clang's count, from before the statement to after it.

        What the `handlers` around the statement caught may have come from any call, such as one to a library.
        """
        if statement.kind == "block":
            return self._follow_block(statement, before, handlers)
        for name in statement.calls - {THROW}:
            before = before | handlers | self.exits.get(name, set())
        after = set(before)
        for at, part in enumerate(statement.parts):
            around = handlers | self._handlers(statement) if (statement.kind, at) == ("try", 0) else handlers
            after |= self.follow(part, set() if _is_counted(statement, at) else before, around)
        return set() if statement.kind in ("try", "switch", *LABELS) else after

    def _handlers(self, attempt: Statement) -> set[_Exit]:
        return {
            _Exit(self.source, *each.start, self.runs.of(each), is_handler=True) for each in attempt.parts[1:]
        }

    def _follow_block(self, block: Statement, exits: set[_Exit], handlers: set[_Exit]) -> set[_Exit]:
        for statement, following in zip_longest(block.parts, block.parts[1:]):
            # If the last of the statements that run in turn was reached, all of them were.
            is_last = following is None or following.kind in LABELS
            lost = _lost_runs(exits) if is_last and statement.kind in SIMPLE else 0
            if lost and 0 < self.runs.of(statement) <= lost:
                self.cut_off.add(statement.lines.start)
            exits = self.follow(statement, exits, handlers)
        return exits


def _is_counted(statement: Statement, part: int) -> bool:
    if statement.kind == "if":
        return part == 0
    if statement.kind == "try":
        return part > 0
    return statement.kind in ("loop", "switch")

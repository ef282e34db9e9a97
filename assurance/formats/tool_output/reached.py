"""Which statements a report of lines shows to have been reached.

A line counts as run if any part of it ran. So a statement was surely reached only if a line ran that holds nothing
but code which depends on it, or the statement before it was reached and came to its end, or it opens an arm of a
decision whose branches were all taken.
"""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence

from assurance.formats.tool_output.counts import CoverageCount, SourceLines, summed
from assurance.formats.tool_output.statements import SIMPLE, UNKNOWN, Function, Statement

__all__ = ["Reach", "any_within", "constant_conditions"]

_DECISIONS = ("if", "loop", "do", "switch")


def any_within(ordered: Sequence[int], lines: range) -> bool:
    at = bisect_left(ordered, lines.start)
    return at < len(ordered) and ordered[at] < lines.stop


def constant_conditions(body: Statement) -> set[int]:
    """The lines whose only code is a constant condition, as in `while (1)`."""
    constant, others = set[int](), set[int]()
    for statement in body.walk():
        if statement.kind in ("once", "endless", "optional") and not statement.calls - {UNKNOWN}:
            constant.update(statement.lines)
        else:
            others.update(statement.lines)
    return constant - others


class Reach:
    """What the counts of one file show about its statements."""

    def __init__(
        self, counts: SourceLines, branches: Mapping[int, CoverageCount], returning: set[str]
    ) -> None:
        self.counts, self.branches, self.returning = counts, branches, returning
        self.ran = sorted(line for line, ran in counts.ran.items() if ran)
        self.in_doubt: set[int] = set()
        """The lines that ran, and hold a statement that may never have been reached."""
        self._was_left: list[bool] = []
        """For each loop or switch around the statement in hand, whether a `break` of it was reached."""

    def follow(self, function: Function) -> None:
        # A function that never ran is a gap of its own, if the report counts functions.
        entered = self.counts.counts_functions or self.any_ran(function.witnesses)
        if function.body:
            self._comes_to_end(function.body, entered)

    def any_ran(self, lines: range) -> bool:
        return any_within(self.ran, lines)

    def harmless_misses(self, body: Statement) -> set[int]:
        """The lines on which a branch that was not taken can have skipped no code, as with a missing `else`."""
        harmless, others = set[int](), set[int]()
        for statement in body.walk():
            if statement.kind in _DECISIONS and self._skips_no_code(statement):
                harmless.update(statement.lines)
            elif statement.kind in (*_DECISIONS, *SIMPLE):
                others.update(statement.lines)
        return harmless - others

    def _skips_no_code(self, decision: Statement) -> bool:
        if decision.has_choice or decision.uses_macro:
            return False
        if decision.kind == "switch":
            return all(self.any_ran(each.witnesses) for each in decision.parts[0].entries)
        # A condition that was never evaluated misses its own two branches, and the one that leads to it.
        missed = sum(self.branches[each].missed for each in decision.lines if each in self.branches)
        return missed <= 2 and all(self.any_ran(each.witnesses) for each in decision.parts)

    def _all_taken(self, lines: Iterable[int]) -> bool:
        branches = summed(self.branches[each] for each in lines if each in self.branches)
        return branches.total > 0 and not branches.missed

    def _comes_to_end(self, statement: Statement, reached: bool, cases_taken: bool = False) -> bool:
        """Whether some run surely got past the statement. `reached` is what the code before it shows."""
        kind, parts = statement.kind, statement.parts
        reached = reached or self.any_ran(statement.witnesses) or (kind == "case" and cases_taken)
        if not reached and kind in (*SIMPLE, *_DECISIONS):
            self.in_doubt.update(line for line in statement.lines if self.counts.ran.get(line))
        if kind == "break" and reached and self._was_left:
            self._was_left[-1] = True
        if kind in ("break", "jump"):
            return False
        if kind in ("plain", "case", "label"):
            return reached and statement.calls <= self.returning
        if kind == "block":
            for part in parts:
                reached = self._comes_to_end(part, reached, cases_taken)
            return reached
        if kind == "try":
            return self._try_comes_to_end(statement, reached)
        if kind in ("if", "optional"):
            taken = kind == "if" and reached and self._all_taken(statement.lines)
            ends = [self._comes_to_end(each, taken, cases_taken) for each in parts]
            return any(ends) or (taken and len(parts) == 1)
        self._was_left.append(False)
        ends_by_itself = self._loop_or_switch_ends(statement, reached)
        return self._was_left.pop() or ends_by_itself

    def _loop_or_switch_ends(self, statement: Statement, reached: bool) -> bool:
        kind, [body] = statement.kind, statement.parts
        if kind == "switch":
            # GCC lists the branches at the switch, and Clang at each case.
            taken = reached and self._all_taken(
                [*statement.lines, *(each.lines.start for each in body.entries)]
            )
            has_default = any(each.has_default for each in body.entries)
            return self._comes_to_end(body, False, taken) or (taken and not has_default)
        if kind in ("once", "endless"):
            starts = reached and (kind == "once" or statement.calls - {UNKNOWN} <= self.returning)
            return self._comes_to_end(body, starts) and kind == "once"
        taken = reached and self._all_taken(statement.lines)
        self._comes_to_end(body, reached if kind == "do" else taken)
        return taken

    def _try_comes_to_end(self, statement: Statement, reached: bool) -> bool:
        body, *handlers = statement.parts
        # GCC lists a branch for each call that may throw, and for the choice among the handlers.
        calls = [line for each in body.walk() if each.calls for line in each.lines]
        last = max((each.lines.stop for each in statement.walk()), default=0)
        taken = (
            self.counts.counts_throws and self._all_taken(calls) and self._all_taken(range(min(calls), last))
        )
        ends = [self._comes_to_end(body, reached), *(self._comes_to_end(each, taken) for each in handlers)]
        return any(ends)

"""Code that a source has and its report does not list. GCC leaves some out even without optimisation."""

from collections.abc import Iterator, Sequence

from assurance.formats.tool_output.reached import any_within
from assurance.formats.tool_output.statements import Function, Statement

__all__ = ["is_left_out", "statements_left_out"]


def is_left_out(function: Function, listed: Sequence[int]) -> bool:
    """GCC makes no code for an inline function that nothing calls."""
    has_statements = function.body is not None and bool(function.body.parts)
    return (
        has_statements
        and any_within(listed, function.compiled_with)
        and not any_within(listed, function.lines)
    )


def statements_left_out(statement: Statement, listed: Sequence[int], functions: set[str]) -> Iterator[int]:
    """GCC makes no code for what it can prove never runs.

    A call to any name but these `functions` need have no line of its own: it may be an empty macro, or always inlined.
    """
    needs_code = statement.needs_code or statement.only_calls in functions
    # One statement may come to nothing, as `a |= 0` does. Dead code goes on to the end of its block.
    if needs_code and not any_within(listed, statement.lines) and not any_within(listed, statement.witnesses):
        yield statement.lines.start
    # Under `#if` and `if constexpr`, unlike `if (0)`, an arm need not be part of the program.
    has_all_parts = statement.kind != "optional" or bool(statement.lines)
    for part in statement.parts:
        if has_all_parts or any(any_within(listed, each.lines) for each in part.walk()):
            yield from statements_left_out(part, listed, functions)

"""Which functions of a program call which. Functions of the same name count as one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from assurance.formats.tool_output.statements import THROW, UNKNOWN, Function, Statement

__all__ = ["CallGraph"]

_LIBRARY = """
    printf fprintf sprintf snprintf puts fputs putchar fputc fflush malloc calloc realloc free
    memcpy memmove memset memcmp strcpy strncpy strcat strncat strcmp strncmp strlen strchr strstr
    abs labs fabs sqrt sin cos tan atan2 exp log pow floor ceil fmod fmin fmax min max
    static_cast reinterpret_cast const_cast
"""
"""Functions of the standard libraries that always return."""


class CallGraph:
    def __init__(self, functions: Iterable[Function]) -> None:
        self._callers: dict[str, set[str]] = defaultdict(set)
        self._exposed_callers: dict[str, set[str]] = defaultdict(set)
        """Those that have a call outside any `try` with a `catch (...)`."""
        self._known = set(_LIBRARY.split())
        for function in functions:
            self._known.add(function.name)
            body = function.body or Statement("plain", function.lines, calls={UNKNOWN})
            for statement in body.walk():
                for name in statement.calls:
                    self._callers[name].add(function.name)
            for name in _calls_that_may_throw_past(body):
                self._exposed_callers[name].add(function.name)
        self._known.discard(UNKNOWN)

    def returning(self) -> set[str]:
        """The functions that return from every call. One whose code is not at hand may not."""
        may_stop = _with_callers(set(self._callers) - self._known - {THROW}, self._callers)
        return self._known - may_stop - _with_callers({THROW}, self._exposed_callers)

    def left_with(self, name: str, *, by_throw: bool) -> set[str]:
        """This function, and those that may not return because it throws, or jumps or stops the program."""
        if by_throw and name not in self._exposed_callers[THROW]:
            return set()
        return _with_callers({name}, self._exposed_callers if by_throw else self._callers)


def _calls_that_may_throw_past(statement: Statement) -> Iterator[str]:
    yield from statement.calls
    catches_all = statement.kind == "try" and statement.has_default
    for part in statement.parts[1:] if catches_all else statement.parts:
        yield from _calls_that_may_throw_past(part)


def _with_callers(names: set[str], callers: Mapping[str, set[str]]) -> set[str]:
    found, waiting = set(names), list(names)
    while waiting:
        new = callers.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found

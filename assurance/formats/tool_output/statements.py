"""The functions and statements of a C or C++ file, and the lines that they stand on."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

__all__ = ["LABELS", "SIMPLE", "THROW", "UNKNOWN", "Function", "Kind", "Statement"]

Kind: TypeAlias = Literal[
    "plain", "jump", "break", "case", "label", "block", "optional",
    "if", "switch", "loop", "do", "once", "endless", "try",
]  # fmt: skip
"""`once` is `do ... while (0)`. The parts of an `optional` are chosen by the compiler, as under `#if`."""
SIMPLE = ("plain", "jump", "break")
LABELS = ("case", "label")

THROW = "throw"
UNKNOWN = "?"
"""In place of a name: a call through a pointer, assembly code, or a loop with no way out."""


@dataclass
class Statement:
    kind: Kind
    lines: range
    """Where its own code is: all of a simple statement, or the condition of one that has parts."""
    witnesses: range = range(0)
    """The lines that hold only code which cannot run unless this statement was reached."""
    parts: list["Statement"] = field(default_factory=list)
    calls: set[str] = field(default_factory=set)
    only_calls: str | None = None
    """If the statement is one call and no more, the name that it calls."""
    needs_code: bool = False
    """Whether it assigns, throws or returns a value, which no macro can make empty."""
    has_choice: bool = False
    """Whether its own code has a `?:`."""
    has_default: bool = False
    """For a case, whether it is the default. For a try, whether it has `catch (...)`."""
    entries: list["Statement"] = field(default_factory=list)
    """The labels within it that can be reached from outside it."""
    start: tuple[int, int] = (0, 0)
    """Its line and column. For a handler, those of its first statement."""

    @property
    def uses_macro(self) -> bool:
        return any(name.isupper() for name in self.calls)

    def walk(self) -> Iterator["Statement"]:
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass
class Function:
    name: str
    lines: range
    heading: range
    """From its first line to its opening brace."""
    witnesses: range
    body: Statement | None
    """None if its statements could not be made out."""
    compiled_with: range
    """If the compiler made code for any of these lines, this function was part of the build too."""

"""What the commands share: their usual arguments, and the ways in which they print."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from assurance.cli.console import plain_powers

if TYPE_CHECKING:
    from assurance.case.case import Case
    from assurance.case.system import System

__all__ = [
    "CaseArgument",
    "JsonOption",
    "number_option",
    "print_json",
    "print_result",
    "print_text",
    "print_warning",
    "printable",
    "progress",
    "read_case",
    "read_case_or_system",
    "read_number",
]

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="The case file.", show_default=False)]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON alone, at full precision.")]

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Text with control characters spelled out, so that users' text cannot steer the terminal."""
    return _CONTROL.sub(lambda control: control[0].encode("unicode_escape").decode(), plain_powers(text))


def print_text(text: str) -> None:
    print(printable(text))


def print_warning(text: str) -> None:
    print(printable(f"warning: {text}"), file=sys.stderr)


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """A callback for the share of the work done. A bar shows on a terminal once the work is under way."""
    with ExitStack() as stack:
        bars: list[Any] = []

        def advance(share: float) -> None:
            if not bars and share < 1 and sys.stderr.isatty():
                from rich.console import Console
                from rich.markup import escape
                from rich.progress import Progress

                bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
                bar.add_task(escape(label), total=1)
                bars.append(stack.enter_context(bar))
            for bar in bars:
                bar.update(bar.task_ids[0], completed=share)

        yield advance


def read_case(path: Path) -> "Case":
    from assurance.assessment.run import load_single_case

    with progress("Reading the fleet record") as advance:
        return load_single_case(path, advance)


def read_case_or_system(path: Path) -> "Case | System":
    from assurance.assessment import load_case

    with progress("Reading the fleet record") as advance:
        return load_case(path, progress=advance)


def print_result(result: Any, as_json: bool) -> None:
    """A result that has `to_dict()` and shows itself."""
    if as_json:
        print_json(result.to_dict())
    else:
        print_text(str(result))


def read_number(text: str) -> float:
    """A number as a case file has it: `1e-9`, `99%` or `10,000`, but not `10.000`, which may mean ten thousand."""
    from pydantic import TypeAdapter, ValidationError

    from assurance.schema import Demands, parse_number

    try:
        return TypeAdapter(Demands).validate_python(text)
    except ValidationError as error:
        if cause := error.errors()[0].get("ctx", {}).get("error"):
            raise ValueError(str(cause)) from None
    # The number is well formed but out of range. The function that takes it will name its own range in the error.
    return parse_number(text)


def number_option(explanation: str) -> Any:
    """An option that takes what `read_number` does."""

    def parse(text: str) -> float:
        try:
            return read_number(text)
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    return typer.Option(parser=parse, metavar="NUMBER", help=explanation)

"""`assurance import`: the reports of tools, as a proposed change to a case."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from assurance.cli.output import CaseArgument, JsonOption, print_json, print_text, read_case


def import_results(
    case: CaseArgument,
    reports: Annotated[
        list[Path],
        typer.Argument(
            metavar="REPORT...",
            help="JUnit XML, LCOV, Cobertura, gcovr or llvm-cov JSON, or SARIF.",
            show_default=False,
        ),
    ],
    objectives: Annotated[
        list[str] | None,
        typer.Option(
            "--for", metavar="ID", help="An objective that the reports are for, such as A-6.1. Repeatable."
        ),
    ] = None,
    operational: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Declare the tests to be operational demands, as a campaign of this name."
        ),
    ] = None,
    version: Annotated[
        str | None,
        typer.Option("--version", metavar="NAME", help="With --operational: the version that was tested."),
    ] = None,
    supersede: Annotated[
        bool,
        typer.Option("--supersede", help="These reports replace earlier ones, whose faults are resolved."),
    ] = False,
    unoptimised: Annotated[
        bool,
        typer.Option(
            "--unoptimised", "--unoptimized", help="State that all that gcov measured was built with -O0."
        ),
    ] = False,
    statement_per_line: Annotated[
        bool,
        typer.Option("--statement-per-line", help="State that each measured statement starts its own line."),
    ] = False,
    sources: Annotated[
        list[Path] | None,
        typer.Option(metavar="FOLDER", help="Where the measured C or C++ sources are. Repeatable."),
    ] = None,
    write: Annotated[bool, typer.Option("--write", help="Write the change without asking.")] = False,
    json: JsonOption = False,
) -> None:
    """Propose statuses from test, coverage and static analysis reports, and write them if you agree."""
    from assurance.case.imports.propose import Declaration, propose
    from assurance.case.saving import locked_case

    declared = Declaration(
        objectives or (), operational, version, supersede, unoptimised, statement_per_line, sources or ()
    )
    # Imports that write take turns. One that asks first holds nobody up, and finds out if the files change.
    with locked_case(case) if write else nullcontext():
        proposal = propose(read_case(case), reports, declared)
        files = " and ".join(map(str, proposal.contents))
        asks = not (json or write or proposal.obstacle) and sys.stdin.isatty() and sys.stdout.isatty()
        if not json:
            print_text(f"{proposal}\n")
        if files and asks:
            print_text(f"This changes {files}.")
            write = typer.confirm("Write it?", default=False)
        if write:
            proposal.write()
    if json:
        print_json(proposal.to_dict() | {"written": write and bool(files)})
    elif write and files:
        print_text(f"Wrote {files}.")
    elif (asks and files) or proposal.obstacle:
        print_text("Nothing was written.")
    else:
        print_text(f"Nothing was written. Add --write to change {files}." if files else "Nothing to change.")


def register(app: typer.Typer) -> None:
    app.command("import")(import_results)

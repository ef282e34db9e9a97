"""`assurance explore`: a case's network as one interactive HTML file, and the changes that were made in it."""

from pathlib import Path
from typing import Annotated

import typer

from assurance.cli.output import CaseArgument, print_text, progress, read_case


def explore(
    case: CaseArgument,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE.html", help="The file to write.")
    ] = None,
    changes: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME=OLD:NEW", help="Save a change from the explorer to the case first."
        ),
    ] = None,
) -> None:
    """Write the explorer: one HTML file in which a click changes the evidence. It needs no Python and no network."""
    from assurance.assessment import assess
    from assurance.errors import InputError
    from assurance.formats.atomic import refuse_inputs, write_atomically
    from assurance.studies.exploration.changes import parse_changes, save_changes
    from assurance.views.explorer_file import explorer_html

    if output is None and not changes:
        raise InputError.at("--output", "is missing", "Name the file to write, such as -o explorer.html.")
    if output and output.suffix.lower() not in (".html", ".htm"):
        raise InputError.at(output, "the explorer is an HTML file", "End its name with .html.")
    if changes:
        print_text(save_changes(case, parse_changes(changes)))
    if output:
        assessment = assess(read_case(case))
        refuse_inputs(output, assessment.files)
        with progress("Tabulating the claims") as advance:
            write_atomically(output, explorer_html(assessment, advance))
        print_text(f"Wrote {output}. Open it in a browser.")


def register(app: typer.Typer) -> None:
    app.command()(explore)

"""`assurance init`: a case to start from."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from assurance.cli.output import print_text


def init(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Where to write the case.", show_default=False)
    ],
    example: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="flight-control, a320, waymo, monitored, whole-life or pitch-control (a system).",
        ),
    ] = "flight-control",
) -> None:
    """Write an example case and the notebooks into a folder. Nothing is overwritten."""
    from assurance.case.examples import init_case

    case = init_case(folder, example)
    print_text(
        f"Wrote {case}, its tables and the notebooks. Replace the example's evidence with yours.\n"
        f"Next: assurance assess {shlex.quote(str(case))}"
    )


def register(app: typer.Typer) -> None:
    app.command()(init)

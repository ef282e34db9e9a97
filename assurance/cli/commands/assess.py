"""`assurance assess`: the verdict of a case, and why."""

from pathlib import Path
from typing import Annotated

import typer

from assurance.cli.output import (
    CaseArgument,
    JsonOption,
    print_json,
    print_text,
    progress,
    read_case_or_system,
)


def assess(
    case: CaseArgument,
    json: JsonOption = False,
    full: Annotated[
        bool, typer.Option("--full", help="Add the figures behind the verdict, and how each file was read.")
    ] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Exit with status 1 unless the case is supported.")
    ] = False,
    sample: Annotated[
        bool, typer.Option("--sample", help="Add the PyMC figures, with diagnostics and predictive checks.")
    ] = False,
    seed: Annotated[
        int | None, typer.Option("--seed", min=0, metavar="N", help="The seed for --sample; 0 if left out.")
    ] = None,
    save_trace: Annotated[
        Path | None,
        typer.Option("--save-trace", metavar="FILE", help="Save the draws of --sample for ArviZ (.nc)."),
    ] = None,
) -> None:
    """Assess a case or a system: what is claimed, whether it holds, how narrowly, and what to do next."""
    from assurance.assessment import Assessment, assess
    from assurance.errors import Problems

    problems = Problems()
    for option, value in (("--seed", seed), ("--save-trace", save_trace)):
        if value is not None and not sample:
            problems.add(option, "does nothing without --sample", "Add --sample.")
    if save_trace and (save_trace.suffix.lower() != ".nc" or save_trace.is_dir()):
        problems.add(save_trace, "the trace is saved as a NetCDF file", "Give a name that ends in .nc.")
    with problems.gather():
        loaded = read_case_or_system(case)
    problems.raise_if_any()
    with progress("Sampling") as advance:
        assessment = assess(loaded, sample=sample, seed=seed or 0, progress=advance)
    if json:
        print_json(assessment.to_dict())
    elif full:
        print_text(str(assessment))
    else:
        print_text(
            f"{assessment.summary()}\n\nAdd --full for the figures, the assumptions, and how each file was read."
        )
    if save_trace and isinstance(assessment, Assessment) and assessment.sampled:
        assessment.sampled.save_trace(save_trace)
    if check and assessment.verdict != "supported":
        raise typer.Exit(1)


def register(app: typer.Typer) -> None:
    app.command()(assess)

"""`assurance report`, `verify` and `diff`: the document for an assessor, and the ways to challenge it."""

from pathlib import Path
from typing import Annotated

import typer

from assurance.cli.output import (
    CaseArgument,
    JsonOption,
    print_result,
    print_text,
    progress,
    read_case_or_system,
)


def report(
    case: CaseArgument,
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .html, .pdf or .docx file.", show_default=False
        ),
    ],
    sample: Annotated[bool, typer.Option(help="Include the PyMC figures and their diagnostics.")] = True,
    seed: Annotated[int, typer.Option(help="For the sampler.")] = 0,
) -> None:
    """Write the certification argument report."""
    from assurance.assessment import assess
    from assurance.report.compose import renderer_for, write_report

    renderer_for(output)  # refuse a wrong extension before the slow work
    loaded = read_case_or_system(case)
    with progress("Sampling") as advance:
        assessment = assess(loaded, sample=sample, seed=seed, progress=advance)
    for problem in write_report(assessment, output):
        print_text(f"Warning: {problem}")
    print_text(f"Wrote {output}. {assessment.blocks()[0].title}")


def verify(
    report: Annotated[Path, typer.Argument(metavar="REPORT", help="A report in any of its formats.")],
    case: CaseArgument,
    json: JsonOption = False,
) -> None:
    """Compute a report again from its case, and name what differs (status 1)."""
    from assurance.report.verify import verify_report

    loaded = read_case_or_system(case)
    with progress("Sampling") as advance:
        verification = verify_report(report, loaded, progress=advance)
    print_result(verification, json)
    if not verification.verified:
        raise typer.Exit(1)


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier case.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later case.")],
    json: JsonOption = False,
) -> None:
    """Say what changed between two cases or two systems, and what each change did to p_nf and the verdict."""
    from assurance.studies.diff import compare

    print_result(compare(read_case_or_system(old), read_case_or_system(new)), json)


def register(app: typer.Typer) -> None:
    for command in (report, verify, diff):
        app.command()(command)

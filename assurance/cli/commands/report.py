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

SinceOption = Annotated[
    Path | None,
    typer.Option(metavar="CASE", help="The case of the last revision, to compare with.", show_default=False),
]
TemplateOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Your own .dotx or .docx template, for Word.", show_default=False),
]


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
    since: SinceOption = None,
    template: TemplateOption = None,
) -> None:
    """Write the certification argument report."""
    from assurance.assessment import assess
    from assurance.case.case import Case
    from assurance.report.compose import write_report
    from assurance.report.formats import renderer_for, template_for

    # Refuse a wrong extension or a broken template before the slow work.
    renderer_for(output)
    template_for(output, template)
    loaded, earlier = read_case_or_system(case), read_case_or_system(since) if since else None
    with progress("Sampling") as advance:
        assessment = assess(loaded, sample=sample and isinstance(loaded, Case), seed=seed, progress=advance)
    defeaters = {each.text: each for each in assessment.defeaters}
    for problem in write_report(assessment, output, since=earlier, template=template):
        if problem not in defeaters:
            kind = "Warning"
        elif defeaters[problem].open:
            kind = "Open defeater"
        else:
            kind = "Resolved defeater"
        print_text(f"{kind}: {problem}")
    print_text(f"Wrote {output}. {assessment.blocks()[0].title}")


def verify(
    report: Annotated[Path, typer.Argument(metavar="REPORT", help="A report in any of its formats.")],
    case: CaseArgument,
    json: JsonOption = False,
    since: SinceOption = None,
    template: TemplateOption = None,
) -> None:
    """Compute a report again from its case, and name what differs (status 1)."""
    from assurance.report.verify import verify_report

    loaded, earlier = read_case_or_system(case), read_case_or_system(since) if since else None
    with progress("Sampling") as advance:
        verification = verify_report(report, loaded, progress=advance, since=earlier, template=template)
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

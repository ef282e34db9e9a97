"""`assurance sensitivity`: which evidence and which judgements matter, and what to do next."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

import typer

import assurance
from assurance.cli.output import (
    CaseArgument,
    JsonOption,
    print_result,
    print_text,
    progress,
    read_case_or_system,
)
from assurance.errors import Problems

if TYPE_CHECKING:
    from assurance.assessment import Assessment
    from assurance.assessment.system.result import SystemAssessment
    from assurance.studies.sensitivity.catalogue import StandardStudy
    from assurance.studies.sensitivity.study import Study


_OfEvidence = Literal["evidence", "unknowns", "diagnosis"]
_OfParameters = Literal["tornado", "sweep", "morris", "sobol", "uncertainty", "flips"]
StudyName = Literal["standard", _OfEvidence, _OfParameters, "cheapest", "scenarios"]

_SAMPLED = ("morris", "sobol", "uncertainty")
_TAKEN_BY = {
    "vary": ("tornado", "sweep", "flips", *_SAMPLED),
    "claim": tuple(name for name in get_args(StudyName) if name != "diagnosis"),
    "samples": ("sweep", *_SAMPLED),
    "seed": _SAMPLED,
    "workers": _SAMPLED,
    "costs": ("cheapest", "scenarios"),
    "scenarios": ("scenarios",),
}


def sensitivity(
    case: CaseArgument,
    study: Annotated[StudyName, typer.Argument(metavar="[STUDY]", help="One of those above.")] = "standard",
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="A parameter to vary; repeat for more. A sweep takes NAME=LOW:HIGH."
        ),
    ] = None,
    claim: Annotated[int | None, typer.Option(help="Study this claim alone, counted from 1.")] = None,
    samples: Annotated[int | None, typer.Option(help="Draws, trajectories, or points on each axis.")] = None,
    seed: Annotated[int | None, typer.Option(help="For a study that samples; 0 if left out.")] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=61, help="Processes for a study that samples.")
    ] = None,
    costs: Annotated[Path | None, typer.Option(help="Your price list.")] = None,
    scenarios: Annotated[Path | None, typer.Option(help="Named scenarios; the levels if left out.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Also write CSV and plots here.")
    ] = None,
    json: JsonOption = False,
) -> None:
    """Which evidence and which judgements matter, and what to do next.

    Sensitivity to evidence: evidence, unknowns, diagnosis.

    Sensitivity to parameters: tornado, sweep, morris, sobol, uncertainty, flips.

    What to do next: cheapest, scenarios.

    The default, standard, runs the quick studies of evidence and of parameters.

    A system has the studies standard, tornado, flips and sweep.
    """
    given = {"vary": vary, "claim": claim, "samples": samples, "seed": seed, "workers": workers}
    options = _checked(study, {**given, "costs": costs, "scenarios": scenarios})
    assessment = assurance.assess(read_case_or_system(case))
    result = _run(study, assessment, options)
    inputs = [*assessment.files, *filter(None, (costs, scenarios))]
    written = _write(result, output, inputs) if output else []
    print_result(result, json)
    if written and not json:
        print_text("".join(f"\nWrote {each}" for each in written))


def _checked(study: StudyName, given: dict[str, Any]) -> dict[str, Any]:
    """The options as a study's arguments. One that it would ignore is an error."""
    from assurance.schema import parse_number

    problems, options = Problems(), {key: value for key, value in given.items() if value is not None}
    for key in options:
        if study not in _TAKEN_BY[key]:
            remedy = f"Name a study that does, after the case: {', '.join(_TAKEN_BY[key])}."
            problems.add(f"--{key}", f"the study '{study}' does not use it", remedy)
    if study == "cheapest" and "costs" not in options:
        problems.add("--costs", "the study 'cheapest' needs your price list")
    if study == "sweep" and len(options.get("vary", ())) not in (1, 2):
        problems.add(
            "--vary", "a sweep needs it once or twice", "The study 'flips' shows the parameters' names."
        )

    spans: dict[str, tuple[float, float] | None] = {}
    for text in options.pop("vary", ()):
        name, equals, ends = (part.strip() for part in text.partition("="))
        if name in spans:
            problems.add(f"--vary {text}", f"{name} is named twice")
        spans[name] = None
        if equals and (study != "sweep" or ends.count(":") != 1):
            problems.add(f"--vary {text}", "write NAME, or for a sweep NAME=LOW:HIGH")
        elif equals:
            try:
                low, high = map(parse_number, ends.split(":"))
                spans[name] = low, high
            except ValueError as error:
                problems.add(f"--vary {text}", str(error))
    problems.raise_if_any()
    return options | ({"parameters": spans if study == "sweep" else list(spans)} if spans else {})


def _run(
    study: StudyName, assessment: "Assessment | SystemAssessment", options: dict[str, Any]
) -> "Study | StandardStudy":
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    with ExitStack() as stack:
        if study in (*_SAMPLED, "cheapest"):
            options["progress"] = stack.enter_context(progress(f"Running {study}"))
        if (workers := options.pop("workers", 1)) > 1:
            options["executor"] = stack.enter_context(ProcessPoolExecutor(workers, get_context("spawn")))
        return assurance.studies.sensitivity_study(assessment, study, **options)


def _write(result: "Study | StandardStudy", folder: Path, inputs: list[Path]) -> list[Path]:
    from assurance.formats.atomic import refuse_inputs, write_atomically
    from assurance.views.sensitivity_charts import sensitivity_plots

    files: dict[Path, str | bytes] = {}
    plots = sensitivity_plots(result)
    for name, study in result.studies.items():
        files[folder / f"sensitivity-{name}.csv"] = study.to_csv()
        if name in plots:
            files[folder / f"sensitivity-{name}.png"] = plots[name].to_bytes()
    for path in files:
        refuse_inputs(path, inputs)
    for path, content in files.items():
        write_atomically(path, content)
    return list(files)


def register(app: typer.Typer) -> None:
    app.command()(sensitivity)

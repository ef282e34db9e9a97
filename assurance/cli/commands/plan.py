"""`assurance plan`: what the claims need, and how fast the fleet may grow."""

from pathlib import Path
from typing import Annotated, Any

import typer

from assurance.cli.output import CaseArgument, JsonOption, number_option, print_result, read_case_or_system


def plan(
    case: CaseArgument,
    confidence: Annotated[
        float | None,
        number_option("For the reach and for each period. By default the strictest survival claim's."),
    ] = None,
    schedule: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A table of period, aircraft and utilisation, instead of planned periods."
        ),
    ] = None,
    utilisation: Annotated[float | None, number_option("Demands for each aircraft in a period.")] = None,
    periods: Annotated[int, typer.Option(help="How many periods of fastest growth to show.")] = 6,
    periods_per_year: Annotated[float | None, number_option("If the periods are not dates.")] = None,
    failure_in: Annotated[
        str | None, typer.Option(metavar="PERIOD", help="Suppose a failure in this scheduled period.")
    ] = None,
    fault_in: Annotated[
        str | None,
        typer.Option(metavar="PERIOD", help="Suppose that a fault is found in it, with no failure."),
    ] = None,
    no_new_fault: Annotated[
        float | None,
        number_option("The chance that the fix brings no new fault. The old code then keeps its record."),
    ] = None,
    grounded: Annotated[int | None, typer.Option(help="Periods of grounding after it; 1 by default.")] = None,
    retest: Annotated[float | None, number_option("Demands that the fixed version passes in tests.")] = None,
    fixed_p_nf: Annotated[
        float | None, number_option("The fixed version's p_nf; by default the case's.")
    ] = None,
    json: JsonOption = False,
) -> None:
    """Plan entry into service: demands and p_nf needed, reach, growth, and the cost of a failure."""
    from assurance.assessment import assess
    from assurance.errors import InputError
    from assurance.studies.planning.plan import plan

    given = {"grounded": grounded, "retest": retest, "fixed_p_nf": fixed_p_nf, "no_new_fault": no_new_fault}
    setback: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if setback and failure_in is None and fault_in is None:
        raise InputError.at(
            f"--{next(iter(setback)).replace('_', '-')}", "has no effect without --failure-in or --fault-in"
        )
    result = plan(
        assess(read_case_or_system(case)),
        confidence=confidence,
        schedule=schedule,
        utilisation=utilisation,
        periods=periods,
        periods_per_year=periods_per_year,
        failure_in=failure_in,
        fault_in=fault_in,
        **setback,
    )
    print_result(result, json)


def register(app: typer.Typer) -> None:
    app.command()(plan)

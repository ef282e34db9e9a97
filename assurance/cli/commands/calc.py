"""`assurance calc`: the methods of Cukic, Hamlet, Voas and Rushby, on plain numbers and small tables.

`assurance.methods` loads on first use, so that the other commands do not wait for it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import assurance
from assurance.cli.output import JsonOption, print_json, print_result, print_text, print_warning, read_number
from assurance.errors import InputError, Problems


def _number(text: str, metavar: str = "NUMBER") -> Any:
    """An option for a number. It is taken as text, so that `_numbers` can report all bad numbers at once."""
    return typer.Option(help=text, metavar=metavar, show_default=False)


Pair = tuple[str, str] | None
Confidence = Annotated[str, _number("Such as 0.99 or 99%.")]
Failures = Annotated[str, _number("Failures among the tests; 0 if left out.")]
Passed = Annotated[str, _number("Tests passed, with no failure.")]
PNf = Annotated[str | None, _number("The prior probability of fault-freeness, for the worst case.")]
Beta = Annotated[Pair, _number("A Beta prior for the pfd.", "ALPHA BETA")]
Moments = Annotated[Pair, _number("A Beta prior with these moments.", "MEAN VARIANCE")]
PriorTests = Annotated[str | None, _number("A Beta prior worth this many passed tests.")]
FileArgument = Annotated[
    Path, typer.Argument(metavar="FILE", help="A CSV or spreadsheet.", show_default=False)
]


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


@contextmanager
def _numbers(**texts: str | Pair) -> Iterator[dict[str, Any]]:
    """The options that were given, as numbers. An error about one of them names its flag."""
    from assurance.schema import parse_number

    problems, numbers = Problems(), dict[str, Any]()
    for name, text in texts.items():
        try:
            if text is not None:
                numbers[name] = read_number(text) if isinstance(text, str) else tuple(map(parse_number, text))
        except ValueError as error:
            problems.add(_flag(name), str(error))
    problems.raise_if_any()
    try:
        yield numbers
    except InputError as error:
        named = (replace(p, place=_flag(p.place)) if p.place in texts else p for p in error.problems)
        raise InputError(*named) from None


def _prior(numbers: dict[str, Any]) -> Any:
    """The one prior that the options give, if any. Its options are taken out of `numbers`."""
    shapes = {name: numbers.pop(name) for name in ("below", "above", "delta") if name in numbers}
    given = [name for name in ("prior_h0", "prior", "moments", "prior_tests") if name in numbers]
    if len(given) > 1:
        raise InputError.at(", ".join(map(_flag, given)), "each of these gives a prior", "Keep one.")
    if shapes and given != ["prior_h0"]:
        raise InputError.at(", ".join(map(_flag, shapes)), "would be ignored without --prior-h0")
    if "prior_h0" in numbers:
        return assurance.methods.Hypothesis(numbers.pop("prior_h0"), **shapes)
    try:
        if "moments" in numbers:
            return assurance.methods.beta_from_moments(*numbers.pop("moments"))
        if "prior_tests" in numbers:
            return assurance.methods.beta_from_tests(numbers.pop("prior_tests"))
    except InputError as error:
        named = (replace(p, place=f"{_flag(given[0])} ({p.place})") for p in error.problems)
        raise InputError(*named) from None
    return numbers.pop("prior", None)


def _refuse_unless_one(numbers: dict[str, Any], *names: str) -> None:
    if sum(name in numbers for name in names) != 1:
        raise InputError.at(", ".join(map(_flag, names)), "give exactly one of these")


def count_tests(
    pfd: Annotated[str, _number("The limit to be shown, such as 1e-4.")],
    confidence: Confidence,
    failures: Failures = "0",
    done: Annotated[str | None, _number("Tests run so far: accept, or how many more?")] = None,
    prior_h0: Annotated[str | None, _number("The prior probability that the limit is met.")] = None,
    below: Annotated[Pair, _number("With --prior-h0: a Beta prior below the limit.", "ALPHA BETA")] = None,
    above: Annotated[Pair, _number("With --prior-h0: a Beta prior above the limit.", "ALPHA BETA")] = None,
    delta: Annotated[str | None, _number("Instead of --above: the expected excess over the limit.")] = None,
    prior: Beta = None,
    moments: Moments = None,
    prior_tests: PriorTests = None,
    json: JsonOption = False,
) -> None:
    """How many tests show that the pfd is within a limit. Classical, unless a prior is given."""
    priors = {"prior_h0": prior_h0, "prior": prior, "moments": moments, "prior_tests": prior_tests}
    priors |= {"below": below, "above": above, "delta": delta}
    with _numbers(pfd=pfd, confidence=confidence, failures=failures, done=done, **priors) as numbers:
        chosen = _prior(numbers)
        print_result(assurance.methods.corroborate(**numbers, prior=chosen), json)


def bound(
    tests: Annotated[str, _number("Tests from the operational profile.")],
    confidence: Confidence,
    failures: Failures = "0",
    prior: Beta = None,
    moments: Moments = None,
    prior_tests: PriorTests = None,
    json: JsonOption = False,
) -> None:
    """Estimates of the pfd, and upper bounds on it, after tests."""
    priors = {"prior": prior, "moments": moments, "prior_tests": prior_tests}
    with _numbers(tests=tests, confidence=confidence, failures=failures, **priors) as numbers:
        chosen = _prior(numbers)
        print_result(assurance.methods.estimate_pfd(**numbers, prior=chosen), json)


def squeeze(
    sensitivity: Annotated[str, _number("The least pfd that a fault can have.")],
    confidence: Annotated[str, _number("The chance of that, if there is a fault. Hamlet takes 1.")],
    tests: Passed,
    p_nf: PNf = None,
    future: Annotated[str | None, _number("With --p-nf: the demands to come.")] = None,
    json: JsonOption = False,
) -> None:
    """The squeeze play: confidence in correctness from tests and a sensitivity."""
    optional = {"p_nf": p_nf, "future": future}
    with _numbers(sensitivity=sensitivity, confidence=confidence, tests=tests, **optional) as numbers:
        print_result(assurance.methods.squeeze_play(**numbers), json)


def pie(
    file: FileArgument,
    level: Annotated[str, _number("The confidence level of the limits; 0.99 if left out.")] = "0.99",
    pointwise: Annotated[bool, typer.Option("--pointwise", help="The counts are for one input.")] = False,
    json: JsonOption = False,
) -> None:
    """Sensitivity and the least testable locations, from fault-injection counts."""
    from assurance.formats.pie_counts import read_pie_counts

    with _numbers(level=level) as numbers:
        method = assurance.methods.pointwise_sensitivity if pointwise else assurance.methods.pie_sensitivity
        print_result(method(read_pie_counts(file, lambda read: read.warn(print_warning)), **numbers), json)


def self_check(
    tests: Passed,
    checks: Annotated[str | None, _number("Checks that agree with the result.")] = None,
    confidence: Annotated[str | None, _number("Instead of --checks: find how many give this.")] = None,
    reach: Annotated[str | None, _number("Calls of the program in one check; 1 if left out.")] = None,
    json: JsonOption = False,
) -> None:
    """Confidence in a self-checked result, or the checks that a confidence needs."""
    with _numbers(tests=tests, checks=checks, confidence=confidence, reach=reach) as numbers:
        _refuse_unless_one(numbers, "checks", "confidence")
        if "confidence" in numbers:
            numbers["checks"] = assurance.methods.checks_needed(**numbers)
            del numbers["confidence"]
        if numbers["checks"] is not None:
            print_result(assurance.methods.dependability(**numbers), json)
        elif json:
            print_json({"tests": int(numbers["tests"]), "checks": None, "doubt": None, "hamlet_doubt": None})
        else:
            print_text(
                "That confidence is unreachable with any number of checks. Run more reliability tests."
            )


def profile(
    file: FileArgument,
    confidence: Annotated[str | None, _number("Bound the pfd under each profile, with this.")] = None,
    pfd: Annotated[str | None, _number("With --confidence: a claim to judge.")] = None,
    plan: Annotated[str | None, _number("Instead of --confidence: draw a plan of this many tests.")] = None,
    seed: Annotated[str | None, _number("With --plan; 0 if left out.")] = None,
    json: JsonOption = False,
) -> None:
    """What tests are worth under an operational profile and a changed one, or a test plan from it."""
    from assurance.formats.operational_profile import read_profile
    from assurance.schema import MOST_DEMANDS

    with _numbers(confidence=confidence, pfd=pfd, plan=plan, seed=seed) as numbers:
        _refuse_unless_one(numbers, "confidence", "plan")
        unused = "seed" if plan is None else "pfd"
        if unused in numbers:
            raise InputError.at(_flag(unused), "would be ignored here", "Remove it.")
        if numbers.get("plan", 1) % 1 or not 1 <= numbers.get("plan", 1) <= MOST_DEMANDS:
            raise InputError.at("--plan", "must be a whole number from 1 to 1e18")
        categories = read_profile(file, lambda read: read.warn(print_warning))
        if plan is None:
            print_result(assurance.methods.profile_bound(categories, **numbers), json)
        else:
            print_result(assurance.methods.draw_plan(categories, numbers.pop("plan"), **numbers), json)


def liability(
    loss: Annotated[str, _number("What one failure costs.")],
    confidence: Confidence,
    tests: Passed,
    executions: Annotated[str | None, _number("The executions to insure; 1 if left out.")] = None,
    profit: Annotated[str | None, _number("The insurer's profit on each execution.")] = None,
    test_cost: Annotated[str | None, _number("The cost of a test, to find the cheapest number.")] = None,
    p_nf: PNf = None,
    json: JsonOption = False,
) -> None:
    """The premium for insuring software that has passed its tests."""
    optional = {"executions": executions, "profit": profit, "test_cost": test_cost, "p_nf": p_nf}
    with _numbers(loss=loss, confidence=confidence, tests=tests, **optional) as numbers:
        print_result(assurance.methods.premium(**numbers), json)


def monitor(
    primary_pfd: Annotated[str, _number("The pfd of the primary channel.")],
    monitor_doubt: Annotated[str, _number("The chance that the monitor is faulty.")],
    common_cause: Annotated[str, _number("The chance that one cause defeats both.")],
    spurious: Annotated[str, _number("How often a faulty monitor acts without need; 1 if left out.")] = "1",
    json: JsonOption = False,
) -> None:
    """The pfd of a primary channel with a possibly perfect monitor."""
    chances = {"common_cause": common_cause, "spurious": spurious}
    with _numbers(primary_pfd=primary_pfd, monitor_doubt=monitor_doubt, **chances) as numbers:
        print_result(assurance.methods.monitored_system(**numbers), json)


def register(app: typer.Typer) -> None:
    calc = typer.Typer(no_args_is_help=True, help="Test counts, bounds, sensitivity, premiums and monitors.")
    calc.command("tests")(count_tests)
    for command in (bound, squeeze, pie, self_check, profile, liability, monitor):
        calc.command()(command)
    app.add_typer(calc, name="calc")

"""The status that tool reports support for each objective."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from assurance.display import plural
from assurance.formats.tool_output.counts import (
    WORDS,
    Coverage,
    CoverageCount,
    Findings,
    Measure,
    TestRun,
    summed,
)
from assurance.formats.tool_output.report import Report
from assurance.network.evidence import Status

__all__ = [
    "COVERAGE",
    "ObjectiveReading",
    "analysis_reading",
    "analysis_state",
    "coverage_reading",
    "describe",
    "run_reading",
]

_IMPORT_JSON = "Import the JSON of gcovr or of llvm-cov export"
_STATEMENTS: tuple[Measure, ...] = ("lines", "regions", "functions")
COVERAGE: dict[str, tuple[tuple[Measure, ...], tuple[Measure, ...]]] = {
    "mcdc_coverage": (("mcdc",), ("decisions", "branches", *_STATEMENTS)),
    "decision_coverage": (("decisions", "branches"), _STATEMENTS),
    "statement_coverage": (("lines",), ("regions", "functions")),
}
"""For each kind: the measures of which every source file needs one, and those that must also be complete."""


@dataclass(frozen=True)
class ObjectiveReading:
    objective: str
    status: Status
    reason: str
    reports: Sequence[Report]
    measured: bool = True
    """False if the reports only rule out that the objective is met, and show nothing in its favour."""
    may_lower: bool = True
    """False if the report found nothing wrong, but speaks to only part of the objective."""
    remedy: str = ""
    """What to do, if the reports show no gap but their format could hide one."""


def _reading(objective: str, status: Status, reason: str, reports: Sequence[Report]) -> ObjectiveReading:
    """A report that is not fully accounted for cannot show that an objective is met."""
    if status == Status.SATISFIED and any(each.unexplained for each in reports):
        return ObjectiveReading(objective, Status.PARTIAL, f"{reason}; not fully accounted for", reports)
    return ObjectiveReading(objective, status, reason, reports)


def _share(measure: Measure, tally: CoverageCount) -> str:
    return f"{tally.covered:,} of {tally.total:,} {WORDS[measure]}"


def describe(counts: TestRun | Coverage | Findings) -> str:
    if isinstance(counts, Coverage):
        shares = [_share(each, counts.tally(each)) for each in WORDS if each in counts.items]
        return ", ".join(shares or counts.gaps.values())
    if isinstance(counts, Findings):
        by_severity = {"error": counts.error, "warning": counts.warning, "note": counts.note}
        closed = f"; {counts.suppressed:,} suppressed" if counts.suppressed else ""
        return f"{', '.join(plural(number, noun) for noun, number in by_severity.items())} open{closed}"
    missing = f"; {counts.missing:,} unaccounted for" if counts.missing else ""
    return (
        f"{plural(len(counts.cases), 'test')}: {counts.count('passed'):,} passed, {counts.count('failed'):,} failed, "
        f"{counts.count('skipped'):,} skipped or not run{missing}"
    )


def run_reading(objective: str, reports: Sequence[Report]) -> ObjectiveReading:
    runs = [each.counts for each in reports if isinstance(each.counts, TestRun)]
    cases = [case for run in runs for case in run.cases]
    total = TestRun(cases, sum(run.other_failures for run in runs), sum(run.missing for run in runs))
    if total.count("failed"):
        status = Status.FAILED
    elif not total.count("passed"):
        status = Status.OPEN
    else:
        status = Status.PARTIAL if total.count("skipped") or total.missing else Status.SATISFIED
    return _reading(objective, status, describe(total), reports)


def _gaps(parts: Sequence[Coverage], tallies: dict[Measure, CoverageCount]) -> Iterator[str]:
    for measure, tally in tallies.items():
        if tally.missed:
            yield _share(measure, tally)
        else:
            yield from (part.gaps[measure] for part in parts if measure in part.gaps)


def _named(thing: str, places: Sequence[str]) -> str:
    more = f"; and {len(places) - 3:,} more" if len(places) > 3 else ""
    return f"{plural(len(places), thing)} ({'; '.join(places[:3])}{more})"


def _blind_spot(reports: Sequence[Report], statement_per_line: Collection[str]) -> tuple[str, str] | None:
    """Why the reports could hide a gap, and the remedy."""
    parts = {each.sha256: each.counts for each in reports if isinstance(each.counts, Coverage)}
    if places := [each for part in parts.values() for each in part.statements_cut_off]:
        cause = f"Clang counts {_named('statement', places)} as run even if a call before it never returned"
        return cause, "Measure with GCC, or check those statements and set the status yourself."
    if places := [each for part in parts.values() for each in part.functions_left_out]:
        cause = f"no line is listed of {_named('function', places)}"
        return cause, "Test or remove such a function. With -fkeep-inline-functions, GCC lists it."
    if places := [each for part in parts.values() for each in part.statements_left_out]:
        cause = f"no line is listed of {_named('statement', places)}"
        return cause, (
            "If the build was optimised or the source has changed, measure again. "
            "If the code cannot run, remove it, or justify it and set the status yourself."
        )
    for part in parts.values():
        if part.statements_in_doubt:
            cause = f"{_named('statement', part.statements_in_doubt)} may never have run"
            if any(each.only for each in part.by_line.values()):
                return cause, "Give each statement its own line, and measure again."
            return cause, f"{_IMPORT_JSON}, or give each statement its own line and measure again."
        if part.blind_spots:
            return part.blind_spots[0], f"{_IMPORT_JSON}."
    for digest, part in parts.items():
        if part.line_blind_spots and digest not in statement_per_line:
            remedy = f"{_IMPORT_JSON}, or add --statement-per-line if each statement starts its own line."
            return part.line_blind_spots[0], remedy
    return None


def _has_sign_of_gap(coverage: Coverage) -> bool:
    """A branch that was not taken, or a place in the source. Any other blind spot is only silence."""
    places = [
        *coverage.statements_in_doubt,
        *coverage.statements_cut_off,
        *coverage.statements_left_out,
        *coverage.functions_left_out,
    ]
    return bool(places or coverage.tally("branches").missed or "branches" in coverage.gaps)


def coverage_reading(
    objective: str, kind: str, reports: Sequence[Report], statement_per_line: Collection[str] = ()
) -> ObjectiveReading | None:
    """None if this kind of coverage was not measured, and no weaker kind has a gap that rules it out.

    `statement_per_line` has the hashes of the reports in whose sources each statement starts its own line.
    """
    required, also = COVERAGE[kind]
    parts = [each.counts for each in reports if isinstance(each.counts, Coverage)]
    # Modules can each have a main.c, so one report never fills the gaps of another.
    tallies = {each: summed(part.tally(each) for part in parts) for each in (*required, *also)}
    gaps = list(_gaps(parts, tallies))
    if not any(tallies[each].total for each in required):
        reason = f"cannot be complete: {', '.join(gaps)}"
        return ObjectiveReading(objective, Status.PARTIAL, reason, reports, measured=False) if gaps else None

    shown = [_share(each, tallies[each]) for each in required if tallies[each].total]
    if not any(tallies[each].missed for each in required):
        shown += gaps
    silent = [name for part in parts for name, taken in part.sources.items() if taken.isdisjoint(required)]
    reason = ", ".join(shown)
    if silent:
        more = f" and {len(silent) - 3:,} more" if len(silent) > 3 else ""
        reason += f"; not measured in {', '.join(silent[:3])}{more}"
    if not any(tallies[each].covered for each in required):
        return _reading(objective, Status.OPEN, reason, reports)
    if gaps or silent:
        return ObjectiveReading(objective, Status.PARTIAL, reason, reports)
    if blind_spot := _blind_spot(reports, statement_per_line):
        cause, remedy = blind_spot
        may_lower = any(each.unexplained for each in reports) or any(map(_has_sign_of_gap, parts))
        reason += f"; but {cause}"
        remedy = f"These reports cannot show that all of the code ran: {cause}. {remedy}"
        return ObjectiveReading(
            objective, Status.PARTIAL, reason, reports, may_lower=may_lower, remedy=remedy
        )
    return _reading(objective, Status.SATISFIED, reason, reports)


def _all_findings(reports: Sequence[Report]) -> Findings:
    findings = [each.counts for each in reports if isinstance(each.counts, Findings)]
    return Findings(
        error=sum(each.error for each in findings),
        warning=sum(each.warning for each in findings),
        note=sum(each.note for each in findings),
        suppressed=sum(each.suppressed for each in findings),
    )


def analysis_state(reports: Sequence[Report]) -> tuple[str, str]:
    """The state of the indicator `static_analysis`, and the reason."""
    total = _all_findings(reports)
    if total.error or total.warning or total.note:
        return "none" if total.error else "findings", describe(total)
    if any(each.unexplained for each in reports):
        return "findings", f"{describe(total)}; not fully accounted for"
    return "clean", describe(total)


def analysis_reading(objective: str, reports: Sequence[Report], *, suffices: bool) -> ObjectiveReading:
    """`suffices` says that a clean analysis meets the objective, with no review or further analysis."""
    state, reason = analysis_state(reports)
    if state != "clean":
        return ObjectiveReading(
            objective, Status.FAILED if state == "none" else Status.PARTIAL, reason, reports
        )
    if suffices:
        return ObjectiveReading(objective, Status.SATISFIED, reason, reports)
    return ObjectiveReading(
        objective, Status.PARTIAL, f"{reason}; a tool shows only part of this", reports, may_lower=False
    )

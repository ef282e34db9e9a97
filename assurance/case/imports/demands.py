"""Test cases that the user declares to be operational demands, and keeping them from counting twice."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from assurance.case.case import Case
from assurance.case.imports.proposal import ProposedChange
from assurance.case.imports.references import cited_path, citing, other_reports
from assurance.case.imports.scope import report_scope
from assurance.display import plural
from assurance.errors import InputError, Problems, did_you_mean
from assurance.formats.tool_output.counts import TestRun
from assurance.formats.tool_output.report import Report, read_report

__all__ = ["declared_campaign", "refuse_counted"]

_DECLARED = "Declared on import to be drawn from the operational profile"


def _mark(run: TestRun) -> str:
    """A hash that identifies a set of test cases, however they are ordered, timed or saved."""
    names = "\n".join(sorted({name for name, _ in run.cases}))
    return f"cases {hashlib.sha256(names.encode()).hexdigest()[:12]}"


def refuse_counted(case: Case, reports: Sequence[Report], *, as_demands: bool) -> None:
    """Refuse tests that are demands already and, for new demands, tests that an objective cites."""
    folder, problems = case.path.parent, Problems()
    declared = [each for each in case.stated.assumptions if each.text.startswith(_DECLARED)]
    marks = " ".join([*(each.name for each in case.record.campaigns), *(each.text for each in declared)])
    counted = _Cited("; ".join(each.evidence for each in declared), folder)
    objectives = {}
    if as_demands and (built := case.development):
        model = built.network.model
        tested = [*report_scope(model).tests, *(each.id for each in model.objectives if each.finds)]
        objectives = {name: _Cited(built.evidence.compliance(name).evidence, folder) for name in tested}
    for report in reports:
        assert isinstance(report.counts, TestRun)
        if _mark(report.counts) in marks or counted.overlaps(report, report.counts):
            cause = "this file, or test cases in it, already count as demands, and would count twice"
            remedy = "To replace them, first remove their entries under 'tests' and 'assumptions'."
            problems.add(report.path, cause, remedy)
        elif names := [name for name, cited in objectives.items() if cited.overlaps(report, report.counts)]:
            cause = f"these tests are evidence for {', '.join(names)}, and would count twice as demands"
            problems.add(report.path, cause, "Only tests drawn from the operational profile are demands.")
    problems.raise_if_any()


class _Cited:
    """The reports that some evidence cites, and the test cases of those that can still be read."""

    def __init__(self, evidence: str, folder: Path) -> None:
        self.evidence, self.folder = evidence, folder
        self.paths = other_reports(evidence, (), folder)
        self.names: set[str] = set()
        for path in self.paths:
            with suppress(InputError):
                if isinstance(run := read_report(folder / path).counts, TestRun):
                    self.names |= _ran(run)

    def overlaps(self, report: Report, run: TestRun) -> bool:
        same_file = report.sha256 in self.evidence or cited_path(report, self.folder) in self.paths
        return same_file or not self.names.isdisjoint(_ran(run))


def _ran(run: TestRun) -> set[str]:
    return {name for name, outcome in run.cases if outcome != "skipped"}


def declared_campaign(
    case: Case, reports: Sequence[Report], name: str, version: str | None
) -> tuple[ProposedChange, dict[tuple[str, ...], dict[str, str]]]:
    """The change, and the records that make it: a campaign, and the assumption that it rests on."""
    if not name.strip():
        raise InputError.at("--operational", "the campaign needs a name")
    runs = [each.counts for each in reports if isinstance(each.counts, TestRun)]
    for report in reports:
        if report.unexplained:
            cause = f"the report is incomplete or unclear, and may hide failures: {report.unexplained[0]}"
            raise InputError.at(
                report.path, cause, "Run the tests again, or enter the campaign under 'tests'."
            )
    # A case that is run again is the same demand, and it has failed if it ever did.
    ran = {case_name for run in runs for case_name in _ran(run)}
    failed = {case_name for run in runs for case_name, outcome in run.cases if outcome == "failed"}
    failures = len(failed) + sum(run.other_failures for run in runs)
    if not (demands := max(len(ran), failures)):
        raise InputError.at(reports[0].path, "no test was run, so there are no demands")

    marks = ", ".join(dict.fromkeys(map(_mark, runs)))
    campaign = {"name": f"{name.strip()} ({marks})", "demands": str(demands), "failures": str(failures)}
    campaign |= _version(case, version) | _unit(case)
    if not isinstance(case.stated.tests, tuple):
        row = ", ".join(f"{key}: {value}" for key, value in campaign.items())
        cause = f"its tests are listed in {case.stated.tests.file}, which an import does not edit"
        raise InputError.at(case.path, cause, f"Add a row there with {row}.")
    evidence = citing("", reports, case.path.parent)
    text = f"{_DECLARED}, each test case being one independent demand: {campaign['name']}."
    repeats = sum(run.count("passed") + run.count("failed") - run.other_failures for run in runs) - len(ran)
    reason = f"declared operational as {name.strip()!r}" + (
        f"; {plural(repeats, 'repeat')} left out" if repeats else ""
    )
    change = ProposedChange(
        "tests", "", f"{plural(demands, 'demand')}, {plural(failures, 'failure')}", reason, evidence
    )
    return change, {("tests",): campaign, ("assumptions",): {"text": text, "evidence": evidence}}


def _version(case: Case, version: str | None) -> dict[str, str]:
    known = [name for name in case.record.versions if name]
    if version is None and len(known) > 1:
        raise InputError.at("--version", "say which version was tested", f"Choose from: {', '.join(known)}.")
    if version is not None and version not in known:
        raise InputError.at("--version", f"the case has no version {version!r}", did_you_mean(version, known))
    return {"version": version or known[0]} if known else {}


def _unit(case: Case) -> dict[str, str]:
    unit = case.record.unit
    if any(name.strip().casefold() in ("test", "tests") for name in case.stated.conversions):
        return {"unit": "tests"}
    if unit not in ("demands", "flights", "departures", "tests"):
        remedy = f"Add 'conversions: {{tests: N}}', where N is how many {unit} one test is worth."
        raise InputError.at(case.path, f"the case is in {unit}, and a test case is not one of those", remedy)
    return {}

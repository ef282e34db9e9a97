"""From reports to a proposal.

A report can always lower a status. It raises one only if no other evidence contradicts that.
"""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from assurance.case.case import Case
from assurance.case.development import Development
from assurance.case.evidence_edit import indicator_edit
from assurance.case.imports.demands import declared_campaign, refuse_counted
from assurance.case.imports.proposal import ImportProposal, ProposedChange
from assurance.case.imports.readings import (
    COVERAGE,
    ObjectiveReading,
    analysis_reading,
    analysis_state,
    coverage_reading,
    run_reading,
)
from assurance.case.imports.references import citing, other_reports, reports_in
from assurance.case.imports.scope import report_scope, what_to_add
from assurance.case.sources import edit_objectives, load_objectives
from assurance.display import plural
from assurance.errors import InputError, Problem, Problems
from assurance.formats.case_edit import edited_case
from assurance.formats.matrix.ids import Ids, NotModelled, UnknownId
from assurance.formats.text import read_bytes
from assurance.formats.tool_output.counts import Coverage, Findings, TestRun
from assurance.formats.tool_output.report import Report, read_report
from assurance.formats.yaml_file import read_yaml
from assurance.network.evidence import Compliance, Status

__all__ = ["Declaration", "propose"]

_INDICATOR = "static_analysis"
_WHOLE_CODE = "The imported static analysis was run on all of the code."
_UNOPTIMISED = "Any code that gcov measured for the cited coverage reports was built without optimisation."
_STATEMENT_PER_LINE = (
    "In the code of the cited coverage reports, each statement starts its own line, even in macros."
)
_NOTHING_HIDDEN = (
    "In the cited coverage reports, no count or omission hides a statement that never ran. "
    "This could not be checked against all of the sources."
)
_CREDIT = {
    Status.FAILED: -1,
    Status.OPEN: 0,
    Status.NOT_APPLICABLE: 0,
    Status.PARTIAL: 1,
    Status.SATISFIED: 2,
}
_SUPERSEDE = "or add --supersede if these reports replace the earlier results"


@dataclass(frozen=True)
class Declaration:
    """What only the user can say about the reports."""

    objectives: Sequence[str] = ()
    """What the tests or the analysis are for."""
    operational: str | None = None
    """The name of the campaign, if the tests are drawn from the operational profile."""
    version: str | None = None
    supersede: bool = False
    """The reports replace earlier ones, and the faults that those found are resolved."""
    unoptimised: bool = False
    """Whatever gcov measured for these reports was built without optimisation."""
    statement_per_line: bool = False
    """Each statement of the measured sources starts its own line, so a line that ran hides no other."""
    sources: Sequence[Path] = ()
    """Folders that hold the measured sources, if they are not in or above the case's folder or the report's."""


def propose(case: Case, paths: Sequence[Path], declared: Declaration) -> ImportProposal:
    """What these reports would change in a case. Nothing is written."""
    problems, reports = Problems(), {}
    for folder in declared.sources:
        if not os.path.isdir(folder):
            problems.add("--sources", f"{str(folder)!r} is not a folder", "Name the folder of the sources.")
    folders = [*declared.sources, *case.path.absolute().parents]
    for path in paths:
        with problems.gather():
            report = read_report(path, folders)
            reports[report.sha256] = report
    problems.raise_if_any()
    return _Proposer(case, list(reports.values()), declared).propose()


class _Proposer:
    def __init__(self, case: Case, reports: list[Report], declared: Declaration) -> None:
        self.case, self.declared, self.folder = case, declared, case.path.parent
        self.runs, self.coverage, self.analyses = (
            [each for each in reports if isinstance(each.counts, kind)]
            for kind in (TestRun, Coverage, Findings)
        )
        self.proposal = ImportProposal(
            case.path, reports, warnings=[text for each in reports for text in each.warnings]
        )
        self.warn = self.proposal.warnings.append
        self.rests_on_unread = False
        """Whether a report whose sources were not all read is newly cited for a `satisfied`."""
        self.values: dict[tuple[str, ...], str | list[str] | None] = {}
        self.records: dict[tuple[str, ...], list[dict[str, str]]] = {}

    def propose(self) -> ImportProposal:
        if self.declared.unoptimised and not self.coverage:
            raise InputError.at("--unoptimised", "goes only with a coverage report")
        if self.declared.statement_per_line and not self.coverage:
            raise InputError.at("--statement-per-line", "goes only with a coverage report")
        if self.declared.sources and not self.coverage:
            raise InputError.at("--sources", "goes only with a coverage report")
        if self.declared.operational is not None:
            self.add_demands(self.declared.operational)
        elif self.declared.version is not None:
            raise InputError.at("--version", "goes only with --operational")
        elif built := self.case.development:
            rows = {each.objective: self.revised(built, each) for each in self.readings(built)}
            self.edit_matrix(built, {name: row for name, row in rows.items() if row})
            if self.declared.unoptimised:
                self.keep(
                    _UNOPTIMISED, _from_gcov(self.coverage), "your statement that the build was not optimised"
                )
            if self.rests_on_unread:
                self.keep(_NOTHING_HIDDEN, _unread(self.coverage), "not all of the sources could be checked")
            if self.declared.statement_per_line:
                reason = "your statement that each statement starts its own line"
                self.keep(_STATEMENT_PER_LINE, _by_line(self.coverage), reason)
            if self.analyses:
                self.set_indicator(built)
        else:
            cause = "the case's prior is given, so it has no objectives for a report to inform"
            raise InputError.at(self.case.path, cause, "Only --operational tests can be imported into it.")
        if self.values or self.records:
            self.edit_case()
        return self.proposal

    def edit_case(self) -> None:
        path = self.case.path
        old = read_bytes(path)
        if read_yaml(path).content != self.case.written.content:
            raise _changed_meanwhile(path)
        self.proposal.edit(path, old, edited_case(path, self.values, append=self.records))

    def add_demands(self, name: str) -> None:
        if self.declared.objectives or self.declared.supersede or self.coverage or self.analyses:
            cause = (
                "takes JUnit reports alone, without --for or --supersede, since no evidence may count twice"
            )
            raise InputError.at("--operational", cause)
        refuse_counted(self.case, self.runs, as_demands=True)
        change, records = declared_campaign(self.case, self.runs, name, self.declared.version)
        self.records = {keys: [record] for keys, record in records.items()}
        self.proposal.changes.append(change)
        self.warn(
            "Unit tests and requirements-based tests are not demands. Your declaration that these tests are "
            "operational stands in the case as an open assumption."
        )

    def named(self, built: Development) -> list[str]:
        ids, names, problems = Ids(built.network.model.objectives), [], Problems()
        for text in self.declared.objectives:
            try:
                names += ids.resolve(text)
            except (UnknownId, NotModelled):
                remedy = f"Write an id such as {built.network.model.objectives[0].id}."
                problems.add("--for", f"{text!r} names no objective of the model", remedy)
        problems.raise_if_any()
        return list(dict.fromkeys(names))

    def readings(self, built: Development) -> Iterator[ObjectiveReading]:
        scope, named, problems = report_scope(built.network.model), self.named(built), Problems()
        analysed = (*scope.static_analysis, *scope.static_analysis_in_part)
        kinds = {name: kind for kind in COVERAGE for name in getattr(scope, kind)}
        for reports, objectives, keys in (
            (self.runs, scope.tests, ["tests"]),
            (self.coverage, kinds, [*reversed(COVERAGE)]),
        ):
            if reports and not objectives:
                cause = "the model does not say which of its objectives this kind of report speaks to"
                raise InputError.at(reports[0].path, cause, what_to_add(*keys))
        per_line = [
            each.sha256
            for each in self.coverage
            if self.declared.statement_per_line or self.is_stated(_STATEMENT_PER_LINE, each)
        ]
        covered = {
            name: coverage_reading(name, kind, self.coverage, per_line) for name, kind in kinds.items()
        }
        for remedy in dict.fromkeys(each.remedy for each in covered.values() if each and each.remedy):
            self.warn(remedy)
        # With a plain gap, the sources would change nothing.
        if any(each and (each.remedy or each.status == Status.SATISFIED) for each in covered.values()):
            for report in _unread(self.coverage):
                self.warn(_unread_warning(report))
        for name in named:
            if name in scope.tests and self.runs:
                refuse_counted(self.case, self.runs, as_demands=False)
                yield run_reading(name, self.runs)
            elif name in analysed and self.analyses:
                yield analysis_reading(name, self.analyses, suffices=name in scope.static_analysis)
            elif self.analyses and not analysed and name not in (*scope.tests, *kinds):
                cause = f"the model does not say that static analysis speaks to {name}"
                problems.add("--for", cause, what_to_add("static_analysis", "static_analysis_in_part"))
            elif not covered.get(name):
                tests, sarif, coverage = (
                    ", ".join(each) or "none" for each in (scope.tests, analysed, kinds)
                )
                remedy = (
                    f"By the model's 'reports', test results speak to {tests}; static analysis to {sarif}; "
                    f"and coverage to {coverage}. Branch coverage is not MC/DC."
                )
                problems.add("--for", f"these reports show nothing about {name}", remedy)
        problems.raise_if_any()
        if self.runs and not set(named) & set(scope.tests):
            self.proposal.obstacle = Problem(
                self.runs[0].path.name,
                "a report cannot say what its tests are for",
                f"Name the objectives with --for ({', '.join(scope.tests)}), or use --operational.",
            )
        if self.analyses and scope.static_analysis and not set(named) & set(analysed):
            self.warn(
                f"If the analyser's rules are your coding standard, add --for {' --for '.join(scope.static_analysis)}."
            )
        if self.coverage:
            for name in [name for name in kinds if name in named] or kinds:
                reading = covered[name]
                if reading and (
                    reading.measured or built.evidence.compliance(name).status == Status.SATISFIED
                ):
                    yield reading
                elif kinds[name] == "mcdc_coverage" and any(each.format != "sarif" for each in self.coverage):
                    self.warn(
                        f"There is no MC/DC data, and branch coverage is not MC/DC, so {name} is left as it is."
                    )
            self.warn(
                "Coverage counts only if it comes from requirements-based tests and spans all of the code. "
                "Lines stand in for statements, and branches for decisions."
            )

    def revised(self, built: Development, reading: ObjectiveReading) -> Compliance | None:
        name, old = reading.objective, built.evidence.compliance(reading.objective)
        status, gain = reading.status, _CREDIT[reading.status] - _CREDIT[old.status]
        evidence = citing(old.evidence, reading.reports, self.folder, supersede=self.declared.supersede)
        # A status that rested on a report passes to a new one only if that could have earned it.
        replaces = bool(reports_in(old.evidence) - reports_in(evidence))
        earns = gain > 0 or (replaces and status == Status.SATISFIED)
        if gain > 0 and self.unaccounted(name, old.status, reading.reports):
            return None
        if earns and (files := [each.path.name for each in self.may_be_optimised(reading.reports)]):
            self.warn(f"{name} stays {old.status}, since {', '.join(files)} may be of an optimised build.")
            self.warn(
                "An optimised GCC build drops untested code from gcov's report, and the report cannot show this. "
                "If all that gcov measured was built with -O0, add --unoptimised. If not, measure it again."
            )
            return None
        if gain > 0 and old.status == Status.FAILED and not (self.declared.supersede and _CREDIT[status]):
            self.warn(
                f"{name} stays failed: add --supersede once the fault is resolved and its tests have run."
            )
            return None
        if gain > 0 and self.stands_against(name, old.status, old.evidence, reading.reports):
            return None
        loses_support = replaces and bool(reading.remedy)
        if gain == 0 or (gain < 0 and not reading.may_lower and not loses_support):
            status = old.status
        new = replace(old, status=status, independent=old.independent and gain <= 0, evidence=evidence)
        if gain > 0 and (old.independent or built.requirements[name] == "I"):
            self.warn(f"A report cannot show independence. If {name} was met with it, say so in the matrix.")
        if new == old:
            return None
        if reading.status == Status.SATISFIED and _unread(reading.reports):
            self.rests_on_unread = True
        self.proposal.changes.append(ProposedChange(name, _shown(old), _shown(new), reading.reason, evidence))
        return new

    def may_be_optimised(self, reports: Sequence[Report]) -> list[Report]:
        if self.declared.unoptimised:
            return []
        return [each for each in _from_gcov(reports) if not self.is_stated(_UNOPTIMISED, each)]

    def is_stated(self, statement: str, report: Report) -> bool:
        """A statement is about one build, so it holds for just the reports whose hashes it cites."""
        assumptions = self.case.stated.assumptions
        return any(each.text == statement and report.sha256 in each.evidence for each in assumptions)

    def keep(self, statement: str, reports: Sequence[Report], reason: str) -> None:
        """Put a statement about these reports into the case, as an open assumption."""
        if not reports:
            return
        remarks = self.case.stated.assumptions
        at = next((index for index, each in enumerate(remarks) if each.text == statement), None)
        cited = "" if at is None else remarks[at].evidence
        # A report that is replaced may then be deleted, and a citation of it would be a missing file.
        evidence = citing(cited, reports, self.folder, supersede=self.declared.supersede)
        if evidence == cited:
            return
        if at is None:
            self.records.setdefault(("assumptions",), []).append({"text": statement, "evidence": evidence})
        else:
            self.values["assumptions", str(at), "evidence"] = evidence
            self.values["assumptions", str(at), "status"] = None
        self.proposal.changes.append(ProposedChange("assumptions", "", "open", reason, evidence))

    def unaccounted(self, name: str, state: str, reports: Sequence[Report]) -> bool:
        if files := [each.path.name for each in reports if each.unexplained]:
            self.warn(f"{name} stays {state}, since not all of {', '.join(files)} is accounted for.")
        return bool(files)

    def stands_against(self, name: str, state: str, evidence: str, reports: Sequence[Report]) -> bool:
        """Whether other reports gave the present state. A clean report on one module says nothing about another."""
        others = [] if self.declared.supersede else other_reports(evidence, reports, self.folder)
        if others:
            self.warn(
                f"{name} stays {state}, since it cites {', '.join(others)}. Import all together, {_SUPERSEDE}."
            )
        return bool(others)

    def edit_matrix(self, built: Development, rows: dict[str, Compliance]) -> None:
        if not rows:
            return
        if (source := self.case.stated.objectives) is None:
            remedy = (
                "Add 'objectives: objectives.csv', and start that file with objective,status,independent."
            )
            raise InputError.at(self.case.path, "the case names no table of objectives to write to", remedy)
        catalogue = built.network.model.objectives
        as_read = {path: read_bytes(path) for path in source.files(self.folder)}
        path, new = edit_objectives(source, self.folder, catalogue, rows)
        # The new rows were worked out from the case as it was loaded. A failure saved since then must stay.
        now = load_objectives(source, self.folder, catalogue).content
        if any(now.get(name, Compliance()) != built.evidence.compliance(name) for name in rows):
            raise _changed_meanwhile(path)
        self.proposal.edit(path, as_read[path], new)

    def set_indicator(self, built: Development) -> None:
        indicator = built.network.model.indicators.get(_INDICATOR)
        state, reason = analysis_state(self.analyses)
        if indicator is None or state not in indicator.states:
            self.warn(f"The model has no indicator {_INDICATOR} with the state {state}, so none is set.")
            return
        states, remarks = list(indicator.states), self.case.stated.assumptions
        now = int(built.states[built.network.inputs.column[_INDICATOR]])
        old = built.state_name(_INDICATOR, now)
        at = next((index for index, each in enumerate(remarks) if each.text == _WHOLE_CODE), None)
        cited = "" if at is None else remarks[at].evidence
        if states.index(state) < built.rank(_INDICATOR, now) and (
            self.unaccounted(_INDICATOR, old, self.analyses)
            or self.stands_against(_INDICATOR, old, cited, self.analyses)
        ):
            return
        evidence = citing(cited, self.analyses, self.folder, supersede=self.declared.supersede)
        if (state, evidence) == (old, cited):
            return
        stated = getattr(self.case.stated, indicator.group)
        key = next(
            (key for key in stated if re.fullmatch(r"(?i)\s*static[\s_-]+analysis\s*", key)), _INDICATOR
        )
        self.values |= indicator_edit(self.case, indicator.group, key, state)
        # The hash goes with the assumption that the state rests on.
        if at is None:
            self.records.setdefault(("assumptions",), []).append({"text": _WHOLE_CODE, "evidence": evidence})
        else:
            self.values["assumptions", str(at), "evidence"] = evidence
            self.values["assumptions", str(at), "status"] = None
        self.proposal.changes.append(
            ProposedChange(f"{indicator.group}.{_INDICATOR}", old, state, reason, evidence)
        )
        self.warn("That the analysis ran on all of the code stands in the case as an open assumption.")


def _changed_meanwhile(path: Path) -> InputError:
    return InputError.at(path, "the file has changed since it was read", "Import again.")


def _from_gcov(reports: Sequence[Report]) -> list[Report]:
    return [each for each in reports if isinstance(each.counts, Coverage) and each.counts.may_be_from_gcov]


def _by_line(reports: Sequence[Report]) -> list[Report]:
    return [each for each in reports if isinstance(each.counts, Coverage) and each.counts.line_blind_spots]


def _unread(reports: Sequence[Report]) -> list[Report]:
    return [each for each in reports if _unread_sources(each)]


def _unread_sources(report: Report) -> list[str]:
    return report.counts.unread_sources if isinstance(report.counts, Coverage) else []


def _unread_warning(report: Report) -> str:
    first, *others = _unread_sources(report)
    more = f" (and {plural(len(others), 'more file')})" if others else ""
    return (
        f"{report.path.name}: the source {first}{more} could not be read, so it may have a statement that never ran. "
        "It was not found, has changed since the run, is not C or C++, or has code that cannot be followed, such as a "
        "macro. If it is in another folder, add --sources FOLDER."
    )


def _shown(row: Compliance) -> str:
    return f"{row.status}, independent" if row.independent else str(row.status)

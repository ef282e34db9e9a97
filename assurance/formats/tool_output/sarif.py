"""SARIF 2.1.0: the results of static analysis that are still open, or GNATcoverage's coverage violations.

Section numbers are those of the OASIS standard.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, model_validator
from pydantic.alias_generators import to_camel

from assurance.display import plural
from assurance.formats.tool_output.counts import Coverage, Findings, Measure
from assurance.formats.tool_output.json_part import JsonPart

__all__ = ["SarifReport"]

Level = Literal["none", "note", "warning", "error"]

# GNATcoverage names its rules after its coverage levels. Its other rules, such as UNDET for coverage that it
# could not determine, are taken to concern statements, and so count against every kind of coverage.
_COVERAGE_RULES: dict[str, Measure] = {
    "STMT": "lines",
    "DECISION": "decisions",
    "MCDC": "mcdc",
    "UC_MCDC": "mcdc",
}


class _SarifObject(BaseModel):
    """An object whose other keys only describe it."""

    model_config = ConfigDict(alias_generator=to_camel, frozen=True)


class _Whole(JsonPart):
    """An object in which an unknown key could hold results, or say that some are missing."""

    model_config = ConfigDict(alias_generator=to_camel)


class _Configuration(_SarifObject):
    level: Level | None = None
    enabled: bool = True


class _ComponentReference(_SarifObject):
    name: str | None = None
    guid: str | None = None
    index: int = -1


class _Reference(_SarifObject):
    id: str | None = None
    guid: str | None = None
    index: int = -1
    tool_component: _ComponentReference = _ComponentReference()


class _Rule(_SarifObject):
    id: str = ""
    guid: str | None = None
    default_configuration: _Configuration = _Configuration()


class _Component(_SarifObject):
    name: str = ""
    guid: str | None = None
    rules: tuple[_Rule, ...] = ()


class _Tool(_SarifObject):
    driver: _Component
    extensions: tuple[_Component, ...] = ()

    @cached_property
    def rules(self) -> list[_Rule]:
        return [rule for part in (self.driver, *self.extensions) for rule in part.rules]

    @cached_property
    def _by_guid(self) -> dict[str | None, _Rule]:
        return {rule.guid: rule for rule in self.rules if rule.guid}

    def rule(self, reference: _Reference) -> _Rule | None:
        """The rule that an index or a guid points to (3.52.3), in the driver or in an extension (3.54.2)."""
        wanted = reference.tool_component
        parts = self.extensions[wanted.index : wanted.index + 1] if wanted.index >= 0 else (self.driver,)
        if wanted.index < 0 and (wanted.guid or wanted.name):
            every = (self.driver, *self.extensions)
            parts = tuple(
                each
                for each in every
                if (each.guid == wanted.guid if wanted.guid else each.name == wanted.name)
            )
        if parts and 0 <= reference.index < len(parts[0].rules):
            return parts[0].rules[reference.index]
        return self._by_guid.get(reference.guid)

    def rule_id(self, reference: _Reference) -> str:
        return reference.id or (rule.id if (rule := self.rule(reference)) else "")


class _Override(_SarifObject):
    descriptor: _Reference
    configuration: _Configuration


class _Message(_SarifObject):
    text: str = ""


class _Notification(_SarifObject):
    level: Level = "warning"
    message: _Message = _Message()
    exception: Any = None


class _Invocation(_Whole):
    harmless = (
        "commandLine arguments responseFiles startTimeUtc endTimeUtc exitCode exitCodeDescription machine "
        "account processId executableLocation workingDirectory environmentVariables stdin stdout stderr "
        "stdoutStderr notificationConfigurationOverrides properties"
    )

    execution_successful: bool | None = None
    exit_signal_name: str | None = None
    exit_signal_number: int | None = None
    process_start_failure_message: str | None = None
    tool_execution_notifications: tuple[_Notification, ...] = ()
    tool_configuration_notifications: tuple[_Notification, ...] = ()
    rule_configuration_overrides: tuple[_Override, ...] = ()

    @property
    def notifications(self) -> tuple[_Notification, ...]:
        return *self.tool_execution_notifications, *self.tool_configuration_notifications

    @property
    def broke(self) -> bool:
        stopped = self.exit_signal_name or self.exit_signal_number or self.process_start_failure_message
        failed = self.execution_successful is False or any(
            each.level == "error" for each in self.notifications
        )
        return bool(stopped or failed)


class _Conversion(_SarifObject):
    invocation: _Invocation | None = None


class _Suppression(_SarifObject):
    status: Literal["accepted", "underReview", "rejected"] | None = None
    justification: str | None = None

    @property
    def stands(self) -> bool:
        return self.status == "accepted" or (self.status is None and bool((self.justification or "").strip()))


class _Artifact(_SarifObject):
    uri: str = ""


class _PhysicalLocation(_SarifObject):
    artifact_location: _Artifact = _Artifact()


class _Location(_SarifObject):
    physical_location: _PhysicalLocation = _PhysicalLocation()


class _Result(_SarifObject):
    kind: Literal["fail", "open", "review", "pass", "informational", "notApplicable"] = "fail"
    level: Level | None = None
    rule_id: str | None = None
    rule_index: int = -1
    rule: _Reference = _Reference()
    baseline_state: str | None = None
    suppressions: tuple[_Suppression, ...] | None = None
    locations: tuple[_Location, ...] | None = None

    @property
    def reference(self) -> _Reference:
        update = {"id": self.rule_id or self.rule.id, "index": max(self.rule_index, self.rule.index)}
        return self.rule.model_copy(update=update)

    @property
    def file(self) -> str:
        return self.locations[0].physical_location.artifact_location.uri if self.locations else ""

    @property
    def is_problem(self) -> bool:
        # Only a problem may have a level (3.27.10), so a level outweighs a kind that denies it.
        adverse = self.kind in ("fail", "open", "review") or self.level in ("warning", "error")
        return adverse and self.baseline_state != "absent"


class _ToolRun(_Whole):
    harmless = (
        "language versionControlProvenance originalUriBaseIds logicalLocations graphs automationDetails "
        "runAggregates baselineGuid redactionTokens defaultEncoding defaultSourceLanguage newlineSequences "
        "columnKind threadFlowLocations taxonomies addresses translations webRequests webResponses "
        "specialLocations properties"
    )

    tool: _Tool
    results: tuple[_Result, ...] | None = None
    invocations: tuple[_Invocation, ...] = ()
    conversion: _Conversion = _Conversion()
    policies: tuple[_Component, ...] = ()
    artifacts: tuple[Any, ...] = ()
    external_property_file_references: dict[str, Any] | None = None

    @model_validator(mode="after")
    def _finished(self) -> Self:
        if self.results is None or any(each.broke for each in self._every_invocation):
            raise ValueError("the tool reports that the analysis did not finish")
        if (self.external_property_file_references or {}).get("results"):
            raise ValueError("some results are kept in other files")
        if self.is_coverage and not any(each.is_problem for each in self.results):
            raise ValueError(
                "it lists no coverage violation, and does not say what was covered. Import a Cobertura report"
            )
        if not (
            self.results or self.artifacts or any(each.execution_successful for each in self.invocations)
        ):
            raise ValueError("there are no results, and no sign that any file was analysed")
        return self

    @property
    def _every_invocation(self) -> list[_Invocation]:
        return [each for each in (*self.invocations, self.conversion.invocation) if each]

    @property
    def is_coverage(self) -> bool:
        rules = {each.id for each in self.tool.rules} | {each.rule_id for each in self.results or ()}
        return self.tool.driver.name.lower().startswith("gnatcov") or not rules.isdisjoint(_COVERAGE_RULES)

    @cached_property
    def _overrides(self) -> list[tuple[str, _Configuration]]:
        from_policies = [
            (rule.id, rule.default_configuration) for each in self.policies for rule in each.rules
        ]
        overrides = (override for each in self.invocations for override in each.rule_configuration_overrides)
        return from_policies + [
            (self.tool.rule_id(each.descriptor), each.configuration) for each in overrides
        ]

    @cached_property
    def _levels(self) -> dict[str, set[Level]]:
        levels: dict[str, set[Level]] = {}
        for rule in self.tool.rules:
            levels.setdefault(rule.id, set()).add(rule.default_configuration.level or "warning")
        for name, configuration in self._overrides:
            if configuration.level:
                levels.setdefault(name, set()).add(configuration.level)
        return levels

    def level(self, result: _Result) -> Level:
        """Its own level, or else the worst that its rule has by default or in any invocation (3.27.10)."""
        if result.level:
            return result.level
        name, rule = result.reference.id or "", self.tool.rule(result.reference)
        # A result may add one part to the id of its rule (3.27.5).
        names = {name, name.rpartition("/")[0], rule.id if rule else ""}
        levels = [level for each in names for level in self._levels.get(each, ())]
        return max(levels, key=get_args(Level).index, default="warning")

    def unexplained(self) -> Iterator[str]:
        """Whatever says that some of the code, or some of the rules, may not have been checked."""
        for invocation in self._every_invocation:
            if invocation.execution_successful is None:
                yield "an invocation does not say whether it succeeded"
            # A warning means that the analysis might be incomplete, and a note only informs (3.58.6).
            for each in invocation.notifications:
                if each.level == "warning" or each.exception:
                    yield f"the tool warns about its own run ({each.message.text[:80]!r})"
        for name, part in (self.external_property_file_references or {}).items():
            if part and name not in self.harmless.split():
                yield f"its {name[:40]!r} is kept in another file"
        yield from (f"the rule {name!r} was turned off" for name, each in self._overrides if not each.enabled)
        enabled, results = (
            [each.default_configuration.enabled for each in self.tool.rules],
            self.results or (),
        )
        if enabled and not (any(enabled) or self._overrides or results):
            yield "every rule is turned off"
        evaluated = {each.file for each in results if each.kind != "notApplicable"} - {""}
        for result in results:
            if result.kind == "notApplicable" and result.file not in evaluated:
                file = result.file or "a file that is not named"
                yield f"a rule was not evaluated on {file}, and nothing shows that any other was"
            elif result.is_problem and not result.level and not self.tool.rule_id(result.reference):
                yield "a result has no level, and names no rule that the report holds"


class SarifReport(_Whole):
    harmless = "$schema properties"

    version: Literal["2.1.0"]
    runs: tuple[_ToolRun, ...] | None

    @model_validator(mode="after")
    def _ran(self) -> Self:
        if not self.runs:
            raise ValueError("it holds no run of a tool")
        if len({run.is_coverage for run in self.runs}) > 1:
            raise ValueError("it holds both coverage and static analysis. Import each tool's own report")
        return self

    def counts(self) -> Coverage | Findings:
        runs = self.runs or ()
        counts = _violations(runs) if runs[0].is_coverage else _findings(runs)
        counts.unexplained += [*self.unknown_keys(), *(each for run in runs for each in run.unexplained())]
        return counts


def _problems(runs: tuple[_ToolRun, ...]) -> Iterator[tuple[_ToolRun, _Result]]:
    return ((run, result) for run in runs for result in run.results or () if result.is_problem)


def _violations(runs: tuple[_ToolRun, ...]) -> Coverage:
    """An exempted violation is a gap too, as an excluded line is in other reports."""
    by_rule = Counter(run.tool.rule_id(result.reference) for run, result in _problems(runs))
    gaps: dict[Measure, list[str]] = {}
    for rule, number in by_rule.items():
        gaps.setdefault(_COVERAGE_RULES.get(rule, "lines"), []).append(plural(number, f"{rule} violation"))
    warning = "it lists violations and not what was covered, so it can lower a status but not raise one."
    return Coverage(gaps={measure: ", ".join(texts) for measure, texts in gaps.items()}, warnings=[warning])


def _findings(runs: tuple[_ToolRun, ...]) -> Findings:
    findings, reopened = Findings(), 0
    for run, result in _problems(runs):
        if result.suppressions and all(each.stands for each in result.suppressions):
            findings.suppressed += 1
            continue
        reopened += bool(result.suppressions)
        level = run.level(result)
        findings.error += level == "error"
        findings.warning += level == "warning"
        findings.note += level in ("note", "none")
    if reopened:
        findings.warnings.append(
            f"{plural(reopened, 'suppressed result')} counted as open, for want of acceptance or a reason."
        )
    return findings

"""The figures of a case, beside its judgement. Each is worked out when it is first asked for."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from assurance.assessment.case_subject import CaseSubject
from assurance.assessment.caveats import illustrative_of
from assurance.assessment.charges import Charges, charges
from assurance.assessment.derivation import Derivation
from assurance.assessment.elicited_only import ElicitedOnly
from assurance.assessment.finding import Finding
from assurance.assessment.in_service import VersionInService, in_service, in_service_block
from assurance.assessment.judged import Judged
from assurance.assessment.outlook import Outlook, outlook
from assurance.assessment.rates import ShownRate, shown_rate
from assurance.assessment.subject import PriorReading
from assurance.blocks import Block
from assurance.case.case import Case
from assurance.case.development import Development
from assurance.display import plural, some
from assurance.errors import InputError
from assurance.inference.bases import WORST_CASE
from assurance.inference.fleet import Forecast
from assurance.inference.posterior import Posterior
from assurance.inference.standing import Standing
from assurance.inference.worst_case import WorstCase
from assurance.network.evaluation import Evaluation
from assurance.remarks import Remark

if TYPE_CHECKING:
    from assurance.assessment.sampled import Sampled

__all__ = ["Assessed"]


@dataclass(frozen=True, repr=False, eq=False)
class Assessed(Judged):
    subject: CaseSubject
    sampled: "Sampled | None" = None
    sampling_remarks: tuple[Remark, ...] = ()

    @cached_property
    def leading(self) -> Self:
        """The assessment that gives the headline: the elicited-only one if the case has it, and else this one."""
        reading = self.subject.readings[-1]
        return self if reading is self.reading else replace(self, reading=reading, sampled=None)

    @property
    def on_judged_values(self) -> bool:
        """The name that release 1.2 has for `is_elicited_only`."""
        return self.is_elicited_only

    def judge(self, case: Case) -> Self:
        """Assess a variant of the case."""
        return type(self)(replace(self.subject, case=case), PriorReading.NETWORK)

    @property
    def derivation(self) -> Derivation:
        return self.subject.derivation(self.reading)

    @property
    def elicited_only(self) -> ElicitedOnly:
        return self.subject.elicited_only

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.subject.findings

    @property
    def caveats(self) -> tuple[Remark, ...]:
        return (*super().caveats, *self.sampling_remarks)

    @property
    def case(self) -> Case:
        return self.subject.case

    @property
    def risk(self) -> float:
        return float(self.worst_case.risk)

    @property
    def void(self) -> str:
        if not self.case.record.whole_fleet:
            return self.standing.void
        history, causes = self.derivation.history, []
        for each in self.in_horizon:
            if held := history.held_by(each.version):
                whose = f"version {each.version}" if each.version else "the software"
                causes.append(
                    f"{whose} is planned to fly, and holds {some([one.as_fault for one in held], 2)}"
                )
        if causes:
            return some(causes, 3, "; ")
        return "the risks of the versions add up to 1 or more" if self.risk >= 1 else ""

    @property
    def standing(self) -> Standing:
        return self.derivation.today

    @property
    def fleet(self) -> tuple[Forecast, ...]:
        return self.derivation.fleet

    @property
    def evaluation(self) -> Evaluation | None:
        source = self.derivation.prior.source
        return source if isinstance(source, Evaluation) else None

    @property
    def clusters(self) -> dict[str, float]:
        return dict(self.evaluation.clusters) if self.evaluation else {}

    @property
    def version_horizon(self) -> float:
        """The demands that the version under assessment has in the horizon."""
        return self.case.record.version_horizon

    @cached_property
    def version_worst_case(self) -> WorstCase:
        """Of the version under assessment, whatever the scope."""
        return self.standing.worst_case(self.version_horizon)

    @cached_property
    def worst_case(self) -> WorstCase:
        if not self.case.record.whole_fleet:
            return self.version_worst_case
        risk = self.derivation.in_scope.risk_over(self.horizon, WORST_CASE.name)
        return replace(self.version_worst_case, risk=risk, survival=1 - risk)

    @cached_property
    def rate(self) -> ShownRate:
        return shown_rate(self.standing, self.case)

    @cached_property
    def in_service(self) -> tuple[VersionInService, ...]:
        return in_service(self.derivation, self.case.record.schedule.next_mix)

    @cached_property
    def in_horizon(self) -> tuple[VersionInService, ...]:
        """The versions whose risks add up to the headline."""
        record = self.case.record
        if not record.whole_fleet:
            return in_service(self.derivation, {record.version: self.horizon})
        return in_service(self.derivation, record.demands_within(self.horizon))

    @property
    def versions_block(self) -> Block | None:
        """None if only the version under assessment is in service."""
        record = self.case.record
        rows = self.in_horizon if record.whole_fleet else self.in_service
        if all(each.version == record.version for each in rows):
            return None
        return in_service_block(rows, self.derivation)

    @property
    def parts_of_the_risk(self) -> list[Block]:
        return [self.versions_block] if self.versions_block else []

    @cached_property
    def charges(self) -> Charges | None:
        return charges(self.derivation)

    @cached_property
    def posterior(self) -> Posterior:
        return self.standing.posterior()

    @property
    def posterior_risk(self) -> float:
        return float(self.posterior.risk(self.version_horizon))

    @cached_property
    def bands_risk(self) -> float | None:
        """Over the horizon, from the pfd bands without the Beta fit."""
        risk = self.standing.bands_risk(self.version_horizon)
        return None if risk is None else float(risk)

    @property
    def recorded_demands(self) -> float:
        """The version's demands as they were recorded. `standing.demands` holds what they are credited as."""
        return self.derivation.recorded_demands

    @property
    def inherited_demands(self) -> float:
        """Those of the recorded demands that were carried over from the version before."""
        inherited = self.recorded_demands - self.case.record.totals(self.case.record.version)[0]
        return inherited if inherited > 1e-12 * self.recorded_demands else 0.0

    @property
    def gaps(self) -> set[str]:
        return {each.objective for each in self.defeaters if each.objective}

    @property
    def illustrative(self) -> tuple[str, ...]:
        if self.is_elicited_only:
            return ()
        return (
            *illustrative_of(self.derivation),
            *(name for each in self.findings for name in each.illustrative),
        )

    @property
    def illustrative_size(self) -> bool:
        """Whether the figures that use the size of a fault rest on an illustrative value.

        They can even in an elicited-only assessment, if its verdict does not use the size.
        """
        if self.illustrative:
            return True
        if self.is_elicited_only and self.case.development:
            illustrative = self.case.development.network.model.illustrative
            return "fault_size" in illustrative or "weak_tests.shift" in illustrative
        return False

    @property
    def files(self) -> tuple[Path, ...]:
        """Every file that the figures depend on."""
        return tuple(
            dict.fromkeys([*self.case.files, *(file for each in self.findings for file in each.files)])
        )

    @property
    def built(self) -> Development:
        if self.case.development is None:
            raise InputError.at(
                self.case.path, "this case takes no prior from objectives, so it has no network"
            )
        return self.case.development

    @cached_property
    def cautious(self) -> Posterior:
        """The posterior as it is shown to people: the more cautious of the Beta fit and its bands."""
        return self.standing.cautious_posterior()

    @cached_property
    def outlook(self) -> Outlook:
        return outlook(self.derivation)

    @property
    def outlook_lines(self) -> list[str]:
        return self.outlook.lines

    @property
    def margin_lines(self) -> list[str]:
        lines, record = super().margin_lines, self.case.record
        if not (self.subject.margin and self.subject.margin.holds):
            return lines
        if len(record.flying) > 1 and not record.whole_fleet:
            lines.append(
                f"That is for version {record.version}. Another planned version may fall short sooner."
            )
        if not all(each.claim.judged_on.assumes_size for each in self.claims):
            whose = "any version in service" if record.whole_fleet else "this version"
            lines.append(f"One failure of {whose}, in tests or service, would void the worst case.")
        return lines

    @property
    def source_qualifiers(self) -> list[str]:
        qualifiers = self.elicited_only.qualifiers if self.is_elicited_only else []
        if self.derivation.unsourced:
            qualifiers.append("on a prior with no source")
        # A verdict that is marked as illustrative needs no further mark for values with no source.
        if not self.illustrative and (names := self.derivation.unsourced_settings):
            values = "a value" if len(names) == 1 else f"{len(names)} values"
            qualifiers.append(f"on {values} with no source")
        return qualifiers

    @property
    def suppositions(self) -> list[str]:
        history, versions_by_faults = self.derivation.history, dict[str, list[str]]()
        for version in self.derivation.versions_in_scope:
            if suspected := [each.as_fault for each in history.maybe_in(version)]:
                versions_by_faults.setdefault(some(suspected, 3), []).append(version)
        return [
            f"version {names[0]} does not hold {faults}"
            if len(names) == 1
            else f"versions {some(names, 4)} do not hold {faults}"
            for faults, names in versions_by_faults.items()
        ]

    @property
    def notes(self) -> list[str]:
        return [text for text in (self.provenance, self.outlook.breach) if text]

    @property
    def provenance(self) -> str:
        """What the elicited-only figure rests on, or what it still needs. It is "" if nothing has been elicited."""
        elicited_only = self.elicited_only
        if not self.is_elicited_only:
            return elicited_only.left if elicited_only.judged else ""
        least = "" if elicited_only.exact else "at least "
        values = plural(len(elicited_only.used), f"{elicited_only.origin} value")
        figure = f"p_nf is {least}{self.standing.prior}, from {values}"
        if unsourced := self.derivation.unsourced_settings:
            text = f"{figure}. The figures also rest on {some(unsourced, 3)}, which the case states with no source."
        else:
            text = f"This rests on no illustrative value: {figure}."
        if elicited_only.unrecorded:
            text += f" No record confirms {some(elicited_only.unrecorded, 3)}."
        return text

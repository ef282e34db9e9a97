"""The figures, the remarks and the verdict of a case. Each is worked out when it is first asked for."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np

from assurance.assessment.caveats import illustrative_of
from assurance.assessment.charges import Charges, charges
from assurance.assessment.choices import choices
from assurance.assessment.credits import hangs_on, priced
from assurance.assessment.derivation import Derivation
from assurance.assessment.elicited_only import ElicitedOnly
from assurance.assessment.finding import Finding
from assurance.assessment.outlook import Outlook, outlook
from assurance.assessment.verdict import JudgedClaim, Verdict, supported, verdict_of
from assurance.case.case import Case
from assurance.case.development import Development
from assurance.display import count, one_minus, plural, some, up
from assurance.errors import InputError
from assurance.inference.fleet import Forecast
from assurance.inference.posterior import Posterior
from assurance.inference.standing import Standing
from assurance.inference.worst_case import WorstCase
from assurance.network.evaluation import Evaluation
from assurance.remarks import Remark, Remarked

if TYPE_CHECKING:
    from assurance.assessment.sampled import Sampled

__all__ = ["SHORT_ON_JUDGED", "SHORT_ON_NETWORK", "Assessed"]

SHORT_ON_JUDGED = "short-on-elicited-values"
SHORT_ON_NETWORK = "short-on-the-network"

# A risk too small for a float is still no certainty.
_LEAST_RISK = 1e-300


@dataclass(frozen=True, repr=False, eq=False)
class Assessed(Remarked):
    derivation: Derivation
    findings: tuple[Finding, ...]
    caveats: tuple[Remark, ...]
    """Every remark but the credits, which take time to price."""
    judge: Callable[[Case], "Assessed"]
    """Assesses a variant of the case."""
    elicited_only: ElicitedOnly
    sampled: "Sampled | None" = None

    @cached_property
    def leading(self) -> Self:
        """What the headline gives: the case on judged values alone if it has all that it needs, and else this."""
        if (own := self.elicited_only.derivation) is None or self.on_judged_values:
            return self
        caveats = [each for each in self.caveats if each.id != SHORT_ON_JUDGED]
        return replace(self, derivation=own, caveats=tuple(caveats), sampled=None)

    @property
    def on_judged_values(self) -> bool:
        """Whether this is the figure that rests on no illustrative value."""
        return self.derivation is self.elicited_only.derivation

    @property
    def case(self) -> Case:
        return self.derivation.case

    @property
    def standing(self) -> Standing:
        return self.derivation.today

    @property
    def fleet(self) -> tuple[Forecast, ...]:
        return self.derivation.fleet

    @property
    def evaluation(self) -> Evaluation | None:
        return source if isinstance(source := self.derivation.prior.source, Evaluation) else None

    @property
    def horizon(self) -> float:
        return self.case.record.horizon

    @property
    def unit(self) -> str:
        return self.case.record.unit

    @property
    def clusters(self) -> dict[str, float]:
        return dict(self.evaluation.clusters) if self.evaluation else {}

    @cached_property
    def worst_case(self) -> WorstCase:
        return self.standing.worst_case(self.horizon)

    @cached_property
    def charges(self) -> Charges | None:
        return charges(self.derivation)

    @cached_property
    def posterior(self) -> Posterior:
        return self.standing.posterior()

    @property
    def posterior_risk(self) -> float:
        return float(self.posterior.risk(self.horizon))

    @cached_property
    def bands_risk(self) -> float | None:
        """Over the horizon, from the pfd bands without the Beta fit."""
        return None if (risk := self.standing.bands_risk(self.horizon)) is None else float(risk)

    @cached_property
    def claims(self) -> tuple[JudgedClaim, ...]:
        return tuple(
            JudgedClaim(claim, claim.text(self.unit), max(float(self.standing.risk(claim)), _LEAST_RISK))
            for claim in self.derivation.claims
        )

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
        if self.on_judged_values:
            return ()
        return (
            *illustrative_of(self.derivation),
            *(name for each in self.findings for name in each.illustrative),
        )

    @property
    def illustrative_size(self) -> bool:
        """Whether the figures that use the size of a fault rest on an illustrative value, as the verdict may not."""
        model = (
            self.case.development.network.model if self.on_judged_values and self.case.development else None
        )
        return bool(
            self.illustrative or (model and {"fault_size", "weak_tests.shift"} & {*model.illustrative})
        )

    @property
    def verdict(self) -> Verdict:
        risks = np.array([each.risk for each in self.claims])
        return verdict_of(supported(self.derivation.claims, risks, len(self.open_defeaters)))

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
    def credits(self) -> tuple[Remark, ...]:
        supported = self.verdict == "supported"
        return tuple(
            priced(self.case, choices(self.derivation), self.of_kind("credit"), supported, self._judged)
        )

    def _judged(self, variant: Case) -> tuple[float | None, bool]:
        found = self.judge(variant)
        if self.on_judged_values and not (found := found.leading).on_judged_values:
            return None, False
        return float(found.worst_case.risk), found.verdict == "supported"

    @property
    def remarks(self) -> tuple[Remark, ...]:
        return (*(each for each in self.caveats if each.kind != "credit"), *self.credits)

    @cached_property
    def outlook(self) -> Outlook:
        return outlook(self.derivation)

    @property
    def hanging(self) -> list[str]:
        """The credits and resolutions that the verdict hangs on, as one phrase or none."""
        raised = sum(each.source != "user" for each in self.resolutions) if self.verdict == "supported" else 0
        parts = filter(None, (hangs_on(self.credits), raised and plural(raised, "resolved defeater")))
        return [f"hanging on {what}"] if (what := " and ".join(map(str, parts))) else []

    @property
    def qualifiers(self) -> list[str]:
        """What must be read with the verdict's own word."""
        found = ["on illustrative parameters"] * bool(self.illustrative)
        found += self.elicited_only.qualifiers if self.on_judged_values else []
        return [*found, *self.without_source, *self.hanging]

    @property
    def without_source(self) -> list[str]:
        """The qualifiers for numbers that were typed into the case with no source."""
        qualifiers = ["on a prior with no source"] if self.derivation.unsourced else []
        # A verdict that is marked illustrative claims no source for its numbers.
        if not self.illustrative and (names := self.derivation.unsourced_settings):
            qualifiers.append(f"on {'a value' if len(names) == 1 else f'{len(names)} values'} with no source")
        return qualifiers

    @property
    def reasons(self) -> list[str]:
        """Why the verdict is what it is."""
        if self.verdict == "supported":
            return ["Every claim is met, and no defeater is open."]
        found = [] if self.claims else ["The case states no claim, so there is nothing to support."]
        if missed := sum(not claim.met for claim in self.claims):
            which = "the claim" if len(self.claims) == 1 else f"{missed} of {len(self.claims)} claims"
            found.append(f"The evidence falls short of {which}.")
        if blocking := len(self.open_defeaters):
            found.append(
                f"The verdict is blocked by {plural(blocking, 'open defeater')}, whatever the figures say."
            )
        return found

    @property
    def provenance(self) -> str:
        """How far the figure is the experts' own, once any of them has answered; else ""."""
        own = self.elicited_only
        if not self.on_judged_values:
            return own.left if own.judged else ""
        least = "" if own.exact else "at least "
        figure = f"p_nf is {least}{self.standing.prior}, from {plural(len(own.used), f'{own.origin} value')}"
        if unsourced := self.derivation.unsourced_settings:
            text = f"{figure}. The figures also rest on {some(unsourced, 3)}, which the case states with no source."
        else:
            text = f"This rests on no illustrative value: {figure}."
        if own.unrecorded:
            text += f" No record confirms {some(own.unrecorded, 3)}."
        return text

    @property
    def headline(self) -> str:
        if void := self.standing.void:
            return f"The worst-case bound is void (survival 0): {void}."
        risk = self.worst_case.risk
        text = (
            f"At worst, the chance of a failure in the next {count(self.horizon)} {self.unit} "
            f"is {up(risk)} (survival {one_minus(risk)})"
        )
        version = self.case.record.version
        if suspected := [each.as_fault for each in self.derivation.history.maybe_in(version)]:
            text += f", supposing that version {version} does not hold {some(suspected, 3)}"
        return f"{text}."

"""The chain of a system: each item's doubt and settings, the shares, the conversions and the redundancy credits."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from assurance.assessment.defeaters import is_resolved, objections
from assurance.assessment.prior import DOUBT_FACTOR
from assurance.assessment.rules.faults import OTHER_VERSION_FALLS_SHORT
from assurance.assessment.rules.rule import Depends, Situation
from assurance.assessment.system.remarks import system_remarks
from assurance.assessment.system.result import SystemAssessment
from assurance.assessment.system.subject import SystemSubject
from assurance.assessment.system.terms import Setup
from assurance.assessment.verdict import claims_met, supported
from assurance.case.system_schema import Keys
from assurance.case.variants import spread_follows_evidence
from assurance.display import count, some
from assurance.inference.claims import SurvivalClaim
from assurance.inference.series import meets
from assurance.network.parameters import Kind, kind_of
from assurance.studies.sensitivity.outcomes import Flags, Outcomes
from assurance.studies.sensitivity.subject_chain import SubjectChain, check_claim, event_of, verdict_warnings
from assurance.studies.sensitivity.variable import Variable

__all__ = ["SystemChain"]


class _Varied(NamedTuple):
    variable: Variable
    change: Callable[[Setup, float], Setup]
    """Gives the system with another value of it."""


@dataclass(frozen=True, eq=False)
class SystemChain(SubjectChain):
    noun = "system"
    cuts = 1

    subject: SystemSubject

    @classmethod
    def of(cls, assessment: SystemAssessment, claim: int | None = None) -> "SystemChain":
        """`claim`, counted from 1, narrows a study to one claim."""
        check_claim(assessment, claim)
        claims = assessment.subject.claims
        if claim is None:
            watched = tuple(range(len(claims)))
            horizon = SurvivalClaim(0.0, assessment.horizon)
            followed = next((each for each in claims if event_of(each) == horizon), horizon)
            label = f"worst-case risk over {count(assessment.horizon)} {assessment.unit}"
        else:
            watched, followed, label = (claim - 1,), claims[claim - 1], f"risk of claim {claim}"
        warnings = _warnings(assessment, watched)
        return cls(
            claims, watched, followed, label, bool(assessment.illustrative), warnings, assessment.subject
        )

    @property
    def name(self) -> str:
        return self.subject.name

    @property
    def path(self) -> Path:
        return self.subject.path

    @cached_property
    def _varied(self) -> dict[str, _Varied]:
        return {each.variable.name: each for each in _everything_varied(self.subject.setup)}

    @property
    def variables(self) -> list[Variable]:
        return [each.variable for each in self._varied.values()]

    @property
    def doubt_factor(self) -> Variable:
        largest = max(_base_doubt(self.subject.setup, item) for item in self.subject.setup.assessments)
        kind = Kind("factor on the prior doubt of every item", 0.0, 1 / largest)
        return Variable(DOUBT_FACTOR, 1.0, kind, "derived")

    def range_notes(self, chosen: Sequence[Variable], spread: bool = True) -> tuple[str, ...]:
        assessments = self.subject.setup.assessments
        uncertain = [name for name, item in assessments.items() if spread_follows_evidence(item.case)]
        if not uncertain:
            return ()
        return (
            f"As a doubt varies, the margin for the 'uncertainty' of {some(uncertain)} keeps today's size.",
        )

    def run(self, *, values: Mapping[str, ArrayLike] | None = None) -> Outcomes:
        subjects, readings = self._scenarios(values or {}), self.subject.readings
        asked = (SurvivalClaim(0.0, self.subject.horizon), self.followed, *self.claims)
        pairs = [(subject, claim) for subject in subjects for claim in asked]
        risks = np.reshape(
            [SystemSubject.risks(pairs, reading) for reading in readings],
            (len(readings), len(subjects), len(asked)),
        )
        claim_risks = risks[:, :, 2:]
        met = np.asarray(claims_met(self.claims, claim_risks).all(axis=0))
        open_defeaters = np.full(len(subjects), self.subject.open_defeaters)
        # New defeaters are slow to find, and matter only where nothing else denies support.
        for place in np.flatnonzero(supported(self.claims, claim_risks, open_defeaters)):
            open_defeaters[place] = _new_defeaters(subjects[place])
        gaps = sum(bool(each.objective) and each.open for each in self.subject.remarks)
        return Outcomes(
            doubt=np.array([each.setup.problem(each.horizon).doubt for each in subjects]),
            worst_case_risk=risks[-1, :, 0],
            risk=risks[-1, :, 1],
            claim_risks=claim_risks.max(axis=0),
            claims_hold=np.asarray(met[:, list(self.watched)].all(axis=1)) if self.watched else None,
            gaps=np.full(len(subjects), gaps),
            supported=supported(self.claims, claim_risks, open_defeaters),
        )

    def claims_hold(self, values: Mapping[str, ArrayLike]) -> Flags:
        subjects = self._scenarios(values)
        hold = np.ones(len(subjects), dtype=bool)
        for reading in self.subject.readings:
            for index in self.watched:
                claim = self.subject.claims[index]
                hold &= meets([each.setup_on(reading).problem(claim.over) for each in subjects], claim.limit)
        return hold

    def _scenarios(self, values: Mapping[str, ArrayLike]) -> list[SystemSubject]:
        if not values:
            return [self.subject]
        columns = np.broadcast_arrays(*map(np.atleast_1d, values.values()))
        return [self._scenario(dict(zip(values, row, strict=True))) for row in np.transpose(columns).tolist()]

    def _scenario(self, values: Mapping[str, float]) -> SystemSubject:
        # A copy of the cache, so that the terms of thousands of scenarios do not pile up in the shared one.
        setup = replace(self.subject.setup, kept=dict(self.subject.setup.kept))
        for name, value in values.items():
            if name == DOUBT_FACTOR:
                for item in self.subject.setup.assessments:
                    setup = _with_doubt_times(item, setup, value)
            elif value != self._varied[name].variable.value:
                setup = self._varied[name].change(setup, value)
        return replace(self.subject, setup=setup)


def _warnings(assessment: SystemAssessment, watched: Sequence[int]) -> tuple[str, ...]:
    warnings, blocked = [], ""
    if assessment.illustrative:
        warnings.append("The system rests on illustrative parameters, and so does every figure here.")
    if assessment.void:
        warnings.append(f"The worst-case bound is void: {assessment.void}.")
    if assessment.subject.open_defeaters:
        blocked = "A defeater is open, and is taken to block the verdict in every scenario."
    return (*warnings, *verdict_warnings(assessment, watched, blocked))


def _new_defeaters(scenario: SystemSubject) -> int:
    """How many defeaters are open in a scenario of a system that has none open today."""
    raised = sum(each.kind == "defeater" and each.open for each in system_remarks(scenario.setup))
    for setup in map(scenario.setup_on, scenario.readings):
        for item in {*setup.doubt_factors, *setup.settings}:
            derivation, varied = setup.assessments[item].derivation, setup.scenario(item)
            states = derivation.case.development.states[None] if derivation.case.development else None
            situation = Situation(derivation, derivation.standing(*varied), varied)
            for rule, objection in objections(situation, Depends.ON_PRIOR):
                # That an item misses a claim of its own does not block the system.
                if rule.id != OTHER_VERSION_FALLS_SHORT and not is_resolved(derivation, rule, objection):
                    raised += int(np.any(objection.raised_in(derivation, states)))
    return raised


def _everything_varied(setup: Setup) -> Iterator[_Varied]:
    for item in setup.assessments:
        yield from _of_item(setup, item)
    for unit, rate in setup.system.rates.items():
        kind = Kind(f"{setup.system.unit} that one of the {unit} is worth", 0.0, math.inf)
        yield _Varied(Variable(f"conversion.{unit}", rate, kind, "stated"), partial(_with_conversion, unit))
    for number, (keys, gate) in enumerate(setup.gates.items(), start=1):
        meanings = {"common_cause": "chance that one cause puts a fault into every channel"}
        if gate.monitor is not None and setup.credit_value(keys, "spurious") < 1:
            meanings["spurious"] = "chance that a faulty monitor acts without need on one demand"
        for key, meaning in meanings.items():
            variable = Variable(
                f"redundancy.{number}.{key}", setup.credit_value(keys, key), Kind(meaning), "stated"
            )
            yield _Varied(variable, partial(_with_credit, keys, key))


def _of_item(setup: Setup, item: str) -> Iterator[_Varied]:
    assessment, doubt = setup.assessments[item], _base_doubt(setup, item)
    derivation, development = assessment.derivation, assessment.case.development
    origin = "derived" if development else "stated"
    yield _Varied(
        Variable(
            f"{item}.doubt", doubt, Kind("1 − p_nf"), "illustrative" if assessment.illustrative else origin
        ),
        lambda changed, value: _with_doubt_times(item, changed, value / doubt),
    )
    in_use = list(derivation.settings_in_use)
    if "unprobed" in derivation.settings:
        # A share that is stated as 0 changes no figure, but the verdict may rest on that 0.
        in_use.append("unprobed")
    # The changes that state no chance of their own share the model's one parameter.
    for name in dict.fromkeys(
        each if each in derivation.settings else each.partition(".")[0] for each in in_use
    ):
        parameter = None
        if development and name not in derivation.settings:
            parameter = development.network.model.parameters.get(name)
        origin = parameter.origin if parameter else "stated"
        variable = Variable(
            f"{item}.{name}", float(derivation.setting(name)), kind_of(name), origin, parameter
        )
        yield _Varied(variable, partial(_with_setting, item, name))
    if (share := setup.share(item)) < 1:
        kind = Kind("share of the demands on which it runs")
        yield _Varied(Variable(f"{item}.share", share, kind, "stated"), partial(_with_share, item))


def _base_doubt(setup: Setup, item: str) -> float:
    """Before any margin and any fault found."""
    return float(setup.assessments[item].derivation.prior.base.prior.doubt) or 1e-300


def _with_doubt_times(item: str, setup: Setup, factor: float) -> Setup:
    return replace(
        setup, doubt_factors={**setup.doubt_factors, item: setup.doubt_factors.get(item, 1.0) * factor}
    )


def _with_setting(item: str, name: str, setup: Setup, value: float) -> Setup:
    return replace(setup, settings={**setup.settings, item: {**setup.settings.get(item, {}), name: value}})


def _with_share(item: str, setup: Setup, share: float) -> Setup:
    return replace(setup, shares={**setup.shares, item: share})


def _with_conversion(unit: str, setup: Setup, rate: float) -> Setup:
    return replace(setup, system=replace(setup.system, rates={**setup.system.rates, unit: rate}))


def _with_credit(gate: Keys, key: str, setup: Setup, value: float) -> Setup:
    return replace(setup, credit_values={**setup.credit_values, (gate, key): value})

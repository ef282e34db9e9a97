"""A case with other evidence, another model, or more tests."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from assurance.case.case import Case
from assurance.case.faults import FoundFault, StatedFault
from assurance.case.record import next_planned
from assurance.case.schema import Campaign, StatedVersion
from assurance.inference.period import Period
from assurance.inference.schedule import Schedule
from assurance.network.evidence import Compliance, Evidence, Status
from assurance.network.inputs import SOFT, States

__all__ = [
    "compliance_in",
    "redeveloped",
    "rerecorded",
    "restated",
    "spread_follows_evidence",
    "with_fix",
    "with_flown",
    "with_plan",
    "with_states",
    "with_tests",
]


def with_tests(case: Case, demands: float) -> Case:
    """After this many more test demands, all passed, and as gentle as the gentlest that the case has had."""
    if not demands:
        return case
    record = case.record
    factor = min(
        [1.0, *(case.stated.uncertainty.factor_of(each.name, each.factor)[0] for each in record.campaigns)]
    )
    more = Campaign(demands=demands, failures=0, version=record.version, unit=record.unit, factor=factor)
    return rerecorded(
        case, campaigns=(*record.campaigns, more), campaign_units=(*record.campaign_units, record.unit)
    )


def restated(case: Case, **keys: Any) -> Case:
    """With these checked keys replaced. Nothing is read or resolved again."""
    return replace(case, stated=case.stated.model_copy(update=keys))


def rerecorded(case: Case, **fields: Any) -> Case:
    return replace(case, record=replace(case.record, **fields))


def redeveloped(case: Case, **fields: Any) -> Case:
    """With these fields of its development replaced."""
    assert case.development
    return replace(case, development=replace(case.development, **fields))


def with_fix(case: Case, flown: Sequence[Period], failed: bool, no_new_fault: float | None) -> Case:
    """After these periods, with a fault found in the last of them, and a new version that has the fix."""
    record = case.record
    periods = [each for each in record.periods if not each.planned]
    periods += [replace(each, version=record.version, planned=False, failures=0) for each in flown]
    periods[-1] = replace(periods[-1], failures=int(failed))
    name, place = f"{record.version} (fixed)", record.versions.index(record.version) + 1
    fault = FoundFault(StatedFault(id="supposed", found_in=record.version, fixed_in=name))
    versions = (*record.versions[:place], name, *record.versions[place:])
    case = rerecorded(
        case, periods=tuple(periods), versions=versions, version=name, faults=(*record.faults, fault)
    )
    # What was measured on the old code does not hold for the new.
    methods = case.stated.methods.model_copy(update={"squeeze_play": None})
    return restated(
        case,
        versions=case.stated.versions | {name: StatedVersion(no_new_fault=no_new_fault)},
        methods=methods,
    )


def with_plan(case: Case, schedule: Schedule) -> Case:
    """With these planned periods in place of its own."""
    planned = [
        Period(label, demands, version=version, planned=True)
        for label, mix in zip(schedule.labels, schedule.mixes, strict=True)
        for version, demands in mix.items()
    ]
    return _with_periods(case, [*case.record.observed, *planned])


def with_flown(case: Case, labels: Sequence[str]) -> Case:
    """Once these planned periods have passed without a failure."""
    periods = [replace(each, planned=False) if each.label in labels else each for each in case.record.periods]
    return _with_periods(case, periods)


def _with_periods(case: Case, periods: Sequence[Period]) -> Case:
    """A horizon that the case does not state is the next planned period, if one is left."""
    record = case.record
    horizon = (
        case.stated.horizon or next_planned(periods, record.version, record.whole_fleet) or record.horizon
    )
    return rerecorded(case, periods=tuple(periods), horizon=horizon)


def with_states(case: Case, states: States) -> Case:
    """With the evidence that encodes to this row."""
    built = case.development
    assert built is not None
    model, inputs = built.network.model, built.network.inputs
    named = {name: known[state] for (name, known), state in zip(inputs.states.items(), states, strict=True)}
    chances = built.evidence.chances
    still_soft = {name: each for name, each in chances.items() if states[inputs.column[name]] == SOFT}
    evidence = Evidence(
        {name: compliance_in(named[name]) for name in model.objective},
        {name: named[name] for name in model.indicators} | still_soft,
        frozenset(name for name in model.features if named[f"has_{name}"] == "absent"),
    )
    return redeveloped(case, evidence=evidence)


def compliance_in(state: str, place: str = "") -> Compliance:
    status, _, independently = state.partition("_")
    return Compliance(Status(status), bool(independently), place=place)


def spread_follows_evidence(case: Case) -> bool:
    """Whether the margin that the headline adds for uncertain inputs is worked out from the case's own network."""
    stated = case.stated.uncertainty
    earlier = stated.earlier_systems_in_headline or any(each.failures for each in stated.earlier_systems)
    return bool(case.development and (stated.p_nf or stated.fault_size or earlier))

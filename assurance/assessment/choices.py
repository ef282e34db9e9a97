"""The user's own choices that improve the figure, each with the way to take it out of the case."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from assurance.assessment.defeaters import raised_by_rules
from assurance.assessment.derivation import Derivation
from assurance.assessment.easier_model import Easing, without_easing, yardsticks
from assurance.assessment.learned_credits import apart_from_learning, learned_choices, with_other_start
from assurance.assessment.planned import withdrawn
from assurance.assessment.rules.rule import Situation
from assurance.assessment.subject import Choice
from assurance.assessment.table_choices import table_choices
from assurance.case.case import Case
from assurance.case.faults import FoundFault, StatedFault, as_counted
from assurance.case.panels import PanelRecord
from assurance.case.record import Record
from assurance.case.schema import Campaign, StatedVersion, change_name
from assurance.case.uncertainty import FactorRange
from assurance.case.variants import redeveloped, rerecorded, restated
from assurance.display import count, down, plural, some, stated, up
from assurance.inference.bases import WORST_CASE, Basis
from assurance.inference.schedule import Schedule
from assurance.remarks import remark_id
from assurance.sentences import ParameterNames, Sentence

__all__ = ["as_changes", "choices"]

Undo = Callable[[Case], Case]


def choices(derivation: Derivation) -> list[Choice[Case]]:
    """Choices that are undone by reading files again come first, since that replaces the record that others change."""
    rules = (
        table_choices,
        _faults,
        _origins,
        _versions,
        _surer_changes,
        _starts,
        _default_parents,
        _withdrawn,
        _other_priors,
        _tests,
        learned_choices,
        _development,
        _panels,
        _beliefs,
    )
    return [each for rule in rules for each in rule(derivation)]


def _key(name: str) -> ParameterNames:
    return ParameterNames([name], is_key=True)


def _faults(derivation: Derivation) -> Iterator[Choice[Case]]:
    record = derivation.case.record

    def counted(case: Case) -> Case:
        restored = (as_counted(each, case.record.tree) for each in case.record.set_aside)
        return rerecorded(case, faults=(*case.record.faults, *restored))

    def apart(case: Case) -> Case:
        return rerecorded(
            case,
            faults=tuple(
                replace(each, counts_as=max(each.stated.failures, 1)) for each in case.record.faults
            ),
        )

    def unfixed(case: Case) -> Case:
        fault = FoundFault(StatedFault(id="unfixed", found_in=case.record.version))
        return rerecorded(case, faults=(*case.record.faults, fault))

    # In a case with a level, a failure with no recorded fix is the defeater 'unfixed-failure' and not a credit.
    failed = dict.fromkeys(each.version for each in record.unexplained if each.version != record.version)
    if failed and not derivation.case.development:
        text = f"Version {some(list(failed))} failed, and no fix is recorded under 'faults'."
        yield Choice(
            "fix-not-recorded", f"{text} Version {record.version} is taken not to hold the fault.", unfixed
        )
    if aside := [each.id for each in record.set_aside]:
        yield Choice(
            "set-aside", f"Problem reports are set aside as no fault of this kind: {some(aside)}.", counted
        )
    several = [
        f"{each.stated.id} ({each.stated.failures})" for each in record.faults if each.stated.failures > 1
    ]
    if several:
        yield Choice(
            "one-fault-several-failures",
            f"Several failures are put down to one fault: {some(several)}.",
            apart,
        )
    if charged := max(derivation.bodies(name).charged for name in record.flying):
        usual = derivation.usual_another_fault
        undo = partial(restated, another_fault=usual)
        if derivation.case.stated.another_fault is None and not derivation.case.development:
            text = (
                f"The prior is kept as it is, although {plural(charged, 'fault')} showed in other versions."
            )
            yield Choice(
                "prior-after-failure",
                f"{text} With 'another_fault: {stated(usual)}', each would lower p_nf.",
                undo,
            )
        elif (another_fault := derivation.setting("another_fault")) < usual:
            yield Choice(
                "another-fault",
                Sentence(
                    _key("another_fault"),
                    f" is {stated(another_fault)}, where the model has {stated(usual)}.",
                ),
                undo,
            )


def _is_better(derivation: Derivation, undo: Undo) -> bool:
    """Whether the case has a lower risk, or fewer defeaters, than it would with a choice undone."""

    def risks_and_defeaters(each: Derivation) -> tuple[list[float], set[str]]:
        record = each.case.record
        risks = [each.version_today(name).worst_case(record.horizon).risk for name in record.flying]
        risks += [each.in_scope.risk(claim) for claim in each.claims]
        return risks, {defeater.resolve_with for defeater in raised_by_rules(Situation(each, each.today))}

    risks, raised = risks_and_defeaters(derivation)
    risks_without, raised_without = risks_and_defeaters(Derivation(undo(derivation.case), derivation.prior))
    lower = any(risk < without * (1 - 1e-9) for risk, without in zip(risks, risks_without, strict=True))
    return lower or not raised_without <= raised


def _origins(derivation: Derivation) -> Iterator[Choice[Case]]:
    """'introduced_in' and 'no_new_fault: 1' are one credit, since either can rule out the same origin of a fault."""
    case = derivation.case
    ways = []
    if placed := [each.stated for each in case.record.faults if each.stated.introduced_in]:
        ways.append(f"'introduced_in' of {some([f'{each.id} ({each.introduced_in})' for each in placed], 4)}")
    if flawless := [name for name in case.record.versions if case.stated.rules_out(name)]:
        ways.append(f"'no_new_fault: 1' of version {some(flawless, 4)}")
    undo = partial(rerecorded, any_origin=True)
    if ways and derivation.history.faults and _is_better(derivation, undo):
        text = f"The case rules out code in which a fault could have come, by the {' and the '.join(ways)}."
        yield Choice("fault-origin", text, undo)


def _starts(derivation: Derivation) -> Iterator[Choice[Case]]:
    """A version starts no better than its parent, unless the case says so."""
    case = derivation.case
    undo = partial(_each_version, lambda version: {"fresh_start": ""})
    versions = case.stated.versions
    fresh = [f"{name} ({each.fresh_start})" for name, each in versions.items() if each.fresh_start]
    if fresh:
        text = f"Version {some(fresh, 3)} is said to start afresh, from the case's prior."
        if _is_better(derivation, undo):
            yield Choice("fresh-start", text, undo)

    def without_prior(names: list[str], case: Case) -> Case:
        changed = {name: case.stated.versions[name].model_copy(update={"prior": None}) for name in names}
        return restated(case, versions=case.stated.versions | changed)

    lineages = case.record.tree.lineages(derivation.versions_in_scope)
    names = [
        name for name in case.record.versions[1:] if name in lineages and case.stated.version_of(name).prior
    ]
    if names and _is_better(derivation, partial(without_prior, names)):
        text = (
            f"The prior of version {some(names)} takes the place of what the versions before it started with."
        )
        yield Choice("version-prior", text, partial(without_prior, names))


def _default_parents(derivation: Derivation) -> Iterator[Choice[Case]]:
    """Where versions fly side by side or branch, the one before in service need not be the parent."""
    case, record = derivation.case, derivation.case.record
    if not (record.stated_parents or _overlap(record)):
        return

    def gains(name: str) -> bool:
        earlier = record.versions[: record.versions.index(name)]
        return case.stated.version_of(name).inherits or any(
            name not in where.holders and name not in where.fixes and not where.holders.isdisjoint(earlier)
            for where in {each.where for each in derivation.history.faults}
        )

    relied_on = record.tree.lineages(record.flying) - record.stated_parents.keys()
    names = [name for name in record.versions[1:] if name in relied_on and gains(name)]
    undo = partial(rerecorded, unsure_parents=frozenset(names))
    if names and _is_better(derivation, undo):
        pairs = some([f"{name} from {record.parent(name)}" for name in names], 5)
        text = (
            f"With no 'from', a version is taken to be made from the one before it in service: {pairs}. "
            f"That passes on fixes or {record.unit}. State 'from' under 'versions' to confirm it."
        )
        yield Choice("default-parent", text, undo)


def _overlap(record: Record) -> bool:
    """Whether any version flies, or is planned to, in or after the period in which a later one does."""
    newest = -1
    for mix in Schedule.of(record.periods).mixes:
        places = [record.versions.index(name) for name in mix]
        if len(places) > 1 or places[0] < newest:
            return True
        newest = places[0]
    return False


def _withdrawn(derivation: Derivation) -> Iterator[Choice[Case]]:
    def still_flying(case: Case) -> Case:
        record = case.record
        label = next((each.label for each in record.periods if each.planned), "next")
        last = [each for each in record.observed if each.label == record.observed[-1].label]
        again = [
            replace(each, label=label, failures=0, planned=True) for each in last if each.version in names
        ]
        horizon = record.horizon
        if record.whole_fleet and not case.stated.horizon:
            # The horizon is the next period, which now has their demands too.
            horizon += sum(each.exposure for each in again)
        return rerecorded(case, periods=(*record.periods, *again), horizon=horizon)

    if names := withdrawn(derivation):
        text = f"A version that flew in the last period and has no planned one is taken as withdrawn: {some(names)}."
        yield Choice("withdrawn", text, still_flying)


def _each_version(change: Callable[[StatedVersion], dict[str, Any]], case: Case) -> Case:
    return restated(
        case,
        versions={
            name: version.model_copy(update=change(version)) for name, version in case.stated.versions.items()
        },
    )


def as_changes(case: Case) -> Case:
    """With each `carry_over` read as a `no_new_fault`, which is what many users mean by it."""

    def as_change(version: StatedVersion) -> dict[str, Any]:
        if not version.carry_over:
            return {}
        return {"carry_over": 0.0, "no_new_fault": version.carry_over}

    return _each_version(as_change, case)


def _versions(derivation: Derivation) -> Iterator[Choice[Case]]:
    case = derivation.case
    versions, unit = case.stated.versions, case.record.unit
    carried = [f"{name} ({stated(each.carry_over)})" for name, each in versions.items() if each.carry_over]
    if carried:
        risk = Derivation(as_changes(case)).in_scope.risk_over(case.record.horizon, WORST_CASE.name)
        text = (
            f"'carry_over' counts a share of the previous version's {unit} for version {some(carried)}. It is no "
            f"confidence: the same number as 'no_new_fault' gives a risk of {up(risk)}."
        )
        yield Choice("carry-over", text, partial(_each_version, lambda version: {"carry_over": 0.0}))
    changed = [
        f"{name} ({down(derivation.setting(change_name(name)), 12)})"
        for name, version in versions.items()
        if version.no_new_fault is not None
    ]
    if changed:
        text = Sentence(
            _key("no_new_fault"), f" lets the old code keep its record in version {some(changed, 4)}."
        )
        yield Choice("no-new-fault", text, partial(_each_version, lambda version: {"no_new_fault": None}))


def _surer_changes(derivation: Derivation) -> Iterator[Choice[Case]]:
    """A typed `no_new_fault` that overrules the model's. It may take the place of an illustrative one freely."""
    built = derivation.case.development
    usual = built.network.model.parameters.get("no_new_fault") if built else None
    if usual is None or usual.origin == "illustrative":
        return
    surer = [
        name
        for name in derivation.case.stated.versions
        if derivation.settings.get(change_name(name), 0.0) > usual.value
    ]

    def as_modelled(case: Case) -> Case:
        changed = {
            name: version.model_copy(update={"no_new_fault": "model"})
            for name, version in case.stated.versions.items()
            if name in surer and version.no_new_fault is not None
        }
        return restated(case, versions=case.stated.versions | changed)

    if surer:
        text = Sentence(
            _key("no_new_fault"),
            f" of version {some(surer, 4)} is above the model's {usual.origin} value, {down(usual.value)}.",
        )
        yield Choice("surer-change", text, as_modelled)


def _other_priors(derivation: Derivation) -> Iterator[Choice[Case]]:
    def unsourced(version: StatedVersion) -> bool:
        return bool(version.prior and not version.prior.source.strip() and not version.prior.illustrative)

    planned = {each.version for each in derivation.case.record.periods if each.planned}
    versions = derivation.case.stated.versions
    names = [name for name, version in versions.items() if name in planned and unsourced(version)]
    if names:
        text = f"The outlook rests on a prior with no source for version {some(names)}."
        yield Choice(
            "version-prior-without-source",
            text,
            partial(_each_version, lambda version: {"prior": None} if unsourced(version) else {}),
        )


def _tests(derivation: Derivation) -> Iterator[Choice[Case]]:
    record, factor = derivation.case.record, derivation.campaigns.factor

    def no_harsher(case: Case) -> Case:
        def gentle(each: Campaign) -> Campaign:
            points = factor(each)
            low, best, high = (min(point, 1.0) for point in points) if points[1] > 1 else points
            return each.model_copy(update={"factor": FactorRange(low=low, best=best, high=high)})

        case = restated(case, uncertainty=case.stated.uncertainty.model_copy(update={"factors": {}}))
        return rerecorded(case, campaigns=tuple(map(gentle, case.record.campaigns)))

    def unconverted(unit: str, case: Case) -> Case:
        """The case in which only the failures count, of all that was recorded in this unit."""
        record = case.record
        tests = [
            each.model_copy(update={"demands": float(each.failures)}) if recorded_in == unit else each
            for each, recorded_in in zip(record.campaigns, record.campaign_units, strict=True)
        ]
        periods, horizon = list(record.periods), record.horizon
        if record.fleet_unit == unit:
            # A rate below 1 also lowered the planned demands, so that is undone too.
            stretch = 1 / min(record.converted[unit], 1)
            periods = [
                replace(each, exposure=each.exposure * stretch if each.planned else each.failures)
                for each in periods
            ]
            if not case.stated.horizon:
                horizon *= stretch
        return rerecorded(case, campaigns=tuple(tests), periods=tuple(periods), horizon=horizon)

    harsh = [
        f"{each.name or f'tests {number}'} ({count(factor(each)[1])})"
        for number, each in enumerate(record.campaigns, 1)
        if factor(each)[1] > 1
    ]
    if harsh:
        yield Choice(
            "factor",
            f"Tests count as harsher than service, by a factor above 1: {some(harsh, 4)}.",
            no_harsher,
        )
    for unit, rate in record.converted.items():
        text = f"A conversion counts each {unit.removesuffix('s')} as {stated(rate)} {record.unit}."
        yield Choice(remark_id("conversion", unit), text, partial(unconverted, unit))


def _with_evidence(case: Case, **change: Callable[[Any], Any]) -> Case:
    assert case.development
    evidence = case.development.evidence
    return redeveloped(
        case, evidence=replace(evidence, **{key: new(getattr(evidence, key)) for key, new in change.items()})
    )


def _development(derivation: Derivation) -> Iterator[Choice[Case]]:
    if (built := derivation.case.development) is None:
        return
    model = built.network.model

    def as_required(case: Case) -> Case:
        assert case.development
        return redeveloped(
            case, requirements={**case.development.requirements, **{name: usual[name] for name in eased}}
        )

    def present(name: str, case: Case) -> Case:
        return _with_evidence(case, absent=lambda absent: absent - {name})

    def no_better_than_typical(case: Case) -> Case:
        """Uses the model of the case that it is given, since undoing another choice may have changed the model."""
        assert case.development
        indicators = case.development.network.model.indicators
        states = dict(case.development.evidence.indicators)
        for name in indicators.keys() & states.keys() & typical.keys():
            if case.development.better_than_typical(name):
                states[name] = indicators[name].typical
        return _with_evidence(case, indicators=lambda _: states)

    for name, base in yardsticks(built).items():
        if easier := Easing(apart_from_learning(derivation.case, base), base).easier:
            than = f"{name}, which it extends" if name else "the shipped one, where nobody was asked"
            sentence = Sentence(f"The model is easier than {than}: ", ParameterNames(easier, 4), ".")
            yield Choice(remark_id("easier-model", name), sentence, partial(without_easing, name))
    for name in sorted(built.evidence.absent):
        undo = partial(present, name)
        yield Choice(
            remark_id("absent", name),
            f"The software is said to have no {model.features[name].title.lower()} ('absent').",
            undo,
        )
    usual = model.requirements(built.level)
    if eased := built.easier_than(usual):
        reasons = some(list(dict.fromkeys(filter(None, map(built.reasons.get, eased)))), 3, "; ")
        text = f"The case asks less than level {built.level} does of {some(eased)} ('required')."
        if reasons:
            text += f" Its reason: {reasons}"
        yield Choice("eased", text, as_required)
    typical = {}
    for name, indicator in model.indicators.items():
        if built.better_than_typical(name) and not built.reasons.get(name):
            typical[name] = indicator.typical
    if typical:
        text = f"Indicators are better than typical, and cite no evidence: {some(list(typical), 11)}."
        yield Choice(
            "indicators-without-evidence",
            text,
            no_better_than_typical,
        )


def _panels(derivation: Derivation) -> Iterator[Choice[Case]]:
    """A pool other than the plain average is a credit, since the facilitator chose its experts and their weights."""
    if (built := derivation.case.development) is None:
        return
    for panel in built.panels:
        if ways := panel.departures(built.network.stated):
            text = (
                f"The model does not give every answer in {panel.source} an equal voice: {'; '.join(ways)}."
            )
            yield Choice(remark_id("pooling", panel.path.name), text, partial(_pooled_plainly, panel))


def _pooled_plainly(panel: PanelRecord, case: Case) -> Case:
    assert case.development
    return with_other_start(case, panel.pooled_plainly)


def _on_worst_case(basis: Basis, case: Case) -> Case:
    claims = [
        each.model_copy(update={"basis": WORST_CASE.name}) if each.judged_on is basis else each
        for each in case.stated.claims
    ]
    return restated(case, claims=tuple(claims), belief=None if basis.needs_belief else case.stated.belief)


def _unprobed_as_modelled(case: Case) -> Case:
    """Uses the model of the case that it is given, since undoing another choice may have changed the model."""
    assert case.development
    return restated(case, unprobed=case.development.network.values["unprobed"])


def _beliefs(derivation: Derivation) -> Iterator[Choice[Case]]:
    case, prior = derivation.case, derivation.prior
    for basis in dict.fromkeys(each.judged_on for each in derivation.claims if each.judged_on.assumes_size):
        numbers = [str(number) for number, each in enumerate(derivation.claims, 1) if each.judged_on is basis]
        which = f"Claim {numbers[0]} is" if len(numbers) == 1 else f"Claims {some(numbers)} are"
        text = f"{which} judged on the {basis.words}, which assumes how large a fault is ('basis: {basis.name}')."
        yield Choice(remark_id("basis", basis.name), text, partial(_on_worst_case, basis))
    if floor := derivation.floor:
        text = (
            f"The squeeze play puts a floor of {down(floor.pfd)} under the "
            f"pfd of a fault, with probability {down(floor.confidence)}."
        )
        yield Choice(
            "floor",
            text,
            lambda case: restated(
                case, methods=case.stated.methods.model_copy(update={"squeeze_play": None})
            ),
        )
    if case.stated.uncertainty.earlier_systems_in_headline:

        def left_out(case: Case) -> Case:
            return restated(
                case,
                uncertainty=case.stated.uncertainty.model_copy(update={"earlier_systems_in_headline": False}),
            )

        if derivation.today.prior.doubt < Derivation(left_out(case)).today.prior.doubt:
            yield Choice(
                "earlier-systems",
                f"{plural(len(prior.earlier), 'earlier system')} raise p_nf in the headline.",
                left_out,
            )
    if case.development:
        unprobed = derivation.setting("unprobed")
        usual = case.development.network.values.get("unprobed", 0.0)
        if usual > unprobed:
            text = f"'unprobed' is {stated(unprobed)}, where the model has {up(usual)}."
            yield Choice("unprobed", text, _unprobed_as_modelled)
    if any(each.rate for each in case.stated.claims) and not derivation.setting("unprobed"):
        text = "A claim about the rate rests on 'unprobed' being 0, so that service can reveal every fault."
        yield Choice("nothing-unprobed", text, partial(restated, unprobed=1.0))
    if derivation.unsourced:
        yield Choice(
            "prior-without-source", "The prior is stated with no source. Every figure rests on it.", None
        )

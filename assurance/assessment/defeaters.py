"""The defeaters that the tool raises, and their resolution by the case.

What the tool knows against a case is never only a warning. Some rules depend on the evidence or on the prior, and
work on arrays, so that a study meets them in each of its scenarios. The others depend on the record alone.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import reduce
from itertools import compress
from typing import NamedTuple

import numpy as np

from assurance.assessment.derivation import Derivation, change_name
from assurance.assessment.model_check import least_required
from assurance.case.development import Development
from assurance.case.evidence_files import HashedFile, evidence_files
from assurance.case.schema import StatedRemark
from assurance.display import down, plural, some, stated, up, whole
from assurance.errors import did_you_mean
from assurance.formats.tables.dates import parse_span
from assurance.inference.bands import Bands, BetaShape
from assurance.inference.claims import BASIS_WORDS, Basis
from assurance.inference.fault_freeness import Real
from assurance.inference.standing import Standing
from assurance.inference.surprise import (
    SURPRISE,
    at_least,
    at_least_given_a_fault,
    at_least_of,
    late_failures,
)
from assurance.letters import caseless, split_words
from assurance.network.gaps import find_gaps, gap_reason
from assurance.network.inputs import OBJECTIVE_STATES, States
from assurance.remarks import Remark, current_ids, remark_id

__all__ = [
    "Objection",
    "defeaters",
    "evidence_defeaters",
    "objections",
    "open_in_scenarios",
    "resolved",
    "resolved_by",
]

_SATISFIED, _PARTIAL = OBJECTIVE_STATES.index("satisfied"), OBJECTIVE_STATES.index("partial")


class Objection(NamedTuple):
    id: str
    raised: Real
    """For each scenario."""
    text: Callable[[], str]
    """For a single one."""


def defeaters(derivation: Derivation, today: date) -> Iterator[Remark]:
    built = derivation.case.development
    if built:
        gaps = find_gaps(built.network.inputs, built.states[None], built.requirements)[0]
        for each in compress(built.network.model.objectives, gaps):
            text = f"{each.id} ({each.topic}) {gap_reason(built.evidence.objectives.get(each.id))}."
            gap = Remark.defeater(remark_id("gap", each.id), text)
            yield replace(
                gap, objective=each.id, evidence=built.evidence.compliance(each.id).evidence, resolvable=False
            )
    found = objections(derivation, derivation.today, built.states[None] if built else None)
    yield from (Remark.defeater(each.id, each.text()) for each in found if np.any(each.raised))
    for rule in (
        _faults(derivation),
        _versions(derivation),
        _predictions(derivation),
        _record(derivation, today),
    ):
        yield from (Remark.defeater(name, text) for name, text in rule)


def resolved(remarks: Iterable[Remark], derivation: Derivation) -> Iterator[Remark]:
    """The remarks with the case's resolutions in them, then the case's own defeaters."""
    return resolved_by(remarks, derivation.case.stated.defeaters)


def resolved_by(remarks: Iterable[Remark], own: Sequence[StatedRemark]) -> Iterator[Remark]:
    remarks = list(remarks)
    current = current_ids([each.id for each in own], remarks)
    own = [each.model_copy(update={"id": current[each.id]}) for each in own]
    left, raised = {each.id: each for each in own if each.id}, []
    for remark in remarks:
        if remark.kind != "defeater" or not remark.open:
            yield remark
            continue
        raised.append(remark.id)
        if (given := left.pop(remark.id, None)) is None or given.status == "open":
            yield remark
        elif remark.resolvable:
            yield replace(remark, open=False, resolution=given.resolution, evidence=given.evidence)
        else:
            yield remark
            text = (
                f"A written reason cannot resolve {remark.id}. "
                "Meet the objective, or correct what the level requires."
            )
            yield Remark.warning(remark_id("unresolvable", remark.id), text)
    for each in own:
        if each.id and each.id not in left:
            continue
        if each.text.strip() or each.status == "open":
            yield replace(each.remark("defeater"), text=each.text or f"The case lists {each.id} as open.")
        else:
            text = f"The case resolves {each.id!r}, but no such defeater is raised. {did_you_mean(each.id, raised)}"
            yield Remark.warning(remark_id("nothing-to-resolve", each.id), text.strip())


def open_in_scenarios(derivation: Derivation, standing: Standing, states: States | None) -> Real:
    """How many objections stay open in each scenario."""
    answered = {each.id for each in derivation.case.stated.defeaters if each.status == "resolved"}
    return sum(
        np.asarray(each.raised, dtype=int)
        for each in objections(derivation, standing, states)
        if each.id not in answered
    )


def objections(derivation: Derivation, standing: Standing, states: States | None) -> Iterator[Objection]:
    if (built := derivation.case.development) and states is not None:
        yield from _development(built, standing, states)
    if standing.failures:
        for basis in dict.fromkeys(each.basis for each in derivation.claims if each.basis != "worst_case"):
            yield _conflict(standing, basis, derivation.case.record.unit)
    if (
        (belief := standing.belief)
        and (built or derivation.case.network)
        and any(each.basis == "belief" for each in derivation.claims)
    ):
        allowed = 1 - standing.untried().changed(unprobed=0.0).exceedance(belief.goal, "beta")
        yield Objection(
            "belief-beyond-network",
            belief.confidence > allowed,
            lambda: (
                f"The case believes with probability {stated(belief.confidence)} that the pfd is at most "
                f"{stated(belief.goal)}. Its own network gives that {down(float(np.min(allowed)), 6)}."
            ),
        )
    yield from _earlier(derivation, standing)


def _development(built: Development, standing: Standing, states: States) -> Iterator[Objection]:
    model, column = built.network.model, built.network.inputs.column
    if eased := [
        name for name in built.easier_than(least_required(model, built.level)) if not built.reasons.get(name)
    ]:
        text = f"The case asks less than level {built.level} does of {some(eased)}, and gives no reason."
        yield Objection(
            "eased-without-reason", True, lambda: f"{text} Write {{mark: ..., reason: ...}} under 'required'."
        )
    if tests := [column[each.id] for each in model.objectives if each.finds or each.table == "A-6"]:
        yield Objection(
            "untested",
            (states[:, tests] > _SATISFIED).all(axis=1) & (standing.prior.p_nf > 0.5),
            lambda: (
                f"No test objective is met, and yet the model gives p_nf {standing.prior}. It earns that without "
                "any evidence that the software was ever run."
            ),
        )
    for name, feature in model.features.items():
        waived = sorted(model.waived(frozenset([name])))
        own = states[:, [column[each] for each in waived]]
        begun = (own > _SATISFIED) & (own <= _PARTIAL) & (states[:, [column[f"has_{name}"]]] == 0)
        text = (
            f"The software is said to have no {feature.title.lower()}, "
            f"but {some(list(compress(waived, begun[0])))} is partly met."
        )
        yield Objection(remark_id("absent-in-progress", name), begun.any(axis=1), text.__str__)


def _conflict(standing: Standing, basis: Basis, unit: str) -> Objection:
    failures, demands = int(standing.failures), float(standing.demands)
    sizes = [
        each for each in (standing.fault_size, *standing.other_sizes) if isinstance(each, Bands | BetaShape)
    ]
    if basis == "belief" and (belief := standing.belief):
        chances = [1 - belief.confidence * (1 - at_least(failures, demands, belief.goal))]
    elif basis == "bands":
        chances = [
            each.weights @ at_least(failures, demands, each.edges[1:])
            for each in sizes
            if isinstance(each, Bands)
        ]
    else:
        chances = [
            at_least_given_a_fault(failures, demands, view) for each in sizes for view in (each, each.shape)
        ]
    # The claim is judged on the worst of these priors, so it is enough that one of them fits the record.
    chance = reduce(np.maximum, chances)
    return Objection(
        remark_id("record-refutes-prior", basis),
        chance < SURPRISE,
        lambda: (
            f"A claim is judged on the {BASIS_WORDS[basis]}, which gave {plural(failures, 'failure')} or more in "
            f"{whole(demands)} {unit} {_chance(chance)}, even if there is a fault. Faults are larger than it assumes."
        ),
    )


def _chance(value: Real) -> str:
    return (
        f"a chance of {up(chance, 2)}" if (chance := float(np.max(value))) > 1e-9 else "a chance under 1e-9"
    )


def _earlier(derivation: Derivation, standing: Standing) -> Iterator[Objection]:
    """Earlier systems and versions that failed, against the prior that is still in use."""
    record, systems = derivation.case.record, derivation.prior.earlier
    doubt = (standing.layers[0] if standing.layers else standing).prior.doubt
    if failed := sum(each.failures > 0 for each in systems):
        chance = at_least_of(failed, [doubt] * len(systems))
        yield Objection(
            "earlier-systems-failed",
            # A p_nf that they have already lowered to near their own rate needs no challenge.
            (chance < SURPRISE) & (doubt < failed / len(systems) / 2),
            lambda: (
                f"{failed} of {plural(len(systems), 'earlier system')} failed. With p_nf at {standing.prior}, that had "
                f"{_chance(chance)}, so the range of p_nf is too narrow or too high."
            ),
        )
    versions = [name for name in record.versions if name != record.version and record.totals(name)[1]]
    if versions and derivation.setting("another_fault") < derivation.usual_another_fault:
        given = [derivation.case.stated.version_of(name).prior for name in versions]
        product = reduce(np.multiply, (1 - each.p_nf if each else doubt for each in given))
        yield Objection(
            "versions-failed",
            product < SURPRISE,
            lambda: (
                f"Version {some(versions)} failed, which had {_chance(product)} on the prior. State "
                f"'another_fault: {stated(derivation.usual_another_fault)}' or more, so that each fault lowers p_nf."
            ),
        )


def _faults(derivation: Derivation) -> Iterator[tuple[str, str]]:
    record, order = derivation.case.record, derivation.history.order
    own = order[record.version]
    for fault in (each.stated for each in record.faults):
        name = f"Fault {fault.id}" + (f" ({fault.text})" if fault.text else "")
        if own in derivation.history.holders(fault):
            where = f" in version {record.version}" if record.version else ""
            yield remark_id("unfixed-fault", fault.id), f"{name} is not fixed{where}, so p_nf is 0."
        elif order[fault.found_in] > own and not fault.introduced_in:
            text = (
                f"{name} was found in the later version {fault.found_in}, "
                f"and may be in version {record.version} too."
            )
            yield remark_id("later-fault", fault.id), f"{text} If it is not, state its 'introduced_in'."
    for found_fault in record.faults:
        if (
            found_fault.stated.fixed_in
            and (fixed := order[found_fault.stated.fixed_in]) <= own
            and derivation.history.fixed_unseen(found_fault)
        ):
            text = (
                f"Fault {found_fault.stated.id} is said to be fixed in version "
                f"{record.versions[fixed]}, which was in service before the fault first showed."
            )
            yield (
                remark_id("fix-before-failure", found_fault.stated.id),
                f"{text} If it was found earlier, state its 'period'.",
            )
    for version in dict.fromkeys(each.version for each in record.unexplained):
        found = [each for each in record.unexplained if each.version == version]
        text = (
            f"{f'Version {version}' if version else 'The software'} had "
            f"{plural(sum(each.number for each in found), 'failure')} with no recorded fix."
        )
        if order[version] > own:
            text += f" The fault may be in version {record.version} too."
        elif any(own in derivation.history.too_early(each) for each in found):
            text += (
                f" Version {record.version} was already in service, "
                "so it is taken to hold the fault, and its p_nf is 0."
            )
        elif not derivation.case.development:
            continue
        yield (
            remark_id("unfixed-failure", version),
            f"{text} List each fault under 'faults', with the version that fixed it.",
        )


def _versions(derivation: Derivation) -> Iterator[tuple[str, str]]:
    case, record, order = derivation.case, derivation.case.record, derivation.history.order
    failed = {each.version for each in record.unexplained}
    failed |= {each.stated.first_in for each in record.faults if each.explained or each.stated.introduced_in}
    changes = [
        name
        for name in record.versions[: order[record.version] + 1]
        if name in failed and case.stated.version_of(name).no_new_fault is not None
    ]
    chance = float(np.prod([1 - derivation.setting(change_name(name)) for name in changes]))
    if derivation.today.layers and chance < SURPRISE:
        text = f"Version {some(changes)} failed or brought a fault, and 'no_new_fault' gave that {_chance(chance)}."
        yield "changes-failed", f"{text} Lower it, or record the fault as older with 'introduced_in'."


def _predictions(derivation: Derivation) -> Iterator[tuple[str, str]]:
    """Old code keeps its passes and forgets its fixed failures, so a prior on the fault size is tried on them."""
    record = derivation.case.record
    failed = [row for row, each in enumerate(record.periods) if each.failures]
    if len(failed) < 2 or all(record.periods[row].version == record.version for row in failed):
        return
    # From the first failure on, there is known to have been a fault.
    rows = [row for row, each in enumerate(record.periods) if row > failed[0] and not each.planned]
    for basis in dict.fromkeys(each.basis for each in derivation.claims if each.basis in ("beta", "bands")):
        if (chance := at_least_of(len(failed) - 1, derivation.period_risks(rows, basis).tolist())) < SURPRISE:
            text = (
                f"After the first failure, {len(failed) - 1} of {plural(len(rows), 'period')} failed. "
                f"The predictions on the {BASIS_WORDS[basis]} gave that {_chance(chance)}."
            )
            yield remark_id("predictions-failed", basis), f"{text} 'assurance backtest' shows them."


def _words(label: str) -> set[str]:
    return set(split_words(caseless(label)))


def _record(derivation: Derivation, today: date) -> Iterator[tuple[str, str]]:
    case, record = derivation.case, derivation.case.record
    observed, future = [each for each in record.periods if not each.planned], []
    for label in dict.fromkeys(each.label for each in observed):
        with suppress(ValueError):
            # The year or month in progress may hold its total so far.
            if (span := parse_span(label)) and (span.first > today or (span.last - today).days > 366):
                future.append(label)
    if future:
        yield (
            "future-evidence",
            f"Period {some(future)} lies in the future, yet counts as evidence. Mark it as planned.",
        )
    labels = [(_words(each.label), each.exposure) for each in observed] if record.campaigns else []
    for test in record.campaigns:
        name = _words(test.name)
        if name and any(
            name == words or (test.demands == size and (name < words or words < name))
            for words, size in labels
        ):
            yield (
                remark_id("counted-twice", test.name),
                f"{test.name!r} is among the tests and in the fleet record, so it may count twice.",
            )
    sized = any(each.basis in ("beta", "bands") for each in derivation.claims)
    if (built := case.development) and sized and (per := built.unit_unlike(record.unit)):
        text = (
            f"The model gives the size of a fault per {per}, and a "
            f"claim takes it as per {record.unit.removesuffix('s')}."
        )
        yield "size-unit", f"{text} State 'unit: {per}s' and a conversion."
    if derivation.today.failures > 1 and any(each.basis != "worst_case" for each in derivation.claims):
        tested, flown = derivation.campaigns.tested(record.version), record.flown(record.version)
        chance, start = late_failures(
            [tested.demands, *(each.exposure for each in flown)],
            [tested.failures, *(each.failures for each in flown)],
        )
        if chance < SURPRISE:
            text = (
                f"Failures have come faster since period {flown[start - 1].label}. "
                f"With one pfd throughout, that had {_chance(chance)}."
            )
            yield "failures-rising", f"{text} The claims use the rate of the whole record, which is too low."
    yield from evidence_defeaters(list(evidence_files(case, hashed_only=True)))


def evidence_defeaters(hashed: Sequence[HashedFile]) -> Iterator[tuple[str, str]]:
    """A file that is missing counts too, or deleting one that has changed would help."""
    for file in hashed:
        if file.sha256 and file.problem:
            yield remark_id("evidence-changed", file.name), file.sentence
    if lost := [each.name for each in hashed if each.sha256 is None]:
        yield "evidence-not-found", f"Cited with a hash but not found, so it may have changed: {some(lost)}."

"""Defeaters that come from the faults found, in the version under assessment and in those that fly beside it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from assurance.assessment.history import KnownFault
from assurance.assessment.planned import claim_on, planned_demands
from assurance.assessment.rules.rule import Depends, Objection, Rules, Situation
from assurance.display import count, one_minus, plural, some
from assurance.inference.claims import Claim
from assurance.inference.fault_freeness import Real
from assurance.remarks import Facts

__all__ = ["OTHER_VERSION_FALLS_SHORT", "RULES"]

RULES = Rules()
OTHER_VERSION_FALLS_SHORT = "other-version-falls-short"


def _titled(fault: KnownFault) -> str:
    assert fault.listed
    text = fault.listed.stated.text
    return f"Fault {fault.name} ({text})" if text else f"Fault {fault.name}"


@RULES.add("unfixed-fault")
def _unfixed_fault(situation: Situation) -> Iterator[Objection]:
    version = situation.derivation.case.record.version
    where = f" in version {version}" if version else ""
    for fault in situation.derivation.history.held_by(version):
        if fault.listed:
            text = f"{_titled(fault)} is not fixed{where}, so p_nf is 0."
            yield Objection(text, fault.name, facts=fault.facts)


@RULES.add("later-fault")
def _later_fault(situation: Situation) -> Iterator[Objection]:
    version = situation.derivation.case.record.version
    for fault in situation.derivation.history.maybe_in(version):
        if fault.listed:
            text = (
                f"{_titled(fault)} was found in the later version {fault.listed.stated.found_in}, "
                f"and may be in version {version} too. If it is not, state its 'introduced_in'."
            )
            yield Objection(text, fault.name, facts=fault.facts)


@RULES.add("fix-before-failure")
def _fix_before_failure(situation: Situation) -> Iterator[Objection]:
    history, record = situation.derivation.history, situation.derivation.case.record
    newest = history.order[record.flying[-1]]
    for fault in history.faults:
        if fault.listed is None or not fault.listed.stated.fixed_in:
            continue
        fixed_in = fault.listed.stated.fixed_in
        if history.order[fixed_in] <= newest and history.fixed_unseen(fault.listed):
            text = (
                f"Fault {fault.name} is said to be fixed in version {fixed_in}, which was in service before the "
                "fault first showed. If it was found earlier, state its 'period'."
            )
            yield Objection(text, fault.name, facts=fault.facts)


@RULES.add("unfixed-failure")
def _unfixed_failure(situation: Situation) -> Iterator[Objection]:
    case, history = situation.derivation.case, situation.derivation.history
    assessed = case.record.version
    held, suspected = set(history.held_by(assessed)), set(history.maybe_in(assessed))
    by_version: dict[int, list[KnownFault]] = {}
    for fault in history.faults:
        if fault.listed is None:
            by_version.setdefault(fault.seen_in, []).append(fault)
    for index, failures in sorted(by_version.items()):
        version = case.record.versions[index]
        whose = f"Version {version}" if version else "The software"
        text = f"{whose} had {plural(sum(each.number for each in failures), 'failure')} with no recorded fix."
        if version != assessed and not held.isdisjoint(failures):
            why = "was already in service" if index < history.order[assessed] else "has the same faults"
            text += f" Version {assessed} {why}, so it is taken to hold the fault, and its p_nf is 0."
        elif not suspected.isdisjoint(failures):
            text += f" The fault may be in version {assessed} too."
        elif not case.development:
            # With a stated prior this is no defeater. It is listed as the credit 'fix-not-recorded'.
            continue
        text += " List each fault under 'faults', with the version that fixed it."
        yield Objection(text, version, facts=Facts.joined(each.facts for each in failures))


@RULES.add("faulty-version-planned")
def _faulty_version_planned(situation: Situation) -> Iterator[Objection]:
    history, record = situation.derivation.history, situation.derivation.case.record
    for version, demands in planned_demands(record).items():
        held, suspected = history.held_by(version), history.maybe_in(version)
        if version == record.version or not (held or suspected):
            continue
        clauses = []
        if held:
            clauses.append(f"holds {some([each.as_fault for each in held], 4)}")
        if suspected:
            clauses.append(f"may hold {some([each.as_fault for each in suspected], 4)}")
        text = (
            f"Version {version} is planned for {count(demands)} {record.unit}, and {' and '.join(clauses)}. "
            f"This case's figures are those of version {record.version}. "
            f"Take version {version} out of the plan, or say why it may stay."
        )
        yield Objection(text, version, facts=Facts.joined(each.facts for each in (*held, *suspected)))


@RULES.add(
    OTHER_VERSION_FALLS_SHORT, Depends.ON_PRIOR, "Version {} is planned too, and does not meet a claim."
)
def _other_version_falls_short(situation: Situation) -> Iterator[Objection]:
    derivation, record = situation.derivation, situation.derivation.case.record

    def text(version: str, claim_risks: list[tuple[int, Claim, Real]]) -> str:
        number, claim, risk = next(
            (number, claim, risk) for number, claim, risk in claim_risks if not claim.allows(risk)
        )
        return (
            f"Version {version} is planned within the horizon too, and does not meet claim {number}. "
            f"{claim.text(record.unit)}: it reaches {one_minus(float(np.max(risk)))}."
        )

    for version in planned_demands(record):
        # A version that holds a known fault has a defeater already, and meets no claim on the worst case.
        if version == record.version or derivation.history.held_by(version):
            continue
        standing = derivation.version_today(version, situation.scenario)
        claims = [claim_on(standing, version, claim, record) for claim in derivation.claims]
        claim_risks = [
            (number, claim, standing.risk(claim)) for number, claim in enumerate(claims, 1) if claim
        ]
        if claim_risks:
            missed = np.broadcast_arrays(
                *(np.logical_not(claim.allows(risk)) for _, claim, risk in claim_risks)
            )
            facts = Facts.joined(each.facts for each in derivation.history.faults)
            yield Objection(
                partial(text, version, claim_risks),
                version,
                np.any(missed, axis=0),
                facts=facts,
                about=version,
            )

"""The defeaters that the tool raises against a case, and against each scenario of it.

What the tool knows against a case is never only a warning. The rules themselves are in `rules/`.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import compress

import numpy as np

from assurance.assessment.derivation import Derivation
from assurance.assessment.resolutions import resolution_for
from assurance.assessment.rules import development, faults, priors, record
from assurance.assessment.rules.rule import DefeaterRule, Depends, Objection, Situation
from assurance.case.development import Development
from assurance.case.evidence_files import evidence_files
from assurance.inference.fault_freeness import Real
from assurance.network.gaps import find_gaps, gap_reason
from assurance.network.inputs import States
from assurance.remarks import Remark, remark_id

__all__ = ["VARYING", "defeaters", "is_resolved", "objections", "open_in_scenarios", "raised_by_rules"]

RULES = (*development.RULES, *faults.RULES, *priors.RULES, *record.RULES)
VARYING = (Depends.ON_EVIDENCE, Depends.ON_PRIOR)
"""The kinds of rule that a study applies again in each scenario."""


def defeaters(derivation: Derivation, today: date) -> Iterator[Remark]:
    if built := derivation.case.development:
        yield from _gaps(built)
    yield from raised_by_rules(Situation(derivation, derivation.today, today=today))
    yield from record.evidence_defeaters(list(evidence_files(derivation.case, hashed_only=True)))


def raised_by_rules(situation: Situation) -> Iterator[Remark]:
    built = situation.derivation.case.development
    states = built.states[None] if built else None
    for rule, objection in objections(situation, *Depends):
        if np.any(objection.raised_in(situation.derivation, states)):
            text = objection.text() if callable(objection.text) else objection.text
            yield Remark.defeater(rule.id_of(objection), text, objection.facts)


def objections(situation: Situation, *kinds: Depends) -> Iterator[tuple[DefeaterRule, Objection]]:
    """All that the rules of these kinds could raise, whether or not they do."""
    for rule in RULES:
        if rule.depends in kinds:
            yield from ((rule, objection) for objection in rule.objections(situation))


def is_resolved(derivation: Derivation, rule: DefeaterRule, objection: Objection) -> bool:
    return (
        resolution_for(rule.id_of(objection), objection.facts, derivation.case.stated.defeaters) is not None
    )


def open_in_scenarios(situation: Situation, states: States | None) -> Real:
    """How many of the defeaters that vary are open in each scenario."""
    derivation = situation.derivation
    return sum(
        np.asarray(objection.raised_in(derivation, states), dtype=int)
        for rule, objection in objections(situation, *VARYING)
        if not is_resolved(derivation, rule, objection)
    )


def _gaps(built: Development) -> Iterator[Remark]:
    gaps = find_gaps(built.network.inputs, built.states[None], built.requirements)[0]
    for each in compress(built.network.model.objectives, gaps):
        text = f"{each.id} ({each.topic}) {gap_reason(built.evidence.objectives.get(each.id))}."
        gap = Remark.defeater(remark_id("gap", each.id), text)
        evidence = built.evidence.compliance(each.id).evidence
        yield replace(gap, objective=each.id, evidence=evidence, resolvable=False)

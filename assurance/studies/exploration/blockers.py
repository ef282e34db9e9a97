"""What can block the verdict once the evidence changes, found by asking the assessment's own rules."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from assurance.assessment import Assessment, assess
from assurance.assessment.defeaters import VARYING, is_resolved, objections
from assurance.assessment.rules.rule import Depends, Situation
from assurance.assessment.subject import PriorReading
from assurance.case.variants import redeveloped
from assurance.network.gaps import find_gaps
from assurance.network.inputs import FAILED, OBJECTIVE_STATES
from assurance.studies.exploration.bounds import MISFIT, can_be_tabulated
from assurance.studies.exploration.changes import with_state_names

__all__ = ["blockers", "gap_rules", "shares_files"]

_OPEN = OBJECTIVE_STATES.index("open")

_MISFIT_RULE = {
    "id": MISFIT,
    "text": "The mean size of a fault does not fit 'uncertainty: fault_size', so the case would be refused.",
    "tabled": True,
    "when": [],
}


def gap_rules(assessment: Assessment) -> dict[str, dict[str, Any]]:
    """For each objective: the states that are a gap, and the features whose absence waives it.

    It is waived if each list in one of the entries of `waivers` names an absent feature.
    """
    built = assessment.built
    model, inputs = built.network.model, built.network.inputs
    rows = np.ones((len(OBJECTIVE_STATES), len(inputs.states)), dtype=np.int8)
    rows[:, : len(model.objectives)] = np.arange(len(OBJECTIVE_STATES))[:, None]
    gaps, rules = find_gaps(inputs, rows, built.requirements), {}
    for column, name in enumerate(model.objective):
        homes = [
            [f"has_{key}" for key, feature in model.features.items() if cluster in feature.clusters]
            for cluster, each in model.clusters.items()
            if name in each.objectives
        ]
        named = [f"has_{key}" for key, feature in model.features.items() if name in feature.objectives]
        waivers = [each for each in ([named], homes) if each and all(each)]
        rules[name] = {"gaps": gaps[:, column].tolist(), "waivers": waivers}
    return rules


def blockers(assessment: Assessment) -> dict[str, Any]:
    """`fixed` defeaters stay open whatever is changed. `rules` follow the evidence. `unsettled` says what cannot.

    A rule is raised if its table of bounds, where it has one, says so, and each entry of `when` has an input in
    one of the listed states.
    """
    derivation = assessment.derivation
    situation = Situation(derivation, assessment.standing)
    # A defeater that the case lists as open stays so, even when the tool no longer raises it.
    listed = {each.id for each in assessment.case.stated.defeaters if each.status == "open"}
    followed = {each.id for each in assessment.open_defeaters if each.objective}
    rules: list[dict[str, Any]] = []
    for rule, objection in objections(situation, *VARYING):
        followed.add(name := rule.id_of(objection))
        if name not in listed and not is_resolved(derivation, rule, objection):
            rules.append(
                {
                    "id": name,
                    "text": rule.summary.format(objection.about),
                    "tabled": rule.depends is Depends.ON_PRIOR,
                    "when": [[[key, list(states)] for key, states in each] for each in objection.conditions],
                }
            )
    if assessment.elicited_only.may_be_bounded:
        # No change is then shown as supported, so this defeater need not stay fixed.
        followed.add(PriorReading.ELICITED_ONLY.defeater)
    fixed = [each for each in assessment.open_defeaters if each.id in listed or each.rule not in followed]
    known = followed | {each.rule for each in (*fixed, *assessment.resolutions)}
    return {
        "fixed": [each.text for each in fixed],
        "rules": [*rules, _MISFIT_RULE],
        "unsettled": list(_unsettled(assessment, situation, known)),
    }


def shares_files(assessment: Assessment) -> bool:
    """Whether another case that this one names, such as a monitor's, reads the same matrix of objectives."""
    case = assessment.case
    own = case.stated.objectives.files(case.path.parent) if case.stated.objectives else ()
    others = {file.resolve() for each in assessment.findings for file in each.files}
    return any(file.resolve() in others for file in own)


def _unsettled(assessment: Assessment, situation: Situation, known: set[str]) -> Iterator[str]:
    case, built = assessment.case, assessment.built
    if not can_be_tabulated(case):
        yield "The margin for uncertain inputs depends on the evidence, so this page has no figure for a change."
    if shares_files(assessment):
        yield "The monitor's case reads the same objectives, so a change may raise a defeater there."
    if assessment.elicited_only.may_be_bounded:
        yield "The verdict also needs the stricter figure on elicited values alone. This page has none for a change."
        return
    # Any other defeater that the best or the worst evidence raises depends on it in a way that no table follows.
    strays = set()
    for state in (0, _OPEN, FAILED):
        states = {name: each[min(state, len(each) - 1)] for name, each in built.network.inputs.states.items()}
        found = assess(redeveloped(case, evidence=with_state_names(built, states)))
        strays |= {each.rule for each in found.open_defeaters if not each.objective}
    # The predictions of past periods rest on priors of their own, so the extremes do not bound them.
    strays |= {
        rule.id_of(each)
        for rule, each in objections(situation, Depends.ON_EARLIER_PRIORS)
        if not is_resolved(assessment.derivation, rule, each)
    }
    for name in sorted(strays - known):
        yield f"A change may raise the defeater {name}, which this page cannot work out."

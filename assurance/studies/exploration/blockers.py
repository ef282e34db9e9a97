"""What can block the verdict once the evidence changes. It is derived from the assessment's rules for defeaters."""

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
from assurance.studies.exploration.bounds import MISFIT
from assurance.studies.exploration.changes import with_state_names

__all__ = ["blockers", "gap_rules", "shares_files"]

_OPEN = OBJECTIVE_STATES.index("open")

_MISFIT_RULE = {
    "id": MISFIT,
    "text": "The mean size of a fault does not fit 'uncertainty: fault_size', so the case would be refused.",
    "tabled": True,
    "network_only": True,
    "when": [],
}


def gap_rules(assessment: Assessment) -> dict[str, dict[str, Any]]:
    """For each objective: the states that are a gap, and the features whose absence waives it.

    An objective is waived if a feature that names it is absent, or if every cluster that holds it belongs to an
    absent feature. Each entry of `waivers` is one such condition: it holds if each of its lists has an absent feature.
    """
    built = assessment.built
    model, inputs = built.network.model, built.network.inputs
    rows = np.ones((len(OBJECTIVE_STATES), len(inputs.states)), dtype=np.int8)
    rows[:, : len(model.objectives)] = np.arange(len(OBJECTIVE_STATES))[:, None]
    gaps, rules = find_gaps(inputs, rows, built.requirements), {}
    for column, name in enumerate(model.objective):
        features_by_cluster = [
            [f"has_{key}" for key, feature in model.features.items() if cluster in feature.clusters]
            for cluster, each in model.clusters.items()
            if name in each.objectives
        ]
        naming_features = [
            f"has_{key}" for key, feature in model.features.items() if name in feature.objectives
        ]
        waivers = [each for each in ([naming_features], features_by_cluster) if each and all(each)]
        rules[name] = {"gaps": gaps[:, column].tolist(), "waivers": waivers}
    return rules


def blockers(assessment: Assessment) -> dict[str, Any]:
    """The defeaters, in three groups.

    `fixed` ones stay open whatever is changed. `rules` are those that the page can work out from the evidence.
    `unsettled` lists the reasons why it cannot work out the verdict after a change.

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
        name = rule.id_of(objection)
        followed.add(name)
        if name not in listed and not is_resolved(derivation, rule, objection):
            rules.append(
                {
                    "id": name,
                    "text": rule.summary.format(objection.about),
                    "tabled": rule.depends is Depends.ON_PRIOR,
                    "when": [[[key, list(states)] for key, states in each] for each in objection.conditions],
                }
            )
    # These say that a claim fails on one reading, and the page judges each claim on the worst of them.
    followed |= {each.defeater for each in PriorReading}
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
    matrix_files = case.stated.objectives.files(case.path.parent) if case.stated.objectives else ()
    others = {file.resolve() for each in assessment.findings for file in each.files}
    return any(file.resolve() in others for file in matrix_files)


def _unsettled(assessment: Assessment, situation: Situation, known: set[str]) -> Iterator[str]:
    """Why the page cannot work out the verdict after a change. `known` has the defeaters that it accounts for."""
    case, built = assessment.case, assessment.built
    if shares_files(assessment):
        yield "The monitor's case reads the same objectives, so a change may raise a defeater there."
    # Assess the case with every input at its best, open and failed. A defeater that this raises and that is not
    # in `known` depends on the evidence, and the page has no rule for it.
    may_be_raised = set()
    for state in (0, _OPEN, FAILED):
        states = {name: each[min(state, len(each) - 1)] for name, each in built.network.inputs.states.items()}
        at_extreme = assess(redeveloped(case, evidence=with_state_names(built, states)))
        may_be_raised |= {each.rule for each in at_extreme.open_defeaters if not each.objective}
    # Past periods were predicted from other priors, so those extremes may miss a defeater about the predictions.
    may_be_raised |= {
        rule.id_of(each)
        for rule, each in objections(situation, Depends.ON_EARLIER_PRIORS)
        if not is_resolved(assessment.derivation, rule, each)
    }
    for name in sorted(may_be_raised - known):
        yield f"A change may raise the defeater {name}, which this page cannot work out."

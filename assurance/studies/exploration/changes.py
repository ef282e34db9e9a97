"""Changes to single inputs of a case, each with the state that it started from: tried in memory, or saved."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias
from urllib.parse import unquote

from assurance.assessment.prior import Prior
from assurance.assessment.run import load_single_case
from assurance.case.case import Case
from assurance.case.development import Development
from assurance.case.evidence_edit import save_evidence
from assurance.case.variants import compliance_in, redeveloped
from assurance.display import plural
from assurance.errors import InputError, Problems, did_you_mean
from assurance.network.evidence import Evidence, Status

__all__ = [
    "CHANCES",
    "Changes",
    "development_of",
    "parse_changes",
    "save_changes",
    "state_names",
    "states_of",
    "supposed",
    "with_state_names",
]

Changes: TypeAlias = Mapping[str, Sequence[str]]
"""An input of the network → its old state and its new one."""
CHANCES = "as_stated"
"""The name of one more state, after the others, that an indicator with soft evidence has here."""


def development_of(case: Case) -> Development:
    if case.development is None:
        source = "a network of its own" if case.network else "a stated prior"
        cause = f"this case takes p_nf from {source}, so it has no objectives to explore"
        raise InputError.at(case.path, cause, "The explorer needs a case with a 'level'.")
    return case.development


def states_of(built: Development) -> dict[str, tuple[str, ...]]:
    """The states that each input can be set to."""
    known = built.network.inputs.states
    return known | {name: (*known[name], CHANCES) for name in built.evidence.chances}


def state_names(built: Development) -> dict[str, str]:
    inputs = states_of(built).items()
    return {name: states[index] for (name, states), index in zip(inputs, built.states, strict=True)}


def parse_changes(texts: Iterable[str]) -> Changes:
    """From NAME=OLD:NEW. Signs in a name that a shell would read are written as in a URL.

    >>> parse_changes(["A-3.1=satisfied:open", "Rule%205=open:partial"])
    {'A-3.1': ('satisfied', 'open'), 'Rule 5': ('open', 'partial')}
    """
    changes = {}
    for text in texts:
        name, _, states = text.rpartition("=")
        old, _, new = states.partition(":")
        if not (name and old and new):
            raise InputError.at(text, "is not a change", "Write NAME=OLD:NEW, such as maturity=medium:low.")
        if unquote(name) in changes:
            raise InputError.at(text, f"{unquote(name)} is changed twice", "Keep one.")
        changes[unquote(name)] = old, new
    return changes


def supposed(case: Case, changes: Changes, cited: Mapping[str, str] | None = None) -> Case:
    """The case with these changes, in memory. `cited` gives objectives new evidence.

    Changes that would make the case's files invalid are refused.
    """
    built, problems = development_of(case), Problems()
    known, now = states_of(built), state_names(built)
    for name, (old, new) in changes.items():
        if name not in known:
            problems.add(name, "the model has no such input", did_you_mean(name, known))
            continue
        # Once a change is saved, the chances that it started from are gone.
        named = [new] if old == CHANCES else [old, new]
        if unknown := [state for state in named if state not in known[name]]:
            problems.add(
                name, f"{unknown[0]!r} is not one of its states", f"Choose from: {', '.join(known[name])}."
            )
        elif now[name] not in (old, new):
            cause = f"{name} changed in the files: it is now {now[name]}, not {old}"
            problems.add(case.path, cause, "Nothing was saved. Read the case again.")
    problems.raise_if_any()

    states = {name: new for name, (_, new) in changes.items() if new != now[name]}
    evidence = with_state_names(built, states, cited)
    built.network.inputs.encode(evidence)  # refuses a failed objective of an absent feature
    changed = redeveloped(case, evidence=evidence)
    prior = Prior(changed)
    for feature in sorted(evidence.absent):
        if prior.faulty_clusters & set(built.network.model.features[feature].clusters):
            problems.add(feature, "a fault was found in this feature, so it cannot be absent")
    for flaw in prior.flaws():
        place = case.written.place("uncertainty", *flaw.where)
        problems.add(place, f"with these changes {flaw.cause}", flaw.remedy)
    problems.raise_if_any()
    return changed


def with_state_names(
    built: Development, states: Mapping[str, str], cited: Mapping[str, str] | None = None
) -> Evidence:
    """The evidence with these inputs in new states. Notes and citations are kept, so defeaters about them remain."""
    model, old = built.network.model, built.evidence
    objectives = dict(old.objectives)
    for name, state in states.items():
        if name not in model.objective:
            continue
        row, new = old.compliance(name), compliance_in(state)
        independent = new.independent if new.status in (Status.SATISFIED, Status.PARTIAL) else row.independent
        evidence = (cited or {}).get(name, row.evidence).strip()
        objectives[name] = replace(row, status=new.status, independent=independent, evidence=evidence)
    indicators = {**old.indicators, **{name: states[name] for name in model.indicators if name in states}}
    now = state_names(built) | dict(states)
    absent = frozenset(name for name in model.features if now[f"has_{name}"] == "absent")
    return Evidence(objectives, indicators, absent)


def save_changes(path: Path, changes: Changes, cited: Mapping[str, str] | None = None) -> str:
    """Write the changes into the files as they are now, and say what was done."""
    case = load_single_case(path)
    built = development_of(case)
    saved = save_evidence(case.path, built.evidence, development_of(supposed(case, changes, cited)).evidence)
    text = f"Saved {plural(len(changes), 'change')} to the files of {case.path.name}."
    model = built.network.model
    kept = [name for name in changes if name in model.indicators and built.reasons.get(name)]
    kept += [
        name for name in changes if name not in (cited or {}) and built.evidence.compliance(name).evidence
    ]
    if kept:
        text += f" The evidence cited for {', '.join(kept)} was kept. Check that it supports the new state."
    after = development_of(saved).evidence
    if split := [
        name for name in changes if _shares_row(built.evidence, name) and not _shares_row(after, name)
    ]:
        text += (
            f" The range that held {', '.join(split)} now has a row for each objective. Each row repeats the range's"
            " other cells, so check any total of hours or costs."
        )
    return text


def _shares_row(evidence: Evidence, name: str) -> bool:
    place = evidence.compliance(name).place
    return bool(place) and sum(each.place == place for each in evidence.objectives.values()) > 1

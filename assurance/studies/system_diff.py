"""What changed between two systems: in the cases of their items, in their claims, and in their structure."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from assurance.case.case import Case
from assurance.case.system import System
from assurance.case.system_schema import StatedGate, walk
from assurance.display import count, stated
from assurance.studies.changes import changes_between

__all__ = ["system_changes"]

Edit = Callable[[System], System]

_STRUCTURE = ("items", "fails_if", "unit", "conversions")


def system_changes(old: System, new: System) -> Iterator[tuple[str, str, str, Edit]]:
    """What changed, its old and new value as text, and the edit that makes the change. The structure comes last."""
    for item in dict.fromkeys(old.software.values()):
        if item in new.cases:
            for each in changes_between(old.cases[item], new.cases[item]):
                edit = partial(_edited, old.names_of(item), each.edit)
                yield f"{item}: {each.what}", each.old, each.new, edit
    for key in (
        "name",
        "description",
        "document",
        "failure",
        "horizon",
        "claims",
        "assumptions",
        "defeaters",
    ):
        if getattr(old.stated, key) != (value := getattr(new.stated, key)):
            # A horizon that is left out follows from the claims.
            follows = key == "horizon" or (key == "claims" and not new.stated.horizon)
            keys = {key: value, "horizon": new.horizon} if follows else {key: value}
            yield key, _text(old, key), _text(new, key), partial(_restated, keys)
    was, now = _structure(old), _structure(new)
    if changed := [key for key in was if was[key] != now[key]]:
        before, after = ("; ".join(each[key] for key in changed) for each in (was, now))
        yield ", ".join(changed), before, after, partial(_restructured, old, new)


def _edited(names: list[str], edit: Callable[[Case], Case], system: System) -> System:
    return replace(system, cases={**system.cases, **dict.fromkeys(names, edit(system.cases[names[0]]))})


def _restated(keys: dict[str, Any], system: System) -> System:
    return replace(system, stated=system.stated.model_copy(update={"horizon": system.horizon, **keys}))


def _restructured(old: System, new: System, system: System) -> System:
    cases = {
        name: system.cases[name] if old.software.get(name) == name else each
        for name, each in new.cases.items()
    }
    stated = system.stated.model_copy(update={key: getattr(new.stated, key) for key in _STRUCTURE})
    return replace(new, stated=stated, cases=cases)


def _text(system: System, key: str) -> str:
    if not (value := getattr(system.stated, key)):
        return "not stated"
    if isinstance(value, tuple):
        return "; ".join(_fields_text(each) for each in system.to_dict()[key])
    if key == "document":
        return _fields_text(system.to_dict().get(key, {})) or "not stated"
    return count(value) if key == "horizon" else str(value)


def _fields_text(fields: dict[str, Any]) -> str:
    return ", ".join(f"{name}: {value}" for name, value in fields.items())


def _structure(system: System) -> dict[str, str]:
    """The parts of the structure, as text. They refer to each other, so their differences make one change."""
    items = []
    for name, software in system.software.items():
        text = name if software == name else f"{name} = {software}"
        share = system.stated.item(name).share
        if share < 1:
            text += f" (share {stated(share)})"
        items.append(text)
    credits = [
        f"{gate}: " + ", ".join(f"{key}: {value}" for key, value in gate.credit)
        for _, gate in walk(system.stated.fails_if)
        if isinstance(gate, StatedGate) and gate.credit
    ]
    rates = [f"{unit}: {stated(rate)}" for unit, rate in system.rates.items()]
    return {
        "items": ", ".join(items),
        "fails_if": str(system.stated.fails_if),
        "credit": "; ".join(credits) or "no credit",
        "unit": system.unit,
        "conversions": ", ".join(rates) or "no conversion",
    }

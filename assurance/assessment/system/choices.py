"""The choices of a system and of its items that improve the figure, each with the way to take it out."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from assurance.assessment.choices import choices
from assurance.assessment.subject import Choice
from assurance.assessment.system.remarks import item_id
from assurance.assessment.system.terms import Setup
from assurance.case.case import Case
from assurance.case.system import MOST_REPEATED
from assurance.case.system_schema import Keys
from assurance.display import some, stated, up
from assurance.errors import InputError
from assurance.remarks import remark_id

__all__ = ["system_choices"]


def system_choices(setup: Setup) -> Iterator[Choice[Setup]]:
    yield from _of_the_system(setup)
    for name, item in setup.assessments.items():
        for each in choices(item.derivation):
            undo = partial(_item_changed, setup.system.names_of(name), each.undo) if each.undo else None
            yield Choice(item_id(name, each.id), f"{name}: {each.text}", undo)


def _item_changed(names: list[str], change: Callable[[Case], Case], setup: Setup) -> Setup:
    """`names` are all the item names that stand for one piece of software."""
    item = setup.items[names[0]]
    changed = replace(item, subject=item.subject.changed(change))
    return replace(setup, items={**setup.items, **dict.fromkeys(names, changed)})


def _unshared(name: str, setup: Setup) -> Setup:
    return replace(setup, unshared=setup.unshared | set(setup.system.names_of(name)))


def _unconverted(unit: str, setup: Setup) -> Setup:
    return replace(setup, unconverted=setup.unconverted | {unit})


def _uncredited(gate: Keys, setup: Setup) -> Setup:
    return replace(setup, uncredited=setup.uncredited | {gate})


def _apart(names: list[str], setup: Setup) -> Setup:
    system = replace(setup.system, software={**setup.system.software, **{name: name for name in names}})
    if len(system.structure.undecided) > MOST_REPEATED:
        raise InputError.at(system.path, "with its copies apart, too many items are repeated")
    return replace(setup, system=system)


def _of_the_system(setup: Setup) -> Iterator[Choice[Setup]]:
    system = setup.system
    for name in setup.assessments:
        if (share := setup.share(name)) < 1:
            text = f"{name} is exposed to only {stated(share)} of the {system.unit} to come ('share')."
            yield Choice(remark_id("share", name), text, partial(_unshared, name))
        path = system.cases[name].path
        if copies := [each for each in system.names_of(name) if not system.cases[each].path.samefile(path)]:
            text = f"The case of {some(copies)} is a copy of that of {name}, so their doubt counts once."
            yield Choice(remark_id("copy", name), text, partial(_apart, copies))
    for unit, rate in system.rates.items():
        text = f"A conversion counts each {unit.removesuffix('s')} as {stated(rate)} {system.unit}."
        yield Choice(remark_id("conversion", unit), text, partial(_unconverted, unit))
    for number, (keys, gate) in enumerate(setup.gates.items(), start=1):
        assert gate.credit
        text = f"In {gate}, the channels are seldom faulty together"
        if shared := max((each.shared for each in setup.covered if each.gate == keys), default=0.0):
            text += f", beyond a doubt of {up(shared)} that they share"
        if gate.credit.spurious < 1:
            text += f"; a faulty monitor acts without need on at most {stated(gate.credit.spurious)} of the demands"
        text += f". The reason: {gate.credit.reason.strip().rstrip('.')}."
        yield Choice(remark_id("redundancy", number), text, partial(_uncredited, keys))

"""The credits of a system and of its items, each priced by the system's risk and verdict without it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

from assurance.assessment.choices import choices
from assurance.assessment.credits import TOGETHER
from assurance.assessment.figures import Assessed
from assurance.assessment.system.remarks import blocking, item_id
from assurance.assessment.system.terms import Setup
from assurance.case.case import Case
from assurance.case.system import MOST_REPEATED
from assurance.case.system_schema import Keys
from assurance.display import some, stated, up
from assurance.errors import InputError
from assurance.inference.claims import SurvivalClaim
from assurance.inference.series import bounds
from assurance.remarks import Remark, distinct, remark_id

__all__ = ["priced", "risks_of"]

Undo = Callable[[Setup], Setup]


class _Choice(NamedTuple):
    id: str
    text: str
    undo: Undo | None
    """None if there is no figure without it."""


def risks_of(setups: Sequence[Setup], futures: Sequence[float]) -> list[dict[float, float]]:
    spans = list(dict.fromkeys(futures))
    found = iter(bounds([each.question(future) for each in setups for future in spans]))
    return [{future: next(found).risk for future in spans} for _ in setups]


def priced(setup: Setup, claims: Sequence[SurvivalClaim], supported: bool) -> tuple[Remark, ...]:
    """Two credits can each hide the other, so a last entry takes them all out together."""
    listed, whole = list(_own(setup)), [each.undo for each in _own(setup)]
    # These bear on an item's own monitor, which is no part of the system's figure.
    others = [
        Remark("credit", item_id(name, each.id), f"{name}: {each.text}", decisive=supported and each.decisive)
        for name, found in setup.found.items()
        for each in found.of_kind("credit")
    ]
    for name, found in setup.found.items():
        own, names = choices(found.derivation), setup.system.names_of(name)
        for each in own:
            undo = each.undo and _Without(names, found, [each.undo])
            listed.append(_Choice(item_id(name, each.id), f"{name}: {each.text}", undo))
        undos = [each.undo for each in own if each.undo]
        if own:
            together = _Without(names, found, undos) if len(undos) == len(own) else None
            whole.append(listed[-1].undo if len(own) == 1 else together)
    if (number := len(listed) + len(others)) > 1:
        steps = [each for each in whole if each]
        everything = partial(reduce, lambda changed, step: step(changed), steps)
        listed.append(
            _Choice(TOGETHER, f"All {number} credits together.", everything if steps == whole else None)
        )

    variants = {index: variant for index, each in enumerate(listed) if (variant := _undone(setup, each.undo))}
    horizon, futures = setup.system.horizon, [each.over for each in claims] * supported
    risks = dict(zip(variants, risks_of(list(variants.values()), [horizon, *futures]), strict=True))
    networks = {
        index: replace(each, leading=False)
        for index, each in variants.items()
        if supported and any(found.on_judged_values for found in each.found.values())
    }
    wider = dict(zip(networks, risks_of(list(networks.values()), futures), strict=True))

    def stands(index: int) -> bool:
        if index not in variants or (listed[index].id == TOGETHER and any(each.decisive for each in others)):
            return False
        figures = [risks[index], *filter(None, [wider.get(index)])]
        met = all(claim.allows(each[claim.over]) for claim in claims for each in figures)
        return met and not any(map(blocking, variants[index].found.values()))

    credits = [
        Remark(
            "credit",
            each.id,
            each.text,
            risk_without=risks[index][horizon] if index in risks else None,
            decisive=supported and not stands(index),
        )
        for index, each in enumerate(listed)
    ]
    return distinct([*others, *credits])


def _undone(setup: Setup, undo: Undo | None) -> Setup | None:
    try:
        return undo(setup) if undo else None
    except InputError:
        return None


class _Without:
    """Takes choices out of one item's case, under each of its names. The item is assessed again only once."""

    def __init__(self, names: list[str], found: Assessed, undos: Sequence[Callable[[Case], Case]]) -> None:
        self.names, self.found, self.undos = names, found, undos
        self.variant: Assessed | None = None

    def __call__(self, setup: Setup) -> Setup:
        found = self.found
        self.variant = self.variant or found.judge(
            reduce(lambda case, undo: undo(case), self.undos, found.case)
        )
        if found.on_judged_values and not self.variant.leading.on_judged_values:
            raise InputError.at(self.names[0], "there is no figure on judged values without this credit")
        return replace(setup, items={**setup.items, **dict.fromkeys(self.names, self.variant)})


def _own(setup: Setup) -> Iterator[_Choice]:
    system = setup.system

    def unshared(name: str, setup: Setup) -> Setup:
        return replace(setup, unshared=setup.unshared | set(system.names_of(name)))

    def unconverted(unit: str, setup: Setup) -> Setup:
        return replace(setup, unconverted=setup.unconverted | {unit})

    def uncredited(keys: Keys, setup: Setup) -> Setup:
        return replace(setup, uncredited=setup.uncredited | {keys})

    def apart(names: list[str], setup: Setup) -> Setup:
        software = {**setup.system.software, **{name: name for name in names}}
        if len((changed := replace(setup.system, software=software)).structure.undecided) > MOST_REPEATED:
            raise InputError.at(changed.path, "with its copies apart, too many items are repeated")
        return replace(setup, system=changed)

    for name in setup.found:
        if (share := setup.share(name)) < 1:
            text = f"{name} is exposed to only {stated(share)} of the {system.unit} to come ('share')."
            yield _Choice(remark_id("share", name), text, partial(unshared, name))
        path = system.cases[name].path
        if copies := [each for each in system.names_of(name) if not system.cases[each].path.samefile(path)]:
            text = f"The case of {some(copies)} is a copy of that of {name}, so their doubt counts once."
            yield _Choice(remark_id("copy", name), text, partial(apart, copies))
    for unit, rate in system.rates.items():
        text = f"A conversion counts each {unit.removesuffix('s')} as {stated(rate)} {system.unit}."
        yield _Choice(remark_id("conversion", unit), text, partial(unconverted, unit))
    for number, (keys, gate) in enumerate(setup.gates.items(), start=1):
        assert gate.credit
        shared = max((each.shared for each in setup.covered if each.gate == keys), default=0.0)
        text = f"In {gate}, the channels are seldom faulty together"
        text += f", beyond a doubt of {up(shared)} that they share" * bool(shared)
        if gate.credit.spurious < 1:
            text += f"; a faulty monitor acts without need on at most {stated(gate.credit.spurious)} of the demands"
        text += f". The reason: {gate.credit.reason.strip().rstrip('.')}."
        yield _Choice(remark_id("redundancy", number), text, partial(uncredited, keys))

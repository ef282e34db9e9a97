"""The defeaters, assumptions and warnings of a system: its own, and those that its items bring."""

from collections.abc import Iterator
from dataclasses import replace

from assurance.assessment.figures import Assessed
from assurance.assessment.resolutions import resolved
from assurance.assessment.rules.faults import OTHER_VERSION_FALLS_SHORT
from assurance.assessment.rules.record import evidence_defeaters
from assurance.assessment.system.terms import Setup
from assurance.case.record import plural_unit
from assurance.display import plural, some, stated
from assurance.remarks import Remark, distinct, remark_id

__all__ = ["blocking", "item_id", "item_remarks", "system_remarks"]

_ALWAYS = {
    "software-only": "Only software is covered. Hardware, and the aircraft's fault trees, are outside this argument.",
    "structure": "The function fails only as 'fails_if' says. Whatever votes or switches between channels is an item "
    "or does not fail, and items that each work as their cases say do not fail the function together.",
    "masked-failures": "An item's record counts every failure of that item, even one that another channel masked.",
    "judged-together": "Each item's doubt holds beside the others' as it was judged, before any of their records.",
}

IdsAndTexts = Iterator[tuple[str, str]]


def item_id(item: str, id: str) -> str:
    return f"{remark_id('item', item)}.{id}"


def _is_about_its_claims(remark: Remark) -> bool:
    return remark.open and remark.source != "user" and remark.id.startswith(f"{OTHER_VERSION_FALLS_SHORT}.")


def blocking(item: Assessed) -> list[Remark]:
    """An item's open defeaters. That it misses a claim of its own does not block the system."""
    remarks = item.subject.remarks
    return [
        each for each in remarks if each.kind == "defeater" and each.open and not _is_about_its_claims(each)
    ]


def system_remarks(setup: Setup) -> tuple[Remark, ...]:
    """The remarks about the system itself, with its resolutions in them."""
    system = setup.system
    remarks = [
        *evidence_defeaters(system.evidence(hashed_only=True)),
        *(Remark.defeater(name, text) for name, text in _defeaters(setup)),
        *(Remark("assumption", name, text, "method") for name, text in _ALWAYS.items()),
        *(Remark.assumption(name, text) for name, text in _assumptions(setup)),
        *(each.remark("assumption") for each in system.stated.assumptions),
        *(Remark.warning(name, text) for name, text in _warnings(setup)),
        *system.remarks,
    ]
    carried = [each for each in item_remarks(setup) if each.kind == "defeater"]
    ids_of_items = {name for each in carried for name in (each.id, each.rule, each.resolve_with)}
    listed = [
        each for each in system.stated.defeaters if each.id not in ids_of_items or each.status == "open"
    ]
    for each in system.stated.defeaters:
        if each not in listed:
            text = f"A system cannot resolve {each.id}. Deal with it in the item's own case."
            remarks.append(Remark.warning(remark_id("unresolvable", each.id), text))
    return tuple(resolved(distinct(remarks), listed))


def item_remarks(setup: Setup) -> Iterator[Remark]:
    for name, item in setup.items.items():
        remarks = [each for each in item.subject.remarks if not _is_about_its_claims(each)]
        first = setup.system.software[name]
        if first != name:
            # A copy can differ in the files that it cites as evidence, or in its monitor's case.
            known = {(each.id, each.open) for each in setup.items[first].subject.remarks}
            remarks = [each for each in remarks if (each.id, each.open) not in known]
        for each in remarks:
            if each.source == "method":
                yield each
            elif each.kind == "credit":
                # It bears on the item's own monitor, which is no part of the system's figure.
                yield Remark("credit", item_id(name, each.id), f"{name}: {each.text}", decisive=each.decisive)
            else:
                named = replace(
                    each, id=item_id(name, each.id), text=f"{name}: {each.text}", resolvable=False
                )
                yield replace(named, item=name, in_item=each)


def _defeaters(setup: Setup) -> IdsAndTexts:
    system, named = setup.system, dict[str, list[str]]()
    for name, item in setup.assessments.items():
        named.setdefault(" ".join(item.case.stated.name.casefold().split()), []).append(name)
        if item.unit != system.unit:
            continue
        item_rates = {plural_unit(unit): rate for unit, rate in item.case.stated.conversions.items()}
        for unit in sorted(item_rates.keys() & system.rates.keys()):
            if item_rates[unit] < system.rates[unit] * (1 - 1e-9):
                yield (
                    remark_id("conversions-differ", name, unit),
                    f"The system counts each {unit.removesuffix('s')} as {stated(system.rates[unit])} {system.unit}, "
                    f"and the case of {name} as only {stated(item_rates[unit])}.",
                )
    for title, names in named.items():
        if title and len(names) > 1 and any((name,) not in system.cut_sets for name in names):
            yield (
                remark_id("same-name", names[0]),
                f"The cases of {some(names)} have one name but differ, so the more hopeful one may stand for the "
                "other. If they are the same software, name one file for all.",
            )
    flown = {
        name: [(each.label, each.exposure) for each in item.case.record.periods if not each.planned]
        for name, item in setup.assessments.items()
    }
    for name, periods in flown.items():
        wider = [
            other for other in flown if flown[other] == periods and setup.share(other) > setup.share(name)
        ]
        if periods and wider:
            yield (
                remark_id("record-of-every-demand", name),
                f"{name} runs on a smaller share of the demands than {some(wider, 3)}, yet has the same fleet "
                "record. That record counts demands on which it did not run. Remove its 'share', or count its own.",
            )


def _assumptions(setup: Setup) -> IdsAndTexts:
    system, system_failure = setup.system, setup.system.stated.failure.strip()
    unlike: dict[str, list[str]] = {}
    for name, item in setup.assessments.items():
        item_failure = item.case.stated.failure.strip()
        if not item_failure or item_failure.casefold().rstrip(".") != system_failure.casefold().rstrip("."):
            unlike.setdefault(item_failure, []).append(name)
        names = system.names_of(name)
        if len(names) > 1:
            yield (
                remark_id("one-item", name),
                f"{some(names, 30)} are the same software, and count as the one item {name}. They fail together, "
                "and one demand in its record stands for a demand on all of them.",
            )
        versions = [version for group in setup.versions(name) for version in group]
        if len(versions) > 1:
            yield (
                remark_id("versions-in-service", name),
                f"{name} counts with its versions {some(versions, 30)}. A failure of any of them is its failure.",
            )
        if (share := setup.share(name)) < 1:
            yield (
                remark_id("runs-on", name),
                f"{name} runs on a share of at most {stated(share)} of the {system.unit}, and can do no harm on the "
                "rest. Its record counts only those on which it ran. It covers for no other channel.",
            )
    for item_failure, names in unlike.items():
        counts = f'counts as a failure "{item_failure}"' if item_failure else "does not say what a failure is"
        yield (
            remark_id("failure-covers", names[0]),
            f"The case of {some(names, 30)} {counts}. Its prior and its record are taken to cover all that it can "
            + (f'do to cause "{system_failure}".' if system_failure else "do to fail the function."),
        )
    in_demands = [name for name, item in setup.assessments.items() if item.unit == "demands"]
    if in_demands and system.unit != "demands" and "demands" not in system.rates:
        yield "demands-as-unit", f"The demands of {some(in_demands, 30)} are taken to be {system.unit}."
    for unit, rate in system.rates.items():
        yield (
            remark_id("converted", unit),
            f"One {unit.removesuffix('s')} counts as {stated(rate)} {system.unit}.",
        )
    for number, gate in enumerate(setup.gates.values(), start=1):
        assert gate.credit
        text = (
            f"In {gate}: with probability {stated(gate.credit.common_cause)} one cause puts a fault into every "
            "channel. Apart from that and the doubt that they share, they are faulty or not independently."
        )
        if gate.monitor is not None:
            text += " A fault-free monitor catches every failure of its primary, and the function then does not fail."
        yield remark_id("independent-channels", number), text


def _warnings(setup: Setup) -> IdsAndTexts:
    system = setup.system
    for name, item in setup.assessments.items():
        if missed := [each.text for each in item.claims if not each.met]:
            text = (
                f"{name}: It falls short of {plural(len(missed), 'claim')} of its own: {'; '.join(missed)}."
            )
            yield item_id(name, "falls-short"), f"{text} That does not block the system."
        twins = [other for other, each in setup.assessments.items() if each.case.stated == item.case.stated]
        if len(twins) > 1 and twins[0] == name:
            yield (
                remark_id("alike", name),
                f"The cases of {some(twins)} have the same keys, but no name or other tables, so each counts as an "
                "item of its own. If they are one piece of software, name one file for all.",
            )
    for number, keys in enumerate(setup.gates, start=1):
        if all(each.doubt >= setup.terms[each.item].doubt for each in setup.covered if each.gate == keys):
            yield (
                remark_id("no-redundancy", number),
                f"The credit in {setup.gates[keys]} lowers no doubt. The channels are one item or one development, "
                "share all their doubt, appear elsewhere too, or do not run on every demand.",
            )
    if any(each.status == "open" for each in system.stated.assumptions):
        yield (
            "open-assumption",
            "An assumption of the system is still open. The verdict holds only if it is true.",
        )

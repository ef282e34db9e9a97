"""The argument of a system in Goal Structuring Notation. Each item is a module."""

from collections.abc import Iterator
from dataclasses import replace

from assurance.assessment.system.remarks import blocking
from assurance.assessment.system.result import SystemAssessment
from assurance.display import one_minus, plural, some, up, whole
from assurance.remarks import Remark
from assurance.report.argument import challenges, claim_goals, defeater_element
from assurance.report.argument_prior import unbroken
from assurance.report.document import shortened
from assurance.report.gsn_element import GsnElement, with_distinct_ids
from assurance.report.system.provenance import portable

__all__ = ["item_modules", "system_argument"]

_MOST_IN_OVERVIEW = 3


def system_argument(found: SystemAssessment) -> GsnElement:
    supported, inference = found.verdict == "supported", _inference(found)
    goals = list(claim_goals(found.claims, found.unit, inference))
    if not any(each.met for each in found.claims):
        reached = unbroken(found.headline), (inference,), "This meets no claim"
        goals.append(GsnElement("goal", "G_top.reached", *reached, flagged=bool(found.void)))
    text = "Argue over each claim, and over what is known against the system or an item"
    strategy = GsnElement("strategy", "S_top", text, (*goals, _no_defeater(found)))
    top = GsnElement(
        "goal",
        "G_top",
        f"The software of {found.system.name} meets its claims about failure in service",
        (*_context(found), *challenges(found.defeaters), strategy),
        ", ".join(["Supported" if supported else "NOT SUPPORTED", *found.qualifiers]),
        flagged=not supported,
        sheet="Overview",
    )
    return with_distinct_ids(top)


def _context(found: SystemAssessment) -> Iterator[GsnElement]:
    scope = ["Only software is covered", f"Demands are {found.unit}" * (found.unit != "demands")]
    scope += [f"A failure is: {text.rstrip('.')}" for text in [found.system.stated.failure] if text]
    yield GsnElement("context", "C_scope", ". ".join(filter(None, scope)))
    if decisive := [each.id for each in found.credits if each.decisive]:
        yield GsnElement("context", "C_credits", f"The verdict hangs on these credits: {some(decisive, 4)}")


def _inference(found: SystemAssessment) -> GsnElement:
    goals = [
        replace(module, children=(), sheet="", away=module.sheet) for module in item_modules(found).values()
    ]
    if len(goals) > _MOST_IN_OVERVIEW:
        own = tuple(replace(each, place="sheet") for each in goals)
        short = sum(each.flagged for each in goals)
        text, status = f"Each of the {len(goals)} items has its prior and its record", f"NOT MET for {short}"
        goals = [GsnElement("goal", "G_items", text, own, status * bool(short), bool(short), sheet="Items")]
    assumptions = [
        GsnElement("assumption", f"A_{number}", portable(text, found), (), "OPEN" * is_open, is_open, "sheet")
        for number, (text, is_open) in enumerate(found.grouped("assumption"), start=1)
    ]
    unsettled = sum(each.flagged for each in assumptions)
    structure = GsnElement("context", "C_structure", f"It fails if this does: {found.system.stated.fails_if}")
    return GsnElement(
        "strategy",
        "S_inference",
        "Argue from the items' priors and records, by the worst case over their dependence",
        (structure, *goals, *assumptions),
        f"{plural(unsettled, 'assumption')} OPEN" * bool(unsettled),
        flagged=bool(unsettled),
        sheet="Assumptions",
    )


def item_modules(found: SystemAssessment) -> dict[str, GsnElement]:
    """What the system takes from each item. The item's own claims are no part of that."""
    return {name: _module(found, name, number) for number, name in enumerate(found.items, start=1)}


def _module(found: SystemAssessment, name: str, number: int) -> GsnElement:
    item, file = found.items[name], found.system.stated.item(name).case
    standing, built = item.standing, item.case.development

    def goal(part: str, text: str, evidence: str, short: str = "") -> GsnElement:
        shown = () if short else (GsnElement("solution", f"Sn_item{number}.{part}", evidence),)
        status = f"NOT MET: {short}" * bool(short)
        return GsnElement(
            "goal", f"G_item{number}.{part}", unbroken(text), shown, status, bool(short), "sheet"
        )

    source = f"Evidence for level {built.level}" if built else "A prior that the case supplies"
    prior = f"Its p_nf is at least {one_minus(found.setup.terms[name].doubt)}"
    prior += f", with a share of {up(standing.unprobed)} of the doubt unprobed" * bool(standing.unprobed)
    record = f"It has run {whole(standing.demands)} credited {item.unit} without a failure"
    failed = f"it has FAILED {plural(int(standing.failures), 'time')}" * bool(standing.failures)
    parts = (
        goal(
            "prior",
            prior,
            f"{source}{', on illustrative parameters' * bool(item.illustrative)}",
            "" if standing.failures else standing.void,
        ),
        goal("record", record, f"Tests and service in {file}", failed),
        goal(
            "defeaters",
            "It has no gap and no open defeater",
            f"The assessment of {file}",
            f"{len(blocking(item))} open" * bool(blocking(item)),
        ),
    )
    short = any(each.flagged for each in parts)
    text = f"{item.case.name} has the prior and the record that the bound uses"
    title = shortened(name, 60) or f"Item {number}"
    return GsnElement("goal", f"G_item{number}", text, parts, "NOT MET" * short, short, sheet=title)


def _no_defeater(found: SystemAssessment) -> GsnElement:
    def element(number: int, remark: Remark) -> GsnElement:
        return defeater_element(number, replace(remark, text=portable(remark.text, found)))

    own = tuple(element(*each) for each in enumerate(found.defeaters, start=1))
    goal = GsnElement("goal", "G_defeaters", "No known defeater is open", sheet="Defeaters" * bool(own))
    if blocked := len(found.open_defeaters):
        return replace(goal, children=own, status=f"NOT MET: {blocked} open", flagged=True)
    shown = GsnElement("solution", "Sn_defeaters", "Neither the system nor an item has one open")
    return replace(goal, children=(shown, *own))

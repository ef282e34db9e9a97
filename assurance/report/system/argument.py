"""The argument of a system in Goal Structuring Notation. Each item is a module."""

from dataclasses import replace

from assurance.assessment.system.remarks import blocking
from assurance.assessment.system.result import SystemAssessment
from assurance.display import one_minus, plural, up, whole
from assurance.report.argument import inference_strategy, top_goal
from assurance.report.argument_prior import unbroken
from assurance.report.document import shortened
from assurance.report.gsn_element import GsnElement

__all__ = ["item_modules", "system_argument"]

_MOST_IN_OVERVIEW = 3


def system_argument(assessment: SystemAssessment, with_modules: bool = False) -> GsnElement:
    """`with_modules` puts each item's module in the place of its goal, for an argument that stands in one file."""
    scope = ["Only software is covered"]
    if assessment.unit != "demands":
        scope.append(f"Demands are {assessment.unit}")
    structure = GsnElement(
        "context", "C_structure", f"It fails if this does: {assessment.system.stated.fails_if}"
    )
    text = "Argue from the items' priors and records, by the worst case over their dependence"
    inference = inference_strategy(assessment, text, [structure, *_item_goals(assessment, with_modules)])
    no_defeater = "Neither the system nor an item has one open"
    return top_goal(assessment, f"The software of {assessment.system.name}", scope, inference, no_defeater)


def _item_goals(assessment: SystemAssessment, with_modules: bool) -> list[GsnElement]:
    if with_modules:
        return list(item_modules(assessment).values())
    goals = [
        replace(module, children=(), sheet="", away=module.sheet)
        for module in item_modules(assessment).values()
    ]
    if len(goals) <= _MOST_IN_OVERVIEW:
        return goals
    on_a_sheet = tuple(replace(each, place="sheet") for each in goals)
    short = sum(each.flagged for each in goals)
    text = f"Each of the {len(goals)} items has its prior and its record"
    status = f"NOT MET for {short}" if short else ""
    return [GsnElement("goal", "G_items", text, on_a_sheet, status, bool(short), sheet="Items")]


def item_modules(assessment: SystemAssessment) -> dict[str, GsnElement]:
    """What the system takes from each item. The item's own claims are no part of that."""
    return {name: _module(assessment, name, number) for number, name in enumerate(assessment.items, start=1)}


def _module(assessment: SystemAssessment, name: str, number: int) -> GsnElement:
    item, file = assessment.items[name], assessment.system.stated.item(name).case
    standing, built = item.standing, item.case.development

    def goal(part: str, text: str, evidence: str, shortfall: str = "") -> GsnElement:
        shown = () if shortfall else (GsnElement("solution", f"Sn_item{number}.{part}", evidence),)
        status = f"NOT MET: {shortfall}" if shortfall else ""
        return GsnElement(
            "goal", f"G_item{number}.{part}", unbroken(text), shown, status, bool(shortfall), "sheet"
        )

    source = f"Evidence for level {built.level}" if built else "A prior that the case supplies"
    if item.illustrative:
        source += ", on illustrative parameters"
    prior = f"Its p_nf is at least {one_minus(assessment.setup.terms[name].doubt)}"
    if standing.unprobed:
        prior += f", with a share of {up(standing.unprobed)} of the doubt unprobed"
    record = f"It has run {whole(standing.demands)} credited {item.unit} without a failure"
    failed = f"it has FAILED {plural(int(standing.failures), 'time')}" if standing.failures else ""
    open_defeaters = blocking(item)
    parts = (
        goal("prior", prior, source, "" if standing.failures else standing.void),
        goal("record", record, f"Tests and service in {file}", failed),
        goal(
            "defeaters",
            "It has no gap and no open defeater",
            f"The assessment of {file}",
            f"{len(open_defeaters)} open" if open_defeaters else "",
        ),
    )
    short = any(each.flagged for each in parts)
    text = f"{item.case.name} has the prior and the record that the bound uses"
    title = shortened(name, 60) or f"Item {number}"
    return GsnElement("goal", f"G_item{number}", text, parts, "NOT MET" if short else "", short, sheet=title)

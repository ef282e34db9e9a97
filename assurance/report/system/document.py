"""The report of a system: page one, the body, and the annexes."""

from collections.abc import Iterator, Sequence
from functools import partial

from assurance.assessment.system.result import SystemAssessment
from assurance.display import plural, some, up
from assurance.report import gsn_drawing
from assurance.report.argument import modules
from assurance.report.document import (
    Bullets,
    Diagram,
    Document,
    Element,
    Formula,
    Heading,
    Paragraph,
    PrintedTable,
    Prose,
    Ref,
    from_blocks,
    shortened,
)
from assurance.report.gsn_element import GsnElement
from assurance.report.manifest import Manifest
from assurance.report.sections.caveats import caveats_section
from assurance.report.sections.claims import claims_section
from assurance.report.sections.closing import LIMITS, REFERENCES, reproduction
from assurance.report.sections.front_page import MADE_UP, PageOne, front_page, missing_evidence
from assurance.report.sections.learning import learning_sentence
from assurance.report.system.argument import item_modules, system_argument
from assurance.report.system.structure import structure_drawings
from assurance.report.wording import remark_text, verdict_words

__all__ = ["system_document"]

_MOST_CUT_SETS = 40


def system_document(assessment: SystemAssessment, manifest: Manifest) -> Document:
    provenance, name = manifest.provenance, assessment.system.name
    missing = [each.sentence for each in provenance.evidence if each.sha256 is None]
    warnings = [*(remark_text(each, assessment) for each in assessment.said_once("warning")), *missing]
    title = shortened(name, 160)
    items = plural(len(assessment.items), "software item")
    subtitle = f"Certification argument report · {items} · {provenance.made:%Y-%m-%d}"
    page_one = PageOne(
        headline=assessment.headline,
        alerts=missing_evidence(len(missing)),
        grounds=[_grounds(assessment)],
        origins=MADE_UP if assessment.illustrative else "",
        steps=assessment.next_steps,
        parts_of_the_risk=partial(_items_in_brief, assessment),
    )
    argument = system_argument(assessment)
    return Document(
        title=title,
        subtitle=subtitle,
        footer=f"{shortened(name, 60)}: {shortened(verdict_words(assessment), 160)}.",
        made=provenance.made,
        control=assessment.system.stated.document,
        front=front_page(assessment, page_one, len(warnings), title, subtitle),
        elements=[
            *claims_section(assessment, f"the software of {name}"),
            *_items(assessment),
            *_argument(argument),
            *_bound(assessment),
            *caveats_section(assessment, warnings),
            *_conclusion(assessment),
        ],
        annexes=[
            *_sheets(assessment, argument),
            *reproduction(provenance, sampled=False),
            Heading("References"),
            Bullets(REFERENCES),
        ],
        manifest=manifest.to_json(),
    )


def _items_in_brief(assessment: SystemAssessment, most: int) -> list[Element]:
    block = assessment.items_block()
    rows = [[shortened(cell, 60) for cell in row] for row in block.rows[:most]]
    elements: list[Element] = [Heading("Which items carry the risk", 2), PrintedTable(block.header, rows)]
    if others := assessment.ranked()[most:]:
        share = up(100 * sum(assessment.worst_case.shares[name] for name in others))
        text = f" has the other {plural(len(others), 'item')}, which carry {share}%."
        elements.append(Paragraph((Ref("items"), text)))
    return elements


def _grounds(assessment: SystemAssessment) -> Prose:
    unsettled = sum(each.open for each in assessment.assumptions)
    return (
        "Each item's prior and record, that no earlier version, failure or fault has been left out of its case, "
        "and the other assumptions of ",
        Ref("assumptions"),
        f", of which {unsettled} OPEN." if unsettled else ".",
        learning_sentence([item.case for item in assessment.items.values()]),
    )


def _pages(drawings: Sequence[str], caption: str) -> Iterator[Diagram]:
    for number, svg in enumerate(drawings, start=1):
        part = f" ({number} of {len(drawings)})" if len(drawings) > 1 else ""
        yield Diagram(svg, caption + part)


def _items(assessment: SystemAssessment) -> Iterator[Element]:
    block, system = assessment.items_block(), assessment.system
    yield Heading("The items and the structure")
    yield from map(Paragraph, block.lines)
    yield from _pages(structure_drawings(assessment), "The structure, with each item's part of the risk")
    yield PrintedTable(block.header, block.rows, caption="The items, as the bound takes them", label="items")
    rows = [_case_row(assessment, name) for name in assessment.items]
    yield PrintedTable(
        ("Item", "Software", "Level", "Case", "Its own verdict"), rows, caption="The items' cases"
    )
    sets = some([" and ".join(each) for each in system.cut_sets], _MOST_CUT_SETS, "; ")
    yield Paragraph(f"The structure has {plural(len(system.cut_sets), 'minimal cut set')}: {sets}.")
    if assessment.needs:
        yield from from_blocks([assessment.needs_block()])


def _case_row(assessment: SystemAssessment, name: str) -> tuple[str, ...]:
    item = assessment.items[name]
    case, version = item.case, item.case.record.version
    software = f"{case.name}, version {version}" if version else case.name
    level = case.development.level if case.development else "-"
    verdict = item.verdict.replace("_", " ")
    if not item.claims:
        verdict = "no claim"
    elif item.illustrative:
        verdict += ", illustrative"
    return name, software, level, assessment.system.stated.item(name).case, verdict


def _argument(top: GsnElement) -> Iterator[Element]:
    yield Heading("The argument")
    yield Paragraph(
        (
            "The argument is in Goal Structuring Notation, version 3. A rectangle is a goal, a parallelogram a "
            "strategy, a circle evidence and a rounded box context. A goal with a folder at its foot is argued in the "
            "module of that item. A heavy red border marks what is not met or is open. A grey tag names the sheet in ",
            Ref("sheets"),
            " on which an element continues.",
        ),
        small=True,
    )
    yield Diagram(gsn_drawing.overview(top), "Overview of the argument")


def _bound(assessment: SystemAssessment) -> Iterator[Element]:
    yield Heading("How the risk is worked out")
    yield Paragraph(
        "Item i has the doubt D(i), has passed r(i) demands, and meets n(i) of those to come. R is the set of items "
        "that meets every cut set and gives the least risk. The risk is at most the root t of:"
    )
    yield Formula(
        [
            "t · (1 − Σ D(i)) = Σ over i in R of D(i) · H(i)",
            "H(i) = max over q of (1 − q)^r(i) · (1 − (1 − q)^n(i) − t)",
        ]
    )
    counted = some([name for name in assessment.items if name in assessment.worst_case.counted], 60)
    here = (
        f"Here the bound is void: {assessment.void}."
        if assessment.void
        else f"Here Σ D(i) is {up(assessment.doubt)}, and R holds {counted}."
    )
    yield Paragraph(
        f"{here} An unprobed share, a floor, imperfect tests and changed versions enter H as in the item's own case. "
        "The bound holds under any dependence between the items, apart from what a credit for redundancy states. It is "
        "this tool's own derivation, and not a published result."
    )
    rows = [
        (each.item, up(assessment.setup.terms[each.item].doubt), up(each.shared), up(each.doubt))
        for each in assessment.setup.covered
    ]
    if rows:
        header = ("Item", "Its doubt", "Shared with another channel", "Faulty together with its cover")
        yield PrintedTable(header, rows, caption="With a credit, the last column replaces D(i) on the right")


def _conclusion(assessment: SystemAssessment) -> Iterator[Element]:
    yield Heading("Conclusion and limits")
    yield Paragraph(f"The system is {verdict_words(assessment)}. {' '.join(assessment.reasons)}")
    yield Bullets([*LIMITS, "The structure is taken as it is stated. It is no fault tree of the aircraft."])


def _sheets(assessment: SystemAssessment, top: GsnElement) -> Iterator[Element]:
    yield Heading("The argument in detail", label="sheets")
    for element in modules(top)[1:]:
        yield from _pages(gsn_drawing.sheets(element), f"{element.sheet}: the argument under {element.id}")
    yield Heading("The items' modules")
    yield Paragraph(
        "Each shows what the system takes from one item. The report of that item's case has the detail."
    )
    for module in item_modules(assessment).values():
        yield from _pages(gsn_drawing.sheets(module), f"Module {module.sheet}")

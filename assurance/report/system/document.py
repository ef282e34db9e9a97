"""The report of a system: page one, the body, and the annexes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from assurance.assessment.credits import TOGETHER, credit_line
from assurance.assessment.system.result import SystemAssessment
from assurance.display import count, plural, some, up
from assurance.report import gsn_drawing
from assurance.report.argument import modules
from assurance.report.document import (
    Bullets,
    Diagram,
    Document,
    Element,
    Figure,
    Formula,
    Heading,
    Paragraph,
    PrintedTable,
    Prose,
    Ref,
    VerdictBox,
    from_blocks,
    shortened,
)
from assurance.report.gsn_element import GsnElement
from assurance.report.layout import fits_page_one
from assurance.report.manifest import Manifest
from assurance.report.sections.closing import LIMITS, REFERENCES, reproduction
from assurance.report.system.argument import item_modules, system_argument
from assurance.report.system.provenance import portable
from assurance.report.system.structure import structure_drawings
from assurance.views.claims_chart import claims_plot

__all__ = ["system_document"]

_ROOMS = ((8, 400), (6, 240), (4, 200), (3, 160), (2, 120), (1, 80))
"""For page one: how many of each kind of line, and how many letters of a user's text."""
_MOST_CUT_SETS = 40


def system_document(found: SystemAssessment, manifest: Manifest) -> Document:
    provenance, name = manifest.provenance, found.system.name
    missing = [each.sentence for each in provenance.evidence if each.sha256 is None]
    warnings = [*(portable(text, found) for text, _ in found.grouped("warning")), *missing]
    title = shortened(name, 160)
    items = plural(len(found.items), "software item")
    subtitle = f"Certification argument report · {items} · {provenance.made:%Y-%m-%d}"
    for most, letters in _ROOMS:
        front = list(_front_page(found, len(missing), len(warnings), most, letters))
        if fits_page_one(title, subtitle, front):
            break
    argument = system_argument(found)
    return Document(
        title=title,
        subtitle=subtitle,
        footer=f"{shortened(name, 60)}: {shortened(_verdict_words(found), 160)}.",
        made=provenance.made,
        control=found.system.stated.document,
        front=front,
        elements=[
            *_claims(found),
            *_items(found),
            *_argument(argument),
            *_bound(found),
            *_caveats(found, warnings),
            *_conclusion(found),
        ],
        annexes=[
            *_sheets(found, argument),
            *reproduction(provenance, sampled=False),
            Heading("References"),
            Bullets(REFERENCES),
        ],
        manifest=manifest.to_json(),
    )


def _verdict_words(found: SystemAssessment) -> str:
    return ", ".join([found.verdict.replace("_", " "), *found.qualifiers])


def _failure(found: SystemAssessment) -> str:
    text = found.system.stated.failure
    return f"A failure is: {text}" if text else "The system does not say what counts as a failure."


def _claims_table(found: SystemAssessment, numbers: Sequence[int]) -> PrintedTable:
    claims = {number: found.claims[number - 1] for number in numbers}
    rows = [
        (f"{at}. {each.text}", each.reached, "Met" if each.met else "NOT MET") for at, each in claims.items()
    ]
    marked = [index for index, each in enumerate(claims.values()) if not each.met]
    return PrintedTable(("Claim", "Reached at worst", "Result"), rows, marked)


def _front_page(
    found: SystemAssessment, missing: int, warnings: int, most: int, letters: int
) -> Iterator[Element]:
    def brief(text: str) -> str:
        return shortened(portable(text, found), letters)

    def listed(lines: Sequence[str], noun: str, label: str) -> list[Prose]:
        rest = [(Ref(label), f" lists {plural(len(lines) - most, f'more {noun}')}.")] * (len(lines) > most)
        return [*lines[:most], *rest]

    words = _verdict_words(found)
    lines: list[Prose] = [" ".join(found.reasons), found.headline, shortened(_failure(found), letters + 80)]
    lines += [(f"{plural(missing, 'evidence file')} could not be found: see ", Ref("warnings"), ".")] * bool(
        missing
    )
    yield VerdictBox(words[0].upper() + words[1:], lines, found.verdict == "supported")
    claims = dict(enumerate(found.claims, start=1))
    if worst_first := sorted(claims, key=lambda at: -claims[at].risk / claims[at].claim.limit):
        yield _claims_table(found, shown := sorted(worst_first[:most]))
        yield Figure(
            claims_plot(found, shown),
            "The risk against the claim. A risk in the shaded range does not meet it.",
        )
    if rest := worst_first[most:]:
        unmet = sum(not claims[at].met for at in rest)
        outcome = f"{unmet} NOT MET" if unmet else "all met"
        yield Paragraph((Ref("claims"), f" has the other {plural(len(rest), 'claim')}: {outcome}."))
    block = found.items_block()
    yield Heading("Which items carry the risk", 2)
    yield PrintedTable(block.header, [[shortened(cell, 60) for cell in row] for row in block.rows[:most]])
    if others := found.ranked()[most:]:
        share = up(100 * sum(found.worst_case.shares[name] for name in others))
        yield Paragraph(
            (Ref("items"), f" has the other {plural(len(others), 'item')}, which carry {share}%.")
        )

    blocking = [
        brief(each.text) for each in sorted(found.open_defeaters, key=lambda each: bool(each.objective))
    ]
    decisive = [credit_line(replace(each, text=brief(each.text))) for each in found.credits if each.decisive]
    resolved = [
        f"{brief(each.text).rstrip('.')}. RESOLVED: {brief(each.resolution)}" for each in found.resolutions
    ]
    hanging = listed([f"DECISIVE: {line}" for line in decisive], "decisive credit", "credits")
    hanging += listed(resolved, "resolved defeater", "defeaters")
    if idle := sum(not each.decisive and each.id != TOGETHER for each in found.credits):
        hanging.append(
            (f"Not decisive alone: {plural(idle, 'credit')}. ", Ref("credits"), " has the risk without each.")
        )
    unsettled = sum(each.open for each in found.assumptions)
    grounds: list[Prose] = [
        "Only software is covered. Hardware, and the aircraft's fault trees, are outside this argument.",
        (
            "Each item's prior and record, that no earlier version, failure or fault has been left out of its case, "
            "and the other assumptions of ",
            Ref("assumptions"),
            f", of which {unsettled} OPEN." if unsettled else ".",
        ),
    ]
    for heading, items in (
        ("Open defeaters", listed(blocking, "open defeater", "defeaters")),
        ("Credits and resolved defeaters", hanging),
        ("Outlook", [found.outlook_text]),
        ("What it rests on", grounds),
    ):
        yield from (Heading(heading, 2), Bullets(items)) if items else ()
    made_up = (
        "Illustrative values are made up, so figures that rest on them are no evidence about real software. "
    )
    yield Paragraph(
        (
            made_up * bool(found.illustrative),
            *((f"Read the {plural(warnings, 'warning')} in ", Ref("warnings"), ". ") if warnings else ()),
            "This report supports an argument. The tool that made it is not qualified, and its method is not an "
            "accepted means of compliance.",
        ),
        small=True,
    )


def _claims(found: SystemAssessment) -> Iterator[Element]:
    yield Heading("What is claimed, and what is assumed")
    yield Paragraph(
        f"The subject is the software of: {found.system.name}. The horizon is the next {count(found.horizon)} "
        f"{found.unit}."
    )
    yield from map(Paragraph, filter(None, [found.system.stated.description, _failure(found)]))
    if found.claims:
        table = _claims_table(found, range(1, len(found.claims) + 1))
        yield replace(table, caption="The claims, judged on the figures alone", label="claims")
    else:
        yield Paragraph("The system states no claim.")
    assumed = found.grouped("assumption")
    yield PrintedTable(
        ("Element", "Statement", "Status"),
        [
            (f"A_{number}", portable(text, found), "OPEN" if is_open else "Assumed")
            for number, (text, is_open) in enumerate(assumed, start=1)
        ],
        [index for index, (_, is_open) in enumerate(assumed) if is_open],
        caption="Assumptions, by their elements in the argument",
        label="assumptions",
    )


def _pages(drawings: Sequence[str], caption: str) -> Iterator[Diagram]:
    for number, svg in enumerate(drawings, start=1):
        yield Diagram(svg, caption + f" ({number} of {len(drawings)})" * (len(drawings) > 1))


def _items(found: SystemAssessment) -> Iterator[Element]:
    block, system = found.items_block(), found.system
    yield Heading("The items and the structure")
    yield from map(Paragraph, block.lines)
    yield from _pages(structure_drawings(found), "The structure, with each item's part of the risk")
    yield PrintedTable(block.header, block.rows, caption="The items, as the bound takes them", label="items")
    rows = [
        (
            name,
            each.case.name + f", version {each.case.record.version}" * bool(each.case.record.version),
            each.case.development.level if each.case.development else "-",
            system.stated.item(name).case,
            ", ".join([each.verdict.replace("_", " "), *["illustrative"] * bool(each.illustrative)])
            if each.claims
            else "no claim",
        )
        for name, each in found.items.items()
    ]
    yield PrintedTable(
        ("Item", "Software", "Level", "Case", "Its own verdict"), rows, caption="The items' cases"
    )
    sets = some([" and ".join(each) for each in system.cut_sets], _MOST_CUT_SETS, "; ")
    yield Paragraph(f"The structure has {plural(len(system.cut_sets), 'minimal cut set')}: {sets}.")
    if found.needs:
        yield from from_blocks([found.needs_block()])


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


def _bound(found: SystemAssessment) -> Iterator[Element]:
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
    counted = some([name for name in found.items if name in found.worst_case.counted], 60)
    here = (
        f"Here the bound is void: {found.void}."
        if found.void
        else f"Here Σ D(i) is {up(found.doubt)}, and R holds {counted}."
    )
    yield Paragraph(
        f"{here} An unprobed share, a floor, imperfect tests and changed versions enter H as in the item's own case. "
        "The bound holds under any dependence between the items, apart from what a credit for redundancy states. It is "
        "this tool's own derivation, and not a published result."
    )
    rows = [
        (each.item, up(found.setup.terms[each.item].doubt), up(each.shared), up(each.doubt))
        for each in found.setup.covered
    ]
    if rows:
        header = ("Item", "Its doubt", "Shared with another channel", "Faulty together with its cover")
        yield PrintedTable(header, rows, caption="With a credit, the last column replaces D(i) on the right")


def _caveats(found: SystemAssessment, warnings: Sequence[str]) -> Iterator[Element]:
    yield Heading("Defeaters, credits and warnings")
    yield Heading("Defeaters", 2, label="defeaters")
    rows = [
        (
            f"CG_{number}",
            f"{portable(each.text, found)} (id: {each.id})"
            + f" Evidence: {each.evidence}" * bool(each.evidence),
            "OPEN" if each.open else f"Resolved: {each.resolution}",
        )
        for number, each in enumerate(found.defeaters, start=1)
    ]
    if rows:
        yield Paragraph(
            "While any of these is open, the verdict is 'not supported', whatever the figures say."
        )
        marked = [index for index, each in enumerate(found.defeaters) if each.open]
        yield PrintedTable(("Element", "Statement", "Status"), rows, marked)
    else:
        yield Paragraph("None is known.")
    if found.credits:
        yield Heading("Credits", 2, label="credits")
        yield Paragraph(
            "These choices improve the figures. The risk is the system's worst case over the horizon."
        )
        rows = [
            (
                portable(each.text, found),
                "-" if each.risk_without is None else up(each.risk_without),
                "DECISIVE" if each.decisive else "No",
            )
            for each in found.credits
        ]
        marked = [index for index, each in enumerate(found.credits) if each.decisive]
        header = ("Credit", "Risk without", "Decides the verdict")
        yield PrintedTable(header, rows, marked, caption="Credits, and the risk without each")
    if warnings:
        yield Heading("Warnings", 2, label="warnings")
        yield Bullets(warnings)


def _conclusion(found: SystemAssessment) -> Iterator[Element]:
    yield Heading("Conclusion and limits")
    yield Paragraph(f"The system is {_verdict_words(found)}. {' '.join(found.reasons)}")
    yield Bullets([*LIMITS, "The structure is taken as it is stated. It is no fault tree of the aircraft."])


def _sheets(found: SystemAssessment, top: GsnElement) -> Iterator[Element]:
    yield Heading("The argument in detail", label="sheets")
    for element in modules(top)[1:]:
        yield from _pages(gsn_drawing.sheets(element), f"{element.sheet}: the argument under {element.id}")
    yield Heading("The items' modules")
    yield Paragraph(
        "Each shows what the system takes from one item. The report of that item's case has the detail."
    )
    for module in item_modules(found).values():
        yield from _pages(gsn_drawing.sheets(module), f"Module {module.sheet}")

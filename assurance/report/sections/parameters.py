"""The annexes on the parameters that affect the case, and on the experts' answers."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from assurance.assessment import Assessment
from assurance.blocks import Block
from assurance.display import plural, stated, up
from assurance.errors import InputError
from assurance.network.definition import OPTIONAL, Model
from assurance.network.parameters import Origin, kind_of
from assurance.report.document import Element, Heading, Paragraph, PrintedTable, section_of
from assurance.studies.sensitivity.effect import without_effect
from assurance.studies.workshop import answer_blocks, workshop_blocks

__all__ = ["parameters_annex", "workshop_annex"]

_HEADER = ("Parameter", "Value", "5% to 95%", "Origin and rationale")


def parameters_annex(assessment: Assessment) -> Iterator[Element]:
    if (built := assessment.case.development) is None:
        return
    model, bear = built.network.model, "bear"
    yield Heading("Parameters and their origins", label="parameters")
    try:
        idle = without_effect(assessment)
    except InputError as error:
        idle, bear = set(), "may bear"
        yield Paragraph(
            f"Those with no effect on this case are not listed apart, since {error.problems[0].cause}."
        )
    elicited_only, used = assessment.elicited_only, []
    if elicited_only.derivation and not elicited_only.exact:
        used = [name for name in elicited_only.used if name in model.parameters]
    if used:
        yield Heading("Parameters that the verdict rests on", 2)
        yield from _tables(assessment, used)
    apart, idle = idle.union(used), idle.difference(used)
    if active := [name for name in model.parameters if name not in apart]:
        yield Heading(f"Parameters that {bear} {'only on the whole network' if used else 'on this case'}", 2)
        yield from _tables(assessment, active)
    if idle:
        yield Paragraph(
            f"Left out here: {plural(len(idle), 'parameter')} with no effect on this case. Moving any one of them far "
            "up or down changes neither p_nf, nor the risk over the horizon, nor the risk of a claim. They may matter "
            "with other evidence, and so they bear on the sensitivity to evidence and on the risk without a credit. "
            "'assurance export CASE -o tables.xlsx' lists every parameter."
        )
    yield from _fault_size(model)


def _origin(number: Origin) -> str:
    pool = number.pool if number.pool not in number.rationale else ""
    details = "; ".join(filter(None, (number.by, number.date, pool, number.source)))
    origin = number.origin.capitalize()
    return f"{origin} ({details})" if details else origin


def _tables(assessment: Assessment, names: Sequence[str]) -> Iterator[Element]:
    parameters = assessment.built.network.model.parameters
    groups: dict[str, list[tuple[str, ...]]] = {}
    for name in names:
        each, meaning = parameters[name], kind_of(name).meaning
        kind, _, subject = name.partition(".")
        if subject and kind not in ("loss", "weak_tests"):
            # The meaning of an effect starts "how many times", which takes no article.
            group = meaning.capitalize() if kind == "effect" else f"The {meaning}"
            why = each.rationale
        else:
            group = "Service history" if name in OPTIONAL else "Shared by all objectives"
            why = f"{meaning.capitalize()}. {each.rationale}"
        if (setting := assessment.derivation.settings.get(name)) is not None:
            why += f" The case states {stated(setting)} in its place."
        if each.level:
            why += f" Judged for level {each.level}."
        spread = f"{each.low:.3g} to {each.high:.3g}" if each.low and each.high else ""
        groups.setdefault(group, []).append(
            (name, stated(float(f"{each.value:.6g}")), spread, f"{_origin(each)}. {why}")
        )
    for group, rows in groups.items():
        yield PrintedTable(_HEADER, rows, caption=group)


def _fault_size(model: Model) -> Iterator[Element]:
    size = model.fault_size
    yield Heading("The size of a fault", 2)
    yield Paragraph(f"The model calls it fault_size. {_origin(size)}. {size.rationale}")
    bands = zip(pairwise(size.edges), size.weights, strict=True)
    yield PrintedTable(
        ("pfd from", "To", "Weight"),
        [(stated(low), stated(high), up(weight)) for (low, high), weight in bands],
        caption="The pfd of faulty software after thorough tests",
    )


def workshop_annex(assessment: Assessment) -> Iterator[Element]:
    """The experts' answers from the records, and those that the model lists but no record confirms."""
    if (built := assessment.case.development) is None:
        return
    blocks, recorded = list(workshop_blocks(assessment)), {each.source for each in built.panels}
    answers = [
        (
            name,
            each.name,
            f"{each.weight:.3g}",
            f"{each.low:.3g}, {each.best:.3g}, {each.high:.3g}",
            each.rationale,
        )
        for name, number in built.network.model.origins.items()
        if number.source not in recorded
        for each in number.experts
    ]
    if answers:
        header = ("Parameter", "Expert", "Weight", "Low, best, high", "Rationale")
        blocks.append(
            Block("What each expert said, with no record to confirm it", header=header, rows=answers)
        )
    yield from section_of("The record of the workshop", blocks, "workshop")
    if questions := list(answer_blocks(assessment.case)):
        yield Heading("The questions as asked, and the answers", 2)
    for each in questions:
        for number, line in enumerate(each.lines):
            yield Paragraph(f"{each.title}. {line}" if number == 0 else line)
        yield PrintedTable(each.header, each.rows, caption=each.title)

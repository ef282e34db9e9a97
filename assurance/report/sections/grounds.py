"""What page one says of a case alone: what its figure rests on, and where its values come from."""

from collections.abc import Iterator, Sequence
from functools import partial

from assurance.assessment import Assessment
from assurance.assessment.case_blocks import record_text
from assurance.display import down, plural
from assurance.report.document import Element, Paragraph, Prose, Ref
from assurance.report.sections.front_page import MADE_UP, PageOne
from assurance.report.sections.inference import versions_table
from assurance.report.sections.learning import learning_sentence
from assurance.report.sections.overturning import before_margins

__all__ = ["case_page_one"]

_EXTRA_VERSIONS = 4
"""A version takes less room than a remark, so the page has this many more of them."""


def case_page_one(assessment: Assessment, alerts: Sequence[Prose], turning: Sequence[Prose]) -> PageOne:
    return PageOne(
        headline=_headline(assessment),
        alerts=alerts,
        grounds=[_prior(assessment), _record(assessment), _assumptions(assessment)],
        origins=" ".join(_origins(assessment)),
        steps=assessment.next_steps,
        turning=turning,
        for_comparison=assessment.outlook.comparison,
        parts_of_the_risk=partial(_versions, assessment),
    )


def _versions(assessment: Assessment, most: int) -> list[Element]:
    """If there are too many for the page, the section on the risk has them."""
    if (block := assessment.versions_block) is None:
        return []
    if len(block.rows) > most + _EXTRA_VERSIONS:
        return [Paragraph((Ref("in-service"), f" gives each of the {len(block.rows)} versions in service."))]
    return [versions_table(block), Paragraph(" ".join(block.lines), small=True)]


def _headline(assessment: Assessment) -> str:
    risk, text = assessment.risk, assessment.headline
    if assessment.void or not 0 < risk <= 0.5:
        return text
    text += f" That is 1 chance in {down(1 / risk, 2)}"
    if assessment.case.stated.uncertainty.earlier_systems_in_headline:
        return f"{text}. Through the earlier systems, it rests on the prior's fault size."
    size = "any size that the stated sensitivity allows" if assessment.derivation.floor else "any size"
    return f"{text}. It holds for a fault of {size}, if past {assessment.unit} could have shown it."


def _prior(assessment: Assessment) -> str:
    built = assessment.case.development
    record = assessment.case.record
    software = f"version {record.version}" if len(record.flying) > 1 else "the software"
    prior = f"A probability of {assessment.standing.prior}, before any test, that {software} is fault-free (p_nf)."
    lowered = ", lowered for ranges, faults or changes" if before_margins(assessment) else ""
    if built is None:
        return f"{prior} It comes from a figure that the case supplies{lowered}, and not from objectives."
    model = built.network.model
    largest = model.title(max(assessment.clusters, key=assessment.clusters.__getitem__)).lower()
    source = "elicited values" if assessment.is_elicited_only else "the evidence"
    return f"{prior} It comes from {source} for {model.name}{lowered}. The largest part of what remains: {largest}."


def _record(assessment: Assessment) -> str:
    record = assessment.case.record
    text = f"Tests and service: {record_text(assessment)}."
    if others := sum(record.totals(name)[1] for name in record.versions) - assessment.standing.failures:
        text += f" Other versions have had {plural(others, 'failure')}."
    if record.faults:
        text += f" The case lists {plural(len(record.faults), 'fault')} found."
    return f"{text} Planned periods count for nothing."


def _assumptions(assessment: Assessment) -> str:
    text = (
        "Independent demands, an unchanged version, a stable operational profile, failures being noticed, and that no "
        "earlier version, failure or fault has been left out."
    )
    text += learning_sentence([assessment.case])
    added = [each for each in assessment.assumptions if each.source != "method"]
    if not added:
        return text
    text += f" This case adds {plural(len(added), 'assumption')}"
    unresolved = sum(each.open for each in added)
    return f"{text}, of which {unresolved} OPEN." if unresolved else f"{text}."


def _origins(assessment: Assessment) -> Iterator[str]:
    if built := assessment.case.development:
        origins = [each.origin for each in built.network.model.origins.values()]
        counts = ", ".join(
            f"{origins.count(kind)} {kind}" for kind in ("illustrative", "elicited", "measured")
        )
        yield f"The model has {len(origins)} parameters: {counts}."
        prior_is_made_up = bool(built.network.model.illustrative)
    else:
        yield "The case supplies its own prior."
        prior_is_made_up = "prior" in assessment.illustrative
    if assessment.is_elicited_only and prior_is_made_up:
        yield "Nothing on this page rests on the illustrative ones."
    elif not assessment.illustrative:
        yield (
            "It names no source for it."
            if assessment.derivation.unsourced
            else "None is marked illustrative."
        )
    else:
        if not prior_is_made_up:
            yield "Parameters of the service history, of another version or of a monitor are illustrative."
        yield MADE_UP

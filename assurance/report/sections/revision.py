"""What changed since the last revision, and what each change did."""

from collections.abc import Iterator

from assurance.assessment import Assessment
from assurance.display import count, one_minus, plural, up
from assurance.report.document import Element, Heading, Paragraph, PrintedTable
from assurance.report.manifest import Provenance
from assurance.report.provenance import portable
from assurance.report.wording import parameter_words, remark_text, verdict_words
from assurance.studies.diff import Change, Comparison, compare

__all__ = ["revision_section"]


def revision_section(
    assessment: Assessment, earlier: Assessment | None, provenance: Provenance
) -> Iterator[Element]:
    if earlier is None:
        return
    comparison, revision = compare(earlier.case, assessment.case), earlier.case.stated.document.revision
    yield Heading("Since the last revision")
    yield Paragraph(
        f"This compares the case with {f'revision {revision}' if revision else 'an earlier one'}. Both are assessed "
        "by this release, with the files as they are now, so the earlier report may have given other figures."
    )
    titles = (
        "Verdict",
        "Claims met",
        "Open defeaters",
        "p_nf",
        "Horizon",
        "Worst-case risk over the horizon",
    )
    rows = list(zip(titles, _standing(earlier), _standing(assessment), strict=True))
    yield PrintedTable(("Result", "Earlier", "Now"), rows, caption="The two revisions")
    if changes := [each for each in comparison.changes if each.what != "Document"]:
        yield Paragraph(
            f"The case has {plural(len(changes), 'change')}. The effect of each is that of making it alone to the "
            "earlier case, so the effects need not add up."
        )
        yield _changes(comparison, changes, assessment, earlier)
    else:
        yield Paragraph("Apart from its document control, the case states nothing new.")
    if defeaters := list(_defeaters(assessment, earlier)):
        marked = [index for index, row in enumerate(defeaters) if row[2] == "OPEN"]
        yield PrintedTable(
            ("Defeater", "Earlier", "Now"), defeaters, marked, caption="Defeaters that have changed"
        )
    then = {each.name: each.sha256 for each in provenance.earlier_evidence}
    now = {each.name: each.sha256 for each in provenance.evidence}
    if files := [(name, then[name], own) for name, own in now.items() if then.get(name, own) != own]:
        yield PrintedTable(
            ("Evidence file", "Earlier SHA-256", "Now"),
            [(name, was or "not found", own or "NOT FOUND") for name, was, own in files],
            caption="Evidence files that both revisions cite, and whose content differs",
        )


def _standing(found: Assessment) -> tuple[str, ...]:
    return (
        verdict_words(found),
        f"{sum(each.met for each in found.claims)} of {len(found.claims)}",
        str(len(found.open_defeaters)),
        str(found.standing.prior),
        f"{count(found.horizon)} {found.unit}",
        "1 (void)" if found.standing.void else up(found.worst_case.risk),
    )


def _changes(
    comparison: Comparison, changes: list[Change], assessment: Assessment, earlier: Assessment
) -> PrintedTable:
    rows, marked, verdict = [], [], comparison.old.verdict
    for index, change in enumerate(changes):
        what, name = change.what, change.what.removeprefix("Parameter ")
        if name != what:
            what = "The size of a fault" if name == "fault_size" else parameter_words(name, assessment)
        effect = _effect(change, comparison)
        if change.so_far and change.so_far.verdict != verdict:
            verdict = change.so_far.verdict
            together = "With the changes above, " * bool(index)
            effect += f" {together}THE VERDICT TURNS to {verdict.replace('_', ' ')}."
            marked.append(index)
        rows.append((what, portable(change.old, earlier), portable(change.new, assessment), effect))
    mark = ", on illustrative parameters" * comparison.illustrative
    return PrintedTable(
        ("What", "Earlier", "Now", "Effect"), rows, marked, caption=f"What each change did{mark}"
    )


def _effect(change: Change, comparison: Comparison) -> str:
    old, alone = comparison.old, change.alone
    if alone is None:
        return "It is not valid without the other changes."
    parts = []
    if alone.doubt != old.doubt:
        parts.append(f"p_nf {'falls' if alone.doubt > old.doubt else 'rises'} to {one_minus(alone.doubt)}.")
    if (risk := alone.worst_case_risk) != old.worst_case_risk:
        parts.append(f"The risk {'rises' if risk > old.worst_case_risk else 'falls'} to {up(risk)}.")
    if alone.verdict != old.verdict:
        parts.append(f"Alone, it makes the case {alone.verdict.replace('_', ' ')}.")
    return " ".join(parts) or "None on p_nf, the worst case or the verdict."


def _defeaters(assessment: Assessment, earlier: Assessment) -> Iterator[tuple[str, str, str]]:
    texts = {each.id: remark_text(each, own) for own in (earlier, assessment) for each in own.defeaters}
    then, now = (
        {each.id: "OPEN" if each.open else f"Resolved: {each.resolution}" for each in own.defeaters}
        for own in (earlier, assessment)
    )
    for name, text in texts.items():
        if then.get(name) != now.get(name):
            yield text, then.get(name, "Not raised"), now.get(name, "No longer raised")

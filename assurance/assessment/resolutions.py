"""Joining the defeaters that the tool raises with those that a case or a system lists.

A resolution answers the facts that it was written for. Its id ends with their fingerprint, so that a new fault,
failure or file opens the defeater again. An id without one answers a single event, which is taken to be the first.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from assurance.case.schema import StatedRemark
from assurance.errors import did_you_mean
from assurance.letters import marks_in
from assurance.remarks import Facts, Remark, remark_id

__all__ = ["resolution_for", "resolved"]

_FINGERPRINT = re.compile(r"\.[0-9a-f]{8}$")


def resolution_for(rule: str, facts: Facts, listed: Sequence[StatedRemark]) -> StatedRemark | None:
    """The entry that closes this defeater, if there is one and no entry keeps it open."""
    entries = [each for each in listed if rule in (each.id, _FINGERPRINT.sub("", each.id))]
    if any(each.status == "open" for each in entries):
        return None
    by_id = {each.id: each for each in entries}
    if rule + facts.suffix in by_id:
        return by_id[rule + facts.suffix]
    # An id without a fingerprint answers a single event only.
    return by_id.get(rule) if facts.number <= 1 else None


def resolved(remarks: Iterable[Remark], listed: Sequence[StatedRemark]) -> Iterator[Remark]:
    """The remarks with their resolutions in them, then the user's own defeaters."""
    remarks = list(remarks)
    current = _current_ids([each.id for each in listed], remarks)
    listed = [each.model_copy(update={"id": current[each.id]}) for each in listed]
    by_rule: dict[str, list[StatedRemark]] = {}
    for entry in listed:
        for rule in {entry.id, _FINGERPRINT.sub("", entry.id)}:
            by_rule.setdefault(rule, []).append(entry)
    raised, used = [], set[StatedRemark]()
    for remark in remarks:
        if remark.kind != "defeater" or not remark.open:
            yield remark
            continue
        entries = by_rule.get(remark.rule, [])
        used.update(entries)
        raised.append(remark.rule)
        yield from _answered(remark, entries)
    for entry in listed:
        if entry in used:
            continue
        if entry.text.strip() or entry.status == "open":
            yield replace(entry.remark("defeater"), text=entry.text or f"The case lists {entry.id} as open.")
        else:
            text = f"The case resolves {entry.id!r}, but no such defeater is raised. {did_you_mean(entry.id, raised)}"
            yield Remark.warning(remark_id("nothing-to-resolve", entry.id), text.strip())


def _answered(defeater: Remark, entries: Sequence[StatedRemark]) -> Iterator[Remark]:
    if defeater.facts.number > 1:
        defeater = replace(defeater, id=defeater.resolve_with)
    if not entries or any(each.status == "open" for each in entries):
        yield defeater
    elif not defeater.resolvable:
        yield defeater
        text = (
            f"A written reason cannot resolve {defeater.id}. "
            "Meet the objective, or correct what the level requires."
        )
        yield Remark.warning(remark_id("unresolvable", defeater.id), text)
    elif entry := resolution_for(defeater.rule, defeater.facts, entries):
        yield replace(defeater, open=False, resolution=entry.resolution, evidence=entry.evidence)
    else:
        text = f"{defeater.text} The reason under {entries[-1].id} was not written for all of this."
        yield replace(defeater, id=defeater.resolve_with, text=text)


def _current_ids(stored: Sequence[str], remarks: Sequence[Remark]) -> dict[str, str]:
    """For each id that a case states, the id of the defeater that it names; or itself, if it names none.

    An id may be stored with its letters composed or decomposed. Up to release 1.2, an id had a dash in place of
    combining marks, and ids that were then equal were numbered in order.
    """
    raised = [each.rule for each in remarks if each.kind == "defeater"]
    composed = {unicodedata.normalize("NFC", name): name for name in raised}
    current = {}
    for name in stored:
        if name in raised:
            current[name] = name
            continue
        meant = composed.get(unicodedata.normalize("NFC", name)) or _formerly_named(name, raised)
        current[name] = meant if meant and meant not in stored else name
    return current


def _formerly_named(stored: str, raised: Sequence[str]) -> str:
    """The id among `raised` that release 1.2 wrote as `stored`, or ""."""
    readings = [(stored, 1)]
    if numbered := re.fullmatch(r"(.+)\.([2-9]|[1-9]\d+)", stored):
        readings.append((numbered[1], int(numbered[2])))
    for name, place in readings:
        alike = [each for each in raised if re.fullmatch(_former_pattern(each), name)]
        if len(alike) >= place:
            return alike[place - 1]
    return ""


def _former_pattern(name: str) -> str:
    """A regular expression for the id that release 1.2 wrote for `name`.

    That release put a dash in place of combining marks, but not at either end of a subject. A dot may separate two
    subjects or lie inside one, so a dash next to a dot is optional.
    """
    if not (marks := marks_in(name)):
        return re.escape(name)
    first, *rest = re.split(f"-*[{marks}][{marks}-]*", name)
    pattern = re.escape(first)
    for part in rest:
        at_an_end = not part or part.startswith(".") or pattern.endswith(".")
        pattern += ("-?" if at_an_end else "-") + re.escape(part)
    return pattern

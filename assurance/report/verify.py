"""Checking a report against a case: its inputs, its figures, and the text that a reader sees."""

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from difflib import SequenceMatcher
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from assurance.assessment import assess
from assurance.blocks import Block, Showable
from assurance.case.case import Case
from assurance.case.evidence_files import HashedFile
from assurance.case.system import System
from assurance.errors import InputError
from assurance.formats.text import read_bytes
from assurance.report.compose import compose, earlier_of
from assurance.report.formats import rendered, renderer_for, template_for
from assurance.report.manifest import Manifest
from assurance.report.provenance import SHIPPED, manifest_of
from assurance.report.renderers import html
from assurance.report.system.document import system_document
from assurance.report.system.provenance import system_manifest

__all__ = ["Difference", "Verification", "verify_report"]

_MOST_BYTES = 200_000_000
_MOST_SHOWN = 25
_MOST_QUOTED = 120
_NAMING_KEYS = ("id", "name", "objective", "period", "version", "file")
_TOLERANCE = 1e-9
_MOST_ERRORS = 5


@dataclass(frozen=True)
class Difference:
    kind: str
    """input, evidence, figure or text; or correction, for a figure that another release got from the same inputs."""
    name: str
    reported: Any
    found: Any


@dataclass(frozen=True)
class Verification(Showable):
    differences: tuple[Difference, ...]
    notes: tuple[str, ...]

    @property
    def verified(self) -> bool:
        return not self.differences

    def to_dict(self) -> dict[str, Any]:
        differences = [asdict(each) for each in self.differences]
        return {"verified": self.verified, "differences": differences, "notes": list(self.notes)}

    def blocks(self) -> Sequence[Block]:
        lines = [_sentence(each) for each in self.differences]
        if len(lines) > _MOST_SHOWN:
            lines[_MOST_SHOWN:] = [f"... and {len(lines) - _MOST_SHOWN} more; --json lists all"]
        title = (
            "VERIFIED: the report's inputs and figures are those of this case" if self.verified else "DIFFERS"
        )
        if {each.kind for each in self.differences} == {"correction"}:
            title = "CORRECTED: the inputs are those of the report, and this release gives other figures"
        return [Block(title, self.notes, bullets=lines)]


def _sentence(difference: Difference) -> str:
    """Long values are cut around the first place where they differ, so that they never look alike."""
    was, now = (
        "nothing" if value in (None, "") else repr(value) for value in (difference.reported, difference.found)
    )
    start = 0
    if max(len(was), len(now)) > _MOST_QUOTED:
        start = max(_first_difference(was, now) - _MOST_QUOTED // 2, 0)
    return (
        f"{difference.kind} {difference.name}: "
        f"the report has {_excerpt(was, start)}, the case gives {_excerpt(now, start)}"
    )


def _first_difference(was: str, now: str) -> int:
    pairs = enumerate(zip(was, now, strict=False))
    return next((index for index, (one, other) in pairs if one != other), min(len(was), len(now)))


def _excerpt(text: str, start: int) -> str:
    before = "..." if start else ""
    after = "..." if len(text) > start + _MOST_QUOTED else ""
    return before + text[start : start + _MOST_QUOTED] + after


def verify_report(
    report: Path | str,
    case: Case | System,
    *,
    progress: Callable[[float], None] | None = None,
    since: Case | System | None = None,
    template: Path | str | None = None,
) -> Verification:
    """Compute a report again from its case, and name everything that differs.

    This shows that the report follows from the case. It does not show that the case is true.

    Parameters
    ----------
    report : Path or str
        A file that `write_report` or `assurance report` wrote.
    case : Case or System
        The case that the report is said to come from.
    progress : callable, optional
        If the report has sampled figures, this is called during sampling with the fraction done, from 0 to 1.
    since : Case, optional
        The earlier case, if the report was written with one.
    template : Path or str, optional
        The Word template, if the report was written with one.

    Returns
    -------
    Verification
        `verified` is true if nothing differs. Each of the `differences` has a `kind` ("input", "evidence",
        "figure" or "text"), a `name`, the value `reported` and the value `found`. `notes` says what could not
        be checked.

    Examples
    --------
    >>> import tempfile
    >>> from assurance import assess, example_path, load_case, verify_report, write_report
    >>> case = load_case(example_path("waymo"))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = write_report(assess(case), f"{folder}/report.html")
    ...     verify_report(f"{folder}/report.html", case).verified
    True
    """
    path = Path(report)
    renderer, content = renderer_for(path), read_bytes(path, limit=_MOST_BYTES)
    stored, shown = _opened(path, content)
    for used, argument, what, option in (
        (stored.provenance.earlier, since, "an earlier case", "since"),
        (stored.provenance.template, template, "a template", "template"),
    ):
        if used and argument is None:
            raise InputError.at(path, f"it was written with {what}", f"Give the same one, with --{option}.")
    word_template = template_for(path, template)
    template_file = word_template.file if word_template else None
    if isinstance(case, System):
        system = assess(case)
        earlier_of(system, since)  # refuses `since`, which is not for a system
        fresh = system_manifest(system, template_file)
        document = partial(system_document, system)
    else:
        assessment = assess(
            case, sample="sampled" in stored.results, seed=stored.provenance.seed, progress=progress
        )
        earlier = earlier_of(assessment, since)
        fresh = manifest_of(assessment, earlier, template_file)
        document = partial(compose, assessment, earlier=earlier)
    then, now = stored.provenance, fresh.provenance
    old_template, new_template = ([each.template] if each.template else [] for each in (then, now))
    same_release = then.versions.get("bbn-assurance") == now.versions["bbn-assurance"]
    # An earlier release did not read the records behind a model, and so did not list them.
    records = set()
    if isinstance(case, Case) and case.development and not same_release:
        records = {each.path.name for each in case.development.panels}
    listed = {each.name for each in then.inputs}
    inputs = [each for each in now.inputs if each.name in listed or Path(each.name).name not in records]
    differences = [
        *_files("input", _renamed(then.inputs, now.inputs), inputs),
        *_files("input", _renamed(then.earlier, now.earlier), now.earlier, "earlier "),
        *_files("input", _renamed(old_template, new_template), new_template, "template "),
        *_files("evidence", then.evidence, now.evidence),
        *_files("evidence", then.earlier_evidence, now.earlier_evidence, "earlier "),
        *_figures("", _exact(stored, same_release), _exact(fresh, same_release), same_release),
        *_sampled(stored, fresh, same_release),
    ]
    notes = [
        f"It was made with {name} {number}; this is {now.versions.get(name)}."
        for name, number in then.versions.items()
        if now.versions.get(name) != number
    ]
    notes += _line_end_notes(then.inputs, now.inputs, case.path.parent)
    if differences and not same_release:
        return _across_releases(differences, notes)
    if differences:
        return Verification(tuple(differences), tuple(notes))

    if "sampled" in fresh.results and not _same_draws(stored, fresh):
        notes.append(
            "Its samples were drawn elsewhere. The main sampled figures agree; THE TEXT ON SAMPLING WAS NOT CHECKED."
        )
    if word_template:
        notes.append(
            "The template's own text and styles are taken as they are. They do not come from the case."
        )
    again = rendered(document(_as_made(stored, fresh)), path, word_template)
    if again == content:
        notes.append("Made again, it is the same byte for byte.")
        return Verification((), tuple(notes))
    differences += _texts(shown, renderer.read(again)[1])
    if renderer is html and not differences:
        differences += _texts(html.markup(content), html.markup(again))
    unchecked = "PICTURES" if renderer is html else "PICTURES AND LAYOUT, which could hide text,"
    notes.append(f"The file is not the same byte for byte. Its text was compared; its {unchecked} WERE NOT.")
    if path.suffix.lower() == ".docx":
        notes.append("Nor were its page numbers, which Word works out again.")
    if differences and not same_release:
        notes.append(
            "The figures in its record agree. Releases may word things differently: verify it with its own."
        )
    return Verification(tuple(differences), tuple(notes))


def _line_end_notes(then: Sequence[HashedFile], now: Sequence[HashedFile], folder: Path) -> Iterator[str]:
    """Git on Windows changes line ends unless it is told not to, and with them a file's hash."""
    reported = {each.name: each.sha256 for each in _renamed(then, now)}
    for file in now:
        if reported.get(file.name, file.sha256) == file.sha256:
            continue
        with suppress(InputError):
            unix = read_bytes(folder / file.name).replace(b"\r\n", b"\n")
            forms = unix, unix.replace(b"\n", b"\r\n")
            if reported[file.name] in [hashlib.sha256(form).hexdigest() for form in forms]:
                yield (
                    f"{file.name} differs only in its line ends. To stop Git from changing them, "
                    "put the line '* -text' in a file .gitattributes beside the case."
                )


def _across_releases(differences: list[Difference], notes: list[str]) -> Verification:
    """The result for a report that another release wrote, and whose inputs or figures differ.

    The shipped model is part of a release. If none of the user's files has changed, the differences are corrections.
    """
    released = [each for each in differences if each.kind == "figure" or each.name.endswith(SHIPPED)]
    if changed := [each for each in differences if each not in released]:
        note = "Inputs have changed, so a figure may differ for that reason, or because this release corrects it."
        return Verification((*changed, *released), (*notes, note))
    note = (
        "No file of the case has changed. The upgrade page of the "
        "manual says what was corrected. Write the report again."
    )
    verdict_first = sorted(released, key=lambda each: each.name != "verdict")
    return Verification(tuple(replace(each, kind="correction") for each in verdict_first), (*notes, note))


def _as_made(stored: Manifest, fresh: Manifest) -> Manifest:
    """The manifest to render the report again from.

    The date, versions and results are the stored ones. The file hashes and the warnings are the fresh ones, so
    that a forged one in the stored manifest shows as a difference in the text.
    """
    then, now = stored.provenance, fresh.provenance
    provenance = then.model_copy(
        update={
            "inputs": _renamed(now.inputs, then.inputs),
            "earlier": _renamed(now.earlier, then.earlier),
            "evidence": now.evidence,
            "earlier_evidence": now.earlier_evidence,
        }
    )
    results = stored.results | {"warnings": fresh.results["warnings"]}
    return stored.model_copy(update={"provenance": provenance, "results": results})


def _opened(path: Path, content: bytes) -> tuple[Manifest, list[str]]:
    remedy = "Use the file that 'assurance report' wrote; printing or converting it loses the record inside."
    try:
        manifest, texts = renderer_for(path).read(content)
        if not manifest:
            raise InputError.at(path, "it holds no record of its inputs and results", remedy)
        return Manifest.model_validate_json(manifest), texts
    except InputError:
        raise
    except ValidationError as error:
        first = error.errors()[0]
        # For an error that a validator raised, pydantic's message has a prefix that the reader does not need.
        cause = first["ctx"]["error"] if first["type"] == "value_error" else first["msg"]
        raise InputError.at(path, f"its record of inputs and results cannot be read: {cause}") from None
    except ValueError as error:
        raise InputError.at(path, f"it cannot be read as {path.suffix}: {error}", remedy) from None


def _renamed(files: Sequence[HashedFile], like: Sequence[HashedFile]) -> tuple[HashedFile, ...]:
    """`files`, with the first one named as in `like`.

    The first is given on the command line, so it may have been renamed. It names the others, so they may not.
    """
    if not (files and like):
        return tuple(files)
    return files[0].model_copy(update={"name": like[0].name}), *files[1:]


def _files(
    kind: str, then: Sequence[HashedFile], now: Sequence[HashedFile], role: str = ""
) -> Iterator[Difference]:
    old, new = ({each.name: each.sha256 for each in files} for files in (then, now))
    for name in old | new:
        if old.get(name) != new.get(name) or (name in old) != (name in new):
            yield Difference(kind, role + name, old.get(name), new.get(name))


def _exact(manifest: Manifest, with_wording: bool) -> dict[str, Any]:
    """The results that must agree exactly: not the sampled ones, nor sentences unless `with_wording`."""
    left_out = (
        ("sampled",) if with_wording else ("sampled", "warnings", "warning_ids", "assumptions", "next_steps")
    )
    return {key: value for key, value in manifest.results.items() if key not in left_out}


def _figures(name: str, old: Any, new: Any, same_release: bool) -> Iterator[Difference]:
    if isinstance(old, dict) and isinstance(new, dict):
        # A later release may add keys, and word things anew.
        keys = list(old | new) if same_release else [key for key in old if key != "text"]
        for key in keys:
            yield from _figures(f"{name}.{key}" if name else key, old.get(key), new.get(key), same_release)
    elif isinstance(old, list) and isinstance(new, list):
        for label, was, now in _paired(old, new):
            yield from _figures(f"{name}[{label}]", was, now, same_release)
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=_TOLERANCE):
            yield Difference("figure", name, old, new)
    elif old != new:
        yield Difference("figure", name, old, new)


def _paired(old: list[Any], new: list[Any]) -> Iterator[tuple[object, Any, Any]]:
    """Each item of two lists with its label and its counterpart, or None if it has none.

    An item that was added or removed must not put all the later ones out of step.
    """
    # An old report may lack a key that names the items now.
    items = (*old, *new)
    keys = [key for key in _NAMING_KEYS if all(isinstance(item, dict) and key in item for item in items)]
    old_names, new_names = ([_identity(item, keys) for item in each] for each in (old, new))
    matcher = SequenceMatcher(None, old_names, new_names, autojunk=False)
    for change, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        were = list(enumerate(old[old_start:old_end], old_start + 1))
        are = list(enumerate(new[new_start:new_end], new_start + 1))
        if change == "equal" or (len(were) == len(are) and "id" not in keys):
            yield from ((number, was, now) for (number, was), (_, now) in zip(were, are, strict=True))
        else:
            yield from ((number, was, None) for number, was in were)
            yield from ((number, None, now) for number, now in are)


def _identity(item: Any, keys: Sequence[str]) -> str:
    """What tells an item from the others of its list, whatever its figures."""
    if not isinstance(item, dict):
        return repr(item)
    return repr([item[key] for key in keys] + ([] if "id" in keys else [item.get("text")]))


def _same_draws(stored: Manifest, fresh: Manifest) -> bool:
    same_risk: bool = stored.results["sampled"].get("risk") == fresh.results["sampled"]["risk"]
    return same_risk and stored.provenance.versions == fresh.provenance.versions


def _sampled(stored: Manifest, fresh: Manifest, same_release: bool) -> Iterator[Difference]:
    """Another machine draws other samples from one seed, so figures need only agree within their errors."""
    old, new = stored.results.get("sampled"), fresh.results.get("sampled")
    if not isinstance(old, dict) or new is None:
        yield from _figures("sampled", old, new, same_release)
    elif _same_draws(stored, fresh):
        yield from _figures("sampled", old, new, same_release)
        yield from _texts(*([str(block) for block in each.sampled_text] for each in (stored, fresh)))
    else:
        for name, error in new["errors"].items():
            was: Any = old.get(name)
            now = new[name]
            # The difference of two independent estimates has √2 times the standard error of one.
            allowed = _MOST_ERRORS * math.sqrt(2) * (error or 0)
            if isinstance(was, float) and isinstance(now, float):
                agrees = math.isclose(was, now, rel_tol=_TOLERANCE, abs_tol=allowed)
            else:
                agrees = was == now
            if not agrees:
                yield Difference("figure", f"sampled.{name}", was, now)


def _texts(shown: list[str], expected: list[str]) -> Iterator[Difference]:
    old, new = ([" ".join(text.split()) for text in texts if text.strip()] for texts in (shown, expected))
    matcher = SequenceMatcher(None, old, new, autojunk=False)
    for change, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if change == "equal":
            continue
        was, now = " ".join(old[old_start:old_end]), " ".join(new[new_start:new_end])
        # Quote from the start of a word, about 40 characters before the first difference.
        start = was.rfind(" ", 0, max(_first_difference(was, now) - 40, 0)) + 1
        place = f"after {old[old_start - 1][-40:]!r}" if old_start else "at the start"
        yield Difference("text", place, was[start:], now[start:])

"""Finding what differs between two cases, each difference with the edit that makes it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from pydantic import BaseModel

from assurance.assessment import assess
from assurance.assessment.prior import Prior
from assurance.case.case import Case
from assurance.case.development import Development
from assurance.case.faults import StatedFault, explain
from assurance.case.record import Record, failures_of
from assurance.case.variants import restated
from assurance.display import count, plural
from assurance.errors import Problems
from assurance.inference.period import Period
from assurance.network.evaluation import Network
from assurance.network.evidence import Compliance

__all__ = ["changes_between"]

Edit = Callable[[Case], Case]
Found = tuple[str, str, str, Edit]

# These keys are compared through what was loaded from them.
_LOADED = {"format", "model", "objectives", "level", "required", "process", "difficulty", "absent", "prior"}
_LOADED |= {"network", "tests", "fleet", "unit", "conversions", "version", "horizon", "faults", "methods"}
_DERIVED = ("campaign_units", "fleet_unit", "faults", "unexplained", "set_aside")
_MOST_ENTRIES = 8


def changes_between(old: Case, new: Case) -> list[Found]:
    """For each difference: what it is, its old and new values in words, and the edit."""
    return [*_source_changes(old, new), *_record_changes(old, new), *_other_changes(old, new)]


def _words(value: Any, inner: bool = False) -> str:
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_defaults=True)
    if value in (None, "", {}, (), []):
        return "none"
    if isinstance(value, dict):
        text = ", ".join(f"{key}: {_words(each, True)}" for key, each in value.items())
        return f"({text})" if inner else text
    if isinstance(value, tuple | list):
        text = "; ".join(map(_words, value))
        return f"({text})" if inner else text
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _source_changes(old: Case, new: Case) -> Iterator[Found]:
    before, after = old.development, new.development
    numbers = {"parameters", "fault_size", "name", "note", "reports"}
    if (
        before
        and after
        and before.network.values.keys() == after.network.values.keys()
        and before.network.model.model_dump(exclude=numbers)
        == after.network.model.model_dump(exclude=numbers)
    ):
        for what, was, now, edit in (*_evidence_changes(before, after), *_model_changes(before, after)):
            yield what, was, now, partial(_develop, edit)
    elif before or after or _prior_words(old) != _prior_words(new):
        stated = {key: getattr(new.stated, key) for key in ("prior", "network", "level")}
        yield (
            "Source of the prior",
            _prior_words(old),
            f"{_prior_words(new)} (another structure)" if before and after else _prior_words(new),
            lambda case: replace(
                case, development=after, network=new.network, stated=case.stated.model_copy(update=stated)
            ),
        )


def _prior_words(case: Case) -> str:
    if built := case.development:
        return f"model {built.network.model.name}, level {built.level}"
    if case.stated.prior:
        return _words(case.stated.prior)
    own = Prior(case).base
    return f"{_words(case.stated.network)}, giving doubt {own.prior.doubt:.12g} and {own.shape}"


def _develop(edit: Callable[[Development], Development], case: Case) -> Case:
    assert case.development
    return replace(case, development=edit(case.development))


def _row_words(row: Compliance | None) -> str:
    if row is None:
        return "not mentioned"
    status = f"{row.status}, independent" if row.independent else str(row.status)
    return status + "".join(f" [{text}]" for text in (row.evidence, row.note) if text)


def _evidence_changes(old: Development, new: Development) -> Iterator[tuple[str, str, str, Any]]:
    def entry(field: str, key: str, built: Development) -> Development:
        values, given = dict(getattr(built.evidence, field)), getattr(new.evidence, field)
        values.pop(key, None)
        update: dict[str, Any] = {field: values | {key: given[key]} if key in given else values}
        return replace(built, evidence=replace(built.evidence, **update))

    model = new.network.model
    for name in model.objective:
        if (was := old.evidence.objectives.get(name)) != (now := new.evidence.objectives.get(name)):
            yield (
                f"Objective {name} ({model.title(name)})",
                _row_words(was),
                _row_words(now),
                partial(entry, "objectives", name),
            )
    for name in model.indicators:
        states = [each.evidence.indicators.get(name, "not stated") for each in (old, new)]
        if states[0] != states[1]:
            yield model.title(name), states[0], states[1], partial(entry, "indicators", name)
    if old.evidence.absent != (absent := new.evidence.absent):
        yield (
            "Absent features",
            _words(sorted(old.evidence.absent)),
            _words(sorted(absent)),
            lambda built: replace(built, evidence=replace(built.evidence, absent=absent)),
        )
    if (old.level, old.requirements) != (new.level, new.requirements):
        words = [
            each.level
            + "".join(
                f", {name} as {own}"
                for name, own in each.requirements.items()
                if own != model.requirements(each.level)[name]
            )
            for each in (old, new)
        ]
        yield "Level", words[0], words[1], partial(replace, level=new.level, requirements=new.requirements)
    if (was_cited := _cited(old)) != (now_cited := _cited(new)):
        yield (
            "Reasons and evidence cited",
            _words(was_cited),
            _words(now_cited),
            partial(replace, reasons=new.reasons),
        )


def _cited(built: Development) -> dict[str, str]:
    return {name: text for name, text in built.reasons.items() if text}


def _model_changes(old: Development, new: Development) -> Iterator[tuple[str, str, str, Any]]:
    before, after = old.network.model, new.network.model

    def number(name: str, built: Development) -> Development:
        model, value = built.network.model, after.origins[name]
        update = {name: value} if name == "fault_size" else {"parameters": model.parameters | {name: value}}
        return replace(built, network=Network(model.model_copy(update=update)))

    for name, now in after.origins.items():
        if (was := before.origins[name]) != now:
            keys = [key for key in type(now).model_fields if getattr(was, key) != getattr(now, key)]
            shown = [key for key in keys if key in ("value", "low", "high", "weights", "origin")] or keys
            words = [_words({key: getattr(each, key) for key in shown}) for each in (was, now)]
            yield f"Parameter {name}", words[0], words[1], partial(number, name)


def _record_changes(old: Case, new: Case) -> Iterator[Found]:
    before, after = old.record, new.record

    def take(*fields: str) -> Edit:
        return lambda case: replace(
            case, record=replace(case.record, **{name: getattr(after, name) for name in fields})
        )

    if (before.versions, before.version, before.unit) != (after.versions, after.version, after.unit):
        # Tests and periods name their versions, so they cannot change apart from them.
        edit = take("versions", "version", "unit", "converted", "campaigns", "periods", *_DERIVED)
        edit = partial(_with_versions, edit, new)
        yield "Versions and their record", _record_words(before), _record_words(after), edit
    else:
        for what, field, units in (
            ("Tests", "campaigns", "campaign_units"),
            ("Fleet", "periods", "fleet_unit"),
        ):
            was, now = getattr(before, field), getattr(after, field)
            if was != now:
                yield (
                    what,
                    _entries(was, now),
                    _entries(now, was),
                    partial(_explained, take(field, units, "converted")),
                )
    if (was := _faults(before)) != (now := _faults(after)):
        # A fault names its versions and explains failures, so it comes with the record that it belongs to.
        edit = take("versions", "version", "campaigns", "periods", *_DERIVED)
        yield "Faults found", _entries(was, now), _entries(now, was), edit
    if before.horizon != after.horizon:
        yield "Horizon", count(before.horizon), count(after.horizon), take("horizon")


def _faults(record: Record) -> list[StatedFault]:
    return [*(each.stated for each in record.faults), *record.set_aside]


def _with_versions(edit: Edit, new: Case, case: Case) -> Case:
    """What was stated of a version that is gone, or is now the first or the one assessed, cannot stay."""
    record = new.record
    kept = {
        name: own
        for name, own in case.stated.versions.items()
        if name in record.versions[1:] and not own.prior
    }
    kept |= {name: own for name, own in case.stated.versions.items() if own == new.stated.versions.get(name)}
    return restated(edit(case), versions=kept)


def _explained(edit: Edit, case: Case) -> Case:
    """Other tests or periods have other failures, which the faults must explain anew."""
    record, problems = edit(case).record, Problems()
    faults = [(each.stated, "") for each in record.faults]
    found, unexplained = explain(
        faults, failures_of(record.campaigns, record.periods), list(record.versions), problems
    )
    return replace(case, record=replace(record, faults=found, unexplained=unexplained))


def _record_words(record: Record) -> str:
    demands, failures = map(sum, zip(*map(record.totals, record.versions), strict=True))
    return (
        f"assessing {record.version or 'one unnamed version'} of {_words(record.versions)}: "
        f"{count(demands)} {record.unit} and {plural(int(failures), 'failure')} in all"
    )


def _entries(own: Sequence[Any], other: Sequence[Any]) -> str:
    """The campaigns or periods that the other case does not have."""
    shared = set(other)
    found = [
        _period_words(each) if isinstance(each, Period) else _words(each)
        for each in own
        if each not in shared
    ]
    if len(found) > _MOST_ENTRIES:
        found[_MOST_ENTRIES:] = [f"and {len(found) - _MOST_ENTRIES} more"]
    return "; ".join(found) or ("the rest unchanged" if own else "none")


def _period_words(period: Period) -> str:
    label = f"{period.label} ({period.version})" if period.version else period.label
    outcome = "planned" if period.planned else plural(period.failures, "failure")
    return f"{label}: {count(period.exposure)}, {outcome}"


def _other_changes(old: Case, new: Case) -> Iterator[Found]:
    def take(key: str, case: Case) -> Case:
        return replace(case, stated=case.stated.model_copy(update={key: getattr(new.stated, key)}))

    for key in type(new.stated).model_fields:
        if key not in _LOADED and (was := getattr(old.stated, key)) != (now := getattr(new.stated, key)):
            yield key.capitalize().replace("_", " "), _words(was), _words(now), partial(take, key)
    if (was := _raised(old)) != (now := _raised(new)):
        yield (
            "Defeaters from reading the files",
            _words(was),
            _words(now),
            partial(replace, remarks=new.remarks),
        )
    if old.stated.methods != new.stated.methods or _method_inputs(old) != _method_inputs(new):
        yield (
            "Methods, or the files that they read",
            _words(old.stated.methods),
            _words(new.stated.methods),
            lambda case: replace(take("methods", case), methods=new.methods, path=new.path),
        )


def _raised(case: Case) -> list[str]:
    return [each.id for each in case.remarks if each.open]


def _method_inputs(case: Case) -> list[object]:
    files = [*case.methods.files, *(file for finding in assess(case).findings for file in finding.files)]
    return [case.methods.counts, case.methods.categories, *(file.read_bytes() for file in files)]

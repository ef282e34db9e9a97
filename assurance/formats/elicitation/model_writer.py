"""Writing a model as the file that it came from, with only the changed numbers rewritten."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from ruamel.yaml import YAML, events

from assurance.elicitation.elicited_model import calibrated, unpooled
from assurance.elicitation.pooling import Panel, pool
from assurance.errors import InputError
from assurance.formats.atomic import write_atomically
from assurance.formats.elicitation.record_file import RecordFile
from assurance.formats.learned_file import learned_layer
from assurance.formats.model_file import (
    ModelFile,
    find_model,
    load_model,
    read_model,
    relative,
    shipped_models,
)
from assurance.formats.text import read_text
from assurance.formats.yaml_file import MOST_BYTES, parse_yaml
from assurance.formats.yaml_flow import flow
from assurance.network.definition import OPTIONAL, OVERALL, Model
from assurance.network.parameters import UNANSWERED, FaultSize, Origin, Parameter

__all__ = [
    "base_name",
    "lacking",
    "model_text",
    "model_to_pool",
    "relative",
    "unanswered",
    "write_elicited_model",
]

_FIRST = (
    "value",
    "low",
    "high",
    "level",
    "edges",
    "weights",
    "origin",
    "by",
    "date",
    "source",
    "pool",
    "rationale",
)
_ABOUT_ORIGINS = re.compile(r"illustrative|elicited", re.IGNORECASE)


class _StandIn(Parameter):
    """A temporary value, from the record, for a parameter that the model lacks.

    It lets the pool be reviewed, and is never written to a file.
    """


def model_to_pool(template: Path | None, record: Path) -> Model:
    """The model in `template` without what this record gave it, so that no withdrawn answer lives on in it.

    Its `missing` names the parameters that neither the model nor the record gives.
    """
    file, usual = read_model(template), load_model()
    if template is None:
        return file.model
    _refuse_learned(file)

    held = RecordFile(record).read()
    theirs = {
        each.source
        for each in file.model.origins.values()
        if any(held.spelled(expert.name) in held.people for expert in each.experts)
    }

    def from_record(source: str) -> bool:
        """Whether `source` names this record.

        If that file is missing, the record is taken to have moved if its file name or its experts are the same.
        """
        path = file.path.parent / source
        moved = not path.exists() and (path.name == record.name or source in theirs)
        return moved or path.resolve() == record.resolve()

    model, base = file.model, file.base
    while base:
        # In a file that extends another, a pooled value replaces that of the base unless it says otherwise.
        inherited = _inherited(base, file.path)
        before = {
            name: inherited.get(name, UNANSWERED)
            for name, each in model.origins.items()
            if not _by_hand(each) and from_record(each.source) and (name in inherited or name not in OPTIONAL)
        }
        model, base = model.with_numbers(before), base.base
    model = unpooled(model, from_record, usual if model.resembles(usual) else None)
    if not model.missing or not (held.standing() or held.agreed()):
        return model
    answered = calibrated(pool(held, model))
    return model.with_numbers(
        {
            name: _StandIn(
                **dict(answered.parameters[name].made_up("From this record.")) | {"replaces": None}
            )
            for name in model.missing
            if name not in answered.missing
        }
    )


def lacking(model: Model) -> list[str]:
    """The parameters that the model's own files do not give, though a record may."""
    return [name for name, each in model.parameters.items() if _is_lacking(each)]


def unanswered(panel: Panel) -> list[str]:
    """The parameters that the panel's model lacks, and that this pool does not give."""
    given = {each.question.parameter for each in panel.pooled.values()}
    return [name for name in lacking(panel.model) if name not in given]


def write_elicited_model(
    panel: Panel, record: Path, output: Path, template: Path | None = None, level: str | None = None
) -> Model:
    """Write the panel's model, laid out like `template`, its file. Only another model is ever overwritten.

    If `template` extends a model, so does the new file, and it holds only the numbers that differ from that one's.
    """
    file = read_model(template)
    _refuse_learned(file)
    _check_output(output, file)
    base, text = file.base, read_text(file.path, limit=MOST_BYTES)
    if base and file.path in shipped_models().values():
        base, text = file, f"format: 1\nextends: {file.path.stem}\n"
    folder = (file.path if template else output).parent
    moved = panel.model.with_sources(lambda source: relative(folder / source, output))
    model = calibrated(replace(panel, model=moved), relative(record, output), level)
    stated, inherited = (
        _numbers(parse_yaml(text, "the model").content),
        _inherited(base, output) if base else {},
    )
    numbers = {}
    for name, number in model.origins.items():
        stated_here = not base or _by_hand(stated.get(name))
        if not _is_lacking(number) and (stated_here or number != inherited.get(name)):
            # A copy of the base's value would miss the base's later corrections.
            forget = not stated_here or _is_lacking(getattr(number, "replaces", None))
            numbers[name] = number.model_copy(update={"replaces": None}) if forget else number
    text = model_text(numbers, text, base_name(base.path, output) if base else "")
    if len(text.encode()) > MOST_BYTES:
        raise InputError.at(output, "the model would be too large to read back", "Shorten the rationales.")
    write_atomically(output, text)
    return model.with_numbers(numbers | dict.fromkeys(unanswered(panel), UNANSWERED))


def _refuse_learned(template: ModelFile) -> None:
    if (learned := learned_layer(template)) and learned.base:
        cause = (
            f"{learned.path.name} was learned from past projects, and answers would replace what they showed"
        )
        remedy = (
            f"Use its starting model ({base_name(learned.base.path, template.path)}) while you elicit and pool. "
            "Then run 'assurance learn' again, and give it the panel's model with '--model'."
        )
        raise InputError.at(template.path, cause, remedy)


def _check_output(output: Path, template: ModelFile) -> None:
    remedy = "Choose another name."
    if output.resolve() in map(Path.resolve, shipped_models().values()):
        raise InputError.at(output, "this is the model that comes with the package", remedy)
    if output.resolve() in map(Path.resolve, template.files[1:]):
        raise InputError.at(output, f"{template.path.name} extends this model, and cannot replace it", remedy)
    if output.exists():
        try:
            read_model(output)
        except InputError:
            raise InputError.at(output, "exists, and is not a model", remedy) from None


def _is_lacking(number: Origin | None) -> bool:
    return number is UNANSWERED or isinstance(number, _StandIn)


def _by_hand(number: Origin | None) -> bool:
    """Whether the file states a value that was not pooled, either in use or under `replaces`."""
    return number is not None and bool(not number.pool or getattr(number, "replaces", None))


def _inherited(base: ModelFile, child: Path) -> dict[str, Origin]:
    return base.model.with_sources(lambda source: relative(base.path.parent / source, child)).origins


def base_name(base: Path, child: Path) -> str:
    if base in shipped_models().values():
        return base.stem
    name = relative(base, child)
    # Should the file go missing, a shipped model of the same name must not take its place.
    return (
        f"./{name}" if find_model(Path(name).stem) in shipped_models().values() and "/" not in name else name
    )


def _numbers(content: dict[str, Any]) -> dict[str, Origin]:
    """The numbers that one file states."""
    stated = content.get("parameters") or {}
    numbers: dict[str, Origin] = {name: Parameter.model_validate(each) for name, each in stated.items()}
    if "fault_size" in content:
        numbers["fault_size"] = FaultSize.model_validate(content["fault_size"])
    return numbers


def _structure(content: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in content.items() if key not in ("format", "parameters", "fault_size")}


def model_text(numbers: Mapping[str, Origin], template: str, extends: str = "") -> str:
    """The model file `template`, with these numbers in place of its own, and with this name for its base."""
    content = parse_yaml(template, "the model").content
    structure = _structure(content) | ({"extends": extends} if extends else {})
    with suppress(InputError, ValidationError):
        text = _retitled(_edited(template, _numbers(content), numbers, extends), numbers)
        written = parse_yaml(text, "the model").content
        if (_structure(written), _plain(_numbers(written))) == (structure, _plain(numbers)):
            return text
    # Anchors or flow style tie the entries together, so the layout cannot be kept.
    remarks = re.match(r"(\s*#.*\n)*", template)
    lines = "".join(f"{key}: {flow(value)}\n" for key, value in {"format": 1, **structure}.items())
    return _retitled((remarks[0] if remarks else "") + _edited(lines, {}, numbers, ""), numbers)


def _plain(numbers: Mapping[str, Origin]) -> dict[str, Any]:
    return {name: each.model_dump() for name, each in numbers.items()}


def _edited(text: str, before: Mapping[str, Origin], numbers: Mapping[str, Origin], extends: str) -> str:
    text = text.removesuffix("\n") + "\n"
    spans, added = list(_spans(text)), [name for name in numbers if name not in (*before, "fault_size")]
    last = next((span for span in reversed(spans) if span[0][0] == "parameters"), None)
    emptied = not any(name != "fault_size" for name in numbers)
    if "fault_size" in numbers.keys() - before.keys():
        text += _entry("fault_size", numbers["fault_size"], 2) + "\n"
    if added and last:
        _, _, end, indent = last
        head, line, tail = text[:end], *text[end:].partition("\n")[::2]
        entries = "".join(f"{' ' * indent}{_entry(name, numbers[name], indent + 2)}\n" for name in added)
        text = f"{head}{line}\n{entries}{tail}"
    for keys, start, end, indent in reversed(spans):
        if keys == ("extends",):
            text = f"{text[:start]}extends: {flow(extends)}{text[end:]}" if extends else text
        elif keys[-1] not in numbers:
            text = text[: start - indent] + text[end:].partition("\n")[2]
        elif numbers[keys[-1]] != before[keys[-1]]:
            # A comment that follows a number on its line was about that number.
            rest = re.sub(r"\A[ \t]*#.*", "", text[end:])
            text = text[:start] + _entry(keys[-1], numbers[keys[-1]], indent + 2) + rest
    if emptied or not last:
        text = re.sub(r"(?m)^parameters: *(\{ *\})? *\n", "", text)
    if added and not last:
        text += "parameters:\n" + "".join(f"  {_entry(name, numbers[name], 4)}\n" for name in added)
    return text


def _entry(name: str, number: Origin, indent: int) -> str:
    content = number.model_dump(exclude_defaults=True)
    lines = [f"{key}: {flow(content[key])}" for key in _FIRST if key in content]
    if number.experts:
        lines += ["experts:", *(f"  - {flow({k: v for k, v in each if v != ''})}" for each in number.experts)]
    if pairs := content.get("quantiles"):
        rows = (", ".join(map(flow, pairs[at : at + 3])) for at in range(0, len(pairs), 3))
        lines += ["quantiles: [", *(f"  {row}," for row in rows), "  ]"]
    if before := content.get("replaces"):
        lines.append(f"replaces: {flow(before)}")
    return "\n".join([f"{flow(name)}:", *(" " * indent + line for line in lines)])


def _retitled(text: str, numbers: Mapping[str, Origin]) -> str:
    """Replace what the opening comment says of the numbers' origins, which is no longer so."""
    lines = text.split("\n")
    length = next(at for at, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("#"))
    paragraphs = re.split(r"(?m)^[# ]*\n", "".join(f"{line}\n" for line in lines[:length]))
    kept = [each for each in paragraphs if each and not _ABOUT_ORIGINS.search(each)]
    origins = [each.origin for name, each in numbers.items() if name != OVERALL]
    left, total = origins.count("illustrative"), len(origins)
    made_up = "illustrative"
    if left and any("model-written" in each for each in paragraphs if each not in kept):
        made_up += " and model-written"
    note = f"# Written by `assurance elicit`. Each parameter here names its origin: {left} of {total} are {made_up}.\n"
    return "#\n".join([*kept, note]) + "\n".join(lines[length:])


def _spans(text: str) -> Iterator[tuple[tuple[str, ...], int, int, int]]:
    """The keys, start, end and column of `extends`, the fault size and each parameter, from key to last value."""
    stream: Iterator[Any] = YAML(typ="base", pure=True).parse(text)
    end = 0

    def walk(first: Any, keys: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], int, int, int]]:
        nonlocal end
        if not isinstance(first, events.CollectionStartEvent):
            end = len(text[: first.end_mark.index].rstrip())
            return
        while not isinstance(event := next(stream), events.CollectionEndEvent):
            if isinstance(first, events.SequenceStartEvent):
                yield from walk(event, (*keys, ""))
                continue
            inner = (*keys, event.value)
            yield from walk(next(stream), inner)
            if inner in (("extends",), ("fault_size",)) or keys == ("parameters",):
                yield inner, event.start_mark.index, end, event.start_mark.column
        if first.flow_style:
            end = event.end_mark.index

    yield from walk(next(event for event in stream if isinstance(event, events.MappingStartEvent)), ())

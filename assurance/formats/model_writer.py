"""Writing a model as the file that it came from, with only the changed numbers rewritten."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events

from assurance.elicitation.elicited_model import calibrated, unpooled
from assurance.elicitation.pooling import Panel
from assurance.errors import InputError
from assurance.formats.atomic import write_atomically
from assurance.formats.model_file import default_model_path, load_model
from assurance.formats.text import read_text
from assurance.formats.yaml_file import MOST_BYTES, parse_yaml
from assurance.formats.yaml_flow import flow
from assurance.network.definition import Model
from assurance.network.parameters import Origin

__all__ = ["model_text", "model_to_pool", "relative", "write_elicited_model"]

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


def relative(path: Path, beside: Path) -> str:
    """`path` as the file `beside` would name it."""
    try:
        return Path(os.path.relpath(path.resolve(), beside.resolve().parent)).as_posix()
    except ValueError:  # another drive
        return path.resolve().as_posix()


def model_to_pool(template: Path | None, record: Path) -> Model:
    """The model in `template` without what this record gave it, so that no withdrawn answer lives on in it."""
    model, usual = load_model(template), load_model()
    if template is None:
        return model
    return unpooled(
        model,
        lambda source: (template.parent / source).resolve() == record.resolve(),
        usual if model.resembles(usual) else None,
    )


def write_elicited_model(
    panel: Panel, record: Path, output: Path, template: Path | None = None, level: str | None = None
) -> Model:
    """Write the panel's model, laid out like `template`, its file. Only another model is ever overwritten."""
    if output.resolve() == default_model_path().resolve():
        raise InputError.at(output, "this is the model that comes with the package", "Choose another name.")
    if output.exists():
        try:
            load_model(output)
        except InputError:
            raise InputError.at(output, "exists, and is not a model", "Choose another name.") from None
    base = panel.model.with_sources(lambda source: relative((template or output).parent / source, output))
    model = calibrated(replace(panel, model=base), relative(record, output), level)
    text = model_text(model, read_text(template or default_model_path(), limit=MOST_BYTES))
    if len(text.encode()) > MOST_BYTES:
        raise InputError.at(output, "the model would be too large to read back", "Shorten the rationales.")
    write_atomically(output, text)
    return model


def model_text(model: Model, template: str) -> str:
    """The text of `model`, which differs from the model in `template` only in its numbers."""
    before, text = parse_yaml(template, "the model").validate(Model), template
    changed = {name for name, number in model.origins.items() if number != before.origins.get(name)}
    spans = list(_spans(template))
    if added := [name for name in model.parameters if name not in before.parameters]:
        _, _, end, indent = next(span for span in reversed(spans) if span[0][0] == "parameters")
        head, line, tail = text[:end], *text[end:].partition("\n")[::2]
        entries = "".join(
            f"{' ' * indent}{_entry(name, model.parameters[name], indent + 2)}\n" for name in added
        )
        text = f"{head}{line}\n{entries}{tail}"
    for keys, start, end, indent in reversed(spans):
        if keys[-1] not in model.origins:
            text = text[: start - indent] + text[end:].partition("\n")[2]
        elif keys[-1] in changed:
            # A comment that follows a number on its line was about that number.
            rest = re.sub(r"\A[ \t]*#.*", "", text[end:])
            text = text[:start] + _entry(keys[-1], model.origins[keys[-1]], indent + 2) + rest
    text = _retitled(text, model)
    with suppress(InputError):
        if parse_yaml(text, "the model").validate(Model).model_dump() == model.model_dump():
            return text
    # Anchors or flow style tie the entries together, so the layout cannot be kept.
    content = model.model_dump(exclude_defaults=True, exclude={"parameters", "fault_size"})
    remarks = re.match(r"(\s*#.*\n)*", template)
    lines = [f"{key}: {flow(value)}" for key, value in content.items()]
    lines += [_entry("fault_size", model.fault_size, 2), "parameters:"]
    lines += [f"  {_entry(name, number, 4)}" for name, number in model.parameters.items()]
    text = _retitled((remarks[0] if remarks else "") + "\n".join(lines) + "\n", model)
    parse_yaml(text, "the model").validate(Model)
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


def _retitled(text: str, model: Model) -> str:
    """Replace what the opening comment says of the numbers' origins, which is no longer so."""
    lines = text.split("\n")
    length = next(at for at, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("#"))
    paragraphs = re.split(r"(?m)^[# ]*\n", "".join(f"{line}\n" for line in lines[:length]))
    kept = [each for each in paragraphs if each and not _ABOUT_ORIGINS.search(each)]
    left, total = len(model.illustrative), len(model.origins)
    made_up = "illustrative"
    if left and any("model-written" in each for each in paragraphs if each not in kept):
        made_up += " and model-written"
    note = f"# Written by `assurance elicit`. Each parameter names its origin: {left} of {total} are {made_up}.\n"
    return "#\n".join([*kept, note]) + "\n".join(lines[length:])


def _spans(text: str) -> Iterator[tuple[tuple[str, ...], int, int, int]]:
    """The keys, start, end and column of the fault size and of each parameter, from its key to its last value."""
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
            if inner == ("fault_size",) or keys == ("parameters",):
                yield inner, event.start_mark.index, end, event.start_mark.column
        if first.flow_style:
            end = event.end_mark.index

    yield from walk(next(event for event in stream if isinstance(event, events.MappingStartEvent)), ())

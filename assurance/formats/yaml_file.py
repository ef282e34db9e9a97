"""Reading YAML into a schema, with a line number for every problem.

Scalars stay text until the schema reads them, so `no`, `6.10` and `1e-9` mean what their field says.
"""

import re
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError
from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from assurance.errors import InputError, Problem, Problems
from assurance.formats.schema_flaws import flaws_of
from assurance.formats.text import read_text
from assurance.schema import Flaw, Strict

__all__ = ["YamlFile", "parse_yaml", "read_yaml"]

MOST_BYTES = 2_000_000
MOST_DEPTH = 32
MOST_VALUES = 200_000
"""Counted with aliases expanded."""

_NULLS = ("", "~", "null", "Null", "NULL")

Keys = tuple[str | int, ...]
Schema = TypeVar("Schema", bound=Strict)


@dataclass(frozen=True)
class YamlFile:
    name: str
    content: Any
    lines: dict[Keys, int]
    parsed: bool = False
    """Whether the content came from YAML text, which cannot hold a table in place of a file's name."""

    def place(self, *keys: str | int) -> str:
        """The file, line and keys of a value, or of the nearest one above it that is written."""
        path = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys).removeprefix(
            "."
        )
        lines = (self.lines[keys[:end]] for end in range(len(keys), -1, -1) if keys[:end] in self.lines)
        return self.name + next((f", line {line}" for line in lines), "") + (f" ({path})" if path else "")

    def problem(self, flaw: Flaw) -> Problem:
        return Problem(self.place(*flaw.where), flaw.cause, flaw.remedy)

    def validate(self, schema: type[Schema]) -> Schema:
        if not isinstance(self.content, dict):
            state = "empty" if self.content is None else "not a list of 'key: value' lines"
            raise InputError.at(self.name, f"the file is {state}", "It should start with 'format: 1'.")
        try:
            record = schema.model_validate(self.content, context={"parsed": self.parsed})
        except ValidationError as error:
            flaws = flaws_of(error, schema)
            # A newer format may differ in any way, so the other complaints would only mislead.
            newer = [flaw for flaw in flaws if flaw.where == ("format",) and "newer" in flaw.cause]
            raise InputError(*map(self.problem, newer or flaws)) from None
        if flaws := list(record.flaws()):
            raise InputError(*map(self.problem, flaws))
        return record


def read_yaml(path: Path, warn: Callable[[str], None] | None = None) -> YamlFile:
    # Each variant of a case reads its files again. The key is the text, so an edited file is never served stale.
    cached = _parsed(read_text(path, limit=MOST_BYTES, warn=warn), str(path))
    return replace(cached, content=deepcopy(cached.content), lines=dict(cached.lines))


def parse_yaml(text: str, name: str) -> YamlFile:
    # Word processors and web pages leave no-break spaces where indentation was meant.
    text = re.sub(r"(?m)^[ \u00a0-]+|:\u00a0", lambda match: match[0].replace("\u00a0", " "), text)
    reader = _PlainDataBuilder(name, YAML(typ="base", pure=True).parse(text))
    try:
        content = reader.document()
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = mark.line if mark else text.count("\n", 0, getattr(error, "position", 0))
        cause = getattr(error, "problem", None) or str(error).splitlines()[0]
        remedy = "Indent with spaces, not tabs, and put text that holds ': ' or '#' in quotes."
        raise InputError.at(f"{name}, line {line + 1}", f"this is not valid YAML: {cause}", remedy) from None
    reader.problems.raise_if_any()
    return YamlFile(name, content, reader.lines, parsed=True)


_parsed = lru_cache(maxsize=8)(parse_yaml)


class _PlainDataBuilder:
    """Builds plain data from parser events, stopping as soon as a limit is passed."""

    def __init__(self, name: str, stream: Iterator[Any]) -> None:
        self.name, self.stream = name, stream
        self.lines: dict[Keys, int] = {(): 1}
        self.problems = Problems()
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0
        self.last: Any = None

    def document(self) -> Any:
        contents: list[Any] = []
        for event in self.stream:
            if isinstance(event, events.NodeEvent) and (content := self.value(event, ())) is not None:
                if contents:
                    raise InputError.at(
                        self.at(event), "a second YAML document starts here", "Remove the '---'."
                    )
                contents.append(content)
        return contents[0] if contents else None

    def at(self, event: Any) -> str:
        return f"{self.name}, line {event.start_mark.line + 1}"

    def text(self, event: Any) -> str:
        """A scalar, with the pairs of escapes that JSON writes for one character joined."""
        written: str = event.value
        try:
            return written.encode("utf-16", "surrogatepass").decode("utf-16")
        except UnicodeDecodeError:
            cause = "a \\u escape gives half of a character"
            raise InputError.at(self.at(event), cause, "Write the character itself.") from None

    def value(self, event: Any, keys: Keys) -> Any:
        if len(keys) > MOST_DEPTH:
            raise InputError.at(self.at(event), f"values are nested more than {MOST_DEPTH} deep")
        self.lines.setdefault(keys, event.start_mark.line + 1)
        before, size = self.values, 1
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError.at(self.at(event), f"the alias *{event.anchor} has no anchor before it")
            content, size = self.anchors[event.anchor]
        elif isinstance(event, events.ScalarEvent):
            content = None if not event.style and event.value in _NULLS else self.text(event)
            self.last = event
        elif isinstance(event, events.SequenceStartEvent):
            content = self.sequence(keys)
        else:
            content = self.mapping(keys)
        self.values += size
        if self.values > MOST_VALUES:
            raise InputError.at(
                self.at(event), f"there are more than {MOST_VALUES:,} values, counting aliases"
            )
        if event.anchor and not isinstance(event, events.AliasEvent):
            self.anchors[event.anchor] = content, self.values - before
        return content

    def continues_number(self, event: Any, pattern: str) -> bool:
        """Whether YAML has cut a number at its comma, as in {demands: 10,000}."""
        return bool(
            isinstance(event, events.ScalarEvent)
            and self.last
            and event.start_mark.index == self.last.end_mark.index + 1
            and self.last.value[-1:].isdigit()
            and re.fullmatch(pattern, event.value)
        )

    def sequence(self, keys: Keys) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            if items and self.continues_number(event, r"0\d\d"):
                items[-1], self.last = f"{items[-1]},{event.value}", event
            else:
                items.append(self.value(event, (*keys, len(items))))
        return items

    def mapping(self, keys: Keys) -> dict[str, Any]:
        items: dict[str, Any] = {}
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise InputError.at(self.at(event), "a key must be plain text")
            key = self.text(event)
            cut = items and self.continues_number(event, r"\d[\d.]*%?")
            repeated = self.lines.get((*keys, key)) if key in items else None
            self.lines[(*keys, key)] = event.start_mark.line + 1
            content = self.value(next(self.stream), (*keys, key))
            if cut and content is None:
                previous = next(reversed(items))
                items[previous], self.last = f"{items[previous]},{key}", event
            elif repeated:
                self.problems.add(self.at(event), f"{key!r} is repeated from line {repeated}", "Keep one.")
            else:
                items[key] = content
        return items

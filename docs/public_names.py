"""The public names and the parts of their docstrings. The site's API reference and the tests both use them."""

import inspect
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from importlib import import_module
from typing import Any, NamedTuple, get_args

MODULES = ("assurance", "assurance.studies", "assurance.views", "assurance.methods", "assurance.elicitation")

_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_ENTRY = re.compile(r"^(\S.*)((?:\n(?: .*|$))*)", re.MULTILINE)


class Entry(NamedTuple):
    """One item of a section such as Parameters. Under Returns, `head` is the type."""

    head: str
    kind: str
    text: str

    @property
    def names(self) -> list[str]:
        return [name.strip(" *") for name in self.head.split(",")]


def sections(thing: Any) -> dict[str, str]:
    """Heading → text of a NumPy-style docstring, with the opening under "".

    A docstring that is inherited, or that `dataclass` generated, counts as none.
    """
    text = inspect.cleandoc(thing.__doc__ or "")
    if text.startswith(f"{thing.__name__}("):
        text = ""
    parts = ["", *_HEADING.split(text)]
    return {heading: body.strip("\n") for heading, body in zip(parts[::2], parts[1::2], strict=True)}


def entries(section: str) -> list[Entry]:
    found = []
    for line, text in _ENTRY.findall(section):
        head, _, kind = line.partition(" : ")
        found.append(Entry(head, kind, " ".join(text.split())))
    return found


def public(module: str) -> dict[str, Any]:
    """The functions and classes in a module's `__all__`."""
    loaded = import_module(module)
    named = {name: getattr(loaded, name) for name in sorted(loaded.__all__, key=str.casefold)}
    return {name: thing for name, thing in named.items() if not inspect.ismodule(thing)}


def documented_methods(thing: Any) -> dict[str, Callable[..., Any]]:
    """The methods of a class whose docstrings have sections."""
    return {
        name: member
        for name, member in (inspect.getmembers_static(thing) if inspect.isclass(thing) else ())
        if inspect.isfunction(member)
        and member.__module__.startswith(thing.__module__.partition(".")[0])
        and (name == "__call__" or not name.startswith("_"))
        and len(sections(member)) > 1
    }


def parameters(thing: Any) -> list[inspect.Parameter]:
    if hasattr(thing, "model_rebuild"):
        # Until its first use, a pydantic class has only `**data`.
        thing.model_rebuild()
    found = inspect.signature(thing).parameters.values()
    return [each for each in found if each.name != "self" and not each.name.startswith("_")]


def documented_properties(thing: Any) -> list[Callable[..., Any]]:
    """The function behind each property that a class lists under Attributes."""
    listed = {name for entry in entries(sections(thing).get("Attributes", "")) for name in entry.names}
    members = [inspect.getattr_static(thing, name, None) for name in sorted(listed)]
    plain = [each.fget for each in members if isinstance(each, property)]
    return plain + [each.func for each in members if isinstance(each, cached_property)]


def returned_classes(thing: Any) -> Iterator[type]:
    """The package's classes that a function returns, or that a class holds or its documented methods return."""
    annotations = inspect.get_annotations(thing)
    waiting = list(annotations.values()) if inspect.isclass(thing) else [annotations.get("return")]
    for annotation in waiting:
        if inner := get_args(annotation):
            waiting.extend(inner)
        elif inspect.isclass(annotation) and annotation.__module__.startswith("assurance."):
            yield annotation
    for method in (*documented_methods(thing).values(), *documented_properties(thing)):
        yield from returned_classes(method)


def result_classes() -> list[type]:
    """The documented classes that users get back, and do not import."""
    named = [thing for module in MODULES for thing in public(module).values()]
    reached = list(named)
    for thing in reached:
        for each in returned_classes(thing):
            if each not in reached and ("Attributes" in sections(each) or documented_methods(each)):
                reached.append(each)
    return sorted(reached[len(named) :], key=lambda each: each.__name__)


def api_groups() -> dict[str, dict[str, Any]]:
    """Module, or "Results" → full name → function or class."""
    groups = {
        module: {f"{module}.{name}": thing for name, thing in public(module).items()} for module in MODULES
    }
    groups["Results"] = {f"{each.__module__}.{each.__name__}": each for each in result_classes()}
    return groups

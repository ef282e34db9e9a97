"""The names that a release offers: commands and flags, functions and arguments, and JSON keys.

Each line of a stored `interface.txt` is one thing, and then the names that it has.
"""

import inspect
import json
from importlib import import_module

import typer

import assurance
from assurance.cli.app import build
from docs.public_names import documented_methods, entries, sections

# The keys below these are the case's own names.
NAMED_BY_THE_CASE = {"clusters", "factors", "columns", "totals", "left_out", "values", "weights", "without"}


def commands(command=None, name="assurance"):
    command = command or typer.main.get_command(build())
    yield " ".join(
        [
            name,
            *sorted(
                flag
                for each in command.params
                for flag in (*each.opts, *each.secondary_opts)
                if flag[0] == "-"
            ),
        ]
    )
    for own, each in getattr(command, "commands", {}).items():
        yield from commands(each, f"{name}.{own}")


def arguments(thing):
    """For what the package makes and users only read, its documented attributes."""
    if thing in (assurance.Assessment, assurance.Case, assurance.System, assurance.SystemAssessment):
        named = [name for entry in entries(sections(thing)["Attributes"]) for name in entry.names]
        present = {*dir(thing), *thing.__dataclass_fields__} - {"derivation", "setup"}
        return [name for name in (*named, *documented_methods(thing)) if name in present]
    return getattr(thing, "model_fields", None) or (
        inspect.signature(thing).parameters if callable(thing) else ()
    )


def functions():
    for part in ("", ".studies", ".views", ".methods", ".elicitation"):
        module = import_module(f"assurance{part}")
        for name in module.__all__:
            yield " ".join([f"{module.__name__}:{name}", *arguments(getattr(module, name))])


def keys(value, name):
    if isinstance(value, list):
        for each in value:
            yield from keys(each, name)
    elif isinstance(value, dict) and name.rpartition(".")[2] not in NAMED_BY_THE_CASE:
        yield " ".join([name, *value])
        for key, each in value.items():
            yield from keys(each, f"{name}.{key}")


def words(lines):
    return {(line.split()[0], word) for line in lines for word in line.split()}


def released(folder, start):
    lines = (folder / "interface.txt").read_text(encoding="utf-8").splitlines()
    found = words(line for line in lines if line.startswith(start))
    assert found
    return found


def json_name(run):
    return f"json:{run.replace(' ', '_')}:"


def json_keys(cli, run, arguments):
    """`run` is a command, with any words in brackets that tell it from another run of that command."""
    found = json.loads(cli(*run.partition("(")[0].split(), *arguments, "--json").out)
    return keys(found, json_name(run))

"""A model file that says `extends`, laid over its base.

Entries are matched by name, and objectives by id. Lists of names grow, and nothing can be removed. A number is
replaced whole, so it never keeps the origin, the range or the rationale of the number that it replaces.
"""

from dataclasses import dataclass, field
from typing import Any

from assurance.errors import Problems
from assurance.formats.yaml_file import Keys, YamlFile
from assurance.network.definition import Model
from assurance.network.parameters import UNANSWERED

__all__ = ["extended"]

_NAMED = ("indicators", "factors", "clusters", "features")


@dataclass(frozen=True)
class _Extended(YamlFile):
    """The content of both files. Each value is placed in the file that wrote it."""

    extension: YamlFile = field(kw_only=True)
    base: YamlFile = field(kw_only=True)

    def place(self, *keys: str | int) -> str:
        if keys and keys[0] in (*_NAMED, "reports"):
            # The position in a list that has grown is not the one in the file.
            keys = tuple(key for key in keys if isinstance(key, str))
        for file in (self.extension, self.base):
            if (keys_there := self._keys_in(file, keys)) is not None:
                return file.place(*keys_there)
        return self.extension.place(*keys)

    def _keys_in(self, file: YamlFile, keys: Keys) -> Keys | None:
        """The same keys as that file has them, if it has the entry."""
        if len(keys) < 2:
            return keys
        entries = file.content.get(keys[0]) or ()
        if keys[0] != "objectives":
            return keys if keys[1] in entries or keys[0] == "fault_size" else None
        ids, name = [each["id"] for each in entries], self.content["objectives"][keys[1]]["id"]
        return ("objectives", ids.index(name), *keys[2:]) if name in ids else None


def extended(extension: YamlFile, base: YamlFile, model: Model) -> YamlFile:
    """The whole model that `extension` describes, still to be validated. `model` is what `base` holds."""
    content = model.model_dump(exclude_defaults=True, exclude={"format", "parameters", "fault_size"})
    stated = {name: each for name, each in model.parameters.items() if each is not UNANSWERED}
    content |= {"parameters": stated, "fault_size": model.fault_size}
    merge = _Merge(extension)
    for key, value in extension.content.items():
        if value is None and key in (*_NAMED, "objectives", "parameters", "reports", "rates"):
            continue
        if key == "objectives":
            value = merge.objectives(list(content[key]), value)
        elif key == "note" and isinstance(value, str):
            value = f"{model.note} {value}".strip()
        elif key == "reports":
            value = merge.entry(content.get(key, {}), value, key)
        elif key in _NAMED and isinstance(value, dict):
            known = content.get(key, {})
            value = known | {
                name: merge.entry(known.get(name), each, key, name) for name, each in value.items()
            }
        elif key in ("parameters", "rates") and isinstance(value, dict):
            value = content.get(key, {}) | value
        content[key] = value
    merge.check_meanings(model)
    merge.problems.raise_if_any()
    return _Extended(
        extension.name, content, extension.lines, extension.parsed, extension=extension, base=base
    )


class _Merge:
    def __init__(self, extension: YamlFile) -> None:
        self.extension, self.problems = extension, Problems()

    def entry(self, base: dict[str, Any] | None, changes: Any, *keys: str | int) -> Any:
        if base is None or not isinstance(changes, dict):
            return changes
        merged = dict(base)
        for key, value in changes.items():
            if value is None:
                remedy = "Give it a value, or leave the key out to keep that of the base."
                self.problems.add(self.extension.place(*keys, key), "is blank", remedy)
            elif key != "states" and isinstance(value, list) and isinstance(base.get(key), tuple):
                merged[key] = [*base[key], *(name for name in value if name not in base[key])]
            else:
                merged[key] = value
        return merged

    def objectives(self, merged: list[dict[str, Any]], changes: Any) -> list[dict[str, Any]]:
        if not isinstance(changes, list):
            remedy = "Write each as '- {id: ..., topic: ..., required: ...}'."
            self.problems.add(self.extension.place("objectives"), "must be a list", remedy)
            return merged
        seen = set()
        for index, each in enumerate(changes):
            place, ids = self.extension.place("objectives", index), [other["id"] for other in merged]
            if not (isinstance(each, dict) and isinstance(name := each.get("id"), str)):
                self.problems.add(
                    place, "has no 'id'", "Write it as '- {id: ..., topic: ..., required: ...}'."
                )
                continue
            if name in seen:
                self.problems.add(place, f"{name!r} is repeated", "Keep one.")
            elif name in ids:
                base = merged[ids.index(name)]
                if each.get("required", base["required"]) != base["required"]:
                    # The base's `least` was a limit for the base's `required`, so it is dropped with it.
                    base = {key: value for key, value in base.items() if key != "least"}
                merged[ids.index(name)] = self.entry(base, each, "objectives", index)
            else:
                # A report shows each table in one piece.
                alike = [at for at, other in enumerate(merged) if other.get("table") == each.get("table")]
                merged.insert(alike[-1] + 1 if alike else len(merged), each)
            seen.add(name)
        return merged

    def check_meanings(self, model: Model) -> None:
        """Refuse a change that would give the base's letters or numbers another meaning."""
        content = self.extension.content
        if content.get("levels", list(model.levels)) != list(model.levels):
            cause = f"a model keeps the levels of the one that it extends: {', '.join(model.levels)}"
            self.problems.add(self.extension.place("levels"), cause, "Remove this key.")
        if content.get("unit", model.unit) != model.unit and "fault_size" not in content:
            cause = f"the base's 'fault_size' is for one {model.unit}"
            self.problems.add(self.extension.place("unit"), cause, "State a 'fault_size' for the new unit.")

"""The JSON Schemas with which editors complete and check files. `make schemas` writes them."""

import ast
import inspect
import json
from itertools import pairwise

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core.core_schema import ModelSchema

from assurance.case.schema import CaseFile
from assurance.case.system_schema import SystemFile
from assurance.elicitation.record import ElicitationRecord
from assurance.formats.atomic import write_atomically
from assurance.network.definition import Model
from assurance.schema import Strict
from assurance.shipped import shipped

__all__ = ["json_schemas"]

_FILES: dict[str, type[Strict]] = {
    "case": CaseFile,
    "model": Model,
    "elicitation": ElicitationRecord,
    "system": SystemFile,
}


class _Described(GenerateJsonSchema):
    """Describes each key by the string under its field.

    Pydantic's `use_attribute_docstrings` would parse the source at every start of the command.
    """

    def model_schema(self, schema: ModelSchema) -> JsonSchemaValue:
        result = super().model_schema(schema)
        properties = result.get("properties", {})
        for record in (each for each in schema["cls"].__mro__ if issubclass(each, Strict)):
            (definition,) = ast.parse(inspect.getsource(record)).body
            for pair in pairwise(ast.iter_child_nodes(definition)):
                match pair:
                    case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        properties.get(name, {}).setdefault("description", inspect.cleandoc(text))
        return result


def _or_extending(schema: JsonSchemaValue) -> JsonSchemaValue:
    """A model that extends another may leave out any key that the base can give. A number is always whole."""
    entries = {"indicators": "Indicator", "factors": "Factor", "clusters": "Cluster", "features": "Feature"}
    kinds = schema["$defs"]
    whole = {
        key: {"additionalProperties": {"required": kinds[kind].pop("required")}}
        for key, kind in entries.items()
    }
    whole["objectives"] = {"items": {"required": kinds["Objective"]["required"]}}
    kinds["Objective"]["required"] = ["id"]
    alone = {"required": [key for key in schema["required"] if key != "format"], "properties": whole}
    return schema | {"required": ["format"], "if": {"required": ["extends"]}, "else": alone}


def _text(record: type[Strict]) -> str:
    schema = {"$schema": _Described.schema_dialect} | record.model_json_schema(schema_generator=_Described)
    return (
        json.dumps(_or_extending(schema) if record is Model else schema, indent=1, ensure_ascii=False) + "\n"
    )


def json_schemas() -> dict[str, str]:
    """File name → text."""
    return {f"{name}.schema.json": _text(schema) for name, schema in _FILES.items()}


if __name__ == "__main__":
    for file, text in json_schemas().items():
        write_atomically(shipped("schemas") / file, text)

import json

import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

from assurance.case.json_schemas import json_schemas
from assurance.shipped import shipped

FILES = [("case", path) for path in sorted(shipped("data").glob("*/case.yaml"))]
FILES += [("model", path) for path in sorted(shipped("models").glob("*.yaml"))]
FILES += [("elicitation", path) for path in shipped("data").glob("panel/*.yaml")]


def complaints(kind, content):
    schema = json.loads((shipped("schemas") / f"{kind}.schema.json").read_text(encoding="utf-8"))
    Draft202012Validator.check_schema(schema)
    return [error.message for error in Draft202012Validator(schema).iter_errors(content)]


def as_an_editor_reads(text):
    return json.loads(json.dumps(YAML(typ="safe").load(text), default=str))


@pytest.mark.slow
def test_the_published_schemas_are_current():
    assert {
        path.name: path.read_text(encoding="utf-8") for path in shipped("schemas").iterdir()
    } == json_schemas()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "path"), FILES, ids=lambda each: getattr(each, "parent", None) and each.parent.name
)
def test_an_editor_accepts_the_shipped_files_and_refuses_a_newer_format(kind, path):
    content = as_an_editor_reads(path.read_text(encoding="utf-8"))
    assert complaints(kind, content) == []
    assert len(complaints(kind, content | {"format": 2, "horizn": 1})) == 2


def test_an_editor_checks_ranges_and_allows_numbers_as_people_write_them():
    case = "format: 1\nprior: {p_nf: 90%, beta: [1, 1000]}\nhorizon: 10,000\nfleet: {file: f.csv, sheet: Log}"
    assert complaints("case", as_an_editor_reads(case)) == []
    assert len(complaints("case", as_an_editor_reads(case.replace("90%", "1.2")))) == 1


def test_an_editor_lets_only_an_extending_model_leave_keys_out():
    short = {"format": 1, "objectives": [{"id": "A-3.1"}], "clusters": {"integration": {"tests": ["A-6.1"]}}}
    assert complaints("model", short | {"extends": "do178c"}) == []
    assert {"'topic' is a required property", "'cause' is a required property"} < set(
        complaints("model", short)
    )
    bare = {"format": 1, "extends": "do178c", "parameters": {"leak": {"value": 0.1}}}
    assert "'origin' is a required property" in complaints("model", bare)

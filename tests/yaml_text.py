"""YAML text to plain data and back, for tests that write or edit a case."""

import io

from ruamel.yaml import YAML


def load_yaml(text):
    return YAML(typ="safe", pure=True).load(text)


def dump_yaml(content):
    writer, text = YAML(typ="safe", pure=True), io.StringIO()
    writer.default_flow_style = False
    writer.sort_base_mapping_type_on_output = False
    writer.dump(content, text)
    return text.getvalue()

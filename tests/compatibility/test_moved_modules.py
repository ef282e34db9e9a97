"""Import paths that releases 1.0.0 and 1.2.1 used for the files of an elicitation."""

from importlib import import_module

import pytest

IMPORTED = {
    "excalibur": ["read_excalibur"],
    "model_writer": ["write_elicited_model"],
    "questionnaire": ["write_questionnaire"],
    "record_file": ["RecordFile", "copy_synthetic_panel", "read_record", "synthetic_panel_path"],
    "returned_answers": ["add_questionnaires", "read_questionnaire"],
    "seed_table": ["read_seeds"],
    "typed_answer": ["parse_answer"],
}


@pytest.mark.parametrize("module", IMPORTED)
def test_the_old_path_gives_the_same_objects_as_the_new_one(module):
    old = import_module(f"assurance.formats.{module}")
    new = import_module(f"assurance.formats.elicitation.{module}")
    for name in IMPORTED[module]:
        assert getattr(old, name) is getattr(new, name)

import json

import pytest

from assurance import InputError, load_model
from assurance.elicitation import ElicitationRecord, calibrated, pool
from assurance.elicitation.record import Judgement
from assurance.formats.elicitation.model_writer import write_elicited_model
from assurance.formats.model_file import default_model_path

SHIPPED = default_model_path().read_text(encoding="utf-8")


def panel(model, *names):
    answers = [
        Judgement(
            expert="Zoë: #1",
            question=name,
            **dict(zip(("low", "best", "high"), (1e-9, 1e-7, 1e-4), strict=True)),
            of=None if name == "fault_size" else 100,
            time="2024-01-01",
            rationale="First line\nsecond, {line}",
        )
        for name in names
    ]
    return pool(ElicitationRecord(format=1, answers=answers), model)


@pytest.mark.slow
def test_the_file_keeps_all_that_still_holds_and_can_be_rewritten_in_place(tmp_path):
    path = tmp_path / "models" / "own.yaml"
    first = panel(load_model(), "doubt.argument", "fault_size", "leak")
    write_elicited_model(first, tmp_path / "record.yaml", path)
    assert load_model(path).model_dump() == calibrated(first, "../record.yaml").model_dump()
    path.write_text(
        path.read_text(encoding="utf-8").replace("  leak:", "  # Mine\n  leak:"), encoding="utf-8"
    )

    second = panel(load_model(path), "doubt.argument", "doubt.integration")
    write_elicited_model(second, tmp_path / "later.yaml", path, path)
    assert load_model(path).model_dump() == calibrated(second, "../later.yaml").model_dump()
    text, total = path.read_text(encoding="utf-8"), len(load_model().origins)
    assert "Every parameter here is illustrative" not in text
    assert text.count("are illustrative") == text.count(f"{total - 4} of {total} are illustrative") == 1
    comments = [
        line for line in SHIPPED.partition("format: 1")[2].splitlines() if line.lstrip().startswith("#")
    ]
    assert {*comments, SHIPPED.splitlines()[0], "  # Mine"} <= set(text.splitlines())


def test_a_template_in_flow_style_still_gives_the_model(tmp_path):
    template = tmp_path / "flow.yaml"
    template.write_text("# Mine\n" + json.dumps(load_model().model_dump(exclude_defaults=True)))
    pooled = panel(load_model(), "doubt.argument", "fault_size")
    model = write_elicited_model(pooled, tmp_path / "record.yaml", tmp_path / "own.yaml", template)
    assert load_model(tmp_path / "own.yaml").model_dump() == model.model_dump()


def test_only_a_model_is_overwritten(tmp_path):
    (record := tmp_path / "record.yaml").write_text("format: 1\n")
    with pytest.raises(InputError, match="not a model"):
        write_elicited_model(panel(load_model(), "leak"), record, record)
    assert record.read_text() == "format: 1\n"


@pytest.mark.slow
@pytest.mark.parametrize("in_flow_style", [False, True])
def test_the_scope_of_tool_reports_is_kept(tmp_path, in_flow_style):
    template = tmp_path / "template.yaml"
    text = json.dumps(load_model().model_dump(exclude_defaults=True)) if in_flow_style else SHIPPED
    template.write_text(text, encoding="utf-8")
    write_elicited_model(
        panel(load_model(), "leak"), tmp_path / "record.yaml", tmp_path / "own.yaml", template
    )
    assert load_model(tmp_path / "own.yaml").reports.mcdc_coverage == ("A-7.5",)

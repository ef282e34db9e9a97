import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from assurance import InputError, load_model
from assurance.elicitation import pool
from assurance.elicitation.record import Judgement, Wording
from assurance.formats.elicitation import record_file
from assurance.formats.elicitation.record_file import RecordFile, read_record, synthetic_panel_path


def said(expert="A", high=9, **more):
    return Judgement(
        expert=expert,
        question="doubt.argument",
        low=1e-9,
        best=2,
        high=high,
        of=1000,
        time="2024-01-01",
        **more,
    )


def test_nothing_is_written_until_something_is_added(tmp_path):
    file = RecordFile(tmp_path / "record.yaml")
    assert file.read().answers == ()
    assert list(tmp_path.iterdir()) == []


@given(st.text(max_size=40))
@example("no")
@example("a: {b} # c\n  - {d}\nanswers:\n\u2028\x85\u00a0:\u00a0\x1a\x01 '\"\\ 😀")
def test_any_text_comes_back_as_it_went_in(tmp_path_factory, text):
    path, wording = tmp_path_factory.mktemp("text") / "record.yaml", Wording.of(text)
    answer = said(f"A{text}", rationale=text, asked=wording.id)
    RecordFile(path).add([answer], [wording])
    assert (read_record(path).answers, read_record(path).wordings) == ((answer,), (wording,))


def test_an_answer_adds_one_line_and_keeps_comments(tmp_path):
    path, wording = tmp_path / "record.yaml", Wording.of("How many?")
    RecordFile(path).add([said(asked=wording.id)], [wording])
    path.write_text(before := path.read_text() + "  # Lunch\n")
    RecordFile(path).add([said("B", asked=wording.id)], [wording])
    assert path.read_text().startswith(before)
    assert path.read_text().count("\n") == before.count("\n") + 1


def test_a_record_laid_out_by_hand_loses_nothing(tmp_path):
    path = tmp_path / "record.yaml"
    path.write_text(f"# Mine\nanswers:\n- {json.dumps(said().model_dump())}\nformat: 1\n", encoding="utf-16")
    RecordFile(path).add([said("B")])
    assert read_record(path).answers == (said(), said("B"))
    assert "# Mine" in path.read_text()


def test_writers_on_one_record_keep_each_others_answers(tmp_path):
    def write(name):
        file = RecordFile(tmp_path / "record.yaml")
        for high in range(3, 13):
            file.add([said(name, high)])

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(write, "ABCD"))
    answers = read_record(tmp_path / "record.yaml").answers
    assert sorted((each.expert, each.high) for each in answers) == [
        (n, h) for n in "ABCD" for h in range(3, 13)
    ]


def test_a_write_that_is_cut_short_leaves_the_record_whole(tmp_path, monkeypatch):
    file = RecordFile(tmp_path / "record.yaml")
    file.add([said()])

    def half(path, content):
        path.write_text(content[: len(content) // 2].decode())
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", half)
    with pytest.raises(InputError, match="No space left"):
        file.add([said("B")])
    assert file.read().answers == read_record(file.path).answers == (said(),)


def test_the_record_never_grows_beyond_what_can_be_read(tmp_path, monkeypatch):
    monkeypatch.setattr(record_file, "MOST_BYTES", 1000)
    file = RecordFile(tmp_path / "record.yaml")
    file.add([said()])
    with pytest.raises(InputError, match="Nothing was added"):
        file.add([said(rationale="x" * 1000)])
    assert read_record(file.path).answers == (said(),)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("high: 9", "hihg: 9", "line 6.*Did you mean 'high'"), ("format: 1", "format: 2", "newer")],
)
def test_a_damaged_record_is_named_and_left_alone(tmp_path, old, new, words):
    file = RecordFile(tmp_path / "record.yaml")
    file.add([said()])
    file.path.write_text(damaged := file.path.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        file.add([said("B")])
    assert file.path.read_text() == damaged


def test_a_record_in_an_unknown_code_page_is_not_guessed_at(tmp_path):
    file = RecordFile(tmp_path / "record.yaml")
    file.add([said("Zoë")])
    file.path.write_bytes(file.path.read_bytes() + b"# caf\xe9\n")
    with pytest.raises(InputError, match="Save it as UTF-8"):
        file.add([said("B")])


def test_the_shipped_panel_is_synthetic_throughout_and_fits_the_model():
    record = read_record(synthetic_panel_path())
    assert all(each.synthetic for each in record.answers)
    assert not [text for text in pool(record, load_model()).warnings if "other words" in text]

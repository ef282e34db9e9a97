import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assurance.errors import InputError
from assurance.formats.yaml_file import parse_yaml, read_yaml
from assurance.schema import parse_number


def content(text):
    return parse_yaml(text, "f.yaml").content


def test_scalars_stay_as_written():
    assert content("a: no\nb: 6.10\nc: 1e-9\nd:\ne: 'null'") == {
        "a": "no",
        "b": "6.10",
        "c": "1e-9",
        "d": None,
        "e": "null",
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{demands: 1,250,000, failures: 0}", {"demands": "1,250,000", "failures": "0"}),
        ("{survival: 0,9}", {"survival": "0,9"}),
        ("[1, 10,000]", ["1", "10,000"]),
        ("[1,500]", ["1", "500"]),
        ("{a: 1,2: 3}", {"a": "1", "2": "3"}),
        ("a:\n\u00a0\u00a0-\u00a0b:\u00a01", {"a": [{"b": "1"}]}),
    ],
)
def test_numbers_and_spaces_as_people_type_them(text, expected):
    assert content(text) == expected


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1e-9", 1e-9),
        ("99.9 %", 0.999),
        ("10,000", 1e4),
        ("1 000 000", 1e6),
        ("1_000", 1e3),
        ("−1", -1),
        (".5", 0.5),
    ],
)
def test_numbers(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    "text", ["0,9", "0,999", "1,23", "nan", ".inf", "1e999", "1e-999", "ten", "", None, True]
)
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError, match=r"number|too small"):
        parse_number(text)


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", "line 3: 'a' is repeated from line 1"),
        ("a:\n\tb: 1", "line 2: this is not valid YAML"),
        ("a: 1\n---\nb: 2", "line 3: a second YAML document"),
        ("[" * 200, "nested more than 32 deep"),
        (BOMB, "more than 200,000 values"),
        ("a: &x [*x]", "no anchor"),
        ("? [a]\n: 1", "plain text"),
        ("a: 1\nb: \x07", "line 2"),
    ],
    ids=range(8),
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        content(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "f.yaml").write_bytes("name: Système de contrôle à sécurité\r\n".encode(encoding))
    assert read_yaml(tmp_path / "f.yaml").content == {"name": "Système de contrôle à sécurité"}


words = st.text("ab1,: #", max_size=5)


@given(
    st.recursive(words, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=3))
)
def test_json_is_read_as_json_reads_it(value):
    assert content(json.dumps(value)) == value


@given(st.lists(st.sampled_from([*"{}[],:-&*!|>'\"\n 01a?%", ": ", "\n  ", "---"]), max_size=25).map("".join))
def test_any_text_is_read_or_refused_cleanly(text):
    with suppress(InputError):
        assert isinstance(content(text), str | list | dict | None)


def test_a_file_read_again_shows_its_edits_and_not_those_of_an_earlier_reader(tmp_path):
    (path := tmp_path / "f.yaml").write_text("a: [1]")
    read_yaml(path).content["a"].append("2")
    assert read_yaml(path).content == {"a": ["1"]}
    path.write_text("a: [3]")
    assert read_yaml(path).content == {"a": ["3"]}

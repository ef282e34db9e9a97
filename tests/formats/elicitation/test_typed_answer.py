import pytest

from assurance import load_model
from assurance.elicitation import questions_for
from assurance.formats.elicitation.typed_answer import parse_answer

KNOWN = questions_for(load_model())


def parsed(name, text):
    return parse_answer(text, KNOWN[name], KNOWN[name].base)


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("fault_size", "1 in 1 billion", 1e-9),
        ("fault_size", "1 in a million", 1e-6),
        ("fault_size", "One in 10k", 1e-4),
        ("fault_size", "nine in ten thousand", 9e-4),
        ("fault_size", "1 in a hundred thousand", 1e-5),
        ("fault_size", "1 in 2.5 million", 4e-7),
        ("fault_size", "1/1bn", 1e-9),
        ("fault_size", "1in1000", 1e-3),
        ("fault_size", "1E-9", 1e-9),
        ("doubt.argument", "2 per thousand", 2),
        ("leak", "2 per thousand", 0.2),
        ("leak", "3 out of 10", 30),
        ("leak", "nineteen", 19),
        ("leak", "ninety", 90),
        ("loss.partial", "No effect", 0),
        ("effect.difficulty", "none", 1),
        ("effect.difficulty", "3x", 3),
    ],
)
def test_an_answer_in_words_has_its_value(name, text, value):
    assert parsed(name, text) == value


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("fault_size", "1 in a million hours"),
        ("fault_size", "1 in 1,500 million"),
        ("fault_size", "1 in half a million"),
        ("fault_size", "< 1 in a million"),
        ("fault_size", "1 in 0"),
        ("fault_size", "none"),
        ("leak", "2 per cent"),
        ("leak", "twenty five"),
        ("leak", "3x"),
        ("effect.difficulty", "1 in 10"),
    ],
)
def test_what_has_no_one_value_is_refused(name, text):
    with pytest.raises(ValueError, match=r"not a|ambiguous|does not take"):
        parsed(name, text)

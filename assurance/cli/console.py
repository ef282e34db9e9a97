"""Text for an output whose encoding lacks some characters, such as cp1252 or cp437 on Windows."""

import codecs
import io
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

__all__ = ["can_show", "plain_powers", "readable_output"]

_SIGNS = {
    "→": "->", "←": "<-", "↔": "<->", "⇒": "=>", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-",
    "×": "x", "·": "*", "•": "*", "÷": "/", "√": "sqrt ", "∞": "infinity", "∫": "integral", "∑": "sum",
    "…": "...", "−": "-", "§": "section ", "°": " degrees", "€": "EUR", "©": "(c)", "®": "(R)", "™": "(TM)",
    "′": "'", "‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "ᵢ": "_i",
    "✓": "[tick]", "✔": "[tick]", "✗": "[cross]", "✘": "[cross]", "λ": "lambda",
}  # fmt: skip
_POWER = re.compile("[⁺⁻⁰¹²³⁴-⁹]+")
_LETTER = re.compile(
    r"(LATIN|GREEK) (SMALL|CAPITAL) (?:LETTER|LIGATURE) (?:FINAL |DOTLESS )?(\w+)(?: WITH .*)?"
)


def can_show(text: str) -> bool:
    """Whether standard output has every character of the text."""
    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        return False
    return True


def plain_powers(text: str) -> str:
    """10⁻¹⁰ as 10^-10, if the output lacks any of the exponent's characters. The whole exponent is replaced."""
    return _POWER.sub(
        lambda power: power[0] if can_show(power[0]) else "^" + unicodedata.normalize("NFKC", power[0]), text
    )


@contextmanager
def readable_output() -> Iterator[None]:
    """Spell out what standard output and standard error cannot encode, and say so if anything was lost."""
    lost = False

    def spell(error: UnicodeError) -> tuple[str, int]:
        nonlocal lost
        assert isinstance(error, UnicodeEncodeError)
        spelled = "".join(map(_in_ascii, error.object[error.start : error.end]))
        lost |= "?" in spelled
        return spelled, error.end

    codecs.register_error("assurance", spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="assurance")
    try:
        yield
    finally:
        if lost:
            print(
                f"warning: characters that {sys.stdout.encoding} lacks are shown as '?'. "
                "To see them, set the environment variable PYTHONIOENCODING to utf-8.",
                file=sys.stderr,
            )


def _in_ascii(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    # Only letters are simplified. Taking the stroke from a sign such as ≮ would reverse its meaning.
    if letter := _LETTER.fullmatch(unicodedata.name(character, "")):
        script, size, name = letter.groups()
        if script == "GREEK" or len(name) <= 2:
            return name.capitalize() if size == "CAPITAL" else name.lower()
    return {"Zs": " ", "Pd": "-", "Cf": ""}.get(unicodedata.category(character), "?")

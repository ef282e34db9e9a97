"""What counts as a missing value, whichever library or file it comes from."""

import unicodedata
from decimal import Decimal
from numbers import Number
from typing import Any

__all__ = ["is_blank"]

# By name, so that pandas need not be imported.
_MISSING_TYPES = {"NoneType", "NAType", "NaTType", "MaskedConstant"}
# The YAML reader hands these over as text.
_YAML_NAN = {".nan", ".NaN", ".NAN"}
# Spaces, controls, format characters, and marks that need a letter to stand on.
_INVISIBLE_CATEGORIES = {"Zs", "Zl", "Zp", "Cc", "Cf", "Mn"}
# The Hangul fillers and the empty Braille cell, which Unicode counts as letters and as a symbol.
_INVISIBLE_CHARACTERS = "\u115f\u1160\u3164\uffa0\u2800"


def is_blank(value: Any) -> bool:
    r"""Whether a value is None, any kind of NaN or missing value, or text that shows nothing.

    >>> [is_blank(each) for each in (None, float("nan"), " \u200b", 0, "nan", [])]
    [True, True, True, False, False, False]
    """
    if isinstance(value, str):
        return value in _YAML_NAN or all(map(_is_invisible, value))
    if type(value).__name__ in _MISSING_TYPES:
        return True
    if isinstance(value, Decimal):
        return value.is_nan()
    if isinstance(value, Number) or getattr(value, "shape", None) == ():
        # Only NaN and NumPy's NaT differ from themselves.
        return bool(getattr(value, "mask", False) or value != value)
    return False


def _is_invisible(character: str) -> bool:
    return unicodedata.category(character) in _INVISIBLE_CATEGORIES or character in _INVISIBLE_CHARACTERS

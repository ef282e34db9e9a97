r"""Words in any script.

Python's `\w` and `isalnum` leave out combining marks. Those are the vowels and tones of Devanagari, Tamil, Thai, Arabic
and Hebrew, and the accents of decomposed Latin text. Two words that differ in a mark are two words.
"""

import re
import unicodedata

__all__ = ["caseless", "marks_in", "split_words"]

_GLYPH_SELECTORS = re.compile("[\u034f\u180b-\u180d\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]")
"""Unicode counts these as marks, but they only choose how a letter is drawn."""


def marks_in(text: str) -> str:
    """The combining marks that occur in a text, to put in a character class."""
    if text.isascii():
        return ""
    return "".join(sorted(each for each in set(text) if unicodedata.category(each).startswith("M")))


def caseless(text: str) -> str:
    r"""One spelling for upper and lower case, and for composed and decomposed letters.

    >>> caseless("JOSE\u0301") == caseless("Jos\u00e9"), caseless("İpek")
    (True, 'ipek')
    """
    if text.isascii():
        return text.lower()
    folded = unicodedata.normalize("NFD", _GLYPH_SELECTORS.sub("", text)).casefold()
    # The Turkish capital İ folds to an i with a second dot.
    return unicodedata.normalize("NFC", folded.replace("i\u0307", "i"))


def split_words(text: str, symbols: str = "") -> list[str]:
    """The runs of letters and digits, with their marks. Each of `symbols` is a word of its own.

    >>> split_words("रीमा_शर्मा, 5%", "%")
    ['रीमा', 'शर्मा', '5', '%']
    """
    word = r"[^\W_]+"
    if marks := marks_in(text):
        word = rf"[^\W_](?:[^\W_]|[{marks}])*"
    return re.findall("|".join([word, *map(re.escape, symbols)]), text)

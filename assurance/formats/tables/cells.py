"""The text of a cell: comparing it as people mean it, yes and no, totals and spreadsheet errors."""

import re
import unicodedata
from collections.abc import Collection
from datetime import datetime, time, timedelta
from functools import lru_cache
from itertools import islice

from assurance.letters import caseless, split_words

__all__ = [
    "BROKEN",
    "UNCALCULATED",
    "Merged",
    "Stored",
    "cell_text",
    "folded",
    "is_total",
    "key",
    "listed",
    "mentions_total",
    "parse_flag",
    "shown",
    "tidy",
    "words",
]


class Stored(str):
    """A number that a workbook stores as a number: its point is a decimal point, its trailing zeros lost."""


class Merged(str):
    """The value of a merged cell, as repeated in the rows below its first."""


UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that was saved without its result."""

BROKEN = re.compile(r"#(N/A|NV|[A-Z][A-Z/0_]+[!?])|#{3,}|Err:\d{3}")

_UNSEEN = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufe0e\ufe0f\ufeff"))
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
_NOT_RAISED = re.compile("[^¹²³⁰⁴-⁻₀-₋¼-¾⅐-⅟]+")
_YES = {"yes", "y", "true", "t", "1", "1.0", "ja", "oui", "si", "sí", "wahr", "vrai", *"✓✔✅☑"}
_NO = {"no", "n", "false", "f", "0", "0.0", "nein", "non", "falsch", "faux", *"✗✘❌☐"}

_SUM = (
    r"((grand|sub|running|fleet|overall) ?)?(total(s|e|es)?|totaal|totaux|sum|summe|somme|suma|gesamt(summe)?"
    r"|insgesamt|zwischensumme|overall|all|combined|cumulative|ytd|averages?|avg|mean|totalt|totalen|totali|totais"
    r"|summa|soma|i alt|yhteensä|razem|celkem|összesen|toplam|итого|всего|合计|合計|总计|總計|総計|합계|σ)"
)
_SCOPE = (
    r"(\w*\d\w*|of|for|the|to|date|so|far|all|years?|months?|quarters?|periods?|fleet|aircraft|vehicles?"
    r"|operators?|airlines?|customers?|tails?|airframes?|sites?|regions?|types?|a c"
    r"|versions?|tests?|campaigns?|flights?|demands?|hours|miles|failures|events|objectives|rows|observed|actual"
    r"|planned|general|jan\w*|feb\w*|mar|march|apr\w*|may|june?|july?|aug|august|sep|sept\w*|oct\w*|nov\w*"
    r"|dec|december)"
)
_TOTAL = re.compile(rf"({_SCOPE} ){{0,4}}{_SUM}( {_SCOPE}| {_SUM}){{0,4}}|(whole |entire )?fleet")


def cell_text(value: object) -> str:
    """A value that a workbook or a program holds, as the text of a cell."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return value.isoformat("seconds") if isinstance(value, time) else str(value)


def tidy(text: str) -> str:
    """A name or a number without full-width forms, invisible characters, typeset dashes or stray spaces.

    It is not for prose. Powers and fractions stay, since as plain digits they would make another number.

    >>> tidy("Ｒｉｇ  2³²")
    'Rig 2³²'
    """
    if not text.isascii():
        text = _NOT_RAISED.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text.translate(_UNSEEN))
        text = text.translate(_DASHES)
    return " ".join(text.split())


def folded(text: str) -> str:
    return tidy(text).casefold()


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """The words of a header or label, in lower case.

    >>> words("FlightHours (total)")
    ('flight', 'hours', 'total')
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", tidy(unicodedata.normalize("NFKC", text)))
    return tuple(split_words(caseless(spaced), "#%"))


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """What two spellings of one header have in common."""
    return "".join(words(text))


def shown(text: str) -> str:
    """A cell, quoted and cut short for a message."""
    text = text.strip()
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def listed(cells: Collection[str], most: int) -> str:
    """The first few cells, for a message."""
    text = ", ".join(map(shown, islice(cells, most)))
    return f"{text}, ..." if len(cells) > most else text


def is_total(text: str) -> bool:
    """Whether a label is that of a row which sums up others.

    >>> is_total("2020 Total:"), is_total("Total power loss")
    (True, False)
    """
    return len(text) < 60 and bool(_TOTAL.fullmatch(" ".join(words(text.replace("∑", "sum")))))


def mentions_total(text: str) -> bool:
    """The looser test, for labels such as periods and aircraft that have no other use for these words."""
    return is_total(text) or not {"total", "totals", "subtotal", "sum", "cumulative"}.isdisjoint(words(text))


@lru_cache(maxsize=4096)
def parse_flag(text: str) -> bool | None:
    """Yes or no in the usual spellings, or None for anything else. An X is neither: it can mean both."""
    parts = set(re.sub(r"([^\x00-\u2000])", r" \1 ", tidy(text).casefold().removesuffix(".")).split())
    if parts and parts <= _YES:
        return True
    return False if parts and parts <= _NO else None

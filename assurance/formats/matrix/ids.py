"""Objective ids as people write them: A-3.1, A3-1, Table A-3 #1, A-3[1], 6.3.1a, A-4.1–4.7, OO.10."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol

from assurance.errors import did_you_mean
from assurance.formats.tables.cells import shown, tidy

__all__ = ["CatalogueEntry", "Ids", "NotModelled", "UnknownId", "table_name", "table_number"]

_TABLE = r"(?:(?:annex a,? )?(?:table|tab\.?|tbl\.?) ?)?a[ ._-]*0?(\d\d?)"
_BETWEEN = r"[ .,:/_(\[#-]*(?:(?:objectives?|obj|item|no|nr)\.?[ #]*)?"
_ANNEX = re.compile(rf"{_TABLE}(?!\d){_BETWEEN}0?(\d\d?)[)\]]?")
_BARE = re.compile(r"(\d\d?)[.,](\d\d?)")
_SECTION = re.compile(
    r"(?:§|sec(?:tion)?\.?|para\.?)? ?(\d+(?:\.\d+)*)(?:[. (]*([a-z])\)?(?: ?- ?([a-z]))?)?"
)
_PREFIX = "(?:mb|fm|oo)"
_SUPPLEMENT = re.compile(rf"(?:table )?(?:{_PREFIX}[ ._-]*[ac]?[ ._-]*\d|a[ .-]*\d+[ .#-]*{_PREFIX}[ .-]*\d)")
# A supplement's mark stands before the table, before the number, or in both places.
_MARK = rf"(?:({_PREFIX})[ ._-]*)?"
_ADDED = re.compile(
    rf"(?:table )?{_MARK}(?:{_TABLE}(?!\d){_BETWEEN})?{_MARK}(?:obj\w*\.? ?|#)?0?(\d\d?)[)\]]?"
)
_DO_332 = re.compile(r"^(?:(?:rtca[ /])?do[ -]?332|ed-?217)[ ,:/_-]*")
_STANDARD = re.compile(r"^(?:(?:rtca[ /])?do-?178c|ed-?12c)[ ,:/_-]*|^obj(?:ective)?s?\b[ .:_-]*")


class CatalogueEntry(Protocol):
    """One objective of a standard."""

    @property
    def id(self) -> str: ...
    @property
    def section(self) -> str: ...
    @property
    def topic(self) -> str: ...


class UnknownId(ValueError):
    """The text names no objective, or could name several."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause)
        self.remedy = remedy


class NotModelled(ValueError):
    """The text names an objective of a supplement to DO-178C, and the catalogue does not have it."""


def table_number(text: str) -> int | None:
    """The Annex A table that a heading or a cell names, if it starts with one and names no objective."""
    match = re.match(rf"(?:{_TABLE}|(?:table )?(\d\d?)(?:\.0)?)(?:$|[ :.-]+[^\W\d])", _plain(text))
    return int(match[1] or match[2]) if match else None


def table_name(text: str) -> str | None:
    """Like `table_number`, but as A-7, or as OO.A-7 for the table of a supplement."""
    if marked := re.match(rf"(?:table )?({_PREFIX})[ ._-]*(a.*)", _DO_332.sub("", _plain(text))):
        names_objective = re.search(rf"\b{_PREFIX}[ ._-]*\d", marked[2])
        number = None if names_objective else table_number(marked[2])
        return f"{marked[1].upper()}.A-{number}" if number else None
    return f"A-{number}" if (number := table_number(text)) else None


def _plain(text: str) -> str:
    return _STANDARD.sub("", tidy(text).casefold()).removesuffix(".")


class Ids:
    """Finds the objectives of one catalogue that a cell names."""

    def __init__(self, catalogue: Sequence[CatalogueEntry]) -> None:
        self.order = [entry.id for entry in catalogue]
        self._exact = {tidy(entry.id).casefold(): entry.id for entry in catalogue}
        self._annex = {
            (int(match[1]), int(match[2])): entry.id
            for entry in catalogue
            if (match := re.fullmatch(r"A-(\d+)\.(\d+)", entry.id))
        }
        self._added = {
            (match[2].casefold(), int(match[1]), int(match[3])): entry.id
            for entry in catalogue
            if (match := re.fullmatch(r"A-(\d+)\.(MB|FM|OO)\.(\d+)", entry.id))
        }
        """The objectives that a supplement adds to a table, by its mark, the table and the number."""
        added_by_section = {
            entry.section.casefold(): entry.id for entry in catalogue if entry.id in self._added.values()
        }
        self._exact = {
            section: name for section, name in added_by_section.items() if _SUPPLEMENT.match(section)
        } | self._exact
        self._sections = {entry.id: _section(entry.section.casefold()) for entry in catalogue}

    def resolve(self, text: str, *, bare: bool = False) -> list[str]:
        """The objectives named. With `bare`, 4.1 is table 4, number 1, even where it is also a section."""
        plain = _plain(text)
        if text.strip() in self.order:
            return [text.strip()]
        if exact := self._exact.get(tidy(text).casefold()) or self._exact.get(plain):
            return [exact]
        if self._added and len(plain) < 400:
            marked = _DO_332.sub("", plain)
            if _SUPPLEMENT.match(marked) or marked != plain:
                with suppress(UnknownId):
                    named = self._single(marked, False) or self._several(marked, False)
                    if named and set(named) <= set(self._added.values()):
                        return named
        if self._annex and _SUPPLEMENT.match(plain):
            raise NotModelled(f"{shown(text)} belongs to a supplement that is not modelled")
        if len(plain) < 400 and (named := self._single(plain, bare) or self._several(plain, bare)):
            return named
        if (table := table_number(text)) and (last := self._last(table)):
            remedy = f"Give each objective its own row, or write the range A-{table}.1 to A-{table}.{last}."
            raise UnknownId(f"{shown(text)} names a whole table, not an objective", remedy)
        remedy = "Write an id such as A-3.1." if self._annex else did_you_mean(text[:80], self.order)
        raise UnknownId(f"{shown(text)} is not a known objective", remedy)

    def named_in(self, text: str) -> list[str]:
        """Like `resolve`, for text that need not be an id: it gives no objectives in place of an error."""
        try:
            return self.resolve(text)
        except (UnknownId, NotModelled):
            return []

    def is_plain_number(self, text: str) -> bool:
        """Whether this is like 3.1, and can only be a table and a number."""
        match = _BARE.fullmatch(_plain(text))
        return bool(match and (int(match[1]), int(match[2])) in self._annex and not self._under(match[0]))

    def longer_form(self, text: str, objective: str) -> str | None:
        """The objective 4.10, if this cell reads 4.1 and a spreadsheet could have dropped the zero."""
        return f"{objective}0" if _BARE.fullmatch(text.strip()) and f"{objective}0" in self.order else None

    def _last(self, table: int) -> int:
        return max((number for other, number in self._annex if other == table), default=0)

    def _numbered(self, table: int, number: int) -> str:
        if (table, number) in self._annex:
            return self._annex[table, number]
        last = self._last(table)
        remedy = f"Table A-{table} ends at A-{table}.{last}." if last else f"There is no table A-{table}."
        raise UnknownId(f"A-{table}.{number} is not a known objective", remedy)

    def _under(self, section: str) -> list[str]:
        return [
            name for name, (number, _) in self._sections.items() if f"{number}.".startswith(f"{section}.")
        ]

    def _of_supplement(self, plain: str) -> list[str]:
        """The one added objective that fits all that the text gives: its number, and its mark or its table."""
        if not (self._added and (match := _ADDED.fullmatch(plain))):
            return []
        marks, table, number = {match[1], match[3]} - {None}, int(match[2] or 0), int(match[4])
        if not marks and (not table or (table, number) in self._annex):
            return []
        fitting = [
            name
            for (mark, its_table, its_number), name in self._added.items()
            if its_number == number and marks <= {mark} and table in (0, its_table)
        ]
        return fitting if len(fitting) == 1 else []

    def _single(self, plain: str, bare: bool) -> list[str]:
        if plain in self._exact:
            return [self._exact[plain]]
        if added := self._of_supplement(plain):
            return added
        is_section = not bare and self._under(plain.replace(",", "."))
        if self._annex and (match := _ANNEX.fullmatch(plain) or (not is_section and _BARE.fullmatch(plain))):
            return [self._numbered(int(match[1]), int(match[2]))]
        if match := _SECTION.fullmatch(plain):
            return self._in_section(match[1], _letters(match[2], match[3]), plain)
        return []

    def _in_section(self, section: str, letters: str, plain: str) -> list[str]:
        named = self._under(section)
        if letters:
            letters_of = {
                name: set(each) for name, (number, each) in self._sections.items() if number == section
            }
            named = [name for name in letters_of if letters_of[name] & set(letters)]
        covered = "".join(self._sections[name][1] for name in named if letters)
        if set(letters) - set(covered):
            return []
        if set(covered) - set(letters):
            cause = f"section {plain} is only a part of objective {named[0]}"
            raise UnknownId(cause, "Give that objective one row, under its id.")
        if len(named) > max(1, len(letters)) or len(set(covered)) < len(covered):
            cause = f"section {plain} is ambiguous: it names {', '.join(named[:9])}"
            if len(named) > 9:
                cause += ", ..."
            raise UnknownId(cause, "Write the id of the objective, as in A-3.1.")
        return named

    def _several(self, plain: str, bare: bool) -> list[str]:
        """A list, a range, or an id with its description after it."""
        parts = re.split(r" ?(?:[,;&+]|\band\b) ?", plain)
        if len(parts) > 1 and (first := self._single(parts[0], bare) or self._range(parts[0], bare)):
            rest = [self._range(part, True) or self._following(first[0], part) for part in parts[1:]]
            if all(rest):
                return [name for names in (first, *rest) for name in names]
        if named := self._range(plain, bare):
            return named
        described = re.fullmatch(rf"((?:a|{_PREFIX})\S*\d\]?)(?::| -)? \(?([a-z][^\d]{{7,}})", plain)
        qualified = described and re.search(r"\b(except|only|part\w*|not)\b", described[2])
        return self._single(described[1], bare) if described and not qualified else []

    def _following(self, first: str, text: str) -> list[str]:
        if text.lstrip("#").isdecimal() and (match := _ANNEX.fullmatch(first.casefold())):
            table, number = int(match[1]), int(text.lstrip("#"))
            return self._of_supplement(f"a-{table}.{number}") or [self._numbered(table, number)]
        if text.isdecimal() and first in self._added.values():
            return self._of_supplement(f"{first.rpartition('.')[0]}.{text}".casefold())
        return self._single(text, bool(_BARE.fullmatch(text)))

    def _range(self, plain: str, bare: bool) -> list[str]:
        for dash in re.finditer(r" ?(?:-|\.\.+|\bto\b|\bthrough\b|\bthru\b) ?", plain):
            left, right = plain[: dash.start()], plain[dash.end() :].rstrip(")]")
            if (start := self._single(left, bare)) and (end := self._following(start[0], right)):
                first, last = self.order.index(start[0]), self.order.index(end[-1])
                if last <= first:
                    raise UnknownId(f"the range {shown(plain.upper())} does not run forwards", "Correct it.")
                # A range written for the standard says nothing of what a model has added between its ends.
                named, annex = self.order[first : last + 1], set(self._annex.values())
                kinds = [kind for kind in (annex, set(self._added.values())) if kind & {named[0], named[-1]}]
                known = set[str]().union(*kinds)
                return [name for name in named if name in known] if {named[0], named[-1]} <= known else named
        return []


def _letters(first: str | None, last: str | None) -> str:
    return "".join(map(chr, range(ord(first), ord(last or first) + 1))) if first else ""


def _section(text: str) -> tuple[str, str]:
    match = _SECTION.fullmatch(text)
    return (match[1], _letters(match[2], match[3])) if match else ("", "")

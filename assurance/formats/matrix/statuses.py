"""The words for a status. Only a whole cell is matched, so "Not Satisfied" can never pass for satisfied."""

import re
from collections.abc import Mapping
from functools import lru_cache

from assurance.formats.tables.cells import key, parse_flag, tidy, words
from assurance.network.evidence import Status

__all__ = ["Statuses"]

_WAIVED = "waived, waiver, deviation"
_WORDS = {
    Status.SATISFIED: "satisfied, complete, completed, compliant, yes, y, met, done, pass, passed, achieved, "
    "fully satisfied, fully compliant, fully met, verified, ✅, ✓, ✔, ☑, 🟢",
    Status.PARTIAL: "partial, partially, partly, in progress, in work, wip, ongoing, started, in review, "
    "under review, partially satisfied, partly satisfied, partially compliant, partially complete, "
    "partially met, 🟡, 🚧, 🔄, ⚠",
    Status.OPEN: "open, planned, pending, not started, not satisfied, unsatisfied, non compliant, "
    "not compliant, not met, unmet, not done, not complete, not completed, incomplete, no, n, to do, tbd, "
    f"deferred, {_WAIVED}, ❌, ✗, ✘, ☐, ⬜, ⏳, 🔴",
    Status.FAILED: "failed, fail, failing",
    Status.NOT_APPLICABLE: "not applicable, n/a, na, not required",
}
_JUDGEMENT = re.compile(r"status|approved|approval|accepted|complian|complet|progress|done|evidence")
_NOT_THE_PRESENT = {"previous", "prior", "old", "last", "initial", "required", "requirement"}
_REFUSED = ("rejected", "notaccepted", "notapproved", "reopened")


@lru_cache(maxsize=4096)
def _folded(text: str) -> str:
    return re.sub(r"[ _.]|(?<=\w)-(?=\w)", "", tidy(text).casefold())


_KNOWN = {_folded(word): status for status, text in _WORDS.items() for word in text.split(",")}


class Statuses:
    """The usual words, and the user's own, which take precedence."""

    def __init__(self, user_words: Mapping[str, Status]) -> None:
        self._known = _KNOWN | {_folded(word): status for word, status in user_words.items()}

    def read(self, text: str) -> Status | None:
        """The status, or None for a word that is not known. A symbol beside a word must not contradict it."""
        folded = _folded(text)
        if folded in self._known:
            return self._known[folded]
        for symbol, word in ((folded[:1], folded[1:]), (folded[-1:], folded[:-1])):
            if not symbol.isascii() and symbol in self._known and word in self._known:
                agree = (self._known[symbol] is Status.SATISFIED) == (self._known[word] is Status.SATISFIED)
                return self._known[word] if agree else None
        return None

    def is_waiver(self, text: str) -> bool:
        return _folded(text) in _WAIVED.split(", ") and self.read(text) is Status.OPEN

    def speaks_against(self, status: Status, title: str, cell: str) -> bool:
        """Whether a cell under any header, such as the authority's own, gives a worse status than the row's."""
        if (said := self.read(cell)) is status or not _NOT_THE_PRESENT.isdisjoint(words(title)):
            return False
        if said is Status.FAILED or status is not Status.SATISFIED:
            return said is Status.FAILED
        if number := re.fullmatch(r"\s*(\d\d?([.,]\d+)?) ?(%?)\s*", cell):
            # A workbook holds 100% as 1.
            share = re.search("%|progress|complet|done", key(title))
            return bool(number[3] or (share and float(number[1].replace(",", ".")) != 1))
        # A plain no may answer another question, such as whether the item was sampled in an audit.
        if parse_flag(cell) is False or key(cell) == "tbd":
            return bool(_JUDGEMENT.search(key(title)))
        return said in (Status.OPEN, Status.PARTIAL) or key(cell) in _REFUSED

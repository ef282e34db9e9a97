"""An argument in Goal Structuring Notation, version 3 (SCSC-141C), apart from what it argues and how it is drawn."""

import re
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from typing import Literal, TypeAlias

from assurance.report.document import clean

__all__ = ["GsnElement", "GsnKind", "Link", "with_distinct_ids"]

GsnKind: TypeAlias = Literal["goal", "strategy", "solution", "context", "assumption", "defeater", "rebuttal"]
"""A defeater is a goal that challenges, and a rebuttal is a solution that challenges."""
Link: TypeAlias = Literal["supportedBy", "inContextOf", "challenges"]


@dataclass(frozen=True, eq=False)
class GsnElement:
    """Its children support it, give its context or challenge it, according to their kind.

    One element may be the child of several.
    """

    kind: GsnKind
    id: str
    text: str
    children: tuple["GsnElement", ...] = ()
    status: str = ""
    """What must be read with the text. A drawing may cut the text, and never cuts this."""
    flagged: bool = False
    """A gap, a claim that is not met, or a defeater or assumption that is open."""
    place: Literal["with parent", "sheet", "export"] = "with parent"
    """Where it is drawn: with its parent, on its parent's sheet, or in the exports alone."""
    sheet: str = ""
    """The title of the sheet that it heads."""
    away: str = ""
    """If set, it is an away goal: the module of this name argues it."""
    whole: bool = False
    """Whether a drawing must show all of its text."""

    @property
    def module(self) -> str:
        """The name that release 1.0.0 gave to `sheet`."""
        return self.sheet

    @property
    def continues(self) -> bool:
        """Whether some of its children are drawn on its sheet, and not with it."""
        return bool(self.placed("sheet"))

    @property
    def link(self) -> Link:
        """How it is related to its parent."""
        if self.kind in ("defeater", "rebuttal"):
            return "challenges"
        return "inContextOf" if self.kind in ("context", "assumption") else "supportedBy"

    @property
    def undeveloped(self) -> bool:
        supported = self.away or any(child.link == "supportedBy" for child in self.children)
        return self.kind in ("goal", "strategy", "defeater") and not supported

    @property
    def defeated(self) -> bool:
        return any(child.kind == "rebuttal" for child in self.children)

    def placed(self, *places: str) -> list["GsnElement"]:
        return [child for child in self.children if child.place in places]

    def walk(self) -> list["GsnElement"]:
        """It and all under it, each once, depth first."""
        return list(dict.fromkeys([self, *(each for child in self.children for each in child.walk())]))


def _folded(identifier: str) -> str:
    return re.sub(r"\W", "_", identifier.casefold())


def with_distinct_ids(top: GsnElement) -> GsnElement:
    """The argument with no two identifiers alike, even when case and the choice of punctuation are ignored.

    Of those that are alike, the one nearest the top stays as it is, and the others get `.2`, `.3` and so on.
    """
    wanted = {_folded(each.id) for each in top.walk()}
    names: dict[GsnElement, str] = {}
    taken: set[str] = set()
    rank = [top]
    while rank:
        for element in rank:
            name = clean(element.id)
            if _folded(name) in taken:
                numbered = (f"{name}.{number}" for number in count(2))
                name = next(each for each in numbered if _folded(each) not in wanted)
            names[element] = name
            taken.add(_folded(name))
            wanted.add(_folded(name))
        rank = list(dict.fromkeys(child for each in rank for child in each.children if child not in names))

    @cache
    def renamed(element: GsnElement) -> GsnElement:
        return replace(element, id=names[element], children=tuple(map(renamed, element.children)))

    return renamed(top)

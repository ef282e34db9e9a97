"""The numbers of sections, annexes, figures and tables. They are assigned here, so all formats use the same ones."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from assurance.report.document import (
    Diagram,
    Document,
    Element,
    Figure,
    Heading,
    PrintedTable,
    Prose,
    Ref,
    clean,
    linked,
)

__all__ = ["Numbering", "Piece", "Placed"]


@dataclass(frozen=True)
class Placed:
    element: Element
    kind: str = ""
    """Section, Annex, Figure or Table; or "" for what has no number."""
    number: str = ""

    @property
    def name(self) -> str:
        """As it is cited."""
        return f"{self.kind} {self.number}"

    @property
    def mark(self) -> str:
        """As it stands before its own heading or caption: "3", "Annex B", "B.1", "Table 4"."""
        return self.number if self.kind == "Section" else self.name

    @property
    def anchor(self) -> str:
        return f"{self.kind.lower()}-{self.number}"


class Piece(NamedTuple):
    """A run of text: plain, a web address, or a cross-reference."""

    text: str
    is_address: bool = False
    target: Placed | None = None


class Numbering:
    def __init__(self, document: Document) -> None:
        self._counts = Counter[str]()
        self.front = [self._picture(each) for each in document.front]
        self.rest = [*self._part(document.elements, False), *self._part(document.annexes, True)]
        self._labelled: dict[str, Placed] = {}
        for each in (*self.front, *self.rest):
            if each.kind and (label := getattr(each.element, "label", "")):
                if label in self._labelled:
                    raise ValueError(f"two elements have the label {label!r}")
                self._labelled[label] = each

    @property
    def contents(self) -> list[tuple[Placed, Heading]]:
        return [(each, each.element) for each in self.rest if isinstance(each.element, Heading)]

    def pieces(self, prose: Prose) -> list[Piece]:
        pieces = []
        for part in (prose,) if isinstance(prose, str) else prose:
            if not isinstance(part, Ref):
                pieces += [Piece(*each) for each in linked(part)]
            elif target := self._labelled.get(part.label):
                pieces.append(Piece(target.name, target=target))
            else:
                raise ValueError(f"no element has the label {part.label!r}")
        return pieces

    def _next(self, element: Element, kind: str) -> Placed:
        self._counts[kind] += 1
        return Placed(element, kind, str(self._counts[kind]))

    def _picture(self, element: Element) -> Placed:
        return self._next(element, "Figure") if isinstance(element, Figure | Diagram) else Placed(element)

    def _part(self, elements: Sequence[Element], annexes: bool) -> Iterator[Placed]:
        major, minor, above = 0, 0, ""
        for element in elements:
            if isinstance(element, Heading):
                major, minor = (major + 1, 0) if element.level == 1 else (major, minor + 1)
                # A heading is one line of the contents, whatever a user's text in it holds.
                above = " ".join(clean(element.text).split())
                heading = replace(element, text=above)
                number = _letters(major) if annexes else str(major)
                if minor:
                    number += f".{minor}"
                yield Placed(heading, "Annex" if annexes and not minor else "Section", number)
            elif isinstance(element, PrintedTable):
                yield self._next(replace(element, caption=element.caption or above), "Table")
            else:
                yield self._picture(element)


def _letters(number: int) -> str:
    """As Word counts: after Z come AA and BB.

    >>> _letters(1), _letters(26), _letters(28)
    ('A', 'Z', 'BB')
    """
    rounds, place = divmod(number - 1, 26)
    return chr(ord("A") + place) * (rounds + 1)

"""A sentence that names parameters. The summary gives their names, and a report puts them into words."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

from assurance.display import some

__all__ = ["ParameterNames", "Sentence"]


class ParameterNames(NamedTuple):
    names: Sequence[str]
    most: int = 8
    """How many are listed. The rest are counted."""
    is_key: bool = False
    """Whether it is a key of the case, which stands in quotes."""

    def __str__(self) -> str:
        return some([repr(name) if self.is_key else name for name in self.names], self.most)


class Sentence(str):
    """Text that keeps the parts from which it was made.

    >>> Sentence("Too low: ", ParameterNames(["leak", "unprobed"]), ".")
    'Too low: leak, unprobed.'
    """

    parts: tuple[str | ParameterNames, ...]

    def __new__(cls, *parts: str | ParameterNames) -> Self:
        sentence = super().__new__(cls, "".join(map(str, parts)))
        sentence.parts = parts
        return sentence

    def worded(self, words: Callable[[ParameterNames, bool], str]) -> str:
        """`words` is given each group of names, and whether it opens the sentence."""
        return "".join(
            words(part, place == 0) if isinstance(part, ParameterNames) else part
            for place, part in enumerate(self.parts)
        )

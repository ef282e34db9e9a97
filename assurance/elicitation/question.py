"""One question for the experts: its words, and which answers it can take."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeAlias

from assurance.blocks import Plain
from assurance.display import count
from assurance.elicitation.distribution import Distribution, fitted
from assurance.errors import InputError
from assurance.network.definition import OVERALL
from assurance.network.parameters import Kind

__all__ = [
    "FAULT_SIZE",
    "OVERALL",
    "Group",
    "Points",
    "Question",
    "Scope",
    "at_level",
    "failure_asked",
    "without_base",
]

Group: TypeAlias = Literal["core", "costs", "rest", "levels", "seeds"]
Points: TypeAlias = tuple[float, float, float]

FAULT_SIZE = "fault_size"

_SMALLEST, _LARGEST = 1e-18, 1e6
_FAILURE, _LIFE = "A failure is: ", "A fleet's life is "
_ANY_FAILURE = "any wrong behaviour of the software that matters for safety"


def at_level(name: str, level: str) -> str:
    """The name of a question when it is asked about software of one level.

    >>> at_level("doubt.architecture", "B"), at_level("doubt.architecture", "")
    ('doubt.architecture@B', 'doubt.architecture')
    """
    return f"{name}@{level}" if level else name


@dataclass(frozen=True)
class Scope:
    """What every question repeats, so that all experts count the same thing."""

    failure: str = ""
    life: float | None = None
    """The demands in a fleet's life."""
    unit: str = "demands"

    @property
    def lines(self) -> tuple[str, str]:
        life = f"about {count(self.life)} {self.unit}" if self.life else "all the service of all its copies"
        return (
            f"{_FAILURE}{' '.join(self.failure.split()).rstrip('.') or _ANY_FAILURE}.",
            f"{_LIFE}{life}. Count a fault that could cause this failure, even if it never does in that time.",
        )


@dataclass(frozen=True)
class Question(Plain):
    """One question for the experts.

    Attributes
    ----------
    name : str
        The parameter that it sets. `@B` after it means that it is asked about software of level B.
    title : str
        A short heading.
    text : str
        The question. For a count, these are the words after "Of 1,000".
    kind : Kind
        What the value means (`meaning`), and the limits that it must lie `above` and `below`. In `to_dict()`,
        a limit that does not exist is None.
    base : float or None
        The usual number to count out of, if the answer is a count.
    unit : str
        What the answer is, if it is not a count.
    notes : tuple of str
        The objectives or states that the question speaks of.
    group : str
        The set that it belongs to: "core", "costs", "rest", "levels" or "seeds".
    scope : tuple of str
        What counts as a failure, and the length of a fleet's life.
    no_effect : bool
        Whether "no effect", which is the lower limit of `kind`, is allowed as the low answer.
    """

    name: str
    title: str
    text: str
    kind: Kind
    base: float | None = None
    unit: str = ""
    notes: tuple[str, ...] = ()
    group: Group = "rest"
    scope: tuple[str, ...] = ()
    no_effect: bool = False

    @property
    def parameter(self) -> str:
        return self.name.partition("@")[0] if self.group == "levels" else self.name

    @property
    def level(self) -> str:
        return self.name.partition("@")[2] if self.group == "levels" else ""

    @property
    def smaller_is_worse(self) -> bool:
        return self.name in ("weak_tests.catch", "no_new_fault")

    def asked(self, base: float | None = None) -> str:
        """The question in full.

        Parameters
        ----------
        base : float, optional
            The number to count out of, in place of the usual one.

        Returns
        -------
        str
            The words to put to the expert, without the notes.
        """
        return f"Of {count(base or self.base)} {self.text}" if self.base else self.text

    def wording(self, base: float | None = None) -> str:
        """All that the expert is shown."""
        return "\n".join([self.asked(base), *self.notes, *self.scope])

    def is_certain(self, points: Points, base: float | None) -> bool:
        """Whether a count is none or all, which calls for asking again on a larger base."""
        return bool(self.base) and any(point in (0, base) for point in self._limited(points))

    def objection(self, points: Points, base: float | None) -> str:
        """Why an answer cannot be used, with the remedy; or "" if it can."""
        if bool(self.base) != bool(base):
            return "it needs the number that it is out of" if self.base else f"it is {self.unit}, not a count"
        scale = base or 1.0
        if base and self.is_certain(points, base):
            none = 0 in self._limited(points)
            said = count(0 if none else base)
            return (
                f"{said} of {count(base)} would be certainty, which no experience can give. "
                f"Answer again out of {count(10 * base)} or more, or write a fraction such as "
                f"{count(0.2 if none else base - 0.2)}"
            )
        values = [point / scale for point in self._limited(points)]
        if not self.kind.allows(values):
            limits = Kind("", self.kind.above * scale, self.kind.below * scale)
            objection = f"each number must be {limits.allowed}"
            if self.no_effect:
                objection += f". The low one may be {limits.above:g}, which means no effect"
            return objection
        if self.group != "seeds" and not _SMALLEST <= min(values) <= max(values) <= _LARGEST:
            return f"it is too {'small' if min(values) < _SMALLEST else 'large'} to be a judgement. Check the exponent"
        scaled = self.kind.to_scale(values) if math.isfinite(self.kind.above) else values
        if not all(lower < higher for lower, higher in pairwise(scaled)):
            given = ", ".join(map(count, points))
            return f"low, best and high must each be larger than the one before, but are {given}"
        return ""

    def fit(self, low: float, best: float, high: float, of: float | None = None) -> Distribution:
        """The belief behind an answer. Counts are out of `of`, or else out of the question's own base."""
        base = of or self.base
        if cause := self.objection((low, best, high), base):
            raise InputError.at(self.name, cause)
        return fitted(self.kind, *(point / (base or 1.0) for point in (low, best, high)))

    def _limited(self, points: Points) -> tuple[float, ...]:
        """The points that must lie strictly inside the limits."""
        return points[1:] if self.no_effect and points[0] == self.kind.above else points


def without_base(wording: str) -> str:
    """What two wordings of one question have in common, whatever their base and their scope."""
    return re.sub(r"^Of \S+ ", "", " ".join(wording.split())).partition(f" {_FAILURE}")[0]


def failure_asked(wording: str) -> str:
    """The failure that a wording asked about, or "" if it asked about any."""
    match = re.search(f"{_FAILURE}(.*)\\. {_LIFE}", " ".join(wording.split()))
    return match[1] if match and match[1] != _ANY_FAILURE else ""

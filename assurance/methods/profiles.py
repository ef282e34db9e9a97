"""Operational profiles: a test plan drawn from one, and what tests are worth under another.

Section 2.3.2 of Hamlet. Each category is a stratum with share p and pfd θ, so the pfd is Σ pθ. The tests, n in each
stratum, bound only Σ nθ, the failures to be expected among them. The bound on the pfd is the largest Σ pθ
that this allows: the faults are put where there are fewest tests for the share. An untested category
therefore counts as always failing, and tests in proportion to the shares give the classical bound.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from assurance.blocks import Block, Plain, Showable, plain
from assurance.display import count, stated, up
from assurance.errors import InputError
from assurance.inference.fault_freeness import complement
from assurance.methods.arguments import Arguments
from assurance.methods.estimation import upper_limit

__all__ = ["Category", "DrawnPlan", "ProfileBound", "checked_profile", "draw_plan", "profile_bound"]


@dataclass(frozen=True)
class Category(Plain):
    """One kind of demand in an operational profile, with its share of service and its tests.

    Parameters
    ----------
    name : str
        Different for each category of a profile.
    share : float
        Its share of the demands in service. The shares of a profile must add up to 1.
    tests : float
        The tests run in this category, including the failed ones.
    failures : int
        The failures among them.
    new_share : float, optional
        Its share after a change of profile. Give it for every category or for none.

    Examples
    --------
    >>> from assurance.methods import Category
    >>> Category("wet runway", share=0.1, tests=500).to_dict()
    {'name': 'wet runway', 'share': 0.1, 'tests': 500, 'failures': 0, 'new_share': None}
    """

    name: str
    share: float
    tests: float = 0
    failures: int = 0
    new_share: float | None = None

    def __post_init__(self) -> None:
        with Arguments() as arguments:
            arguments.probability("share", self.share, zero=True, one=True)
            arguments.probability("new_share", self.new_share, zero=True, one=True)
            arguments.record(self.tests, self.failures)


def checked_profile(profile: Iterable[Category], place: str = "profile") -> tuple[Category, ...]:
    """The categories, if they are distinct and their shares add up to 1. Demands that are left out might all fail."""
    categories = tuple(profile)
    with Arguments() as arguments:
        for name, times in Counter(each.name for each in categories).items():
            if times > 1:
                arguments.add(place, f"category {name!r} is repeated", "Keep one.")
        columns = {"shares": [each.share for each in categories]}
        if changed := [each.new_share for each in categories if each.new_share is not None]:
            columns["new shares"] = changed
            if len(changed) < len(categories):
                arguments.add(place, "some categories have no new share", "Write 0 for none.")
        for name, shares in columns.items():
            if abs((total := math.fsum(shares)) - 1) > 1e-12:
                remedy = "Add a category for the rest, or correct the rounding."
                arguments.add(place, f"the {name} add up to {100 * total:.13g}%, not 100%", remedy)
    return categories


@dataclass(frozen=True)
class DrawnPlan(Showable):
    """The number of tests to run in each category of a profile.

    Attributes
    ----------
    categories : tuple of Category
        Each with the `share` that was drawn from, and the `tests` to run.
    seed : int
        The seed of the draw.
    """

    categories: tuple[Category, ...]
    seed: int

    def to_dict(self) -> dict[str, Any]:
        return {"seed": self.seed, "tests": {each.name: each.tests for each in self.categories}}

    def blocks(self) -> list[Block]:
        rows = [(each.name, stated(each.share), count(each.tests)) for each in self.categories]
        notes = [
            f"No test fell in {each.name!r}, so it will earn no credit."
            for each in self.categories
            if each.share and not each.tests
        ]
        line = "Within each category, draw the inputs as service would."
        return [Block(f"Test plan (seed {self.seed})", [line], ("Category", "Share", "Tests"), rows, notes)]


def draw_plan(profile: Iterable[Category], tests: int, seed: int = 0) -> DrawnPlan:
    """Draw a test plan from an operational profile, choosing the category of each test at random.

    Parameters
    ----------
    profile : iterable of Category
        Its new shares are used if it has any, and otherwise its shares.
    tests : int
        The number of tests in all.
    seed : int
        The same seed gives the same plan.

    Returns
    -------
    DrawnPlan
        Its `categories` hold the number of tests for each.

    Examples
    --------
    >>> from assurance.methods import Category, draw_plan
    >>> plan = draw_plan([Category("dry", 0.9), Category("wet", 0.1)], tests=1000)
    >>> sum(each.tests for each in plan.categories)
    1000
    """
    with Arguments() as arguments:
        arguments.amount("tests", tests, least=1, whole=True)
        arguments.amount("seed", seed, whole=True)
    categories = checked_profile(profile)
    shares = [each.share if each.new_share is None else each.new_share for each in categories]
    drawn = np.random.default_rng(int(seed)).multinomial(int(tests), np.divide(shares, math.fsum(shares)))
    rows = zip(categories, shares, drawn.tolist(), strict=True)
    return DrawnPlan(tuple(Category(each.name, share, number) for each, share, number in rows), int(seed))


@dataclass(frozen=True)
class ProfileBound(Showable):
    """Upper bounds on the pfd under an operational profile, and under a changed one.

    Attributes
    ----------
    categories : tuple of Category
        The profile.
    confidence, pfd
        As given to `profile_bound`.
    bound : float
        The upper bound on the pfd under the shares.
    new_bound : float or None
        The same under the new shares, if there are any.
    bounds : tuple of float
        The upper bound on the pfd within each category, taken alone.
    untested : tuple of str
        The categories that are used, now or after the change, and have no test.
    """

    categories: tuple[Category, ...]
    confidence: float
    bounds: tuple[float, ...]
    bound: float
    new_bound: float | None
    pfd: float | None

    @property
    def untested(self) -> tuple[str, ...]:
        """The categories that are used, now or after the change, and have no test."""
        return tuple(
            each.name for each in self.categories if not each.tests and (each.share or each.new_share)
        )

    def meets(self, bound: float | None) -> bool | None:
        return None if self.pfd is None or bound is None else bound <= self.pfd

    def to_dict(self) -> dict[str, Any]:
        figures = {
            "confidence": self.confidence,
            "bound": self.bound,
            "new_bound": self.new_bound,
            "pfd": self.pfd,
            "met": self.meets(self.bound),
            "new_met": self.meets(self.new_bound),
            "untested": list(self.untested),
            "categories": [
                {**asdict(each), "bound": bound}
                for each, bound in zip(self.categories, self.bounds, strict=True)
            ],
        }
        return plain(figures)

    def blocks(self) -> list[Block]:
        lines = [f"With confidence {stated(self.confidence)}, {self._verdict(self.bound)}"]
        header = ["Category", "Tests", "Failures", "Own pfd", "Share", "Adds"]
        if self.new_bound is not None:
            lines.append(f"Under the new profile, {self._verdict(self.new_bound)}")
            header += ["New share", "Adds"]
        rows = []
        for each, bound in zip(self.categories, self.bounds, strict=True):
            row = [
                each.name,
                count(each.tests),
                count(each.failures),
                up(bound) if each.tests else "untested",
            ]
            for share in (each.share, each.new_share):
                if share is not None:
                    row += [stated(share), up(share * bound)]
            rows.append(row)
        note = (
            "'Own pfd' bounds a category taken alone, and 'Adds' is that times its share. The overall bound "
            "takes all tests together, so it is not their sum. An untested category counts as always failing."
        )
        return [Block("Operational profile", lines, header, rows, [note])]

    def _verdict(self, bound: float) -> str:
        met = "met" if self.meets(bound) else "NOT MET"
        claim = "" if self.pfd is None else f": the claim of {stated(self.pfd)} is {met}"
        return f"the pfd is at most {up(bound)}{claim}."


def profile_bound(profile: Iterable[Category], confidence: float, pfd: float | None = None) -> ProfileBound:
    """Bound the pfd in service from tests that were counted by category.

    The bound is classical, with the faults put where there are fewest tests for the share. An untested
    category counts as always failing.

    Parameters
    ----------
    profile : iterable of Category
        Each with its share, tests and failures.
    confidence : float
        The confidence of the bound, such as 0.99.
    pfd : float, optional
        A claimed limit. The text and `to_dict()` then say whether it is met.

    Returns
    -------
    ProfileBound
        The bound is its `bound`, and after a change of profile its `new_bound`.

    Examples
    --------
    Tests in proportion to the shares give the usual bound, 1 − 0.01^(1/1000):

    >>> from assurance.methods import Category, profile_bound
    >>> profile = [Category("dry", 0.9, tests=900), Category("wet", 0.1, tests=100)]
    >>> round(profile_bound(profile, confidence=0.99).bound, 5)
    0.00459

    References
    ----------
    Hamlet, "Predicting dependability by testing" (1995), section 2.3.2, for the problem. The bound is this
    package's own.
    """
    with Arguments() as arguments:
        arguments.probability("confidence", confidence)
        arguments.probability("pfd", pfd)
    categories, doubt = checked_profile(profile), complement(confidence)
    if not (tests := math.fsum(each.tests for each in categories)):
        raise InputError.at("profile", "no category has any tests", "Add a 'tests' and a 'failures' column.")
    failures = sum(each.failures for each in categories)
    # The upper limit on the expected number of failures. With unequal pfds, k failures or fewer are no likelier than
    # under the binomial with the same mean, provided that the mean is at least k + 1 (Hoeffding 1956).
    expected = max(tests * upper_limit(failures, tests, doubt), failures + 1 if failures else 0)
    new_shares = [each.new_share for each in categories if each.new_share is not None]
    return ProfileBound(
        categories,
        confidence,
        bounds=tuple(upper_limit(each.failures, each.tests, doubt) for each in categories),
        bound=_largest_pfd([each.share for each in categories], categories, expected),
        new_bound=_largest_pfd(new_shares, categories, expected) if new_shares else None,
        pfd=pfd,
    )


def _largest_pfd(shares: Sequence[float], categories: Sequence[Category], expected: float) -> float:
    """The largest Σ pθ with Σ nθ ≤ `expected`. θ is raised to 1 in each category in turn, by rising n / p."""
    used = [(share, each.tests) for share, each in zip(shares, categories, strict=True) if share]
    total = 0.0
    for share, tests in sorted(used, key=lambda pair: pair[1] / pair[0]):
        if tests > expected:
            return min(total + share * expected / tests, 1.0)
        total, expected = total + share, expected - tests
    return 1.0

"""The worst case holds in simulated worlds. `benchmarks/simulated_worlds.py` does the same in hundreds."""

from dataclasses import replace

import pytest

from tests.world.comparison import KINDS, UNFIXED, above_bound, compare
from tests.world.worlds import worlds

pytestmark = pytest.mark.slow

EVERY_KIND = [*KINDS, UNFIXED]


@pytest.fixture(scope="module")
def outcome():
    return compare(worlds(random=20), lives=500_000, most=15)


@pytest.fixture
def comparisons(outcome):
    return outcome[0]


def test_no_true_case_is_refused(outcome):
    _, refusals = outcome
    assert not refusals, f"{len(refusals)} cases were refused. The first: {refusals[0]}"


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_no_group_fails_more_often_than_its_worst_case(comparisons, kind):
    above = [each for each in above_bound(comparisons) if kind in each.kinds]
    assert not above, f"{len(above)} groups are above their bound. The furthest: {above[0]}"


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_each_kind_of_history_occurs_and_comes_close_to_its_bound(comparisons, kind):
    """A bound that nothing comes near tests nothing."""
    of_kind = [each for each in comparisons if kind in each.kinds]
    assert len(of_kind) >= 10
    assert max(each.least_closeness(len(comparisons)) for each in of_kind) > 0.7


def test_every_group_has_a_kind(comparisons):
    assert all(each.kinds for each in comparisons)


def test_a_bound_a_fifth_too_low_is_caught(comparisons):
    lowered = [replace(each, bound=0.8 * each.bound) for each in comparisons if each.bound < 1]
    assert len(above_bound(lowered)) > len(above_bound(comparisons))

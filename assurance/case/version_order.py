"""The order of a case's versions. Service orders those that flew; what else the case says places the others."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from assurance.case.faults import StatedFault
from assurance.case.schema import Campaign, CaseFile
from assurance.inference.period import Period

__all__ = ["MOST_ORDERS", "possible_orders"]

MOST_ORDERS = 200


def possible_orders(
    stated: CaseFile, campaigns: Sequence[Campaign], periods: Sequence[Period], faults: Sequence[StatedFault]
) -> list[list[str]]:
    """Every order that the case allows, or `MOST_ORDERS` + 1 of them.

    The first has each version that never flew as late as it can be.
    """
    flown = list(dict.fromkeys(period.version for period in periods))
    tested = list(dict.fromkeys(each.version for each in campaigns if each.version))
    names = _names(stated, flown + tested or [stated.version or ""], faults)
    if len(names) == len(flown):
        return [names]

    earlier: dict[str, set[str]] = {name: set() for name in names}
    for first, second in _pairs(stated, flown, tested, faults, names):
        # A pair that contradicts a stronger statement about the order is ignored.
        if first != second and second not in earlier[first]:
            for name, ancestors in earlier.items():
                if name == second or second in ancestors:
                    ancestors |= {first, *earlier[first]}

    orders = [flown]
    for name in names[len(flown) :]:
        longer = (each for order in orders for each in _with(name, order, earlier))
        orders = list(islice(longer, MOST_ORDERS + 1))
    if len(orders) > MOST_ORDERS:
        return orders
    return [order for order in orders if not stated.version_of(order[0]).inherits] or orders[:1]


def _names(stated: CaseFile, recorded: list[str], faults: Sequence[StatedFault]) -> list[str]:
    """A name under `versions` may be misspelt, so it counts only if something else names it or follows it there."""
    named = {*recorded, stated.version}
    for fault in faults:
        named |= {fault.found_in, fault.fixed_in, fault.introduced_in}
    listed = list(stated.versions)
    while listed and listed[-1] not in named:
        listed.pop()
    return list(dict.fromkeys([*recorded, *listed]))


def _pairs(
    stated: CaseFile, flown: list[str], tested: list[str], faults: Sequence[StatedFault], names: list[str]
) -> Iterator[tuple[str, str]]:
    """Pairs of an earlier and a later version, the strongest statements first."""
    yield from pairwise(flown)
    for fault in faults:
        if not fault.set_aside:
            named = (fault.introduced_in, fault.found_in, fault.fixed_in)
            yield from pairwise(name for name in named if name and name in names)
    listed = [name for name in stated.versions if name in names]
    # The order under `versions` is used only if it agrees with the order in which the versions flew.
    if [name for name in listed if name in flown] == [name for name in flown if name in listed]:
        yield from pairwise(listed)
    if not flown:
        yield from pairwise(tested)


def _with(name: str, order: list[str], earlier: dict[str, set[str]]) -> Iterator[list[str]]:
    """The order with this version in each place that it can have, the latest first."""
    first = max((place + 1 for place, other in enumerate(order) if other in earlier[name]), default=0)
    last = min((place for place, other in enumerate(order) if name in earlier[other]), default=len(order))
    for place in range(last, first - 1, -1):
        yield [*order[:place], name, *order[place:]]

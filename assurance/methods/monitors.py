"""A primary channel guarded by a simple monitor that may be perfect.

Rushby, Littlewood and Strigini (AESSCS 2014). The system fails on a demand only if the primary fails and
the monitor is faulty, and whether the monitor is faulty does not vary from demand to demand. So for known
values the system's pfd is at most the primary's pfd × the monitor's doubt.

Beliefs about the two need not be independent: both may rest on one wrong requirement. If there is such a
common cause with probability C, and at worst it makes every demand fail, the bound is C + (1 − C) × the
product. A faulty monitor can also act when it should not, and that is added.
"""

from dataclasses import dataclass

from assurance.blocks import Block, Showable
from assurance.display import stated, up
from assurance.methods.arguments import Arguments

__all__ = ["MonitoredSystem", "monitored_system"]


@dataclass(frozen=True)
class MonitoredSystem(Showable):
    """Upper bounds on the pfd of a primary channel and its monitor together.

    Attributes
    ----------
    primary_pfd, monitor_doubt, common_cause, spurious
        As given to `monitored_system`.
    product : float
        The primary's pfd × the monitor's doubt. It bounds unguarded failures only if both values are known,
        and not merely believed.
    unguarded_pfd : float
        The chance that the primary fails and the monitor does not act: C + (1 − C) × the product.
    spurious_pfd : float
        The chance that the monitor acts without need.
    system_pfd : float
        The chance of either: their sum, and at most 1.
    shared : float
        As given.
    """

    primary_pfd: float
    monitor_doubt: float
    common_cause: float
    spurious: float
    product: float
    unguarded_pfd: float
    spurious_pfd: float
    system_pfd: float
    shared: float = 0.0

    @property
    def cautions(self) -> list[str]:
        notes = []
        if self.common_cause == 0:
            notes.append("A common cause is stated to be impossible. That holds for known values only.")
        if self.spurious == 1:
            notes.append("A faulty monitor is taken to act on every demand. State 'spurious' to get credit.")
        if self.system_pfd >= self.primary_pfd:
            notes.append("The bound with the monitor is no better than the primary's pfd alone.")
        return notes

    def rows(self) -> list[tuple[str, str]]:
        common = stated(self.common_cause)
        rows = [
            ("pfd of the primary", up(self.primary_pfd)),
            ("Doubt of the monitor", up(self.monitor_doubt)),
            ("Their product (for known values only)", up(self.product)),
        ]
        if self.shared:
            rows.append(("Share of the primary's doubt that both channels have", up(self.shared)))
        return [
            *rows,
            (f"Unguarded failure, with a common cause of {common}", up(self.unguarded_pfd)),
            ("Spurious action", up(self.spurious_pfd)),
            ("pfd of the system, at most", up(self.system_pfd)),
        ]

    def blocks(self) -> list[Block]:
        return [Block("Monitor", rows=self.rows(), bullets=self.cautions)]


def monitored_system(
    primary_pfd: float, monitor_doubt: float, common_cause: float, spurious: float = 1.0, shared: float = 0.0
) -> MonitoredSystem:
    """Bound the mean pfd of a primary channel that is guarded by a monitor which may be fault-free.

    The bound is C + (1 − C) × primary_pfd × monitor_doubt + monitor_doubt × spurious.

    Parameters
    ----------
    primary_pfd : float
        The pfd of the primary channel alone.
    monitor_doubt : float
        The probability that the monitor has a fault.
    common_cause : float
        C, the probability that one cause, such as a wrong requirement, defeats both. It has no default, since
        0 would flatter the system.
    spurious : float
        The chance, on one demand, that the monitor acts without need if it is faulty.
    shared : float
        The share of the primary's doubt whose causes the monitor has too, such as a wrong requirement. The monitor
        is taken to stop none of those failures.

    Returns
    -------
    MonitoredSystem
        The bound is its `system_pfd`.

    Examples
    --------
    >>> from assurance.methods import monitored_system
    >>> round(monitored_system(1e-3, 1e-2, common_cause=1e-5, spurious=1e-4).system_pfd, 9)
    2.1e-05

    References
    ----------
    Rushby, Littlewood and Strigini, "Evaluating the assessment of software fault-freeness" (AESSCS 2014).
    """
    with Arguments() as arguments:
        arguments.probability("primary_pfd", primary_pfd, one=True)
        arguments.probability("monitor_doubt", monitor_doubt, one=True)
        arguments.probability("common_cause", common_cause, zero=True, one=True)
        arguments.probability("spurious", spurious, zero=True, one=True)
        arguments.probability("shared", shared, zero=True, one=True)
    product = primary_pfd * monitor_doubt
    unguarded = common_cause + (1 - common_cause) * (product + shared * (primary_pfd - product))
    spurious_pfd = monitor_doubt * spurious
    total = min(unguarded + spurious_pfd, 1.0)
    return MonitoredSystem(
        primary_pfd, monitor_doubt, common_cause, spurious, product, unguarded, spurious_pfd, total, shared
    )

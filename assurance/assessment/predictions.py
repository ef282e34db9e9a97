"""What was predicted for a run of observed periods, to be compared with what happened.

An unprobed fault may first fail in any period, so the risk of each period alone includes its whole chance. Over a
run of periods it can first fail only once. So its chance is counted once, and later periods add only the amount by
which that chance has grown. After a failure the count starts again.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from assurance.assessment.derivation import Derivation
from assurance.inference.fault_freeness import Array
from assurance.inference.layers import any_of

__all__ = ["Predictions", "predictions"]


class Predictions(NamedTuple):
    """Each has an entry for each period."""

    risks: Array
    """With the chance of an unprobed fault in the first period for which it was predicted."""
    probed: Array
    """From the faults that service can show."""
    unprobed: Array
    """The chance that an unprobed fault was still waiting."""


def predictions(derivation: Derivation, rows: Sequence[int], basis: str) -> Predictions:
    alone = derivation.period_risks(rows, basis)
    if not derivation.setting("unprobed"):
        return Predictions(alone, alone, np.zeros(len(rows)))
    periods = derivation.case.record.periods
    waiting = np.zeros(len(periods))
    for group, standing in derivation.periods_alike(rows):
        waiting[group] = standing.unprobed_chance

    new, counted = np.zeros(len(periods)), 0.0
    has_failed = {each.version for each in periods[: rows[0]] if each.failures}
    for row in rows:
        period = periods[row]
        if period.version in has_failed:
            waiting[row] = 0.0
        if waiting[row] > counted:
            new[row] = (waiting[row] - counted) / (1 - counted)
            counted = waiting[row]
        if period.failures:
            has_failed.add(period.version)
            counted = 0.0
    probed = np.minimum(derivation.period_risks(rows, basis, with_unprobed=False), alone)
    return Predictions(np.minimum(any_of([probed, new[list(rows)]]), alone), probed, waiting[list(rows)])

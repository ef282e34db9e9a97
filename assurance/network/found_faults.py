"""What a fault that was found and removed says about the hidden factors.

By Bayes' rule it makes the adverse factors likelier. But a shortfall explains it away. One in the fault's cluster makes
the fault likely whatever the factors are, and one in the tests takes the blame from the process. So the exact posterior
doubt can fall as the evidence gets worse, and an applicant could gain by leaving evidence out.

Each doubt is therefore the largest over the exact posterior and these others:

- The fault's likelihood is that of a cluster with no shortfall, so it does not depend on the evidence.
- Each factor has its causes either as they are or all at their best, in every combination.

With that likelihood, a posterior mean is a ratio of two functions that are linear in the chance that a factor's causes
all leave it favourable. So it is monotone in that chance, and its largest value over all better evidence is at one of
the combinations. Worse evidence only adds to the better evidence, and to each cluster's hazard, so it lowers no doubt.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from assurance.inference.fault_freeness import Array
from assurance.network.calibration import Calibration
from assurance.network.evidence import Chances
from assurance.network.inputs import States

__all__ = ["given_faults", "unexplained_joints"]


def given_faults(joint: Array, hazards: Array) -> Array:
    """The chance of each joint state, given a fault in each cluster of `hazards`: batch × clusters × joint states."""
    for hazard in hazards.swapaxes(0, 1):
        # A scenario in which the cluster is absent cannot hold the fault, and learns nothing from it.
        joint = joint * np.maximum(-np.expm1(-hazard), 1e-200)
        joint = joint / joint.sum(axis=1, keepdims=True)
    return joint


def unexplained_joints(
    fit: Calibration, states: States, chances: Mapping[str, Chances], found: Sequence[int]
) -> Iterator[Array]:
    """The posteriors in which shortfalls do not explain the faults. `found` has the places of their clusters."""
    if not found:
        return
    hazards = fit.without_shortfalls(states)[:, found, None] * fit.multipliers[:, found]
    likelihood = given_faults(np.ones((1, len(fit.wiring.joint))), hazards)
    possible = fit.possible_causes(states, chances)
    # The joint states list every subset of the factors.
    for as_they_are in fit.wiring.joint:
        joint = likelihood * fit.joint_over((chance, causes * as_they_are) for chance, causes in possible)
        yield joint / joint.sum(axis=1, keepdims=True)

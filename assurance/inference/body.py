"""One body of code: its prior and its record. The prior, the fault size and the record may be arrays."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from assurance.inference.averaged import AveragedTests, BetaMixture
from assurance.inference.bands import BetaShape, FaultSizes
from assurance.inference.credit import Thinning
from assurance.inference.fault_freeness import FaultFreeness, Real
from assurance.inference.partial_priors import GoalBelief
from assurance.inference.parts import ANY_FAULT, Likelihood, Parts
from assurance.inference.posterior import Posterior, posterior
from assurance.inference.worst_case import WorstCase

__all__ = ["Body", "unprobed_after_any_record"]


@dataclass(frozen=True)
class Body:
    prior: FaultFreeness
    fault_size: FaultSizes
    demands: Real = 0.0
    """Demands from the operational profile on this version, the failed ones included.

    Tests that miss failures or differ from service count at their credit: see `inference.credit`.
    """
    failures: Real = 0
    parts: Parts = ANY_FAULT
    """What the worst case assumes about the size of a fault."""
    belief: GoalBelief | None = None
    tests: Thinning | AveragedTests = Thinning()  # noqa: RUF009
    """The likelihood of those demands that came from tests unlike service."""
    other_sizes: tuple[FaultSizes | BetaMixture, ...] = ()
    """A claim that uses the fault size must hold for these too."""
    unprobed: Real = 0.0
    """The share of the doubt that no past demand could probe."""

    @property
    def shape(self) -> BetaShape:
        return self.fault_size.shape

    @property
    def sizes(self) -> tuple[FaultSizes | BetaMixture, ...]:
        return (self.fault_size, *self.other_sizes)

    @property
    def plain_demands(self) -> Real:
        """The demands without those from imperfect tests, for a formula that treats every demand alike."""
        return np.maximum(self.demands - self.tests.demands, self.failures)

    @property
    def record(self) -> Likelihood:
        return self.tests.likelihood(self.plain_demands - self.failures, self.failures)

    def closed_form(self) -> Posterior:
        """The Beta posterior of a probed fault, on this version's own record."""
        return posterior(self.prior, self.shape.alpha, self.shape.beta, self.demands, self.failures)

    def worst_case_alone(self, future: ArrayLike) -> WorstCase:
        """The worst case of this one body, over every prior with its p_nf and its parts."""
        return self.parts.with_unprobed(self.unprobed).worst_case(*self._after_failures(), future)

    def worst_exceedance_alone(self, pfd: ArrayLike) -> Real:
        return self.parts.with_unprobed(self.unprobed).exceedance(*self._after_failures(), pfd)

    def _after_failures(self) -> tuple[FaultFreeness, Likelihood]:
        """The prior and the record as the worst case uses them: a failure sets p_nf to 0, and is then dropped."""
        return self.prior.times(np.where(self.failures, -np.inf, 0.0)), replace(self.record, failures=0)


def unprobed_after_any_record(prior: FaultFreeness, share: Real) -> Real:
    """s·D / (P + s·D): the chance of an unprobed fault once an endless record has ruled out every other."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(share, expit(prior.log_odds + np.log(share)), 0.0)

"""Bayesian testing of H0: pfd ≤ θ0, as in Appendix A of Cukic et al.

After k failures in n tests, with L(θ) = θ^k (1 − θ)^(n−k), the Bayes factor is their equation 5:

    F = ∫ L(θ) g0(θ) dθ over (0, θ0)  /  ∫ L(θ) g1(θ) dθ over (θ0, 1)

where g0 and g1 are Beta densities stretched over those ranges. Their equation 13 drops a factor from the
numerator and its sum alternates in sign, so both integrals are taken from equation 5 directly.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import xlog1py

from assurance.errors import InputError
from assurance.inference.fault_freeness import FaultFreeness
from assurance.methods.arguments import Arguments

__all__ = ["Hypothesis"]

_UNIFORM = (1.0, 1.0)
# Gauss–Legendre quadrature, with 12 nodes in each panel. The panels are narrowest at 0 and widen in both directions.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_OFFSETS = np.concatenate([1.6 ** np.arange(-40.0, 0), np.arange(1.0, 40), 40 * 1.6 ** np.arange(32.0)])
_CUTS = np.concatenate([-_OFFSETS[::-1], [0], _OFFSETS])
_HALF = np.diff(_CUTS)[:, None] / 2
_GRID, _GRID_WEIGHTS = (_CUTS[:-1, None] + _HALF * (1 + _NODES)).ravel(), (_HALF * _WEIGHTS).ravel()


@dataclass(frozen=True)
class Hypothesis:
    """A prior for `corroborate` in two parts: one at or below the limit θ0 on the pfd, and one above it.

    Parameters
    ----------
    prior_h0 : float
        The probability, before any test, that the pfd is at most the limit.
    below : pair of float, optional
        α and β of a Beta distribution of the pfd, stretched over (0, θ0). Uniform if left out.
    above : pair of float, optional
        The same over (θ0, 1). Uniform if left out, which expects software that misses the limit to fail on
        half of its demands, so that a few tests rule it out.
    delta : float, optional
        Instead of `above`: if the limit is not met, the pfd is expected to be θ0 + δ.

    Examples
    --------
    >>> from assurance.methods import Hypothesis, corroborate
    >>> corroborate(0.01, 0.99, failures=1, prior=Hypothesis(prior_h0=0.01)).tests
    661

    References
    ----------
    Cukic, Gunel, Singh and Guo, "The theory of software reliability corroboration", equation 5 and appendix
    A. Its Table 4 prints 476 for this example, which is too few.
    """

    prior_h0: float
    below: tuple[float, float] | None = None
    above: tuple[float, float] | None = None
    delta: float | None = None

    def __post_init__(self) -> None:
        with Arguments() as arguments:
            arguments.probability("prior_h0", self.prior_h0)
            arguments.shape("below", self.below)
            arguments.shape("above", self.above)
            arguments.probability("delta", self.delta)
            if self.above is not None and self.delta is not None:
                arguments.add(
                    "delta", "cannot stand beside 'above', since each gives that prior", "Keep one."
                )

    @property
    def log_odds(self) -> float:
        """The log odds against H0, before any test."""
        return float(FaultFreeness.from_p_nf(self.prior_h0).log_odds)

    def log_factor(self, pfd: float, tests: float, failures: float) -> float:
        """log F, with θ0 = `pfd`."""
        (alpha, beta), passed = self._above(pfd), tests - failures
        # θ = θ0 + (1 − θ0)u, so L(θ) / L(θ0) = (1 + u(1 − θ0)/θ0)^k (1 − u)^(n−k).
        above = _log_integral(alpha, beta + passed, (1 - pfd) / pfd, failures) - _log_integral(alpha, beta)
        return self._log_below(pfd, passed, failures) - above

    def worst_log_factor(self, pfd: float, tests: float, failures: float) -> float:
        """The least log F over all priors above θ0. The worst is a point mass at the likeliest pfd in that range."""
        passed, above = tests - failures, 0.0
        if failures > pfd * tests:
            rate = failures / tests
            above = failures * math.log(rate / pfd) + xlog1py(passed, -rate) - passed * math.log1p(-pfd)
        return self._log_below(pfd, passed, failures) - above

    def _log_below(self, pfd: float, passed: float, failures: float) -> float:
        alpha, beta = _UNIFORM if self.below is None else self.below
        # θ = θ0·u, so L(θ) / L(θ0) = u^k (1 − θ0·u)^(n−k) / (1 − θ0)^(n−k).
        mean = _log_integral(alpha + failures, beta, -pfd, passed) - _log_integral(alpha, beta)
        return mean - passed * math.log1p(-pfd)

    def _above(self, pfd: float) -> tuple[float, float]:
        if self.delta is None:
            return _UNIFORM if self.above is None else self.above
        if (beta := (1 - pfd) / self.delta - 1) < 1e-6:
            raise InputError.at("delta", f"pfd + delta must be below 1, but is {pfd + self.delta:.6g}")
        return 1.0, beta


@lru_cache(maxsize=16)
def _log_integral(a: float, b: float, slope: float = 0.0, power: float = 0.0) -> float:
    """log ∫ u^(a−1) (1 − u)^(b−1) (1 + slope·u)^power du over (0, 1).

    In t = logit u the integrand is smooth with one peak, so the panels are laid out from that peak.
    """
    slope = slope if power else 0.0
    # Find the peak by bisection on the sign of the derivative.
    low, high = -700.0, 700.0
    for _ in range(50):
        peak = (low + high) / 2
        u, rest = 1 / (1 + math.exp(-peak)), 1 / (1 + math.exp(peak))
        rising = a * rest - b * u + power * rest * (slope * u / (1 + slope * u)) > 0
        low, high = (peak, high) if rising else (low, peak)
    t = peak + _GRID
    log_u = -np.logaddexp(0, -t)
    logs = a * log_u - b * np.logaddexp(0, t) + power * np.log1p(slope * np.exp(log_u))
    log_peak = logs.max()
    return float(log_peak + np.log(np.exp(logs - log_peak) @ _GRID_WEIGHTS))

"""What random tests say about the pfd, alone or with a Beta prior, and the tests that a limit needs.

Sections 2 and 3 of Cukic, Gunel, Singh and Guo, "The theory of software reliability corroboration".

With k failures in n tests, the classical confidence that the pfd is at most θ is the chance of more than k
failures at θ. That is equation 1 of Hamlet and, for k = 0, the probable correctness of Voas et al.

Each count is found by bisection. The search has no upper limit, so it can never return a limit as its answer.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext

from scipy.special import betainc, betaincc

from assurance.blocks import Block, Showable
from assurance.display import count, plural, stated, up
from assurance.errors import InputError
from assurance.inference.fault_freeness import complement
from assurance.methods.arguments import Arguments

__all__ = [
    "BetaPair",
    "PfdEstimate",
    "beta_count",
    "beta_from_moments",
    "beta_from_tests",
    "classical_count",
    "estimate_pfd",
    "first_count",
    "lower_limit",
    "upper_limit",
]

BetaPair = tuple[float, float]
"""α and β of a Beta distribution."""

_MOST_TERMS = 300


def upper_limit(events: float, trials: float, doubt: float) -> float:
    """The exact (Clopper–Pearson) upper limit of a chance. It is too low with probability `doubt`."""
    if events >= trials:
        return 1.0
    if not events:
        return -math.expm1(math.log(doubt) / trials)
    return _beta_limit(events + 1, trials - events, doubt)


def lower_limit(events: float, trials: float, doubt: float) -> float:
    """The exact lower limit, which is 0 if the event was never seen."""
    return _crossing(lambda x: betainc(events, trials - events + 1, x) > doubt)[0] if events else 0.0


def _beta_limit(alpha: float, beta: float, doubt: float) -> float:
    """The point that a Beta distribution exceeds with probability `doubt`."""
    return _crossing(lambda x: betaincc(alpha, beta, x) <= doubt)[1]


def classical_count(pfd: float, confidence: float, failures: int) -> int:
    """The fewest tests for which the chance of at most `failures` failures, at this pfd, is at most 1 − confidence."""
    if failures > _MOST_TERMS:
        # The binomial tail is that of a Beta(k + 1, n − k).
        return beta_count(pfd, confidence, failures, (1, 0))
    # Decimal arithmetic is needed where the tail equals the limit exactly, and for counts too large for a float.
    with localcontext(Context(prec=60 - 2 * math.floor(math.log10(pfd)), Emin=MIN_EMIN, Emax=MAX_EMAX)):
        theta, limit = Decimal(repr(float(pfd))), 1 - Decimal(repr(float(confidence)))

        def reaches(tests: int) -> bool:
            term = total = (1 - theta) ** tests
            for j in range(failures):
                term = term * (tests - j) * theta / ((j + 1) * (1 - theta))
                total += term
            return total <= limit

        return first_count(reaches, failures + 1)


def beta_count(pfd: float, confidence: float, failures: int, prior: BetaPair) -> int:
    """The fewest tests after which a Beta prior puts `confidence` at or below `pfd`."""
    alpha, beta, limit = prior[0] + failures, prior[1], complement(confidence)
    return failures + first_count(lambda passed: betaincc(alpha, float(beta + passed), pfd) <= limit)


def first_count(reaches: Callable[[int], bool], start: int = 0) -> int:
    """The smallest count from `start` on for which `reaches` is true. It must be true for all counts from some point.

    >>> first_count(lambda n: n * n >= 10**40 + 1)
    100000000000000000001
    """
    too_few, step = start - 1, 1
    while not reaches(too_few + step):
        too_few, step = too_few + step, step * 4
    enough = too_few + step
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if reaches(middle) else (middle, enough)
    return enough


def _crossing(is_above: Callable[[float], bool]) -> tuple[float, float]:
    """Two probabilities, close together, on either side of where `is_above` turns true.

    The library inverses of the Beta distribution fail in far tails; its distribution function does not.
    """
    low, high = 1e-150, 1.0
    for _ in range(64):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if is_above(middle) else (middle, high)
    return low, high


def beta_from_moments(mean: float, variance: float) -> BetaPair:
    """The Beta prior for the pfd that has a given mean and variance.

    With w = mean·(1 − mean) / variance − 1, α = mean·w and β = (1 − mean)·w.

    Parameters
    ----------
    mean : float
        The expected pfd.
    variance : float
        Its variance, which must be below mean·(1 − mean).

    Returns
    -------
    pair of float
        α and β.

    Examples
    --------
    >>> from assurance.methods import beta_from_moments
    >>> beta_from_moments(0.25, 0.0375)
    (1.0, 3.0)
    """
    with Arguments() as arguments:
        arguments.probability("mean", mean)
        arguments.probability("variance", variance)
    if variance >= (most := mean * (1 - mean)):
        raise InputError.at("variance", f"with this mean it must be below {most:.6g}, but is {variance:.6g}")
    weight = most / variance - 1
    return mean * weight, (1 - mean) * weight


def beta_from_tests(tests: float, failures: int = 0) -> BetaPair:
    """The Beta prior for the pfd that is worth a number of random tests, starting from a uniform one.

    Parameters
    ----------
    tests : float
        The number of tests, n, including the failed ones.
    failures : int
        The failures among them, k.

    Returns
    -------
    pair of float
        α = 1 + k and β = 1 + n − k.

    Examples
    --------
    >>> from assurance.methods import beta_from_tests
    >>> beta_from_tests(1000)
    (1.0, 1001.0)
    """
    with Arguments() as arguments:
        arguments.record(tests, failures)
    return 1.0 + failures, 1.0 + tests - failures


@dataclass(frozen=True)
class PfdEstimate(Showable):
    """Estimates of the pfd after k failures in n tests, and upper bounds on it.

    Attributes
    ----------
    tests, failures, confidence
        As given to `estimate_pfd`.
    nelson : float or None
        Nelson's estimate, k / n. None without a test.
    laplace : float
        Laplace's rule, (k + 1) / (n + 2).
    bound : float
        The classical upper bound at `confidence`.
    beta_mean, beta_bound : float or None
        With a Beta prior: the posterior mean, and the pfd that is not exceeded with probability `confidence`.
    """

    tests: float
    failures: int
    confidence: float
    nelson: float | None
    laplace: float
    bound: float
    beta_mean: float | None = None
    beta_bound: float | None = None

    def blocks(self) -> list[Block]:
        level = stated(self.confidence)
        rows = [
            (f"Classical upper bound, confidence {level}", up(self.bound)),
            ("Laplace's rule", up(self.laplace)),
            ("Nelson's estimate (no bound)", "none" if self.nelson is None else up(self.nelson)),
        ]
        if self.beta_mean is not None and self.beta_bound is not None:
            rows += [
                (f"Upper bound on the Beta prior, probability {level}", up(self.beta_bound)),
                ("Mean on the Beta prior", up(self.beta_mean)),
            ]
        title = f"The pfd after {plural(self.failures, 'failure')} in {count(self.tests)} tests"
        return [Block(title, rows=rows)]


def estimate_pfd(
    tests: float, confidence: float, failures: int = 0, prior: BetaPair | None = None
) -> PfdEstimate:
    """Estimate the pfd from random tests, and bound it from above.

    With no failure in n tests, the classical bound is 1 − (1 − confidence)^(1/n).

    Parameters
    ----------
    tests : float
        The number of tests drawn from the operational profile, including the failed ones.
    confidence : float
        The confidence of the bounds, such as 0.99.
    failures : int
        The failures among the tests.
    prior : pair of float, optional
        α and β of a Beta prior for the pfd.

    Returns
    -------
    PfdEstimate
        The classical upper bound is its `bound`.

    Examples
    --------
    >>> from assurance.methods import estimate_pfd
    >>> round(estimate_pfd(tests=1000, confidence=0.99).bound, 5)
    0.00459

    References
    ----------
    Cukic, Gunel, Singh and Guo, "The theory of software reliability corroboration", sections 2 and 3.
    """
    with Arguments() as arguments:
        arguments.record(tests, failures)
        arguments.probability("confidence", confidence)
        arguments.prior(prior)
    doubt, mean, bound = complement(confidence), None, None
    if prior is not None:
        alpha, beta = prior[0] + failures, prior[1] + (tests - failures)
        mean, bound = alpha / (alpha + beta), _beta_limit(alpha, beta, doubt)
    return PfdEstimate(
        tests,
        int(failures),
        confidence,
        nelson=failures / tests if tests else None,
        laplace=(failures + 1) / (tests + 2),
        bound=upper_limit(failures, tests, doubt),
        beta_mean=mean,
        beta_bound=bound,
    )

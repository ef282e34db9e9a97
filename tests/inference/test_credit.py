"""Credited demands against brute force on the true likelihood."""

import itertools

import numpy as np
import pytest
from scipy.special import expit, xlog1py

from assurance.inference.averaged import averaged_tests
from assurance.inference.bands import Bands, BetaShape
from assurance.inference.claims import PfdClaim, SurvivalClaim
from assurance.inference.credit import Thinning, credit, credit_limit, seen_to_fail
from assurance.inference.fault_freeness import FaultFreeness
from assurance.inference.partial_priors import GoalBelief, PfdFloor
from assurance.inference.spread import Spread
from assurance.inference.standing import Standing
from assurance.inference.worst_case import worst_case

X = np.linspace(-40, 30, 14_001)
Q = expit(X)
GRID = list(itertools.product([1, 7, 200, 1e4, 1e7], [0.05, 0.6, 0.999], [0.1, 1, 20]))
PRIOR = FaultFreeness.from_p_nf(0.9)


def log_likelihood(r, k, detection, factor, q=Q):
    seen = detection * (factor * q if factor <= 1 else -np.expm1(xlog1py(factor, -q)))
    return k * np.log(seen) + xlog1py(r - k, -seen)


def standing(r, k, detection, factor, size=BetaShape(1, 1000), **more):  # noqa: B008
    limit = credit_limit([r - k], detection, [factor], k)
    passes = credit(r - k, detection, factor, limit)
    exact = averaged_tests(
        [(r - k, Spread.exactly(np.log(factor)))], Spread.exactly(np.log(detection)), passes
    )
    return Standing(PRIOR, size, k + passes, k, tests=Thinning(limit, passes, exact), **more)


def true_worst(r, detection, factor, n):
    return np.max(expit(PRIOR.log_odds + log_likelihood(r, 0, detection, factor)) * -np.expm1(xlog1py(n, -Q)))


@pytest.mark.parametrize(("r", "detection", "factor"), GRID)
def test_the_worst_case_is_never_below_brute_force(r, detection, factor):
    credited = standing(r, 0, detection, factor)
    for n in (0.01, 1, 30, 1e5):
        assert credited.worst_case(n).risk >= true_worst(r, detection, factor, n) * (1 - 1e-9)
    for pfd in (1e-6, 1e-3, 0.1, 0.9):
        true = expit(PRIOR.log_odds + log_likelihood(r, 0, detection, factor, pfd))
        assert credited.risk(PfdClaim(pfd, 0.9)) >= true * (1 - 1e-9)


def test_plain_multiplication_would_flatter():
    assert worst_case(PRIOR, 0.05 * 20, 1).risk < 0.8 * true_worst(20, 0.05, 1, 1)


def test_little_is_lost_on_a_large_campaign():
    assert standing(1e4, 0, 0.6, 1).worst_case(1e3).risk < 1.005 * true_worst(1e4, 0.6, 1, 1e3)
    assert credit(1e4, 1, 3, 0.5) == 3e4


@pytest.mark.slow
@pytest.mark.parametrize(("r", "detection", "factor"), GRID)
@pytest.mark.parametrize(("alpha", "beta"), [(1, 1), (5, 1), (1, 1000)])
@pytest.mark.parametrize("k", [0, 1])
def test_beta_figures_are_never_below_quadrature(r, detection, factor, alpha, beta, k):
    prior = np.exp(alpha * np.log(Q) + beta * np.log(expit(-X)))
    mass = prior / prior.sum() * np.exp(log_likelihood(r, k, detection, factor))
    doubt = 1 if k else expit(PRIOR.log_odds + np.log(mass.sum()))
    after = standing(r, k, detection, factor, BetaShape(alpha, beta)).posterior()
    assert after.doubt >= doubt * (1 - 1e-6)
    for n in (1, 100):
        assert after.risk(n) >= doubt * (mass @ -np.expm1(xlog1py(n, -Q))) / mass.sum() * (1 - 1e-6)


@pytest.mark.parametrize(("r", "detection", "factor"), GRID)
def test_bands_a_floor_and_a_goal_stay_cautious(r, detection, factor):
    q = np.geomspace(1e-2, 1, 20_001)[:-1] * 100 ** (0.5 / 20_000)
    doubt = expit(
        PRIOR.log_odds + np.log(np.mean(np.exp(log_likelihood(r, 0, detection, factor, q))) + 1e-300)
    )
    banded = standing(r, 0, detection, factor, Bands(np.array([1e-2, 1]), np.ones(1)))
    assert banded.exceedance(0.0, "beta") >= doubt * (1 - 1e-3) - 1e-200

    above = Q >= 0.3
    risks = expit(PRIOR.log_odds + log_likelihood(r, 0, detection, factor)) * -np.expm1(xlog1py(5, -Q))
    floored = standing(r, 0, detection, factor, parts=PfdFloor(0.3, 1).parts)
    assert floored.risk(SurvivalClaim(0.9, 5)) >= risks[above].max() * (1 - 1e-9)

    logs = log_likelihood(r, 1, detection, factor)
    true = expit(np.log(1 / 9) + logs[Q > 1e-3].max() - logs[(Q >= 1e-6) & (Q <= 1e-4)].min())
    believed = standing(r, 1, detection, factor, belief=GoalBelief(1e-4, 0.9, 1e-6))
    assert believed.risk(PfdClaim(1e-3, 0.9, "belief")) >= true * (1 - 1e-9)


def test_the_chance_that_a_test_is_seen_to_fail():
    assert seen_to_fail([0, 0.1, 1], 0.5, 2) == pytest.approx([0, 0.5 * 0.19, 0.5])
    assert seen_to_fail(0.1, 0.5, 0.2) == pytest.approx(0.01)


def test_the_limit_is_where_the_passes_have_become_negligible():
    # 1e6 passes at half the detection and twice the stress are worth 1e6; each failure needs more depth.
    for failures, share in ((0, 1), (3, 0.1)):
        limit = credit_limit([1e6], 0.5, [2], failures, share)
        assert share * 1e6 * np.log1p(-limit) == pytest.approx(-40 - (failures + 1) * np.log(1e6 + 1))
    # A small campaign stops where a harsher test fails half of the time.
    assert credit_limit([4], 0.5, [2], 0) == pytest.approx(1 - 0.5**0.5)
    assert credit_limit([0], 0.5, [2], 1) == 0.5


def test_the_credit_is_the_slope_of_the_true_likelihood_at_the_limit():
    below, above = (log_likelihood(100, 0, 0.6, 3, 1 - 0.8 * np.exp(step)) for step in (1e-6, -1e-6))
    assert credit(100, 0.6, 3, 0.2) == pytest.approx((below - above) / 2e-6)


@pytest.mark.parametrize("failures", [0, 1])
def test_credited_demands_matter_until_a_trillionth_lies_above_the_limit(failures):
    def share(r):
        # Under Beta(1, 2), with the likelihood flat above 0.1: both integrals are elementary.
        if failures:
            return 0.9**r * (0.9**2 / 2 - 0.9**3 / 3) * (r + 2) * (r + 3)
        return 0.9**r * 0.9**2 / 2 * (r + 2)

    last = max(r for r in range(1000) if share(r) > 1e-12)
    passes = np.array([last, last + 1])
    assert Thinning(0.1, 1).matters(1, 2, passes + failures, failures).tolist() == [True, False]

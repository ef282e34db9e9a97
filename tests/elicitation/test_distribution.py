import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.special import expit, logit, ndtr

from assurance.elicitation.distribution import fitted, linear_pool, log_pool
from assurance.elicitation.elicited_model import bands_of, quantiles_of
from assurance.network.parameters import Kind, Parameter

CHANCE, POSITIVE = Kind("a chance"), Kind("a size", 0, math.inf)
Z95 = stats.norm.ppf(0.95)
DECADES = tuple(10.0**power for power in range(-9, 1))

answers = st.tuples(st.floats(-25, 6), st.floats(0.02, 6), st.floats(0.02, 6)).map(
    lambda drawn: tuple(expit([drawn[0] - drawn[1], drawn[0], drawn[0] + drawn[2]]).tolist())
)


def lognormal(mu, sigma):
    return fitted(POSITIVE, *np.exp([mu - Z95 * sigma, mu, mu + Z95 * sigma]).tolist())


def density(points):
    """Two half normals on the logit scale, written out with SciPy."""
    low, best, high = logit(points)
    return lambda x: stats.norm.pdf(x, best, (best - low if x < best else high - best) / Z95)


@given(answers)
def test_a_fit_has_the_points_that_were_asked_for(points):
    assert fitted(CHANCE, *points).points == pytest.approx(points, rel=1e-9, abs=0)


@pytest.mark.parametrize(("mu", "sigma"), [(-20, 0.1), (0, 1), (-30, 5)])
def test_a_symmetric_answer_has_the_mean_of_a_lognormal(mu, sigma):
    belief = lognormal(mu, sigma)
    assert belief.mean == pytest.approx(math.exp(mu + sigma**2 / 2), rel=1e-9, abs=0)
    assert belief.value == pytest.approx(math.exp(mu), rel=1e-9, abs=0), "a multiple takes its median"


def test_a_chance_takes_its_mean_however_long_the_tail():
    points = 1e-12, 1e-9, 1e-4
    pdf, best = density(points), logit(1e-9)
    mean = sum(
        integrate.quad(lambda x: expit(x) * pdf(x), *ends, epsabs=0, epsrel=1e-11, limit=200)[0]
        for ends in ((-70, best), (best, 70))
    )
    assert fitted(CHANCE, *points).value == pytest.approx(mean, rel=1e-8)
    assert mean > 1e-3


def test_the_linear_pool_keeps_the_tail_of_one_expert_in_ten():
    pool = linear_pool([lognormal(-12, 0.3), lognormal(-3, 0.5)], [0.9, 0.1])
    assert pool.points[2] == pytest.approx(math.exp(-3), rel=1e-9)
    assert pool.mean == pytest.approx(0.9 * math.exp(-12 + 0.045) + 0.1 * math.exp(-3 + 0.125), rel=1e-9)
    assert pool.above(2.0) == pytest.approx(0.1 * stats.norm.sf(10), rel=1e-9, abs=0)


@pytest.mark.parametrize("far", [-8.0, 60.0])
def test_the_log_pool_of_normals_adds_their_precisions(far):
    precision = 0.25 / 1 + 0.75 / 0.25
    mu, sigma = (0.25 * -10 / 1 + 0.75 * far / 0.25) / precision, precision**-0.5
    pool = log_pool([lognormal(-10, 1), lognormal(far, 0.5)], [0.25, 0.75])
    assert np.log(pool.points) == pytest.approx([mu - Z95 * sigma, mu, mu + Z95 * sigma], abs=1e-9)
    assert pool.mean == pytest.approx(math.exp(mu + sigma**2 / 2), rel=1e-9)


def test_the_log_pool_of_lopsided_answers_is_their_normalised_product():
    one, two = (0.001, 0.002, 0.05), (0.0001, 0.01, 0.02)
    cuts = [-25, logit(0.002), logit(0.01), 10]

    def integral(times):
        def product(x):
            return times(x) * density(one)(x) ** 0.3 * density(two)(x) ** 0.7

        return sum(integrate.quad(product, *cuts[at : at + 2])[0] for at in range(3))

    pool = log_pool([fitted(CHANCE, *one), fitted(CHANCE, *two)], [0.3, 0.7])
    assert pool.mean == pytest.approx(integral(expit) / integral(lambda _: 1), rel=1e-7)


def test_the_log_pool_of_sure_experts_who_flatly_disagree_has_a_mean_among_its_quantiles():
    pool = log_pool([fitted(CHANCE, 1e-9, 1e-4, 1.001e-4), fitted(CHANCE, 0.1, 0.11, 0.12)], [0.5, 0.5])
    assert pool.points[0] < pool.mean < pool.points[2]


@pytest.mark.slow
@given(st.lists(answers, min_size=1, max_size=4), st.sampled_from([linear_pool, log_pool]))
@example([(0.4843800842769844, 0.5, 0.7310585786300049), (4.5398e-05, 1.23395e-4, 3.3535e-4)], log_pool)
def test_written_quantiles_give_the_pool_back(panel, combine):
    pool = combine([fitted(CHANCE, *points) for points in panel], [1 / len(panel)] * len(panel))
    written = Parameter(value=pool.value, quantiles=quantiles_of(pool), origin="illustrative", rationale="x")
    edges = np.linspace(-8, 8, 64_001)
    mean = written.quantile(CHANCE, ndtr((edges[1:] + edges[:-1]) / 2)) @ np.diff(ndtr(edges))
    assert mean == pytest.approx(pool.mean, rel=0.02, abs=0)
    levels = np.array([0.013, 0.21, 0.61, 0.93, 0.999, 0.99999])
    reached = CHANCE.to_scale(written.quantile(CHANCE, levels))
    usable = reached < 25
    assert np.all((pool.below(reached - 0.02) <= levels + 1e-9)[usable])
    assert np.all((pool.below(reached + 0.02) >= levels - 1e-9)[usable])


def test_bands_hold_what_the_answer_puts_between_their_edges():
    edges, weights = bands_of(fitted(CHANCE, 1e-7, 1e-6, 1e-4), DECADES)
    assert edges == DECADES
    assert np.cumsum(weights)[[1, 2, 4]] == pytest.approx([0.05, 0.5, 0.95])


def test_faults_outside_the_bands_get_bands_of_their_own():
    edges, weights = bands_of(fitted(CHANCE, 1e-13, 1e-9, 1e-2), DECADES[:-3])
    below = dict(zip(edges[1:], np.cumsum(weights), strict=True))
    assert (below[1e-13], below[1e-2], below[1]) == pytest.approx((0.05, 0.95, 1))

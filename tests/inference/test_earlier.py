import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import expit
from scipy.stats import betabinom, binom, norm

from assurance.inference.earlier import EarlierSystem, cautious_log_odds, log_likelihood, log_record
from assurance.inference.spread import Spread

EDGE = norm.ppf(0.95)
OFFSETS = Spread.between(-norm.ppf(0.95), 0, norm.ppf(0.95))


def point(centre, systems, offsets=OFFSETS):
    return cautious_log_odds(centre, offsets, systems, [log_record(each, 1, 1000) for each in systems])


def test_a_record_is_beta_binomial():
    expected = betabinom.logpmf(3, 500, 0.4, 90) - (binom.logpmf(3, 500, 0.5) + 500 * np.log(2))
    assert log_record(EarlierSystem("", 500, 3), 0.4, 90) == pytest.approx(expected, rel=1e-10)


def test_the_cautious_point_matches_adaptive_quadrature():
    def density(x):
        # Under Beta(1, 1000), faulty software lasts 9000 demands one time in ten.
        # After a failure, the prior is twice as wide beyond its 95% point.
        prior = norm.pdf(x + 1) if x + 1 < EDGE else norm.pdf((x + 1 + EDGE) / 2) / 2
        return prior * (expit(-x) + 0.1 * expit(x)) ** 8 * expit(x)

    expected = brentq(
        lambda x: quad(density, -12, x)[0] / quad(density, -12, 12, points=[EDGE - 1])[0] - 0.95, -5, 5
    )
    systems = [EarlierSystem("", 9000, 0)] * 8 + [EarlierSystem("", 100, 2)]
    assert point(-1.0, systems) == pytest.approx(expected, abs=1e-4)


def test_little_exposure_counts_for_little():
    alone = norm.ppf(0.95) - 1
    assert point(-1.0, [EarlierSystem("", 0, 0)] * 10) == pytest.approx(alone, abs=1e-4)
    brief, long = (alone - point(-1.0, [EarlierSystem("", r, 0)] * 10) for r in (1, 1e6))
    assert 0 < brief < long / 100


def test_many_failed_systems_overrule_a_narrow_prior():
    # With log odds near -30 the likelihood is e^(100x), which moves a normal prior by 100 variances.
    # The tail beyond the 95% point has the deviation 0.4, and its centre is at -0.2 × EDGE.
    narrow = Spread.between(*np.multiply(OFFSETS.values, 0.2))
    expected = -30 - 0.2 * EDGE + 100 * 0.4**2 + 0.4 * EDGE
    assert point(-30.0, [EarlierSystem("", 10, 1)] * 100, narrow) == pytest.approx(expected, abs=1e-3)


def test_an_array_of_priors_gives_what_each_gives_alone():
    systems = [EarlierSystem("", 1e5, 0)] * 5
    centres = np.append(np.random.default_rng(0).uniform(-9, 4, 100_000), np.inf)
    together = point(centres, systems)
    assert together[:20] == pytest.approx([point(each, systems) for each in centres[:20]], abs=2e-4)
    assert together[-1] == np.inf


def test_the_likelihood_of_a_failed_system_and_a_clean_one():
    systems = [EarlierSystem("", 10, 1), EarlierSystem("", 10, 0)]
    found = log_likelihood(np.log(1 / 3), systems, np.log([0.1, 0.2]))
    assert np.exp(found) == pytest.approx(0.25 * 0.1 * (0.75 + 0.25 * 0.2))


def test_many_failed_systems_pull_the_posterior_beyond_ten_deviations():
    narrow = Spread.between(*np.multiply(OFFSETS.values, 0.2))
    expected = -90 - 0.2 * EDGE + 400 * 0.4**2 + 0.4 * EDGE
    assert point(-90.0, [EarlierSystem("", 10, 1)] * 400, narrow) == pytest.approx(expected, abs=5e-3)


@pytest.mark.slow
def test_the_table_is_right_at_its_ends_and_where_it_bends():
    systems, centres = [EarlierSystem("", 1e5, 0)] * 5, np.linspace(-40, 40, 161)
    chosen = [0, 79, 81, 83, 86, 88, 91, 160]
    alone = [point(each, systems) for each in centres[chosen]]
    assert point(centres, systems)[chosen] == pytest.approx(alone, abs=1e-4)


def test_many_clean_systems_pull_it_as_far_the_other_way():
    narrow = Spread.between(*np.multiply(OFFSETS.values, 0.2))
    expected = 27 - 400 * 0.2**2 + 0.2 * norm.ppf(0.95)
    found = cautious_log_odds(27.0, narrow, [EarlierSystem("", 1e18, 0)] * 400, [-100.0] * 400)
    assert found == pytest.approx(expected, abs=5e-3)

"""A lognormal, or a SciPy or PyMC distribution, against quadrature of the distribution itself."""

import json
import pickle

import numpy as np
import pytest
from scipy import stats

from assurance import InputError, assess, load_case, verify_report, write_report
from assurance.inference.banding import banded, lognormal
from assurance.inference.fault_freeness import FaultFreeness
from assurance.inference.narrow_bands import NarrowBandsBound
from assurance.inference.parts import Likelihood
from assurance.studies import compare, sensitivity_study
from tests.assessment.cases import fleet, loaded

LOGNORMAL = {"median": 1e-6, "error_factor": 10}
WORDS = "lognormal, with median 1e-6 and error factor 10"


def true_lognormal(median, error_factor):
    return stats.lognorm(np.log(error_factor) / stats.norm.ppf(0.95), scale=median)


def case_with(passes=1e5, failures=0, p_nf=0.9, horizon=1e5, **size):
    tests = [{"demands": passes + failures, "failures": failures}] if passes else []
    return load_case({"prior": {"p_nf": p_nf, **size}, "tests": tests, "horizon": horizon})


def by_quadrature(distribution, p_nf, passes, failures):
    """The pfds of a fine grid, and the posterior chance of each. The chance above 1 is left out."""
    pfd = np.exp(np.arange(-70, 0, 5e-4) + 2.5e-4)
    logs = distribution.logpdf(pfd) + (failures + 1) * np.log(pfd) + passes * np.log1p(-pfd)
    logs += np.log((1 - p_nf) * 5e-4)
    total = np.logaddexp.reduce(logs)
    if p_nf and not failures:
        total = np.logaddexp(total, np.log(p_nf))
    return pfd, np.exp(logs - total)


def risk_of(pfd, chances, future):
    return chances @ -np.expm1(future * np.log1p(-pfd))


@pytest.mark.parametrize("size", [(1e-6, 10), (1e-5, 3), (1e-8, 100), (1e-6, 1.5)])
@pytest.mark.parametrize(("passes", "failures"), [(0, 0), (1e4, 0), (1e6, 0), (1e6, 1), (1e6, 3)])
def test_a_lognormal_is_close_to_quadrature_and_never_below_it(size, passes, failures):
    pfd, chances = by_quadrature(true_lognormal(*size), 0.9, passes, failures)
    true = risk_of(pfd, chances, 1e5)
    found = assess(case_with(passes, failures, lognormal=dict(zip(LOGNORMAL, size, strict=True))))
    assert found.bands_risk == pytest.approx(true, rel=0.005)
    assert true <= found.standing.risk_over(1e5, "bands") <= 1.1 * true
    assert true <= found.cautious.risk(1e5)


@pytest.mark.parametrize("seed", range(40))
def test_the_cutting_never_flatters_even_where_the_record_contradicts_the_prior(seed):
    draw = np.random.default_rng(seed)
    size = 10 ** draw.uniform(-10, -3), 10 ** draw.uniform(0.1, 1.5)
    p_nf, failures = draw.choice([0, 0.5, 0.999]), draw.choice([0, 0, 1, 10, 300])
    passes, future = 10 ** draw.uniform(3, 11, 2)
    pfd, chances = by_quadrature(true_lognormal(*size), p_nf, passes, failures)
    prior, record, bands = (
        FaultFreeness.from_p_nf(p_nf),
        Likelihood(passes, failures),
        banded(lognormal(*size)),
    )
    bound = NarrowBandsBound(prior, bands, record)
    exact = bands.parts.worst_case(prior, record, future).risk
    assert bound.risk(future) >= max(exact, risk_of(pfd, chances, future)) * (1 - 1e-9)
    # On the edges of the grid's cells, so that no cell is cut.
    limits = np.exp(np.arange(-28.0, -3.0, 0.75))
    true = np.array([chances[pfd > each].sum() for each in limits])
    assert np.all(bound.exceedance(limits) >= true * (1 - 1e-6))
    assert bound.exceedance(limits) == pytest.approx(bands.parts.exceedance(prior, record, limits), rel=1e-5)


def test_a_batch_gives_what_each_of_its_rows_gives():
    bands, doubts = banded(lognormal(1e-6, 10)), np.array([0.1, 0.01])[:, None, None]
    passes, shifts = np.array([0.0, 1e5, 1e7])[:, None], np.array([-1.0, 0.0, 0.5, 2.0])
    batch = NarrowBandsBound(
        FaultFreeness.from_doubt(doubts), bands.shifted(shifts), Likelihood(passes)
    ).risk(1e4)
    for i, j, k in np.ndindex(2, 3, 4):
        prior = FaultFreeness.from_doubt(doubts[i, 0, 0])
        alone = bands.shifted(shifts[k]).parts.worst_case(prior, Likelihood(passes[j, 0]), 1e4).risk
        assert alone * (1 - 1e-9) <= batch[i, j, k] <= 1.05 * alone


@pytest.mark.parametrize("size", [(0.1, 30), (1e-6, 10), (1e-25, 1e4)])
def test_the_end_bands_hold_what_lies_beyond_them(size):
    bands, true = banded(lognormal(*size)), true_lognormal(*size)
    assert bands.edges[-1] == 1
    assert true.cdf(bands.edges[0]) <= 1e-6
    assert bands.weights[-1] == pytest.approx(true.sf(bands.edges[-2]), rel=1e-4, abs=0)


def test_a_study_shifts_narrow_bands_by_decades():
    bands = banded(lognormal(1e-6, 10))
    assert bands.shifted([-1, 0, 1]).mean / true_lognormal(1e-6, 10).mean() == pytest.approx(
        [0.1, 1, 10], rel=0.01
    )
    case = case_with(lognormal=LOGNORMAL).changed(claims=[{"survival": 0.9, "basis": "beta"}])
    assert "fault_size.shift" in [
        row["parameter"] for row in sensitivity_study(assess(case), "tornado").rows()
    ]


@pytest.mark.parametrize(
    ("given", "same"),
    [
        (stats.gamma(2, scale=1e-6), None),
        (stats.beta(0.3, 1e4), None),
        (stats.loguniform(1e-9, 1e-4), None),
        (stats.rv_histogram(([1, 2], [1e-6, 1e-5, 1e-4]), density=False), None),
        (stats.exp(stats.Normal(mu=-13, sigma=1)), stats.lognorm(1, scale=np.exp(-13))),
        # A copy of this one would be the standard normal, truncated.
        (stats.truncate(stats.Normal(mu=0, sigma=1e-5), lb=0, ub=1), stats.halfnorm(scale=1e-5)),
    ],
)
def test_a_scipy_distribution(given, same):
    with np.errstate(divide="ignore"):
        true = risk_of(*by_quadrature(same or given, 0.9, 1e5, 0), 1e5)
    found = assess(pickle.loads(pickle.dumps(case_with(distribution=given))).changed(name="A copy"))
    assert found.bands_risk == pytest.approx(true, rel=0.005)
    assert found.cautious.risk(1e5) >= true


@pytest.mark.slow
def test_a_pymc_distribution():
    import pymc as pm

    for given, same in [
        (pm.Gamma.dist(2, 1e6), stats.gamma(2, scale=1e-6)),
        (pm.Beta.dist(1, 1e4), stats.beta(1, 1e4)),
        (10 ** pm.Normal.dist(-6, 0.5), stats.lognorm(0.5 * np.log(10), scale=1e-6)),
        (pm.Truncated.dist(pm.LogNormal.dist(-13, 1.4), upper=1), stats.lognorm(1.4, scale=np.exp(-13))),
        # PyMC has no distribution function for this one. At such pfds it is a lognormal.
        (pm.LogitNormal.dist(-13, 1.4), stats.lognorm(1.4, scale=np.exp(-13))),
    ]:
        true = risk_of(*by_quadrature(same, 0.9, 1e5, 0), 1e5)
        assert assess(case_with(distribution=given)).bands_risk == pytest.approx(true, rel=0.005)
    for given, cause in [
        (pm.Beta.dist(1, pm.Gamma.dist(2, 1e-3)), "itself random"),
        (pm.Beta.dist(-1, 2), "not valid"),
        (pm.Beta.dist(1, [2, 3]), "several"),
        (pm.Poisson.dist(1), "discrete"),
        (pm.Normal.dist(0, 1e-4), "0 or less"),
        (pm.DiracDelta.dist(1e-5), "single pfd"),
    ]:
        with pytest.raises(InputError, match=cause):
            case_with(distribution=given)


@pytest.mark.parametrize(
    ("size", "cause"),
    [
        ({"distribution": stats.norm(1e-4, 1e-4)}, "chance of 0.159 to a pfd of 0 or less"),
        ({"distribution": stats.expon()}, "chance of 0.368 to a pfd above 1"),
        ({"distribution": stats.poisson(2)}, "discrete"),
        ({"distribution": stats.Binomial(n=3, p=0.1)}, "discrete"),
        ({"distribution": stats.gamma}, "lacks its parameters"),
        ({"distribution": stats.gamma(-1)}, "Check its parameters"),
        ({"distribution": stats.gamma([1, 2], scale=1e-6)}, "several"),
        ({"distribution": stats.dirichlet([1, 2])}, "single number"),
        ({"distribution": "gamma(2)"}, "In a file, state 'lognormal'"),
        ({"lognormal": {"median": 2, "error_factor": 3}}, "median.*must be below 1"),
        ({"lognormal": {"median": 1e-6, "error_factor": 0.5}}, "error_factor.*at least 1.01"),
        ({"lognormal": LOGNORMAL, "beta": [1, 2]}, "It has 'beta' and 'lognormal'"),
    ],
)
def test_what_cannot_be_the_distribution_of_a_pfd_is_refused(size, cause):
    with pytest.raises(InputError, match=cause):
        case_with(**size)


def test_every_output_says_what_was_stated(cli, tmp_path):
    (path := tmp_path / "case.yaml").write_text(
        "format: 1\nprior: {p_nf: 0.9, lognormal: {median: 1e-6, error_factor: 10}}\nhorizon: 1e5\n"
    )
    found = assess(load_case(path))
    assert WORDS in cli("assess", path, "--full").out
    assert cli("assess", path, "--json").json["prior"]["stated_size"] == WORDS
    assert {"figure": "prior.stated_size", "value": WORDS} in found.tables()["summary"]
    assert found.case.to_dict()["prior"]["lognormal"] == LOGNORMAL
    difference = str(compare(found.case, found.case.changed(prior={"beta": [1, 1e4]})))
    assert "error_factor: 10" in " ".join(difference.split())
    assert len(difference) < 2000


def test_the_prior_of_a_version():
    keys = {"prior": {"p_nf": 0.9, "beta": [1, 100]}, "fleet": fleet(("1", 1e5, 0), ("2", 1e5, None))}
    found = assess(loaded(keys | {"versions": {"1": {"prior": {"p_nf": 0.9, "lognormal": LOGNORMAL}}}}))
    true = risk_of(*by_quadrature(true_lognormal(1e-6, 10), 0.9, 0, 0), 1e5)
    assert true <= found.tables()["fleet"][0]["cautious_beta_risk"] <= 1.2 * true
    assert any(WORDS in each.text for each in found.assumptions)


@pytest.mark.slow
def test_a_report_and_a_diff_tell_apart_two_distributions_with_the_same_words(tmp_path):
    one, other = (
        case_with(distribution=stats.rv_histogram(([1, weight], [1e-6, 1e-5, 1e-4]), density=False))
        for weight in (3, 3.001)
    )
    assert json.dumps(one.to_dict()) == json.dumps(other.to_dict())
    assert len(compare(one, other).to_dict()["changes"]) == 1
    write_report(assess(one), report := tmp_path / "report.html")
    assert "histogram" in report.read_text(encoding="utf-8")
    assert verify_report(report, one.changed()).verified
    assert "case in memory" in str(refused := verify_report(report, other))
    assert not refused.verified

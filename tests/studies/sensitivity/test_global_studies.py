"""Morris, Sobol and the share of the experts' uncertainty, here and on executors."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import binomtest, norm

from assurance import InputError
from assurance.network.parameters import kind_of
from assurance.studies.sensitivity.global_studies import morris, sobol
from assurance.studies.sensitivity.one_at_a_time import flips
from assurance.studies.sensitivity.uncertainty import uncertainty

NAMES = ["doubt.argument", "doubt.high_level_requirements", "known_fault"]


def values_at(assessment, levels):
    parameters = assessment.evaluation.model.parameters
    return {
        name: parameters[name].quantile(kind_of(name), level)
        for name, level in zip(NAMES, levels, strict=False)
    }


def test_sobol_is_what_salib_gives_for_its_own_design_put_through_assess(supported, reassess):
    from SALib.analyze.sobol import analyze
    from SALib.sample.sobol import sample

    problem = {"num_vars": 3, "names": NAMES, "bounds": [[0, 1]] * 3}
    design = sample(problem, 8, calc_second_order=False, seed=5)
    risks = [reassess(supported, parameters=values_at(supported, row)).worst_case.risk for row in design]
    expected = analyze(problem, np.log10(risks), calc_second_order=False, seed=6)
    study = sobol(supported, NAMES, samples=8, seed=5)
    for each in study.indices:
        found = each.first_order, each.first_order_margin, each.total, each.total_margin
        wanted = [expected[key][NAMES.index(each.parameter)] for key in ("S1", "S1_conf", "ST", "ST_conf")]
        assert found == pytest.approx(wanted, abs=1e-9)
    assert "The sample is too small" in study.warnings[-1]


def test_sobol_indices_match_quadrature(supported):
    study = sobol(supported, NAMES, samples=4096)
    scores, weights = np.polynomial.hermite_e.hermegauss(15)
    weights /= weights.sum()
    levels = [axis.ravel() for axis in np.meshgrid(norm.cdf(scores), norm.cdf(scores), indexing="ij")]
    output = np.log10(study.chain.run(values=values_at(supported, levels)).risk).reshape(15, 15)
    output -= weights @ output @ weights
    variance = weights @ output**2 @ weights
    first, second = weights @ (output @ weights) ** 2 / variance, weights @ (weights @ output) ** 2 / variance
    assert [each.parameter for each in study.indices] == NAMES
    assert [each.first_order for each in study.indices] == pytest.approx([first, second, 0], abs=0.005)
    assert [each.total for each in study.indices] == pytest.approx([1 - second, 1 - first, 0], abs=0.005)
    assert not any("too small" in each for each in study.warnings)


def test_a_morris_effect_is_the_slope_between_its_levels(supported, reassess):
    risks = [
        reassess(supported, parameters=values_at(supported, [level])).worst_case.risk
        for level in (0.05, 0.35, 0.65, 0.95)
    ]
    slopes = sorted(np.log10([risks[2] / risks[0], risks[3] / risks[1]]) / (2 / 3))
    study = morris(supported, [NAMES[0], NAMES[2]], samples=40)
    assert slopes[0] < study.effects[0].mu_star < slopes[1]
    assert study.effects[1].mu_star == pytest.approx(0, abs=1e-12)
    assert not any("too small" in each for each in study.warnings)
    assert "too small" in morris(supported, NAMES, samples=3).warnings[-1]


@pytest.mark.parametrize("study", [sobol, morris])
def test_a_constant_risk_has_no_indices(supported, study):
    with pytest.raises(InputError, match="does not vary"):
        study(supported, ["known_fault"], samples=8)


def test_the_share_for_one_parameter_is_the_level_of_its_flip(supported):
    flip = flips(supported, NAMES[:1]).flips[0].above
    kind = kind_of(NAMES[0])
    score = (kind.to_scale(flip) - kind.to_scale(0.004)) / (kind.to_scale(0.0087) - kind.to_scale(0.004))
    exact = norm.cdf(score * norm.ppf(0.95))
    # The claim on survival is the nearer to failing.
    first, second, both, verdict = uncertainty(supported, NAMES[:1], samples=20_000).shares
    assert first.share == pytest.approx(exact, abs=4 * np.sqrt(exact * (1 - exact) / 20_000))
    assert exact - 0.001 <= first.share_together <= exact
    interval = binomtest(round(first.share * 20_000), 20_000).proportion_ci()
    assert (first.low, first.high) == pytest.approx(tuple(interval))
    assert first.share == both.share == verdict.share < second.share


def test_gaps_leave_the_verdict_no_share(with_gaps):
    *_, claims, verdict = uncertainty(with_gaps, samples=500).shares
    assert (verdict.share, verdict.share_together) == (0, 0)
    assert claims.share > 0


def sampled(assessment, executor=None, seed=0):
    return [
        study(assessment, NAMES, samples=samples, seed=seed, executor=executor).to_dict()
        for study, samples in ((sobol, 4096), (morris, 20), (uncertainty, 20_000))
    ]


def test_results_depend_on_the_seed_and_not_on_the_threads(supported):
    alone = sampled(supported)
    with ThreadPoolExecutor(3) as executor:
        assert sampled(supported, executor) == alone
    assert all(one != other for one, other in zip(alone, sampled(supported, seed=1), strict=True))


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_results_with_any_number_of_workers(supported):
    distributed = pytest.importorskip("distributed")
    # Without a dashboard the scheduler still serves HTTP, on a fixed port unless it is told otherwise.
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    alone = sampled(supported)
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        for workers in (1, 2):
            cluster.scale(workers)
            client.wait_for_workers(workers)
            assert sampled(supported, client.get_executor()) == alone


def test_progress_rises_to_one(supported):
    heard = []
    uncertainty(supported, NAMES, samples=20_000, progress=heard.append)
    assert heard == [1 / 3, 2 / 3, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [({"samples": 1000}, "Try 1024"), ({"samples": 0}, "from 8"), ({"seed": -1}, "0 or more")],
)
def test_bad_sampling_options_are_refused(supported, options, message):
    with pytest.raises(InputError, match=message):
        sobol(supported, **options)

"""The posterior against a grid, and the likelihood against the simulated world."""

import numpy as np
import pytest

import assurance
from assurance.inference.learning.portfolio import chance_of_showing
from assurance.inference.sampling.libraries import loading_pymc
from assurance.network.evidence import Evidence
from assurance.network.inputs import compliant
from assurance.studies.learning.projects import Project
from tests.learning.grid import DOUBT, Grid, log_chance
from tests.learning.portfolios import MODEL, NETWORK, Truth, portfolio, times
from tests.world.lives import count_faults, unprobed_per_fault

pytestmark = pytest.mark.slow


def learn(small, high=None, low=None):
    kinds = [("high", high or {}), ("low", low or {})]
    past = [
        (level, faults) for level, counts in kinds for faults, number in counts.items() for _ in range(number)
    ]
    rows = [
        {"project": f"P{at}", "level": level, "demands": 1e6, "faults": k}
        for at, (level, k) in enumerate(past)
    ]
    return assurance.learn(rows, model=small)


@pytest.fixture(scope="module")
def two_modes(small):
    return learn(small, {1: 6, 0: 34}), Grid({1: 6, 0: 34})


def test_both_modes_get_their_weight(two_modes):
    learning, grid = two_modes
    assert 0.2 < grid.vague < 0.9, "the test needs a posterior with two modes"
    by_chain = learning.trace.posterior["vague"].mean("draw").values
    assert by_chain == pytest.approx(grid.vague, abs=0.06)


@pytest.mark.parametrize(("faulty", "overruled"), [(1, False), (4, True), (6, True)])
def test_the_written_model_is_never_surer_than_the_posterior(small, faulty, overruled):
    counts = {1: faulty, 0: 40 - faulty}
    learning, posterior, grid = learn(small, counts), Grid(counts), Grid(counts, overruled=overruled)
    assert ("too hopeful" in learning.record.disagreement) == overruled
    written = learning.model.parameters["doubt.code"].value
    assert posterior.mean_doubt(posterior.reference) < grid.doubt_at_mean(grid.reference) <= written
    assert written < 1.1 * grid.doubt_at_mean(grid.reference)
    level = learning.record.levels[0]
    assert (level.low, level.high) == pytest.approx((grid.quantile(0.05), grid.quantile(0.95)), rel=0.08)


def test_scores_and_results_without_a_project_are_those_of_a_new_grid(two_modes):
    learning, grid = two_modes
    for project, counts in ((0, {1: 5, 0: 34}), (39, {1: 6, 0: 33})):
        outcome, rest, written = learning.record.projects[project], Grid(counts), Grid(counts, overruled=True)
        assert outcome.score == pytest.approx(grid.log_evidence - rest.log_evidence, abs=0.1)
        assert outcome.starting_score == pytest.approx(
            log_chance(outcome.faults, -np.log1p(-DOUBT)), abs=0.01
        )
        assert outcome.doubt_without == pytest.approx(written.doubt_at_mean(written.reference), rel=0.12)
    assert learning.to_frame("projects")["faults"].tolist()[:6] == [1] * 6


def test_omissions_have_a_multiplier_of_their_own(small):
    learning, grid = learn(small, low={0: 60}), Grid(low={0: 60})
    values = learning.model.parameters
    for name, hazards in (("doubt.code", grid.reference), ("omission.R2", grid.omitted)):
        assert grid.mean_doubt(hazards) <= values[name].value <= 1.08 * grid.doubt_at_mean(hazards)
    assert values["omission.R1"].value == 0.1, "no project omitted it"


def test_a_prior_that_the_record_refutes_no_longer_holds_the_doubt_down(small):
    grid = Grid({1: 4, 0: 36})
    assert grid.doubt_at_mean(grid.reference) < 0.035, "the posterior alone would flatter"
    record = learn(small, {1: 4, 0: 36}).record
    assert record.levels[0].after == pytest.approx(4 / 40, rel=0.2)
    assert sum(each.expected for each in record.projects) >= 4, "the plot predicts from the written model"


def test_clean_projects_of_a_low_level_do_not_hide_the_faults_of_a_high_one(small):
    record = learn(small, high={1: 3, 0: 17}, low={1: 2, 0: 38}).record
    assert "3 of 20 past projects of level high had a fault" in record.disagreement
    grid = Grid({1: 3, 0: 17}, {1: 2, 0: 38}, overruled=True)
    assert record.levels[0].after >= grid.doubt_at_mean(grid.reference) > 0.05


def test_the_result_without_a_project_is_not_overruled_if_only_that_project_refutes_the_prior(small):
    record = learn(small, {1: 1, 0: 1}).record
    assert record.levels[0].after > 0.2
    assert record.projects[0].doubt_without == pytest.approx(DOUBT, rel=0.2)


def test_the_chance_of_showing_is_that_of_a_quadrature():
    edges, demands = np.array([1e-12, 1e-9, 1e-6, 1e-3]), np.array([1.0, 1e4, 1e9])
    pfd = np.exp(np.log(edges[:-1])[:, None] + np.log(1e3) * (np.arange(4000) + 0.5) / 4000)
    exact = -np.expm1(demands[:, None, None] * np.log1p(-pfd)).mean(axis=-1)
    assert chance_of_showing(demands, edges) == pytest.approx(exact, rel=1e-3)


def fit_of(projects, unprobed=0.0):
    with loading_pymc():
        from assurance.studies.learning.fit import Fit
    return Fit(NETWORK, projects, unprobed, np.random.default_rng(0))


@pytest.mark.parametrize(("level", "unprobed"), [("C", 0.4), ("D", 0.0)])
def test_the_likelihood_is_that_of_the_simulated_world(level, unprobed):
    evidence, rng, lives = compliant(MODEL, level), np.random.default_rng(1), 400_000
    p_nf, edges = NETWORK.evaluate(evidence).prior.p_nf, np.log(MODEL.fault_size.edges)
    life = np.repeat(np.arange(lives), count_faults(p_nf, 0.65, lives, rng))
    band = rng.choice(len(edges) - 1, life.size, p=MODEL.fault_size.weights)
    shows = rng.binomial(10**6, np.exp(rng.uniform(edges[band], edges[band + 1]))) > 0
    probed = rng.random(life.size) >= unprobed_per_fault(p_nf, 0.65, unprobed)
    shares = np.bincount(np.bincount(life[shows & probed], minlength=lives))[:3] / lives

    fit = fit_of([Project(f"P{k}", level, evidence, 1e6, k, {}, "") for k in range(3)], unprobed)
    logs = fit.equations.log_likelihood(
        fit.portfolio.with_all_held(0.65), (0, 0), np.zeros((1, fit.equations.size))
    )
    assert np.all(np.abs(np.exp(logs[0]) - shares) < 4 * np.sqrt(shares / lives))


def test_the_prior_has_the_starting_means_and_small_faults_keep_their_share():
    fit = fit_of([Project("P", "A", Evidence(), 1e5, 0, {}, "")])
    narrow, weights = fit.priors[0], np.array(MODEL.fault_size.weights)
    assert narrow.multipliers.mean(axis=0) == pytest.approx(1, abs=0.03)
    assert narrow.fault_size.mean(axis=0) == pytest.approx(weights, abs=0.005)
    # With 1e5 demands, a fault below 1e-5 is more likely to stay hidden than to show.
    assert np.ptp(narrow.fault_size, axis=0)[:4].max() == 0 < np.ptp(narrow.fault_size, axis=0)[4:].min()


def test_a_known_truth_is_recovered_by_cluster():
    truth = Truth(times(20) | {"doubt.integration": 0.2})
    record = assurance.learn(portfolio(truth, 100, np.random.default_rng(2), "A", (7, 9))).record
    assert record.levels[0].low < truth.doubt("A") < record.levels[0].high
    doubts = {each.name: each for each in record.values}
    found = {each.name: each.faults for each in record.causes}
    # The starting ratio is 0.3. Partial pooling overturns it, and stops short of the ratio of the counts.
    ratio = doubts["doubt.integration"].after / doubts["doubt.architecture"].after
    assert 1 < ratio < found["integration"] / found["architecture"]
    assert sum(each.faults for each in record.causes) == record.faults
    assert sum(each.low <= each.faults <= each.high for each in record.causes) >= 6

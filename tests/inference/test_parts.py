"""The worst case over parts, against a linear programme over priors and against 60-digit values."""

import numpy as np
import pytest
from scipy.optimize import linprog

from assurance.inference.fault_freeness import FaultFreeness
from assurance.inference.parts import Likelihood, Parts, hazard


def programme(p_nf, parts, likelihood, loss):
    """The largest Σ x·L·loss / Σ x·L over masses x on a grid, made linear as Charnes and Cooper do."""
    grids = [np.zeros(1)]
    grids += [
        np.union1d(np.geomspace(max(low, 1e-7), high, 1500), [low])
        for low, high in zip(parts.low, parts.high, strict=True)
    ]
    owner = np.repeat(np.arange(len(grids)), list(map(len, grids)))
    q, masses = np.concatenate(grids), np.append(p_nf, (1 - p_nf) * parts.shares)
    weights = np.where(np.append(True, parts.probed)[owner], likelihood(q), 1.0)
    weights /= weights.max()
    rows = [*(np.append(owner == index, -mass) for index, mass in enumerate(masses)), np.append(weights, 0)]
    return -linprog(-np.append(weights * loss(q), 0), A_eq=rows, b_eq=[0] * len(masses) + [1]).fun


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_a_linear_programme_finds_the_same_worst_prior(seed):
    random = np.random.default_rng(seed)
    size, failures = random.integers(1, 5), int(random.integers(0, 3))
    low, high = np.sort(10 ** random.uniform(-3.3, -1.5, (2, size)), axis=0)
    # Alone and after a failure, such a part is worst where its likelihood is too small for the programme.
    if seed % 2 and size > 1:
        high[-1] = 1
    probed = np.ones(size, dtype=bool) if failures else random.random(size) < 0.8
    parts = Parts(random.dirichlet(np.ones(size)), low, high, probed)
    p_nf, passes, future, limit, thinned = random.uniform([0.1, 20, 1, 0.005, 0], [0.99, 200, 300, 0.05, 100])
    knots = hazard([0, limit])
    record, prior = Likelihood(passes, failures, knots, -knots, thinned), FaultFreeness.from_p_nf(p_nf)

    def likelihood(q):
        return q**failures * (1 - q) ** passes * (1 - np.minimum(q, limit)) ** thinned

    for found, loss in (
        (parts.worst_case(prior, record, future).risk, lambda q: 1 - (1 - q) ** future),
        (parts.exceedance(prior, record, 0.004), lambda q: q > 0.004),
    ):
        expected = programme(p_nf, parts, likelihood, loss)
        # The grid can only fall short of the true worst case.
        assert expected * (1 - 1e-6) <= found <= expected * 1.005 + 1e-300


def test_the_solver_agrees_with_its_fast_path_on_the_reference(reference):
    halves = Parts.of((0.5, 0.0, 1.0), (0.5, 0.0, 1.0))
    for row in reference("worst-case.csv"):
        prior, record = FaultFreeness.from_p_nf(float(row["p_nf"])), Likelihood(float(row["past"]))
        risk = halves.worst_case(prior, record, float(row["future"])).risk
        assert risk == pytest.approx(float(row["risk"]), rel=1e-9, abs=0), row


def test_bands_match_the_reference(reference):
    for row in reference("bands.csv"):
        edges, weights = (np.array(row[key].split(), dtype=float) for key in ("edges", "weights"))
        p_nf, past, failures, future = (float(row[key]) for key in ("p_nf", "past", "failures", "future"))
        parts = Parts.of(*zip(weights, edges, edges[1:], strict=False))
        found = parts.worst_case(FaultFreeness.from_p_nf(p_nf), Likelihood(past - failures, failures), future)
        assert found.risk == pytest.approx(float(row["risk"]), rel=1e-6), row

"""With uncertain inputs, "at worst" is never below the figure averaged over their whole distributions.

The oracle takes each input as normal on its own scale, with the stated points on either side of the median,
and adds up over a fine grid of scores and of pfds.
"""

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, logit

from tests.assessment.cases import assessed, stated

SCORES = np.linspace(-12, 12, 961)
WEIGHTS = stats.norm.pdf(SCORES) / stats.norm.pdf(SCORES).sum()
PFD = np.geomspace(1e-14, 1 - 1e-9, 3000)
KEYS = ("low", "best", "high")


def spread(low, best, high):
    return best + SCORES / stats.norm.ppf(0.95) * np.where(SCORES < 0, best - low, high - best)


def passing(demands, factor, detection):
    """The chance that the tests pass at each pfd, with the two inputs independent."""
    coarse = slice(None, None, 8)
    factors, detections = (np.exp(spread(*np.log(each)))[coarse] for each in (factor, detection))
    weights, total = WEIGHTS[coarse] / WEIGHTS[coarse].sum(), 0
    seen = np.minimum(factors, 1) * -np.expm1(np.outer(np.log1p(-PFD), np.maximum(factors, 1)))
    pairs = zip(np.minimum(detections, 1), weights, strict=True) if np.ptp(detection) else [(detection[0], 1)]
    for each, weight in pairs:
        total += weight * (1 - each * seen) ** demands @ weights
    return total


@pytest.mark.slow
@pytest.mark.parametrize("failures", [0, 1])
@pytest.mark.parametrize(
    ("demands", "factor", "detection", "p_nf"),
    [
        (3e7, (0.1, 1, 2), (1, 1, 1), (0.9, 0.9, 0.9)),
        (1e5, (0.5, 20, 20), (1, 1, 1), (0.9, 0.99, 0.999)),
        (1e6, (1, 1, 1), (0.2, 0.9, 0.95), (0.9, 0.9, 0.9)),
        (1e4, (2, 30, 100), (0.5, 0.8, 0.9), (0.99, 0.99999, 0.999999)),
    ],
)
def test_no_figure_is_below_its_average(demands, factor, detection, p_nf, failures):
    bases = ["beta", "worst_case"]
    case = stated(
        prior={"p_nf": p_nf[1], "beta": [1, 1e4]},
        tests=[
            {
                "name": "Rig",
                "demands": demands,
                "failures": 0,
                "factor": dict(zip(KEYS, factor, strict=True)),
            },
            {"name": "Flight", "demands": 10, "failures": failures},
        ][: 1 + (len(set(detection)) == 1)],
        uncertainty={"detection": dict(zip(KEYS, detection, strict=True))}
        | ({"p_nf": {"low": p_nf[0], "high": p_nf[2]}} if p_nf[0] < p_nf[2] else {}),
        claims=[
            claim | {"basis": basis}
            for basis in bases
            for claim in ({"survival": 0.9}, {"pfd": 1e-5, "confidence": 0.9})
        ],
    )
    likelihood, failed = passing(demands, factor, detection), False
    if len(case["tests"]) > 1:
        likelihood, failed = likelihood * PFD**failures * (1 - PFD) ** (10 - failures), bool(failures)
    doubt = 1.0 if failed else WEIGHTS @ expit(-spread(*logit(p_nf)))
    events = [-np.expm1(1e4 * np.log1p(-PFD)), PFD > 1e-5]
    masses = doubt * likelihood * stats.beta.pdf(PFD, 1, 1e4) * np.gradient(PFD)
    expected = [masses @ event / (1 - doubt + masses.sum()) for event in events]
    expected += [
        1 if failed else np.max(doubt * likelihood * event / (1 - doubt + doubt * likelihood))
        for event in events
    ]
    risks = [each.risk for each in assessed(case).claims]
    assert np.all(np.greater_equal(risks, expected)), np.divide(risks, expected)


@pytest.mark.parametrize("basis", ["worst_case", "beta"])
def test_a_lower_best_estimate_never_helps(basis):
    def risk(best):
        tests = [{"demands": 3e7, "failures": 0, "factor": {"low": 0.1, "best": best, "high": 2}}]
        return (
            assessed(stated(tests=tests, claims=[{"pfd": 1e-5, "confidence": 0.9, "basis": basis}]))
            .claims[0]
            .risk
        )

    # The averaged likelihood is a table that is good to 1e-3.
    assert np.all(np.diff(np.log([risk(best) for best in (0.1, 0.2, 1, 2)])) <= 1e-3)


def test_an_uncertain_fault_size_is_averaged_too():
    case = stated(
        prior={"p_nf": 0.9, "beta": [1, 1e8]},
        uncertainty={"fault_size": {"low": 1e-9, "high": 1e-7}},
        claims=[{"pfd": 1e-5, "confidence": 0.9, "basis": "beta"}],
    )
    expected = 0.1 * WEIGHTS @ (1 - 1e-5) ** np.exp(-spread(*np.log([1e-9, 1e-8, 1e-7])))
    assert assessed(case).claims[0].risk >= expected > 1e-9

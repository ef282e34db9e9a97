import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assurance.errors import InputError
from assurance.inference.fault_freeness import FaultFreeness, as_fault_freeness
from assurance.inference.parts import ANY_FAULT, Likelihood
from assurance.inference.posterior import posterior
from assurance.inference.worst_case import worst_case


def decades(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


p_nfs = st.one_of(decades(-30, -0.3), decades(-12, -0.3).map(lambda doubt: 1 - doubt))
demands = decades(-1, 15)


def close(value, expected, rel):
    return value == pytest.approx(float(expected), rel=rel, abs=0)


@mp.workdps(80)
def oracle(p_nf, past, future):
    """Ternary search on the defining ratio, over log(−log(1 − q))."""
    p, r, n = mp.mpf(repr(p_nf)), mp.mpf(past), mp.mpf(future)

    def risk(t):
        x = mp.exp(t)
        faulty = (1 - p) * mp.exp(-r * x)
        return faulty * -mp.expm1(-n * x) / (p + faulty)

    low, high = mp.mpf(-60), mp.log(200 / r)
    for _ in range(110):
        left, right = low + (high - low) / 3, high - (high - low) / 3
        low, high = (left, high) if risk(left) < risk(right) else (low, right)
    return risk(low), 1 - risk(low), -mp.expm1(-mp.exp(low))


def test_reference_table(reference):
    rows = reference("worst-case.csv")
    assert len(rows) == 30
    for row in rows:
        found = worst_case(float(row["p_nf"]), float(row["past"]), float(row["future"]))
        assert close(found.risk, row["risk"], 1e-9), row
        assert close(found.pfd, row["worst_pfd"], 1e-6), row


@pytest.mark.slow
@given(p_nfs, demands, demands)
def test_against_mpmath(p_nf, past, future):
    risk, survival, pfd = oracle(p_nf, past, future)
    found = worst_case(p_nf, past, future)
    assert close(found.risk, risk, 1e-9)
    assert close(found.survival, survival, 1e-9)
    assert close(found.pfd, pfd, 1e-6)


def test_arrays_give_what_numbers_give():
    p_nf, past, future = (
        np.array([0, 0.5, 0.9])[:, None, None],
        np.array([0, 1e4])[:, None],
        np.array([0, 1, 1e9]),
    )
    together = worst_case(p_nf, past, future).risk
    for i, j, k in np.ndindex(together.shape):
        assert close(together[i, j, k], worst_case(p_nf.flat[i], past.flat[j], future[k]).risk, 1e-14)


def test_the_ends():
    assert (worst_case(0.9, 0, 1e6).risk, worst_case(0.9, 0, 1e6).pfd) == (0.1, 1)
    assert worst_case(0.999999999999, 0, 1).risk == 1e-12
    assert (worst_case(0.9, 100, 0).risk, worst_case(0.9, 100, 0).survival) == (0, 1)
    assert (worst_case(0, 1e15, 1).risk, worst_case(0, 1e15, 1).survival) == (1, 0)


def test_a_tiny_doubt_keeps_its_digits():
    # For r = n and a small doubt the risk is doubt/4.
    assert close(worst_case(FaultFreeness.from_doubt(1e-18), 1e6, 1e6).risk, 2.5e-19, 1e-12)


@pytest.mark.parametrize("p_nf", [0.01, 0.5, 0.9, 0.999])
def test_equal_past_and_future_has_a_closed_form(p_nf):
    assert close(worst_case(p_nf, 1e9, 1e9).survival, 2 * math.sqrt(p_nf) / (1 + math.sqrt(p_nf)), 1e-12)


def test_published_values():
    # Littlewood, Salako, Strigini and Zhao: the worst mean pfd for p_nf = 0.5 after 10,000 passes.
    assert f"{worst_case(0.5, 1e4, 1).risk:.2e}" == "2.78e-05"
    # Rushby, Littlewood and Strigini's take-home message, r = n/10.
    assert round(worst_case(0.9, 1e8, 1e9).survival, 3) == 0.927


@given(p_nfs, demands, demands, decades(-3, 2), decades(-1, 12), decades(-15, -0.1))
def test_never_below_the_beta_figures(p_nf, past, future, alpha, beta, pfd):
    after = posterior(p_nf, alpha, beta, past)
    assert worst_case(p_nf, past, future).risk >= after.risk(future) * (1 - 1e-12)
    assert worst_exceedance(p_nf, past, pfd) >= after.exceedance(pfd) * (1 - 1e-12) - 1e-300


@given(p_nfs, demands, demands)
def test_more_past_or_less_future_never_raises_the_risk(p_nf, past, future):
    risk = worst_case(p_nf, past, future).risk * (1 + 1e-14)
    assert worst_case(p_nf, 2 * past, future).risk <= risk
    assert worst_case(p_nf, past, future / 2).risk <= risk


def test_worst_confidence_in_a_bound():
    assert close(1 - worst_exceedance(0.9, 1e4, 1e-4), 0.9 / (0.9 + 0.1 * 0.9999**10000), 1e-12)
    assert worst_exceedance(0.9, 0, 1e-4) <= 0.1
    assert worst_exceedance(0, 1e15, 0.5) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("high", 1, 1), "p_nf: .* .high."),
        ((1.2, 1, 1), "p_nf: .* 1.2"),
        ((0.9, [1, -1], 1), "past: .* -1"),
        ((0.9, 1, math.nan), "future: .* nan"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        worst_case(*arguments)


def test_an_array_is_read_as_the_decimals_that_were_written():
    risks = worst_case([[0.999999999999, 0.5], [0.9999999, 0.999999999999]], 0, 1).risk
    assert risks.tolist() == [[1e-12, 0.5], [1e-7, 1e-12]]


def test_past_and_future_may_be_too_far_apart_for_their_ratio():
    assert worst_case(0.5, [5e-324, 1e-300], 1e18).risk == pytest.approx(0.5, rel=1e-15)
    assert 0 < worst_case(0.5, 1e18, 1e-300).risk < 1e-299
    assert worst_case(0.5, 5e-324, 5e-324).pfd == 1


def worst_exceedance(p_nf, past, pfd):
    return ANY_FAULT.exceedance(as_fault_freeness(p_nf), Likelihood(past), pfd)

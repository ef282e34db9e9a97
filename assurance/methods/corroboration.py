"""How many tests corroborate a pfd, and whether testing may stop (Cukic et al., sections 2 to 4).

The low counts of their Table 4 come from the prior above θ0. If it is uniform, software that misses the
limit is expected to fail on half of its demands, which a few tests rule out. So every such count comes
with the worst case over all priors above θ0.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from scipy.special import expit

from assurance.blocks import Block, Showable, plain
from assurance.display import count, down, one_minus, plural, stated
from assurance.inference.fault_freeness import FaultFreeness
from assurance.methods.arguments import Arguments
from assurance.methods.estimation import BetaPair, beta_count, classical_count, first_count
from assurance.methods.hypothesis import Hypothesis

__all__ = ["Corroboration", "corroborate", "fault_free_count"]

PriorOfH0 = Hypothesis | BetaPair | None


@dataclass(frozen=True)
class Corroboration(Showable):
    """How many tests show that a pfd is within a limit.

    Each count is the smallest that reaches the confidence, and includes the failed tests. H0 is the
    hypothesis that the limit is met. `to_dict()` gives the JSON of `assurance calc tests`.

    Attributes
    ----------
    pfd, confidence, failures, prior, done
        As given to `corroborate`.
    tests : int
        The tests needed on the stated prior, or classically if there is none.
    more : int
        The tests still to pass, if none of them fails.
    decision : str
        "accept" if no more tests are needed, and otherwise "continue".
    worst_case_tests : int or None
        For a `Hypothesis`: the tests needed with the same P(H0) and the same prior below the limit, whatever
        the prior above it.
    fault_free_tests : int or None
        For a `Hypothesis`: the worst case if P(H0) is a belief in fault-freeness. None after a failure, which
        refutes that belief.
    log10_bayes_factor : float or None
        For a `Hypothesis` with `done`: log10 of the factor by which the tests multiplied the odds of H0.
    doubt, worst_case_doubt : float or None
        For a `Hypothesis` with `done`: the probability that the limit is not met, on the stated prior and on
        the worst prior above the limit.
    """

    pfd: float
    confidence: float
    failures: int
    prior: PriorOfH0
    tests: int
    done: float | None = None
    worst_case_tests: int | None = None
    fault_free_tests: int | None = None
    log10_bayes_factor: float | None = None
    doubt: float | None = None
    worst_case_doubt: float | None = None

    @property
    def more(self) -> int:
        """The tests still to pass, if none of them fails."""
        return self._short_of(self.tests)

    @property
    def decision(self) -> Literal["accept", "continue"]:
        return "continue" if self.more else "accept"

    def _short_of(self, tests: int) -> int:
        return max(0, tests - math.floor(self.done or self.failures))

    def to_dict(self) -> dict[str, Any]:
        figures: dict[str, Any] = {"tests": self.tests}
        if self.worst_case_tests is not None:
            figures |= {"worst_case_tests": self.worst_case_tests, "fault_free_tests": self.fault_free_tests}
        if self.done is not None:
            figures |= {"decision": self.decision, "more": self.more}
        if self.done is not None and self.worst_case_tests is not None:
            figures |= {
                "worst_case_more": self._short_of(self.worst_case_tests),
                "log10_bayes_factor": self.log10_bayes_factor,
                "doubt": self.doubt,
                "worst_case_doubt": self.worst_case_doubt,
            }
        return plain(figures)

    def blocks(self) -> list[Block]:
        counts: list[tuple[str, int | None]] = [(self._basis(), self.tests)]
        notes = []
        if isinstance(self.prior, Hypothesis):
            counts += [
                ("Worst case above the limit", self.worst_case_tests),
                ("Worst case from fault-freeness", self.fault_free_tests),
            ]
            notes += [
                "The first count rests on the shape of the prior above the limit. The second holds for "
                "every shape there, and rests on the shape below. The third needs no shape, but a belief "
                "that the pfd is 0, which one failure refutes. With P(H0) and nothing more, no test helps."
            ]
        elif self.prior is None and self.done is not None:
            notes += ["A classical confidence holds only if the failures allowed were fixed in advance."]
        header = ("Basis", "Tests") if self.done is None else ("Basis", "Tests", "Decision")
        rows = [self._row(basis, tests)[: len(header)] for basis, tests in counts]
        title = (
            f"Corroboration: tests for a pfd of at most {stated(self.pfd)}, with confidence "
            f"{stated(self.confidence)} and {plural(self.failures, 'failure')}"
        )
        return [Block(title, self._lines(), header, rows, notes)]

    def _basis(self) -> str:
        if isinstance(self.prior, Hypothesis):
            shaped = any(each is not None for each in (self.prior.below, self.prior.above, self.prior.delta))
            return f"Hypothesis test, {'stated' if shaped else 'uniform'} priors"
        return "Classical" if self.prior is None else "Beta({:.6g}, {:.6g}) prior".format(*self.prior)

    def _row(self, basis: str, tests: int | None) -> tuple[str, str, str]:
        if tests is None:
            return basis, "unreachable", ""
        more = self._short_of(tests)
        return basis, f"{tests:,}", f"continue: {more:,} more" if more else "accept"

    def _lines(self) -> list[str]:
        if not isinstance(self.prior, Hypothesis):
            return [] if self.done is None else [f"{count(self.done)} tests are done."]
        before = one_minus(FaultFreeness.from_p_nf(self.prior.prior_h0).doubt)
        lines = [f"P(H0), that the limit is met, is {before} before any test."]
        if self.done is not None and self.doubt and self.worst_case_doubt:
            power = self.log10_bayes_factor or 0.0
            factor = down(10**power) if abs(power) < 300 else f"1e{math.floor(power)}"
            lines.append(
                f"After {count(self.done)} tests the Bayes factor is {factor}, and P(H0) is "
                f"{one_minus(self.doubt)}; in the worst case above the limit, "
                f"{one_minus(self.worst_case_doubt)}."
            )
        return lines


def corroborate(
    pfd: float, confidence: float, failures: int = 0, prior: PriorOfH0 = None, done: float | None = None
) -> Corroboration:
    """The number of tests needed to show that the pfd is at most a limit.

    With no prior and no failure, it is the smallest n with (1 − pfd)^n ≤ 1 − confidence.

    Parameters
    ----------
    pfd : float
        The limit on the probability of failure on a demand.
    confidence : float
        How sure the tests must make you, such as 0.99.
    failures : int
        The failures among the tests.
    prior : pair of float or Hypothesis, optional
        α and β of a Beta prior, or a `Hypothesis`. Without it the count is classical.
    done : float, optional
        The tests run so far, including the failed ones. The result then says whether testing may stop.

    Returns
    -------
    Corroboration
        The count is its `tests`.

    Examples
    --------
    >>> from assurance.methods import corroborate
    >>> corroborate(pfd=0.01, confidence=0.99).tests
    459
    >>> step = corroborate(0.01, 0.99, done=400)
    >>> step.decision, step.more
    ('continue', 59)

    References
    ----------
    Cukic, Gunel, Singh and Guo, "The theory of software reliability corroboration", sections 2 to 4.
    """
    with Arguments() as arguments:
        arguments.probability("pfd", pfd)
        arguments.probability("confidence", confidence)
        arguments.record(done, failures, "done")
        arguments.prior(None if isinstance(prior, Hypothesis) else prior)
    k = int(failures)
    if not isinstance(prior, Hypothesis):
        tests = (
            classical_count(pfd, confidence, k) if prior is None else beta_count(pfd, confidence, k, prior)
        )
        return Corroboration(pfd, confidence, k, prior, tests, done)

    needed = prior.log_odds - FaultFreeness.from_p_nf(confidence).log_odds  # Equation 6.

    def fewest(log_factor: Callable[[float, float, float], float]) -> int:
        return first_count(lambda tests: log_factor(pfd, float(tests), k) >= needed, k)

    result = Corroboration(
        pfd,
        confidence,
        k,
        prior,
        fewest(prior.log_factor),
        done,
        worst_case_tests=fewest(prior.worst_log_factor),
        fault_free_tests=fault_free_count(FaultFreeness.from_p_nf(prior.prior_h0), pfd, confidence, k),
    )
    if done is None:
        return result
    factor, worst = prior.log_factor(pfd, done, k), prior.worst_log_factor(pfd, done, k)
    # A doubt that underflows must not be shown as 0, which would mean certainty.
    doubt, worst_doubt = (max(float(expit(prior.log_odds - each)), 1e-300) for each in (factor, worst))
    return replace(
        result, log10_bayes_factor=factor / math.log(10), doubt=doubt, worst_case_doubt=worst_doubt
    )


def fault_free_count(prior: FaultFreeness, pfd: float, confidence: float, failures: int) -> int | None:
    """The smallest r with P / (P + (1 − P)(1 − pfd)^r) ≥ confidence, or None where that bound is void."""
    if failures or not prior.p_nf:
        return None
    needed = prior.log_odds - FaultFreeness.from_p_nf(confidence).log_odds
    return math.ceil(max(needed, 0) / -math.log1p(-pfd))

"""The premium for insuring software that has not failed in T tests.

Voas, Voas and Miller, "A model for assessing the liability of seemingly correct software". With confidence
C the pfd is at most γ(T) = 1 − (1 − C)^(1/T) (equation 2). Each execution that passes is one more test, so
the k-th costs loss × γ(T + k − 1) + profit (equation 5), and n of them cost the sum (equation 6).
"""

import math
from dataclasses import dataclass

import numpy as np

from assurance.blocks import Block, Showable
from assurance.display import count, stated, up
from assurance.inference.fault_freeness import complement
from assurance.inference.worst_case import worst_case
from assurance.methods.arguments import Arguments
from assurance.methods.estimation import first_count, upper_limit

__all__ = ["Premium", "money", "premium"]

_SUMMED = 1000


def money(amount: float) -> str:
    """A cost, rounded up to a whole unit, or to three digits if it is small."""
    return up(amount, len(f"{amount:.0f}") if 100 <= amount < 1e9 else 3)


@dataclass(frozen=True)
class Optimum:
    """The amount of testing at which its cost plus the premium is least, if every test passes.

    Attributes
    ----------
    tests : int
        The number of tests in all, including those already done.
    test_cost : float
        The cost of the tests beyond those already done.
    premium : float
        The premium for all the executions after that many tests.
    exceeds_loss : bool
        Whether that premium is above the loss.
    """

    tests: int
    test_cost: float
    premium: float
    exceeds_loss: bool


@dataclass(frozen=True)
class Premium(Showable):
    """The cost of insuring software against a failure.

    Attributes
    ----------
    loss, confidence, tests, executions
        As given to `premium`.
    bound : float
        γ(T), the upper bound on the pfd after the tests.
    first, last : float
        The premium for the first execution, and for the last. For the k-th, ask for k executions.
    total : float
        The premium for all the executions.
    exceeds_loss : bool
        Whether the total is above the loss. Cover ends at the first failure, so such a premium buys nothing.
    optimum : Optimum or None
        The cheapest amount of testing, if `test_cost` was given.
    worst_case_loss : float or None
        The expected loss over the executions in the worst case, if `p_nf` was given.
    """

    loss: float
    confidence: float
    tests: float
    executions: int
    bound: float
    first: float
    last: float
    total: float
    exceeds_loss: bool
    optimum: Optimum | None
    worst_case_loss: float | None

    def blocks(self) -> list[Block]:
        rows = [
            (f"Bound on the pfd, confidence {stated(self.confidence)}", up(self.bound)),
            ("Premium for one execution", money(self.first)),
        ]
        if self.executions > 1:
            rows += [
                (f"Premium for execution {count(self.executions)}", money(self.last)),
                (f"Premium for all {count(self.executions)}", money(self.total)),
            ]
        if self.worst_case_loss is not None:
            rows.append(("Expected loss from p_nf, worst case", money(self.worst_case_loss)))
        notes = ["The premium EXCEEDS THE LOSS that it insures."] if self.exceeds_loss else []
        if best := self.optimum:
            notes.append(
                f"Testing plus premium is least at {best.tests:,} tests in all, if none fails: "
                f"{money(best.test_cost)} for further tests and a premium of {money(best.premium)}"
                + (", which exceeds the loss." if best.exceeds_loss else ".")
            )
        title = f"Liability: a loss of {money(self.loss)}, after {count(self.tests)} tests without a failure"
        return [Block(title, rows=rows, bullets=notes)]


def premium(
    loss: float,
    confidence: float,
    tests: float,
    executions: int = 1,
    *,
    profit: float = 0.0,
    test_cost: float | None = None,
    p_nf: float | None = None,
) -> Premium:
    """The premium for insuring software that has passed every test.

    After T tests the pfd is at most γ(T) = 1 − (1 − confidence)^(1/T). Each execution that passes is one more
    test, so the k-th costs loss × γ(T + k − 1) + profit.

    Parameters
    ----------
    loss : float
        What one failure costs.
    confidence : float
        The confidence of the bound on the pfd, such as 0.99.
    tests : float
        The number of tests passed, T.
    executions : int
        The number of executions to insure.
    profit : float
        The insurer's profit on each execution.
    test_cost : float, optional
        The cost of one test. With it, the result includes the cheapest amount of testing from `tests` on.
    p_nf : float, optional
        The probability that the software is fault-free. With it, the result includes the worst-case expected
        loss.

    Returns
    -------
    Premium
        The premium for all the executions is its `total`.

    Examples
    --------
    >>> from assurance.methods import premium
    >>> round(premium(loss=1e6, confidence=0.999, tests=100).total)
    66746

    References
    ----------
    Voas, Voas and Miller, "A model for assessing the liability of seemingly correct software", equations 2, 5
    and 6.
    """
    with Arguments() as arguments:
        arguments.amount("loss", loss, zero=False)
        arguments.probability("confidence", confidence)
        arguments.amount("tests", tests)
        arguments.amount("executions", executions, least=1, whole=True)
        arguments.amount("profit", profit)
        arguments.amount("test_cost", test_cost, least=1e-30, zero=False)
        arguments.probability("p_nf", p_nf, zero=True)
    doubt, n = complement(confidence), int(executions)

    def total(after: float) -> float:
        return loss * _summed_bounds(after, n, doubt) + profit * n

    optimum = None
    if test_cost is not None:
        done = math.ceil(tests)
        candidates = _candidates(done, n, doubt, test_cost / loss)
        best = min(candidates, key=lambda each: test_cost * (each - done) + total(each))
        optimum = Optimum(best, test_cost * (best - done), total(best), total(best) > loss)
    bound = upper_limit(0, tests, doubt)
    return Premium(
        loss,
        confidence,
        tests,
        n,
        bound,
        first=loss * bound + profit,
        last=loss * upper_limit(0, tests + n - 1, doubt) + profit,
        total=total(tests),
        exceeds_loss=total(tests) > loss,
        optimum=optimum,
        worst_case_loss=None if p_nf is None else loss * float(worst_case(p_nf, tests, n).risk),
    )


def _summed_bounds(tests: float, executions: int, doubt: float) -> float:
    """γ(T) + ... + γ(T + n − 1): the first terms as they are, and the rest by Euler–Maclaurin."""
    a, head = -math.log(doubt), min(executions, _SUMMED)
    start = float(tests) + np.arange(head, dtype=float)
    total = float(-np.expm1(-a / np.maximum(start, 1e-300)).sum())
    if executions == head:
        return total
    low, high = float(tests + head), float(tests + executions)
    growth = math.log1p((executions - head) / low)
    # γ(t) = 1 − e^(−a/t), integrated term by term. a/t is below 0.04 here.
    integral = a * growth + sum(
        (-a / low) ** j / math.factorial(j) * low * math.expm1((1 - j) * growth) / (j - 1)
        for j in range(2, 11)
    )
    end_correction = (math.expm1(-a / high) - math.expm1(-a / low)) / 2
    slope_correction = a * (math.exp(-a / low) / low**2 - math.exp(-a / high) / high**2) / 12
    return total + integral + end_correction + slope_correction


def _candidates(done: int, executions: int, doubt: float, cost: float) -> list[int]:
    """The numbers of tests at which the total cost may be least. `cost` is that of a test, as a share of the loss.

    One more test saves γ(T) − γ(T + n). With a = −log(doubt), that saving falls once T is past a/2. So the candidates
    are every T up to there, and the first T after it at which a test saves no more than it costs.
    """
    a = -math.log(doubt)
    convex_from = max(done, math.ceil(a / 2) + 1)

    def saves_too_little(tests: int) -> bool:
        later = tests + executions
        return math.exp(-a / later) * -math.expm1(-a * executions / (tests * later)) <= cost

    return [*range(done, convex_from), first_count(saves_too_little, convex_from)]

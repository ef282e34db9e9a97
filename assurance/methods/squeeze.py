"""The squeeze play: tests say that the pfd is small, and a sensitivity that it is not small unless it is 0.

Section 2.4.2 of Hamlet, "Predicting dependability by testing" (1995). If every fault fails on at least the
share h of demands, faulty software passes N tests with probability at most (1 − h)^N. Here h is held with
a confidence c, and a fault below it may pass any number of tests: c(1 − h)^N + 1 − c.
"""

import math
from dataclasses import dataclass

from scipy.special import xlog1py

from assurance.blocks import Block, Showable
from assurance.display import count, down, one_minus, up
from assurance.inference.fault_freeness import FaultFreeness, as_fault_freeness, complement
from assurance.inference.partial_priors import PfdFloor
from assurance.inference.parts import Likelihood
from assurance.inference.worst_case import worst_case
from assurance.methods.arguments import Arguments

__all__ = ["SqueezePlay", "squeeze_play"]


@dataclass(frozen=True)
class SqueezePlay(Showable):
    """What passed tests show about software in which a fault cannot be very small.

    Attributes
    ----------
    sensitivity, confidence, tests, future
        As given to `squeeze_play`.
    escape : float
        The largest chance that faulty software passes the tests. It is not the chance of a fault.
    risk : float or None
        The worst-case risk over `future` demands, with the sensitivity as a floor under the pfd.
    risk_without : float or None
        The same without that floor.
    """

    sensitivity: float
    confidence: float
    tests: float
    escape: float
    future: float | None = None
    risk: float | None = None
    risk_without: float | None = None

    def blocks(self) -> list[Block]:
        confidence = one_minus(complement(self.confidence))
        lines = [
            f"If there is a fault, it fails on at least {down(self.sensitivity)} of demands, "
            + ("and this is taken as certain." if self.confidence == 1 else f"with probability {confidence}.")
        ]
        rows = [
            (f"Chance that faulty software passes {count(self.tests)} tests", up(self.escape)),
            ("Confidence in correctness (not a posterior)", one_minus(self.escape)),
        ]
        if self.future is not None and self.risk is not None and self.risk_without is not None:
            rows += [
                (f"Worst-case risk over {count(self.future)} demands", up(self.risk)),
                ("The same without the squeeze play", up(self.risk_without)),
            ]
        return [Block("Squeeze play", lines, rows=rows)]


def squeeze_play(
    sensitivity: float,
    confidence: float,
    tests: float,
    p_nf: FaultFreeness | float | None = None,
    future: float | None = None,
) -> SqueezePlay:
    """The chance that faulty software passes every test, if a fault would fail on a known share of demands.

    That chance is at most c(1 − h)^N + 1 − c.

    Parameters
    ----------
    sensitivity : float
        h, the smallest share of demands on which a fault fails.
    confidence : float
        c, the probability that the pfd is at least h, given that there is a fault and before any of the
        tests. The paper takes it to be 1.
    tests : float
        N, the number of tests, all passed.
    p_nf : float, optional
        The probability that the software is fault-free, before the tests.
    future : float, optional
        The demands to come. Give it together with `p_nf` to get the worst-case risk too.

    Returns
    -------
    SqueezePlay
        The chance is its `escape`.

    Examples
    --------
    >>> from assurance.methods import squeeze_play
    >>> f"{squeeze_play(sensitivity=0.001, confidence=1, tests=20_000).escape:.3g}"
    '2.04e-09'

    References
    ----------
    Hamlet, "Predicting dependability by testing" (1995), section 2.4.2.
    """
    with Arguments() as arguments:
        arguments.probability("sensitivity", sensitivity, one=True)
        arguments.probability("confidence", confidence, one=True)
        arguments.amount("tests", tests)
        arguments.probability("p_nf", None if isinstance(p_nf, FaultFreeness) else p_nf)
        arguments.amount("future", future, zero=False)
        if (p_nf is None) != (future is None):
            arguments.add("future" if future is None else "p_nf", "is needed too, for the worst case")
    passes = confidence * math.exp(xlog1py(tests, -sensitivity)) + complement(confidence)
    escape = min(max(passes, 1e-300), 1.0)
    if p_nf is None or future is None:
        return SqueezePlay(sensitivity, confidence, tests, escape)
    with_floor = PfdFloor(sensitivity, confidence).parts.worst_case(
        as_fault_freeness(p_nf), Likelihood(tests), future
    )
    without_floor = worst_case(p_nf, tests, future)
    return SqueezePlay(
        sensitivity, confidence, tests, escape, future, float(with_floor.risk), float(without_floor.risk)
    )

"""Confidence in one result that N random checks agree with, after a reliability test of size K.

Section 3.2 of Hamlet. A wrong result is trusted only if every check fails too. His equation 2 puts the
chance of that at (1 − N/K)^K, which reaches 0 as the test shrinks to the size of the check. So the doubt is
at least the chance that a program with any pfd θ passes the test and then fails every check:

    max over θ of  (1 − θ)^K · min(1, sθ)^N

where one check meets a failure at most s times as often as one test. Both are confidences, not posteriors.

`SelfCheck` makes the checks at run time, and can then serve as a test oracle (his section 4.5).
"""

import math
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import xlog1py

from assurance.blocks import Block, Showable
from assurance.display import count, one_minus, up
from assurance.inference.fault_freeness import complement
from assurance.methods.arguments import Arguments
from assurance.methods.check_schemes import Scheme
from assurance.methods.estimation import first_count

__all__ = ["Checked", "Dependability", "SelfCheck", "checks_needed", "dependability"]


@dataclass(frozen=True)
class Dependability(Showable):
    """The confidence in one checked result. It is not a posterior, and not a pfd.

    Attributes
    ----------
    tests, checks
        As given to `dependability`.
    doubt : float
        1 − the confidence: the larger of Hamlet's equation 2 and the bound over every pfd.
    hamlet_doubt : float or None
        Equation 2 alone. None unless there are fewer checks than tests.
    """

    tests: int
    checks: int
    doubt: float
    hamlet_doubt: float | None

    def blocks(self) -> list[Block]:
        rows = [
            ("Reliability tests passed", count(self.tests)),
            ("Agreeing checks", count(self.checks)),
            ("Confidence in the result", one_minus(self.doubt)),
        ]
        notes = ["This is a confidence in one checked result. It is not a posterior, and not a pfd."]
        if self.doubt > (self.hamlet_doubt or 0):
            paper = f"gives a doubt of {up(self.hamlet_doubt)}" if self.hamlet_doubt else "gives no doubt"
            notes.append(f"Hamlet's equation {paper} here, which so few tests cannot support.")
        return [Block("Self-checking", rows=rows, bullets=notes)]


def _doubts(tests: int, checks: int, reach: float) -> tuple[float, float | None]:
    """The doubt, and that from Hamlet's equation 2 alone."""
    hamlet = math.exp(tests * math.log1p(-checks / tests)) if checks < tests else None
    if reach * checks >= checks + tests:
        # The maximum is at θ = 1/s, where every check fails.
        log_joint = xlog1py(tests, -1 / reach)
    elif checks:
        # The maximum is at θ = N / (N + K).
        log_fails = math.log(reach) - math.log1p(tests / checks)
        log_joint = checks * log_fails - tests * math.log1p(checks / tests)
    else:
        log_joint = 0.0
    return max(hamlet or 0.0, math.exp(log_joint), 1e-300), hamlet


def dependability(tests: int, checks: int, reach: float = 1) -> Dependability:
    """The confidence in one result that random checks agree with, after a reliability test.

    The doubt is the larger of (1 − N/K)^K and the maximum over θ of (1 − θ)^K · min(1, sθ)^N.

    Parameters
    ----------
    tests : int
        K, the number of reliability tests, all passed.
    checks : int
        N, the number of checks that agree with the result.
    reach : float
        s, how many times as often as one test a check can meet a failure. It is 1 if a check is one call on
        an input drawn as the tests were, and 4 if it is four such calls.

    Returns
    -------
    Dependability
        The confidence is 1 − its `doubt`.

    Examples
    --------
    >>> from assurance.methods import dependability
    >>> f"{dependability(tests=1000, checks=10).doubt:.3g}"
    '4.32e-05'

    References
    ----------
    Hamlet, "Predicting dependability by testing" (1995), section 3.2 and Table 1.
    """
    with Arguments() as arguments:
        arguments.amount("tests", tests, least=1, whole=True)
        arguments.amount("reach", reach, least=1)
        arguments.amount("checks", checks, whole=True)
    return Dependability(int(tests), int(checks), *_doubts(int(tests), int(checks), reach))


def checks_needed(tests: int, confidence: float, reach: float = 1) -> int | None:
    """The fewest agreeing checks that give a confidence in one result, by the formula of `dependability`.

    Parameters
    ----------
    tests : int
        The number of reliability tests, all passed.
    confidence : float
        The confidence wanted, such as 0.9999.
    reach : float
        How many times as often as one test a check can meet a failure.

    Returns
    -------
    int or None
        None if no number of checks is enough after so few tests.

    Examples
    --------
    >>> from assurance.methods import checks_needed
    >>> checks_needed(tests=1000, confidence=0.9999)
    10

    References
    ----------
    Hamlet, "Predicting dependability by testing" (1995), section 3.2.
    """
    with Arguments() as arguments:
        arguments.amount("tests", tests, least=1, whole=True)
        arguments.amount("reach", reach, least=1)
        arguments.probability("confidence", confidence)
    limit = complement(confidence)
    if math.exp(xlog1py(tests, -1 / reach)) > limit:
        return None
    return first_count(lambda checks: _doubts(int(tests), checks, reach)[0] <= limit)


@dataclass(frozen=True, eq=False)
class Checked(Showable):
    """A result and the verdict on it. It counts as true if the result is trusted.

    Attributes
    ----------
    value : object
        The result, or None if the program raised an error. `to_dict()` leaves it out.
    trusted : bool
        Whether the tests passed, the checks agree, and together they give the confidence asked for.
    doubt : float
        1 − the confidence, which is not a posterior. It is 1 if the result is not trusted.
    reason : str
        In what sense the result is right, or why it is not trusted.
    """

    value: Any
    trusted: bool
    doubt: float
    reason: str

    def __bool__(self) -> bool:
        return self.trusted

    def to_dict(self) -> dict[str, Any]:
        """The verdict, without the value."""
        return {"trusted": self.trusted, "doubt": self.doubt, "reason": self.reason}

    def blocks(self) -> list[Block]:
        verdict = f"Trusted, with confidence {one_minus(self.doubt)}" if self.trusted else "Do not trust"
        return [Block(f"{verdict}: {self.reason}")]


class SelfCheck:
    """Wrap a program so that each call comes back with a verdict on its result.

    It first runs the reliability test: random inputs, judged against the oracle. If one fails, no result is
    ever trusted. After that, a result is trusted if random checks agree with it, and the tests and checks
    together give at least `confidence`.

    Parameters
    ----------
    program : callable
        The function to check.
    scheme : MatrixProduct or BoundedVariation
        How to draw inputs, and how to check a result with further calls of the program.
    oracle : callable
        A function known to give right results. Only the reliability test uses it.
    tests : int
        The number of inputs in the reliability test.
    checks : int
        The number of random checks of each result.
    confidence : float
        The least confidence at which a result is trusted.
    seed : int
        The same seed gives the same tests and checks.

    Examples
    --------
    >>> import math
    >>> from assurance.methods import BoundedVariation, SelfCheck
    >>> scheme = BoundedVariation(domain=(0, 3), slope=1, radius=0.01)
    >>> sine = SelfCheck(lambda x: math.cos(x - math.pi / 2), scheme, math.sin, tests=5000, checks=10)
    >>> print(sine(1.0))
    Trusted, with confidence 0.999955: right to within 0.0201

    References
    ----------
    Hamlet, "Predicting dependability by testing" (1995), sections 3.2 and 4.5.
    """

    def __init__(
        self,
        program: Callable[..., Any],
        scheme: Scheme,
        oracle: Callable[..., Any],
        *,
        tests: int,
        checks: int,
        confidence: float = 0.99,
        seed: int = 0,
    ) -> None:
        with Arguments() as arguments:
            arguments.amount("tests", tests, least=1, whole=True)
            arguments.amount("checks", checks, least=1, whole=True)
            arguments.probability("confidence", confidence)
            arguments.amount("seed", seed, whole=True)
        self._program, self._scheme, self._confidence = program, scheme, confidence
        self._tests, self._checks = int(tests), int(checks)
        self._random = np.random.default_rng(int(seed))
        self._refuted = self._reliability_test(oracle)

    def __call__(self, *inputs: Any) -> Checked:
        """Run the program, and check its result.

        Parameters
        ----------
        *inputs
            The program's arguments. Any that the scheme does not cover raise `InputError`.

        Returns
        -------
        Checked
            The result, and whether to trust it.
        """
        self._scheme.reach(inputs)
        try:
            value = self._run(*inputs)
        except Exception as error:
            return Checked(None, False, 1.0, f"the program raised {error!r}")
        return self.judge(value, *inputs)

    def judge(self, value: Any, *inputs: Any) -> Checked:
        """Check a result from anywhere, as a test oracle does. "Do not trust" need not mean "wrong".

        Parameters
        ----------
        value : object
            The result to check.
        *inputs
            The arguments that it is said to be the result for.

        Returns
        -------
        Checked
            The result, and whether to trust it.
        """
        doubt = dependability(self._tests, self._checks, self._scheme.reach(inputs)).doubt
        reason = self._refuted or self._disagreement(value, inputs)
        if not reason and doubt > complement(self._confidence):
            reason = f"the checks agree, but so few tests and checks give a confidence of {one_minus(doubt)}"
        return Checked(value, not reason, 1.0 if reason else doubt, reason or self._scheme.meaning)

    def _run(self, *inputs: Any) -> Any:
        # A faulty program may spoil its arguments, or write each result into the same buffer.
        return deepcopy(self._program(*deepcopy(inputs)))

    def _reliability_test(self, oracle: Callable[..., Any]) -> str:
        for number in range(1, self._tests + 1):
            inputs = self._scheme.draw(self._random)
            expected = oracle(*deepcopy(inputs))
            try:
                if not self._scheme.matches(self._run(*inputs), expected):
                    return f"the program failed reliability test {number}"
            except Exception as error:
                return f"reliability test {number} raised {error!r}"
        return ""

    def _disagreement(self, value: Any, inputs: tuple[Any, ...]) -> str:
        for number in range(1, self._checks + 1):
            try:
                if not self._scheme.agrees(self._run, inputs, value, self._random):
                    return f"check {number} disagrees"
            except Exception as error:
                return f"check {number} raised {error!r}"
        return ""

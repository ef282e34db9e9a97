"""The density of the inputs and the pfd, given that the software is faulty.

The fault-free case is never sampled, because a chain on the mixture of the two cases can miss a distant mode and
still pass its diagnostics. Instead the density keeps its normalising constants, so that its integral is the marginal
likelihood of the faulty case. The posterior odds of a fault follow from that.

Each uncertain input is a function of a standard normal score. The pfd is a function of `pfd_score`, chosen so
that the log density has a moderate gradient in both tails. In logit pfd, a small α makes it almost flat on the left
and very steep on the right, where the sampler diverges. The transform changes no answer, since its Jacobian is in the
density.

The formulas are written once. On PyTensor's variables they make the PyMC model. On NumPy's arrays they give the
same density at many points at once, with nothing to compile and nothing shared between threads.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from scipy.special import gammaln

from assurance.inference.fault_freeness import Array
from assurance.inference.sampling.query import Query
from assurance.inference.spread import Spread

__all__ = ["Density", "Terms"]

Tensor = Any
_FLOOR = -40.0
"""Below this, log(log(1 + e^x)) and log(1 − exp(−e^x)) are both x to the last digit."""
_CELLS = 2**15
"""The size of the largest array in one evaluation. Arrays this small stay in the processor's cache."""


class Density:
    """The unnormalised posterior density of one question. A point is a row of scores, in the order of `free`."""

    def __init__(self, question: Query) -> None:
        self.data = data = _data_of(question)
        tested = "test_passes" in data
        self.ranged = tuple(each.log_factor.uncertain for each in question.trials) if tested else ()
        """For each trial, whether its factor has a score."""
        present = {
            "fault_size_score": question.log_size.uncertain,
            "doubt_score": question.log_odds.uncertain,
            "detection_score": tested and question.log_detection.uncertain,
            "factor_score": any(self.ranged),
            "pfd_score": True,
        }
        self.free: dict[str, tuple[int, ...]] = {name: () for name in present if present[name]}
        """The shape of each free variable."""
        if "factor_score" in self.free:
            self.free["factor_score"] = (sum(self.ranged),)
        self._ends = np.cumsum([int(np.prod(shape)) for shape in self.free.values()])
        self.size = int(self._ends[-1])
        self._rows = max(_CELLS // max(each.shape[-1] for each in data.values() if each.ndim), 64)

    def named(self, scores: Array) -> dict[str, Array]:
        """The last axis of `scores`, split into the free variables."""
        parts = zip(self.free.items(), np.split(scores, self._ends[:-1], axis=-1), strict=True)
        return {name: part if shape else part[..., 0] for (name, shape), part in parts}

    def batches(self, points: int) -> Iterator[slice]:
        """Points are taken a batch at a time, so that memory does not grow with points × campaigns."""
        return (slice(start, min(start + self._rows, points)) for start in range(0, points, self._rows))

    def evaluate(self, scores: Array, *names: str) -> dict[str, Array]:
        """`log_density` and the derived values, or only those named, for each row of `scores`."""
        parts = defaultdict(list)
        for rows in self.batches(len(scores)):
            values = self._evaluate(scores[rows])
            for name in names or values:
                parts[name].append(values[name])
        return {name: np.concatenate(each) for name, each in parts.items()}

    def _evaluate(self, scores: Array) -> dict[str, Array]:
        normal = scores[:, :-1]
        with np.errstate(all="ignore"):
            terms = Terms(np, gammaln, self.data, self.named(scores), self.ranged)
            log_prior = -(np.einsum("ij,ij->i", normal, normal) + normal.shape[1] * np.log(2 * np.pi)) / 2
            total = sum(terms.potentials.values(), log_prior)
        # NaN or infinity comes only from overflow, dozens of standard deviations out, where the density is 0.
        values = {"log_density": np.where(np.isfinite(total), total, -np.inf), **terms.derived}
        return {
            name: np.broadcast_to(value, (len(scores), value.shape[-1]) if name == "factor" else len(scores))
            for name, value in values.items()
        }


def _data_of(question: Query) -> dict[str, Array]:
    plain, trials = question.plain_tests, question.trials
    failures = question.all_failures if plain else question.failures
    data: dict[str, Any] = {
        "alpha": question.alpha,
        "shape": question.alpha + question.all_failures,
        "size_line": _line(question.log_size),
        "failures": failures,
        "passes": (question.all_demands if plain else question.demands) - failures,
    }
    if not plain:
        data["detection_line"] = _line(question.log_detection)
        data["factor_line"] = np.transpose([_line(each.log_factor) for each in trials])
        data["test_failures"] = [each.failures for each in trials]
        data["test_passes"] = [each.demands - each.failures for each in trials]
    odds = question.log_odds
    if odds.uncertain:
        data["odds_line"] = [odds.values[0] - odds.slopes[0] * odds.scores[0], odds.slopes[0]]
        data["odds_knots"], data["odds_bends"] = odds.scores[1:-1], np.diff(odds.slopes)
        if question.earlier:
            data["earlier_failures"] = [each.failures for each in question.earlier]
            data["earlier_passes"] = [each.demands - each.failures for each in question.earlier]
    # Floats throughout: integer counts would overflow.
    return {name: np.array(value, dtype=float, order="C") for name, value in data.items()}


def _line(spread: Spread) -> list[float]:
    """The median of a three-point spread, and its slopes below and above."""
    return [spread.values[1], *spread.slopes]


class Terms:
    """The `potentials`, which add to the scores' normal log density, and the `derived` values.

    `xp` is `numpy` or `pytensor.tensor`. Campaigns and earlier systems lie along the last axis.
    """

    def __init__(
        self,
        xp: Any,
        log_gamma: Callable[[Tensor], Tensor],
        data: Mapping[str, Tensor],
        scores: Mapping[str, Tensor],
        ranged: tuple[bool, ...],
    ) -> None:
        self._xp, self._log_gamma, self._data, self._scores = xp, log_gamma, data, scores
        self.potentials: dict[str, Tensor] = {}
        self.derived: dict[str, Tensor] = {}

        alpha = data["alpha"]
        beta = self.derived["beta"] = xp.exp(
            -self._at_score(data["size_line"], scores.get("fault_size_score"))
        )
        if "odds_line" in data:
            self._process(beta)

        rate = beta + data["passes"]
        tested = "test_passes" in data
        if tested:
            log_c, log_m = self._test_conditions(ranged)
            rate = rate + xp.sum(xp.exp(log_c + log_m) * data["test_passes"], axis=-1)

        log_t, log_jacobian = self._hazard(scores["pfd_score"], data["shape"], rate)
        t, log_q = xp.exp(log_t), self._log_fails(log_t)
        self.derived |= {"log_pfd": log_q, "pfd": -xp.expm1(-t)}
        # Beta(α, β) as a density of t = −log(1 − q).
        normaliser = self._log_rising(beta, alpha) - log_gamma(alpha)
        self.potentials["pfd_prior"] = normaliser + (alpha - 1) * log_q - beta * t + log_jacobian
        self.potentials["record"] = data["failures"] * log_q - data["passes"] * t
        if tested:
            log_hazard = log_m + log_t[..., None]
            log_seen = log_c + self._log_fails(log_hazard)
            passed = self._log_passes(log_c, log_seen, xp.exp(log_hazard))
            log_likelihoods = data["test_failures"] * log_seen + data["test_passes"] * passed
            self.potentials["tests"] = xp.sum(log_likelihoods, axis=-1)

    def _at_score(self, line: Tensor, score: Tensor | None) -> Tensor:
        """The value of an input at a normal score, given its `_line`. Without a score it is the median."""
        return line[0] if score is None else line[0] + score * self._xp.where(score < 0, line[1], line[2])

    def _test_conditions(self, ranged: tuple[bool, ...]) -> tuple[Tensor, Tensor]:
        """log c and log m of each campaign, as in `inference.credit`."""
        xp, data, scores = self._xp, self._data, self._scores.get("factor_score")
        log_detection = xp.minimum(
            self._at_score(data["detection_line"], self._scores.get("detection_score")), 0.0
        )
        if any(ranged) and not all(ranged):
            # Give every campaign a score. A known factor has slopes of 0, so it can borrow a neighbour's.
            scores = xp.take(scores, np.maximum(np.cumsum(ranged) - 1, 0), axis=-1)
        log_factor = self._at_score(data["factor_line"], scores)
        self.derived |= {"detection": xp.exp(log_detection), "factor": xp.exp(log_factor)}
        log_factor_below_1 = xp.minimum(log_factor, 0.0)
        return log_detection[..., None] + log_factor_below_1, log_factor - log_factor_below_1

    def _process(self, beta: Tensor) -> None:
        """Adds the prior chance of a fault, and the likelihood of the earlier systems' records."""
        xp, data, score = self._xp, self._data, self._scores["doubt_score"]
        line, alpha = data["odds_line"], data["alpha"]
        bends = xp.sum(data["odds_bends"] * xp.maximum(score[..., None] - data["odds_knots"], 0.0), axis=-1)
        log_odds = line[0] + line[1] * score + bends
        log_p_nf, log_doubt = -self._softplus(log_odds), -self._softplus(-log_odds)
        self.derived |= {"log_odds": log_odds, "p_nf": xp.exp(log_p_nf)}
        self.potentials["faulty"] = log_doubt
        if "earlier_passes" in data:
            k, passes = data["earlier_failures"], data["earlier_passes"]
            beta, log_p_nf, log_doubt = beta[..., None], log_p_nf[..., None], log_doubt[..., None]
            # The log chance that a system is faulty and has this record: doubt × B(α + k, β + passes) / B(α, β).
            record = self._log_rising(beta, alpha) - self._log_rising(beta + passes, alpha + k)
            record = log_doubt + (record + self._log_gamma(alpha + k) - self._log_gamma(alpha))
            # A system with no failure may also be fault-free.
            log_likelihoods = xp.where(k > 0, record, log_p_nf + self._softplus(record - log_p_nf))
            self.potentials["earlier"] = xp.sum(log_likelihoods, axis=-1)

    def _hazard(self, score: Tensor, shape: Tensor, rate: Tensor) -> tuple[Tensor, Tensor]:
        """log t and log dt/dscore, for the hazard t = −log(1 − pfd), whose posterior is near Gamma(shape, rate)."""
        xp, softplus = self._xp, self._softplus
        wide = xp.maximum(shape, 1.0)
        stretch, scale = wide / shape - 1, xp.sqrt(wide)
        v = wide - 1 + scale * score - stretch * softplus(-score)
        log_slope = xp.log(scale + stretch * xp.exp(-softplus(score)))
        log_softplus = xp.where(v < _FLOOR, v, xp.log(softplus(xp.maximum(v, _FLOOR))))
        return log_softplus - xp.log(rate), log_slope - softplus(-v) - xp.log(rate)

    def _softplus(self, x: Tensor) -> Tensor:
        xp = self._xp
        return xp.maximum(x, 0.0) + xp.log1p(xp.exp(-xp.abs(x)))

    def _log_fails(self, log_t: Tensor) -> Tensor:
        """log(1 − e^(−t)), for a t that may be too small for a float."""
        xp = self._xp
        return xp.where(log_t < _FLOOR, log_t, xp.log(-xp.expm1(-xp.exp(xp.maximum(log_t, _FLOOR)))))

    def _log_passes(self, log_c: Tensor, log_seen: Tensor, hazard: Tensor) -> Tensor:
        """log(1 − c·(1 − e^(−hazard))), accurate whether a failure is rare or almost certain."""
        xp = self._xp
        if_likely_to_fail = xp.log(xp.exp(log_c - xp.minimum(hazard, 600.0)) - xp.expm1(log_c))
        return xp.where(log_seen < -1, xp.log1p(-xp.exp(xp.minimum(log_seen, -0.5))), if_likely_to_fail)

    def _log_rising(self, b: Tensor, a: Tensor) -> Tensor:
        """log Γ(b + a) − log Γ(b). For a large b the difference cancels, so Stirling's series is used."""
        xp = self._xp
        small, large = xp.minimum(b, 2e3), xp.maximum(b, 5e2)
        series = (large - 0.5) * xp.log1p(a / large) + a * (
            xp.log(a + large) - 1 - 1 / (12 * large * (a + large))
        )
        return xp.where(b < 1e3, self._log_gamma(small + a) - self._log_gamma(small), series)

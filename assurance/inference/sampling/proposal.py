"""The proposal for importance sampling and the independence sampler: a Student t fitted to the posterior."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from assurance.inference.fault_freeness import Array

__all__ = ["FEW_DIMENSIONS", "Proposal"]

FEW_DIMENSIONS = 8
"""Up to this many scores get the full sample covariance, and are drawn from one multivariate t."""

_DEGREES_OF_FREEDOM = 5
_TAIL_SCALE = 1.2


@dataclass(frozen=True, eq=False)
class Proposal:
    """mean + cholesky · z, where z has a standard Student t distribution. The pfd's score is the last.

    The pfd's score and the first others, up to `FEW_DIMENSIONS` in all, have heavy tails. Any further scores come from
    a separate t with lighter tails. Heavy tails in hundreds of dimensions would put nearly every point where the
    posterior has no mass.
    """

    mean: Array
    cholesky: Array
    """The lower Cholesky factor of the scale matrix."""

    @classmethod
    def fitted(cls, scores: Array, effective_sample_size: float, weights: Array | None = None) -> "Proposal":
        """With the mean and covariance of a sample, which has a row of scores for each draw."""
        size = scores.shape[1]
        covariance = np.atleast_2d(np.cov(scores.T, aweights=weights, ddof=0)) + 1e-6 * np.eye(size)
        if size > FEW_DIMENSIONS:
            covariance = _without_noise(covariance, effective_sample_size)
        return cls(np.average(scores, axis=0, weights=weights), np.asarray(np.linalg.cholesky(covariance)))

    def draw(
        self, points: int, rng: np.random.Generator, tail_share: float = 0.0, tail_shift: float = 0.0
    ) -> tuple[Array, Array]:
        """Points, and the proposal's log density at each.

        With a `tail_share`, the proposal is a mixture. That share of the points comes from a second component, which
        covers large faults: its pfd score is `tail_shift` higher and `_TAIL_SCALE` times as wide.
        """
        z = rng.standard_normal((points, len(self.mean)))
        heavy = min(len(self.mean), FEW_DIMENSIONS)
        light = z[:, FEW_DIMENSIONS - 1 : -1]
        # A t variate is a normal one times √(ν / χ²), for ν degrees of freedom.
        scale = np.sqrt(_DEGREES_OF_FREEDOM / rng.chisquare(_DEGREES_OF_FREEDOM, points))
        z[:, : heavy - 1] *= scale[:, None]
        z[:, -1] *= scale
        log_density = np.full(points, -np.sum(np.log(np.diag(self.cholesky))))
        if size := light.shape[1]:
            freedom = _DEGREES_OF_FREEDOM + 2 * size
            light *= np.sqrt(freedom / rng.chisquare(freedom, (points, 1)))
            log_density += _log_student(np.einsum("ij,ij->i", light, light), size, freedom)
        other_squares = np.einsum("ij,ij->i", z[:, : heavy - 1], z[:, : heavy - 1])

        shift = tail_shift / self.cholesky[-1, -1]
        last = z[:, -1] = np.where(rng.random(points) < tail_share, shift + _TAIL_SCALE * z[:, -1], z[:, -1])
        log_main = _log_student(other_squares + last**2, heavy, _DEGREES_OF_FREEDOM)
        log_tail = _log_student(
            other_squares + ((last - shift) / _TAIL_SCALE) ** 2, heavy, _DEGREES_OF_FREEDOM
        ) - np.log(_TAIL_SCALE)
        log_density += log_main + np.log1p(tail_share * np.expm1(log_tail - log_main))
        return self.mean + z @ self.cholesky.T, log_density


def _log_student(squares: Array, size: int, freedom: float) -> Array:
    """The standard Student density in `size` dimensions, at these squared distances from its centre."""
    constant = gammaln((freedom + size) / 2) - gammaln(freedom / 2) - size / 2 * np.log(freedom * np.pi)
    return np.asarray(constant - (freedom + size) / 2 * np.log1p(squares / freedom))


def _without_noise(covariance: Array, effective_sample_size: float) -> Array:
    """The covariance with its eigenvalues clipped. In many dimensions, sampling error in it spoils the proposal.

    For n draws of d unrelated scores, the correlation matrix has eigenvalues within (1 ± √(d/n))², by the
    Marchenko–Pastur law. Those in that range are replaced by their mean. The range is widened, since n is an
    estimated effective sample size, and a small eigenvalue that is kept by mistake does the most harm.
    """
    scale = np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
    values, vectors = np.linalg.eigh(covariance / scale)
    half_width = 1.6 * np.sqrt(len(values) / effective_sample_size)
    noise = np.abs(np.sqrt(np.abs(values) / np.median(values)) - 1) < half_width
    if noise.any():
        values[noise] = values[noise].mean()
    return np.asarray((vectors * np.maximum(values, 1e-6)) @ vectors.T * scale)

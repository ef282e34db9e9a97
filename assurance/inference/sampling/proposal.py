"""A heavy-tailed distribution that is fitted to the posterior, and from which points are drawn independently."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from assurance.inference.fault_freeness import Array

__all__ = ["FEW", "Proposal"]

FEW = 8
"""Up to this many scores are fitted with every correlation, and share one heavy tail."""

_FREEDOM = 5
_WIDER = 1.2


@dataclass(frozen=True, eq=False)
class Proposal:
    """mean + root · z, where z is Student. The pfd's score is the last.

    Beyond `FEW`, the other scores have a lighter tail of their own. One heavy tail over hundreds of scores would put
    nearly every point where the posterior has no mass.
    """

    mean: Array
    root: Array
    """Lower triangular."""

    @classmethod
    def fitted(cls, scores: Array, worth: float, weights: Array | None = None) -> "Proposal":
        """To rows of scores that are worth as much as `worth` independent draws."""
        size = scores.shape[1]
        cover = np.atleast_2d(np.cov(scores.T, aweights=weights, ddof=0)) + 1e-6 * np.eye(size)
        if size > FEW:
            cover = _without_noise(cover, worth)
        return cls(np.average(scores, axis=0, weights=weights), np.asarray(np.linalg.cholesky(cover)))

    def draw(
        self, points: int, rng: np.random.Generator, far_share: float = 0.0, far_shift: float = 0.0
    ) -> tuple[Array, Array]:
        """Points, and the log density of each. `far_share` of them have a wider pfd score, `far_shift` higher."""
        z = rng.standard_normal((points, len(self.mean)))
        heavy, light = min(len(self.mean), FEW), z[:, FEW - 1 : -1]
        scale = np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, points))
        z[:, : heavy - 1] *= scale[:, None]
        z[:, -1] *= scale
        log_density = np.full(points, -np.sum(np.log(np.diag(self.root))))
        if size := light.shape[1]:
            freedom = _FREEDOM + 2 * size
            light *= np.sqrt(freedom / rng.chisquare(freedom, (points, 1)))
            log_density += _log_student(np.einsum("ij,ij->i", light, light), size, freedom)
        others = np.einsum("ij,ij->i", z[:, : heavy - 1], z[:, : heavy - 1])

        shift = far_shift / self.root[-1, -1]
        last = z[:, -1] = np.where(rng.random(points) < far_share, shift + _WIDER * z[:, -1], z[:, -1])
        near = _log_student(others + last**2, heavy, _FREEDOM)
        far = _log_student(others + ((last - shift) / _WIDER) ** 2, heavy, _FREEDOM) - np.log(_WIDER)
        log_density += near + np.log1p(far_share * np.expm1(far - near))
        return self.mean + z @ self.root.T, log_density


def _log_student(squares: Array, size: int, freedom: float) -> Array:
    """The standard Student density in `size` dimensions, at these squared distances from its centre."""
    constant = gammaln((freedom + size) / 2) - gammaln(freedom / 2) - size / 2 * np.log(freedom * np.pi)
    return np.asarray(constant - (freedom + size) / 2 * np.log1p(squares / freedom))


def _without_noise(cover: Array, worth: float) -> Array:
    """Among many scores, chance alone makes correlations whose errors add up and spoil the proposal.

    For n draws of d unrelated scores, the correlation matrix has eigenvalues within (1 ± √(d/n))², by the
    Marchenko–Pastur law. Those in that range are replaced by their mean. The range is taken wider, since `worth`
    is only an estimate, and a small eigenvalue that is kept by mistake does the most harm.
    """
    scale = np.sqrt(np.outer(np.diag(cover), np.diag(cover)))
    values, vectors = np.linalg.eigh(cover / scale)
    noise = np.abs(np.sqrt(np.abs(values) / np.median(values)) - 1) < 1.6 * np.sqrt(len(values) / worth)
    if noise.any():
        values[noise] = values[noise].mean()
    return np.asarray((vectors * np.maximum(values, 1e-6)) @ vectors.T * scale)

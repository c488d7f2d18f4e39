"""Maximum likelihood for many data sets on one design, by Newton steps taken on the whole batch at once.

Arrays here have the batch along their last axis, so that every step is a few long vector operations.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import logit

from ..core import Bools, Floats, cached_property

_MAX_STEPS = 100
_TOLERANCE = 1e-4  # on a step, in standard errors; the error left after it is about its square
_FLAT = 1e-10  # curvature, relative to the start, at which the maximum is taken to lie at infinity
_MAX_PRODUCTS = 2**22


class GlmFamily(NamedTuple):
    """Per unit of exposure, per trial or per unit of shape, as functions of the linear predictor."""

    moments: Callable[[Floats], tuple[Floats, Floats, Floats]]  # the cumulant function, mean and variance
    draw: Callable[[np.random.Generator, Floats, Floats], Floats]  # counts, from sizes and means
    start: Callable[[float, float], float]  # a finite linear predictor, from the total count and size


def _poisson_moments(eta: Floats) -> tuple[Floats, Floats, Floats]:
    mean = np.exp(eta)
    return mean, mean, mean


def _logistic_moments(eta: Floats) -> tuple[Floats, Floats, Floats]:
    odds = np.exp(-np.abs(eta))
    larger = 1 / (1 + odds)
    smaller = odds * larger
    return np.maximum(eta, 0) + np.log1p(odds), np.where(eta > 0, larger, smaller), larger * smaller


def _gamma_moments(eta: Floats) -> tuple[Floats, Floats, Floats]:
    """η is -1/mean, and the likelihood is zero from η = 0 up."""
    with np.errstate(divide="ignore"):
        mean = 1 / np.abs(np.minimum(eta, 0))
    return np.log(mean), mean, mean * mean


# NumPy refuses Poisson means near 2**63, which only far-out draws of no weight can reach.
POISSON = GlmFamily(
    _poisson_moments,
    lambda rng, sizes, means: rng.poisson(np.minimum(sizes * means, 1e18)) * 1.0,
    lambda count, size: math.log(max(count, 0.5) / size),
)
LOGISTIC = GlmFamily(
    _logistic_moments,
    lambda rng, sizes, means: rng.binomial(sizes.astype(int), means) * 1.0,
    lambda count, size: logit(np.clip(count, 0.5, size - 0.5) / size),
)
GAMMA = GlmFamily(
    _gamma_moments,
    lambda rng, sizes, means: means * rng.standard_gamma(sizes, means.shape),
    lambda count, size: -size / count,
)


@dataclass(frozen=True, eq=False)
class GlmLikelihood:
    """A GLM with canonical link and linear predictor `offset + basis @ z`. Efron (2012), (5.1) to (5.4)."""

    family: GlmFamily
    basis: Floats  # (rows, coefficients)
    offset: Floats
    sizes: Floats  # exposures or trials

    @cached_property
    def _pairs(self) -> tuple[np.ndarray, ...]:
        return np.tril_indices(self.basis.shape[1])

    @cached_property
    def _weighted(self) -> Floats:
        return self.basis.T * self.sizes

    @cached_property
    def _products(self) -> Floats | None:
        """Products of columns, which make all the information matrices one matrix product."""
        i, j = self._pairs
        return self._weighted[i] * self.basis.T[j] if len(i) * len(self.basis) <= _MAX_PRODUCTS else None

    def moments(self, z: Floats, weights: Floats | None = None) -> tuple[Floats, Floats, Floats]:
        """ψ, the expected sufficient vector, and each row's variance per unit of size. `weights` scale the sizes."""
        eta = self.basis @ z
        eta += self.offset[:, None]
        cumulant, mean, variance = self.family.moments(eta)
        if weights is not None:
            cumulant, mean, variance = weights * cumulant, weights * mean, weights * variance
        return self.sizes @ cumulant, self._weighted @ mean, variance

    def root(self, variance: Floats) -> Floats:
        """Cholesky factors of the information, in the lower triangle of shape (coefficients, coefficients, batch)."""
        size = self.basis.shape[1]
        if self._products is None:
            matrix = np.stack([(self._weighted * column) @ self.basis for column in variance.T], axis=-1)
        else:
            matrix = np.empty((size, size, variance.shape[1]))
            matrix[self._pairs] = self._products @ variance
        for j in range(size):
            column = matrix[j:, j] - np.einsum("ikb,kb->ib", matrix[j:, :j], matrix[j, :j])
            matrix[j:, j] = column / np.sqrt(column[0])
        return matrix

    def maximise(self, sufficient: Floats, weights: Floats | None = None) -> tuple[Floats, Floats, Bools]:
        """The fit to each column of sufficient statistics, its log likelihood, and whether it is finite.

        Where it isn't, the point reached shows the direction in which the likelihood goes on rising.
        """
        size, batch = sufficient.shape
        fits, heights, found = np.zeros((size, batch)), np.zeros(batch), np.zeros(batch, dtype=bool)
        with np.errstate(all="ignore"):
            # All start from zero, and so without weights share the first information matrix.
            cumulant, expected, variance = self.moments(np.zeros((size, 1)), weights)
            root = self.root(variance)
            flat = np.sqrt(_FLAT) * np.einsum("iib->ib", root)
            step = _solve(root, sufficient - expected)
            active, z, height = np.arange(batch), fits.copy(), np.broadcast_to(-cumulant, batch)
            for _ in range(_MAX_STEPS):
                trial = z + step
                cumulant, expected, variance = self.moments(trial, weights)
                reached = np.einsum("ib,ib->b", trial, sufficient) - cumulant
                better = reached >= height - 1e-12 * np.abs(height) - 1e-9
                root, score = self.root(variance), sufficient - expected
                z, height = np.where(better, trial, z), np.where(better, reached, height)
                step = np.where(better, _solve(root, score), step / 2)
                lost = better & ~(np.einsum("iib->ib", root) > flat).all(axis=0)
                done = better & ~lost & (np.abs(step).max(axis=0) < _TOLERANCE)
                fits[:, active] = np.where(done, z + step, z)
                heights[active] = np.where(done, height + np.einsum("ib,ib->b", step, score) / 2, height)
                found[active] = done
                going = np.flatnonzero(~done & ~lost)
                if going.size == 0:
                    break
                active, height = active[going], height[going]
                z, step, sufficient = z[:, going], step[:, going], sufficient[:, going]
                if weights is not None:
                    weights, flat = weights[:, going], flat[:, going]
        return fits, heights, found


def _solve(root: Floats, right: Floats) -> Floats:
    """x such that root · root' · x = right."""
    x = right.copy()
    for j in range(len(x)):
        x[j] /= root[j, j]
        x[j + 1 :] -= root[j + 1 :, j] * x[j]
    for j in reversed(range(len(x))):
        x[j] /= root[j, j]
        x[:j] -= root[j, :j] * x[j]
    return x

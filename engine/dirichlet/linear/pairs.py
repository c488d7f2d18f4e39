"""Rubin's and Efron's bootstraps of whole rows or clusters of a regression, which don't assume constant variance."""

from collections.abc import Callable

import numpy as np

from ...core import CHUNK_CELLS, Floats, Seed, sample
from ..one_group import acceleration
from ..prior import Mixture
from ..samples import Sample
from ..schemes import make_scheme
from .least_squares import LeastSquares

_SINGULAR_BELOW = 1e-11  # a pivot, on a scale where the full data give 1
_MOST_PRODUCTS = 2**22


def pairs_draws(fit: LeastSquares, method: str, draws: int, rng: Seed) -> tuple[Floats, Floats]:
    """Shifts of shape (draws, p) and σ, from weighted least squares; NaN where a resample can't be fitted."""
    data = Sample(np.column_stack([fit.basis, fit.residuals / fit.sigma]) / fit.roots[:, None], design=fit.study)
    scheme, cross_products = make_scheme(method, Mixture(data)), _cross_products(data.points)

    def draw(stream: np.random.Generator, size: int) -> Floats:
        return _solve(fit.n * cross_products(scheme.draw(stream, size).weights))

    rows = sample(draw, draws, width=fit.n + (fit.p + 1) ** 2, rng=rng)
    return fit.sigma * rows[:, :-1], fit.sigma * np.sqrt(rows[:, -1].clip(0) / (fit.n - fit.p))


def _cross_products(rows: Floats) -> Callable[[Floats], Floats]:
    """A function from weights (draws, n) to Σ w·zz', with the draws along the last axis."""
    n, size = rows.shape
    if n * size * size <= _MOST_PRODUCTS:
        products = np.einsum("ij,ik->jki", rows, rows).reshape(size * size, n)
        return lambda weights: (products @ weights.T).reshape(size, size, -1)
    height = CHUNK_CELLS // size
    blocks = [slice(top, top + height) for top in range(0, n, height)]
    return lambda weights: np.stack(
        [np.sum([(rows[block].T * own[block]) @ rows[block] for block in blocks], axis=0) for own in weights], axis=-1
    )


def _solve(products: Floats) -> Floats:
    """Gauss-Jordan elimination on all draws at once, leaving the solution and the residual sum of squares.

    LAPACK would raise for the whole batch at the first singular draw, and would miss the nearly singular ones.
    """
    for j in range(len(products) - 1):
        row = products[j, j:] / np.where(products[j, j] > _SINGULAR_BELOW, products[j, j], np.nan)
        products[:, j:] -= products[:, j, None] * row
        products[j, j:] = row
    return products[:, -1].T


def _deleted_residuals(fit: LeastSquares) -> Floats:
    # A row that alone determines a coefficient has no residual, with or without it.
    return fit.residuals / np.where(fit.leverage < 1 - 1e-9, 1 - fit.leverage, np.inf)


def combination_acceleration(fit: LeastSquares, direction: Floats) -> float:
    """BCa's acceleration for a combination of the coefficients, from the closed-form jackknife."""
    changes = np.einsum("ij,j->i", fit.basis, direction) * _deleted_residuals(fit)
    return _acceleration(fit, changes)


def sigma_acceleration(fit: LeastSquares) -> float:
    changes = fit.residuals * _deleted_residuals(fit)
    if fit.study:  # a unit that holds more rows doesn't by that raise σ
        changes -= fit.study.weights * changes.mean()
    return _acceleration(fit, changes)


def _acceleration(fit: LeastSquares, changes: Floats) -> float:
    return acceleration([fit.study.influence(changes / fit.study.weights) if fit.study else changes - changes.mean()])

"""t intervals for least squares that hold when the variance differs from row to row, and under a study design."""

import math
from typing import Any

import numpy as np
from scipy import stats

from ...core import Floats
from .least_squares import LeastSquares


def combination_law(fit: LeastSquares, estimate: float, direction: Floats) -> Any:
    """MacKinnon and White's (1985) HC2 standard error, on Bell and McCaffrey's (2002) degrees of freedom."""
    if fit.study:
        return _design_law(fit, estimate, direction)
    pulls, free = np.einsum("ij,j->i", fit.basis, direction / np.linalg.norm(direction)) ** 2, 1 - fit.leverage
    # A row that alone determines a coefficient has no residual, so the common variance stands in for its own.
    alone = free < 1e-9
    borrowed = pulls[alone].sum() / (fit.n - fit.p)
    weights = np.where(alone, 0, pulls / np.maximum(free, 1e-9) + borrowed)
    variance = float(np.sum(weights * fit.residuals**2))
    # Satterthwaite's df for Σ weights·residual², were the variance constant. Its mean is then 1.
    cross = np.einsum("ij,i,ik->jk", fit.basis, weights, fit.basis, optimize=True)
    df = 1 / max(np.sum(weights**2 * (1 - 2 * fit.leverage)) + np.sum(cross**2), 1 / (fit.n - fit.p))
    if variance < 1e-20 * fit.sigma**2:  # the rows that matter are all tied
        variance = fit.sigma**2
    return stats.t(max(df, 1), estimate, math.sqrt(variance) * np.linalg.norm(direction))


def _design_law(fit: LeastSquares, estimate: float, direction: Floats) -> Any:
    length = float(np.linalg.norm(direction))
    variance, df = fit.sandwich.variance(direction / length)
    # What no residual shows is filled in as if the rows were independent.
    variance += fit.sandwich.unseen(direction / length) * fit.sigma**2
    if variance < 1e-20 * fit.sigma**2:
        variance = fit.sigma**2
    return stats.t(df, estimate, math.sqrt(variance) * length)


def sigma_df(fit: LeastSquares) -> float:
    """Fewer degrees of freedom for σ where the residuals have heavy tails, as mixed spreads give them."""
    if fit.study:
        squares = fit.plain_residuals**2 / np.mean(fit.residuals**2)
        error, df = fit.study.error(fit.study.influence(squares - 1))
        error *= stats.t.ppf(0.975, df) / stats.norm.ppf(0.975)  # few units leave that error itself in doubt
        return max(1.0, 1 / max(error**2 / 2, 1 / (fit.n - fit.p)))
    excess = max(float(np.mean((fit.residuals / fit.residuals.std()) ** 4)) - 3, 0)
    return 2 / (2 / (fit.n - fit.p) + excess / fit.n)

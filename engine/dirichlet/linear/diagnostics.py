"""The classical residual plots of a least squares fit, at a size that doesn't grow with n."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ...core import Band, Floats
from .least_squares import LeastSquares

_MOST_POINTS = 1000
_EXTREMES = 25  # kept at each end of the residuals, and of Cook's distances and the leverages
_MOST_BINS, _FEWEST_IN_BIN = 20, 8


@dataclass(frozen=True, eq=False)
class ResidualPlots:
    """What the residual plots show, as `RegressionFit.residual_plots` returns it.

    Of more than 1,000 rows it holds a random part and the most extreme. A row that alone determines a coefficient has
    no residual, and is left out.

    Attributes
    ----------
    rows : list
        The rows' labels in the data.
    fitted : ndarray
        Their fitted values.
    standardised : ndarray
        Each residual over its own standard error, as R's ``rstandard`` gives.
    leverage, cook : ndarray
        The diagonal of the hat matrix, and Cook's distance.
    normal_scores : ndarray
        Where a normal sample would have the residual of each rank.
    normal_band : Band
        Pointwise 95% limits for it.
    trend : ndarray
        For groups of rows with like fitted values, three rows: their mean fitted value, and the mean and the root
        mean square of their standardised residuals.

    References
    ----------
    Cook and Weisberg (1982), chapters 2 and 3.

    Examples
    --------
    >>> plots = bl.regression(bl.load_example("cars"), "dist", ["speed"], draws=100, rng=1).residual_plots()
    >>> plots.rows[plots.cook.argmax()], round(float(plots.cook.max()), 2)
    (48, 0.34)
    """

    rows: list[Any]
    fitted: Floats
    standardised: Floats
    leverage: Floats
    cook: Floats
    normal_scores: Floats
    normal_band: Band
    trend: Floats


def residual_plots(fit: LeastSquares) -> ResidualPlots:
    kept = np.flatnonzero(fit.leverage < 1 - 1e-9)
    n, leverage = kept.size, fit.leverage[kept]
    fitted = (fit.centred[0] + fit.design.matrix @ fit.centred[1:] - fit.centre @ fit.centred[1:])[kept]
    standard = fit.plain_residuals[kept] / (fit.sigma * np.sqrt(1 - leverage))
    cook = (standard * fit.roots[kept]) ** 2 * leverage / (1 - leverage) / fit.p
    order, ranks = np.argsort(standard, kind="stable"), np.empty(n)
    ranks[order] = np.arange(1, n + 1)

    shown = np.arange(n)
    if n > _MOST_POINTS:
        extremes = [order[:_EXTREMES], *(np.argsort(each)[-_EXTREMES:] for each in (standard, cook, leverage))]
        others = np.random.default_rng(0).choice(n, _MOST_POINTS - 4 * _EXTREMES, replace=False)
        shown = np.unique(np.concatenate([others, *extremes]))
    ranks = ranks[shown]
    return ResidualPlots(
        fit.design.frame.index[kept[shown]].tolist(),
        fitted[shown],
        standard[shown],
        leverage[shown],
        cook[shown],
        special.ndtri((ranks - 0.5) / n),
        Band(*(special.ndtri(special.betaincinv(ranks, n + 1 - ranks, tail)) for tail in (0.025, 0.975))),
        _trend(fitted, standard),
    )


def _trend(fitted: Floats, standard: Floats) -> Floats:
    count = min(max(len(fitted) // _FEWEST_IN_BIN, 1), _MOST_BINS)
    # Equal fitted values share a group, so that the order of the rows can't make a pattern.
    edges = np.quantile(fitted, np.arange(1, count) / count, method="lower") + 1e-9 * np.ptp(fitted)
    groups = np.unique(np.searchsorted(edges, fitted), return_inverse=True)[1]
    place, mean, square = (np.bincount(groups, each) / np.bincount(groups) for each in (fitted, standard, standard**2))
    return np.array([place, mean, np.sqrt(square)])

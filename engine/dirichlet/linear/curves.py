"""What a regression's figures show, at a size that doesn't grow with n or the draws."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core import Floats, InputError, Notes, info, map_chunks, quoted
from .least_squares import LeastSquares, ParameterPosterior
from .residuals import ResidualProcess

DECILES = tuple(j / 10 for j in range(1, 10))
_LINES = 30
_MOST_DECILE_DRAWS = 1000
_DECILE_CELLS = 5_000_000
_GRID_POINTS = 401
_GRID_LIMIT = 8.0
_MOST_KERNELS = 2000


@dataclass(frozen=True, eq=False)
class RegressionCurves:
    """The response along one covariate, with the others held fixed, as `RegressionFit.curves` returns it.

    Attributes
    ----------
    grid : list
        The two ends of a numeric covariate, or the levels of a categorical one.
    least_squares : ndarray
        The fitted response on the grid.
    lines, deciles : ndarray
        Draws of the mean response, and the posterior median of each of the nine deciles, one a row. The bootstraps
        of rows give no deciles.
    x : ndarray
        The data's covariate; for categories, the position in the grid.
    y : ndarray
        The data's response, moved along the fit to where the other covariates are held.
    categorical : bool
        Whether the covariate is.

    References
    ----------
    Hjort (1991), section 7.

    Examples
    --------
    >>> fit = bl.regression(bl.load_example("cars"), "dist", ["speed"], a=5, draws=1000, rng=1)
    >>> fit.curves("speed").grid
    [4.0, 25.0]
    """

    grid: list[Any]
    least_squares: Floats
    lines: Floats
    deciles: Floats
    x: Floats
    y: Floats
    categorical: bool


def curves(
    fit: LeastSquares, drawn: ResidualProcess | Floats, covariate: Hashable, at: Mapping[Any, Any] | None
) -> RegressionCurves:
    """`drawn` is the residual process, or just the shifts of a method that has none."""
    design = fit.design
    if covariate not in design.covariates:
        raise InputError(f"{quoted(covariate)} is not one of the covariates.")
    column, levels = design.frame[covariate], design.levels.get(covariate)
    grid = levels or [float(column.min()), float(column.max())]
    combinations = [fit.at({**(at or {}), covariate: value}) for value in grid]
    fitted = np.array([fit.value(combination) for combination in combinations])
    directions = np.array([fit.direction(combination) for combination in combinations])

    if isinstance(drawn, ResidualProcess):
        few = drawn.first(_LINES)
        lines = fitted + few.shifts @ directions.T + few.average(absolute=False)[:, None]
        # With many rows each draw is dear, and the posterior is so narrow that a few place its centre.
        some = drawn.first(min(max(_DECILE_CELLS // fit.n, _LINES), _MOST_DECILE_DRAWS))
        deciles = fitted + np.median(
            some.quantiles(DECILES)[:, :, None] + (some.shifts @ directions.T)[:, None], axis=0
        )
    else:
        lines, deciles = fitted + drawn[:_LINES] @ directions.T, np.empty((0, len(grid)))

    x = np.asarray(column.map({level: i for i, level in enumerate(levels)}) if levels else column, dtype=float)
    y = np.interp(x, range(len(grid)) if levels else grid, fitted) + fit.plain_residuals
    return RegressionCurves(list(grid), fitted, lines, deciles, x, y, bool(levels))


@dataclass(frozen=True, eq=False)
class ResidualDensity:
    """The posterior mean density of the errors, as `RegressionFit.residual_density` returns it.

    Attributes
    ----------
    grid : ndarray
        Standardised residuals.
    density, normal : ndarray
        The posterior mean density, and the standard normal's.
    notes : tuple of Note
        On residuals beyond the grid.

    References
    ----------
    Hjort (1991), (7.4).

    Examples
    --------
    >>> fit = bl.regression(bl.load_example("cars"), "dist", ["speed"], a=5, draws=1000, rng=1)
    >>> found = fit.residual_density()
    >>> round(float(np.trapezoid(found.density, found.grid)), 2)
    1.0
    """

    grid: Floats
    density: Floats
    normal: Floats
    notes: Notes


def _normal_density(z: Floats) -> Floats:
    return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)


def residual_density(fit: LeastSquares, posterior: ParameterPosterior, a: float) -> ResidualDensity:
    """(7.4), with σ at its estimate: a kernel at each residual, as wide as the posterior of β leaves it uncertain."""
    centres = (fit.residuals - np.einsum("ij,j->i", fit.basis, posterior.shift)) / posterior.scale
    widths = np.concatenate(
        list(map_chunks(lambda _, rows: np.linalg.norm(fit.basis[rows] @ posterior.root, axis=1), fit.n, width=fit.p))
    )
    low, high = np.clip([(centres - 3 * widths).min(), (centres + 3 * widths).max()], -_GRID_LIMIT, _GRID_LIMIT)
    grid = np.linspace(min(low, -4), max(high, 4), _GRID_POINTS)
    step, far = grid[1] - grid[0], np.count_nonzero(np.abs(centres) > _GRID_LIMIT)
    # A kernel narrower than the grid would fall between its points.
    widths = np.maximum(widths, 0.7 * step)
    counts: np.ndarray = np.ones(fit.n)
    if fit.n > _MOST_KERNELS:
        kernels, counts = np.unique(
            np.round(4 * centres / step) + 1j * np.round(10 * np.log(widths)), return_counts=True
        )
        centres, widths = kernels.real * step / 4, np.exp(kernels.imag / 10)

    def add_up(_: int, rows: slice) -> Floats:
        heights = _normal_density((grid[:, None] - centres[rows]) / widths[rows])
        return np.einsum("ij,j->i", heights, counts[rows] / widths[rows])

    own, normal = np.sum(list(map_chunks(add_up, centres.size, width=grid.size)), axis=0), _normal_density(grid)
    text = f"Residuals beyond {_GRID_LIMIT:g}σ are off the chart: {far:,} of {fit.n:,}."
    notes = (info("off_chart", text),) if far else ()
    return ResidualDensity(grid, (a * normal + own) / (a + fit.n), normal, notes)

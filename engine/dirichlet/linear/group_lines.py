"""A fitted line for each group, which is how an interaction is seen."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core import Floats, InputError, Interval, Ints, quoted, track
from ...data import Design, places_among
from .least_squares import LeastSquares

_GRID_POINTS = 9
_FEW_VALUES = 4
_TYPICAL = (0.1, 0.5, 0.9)
_MOST_BANDS = 100  # intervals in all: more could not be told apart


@dataclass(frozen=True, eq=False)
class GroupLines:
    """The fit along one covariate at several values of another, as `RegressionFit.group_lines` returns it.

    Attributes
    ----------
    grid : list
        Values along a numeric covariate, or the levels of a categorical one.
    groups : list
        The other covariate's levels. For numbers with over four values, its 10%, 50% and 90% points.
    fitted : ndarray
        The least squares fit on the grid, one row a group.
    low, high : ndarray or None
        The method's pointwise limits for x'β there, unless there would be over 100.
    x : ndarray
        The data's covariate; for categories, the position in the grid.
    y : ndarray
        The data's response, moved along the fit to where any further covariates are held.
    group : ndarray
        For each row, the position of its group, or of the nearest.
    categorical : bool
        Whether the covariate along the grid is.

    References
    ----------
    Aiken and West (1991), chapter 2.

    Examples
    --------
    >>> pair = ("dose", "supplement")
    >>> fit = bl.regression(bl.load_example("teeth"), "length", pair, interactions=[pair], method="robust")
    >>> fit.group_lines("dose", "supplement").groups
    ['ascorbic acid', 'orange juice']
    """

    grid: list[Any]
    groups: list[Any]
    fitted: Floats
    low: Floats | None
    high: Floats | None
    x: Floats
    y: Floats
    group: Ints
    categorical: bool


def _groups(design: Design, by: Hashable) -> tuple[list[Any], Ints]:
    if by in design.levels:
        return design.levels[by], places_among(design.levels[by], design.frame[by])
    column = design.frame[by].to_numpy(dtype=float)
    values = np.unique(column)
    if values.size > _FEW_VALUES:
        typical = np.unique(np.quantile(column, _TYPICAL, method="inverted_cdf"))
        values = typical if typical.size > 1 else values[[0, -1]]
    return values.tolist(), np.searchsorted((values[1:] + values[:-1]) / 2, column)


def group_lines(
    fit: LeastSquares,
    covariate: Hashable,
    by: Hashable,
    at: Mapping[Any, Any] | None,
    interval: Callable[[Floats], Interval],
) -> GroupLines:
    design = fit.design
    for name in {covariate, by} - set(design.covariates):
        raise InputError(f"{quoted(name)} is not one of the covariates.")
    if covariate == by:
        raise InputError(f"The lines run along {quoted(by)}, so they need another covariate for their groups.")
    column, levels = design.frame[covariate], design.levels.get(covariate)
    grid = levels or np.linspace(column.min(), column.max(), _GRID_POINTS).tolist()
    groups, group = _groups(design, by)
    combinations = [fit.at({**(at or {}), covariate: value, by: each}) for each in groups for value in grid]
    fitted = np.reshape([fit.value(combination) for combination in combinations], (len(groups), -1))
    low = high = None
    if len(combinations) <= _MOST_BANDS:
        low, high = np.transpose([tuple(interval(each)) for each in track(combinations)]).reshape(2, *fitted.shape)

    x = np.asarray(places_among(levels, column) if levels else column, dtype=float)

    def on_line(line: Any) -> Floats:
        """For each row, the height at its own x of the line with this position."""
        if levels:
            return np.asarray(fitted[line, x.astype(int)])
        return np.asarray(fitted[line, 0] + (fitted[line, -1] - fitted[line, 0]) * (x - grid[0]) / (grid[-1] - grid[0]))

    if by in design.levels:
        y = on_line(group) + fit.plain_residuals
    else:  # a row keeps its own value of a number, in which the fit is linear
        share = (design.frame[by].to_numpy(dtype=float) - groups[0]) / (groups[-1] - groups[0])
        y = (1 - share) * on_line(0) + share * on_line(-1) + fit.plain_residuals
    return GroupLines(list(grid), list(groups), fitted, low, high, x, y, group, bool(levels))

"""Posteriors of one parameter by quadrature, to set beside the reweighted ones."""

import numpy as np

from ..core import Draws, FormulaDraws, GridLaw, grid_about
from .model import JointPrior, Quantity

EXACT_QUANTILES = 2000  # the quantiles that stand in for draws


def by_quadrature(prior: JointPrior, quantity: Quantity, points: Draws) -> Draws | None:
    """For a model of one parameter. `points`, the weighted points, only place the grid."""
    model = prior.model
    grid = grid_about(points.mean, points.sd or 1.0)[:, None]
    with np.errstate(all="ignore"):
        log_density = model.log_likelihood(grid) + model.log_jacobian(grid) + prior.log_density(grid)
        values = model.values(quantity, grid)
        steps = np.diff(values[np.isfinite(values)])
    if not ((steps >= 0).all() or (steps <= 0).all()) or np.mean(steps != 0) < 0.1:
        return None
    return FormulaDraws.of(GridLaw.from_edges(grid[:, 0], log_density, values), EXACT_QUANTILES)

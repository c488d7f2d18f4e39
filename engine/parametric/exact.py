"""Posteriors of one parameter by quadrature, to set beside the reweighted ones."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import integrate

from ..core import Draws, Floats, FormulaDraws
from .model import JointPrior, Quantity

SHOWN = 2000  # the quantiles that stand in for draws


@dataclass(frozen=True, eq=False)
class TabulatedLaw:
    """A distribution given by its c.d.f. on a fine grid, with the methods of a frozen SciPy one."""

    x: Floats
    below: Floats

    @classmethod
    def of(cls, grid: Floats, log_density: Floats, values: Floats) -> "TabulatedLaw":
        """The law of `values`, a monotone function of the variable whose density on the grid is given."""
        log_density = np.where(np.isfinite(log_density), log_density, -np.inf)
        held = np.flatnonzero(log_density > log_density.max() - 40)
        kept = slice(max(held[0] - 1, 0), held[-1] + 2)
        below = integrate.cumulative_trapezoid(np.exp(log_density[kept] - log_density.max()), grid[kept], initial=0)
        x, below = values[kept], below / below[-1]
        x, below = x[np.isfinite(x)], below[np.isfinite(x)]
        return cls(x, below) if x[0] < x[-1] else cls(x[::-1], 1 - below[::-1])

    def cdf(self, x: Any) -> Any:
        return np.interp(x, self.x, self.below, 0, 1)

    def sf(self, x: Any) -> Any:
        return 1 - self.cdf(x)

    def ppf(self, p: Any) -> Any:
        return np.interp(p, self.below, self.x)

    def pdf(self, x: Any) -> Any:
        steps = np.diff(self.x)
        return np.interp(x, self._middles()[steps > 0], np.diff(self.below)[steps > 0] / steps[steps > 0], 0, 0)

    def mean(self) -> float:
        return float(np.average(self._middles(), weights=np.diff(self.below)))

    def std(self) -> float:
        with np.errstate(over="ignore"):
            return float(np.linalg.norm((self._middles() - self.mean()) * np.sqrt(np.diff(self.below))))

    def _middles(self) -> Floats:
        return self.x[:-1] + np.diff(self.x) / 2


def grid_about(centre: float, spread: float) -> Floats:
    """Fine in the middle, and reaching 100 times the spread."""
    return centre + spread * np.sinh(np.linspace(-5.3, 5.3, 6001))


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
    return FormulaDraws.of(TabulatedLaw.of(grid[:, 0], log_density, values), SHOWN)

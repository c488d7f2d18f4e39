"""The posterior of one parameter by quadrature: where to put the grid, and the distribution on it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .arrays import Floats
from .lazy import cached_property

LogDensity: TypeAlias = Callable[[Floats], Floats]

_SEARCH_POINTS = 64
_SEARCH_ROUNDS = 60
_NEGLIGIBLE = 20.0  # a fall in the log density, past which the mass is left out


@dataclass(frozen=True)
class Axis:
    """The map from a working coordinate u, near 0 and of order 1, to the parameter: a large offset costs no digits."""

    origin: float = 0.0
    unit: float = 1.0
    logarithmic: bool = False

    def parameter(self, u: Any) -> Any:
        return self.origin + self.unit * (np.exp(u) if self.logarithmic else u)

    def working(self, parameter: Any) -> Any:
        u = (np.asarray(parameter, dtype=float) - self.origin) / self.unit
        return np.log(np.maximum(u, np.finfo(float).tiny)) if self.logarithmic else u

    def slope(self, u: Floats) -> Floats:
        return self.unit * (np.exp(u) if self.logarithmic else np.ones_like(u))


def bracket(
    log_density: LogDensity, low: float, high: float, upper: float = math.inf, drop: float = _NEGLIGIBLE
) -> tuple[float, float]:
    """The range, not past `upper`, in which the log density is within `drop` of its peak. The search starts at
    (low, high), and widens or narrows as it must."""
    low, high = min(low, upper - (high - low)), min(high, upper)
    for _ in range(_SEARCH_ROUNDS):
        points = np.linspace(low, high, _SEARCH_POINTS)
        logs = log_density(points)
        kept = np.flatnonzero(logs >= logs.max() - drop)
        open_below, open_above = kept[0] == 0, kept[-1] == points.size - 1 and high < upper
        if open_below or open_above:
            low, high = low - open_below * (high - low), min(high + open_above * (high - low), upper)
            continue
        low, high = points[kept[0] - 1], points[min(kept[-1] + 1, points.size - 1)]
        if kept[-1] - kept[0] > _SEARCH_POINTS / 4 or high - low < 1e-9 * abs(low):
            break
    return float(low), float(high)


def grid_about(centre: float, spread: float) -> Floats:
    """Fine in the middle, and reaching 100 times the spread."""
    return centre + spread * np.sinh(np.linspace(-5.3, 5.3, 6001))


@dataclass(frozen=True, eq=False)
class GridLaw:
    """A distribution that is uniform within each cell of the working coordinate, with a frozen SciPy one's methods.

    Each row of `parts` is an independent estimate of the cells' masses. The law is their mean.
    """

    edges: Floats
    parts: Floats
    axis: Axis = Axis()
    edge_weights: Floats | None = None  # to take the moments at the edges; without them, at the cells' middles

    @classmethod
    def from_edges(cls, grid: Floats, log_density: Floats, values: Floats | None = None) -> "GridLaw":
        """By the trapezoid rule. With `values`, a monotone function on the grid, it is the law of that function."""
        log_density = np.where(np.isfinite(log_density), log_density, -np.inf)
        held = np.flatnonzero(log_density > log_density.max() - 2 * _NEGLIGIBLE)
        kept = np.arange(max(held[0] - 1, 0), min(held[-1] + 2, grid.size))
        kept = kept if values is None else kept[np.isfinite(values[kept])]
        widths, density = np.diff(grid[kept]), np.exp(log_density[kept] - log_density.max())
        density /= widths @ (density[1:] + density[:-1])
        masses = widths * (density[1:] + density[:-1])
        if values is None:
            return cls(grid[kept], masses[None], Axis(), density * (np.r_[0, widths] + np.r_[widths, 0]))
        step = 1 if values[kept[0]] < values[kept[-1]] else -1
        return cls(values[kept][::step], masses[None, ::step])

    @classmethod
    def from_middles(cls, log_density: LogDensity, span: tuple[float, float], cells: int, axis: Axis) -> "GridLaw":
        """By the midpoint rule, which suits a density that jumps at an end of its span."""
        edges = np.linspace(*span, cells + 1)
        logs = np.atleast_2d(log_density((edges[1:] + edges[:-1]) / 2))
        parts = np.exp(logs - logs.max())
        return cls(edges, parts * (len(parts) / parts.sum()), axis)

    @classmethod
    def average(cls, laws: Sequence["GridLaw"]) -> "GridLaw":
        if len(laws) == 1:
            return laws[0]
        every = np.sort(np.concatenate([law.edges for law in laws]))
        edges = np.unique(np.r_[every[:: len(laws)], every[-1]])
        return cls(edges, np.array([np.diff(law.below(edges)) for law in laws]), laws[0].axis)

    @cached_property
    def masses(self) -> Floats:
        return np.asarray(self.parts.mean(axis=0))

    @cached_property
    def _cumulative(self) -> Floats:
        running = np.r_[0, np.cumsum(self.masses)]
        return np.asarray(running / running[-1])

    @cached_property
    def middles(self) -> Floats:
        return self.edges[1:] / 2 + self.edges[:-1] / 2

    @cached_property
    def _rule(self) -> tuple[Floats, Floats]:
        """The quadrature's weights, and the parameter at its nodes without the axis's origin."""
        weights, u = (self.masses, self.middles) if self.edge_weights is None else (self.edge_weights, self.edges)
        return weights, Axis(0, self.axis.unit, self.axis.logarithmic).parameter(u)

    @cached_property
    def deviations(self) -> Floats:
        return np.asarray(self._rule[1] - np.dot(*self._rule))

    def below(self, u: Any) -> Any:
        return np.interp(u, self.edges, self._cumulative)

    def working_quantile(self, p: Any) -> Any:
        return np.interp(p, self._cumulative, self.edges)

    def cdf(self, value: Any) -> Any:
        return self.below(self.axis.working(value))

    def sf(self, value: Any) -> Any:
        return 1 - self.cdf(value)

    def ppf(self, p: Any) -> Any:
        return self.axis.parameter(self.working_quantile(p))

    def pdf(self, value: Any) -> Any:
        u, widths = self.axis.working(value), np.diff(self.edges) * self.axis.slope(self.middles)
        heights = self.masses[widths > 0] / widths[widths > 0]
        return np.interp(u, self.middles[widths > 0], heights) * ((u >= self.edges[0]) & (u <= self.edges[-1]))

    def mean(self) -> float:
        return float(self.axis.origin + np.dot(*self._rule))

    def std(self) -> float:
        with np.errstate(over="ignore"):
            return float(np.linalg.norm(self.deviations * np.sqrt(self._rule[0])))

    def error(self, terms: np.ndarray) -> float:
        """The Monte Carlo error of the mean of `terms`, which has one for each cell."""
        count = len(self.parts)
        return float((self.parts @ (terms - self.masses @ terms)).std(ddof=1) / count**0.5) if count > 1 else 0.0

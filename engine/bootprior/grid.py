"""Densities of one parameter, integrated on a grid that finds them, and their presentation as draws."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ..core import Floats, FormulaDraws, Interval

LogDensity: TypeAlias = Callable[[Floats], Floats]

_SEARCH_POINTS = 64
_SEARCH_ROUNDS = 60
_NEGLIGIBLE = 20.0  # a fall in the log density, past which the mass is left out


@dataclass(frozen=True)
class Axis:
    """The map from a working coordinate u, near 0 and of order 1, to the parameter: a large offset costs no digits."""

    origin: float
    unit: float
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


@dataclass(frozen=True, eq=False)
class GridLaw:
    """A distribution that is uniform within each cell of the working coordinate.

    Each row of `parts` is an independent estimate of the cells' masses. The law is their mean.
    """

    edges: Floats
    parts: Floats
    axis: Axis

    @classmethod
    def of(cls, log_density: LogDensity, span: tuple[float, float], cells: int, axis: Axis) -> "GridLaw":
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
        return (self.edges[1:] + self.edges[:-1]) / 2

    @cached_property
    def _offsets(self) -> Floats:
        """The parameter at the middles, without the axis's origin."""
        return np.asarray(Axis(0, self.axis.unit, self.axis.logarithmic).parameter(self.middles))

    @cached_property
    def deviations(self) -> Floats:
        return np.asarray(self._offsets - self.masses @ self._offsets)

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
        u = self.axis.working(value)
        heights = self.masses / np.diff(self.edges) / self.axis.slope(self.middles)
        return np.interp(u, self.middles, heights) * ((u >= self.edges[0]) & (u <= self.edges[-1]))

    def mean(self) -> float:
        return float(self.axis.origin + self.masses @ self._offsets)

    def std(self) -> float:
        return math.sqrt(self.masses @ self.deviations**2)

    def error(self, terms: np.ndarray) -> float:
        """The Monte Carlo error of the mean of `terms`, which has one for each cell."""
        count = len(self.parts)
        return float((self.parts @ (terms - self.masses @ terms)).std(ddof=1) / count**0.5) if count > 1 else 0.0


def l1_distance(first: GridLaw, second: GridLaw) -> float:
    """∫|f - g|, from 0 to 2, summed over the first law's cells: the second should have at least as many.

    Masses, unlike heights, stay accurate where a density jumps. Finer cells would count the first law's own steps.
    """
    shift = (second.axis.origin - first.axis.origin) / first.axis.unit
    theirs = second.edges
    if second.axis != first.axis:
        ratio = second.axis.unit / first.axis.unit
        theirs = theirs + math.log(ratio) if first.axis.logarithmic else shift + ratio * theirs
    edges = np.sort(np.concatenate([first.edges, theirs[[0, -1]]]))
    gaps = first.below(edges) - np.interp(edges, theirs, second.below(second.edges))
    return float(np.abs(np.diff(gaps)).sum())


class GridDraws(FormulaDraws):
    """Evenly spaced quantiles of a GridLaw. The errors are those that the law inherits from the bootstrap."""

    @property
    def mean_error(self) -> float:  # type: ignore[override]
        return float(self.law.error(self.law.deviations))

    @property
    def sd_error(self) -> float:  # type: ignore[override]
        return float(self.law.error(self.law.deviations**2) / (2 * self.sd))

    def quantile_error(self, p: Any) -> Any:
        if np.ndim(p):
            return np.array([self.quantile_error(share) for share in p])
        spread = self.law.error(self.law.middles <= self.law.working_quantile(p))
        return float(self.law.ppf(p + 2 * spread) - self.law.ppf(p - 2 * spread)) / 4

    def prob_above_error(self, c: float) -> float:
        return self.prob_between_error(c, math.inf)

    def prob_between_error(self, low: float, high: float) -> float:
        start, end = self.law.axis.working([low, high])
        return float(self.law.error((self.law.middles >= start) & (self.law.middles <= end)))

    def _plain_interval(self, level: float, kind: str) -> Interval:
        ends = super()._plain_interval(level, kind)
        return Interval(ends.low, ends.high, *self.quantile_error(self.law.cdf(list(ends))))

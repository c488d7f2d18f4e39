"""Weighted values in ascending order: the form from which quantiles and their errors are read."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from .arrays import EPSILON, Floats
from .lazy import cached_property

_MOST_ROUNDINGS = 32  # different arithmetic reaches one value in only so many ways


def _rounding(values: Floats) -> float:
    """A sliver of the ascending values' spread, or where an outlier sets that spread, of the crowd that it dwarfs."""
    low, high = values[values.size // 20], values[-1 - values.size // 20]
    sliver = float(1e-10 * (high - low) + 2 * EPSILON * max(abs(low), abs(high)))
    edges = np.flatnonzero(np.r_[True, np.diff(values) > sliver, True])
    for run in np.flatnonzero((np.diff(edges) > values.size // 20) & (np.diff(edges) < values.size)):
        crowd = values[edges[run] : edges[run + 1]]
        span = crowd[-1] - crowd[0]
        clear_of_zero = (values[0] > 0 or values[-1] < 0) and span > 1e-6 * np.abs(crowd).max()
        if clear_of_zero or (span > 1e-14 * (high - low) and np.count_nonzero(np.diff(crowd)) > _MOST_ROUNDINGS):
            sliver = min(sliver, _rounding(crowd))
    return sliver


@dataclass(frozen=True, eq=False)
class Ranked:
    values: Floats  # ascending, no NaN
    weights: Floats  # positive, summing to one

    @classmethod
    def of(cls, values: Floats, weights: Floats) -> "Ranked":
        kept = ~np.isnan(values) & (weights > 0)
        if not kept.all():
            values, weights = values[kept], weights[kept]
        if (weights == weights[:1]).all():  # sorting alone is several times quicker than finding the order
            return cls(np.sort(values), weights / weights.sum())
        order = np.argsort(values)
        return cls(values[order], weights[order] / weights.sum())

    @cached_property
    def cumulative(self) -> Floats:
        return np.cumsum(self.weights)

    @cached_property
    def rounding(self) -> float:
        """Values closer than this are one value reached by different arithmetic."""
        finite = self.values[np.isfinite(self.values)]
        return _rounding(finite) if finite.size else 0.0

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        """The distinct values and the weight on each."""
        starts = np.flatnonzero(np.r_[True, self.values[1:] > self.values[:-1] + self.rounding])
        return self.values[starts], np.add.reduceat(self.weights, starts)

    @cached_property
    def _level_errors(self) -> dict[float, float]:
        return {}

    def quantile(self, p: float) -> float:
        """As `sorted_quantile`, but by bisection: a page reads dozens of these."""
        total = float(self.cumulative[-1])
        level, slack = min(max(p, 0.0), 1.0) * total, total * self.values.size * EPSILON
        ends = self.cumulative.searchsorted([max(level - slack, slack), min(level + slack, total - slack)])
        return float(self.values[ends[0]]) / 2 + float(self.values[ends[1]]) / 2

    def average(self, terms: np.ndarray) -> float:
        return float(np.sum(self.weights * terms))

    def error(self, terms: np.ndarray) -> float:
        """Monte Carlo error of a weighted average: Efron (2012), (6.2), rearranged so as not to divide by it."""
        return math.sqrt(np.square(self.weights * (terms - self.average(terms))).sum())

    def quantile_error(self, p: float, level_error: float | None = None) -> float:
        """The error of the c.d.f. at the quantile, carried over by the slope of the quantile function."""
        if level_error is None:
            if p not in self._level_errors:
                self._level_errors[p] = self.error(self.cumulative - self.weights / 2 <= p)
            level_error = self._level_errors[p]
        # At the very edge no draw lies beyond, and the spacing of the last ones is all there is to go by.
        level_error = level_error or float(self.weights[0 if p < 0.5 else -1])
        low, high = self.quantile(p - 2 * level_error), self.quantile(p + 2 * level_error)
        return 0.0 if low == high else (high - low) / 4


@dataclass(frozen=True, eq=False)
class BcaRanked(Ranked):
    """BCa weights depend on the ranks and on z0, which are random too, so (6.2) would misstate the error."""

    z0: float
    a: float

    def error(self, terms: np.ndarray) -> float:
        size, rises = self.values.size, np.diff(terms.astype(float))
        z = ndtri(np.arange(1, size) / size) - self.z0
        stretch = np.maximum(1 + self.a * z, 1e-3)
        # A draw raises the bootstrap c.d.f. at every value above it, and z0 if it lies below the estimate.
        through_ranks = np.r_[np.cumsum((rises * size * self.weights[:-1])[::-1])[::-1], 0]
        slope = np.sum(rises * np.exp((self.z0**2 - (z / stretch - self.z0) ** 2) / 2) * (1 + stretch**-2))
        influence = through_ranks - slope * (np.arange(size) < size * ndtr(self.z0))
        return float(influence.std() / math.sqrt(size))

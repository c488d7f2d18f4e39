"""A posterior on a grid as draws with the bootstrap's Monte Carlo error, and the distance between two of them."""

import math
from typing import Any

import numpy as np

from ..core import FormulaDraws, GridLaw, Interval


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
    """A distribution integrated on a grid, as `Draws`. Its Monte Carlo errors are those of the bootstrap behind it.

    Attributes
    ----------
    values : ndarray
        Evenly spaced quantiles.
    law : object
        The distribution itself, with ``pdf``, ``cdf`` and ``ppf``.

    References
    ----------
    Delicado (1994), section 2.

    Examples
    --------
    >>> speed = bl.load_example("michelson")["speed"]
    >>> result = bl.bootstrap_prior(speed, m=20, model=bl.NormalLocation(sd=80), draws=1000, rng=1)
    >>> result.posterior.mean_error > result.flat_posterior.mean_error == 0
    True
    """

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

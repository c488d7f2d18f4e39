"""The built-in statistics. All are plug-in functionals, so the variance divides by n."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..core import (
    Floats,
    InputError,
    Notes,
    check_number,
    check_share,
    info,
    sort_weighted,
    sorted_quantile,
    warning,
    weighted_quantile,
)
from .functional import MomentStatistic, Statistic


@dataclass(frozen=True)
class Quantile(Statistic):
    """The p-quantile: the inverse of the c.d.f., averaged where the weight so far equals p.

    Parameters
    ----------
    p : float
        The share below it, strictly between 0 and 1.

    References
    ----------
    Hjort (1991), section 5.

    Examples
    --------
    >>> bl.one_sample([1, 2, 3, 4], bl.Quantile(0.75), rng=1).estimate
    3.5
    """

    p: float
    unit_power, is_location = 1, True

    def __post_init__(self) -> None:
        check_share(self.p, "The quantile's p")

    @property
    def name(self) -> str:  # type: ignore[override]
        return "median" if self.p == 0.5 else f"{100 * self.p:g}% quantile"

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        return weighted_quantile(points, weights, self.p)

    def doubts(self, points: Floats) -> Notes:
        """A 95% limit needs a value beyond the quantile in all but 2.5% of samples."""
        n, inner = len(points), max(self.p, 1 - self.p)
        needed = math.ceil(math.log(0.025) / math.log1p(-min(self.p, 1 - self.p)))
        text = (
            f"{n:,} values are too few for the {self.name}: a 95% interval would take at least {needed:,}. In "
            f"{100 * inner**n:.3g}% of such samples it lies beyond the most extreme value, where the data say nothing."
        )
        return (warning("extreme_quantile", text),) if n < needed else ()

    def influence(self, points: Floats) -> Floats:
        """For ascending points. 1/density comes from nearby quantiles, at Hall and Sheather's bandwidth."""
        n = len(points)
        sparsity = self._sparsity((np.arange(n) + 0.5) / n, points, n)
        above = np.arange(n) >= np.clip(round(n * self.p), 1, n - 1)
        return np.asarray(sparsity * (above - above.mean()) * math.sqrt(self.p * (1 - self.p)) / above.std())

    def weighted_influence(self, points: Floats, weights: Floats, units: float) -> Floats:
        starts = np.flatnonzero(np.r_[True, points[1:] != points[:-1]])
        if starts.size == 1:
            return np.zeros(len(points))
        masses = np.add.reduceat(weights, starts)
        levels = np.cumsum(masses) - masses / 2
        above = np.arange(len(points)) >= starts[np.clip(np.searchsorted(levels, self.p), 1, starts.size - 1)]
        share = float(weights[above].sum())
        spread = math.sqrt(self.p * (1 - self.p) / (share * float(weights[~above].sum())))
        return self._sparsity(levels, points[starts], units) * (above - share) * spread

    def _sparsity(self, levels: Floats, points: Floats, n: float) -> float:
        z = float(ndtri(self.p))
        density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        reach = (1.96**2 * 1.5 * density**2 / (2 * z * z + 1) / n) ** (1 / 3)
        low, high = max(self.p - reach, 0), min(self.p + reach, 1)
        return float(np.ptp(np.interp([low, high], levels, points)) / (high - low))


@dataclass(frozen=True)
class TrimmedMean(Statistic):
    """The mean of what is left when a share of the weight is cut from each end.

    Parameters
    ----------
    trim : float, default 0.1
        That share, below 0.5.

    References
    ----------
    Hjort (1991), section 3, for a smooth functional of F.

    Examples
    --------
    >>> round(bl.one_sample([1, 2, 3, 4, 100], bl.TrimmedMean(0.2), rng=1).estimate, 6)
    3.0
    """

    trim: float = 0.1
    title, unit_power, is_location = "Trimmed mean", 1, True

    def __post_init__(self) -> None:
        if check_number(self.trim, "The share trimmed from each end", at_least=0) >= 0.5:
            raise InputError(f"The share trimmed from each end must be below 0.5, not {self.trim:g}.")

    @property
    def name(self) -> str:  # type: ignore[override]
        return f"{100 * self.trim:g}% trimmed mean"

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        points, weights = sort_weighted(points, weights)
        kept = np.diff(np.clip(np.cumsum(weights, axis=-1), self.trim, 1 - self.trim), prepend=self.trim)
        middle = points[..., [points.shape[-1] // 2]]
        return middle[..., 0] + np.einsum("...j,...j->...", points - middle, kept) / kept.sum(axis=-1)

    def influence(self, points: Floats) -> Floats:
        pulled_in = np.clip(points, *np.quantile(points, [self.trim, 1 - self.trim], method="averaged_inverted_cdf"))
        return (pulled_in - pulled_in.mean()) / (1 - 2 * self.trim)

    def weighted_influence(self, points: Floats, weights: Floats, units: float) -> Floats:
        low, high = (weighted_quantile(points, weights, p) for p in (self.trim, 1 - self.trim))
        return _about_mean(np.clip(points, low, high), weights) / (1 - 2 * self.trim)


@dataclass(frozen=True)
class Probability(Statistic):
    """The probability of a range, or of one category.

    Parameters
    ----------
    low, high : float, optional
        The range, ends included. It is open where an end is left out.
    category : optional
        A label or number, in place of a range.

    References
    ----------
    Hjort (1991), section 5.

    Examples
    --------
    >>> bl.one_sample(["yes", "no", "yes", "yes"], bl.Probability(category="yes"), rng=1).estimate
    0.75
    """

    low: float = -math.inf
    high: float = math.inf
    _: KW_ONLY
    category: Any = None
    name = "probability"

    def __post_init__(self) -> None:
        if not self.low <= self.high:
            raise InputError(f"The range's lower end ({self.low:g}) must not be above its upper end ({self.high:g}).")

    def inside(self, points: Floats) -> Floats:
        """1 for each point in the range, and 0 for the others."""
        return ((points >= self.low) & (points <= self.high)).astype(float)

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        return np.asarray(np.einsum("...j,...j->...", self.inside(points), weights) / weights.sum(axis=-1)).clip(0, 1)

    def influence(self, points: Floats) -> Floats:
        inside = self.inside(points)
        return inside - inside.mean()

    def weighted_influence(self, points: Floats, weights: Floats, units: float) -> Floats:
        return _about_mean(self.inside(points), weights)


class _InterquartileRange(Statistic):
    name, unit_power = "interquartile range", 1

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        points, weights = sort_weighted(points, weights)
        running = np.cumsum(weights, axis=-1)
        return sorted_quantile(points, running, 0.75) - sorted_quantile(points, running, 0.25)

    def influence(self, points: Floats) -> Floats:
        return Quantile(0.75).influence(points) - Quantile(0.25).influence(points)

    def weighted_influence(self, points: Floats, weights: Floats, units: float) -> Floats:
        upper, lower = (Quantile(p).weighted_influence(points, weights, units) for p in (0.75, 0.25))
        return upper - lower


class _MeanAbsoluteDeviation(Statistic):
    name, moments, unit_power = "mean absolute deviation", 1, 1
    note = info("convention", "The mean absolute deviation is taken about the median.")

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        median = weighted_quantile(points, weights, 0.5)
        return np.asarray(np.einsum("ij,ij->i", np.abs(points - median[:, None]), weights))

    def influence(self, points: Floats) -> Floats:
        distances = np.abs(points - np.median(points))
        return distances - distances.mean()

    def weighted_influence(self, points: Floats, weights: Floats, units: float) -> Floats:
        return _about_mean(np.abs(points - weighted_quantile(points, weights, 0.5)), weights)


def _about_mean(values: Floats, weights: Floats) -> Floats:
    moved = values - values[0]
    return np.asarray(moved - np.average(moved, weights=weights))


def quotient(top: Any, bottom: Any, rounding: Any = 0) -> Any:
    """Infinite where the bottom is zero, with the sign that it has on the side where most bottoms lie."""
    zero = np.abs(bottom.real) <= rounding
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(zero, top.real * np.copysign(np.inf, np.nansum(np.sign(bottom.real))), top / bottom)


def _over_mean(top: Any, centre: Any, shift: Any) -> Any:
    return quotient(top, centre + shift, 1e-13 * np.abs(centre))


def _variance(first: Any, second: Any) -> Any:
    variance = second - first * first
    # All the weight on one value leaves only rounding, which must not pass for spread.
    return np.where(variance.real > 1e-14 * second.real, variance, 0)


def _two_powers(x: Floats) -> list[Floats]:
    return [x, x * x]


def _skewness(m: Any, centre: Any) -> Any:
    return (m[2] - 3 * m[0] * m[1] + 2 * m[0] ** 3) / _variance(m[0], m[1]) ** 1.5


def _pair_products(rows: Floats) -> list[Floats]:
    x, y = rows[..., 0], rows[..., 1]
    return [x, y, x * x, y * y, x * y]


def _correlation(m: Any, centre: Any) -> Any:
    value = (m[4] - m[0] * m[1]) / np.sqrt(_variance(m[0], m[2])) / np.sqrt(_variance(m[1], m[3]))
    return np.where(np.abs(value.real) > 1, value / np.abs(value.real), value)


_PLUG_IN = info("convention", "The spread is the population's, so its estimate divides by n, not by n − 1.")

# The pages offer these in this order. The keys appear in links and scripts, so they never change.
STATISTICS: dict[str, Statistic] = {
    "mean": MomentStatistic(lambda x: [x], lambda m, centre: centre + m[0], "mean", unit_power=1, is_location=True),
    "median": Quantile(0.5),
    "sd": MomentStatistic(
        _two_powers, lambda m, centre: np.sqrt(_variance(*m)), "standard deviation", 2, unit_power=1, note=_PLUG_IN
    ),
    "variance": MomentStatistic(
        _two_powers, lambda m, centre: _variance(*m), "variance", 2, unit_power=2, note=_PLUG_IN
    ),
    "iqr": _InterquartileRange(),
    "mad": _MeanAbsoluteDeviation(),
    "trimmed_mean": TrimmedMean(),
    "skewness": MomentStatistic(lambda x: [x, x * x, x * x * x], _skewness, "skewness", 3),
    "cv": MomentStatistic(
        _two_powers,
        lambda m, centre: _over_mean(np.sqrt(_variance(*m)), centre, m[0]),
        "coefficient of variation",
        2,
        note=_PLUG_IN,
        divisor=0,
    ),
    "correlation": MomentStatistic(_pair_products, _correlation, "correlation", 2, columns=2),
    "ratio": MomentStatistic(
        lambda rows: [rows[..., 0], rows[..., 1]],
        lambda m, centre: _over_mean(centre[0] + m[0], centre[1], m[1]),
        "ratio of means",
        columns=2,
        divisor=1,
    ),
}

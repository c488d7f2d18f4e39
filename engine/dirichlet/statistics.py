"""The built-in statistics. All are plug-in functionals, so the variance divides by n."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..core import (
    Floats,
    InputError,
    check_choice,
    check_number,
    check_share,
    sort_weighted,
    sorted_quantile,
    weighted_quantile,
)
from .functional import CustomStatistic, MomentStatistic, Statistic


@dataclass(frozen=True)
class Quantile(Statistic):
    """The p-quantile."""

    p: float

    def __post_init__(self) -> None:
        check_share(self.p, "The quantile's p")

    @property
    def name(self) -> str:  # type: ignore[override]
        return "median" if self.p == 0.5 else f"{100 * self.p:g}% quantile"

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        return weighted_quantile(points, weights, self.p)

    def influence(self, points: Floats) -> Floats:
        """For ascending points. 1/density comes from nearby quantiles, at Hall and Sheather's bandwidth."""
        n, z = len(points), float(ndtri(self.p))
        density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        reach = (1.96**2 * 1.5 * density**2 / (2 * z * z + 1) / n) ** (1 / 3)
        low, high = max(self.p - reach, 0), min(self.p + reach, 1)
        sparsity = np.ptp(np.interp([low, high], (np.arange(n) + 0.5) / n, points)) / (high - low)
        above = np.arange(n) >= np.clip(round(n * self.p), 1, n - 1)
        return np.asarray(sparsity * (above - above.mean()) * math.sqrt(self.p * (1 - self.p)) / above.std())


@dataclass(frozen=True)
class TrimmedMean(Statistic):
    """The mean of what is left when the share `trim` is cut from each end."""

    trim: float = 0.1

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


@dataclass(frozen=True)
class Probability(Statistic):
    """The probability of the range from low to high, ends included, or of one category."""

    low: float = -math.inf
    high: float = math.inf
    _: KW_ONLY
    category: Any = None
    name = "probability"

    def __post_init__(self) -> None:
        if not self.low <= self.high:
            raise InputError(f"The range's lower end ({self.low:g}) must not be above its upper end ({self.high:g}).")

    def _inside(self, points: Floats) -> Floats:
        return ((points >= self.low) & (points <= self.high)).astype(float)

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        return np.asarray(np.einsum("...j,...j->...", self._inside(points), weights) / weights.sum(axis=-1)).clip(0, 1)

    def influence(self, points: Floats) -> Floats:
        inside = self._inside(points)
        return inside - inside.mean()


class _InterquartileRange(Statistic):
    name = "interquartile range"

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        points, weights = sort_weighted(points, weights)
        running = np.cumsum(weights, axis=-1)
        return sorted_quantile(points, running, 0.75) - sorted_quantile(points, running, 0.25)

    def influence(self, points: Floats) -> Floats:
        return Quantile(0.75).influence(points) - Quantile(0.25).influence(points)


class _MeanAbsoluteDeviation(Statistic):
    name = "mean absolute deviation"
    moments = 1

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        median = weighted_quantile(points, weights, 0.5)
        return np.asarray(np.einsum("ij,ij->i", np.abs(points - median[:, None]), weights))

    def influence(self, points: Floats) -> Floats:
        distances = np.abs(points - np.median(points))
        return distances - distances.mean()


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


STATISTICS: dict[str, Statistic] = {
    "mean": MomentStatistic(lambda x: [x], lambda m, centre: centre + m[0], "mean"),
    "median": Quantile(0.5),
    "sd": MomentStatistic(_two_powers, lambda m, centre: np.sqrt(_variance(*m)), "standard deviation", 2),
    "variance": MomentStatistic(_two_powers, lambda m, centre: _variance(*m), "variance", 2),
    "iqr": _InterquartileRange(),
    "mad": _MeanAbsoluteDeviation(),
    "trimmed_mean": TrimmedMean(),
    "skewness": MomentStatistic(lambda x: [x, x * x, x * x * x], _skewness, "skewness", 3),
    "cv": MomentStatistic(
        _two_powers, lambda m, centre: np.sqrt(_variance(*m)) / (centre + m[0]), "coefficient of variation", 2
    ),
    "correlation": MomentStatistic(_pair_products, _correlation, "correlation", 2, columns=2),
    "ratio": MomentStatistic(
        lambda rows: [rows[..., 0], rows[..., 1]],
        lambda m, centre: (centre[0] + m[0]) / (centre[1] + m[1]),
        "ratio of means",
        columns=2,
    ),
}


def as_statistic(statistic: Any, points: Floats) -> Statistic:
    if isinstance(statistic, Statistic):
        return statistic
    if callable(statistic):
        return CustomStatistic(statistic, points)
    return STATISTICS[check_choice(statistic, "The statistic", STATISTICS)]

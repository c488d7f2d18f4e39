"""The ways to compare two samples, and each as one statistic of both samples together.

Such a statistic takes the first sample's points and then the second's, with a last column of 1 for the first.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import gammaln

from ..core import Floats
from .functional import OfMeans, Statistic
from .statistics import STATISTICS, quotient

# By id, the name for the middle of a sentence.
EFFECTS = {
    "difference": "difference",
    "ratio": "ratio",
    "hedges_g": "Hedges' g",
    "superiority": "probability of superiority",
    "risk_difference": "risk difference",
    "risk_ratio": "risk ratio",
    "odds_ratio": "odds ratio",
}
OF_VALUES = ("hedges_g", "superiority")  # these compare the values, and not a statistic of them
OF_PROPORTIONS = {"risk_difference": "difference", "risk_ratio": "ratio", "odds_ratio": "odds_ratio"}


def combine(effect: str, values: Sequence[Any]) -> Any:
    """From each sample's statistic to the effect; one sample's is its own. "first" and "second" pick one out."""
    if len(values) == 1 or effect in ("first", "second"):
        return values[effect == "second"]
    first, second = map(np.asarray, values)
    with np.errstate(invalid="ignore"):
        if effect == "odds_ratio":
            return quotient(first * (1 - second), (1 - first) * second)
        return quotient(first, second) if effect == "ratio" else first - second


def slopes(effect: str, values: Sequence[Any]) -> Sequence[Any]:
    """How the effect moves with each sample's statistic."""
    if effect not in ("ratio", "odds_ratio"):
        return {"first": (1, 0), "second": (0, 1)}.get(effect, (1, -1))[: len(values)]
    first, second = map(np.asarray, values)
    with np.errstate(divide="ignore", invalid="ignore"):
        if effect == "ratio":
            return 1 / second, -first / second**2
        return (1 - second) / (second * (1 - first) ** 2), -first / ((1 - first) * second**2)


def stacked(first: Floats, second: Floats) -> Floats:
    return np.column_stack([np.concatenate([first, second]), np.arange(len(first) + len(second)) < len(first)])


def _sides(points: Floats) -> list[tuple[Floats, slice]]:
    """Each sample's points, and its rows."""
    split, values = np.count_nonzero(points[:, -1]), points[:, 0] if points.shape[1] == 2 else points[:, :-1]
    return [(values[rows], rows) for rows in (slice(0, split), slice(split, None))]


class Contrast(Statistic):
    """The effect between any statistic of the two samples."""

    def __init__(self, statistic: Statistic, effect: str) -> None:
        self.statistic, self.effect, self.takes_weights = statistic, effect, statistic.takes_weights

    def between(self, x: Floats, x_weights: Floats, y: Floats, y_weights: Floats) -> Floats:
        values = self.statistic.of_weights(x, x_weights), self.statistic.of_weights(y, y_weights)
        return np.asarray(combine(self.effect, values))

    def of_weights(self, points: Floats, weights: Floats) -> Floats:
        """Undefined where a resample of shared clusters lacks one sample altogether."""
        (x, first), (y, second) = _sides(points)
        values, defined = np.full(len(weights), np.nan), weights[:, first].any(axis=1) & weights[:, second].any(axis=1)
        if defined.any():
            kept = weights if defined.all() else weights[defined]
            values[defined] = self.between(x, kept[:, first], y, kept[:, second])
        return values

    __call__ = of_weights

    def weighted_influence(self, points: Floats, weights: Floats, units: float) -> Floats | None:
        (x, first), (y, second) = _sides(points)
        if not (len(x) and len(y)):
            return np.full(len(points), np.nan)
        shares = weights[first].sum(), weights[second].sum()
        found = self.influences(x, weights[first] / shares[0], y, weights[second] / shares[1], units)
        return None if found is None else np.concatenate([found[0] / shares[0], found[1] / shares[1]])

    def influences(
        self, x: Floats, x_weights: Floats, y: Floats, y_weights: Floats, units: float
    ) -> tuple[Floats, Floats] | None:
        own = ((x, x_weights), (y, y_weights))
        first, second = (self.statistic.weighted_influence(points, weights, units) for points, weights in own)
        if first is None or second is None:
            return None
        moves = slopes(self.effect, [self.statistic(points, weights[None])[0] for points, weights in own])
        return moves[0] * first, moves[1] * second


class Superiority(Contrast):
    """P(X > Y) + P(X = Y)/2, the share of all pairs of values that Mann and Whitney count."""

    def __init__(self) -> None:
        super().__init__(STATISTICS["mean"], "superiority")

    def between(self, x: Floats, x_weights: Floats, y: Floats, y_weights: Floats) -> Floats:
        if x.ndim == y.ndim == 1:
            beaten = _share_below(x, y, y_weights)
        else:  # a prior adds other points to each draw
            rows = zip(np.broadcast_to(x, x_weights.shape), np.broadcast_to(y, y_weights.shape), y_weights, strict=True)
            beaten = np.array([_share_below(*row) for row in rows])
        return np.asarray(np.einsum("ij,ij->i", beaten, x_weights) / x_weights.sum(axis=1)).clip(0, 1)

    def influences(
        self, x: Floats, x_weights: Floats, y: Floats, y_weights: Floats, units: float
    ) -> tuple[Floats, Floats]:
        beaten, beating = _share_below(x, y, y_weights), 1 - _share_below(y, x, x_weights)
        return beaten - np.average(beaten, weights=x_weights), beating - np.average(beating, weights=y_weights)


def _share_below(values: Floats, points: Floats, weights: Floats) -> Floats:
    """The share of the weight on points below each value, with half of what is on it."""
    order = np.argsort(points, kind="stable")
    points, running = points[order], np.zeros((*weights.shape[:-1], len(points) + 1))
    np.cumsum(weights.take(order, axis=-1), axis=-1, out=running[..., 1:])
    below, up_to = np.searchsorted(points, values), np.searchsorted(points, values, side="right")
    return np.asarray((running.take(below, axis=-1) + running.take(up_to, axis=-1)) / (2 * running[..., -1:]))


class MeansContrast(OfMeans):
    """The effect between a function of means in the two samples, which is one of means over both."""

    def __init__(self, statistic: OfMeans, effect: str) -> None:
        self.statistic, self.effect = statistic, effect

    def centre(self, points: Floats) -> Floats:
        return np.array([self.statistic.centre(own) for own, _ in _sides(points)])

    def features(self, points: Floats, centre: Floats) -> Floats:
        """For each sample its own features and a row of ones, all zero in the other sample."""
        count = len(self.statistic.features(centre[:1], centre[0])) + 1
        features = np.zeros((2, count, len(points)))
        for block, (own, rows), middle in zip(features, _sides(points), centre, strict=True):
            block[:-1, rows], block[-1, rows] = self.statistic.features(own, middle), 1
        return features.reshape(2 * count, -1)

    def from_means(self, means: Any, centre: Floats) -> Any:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.of_each([block[:-1] / block[-1] for block in np.split(np.asarray(means), 2)], centre)

    def of_each(self, means: Sequence[Any], centre: Floats) -> Any:
        return combine(self.effect, [self.statistic.from_means(*own) for own in zip(means, centre, strict=True)])


class HedgesG(MeansContrast):
    """The difference of means over the pooled sd, times the exact factor that makes it unbiased. Hedges (1981)."""

    def __init__(self, sizes: tuple[int, int], df: int) -> None:
        variance = STATISTICS["variance"]
        assert isinstance(variance, OfMeans)
        super().__init__(variance, "hedges_g")
        self.shares = np.array(sizes) / (sum(sizes) - 2)  # the plug-in variances divide by n
        self.factor = math.exp(gammaln(df / 2) - gammaln((df - 1) / 2)) / math.sqrt(df / 2)

    def of_each(self, means: Sequence[Any], centre: Floats) -> Any:
        pooled = sum(
            share * self.statistic.from_means(own, centre) for share, own in zip(self.shares, means, strict=True)
        )
        return self.factor * quotient(centre[0] - centre[1] + means[0][0] - means[1][0], np.sqrt(pooled))

    def between(self, x: Floats, x_weights: Floats, y: Floats, y_weights: Floats) -> Floats:
        centre = np.array([self.statistic.centre(points) for points in (x, y)])
        means = [
            [np.einsum("...j,...j->...", feature, weights) for feature in self.statistic.features(points, middle)]
            for points, weights, middle in zip((x, y), (x_weights, y_weights), centre, strict=True)
        ]
        return np.asarray(self.of_each(means, centre))


def contrast_of(statistic: Statistic, effect: str) -> Statistic:
    return MeansContrast(statistic, effect) if isinstance(statistic, OfMeans) else Contrast(statistic, effect)


class ShareAhead(Statistic):
    """For pairs' differences: the share above zero, with half of those that are zero."""

    name = "probability of superiority"

    def __call__(self, points: Floats, weights: Floats) -> Floats:
        return np.asarray(np.einsum("...j,...j->...", np.sign(points) + 1, weights) / 2).clip(0, 1)

    def influence(self, points: Floats) -> Floats:
        return self.weighted_influence(points, np.ones(len(points)), len(points))

    def weighted_influence(self, points: Floats, weights: Floats, units: float) -> Floats:
        return np.asarray(np.sign(points) - np.average(np.sign(points), weights=weights)) / 2

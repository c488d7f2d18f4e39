"""Array types, and the weighted quantile that every method shares."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]

EPSILON = float(np.finfo(float).eps)


def sorted_quantile(points: Floats, cumulative: Floats, p: float) -> Floats:
    """The inverse c.d.f. along the last axis, averaged where the cumulative weight equals p.

    `points` ascend and `cumulative` holds their running weights, on any scale.
    """
    size = cumulative.shape[-1]
    total = cumulative[..., -1:]
    # A running sum of `size` terms is off by up to this much, which must not break an exact tie.
    slack = total * size * EPSILON
    lower = np.count_nonzero(cumulative < np.maximum(p * total - slack, slack), axis=-1)
    upper = np.count_nonzero(cumulative < np.minimum(p * total + slack, total - slack), axis=-1)
    points = np.broadcast_to(points, cumulative.shape)
    low, high = (np.take_along_axis(points, np.asarray(i)[..., None], axis=-1)[..., 0] for i in (lower, upper))
    return low / 2 + high / 2


def sort_weighted(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Points in ascending order along the last axis, with their weights."""
    # The stable sort is close to linear on sorted data with a few new points appended.
    order = np.argsort(points, axis=-1, kind="stable")
    if points.ndim == 1:
        return points[order], weights[..., order]
    return np.take_along_axis(points, order, axis=-1), np.take_along_axis(weights, order, axis=-1)


def weighted_quantile(points: Floats, weights: Floats, p: float) -> Floats:
    points, weights = sort_weighted(points, weights)
    return sorted_quantile(points, np.cumsum(weights, axis=-1), p)


def unit(vector: Floats) -> Floats:
    """Along the vector, or zero. Scaled first, as the square of a tiny or huge gradient leaves the range of floats."""
    largest = np.abs(vector).max()
    return vector / largest / np.linalg.norm(vector / largest) if largest > 0 else vector

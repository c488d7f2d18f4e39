"""Pointwise and simultaneous bands around random curves."""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .errors import check_share
from .intervals import tails


class Band(NamedTuple):
    """Limits around a curve.

    Attributes
    ----------
    low, high : ndarray
        The limits at each of the curve's points.

    Examples
    --------
    >>> low, high = bl.Band(np.zeros(3), np.ones(3))
    >>> high - low
    array([1., 1., 1.])
    """

    low: Floats
    high: Floats


def pointwise_band(paths: Floats, level: float) -> Band:
    """Equal-tailed limits at each point, from equally weighted paths of shape (draws, points)."""
    low, high = np.quantile(paths, tails(check_share(level, "The level")), axis=0, method="averaged_inverted_cdf")
    return Band(low, high)


def simultaneous_band(paths: Floats, centre: Floats, scale: Floats, level: float) -> Band:
    """centre - c·scale to centre + d·scale, holding the level of whole paths, with c + d least. Hjort (1991), 9F."""
    standard = (paths - centre) / np.where(scale > 0, scale, np.inf)
    dips, peaks = -standard.min(axis=1), standard.max(axis=1)
    spare = math.floor((1 - check_share(level, "The level")) * len(paths) + 1e-9)
    by_dip = np.argsort(-dips, kind="stable")
    dip_rank = np.argsort(by_dip)
    highest = np.argsort(-peaks, kind="stable")[: spare + 1]
    # Let the k deepest paths out below; the rest of the allowance goes to the highest of the others.
    c, d = min(
        ((dips[by_dip[k]], peaks[highest[dip_rank[highest] >= k][spare - k]]) for k in range(spare + 1)),
        key=sum,
    )
    return Band(centre - c * scale, centre + d * scale)

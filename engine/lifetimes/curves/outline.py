"""A curve with its bands and sample paths, at a bounded number of points."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from ...core import Band, Floats, Ints, Notes, warning
from ..risk_sets import thinned

SCALES = ("survival", "hazard")
_MOST_CELLS = 240


@dataclass(frozen=True, eq=False)
class CurveOutline:
    """A curve with its bands and sample paths, ready to plot.

    Join the points by straight lines: a time appears twice where the curve jumps.

    Attributes
    ----------
    times, mean : ndarray
        The points of the mean curve.
    pointwise : Band
        Holds the curve at each time taken alone.
    simultaneous : Band or None
        Holds the whole curve. Kaplan-Meier has none.
    paths : ndarray
        Some of the draws, one a row.
    notes : tuple of Note
        About the bands.

    References
    ----------
    Hjort (1991), sections 8 and 9F.

    Examples
    --------
    >>> outline = bl.survival([2, 4, 6, 8], [1, 0, 1, 0], draws=500, rng=1).picture()
    >>> outline.mean_at(np.array([1, 2, 7])).round(3).tolist()
    [1.0, 0.75, 0.375]
    """

    times: Floats
    mean: Floats
    pointwise: Band
    simultaneous: Band | None
    paths: Floats
    notes: Notes = ()

    def mean_at(self, times: Floats) -> Floats:
        """The height of the mean curve, just after any jump at these times."""
        return np.interp(np.nextafter(times, np.inf), self.times, self.mean)


def corners(start: Floats, stop: Floats, until: float) -> tuple[Floats, Ints]:
    """The points of a curve that moves from value k to value k + 1 between start[k] and stop[k], and each one's k."""
    cells = thinned(np.arange(start.size), _MOST_CELLS)
    times = np.r_[0, np.column_stack([start[cells], stop[cells]]).ravel(), until]
    index = np.r_[0, np.column_stack([cells, cells + 1]).ravel(), start.size]
    fresh = np.r_[True, (np.diff(times) > 0) | (np.diff(index) > 0)]
    return times[fresh], index[fresh]


def rank_bands(values: Floats, level: float) -> tuple[Band, Band, Notes]:
    """The pointwise band of paths of shape (points, draws), and that band widened until it holds whole paths.

    The band of Hjort (1991), 9F, has one multiple of a standard deviation for all times. Early and late in a survival
    curve the draws are far too skewed for that, so this one has one tail probability for all times.
    """
    ordered, draws = np.sort(values, axis=1), values.shape[1]
    outside = int((1 - level) / 2 * draws + 1e-9)

    def band(rank: int) -> Band:
        return Band(ordered[:, rank].copy(), ordered[:, -1 - rank].copy())

    def too_narrow(rank: int) -> bool:
        # Judged one rank further in, since a path that forms the band's edge would otherwise count as held.
        low, high = band(rank + 1)
        return bool(((values >= low[:, None]) & (values <= high[:, None])).all(axis=0).mean() < level)

    rank = bisect_left(range(outside), True, key=too_narrow) - 1
    note = warning("few_draws", "There are too few draws for a simultaneous band at this level. Use more.")
    return band(outside), band(max(rank, 0)), () if rank >= 0 else (note,)

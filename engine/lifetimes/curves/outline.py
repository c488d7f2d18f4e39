"""A curve with its bands and sample paths, at a bounded number of points."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from ...core import Band, Floats, Ints
from ..follow_up import thinned

SCALES = ("survival", "hazard")
_MOST_CELLS = 240


@dataclass(frozen=True, eq=False)
class CurveOutline:
    """Join the points by straight lines: a time appears twice where the curve jumps."""

    times: Floats
    mean: Floats
    pointwise: Band
    simultaneous: Band | None
    paths: Floats  # one a row
    notes: tuple[str, ...] = ()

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


def rank_bands(values: Floats, level: float) -> tuple[Band, Band, tuple[str, ...]]:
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
    notes = () if rank >= 0 else ("There are too few draws for a simultaneous band at this level. Use more.",)
    return band(outside), band(max(rank, 0)), notes

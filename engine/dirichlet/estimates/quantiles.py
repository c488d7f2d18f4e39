"""Intervals for a quantile from order statistics, which hold for any population."""

import math

import numpy as np
from scipy import stats
from scipy.special import bdtr

from ...core import Floats, Notes, warning
from .checks import outlier_notes, spread_notes
from .limits import Limits, Request


def quantile_limits(points: Floats, p: float, name: str, value: float, request: Request) -> Limits:
    """Nyblom's (1992) interpolation between two order statistics; for the median, Hettmansperger and Sheather's."""
    # Ties point to a population of steps, whose quantile a limit between two steps would just miss.
    tied = bool(np.any(points[1:] == points[:-1]))
    low, low_notes = _limit(points, p, name, request.tail, tied)
    high, high_notes = _limit(points[::-1], 1 - p, name, request.tail, tied)
    notes = spread_notes(points)
    if low == high and not notes:
        text = (
            f"So many values equal {low:g} that both limits for the {name} fall on it. That is right for exact "
            "scores or counts, but too sure for rounded measurements. A mean or a proportion would say more."
        )
        notes = (warning("tied_values", text),)
    method = "order_statistics" if tied else "interpolated_order_statistics"
    return Limits(method, value, low, high, notes=notes, low_notes=low_notes, high_notes=high_notes)


def _limit(ordered: Floats, p: float, name: str, tail: float, tied: bool) -> tuple[float, Notes]:
    """The limit on the side where `ordered` starts, with the share p of the population beyond the quantile there."""
    n = len(ordered)
    # The r-th value overshoots the quantile when fewer than r lie beyond it. This is the last r for which that is rare.
    rank = min(int(stats.binom.ppf(tail * (1 + 1e-9), n, p)), n - 1)
    if rank == 0:
        text = (
            f"{n:,} values are too few for the {name}: it would take at least "
            f"{math.ceil(math.log(tail) / math.log1p(-p) - 1e-9):,}. The interval stops at the most extreme value, "
            f"which falls short of the true {name} in {100 * (1 - p) ** n:.3g}% of samples, not {100 * tail:.3g}%."
        )
        return float(ordered[0]), (warning("extreme_quantile", text),)
    outer, inner = float(ordered[rank - 1]), float(ordered[rank])
    spare, excess = (max(gap, 0.0) for gap in (tail - bdtr(rank - 1, n, p), bdtr(rank, n, p) - tail))
    share = 0.0 if tied or not excess else 1 / (1 + rank * (1 - p) * excess / ((n - rank) * p * spare or 1e-300))
    rests_on_farthest = rank == 1 and abs(outer - ordered[n // 2]) > abs(ordered[-1] - ordered[n // 2])
    return outer + share * (inner - outer), outlier_notes(np.sort(ordered)) if rests_on_farthest else ()

"""An interval for a correlation that doesn't assume normal pairs."""

import math
from typing import Any

import numpy as np

from ...core import Floats, warning
from .limits import Limits, Request, centred

_METHOD = "fisher_jackknife"
_NEARLY_ONE = 1 - 1e-13


def correlation_limits(rows: Floats, value: float, request: Request) -> Limits:
    """Fisher's z with the larger of two margins: normal theory's, and the jackknife's on Satterthwaite's df."""
    n = len(rows)
    if n <= 3:
        text = f"{n} pairs can't narrow a correlation down at all. It takes at least 4, and dozens to say much."
        return Limits(_METHOD, value, -1, 1, notes=(warning("small_sample", text),))
    left_out = _left_out(rows)
    if abs(value) >= _NEARLY_ONE and np.abs(left_out).min() > 1 - 1e-6:
        text = (
            "The pairs lie exactly on a line, so the interval has no width. Check that one column isn't computed "
            "from the other; among a few pairs of scores it can also be chance."
        )
        return Limits(_METHOD, value, value, value, notes=(warning("no_spread", text),))
    moves = _fishers_z(left_out) - _fishers_z(value)
    squares = (moves - moves.mean()) ** 2
    margin = request.z / math.sqrt(n - 3)
    if squares.any():
        excess = float(np.mean((squares / squares.mean()) ** 2)) - 1
        margin = max(margin, request.t(min(n - 2, 2 * n / max(excess, 1))) * math.sqrt((n - 1) * squares.mean()))
    limits, farthest = _about(value, margin), int(np.argmax(np.abs(moves)))
    if abs(moves[farthest]) * math.sqrt(n - 3) <= 2 + 4 / (n - 3):
        return limits
    text = (
        f"One pair, ({rows[farthest, 0]:g}, {rows[farthest, 1]:g}), decides the correlation: without it, that would "
        f"be {left_out[farthest]:.3g} and not {value:.3g}. Check it."
    )
    return limits.noting(warning("outlier", text))


def _fishers_z(correlation: float | Floats) -> Any:
    return np.arctanh(np.clip(correlation, -_NEARLY_ONE, _NEARLY_ONE))


def _about(value: float, margin: float) -> Limits:
    middle = _fishers_z(value)
    return Limits(_METHOD, value, math.tanh(middle - margin), math.tanh(middle + margin))


def _left_out(rows: Floats) -> Floats:
    """The correlation without each pair in turn; 0 where a column would no longer vary."""
    n, (x, y) = len(rows), (centred(column)[0] for column in rows.T)
    both, first, second = (terms.sum() - terms * n / (n - 1) for terms in (x * y, x * x, y * y))
    # Taking a huge value's share from a sum cancels every digit, so those sums are done afresh.
    for index in np.flatnonzero((first < 1e-6) | (second < 1e-6)):
        x, y = (centred(column)[0] for column in np.delete(rows, index, axis=0).T)
        both[index], first[index], second[index] = np.sum(x * y), np.sum(x * x) or 1, np.sum(y * y) or 1
    return np.asarray(both / np.sqrt(first * second))

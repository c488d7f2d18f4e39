"""Limits for a difference or a ratio from each sample's own: the method of variance estimates recovery (MOVER)."""

import math

from ...core import warning
from .limits import Limits
from .result import combined


def difference_of(first: Limits, second: Limits, correlation: float = 0.0) -> Limits:
    """Newcombe (1998), method 10, for any statistic (Zou and Donner 2008)."""
    value = first.value - second.value
    low = value - _joined(first.value - first.low, second.high - second.value, correlation)
    high = value + _joined(first.high - first.value, second.value - second.low, correlation)
    errors = (math.hypot(first.errors[0], second.errors[1]), math.hypot(first.errors[1], second.errors[0]))
    return Limits(_method(first, second), value, low, high, errors)


def _joined(first: float, second: float, correlation: float) -> float:
    if not correlation or math.isinf(first + second):
        return math.hypot(first, second)
    return math.hypot(first - correlation * second, math.sqrt(1 - correlation**2) * second)


def ratio_of(first: Limits, second: Limits, correlation: float = 0.0) -> Limits:
    """The ratios R for which the interval for θ1 - Rθ2 holds zero (Donner and Zou 2012), as in Fieller's theorem."""
    if second.value < 0:
        return ratio_of(first.negated(), second.negated(), correlation)
    value = first.value / second.value if second.value else math.copysign(math.inf, first.value)
    if second.low < 0 or second.high == 0:
        low, high = -math.inf, math.inf
    else:
        low, high = _lowest_ratio(first, second, correlation), -_lowest_ratio(first.negated(), second, -correlation)
    errors = [
        math.hypot(own, end * other) / second.value if math.isfinite(end) and second.value else 0.0
        for end, own, other in zip((low, high), first.errors, second.errors[::-1], strict=True)
    ]
    text = "The denominator could be zero, so the ratio could be of any size. The difference says more."
    low_notes, high_notes = (() if math.isfinite(end) else (warning("unstable_ratio", text),) for end in (low, high))
    return Limits(_method(first, second), value, low, high, (errors[0], errors[1]), (), low_notes, high_notes)


def _lowest_ratio(first: Limits, second: Limits, correlation: float) -> float:
    if first.low == 0:
        return 0.0
    # Each in its own unit, so that the squares stay in range.
    units = [max(abs(part.low), abs(part.high)) for part in (first, second)]
    top, bottom = first.value / units[0], second.value / units[1]
    down = top - first.low / units[0]
    across = (second.high if first.low > 0 else second.low) / units[1] - bottom
    a, b, c = bottom**2 - across**2, top * bottom + correlation * down * across, top**2 - down**2
    root = math.sqrt(max(b * b - a * c, 0))
    above, below = (c, b + root) if b > 0 or first.low > 0 else (b - root, a)
    return above / below * units[0] / units[1] if below > 0 else -math.inf


def _method(first: Limits, second: Limits) -> str:
    """Where size or ties led the samples to different forms of a method, the plainer one gives the name."""
    return combined(min(first.method, second.method, key=lambda method: (len(method), method)))

"""Signs in one sample that an interval from it may mislead."""

import numpy as np

from ...core import Floats, Notes, warning
from .limits import centred

FEW_FOR_A_MEAN = 5  # below this there are too few distinct resamples for the bootstrap-t
_FEW_FOR_TAILS = 30
_HEAVY_KURTOSIS = 3.7  # a normal sample of 30 exceeds it one time in ten, and a larger one less often


def spread_notes(points: Floats) -> Notes:
    if np.any(points != points[0]):
        return ()
    return (
        warning(
            "no_spread",
            f"All {len(points):,} values are the same, so they can't show how much the population varies, and the "
            "interval allows nothing for it. Record the values more finely, or collect more.",
        ),
    )


def outlier_notes(points: Floats) -> Notes:
    """For ascending points: whether the one farthest out holds nearly all the spread."""
    n = len(points)
    if n < FEW_FOR_A_MEAN:
        return ()
    distances, unit = centred(points)
    farthest, rest = (points[0], distances[1:]) if -distances[0] > distances[-1] else (points[-1], distances[:-1])
    # A few values leave wide gaps by chance, so it takes more to stand out among them.
    if not unit or distances.std() <= (2 + 16 / n) * rest.std():
        return ()
    return (
        warning(
            "outlier",
            f"One value, {farthest:g}, lies so far from the other {n - 1:,} that it decides the interval. Check it. "
            "If it is right, the population has a long tail of which these data show too little.",
        ),
    )


def tail_notes(points: Floats, name: str) -> Notes:
    """For a statistic built from squares or higher powers, whose error depends on values that are seldom seen."""
    n, squares = len(points), centred(points)[0] ** 2
    if n < _FEW_FOR_TAILS:
        text = (
            f"{n} values can't show how heavy the population's tails are, and the {name} depends on them. The "
            "interval holds for a population close to normal, and is too narrow for a skewed or heavy-tailed one."
        )
        return (warning("small_sample", text),)
    kurtosis = np.mean(squares**2) / squares.mean() ** 2
    if kurtosis <= _HEAVY_KURTOSIS:
        return ()
    text = (
        f"The data have heavy tails (kurtosis {kurtosis:.3g}, against 3 for a normal). The {name} then depends on "
        "rare values that a sample tends to lack, so the interval misses more often than stated. Quantiles and the "
        "interquartile range don't have this weakness."
    )
    return (warning("heavy_tails", text),)

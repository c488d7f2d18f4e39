"""The bootstrap-t, joined with a classical interval and kept from running away."""

from collections.abc import Callable

import numpy as np

from ...core import Floats, Notes, Ranked, sample, warning
from .limits import Limits

LARGEST_RESAMPLED = 400  # beyond this a formula does as well as resampling, at no cost
# How many times the classical margin a limit may reach. On the log scale that is a power, so less is allowed.
LONGEST_REACH, LONGEST_LOG_REACH = 6, 2


def resampled(points: Floats, measure: Callable[[Floats], Floats], draws: int, seed: int) -> Floats:
    """`measure` of about `draws` resamples of ascending points, each a row.

    Every resample comes with its mirror image in rank (Hall 1989), so mirrored data give exactly mirrored limits.
    """
    n = len(points)

    def half(ordered: Floats) -> Floats:
        def draw(rng: np.random.Generator, size: int) -> Floats:
            return measure(ordered[rng.integers(n, size=(size, n))])

        return sample(draw, -(-draws // 2), width=n, rng=seed)

    return np.concatenate([half(points), half(points[::-1])])


def widened(
    classical: Limits,
    pivots: Floats,
    standard_error: float,
    tail: float,
    method: str,
    longest: int = LONGEST_REACH,
) -> Limits:
    """Each limit at the farther of the classical one and the bootstrap-t's, for draws of (θ* - θ) / se*.

    Resamples that miss an outlier have next to no spread, so their pivots have no bound. A limit that has to be held
    back gets a warning, unless the classical interval already has one.
    """
    ranked, value = Ranked.of(pivots, np.ones(pivots.size)), classical.value
    reaches, errors, notes = [], [], list[Notes]()
    for sign, plain, end in ((1, value - classical.low, "lower"), (-1, classical.high - value, "upper")):
        p = 0.5 + sign * (0.5 - tail)
        reach = sign * ranked.quantile(p) * standard_error if ranked.values.size else plain
        reaches.append(float(np.clip(reach, plain, longest * plain)))
        errors.append(min(ranked.quantile_error(p) * standard_error, reach) if reach == reaches[-1] > plain else 0.0)
        notes.append(_held_back(end) if reach > longest * plain > 0 and not classical.notes else ())
    return Limits(
        method, value, value - reaches[0], value + reaches[1], (errors[0], errors[1]), classical.notes, *notes
    )


def _held_back(end: str) -> Notes:
    text = (
        f"The data are so lopsided or so tied that resampling can't place the {end} limit. It is held within "
        "reach of the classical limit, and is only a rough guide. More data would settle it."
    )
    return (warning("unstable_limit", text),)

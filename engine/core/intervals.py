"""The kinds of interval that can be read from draws."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from .arrays import Floats
from .errors import InputError, check_choice
from .notes import Note, Notes, as_notes, info, warning, with_warnings
from .ranked import Ranked

KINDS = ("equal_tailed", "hpd", "reflected", "bca", "interpolated", "studentized")
SIDES = ("both", "lower", "upper")
_OTHER_NAMES = {  # as SciPy, R's boot and ArviZ spell them
    "percentile": "equal_tailed",
    "perc": "equal_tailed",
    "eti": "equal_tailed",
    "basic": "reflected",
    "hdi": "hpd",
    "stud": "studentized",
    "studentised": "studentized",
    "bootstrap_t": "studentized",
}
_HPD_BATCHES = 10


class Interval(tuple[float, float]):
    """A pair (low, high), which also carries each end's Monte Carlo error and any doubts about it.

    Parameters
    ----------
    low, high : float
        The limits. One that the data don't bound, or that a one-sided interval leaves open, is infinite.
    low_error, high_error : float, default 0
        About how far each limit would move with new draws.
    notes : tuple of Note
        What to know about this interval, besides the notes of the draws that it was read from.

    Examples
    --------
    >>> interval = bl.Draws(np.arange(1, 101)).interval(0.9)
    >>> low, high = interval
    >>> low, interval.high
    (5.5, 95.5)
    """

    low_error: float
    high_error: float
    notes: Notes

    def __new__(
        cls, low: float, high: float, low_error: float = 0.0, high_error: float = 0.0, notes: Notes = ()
    ) -> "Interval":
        interval = super().__new__(cls, (float(low), float(high)))
        interval.low_error, interval.high_error, interval.notes = float(low_error), float(high_error), as_notes(notes)
        return interval

    def __getnewargs__(self) -> Any:
        return tuple(self)

    @property
    def low(self) -> float:
        return self[0]

    @property
    def high(self) -> float:
        return self[1]

    def __repr__(self) -> str:
        return with_warnings(super().__repr__(), self.notes)

    def __str__(self) -> str:
        return super().__repr__()

    def noting(self, *notes: Note) -> "Interval":
        """The same interval, with more notes."""
        return Interval(self.low, self.high, self.low_error, self.high_error, self.notes + notes)


def kind_named(name: object) -> str:
    if isinstance(name, str):
        spelt = name.lower().replace("-", "_").replace(" ", "_")
        if _OTHER_NAMES.get(spelt, spelt) in KINDS:
            return _OTHER_NAMES.get(spelt, spelt)
    return check_choice(name, "The kind of interval", KINDS)


def on_side(read: Callable[[float], Interval], level: float, side: str) -> Interval:
    """From `read(level)`, which splits its misses evenly, an interval or a "lower" or "upper" limit alone."""
    if check_choice(side, "The side", SIDES) == "both":
        return read(level)
    # A limit at a level under a half is the other end of the interval at the complementary level.
    both = read(max(abs(2 * level - 1), 1e-9))
    end, error = (both.low, both.low_error) if (side == "lower") == (level >= 0.5) else (both.high, both.high_error)
    if side == "lower":
        return Interval(end, math.inf, error, 0, both.notes)
    return Interval(-math.inf, end, 0, error, both.notes)


def tails(level: float) -> tuple[float, float]:
    return (1 - level) / 2, (1 + level) / 2


def equal_tailed(ranked: Ranked, level: float) -> Interval:
    """Hjort (1991), (1.4) and (1.9); for Efron's bootstrap, the percentile interval."""
    low, high = tails(level)
    return Interval(
        ranked.quantile(low), ranked.quantile(high), ranked.quantile_error(low), ranked.quantile_error(high)
    )


def reflected(plain: Interval, estimate: float) -> Interval:
    """The percentile interval mirrored about the estimate (Hjort 1991, after 3.11)."""
    return Interval(2 * estimate - plain.high, 2 * estimate - plain.low, plain.high_error, plain.low_error)


def studentized(pivots: Floats, level: float, estimate: float, standard_error: float) -> Interval:
    """The bootstrap-t interval, from draws of (θ* − θ̂) / se*. One with no spread is infinite, and keeps its place."""
    if not 0 < standard_error < math.inf or np.isnan(pivots).all():
        raise InputError("A studentized interval needs data whose standard error is above zero. Use another kind.")
    t = equal_tailed(Ranked.of(pivots, np.ones(pivots.size)), level)
    low, high = (estimate - standard_error * end for end in (t.high, t.low))
    interval = Interval(low, high, standard_error * t.high_error, standard_error * t.low_error)
    if math.isfinite(high - low):
        return interval
    unbounded = "So many resamples have no spread that the studentized interval has no end. Use another kind."
    return interval.noting(warning("unbounded_interval", unbounded))


def interpolated(ranked: Ranked, level: float) -> Interval:
    """Hjort (1991), 5A: the c.d.f. passes through the middle of each jump, and is straight in between."""
    plain = equal_tailed(ranked, level)
    values, masses = ranked.atoms
    if not np.isfinite(values).all():
        return plain
    middles = np.cumsum(masses) - masses / 2
    ends, errors = [], []
    for p in tails(level):
        spread = 2 * ranked.error(ranked.cumulative <= p)
        below, end, above = np.interp([p - spread, p, p + spread], middles, values)
        ends.append(end)
        errors.append((above - below) / 4)
    return Interval(ends[0], ends[1], errors[0], errors[1])


def highest_density(ranked: Ranked, level: float) -> Interval:
    """The shortest interval holding the level, with the warning of Hjort (1991), 9E."""
    low, high = _shortest(ranked, level)
    # Its ends converge at the cube-root rate, so their error comes from batches and not from a formula.
    batch = np.random.default_rng(0).permutation(ranked.values.size) % min(_HPD_BATCHES, ranked.values.size)
    parts = [Ranked.of(ranked.values[batch == b], ranked.weights[batch == b]) for b in range(batch.max() + 1)]
    with np.errstate(invalid="ignore"):
        errors = np.std([_shortest(part, level) for part in parts], axis=0) / len(parts) ** (1 / 3)
    interval = Interval(low, high, *np.nan_to_num(errors, nan=np.inf))
    if _has_several_peaks(ranked):
        return interval.noting(
            warning(
                "several_peaks",
                "This distribution has spikes or several peaks, so its highest-density region is not one interval. "
                "The shortest interval is shown and can mislead; the equal-tailed one is safer.",
            )
        )
    return interval


def _shortest(ranked: Ranked, level: float) -> tuple[float, float]:
    ends = np.searchsorted(ranked.cumulative, ranked.cumulative - ranked.weights + level - 1e-12)
    starts = np.flatnonzero(ends < ranked.values.size)
    with np.errstate(invalid="ignore"):
        widths = np.nan_to_num(ranked.values[ends[starts]] - ranked.values[starts], nan=np.inf, posinf=np.inf)
    best = starts[np.argmin(widths)]
    return float(ranked.values[best]), float(ranked.values[ends[best]])


def _has_several_peaks(ranked: Ranked) -> bool:
    values, masses = ranked.atoms
    if values.size == 1:
        return False
    low, high = ranked.quantile(0.005), ranked.quantile(0.995)
    if masses.max() > 0.02 + ranked.weights.max() or not high - low < np.inf:
        return True
    mass = np.histogram(ranked.values - low, 25, (0, high - low), weights=ranked.weights)[0]
    lower_peak = np.minimum(np.maximum.accumulate(mass), np.maximum.accumulate(mass[::-1])[::-1])
    noise = np.sqrt((lower_peak + mass) * np.square(ranked.weights).sum())
    return bool(np.any(lower_peak - mass > 4 * noise))


def below_estimate(ranked: Ranked, estimate: float) -> np.ndarray:
    """1 for each draw below the estimate, and 1/2 for a tie, so that mirrored data give a mirrored z0."""
    return ((ranked.values < estimate - ranked.rounding) * 1.0 + (ranked.values <= estimate + ranked.rounding)) / 2


def bca(ranked: Ranked, level: float, estimate: float, acceleration: float) -> Interval:
    """Efron's bias-corrected and accelerated interval. An acceleration of NaN stands for 0/0."""
    if ranked.atoms[0].size == 1:
        return equal_tailed(ranked, level).noting(
            warning("bca_undefined", "BCa is undefined because nothing varies: every draw is the same.")
        )
    below = below_estimate(ranked, estimate)
    if np.ptp(below) == 0 or math.isnan(estimate):
        return equal_tailed(ranked, level).noting(
            warning(
                "bca_undefined",
                "BCa is undefined because the estimate lies outside all the draws; the percentile interval is shown.",
            )
        )
    notes = []
    if math.isnan(acceleration):
        acceleration = 0.0
        notes.append(
            info(
                "bca_no_acceleration",
                "BCa's acceleration is 0/0 because leaving out any one observation gives the same estimate. "
                "It is taken as 0, so only the bias is corrected.",
            )
        )
    z0 = float(ndtri(ranked.average(below)))
    ends, errors, extreme = [], [], False
    for p in tails(level):
        shifted = z0 + float(ndtri(p))
        stretch = max(1 - acceleration * shifted, 1e-9)  # past the pole the limit is the outermost draw
        z = z0 + shifted / stretch
        corrected = float(ndtr(z))
        # z0 is estimated from the same draws, and its noise moves the level.
        slope = math.exp((z0**2 - z**2) / 2) * (1 + stretch**-2)
        ends.append(ranked.quantile(corrected))
        errors.append(ranked.quantile_error(corrected, ranked.error((ranked.cumulative <= corrected) - slope * below)))
        extreme |= min(corrected, 1 - corrected) * ranked.values.size < 5
    if extreme:
        notes.append(
            warning(
                "bca_extreme",
                "A BCa limit rests on fewer than five of the most extreme draws. Use more draws or a lower level.",
            )
        )
    return Interval(ends[0], ends[1], errors[0], errors[1], tuple(notes))


def bca_log_weights(values: np.ndarray, estimate: float, acceleration: float) -> tuple[np.ndarray, float]:
    """Log weights that turn bootstrap draws into the BCa confidence distribution, and z0. Efron (2012), (2.17)."""
    defined = ~np.isnan(values)
    ranked = Ranked.of(values, np.ones(values.size))
    size = ranked.values.size
    z0 = float(ndtri(np.clip(ranked.average(below_estimate(ranked, estimate)), 0.5 / size, 1 - 0.5 / size)))
    acceleration = 0.0 if math.isnan(acceleration) else acceleration
    atom = np.empty(size, dtype=np.intp)  # a search for values in ascending order is much the quicker
    atom[np.argsort(values[defined])] = np.searchsorted(ranked.atoms[0], ranked.values, side="right") - 1
    z = ndtri(np.cumsum(ranked.atoms[1]) - ranked.atoms[1] / 2) - z0
    with np.errstate(divide="ignore", invalid="ignore"):
        stretch = 1 + acceleration * z
        logs = ((z + z0) ** 2 - (z / stretch - z0) ** 2) / 2 - 2 * np.log(stretch)
    log_weights = np.full(values.size, -np.inf)
    log_weights[defined] = np.where(stretch > 0, logs, -np.inf)[atom]
    return log_weights, z0

"""An interval for any other statistic, the caller's own included."""

import math

import numpy as np
from scipy.special import ndtr

from ...core import Draws, Floats, Notes, warning
from ..functional import CustomStatistic, Statistic
from ..one_group import one_sample
from .checks import outlier_notes, spread_notes, tail_notes
from .limits import Limits, Request

_CELLS = 20_000_000  # resampled values in one call: about a second's work
_FEWEST_FOR_BCA, _FEWEST = 2000, 20
_FEW_VALUES, _FEW_IF_STEADY = 20, 8  # trimmed means, quartiles and ratios of means cover well from 8 values


def general_limits(points: Floats, statistic: Statistic, value: float, request: Request) -> Limits:
    n = len(points)
    draws = min(request.draws, max(_CELLS // n, _FEWEST))
    if draws >= min(request.draws, _FEWEST_FOR_BCA):
        limits = _expanded_bca(_efron(points, statistic, draws, request), n, value, request)
    elif isinstance(statistic, CustomStatistic):
        limits = _cheap_bootstrap(_efron(points, statistic, draws, request), value, request)
    else:
        margin = request.t(n - 1) * float(np.std(statistic.influence(points), ddof=1)) / math.sqrt(n)
        limits = Limits("delta", value, value - margin, value + margin)
    if limits.low == limits.high:
        text = (
            f"The {statistic.name} comes out the same in nearly every resample, as so many values are tied. The "
            "interval has no width, which is too sure unless the values are exact scores or counts."
        )
        return limits.noting(*(spread_notes(points) or (warning("tied_values", text),)))
    return limits.noting(*_sample_notes(points, statistic))


def _efron(points: Floats, statistic: Statistic, draws: int, request: Request) -> Draws:
    return one_sample(points, statistic, method="efron", draws=draws, rng=request.seed)


def _expanded_bca(draws: Draws, n: int, value: float, request: Request) -> Limits:
    """The outer ends of the BCa and percentile intervals, at the level that would turn a z interval into Student's."""
    level = float(np.clip(1 - 2 * ndtr(-request.t(n - 1) * math.sqrt(n / (n - 1))), 1e-9, 1 - 1e-9))
    both = [draws.interval(level, kind) for kind in ("equal_tailed", "bca")]
    lower, upper = min(both, key=lambda ends: ends.low), max(both, key=lambda ends: ends.high)
    errors = (lower.low_error, upper.high_error)
    return Limits("expanded_bca", value, lower.low, upper.high, errors, _draws_notes(draws, value))


def _cheap_bootstrap(draws: Draws, value: float, request: Request) -> Limits:
    """Lam (2022): valid with any number of resamples, so it serves where each is costly."""
    count = draws.values.size
    margin = request.t(count) * math.hypot(draws.sd, draws.mean - value)
    error = margin / math.sqrt(2 * count)
    return Limits("cheap_bootstrap", value, value - margin, value + margin, (error, error), _draws_notes(draws, value))


def _draws_notes(draws: Draws, value: float) -> Notes:
    notes = tuple(note for note in draws.notes if note.kind == "undefined_draws")
    lowest, highest = draws.quantile([0, 1])
    slack = 1e-9 * (highest - lowest)
    if not math.isfinite(slack):
        text = "The statistic is infinite in some resamples, so a limit may be infinite or far out."
        return (*notes, warning("unstable_limit", text))
    if slack and not lowest + slack < value < highest - slack:
        text = (
            "No resample falls beyond the estimate on one side, as happens with a maximum, a minimum or many ties. "
            "The bootstrap then fails: the true value may well lie on that side, outside the interval."
        )
        return (*notes, warning("estimate_at_edge", text))
    return notes


def _sample_notes(points: Floats, statistic: Statistic) -> Notes:
    n = len(points)
    if points.ndim == 1:
        if notes := (outlier_notes(points) if n < _FEW_VALUES or statistic.moments else ()):
            return notes
        if statistic.moments >= 2:
            return tail_notes(points, statistic.name)
    steady = not isinstance(statistic, CustomStatistic) and (not statistic.moments or statistic.columns > 1)
    text = f"With only {n} observations, this bootstrap interval can miss more often than stated."
    return (warning("small_sample", text),) if n < (_FEW_IF_STEADY if steady else _FEW_VALUES) else ()

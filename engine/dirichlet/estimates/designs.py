"""Intervals under clusters, strata and sampling weights, from the spread between independent units."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import betaincinv

from ...core import Floats, InputError, Notes, sample, sorted_quantile, warning
from ..design_influence import UnitSums
from ..functional import JACKKNIFE_LIMIT, CustomStatistic, OfMeans, Statistic
from ..prior import Mixture
from ..samples import Sample
from ..schemes import Resampling
from ..shortcuts import draw_statistic
from ..statistics import STATISTICS, Probability, Quantile
from ..study_design import StudyDesign
from .checks import outlier_notes, spread_notes, tail_notes
from .limits import Limits, Request
from .means import mean_notes
from .studentized import LONGEST_LOG_REACH, LONGEST_REACH, widened

_FEWEST_DF, _MOST_UNITS = 4, 2000  # between these the bootstrap-t is worth its cost
_CELLS, _FEWEST_DRAWS = 20_000_000, 50  # for a caller's function
_NEARLY_ONE = 1 - 1e-13


@dataclass(frozen=True)
class Scale:
    """On which an estimate is closer to normal."""

    onto: Callable[[Any], Any]
    slope: Callable[[Any], Any]
    back: Callable[[Any], Any]


PLAIN = Scale(lambda value: value, np.ones_like, lambda value: value)
LOG = Scale(np.log, lambda value: 1 / value, np.exp)
_FISHER = Scale(np.arctanh, lambda value: 1 / (1 - value * value), np.tanh)


def design_of(data: Sample) -> StudyDesign:
    assert data.design is not None
    return data.design


def design_error(data: Sample, statistic: Statistic, *, jackknife: bool = True) -> tuple[float, float]:
    """The standard error and its degrees of freedom. The jackknife's allows for the pull of a large cluster."""
    design, influence = design_of(data), data.influence(statistic, jackknife=jackknife)
    if not np.isfinite(influence).all():
        raise InputError("The interval needs a statistic that stays defined when any one cluster or row is left out.")
    return (design if influence.size == design.count else design.coarser(JACKKNIFE_LIMIT)).error(influence)


def design_limits(data: Sample, statistic: Statistic, value: float, request: Request, *, proportion: bool) -> Limits:
    points = data.points
    if proportion:
        size = effective_size(data, statistic.inside(points) if isinstance(statistic, Probability) else points, request)
        return Limits("korn_graubard", value, *_exact_shares(value, size, request))
    if isinstance(statistic, Quantile):
        return _woodruff(data, statistic, value, request)
    if statistic is STATISTICS["correlation"]:
        scale = _FISHER if abs(value) < _NEARLY_ONE else PLAIN
    else:
        scale = LOG if value > 0 and statistic.unit_power and not statistic.is_location else PLAIN
    return smooth_limits(data, statistic, value, request, scale, notes=_doubts(points, statistic))


def _doubts(points: Floats, statistic: Statistic) -> Notes:
    if points.ndim > 1:
        return statistic.doubts(points)
    if statistic is STATISTICS["mean"]:
        return mean_notes(points)
    notes = spread_notes(points) or (outlier_notes(points) if statistic.moments else ())
    return (notes or (tail_notes(points, statistic.name) if statistic.moments >= 2 else ())) + statistic.doubts(points)


def smooth_limits(
    data: Sample,
    statistic: Statistic,
    value: float,
    request: Request,
    scale: Scale,
    most_df: float = math.inf,
    *,
    notes: Notes = (),
    resample: bool = True,
) -> Limits:
    """A t interval on the scale, for a function of means joined with the bootstrap-t of whole units."""
    design = design_of(data)
    error, df = design_error(data, statistic, jackknife=isinstance(statistic, OfMeans))
    if isinstance(statistic, CustomStatistic):  # it may be as rough as a median, for which the jackknife fails
        draws = min(request.draws, max(_CELLS // data.n, _FEWEST_DRAWS))
        spread = np.nanstd(draw_statistic(Resampling(Mixture(data)), statistic, draws, request.seed))
        error = max(error, float(spread) * math.sqrt(design.count / (design.count - design.sizes.size)))
    if error <= 1e-14 * abs(value) and not notes:
        text = (
            "The estimate is the same without any one cluster or row, so the interval has no width. That is too sure."
        )
        notes = (warning("no_spread", text),)
    df, middle, slope = min(df, most_df), float(scale.onto(value)), float(scale.slope(value))
    margin = request.t(df) * error * slope
    limits = Limits("design_t", middle, middle - margin, middle + margin, notes=notes)
    if resample and isinstance(statistic, OfMeans) and margin and df >= _FEWEST_DF and design.count <= _MOST_UNITS:
        sums = UnitSums(statistic, data.points, design)

        def pivots(rng: np.random.Generator, size: int) -> Floats:
            with np.errstate(divide="ignore", invalid="ignore"):
                values, errors = sums.with_errors(design.multipliers(rng, size, resample=True)).T
                return np.asarray((scale.onto(values) - middle) / (errors * scale.slope(values)))

        drawn = sample(pivots, request.draws, width=design.count, rng=request.seed)
        longest = LONGEST_REACH if scale is PLAIN else LONGEST_LOG_REACH
        limits = widened(
            limits, drawn, data.standard_error(statistic) * slope, request.tail, "design_bootstrap_t", longest
        )
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        ends = scale.back(np.array([limits.low, limits.high]))
        errors = np.nan_to_num(np.array(limits.errors) / scale.slope(ends))
    return replace(limits, value=value, low=ends[0], high=ends[1], errors=(float(errors[0]), float(errors[1])))


def effective_size(data: Sample, outcomes: Floats, request: Request) -> float:
    """How many independent rows would give the share of `outcomes` as precisely, allowing for few degrees of freedom.

    Where the outcomes don't vary, a cluster can be trusted for no more than one row.
    """
    shares, mean = Sample(outcomes, design=design_of(data)), STATISTICS["mean"]
    share, (error, df) = shares.plug_in(mean), design_error(shares, mean)
    if np.ptp(outcomes) == 0:
        return design_of(data).effective_count
    size = min(share * (1 - share) / max(error, 1e-150) ** 2, data.n)
    return size * min(1.0, request.t(data.n - 1) / request.t(df) if request.z else 1.0) ** 2


def _exact_shares(share: float, size: float, request: Request) -> tuple[float, float]:
    """Clopper and Pearson's limits, for a count and a size that needn't be whole."""

    def lowest(own: float) -> float:
        return float(betaincinv(own * size, (1 - own) * size + 1, request.tail)) if own > 0 else 0.0

    return lowest(share), 1 - lowest(1 - share)


def _woodruff(data: Sample, statistic: Quantile, value: float, request: Request) -> Limits:
    """The quantiles at the limits for the share below."""
    points, p = data.points, statistic.p
    size = effective_size(data, (points > value if points[-1] > value else points == value).astype(float), request)
    running = np.cumsum(design_of(data).weights)
    low, high = (float(sorted_quantile(points, running, share)) for share in _exact_shares(p, size, request))
    notes = spread_notes(points)
    if low == high and not notes:
        text = f"So many values equal {low:g} that both limits for the {statistic.name} fall on it."
        notes = (warning("tied_values", text),)
    text = (
        f"Under this design the data are worth about {size:.0f} independent values, too few for the {statistic.name}: "
        "it may well lie beyond the most extreme one."
    )
    ends = [(warning("extreme_quantile", text),) if share**size > request.tail else () for share in (1 - p, p)]
    return Limits("woodruff", value, low, high, notes=notes, low_notes=ends[0], high_notes=ends[1])

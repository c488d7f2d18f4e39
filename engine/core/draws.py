"""Draws of a quantity, possibly weighted: the result of every method."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy import stats

from . import importance, intervals
from .arrays import Floats
from .errors import InputError, check_share
from .intervals import Interval
from .lazy import cached_property
from .notes import Note, Notes, as_notes, with_warnings
from .ranked import BcaRanked, Ranked


@dataclass(frozen=True, eq=False, repr=False)
class Draws:
    """Independent draws of one quantity, with summaries and the Monte Carlo error of each.

    A value of NaN is a draw for which the quantity is undefined: it is counted in `undefined_share` and left out of
    the summaries. An infinite value lies beyond what the data can show, and keeps its place in the quantiles.

    Parameters
    ----------
    values : array_like
        One value a draw.
    log_weights : array_like, optional
        Importance weights, as logs on any scale. By default all draws count alike.
    estimate : float, optional
        The plain estimate from the data.
    acceleration : float, optional
        BCa's acceleration. Only a frequentist bootstrap has one.
    law : object, optional
        The exact distribution, where it is known: it has `cdf` and `ppf`.
    notes : tuple of Note
        What to know about the result.
    studentize : callable, optional
        Gives the estimate's standard error and the draws of (θ* − θ̂) / se*. It is called once, when a studentized
        interval is first asked for.

    Attributes
    ----------
    weights : ndarray
        The draws' weights, which sum to one.
    mean, median, sd : float
        Summaries of the draws.
    mean_error, median_error, sd_error : float
        Their Monte Carlo errors: about how far each would move with new draws.
    effective_size : float
        The number of independent, equally weighted draws that these are worth.
    undefined_share : float
        The weight of the draws that are NaN.

    Examples
    --------
    >>> d = bl.Draws([1, 2, 3, 4])
    >>> d.mean, d.median, d.prob_above(3)
    (2.5, 2.5, 0.25)
    """

    values: Floats
    _: KW_ONLY
    log_weights: Floats | None = None
    estimate: float | None = None
    acceleration: float | None = None
    law: Any = None
    notes: Notes = ()
    studentize: Callable[[], tuple[float, Floats]] | None = None
    weights: Floats = field(init=False)

    def __post_init__(self) -> None:
        values = np.asarray(self.values, dtype=float)
        if values.ndim != 1 or values.size == 0:
            raise InputError("Draws need a one-dimensional array with at least one value.")
        weights = np.full(values.size, 1 / values.size)
        if self.log_weights is not None:
            log_weights = np.asarray(self.log_weights, dtype=float)
            if log_weights.shape != values.shape:
                raise InputError(f"There are {values.size} values but {log_weights.size} log weights.")
            object.__setattr__(self, "log_weights", log_weights)
            weights = importance.normalise(log_weights)
        if np.isnan(values[weights > 0]).all():
            raise InputError("The quantity is undefined in every draw. Choose another, or data that vary.")
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "weights", weights)
        object.__setattr__(self, "notes", as_notes(self.notes))

    def __repr__(self) -> str:
        return with_warnings(f"Draws({self.values.size:,} draws, mean={self.mean:.6g}, sd={self.sd:.4g})", self.notes)

    def noting(self, *notes: Note) -> Self:
        """The same draws, with more notes."""
        return replace(self, notes=self.notes + notes)

    @cached_property
    def _ranked(self) -> Ranked:
        return Ranked.of(self.values, self.weights)

    @cached_property
    def _bounded(self) -> bool:
        return bool(np.isfinite(self._ranked.values[[0, -1]]).all())

    @cached_property
    def _deviations(self) -> Floats:
        return self._ranked.values - self.mean

    @cached_property
    def undefined_share(self) -> float:
        return float(self.weights[np.isnan(self.values)].sum())

    @cached_property
    def largest_atom(self) -> float:
        """The largest probability on any one value."""
        return float(self._ranked.atoms[1].max())

    @cached_property
    def effective_size(self) -> float:
        return importance.effective_size(self._ranked.weights)

    @cached_property
    def mean(self) -> float:
        values = self._ranked.values
        if not self._bounded:
            return float(values[0]) + float(values[-1])
        # Summing about the middle keeps the digits of values with a large offset.
        middle = float(values[values.size // 2])
        return middle + self._ranked.average(values - middle)

    @cached_property
    def mean_error(self) -> float:
        return self._ranked.error(self._deviations) if self._bounded else math.inf

    @cached_property
    def sd(self) -> float:
        return math.sqrt(self._ranked.average(self._deviations**2)) if self._bounded else math.inf

    @cached_property
    def sd_error(self) -> float:
        if not 0 < self.sd < math.inf:
            return self.sd
        return self.sd * self._ranked.error((self._deviations / self.sd) ** 2) / 2

    @cached_property
    def median(self) -> float:
        return self.quantile(0.5)

    @cached_property
    def median_error(self) -> float:
        return self.quantile_error(0.5)

    def quantile(self, p: Any) -> Any:
        """The p-quantile; for several p, an array."""
        return _for_each(self._ranked.quantile, p)

    def quantile_error(self, p: Any) -> Any:
        """The Monte Carlo error of `quantile`."""
        return _for_each(self._ranked.quantile_error, p)

    def prob_above(self, c: float) -> float:
        """P(θ > c)."""
        return self._share(self._ranked.values > c + self._ranked.rounding)

    def prob_above_error(self, c: float) -> float:
        """The Monte Carlo error of `prob_above`."""
        return self._ranked.error(self._ranked.values > c + self._ranked.rounding)

    def prob_between(self, low: float, high: float) -> float:
        """P(low ≤ θ ≤ high)."""
        return self._share(self._within(low, high))

    def prob_between_error(self, low: float, high: float) -> float:
        """The Monte Carlo error of `prob_between`."""
        return self._ranked.error(self._within(low, high))

    def _share(self, chosen: np.ndarray) -> float:
        """The weights sum to 1 only up to rounding, but a certainty must be exactly 1."""
        return 1.0 if chosen.size and chosen.all() else min(1.0, self._ranked.average(chosen))

    def _within(self, low: float, high: float) -> np.ndarray:
        ranked = self._ranked
        return (ranked.values >= low - ranked.rounding) & (ranked.values <= high + ranked.rounding)

    def interval(self, level: float = 0.95, kind: str = "equal_tailed", *, side: str = "both") -> Interval:
        """An interval, or a one-sided limit.

        Parameters
        ----------
        level : float, default 0.95
            The probability that it holds.
        kind : {"equal_tailed", "hpd", "interpolated", "reflected", "bca", "studentized"}
            The last two are for frequentist bootstraps. SciPy's "percentile", "basic" and "BCa" serve too.
        side : {"both", "lower", "upper"}
            "lower" gives a lower limit alone, with an infinite upper end, and "upper" the reverse.

        Returns
        -------
        Interval
        """
        level, kind = check_share(level, "The level"), intervals.kind_named(kind)
        if kind == "hpd" and side != "both":
            raise InputError("A highest-density interval has no one-sided form. Use the equal-tailed kind.")
        return intervals.on_side(lambda share: self._two_sided(share, kind), level, side)

    @cached_property
    def _pivots(self) -> tuple[float, Floats]:
        if self.studentize is None:
            raise InputError("A studentized interval needs Efron's bootstrap of a sample. Use that, or another kind.")
        return self.studentize()

    def _two_sided(self, level: float, kind: str) -> Interval:
        estimate = math.nan if self.estimate is None else self.estimate
        if kind == "bca":
            if self.acceleration is None or self.estimate is None:
                raise InputError("BCa corrects frequentist bootstraps only. Use Efron's bootstrap, or another kind.")
            return intervals.bca(self._ranked, level, estimate, self.acceleration)
        if kind == "studentized":
            standard_error, pivots = self._pivots
            return intervals.studentized(pivots, level, estimate, standard_error)
        if kind == "reflected":
            if math.isnan(estimate):
                raise InputError("A reflected interval needs an estimate to reflect about, and these draws have none.")
            return intervals.reflected(self.interval(level), estimate)
        return self._plain_interval(level, kind)

    def bca_weighted(self) -> "Draws":
        """The same values, weighted into the BCa confidence distribution. Efron (2012), (2.17)."""
        if self.acceleration is None or self.estimate is None:
            raise InputError("BCa corrects frequentist bootstraps only. Use Efron's bootstrap.")
        a = 0.0 if math.isnan(self.acceleration) else self.acceleration
        log_weights, z0 = intervals.bca_log_weights(self.values, self.estimate, a)
        return BcaDraws(self.values, log_weights=log_weights, estimate=self.estimate, z0=z0, a=a)

    def _plain_interval(self, level: float, kind: str) -> Interval:
        read = {
            "equal_tailed": intervals.equal_tailed,
            "hpd": intervals.highest_density,
            "interpolated": intervals.interpolated,
        }[kind]
        return read(self._ranked, level)


def _shares(p: Any) -> Floats:
    shares = np.asarray(p, dtype=float)
    if not all(0 <= share <= 1 for share in shares.ravel().tolist()):
        raise InputError(f"A quantile's p must lie between 0 and 1, not {p}.")
    return shares


def _for_each(read: Any, p: Any) -> Any:
    shares = _shares(p)
    return read(float(shares)) if shares.ndim == 0 else np.array([read(share) for share in shares.tolist()])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BcaDraws(Draws):
    """The BCa confidence distribution as weighted replications. Efron (2012), (2.17)."""

    z0: float
    a: float

    @cached_property
    def _ranked(self) -> Ranked:
        ranked = Ranked.of(self.values, self.weights)
        return BcaRanked(ranked.values, ranked.weights, self.z0, self.a)


class FormulaDraws(Draws):
    """A continuous distribution known by formula, such as a normal approximation, in the shape of draws.

    The values are evenly spaced quantiles of `law`, a frozen SciPy distribution. The summaries come from the law
    itself and have no Monte Carlo error.
    """

    @classmethod
    def of(cls, law: Any, draws: int, *, estimate: float | None = None, notes: Notes = ()) -> Self:
        return cls(law.ppf((np.arange(draws) + 0.5) / draws), law=law, estimate=estimate, notes=notes)

    mean_error = sd_error = 0.0

    @cached_property
    def mean(self) -> float:
        return float(self.law.mean())

    @cached_property
    def sd(self) -> float:
        return float(self.law.std())

    def quantile(self, p: Any) -> Any:
        found = np.asarray(self.law.ppf(_shares(p)), dtype=float)
        return found if np.ndim(p) else found.item()

    def quantile_error(self, p: Any) -> Any:
        return _for_each(lambda share: 0.0, p)

    def prob_above(self, c: float) -> float:
        return float(self.law.sf(c))

    def prob_above_error(self, c: float) -> float:
        return 0.0

    def prob_between(self, low: float, high: float) -> float:
        return max(0.0, float(self.law.cdf(high) - self.law.cdf(low)))

    def prob_between_error(self, low: float, high: float) -> float:
        return 0.0

    def _plain_interval(self, level: float, kind: str) -> Interval:
        if kind != "hpd":
            return Interval(*self.law.ppf(intervals.tails(level)))
        starts = np.linspace(0, 1 - level, 2001)
        lows, highs = self.law.ppf(starts), self.law.ppf(np.minimum(starts + level, 1))
        best = np.argmin(highs - lows)
        return Interval(lows[best], highs[best])


def normal_draws(estimate: float, standard_error: float, draws: int, *, notes: Notes = ()) -> Draws:
    """The normal approximation about an estimate; a single point where the standard error is zero."""
    if standard_error == 0:
        return Draws(np.full(draws, estimate), estimate=estimate, notes=notes)
    return FormulaDraws.of(stats.norm(estimate, standard_error), draws, estimate=estimate, notes=notes)

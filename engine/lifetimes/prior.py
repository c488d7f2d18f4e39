"""The Beta process prior: a guess at the lifetime, and the weight c(t) that it carries. Hjort (1991), 8C."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from ..core import Floats, InputError, check_choice, check_number
from .risk_sets import RiskSets, thinned

LIFETIME_FAMILIES = ("exponential", "weibull", "lognormal")
MAX_WEIGHT = 1e9
_FAINTEST = 1e-200  # a weight that underflowed to 0 would end the curve, where the prior in fact goes on
_MOST_HAZARD = 1e6


@dataclass(frozen=True)
class BetaProcessPrior:
    """A Beta process prior on the cumulative hazard: a guess at the lifetime, and the weight that it carries.

    Parameters
    ----------
    c : float or callable
        A number or a function of time. At time t the guess counts for as much as c(t) people at risk.
    base : frozen SciPy distribution
        The guess F0, continuous and of positive values. Its cumulative hazard is A0.

    References
    ----------
    Hjort (1991), section 8C.

    Examples
    --------
    >>> prior = bl.BetaProcessPrior(5, stats.expon(scale=20))
    >>> float(prior.weight(10)), float(prior.hazard(10))
    (5.0, 0.5)
    """

    c: float | Callable[[Any], Any]
    base: Any

    def __post_init__(self) -> None:
        _check_base(self.base)
        if not callable(self.c):
            check_number(self.c, "The prior weight c", at_least=0)

    def weight(self, times: Any) -> Floats:
        """c(t)."""
        times = np.asarray(times, dtype=float)
        weights = _call(self.c, times) if callable(self.c) else np.full(times.shape, float(self.c))
        bad = np.flatnonzero(~((weights >= 0) & (weights <= MAX_WEIGHT)))
        if bad.size:
            raise InputError(
                f"The prior weight c(t) must lie between 0 and {MAX_WEIGHT:,.0f}, "
                f"but at t = {times.flat[bad[0]]:g} it is {weights.flat[bad[0]]:g}."
            )
        return weights

    def hazard(self, times: Any) -> Floats:
        """A0(t), the guess at the cumulative hazard."""
        with np.errstate(all="ignore"):
            return np.minimum(-self.base.logsf(times), _MOST_HAZARD)

    def survival(self, times: Any) -> Floats:
        """1 - F0(t), the guess at the survival curve."""
        return np.exp(-self.hazard(times))

    def outweighs(self, follow_up: RiskSets, until: float) -> float | None:
        """The first time, if any before `until`, from which c(t) exceeds the number at risk."""
        times = np.unique(np.r_[np.linspace(0, until, 2000), thinned(follow_up.times, 2000), self.breaks])
        after = np.nextafter(times[times < until], np.inf)
        heavier = self.weight(after) > follow_up.at_risk(after)
        return float(times[heavier.argmax()]) if heavier.any() else None

    @property
    def breaks(self) -> Floats:
        """The times at which c(t) is known to jump."""
        return np.array(self.c.starts if isinstance(self.c, _StepWeight) else (), dtype=float)


def _call(c: Callable[[Any], Any], times: Floats) -> Floats:
    with np.errstate(all="ignore"):
        try:
            return np.broadcast_to(np.asarray(c(times), dtype=float), times.shape)
        except (TypeError, ValueError):  # written for one time at a time
            pass
        try:
            return np.asarray(np.vectorize(c, otypes=[float])(times))
        except (TypeError, ValueError) as error:
            raise InputError(f"The prior weight c must take a time and return one number ({error}).") from None


def _check_base(base: Any) -> None:
    try:
        with np.errstate(all="ignore"):
            below_zero = float(base.cdf(0)) if hasattr(base, "pdf") and hasattr(base, "isf") else math.nan
    except TypeError:
        below_zero = math.nan
    if math.isnan(below_zero):
        raise InputError(
            "The prior guess must be a frozen continuous SciPy distribution with valid parameters, "
            "such as scipy.stats.expon(scale=20)."
        )
    if below_zero > 1e-6:
        raise InputError(
            f"The prior guess gives negative lifetimes a probability of {below_zero:.2g}. "
            "Choose a distribution of positive values, such as the exponential, Weibull or lognormal."
        )


def lifetime_guess(family: str, median: float, shape: float = 1.0) -> Any:
    """A prior guess at the lifetime, given by its median.

    Parameters
    ----------
    family : {"exponential", "weibull", "lognormal"}
        The family of the distribution.
    median : float
        The median lifetime.
    shape : float, default 1
        The Weibull's shape, above 1 for a rising hazard, or the standard deviation of the log lifetime.

    Returns
    -------
    frozen SciPy distribution
        The `base` of a `BetaProcessPrior`.

    References
    ----------
    Hjort (1991), section 8C.

    Examples
    --------
    >>> round(float(bl.lifetime_guess("weibull", median=14, shape=1.5).median()), 6)
    14.0
    """
    check_choice(family, "The family of the prior guess", LIFETIME_FAMILIES)
    median = check_number(median, "The median of the prior guess", above=0)
    if family == "exponential":
        return stats.expon(scale=median / math.log(2))
    if not 0.05 <= check_number(shape, "The shape of the prior guess") <= 50:
        raise InputError(f"The shape of the prior guess must lie between 0.05 and 50, not {shape:g}.")
    if family == "weibull":
        return stats.weibull_min(shape, scale=median / math.log(2) ** (1 / shape))
    return stats.lognorm(shape, scale=median)


@dataclass(frozen=True)
class _Decaying:
    k: float
    rate: float

    def __call__(self, times: Any) -> Floats:
        return self.k * np.maximum(np.exp(-self.rate * np.asarray(times)), _FAINTEST)


@dataclass(frozen=True)
class _Dirichlet:
    a: float
    base: Any

    def __call__(self, times: Any) -> Floats:
        return self.a * np.maximum(self.base.sf(times), _FAINTEST)


@dataclass(frozen=True)
class _StepWeight:
    starts: tuple[float, ...]
    values: tuple[float, ...]

    def __call__(self, times: Any) -> Floats:
        return np.array((0.0, *self.values))[np.searchsorted(self.starts, times, side="right")]


def decaying_c(k: float, rate: float) -> Callable[[Any], Floats]:
    """A prior weight that fades: c(t) = k·exp(-rate·t).

    Parameters
    ----------
    k : float
        The weight at time 0, in people at risk.
    rate : float
        The rate of fading, per unit of time.

    Returns
    -------
    callable
        The `c` of a `BetaProcessPrior`.

    References
    ----------
    Kim and Lee (2003), section 4.

    Examples
    --------
    >>> bl.decaying_c(10, 0.05)([0, 20]).round(2).tolist()
    [10.0, 3.68]
    """
    return _Decaying(
        check_number(k, "The prior weight k", at_least=0), check_number(rate, "The rate of decay λ", at_least=0)
    )


def dirichlet_c(a: float, base: Any) -> Callable[[Any], Floats]:
    """The prior weight c(t) = a·(1 - F0(t)), which makes F a Dirichlet process.

    Parameters
    ----------
    a : float
        The number of observations that the guess is worth.
    base : frozen SciPy distribution
        The guess F0.

    Returns
    -------
    callable
        The `c` of a `BetaProcessPrior`.

    References
    ----------
    Hjort (1991), section 8C.

    Examples
    --------
    >>> bl.dirichlet_c(4, stats.uniform(0, 10))([0, 5]).tolist()
    [4.0, 2.0]
    """
    _check_base(base)
    return _Dirichlet(check_number(a, "The prior sample size a", at_least=0), base)


def step_c(starts: Sequence[float], values: Sequence[float]) -> Callable[[Any], Floats]:
    """A prior weight c(t) that changes in steps, and is 0 before the first.

    Parameters
    ----------
    starts : sequence of float
        The time at which each step begins.
    values : sequence of float
        The weight from that time until the next start.

    Returns
    -------
    callable
        The `c` of a `BetaProcessPrior`.

    References
    ----------
    Hjort (1991), section 8C.

    Examples
    --------
    >>> bl.step_c([0, 20], [30, 2])([10, 25]).tolist()
    [30.0, 2.0]
    """
    if len(starts) != len(values) or len(starts) == 0:
        raise InputError("The steps of c(t) need at least one row, with a starting time and a value in each.")
    rows = sorted(
        (
            check_number(start, f"The starting time in row {row} of c(t)", at_least=0),
            check_number(value, f"The value in row {row} of c(t)", at_least=0),
        )
        for row, (start, value) in enumerate(zip(starts, values, strict=True), 1)
    )
    times, weights = zip(*rows, strict=True)
    if len(set(times)) < len(times):
        raise InputError("Two steps of c(t) start at the same time. Remove one of them.")
    return _StepWeight(times, weights)

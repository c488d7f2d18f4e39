"""`estimate`: which interval suits which statistic."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core import (
    DEFAULT_DRAWS,
    SIDES,
    Floats,
    InputError,
    Interval,
    Notes,
    Seed,
    cached_property,
    check_choice,
    check_draws,
    check_share,
    split_seed,
)
from ..design_columns import Given
from ..estimand import prepare
from ..functional import Statistic
from ..samples import Sample
from ..statistics import STATISTICS, Probability, Quantile
from .correlations import correlation_limits
from .designs import design_limits
from .general import general_limits
from .limits import Limits, Request
from .means import mean_limits
from .proportions import proportion_limits
from .quantiles import quantile_limits
from .result import Estimate
from .spreads import spread_limits


def estimate(
    x: Any,
    statistic: Any = "mean",
    *,
    cluster: Any = None,
    strata: Any = None,
    weights: Any = None,
    level: float = 0.95,
    side: str = "both",
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> Estimate:
    """A statistic of the population behind x, with the confidence interval that covers best. It uses no prior.

    A mean gets the bootstrap-t, a quantile its order statistics, a standard deviation Bonett's interval, a
    proportion Wilson's and a correlation Fisher's, each widened where it would fall short. Any other statistic gets
    an expanded BCa interval. The result names the method, and warns where even that may mislead.

    Parameters
    ----------
    x : array_like
        One column of values, or rows of pairs for ``"correlation"`` and ``"ratio"``. Incomplete rows are left out,
        with a note.
    statistic : str, Quantile, TrimmedMean, Probability or callable, default "mean"
        As for `one_sample`. The mean of zeros and ones, or of booleans, is taken as a proportion.
    cluster, strata, weights : array_like, optional
        The study design, as for `one_sample`. The interval then rests on the spread between clusters within strata.
    level : float, default 0.95
        The confidence level.
    side : {"both", "lower", "upper"}, default "both"
        ``"lower"`` gives a lower limit only, and ``"upper"`` an upper limit only.
    draws : int, default 10000
        The most resamples to take, where the method takes any.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    Estimate
        The value, the interval, the method and any warnings.

    References
    ----------
    Efron (1981), section 9, for the bootstrap-t; Nyblom (1992); Bonett (2006); Wilson (1927) and Blaker (2000);
    Fisher (1921); Efron (1987) and Hesterberg (2015). Under a design, Korn and Graubard (1998) and Woodruff (1952).

    Examples
    --------
    >>> times = [3.1, 0.4, 1.2, 7.9, 0.8, 2.2, 1.5, 0.2, 4.4, 1.1]
    >>> e = bl.estimate(times, "mean", rng=1)
    >>> round(e.value, 2), e.method
    (2.28, 'student_bootstrap_t')
    >>> bl.estimate(times, "median", side="upper")
    Estimate(1.35, 95% upper limit 3.138, method='interpolated_order_statistics')
    """
    request, group = (
        make_request(level, side, draws, rng),
        Group.of(x, statistic, {"cluster": cluster, "strata": strata, "weights": weights}),
    )
    return answer(group.limits(request), level, side, group.notes + group.design_notes)


@dataclass(frozen=True, eq=False)
class Group:
    """One sample, ready for its interval."""

    sample: Sample
    statistic: Statistic
    notes: Notes

    @classmethod
    def of(cls, x: Any, statistic: Any, given: Given | None = None) -> "Group":
        estimand = prepare(x, statistic, given=given)
        group = cls(estimand.sample, estimand.statistic, estimand.notes)
        if not math.isfinite(group.value):
            raise InputError(
                f"The {group.statistic.name} is undefined for these data: it divides by a spread or a mean of zero. "
                "Choose another statistic or column."
            )
        return group

    @property
    def points(self) -> Floats:
        """Ascending, if one column."""
        return self.sample.points

    @property
    def design_notes(self) -> Notes:
        return () if (design := self.sample.design) is None else design.notes + design.doubts()

    @cached_property
    def value(self) -> float:
        return self.sample.plug_in(self.statistic)

    @property
    def is_mean(self) -> bool:
        return self.statistic is STATISTICS["mean"]

    @cached_property
    def count(self) -> int | None:
        """How many are in, if the statistic is a proportion."""
        if isinstance(self.statistic, Probability) or (self.is_mean and is_binary(self.points)):
            return round(self.value * len(self.points))
        return None

    def limits(self, request: Request) -> Limits:
        points, statistic, value = self.points, self.statistic, self.value
        if self.sample.design is not None:
            return design_limits(self.sample, statistic, value, request, proportion=self.count is not None)
        if self.count is not None:
            return proportion_limits(self.count, len(points), request)
        if self.is_mean:
            return mean_limits(points, value, request)
        if isinstance(statistic, Quantile):
            return quantile_limits(points, statistic.p, statistic.name, value, request)
        if statistic is STATISTICS["sd"] or statistic is STATISTICS["variance"]:
            return spread_limits(points, 1 if statistic is STATISTICS["sd"] else 2, statistic.name, value, request)
        if statistic is STATISTICS["correlation"]:
            return correlation_limits(points, value, request)
        return general_limits(points, statistic, value, request)


def is_binary(points: Floats) -> bool:
    return bool(np.all((points == 0) | (points == 1)))


def make_request(level: float, side: str, draws: int, rng: Seed) -> Request:
    level, two_sided = check_share(level, "The level"), check_choice(side, "The side", SIDES) == "both"
    if level < 0.5 and not two_sided:
        raise InputError(f"A one-sided limit needs a level of 0.5 or more, not {level:g}.")
    return Request((1 - level) / (2 if two_sided else 1), two_sided, check_draws(draws), split_seed(rng, 1)[0])


def answer(limits: Limits, level: float, side: str, notes: Notes) -> Estimate:
    low, low_error = (-math.inf, 0.0) if side == "upper" else (limits.low, limits.errors[0])
    high, high_error = (math.inf, 0.0) if side == "lower" else (limits.high, limits.errors[1])
    interval, notes = Interval(low, high, low_error, high_error), notes + limits.doubts(side)
    return Estimate(float(limits.value), interval, float(level), side, limits.method, notes)

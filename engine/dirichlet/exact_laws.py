"""The exact laws of a probability and of a quantile. Hjort (1991), section 5."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from ..core import Floats, cached_property
from .functional import Statistic
from .prior import Mixture
from .schemes import Posterior, Scheme
from .statistics import Probability, Quantile


@dataclass(frozen=True)
class PosteriorLevel:
    """The law of the level u at which the mixture's quantile is F's p-quantile.

    The quantile is at most t when F(t) ≥ p, and F(t) is Beta(size·u, size·(1 - u)) where the mixture's c.d.f. is u.
    """

    size: float
    p: float

    def cdf(self, u: Any) -> Floats:
        u = np.clip(u, 0, 1)
        return np.asarray(special.betainc(self.size * (1 - u), self.size * u, 1 - self.p))

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        reach = 7 * math.sqrt(self.p * (1 - self.p) / self.size) + 12 / self.size
        levels = np.linspace(max(self.p - reach, 0), min(self.p + reach, 1), 1025)
        return self.cdf(levels), levels

    def ppf(self, share: Any) -> Floats:
        return np.asarray(np.interp(share, *self._table))


@dataclass(frozen=True)
class QuantileLaw:
    mixture: Mixture
    level: Any

    def cdf(self, t: Any) -> Floats:
        return np.asarray(self.level.cdf(self.mixture.cdf(t)))

    def ppf(self, share: Any) -> Floats:
        return self.mixture.ppf(self.level.ppf(share))


@dataclass(frozen=True)
class BinomialShare:
    """Bin(trials, p) / trials."""

    trials: int
    p: float

    def cdf(self, t: Any) -> Floats:
        return np.asarray(stats.binom.cdf(np.floor(np.asarray(t) * self.trials + 1e-9), self.trials, self.p))

    def ppf(self, share: Any) -> Floats:
        return np.asarray(stats.binom.ppf(share, self.trials, self.p).clip(0) / self.trials)


def exact_law(scheme: Scheme, statistic: Statistic) -> Any:
    """The statistic's distribution under the scheme, with cdf and ppf; None where it has no simple form."""
    mixture, bayes = scheme.mixture, isinstance(scheme, Posterior)
    size = mixture.size
    if mixture.sample.design is not None or (not bayes and size % 1):
        return None
    if isinstance(statistic, Probability):
        p = mixture.mass(statistic.low, statistic.high)
        return stats.beta(size * p, size * (1 - p)) if bayes and 0 < p < 1 else BinomialShare(math.ceil(size), p)
    if isinstance(statistic, Quantile):
        if bayes:
            return QuantileLaw(mixture, PosteriorLevel(size, statistic.p))
        rank = round(size * statistic.p, 9)
        if rank % 1:  # a whole rank averages two order statistics
            return QuantileLaw(mixture, stats.beta(math.ceil(rank), size - math.ceil(rank) + 1))
    return None

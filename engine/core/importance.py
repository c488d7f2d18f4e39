"""Importance weights: kept as logs, normalised without overflow, and judged as the loo package judges them."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .errors import InputError

_FEWEST_FOR_PARETO = 30
_FEWEST_TO_JUDGE = 100  # below this the tail is fitted to under 20 weights
_EVEN = 0.9  # k ignores the tail's scale, so it can be large for weights that are worth even this share of the draws


def normalise(log_weights: Floats) -> Floats:
    """Weights that sum to one."""
    if np.isnan(log_weights).any() or np.isposinf(log_weights).any():
        raise InputError("A log weight is undefined or infinite. Check that the prior's log density is finite or -inf.")
    peak = log_weights.max()
    if peak == -np.inf:
        raise InputError("The prior excludes every draw. Widen it, or move it towards the data.")
    weights = np.exp(log_weights - peak)
    return weights / weights.sum()


def effective_size(weights: Floats) -> float:
    return float(weights.sum() ** 2 / np.square(weights).sum())


def pareto_smooth(log_weights: Floats) -> tuple[Floats, float | None]:
    """Pareto-smoothed log weights and the tail shape k; k is None where no tail can be fitted."""
    from arviz_stats.base import array_stats  # slow to import, and only weighted results need it

    kept = np.isfinite(log_weights)
    if kept.sum() < _FEWEST_FOR_PARETO or np.ptp(log_weights[kept]) < 1e-9:
        return log_weights, None
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            # psislw expects log likelihoods for leave-one-out, which it negates.
            smooth, k = array_stats.psislw(-log_weights[kept])
        except ValueError:  # the largest weights are all equal
            return log_weights, None
    if not np.isfinite(k):
        return log_weights, None
    smoothed = np.full_like(log_weights, -np.inf)
    smoothed[kept] = smooth
    return smoothed, float(k)


@dataclass(frozen=True)
class WeightHealth:
    """Whether importance weights can be trusted.

    Attributes
    ----------
    draws : int
        The number of weighted draws.
    effective_size : float
        The plain draws that they are worth: (Σw)² / Σw².
    pareto_k : float or None
        The shape of the largest weights' tail; None where no tail can be fitted.

    References
    ----------
    Vehtari, Simpson, Gelman, Yao and Gabry (2024), Pareto smoothed importance sampling.

    Examples
    --------
    >>> health = bl.reweight(bl.Poisson(400), draws=1000, rng=1).health
    >>> health.good, health.effective_size > 900
    (True, True)
    """

    draws: int
    effective_size: float
    pareto_k: float | None

    @property
    def light_tailed(self) -> bool:
        """Whether Pareto k alone passes. A sampler tries again if not, which is cheap and never does harm."""
        if self.pareto_k is None:
            return self.effective_size >= min(_FEWEST_FOR_PARETO, self.draws / 2)
        return self.pareto_k < min(1 - 1 / math.log10(self.draws), 0.7)

    @property
    def good(self) -> bool:
        """Whether there are enough draws to judge, and no few of them dominate."""
        if self.draws < _FEWEST_TO_JUDGE or self.effective_size < _FEWEST_FOR_PARETO:
            return False
        return self.light_tailed or self.effective_size >= _EVEN * self.draws

    @property
    def verdict(self) -> str:
        """The same in words."""
        if self.draws < _FEWEST_TO_JUDGE:
            return f"With only {self.draws} draws there are too few to judge the weights. Use more draws."
        tail = "" if self.pareto_k is None or self.good != self.light_tailed else f" (Pareto k = {self.pareto_k:.2f})"
        worth = f"{self.draws:,} weighted draws are worth about {self.effective_size:,.0f} plain ones{tail}"
        if self.good:
            return f"The weights are good: {worth}."
        return f"The weights are poor: {worth}. A few draws dominate, so don't trust the tails or the error figures."


def weight_health(log_weights: Floats) -> WeightHealth:
    return WeightHealth(log_weights.size, effective_size(normalise(log_weights)), pareto_smooth(log_weights)[1])

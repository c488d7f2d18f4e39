"""Hjort's corrections, which give his bootstrap the exact posterior's mean and variance. Hjort (1991), section 4."""

import math

import numpy as np

from ..core import Floats, InputError
from .exact_laws import PosteriorLevel, QuantileLaw
from .functional import Statistic
from .prior import Mixture
from .statistics import STATISTICS, Probability, Quantile

CORRECTIONS = ("bias", "bias_variance")
_SPREADS = (STATISTICS["variance"], STATISTICS["sd"])
_QUADRATURE_POINTS = 200_000


def posterior_moments(mixture: Mixture, statistic: Statistic) -> tuple[float, ...]:
    """The exact posterior mean and variance, as far as they are known. For the sd they are those of its square."""
    size = mixture.size
    if isinstance(statistic, Probability):
        p = mixture.mass(statistic.low, statistic.high)
        return p, p * (1 - p) / (size + 1)
    if isinstance(statistic, Quantile):
        law = QuantileLaw(mixture, PosteriorLevel(size, statistic.p))
        values = law.ppf((np.arange(_QUADRATURE_POINTS) + 0.5) / _QUADRATURE_POINTS)
        return (float(values.mean()), float(values.var()))[: len(mixture.central_moments())]
    if statistic is STATISTICS["mean"]:
        return tuple(moment / scale for moment, scale in zip(mixture.central_moments(), (1, size + 1), strict=False))
    if statistic in _SPREADS and len(moments := mixture.central_moments()) >= 2:
        mean = size / (size + 1) * moments[1]  # (4.3)
        if len(moments) < 4:
            return (mean,)
        # σ²(F)² is an average over four draws from F, and the Pólya urn says how those are tied.
        square = size**3 * moments[1] ** 2 + size * (size + 1) * (moments[3] + 3 * moments[1] ** 2)
        return mean, max(0.0, square / ((size + 1) * (size + 2) * (size + 3)) - mean**2)
    return ()


def correct(values: Floats, mixture: Mixture, statistic: Statistic, correction: str) -> Floats:
    """(4.2) for "bias" and (4.4) for "bias_variance", applied to every draw and so to every interval."""
    moments = posterior_moments(mixture, statistic)
    if len(moments) <= CORRECTIONS.index(correction):
        raise InputError(
            f"The correction needs the exact posterior moments of the {statistic.name}, which are unknown or infinite "
            "here. It applies to the mean, variance, sd, quantiles and probabilities, if F0 has the moments."
        )
    squared = statistic is STATISTICS["sd"]
    scaled = values**2 if squared else values
    stretch = math.sqrt(moments[1]) / scaled.std() if correction == "bias_variance" and np.ptp(scaled) > 0 else 1.0
    moved = moments[0] + (scaled - scaled.mean()) * stretch
    if statistic in _SPREADS:
        moved = moved.clip(0)
    elif isinstance(statistic, Probability):
        moved = moved.clip(0, 1)
    return np.sqrt(moved) if squared else moved

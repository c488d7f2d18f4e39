"""Hjort's corrections, which give his bootstrap the exact posterior's mean and variance. Hjort (1991), section 4."""

import math

import numpy as np

from ..core import Floats, InputError
from .exact_laws import PosteriorLevel, QuantileLaw
from .function_of_mean import FunctionOfMean
from .functional import Statistic
from .prior import Mixture
from .statistics import STATISTICS, Probability, Quantile

CORRECTIONS = ("bias", "bias_variance")
_SPREADS = (STATISTICS["variance"], STATISTICS["sd"])
_QUADRATURE_POINTS = 200_000
_CELLS = 8192
_FAR_TAIL, _NEGLIGIBLE = 1e-10, 1e-3


def posterior_moments(mixture: Mixture, statistic: Statistic) -> tuple[float, ...]:
    """The exact posterior mean and variance, as far as they are known.

    For the sd they are those of its square, and for a function of a mean those of that mean.
    """
    size = mixture.size
    if isinstance(statistic, FunctionOfMean):
        return _inner_moments(mixture, statistic)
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


def _inner_moments(mixture: Mixture, statistic: FunctionOfMean) -> tuple[float, ...]:
    """Of ∫f dF: the mean of f under the mixture, and its variance there over a + n + 1."""
    own = statistic.inner(mixture.sample.points)
    points, shares = mixture.guess.cells(_CELLS) if mixture.a else (np.empty(0), np.empty(0))
    guessed, shares = statistic.inner(points[shares > 0]), shares[shares > 0]
    if not np.isfinite(guessed).all():
        raise InputError(f"F0 allows values for which the {statistic.name} is undefined. Choose an F0 that does not.")
    mean = float(own.sum() + mixture.a * shares @ guessed) / mixture.size
    variance = float(np.square(own - mean).sum() + mixture.a * shares @ (guessed - mean) ** 2) / mixture.size
    # A moment to which F0's farthest tails still add much is infinite, or as good as.
    running = np.cumsum(shares)
    far = (running < _FAR_TAIL) | (running - shares > 1 - _FAR_TAIL)
    parts = [shares * np.abs(guessed - own.mean()) ** order for order in (1, 2)]
    finite = sum(part[far].sum() <= _NEGLIGIBLE * part.sum() for part in parts)
    return (mean, variance / (mixture.size + 1))[:finite]


def _to_inner_scale(values: Floats, statistic: FunctionOfMean, mean: float) -> Floats:
    there = statistic.outer(np.array([mean]))
    with np.errstate(all="ignore"):
        back, scaled = (np.asarray(statistic.inverse(each), dtype=float) for each in (there, values))
    if not np.isfinite(scaled).all():
        raise InputError(f"The {statistic.name} is undefined in some draws, so they can't be corrected.")
    if not abs(back[0] - mean) <= 1e-6 * (abs(mean) + scaled.std()):
        raise InputError(f"The inverse given for the {statistic.name} doesn't undo its function. Check the two.")
    return scaled


def correct(values: Floats, mixture: Mixture, statistic: Statistic, correction: str) -> Floats:
    """(4.2) for "bias" and (4.4) for "bias_variance", applied to every draw and so to every interval."""
    moments = posterior_moments(mixture, statistic)
    if len(moments) <= CORRECTIONS.index(correction):
        raise InputError(
            f"The correction needs the exact posterior moments of the {statistic.name}, which are unknown or infinite "
            "here. It applies to the mean, variance, sd, quantiles, probabilities and a FunctionOfMean, if F0 has the "
            "moments."
        )
    squared = statistic is STATISTICS["sd"]
    scaled = values**2 if squared else values
    if isinstance(statistic, FunctionOfMean):
        scaled = _to_inner_scale(values, statistic, moments[0])
    stretch = math.sqrt(moments[1]) / scaled.std() if correction == "bias_variance" and np.ptp(scaled) > 0 else 1.0
    moved = moments[0] + (scaled - scaled.mean()) * stretch
    if isinstance(statistic, FunctionOfMean):
        corrected = statistic.outer(moved)
        if np.isnan(corrected).any():
            raise InputError(f"The correction moves some draws to where the {statistic.name} is undefined. Omit it.")
        return corrected
    if statistic in _SPREADS:
        moved = moved.clip(0)
    elif isinstance(statistic, Probability):
        moved = moved.clip(0, 1)
    return np.sqrt(moved) if squared else moved

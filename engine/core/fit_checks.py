"""Whether a sample can have come from a normal or a gamma distribution. Each check gives the fault in words, or None.

A fault must be both significant and large enough to matter, or every big sample would have one.
"""

import math

import numpy as np
from scipy import optimize, special, stats

from .arrays import Floats

_MOST_FOR_SHAPIRO = 5000  # SciPy's p-value holds up to here, and past it the sizes below are significant by themselves
_SKEWNESS, _KURTOSIS = 0.5, 0.75
_SHAPE_RATIO = 1.25


def normal_fault(values: Floats, level: float) -> str | None:
    """By Shapiro and Wilk's test. The words follow the data's name and "shows"."""
    if values.size < 4 or np.ptp(values) == 0:
        return None
    z = (values - values.mean()) / np.ptp(values)
    z /= z.std()
    skewness, kurtosis = float(np.mean(z * z * z)), float(np.mean(np.square(z * z))) - 3
    if abs(skewness) < _SKEWNESS and abs(kurtosis) < _KURTOSIS:
        return None
    if z.size <= _MOST_FOR_SHAPIRO and stats.shapiro(z).pvalue > level:
        return None
    farthest = int(np.argmax(np.abs(z)))
    if z[farthest] ** 4 > (kurtosis + 3) * z.size / 2 and abs(z[farthest]) > 1.9:
        others = np.delete(z, farthest)
        alone = others.std() > 1e-9 and (others.size < 10 or abs(stats.skew(others)) < 1 or abs(z[farthest]) > 6)
        if alone and (distance := abs(z[farthest] - others.mean()) / others.std(ddof=1)) > 4:
            return f"a value {distance:,.0f} sds from the rest"
    if abs(skewness) >= _SKEWNESS:
        return f"a long tail to the {'right' if skewness > 0 else 'left'}"
    return "heavy tails or outliers" if kurtosis > 0 else "short tails or two peaks"


def _log_spread(values: Floats) -> float:
    """Sufficient for a gamma shape. A zero is taken as a small value that was rounded down."""
    scaled = np.maximum(values, values[values > 0].min() / 2) / values.mean()
    return max(float(np.log(scaled.mean()) - np.log(scaled).mean()), 1e-12)


def gamma_shape(values: Floats) -> float:
    """The maximum-likelihood shape, which lies between 1/(2s) and 1/s."""
    spread = _log_spread(values)
    if spread < 1e-6:
        return 0.5 / spread
    return float(optimize.brentq(lambda k: math.log(k) - special.digamma(k) - spread, 0.4 / spread, 1.1 / spread))


def gamma_fault(values: Floats, shape: float, level: float) -> str | None:
    """By Bartlett's statistic, with its exact mean and variance, and by the largest value's share of the total."""
    n = values.size
    if n < 3 or not values.any():
        return None
    mean = special.digamma(n * shape) - math.log(n) - special.digamma(shape)
    variance = special.polygamma(1, shape) / n - special.polygamma(1, n * shape)
    below = special.gammainc(mean**2 / variance, _log_spread(values) * mean / variance)
    fitted = gamma_shape(values)
    if min(below, 1 - below) < level / 3 and not 1 / _SHAPE_RATIO < fitted / shape < _SHAPE_RATIO:
        return f"{'more' if fitted < shape else 'less'} spread than that allows, as with a shape of {fitted:.3g}"
    if n * stats.beta.sf(values.max() / values.sum(), shape, (n - 1) * shape) < level / 3:
        return f"a value {values.max() / values.mean():.3g} times the mean, too far out for that"
    return None

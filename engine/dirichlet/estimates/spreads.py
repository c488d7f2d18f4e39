"""Intervals for a standard deviation or a variance."""

import math
from dataclasses import replace

import numpy as np
from scipy import stats

from ...core import Floats
from .checks import FEW_FOR_A_MEAN, outlier_notes, spread_notes, tail_notes
from .limits import Limits, Request, centred
from .studentized import LARGEST_RESAMPLED, LONGEST_LOG_REACH, resampled, widened


def spread_limits(points: Floats, power: int, name: str, value: float, request: Request) -> Limits:
    """For the sd to the given power. The work is on the log of the variance."""
    n, (distances, unit) = len(points), centred(points)
    if not unit:
        return Limits("bonett", value, value, value, notes=spread_notes(points))
    scores = distances / distances.std()
    limits = _bonett(scores, request).noting(*(outlier_notes(points) or tail_notes(points, name)))
    if FEW_FOR_A_MEAN <= n <= LARGEST_RESAMPLED:
        logs, errors = resampled(scores, _log_variances, request.draws, request.seed).T
        limits = widened(
            limits,
            logs / errors,
            _log_variances(scores[None])[0, 1],
            request.tail,
            "bonett_bootstrap_t",
            LONGEST_LOG_REACH,
        )
    half = power / 2
    errors_of_log = (half * limits.errors[0], half * limits.errors[1])
    return replace(limits, low=half * limits.low, high=half * limits.high, errors=errors_of_log).exponentiated(value)


def _bonett(scores: Floats, request: Request) -> Limits:
    """Bonett (2006), for data whose plug-in variance is 1."""
    n, z = len(scores), request.z
    if n < FEW_FOR_A_MEAN or n < 2 * z:  # his small-sample factor n / (n - z) breaks down
        low, high = np.log(n / stats.chi2.ppf([1 - request.tail, request.tail], n - 1))
        return Limits("chi_square", 0.0, low, high)
    cut = min(int(n / (2 * math.sqrt(n - 4))), (n - 1) // 2)
    kurtosis = float(np.mean(np.square(np.square(scores - scores[cut : n - cut].mean()))))
    factor = n / (n - z)
    middle, margin = math.log(factor * n / (n - 1)), z * factor * math.sqrt((kurtosis - (n - 3) / n) / (n - 1))
    return Limits("bonett", 0.0, middle - margin, middle + margin)


def _log_variances(rows: Floats) -> Floats:
    """Each row's log variance and its standard error."""
    n, squares = rows.shape[1], np.square(rows - rows.mean(axis=1, keepdims=True))
    variances = np.maximum(squares.mean(axis=1), 1e-20)  # one tied value leaves only rounding
    kurtosis = np.maximum(np.einsum("ij,ij->i", squares, squares) / n / variances**2, 1)
    return np.column_stack([np.log(variances), np.sqrt((kurtosis - (n - 3) / (n - 1)) / n)])

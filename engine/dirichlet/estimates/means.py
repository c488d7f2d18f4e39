"""Intervals for a mean, and for the difference or ratio of two."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from ...core import Floats, Notes, generator, split_seed, warning
from .checks import FEW_FOR_A_MEAN, outlier_notes, spread_notes
from .limits import Limits, Request, centred
from .studentized import LARGEST_RESAMPLED, LONGEST_LOG_REACH, resampled, widened


def mean_notes(points: Floats) -> Notes:
    few = warning(
        "small_sample",
        f"{len(points)} values can't show the population's shape. The interval holds only if it is close to normal.",
    )
    return spread_notes(points) or ((few,) if len(points) < FEW_FOR_A_MEAN else outlier_notes(points))


def mean_limits(points: Floats, value: float, request: Request) -> Limits:
    df, error = len(points) - 1, _standard_error(points)
    margin = request.t(df) * error
    classical = Limits("student", value, value - margin, value + margin, notes=mean_notes(points))
    if len(points) < FEW_FOR_A_MEAN or not error:
        return classical
    shifts, variances = _resampled_means(points, request.draws, request.seed)
    with np.errstate(divide="ignore", invalid="ignore"):
        return widened(classical, shifts / np.sqrt(variances), error, _tail(request, df), "student_bootstrap_t")


def difference_limits(samples: Sequence[Floats], value: float, request: Request) -> Limits:
    error, shares, df = _welch(samples)
    classical = Limits("welch", value, value - request.t(df) * error, value + request.t(df) * error)
    if min(map(len, samples)) < FEW_FOR_A_MEAN or not error:
        return classical
    shifts, variances = _resampled_pair(samples, request)
    with np.errstate(divide="ignore", invalid="ignore"):
        pivots = (shares[0] * shifts[0] - shares[1] * shifts[1]) / np.sqrt(np.sum(shares**2 * variances, axis=0))
    return widened(classical, pivots, error, _tail(request, df), "welch_bootstrap_t")


def ratio_limits(samples: Sequence[Floats], means: Sequence[float], request: Request) -> Limits:
    """For samples of amounts, with none below zero and means above it. The work is on the log scale."""
    relative = [points / mean for points, mean in zip(samples, means, strict=True)]
    error, shares, df = _welch(relative)
    limits = Limits("log_welch", 0.0, -request.t(df) * error, request.t(df) * error)
    if min(map(len, samples)) >= FEW_FOR_A_MEAN and error:
        shifts, variances = _resampled_pair(relative, request)
        # A resample of zeros has no logarithm. In the limit its pivot is as far out as can be.
        new_means = np.maximum(1 + error * shares * shifts, 1e-9)
        parts = np.where(new_means > 1e-9, variances, 0) * (error * shares / new_means) ** 2
        with np.errstate(divide="ignore", invalid="ignore"):
            pivots = np.log(new_means[0] / new_means[1]) / np.sqrt(parts.sum(axis=0))
        limits = widened(limits, pivots, error, _tail(request, df), "log_welch_bootstrap_t", LONGEST_LOG_REACH)
    return limits.exponentiated(means[0] / means[1])


def _tail(request: Request, df: float) -> float:
    """Where to read the pivots: a little further out in a small sample, which tends to understate its skewness.

    For 8 lognormal values this lifts the coverage of a 95% interval from 90.7% to 92.7%.
    """
    return float(ndtr(-request.z * math.sqrt(1 + 1 / df)))


def _welch(samples: Sequence[Floats]) -> tuple[float, Floats, float]:
    """The standard error of the difference, a column of each sample's own over it, and the degrees of freedom."""
    errors = np.array([_standard_error(points) for points in samples])
    error = math.hypot(*errors)
    shares = errors / error if error else np.ones(2)
    return error, shares[:, None], float(1 / np.sum(shares**4 / [len(points) - 1 for points in samples]))


def _standard_error(points: Floats) -> float:
    distances, unit = centred(points)
    return unit * float(distances.std(ddof=1)) / math.sqrt(len(points))


def _resampled_means(points: Floats, draws: int, seed: int) -> Floats:
    """Two rows: how far each resample's mean moves, and the variance of that mean, in the sample's standard errors."""
    n, (distances, unit) = len(points), centred(points)
    scores = distances / distances.std() if unit else distances
    if n > LARGEST_RESAMPLED:
        # The mean's first Cornish-Fisher term, and the regression of the variance on it (Hall 1992).
        skew = float(np.mean(scores * scores * scores)) / math.sqrt(n)
        normals = generator(seed).standard_normal(-(-draws // 2))
        shifts = np.r_[normals, -normals] + skew * (np.r_[normals, normals] ** 2 - 1) / 6
        return np.array([shifts, np.maximum(1 + skew * shifts, 0)])

    # A resample of one tied score has no spread, and would throw a limit off the scale. It is given the spread that
    # it would have if one value lay half a step away.
    steps = np.diff(scores)
    least = float(steps[steps > 0].min()) ** 2 / (4 * n) if unit else 0.0

    def measure(rows: Floats) -> Floats:
        means = np.einsum("ij->i", rows) / n
        variances = np.einsum("ij,ij->i", rows, rows) / n - means**2
        return np.column_stack([means * math.sqrt(n - 1), np.maximum(variances, least)])

    return resampled(scores, measure, draws, seed).T


def _resampled_pair(samples: Sequence[Floats], request: Request) -> Floats:
    """Shifts and variances, each with a row for each sample.

    Each sample takes both random streams in turn, so that swapped samples give exactly mirrored limits.
    """
    seeds, draws = split_seed(request.seed, 2), -(-request.draws // 2)
    parts = [
        np.hstack([_resampled_means(points, draws, seed) for seed in order])
        for points, order in zip(samples, (seeds, seeds[::-1]), strict=True)
    ]
    return np.stack(parts, axis=1)

"""Drawing a statistic under a scheme: the general path, and the table of quicker ones with the same law."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..core import CHUNK_CELLS, Floats, Seed, sample
from .design_influence import UnitSums
from .exact_laws import PosteriorLevel
from .functional import MomentStatistic, OfMeans, Statistic
from .given_statistics import PlainStatistic
from .schemes import Posterior, Resampling, Scheme
from .statistics import Probability, Quantile
from .study_design import StudyDesign

Sampler = tuple[Callable[[np.random.Generator, int], Floats], float]  # a chunk's draw, and the width of one row


def general(scheme: Scheme, statistic: Statistic) -> Sampler:
    width = (scheme.mixture.sample.n + scheme.new_width) * statistic.columns
    return lambda rng, size: statistic(*scheme.draw(rng, size).joined()), width


def _by_units(scheme: Scheme, statistic: Statistic, design: StudyDesign) -> Sampler:
    """The table's shortcuts count on independent points of equal weight, so a design has its own."""
    points, resample = scheme.mixture.sample.points, isinstance(scheme, Resampling)
    if isinstance(statistic, OfMeans):
        sums = UnitSums(statistic, points, design)
        return lambda rng, size: sums.values(design.multipliers(rng, size, resample=resample)), design.count

    def draw(rng: np.random.Generator, size: int) -> Floats:
        return statistic.of_weights(points, design.row_weights(design.multipliers(rng, size, resample=resample)))

    return draw, points.size


def _on_resamples(scheme: Resampling, statistic: PlainStatistic) -> Sampler:
    def draw(rng: np.random.Generator, size: int) -> Floats:
        points, weights = scheme.draw(rng, size).joined()
        return statistic.of_weights(points, weights * scheme.mixture.size)

    return draw, general(scheme, statistic)[1]


def _through_means(scheme: Scheme, statistic: MomentStatistic) -> Sampler:
    scheme, centre = scheme.for_moments(), statistic.centre(scheme.mixture.sample.points)
    means = scheme.mean_sampler(lambda points: statistic.features(points, centre))
    # The data's weights pass through in small blocks, so they count for time only, not for memory.
    width = scheme.mixture.sample.n / 8 + scheme.new_width * statistic.columns + 8
    return lambda rng, size: statistic.from_means(means(rng, size), centre), width


def _posterior_quantile(scheme: Posterior, statistic: Quantile) -> Sampler:
    level = PosteriorLevel(scheme.mixture.size, statistic.p)
    return lambda rng, size: scheme.mixture.ppf(level.ppf(rng.random(size))), 8


def _resampled_quantile(scheme: Resampling, statistic: Quantile) -> Sampler:
    """Two neighbouring order statistics of the whole picks, and the fractional pick, settle the quantile."""
    mixture, whole, fraction = scheme.mixture, scheme.whole, scheme.fraction
    # The weight to be reached by whole picks, with and without the help of the fractional one.
    needed = [round(statistic.p * mixture.size - aid, 9) for aid in (fraction, 0)]
    first = math.ceil(needed[0])

    def draw(rng: np.random.Generator, size: int) -> Floats:
        low = rng.beta(first, whole - first + 1, size) if first else np.zeros(size)
        high = low + (1 - low) * rng.beta(1, whole - first, size) if first < whole else np.ones(size)
        order, last = {first: low, first + 1: high}, rng.random(size)

        def reached(rank: Callable[[float], int]) -> Floats:
            helped, alone = (order[rank(weight)] for weight in needed)
            return mixture.ppf(np.minimum(alone, np.maximum(helped, last)))

        return reached(math.ceil) / 2 + reached(lambda weight: math.floor(weight) + 1) / 2

    return draw, 8


def _posterior_probability(scheme: Posterior, statistic: Probability) -> Sampler:
    total, p = scheme.mixture.size, scheme.mixture.mass(statistic.low, statistic.high)
    return lambda rng, size: rng.beta(total * p, total * (1 - p), size) if 0 < p < 1 else np.full(size, p), 8


def _resampled_probability(scheme: Resampling, statistic: Probability) -> Sampler:
    p = scheme.mixture.mass(statistic.low, statistic.high)

    def draw(rng: np.random.Generator, size: int) -> Floats:
        return (rng.binomial(scheme.whole, p, size) + scheme.fraction * (rng.random(size) < p)) / scheme.mixture.size

    return draw, 8


SHORTCUTS: dict[tuple[type, type], Callable[[Any, Any], Sampler]] = {
    (Posterior, MomentStatistic): _through_means,
    (Resampling, MomentStatistic): _through_means,
    (Resampling, PlainStatistic): _on_resamples,
    (Posterior, Quantile): _posterior_quantile,
    (Resampling, Quantile): _resampled_quantile,
    (Posterior, Probability): _posterior_probability,
    (Resampling, Probability): _resampled_probability,
}


def is_light(statistic: Any, size: float, draws: int) -> bool:
    """Whether it is sure to be drawn in a moment, and so needs no progress bar. `size` is n + a."""
    return isinstance(statistic, MomentStatistic) and draws * (size + 50) < 16 * CHUNK_CELLS


def draw_statistic(scheme: Scheme, statistic: Statistic, draws: int, rng: Seed) -> Floats:
    if (design := scheme.mixture.sample.design) is not None:
        draw, width = _by_units(scheme, statistic, design)
    else:
        draw, width = SHORTCUTS.get((type(scheme), type(statistic)), general)(scheme, statistic)
    return sample(draw, draws, width=width, rng=rng)

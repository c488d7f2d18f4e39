"""The posterior after each observation, as the prior gives way to the data. Hjort (1991), (1.3) and (1.5)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betaincinv

from ..core import Floats, InputError, Ints, Seed, generator, sample, split_seed, tails, track
from .estimand import prepare
from .prior import DirichletPrior, Mixture
from .samples import Sample
from .schemes import Posterior
from .shortcuts import draw_statistic, general

ONE_BY_ONE = 25  # later observations arrive in growing groups
_LATER_STEPS = 25
_GRID = 120


@dataclass(frozen=True, eq=False)
class Arrivals:
    """Each array but the grid and the guess has a row for each size."""

    sizes: Ints
    grid: Floats
    guess: Floats
    empirical: Floats
    mean: Floats
    low: Floats  # the exact pointwise band for F
    high: Floats
    summaries: Floats  # the statistic's lower limit, median and upper limit


def arrivals(
    x: Any, statistic: Any, prior: DirichletPrior, *, level: float, draws: int = 1000, rng: Seed = None
) -> Arrivals:
    """The observations come in a random order, since files are often sorted."""
    estimand = prepare(x, statistic, prior)
    whole, n = estimand.mixture, estimand.sample.n
    if not whole.a or estimand.sample.columns > 1:
        raise InputError("To watch the prior give way, choose one column of numbers and a prior sample size above 0.")
    order_seed, draw_seed = split_seed(rng, 2)
    points = generator(order_seed).permutation(whole.sample.points)
    later = np.geomspace(min(ONE_BY_ONE, n), n, _LATER_STEPS).round().astype(int)
    sizes = np.union1d(np.arange(min(ONE_BY_ONE, n)), later)
    ends = np.r_[whole.sample.points[[0, -1]], whole.guess.ppf(np.array([0.01, 0.99]))]
    margin = np.ptp(ends) / 25 or 1
    grid = np.linspace(ends.min() - margin, ends.max() + margin, _GRID)

    steps = [Mixture(Sample(np.sort(points[:size])), whole.a, whole.guess) for size in sizes]
    summaries = np.full((len(steps), 3), np.nan)
    for index, mixture in enumerate(track(steps, (sizes + 100).tolist())):
        values = _draw(mixture, estimand.statistic, draws, draw_seed)
        if np.isfinite(values).any():
            summaries[index] = np.nanquantile(values, sorted([*tails(level), 0.5]))
    mean = np.array([mixture.cdf(grid) for mixture in steps])
    mass, inner = (sizes + whole.a)[:, None], mean.clip(1e-12, 1 - 1e-12)
    low, high = (betaincinv(mass * inner, mass * (1 - inner), p) for p in tails(level))
    empirical = np.array([step.sample.cdf(grid) for step in steps])
    return Arrivals(sizes, grid, whole.guess.cdf(grid), empirical, mean, low, high, summaries)


def _draw(mixture: Mixture, statistic: Any, draws: int, seed: int) -> Floats:
    if mixture.sample.n:
        return draw_statistic(Posterior(mixture), statistic, draws, seed)
    # The shortcuts are built about the data, and here there are none yet.
    draw, width = general(Posterior(mixture), statistic)
    with np.errstate(invalid="ignore"):
        return sample(draw, draws, width=width, rng=seed)

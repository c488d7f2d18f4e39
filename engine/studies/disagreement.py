"""How far apart the five statisticians are as n grows. Hjort (1991), section 3."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import Floats, InputError, Seed, generator, split_seed, track
from ..data import as_columns, simulate
from ..dirichlet import METHODS, PRIOR_METHODS, DirichletPrior, one_sample

SIZES = (10, 20, 40, 80, 160, 320, 640)
GROWTH = {"fixed": 0.0, "root_n": 0.5, "n": 1.0}  # the power of n at which a grows
_SAMPLES = 3  # averaged at each n, since a single sample's curve is jagged


@dataclass(frozen=True, eq=False)
class Agreement:
    sizes: Floats
    gaps: dict[str, Floats]  # by the way that a grows
    noise: Floats  # the same gap between reruns of one method


def largest_gap(intervals: Sequence[Sequence[float]], standard_error: float) -> float:
    """The widest disagreement about either end of the interval, in standard errors."""
    return float(np.ptp(intervals, axis=0).max() / standard_error) if 0 < standard_error < np.inf else np.nan


def agreement(
    source: Any, statistic: Any, prior: DirichletPrior, *, level: float, draws: int = 2000, rng: Seed = None
) -> Agreement:
    """Gaps on samples from a named population, or from data taken as the population. `prior.a` holds at n = 10."""
    gaps = np.full((_SAMPLES, len(SIZES), len(GROWTH) + 1), np.nan)
    for repeat, seed in enumerate(track(split_seed(rng, _SAMPLES))):
        rows = _sample(source, SIZES[-1], seed)
        for index, n in enumerate(track(SIZES, SIZES)):
            try:
                gaps[repeat, index] = _gaps(rows.head(n), statistic, prior, level, draws, seed)
            except InputError:
                continue  # a small resample may hold one value only, and then has no skewness, say
    if np.isnan(gaps).all():
        raise InputError("These data vary too little to measure disagreement in standard errors.")
    means = np.ma.masked_invalid(gaps).mean(axis=0).filled(np.nan).T
    return Agreement(np.array(SIZES, float), dict(zip(GROWTH, means[:-1], strict=True)), means[-1])


def _sample(source: Any, n: int, seed: int) -> pd.DataFrame:
    if isinstance(source, str):
        return simulate(source, n, rng=seed).frame
    rows = as_columns(source).dropna()
    return rows.iloc[generator(seed).integers(len(rows), size=n)]


def _gaps(
    rows: pd.DataFrame, statistic: Any, prior: DirichletPrior, level: float, draws: int, seed: int
) -> list[float]:
    seeds = iter(split_seed(seed + len(rows), 16))

    def run(method: str, a: float = 0) -> Any:
        return one_sample(
            rows, statistic, method=method, prior=DirichletPrior(a, prior.base), draws=draws, rng=next(seeds)
        )

    plain = {method: run(method) for method in METHODS if method not in PRIOR_METHODS}
    shared, unit = [result.interval(level) for result in plain.values()], plain["delta"].sd
    gaps = []
    for power in GROWTH.values():
        a = prior.a * (len(rows) / SIZES[0]) ** power
        gaps.append(largest_gap(shared + [run(method, a).interval(level) for method in PRIOR_METHODS], unit))
    reruns = [plain["rubin"].interval(level)] + [run("rubin").interval(level) for _ in range(3)]
    return [*gaps, largest_gap(reruns, unit)]

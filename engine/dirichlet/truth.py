"""The value of a statistic in a known population."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import stats

from ..core import InputError, check_choice
from ..data import get_population
from .given_statistics import as_statistic
from .guess import as_guess
from .statistics import STATISTICS, Probability, Quantile

_CELLS = 100_000


def true_value(population: Any, statistic: Any = "mean", *, columns: Sequence[str] | None = None) -> float:
    """The value of a statistic in a known population.

    Parameters
    ----------
    population : str or SciPy distribution
        One of the names that `simulate` takes, or a distribution.
    statistic : str, Quantile, TrimmedMean, Probability or callable, default "mean"
        As in `one_sample`.
    columns : sequence of {"x", "y"}, optional
        Which columns of a population of pairs to use, in order.

    Returns
    -------
    float
        By formula where there is one, else from a partition of 100,000 cells.

    References
    ----------
    Hjort (1991), section 2A, for the partition.

    Examples
    --------
    >>> round(bl.true_value("exponential", "median"), 4)
    0.6931
    """
    law = get_population(population).law if isinstance(population, str) else population
    if columns is not None and as_guess(law).columns == 2:
        at = ["xy".index(check_choice(name, "A column of the population", ("x", "y"))) for name in columns]
        mean, cov = law.mean[at], law.cov[np.ix_(at, at)]
        law = stats.norm(mean[0], math.sqrt(cov[0, 0])) if len(at) == 1 else stats.multivariate_normal(mean, cov)
    guess = as_guess(law)
    chosen = as_statistic(statistic, guess.cells(16)[0])
    if chosen.columns == 1 and guess.columns > 1:
        raise InputError(f"The {chosen.name} needs a population of one column.")
    if chosen.columns > guess.columns:
        raise InputError(f"The {chosen.name} needs a population of pairs.")
    if isinstance(chosen, Probability):
        ends = (chosen.low, chosen.high) if chosen.category is None else (chosen.category,) * 2
        return guess.mass(*ends)
    if isinstance(chosen, Quantile):
        return float(guess.ppf(np.array(chosen.p)))
    if guess.columns == 1 and len(moments := guess.central_moments) >= 3:
        mean, sd = moments[0], math.sqrt(moments[1])
        known = {"mean": mean, "sd": sd, "variance": moments[1], "skewness": moments[2] / sd**3}
        known["cv"] = sd / mean if mean else math.nan
        for name, value in known.items():
            if chosen is STATISTICS[name]:
                return value
    points, shares = guess.cells(_CELLS)
    return float(chosen(points, shares[None] / shares.sum())[0])

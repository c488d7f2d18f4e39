"""Named populations to simulate from, for which the true value of any statistic is known."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from scipy import stats

from ..core import Seed, check_choice, check_count, generator
from .table import Table


@dataclass(frozen=True)
class Population:
    title: str
    law: Any  # a frozen SciPy distribution


POPULATIONS = {
    "normal": Population("Normal (mean 10, sd 2)", stats.norm(10, 2)),
    "exponential": Population("Exponential (mean 1)", stats.expon()),
    "lognormal": Population("Lognormal (strongly skewed)", stats.lognorm(1)),
    "uniform": Population("Uniform (0 to 1)", stats.uniform()),
    "t": Population("Student t (5 df, heavy tails)", stats.t(5)),
    "u_shaped": Population("U-shaped (beta ½, ½)", stats.beta(0.5, 0.5)),
    "poisson": Population("Poisson counts (mean 4)", stats.poisson(4)),
    "coin": Population("Yes or no (30% ones)", stats.bernoulli(0.3)),
    "pairs": Population("Normal pairs (correlation 0.6)", stats.multivariate_normal([10, 20], [[4, 3.6], [3.6, 9]])),
}


def get_population(name: str) -> Population:
    return POPULATIONS[check_choice(name, "The population", POPULATIONS)]


def simulate(population: str, n: int, *, rng: Seed = None) -> Table:
    """A random sample from a named population.

    Parameters
    ----------
    population : {"normal", "exponential", "lognormal", "uniform", "t", "u_shaped", "poisson", "coin", "pairs"}
        The law to draw from.
    n : int
        The number of rows.
    rng : int or numpy.random.Generator, optional
        With one seed, a larger `n` extends a smaller.

    Returns
    -------
    Table
        With the column x, and y for ``"pairs"``.

    Examples
    --------
    >>> bl.simulate("pairs", 30, rng=1).frame.shape
    (30, 2)
    """
    n = check_count(n, "The sample size n")
    values = get_population(population).law.rvs(size=n, random_state=generator(rng)).reshape(n, -1)
    return Table(pd.DataFrame(values, columns=["x", "y"][: values.shape[1]], dtype=float))

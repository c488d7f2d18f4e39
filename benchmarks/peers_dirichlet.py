"""The five statisticians beside scipy, foostrap, bayesian_bootstrap and NumPy's own generator."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import bayesian_bootstrap
import numpy as np
from foostrap import foostrap
from scipy import stats

import engine as bl
from engine.core import thread_count
from engine.dirichlet import METHODS

from .timing import Comparison, in_turns

N = DRAWS = 10_000
_SCIPY_BATCH = 100
_X = np.random.default_rng(0).lognormal(size=N)
_PRIOR = bl.DirichletPrior(10, stats.lognorm(1))


def _ours(statistic: str, method: str, kind: str = "equal_tailed") -> Any:
    return bl.one_sample(_X, statistic, method=method, prior=_PRIOR, draws=DRAWS, rng=1).interval(0.95, kind)


def _scipy(statistic: Any, method: str) -> Any:
    return stats.bootstrap((_X,), statistic, n_resamples=DRAWS, batch=_SCIPY_BATCH, method=method, rng=1)


def _only_exponentials() -> None:
    """NumPy at its quickest: its fastest generator, filling a buffer that stays in the cache."""
    workers = thread_count()

    def fill(seed: int) -> None:
        rng, buffer = np.random.Generator(np.random.SFC64(seed)), np.empty((10, N))
        for _ in range(DRAWS // 10 // workers):
            rng.standard_exponential(out=buffer)

    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(fill, range(workers)))


def comparisons() -> Iterator[Comparison]:
    estimate, ours, scipy, compiled = in_turns(
        partial(bl.estimate, _X, "mean", draws=DRAWS, rng=1),
        partial(_ours, "mean", "efron", "bca"),
        partial(_scipy, np.mean, "BCa"),
        partial(foostrap, _X, statistic="mean", boot_samples=DRAWS, random_state=1),
    )
    yield Comparison("`bl.estimate` of the mean", "scipy's BCa", estimate, scipy, 1)
    yield Comparison("mean with BCa", "`scipy.stats.bootstrap`", ours, scipy, 1 / 6)
    yield Comparison("mean with BCa", "foostrap", ours, compiled, 1)

    rubin, exact, hjort, theirs, exponentials = in_turns(
        *(partial(_ours, "mean", method) for method in ("rubin", "exact", "hjort")),
        partial(bayesian_bootstrap.mean, _X, DRAWS, seed=1),
        _only_exponentials,
    )
    yield Comparison("Rubin's mean", "`bayesian_bootstrap.mean`", rubin, theirs, 1 / 4)
    yield Comparison("Rubin's mean", "only NumPy's exponentials", rubin, exponentials, 1)
    yield Comparison("exact Bayes mean, a = 10", "our Rubin", exact, rubin, 1.5)
    yield Comparison("Hjort's mean, a = 10", "our Rubin", hjort, rubin, 1.5)

    theirs, *five = in_turns(partial(_scipy, np.median, "percentile"), *(partial(_ours, "median", m) for m in METHODS))
    yield Comparison("median, slowest of the five", "scipy's percentile median", max(five), theirs, 1 / 100)

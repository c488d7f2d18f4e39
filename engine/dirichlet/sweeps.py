"""The five statisticians of Hjort (1991), section 3, along a path of n and a, on common random numbers.

One seed is not enough for that, since n and a change how a scheme spends its stream. Here each random number has one
task for the whole path: a point's exponential, the gamma variate of a cell of F0, or one pick of a resample.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from ..core import CommonGammas, Draws, Floats, InputError, Seed, sample
from ..data import as_columns
from .estimand import Estimand, prepare
from .exact_laws import exact_law
from .functional import MomentStatistic
from .guess import Cells
from .one_group import delta_draws
from .prior import DirichletPrior
from .schemes import METHODS, make_scheme
from .statistics import Probability

_DRAWN = METHODS[:4]
_CELLS = 96
_MOST_WEIGHTS = 40_000_000  # for one method along the whole path
_SORTING = 4  # how much more a statistic costs that takes more than moments
_FEWEST_DRAWS = 1000


def sweep_methods(
    x: Any, statistic: Any, base: Any, path: Sequence[tuple[int, float]], *, draws: int, rng: Seed = None
) -> list[dict[str, Draws]]:
    """Each method's draws for each (n, a) of the path, from the first n of x's complete rows and the guess `base`.

    A method is left out where the statistic is undefined. A long path, or a large n or a, gets fewer draws.
    """
    rows = as_columns(x).iloc[: max(n for n, _ in path)]
    stops = [prepare(rows.iloc[:n], statistic, DirichletPrior(a, base if a else None)) for n, a in path]
    if isinstance(statistic, Probability) and statistic.category is not None:
        points = (rows.iloc[:, 0] == statistic.category).to_numpy(dtype=float)
    else:
        points = rows.to_numpy(dtype=float).reshape(len(rows), *stops[0].sample.points.shape[1:])
    laws = [[exact_law(make_scheme(one, stop.mixture), stop.statistic) for one in _DRAWN] for stop in stops]
    common = _CommonDraws(points, stops, np.array([[law is None for law in row] for row in laws]))
    draws = min(draws, max(_FEWEST_DRAWS, int(_MOST_WEIGHTS / max(common.cost, 1))))
    drawn = sample(common.draw, draws, width=common.width, rng=rng)
    # A known law needs no random numbers at all.
    shares = (np.arange(min(draws, _FEWEST_DRAWS)) + 0.5) / min(draws, _FEWEST_DRAWS)
    found: list[dict[str, Draws]] = [{} for _ in stops]
    for index, stop in enumerate(stops):
        for place, (method, law) in enumerate(zip(_DRAWN, laws[index], strict=True)):
            values = drawn[:, index, place] if law is None else law.ppf(shares)
            if np.isfinite(values).any():
                found[index][method] = Draws(values, estimate=stop.estimate)
        if math.isfinite(stop.estimate):
            with suppress(InputError):
                found[index]["delta"] = delta_draws(stop.estimate, [stop.sample.influence(stop.statistic)], draws, ())
    return found


class _CommonDraws:
    """`wanted` says, for each stop and each method that draws, whether it is to be simulated."""

    def __init__(self, points: Floats, stops: Sequence[Estimand], wanted: np.ndarray) -> None:
        self.points, self.stops, self.wanted, self.statistic = points, stops, wanted, stops[0].statistic
        heaviest = max(stops, key=lambda stop: stop.mixture.a).mixture
        self.cells: Cells = points[:0], np.empty(0)
        if heaviest.a:
            count = max(_CELLS, math.ceil(6 * math.sqrt(heaviest.a)))
            self.cells = heaviest.guess.cells(count) if points.ndim == 1 else heaviest.guess.partition(heaviest.a)
        self.picks = max(math.ceil(stop.mixture.size) for stop in stops)
        self.width = self.picks + self.cells[1].size
        sizes = np.array([stop.mixture.size + self.cells[1].size * bool(stop.mixture.a) for stop in stops])
        self.cost = sizes[wanted.any(axis=1)].sum() * (1 if isinstance(self.statistic, MomentStatistic) else _SORTING)
        # A pick that keeps its rank among the data changes least when more data come.
        rank = points if points.ndim == 1 else np.nan_to_num(self.statistic.influence(points))
        self.orders = [np.argsort(rank[: stop.sample.n], kind="stable") for stop in stops]

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Of shape (size, stops, methods)."""
        found = np.full((size, *self.wanted.shape), np.nan)
        if not self.wanted.any():
            return found
        cells, shares = self.cells
        exponentials = rng.standard_exponential((size, len(self.points)))
        places, tosses = rng.random((2, size, self.picks))
        new = rng.choice(shares.size, (size, self.picks), p=shares / shares.sum()) if shares.size else None
        gammas = CommonGammas(rng, (size, shares.size))
        masses = lru_cache(1)(lambda a: np.exp(gammas.logs(a * shares)))

        def posterior(index: int, a: float) -> Floats:
            order = self.orders[index]
            if not a:
                return self.statistic.of_weights(self.points[order], exponentials[:, order])
            weights = np.hstack([exponentials[:, order], masses(a)])
            return self.statistic.of_weights(np.concatenate([self.points[order], cells]), weights)

        def resampled(index: int, a: float) -> Floats:
            points = self.points[self.orders[index]]
            n, count = len(points), len(points) + math.ceil(a)
            chosen = (places[:, :count] * n).astype(np.intp)
            if a and new is not None:
                chosen = np.where(tosses[:, :count] < a / (n + a), n + new[:, :count], chosen)
                points = np.concatenate([points, cells])
            flat = (chosen + len(points) * np.arange(size)[:, None]).ravel()
            weights = np.bincount(flat, minlength=size * len(points)).reshape(size, -1).astype(float)
            weights[np.arange(size), chosen[:, -1]] -= -a % 1  # the last pick counts for a's fractional part
            return self.statistic.of_weights(points, weights)

        known: dict[tuple[Any, ...], Floats] = {}
        for index, place in np.argwhere(self.wanted):
            stop, method = self.stops[index], _DRAWN[place]
            scheme = posterior if method in ("exact", "rubin") else resampled
            a = stop.mixture.a if method in ("exact", "hjort") else 0
            if (key := (scheme, stop.sample.n, a)) not in known:
                known[key] = scheme(index, a)
            found[:, index, place] = known[key]
        return found

"""Random distribution functions, and bands for F. Hjort (1991), 9F."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import (
    Band,
    Bools,
    Floats,
    InputError,
    Notes,
    Seed,
    check_choice,
    check_draws,
    pointwise_band,
    sample,
    simultaneous_band,
    split_seed,
    with_warnings,
)
from .doubts import prior_notes
from .estimand import prepare
from .prior import DirichletPrior, Mixture
from .schemes import METHODS, PRIOR_METHODS, ignores, unused

_DATA_POINTS = 80
_EVEN_POINTS = 80
_PRIOR_PATHS = 50
_BAND_RANGE = 0.02  # outside these tails the standardised deviations are too wild to share one bound


@dataclass(frozen=True, eq=False, repr=False)
class RandomDistribution:
    """Draws of the distribution function F on a grid, as `distribution` returns them.

    Attributes
    ----------
    grid : ndarray
        The points at which F is drawn.
    mean, empirical : ndarray
        The posterior mean of F, and the data's own c.d.f.
    paths : ndarray
        The draws, one a row.
    prior_guess, prior_paths : ndarray or None
        F0, and draws from the prior, if there is one.
    notes : tuple of Note
        Doubts about the result, and rows left out.

    References
    ----------
    Hjort (1991), section 9F.

    Examples
    --------
    >>> random = bl.distribution([1, 2, 3, 4, 10], method="rubin", rng=1)
    >>> low, high = random.band(0.9, "simultaneous")
    >>> bool(np.all((low <= random.mean) & (random.mean <= high)))
    True
    """

    grid: Floats
    mean: Floats
    empirical: Floats
    paths: Floats
    prior_guess: Floats | None
    prior_paths: Floats | None
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(f"RandomDistribution({len(self.paths):,} draws at {self.grid.size} points)", self.notes)

    def band(self, level: float = 0.95, kind: str = "pointwise", *, between: tuple[float, float] | None = None) -> Band:
        """A "pointwise" or "simultaneous" band.

        The second holds the whole curve `between` two values, widened to points of the grid; by default, all but the
        outer 2% of either tail. Elsewhere, and beyond the data if there is no prior, a band claims only that F never
        falls.
        """
        uncertain = (self.mean > 0) & (self.mean < 1)
        chosen = uncertain if between is None else uncertain & self._covering(between)
        if between is not None and not chosen.any():
            raise InputError(f"F is 0 or 1 from {between[0]:g} to {between[1]:g}. Choose a range with data.")
        if check_choice(kind, "The kind of band", ("pointwise", "simultaneous")) == "pointwise":
            (low, high), claimed = pointwise_band(self.paths, level), chosen
        else:
            claimed = (self.mean >= _BAND_RANGE) & (self.mean <= 1 - _BAND_RANGE) if between is None else chosen
            scale = np.where(claimed, np.sqrt(self.mean * (1 - self.mean)), 0)
            low, high = simultaneous_band(self.paths, self.mean, scale, level)
        if self.prior_guess is not None:  # only F0 can rule a stretch out
            claimed = claimed | (self.mean == 0) | (self.mean == 1)
        # F never falls, so the limits carry over to the tails and may be made monotone at no cost in coverage.
        low = np.maximum.accumulate(np.where(claimed, low, 0).clip(0, 1))
        high = np.minimum.accumulate(np.where(claimed, high, 1).clip(0, 1)[::-1])[::-1]
        return Band(low, high)

    def _covering(self, between: tuple[float, float]) -> Bools:
        if np.shape(between) != (2,) or not between[0] < between[1]:
            raise InputError("The band's range must be two values, the lower one first.")
        first, last = np.searchsorted(self.grid, between[0], side="right") - 1, np.searchsorted(self.grid, between[1])
        return (np.arange(self.grid.size) >= first) & (np.arange(self.grid.size) <= last)


def distribution(
    x: Any, *, method: str = "exact", prior: DirichletPrior | None = None, draws: int = 2000, rng: Seed = None
) -> RandomDistribution:
    """Draw the distribution function F, exactly at the points of a grid.

    Parameters
    ----------
    x : array_like
        One column of numbers. Missing values are left out.
    method : {"exact", "hjort", "rubin", "efron"}, default "exact"
        As in `one_sample`.
    prior : DirichletPrior, optional
        For "exact" and "hjort".
    draws : int, default 2,000
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same numbers.

    Returns
    -------
    RandomDistribution

    References
    ----------
    Hjort (1991), section 9F.

    Examples
    --------
    >>> random = bl.distribution([1, 2, 3, 4, 10], method="rubin", rng=1)
    >>> low, high = random.band(0.9, "simultaneous")
    >>> bool(np.all((low <= random.mean) & (random.mean <= high)))
    True
    """
    check_choice(method, "The method", METHODS[:4])
    estimand = prepare(x, "median", prior if method in PRIOR_METHODS else None)
    mixture = estimand.mixture
    grid = _grid(mixture)
    mean = mixture.cdf(grid)
    own_seed, prior_seed = split_seed(rng, 2)
    draw = _dirichlet_paths if method in ("exact", "rubin") else _resampled_paths
    paths = draw(mean, mixture.size, check_draws(draws), own_seed)
    guess = mixture.guess.cdf(grid) if mixture.a else None
    prior_paths = None if guess is None else _dirichlet_paths(guess, mixture.a, _PRIOR_PATHS, prior_seed)
    notes = estimand.notes + prior_notes(mixture) + unused(method, prior=ignores(method, prior))
    return RandomDistribution(grid, mean, mixture.sample.cdf(grid), paths, guess, prior_paths, notes)


def _grid(mixture: Mixture) -> Floats:
    marks = np.unique(mixture.sample.points)
    if marks.size > _DATA_POINTS:
        marks = np.unique(np.quantile(mixture.sample.points, np.linspace(0, 1, _DATA_POINTS), method="inverted_cdf"))
    ends = np.r_[marks[[0, -1]], mixture.guess.ppf(np.array([0.02, 0.98])) if mixture.a else []]
    margin = np.ptp(ends) / 20 or 1
    even = np.linspace(ends.min() - margin, ends.max() + margin, _EVEN_POINTS)
    return np.unique(np.r_[even, marks, np.nextafter(marks, -np.inf)])


def _cells(cdf: Floats) -> Floats:
    return np.diff(cdf, prepend=0, append=1).clip(0)


def _dirichlet_paths(cdf: Floats, mass: float, draws: int, seed: int) -> Floats:
    shapes = mass * _cells(cdf)

    def draw(rng: np.random.Generator, size: int) -> Floats:
        # Gamma(s) is Gamma(s + 1)·U^(1/s). In logs this survives the tiny shapes at which Gamma(s) underflows.
        logs = np.log(rng.standard_gamma(shapes + 1, (size, shapes.size)))
        logs -= rng.standard_exponential(logs.shape) / np.maximum(shapes, 1e-290)
        running = np.cumsum(np.exp(logs - logs.max(axis=1, keepdims=True)), axis=1)
        return running[:, :-1] / running[:, -1:]

    return sample(draw, draws, width=shapes.size, rng=seed)


def _resampled_paths(cdf: Floats, mass: float, draws: int, seed: int) -> Floats:
    cells = _cells(cdf)

    def draw(rng: np.random.Generator, size: int) -> Floats:
        counts = rng.multinomial(int(mass), cells / cells.sum(), size)
        return (np.cumsum(counts[:, :-1], axis=1) + mass % 1 * (rng.random((size, 1)) < cdf)) / mass

    return sample(draw, draws, width=cells.size, rng=seed)

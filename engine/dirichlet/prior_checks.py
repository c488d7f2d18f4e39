"""Two checks on a Dirichlet prior: how far the answer moves with a, and whether the data contradict the prior."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import (
    Band,
    Draws,
    Floats,
    InputError,
    Notes,
    Seed,
    check_choice,
    check_draws,
    pointwise_band,
    sample,
    split_seed,
    track,
    warning,
    with_warnings,
)
from .estimand import guess_for, prepare
from .guess import Guess
from .prior import MAX_PRIOR_SIZE, DirichletPrior, Mixture, check_prior
from .prior_size import one_column
from .schemes import PRIOR_METHODS, make_scheme
from .shortcuts import draw_statistic

_SHARES_OF_N = (0.01, 0.03, 0.1, 0.3, 1, 3, 10)
_COARSE_CELLS = 64
_COARSE_FROM = 5  # from this a on, the sticks would outnumber the coarse cells
_CUTS = 32
_CURVE_POINTS = 150
_CONFLICT_BELOW = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class PriorSensitivity:
    """A statistic's posterior at several prior sample sizes, as `prior_sensitivity` returns it.

    Attributes
    ----------
    sizes : ndarray
        The values of a, in ascending order.
    posteriors : tuple of Draws
        One for each size.
    medians : ndarray
        Their medians.
    notes : tuple of Note
        Doubts about the result, and rows left out.

    References
    ----------
    Hjort (1991), section 6.

    Examples
    --------
    >>> curve = bl.prior_sensitivity([1, 2, 3, 4, 10], base=stats.norm(20, 1), sizes=[0, 500], rng=1)
    >>> curve.medians.round().tolist()
    [4.0, 20.0]
    """

    sizes: Floats
    posteriors: tuple[Draws, ...]
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(f"PriorSensitivity(a from {self.sizes[0]:g} to {self.sizes[-1]:g})", self.notes)

    @property
    def medians(self) -> Floats:
        return np.array([posterior.median for posterior in self.posteriors])

    def band(self, level: float = 0.95) -> Band:
        """The equal-tailed interval at each size."""
        return Band(*np.array([posterior.interval(level) for posterior in self.posteriors]).T)


class _CoarseGuess(Guess):
    """F0 with a partition fine enough for a plotted curve, at an eighth of the cost."""

    fewest_cells = _COARSE_CELLS


def prior_sensitivity(
    x: Any,
    statistic: Any = "mean",
    *,
    base: Any = None,
    sizes: Sequence[float] | None = None,
    method: str = "exact",
    draws: int = 2000,
    rng: Seed = None,
) -> PriorSensitivity:
    """Follow the posterior as the prior sample size a grows, with F0 fixed.

    Parameters
    ----------
    x : array_like
        The data, as in `one_sample`.
    statistic : str, Quantile, TrimmedMean, Probability or callable, default "mean"
        As in `one_sample`.
    base : SciPy distribution or Categorical, optional
        The guess F0; by default a normal fitted to the data.
    sizes : sequence of float, optional
        The values of a; by default 0, and from a hundredth of n to ten times n.
    method : {"exact", "hjort"}, default "exact"
        As in `one_sample`.
    draws : int, default 2,000
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same numbers.

    Returns
    -------
    PriorSensitivity

    References
    ----------
    Hjort (1991), section 6.

    Examples
    --------
    >>> curve = bl.prior_sensitivity([1, 2, 3, 4, 10], base=stats.norm(20, 1), sizes=[0, 500], rng=1)
    >>> curve.medians.round().tolist()
    [4.0, 20.0]
    """
    check_choice(method, "The method", PRIOR_METHODS)
    draws = check_draws(draws)
    estimand = prepare(x, statistic, DirichletPrior(1, base))
    data, guess = estimand.sample, estimand.mixture.guess
    if sizes is None:
        sizes = [0, *(min(share * data.n, MAX_PRIOR_SIZE) for share in _SHARES_OF_N)]
    chosen = np.unique([float(DirichletPrior(a).a) for a in sizes])
    if chosen.size == 0:
        raise InputError("Give at least one prior sample size a.")
    coarse = type(guess) is Guess and not guess.discrete
    guess = _CoarseGuess(guess.law) if coarse else guess
    # One seed for every a keeps the data's weights alike, so the curve shows the prior and not the noise.
    (seed,) = split_seed(rng, 1)
    posteriors = []
    for a in track(chosen.tolist()):
        scheme = make_scheme(method, Mixture(data, a, guess), "partition" if coarse and a >= _COARSE_FROM else "auto")
        posteriors.append(Draws(draw_statistic(scheme, estimand.statistic, draws, seed), estimate=estimand.estimate))
    return PriorSensitivity(chosen, tuple(posteriors), estimand.notes)


@dataclass(frozen=True, eq=False, repr=False)
class PriorConflict:
    """A prior predictive check and the curves that show it, as `prior_conflict` returns them.

    Attributes
    ----------
    p_value : float
        The share of samples drawn under the prior that lie as far from F0 as the data do.
    flagged : bool
        Whether that is below 5%.
    explanation : str
        The verdict in words.
    grid, empirical, prior_guess : ndarray
        Points, and the data's c.d.f. and F0 at them.
    cuts, paths : ndarray
        Quantiles of F0, and at them the c.d.f. of each sample drawn under the prior, one a row.
    notes : tuple of Note
        Doubts about the result, and rows left out.

    References
    ----------
    Hjort (1991), section 6A, for the distance.

    Examples
    --------
    >>> bl.prior_conflict([1, 2, 3, 4, 10], bl.DirichletPrior(10, stats.norm(50, 1)), rng=1).flagged
    True
    """

    p_value: float
    explanation: str
    grid: Floats
    empirical: Floats
    prior_guess: Floats
    cuts: Floats
    paths: Floats
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(f"PriorConflict(p_value={self.p_value:.3g}, flagged={self.flagged})", self.notes)

    @property
    def flagged(self) -> bool:
        return self.p_value < _CONFLICT_BELOW

    def band(self, level: float = 0.95) -> Band:
        """Where the prior expects Fn at each cut."""
        return pointwise_band(self.paths, level)


def prior_conflict(x: Any, prior: DirichletPrior, *, draws: int = 2000, rng: Seed = None) -> PriorConflict:
    """Check whether the data contradict a prior.

    It finds how often n values drawn under the prior lie as far from F0 as the data do. The distance has Anderson
    and Darling's weight, 1/(F0(1 - F0)), without which a guess that is much too narrow would pass. It is taken on a
    partition, so that the cost doesn't grow with n.

    Parameters
    ----------
    x : array_like
        One column of numbers. Missing values are left out.
    prior : DirichletPrior
        The prior to check.
    draws : int, default 2,000
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same numbers.

    Returns
    -------
    PriorConflict

    References
    ----------
    Hjort (1991), section 6A, for the distance. The check is not in the paper.

    Examples
    --------
    >>> bl.prior_conflict([1, 2, 3, 4, 10], bl.DirichletPrior(10, stats.norm(50, 1)), rng=1).flagged
    True
    """
    data, prior, draws = one_column(x), check_prior(prior), check_draws(draws)
    guess, notes = guess_for(data, prior.base), data.notes
    if prior.base is None:
        notes += (
            warning("fitted_prior", "F0 was fitted to these same data, so this check will seldom find a conflict."),
        )
    cuts = np.unique(guess.ppf((np.arange(_CUTS) + 0.5) / _CUTS))
    guessed = guess.cdf(cuts)
    paths = _predicted_paths(guessed, prior.a, data.n, draws, rng)
    variances = np.where(guessed < 1, guessed * (1 - guessed), np.inf)
    distances = np.sum((np.vstack([data.cdf(cuts), paths]) - guessed) ** 2 / variances, axis=1)
    p_value = float(np.mean(distances >= distances[0] * (1 - 1e-12))) if prior.a else 1.0
    notes += _impossible_notes(data.points, guess) if prior.a else ()

    ends = np.r_[data.points[[0, -1]], guess.ppf(np.array([0.005, 0.995]))]
    marks = Mixture(data).ppf((np.arange(_CURVE_POINTS) + 0.5) / _CURVE_POINTS)
    grid = np.unique(np.r_[marks, ends, np.linspace(ends.min(), ends.max(), _CURVE_POINTS), cuts])
    explanation = _verdict(p_value, prior.a, data.n)
    notes += (warning("prior_conflict", explanation),) if p_value < _CONFLICT_BELOW else ()
    return PriorConflict(p_value, explanation, grid, data.cdf(grid), guess.cdf(grid), cuts, paths, notes)


def _predicted_paths(cdf: Floats, a: float, n: int, draws: int, rng: Seed) -> Floats:
    cells = np.diff(cdf, prepend=0, append=1).clip(1e-200)

    def draw(stream: np.random.Generator, size: int) -> Floats:
        if a < 1e-6:  # the limit: F is a single point from F0
            return (stream.random((size, 1)) < cdf).astype(float)
        return np.cumsum(stream.multinomial(n, stream.dirichlet(a * cells, size))[:, :-1], axis=1) / n

    return sample(draw, draws, width=cells.size, rng=rng)


def _impossible_notes(points: Floats, guess: Guess) -> Notes:
    """A stray value hardly moves the distance, and does the posterior no harm, but it may show a wrong family."""
    cdf = guess.cdf(points)
    odd = cdf == guess.cdf(np.nextafter(points, -np.inf)) if guess.discrete else np.minimum(cdf, 1 - cdf) < 1e-12
    if not odd.any():
        return ()
    text = f"F0 gives next to no probability to {odd.sum():,} of the values, such as {points[odd][0]:.10g}."
    return (warning("outside_prior", text),)


def _verdict(p_value: float, a: float, n: int) -> str:
    if a == 0:
        return "With a = 0 the prior has no weight, so it can't conflict with the data."
    p = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"
    if p_value >= _CONFLICT_BELOW:
        return f"No clear conflict: samples drawn under this prior can stray as far from F0 as the data do ({p})."
    return (
        f"The prior conflicts with the data: samples drawn under it seldom stray so far from F0 ({p}). It still takes "
        f"{100 * a / (a + n):.3g}% of the weight, however badly it fits. Lower a, or move or widen F0."
    )

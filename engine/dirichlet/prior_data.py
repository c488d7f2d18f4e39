"""Priors taken from data: by moments, from earlier measurements, and from a training split. Hjort (1991), section 6."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from ..core import Floats, InputError, Notes, Seed, check_choice, check_count, check_number, generator, with_warnings
from ..data import clean_numbers
from .families import FAMILIES, fitted_guess, moment_parameters, prior_guess
from .guess import Categorical
from .prior import DirichletPrior
from .prior_size import one_column

SKEWED = "shifted_gamma"
SMOOTHED = "smoothed"
_STEPS = 8  # cells of the smoothed law to one bandwidth
_REACH = 6  # bandwidths at which the kernel is cut off


def _check_spread(values: Floats, whose: str) -> None:
    if np.ptp(values) == 0:
        raise InputError(f"All {whose} are the same, so they show no spread for F0. Choose data that vary.")


def moment_guess(family: str, x: Any, *, a: float) -> Any:
    """Make the guess F0 under which the prior expects the data's mean and variance.

    F scatters about F0, so F0 must be wider than the data: σ0² = s²(a + 1)/a.

    Parameters
    ----------
    family : str
        One of those of `prior_guess`, or "shifted_gamma", which also fits the third moment. A family with one
        parameter fits the mean alone.
    x : array_like
        One column of numbers. Missing values are left out.
    a : float
        The prior sample size, above 0.

    Returns
    -------
    frozen SciPy distribution
        For the `base` of a `DirichletPrior`.

    References
    ----------
    Hjort (1991), section 6A.

    Examples
    --------
    >>> round(float(bl.moment_guess("normal", [1, 2, 3, 4, 10], a=4).std()), 2)
    3.95
    """
    check_choice(family, "The family of F0", [*FAMILIES, SKEWED])
    if check_number(a, "The prior sample size a", at_least=0) == 0:
        raise InputError("The moment fit divides by a, so it needs a above 0. Raise the prior sample size a.")
    values = one_column(x, at_least=3 if family == SKEWED else 2).points
    _check_spread(values, "values")
    mean, sd = float(values.mean()), float(values.std(ddof=1)) * math.sqrt((a + 1) / a)
    if family == SKEWED:
        third = float(stats.kstat((values - mean) / sd, 3)) * (a + 1) * (a + 2) / a**2
        return stats.pearson3(third, mean, sd)
    if family == "beta" and 0 < mean < 1 and sd**2 >= mean * (1 - mean):
        raise InputError(f"No Beta distribution is as wide as a = {a:g} needs (sd {sd:.3g}). Raise a.")
    return prior_guess(family, **moment_parameters(family, mean, sd))


def prior_from_data(earlier: Any, family: str = SMOOTHED) -> DirichletPrior:
    """Make a prior from earlier measurements of the same thing.

    Parameters
    ----------
    earlier : array_like
        The earlier values.
    family : str, default "smoothed"
        "smoothed" for a kernel estimate of their distribution, or a family of `prior_guess` to fit to them.

    Returns
    -------
    DirichletPrior
        Its a is the number of earlier values.

    References
    ----------
    Hjort (1991), section 6A.

    Examples
    --------
    >>> bl.prior_from_data([3, 5, 9, 4]).a
    4
    """
    check_choice(family, "The family of F0", [SMOOTHED, *FAMILIES])
    try:
        values = one_column(earlier).points
    except InputError as error:
        raise InputError(f"For the earlier data: {error}") from None
    _check_spread(values, "the earlier values")
    return DirichletPrior(len(values), _smoothed(values) if family == SMOOTHED else fitted_guess(family, values))


class _Histogram(stats.rv_histogram):
    """Samples by counting into cells and shuffling, which is quicker than searching the c.d.f. for every value."""

    def __init__(self, histogram: tuple[Floats, Floats], **options: Any) -> None:
        super().__init__(histogram, **options)
        self.masses, self.edges = histogram

    def _rvs(self, size: Any = None, random_state: Any = None) -> Floats:
        counts = random_state.multinomial(math.prod(size), self.masses)
        values = np.repeat(self.edges[:-1], counts)
        values += np.repeat(np.diff(self.edges), counts) * random_state.random(values.size)
        random_state.shuffle(values)
        return values.reshape(size)


def _smoothed(values: Floats) -> Any:
    """A normal kernel estimate at Silverman's bandwidth, rescaled to the values' own mean and sd.

    It is held as a fine histogram, whose c.d.f. and quantiles cost the same for any number of values.
    """
    mean, sd = float(values.mean()), float(values.std(ddof=1))
    spread = min(sd, stats.iqr(values) / 1.34) or sd
    step = max(0.9 * spread * len(values) ** -0.2 / _STEPS, 1e-9 * sd)
    occupied, counts = np.unique(np.round((values - mean) / step), return_counts=True)
    offsets = np.arange(-_REACH * _STEPS, _REACH * _STEPS + 1)
    kernel = special.ndtr((offsets + 0.5) / _STEPS) - special.ndtr((offsets - 0.5) / _STEPS)
    cells = (occupied[:, None] + offsets).ravel()
    starts = np.union1d(cells, cells + 1)  # the gap after a run of cells becomes one empty cell
    totals = np.bincount(np.searchsorted(starts, cells), np.outer(counts, kernel).ravel())
    mass = totals / totals.sum()
    centre = np.sum(mass * (starts[:-1] + 0.5))
    width = math.sqrt(np.sum(mass * (starts[:-1] + 0.5 - centre) ** 2) + 1 / 12)
    return _Histogram((mass, (starts - centre) / width), density=False)(mean, sd)


@dataclass(frozen=True, eq=False, repr=False)
class TrainingSplit:
    """Data split into a prior and the rest, as `training_split` returns them.

    Attributes
    ----------
    training, rest : ndarray
        The values spent on the prior, and the others.
    prior : DirichletPrior
        Its a is the size of the training set, and F0 that set's own distribution.
    notes : tuple of Note
        Doubts about the result, and rows left out.

    References
    ----------
    Hjort (1991), section 6B.

    Examples
    --------
    >>> split = bl.training_split([1, 2, 3, 4, 10], 2, rng=1)
    >>> split.prior.a, len(split.rest)
    (2, 3)
    """

    training: Floats
    rest: Floats
    prior: DirichletPrior
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(
            f"TrainingSplit({self.training.size:,} for the prior, {self.rest.size:,} left)", self.notes
        )


def training_split(x: Any, size: int, *, rng: Seed = None) -> TrainingSplit:
    """Spend a random part of the data on the prior.

    With that prior the rest give Rubin's and Efron's results for all of the data.

    Parameters
    ----------
    x : array_like
        One column of numbers. Missing values are left out.
    size : int
        How many values to spend. At least two must be left.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same split.

    Returns
    -------
    TrainingSplit

    References
    ----------
    Hjort (1991), section 6B.

    Examples
    --------
    >>> split = bl.training_split([1, 2, 3, 4, 10], 2, rng=1)
    >>> split.prior.a, len(split.rest)
    (2, 3)
    """
    notes, values = one_column(x, at_least=3).notes, clean_numbers(x)[0]  # a seed splits the rows as they are given
    size = check_count(size, "The size of the training set")
    if size > len(values) - 2:
        raise InputError(f"The training set must leave two points, so lower its size to {len(values) - 2:,} or less.")
    training, rest = np.split(generator(rng).permutation(values), [size])
    atoms, counts = np.unique(training, return_counts=True)
    empirical = Categorical(dict(zip(atoms.tolist(), counts.tolist(), strict=True)))
    return TrainingSplit(training, rest, DirichletPrior(size, empirical), notes)

"""Estimating the prior sample size a from the data. Hjort (1991), 6A."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

from ..core import Floats, InputError, Notes, check_choice, info, warning, with_warnings
from .estimand import guess_for
from .guess import Guess, as_guess
from .samples import Sample
from .schemes import unused

ESTIMATORS = ("moments", "likelihood")
_CELLS = 2**15

_ROUGH = info(
    "rough_estimate", "This estimate stays rough however large n is: when a is really 5, it ranges from about 1 to 30."
)
FITTED_SIZE_NOTE = warning(
    "fitted_prior", "F0 was fitted to these same data, so it is unduly close to them and the estimate is too large."
)
_TIES = info(
    "ties_as_evidence",
    "The likelihood credits every tie to the Dirichlet process. Ties from rounding or counting make it too small.",
)


@dataclass(frozen=True, repr=False)
class PriorSize:
    """An estimate of the prior sample size, as `estimate_prior_size` returns it.

    Attributes
    ----------
    a : float
        It may be 0 or infinite.
    explanation : str
        What that value means.
    notes : tuple of Note
        Doubts about the result, and rows left out.

    References
    ----------
    Hjort (1991), section 6A.

    Examples
    --------
    >>> bl.estimate_prior_size([1, 2, 3, 4, 10], stats.norm(50, 1)).a
    0.0
    """

    a: float
    explanation: str
    notes: Notes = ()

    def __repr__(self) -> str:
        return with_warnings(f"PriorSize(a={self.a:.4g}, {self.explanation!r})", self.notes)


def one_column(x: Any, *, at_least: int = 2) -> Sample:
    sample = Sample.of(x, at_least=at_least)
    if sample.columns > 1:
        raise InputError(f"Choosing a prior needs one column, but the data have {sample.columns}.")
    return sample


def estimate_prior_size(x: Any, base: Any = None, *, method: str = "moments", measure: Any = None) -> PriorSize:
    """Estimate the prior sample size a from the data.

    Parameters
    ----------
    x : array_like
        One column of numbers. Missing values are left out.
    base : SciPy distribution or Categorical, optional
        The guess F0; by default a normal fitted to the data.
    method : {"moments", "likelihood"}, default "moments"
        From the distance between the data and F0, or from the number of distinct values.
    measure : SciPy distribution, Categorical or "tails", optional
        The weight measure W in that distance, ∫(Fn − F0)² dW: where a misfit counts. By default it is F0.
        ``stats.uniform(low, high - low)`` counts one range evenly, and "tails" is Anderson and Darling's
        dF0 / (F0(1 − F0)).

    Returns
    -------
    PriorSize

    References
    ----------
    Hjort (1991), section 6A.

    Examples
    --------
    >>> bl.estimate_prior_size([1, 2, 3, 4, 10], stats.norm(50, 1)).a
    0.0
    """
    check_choice(method, "The method", ESTIMATORS)
    sample = one_column(x)
    if method == "likelihood":
        notes = sample.notes + unused(method, measure=measure is not None)
        return _by_likelihood(sample.n, np.unique(sample.points).size, notes)
    notes = sample.notes + ((FITTED_SIZE_NOTE,) if base is None else ())
    return _by_moments(sample.points, guess_for(sample, base), measure, notes)


def distance(points: Floats, guess: Guess) -> tuple[float, float]:
    """∫(Fn - F0)² dF0 for ascending points, and ∫F0(1 - F0) dF0, which is 1/6 for a continuous F0."""
    n = len(points)
    if not guess.discrete:
        # The Cramér-von Mises sum, which holds with ties too.
        return float(np.mean((guess.cdf(points) - (np.arange(n) + 0.5) / n) ** 2)) + 1 / (12 * n * n), 1 / 6
    atoms, shares = guess.cells()
    guessed, seen = guess.cdf(atoms), np.searchsorted(points, atoms, side="right") / n
    return float(np.sum(shares * (seen - guessed) ** 2)), float(np.sum(shares * guessed * (1 - guessed)))


def _weighted_distance(points: Floats, guess: Guess, measure: Any) -> tuple[float, float]:
    """∫(Fn - F0)² dW and ∫F0(1 - F0) dW, over a fine partition of W."""
    tails = isinstance(measure, str) and check_choice(measure, "A weight measure given by name", ("tails",))
    try:
        weight = guess if tails else as_guess(measure)
    except InputError:
        weight = None
    if weight is None or weight.columns > 1:
        raise InputError('The weight measure must be a frozen SciPy distribution of one variable, or "tails".')
    places, shares = weight.cells(_CELLS)
    guessed, seen = guess.cdf(places), np.searchsorted(points, places, side="right") / len(points)
    spread = guessed * (1 - guessed)
    if tails:
        shares = shares / np.where(spread > 1e-14, spread, np.inf)
    if shares @ spread < 1e-12:
        raise InputError("The weight measure lies where F0 is 0 or 1, which says nothing of a. Move it to overlap F0.")
    return float(shares @ (seen - guessed) ** 2), float(shares @ spread)


def _by_moments(points: Floats, guess: Guess, measure: Any, notes: Notes) -> PriorSize:
    """Solves E∫(Fn - F0)² dW = (1 + (n - 1)/(a + 1)) / n · ∫F0(1 - F0) dW."""
    n = len(points)
    observed, unit = distance(points, guess) if measure is None else _weighted_distance(points, guess, measure)
    if unit == 0:
        raise InputError("The prior guess F0 is a single value, from which a can't be estimated. Give it some spread.")
    if n * observed <= unit:
        return PriorSize(
            math.inf,
            "The data are as close to F0 as a sample drawn from F0 itself would be, so they set no upper limit on a. "
            "That does not prove F0 right: choose a by how far you trust it.",
            notes,
        )
    if observed >= unit:
        return PriorSize(
            0.0,
            "The data are further from F0 than even the weakest prior expects, so F0 earns no weight. "
            "With a = 0 the methods are Rubin's and Efron's.",
            notes,
        )
    a = (n - 1) / (n * observed / unit - 1) - 1
    explanation = f"A prior worth {a:,.{0 if a >= 100 else 2}f} observations expects data to stray this far from F0."
    return PriorSize(a, explanation, (*notes, _ROUGH))


def _by_likelihood(n: int, distinct: int, notes: Notes) -> PriorSize:
    """The likelihood a^distinct·Γ(a)/Γ(a + n) peaks where the expected number of repeats is the number seen."""
    if distinct == n:
        return PriorSize(
            math.inf,
            f"All {n:,} values differ. Samples from a Dirichlet process repeat values unless a is infinite, so this "
            "is the answer for any data without ties, and it says nothing about F0.",
            notes,
        )
    if distinct == 1:
        return PriorSize(0.0, f"All {n:,} values are the same, which is what a = 0 predicts.", (*notes, _TIES))
    earlier = np.arange(1.0, n)
    log_a = optimize.brentq(
        lambda t: np.sum(earlier / (earlier + math.exp(t))) - (n - distinct), -10, 2 * math.log(n), xtol=1e-10
    )
    explanation = f"A prior of this size expects {distinct:,} distinct values among {n:,}, as seen."
    return PriorSize(math.exp(log_a), explanation, (*notes, _TIES))

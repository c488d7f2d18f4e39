"""Data, statistic and prior, checked against each other and made ready for the schemes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import Floats, InputError, quoted
from ..data import as_columns, check_rows, clean_numbers, complete_rows, levels_of
from .families import fitted_guess
from .functional import Statistic
from .guess import Categorical, FiniteGuess, Guess, as_guess
from .prior import DirichletPrior, Mixture
from .statistics import Probability, as_statistic

FITTED_NOTE = "The prior guess F0 was fitted to these same data, so they count twice and the interval is too narrow."
_MOMENT_NAMES = ("mean", "variance", "third moment", "fourth moment")


@dataclass(frozen=True, eq=False)
class Problem:
    mixture: Mixture
    statistic: Statistic
    notes: tuple[str, ...]


def prepare(x: Any, statistic: Any, prior: DirichletPrior | None) -> Problem:
    if prior is not None and not isinstance(prior, DirichletPrior):
        raise InputError(
            "The prior must be a DirichletPrior, such as DirichletPrior(a=3, base=scipy.stats.norm(5, 2))."
        )
    if isinstance(statistic, Probability) and statistic.category is not None:
        return _prepare_category(x, statistic.category, prior)
    points, notes = clean_numbers(x)
    columns = 1 if points.ndim == 1 else points.shape[1]
    points = np.sort(points) if columns == 1 else points
    chosen = as_statistic(statistic, points)
    if chosen.columns != columns:
        raise InputError(f"The {chosen.name} needs {_columns(chosen.columns)}, but the data have {_columns(columns)}.")
    if prior is None or prior.a == 0:
        return Problem(Mixture(points), chosen, notes)

    guess = as_guess(fitted_guess("normal", points) if prior.base is None else prior.base)
    if guess.columns != columns:
        raise InputError(f"The prior guess F0 is for {_columns(guess.columns)}, but the data have {_columns(columns)}.")
    notes += (FITTED_NOTE,) if prior.base is None else ()
    return Problem(Mixture(points, float(prior.a), guess), chosen, notes + _moment_notes(guess, chosen))


def _columns(count: int) -> str:
    return "one column" if count == 1 else f"{count} columns"


def _moment_notes(guess: Guess, statistic: Statistic) -> tuple[str, ...]:
    if guess.columns > 1 or statistic.moments == 0:
        return ()
    finite = len(guess.central_moments)
    if finite >= min(4, 2 * statistic.moments):
        return ()
    lacking = "mean and sd" if finite < statistic.moments else "sd"
    return (
        f"The prior guess F0 has no finite {_MOMENT_NAMES[finite]}, a moment that the {statistic.name} needs. The "
        f"posterior {lacking} can't be relied on; use the median and the interval, or a lighter-tailed F0.",
    )


def _prepare_category(x: Any, category: Any, prior: DirichletPrior | None) -> Problem:
    """Only in or out of the category matters, so the data become ones and zeros."""
    frame = as_columns(x)
    if frame.shape[1] > 1:
        raise InputError(f"The probability of a category needs one column, but the data have {frame.shape[1]}.")
    frame, notes = complete_rows(frame, labels=list(frame.columns))
    check_rows(len(frame))
    labels = frame.iloc[:, 0]
    points: Floats = np.sort((labels == category).to_numpy(dtype=float))
    if not points.any():
        notes += (f"No row has the category {quoted(category)}.",)
    if prior is None or prior.a == 0:
        return Problem(Mixture(points), Probability(1, 1), notes)
    if prior.base is None:
        share = 1 / len({*levels_of(labels), category})
        notes += ("No prior guess F0 was given, so it takes all categories as equally likely.",)
    elif isinstance(prior.base, Categorical):
        share = prior.base.probabilities.get(category, 0.0)
    elif isinstance(category, str) or as_guess(prior.base).columns > 1:
        raise InputError("For named categories the prior guess F0 must be a Categorical.")
    else:
        share = as_guess(prior.base).mass(category, category)
    if share == 0:
        notes += (f"The prior guess F0 gives no probability to {quoted(category)}.",)
    return Problem(Mixture(points, float(prior.a), FiniteGuess({0: 1 - share, 1: share})), Probability(1, 1), notes)

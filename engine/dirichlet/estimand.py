"""What is to be estimated: a statistic, a sample and a prior, checked against each other."""

import math
from dataclasses import dataclass
from typing import Any

from ..core import InputError, Notes, cached_property, info, quoted, warning
from ..data import as_columns, check_rows, complete_rows, levels_of
from .design_columns import Given
from .families import fitted_guess
from .functional import Statistic
from .given_statistics import as_statistic
from .guess import Categorical, FiniteGuess, Guess, as_guess
from .prior import DirichletPrior, Mixture, check_prior
from .samples import Sample
from .statistics import Probability

FITTED_NOTE = warning(
    "fitted_prior",
    "The prior guess F0 was fitted to these same data, so they count twice and the interval is too narrow.",
)
_MOMENT_NAMES = ("mean", "variance", "third moment", "fourth moment")


@dataclass(frozen=True, eq=False)
class Estimand:
    mixture: Mixture
    statistic: Statistic
    notes: Notes

    @property
    def sample(self) -> Sample:
        return self.mixture.sample

    @cached_property
    def estimate(self) -> float:
        """NaN where it divides by zero."""
        value = self.sample.plug_in(self.statistic)
        return value if math.isfinite(value) else math.nan


def prepare(x: Any, statistic: Any, prior: DirichletPrior | None = None, given: Given | None = None) -> Estimand:
    """`given` holds a caller's arguments `cluster`, `strata` and `weights`."""
    prior = DirichletPrior(0) if prior is None else check_prior(prior)
    if isinstance(statistic, Probability) and statistic.category is not None:
        return _prepare_category(x, statistic.category, prior, given)
    sample = Sample.of(x, given=given)
    chosen = as_statistic(statistic, sample.points)
    _check_columns(f"The {chosen.name} needs", chosen.columns, sample)
    if not prior.a:
        return Estimand(Mixture(sample), chosen, sample.notes)
    guess = guess_for(sample, prior.base)
    notes = sample.notes + ((FITTED_NOTE,) if prior.base is None else ()) + _moment_notes(guess, chosen)
    return Estimand(Mixture(sample, float(prior.a), guess), chosen, notes)


def guess_for(sample: Sample, base: Any) -> Guess:
    """F0; without a base, the normal fitted to the sample."""
    guess = as_guess(fitted_guess("normal", sample.points) if base is None else base)
    _check_columns("The prior guess F0 is for", guess.columns, sample)
    return guess


def _check_columns(opening: str, columns: int, sample: Sample) -> None:
    if columns != sample.columns:
        needed, given = ("one column" if count == 1 else f"{count} columns" for count in (columns, sample.columns))
        raise InputError(f"{opening} {needed}, but the data have {given}.")


def _moment_notes(guess: Guess, statistic: Statistic) -> Notes:
    if guess.columns > 1 or statistic.moments == 0:
        return ()
    finite = len(guess.central_moments)
    if finite >= min(4, 2 * statistic.moments):
        return ()
    lacking = "mean and sd" if finite < statistic.moments else "sd"
    text = (
        f"The prior guess F0 has no finite {_MOMENT_NAMES[finite]}, a moment that the {statistic.name} needs. The "
        f"posterior {lacking} can't be relied on; use the median and the interval, or a lighter-tailed F0."
    )
    return (warning("infinite_moments", text),)


def _prepare_category(x: Any, category: Any, prior: DirichletPrior, given: Given | None) -> Estimand:
    """Only in or out of the category matters, so the data become ones and zeros."""
    frame = as_columns(x)
    if frame.shape[1] > 1:
        raise InputError(f"The probability of a category needs one column, but the data have {frame.shape[1]}.")
    frame, left_out = complete_rows(frame, labels=list(frame.columns))
    check_rows(len(frame))
    labels = frame.iloc[:, 0]
    sample = Sample.of_complete_rows((labels == category).to_numpy(dtype=float), left_out, x, given)
    notes = sample.notes
    if not sample.points.any():
        notes += (warning("category_absent", f"No row has the category {quoted(category)}."),)
    if not prior.a:
        return Estimand(Mixture(sample), Probability(1, 1), notes)
    if prior.base is None:
        share = 1 / len({*levels_of(labels), category})
        notes += (info("even_prior", "No prior guess F0 was given, so it takes all categories as equally likely."),)
    elif isinstance(prior.base, Categorical):
        share = prior.base.probabilities.get(category, 0.0)
    elif isinstance(category, str) or as_guess(prior.base).columns > 1:
        raise InputError("For named categories the prior guess F0 must be a Categorical.")
    else:
        share = as_guess(prior.base).mass(category, category)
    if share == 0:
        notes += (warning("outside_prior", f"The prior guess F0 gives no probability to {quoted(category)}."),)
    return Estimand(Mixture(sample, float(prior.a), FiniteGuess({0: 1 - share, 1: share})), Probability(1, 1), notes)

"""One sample, one statistic, and any of the five statisticians of Hjort (1991), section 3."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core import DEFAULT_DRAWS, Draws, Floats, InputError, Seed, check_choice, check_draws, normal_draws
from .corrections import CORRECTIONS, correct
from .exact_laws import exact_law
from .functional import JACKKNIFE_LIMIT, Statistic
from .prior import DirichletPrior
from .problem import Problem, prepare
from .schemes import METHODS, PRIOR_METHODS, make_scheme
from .shortcuts import draw_statistic

_SMALL_SAMPLE = 15


def one_sample(
    x: Any,
    statistic: Any = "mean",
    *,
    method: str = "exact",
    prior: DirichletPrior | None = None,
    correction: str | None = None,
    construction: str = "auto",
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> Draws:
    """Draws of a statistic of the population behind x.

    `method` is "exact" or "hjort", which use the prior, or "rubin", "efron" or "delta", which don't. `statistic` is
    a name, a Quantile, TrimmedMean or Probability, or a function of (points, weights). `correction` is "bias" or
    "bias_variance", for Hjort's bootstrap. `construction` is "sticks" or "partition", for exact Bayes.
    """
    check_choice(method, "The method", METHODS)
    draws = check_draws(draws)
    if correction is not None:
        check_choice(correction, "The correction", CORRECTIONS)
        if method != "hjort":
            raise InputError("The corrections belong to Hjort's bootstrap. For Efron's, ask for a BCa interval.")
    problem = prepare(x, statistic, prior if method in PRIOR_METHODS else None)
    points, chosen = problem.mixture.points, problem.statistic
    estimate = chosen.plug_in(points)
    if math.isnan(estimate) and not problem.mixture.a:
        raise InputError(
            f"The {chosen.name} is undefined for these data: it divides by a spread or a mean of zero. "
            "Choose another statistic or column."
        )
    notes = problem.notes + sample_notes(problem)
    if method == "delta":
        return delta_draws(estimate, [chosen.influence(points)], draws, notes)

    scheme = make_scheme(method, problem.mixture, construction)
    values = draw_statistic(scheme, chosen, draws, rng)
    return Draws(
        values if correction is None else correct(values, scheme.mixture, chosen, correction),
        estimate=estimate,
        acceleration=acceleration([bca_influence(chosen, points)]) if method == "efron" else None,
        law=exact_law(scheme, chosen) if correction is None else None,
        notes=notes + undefined_notes(values, chosen.name),
    )


def sample_notes(problem: Problem) -> tuple[str, ...]:
    mixture, notes = problem.mixture, []
    if mixture.n < _SMALL_SAMPLE:
        notes.append(
            f"With only {mixture.n} observations, bootstrap intervals are too narrow: they miss more often than stated."
        )
    if np.all(mixture.points == mixture.points[0]):
        notes.append("Every observation is the same, so any spread shown comes from the prior alone.")
    return tuple(notes)


def undefined_notes(values: Floats, name: str) -> tuple[str, ...]:
    share = np.isnan(values).mean()
    return (
        (f"The {name} is undefined in {100 * share:.3g}% of the draws; the summaries use the rest.",) if share else ()
    )


def bca_influence(statistic: Statistic, points: Floats) -> Floats:
    return statistic.jackknife(points) if len(points) <= JACKKNIFE_LIMIT else statistic.influence(points)


def acceleration(influences: Sequence[Floats]) -> float:
    """BCa's acceleration from the influence values of each independent sample; NaN for 0/0."""
    parts = np.concatenate([values / len(values) for values in influences])
    largest = np.abs(parts).max()
    if not largest > 0:
        return math.nan
    parts = parts / largest
    return float(np.sum(parts**3) / (6 * np.sum(parts**2) ** 1.5))


def delta_draws(estimate: float, influences: Sequence[Floats], draws: int, notes: tuple[str, ...]) -> Draws:
    """The normal approximation (3.11), from the influence values of each independent sample."""
    standard_error = math.hypot(*(math.sqrt(np.square(values).sum()) / len(values) for values in influences))
    if not math.isfinite(standard_error):
        raise InputError("The delta method needs a statistic that stays defined when any one row is left out.")
    if standard_error == 0:
        notes += ("The delta method finds a standard error of zero, as the data near the estimate are all tied.",)
    return normal_draws(estimate, standard_error, draws, notes=notes)

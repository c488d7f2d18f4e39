"""One sample, one statistic, and any of the five statisticians of Hjort (1991), section 3."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core import (
    DEFAULT_DRAWS,
    Draws,
    Floats,
    InputError,
    Notes,
    Seed,
    check_choice,
    check_draws,
    normal_draws,
    warning,
)
from .corrections import CORRECTIONS, correct
from .doubts import draw_notes, notes_on, spread_notes
from .estimand import prepare
from .exact_laws import exact_law
from .pivots import Pivots
from .prior import DirichletPrior
from .schemes import METHODS, PRIOR_METHODS, ignores, make_scheme, unused
from .shortcuts import draw_statistic


def one_sample(
    x: Any,
    statistic: Any = "mean",
    *,
    method: str = "exact",
    prior: DirichletPrior | None = None,
    correction: str | None = None,
    construction: str = "auto",
    cluster: Any = None,
    strata: Any = None,
    weights: Any = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> Draws:
    """Draw a statistic of the population behind one sample.

    Parameters
    ----------
    x : array_like
        The values, or rows of two columns for a statistic of pairs. Incomplete rows are left out, with a note.
    statistic : str, Quantile, TrimmedMean, Probability or callable, default "mean"
        "mean", "median", "sd", "variance", "iqr", "mad", "trimmed_mean", "skewness" or "cv"; for two columns,
        "correlation" or "ratio". SciPy's spellings, and functions such as ``np.mean``, stand for these. Any other
        function takes ``(points, weights)``, with weights that sum to one, or for "efron" the values alone.
    method : {"exact", "hjort", "rubin", "efron", "delta"}, default "exact"
        The exact posterior or Hjort's bootstrap, which use the prior; Rubin's or Efron's bootstrap, or the normal
        approximation, which don't.
    prior : DirichletPrior, optional
        Without one, "exact" is "rubin" and "hjort" is "efron".
    correction : {"bias", "bias_variance"}, optional
        Gives Hjort's bootstrap the exact posterior's mean, or its mean and variance.
    construction : {"auto", "sticks", "partition"}, default "auto"
        How "exact" draws the prior's part of F.
    cluster, strata, weights : array_like, optional
        The study design, with a value for each row of x: the ids of rows that were sampled together, of the strata
        within which they were sampled, and sampling weights on any scale. Whole clusters are then resampled or
        reweighted within their strata. A prior with a > 0 can't honour a design, and is refused.
    draws : int, default 10,000
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same numbers.

    Returns
    -------
    Draws
        With the exact distribution as `law` for a quantile or a probability. Efron's also give "bca" and
        "studentized" intervals.

    References
    ----------
    Hjort (1991), sections 1 to 5 and 9B.

    Examples
    --------
    >>> prior = bl.DirichletPrior(3, stats.norm(5, 2))
    >>> round(bl.one_sample([1, 2, 3, 4, 10], "mean", prior=prior, rng=1).mean, 1)
    4.4
    """
    check_choice(method, "The method", METHODS)
    draws = check_draws(draws)
    if correction is not None:
        check_choice(correction, "The correction", CORRECTIONS)
        if method != "hjort":
            raise InputError("The corrections belong to Hjort's bootstrap. For Efron's, ask for a BCa interval.")
    given = {"cluster": cluster, "strata": strata, "weights": weights}
    estimand = prepare(x, statistic, prior if method in PRIOR_METHODS else None, given)
    if correction is not None and estimand.sample.design is not None:
        raise InputError("The corrections can't honour clusters, strata or sampling weights. Leave them out.")
    sample, chosen, estimate = estimand.sample, estimand.statistic, estimand.estimate
    if math.isnan(estimate) and not estimand.mixture.a:
        raise InputError(
            f"The {chosen.name} is undefined for these data: it divides by a spread or a mean of zero. "
            "Choose another statistic or column."
        )
    notes = notes_on(estimand) + unused(
        method, prior=ignores(method, prior), construction=construction != "auto" and method != "exact"
    )
    if sample.design is not None:
        notes += sample.design.notes + sample.design.doubts() + sample.design.bootstrap_doubts()
    if method == "delta":
        return delta_draws(estimate, [sample.influence(chosen)], draws, notes)

    scheme = make_scheme(method, estimand.mixture, construction)
    values = draw_statistic(scheme, chosen, draws, rng)
    return Draws(
        values if correction is None else correct(values, scheme.mixture, chosen, correction),
        estimate=estimate,
        acceleration=acceleration([sample.influence(chosen, jackknife=True)]) if method == "efron" else None,
        law=exact_law(scheme, chosen) if correction is None else None,
        notes=notes + draw_notes(values, chosen.name) + spread_notes(values, estimand),
        studentize=Pivots.after([estimand], [values]) if method == "efron" else None,
    )


def acceleration(influences: Sequence[Floats]) -> float:
    """BCa's acceleration from the influence values of each independent sample; NaN for 0/0."""
    parts = np.concatenate([values / len(values) for values in influences])
    largest = np.abs(parts).max()
    if not largest > 0:
        return math.nan
    parts = parts / largest
    return float(np.sum(parts**3) / (6 * np.sum(parts**2) ** 1.5))


def delta_draws(estimate: float, influences: Sequence[Floats], draws: int, notes: Notes) -> Draws:
    """The normal approximation (3.11), from the influence values of each independent sample."""
    standard_error = math.hypot(*(math.sqrt(np.square(values).sum()) / len(values) for values in influences))
    if not math.isfinite(standard_error):
        raise InputError("The delta method needs a statistic that stays defined when any one row is left out.")
    if standard_error == 0 and not any(note.kind == "no_spread" for note in notes):
        text = "The delta method finds a standard error of zero, as the data near the estimate are all tied."
        notes += (warning("no_spread", text),)
    return normal_draws(estimate, standard_error, draws, notes=notes)

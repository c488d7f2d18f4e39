"""The difference or ratio of a statistic between two samples, and the effect sizes. Hjort (1991), 9G."""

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
    info,
    sample,
    side_by_side,
    split_seed,
    warning,
)
from .comparison import Comparison, pair_up
from .doubts import draw_notes, notes_on, spread_notes
from .effects import EFFECTS, ShareAhead, combine, slopes
from .estimand import Estimand
from .one_group import acceleration, delta_draws, one_sample
from .pairing import Pairs, sample_labels
from .pivots import Pivots
from .prior import DirichletPrior, Mixture
from .schemes import METHODS, PRIOR_METHODS, ignores, make_scheme, unused
from .shortcuts import draw_statistic, is_light

Priors = DirichletPrior | Sequence[DirichletPrior | None] | None
WITHIN_PAIRS = info(
    "convention", "For pairs, superiority is the share of pairs in which the first is ahead; ties count half."
)


def two_sample(
    x: Any,
    y: Any,
    statistic: Any = "mean",
    *,
    method: str = "exact",
    priors: Priors = None,
    effect: str = "difference",
    paired: bool = False,
    subject: Any = None,
    cluster: Any = None,
    strata: Any = None,
    weights: Any = None,
    names: Sequence[str] | None = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> Draws:
    """Draw the difference θ(x) - θ(y) between two populations, the ratio, or an effect size.

    Parameters
    ----------
    x, y : array_like
        The two samples.
    statistic : str, Quantile, TrimmedMean, Probability or callable, default "mean"
        As in `one_sample`.
    method : {"exact", "hjort", "rubin", "efron", "delta"}, default "exact"
        As in `one_sample`.
    priors : DirichletPrior or pair of them, optional
        One for both samples, or one for each.
    effect : str, default "difference"
        "difference" or "ratio" of the statistic. Of the values themselves, "hedges_g" or "superiority", which is
        P(X > Y) + P(X = Y)/2. Of proportions, "risk_difference", "risk_ratio" or "odds_ratio".
    paired : bool, default False
        Match the rows by position. They are then one sample of differences (or ratios) with one prior, and θ is the
        statistic of that sample.
    subject : pair of array_like, optional
        The subject of each row of x, and of y. The rows are then paired by these ids, in any order; subjects with no
        partner or with several are left out, and named in a warning.
    cluster, strata, weights : pair of array_like, optional
        The study design, as in `one_sample`: one column for x and one for y. A cluster with rows in both samples is
        resampled in both at once. For Series from one table, its column will do for the pair, as for `subject`.
    names : pair of str, optional
        What messages call the samples.
    draws : int, default 10,000
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same numbers.

    Returns
    -------
    Draws
        Of the effect. A ratio over zero is infinite, and keeps its place among the draws.

    References
    ----------
    Hjort (1991), section 9G; Hedges (1981) for g.

    Examples
    --------
    >>> d = bl.two_sample([4, 6, 7, 9, 12, 15], [1, 2, 6], method="efron", rng=1)
    >>> round(d.estimate, 2)
    5.83
    >>> round(bl.two_sample([4, 6, 7, 9, 12, 15], [1, 2, 6], effect="hedges_g", rng=1).estimate, 3)
    1.393
    """
    check_choice(method, "The method", METHODS)
    check_choice(effect, "The effect", EFFECTS)
    draws, labels = check_draws(draws), sample_labels(x, y, names)
    given = {"cluster": cluster, "strata": strata, "weights": weights}
    if paired or subject is not None:
        pairs, statistic, proportions = pair_up(x, y, statistic, effect, labels, subject, given)
        (prior,) = _priors(priors, 1, "Paired data are one sample of differences, so give one prior for those.")
        effect = "risk_ratio" if proportions and effect == "ratio" else effect
        return _of_pairs(pairs, statistic, effect, method, prior, draws, rng).noting(*pairs.notes)

    both = _priors(priors, 2, "Give two priors, one for each sample, or one DirichletPrior for both.")
    comparison = Comparison.of(
        (x, y), statistic, effect, labels, given, both if method in PRIOR_METHODS else [None] * 2
    )
    return _compare(comparison, method, draws, rng).noting(*unused(method, priors=ignores(method, *both)))


def _of_pairs(
    pairs: Pairs, statistic: Any, effect: str, method: str, prior: DirichletPrior | None, draws: int, rng: Seed
) -> Draws:
    if effect in ("difference", "ratio", "risk_difference", "superiority"):
        statistic, notes = (ShareAhead(), [WITHIN_PAIRS]) if effect == "superiority" else (statistic, [])
        values = pairs.compared(effect)
        return one_sample(values, statistic, method=method, prior=prior, draws=draws, rng=rng, **pairs.given).noting(
            *notes
        )
    if method in PRIOR_METHODS and getattr(prior, "a", prior is not None):
        raise InputError(
            f"The prior of paired data is for their differences, which don't settle the effect “{effect}”. Set a = 0."
        )
    found = _compare(Comparison.of_pairs(pairs, statistic, effect), method, draws, rng)
    return found.noting(*unused(method, priors=ignores(method, prior)))


def _compare(comparison: Comparison, method: str, draws: int, rng: Seed) -> Draws:
    comparison.check_defined()
    (first, second), effect = comparison.parts, comparison.effect
    zero = effect in ("ratio", "odds_ratio") and second.estimate == 0 and not second.mixture.a
    if zero or (effect == "odds_ratio" and first.estimate == 1 and not first.mixture.a):
        reason = f"{comparison.labels[1]} is zero" if zero else f"{comparison.labels[0]} is one"
        raise InputError(
            f"The {comparison.name} is undefined, as the {first.statistic.name} of {reason}. Use the difference."
        )
    if comparison.designed or comparison.contrast is not None:
        return _together(comparison, method, draws, rng)
    return _apart(comparison, method, draws, rng)


def _finite(estimate: float) -> float:
    return estimate if math.isfinite(estimate) else math.nan


def _apart(comparison: Comparison, method: str, draws: int, rng: Seed) -> Draws:
    """Each sample's statistic is drawn by itself, by its quickest route."""
    parts, effect, estimate = comparison.parts, comparison.effect, _finite(comparison.estimate)
    own = [notes_on(part) for part in parts]

    def influences(jackknife: bool) -> list[Floats]:
        moves = slopes(effect, [part.estimate for part in parts])
        return [
            slope * part.sample.influence(part.statistic, jackknife=jackknife)
            for slope, part in zip(moves, parts, strict=True)
        ]

    if method == "delta":
        return delta_draws(estimate, influences(jackknife=False), draws, comparison.labelled(own))

    top, bottom = _draw_both(parts, method, draws, rng)
    values = combine(effect, (top, bottom))
    notes = comparison.labelled([own[0] + spread_notes(top, parts[0]), own[1] + spread_notes(bottom, parts[1])])
    return Draws(
        values,
        estimate=estimate,
        acceleration=acceleration(influences(jackknife=True)) if method == "efron" else None,
        notes=notes + _ratio_notes(comparison, bottom) + draw_notes(values, comparison.name),
        studentize=Pivots.after(parts, [top, bottom], effect) if method == "efron" else None,
    )


def _together(comparison: Comparison, method: str, draws: int, rng: Seed) -> Draws:
    """The effect is one statistic of both samples."""
    (joint, statistic), parts, estimate = comparison.joint, comparison.parts, _finite(comparison.estimate)
    notes = comparison.labelled([notes_on(part) for part in parts]) + comparison.bootstrap_notes
    if comparison.effect == "ratio":
        notes += _ratio_notes(
            comparison, draw_statistic(make_scheme("efron", parts[1].mixture), parts[1].statistic, 200, 0)
        )
    if method == "delta":
        return delta_draws(estimate, [joint.influence(statistic)], draws, notes)
    whole = Estimand(Mixture(joint), statistic, ())
    if comparison.contrast is not None and any(part.mixture.a for part in parts):
        between, schemes = comparison.contrast.between, [make_scheme(method, part.mixture) for part in parts]

        def draw(stream: np.random.Generator, size: int) -> Floats:
            return between(*schemes[0].draw(stream, size).joined(), *schemes[1].draw(stream, size).joined())

        values = sample(draw, draws, width=joint.n + sum(scheme.new_width for scheme in schemes), rng=rng)
    else:
        values = draw_statistic(make_scheme(method, whole.mixture), statistic, draws, rng)
    return Draws(
        values,
        estimate=estimate,
        acceleration=acceleration([joint.influence(statistic, jackknife=True)]) if method == "efron" else None,
        notes=notes + draw_notes(values, comparison.name) + spread_notes(values, whole, comparison.name),
        studentize=Pivots.after([whole], [values]) if method == "efron" else None,
    )


def _ratio_notes(comparison: Comparison, denominators: Floats) -> Notes:
    if comparison.effect != "ratio" or not ((denominators > 0).any() and (denominators < 0).any()):
        return ()
    text = (
        f"The {comparison.parts[1].statistic.name} of {comparison.labels[1]} could be on either side of zero, so the "
        "ratio is unstable and its mean and sd mean little. The difference is safer."
    )
    return (warning("unstable_ratio", text),)


def _draw_both(estimands: list[Estimand], method: str, draws: int, rng: Seed) -> list[Floats]:
    # A stream belongs to a sample and not to its place in the call, so swapping the two mirrors the draws exactly.
    seeds = split_seed(rng, 2)
    if estimands[0].sample.points.tobytes() > estimands[1].sample.points.tobytes():
        seeds.reverse()

    def draw(index: int) -> Floats:
        part = estimands[index]
        return draw_statistic(make_scheme(method, part.mixture), part.statistic, draws, seeds[index])

    light = all(is_light(part.statistic, part.mixture.size, draws) for part in estimands)
    return side_by_side(draw, [part.mixture.size for part in estimands], light=light)


def _priors(priors: Priors, count: int, remedy: str) -> Sequence[DirichletPrior | None]:
    if priors is None or isinstance(priors, DirichletPrior):
        return [priors] * count
    if not isinstance(priors, Sequence) or len(priors) != count:
        raise InputError(remedy)
    return priors

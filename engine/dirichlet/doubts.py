"""Warnings on the data, the prior and the draws of one statistic."""

import math

import numpy as np
from scipy import special, stats

from ..core import Floats, Notes, warning
from .estimand import Estimand
from .functional import CustomStatistic
from .prior import Mixture
from .statistics import STATISTICS, Probability

_SMALL_SAMPLE = 15
_FEW_CASES = 5
_CONFLICT_BELOW = 0.015  # for each of two checks
_MOST_SCORES = 2000
_LIMITS = (((0, math.inf), "are 0 or more", "below 0"), ((0, 1), "lie between 0 and 1", "outside that range"))
_NO_WIDTH = (
    "the interval has no width and claims a certainty that the data can't give. For a proportion, Wilson's interval "
    "holds"
)


def notes_on(estimand: Estimand) -> Notes:
    """All that can be said before drawing, but for the design."""
    sample, notes = estimand.sample, estimand.notes
    if sample.n < _SMALL_SAMPLE:
        text = (
            f"With only {sample.n} observations, bootstrap intervals are too narrow: they miss more often than stated."
        )
        notes += (warning("small_sample", text),)
    if sample.is_constant:
        result = "any spread shown comes from the prior alone" if estimand.mixture.a else _NO_WIDTH
        notes += (warning("no_spread", f"Every observation is the same, so {result}."),)
    else:
        notes += estimand.statistic.doubts(sample.points) + _rare_notes(estimand)
    return notes + prior_notes(estimand.mixture)


def _rare_notes(estimand: Estimand) -> Notes:
    statistic, sample = estimand.statistic, estimand.sample
    binary = statistic is STATISTICS["mean"] and np.all((sample.points == 0) | (sample.points == 1))
    if estimand.mixture.a or sample.n < _SMALL_SAMPLE or not (binary or isinstance(statistic, Probability)):
        return ()
    share = statistic.plug_in(sample.points)
    rarer = round(sample.n * min(share, 1 - share))
    text = f"The rarer outcome occurs in only {rarer} of {sample.n:,} rows, too few for a bootstrap interval to hold."
    return (warning("rare_outcome", text),) if 0 < rarer < _FEW_CASES else ()


def draw_notes(values: Floats, name: str) -> Notes:
    notes: Notes = ()
    if share := np.isnan(values).mean():
        text = f"The {name} is undefined in {100 * share:.3g}% of the draws; the summaries use the rest."
        notes += (warning("undefined_draws", text),)
    if share := np.isinf(values).mean():
        text = (
            f"The {name} is infinite in {100 * share:.3g}% of the draws, as where a denominator is zero. They keep "
            "their place, so a limit may be infinite, and there is no mean or sd."
        )
        notes += (warning("infinite_draws", text),)
    return notes


def spread_notes(values: Floats, estimand: Estimand, name: str | None = None) -> Notes:
    """Whether the draws pile up where the population need not."""
    ordered, name = np.sort(values[np.isfinite(values)]), name or estimand.statistic.name
    if ordered.size < 20 or estimand.sample.is_constant:
        return ()
    low, high = ordered[[ordered.size // 20, -1 - ordered.size // 20]]
    if high - low <= 8 * np.spacing(abs(high)):
        text = (
            f"The {name} is {high:g} in nearly every draw, so an interval has little or no width. Draws can only "
            "reweight the values that were seen: with ties, or with an outcome that never occurred, that is too sure."
        )
        return (warning("no_spread", text),)
    if isinstance(estimand.statistic, CustomStatistic) and estimand.estimate in ordered[[0, -1]]:
        text = (
            "No draw passes the estimate on one side, as with a maximum or a minimum. The bootstrap then fails, "
            "since the true value may well lie on that side."
        )
        return (warning("estimate_at_edge", text),)
    return ()


def prior_notes(mixture: Mixture) -> Notes:
    if not mixture.a:
        return ()
    if conflict_chance(mixture) >= _CONFLICT_BELOW:
        return _limit_notes(mixture)
    text = (
        "The prior conflicts with the data: they lie where F0 hardly expects them. It still takes "
        f"{100 * mixture.a / mixture.size:.3g}% of the weight, however badly it fits. Lower a, or change F0."
    )
    return (warning("prior_conflict", text),)


def conflict_chance(mixture: Mixture) -> float:
    """How seldom a sample drawn under the prior lies as far to one side of F0, or as far out or in, as the data.

    Under the prior each score is uniform, and two are correlated by 1/(a + 1). A Beta law stands in for their mean's.
    """
    guess, a, n = mixture.guess, mixture.a, mixture.sample.n
    if guess.discrete and len((cells := guess.cells())[0]) == 2:
        count, law = mixture.sample.count_up_to(cells[0].mean()), stats.betabinom(n, *(a * cells[1]))
        return float(2 * min(law.cdf(count), law.sf(count - 1)))
    step = -(-n // _MOST_SCORES)
    means = np.mean(guess.scores(mixture.sample.points[step // 2 :: step]), axis=1)
    shape = (3 / (step / n + (1 - step / n) / (a + 1)) - 1) / 2
    return float(2 * special.betainc(shape, shape, np.minimum(means, 1 - means)).min())


def _limit_notes(mixture: Mixture) -> Notes:
    """A limit that the data keep to, and that F0 would have crossed by now, is likely to be the quantity's own."""
    sample = mixture.sample
    for (low, high), inside, outside in _LIMITS if sample.columns == 1 else ():
        if low <= sample.points[0] and sample.points[-1] <= high:
            stray = 1 - mixture.guess.mass(low, high)
            if stray > 0.02 and (1 - stray) ** sample.n < 0.01:
                text = (
                    f"All {sample.n:,} values {inside}, but the prior guess F0 puts {100 * stray:.2g}% {outside}. If "
                    "such values are impossible, choose a family for F0 that rules them out."
                )
                return (warning("impossible_prior", text),)
    return ()

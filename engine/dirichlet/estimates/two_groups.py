"""`estimate_effect`: which interval suits which comparison."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core import DEFAULT_DRAWS, Bools, InputError, Notes, Seed, check_choice
from ..comparison import Comparison, pair_up
from ..design_columns import is_set
from ..effects import EFFECTS, OF_PROPORTIONS
from ..pairing import Pairs, sample_labels
from ..two_groups import WITHIN_PAIRS
from .combining import difference_of, ratio_of
from .designs import LOG, PLAIN, design_limits, smooth_limits
from .effect_sizes import correlation_of, effect_size_limits, most_df
from .limits import Limits, Request
from .means import difference_limits, mean_limits, mean_notes, ratio_limits
from .one_group import Group, answer, make_request
from .proportions import paired_difference_limits, proportion_limits
from .result import Estimate


def estimate_effect(
    x: Any,
    y: Any,
    statistic: Any = "mean",
    *,
    paired: bool = False,
    effect: str = "difference",
    subject: Any = None,
    cluster: Any = None,
    strata: Any = None,
    weights: Any = None,
    names: Sequence[str] | None = None,
    level: float = 0.95,
    side: str = "both",
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> Estimate:
    """θ(x) - θ(y), θ(x) / θ(y) or an effect size, with the confidence interval that covers best. It uses no prior.

    Means get the bootstrap-t, never narrower than Welch's interval. For any other statistic the two samples' own
    intervals, as `estimate` gives them, are merged.

    Parameters
    ----------
    x, y : array_like
        The two samples.
    statistic : str, Quantile, TrimmedMean, Probability or callable, default "mean"
        As for `one_sample`. Means of zeros and ones, or of booleans, are taken as proportions.
    paired : bool, default False
        Whether the rows are pairs. As in `two_sample`, θ is then the statistic of the pairs' differences or ratios.
        Paired zeros and ones give the difference or ratio of the two proportions.
    effect : str, default "difference"
        "difference" or "ratio" of the statistic. Of the values themselves, "hedges_g" or "superiority", which is
        P(X > Y) + P(X = Y)/2. Of proportions, "risk_difference", "risk_ratio" or "odds_ratio".
    subject : pair of array_like, optional
        The subject of each row of x, and of y. The rows are then paired by these ids, in any order; subjects with no
        partner or with several are left out, and named in a warning.
    cluster, strata, weights : pair of array_like, optional
        The study design, as in `one_sample`: one column for x and one for y. A cluster with rows in both samples is
        resampled in both at once. For Series from one table, its column will do for the pair, as for `subject`.
    names : pair of str, optional
        What notes and errors call the samples.
    level : float, default 0.95
        The confidence level.
    side : {"both", "lower", "upper"}, default "both"
        ``"lower"`` gives a lower limit only, and ``"upper"`` an upper limit only.
    draws : int, default 10000
        The most resamples to take, where the method takes any.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    Estimate
        The value, the interval, the method and any warnings.

    References
    ----------
    Welch (1947) and Efron (1981), section 9, for means; Newcombe (1998), Zou and Donner (2008) and Donner and Zou
    (2012) for merging intervals; Tango (1998) and Bonett and Price (2012) for paired proportions.

    Examples
    --------
    >>> treated, control = [1] * 15 + [0] * 35, [1] * 5 + [0] * 45
    >>> e = bl.estimate_effect(treated, control, effect="ratio")
    >>> round(e.value, 2), np.round(e.interval, 1).tolist()
    (3.0, [1.2, 8.0])
    """
    check_choice(effect, "The effect", EFFECTS)
    request = make_request(level, side, draws, rng)
    labels, given = sample_labels(x, y, names), {"cluster": cluster, "strata": strata, "weights": weights}
    if paired or subject is not None:
        pairs, statistic, proportions = pair_up(x, y, statistic, effect, labels, subject, given)
        limits, notes = _paired(pairs, statistic, proportions, effect, side, request)
        return answer(limits, level, side, pairs.notes + notes)
    limits, notes = _compared(Comparison.of((x, y), statistic, effect, labels, given), side, request)
    return answer(limits, level, side, notes)


def _compared(comparison: Comparison, side: str, request: Request) -> tuple[Limits, Notes]:
    comparison.check_defined()
    groups, effect = [Group(part.sample, part.statistic, part.notes) for part in comparison.parts], comparison.effect
    if math.isnan(comparison.estimate):
        both = "zero" if groups[0].value == 0 else "one"
        raise InputError(
            f"The {comparison.name} is undefined, as the {groups[0].statistic.name} of both samples is {both}."
        )
    if effect in ("hedges_g", "superiority", "odds_ratio"):
        limits, doubts = effect_size_limits(comparison, request)
    elif comparison.designed:
        limits, doubts = _designed(comparison, groups, side, request)
    else:
        limits, doubts = _independent(groups, effect, side, request)
    own = [group.notes + notes for group, notes in zip(groups, doubts, strict=True)]
    return limits, comparison.labelled(own) + comparison.design_notes


def _designed(comparison: Comparison, groups: list[Group], side: str, request: Request) -> tuple[Limits, list[Notes]]:
    first, second = groups
    means, effect = first.is_mean and None in (first.count, second.count), comparison.effect
    if means and (effect == "difference" or all(group.value > 0 <= group.points[0] for group in groups)):
        scale = PLAIN if effect == "difference" else LOG
        limits = smooth_limits(*comparison.joint, comparison.estimate, request, scale, most_df(comparison))
        return limits, [mean_notes(group.points) for group in groups]
    return _merged([group.limits(request) for group in groups], effect, side, correlation_of(comparison))


def _independent(groups: list[Group], effect: str, side: str, request: Request) -> tuple[Limits, list[Notes]]:
    """The limits, and the doubts about each sample."""
    first, second = groups
    samples = [first.points, second.points]
    means = first.is_mean and None in (first.count, second.count)
    if means and effect == "difference":
        return difference_limits(samples, first.value - second.value, request), [mean_notes(p) for p in samples]
    if means and all(group.value and (group.points[0] >= 0 or group.points[-1] <= 0) for group in groups):
        sizes = [abs(first.value), abs(second.value)]
        limits = ratio_limits([np.sort(np.abs(points)) for points in samples], sizes, request)
        return limits if (first.value > 0) == (second.value > 0) else limits.negated(), [mean_notes(p) for p in samples]
    # Only each sample's own limits are used, so one random stream can serve both, and swapping them changes nothing.
    own = [mean_limits(g.points, g.value, request) if means else g.limits(request) for g in groups]
    return _merged(own, effect, side)


def _merged(own: list[Limits], effect: str, side: str, correlation: float = 0.0) -> tuple[Limits, list[Notes]]:
    # A difference's lower limit rests on the first's lower and the second's upper one. A ratio's depends on signs.
    used = ("both", "both") if side == "both" or effect == "ratio" else (side, "upper" if side == "lower" else "lower")
    doubts = [limits.doubts(end) for limits, end in zip(own, used, strict=True)]
    return (difference_of if effect == "difference" else ratio_of)(own[0], own[1], correlation), doubts


def _paired(
    pairs: Pairs, statistic: Any, proportions: bool, effect: str, side: str, request: Request
) -> tuple[Limits, Notes]:
    x, y, designed = pairs.frame["x"].to_numpy(), pairs.frame["y"].to_numpy(), is_set(pairs.given)
    if effect in ("hedges_g", "odds_ratio") or (proportions and designed):
        return _compared(Comparison.of_pairs(pairs, statistic, effect), side, request)
    if proportions:
        return _paired_proportions(x == 1, y == 1, OF_PROPORTIONS.get(effect, effect), request), ()
    if effect == "superiority":
        group = Group.of((np.sign(x - y) + 1) / 2, "mean", pairs.given)
        if designed:
            limits = design_limits(group.sample, group.statistic, group.value, request, proportion=True)
        else:
            lead = paired_difference_limits(int(np.sum(x > y)), int(np.sum(x < y)), len(x), request)
            limits = Limits(lead.method, group.value, (1 + lead.low) / 2, (1 + lead.high) / 2)
        return limits, (WITHIN_PAIRS, *group.notes, *group.design_notes)
    group = Group.of(pairs.compared(effect), statistic, pairs.given)
    # Differences that happen to be 0 or 1 are no proportion: they could have been negative.
    if designed and group.is_mean:
        limits = design_limits(group.sample, group.statistic, group.value, request, proportion=False)
    else:
        limits = mean_limits(group.points, group.value, request) if group.is_mean else group.limits(request)
    return limits, group.notes + group.design_notes


def _paired_proportions(x: Bools, y: Bools, effect: str, request: Request) -> Limits:
    n, first, second, both = len(x), int(x.sum()), int(y.sum()), int((x & y).sum())
    if effect == "difference":
        return paired_difference_limits(first - both, second - both, n, request)
    if first == second == 0:
        raise InputError("The ratio is undefined, as the proportion of both samples is zero.")
    # Newcombe's continuity correction keeps pairs that all agree from passing for a correlation of 1.
    cross, margins = n * both - first * second, first * second * (n - first) * (n - second)
    correlation = (max(cross - n / 2, 0) if cross > 0 else cross) / math.sqrt(margins) if margins else 0.0
    return ratio_of(proportion_limits(first, n, request), proportion_limits(second, n, request), correlation)

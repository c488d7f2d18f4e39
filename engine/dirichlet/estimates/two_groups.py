"""`estimate_effect`: which interval suits which comparison."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core import DEFAULT_DRAWS, Bools, InputError, Notes, Seed, check_choice
from ..two_groups import EFFECTS, _labels, _notes, paired_sample
from .combining import difference_of, ratio_of
from .limits import Limits, Request
from .means import difference_limits, mean_limits, mean_notes, ratio_limits
from .one_group import Group, answer, is_binary, make_request
from .proportions import paired_difference_limits, proportion_limits
from .result import Estimate


def estimate_effect(
    x: Any,
    y: Any,
    statistic: Any = "mean",
    *,
    paired: bool = False,
    effect: str = "difference",
    names: Sequence[str] | None = None,
    level: float = 0.95,
    side: str = "both",
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> Estimate:
    """θ(x) - θ(y) or θ(x) / θ(y), with the confidence interval that covers best. It uses no prior.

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
    effect : {"difference", "ratio"}, default "difference"
        How the samples are compared.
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
    if paired:
        limits, notes = _paired(x, y, statistic, effect, names, request)
        return answer(limits, level, side, notes)
    labels = _labels(x, y, names)
    groups = [_group(sample, statistic, label) for sample, label in zip((x, y), labels, strict=True)]
    if groups[0].points.ndim != groups[1].points.ndim:
        raise InputError("The two samples must have the same number of columns.")
    if effect == "ratio" and groups[0].value == groups[1].value == 0:
        raise InputError(f"The ratio is undefined, as the {groups[0].statistic.name} of both samples is zero.")
    limits, doubts = _independent(groups, effect, side, request)
    return answer(limits, level, side, _notes([g.notes + own for g, own in zip(groups, doubts, strict=True)], labels))


def _group(sample: Any, statistic: Any, label: str) -> Group:
    try:
        return Group.of(sample, statistic)
    except InputError as error:
        raise InputError(f"For {label}: {error}") from None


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
    # A difference's lower limit rests on the first's lower and the second's upper one. A ratio's depends on signs.
    used = ("both", "both") if side == "both" or effect == "ratio" else (side, "upper" if side == "lower" else "lower")
    doubts = [limits.doubts(end) for limits, end in zip(own, used, strict=True)]
    return (difference_of if effect == "difference" else ratio_of)(*own), doubts


def _paired(
    x: Any, y: Any, statistic: Any, effect: str, names: Sequence[str] | None, request: Request
) -> tuple[Limits, Notes]:
    pairs = paired_sample(x, y, names=names)
    both = np.array([pairs["x"], pairs["y"]], dtype=float)
    if is_binary(both) and Group.of(both[0], statistic).is_mean:
        return _paired_proportions(both[0] == 1, both[1] == 1, effect, request), pairs.notes
    group = Group.of(
        (pairs if effect == "difference" else paired_sample(x, y, effect=effect, names=names))[effect], statistic
    )
    # Differences that happen to be 0 or 1 are no proportion: they could have been negative.
    limits = mean_limits(group.points, group.value, request) if group.is_mean else group.limits(request)
    return limits, pairs.notes + group.notes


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

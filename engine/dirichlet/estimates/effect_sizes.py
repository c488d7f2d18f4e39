"""Intervals for Hedges' g, the probability of superiority and the odds ratio, under any design."""

import math
from dataclasses import replace

import numpy as np
from scipy import optimize

from ...core import Notes, warning
from ..comparison import Comparison, is_proportion
from ..effects import contrast_of, stacked
from ..samples import Sample
from ..statistics import Probability, Quantile
from .designs import Scale, design_error, effective_size, smooth_limits
from .limits import Limits, Request
from .means import mean_notes

# With equal samples of normal values, g has a variance in proportion to 8 + g² (Hedges 1981).
_STEADY = Scale(
    lambda g: np.arcsinh(g / math.sqrt(8)), lambda g: 1 / np.sqrt(8 + g * g), lambda z: math.sqrt(8) * np.sinh(z)
)
_FEW_TO_RANK = 5


def effect_size_limits(comparison: Comparison, request: Request) -> tuple[Limits, list[Notes]]:
    """The limits, and the doubts about each sample."""
    if comparison.effect == "odds_ratio":
        return _odds_ratio(comparison, request), [(), ()]
    if comparison.effect == "superiority":
        text = "So few values can't show how the populations overlap, and the interval is only a rough guide."
        few = [(warning("small_sample", text),) * (part.sample.n < _FEW_TO_RANK) for part in comparison.parts]
        return _superiority(comparison, request), few
    limits = smooth_limits(
        *comparison.joint, comparison.estimate, request, _STEADY, most_df(comparison), resample=False
    )
    return replace(limits, method="jackknife_t"), [mean_notes(part.sample.points) for part in comparison.parts]


def _units(comparison: Comparison) -> list[float]:
    samples = [part.sample for part in comparison.parts]
    return [own.n if own.design is None else own.design.effective_count for own in samples]


def most_df(comparison: Comparison) -> float:
    """Shared clusters are counted together, which must not hide that one sample lies in few of them."""
    if not comparison.shared:
        return math.inf
    counts = np.array(_units(comparison))
    return float(np.sum(1 / counts) ** 2 / np.sum(1 / counts**2 / np.maximum(counts - 1, 1)))


def correlation_of(comparison: Comparison) -> float:
    """Between the two samples' estimates, through the clusters that they share."""
    if not comparison.shared:
        return 0.0
    parts, statistic = comparison.parts, comparison.parts[0].statistic
    joint = Sample(stacked(*(part.sample.points for part in parts)), design=comparison.design)
    first, second = (joint.influence(contrast_of(statistic, side)) for side in ("first", "second"))
    if not (np.ptp(first) > 0 and np.ptp(second) > 0):
        return 0.0
    found = float(np.corrcoef(first / np.ptp(first), second / np.ptp(second))[0, 1])
    # Counts that agree in every cluster do so partly by chance.
    coarse = isinstance(statistic, Quantile) or is_proportion(parts[0])
    return min(found, 1 - coarse * 2 / comparison.design.count)


def _superiority(comparison: Comparison, request: Request) -> Limits:
    """Where the samples don't overlap, the variance is given its upper bound, that of a share of the smaller one."""
    share, (error, df) = comparison.estimate, design_error(*comparison.joint)
    if error > 1e-12:
        size, z = share * (1 - share) / error**2, request.t(min(df, most_df(comparison)))
    else:
        size, z = min(_units(comparison)), request.z
    middle, margin = size * share + z * z / 2, z * math.sqrt(size * share * (1 - share) + z * z / 4)
    low, high = ((middle + sign * margin) / (size + z * z) for sign in (-1, 1))
    return Limits("wilson_effective", share, max(low, 0), min(high, 1))


def _odds_ratio(comparison: Comparison, request: Request) -> Limits:
    """Under a design, on the table of counts that independent rows of the same precision would give."""
    shares, sizes = np.array([part.estimate for part in comparison.parts]), []
    for part in comparison.parts:
        own = part.sample
        outcomes = part.statistic.inside(own.points) if isinstance(part.statistic, Probability) else own.points
        sizes.append(own.n if own.design is None else effective_size(own, outcomes, request))
    gain = 1.0
    if correlation := correlation_of(comparison):
        errors = 1 / np.sqrt(sizes * shares * (1 - shares))
        gain = 1 / (1 - 2 * correlation * errors.prod() / np.square(errors).sum())
    ones, zeros = gain * shares * sizes, gain * (1 - shares) * sizes
    low, inverse = _lowest_odds(*ones, *zeros, z=request.z), _lowest_odds(*zeros, *ones, z=request.z)
    text = "One cell of the table is empty, so the odds ratio could be of any size. The risk difference says more."
    unbounded = () if inverse else (warning("unstable_ratio", text),)
    return Limits(
        "miettinen_nurminen", comparison.estimate, low, 1 / inverse if inverse else math.inf, high_notes=unbounded
    )


def _lowest_odds(*cells: float, z: float) -> float:
    """For the ones of each sample and then their zeros: the table with the same margins that is z errors away."""
    table, signs, room = np.array(cells), np.array([-1, 1, 1, -1]), min(cells[0], cells[3])
    if room <= 0:
        return 0.0
    total, z = max(table.sum(), 2), max(z, 1e-6)

    def excess(share: float) -> float:
        return float((share * room) ** 2 * np.sum(1 / (table + signs * share * room))) - z * z * total / (total - 1)

    first, second, third, fourth = table + signs * room * optimize.brentq(excess, 1e-15, 1 - 1e-13, xtol=1e-15)
    return float(first * fourth / (second * third))

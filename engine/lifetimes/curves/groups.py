"""A survival curve for each group, and the differences between two of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ...core import (
    CHUNK_CELLS,
    DEFAULT_DRAWS,
    Draws,
    FormulaDraws,
    InputError,
    Interval,
    Notes,
    Seed,
    check_choice,
    check_draws,
    info,
    quoted,
    side_by_side,
    split_seed,
    warning,
    with_warnings,
)
from ...data import level_name
from ..columns import read_lifetimes
from ..prior import BetaProcessPrior
from .doubts import uneven_entry_notes
from .one_group import check_events, curves_of
from .result import SurvivalCurves

SUMMARIES = ("at", "quantile", "restricted_mean")
T = TypeVar("T")


def of_group(groups: Mapping[Any, T], group: Any) -> T:
    if group not in groups:
        known = ", ".join(quoted(level_name(level)) for level in groups)
        raise InputError(f"There is no group {quoted(group)}. The groups are {known}.")
    return groups[group]


@dataclass(frozen=True, eq=False, repr=False)
class SurvivalContrast:
    """The first group minus the second, in one summary of their curves.

    Attributes
    ----------
    difference : Draws or None
        None where no draw determines it.
    better, worse, tied : float
        The shares of draws in which the first group survives longer, less long, and as long.
    undetermined : float
        The rest, in which a curve ends too soon to tell.
    better_error : float
        The Monte Carlo error of `better`.
    notes : tuple of Note
        About the difference, with the groups' warnings.

    References
    ----------
    Hjort (1991), section 9G.

    Examples
    --------
    >>> table = bl.load_example("leukemia")
    >>> groups = bl.survival_groups(table["weeks"], table["relapse"], table["treatment"], draws=500, rng=1)
    >>> round(groups.compare("6-MP", "placebo", "at", 10).difference.estimate, 3)
    0.372
    """

    difference: Draws | None
    better: float
    worse: float
    tied: float
    undetermined: float
    better_error: float
    notes: Notes

    def __repr__(self) -> str:
        return with_warnings(f"SurvivalContrast(better={self.better:.3g}, worse={self.worse:.3g})", self.notes)

    def interval(self, level: float = 0.95) -> Interval:
        """For the difference. Undetermined draws could lie on either side, so they count against both limits."""
        if self.difference is None:
            return Interval(-math.inf, math.inf)
        values = self.difference.values
        low, high = (Draws(np.where(np.isnan(values), end, values)).interval(level) for end in (-np.inf, np.inf))
        return Interval(low.low, high.high, low.low_error, high.high_error)


@dataclass(frozen=True, eq=False, repr=False)
class SurvivalGroups:
    """Independent survival curves. Index it by group to get one of them.

    Attributes
    ----------
    curves : mapping
        The `SurvivalCurves` of each value of the group column.
    notes : tuple of Note
        About the data and about every group.

    References
    ----------
    Hjort (1991), sections 8 and 9G.

    Examples
    --------
    >>> table = bl.load_example("leukemia")
    >>> groups = bl.survival_groups(table["weeks"], table["relapse"], table["treatment"], draws=500, rng=1)
    >>> list(groups.curves)
    ['6-MP', 'placebo']
    """

    curves: Mapping[Any, SurvivalCurves]
    notes: Notes
    _seed: int

    def __repr__(self) -> str:
        return with_warnings(f"SurvivalGroups({', '.join(map(repr, self.curves))})", self.notes)

    def __getitem__(self, group: Any) -> SurvivalCurves:
        return of_group(self.curves, group)

    def compare(self, first: Any, second: Any, summary: str, value: float) -> SurvivalContrast:
        """The difference in "at" a time, in a "quantile" p or in the "restricted_mean" to a horizon."""
        check_choice(summary, "The summary", SUMMARIES)
        if self[first] is self[second]:
            raise InputError("Choose two different groups to compare.")
        one, other = (getattr(self[group], summary)(value) for group in (first, second))
        a, b = one.values, other.values
        if isinstance(other, FormulaDraws):  # in ascending order, where independent draws are needed
            b = np.random.default_rng(self._seed).permutation(b)
        # A quantile that isn't reached lies past the end of its own curve, which settles nothing if the other does too.
        unknown = (np.isinf(a) & (b > self[first].end)) | (np.isinf(b) & (a > self[second].end))
        unknown |= np.isinf(a) & np.isinf(b)
        with np.errstate(invalid="ignore"):
            gaps = np.where(unknown, np.nan, a - b)
            gaps[np.abs(gaps) < 1e-13 * np.minimum(a, b)] = 0
        better, worse, tied, undetermined = (float(np.mean(case)) for case in (gaps > 0, gaps < 0, gaps == 0, unknown))
        notes = tuple(
            dict.fromkeys(note for note in (*self.notes, *one.notes, *other.notes) if note.level == "warning")
        )
        if undetermined:
            text = (
                f"In {100 * undetermined:.3g}% of the draws the curves end too soon to tell which group does better. "
                "The distribution of the difference describes the other draws only."
            )
            notes += (warning("undefined_draws", text),)
        if np.isinf(gaps).any():
            text = (
                f"In {100 * np.isinf(gaps).mean():.3g}% of the draws only one group reaches the quantile, so the sign "
                "of the difference is known but not its size. They count as beyond every other draw."
            )
            notes += (info("not_reached", text),)
        estimate = one.estimate - other.estimate
        difference = None
        if not unknown.all():
            difference = Draws(gaps, estimate=estimate if math.isfinite(estimate) else None, notes=notes)
        return SurvivalContrast(
            difference, better, worse, tied, undetermined, math.sqrt(better * (1 - better) / a.size), notes
        )


def survival_groups(
    time: Any,
    event: Any,
    group: Any,
    *,
    entry: Any = None,
    method: str = "beta_process",
    prior: BetaProcessPrior | None = None,
    event_value: Any = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> SurvivalGroups:
    """A survival curve for each group. Each has the same prior, independently of the others.

    Parameters
    ----------
    time : array_like
        The time to the event or to last contact, from 0 up.
    event : array_like or None
        Says whether each time ended in the event. With None, every time did.
    group : array_like
        Each row's group, of at most eight.
    entry : array_like, optional
        When each came under observation, on the same clock as `time`. They are at risk if entry < t ≤ time.
        "resample" can't allow for that, and says so.
    method : str, default "beta_process"
        "beta_process", "weird_bayes" or "resample", which use the prior; or "lo", "weird", "poisson", "efron",
        "kaplan_meier" or "beta_product", which don't. Without a prior, "beta_product" covers best.
    prior : BetaProcessPrior, optional
        Without one, c = 0.
    event_value : object or list, optional
        The value or values of `event` that mark the event. By default `event_coding` guesses.
    draws : int, default 10000
        The number of curves drawn.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    SurvivalGroups

    References
    ----------
    Hjort (1991), sections 8 and 9G.

    Examples
    --------
    >>> table = bl.load_example("leukemia")
    >>> groups = bl.survival_groups(table["weeks"], table["relapse"], table["treatment"], draws=500, rng=1)
    >>> groups["placebo"].median().estimate
    8.0
    """
    if group is None:
        raise InputError("No groups were given. For a single curve, use survival.")
    groups, notes = read_lifetimes(time, event, event_value, group, entry)
    notes += uneven_entry_notes(groups)
    check_events(groups, method, prior)
    pairing, *seeds = split_seed(rng, len(groups) + 1)
    levels, sizes = list(groups), [one.size for one in groups.values()]

    def of_group(index: int) -> SurvivalCurves:
        where = f" in group {quoted(level_name(levels[index]))}"
        return curves_of(groups[levels[index]], method, prior, draws, seeds[index], (), where)

    light = check_draws(draws) * (max(sizes) + 100) < 4 * CHUNK_CELLS  # a prior adds cells of its own
    curves = dict(zip(levels, side_by_side(of_group, sizes, light=light), strict=True))
    return SurvivalGroups(
        curves, notes + tuple(dict.fromkeys(n for one in curves.values() for n in one.notes)), pairing
    )

"""A survival curve for each group, and the differences between two of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core import DEFAULT_DRAWS, Bools, Draws, FormulaDraws, InputError, Seed, check_choice, quoted, split_seed, track
from ...data import column_name, level_name, levels_of
from ..follow_up import FollowUp, Lifetimes, clean_lifetimes
from ..prior import BetaProcessPrior
from .one_group import curves_of
from .random_curves import SurvivalCurves

MAX_GROUPS = 8
SUMMARIES = ("at", "quantile", "restricted_mean")


@dataclass(frozen=True, eq=False)
class Contrast:
    """First group minus second. The four probabilities sum to one."""

    difference: Draws | None  # None where no draw determines it
    better: float  # the first group survives longer
    worse: float
    tied: float
    undetermined: float  # a curve ends too soon to tell
    better_error: float
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class SurvivalGroups:
    """Independent curves, by the value of the group column."""

    curves: Mapping[Any, SurvivalCurves]
    notes: tuple[str, ...]
    _seed: int

    def __getitem__(self, group: Any) -> SurvivalCurves:
        if group not in self.curves:
            known = ", ".join(quoted(level_name(level)) for level in self.curves)
            raise InputError(f"There is no group {quoted(group)}. The groups are {known}.")
        return self.curves[group]

    def compare(self, first: Any, second: Any, summary: str, value: float) -> Contrast:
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
        notes: tuple[str, ...] = ()
        if undetermined:
            notes += (
                f"In {100 * undetermined:.3g}% of the draws the curves end too soon to tell which group does better. "
                "The interval for the difference describes the other draws only.",
            )
        if np.isinf(gaps).any():
            notes += (
                f"In {100 * np.isinf(gaps).mean():.3g}% of the draws only one group reaches the quantile, so the sign "
                "of the difference is known but not its size. They count as beyond every other draw.",
            )
        estimate = one.estimate - other.estimate
        difference = None
        if not unknown.all():
            difference = Draws(gaps, estimate=estimate if math.isfinite(estimate) else None, notes=notes)
        return Contrast(difference, better, worse, tied, undetermined, math.sqrt(better * (1 - better) / a.size), notes)


def survival_groups(
    time: Any,
    event: Any,
    group: Any,
    *,
    method: str = "beta_process",
    prior: BetaProcessPrior | None = None,
    event_value: Any = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> SurvivalGroups:
    """`survival` for each value of `group`. Each group has the same prior, independently of the others."""
    data = clean_lifetimes(time, event, event_value, group)
    members = _members(data)
    pairing, *seeds = split_seed(rng, len(members) + 1)
    curves = {}
    for level, seed in zip(track(list(members)), seeds, strict=True):
        rows = members[level]
        follow_up, where = FollowUp.of(data.time[rows], data.event[rows]), f" in group {quoted(level_name(level))}"
        curves[level] = curves_of(follow_up, method, prior, draws, seed, (), where)
    notes = dict.fromkeys(note for one in curves.values() for note in one.notes)
    return SurvivalGroups(curves, data.notes + tuple(notes), pairing)


def last_times(time: Any, event: Any, group: Any, event_value: Any) -> dict[Any, float]:
    """The groups, and how long each was followed."""
    data = clean_lifetimes(time, event, event_value, group)
    return {level: float(data.time[rows].max()) for level, rows in _members(data).items()}


def _members(data: Lifetimes) -> dict[Any, Bools]:
    if data.group is None:
        raise InputError("No groups were given. For a single curve, use survival.")
    if data.group.dtype.kind in "mM":
        raise InputError(f"Groups can't be dates or times. Choose another than {column_name(data.group)}.")
    levels = levels_of(data.group)
    if len(levels) > MAX_GROUPS:
        raise InputError(
            f"There are {len(levels):,} groups in {column_name(data.group)}, and the limit is {MAX_GROUPS}. "
            "Choose another column, or use it as a covariate in a Cox regression."
        )
    return {level: (data.group == level).to_numpy(dtype=bool) for level in levels}

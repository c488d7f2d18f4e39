"""A statistic in several groups: their contrasts, intervals that hold together, and which is the largest."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..core import (
    DEFAULT_DRAWS,
    Draws,
    Floats,
    FormulaDraws,
    InputError,
    Interval,
    Note,
    Notes,
    Seed,
    check_choice,
    check_draws,
    check_share,
    listed,
    normal_draws,
    quoted,
    side_by_side,
    split_seed,
    track,
    warning,
    with_warnings,
)
from ..data import as_columns, complete_rows, level_name, levels_of
from .design_columns import Given, design_columns, is_labelled
from .estimand import prepare
from .estimates.result import Estimate
from .estimates.two_groups import estimate_effect
from .one_group import one_sample
from .prior import DirichletPrior
from .schemes import METHODS, PRIOR_METHODS, ignores, unused
from .shared_clusters import count_shared, draw_together
from .shortcuts import is_light
from .statistics import STATISTICS, Probability

MOST_GROUPS = 50
_MOST_VALUES = 50_000_000  # groups times draws: 400 MB


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison(Mapping[Hashable, Draws]):
    """The draws of a statistic in each group, by the group's label.

    A contrast is a difference of two groups. Methods that take a `reference` give one for each other group, keyed by
    that group; without it they give all pairs, keyed by ``(later, earlier)``.

    Attributes
    ----------
    samples : dict
        Each group's values.
    notes : tuple of Note
        What to know about the rows and the groups.

    References
    ----------
    Hjort (1991), section 9G. Simultaneous intervals: Besag et al. (1995), section 6.3.

    Examples
    --------
    >>> chicks = bl.load_example("chicks")
    >>> groups = bl.compare_groups(chicks["weight"], chicks["feed"], method="rubin", rng=1)
    >>> len(groups), round(groups.contrast("casein", "horsebean").estimate, 1)
    (6, 163.4)
    """

    samples: Mapping[Hashable, Any]
    notes: Notes
    _draws: Mapping[Hashable, Draws] = field(kw_only=True)
    _statistic: Any = field(kw_only=True)
    _designs: Mapping[Hashable, pd.DataFrame] = field(kw_only=True)  # a column for each argument that was given
    _seed: int = field(kw_only=True)

    def __getitem__(self, label: Hashable) -> Draws:
        return self._draws[label]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._draws)

    def __len__(self) -> int:
        return len(self._draws)

    def __repr__(self) -> str:
        means = ", ".join(f"{level_name(label)}: {draws.mean:.6g}" for label, draws in self.items())
        return with_warnings(f"GroupComparison({means})", self.notes)

    def _values(self, label: Hashable) -> Floats:
        if label not in self:
            raise InputError(f"There is no group {quoted(label)}. The groups are {', '.join(map(quoted, self))}.")
        if isinstance(self[label], FormulaDraws):  # its values ascend, and would move in step with another group's
            return np.random.default_rng([self._seed, list(self).index(label)]).permutation(self[label].values)
        return self[label].values

    def _difference(self, first: Hashable, second: Hashable) -> Floats:
        if first == second:
            raise InputError(f"A contrast needs two different groups, not {quoted(first)} twice.")
        with np.errstate(invalid="ignore"):
            return self._values(first) - self._values(second)

    def _pairs(self, reference: Hashable | None) -> dict[Hashable, tuple[Hashable, Hashable]]:
        if reference is None:
            return {(later, earlier): (later, earlier) for earlier, later in combinations(self, 2)}
        self._values(reference)
        return {label: (label, reference) for label in self if label != reference}

    def _design_of(self, first: Hashable, second: Hashable) -> dict[str, Any]:
        return {name: (own, self._designs[second][name]) for name, own in self._designs[first].items()}

    def contrast(self, first: Hashable, second: Hashable) -> Draws:
        """Draws of the first group's statistic less the second's."""
        values, one, other = self._difference(first, second), self[first], self[second]
        estimate = math.nan if one.estimate is None or other.estimate is None else one.estimate - other.estimate
        notes = _merged({label: self[label].notes for label in (first, second)})
        if isinstance(one, FormulaDraws) and isinstance(other, FormulaDraws):
            return normal_draws(estimate, math.hypot(one.sd, other.sd), values.size, notes=notes)
        return Draws(values, estimate=estimate, notes=notes)

    def _level_of_each(self, level: float, pairs: list[tuple[Hashable, Hashable]]) -> float:
        """The level at which the given share of the draws lies within all the intervals at once."""
        nearest_end: Any = 1.0
        for pair in track(pairs):
            shares = _mid_shares(self._difference(*pair))
            nearest_end = np.fmin(nearest_end, np.minimum(shares, 1 - shares))
        # Ties and Monte Carlo error must not take it past what one contrast needs, or Bonferroni's bound.
        return float(np.clip(1 - 2 * np.quantile(nearest_end, 1 - level), level, 1 - (1 - level) / len(pairs)))

    def intervals(
        self, level: float = 0.95, *, reference: Hashable | None = None, simultaneous: bool = True
    ) -> dict[Hashable, Interval]:
        """Equal-tailed intervals for the contrasts, from the draws.

        Parameters
        ----------
        level : float, default 0.95
            The probability that all of them hold at once, or if not `simultaneous`, that each does.
        reference : label, optional
            The group to compare the others with. By default, all pairs are compared.
        simultaneous : bool, default True
            Widen them until they hold together.

        Returns
        -------
        dict of Interval
        """
        level, pairs = check_share(level, "The level"), self._pairs(reference)
        each, found = level, {}
        for stage in track(["level", "limits"] if simultaneous else ["limits"]):
            if stage == "level":
                each = self._level_of_each(level, list(pairs.values()))
            else:
                found = {key: self.contrast(*pair).interval(each) for key, pair in track(list(pairs.items()))}
        return found

    def estimates(
        self, level: float = 0.95, *, reference: Hashable | None = None, simultaneous: bool = True
    ) -> dict[Hashable, Estimate]:
        """The contrasts by `estimate_effect`, whose intervals cover in small samples too. They use no prior.

        The arguments are those of `intervals`. To hold together, each of m has the level ``level ** (1 / m)``
        (Šidák 1967).

        Returns
        -------
        dict of Estimate
        """
        level, pairs = check_share(level, "The level"), self._pairs(reference)
        each, draws = level ** (1 / len(pairs)) if simultaneous else level, next(iter(self.values())).values.size
        return {
            key: estimate_effect(
                self.samples[first],
                self.samples[second],
                self._statistic,
                **self._design_of(first, second),
                names=(level_name(first), level_name(second)),
                level=each,
                draws=draws,
                rng=self._seed,
            )
            for key, (first, second) in track(list(pairs.items()))
        }

    def prob_largest(self) -> dict[Hashable, float]:
        """Each group's chance of having the largest value of the statistic. Groups that tie share the draw."""
        values = np.stack([self._values(label) for label in self])
        values = values[:, ~np.isnan(values).any(axis=0)]
        if not values.size:
            raise InputError("In every draw the statistic is undefined for some group. Choose another statistic.")
        on_top = np.isclose(values, values.max(axis=0), rtol=1e-14, atol=0)
        return dict(zip(self, (on_top / on_top.sum(axis=0)).mean(axis=1).tolist(), strict=True))


def compare_groups(
    values: Any,
    labels: Any,
    statistic: Any = "mean",
    *,
    method: str = "exact",
    priors: DirichletPrior | Mapping[Hashable, DirichletPrior | None] | None = None,
    cluster: Any = None,
    strata: Any = None,
    weights: Any = None,
    draws: int = DEFAULT_DRAWS,
    rng: Seed = None,
) -> GroupComparison:
    """Draw a statistic in each of several groups.

    Parameters
    ----------
    values : array_like
        The values of all the groups, or rows of two columns for a statistic of pairs.
    labels : array_like
        Each row's group, of 2 to 50. Incomplete rows and groups of one row are left out, with a note.
    statistic : str, Quantile, TrimmedMean, Probability or callable, default "mean"
        As in `one_sample`.
    method : {"exact", "hjort", "rubin", "efron", "delta"}, default "exact"
        As in `one_sample`.
    priors : DirichletPrior or dict of them, optional
        One for every group, or by label.
    cluster, strata, weights : array_like, optional
        The study design, as in `one_sample`, with a value for each row. A cluster with rows in several groups is
        resampled in all of them at once.
    draws : int, default 10,000
        The number of draws.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same numbers.

    Returns
    -------
    GroupComparison

    References
    ----------
    Hjort (1991), section 9G.

    Examples
    --------
    >>> teeth = bl.load_example("teeth")
    >>> groups = bl.compare_groups(teeth["length"], teeth["dose"], method="rubin", rng=1)
    >>> {dose: round(low) for dose, (low, high) in groups.intervals(reference=0.5).items()}
    {1.0: 6, 2.0: 13}
    """
    check_choice(method, "The method", METHODS)
    of_labels = isinstance(statistic, Probability) and statistic.category is not None
    given = {"cluster": cluster, "strata": strata, "weights": weights}
    samples, designs, notes = _split(values, labels, of_labels, given)
    if (draws := check_draws(draws)) * len(samples) > _MOST_VALUES:
        raise InputError(f"With {len(samples)} groups the draws are limited to {_MOST_VALUES // len(samples):,}.")
    by_label = priors if isinstance(priors, Mapping) else dict.fromkeys(samples, priors)
    for label in by_label.keys() - samples.keys():
        raise InputError(f"A prior is given for {quoted(label)}, which is not among the groups.")

    *seeds, spare = split_seed(rng, len(samples) + 1)
    order, sizes, shared = list(samples), list(map(len, samples.values())), count_shared(list(designs.values()))

    def of_group(index: int) -> Any:
        label = order[index]
        try:
            x, prior, own = samples[label], by_label.get(label), dict(designs[label].items())
            if shared:
                return prepare(x, statistic, prior if method in PRIOR_METHODS else None, own)
            return one_sample(x, statistic, method=method, prior=prior, **own, draws=draws, rng=seeds[index])
        except InputError as error:
            raise InputError(f"For {quoted(level_name(label))}: {error}") from None

    largest = max(sizes) + max((getattr(prior, "a", 0) for prior in by_label.values()), default=0)
    light = isinstance(statistic, str) and is_light(STATISTICS.get(statistic), largest, draws)
    parts = side_by_side(of_group, sizes, light=light)
    if shared:
        parts = draw_together(parts, shared, method, draws, seeds[0])
        notes += unused(method, priors=ignores(method, *by_label.values()))
    drawn = dict(zip(samples, parts, strict=True))
    notes += _merged({label: found.notes for label, found in drawn.items()})
    return GroupComparison(samples, notes, _draws=drawn, _statistic=statistic, _designs=designs, _seed=spare)


def _split(
    values: Any, labels: Any, of_labels: bool, given: Given
) -> tuple[dict[Hashable, Any], dict[Hashable, pd.DataFrame], Notes]:
    """Each group's values, and its columns of the study design."""
    frame, groups = as_columns(values), as_columns(labels)
    if groups.shape != (len(frame), 1):
        raise InputError(f"Each of the {len(frame):,} values needs one label, but there are {groups.size:,} labels.")
    names = list(frame.columns)
    key = next(
        name for name in (getattr(labels, "name", None) or "group", "group", "label", "arm") if name not in names
    )
    frame = frame.copy(deep=False)
    frame[key] = groups.iloc[:, 0].array
    complete = frame.notna().all(axis=1).to_numpy()
    design, usable, gaps = design_columns(frame.index, given, by_label=is_labelled(values), among=complete)
    frame, notes = complete_rows(frame, [] if of_labels else names, labels=[*names, key] if of_labels else [key])
    frame, design, notes = frame[usable[complete]], design[usable], notes + gaps
    if (count := frame[key].nunique()) > MOST_GROUPS:
        raise InputError(f"There are {count:,} groups, and at most {MOST_GROUPS} can be compared. Check the labels.")

    rows = frame.groupby(frame[key], observed=True, sort=False).indices
    alone = [label for label in rows if len(rows[label]) < 2]
    if alone:
        text = f"Left out, as a group needs at least 2 rows: {listed([quoted(level_name(one)) for one in alone])}."
        notes += (warning("groups_left_out", text),)
    if count - len(alone) < 2:
        raise InputError("Fewer than two groups have 2 usable rows or more. Check the labels, or add data.")
    columns = frame[names if names[1:] else names[0]]
    kept = {label: rows[label] for label in levels_of(frame[key]) if label not in alone}
    return (
        {label: columns.iloc[own] for label, own in kept.items()},
        {label: design.iloc[own] for label, own in kept.items()},
        notes,
    )


def _mid_shares(values: Floats) -> Floats:
    """The share of the defined values below each, with half of those that equal it. Quicker than SciPy's ranks."""
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
    edges = np.flatnonzero(np.r_[True, values[order[1:]] != values[order[:-1]], True])
    shares = np.full(values.size, np.nan)
    if order.size:
        shares[order] = np.repeat((edges[:-1] + edges[1:]) / 2 / order.size, np.diff(edges))
    return shares


def _merged(by_label: Mapping[Hashable, Notes]) -> Notes:
    """One note of each kind, in the first group's words, which names the other groups that have one too."""
    holders: dict[str, dict[Hashable, Note]] = {}
    for label, notes in by_label.items():
        for note in notes:
            holders.setdefault(note.kind, {}).setdefault(label, note)

    def subject(notes: dict[Hashable, Note]) -> str:
        first, *others = (quoted(level_name(label)) for label in notes)
        if len(notes) == len(by_label) and len(set(notes.values())) == 1:
            return "For each group"
        likewise = "the others" if len(notes) == len(by_label) > 2 else listed(others) if others else ""
        return f"For {first}" + (f", and likewise {likewise}" if likewise else "")

    return tuple(next(iter(notes.values())).about(subject(notes)) for notes in holders.values())

"""Clusters, strata and sampling weights: which rows were sampled together, from where, and for how many they stand."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ..core import Floats, InputError, Ints, Notes, cached_property, counted, info, warning
from .design_columns import named_ids

FEW_CLUSTERS = 15
_FEW_EFFECTIVE = 10  # where sizes or weights are uneven
_NOTABLE_SHORTFALL = 0.9  # of a bootstrap's spread, from small strata


@dataclass(frozen=True, eq=False)
class StudyDesign:
    """The rows fall into independent units: the clusters, or without any the rows themselves.

    A bootstrap gives each unit a multiplier, within its stratum. A row's weight is its sampling weight times that.
    """

    unit: Ints  # of each row; the units of a stratum have consecutive numbers
    sizes: Ints  # how many units each stratum has, at least 2
    weights: Floats  # of each row, with mean 1
    clustered: bool = False
    notes: Notes = ()  # on how the labels were read

    @classmethod
    def of(cls, labels: pd.DataFrame, parts: Ints | None = None) -> Self:
        """From the complete rows that `design_columns` gives. `parts` numbers samples that were drawn apart."""
        n, clustered = len(labels), "cluster" in labels
        stratum = pd.factorize(labels["strata"])[0] if "strata" in labels else np.zeros(n, int)
        part = np.zeros(n, int) if parts is None else parts
        unit, notes = _units(labels["cluster"], stratum) if clustered else (np.arange(n), ())
        first = np.empty(unit.max() + 1, int)  # each unit's first row
        first[unit[::-1]] = np.arange(n)[::-1]
        if np.bincount(part[first]).min() < 2:
            raise InputError(
                "All rows are in one cluster, and at least 2 are needed to see how clusters differ. Choose another "
                "cluster column, or none."
            )
        home, lonely = _pooled(stratum[first], part[first])
        if lonely.size:
            what = "cluster" if clustered else "row"
            text = (
                f"Only one {what} is in {named_ids(labels['strata'].iloc[first[lonely]], 'stratum', 'strata')}, and "
                "one can't show any spread. Such strata were pooled with others, so the interval may be too wide."
            )
            notes += (warning("lonely_stratum", text),)
        number = np.empty(home.size, int)
        number[np.argsort(home, kind="stable")] = np.arange(home.size)
        weights = labels["weights"].to_numpy(dtype=float) if "weights" in labels else np.ones(n)
        weights = weights / weights.max()
        return cls(number[unit], np.bincount(home), weights / weights.mean(), clustered, notes)

    def take(self, rows: Ints) -> Self:
        """The same design for the rows in another order."""
        return replace(self, unit=self.unit[rows], weights=self.weights[rows])

    @property
    def count(self) -> int:
        """The number of units."""
        return int(self.sizes.sum())

    @cached_property
    def weighted(self) -> bool:
        return bool(np.ptp(self.weights))

    @cached_property
    def stratum(self) -> Ints:
        """Of each unit."""
        return np.repeat(np.arange(self.sizes.size), self.sizes)

    @cached_property
    def _starts(self) -> Ints:
        return np.cumsum(self.sizes) - self.sizes

    def unit_sums(self, values: Floats) -> Floats:
        """Each unit's weighted sum of values of shape (n,) or (k, n)."""
        if values.ndim > 1:
            return np.array([self.unit_sums(row) for row in values])
        return np.bincount(self.unit, values * self.weights, self.count).astype(float, copy=False)

    @cached_property
    def unit_weights(self) -> Floats:
        return self.unit_sums(np.ones(self.unit.size))

    @property
    def effective_count(self) -> float:
        """Kish's count of the equal units that these are worth."""
        return float(self.unit_weights.sum() ** 2 / np.square(self.unit_weights).sum())

    def stratum_sums(self, values: Floats) -> Floats:
        """From a value for each unit, along the last axis, to a sum for each stratum."""
        return np.add.reduceat(values, self._starts, axis=-1)

    def stratum_means(self, values: Floats) -> Floats:
        """For each unit, the mean over its stratum."""
        means = self.stratum_sums(values) / self.sizes
        return means if self.sizes.size == 1 else np.repeat(means, self.sizes, axis=-1)

    def multipliers(self, rng: np.random.Generator, size: int, *, resample: bool) -> Floats:
        """Efron's counts or Rubin's weights, of shape (size, units). In each stratum they have mean 1."""
        count = self.count
        if not resample:
            gammas = rng.standard_exponential((size, count))
            return gammas / self.stratum_means(gammas)
        if self.sizes.size == 1:
            picks = rng.integers(count, size=(size, count))
        else:
            picks = (rng.random((size, count)) * self.sizes[self.stratum]).astype(np.int64) + self._starts[self.stratum]
        picks += count * np.arange(size)[:, None]
        return np.bincount(picks.ravel(), minlength=size * count).reshape(size, count).astype(float)

    def row_weights(self, multipliers: Floats) -> Floats:
        """Not normalised: without sampling weights, Efron's are counts."""
        rows = multipliers.take(self.unit, axis=-1)
        return rows * self.weights if self.weighted else rows

    def influence(self, values: Floats) -> Floats:
        """From the rows' influence values to the units', U, such that the standard error is √ΣU² / len(U)."""
        sums = self.unit_sums(values) * (self.count / self.weights.sum())
        return sums - self.stratum_means(sums)

    def error(self, influence: Floats) -> tuple[float, float]:
        """The survey sampler's standard error, with n/(n − 1) in each stratum, and its degrees of freedom.

        Those are Satterthwaite's over the strata, in each of which uneven units count for fewer.
        """
        scale = float(np.abs(influence).max())
        if not scale > 0:
            return scale, float(self.count - self.sizes.size)
        parts = self.stratum_sums((influence / scale) ** 2) * self.sizes / (self.sizes - 1)
        effective = self.stratum_sums(self.unit_weights) ** 2 / self.stratum_sums(self.unit_weights**2)
        df = parts.sum() ** 2 / np.sum(parts**2 / np.maximum(effective - 1, 1))
        return scale * float(np.sqrt(parts.sum())) / self.count, float(df)

    def resampled(self, counts: Floats) -> tuple[Ints, Self]:
        """The rows of one of Efron's resamples, and its design, in which each copy of a unit is a unit."""
        whole = counts.astype(int)
        copies = whole[self.unit]
        rows = np.repeat(np.arange(self.unit.size), copies)
        copy = np.arange(rows.size) - np.repeat(np.cumsum(copies) - copies, copies)
        return rows, replace(self, unit=(np.cumsum(whole) - whole)[self.unit[rows]] + copy, weights=self.weights[rows])

    def coarser(self, most: int) -> Self:
        """With the units of each stratum merged at random, so that about `most` are left."""
        if self.count <= most:
            return self
        sizes = np.clip(self.sizes * most // self.count, 2, self.sizes)
        place = np.empty(self.count, int)
        place[np.lexsort([np.random.default_rng(0).random(self.count), self.stratum])] = np.arange(self.count)
        merged = (np.cumsum(sizes) - sizes)[self.stratum] + place % sizes[self.stratum]
        return replace(self, unit=merged[self.unit], sizes=sizes)

    def doubts(self, fewest: int = FEW_CLUSTERS) -> Notes:
        """Why any interval under this design may mislead."""
        count, effective = self.count, self.effective_count
        if self.clustered and count < fewest:
            text = (
                f"With only {count} clusters, the interval rests on {count} independent observations, however many "
                "rows there are. It can miss more often than stated."
            )
            return (warning("few_clusters", text),)
        if effective >= min(_FEW_EFFECTIVE, count / 2):
            return ()
        worth = f"are worth only {effective:.1f} equal ones, so the interval can miss more often than stated."
        if self.clustered:
            return (warning("few_clusters", f"A few clusters hold most of the weight: the {count:,} {worth}"),)
        return (warning("uneven_weights", f"A few rows hold most of the weight: the {count:,} {worth}"),)

    def bootstrap_doubts(self) -> Notes:
        """Resampling n units gives (n − 1)/n of the variance, in each stratum."""
        share = np.sqrt(1 - self.sizes.size / self.count)
        if self.sizes.size == 1 or share >= _NOTABLE_SHORTFALL:
            return ()
        text = (
            f"The strata hold only {self.count / self.sizes.size:.2g} {'clusters' if self.clustered else 'rows'} on "
            f"average, so the bootstraps and the delta method show about {100 * share:.0f}% of the true spread."
        )
        return (warning("small_strata", text),)


def _units(clusters: pd.Series, stratum: Ints) -> tuple[Ints, Notes]:
    """Surveys number their clusters afresh in each stratum, so an id counts anew in each."""
    cluster, ids = pd.factorize(clusters)
    unit, pairs = pd.factorize(cluster * (stratum.max() + 1) + stratum)
    spanning = np.bincount(pairs // (stratum.max() + 1)) > 1
    notes: Notes = ()
    if spanning.any():
        text = (
            f"The rows of {named_ids(pd.Series(ids[spanning]), 'cluster')} lie in several strata, and were taken as "
            "a separate cluster in each. If they do belong together, the interval is too narrow: drop the strata."
        )
        notes = (warning("cluster_spans_strata", text),)
    elif len(ids) == len(clusters):
        notes = (info("clusters_of_one", f"Each of the {counted(len(ids), 'cluster')} has one row."),)
    return unit, notes


def _pooled(stratum: Ints, part: Ints) -> tuple[Ints, Ints]:
    """Each unit's stratum, and the units that were alone in one. Those are pooled; a single one joins the smallest."""
    home = pd.factorize(stratum * (part.max() + 1) + part)[0]
    sizes = np.bincount(home)[home]
    for own in (part == number for number in range(part.max() + 1)):
        lonely = np.flatnonzero(own & (sizes == 1))
        if lonely.size > 1:
            home[lonely] = home[lonely[0]]
        elif lonely.size:
            home[lonely] = home[np.argmin(np.where(own & (sizes > 1), sizes, np.inf))]
    return pd.factorize(home)[0], np.flatnonzero(sizes == 1)

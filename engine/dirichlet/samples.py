"""The data as every scheme sees them: checked points, and the ways to weight them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from ..core import Floats, Ints, Notes
from ..data import as_columns, check_rows, clean_numbers
from . import random_bits
from .design_columns import Given, design_columns, is_labelled, is_set
from .design_influence import unit_influence
from .functional import JACKKNIFE_LIMIT, MomentStatistic, Statistic
from .study_design import StudyDesign


@dataclass(frozen=True, eq=False)
class Sample:
    """Points and how they were sampled. Whatever rests on the design is here, and not in the schemes.

    For rows that are already complete, `design_columns` reads a caller's arguments and `StudyDesign.of` takes the
    usable rows of what it gives. Every scheme then draws weights under the design, and refuses a prior.
    """

    points: Floats  # (n,) in ascending order, or (n, columns)
    notes: Notes = ()  # on the rows that were left out
    design: StudyDesign | None = None  # without one, the points are independent and of equal weight
    labels: pd.DataFrame | None = None  # each point's cluster, stratum and weight, as they were given

    @classmethod
    def of(cls, x: Any, *, at_least: int = 2, given: Given | None = None) -> Self:
        """`given` holds a caller's arguments `cluster`, `strata` and `weights`."""
        points, notes = clean_numbers(x, at_least=at_least)
        return cls.of_complete_rows(points, notes, x, given, at_least)

    @classmethod
    def of_complete_rows(cls, points: Floats, notes: Notes, x: Any, given: Given | None, at_least: int = 2) -> Self:
        """`points` are what the complete rows of x came to, in their order."""
        if given is None or not is_set(given):
            return cls(np.sort(points) if points.ndim == 1 else points, notes)
        frame = as_columns(x)
        complete = frame.notna().all(axis=1).to_numpy()
        labels, usable, gaps = design_columns(frame.index, given, by_label=is_labelled(x), among=complete)
        labels, rows = labels[complete], np.flatnonzero(usable[complete])
        check_rows(rows.size, at_least)
        rows = rows[np.argsort(points[rows], kind="stable")] if points.ndim == 1 else rows
        return cls(points[rows], notes + gaps, StudyDesign.of(labels.iloc[rows]), labels.iloc[rows])

    @property
    def n(self) -> int:
        return len(self.points)

    @property
    def columns(self) -> int:
        return 1 if self.points.ndim == 1 else self.points.shape[1]

    @property
    def is_constant(self) -> bool:
        return bool(np.all(self.points == self.points[0]))

    def count_up_to(self, t: Any) -> Ints:
        assert self.design is None, "counts say nothing of a study design"
        return np.asarray(np.searchsorted(self.points, t, side="right"))

    def cdf(self, t: Any) -> Floats:
        return self.count_up_to(t) / max(self.n, 1)

    def plug_in(self, statistic: Statistic) -> float:
        if self.design is not None:
            return float(statistic.of_weights(self.points, self.design.weights[None])[0])
        return statistic.plug_in(self.points)

    def influence(self, statistic: Statistic, *, jackknife: bool = False) -> Floats:
        """A value for each independent unit. BCa asks for the jackknife's, and gets them where n allows."""
        if self.design is not None:
            return unit_influence(statistic, self.points, self.design, jackknife=jackknife)
        return (statistic.jackknife if jackknife and self.n <= JACKKNIFE_LIMIT else statistic.influence)(self.points)

    def standard_error(self, statistic: Statistic) -> float:
        influence = self.influence(statistic)
        return float(np.sqrt(np.square(influence).sum()) / len(influence))

    def with_errors(self, statistic: Statistic, weights: Floats) -> Floats:
        """The statistic and its standard error on each resample, of shape (resamples, 2)."""
        if isinstance(statistic, MomentStatistic):
            squares = np.einsum("ij,ij->i", statistic.influences(self.points, weights) ** 2, weights)
            return np.column_stack([statistic(self.points, weights), np.sqrt(squares / self.n)])
        resamples = (Sample(np.repeat(self.points, row, axis=0)) for row in np.rint(weights * self.n).astype(int))
        return np.array([(each.plug_in(statistic), each.standard_error(statistic)) for each in resamples])

    def gamma_weights(self, rng: np.random.Generator, size: int) -> Floats:
        """Rubin's weights before they are normalised, of shape (size, n)."""
        if self.design is not None:
            return self.design.row_weights(self.design.multipliers(rng, size, resample=False))
        return rng.standard_exponential((size, self.n))

    def gamma_sums(self, features: Floats) -> Callable[[np.random.Generator, int], Floats]:
        """Draws each feature's sum under those weights, then their own sum, without ever holding them."""
        if (design := self.design) is not None:
            sums = np.vstack([design.unit_sums(features), design.unit_weights])
            return lambda rng, size: np.einsum("kj,ij->ki", sums, design.multipliers(rng, size, resample=False))
        own, scale = random_bits.for_exponential_sums(features)
        return lambda rng, size: random_bits.exponential_sums(rng, own, size) * np.r_[scale, [[1]]]

    def resampled_weights(self, rng: np.random.Generator, picks: Ints, last: Floats) -> Floats:
        """For each draw, how often each point comes in `picks` picks, and in one more of weight `last`.

        Under a design the picks are of whole units, and the weights are scaled to sum to n.
        """
        n, size = self.n, picks.size
        if self.design is not None:
            weights = self.design.row_weights(self.design.multipliers(rng, size, resample=True))
            return weights * (n / weights.sum(axis=1, keepdims=True))
        cells = rng.integers(n, size=(size, picks.max())) + n * np.arange(size)[:, None]
        kept = cells[np.arange(picks.max()) < picks[:, None]] if np.ptp(picks) else cells.ravel()
        weights = np.bincount(kept, minlength=size * n).reshape(size, n).astype(float)
        weights[np.arange(size), rng.integers(n, size=size)] += last
        return weights

    def resampled_sums(self, rng: np.random.Generator, features: Floats, picks: Ints, last: Floats) -> Floats:
        """Each feature's sum under those weights, without ever holding them."""
        if self.design is not None:
            return np.einsum("kj,ij->ki", features, self.resampled_weights(rng, picks, last))
        sums = random_bits.resampled_sums(rng, features, picks)
        return sums + last * features[:, rng.integers(self.n, size=picks.size)]

"""The data as every scheme sees them: checked points, and the ways to weight them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..core import Floats, Ints, Notes
from ..data import clean_numbers
from . import random_bits
from .functional import JACKKNIFE_LIMIT, MomentStatistic, Statistic


@dataclass(frozen=True, eq=False)
class Sample:
    """Independent points of equal weight. Whatever rests on that design is here, and not in the schemes."""

    points: Floats  # (n,) in ascending order, or (n, columns)
    notes: Notes = ()  # on the rows that were left out

    @classmethod
    def of(cls, x: Any, *, at_least: int = 2) -> Self:
        points, notes = clean_numbers(x, at_least=at_least)
        return cls(np.sort(points) if points.ndim == 1 else points, notes)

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
        return np.asarray(np.searchsorted(self.points, t, side="right"))

    def cdf(self, t: Any) -> Floats:
        return self.count_up_to(t) / max(self.n, 1)

    def plug_in(self, statistic: Statistic) -> float:
        return statistic.plug_in(self.points)

    def influence(self, statistic: Statistic, *, jackknife: bool = False) -> Floats:
        """A value for each independent unit. BCa asks for the jackknife's, and gets them where n allows."""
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
        return rng.standard_exponential((size, self.n))

    def gamma_sums(self, features: Floats) -> Callable[[np.random.Generator, int], Floats]:
        """Draws each feature's sum under those weights, then their own sum, without ever holding them."""
        own, scale = random_bits.for_exponential_sums(features)
        return lambda rng, size: random_bits.exponential_sums(rng, own, size) * np.r_[scale, [[1]]]

    def resampled_weights(self, rng: np.random.Generator, picks: Ints, last: Floats) -> Floats:
        """For each draw, how often each point comes in `picks` picks, and in one more of weight `last`."""
        n, size = self.n, picks.size
        cells = rng.integers(n, size=(size, picks.max())) + n * np.arange(size)[:, None]
        kept = cells[np.arange(picks.max()) < picks[:, None]] if np.ptp(picks) else cells.ravel()
        weights = np.bincount(kept, minlength=size * n).reshape(size, n).astype(float)
        weights[np.arange(size), rng.integers(n, size=size)] += last
        return weights

    def resampled_sums(self, rng: np.random.Generator, features: Floats, picks: Ints, last: Floats) -> Floats:
        """Each feature's sum under those weights, without ever holding them."""
        sums = random_bits.resampled_sums(rng, features, picks)
        return sums + last * features[:, rng.integers(self.n, size=picks.size)]

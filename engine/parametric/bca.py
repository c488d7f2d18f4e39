"""The BCa confidence distribution as weighted replications. Efron (2012), (2.17)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats
from ..draws import Draws
from ..ranked import Ranked


@dataclass(frozen=True, eq=False)
class _BcaRanked(Ranked):
    """BCa weights depend on the ranks and on z0, which are random too, so (6.2) would misstate the error."""

    z0: float
    a: float

    def error(self, terms: np.ndarray) -> float:
        size, rises = self.values.size, np.diff(terms.astype(float))
        z = ndtri(np.arange(1, size) / size) - self.z0
        stretch = np.maximum(1 + self.a * z, 1e-3)
        # A draw raises the bootstrap c.d.f. at every value above it, and z0 if it lies below the estimate.
        through_ranks = np.r_[np.cumsum((rises * size * self.weights[:-1])[::-1])[::-1], 0]
        slope = np.sum(rises * np.exp((self.z0**2 - (z / stretch - self.z0) ** 2) / 2) * (1 + stretch**-2))
        influence = through_ranks - slope * (np.arange(size) < size * ndtr(self.z0))
        return float(influence.std() / math.sqrt(size))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BcaDraws(Draws):
    z0: float
    a: float

    @cached_property
    def _ranked(self) -> Ranked:
        ranked = Ranked.of(self.values, self.weights)
        return _BcaRanked(ranked.values, ranked.weights, self.z0, self.a)


def unit(vector: Floats) -> Floats:
    """Along the vector, or zero. Scaled first, as the square of a tiny or huge gradient leaves the range of floats."""
    largest = np.abs(vector).max()
    return vector / largest / np.linalg.norm(vector / largest) if largest > 0 else vector

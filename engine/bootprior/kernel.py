"""A Gaussian kernel estimate of the bootstrap density, evaluated in logs so that its far tails don't underflow."""

from dataclasses import dataclass

import numpy as np

from ..core import Floats

_BINS_PER_BANDWIDTH = 4
_NEIGHBOURS = 48  # six bandwidths to either side, past which a kernel adds less than a part in 10⁷


def bandwidth(replications: Floats) -> float:
    """The normal-reference rule."""
    return float(1.06 * replications.std(ddof=1) * replications.size**-0.2)


@dataclass(frozen=True, eq=False)
class Kernel:
    """The replications, binned linearly. They are dealt into batches, whose spread gives the Monte Carlo error."""

    centres: Floats  # of the occupied bins, ascending
    counts: Floats  # (batches, bins)
    width: float

    @classmethod
    def of(cls, replications: Floats, batches: int = 1) -> "Kernel":
        batches = min(batches, replications.size)
        step, start = bandwidth(replications) / _BINS_PER_BANDWIDTH, replications.min()
        above, below = np.modf((replications - start) / step)
        bins = int(below.max()) + 2
        cell = below.astype(int) + bins * (np.arange(replications.size) % batches)
        counts = np.bincount(cell, 1 - above, bins * batches) + np.bincount(cell + 1, above, bins * batches)
        counts = counts.reshape(batches, bins)
        occupied = np.flatnonzero(counts.sum(axis=0))
        # Linear binning adds a variance of step²/6, which the kernel gives back.
        width = step * (_BINS_PER_BANDWIDTH**2 - 1 / 6) ** 0.5
        return cls(start + step * occupied.astype(float), counts[:, occupied].astype(float), width)

    def log_density(self, points: Floats) -> Floats:
        """Up to a constant, one row for each batch."""
        size = min(_NEIGHBOURS, self.centres.size)
        first = np.clip(np.searchsorted(self.centres, points) - size // 2, 0, self.centres.size - size)
        near = first[:, None] + np.arange(size)
        exponents = -0.5 * ((points[:, None] - self.centres[near]) / self.width) ** 2
        peak = exponents.max(axis=1)
        sums = np.einsum("bij,ij->bi", self.counts[:, near], np.exp(exponents - peak[:, None]))
        with np.errstate(divide="ignore"):
            return np.asarray(peak + np.log(sums))

    def pooled(self) -> "Kernel":
        return Kernel(self.centres, self.counts.sum(axis=0, keepdims=True), self.width)

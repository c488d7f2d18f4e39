"""Cumulative incidences under a Beta process prior, and under Lo's bootstrap, which is its case c = 0.

The hazards of all causes at a time are Dirichlet, as in Hjort (1990), section 5. So their sum is the Beta process of a
survival curve, and each drop of that curve is split among the causes by an independent Dirichlet variate. A cell of
many steps is split once, with the exact mean and with the weight of the events in it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...core import Band, Draws, Floats, sample
from ..curves.outline import CurveOutline, corners, rank_bands
from ..grid import beta_shapes
from ..schemes import BetaProcess
from ..steps import HazardSteps
from .causes import Causes
from .result import CompetingRisks

_DRAWN_CELLS = 2_500_000  # for the bands


class CauseScheme:
    def __init__(self, steps: HazardSteps, data: Causes, shares: Floats) -> None:
        """`shares` splits the prior's hazard among the causes."""
        self.overall, self.shares = BetaProcess(steps, data.risk_sets), shares
        self.grid = grid = self.overall.grid
        drops = np.exp(-grid.decay[:-1]) * -np.expm1(-np.diff(grid.decay)) + 1e-300
        self.means = np.zeros((shares.size, len(steps) + 1))  # of each incidence, before each step and after the last
        masses = np.empty((shares.size, len(grid)))
        for j, share in enumerate(shares):
            parts = np.full(len(steps), share)
            parts[steps.is_event] = data.counts[j] / data.risk_sets.deaths
            parts *= drops
            masses[j] = np.add.reduceat(parts, grid.edges[:-1])
            np.cumsum(parts, out=self.means[j, 1:])
        weight = beta_shapes(grid.moments.decay, grid.moments.spread)[0]
        weight[grid.single] = self.overall.events[:, 0]
        self.shapes = weight * (masses / masses.sum(axis=0))

    def draw(self, j: int, rng: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        """Cause j's incidence before each cell and after the last, and a uniform for each path.

        The causes take their parts in turn, so the same stream gives draws that belong together for any j.
        """
        jumps, luck = self.overall.draw(rng, size), rng.random(size)
        left = jumps * np.vstack([np.ones(size), np.cumprod(1 - jumps[:-1], axis=0)])
        for cause in range(j + 1):
            own, later = self.shapes[cause], self.shapes[cause + 1 :].sum(axis=0)
            part, shared = left * (own > 0)[:, None], (own > 0) & (later > 0)
            part[shared] *= rng.beta(own[shared, None], later[shared, None], (np.count_nonzero(shared), size))
            left -= part
        return np.vstack([np.zeros(size), np.cumsum(part, axis=0).clip(max=1)]), luck

    def mean(self, j: int, t: float) -> float:
        step = int(np.searchsorted(self.grid.stop, t, side="right"))
        fallen = math.exp(-self.grid.decay[step]) - math.exp(-self.grid.decay_at(t))
        return float(self.means[j, step] + self.shares[j] * fallen)

    def value(self, j: int, t: float, values: Floats, luck: Floats) -> Floats:
        """Inside a cell, part of the rise comes at one random moment and the rest follows the mean, as for survival."""
        cell, gone, _ = self.grid.locate(t)
        if gone == 0:
            return values[cell].copy()
        before, after = self.means[j, self.grid.edges[cell : cell + 2]]
        share = np.clip((self.mean(j, t) - before) / max(after - before, 1e-300), 0, 1)
        sudden = (1 + self.shapes[j, cell]) ** -0.5
        return np.asarray(
            values[cell] + (sudden * (luck < share) + (1 - sudden) * share) * (values[cell + 1] - values[cell])
        )


@dataclass(frozen=True, eq=False, repr=False)
class RandomIncidence(CompetingRisks):
    """No path is kept: the same ones are drawn again from the seed for whatever is read."""

    _scheme: CauseScheme = field(kw_only=True)
    _seed: int = field(kw_only=True)

    def _read(self, j: int, read: Callable[[Floats, Floats], Floats], draws: int) -> Floats:
        scheme = self._scheme
        return sample(
            lambda rng, size: read(*scheme.draw(j, rng, size)), draws, width=6 * len(scheme.grid), rng=self._seed
        )

    def _incidence(self, j: int, t: float) -> Draws:
        values = self._read(j, lambda paths, luck: self._scheme.value(j, t, paths, luck), self.draws)
        return Draws(values, estimate=self._scheme.mean(j, t))

    def _outline(self, j: int, level: float, until: float, paths: int) -> CurveOutline:
        scheme, grid = self._scheme, self._scheme.grid
        cells, share, _ = grid.locate(until)
        start, stop = grid.cell_start[: cells + bool(share)], np.minimum(grid.cell_stop[: cells + bool(share)], until)

        def read(values: Floats, luck: Floats) -> Floats:
            return np.vstack([values[: cells + 1], scheme.value(j, until, values, luck)]).T

        values = self._read(j, read, min(self.draws, _DRAWN_CELLS // len(grid))).T
        mean = np.r_[scheme.means[j, grid.edges[: cells + 1]], scheme.mean(j, until)]
        times, index = corners(start, stop, until)
        *bands, notes = rank_bands(values, level)
        pointwise, simultaneous = (Band(low[index], high[index]) for low, high in bands)
        return CurveOutline(times, mean[index], pointwise, simultaneous, values[index, :paths].T, notes)

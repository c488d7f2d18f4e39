"""The bounded grid on which random curves are kept, and how a curve moves inside a cell of it.

A cell is one event time, or a run of steps whose joint drop is drawn at once. Inside a run, a part of the drop falls
at one random moment and the rest follows the mean curve. That part is set so that the curve has the means and
covariances of a Dirichlet process tied down at both ends of the cell.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..core import Bools, Floats, Ints
from .risk_sets import thinned
from .steps import PAST_THE_DATA, HazardSteps

MOST_SINGLE_EVENTS = 400
CERTAIN = 800.0  # -log of a survival factor that is exactly 0
_MERGED_CELLS = 300
_SINGLE_AT_ENDS = 30
_NEGLIGIBLE = 14.0  # a mean curve below e^-14 has ended


class Moments(NamedTuple):
    """Of the factor f by which a step or cell multiplies survival. Each adds up over independent steps."""

    decay: Floats  # -log E f
    spread: Floats  # log(E f² / (E f)²)
    hazard: Floats  # the mean increase of the cumulative hazard


def beta_shapes(decay: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """The Beta law of 1 - f that has these moments. For a Dirichlet process it is the exact law."""
    decay = np.clip(decay, 1e-100, 200)
    spread = np.clip(spread, 1e-14 * decay, decay)
    size = np.maximum(np.expm1(decay - spread) / -np.expm1(-spread), 1e-12)
    return size * -np.expm1(-decay), size * np.exp(-decay)


@dataclass(frozen=True, eq=False)
class CurveGrid:
    start: Floats  # of each step
    stop: Floats
    decay: Floats  # -log of the mean curve before each step, and after the last
    edges: Ints  # cell k holds the steps from edges[k] up to edges[k + 1]
    single: Bools  # the cells that are one event time
    moments: Moments  # of each cell
    sudden: Floats  # the part of each cell's drop that falls at one moment
    end: float

    @classmethod
    def of(cls, steps: HazardSteps, moments: Moments, last_time: float, edges: Ints | None = None) -> "CurveGrid":
        edges = _cell_edges(steps, moments.decay, last_time) if edges is None else edges
        cells = Moments(*(np.add.reduceat(part, edges[:-1]) for part in moments))
        decay = np.r_[0, np.cumsum(moments.decay)]
        single = (np.diff(edges) == 1) & steps.is_event[edges[:-1]]
        sudden = (1 + beta_shapes(cells.decay, cells.spread)[0]) ** -0.5
        end = math.inf if decay[-1] > _NEGLIGIBLE else steps.end
        return cls(steps.start, steps.stop, decay, edges, single, cells, sudden, end)

    def __len__(self) -> int:
        return self.single.size

    def decay_at(self, t: float) -> float:
        step = int(np.searchsorted(self.stop, t, side="right"))
        if step == self.stop.size or t <= self.start[step]:
            return float(self.decay[step])
        return float(np.interp(t, (self.start[step], self.stop[step]), self.decay[step : step + 2]))

    def locate(self, t: float) -> tuple[int, float, float]:
        """The number of cells over by time t, and the shares of the next one's mean drop and hazard that have come."""
        cell = int(np.searchsorted(self.edges, np.searchsorted(self.stop, t, side="right"), side="right")) - 1
        gone = self.decay_at(t) - self.decay[self.edges[cell]]
        if cell == len(self) or gone <= 0:
            return cell, 0.0, 0.0
        whole = self.moments.decay[cell]
        return cell, min(1.0, math.expm1(-gone) / math.expm1(-whole)), min(1.0, gone / whole)

    def time_of(self, cell: Any, share: Floats) -> Floats:
        """When the mean curve has made this share of a cell's drop."""
        first, after = self.edges[cell], self.edges[cell + 1]
        target = self.decay[first] - np.log1p(np.minimum(share, 1 - 1e-15) * np.expm1(-self.moments.decay[cell]))
        step = np.clip(np.searchsorted(self.decay, target) - 1, first, after - 1)
        rise = np.maximum(self.decay[step + 1] - self.decay[step], 1e-300)
        part = np.clip(target - self.decay[step], 0, rise) / rise
        return self.start[step] + part * (self.stop[step] - self.start[step])

    def time_lost(self, horizon: float) -> Floats:
        """For each cell, the mean time before the horizon that is lost by those whose lives end in the cell."""
        cell = np.repeat(np.arange(len(self)), np.diff(self.edges))
        drops = np.exp(self.decay[self.edges[cell]] - self.decay[:-1]) * -np.expm1(-np.diff(self.decay)) + 1e-300
        lost = horizon - (self.start + self.stop) / 2
        lost[self.start >= horizon] = 0
        cut = (self.start < horizon) & (self.stop > horizon)
        lost[cut] = (horizon - self.start[cut]) ** 2 / (2 * (self.stop - self.start)[cut])
        return np.add.reduceat(drops * lost, self.edges[:-1]) / np.add.reduceat(drops, self.edges[:-1])

    @property
    def cell_start(self) -> Floats:
        return self.start[self.edges[:-1]]

    @property
    def cell_stop(self) -> Floats:
        return self.stop[self.edges[1:] - 1]


def _cell_edges(steps: HazardSteps, decay: Floats, last_time: float) -> Ints:
    events = np.flatnonzero(steps.is_event)
    if events.size > MOST_SINGLE_EVENTS:
        # Runs are shortest at both ends, where few events or few at risk make the shape of each jump's law matter.
        ranks = (np.sin(np.linspace(0, np.pi / 2, _MERGED_CELLS)) ** 2 * (events.size - 1)).astype(int)
        large = np.argsort(decay[events])[-_SINGLE_AT_ENDS:]
        alone = events[np.r_[:_SINGLE_AT_ENDS, -_SINGLE_AT_ENDS:0, large]]
        cuts = np.r_[alone, alone + 1, events[ranks]]
    else:
        cuts = np.r_[events, events + 1]
    # A cell's randomness is spread evenly over it, so it must not span a large change in the numbers behind the hazard.
    # With delayed entry they can go up and down without end, so these cuts are limited.
    changes = np.flatnonzero(np.diff(np.floor(3 * np.log1p(steps.weight + steps.risk)))) + 1
    cuts = np.r_[cuts, thinned(changes, _MERGED_CELLS)]
    if events.size < len(steps):
        # A new cell starts at each tick of a clock that runs with time, with the prior's drop and with its hazard.
        drift = np.where(steps.is_event, 0, decay)
        clock = 24 * np.minimum(steps.start / (PAST_THE_DATA * last_time), 1)
        clock += 16 * np.cumsum(np.exp(decay - np.cumsum(decay)) * -np.expm1(-drift))
        clock += 4 * np.log1p(np.cumsum(drift) / 0.3)
        cuts = np.r_[cuts, np.flatnonzero(np.diff(np.floor(clock))) + 1, np.searchsorted(steps.start, steps.breaks)]
        cuts = np.r_[cuts, thinned(np.flatnonzero(np.diff(steps.risk > 0)) + 1, _MERGED_CELLS)]
    return np.unique(np.r_[0, cuts, len(steps)])

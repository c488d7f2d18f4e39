"""Random survival curves, and the draws of whatever is read from them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ...core import (
    Band,
    Draws,
    Floats,
    Notes,
    Seed,
    cached_property,
    sample_chunks,
    split_seed,
    track,
)
from ..risk_sets import RiskSets
from ..schemes import HazardScheme, threads_for
from .outline import CurveOutline, corners, rank_bands
from .result import ROUNDING, SurvivalCurves

_KEPT_CELLS = 2_500_000


@dataclass(frozen=True, eq=False)
class _Block:
    """Some of the paths, one a column."""

    scheme: HazardScheme
    jumps: Floats
    luck: Floats  # two uniforms for each path

    @classmethod
    def draw(cls, scheme: HazardScheme, size: int, seed: int) -> "_Block":
        with threads_for(scheme.width):
            chunks = list(sample_chunks(scheme.draw, size, width=scheme.width, rng=seed))
        return cls(scheme, np.concatenate(chunks, axis=1), np.random.default_rng([seed, 1]).random((2, size)))

    @cached_property
    def survival(self) -> Floats:
        """Before each cell, and after the last."""
        values = np.empty((len(self.jumps) + 1, self.jumps.shape[1]))
        values[0] = 1
        np.subtract(1, self.jumps, out=values[1:])
        for before, after in pairwise(values):  # several times quicker than cumprod down the columns
            after *= before
        return values

    @property
    def hazard(self) -> Floats:
        moments = self.scheme.grid.moments
        if self.scheme.exponential:
            rises = -np.log1p(-np.minimum(self.jumps, 1 - 1e-16))
        else:
            # Several jumps in one cell add up to a little more than the share that they end together.
            rises = self.jumps * (moments.hazard / np.maximum(-np.expm1(-moments.decay), 1e-300))[:, None]
        return np.concatenate([np.zeros((1, rises.shape[1])), np.cumsum(rises, axis=0)])

    def moment(self, cell: int | np.ndarray) -> Floats:
        """Where in a cell the sudden part of its drop falls: uniform, and independent for any two cells."""
        position = self.luck[0] + cell * self.luck[1]
        return position - np.floor(position)

    def value(self, scale: str, t: float, values: Floats | None = None) -> Floats:
        if values is None:
            values = self.survival if scale == "survival" else self.hazard
        cell, of_drop, of_hazard = self.scheme.grid.locate(t)
        if of_drop == 0:
            return values[cell].copy()
        share, sudden = of_drop if scale == "survival" else of_hazard, self.scheme.grid.sudden[cell]
        come = sudden * (self.moment(cell) <= share) + (1 - sudden) * share
        return values[cell] + come * (values[cell + 1] - values[cell])

    def crossing(self, height: float) -> Floats:
        grid, paths = self.scheme.grid, np.arange(self.jumps.shape[1])
        above = np.count_nonzero(self.survival[1:] > height + ROUNDING, axis=0)
        cell = np.minimum(above, len(grid) - 1)
        before, after = self.survival[cell, paths], self.survival[cell + 1, paths]
        needed = np.clip((before - height) / np.maximum(before - after, 1e-200), 0, 1)
        sudden = np.minimum(grid.sudden[cell], 1 - 1e-12)
        share = np.clip(self.moment(cell), (needed - sudden) / (1 - sudden), needed / (1 - sudden))
        return np.where(above < len(grid), grid.time_of(cell, share), np.inf)

    def area(self, horizon: float) -> Floats:
        grid = self.scheme.grid
        cell, share, _ = grid.locate(horizon)
        lost, drops = grid.time_lost(horizon), self.survival[:-1][: cell + 1] * self.jumps[: cell + 1]
        area = horizon - np.einsum("c,cd->d", lost[: cell + 1], drops)
        runs = np.flatnonzero(~grid.single[:cell])
        middle = horizon - lost[runs]
        room = 2 * np.minimum(middle - grid.cell_start[runs], grid.cell_stop[runs] - middle)
        area += np.einsum("c,cd->d", grid.sudden[runs] * room, drops[runs] * (self.moment(runs[:, None]) - 0.5))
        if share:
            own_loss = (horizon - grid.time_of(cell, self.moment(cell))).clip(0)
            area += grid.sudden[cell] * drops[cell] * (lost[cell] - own_loss)
        return area.clip(0, horizon)


@dataclass(frozen=True, eq=False, repr=False)
class RandomCurves(SurvivalCurves):
    """The first block of paths is kept. Any others are drawn again from their seeds whenever they are needed."""

    _first: _Block = field(kw_only=True)
    _others: tuple[tuple[int, int], ...] = field(kw_only=True)  # size and seed

    @classmethod
    def draw(
        cls,
        method: str,
        follow_up: RiskSets,
        scheme: HazardScheme,
        draws: int,
        rng: Seed,
        notes: Notes,
        end: float = math.inf,
    ) -> "RandomCurves":
        most = _KEPT_CELLS // len(scheme.grid)
        sizes = [min(most, draws - start) for start in range(0, draws, most)]
        first, *others = zip(sizes, split_seed(rng, len(sizes)), strict=True)
        end = min(end, scheme.grid.end)
        return cls(method, follow_up, end, draws, notes, _first=_Block.draw(scheme, *first), _others=tuple(others))

    def _read(self, read: Callable[[_Block], Floats]) -> Floats:
        others = (read(_Block.draw(self._first.scheme, size, seed)) for size, seed in track(self._others))
        return np.concatenate([read(self._first), *others])

    def _at(self, t: float) -> Draws:
        estimate = math.exp(-self._first.scheme.grid.decay_at(t))
        return Draws(self._read(lambda block: block.value("survival", t)), estimate=estimate)

    def _hazard_at(self, t: float) -> Draws:
        values = self._read(lambda block: block.value("hazard", t))
        return Draws(values, estimate=self._mean_hazard(t))

    def _mean_hazard(self, t: float) -> float:
        grid = self._first.scheme.grid
        cell, _, share = grid.locate(t)
        return float(grid.moments.hazard[:cell].sum() + share * grid.moments.hazard[cell : cell + 1].sum())

    def _quantile(self, p: float) -> Draws:
        grid = self._first.scheme.grid
        values = self._read(lambda block: block.crossing(1 - p))
        values[values > self.end] = np.inf
        target = -math.log1p(ROUNDING - p)
        step = max(int(np.searchsorted(grid.decay, target)) - 1, 0)
        estimate = math.inf
        if step < grid.stop.size and grid.stop[step] <= self.end:
            estimate = float(np.interp(target, grid.decay[step : step + 2], (grid.start[step], grid.stop[step])))
        return Draws(values, estimate=estimate)

    def _restricted_mean(self, horizon: float) -> Draws:
        grid = self._first.scheme.grid
        estimate = horizon + float(np.diff(np.exp(-grid.decay[grid.edges])) @ grid.time_lost(horizon))
        return Draws(self._read(lambda block: block.area(horizon)), estimate=estimate)

    def _outline(self, scale: str, level: float, until: float, paths: int) -> CurveOutline:
        block, grid = self._first, self._first.scheme.grid
        cells, share, _ = grid.locate(until)
        whole = block.survival if scale == "survival" else block.hazard
        values, start, stop = whole[: cells + 1], grid.cell_start[:cells], grid.cell_stop[:cells]
        if scale == "survival":
            mean = np.r_[np.exp(-grid.decay[grid.edges[: cells + 1]]), math.exp(-grid.decay_at(until))]
        else:
            mean = np.r_[0, np.cumsum(grid.moments.hazard[:cells]), self._mean_hazard(until)]
        if share:
            values = np.vstack([values, block.value(scale, until, whole)])
            start, stop = np.r_[start, grid.cell_start[cells]], np.r_[stop, until]
        if not block.scheme.exact_mean:
            mean = values.mean(axis=1)
        times, index = corners(start, stop, until)
        *bands, notes = rank_bands(values, level)
        pointwise, simultaneous = (Band(low[index], high[index]) for low, high in bands)
        return CurveOutline(times, mean[index], pointwise, simultaneous, values[index, :paths].T, notes)

"""Single draws with their weights kept, for the views that show how a draw is made."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import Floats, Seed, check_draws, sample_chunks
from .estimand import prepare
from .prior import DirichletPrior
from .schemes import PRIOR_METHODS, Batch, make_scheme

_MOST_STEMS = 60


@dataclass(frozen=True, eq=False)
class SingleDraws:
    """Draws whose weights are counted in observations, so that the plain estimate gives each point a weight of 1.

    Beyond 60 distinct positions, neighbours share a stem and their weights are summed.
    """

    positions: Floats  # of the data's stems; the first column, for pairs
    counts: Floats  # observations at each stem
    weights: Floats  # (draws, stems)
    new_points: list[Floats]  # from F0, for each draw
    new_weights: list[Floats]
    values: Floats  # the statistic of each draw
    binned: bool


def weighted_draws(
    x: Any, statistic: Any, *, method: str, prior: DirichletPrior | None = None, draws: int, rng: Seed = None
) -> SingleDraws:
    estimand = prepare(x, statistic, prior if method in PRIOR_METHODS else None)
    scheme = make_scheme(method, estimand.mixture)
    total, points, pairs = scheme.mixture.size, estimand.sample.points, estimand.sample.columns > 1
    first = points[:, 0] if pairs else points
    positions, stem = _stems(first)

    def draw(stream: np.random.Generator, size: int) -> list[tuple[Floats, Floats, Floats, float]]:
        batch: Batch = scheme.draw(stream, size)
        values = estimand.statistic(*batch.joined())
        cells = (stem + positions.size * np.arange(size)[:, None]).ravel()
        weights = np.bincount(cells, batch.weights.ravel()).reshape(size, -1) * total
        new_points = batch.new_points[..., 0] if pairs else batch.new_points
        return [
            (row, *_merged(points[masses > 0], masses[masses > 0] * total), value)
            for row, points, masses, value in zip(weights, new_points, batch.new_weights, values, strict=True)
        ]

    chunks = sample_chunks(draw, check_draws(draws), width=first.size + scheme.new_width, rng=rng)
    weights, new_points, new_weights, values = zip(*(row for chunk in chunks for row in chunk), strict=True)
    counts = np.bincount(stem).astype(float)
    binned = positions.size < np.unique(first).size
    return SingleDraws(
        positions, counts, np.array(weights), list(new_points), list(new_weights), np.array(values), binned
    )


def _stems(points: Floats) -> tuple[Floats, Any]:
    positions, stem = np.unique(points, return_inverse=True)
    if positions.size > _MOST_STEMS:
        bins = np.minimum((points - positions[0]) / np.ptp(positions) * _MOST_STEMS, _MOST_STEMS - 1).astype(int)
        stem = np.unique(bins, return_inverse=True)[1]
        positions = np.bincount(stem, points) / np.bincount(stem)
    return positions, stem


def _merged(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    positions, stem = _stems(points)
    return positions, np.bincount(stem, weights).astype(float)

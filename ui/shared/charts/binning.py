"""Draws reduced to a fixed number of points, so that a chart's size doesn't depend on the draws."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from engine import Draws
from engine.core import Floats, FormulaDraws

Window = tuple[float, float]
_GRID = 200
_SPIKY_BINS = 25
_SPIKE = 0.02  # the share on one value from which smoothing would mislead


def window(results: Sequence[Draws], include: Iterable[float | None] = ()) -> Window:
    """A range that shows the bulk of every distribution, and the given values. Long tails are cut."""
    ends = [value for value in include if value is not None]
    for draws in results:
        far_low, low, high, far_high = draws.quantile([0.001, 0.025, 0.975, 0.999]).tolist()
        if np.isfinite(high - low) and high > low:
            ends += [max(far_low, low - (high - low) / 2), min(far_high, high + (high - low) / 2)]
        else:
            finite = draws.values[np.isfinite(draws.values)]
            ends += np.quantile(finite, [0.005, 0.995]).tolist() if finite.size else []
    ends = [value for value in ends if np.isfinite(value)] or [0.0]
    start, stop = min(ends), max(ends)
    margin = (stop - start) / 25 if stop - start > 1e-12 * abs(stop) else abs(stop) / 10 or 1
    return start - margin, stop + margin


def is_spiky(draws: Draws) -> bool:
    return draws.largest_atom > _SPIKE + draws.weights.max()


def histogram(draws: Draws, span: Window, bins: int = 50) -> tuple[Floats, Floats]:
    """Edges and densities. Draws outside the span, or undefined, keep their share of the total.

    Draws on a lattice get bins that each hold equally many of its points, or else some would show as false spikes.
    """
    if lattice := _lattice(draws, span):
        point, step = lattice
        width = step * np.ceil((span[1] - span[0]) / bins / step)
        start = point - step / 2 - width * np.ceil((point - step / 2 - span[0]) / width)
        bins = int(np.ceil((span[1] - start) / width))
        span = start, start + bins * width
    return bin_values(draws.values, span, bins, draws.weights)


def _lattice(draws: Draws, span: Window) -> tuple[float, float] | None:
    """One point and the step, if the draws fill an even grid that is neither very coarse nor very fine."""
    if draws.largest_atom < 5 * draws.weights.max():
        return None
    points = np.unique(draws.values[np.isfinite(draws.values)])
    gaps = np.diff(points)
    gaps = gaps[gaps > 1e-7 * (span[1] - span[0])]
    if gaps.size < 5 or np.mean(gaps < 1.01 * gaps.min()) < 0.7:
        return None
    return float(points[0]), float(gaps.min())


def bin_values(values: Floats, span: Window, bins: int, weights: Floats | None = None) -> tuple[Floats, Floats]:
    width = (span[1] - span[0]) / bins
    with np.errstate(invalid="ignore", over="ignore"):
        position = (values - span[0]) / width
    inside = (position >= 0) & (position < bins)
    mass = np.bincount(position[inside].astype(np.intp), None if weights is None else weights[inside], bins)
    return np.linspace(*span, bins + 1), mass / width / (values.size if weights is None else 1)


def density(draws: Draws, span: Window) -> tuple[Floats, Floats]:
    """Points on a curve: the formula's, a smooth one, or for spiky draws the tops of a histogram's bars."""
    if isinstance(draws, FormulaDraws):
        edges: Floats = np.linspace(*span, _GRID + 1)
        return (edges[:-1] + edges[1:]) / 2, np.diff(draws.law.cdf(edges)) / np.diff(edges)
    if is_spiky(draws):
        edges, heights = histogram(draws, span, _SPIKY_BINS)
        return (edges[:-1] + edges[1:]) / 2, heights
    lowest, q1, q3, highest = draws.quantile([0, 0.25, 0.75, 1]).tolist()
    # Binning only where there are draws lets the smoother reflect at a boundary, such as a variance's zero.
    own = max(span[0], lowest), min(span[1], highest)
    if not own[1] - own[0] > 1e-12 * abs(own[1]):
        return np.array(span), np.zeros(2)
    edges, heights = bin_values(draws.values, own, _GRID, draws.weights)
    spread = min(draws.sd, (q3 - q1) / 1.34 if np.isfinite(q3 - q1) else np.inf, own[1] - own[0])
    bandwidth = 0.9 * spread * draws.effective_size**-0.2 * _GRID / (own[1] - own[0])
    return (edges[:-1] + edges[1:]) / 2, gaussian_filter1d(heights, max(bandwidth, 0.5), mode="reflect")


def cumulative(draws: Draws, span: Window) -> tuple[Floats, Floats]:
    edges, heights = bin_values(draws.values, span, 2 * _GRID, draws.weights)
    below = draws.weights[draws.values < span[0]].sum()
    return edges, (below + np.r_[0, np.cumsum(heights * np.diff(edges))]) / (1 - draws.undefined_share)


def thinned(count: int, limit: int = 1000) -> np.ndarray:
    """Positions of at most `limit` of `count` points, the same on every run."""
    return np.arange(count) if count <= limit else np.sort(np.random.default_rng(0).choice(count, limit, replace=False))

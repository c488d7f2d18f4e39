"""Play on the Five statisticians page: n grows, or a does."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d

from engine import Draws, Table
from engine.dirichlet import sweep_methods
from ui.runtime.recipe import private
from ui.runtime.visit import this_run
from ui.shared import digits, frames, looks, playback, text
from ui.shared.charts.binning import bin_values
from ui.shared.data import Data
from ui.shared.dirichlet_prior import ChosenPrior
from ui.shared.frames import Curve, Frame, Limits
from ui.shared.precision import Precision
from ui.shared.statistic import ChosenSample

MOST_ROWS, MOST_WEIGHT = 500, 1000
_FIRST_ROWS, _SIMULATED_ROWS = 5, 200
_DRAWS, _POINTS = 5000, 72


def sweeps(
    data: Data, sample: ChosenSample, prior: ChosenPrior, precision: Precision, side: str
) -> list[playback.Sweep]:
    n, table = len(sample.values), data.table
    if data.population:  # with one seed, a larger simulated sample extends a smaller
        table = data.source.table(min(max(n, _SIMULATED_ROWS), MOST_ROWS), this_run().shown["sample"][1])
    table = table.select(labels=sample.columns) if sample.statistic.id == "category" else table.select(sample.columns)
    x = private(in_order_of_joining)(table, shuffled=data.source.kind != "simulated")
    shown: dict[str, Any] = {
        "quantity": sample.quantity,
        "unit": sample.statistic.unit,
        "level": precision.level,
        "side": side,
    }

    def sweep(symbol: str, title: str, on_page: float, about: str) -> playback.Sweep:
        base = prior.guess.base if prior.a or symbol == "a" else None
        made = private(make_frames)(
            symbol, x, sample.statistic.argument, base, n, prior.a, precision.seed, sample.truth, **shown
        )
        return playback.Sweep(symbol, title, made, on_page, about)

    held = f"a stays {prior.a:,.10g}" if prior.a else "there is no prior, so two pairs of curves coincide"
    fitted = ", fitted to these same data, which then count twice" * prior.guess.fitted
    growing = sweep("n", "Sample size n", n, f"Rows join in random order; {held}.")
    weighing = sweep("a", "Prior sample size a", prior.a, f"F0: {prior.guess.words}{fitted}.")
    can_grow = prior.a <= MOST_WEIGHT and (data.population or len(data.frame) > _FIRST_ROWS)
    return [growing, weighing] if can_grow else [weighing]


def in_order_of_joining(table: Table, *, shuffled: bool) -> Any:
    """The first n are the rows that the page's own slider takes."""
    return (table.frame.sample(frac=1, random_state=0) if shuffled else table.frame).head(MOST_ROWS)


def make_frames(
    symbol: str,
    x: Any,
    statistic: Any,
    base: Any,
    n: int,
    a: float,
    seed: int,
    truth: float | None,
    *,
    quantity: str,
    unit: str,
    level: float,
    side: str,
) -> str:
    used = min(n, len(x))
    if symbol == "n":
        first = min(n, _FIRST_ROWS if len(x) > _FIRST_ROWS else 2)
        path = [(int(size), a) for size in frames.steps_between(first, len(x), n, whole=True)]
    else:
        top = min(max(float(f"{5 * used:.1g}"), a), MOST_WEIGHT)
        path = [(used, size) for size in (0, *frames.steps_between(min(a or top, top / 200), top, a))]
    found = sweep_methods(x, statistic, base, path, draws=_DRAWS, rng=seed)
    made = [
        Frame(
            size if symbol == "n" else weight,
            f"Here the prior carries {digits.prior_share(weight, size)} of the weight." * bool(weight),
            {looks.METHODS[id]: curve for id, draws in results.items() if (curve := _density(draws))},
            {looks.METHODS[id]: Limits.of(draws, level, side, unit) for id, draws in results.items()},
        )
        for (size, weight), results in zip(path, found, strict=True)
    ]
    span = frames.span_of([*_bulk(found), *([] if truth is None else [truth])])
    top = frames.density_top(made)
    frames.mark_truth(made, truth, top)
    caption = f"Smoothed curves, {digits.level_name(level)} percentile limits." + " Grey: the true value." * (
        truth is not None
    )
    if n > used:
        caption += f" Only {used:,} of the {n:,} rows are played."
    title, partial = text.sentence_case(quantity), symbol == "a" and n > used
    return frames.pack(made, span, (0, top), title, percent=bool(unit), partial=partial, caption=caption)


def _bulk(found: Sequence[dict[str, Draws]]) -> list[float]:
    """The values that the axis reaches. A few wild frames at a tiny n may run off it."""
    ends = np.array([draws.quantile([0.01, 0.99]) for results in found for draws in results.values()]).reshape(-1, 2)
    ends = ends[np.isfinite(ends).all(axis=1)]
    if not len(ends):
        return []
    low, high = np.quantile(ends[:, 0], 0.2), np.quantile(ends[:, 1], 0.8)
    return list(ends.ravel().clip(2 * low - high, 2 * high - low))


def _density(draws: Draws) -> Curve | None:
    """Always smoothed, and all alike: a change between spikes and a curve would flicker."""
    low, q1, q3, high = draws.quantile([0.001, 0.16, 0.84, 0.999]).tolist()
    spread = (q3 - q1) / 2 or draws.sd
    if not (np.isfinite(spread) and spread > 1e-12 * abs(q3)):
        return None
    low, high = max(low, q1 - 5 * spread) - 0.6 * spread, min(high, q3 + 5 * spread) + 0.6 * spread
    edges, heights = bin_values(draws.values, (low, high), 4 * _POINTS)
    smooth = gaussian_filter1d(heights, 0.25 * spread / (edges[1] - edges[0]), mode="constant")
    return Curve(((edges[:-1] + edges[1:]) / 2)[2::4], smooth[2::4])

"""The data, with the prior guess F0 drawn over them."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from engine.data import level_name, levels_of
from engine.dirichlet import as_guess
from ui.runtime.jobs import run

from . import looks
from .charts import binning
from .charts.chart import Chart
from .dirichlet_prior import ChosenPrior
from .looks import Look
from .statistic import ChosenSample


def data_and_prior(sample: ChosenSample, prior: ChosenPrior, a: float) -> Chart:
    """With a = 0 there is no guess to draw."""
    draw = _over_numbers if len(sample.columns) == 1 else _over_pairs
    base = None if sample.design else run(prior.guess.base)
    return (_over_categories if sample.statistic.id == "category" else draw)(sample.values, base, a)


def _over_numbers(values: pd.Series, base: Any, a: float) -> Chart:
    """Counts, with F0 drawn twice: in shape, as tall as the data, and in worth, as a observations."""
    guess, numbers, n = as_guess(stats.norm() if base is None else base), values.to_numpy(dtype=float), len(values)
    span = binning.window([], [numbers.min(), numbers.max(), *(guess.ppf(np.array([0.02, 0.98])) if a else ())])
    bins = int(np.clip(2 * np.sqrt(n), 10, 40))
    if guess.discrete and span[1] - span[0] < 60:
        span = float(np.floor(span[0]) - 0.5), float(np.ceil(span[1]) + 0.5)
        bins = round(span[1] - span[0])
    else:  # a bar that began below the smallest value would suggest impossible ones, such as negative times
        shift = (numbers.min() - span[0]) % ((span[1] - span[0]) / bins) * (1 - 1e-9)
        span, bins = (span[0] + shift - (span[1] - span[0]) / bins, span[1] + shift), bins + 1
    edges, heights = binning.bin_values(numbers, span, bins)
    width, fine = edges[1] - edges[0], edges if guess.discrete else np.linspace(*span, 201)
    shape = np.diff(guess.cdf(fine)) / np.diff(fine) * width
    chart = _prior_chart(str(values.name), "Observations", n, a)
    chart.bars(edges[:-1] + width / 2, heights * width * n, looks.DATA.titled(f"Data, n = {n:,}"), width=0.94 * width)
    if not a:
        return chart
    middles = (fine[:-1] + fine[1:]) / 2
    chart.band(middles, 0, a * shape, Look(f"Prior, a = {a:g}", looks.VERMILION), opacity=0.5)
    chart.line(middles, n * shape, Look("Shape of F0", looks.VERMILION, "dash"), width=1.5)
    return chart


def _over_categories(values: pd.Series, base: Any, a: float) -> Chart:
    names, counts = levels_of(values) if base is None else list(base.probabilities), values.value_counts()
    chart, rows = _prior_chart("Observations", "", len(values), a), np.arange(len(names))
    chart.categories([level_name(name) for name in names])
    sideways: dict[str, Any] = {"orientation": "h", "width": 0.38}
    chart.bars(
        [counts[name] for name in names], rows - 0.2, looks.DATA.titled(f"Data, n = {len(values):,}"), **sideways
    )
    if a:
        worth = [a * share for share in base.probabilities.values()]
        chart.bars(worth, rows + 0.2, Look(f"Prior, a = {a:g}", looks.VERMILION), **sideways)
    return chart


def _over_pairs(rows: pd.DataFrame, base: Any, a: float) -> Chart:
    chart = _prior_chart(str(rows.columns[0]), str(rows.columns[1]), len(rows), a)
    x, y = rows.to_numpy(dtype=float)[binning.thinned(len(rows))].T
    chart.points(
        x,
        y,
        looks.DATA.titled(f"Data, {len(x):,} of {len(rows):,}" if len(x) < len(rows) else "Data"),
        size=6,
        opacity=0.7,
    )
    if not a:
        return chart
    guess: Any = as_guess(base)
    angle = np.linspace(0, 2 * np.pi, 100)
    x, y = (guess.mean + np.sqrt(-2 * np.log(0.1)) * np.c_[np.cos(angle), np.sin(angle)] @ guess.root).T
    chart.line(x, y, Look(f"90% of F0, a = {a:g}", looks.VERMILION, "dash"))
    return chart


def _prior_chart(x_title: str, y_title: str, n: int, a: float) -> Chart:
    alt = f"The {n:,} observations" + (
        f", with the prior guess F0, worth {a:g} observations, drawn over them." if a else "."
    )
    return Chart("prior", alt, x_title=x_title, y_title=y_title, height=400)

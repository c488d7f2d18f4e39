"""The figures of the Bayesian bootstrap: the prior over the data, draws of F, and one draw's weights."""

from typing import Any

import numpy as np
import pandas as pd

from engine.data import level_name
from engine.dirichlet import RandomDistribution, SingleDraws, as_guess
from ui.shared import digits, looks
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart
from ui.shared.looks import Look

_PATHS = 12


def prior_over_data(values: pd.Series, base: Any, a: float) -> Chart:
    """Counts, with F0 drawn twice: in shape, as tall as the data, and in worth, as a observations."""
    guess, numbers, n = as_guess(base), values.to_numpy(dtype=float), len(values)
    span = binning.window([], [numbers.min(), numbers.max(), *guess.ppf(np.array([0.02, 0.98]))])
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
    middles = (fine[:-1] + fine[1:]) / 2
    chart.band(middles, 0, a * shape, Look(f"Prior, a = {a:g}", looks.VERMILION), opacity=0.5)
    chart.line(middles, n * shape, Look("Shape of F0", looks.VERMILION, "dash"), width=1.5)
    return chart


def prior_over_categories(values: pd.Series, base: Any, a: float) -> Chart:
    names, counts = list(base.probabilities), values.value_counts()
    chart, rows = _prior_chart("Observations", "", len(values), a), np.arange(len(names))
    chart.categories([level_name(name) for name in names])
    sideways: dict[str, Any] = {"orientation": "h", "width": 0.38}
    chart.bars(
        [counts[name] for name in names], rows - 0.2, looks.DATA.titled(f"Data, n = {len(values):,}"), **sideways
    )
    worth = [a * share for share in base.probabilities.values()]
    chart.bars(worth, rows + 0.2, Look(f"Prior, a = {a:g}", looks.VERMILION), **sideways)
    return chart


def prior_over_pairs(rows: pd.DataFrame, base: Any, a: float) -> Chart:
    chart = _prior_chart(str(rows.columns[0]), str(rows.columns[1]), len(rows), a)
    x, y = rows.to_numpy(dtype=float)[binning.thinned(len(rows))].T
    chart.points(
        x,
        y,
        looks.DATA.titled(f"Data, {len(x):,} of {len(rows):,}" if len(x) < len(rows) else "Data"),
        size=6,
        opacity=0.7,
    )
    guess: Any = as_guess(base)
    angle = np.linspace(0, 2 * np.pi, 100)
    x, y = (guess.mean + np.sqrt(-2 * np.log(0.1)) * np.c_[np.cos(angle), np.sin(angle)] @ guess.root).T
    chart.line(x, y, Look(f"90% of F0, a = {a:g}", looks.VERMILION, "dash"))
    return chart


def _prior_chart(x_title: str, y_title: str, n: int, a: float) -> Chart:
    alt = f"The {n:,} observations, with the prior guess F0, worth {a:g} observations, drawn over them."
    return Chart("prior", alt, x_title=x_title, y_title=y_title, height=380)


def prior_draws(random: RandomDistribution, column: str) -> Chart:
    assert random.prior_paths is not None
    chart = _cdf_chart("prior_draws", "Distribution functions drawn from the prior, about the prior guess F0.", column)
    chart.paths(random.grid, random.prior_paths[:_PATHS], Look("Draws from the prior", looks.VERMILION), opacity=0.45)
    chart.line(random.grid, random.prior_guess, looks.PRIOR.titled("F0"))
    return chart


def posterior_draws(random: RandomDistribution, column: str, look: Look, level: float) -> Chart:
    name = digits.level_name(level)
    alt = f"Distribution functions drawn from the posterior, with {name} pointwise and simultaneous bands."
    chart = _cdf_chart("posterior_draws", alt, column)
    for kind, words, opacity in (("simultaneous", "whole curve", 0.12), ("pointwise", "each point", 0.25)):
        low, high = random.band(level, kind)
        chart.band(random.grid, low, high, look.titled(f"{name} band, {words}"), opacity=opacity)
    chart.paths(random.grid, random.paths[:_PATHS], look.titled("Posterior draws"), opacity=0.4)
    chart.line(random.grid, random.mean, look.titled("Posterior mean"))
    chart.line(random.grid, random.empirical, Look("Data", looks.GREY, "dot"), width=2)
    return chart


def _cdf_chart(name: str, alt: str, column: str) -> Chart:
    chart = Chart(name, alt, x_title=column, y_title="Share up to here, F", height=400)
    chart.axis("y", range=[-0.02, 1.02])
    return chart


def weights(drawn: dict[str, SingleDraws], index: int, axis: str) -> list[Chart]:
    """One chart a method, on the same axes."""
    points = np.concatenate([np.r_[frames.positions, frames.new_points[index]] for frames in drawn.values()])
    tallest = max(np.r_[f.weights[index], f.new_weights[index], f.counts].max() for f in drawn.values())
    charts = []
    for method, frames in drawn.items():
        look, own, new = looks.METHODS[method], frames.weights[index], frames.new_points[index]
        alt = f"{look.title}: one draw's weights. {np.sum(own == 0)} values get none, and {new.size} points are new."
        chart = Chart(f"weights_{method}", alt, x_title=axis, y_title="Weight, in observations", height=300)
        solid = Look(look.title, look.colour, symbol=look.symbol)
        chart.points(
            frames.positions, frames.counts, Look("Plain weight", looks.GREY, symbol="line-ew-open"), legend=False
        )
        chart.segments(frames.positions, 0, frames.positions, own, solid, width=1.5, legend=False)
        chart.points(frames.positions[own > 0], own[own > 0], solid, size=6)
        if new.size:
            fresh = Look("New, from F0", look.colour, "dot", "circle-open")
            chart.segments(new, 0, new, frames.new_weights[index], fresh, width=1.5, legend=False)
            chart.points(new, frames.new_weights[index], fresh, size=11, legend=False)
        chart.axis("x", range=list(binning.window([], [points.min(), points.max()])))
        chart.axis("y", range=[0, 1.08 * tallest])
        charts.append(chart)
    return charts

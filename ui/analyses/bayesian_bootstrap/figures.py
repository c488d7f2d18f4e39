"""The figures of the Bayesian bootstrap: draws of F, and one draw's weights."""

import numpy as np

from engine.dirichlet import RandomDistribution, SingleDraws
from ui.shared import digits, looks
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart
from ui.shared.looks import Look

_PATHS = 12


def prior_draws(random: RandomDistribution, column: str) -> Chart:
    assert random.prior_paths is not None
    chart = _cdf_chart("prior_draws", "Distribution functions drawn from the prior, about the prior guess F0.", column)
    chart.paths(random.grid, random.prior_paths[:_PATHS], Look("Draws from the prior", looks.VERMILION), opacity=0.45)
    chart.line(random.grid, random.prior_guess, looks.PRIOR.titled("F0"))
    return chart


def posterior_draws(
    random: RandomDistribution, column: str, look: Look, level: float, between: tuple[float, float] | None = None
) -> Chart:
    name = digits.level_name(level)
    alt = f"Distribution functions drawn from the posterior, with {name} pointwise and simultaneous bands."
    chart = _cdf_chart("posterior_draws", alt, column)
    for kind, words, opacity in (("simultaneous", "whole curve", 0.12), ("pointwise", "each point", 0.25)):
        low, high = random.band(level, kind, between=between if kind == "simultaneous" else None)
        if between and kind == "simultaneous":  # beyond its range it says only that F never falls
            low = np.where((random.grid >= between[0]) & (random.grid <= between[1]), low, np.nan)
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

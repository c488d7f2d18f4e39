"""A regression's data with its lines and decile bands, its deciles at one x, and its residual density."""

from collections.abc import Sequence

import numpy as np

from engine.data import level_name
from engine.dirichlet import RegressionCurves, ResidualDensity
from ui.shared import digits, looks
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart, label
from ui.shared.looks import Look
from ui.shared.summary import Row

from .controls import Focus, RegressionColumns

LEAST_SQUARES = Look("Least squares", looks.PURPLE, "dot", "x")
_EXACT = looks.METHODS["exact"]
_HALF_WIDTH = 0.35  # of a category's bands


def fit_chart(curves: RegressionCurves, model: RegressionColumns, focus: Focus) -> Chart:
    held = focus.place(leaving_out=focus.covariate)
    names = [level_name(value) if curves.categorical else digits.number(value) for value in curves.grid]
    fitted = "; ".join(f"{digits.number(y)} at {x}" for x, y in zip(names, curves.least_squares, strict=True))
    alt = f"{model.response} against {focus.covariate}, with posterior lines and decile bands. Least squares: {fitted}."
    x_title = f"{focus.covariate}" + (f" (with the data adjusted to {held})" if held else "")
    chart = Chart("fit", alt, x_title=x_title, y_title=str(model.response), height=400)

    shown = binning.thinned(len(curves.x))
    x, points = np.array(curves.grid if not curves.categorical else [], dtype=float), curves.x[shown]
    lines, deciles, least = curves.lines, curves.deciles, curves.least_squares
    if curves.categorical:
        # Each level gets short level lines of its own, with a gap before the next.
        x = (np.arange(len(names))[:, None] + [-_HALF_WIDTH, _HALF_WIDTH, np.nan]).ravel()
        lines, deciles, least = (np.repeat(part, 3, axis=-1) for part in (lines, deciles, least))
        points = points + np.random.default_rng(0).uniform(-0.25, 0.25, points.size)
        chart.axis("x", tickvals=list(range(len(names))), ticktext=[label(name, 20) for name in names])

    bands = looks.DATA.titled("Deciles, 10% to 90%")
    for j in range(4):
        for piece in np.flatnonzero(np.isfinite(x)).reshape(-1, 2):
            first = bool(j == 0 and piece[0] == 0)
            chart.band(x[piece], deciles[j, piece], deciles[8 - j, piece], bands, opacity=0.13, legend=first)
    chart.paths(x, lines, _EXACT.titled("Posterior draws of the mean"), opacity=0.35)
    chart.line(x, deciles[4], looks.PRIOR.titled("Median"), width=2)
    chart.line(x, least, LEAST_SQUARES, width=3)
    title = "Data" if shown.size == len(curves.x) else f"{shown.size:,} of {len(curves.x):,} rows"
    chart.points(points, curves.y[shown], looks.DATA.titled(title), size=7 if shown.size < 300 else 4)
    return chart


def decile_chart(deciles: Sequence[Sequence[Row]], response: str, place: str) -> Chart:
    """`deciles` holds each decile's rows, one a method."""
    ends = "; ".join(f"{rows[0].quantity} {rows[0].limits()}" for rows in deciles)
    chart = Chart(
        "deciles", f"Deciles of {response} at {place}: {ends}.", x_title=f"Decile at {place}", y_title=response
    )
    methods = list(zip(*deciles, strict=True))
    for index, rows in enumerate(methods):
        x = np.arange(len(rows)) + 0.16 * (index - (len(methods) - 1) / 2)
        low, high = np.array([row.interval for row in rows]).T
        chart.segments(x, low, x, high, Look(rows[0].look.title, rows[0].look.colour), legend=False)
        chart.points(x, [row.draws.median for row in rows], rows[0].look)
    chart.axis("x", tickvals=list(range(len(deciles))), ticktext=[label(rows[0].quantity) for rows in deciles])
    return chart


def residual_chart(found: ResidualDensity) -> Chart:
    peak = digits.number(found.grid[found.density.argmax()], 0.1)
    alt = f"The posterior mean density of the standardised residuals, which peaks at {peak}, against the normal."
    chart = Chart("residuals", alt, x_title="Standardised residual ε", y_title="Density")
    chart.line(found.grid, found.normal, looks.PRIOR.titled("Normal, the prior guess"))
    chart.line(found.grid, found.density, _EXACT.titled("Posterior mean density"))
    chart.axis("y", rangemode="tozero")
    return chart

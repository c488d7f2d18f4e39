"""A regression's data with its lines, by group or with decile bands, and the figures of its tabs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.data import level_name
from engine.dirichlet import GroupLines, RegressionCurves, ResidualDensity
from ui.shared import digits, looks
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart, label
from ui.shared.looks import Look
from ui.shared.summary import Row

from .controls import Focus, RegressionColumns

LOOKS = {
    "robust": looks.ANSWER.titled("Robust t"),
    "exact": looks.METHODS["exact"],
    "hjort": looks.METHODS["hjort"],
    "vague": Look("Vague-prior scheme", looks.SKY, "longdashdot", "triangle-down"),
    "least_squares": Look("Least squares", looks.PURPLE, "dot", "x"),
    "rubin": looks.METHODS["rubin"],
    "efron": looks.METHODS["efron"],
}
_EXACT = looks.METHODS["exact"]
_HALF_WIDTH = 0.35  # of a category's bands
_MOST_NAMED = 12  # groups in a legend; beyond that, pointing at a line names it


def _chart_along(alt: str, levels: Sequence[Any], model: RegressionColumns, focus: Focus) -> Chart:
    held = focus.place(focus.covariate, focus.by)
    x_title = f"{focus.covariate}" + (f" (with the data adjusted to {held})" if held else "")
    chart = Chart("fit", alt, x_title=x_title, y_title=str(model.response), height=400)
    if levels:
        chart.axis("x", tickvals=list(range(len(levels))), ticktext=[label(level_name(each), 20) for each in levels])
    return chart


def fit_chart(curves: RegressionCurves, model: RegressionColumns, focus: Focus) -> Chart:
    names = [level_name(value) if curves.categorical else digits.number(value) for value in curves.grid]
    fitted = "; ".join(f"{digits.number(y)} at {x}" for x, y in zip(names, curves.least_squares, strict=True))
    drawn = "posterior lines and decile bands" if curves.deciles.size else "lines drawn by Rubin's bootstrap"
    alt = f"{model.response} against {focus.covariate}, with {drawn}. Least squares: {fitted}."
    chart = _chart_along(alt, curves.grid if curves.categorical else [], model, focus)

    shown = binning.thinned(len(curves.x))
    x, points = np.array(curves.grid if not curves.categorical else [], dtype=float), curves.x[shown]
    lines, deciles, least = curves.lines, curves.deciles, curves.least_squares
    if curves.categorical:
        # Each level gets short level lines of its own, with a gap before the next.
        x = (np.arange(len(names))[:, None] + [-_HALF_WIDTH, _HALF_WIDTH, np.nan]).ravel()
        lines, deciles, least = (np.repeat(part, 3, axis=-1) for part in (lines, deciles, least))
        points = points + np.random.default_rng(0).uniform(-0.25, 0.25, points.size)

    if deciles.size:
        bands = looks.DATA.titled("Deciles, 10% to 90%")
        for j in range(4):
            for piece in np.flatnonzero(np.isfinite(x)).reshape(-1, 2):
                first = bool(j == 0 and piece[0] == 0)
                chart.band(x[piece], deciles[j, piece], deciles[8 - j, piece], bands, opacity=0.13, legend=first)
        chart.paths(x, lines, _EXACT.titled("Posterior draws of the mean"), opacity=0.35)
        chart.line(x, deciles[4], looks.PRIOR.titled("Median"), width=2)
    else:
        chart.paths(x, lines, LOOKS["rubin"].titled("Draws by Rubin's bootstrap"), opacity=0.35)
    chart.line(x, least, LOOKS["least_squares"], width=3)
    title = "Data" if shown.size == len(curves.x) else f"{shown.size:,} of {len(curves.x):,} rows"
    chart.points(points, curves.y[shown], looks.DATA.titled(title), size=7 if shown.size < 300 else 4)
    return chart


def groups_chart(lines: GroupLines, model: RegressionColumns, focus: Focus, level: float) -> Chart:
    """One line a group. Along categories the groups stand side by side, and their lines only guide the eye."""
    coded = focus.by in model.design.levels
    names = [level_name(group) if coded else f"{focus.by} = {digits.number(group)}" for group in lines.groups]
    ends = "; ".join(
        f"{name} from {digits.number(line[0])} to {digits.number(line[-1])}"
        for name, line in zip(names, lines.fitted, strict=True)
    )
    alt = f"{model.response} against {focus.covariate}, with a fitted line for each {focus.by}: {ends}."
    chart = _chart_along(alt, lines.grid if lines.categorical else [], model, focus)
    shown, count = binning.thinned(len(lines.x)), len(names)
    for index, name in enumerate(names):
        look, own = looks.series(index, name), shown[lines.group[shown] == index]
        aside = 0.4 * (index - (count - 1) / 2) / count if lines.categorical else 0.0
        x = np.arange(len(lines.grid)) + aside if lines.categorical else np.array(lines.grid)
        jitter = np.random.default_rng(index).uniform(-0.12, 0.12, own.size) / count if lines.categorical else 0.0
        size = 7 if shown.size < 300 else 4
        chart.points(lines.x[own] + aside + jitter, lines.y[own], look, size=size, opacity=0.55, legend=False)
        if lines.low is not None and lines.high is not None:
            if lines.categorical:
                chart.segments(
                    x, lines.low[index], x, lines.high[index], Look(name, look.colour), width=3, legend=False
                )
            else:
                chart.band(x, lines.low[index], lines.high[index], look, opacity=0.13, legend=False)
        chart.line(x, lines.fitted[index], look, width=3, legend=count <= _MOST_NAMED)
    parts = [f"with {digits.level_name(level)} intervals"] * (lines.low is not None)
    parts += [f"{shown.size:,} of {len(lines.x):,} rows shown"] * (shown.size < len(lines.x))
    words = ", ".join([f"Fit by {focus.by}", *parts])
    chart.layout["legend"]["title"] = {"text": label(words), "side": "top", "font": chart.font}
    return chart


def joint_chart(across: Row, up: Row) -> Chart:
    alt = f"Joint draws of {across.quantity} ({across.limits()}) and {up.quantity} ({up.limits()})."
    chart = Chart("joint", alt, x_title=across.quantity, y_title=up.quantity, height=380)
    shown = binning.thinned(across.draws.values.size)
    look = _EXACT.titled(f"{shown.size:,} joint draws")
    chart.points(across.draws.values[shown], up.draws.values[shown], look, size=5, opacity=0.45)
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

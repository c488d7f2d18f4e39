"""The figures of the page on a prior from the bootstrap."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.bootprior import BootstrapPrior
from ui.shared import looks
from ui.shared.charts.chart import Chart
from ui.shared.charts.overlay import overlay
from ui.shared.looks import Look
from ui.shared.summary import Row

from .controls import ChosenSplit

POSTERIOR = Look("Posterior", looks.BLUE)
FLAT = Look("Flat-prior posterior", looks.VERMILION, "dot", "square")
_LIKELIHOOD = Look("Likelihood of the other rows", looks.GREEN, "dashdot")
CURVES = {"prior": looks.PRIOR, "likelihood": _LIKELIHOOD, "posterior": POSTERIOR, "flat_posterior": FLAT}
_CHOSEN = Look("In the prior", looks.ORANGE, symbol="diamond")
_REST = Look("In the likelihood", looks.GREEN, symbol="circle-open")
_REACH = 2.5  # how far the axis follows a wide curve, in widths of the posterior's interval
_MOST_POINTS = 300  # of each kind


def densities(found: BootstrapPrior, posteriors: Sequence[Row], prior: Sequence[Row], split: ChosenSplit) -> Chart:
    low, high = posteriors[0].draws.interval(0.95)
    reach = _REACH * (high - low)
    include = [row.draws.median for row in prior]
    include += [float(np.clip(end, low - reach, high + reach)) for row in prior for end in row.draws.interval(0.99)]
    if likelihood := found.curves.get("likelihood"):
        tall = likelihood.x[likelihood.density > likelihood.density.max() / 30]
        include += [likelihood.x[likelihood.density.argmax()], *np.clip(tall[[0, -1]], low - reach, high + reach)]
    chart = overlay(posteriors, split.quantity, curves=[], truth=split.truth, include=include)
    for name, look in CURVES.items():
        if curve := found.curves.get(name):
            chart.line(curve.x, curve.density, look, width=3.5 if name == "posterior" else 2.5)
    if not split.m:
        level = found.curves["posterior"].density.max() / 10
        chart.line(chart.layout["xaxis"]["range"], [level, level], looks.PRIOR.titled("Prior (flat)"))
    return chart


def points(found: BootstrapPrior, split: ChosenSplit) -> tuple[Chart, bool]:
    """The sorted data, and whether they were thinned. Each point is drawn at its rank, so ties don't hide."""
    order = np.argsort(found.values, kind="stable")
    values, shares, thinned = found.values[order], found.chosen[order], False
    alt = f"The {split.n:,} values in order, with the {split.m:,} that made the prior marked."
    y_title = "Share of the data up to here" if split.average == 1 else "Share of subsamples it was in"
    chart = Chart("points", alt, x_title=str(split.column), y_title=y_title, height=320)
    heights = (np.arange(split.n) + 0.5) / split.n if split.average == 1 else shares
    kinds = [(_CHOSEN, shares > 0), (_REST, shares == 0)]
    for look, which in kinds:
        places = np.flatnonzero(which)
        if places.size > _MOST_POINTS:
            places, thinned = places[np.linspace(0, places.size - 1, _MOST_POINTS).astype(int)], True
        if places.size:
            chart.points(values[places], heights[places], look, size=8)
    chart.axis("y", tickformat=".0%", range=[-0.04, 1.04])
    return chart, thinned


def envelope(table: pd.DataFrame, verdict: str) -> Chart:
    alt = f"The distance from the flat-prior posterior against m, over the assumed model's envelope. {verdict}"
    chart = Chart("check", alt, x_title="Rows for the prior, m", y_title="L1 distance")
    chart.band(table["m"], table["low"], table["high"], looks.DATA.titled("If the model is right"), opacity=0.25)
    chart.line(table["m"], table["typical"], Look("Typical if right", looks.GREY, "dash"), width=1.5)
    chart.line(table["m"], table["distance"], POSTERIOR.titled("Your data"), mode="lines+markers", marker={"size": 9})
    chart.axis("x", tickvals=table["m"].tolist())
    chart.axis("y", rangemode="tozero")
    return chart

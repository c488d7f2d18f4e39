"""The coefficients of a Cox regression: their hazard ratios, overlaid and as a forest, and their histograms."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ui.shared import digits, looks
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart, label
from ui.shared.charts.overlay import describe, stack_intervals
from ui.shared.summary import Row

_RANGE = (1e-12, 1e12)


def ratio_chart(logs: Sequence[Row], ratios: Sequence[Row], name: str) -> Chart:
    """The posteriors above their intervals, on a log axis. There the density is that of β, which `logs` holds."""
    below = 20 + 24 * len(ratios)
    alt = f"Distributions of the hazard ratio for {name}, overlaid. {describe(ratios)}"
    chart = Chart("distributions", alt, x_title="Hazard ratio (log scale)", height=400, rows=(320 - below, below))
    window = binning.window([row.draws for row in logs], [0, *(end for row in logs for end in row.interval)])
    low, high = np.clip(window, *np.log(_RANGE))
    ends = low / math.log(10), high / math.log(10)
    chart.axis("x", type="log", range=list(ends), **_ticks(*ends))
    chart.axis("y", title="Density", showticklabels=False, showgrid=False, rangemode="tozero", fixedrange=True)
    for row in logs:
        points, heights = binning.density(row.draws, (low, high))
        chart.line(np.exp(points), heights, row.look, legend=False, width=4 if row is logs[0] else 2)
    stack_intervals(chart, ratios, (math.exp(low), math.exp(high)), 2)
    chart.rule(looks.DATA.titled(""), x=1)
    return chart


def histograms_chart(rows: Sequence[Row], title: str) -> Chart:
    chart = Chart("histograms", f"Histograms of β, overlaid. {describe(rows)}", x_title=title, y_title="Density")
    span = binning.window([row.draws for row in rows])
    for row in rows:
        edges, heights = binning.histogram(row.draws, span, 36)
        shade = {"fill": "tozeroy", "fillcolor": looks.translucent(row.look.colour, 0.15)}
        chart.line(edges, np.r_[heights, heights[-1]], row.look, width=2, steps=True, **shade)
    chart.axis("y", showticklabels=False, showgrid=False)
    return chart


def forest_chart(ratios: Mapping[str, Sequence[Row]], words: Mapping[str, Sequence[str]]) -> Chart:
    """A line for each method within each coefficient. `words` gives each row's estimate and interval as text."""
    columns = list(zip(*ratios.values(), strict=True))
    first = columns[0][0]
    listed = "; ".join(f"{name} {cells[0]}" for name, cells in words.items())
    chart = Chart(
        "forest",
        f"Hazard ratios with {digits.level_name(first.level)} intervals. {first.look.title}: {listed}.",
        x_title="Hazard ratio (log scale)",
        height=max(240, 120 + len(ratios) * (14 + 11 * len(columns))),
    )
    chart.categories(list(ratios))
    for index, rows in enumerate(columns):
        look, place = rows[0].look, np.arange(len(rows)) + 0.7 * (index + 0.5) / len(columns) - 0.35
        low, high = np.clip([row.interval for row in rows], *_RANGE).T
        solid = looks.Look(f"{look.title}: interval", look.colour)
        chart.segments(low, place, high, place, solid, legend=False, legendgroup=label(look.title, 60))
        hover = [label(f"{look.title}, {name}: {cells[index]}", 160) for name, cells in words.items()]
        medians = np.clip([row.draws.median for row in rows], *_RANGE)
        chart.points(medians, place, look, size=9, text=hover, hovertemplate="%{text}<extra></extra>")
    ends = np.log10(np.clip([1, *(end for rows in columns for row in rows for end in row.interval)], *_RANGE))
    margin = np.ptp(ends) / 20 or 0.1
    low, high = ends.min() - margin, ends.max() + margin
    chart.axis("x", type="log", range=[low, high], **_ticks(low, high))
    chart.line([1, 1], [-1, len(ratios)], looks.DATA.titled("No effect"), width=1.5, legend=False)
    return chart


def _ticks(low: float, high: float) -> dict[str, Any]:
    """Plotly's own would label 0.2, 2 and 20 all as "2"."""
    if not 0.5 < high - low < 4:
        return {"dtick": math.ceil((high - low) / 8)} if high - low >= 4 else {}
    steps = (1, 2, 5) if high - low > 1.2 else (1, 1.5, 2, 3, 5, 7)
    values = [step * 10.0**power for power in range(math.floor(low), math.ceil(high)) for step in steps]
    return {"tickvals": values, "ticktext": [f"{value:g}" for value in values]}

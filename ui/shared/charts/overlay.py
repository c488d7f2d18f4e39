"""The two figures that every method's Draws can be shown in."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ui.shared import digits, looks
from ui.shared.answer import Answer
from ui.shared.looks import Look
from ui.shared.summary import Row
from ui.shared.text import sentence_case

from . import binning
from .chart import Chart, label


def describe(rows: Sequence[Row | Answer]) -> str:
    """The intervals in words, for a chart's text alternative."""
    listed = "; ".join(f"{row.label} {row.limits()}" for row in rows)
    return f"{digits.level_name(rows[0].level)} intervals: {listed}."


def overlay(
    rows: Sequence[Row],
    quantity: str,
    *,
    name: str = "distributions",
    answer: Answer | None = None,
    curves: Sequence[Row] | None = None,
    truth: float | None = None,
    include: Sequence[float] = (),
    cumulative: bool = False,
    height: int = 400,
) -> Chart:
    """Distributions overlaid, above their intervals on the same axis, whose labels serve as the legend.

    The `answer` heads the intervals. `curves` are the rows to draw a distribution for, by default all.
    The axis reaches the values in `include`. Callers may add to the chart, whose x range is `span_of(chart)`.
    """
    alt = f"Distributions of the {quantity}, overlaid. {describe(_headed(rows, answer))}"
    chart, span = _frame(_headed(rows, answer), quantity, name, alt, [truth, *include], height)
    for row in rows if curves is None else curves:
        curve = binning.cumulative(row.draws, span) if cumulative else binning.density(row.draws, span)
        dots: dict[str, Any] = {"mode": "lines+markers", "marker": {"symbol": row.look.symbol, "size": 7 * chart.zoom}}
        jagged = not cumulative and binning.is_spiky(row.draws)
        chart.line(
            *curve, row.look.titled(row.label), legend=False, width=1.5 if jagged else 2.5, **(dots if jagged else {})
        )
    if cumulative:
        chart.axis("y", title="Probability up to here", showticklabels=True, showgrid=True, range=[-0.02, 1.02])
    mark_truth(chart, truth)
    return chart


def histogram(
    row: Row,
    quantity: str,
    *,
    name: str = "posterior",
    answer: Answer | None = None,
    rivals: Sequence[Row] = (),
    truth: float | None = None,
    height: int = 380,
) -> Chart:
    """One distribution with its interval shaded and, where the law is known, its exact curve. `rivals` are lines."""
    alt = f"Histogram of the {quantity}. {describe([row, *rivals])}"
    chart, span = _frame(_headed([row, *rivals], answer), quantity, name, alt, [truth], height)
    edges, heights = binning.histogram(row.draws, span, 60)
    centres, width = (edges[:-1] + edges[1:]) / 2, float(edges[1] - edges[0])
    inside = (edges[1:] > row.interval.low) & (edges[:-1] <= row.interval.high)
    level = digits.level_name(row.level)
    for part, words, opacity in ((inside, f"In the {level} interval", 0.85), (~inside, "Outside it", 0.35)):
        chart.bars(centres[part], heights[part], row.look.titled(words), opacity=opacity, width=0.94 * width)
    if row.draws.law is not None:
        exact = np.diff(row.draws.law.cdf(edges)) / width
        if binning.is_spiky(row.draws):
            chart.points(centres[exact > 0.03 * exact.max()], exact[exact > 0.03 * exact.max()], _EXACT_HEIGHTS)
        else:
            chart.line(centres, exact, looks.EXACT)
    for rival in rivals:
        # A curve through spikes has another scale than these bars, so such rivals show only their intervals.
        if not binning.is_spiky(rival.draws) and not binning.is_spiky(row.draws):
            chart.line(*binning.density(rival.draws, span), rival.look.titled(rival.label), legend=False, width=2)
    mark_truth(chart, truth)
    return chart


_EXACT_HEIGHTS = Look("Exact heights", looks.VERMILION, symbol="diamond")


def forest(
    rows: Sequence[Row],
    quantity: str,
    *,
    name: str = "intervals",
    answer: Answer | None = None,
    reference: float | None = None,
) -> Chart:
    """Intervals alone, one above the other."""
    shown = _headed(rows, answer)
    chart = Chart(name, describe(shown), x_title=sentence_case(quantity), height=90 + 28 * len(shown))
    span = binning.window([], [reference, *(end for row in shown for end in row.interval)])
    chart.axis("x", range=list(span))
    stack_intervals(chart, shown, span, 1)
    if reference is not None:
        chart.rule(looks.DATA.titled(""), x=reference)
    return chart


def span_of(chart: Chart) -> binning.Window:
    low, high = chart.layout["xaxis"]["range"]
    return low, high


def mark_truth(chart: Chart, truth: float | None) -> None:
    if truth is not None:
        chart.rule(looks.TRUTH.titled(f"True value, {digits.number(truth)}"), x=truth)


def _headed(rows: Sequence[Row], answer: Answer | None) -> list[Row | Answer]:
    return [answer, *rows] if answer else [*rows]


def _frame(
    rows: Sequence[Row | Answer], quantity: str, name: str, alt: str, include: Sequence[float | None], height: int
) -> tuple[Chart, binning.Window]:
    below = 20 + 24 * len(rows)
    chart = Chart(
        name, alt, x_title=sentence_case(quantity), height=height, rows=(max(height - 80 - below, 120), below)
    )
    span = binning.window(
        [row.draws for row in rows if isinstance(row, Row)], [*include, *(end for row in rows for end in row.interval)]
    )
    chart.axis("x", range=list(span))
    chart.axis("y", title="Density", showticklabels=False, showgrid=False, rangemode="tozero", fixedrange=True)
    stack_intervals(chart, rows, span, 2)
    return chart, span


def stack_intervals(chart: Chart, rows: Sequence[Row | Answer], span: binning.Window, panel: int) -> None:
    """Each interval as a line through its median. An end beyond the data runs to the edge, with no cap."""
    chart.categories([row.label for row in rows], panel)
    for position, row in enumerate(rows):
        ends = np.clip(row.interval, *span)
        caps = [9 * chart.zoom * bool(np.isfinite(end)) for end in row.interval]
        chart.line(
            [ends[0], np.clip(row.centre, *ends), ends[1]],
            [position] * 3,
            row.look.titled(f"{row.label}: interval"),
            width=4 if isinstance(row, Answer) else 2.5,
            row=panel,
            legend=False,
            mode="lines+markers",
            marker={
                "color": row.look.colour,
                "symbol": ["line-ns-open", row.look.symbol, "line-ns-open"],
                "size": [caps[0], 10 * chart.zoom * bool(np.isfinite(row.centre)), caps[1]],
                "opacity": 1,
                "line": {"width": [2, 0, 2], "color": row.look.colour},
            },
            hovertemplate=f"{label(row.label)}<br>{label(digits.level_name(row.level))}: {row.limits()}<extra></extra>",
        )

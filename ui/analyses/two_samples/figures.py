"""The estimation plot of Gardner and Altman, and the pairs of paired data."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from engine.core import Floats
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, private
from ui.shared import looks
from ui.shared.answer import Answer
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart, label
from ui.shared.charts.overlay import describe, sentence_case
from ui.shared.charts.swarm import swarm
from ui.shared.dirichlet_answer import UNBOUNDED
from ui.shared.statistic import OF_PAIRS
from ui.shared.summary import Row

from .comparison import Comparison

_MOST_PAIRS = 150
_CURVES_WIDTH = 1.1  # the x axis counts in widths of one group
_INTERVAL_STEP = 0.36
_EFFECT = 2  # the second y axis, laid over the first
_SHORT = ("Exact", "Hjort", "Rubin", "Efron", "Delta")


def estimation_plot(
    comparison: Comparison, rows: Sequence[Row], answer: Answer | None, negligible: tuple[float, float]
) -> Chart:
    """The data on the left axis, and beside them the effect on the right one. The last row has no curve of its own."""
    marked: list[Row | Answer] = [answer, *rows] if answer else [*rows]
    alt = f"Estimation plot: the data beside the {comparison.quantity}. {describe(marked)}"
    chart = Chart("estimation", alt, height=390)
    names = [comparison.contrast] if comparison.within_pairs else list(comparison.names[::-1])
    estimates, extent, aligned = _draw_samples(chart, comparison, names)

    span = binning.window([row.draws for row in rows], [comparison.no_effect, *(e for r in marked for e in r.interval)])
    left = len(names) - 0.3
    places = left + _CURVES_WIDTH + _INTERVAL_STEP * (np.arange(len(marked)) + 0.7)
    right = places[-1] + _INTERVAL_STEP / 2
    band = looks.DATA.titled("Negligible range")
    chart.band([left, right], *negligible, band, row=_EFFECT, opacity=0.18)
    _draw_curves(chart, rows[:-1], span, left)
    _draw_intervals(chart, marked, span, places)

    origin, unit = (0.0, 1.0) if comparison.within_pairs else _alignment(estimates[0], comparison.effect)
    # A ratio to a negative value would turn the axis upside down.
    aligned = aligned and unit > 0 and comparison.effect in ("difference", "ratio")
    if aligned:
        extent = binning.window([], [*extent, *(origin + unit * end for end in span)])
        span = (extent[0] - origin) / unit, (extent[1] - origin) / unit
        starts = np.arange(len(names))
        chart.segments(starts, estimates, right, estimates, looks.EXACT, width=1.2, legend=False, hoverinfo="skip")
    else:
        extent = binning.window([], extent)
    if comparison.within_pairs or not aligned:
        none = comparison.no_effect
        chart.segments(left, none, right, none, looks.DATA.titled("No effect"), width=1, row=_EFFECT, legend=False)

    marks = [*range(len(names)), left + _CURVES_WIDTH / 2, *places]
    short = [*["Answer"] * bool(answer), *_SHORT, "BCa" if rows[-1].kind == "bca" else "Boot-t"]
    words = [label(name, 22) for name in (*names, "Distributions", *short)]
    # Zooming one axis alone would break the alignment.
    chart.axis("x", range=[-0.55, right], fixedrange=True, showgrid=False, tickvals=marks, ticktext=words)
    chart.axis("y", range=list(extent), fixedrange=True, showgrid=False, showline=True, ticks="outside")
    over = {"overlaying": "y", "side": "right", "tickmode": "auto", "showline": True, "ticks": "outside"}
    title = comparison.heading + ("" if aligned else " (own scale)")
    chart.axis("y", _EFFECT, title=sentence_case(title), range=list(span), fixedrange=True, showgrid=False, **over)
    return chart


def _alignment(reference: float, effect: str) -> tuple[float, float]:
    """A value on the data's axis is origin + unit × the effect."""
    return (reference, 1.0) if effect == "difference" else (0.0, reference)


def _draw_samples(chart: Chart, comparison: Comparison, names: list[str]) -> tuple[list[float], Sequence[float], bool]:
    """Each sample's estimate, the values that the left axis must reach, and whether the estimates belong on it."""
    statistic, samples = comparison.statistic, comparison.analysed[::-1]
    aligned = statistic.definition.is_location or statistic.id in OF_PAIRS or bool(comparison.outcome)
    weights = {name: column for name, column in comparison.design.arguments.items() if name == "weights"}
    plain = (bl.one_sample(one, statistic.argument, method="rubin", **weights, draws=2, rng=0) for one in samples)
    estimates = [cast(float, run(result).estimate) for result in plain] if aligned else []
    if comparison.outcome or statistic.id in OF_PAIRS:  # there are no points to show on this statistic's scale
        chart.bars(range(len(names)), estimates, looks.DATA, width=0.6, legend=False)
        chart.axis(
            "y", title=f"Share with {comparison.outcome}" if comparison.outcome else sentence_case(statistic.name)
        )
        return estimates, [0, *estimates], True

    extent: list[float] = []
    for place, (sample, name) in enumerate(zip(samples, names, strict=True)):
        offsets, points, n = run(private(swarm)(sample))
        thinned = n > len(points)
        look = looks.DATA.titled(f"{name}: {len(points)} of {n:,} points" if thinned else name)
        chart.points(place + offsets, points, look, size=7 if n < 100 else 5, opacity=0.7, legend=thinned)
        extent += [points.min(), points.max()]
    if aligned:
        places, look = np.arange(len(names)), looks.DATA.titled(sentence_case(f"{statistic.name} of the data"))
        chart.segments(places - 0.4, estimates, places + 0.4, estimates, look, width=3)
    chart.axis(
        "y", title=f"{comparison.effect.capitalize()} in each pair" if comparison.within_pairs else comparison.measure
    )
    return estimates or [0.0], extent, aligned


def _draw_curves(chart: Chart, rows: Sequence[Row], span: binning.Window, left: float) -> None:
    curves = [binning.density(row.draws, span) for row in rows]
    tallest = max(float(heights.max()) for _, heights in curves) or 1.0
    for row, (values, heights) in zip(rows, curves, strict=True):
        hover = f"{label(row.label)}<extra></extra>"
        widths = left + _CURVES_WIDTH * heights / tallest
        chart.line(widths, values, row.look, width=2, row=_EFFECT, legend=False, hovertemplate=hover)


def _draw_intervals(chart: Chart, rows: Sequence[Row | Answer], span: binning.Window, places: Floats) -> None:
    """An end that is open runs off the axis, with no cap."""
    far = span[1] - span[0]
    for row, place in zip(rows, places, strict=True):
        low, high = np.clip(row.interval, span[0] - 100 * far, span[1] + 100 * far)
        chart.line(
            [place] * 3,
            [low, row.centre, high],
            replace(row.look, title=f"{row.label}: interval", dash="solid"),  # too short for dashes
            width=4 if isinstance(row, Answer) else 2.5,
            row=_EFFECT,
            legend=False,
            mode="lines+markers",
            marker={
                "color": row.look.colour,
                "symbol": ["line-ew-open", row.look.symbol, "line-ew-open"],
                "size": 10 * chart.zoom,
                "line": {"width": [2, 0, 2], "color": row.look.colour},
            },
            hovertemplate=f"{label(row.label)}<br>{row.limits(UNBOUNDED)}<extra></extra>",
        )


def pair_lines(comparison: Comparison) -> Chart:
    pairs = run(comparison.pairs).frame
    shown = pairs.iloc[binning.thinned(len(pairs), _MOST_PAIRS)]
    first, second = comparison.names
    chart = Chart("pairs", f"{len(shown)} pairs, each a line from {second} to {first}.", y_title=comparison.measure)
    title = "Pairs" if len(shown) == len(pairs) else f"{len(shown)} of {len(pairs):,} pairs, picked at random"
    chart.segments(0, shown["y"], 1, shown["x"], looks.DATA.titled(title), width=1, mode="lines+markers")
    chart.axis("x", range=[-0.5, 1.5], tickvals=[0, 1], ticktext=[label(second, 30), label(first, 30)])
    return chart

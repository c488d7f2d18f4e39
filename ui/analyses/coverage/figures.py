"""The coverage lab's figures."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.studies import IntervalStudy, StudyResult
from ui.shared import digits, looks
from ui.shared.charts.chart import Chart, label
from ui.shared.charts.overlay import sentence_case
from ui.shared.looks import Look

SHOWN = 40  # intervals of each method
ERROR_WORDS = "± is the simulation error: about how far a figure would move with new samples."
_GAP = 6
_CURVE_POINTS = 150
_MISS = Look("Missed", looks.VERMILION, symbol="x")


def stacked(found: StudyResult[IntervalStudy], methods: Mapping[str, Look], quantity: str) -> Chart:
    """The latest samples' intervals, method beside method, against the truth."""
    study, first = found.study, max(found.repeats - SHOWN, 0)
    records, covers = found.records[first:], study.covers(found.records[first:])
    misses = (~covers & ~np.isnan(records[..., 0])).sum(axis=0)
    counts = ", ".join(f"{look.title} {count}" for look, count in zip(methods.values(), misses, strict=True))
    alt = f"Intervals from the last {len(records)} samples against the true value. Misses: {counts}."
    chart = Chart("intervals", alt, y_title=sentence_case(quantity), height=330)
    marks, places = [], np.arange(len(records)) + (SHOWN - len(records)) / 2
    for index, look in enumerate(methods.values()):
        x, (low, high) = index * (SHOWN + _GAP) + places, records[:, index, :2].T
        hit, missed = covers[:, index], ~covers[:, index] & ~np.isnan(low)
        solid = replace(look, dash="solid")
        chart.segments(x[hit], low[hit], x[hit], high[hit], solid, width=1.5, opacity=0.5, legend=False)
        bold = solid.titled(f"{look.title}: missed")
        chart.segments(x[missed], low[missed], x[missed], high[missed], bold, width=3, legend=False)
        marks.append((x[missed], np.where(low > study.truth, high, low)[missed]))
    across, ends = np.hstack(marks)
    chart.points(across, ends, _MISS, size=9)
    chart.rule(looks.TRUTH.titled(f"True value, {digits.number(study.truth)}"), y=study.truth)
    chart.layout["shapes"][-1]["layer"] = "above"
    ticks = [index * (SHOWN + _GAP) + SHOWN / 2 for index in range(len(methods))]
    names = [label(look.title) for look in methods.values()]
    chart.axis("x", tickvals=ticks, ticktext=names, ticks="", range=[-2, ticks[-1] + SHOWN / 2 + 1], fixedrange=True)
    chart.axis("x", ticklabeloverflow="allow")
    return chart


def running(found: StudyResult[IntervalStudy], methods: Mapping[str, Look]) -> Chart:
    counts = np.unique(np.linspace(1, found.repeats, _CURVE_POINTS).astype(int))
    shares, low, high = found.study.running(found.records, counts)
    level = digits.level_name(found.study.level)
    alt = f"Each method's coverage as the samples accumulate, against the stated {level}."
    chart = Chart("running", alt, x_title="Samples so far", y_title="Coverage so far")
    chart.band(counts, low, high, looks.DATA.titled(f"Likely if the true coverage is {level}"))
    for share, look in zip(shares.T, methods.values(), strict=True):
        chart.line(counts, share, look, width=2)
    settled = shares[len(counts) // 5 :]
    chart.axis("y", tickformat=".0%", range=[np.nanmin(np.r_[settled.ravel(), low[len(counts) // 5]]) - 0.03, 1.01])
    return chart


def distance_curves(
    name: str, curves: Mapping[str, pd.DataFrame], x: str, y: str, *, x_title: str, height: int = 340
) -> Chart:
    """A line of mean distances, with its simulation error, for each of the named parts of a study's table."""
    target = "true" if y == "to_true" else "assumed"
    ends = "; ".join(f"{title}: {part[y].iloc[0]:.2f} to {part[y].iloc[-1]:.2f}" for title, part in curves.items())
    alt = f"Mean L1 distance to the {target} posterior. {x_title}, from left to right. {ends}."
    chart = Chart(name, alt, x_title=x_title, y_title=f"Distance to {target} posterior", height=height)
    for index, (title, part) in enumerate(curves.items()):
        look = looks.series(index, title)
        bars = {"array": part[f"{y}_error"].to_numpy(), "thickness": 1, "width": 2, "color": look.colour}
        marker = {"symbol": look.symbol, "size": 7 * chart.zoom}
        chart.line(part[x], part[y], look, width=2, mode="lines+markers", marker=marker, error_y=bars)
        chart.axis("x", tickvals=part[x].tolist())
    chart.axis("y", rangemode="tozero")
    return chart

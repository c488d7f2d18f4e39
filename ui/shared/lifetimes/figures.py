"""Survival and cumulative hazard curves with their bands, and the prior's weight beside the number at risk."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine import BetaProcessPrior
from engine.core import Floats
from engine.lifetimes import CurveOutline, RiskSets, thinned
from ui.shared import digits, looks
from ui.shared.charts.chart import Chart, label, shortened
from ui.shared.looks import Look

from .reading import CurveDisplay

Y_TITLES = {
    "survival": "Share surviving, S(t)",
    "hazard": "Cumulative hazard, A(t)",
    "incidence": "Cumulative incidence",
}
CLASSICAL = {"survival": "Kaplan-Meier", "hazard": "Nelson-Aalen"}
_POINTWISE, _SIMULTANEOUS = 0.2, 0.1  # opacities
_RISK_ROW = 22  # pixels


@dataclass(frozen=True)
class DrawnCurve:
    look: Look
    picture: CurveOutline
    classical: CurveOutline | None = None
    risk_sets: RiskSets | None = None  # for censoring marks and the at-risk table


def ticks(until: float, first: float = 0.0) -> Floats:
    """From the last round time before `first`."""
    rough = (until - first) / 8
    unit = 10.0 ** math.floor(math.log10(rough))
    step = unit * next(multiple for multiple in (1, 2, 5, 10) if unit * multiple >= rough * 0.999)
    return np.arange(first // step * step, until * 1.0001, step)


def curves_chart(
    curves: Sequence[DrawnCurve],
    drawing: CurveDisplay,
    level: float,
    time: object,
    *,
    prior: BetaProcessPrior | None = None,
) -> Chart:
    counted = [(curve.look, curve.risk_sets) for curve in curves if curve.risk_sets is not None]
    below = 30 + _RISK_ROW * len(counted) if counted else 0
    chart = Chart(
        "curves",
        _describe(curves, drawing, level),
        x_title=time_title(time),
        y_title=Y_TITLES[drawing.scale],
        height=390 + below,
        rows=(290, below) if below else (1,),
    )
    for curve in curves:
        _shade(chart, curve, drawing)
    for curve in curves:
        _trace(chart, curve, drawing, crowded=len(curves) > 2)
    if prior is not None:
        times = np.linspace(0, drawing.until, 80)
        guess = prior.survival(times) if drawing.scale == "survival" else prior.hazard(times)
        chart.line(times, guess, looks.PRIOR.titled("Prior guess"), width=2)
    _add_keys(chart, curves, drawing, level)

    chart.axis("y", range=_heights(curves, drawing.scale))
    chart.layout["yaxis"]["title"]["standoff"] = 18
    chart.layout["legend"]["itemwidth"] = 30
    # Where all enter late, as on a scale of ages, the axis skips the empty years, unless a prior fills them.
    first = min((risk_sets.first for _, risk_sets in counted), default=0.0)
    level_until_then = all(np.ptp(curve.picture.mean_at(np.array([0, first]))) < 1e-3 for curve in curves)
    marks = ticks(drawing.until, first if level_until_then and first < drawing.until else 0.0)
    margin = 0.025 * (drawing.until - marks[0])
    chart.axis("x", range=[marks[0] - margin, drawing.until + margin], tickvals=marks.tolist())
    if counted:
        _count_at_risk(chart, counted, marks)
    return chart


def time_title(column: object) -> str:
    return "Time" if str(column).lower() in ("time", "t") else f"Time ({column})"


def _heights(curves: Sequence[DrawnCurve], scale: str) -> list[float]:
    bands = [curve.picture.simultaneous or curve.picture.pointwise for curve in curves]
    if scale != "survival":
        bottom, top = 0.0, max(float(band.high.max()) for band in bands) or 1.0
    else:
        # Where few have the event, an axis down to 0 would squeeze every curve against the top.
        lowest = min(float(band.low.min()) for band in bands)
        bottom, top = 1 - 1.1 * (1 - lowest) if 0.4 < lowest < 1 else 0.0, 1.0
    return [bottom - 0.02 * (top - bottom), top + 0.03 * (top - bottom)]


def _shade(chart: Chart, curve: DrawnCurve, drawing: CurveDisplay) -> None:
    picture, look = curve.picture, curve.look
    for kind, opacity in (("simultaneous", _SIMULTANEOUS), ("pointwise", _POINTWISE)):
        if drawing.bands in (kind, "both") and (band := getattr(picture, kind)) is not None:
            named = look.titled(f"{look.title}: {kind} band")
            chart.band(picture.times, band.low, band.high, named, opacity=opacity, **_part_of(look))
    if len(picture.paths):
        chart.paths(picture.times, picture.paths, look.titled(f"{look.title}: paths"), **_part_of(look))


def _trace(chart: Chart, curve: DrawnCurve, drawing: CurveDisplay, *, crowded: bool) -> None:
    look, classical = curve.look, curve.classical
    if classical is not None:
        dotted = replace(look, title=f"{look.title}: {CLASSICAL[drawing.scale]}", dash="dot")
        chart.line(classical.times, classical.mean, dotted, width=1.8, **_part_of(look))
    if crowded:  # dashes would break up the steps of curves that cross, so a few symbols tell them apart instead
        marker = {"symbol": look.symbol, "size": 9 * chart.zoom, "maxdisplayed": 6}
        solid = replace(look, dash="solid")
        chart.line(curve.picture.times, curve.picture.mean, solid, width=2.2, mode="lines+markers", marker=marker)
    else:
        chart.line(curve.picture.times, curve.picture.mean, look, width=3)
    if curve.risk_sets is not None:
        times = curve.risk_sets.censoring_times()
        times = times[times <= drawing.until]
        heights = (classical or curve.picture).mean_at(times)
        _marks(chart, times, heights, look.titled(f"{look.title}: censored"), 6 if crowded else 10, **_part_of(look))


def _part_of(look: Look) -> dict[str, Any]:
    """Options that let a click on a curve's legend entry hide all that belongs to it."""
    return {"legend": False, "legendgroup": label(look.title, 60)}


def _marks(chart: Chart, x: object, y: object, look: Look, size: float = 10, **options: bool) -> None:
    marker = {"symbol": "line-ns-open", "size": size * chart.zoom, "color": look.colour, "line": {"width": size / 6}}
    chart.add(x, y, look, mode="markers", marker=marker, **options)


def _add_keys(chart: Chart, curves: Sequence[DrawnCurve], drawing: CurveDisplay, level: float) -> None:
    """One grey legend entry for each kind of line, whatever the number of groups."""
    nowhere, first = [np.nan], curves[0]
    if first.classical is not None:
        chart.line(nowhere, nowhere, Look(CLASSICAL[drawing.scale], looks.GREY, "dot"), width=1.8)
    if any(curve.risk_sets is not None and curve.risk_sets.censored.any() for curve in curves):
        _marks(chart, nowhere, nowhere, looks.DATA.titled("Censored"))
    for kind, opacity in (("pointwise", _POINTWISE + _SIMULTANEOUS), ("simultaneous", _SIMULTANEOUS)):
        if drawing.bands in (kind, "both") and getattr(first.picture, kind) is not None:
            key = Look(f"{digits.level_name(level)} {kind}", looks.GREY, symbol="square")
            chart.points(nowhere, nowhere, key, size=14, opacity=1.6 * opacity)
    if len(first.picture.paths):
        chart.line(nowhere, nowhere, looks.DATA.titled("Draws"), width=1)


def _count_at_risk(chart: Chart, counted: Sequence[tuple[Look, RiskSets]], times: Floats) -> None:
    names = shortened([look.title for look, _ in counted], 14) if len(counted) > 1 else [""]
    chart.categories(names, 2)
    chart.axis("y", 2, title="At risk")
    for position, (look, risk_sets) in enumerate(counted):
        # Those who enter at the very start are counted there, although they are at risk only just after.
        opening = (times == risk_sets.first) & (risk_sets.entry is not None)
        counts = [f"{count:,}" for count in risk_sets.at_risk(np.where(opening, np.nextafter(times, np.inf), times))]
        chart.add(
            times,
            np.full(times.size, position),
            look.titled(f"{look.title}: at risk"),
            row=2,
            legend=False,
            mode="text",
            text=counts,
            textfont=chart.font,
            cliponaxis=False,
            hoverinfo="skip",
            hovertemplate=None,
        )


def _describe(curves: Sequence[DrawnCurve], drawing: CurveDisplay, level: float) -> str:
    parts = []
    for curve in curves:
        times = np.array([0.25, 0.5, 1]) * curve.picture.times[-1]
        heights = zip(times, curve.picture.mean_at(times), strict=True)
        parts.append(f"{curve.look.title}: " + ", ".join(f"{height:.2f} at {t:.3g}" for t, height in heights))
    return f"{Y_TITLES[drawing.scale]}, against time, with {digits.level_name(level)} bands. {'; '.join(parts)}."


def weight_chart(
    prior: BetaProcessPrior, groups: Sequence[tuple[Look, RiskSets]], until: float, time: object, alt: str
) -> Chart:
    """c(t) and Y(t), shaded where the prior has the larger say."""
    chart = Chart("weight", alt, x_title=time_title(time), y_title="People", height=320)
    smooth = np.r_[np.linspace(0, until, 100), prior.breaks, np.nextafter(prior.breaks, 0)]
    leavings = np.concatenate([thinned(risk_sets.times, 100) for _, risk_sets in groups])
    entries = [thinned(np.unique(risk_sets.entry), 100) for _, risk_sets in groups if risk_sets.entry is not None]
    times = np.union1d(smooth, np.nextafter(np.concatenate([leavings, *entries]), np.inf))
    times = times[times <= until]
    weight = prior.weight(times)
    top = max(weight.max(), *(risk_sets.size for _, risk_sets in groups))
    for look, risk_sets in groups:
        risk = risk_sets.at_risk(times)
        shade = look.titled(f"{look.title}: prior outweighs the data")
        at, heights = _changes(times, top * (weight > risk))
        chart.band(at, 0, heights, shade, steps=True, opacity=0.12, legend=False)
        title = f"At risk, Y(t): {look.title}" if len(groups) > 1 else "At risk, Y(t)"
        chart.line(*_changes(times, risk), look.titled(title), steps=True)
    even = np.isin(times, smooth)
    chart.line(times[even], weight[even], looks.PRIOR.titled("Prior weight c(t)"), width=3)
    chart.axis("y", rangemode="tozero")
    return chart


def _changes(times: Floats, values: np.ndarray) -> tuple[Floats, np.ndarray]:
    """The points that a step curve needs."""
    kept = np.r_[True, np.diff(values)[:-1] != 0, True]
    return times[kept], values[kept]

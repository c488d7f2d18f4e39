"""A regression's fitted curve: one, or with an interaction, one for each value of the other covariate."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine import Band, FittedCurve
from engine.data import Design, level_name
from ui.runtime.jobs import run
from ui.shared import digits, looks
from ui.shared.charts.chart import Chart, label, shortened
from ui.shared.parametric.result import BAYES, BOOTSTRAP, ReweightedRows

from .controls import CountAnalysis
from .rubin import WIDENED, RubinRows

_MOST_CURVES = 6
_DATA = looks.Look("Data", looks.GREY, symbol="diamond")


def curve(analysis: CountAnalysis, shown: ReweightedRows, rubin: RubinRows) -> None:
    """Along the covariate whose coefficient is on show."""
    design, level = rubin.model.design, shown.bayes.level
    covariate, partner = _axes(design, analysis.quantity.argument[1])
    profiles = [{}] if partner is None else [{"at": {partner: value}} for value in _values(design, partner)]
    curves = [run(shown.recipe.curve(covariate, level=level, **at)) for at in profiles]
    bands = [found.bayes for found in curves]
    if rubin.leads and rubin.recipe is not None:
        bands = [run(rubin.recipe.band(covariate, level=level, **at)) for at in profiles]
    first, height = curves[0], analysis.height
    alt = f"{height} along {covariate}: the fit goes from {first.estimate[0]:.3g} to {first.estimate[-1]:.3g}."
    chart = Chart("curve", alt, x_title=str(covariate), y_title=height, height=400)
    coded = covariate in design.levels
    if coded:
        ticks = list(map(label, shortened(first.x, 14)))
        chart.axis("x", tickvals=list(range(len(ticks))), ticktext=ticks, range=[-0.5, len(ticks) - 0.5])
    if partner is None:
        look = WIDENED.titled("Rubin's widened") if rubin.leads else BAYES
        _draw(
            chart,
            first,
            bands[0],
            look.titled(f"{look.title} {digits.level_name(level)}"),
            coded,
            None,
        )
    else:
        for index, (at, found, band) in enumerate(zip(profiles, curves, bands, strict=True)):
            look = looks.series(index, f"{partner} = {level_name(at['at'][partner])}")
            _draw(chart, found, band, look, coded, 0.5 * ((index + 0.5) / len(curves) - 0.5))
    chart.axis("y", rangemode="tozero")
    # Under the gamma's link a band may run off to infinity.
    top = 2 * max(float(np.max(np.r_[0, each.observed, each.estimate[np.isfinite(each.estimate)]])) for each in curves)
    if analysis.kind == "gamma" and max(band.high.max() for band in bands) > top:
        chart.axis("y", range=[0, top])
    chart.show()


def _axes(design: Design, coefficient: str) -> tuple[Any, Any]:
    """The covariate along the axis, and the one that tells the curves apart, if any does."""
    term = dict(zip(design.names, design.terms, strict=True)).get(coefficient, design.covariates[:1])
    pair = (*term, *design.partners(term[0]))[:2]
    if len(pair) == 1:
        return pair[0], None
    along, apart = sorted(pair, key=lambda name: (name in design.levels, -design.frame[name].nunique()))
    return along, apart


def _values(design: Design, name: Any) -> list[Any]:
    if name in design.levels:
        return design.levels[name][:_MOST_CURVES]
    column = design.frame[name]
    values = column.unique() if column.nunique() <= 4 else [float(f"{q:.4g}") for q in column.quantile([0.1, 0.5, 0.9])]
    return sorted(set(map(float, values)))


def _draw(chart: Chart, found: FittedCurve, band: Band, look: looks.Look, coded: bool, shift: float | None) -> None:
    """`shift` sets one of several curves aside from the others; a single curve has the raw bootstrap's limits too."""
    alone = shift is None
    fit, raw, limits = look.titled("Fit") if alone else look, BOOTSTRAP.titled("Bootstrap"), found.bootstrap
    if coded:
        x = np.arange(len(found.x)) + (shift or 0.0)
        observed_x = x[[found.x.index(place) for place in found.observed_x]] - (0.15 if alone else 0.06)
        chart.segments(x, band.low, x, band.high, replace(look, dash="solid"), width=3, legend=alone)
        if alone and limits is not None:
            chart.segments(x + 0.15, limits.low, x + 0.15, limits.high, replace(raw, dash="dot"))
        chart.points(x, found.estimate, fit, size=10, legend=not alone)
    else:
        x, observed_x = np.array(found.x), np.array(found.observed_x)
        chart.band(x, band.low, band.high, look, opacity=0.3 if alone else 0.15, legend=alone)
        if alone and limits is not None:
            chart.line(np.r_[x, np.nan, x], np.r_[limits.low, np.nan, limits.high], raw, width=1)
        chart.line(x, found.estimate, replace(fit, dash="solid") if alone else fit, width=2, legend=not alone)
    marks = _DATA if alone else look.titled(f"Data, {look.title}")
    chart.points(observed_x, found.observed, marks, size=7, opacity=1 if alone else 0.5, legend=alone, cliponaxis=False)


def curve_notes(design: Design) -> list[str]:
    if len(design.covariates) < 2:
        return []
    return ["A fitted curve holds the covariates that it doesn't name at their means. The data points pool over them."]

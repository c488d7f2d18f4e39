"""Four plots of the least squares residuals, each for one way in which the model can be wrong."""

from typing import Any

import numpy as np
import streamlit as st

from engine.dirichlet import RegressionFit, ResidualPlots
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe
from ui.shared import looks, text
from ui.shared.charts.chart import Chart, label
from ui.shared.looks import Look

_RESIDUAL = "Standardised residual"
_GUIDE = Look("", looks.GREY, "dash")
_TREND = Look("Local average", looks.VERMILION)
_NAMED = 3  # of the rows that sway the fit most


def show(fit: Recipe[RegressionFit], response: Any, rows: int) -> None:
    plots, fitted = run(fit.residual_plots()), f"Fitted {response}"
    panels = [
        (_against_fitted(plots, fitted), "Is the line right? Look for a bend in the average."),
        (_spread(plots, fitted), "Is the spread the same throughout? Look for a rise or a fall."),
        (_normal(plots), "Are the errors normal? About 19 in 20 points should then lie in the band."),
        (_leverage(plots), "Does one row sway the fit? The numbered rows move it most, by Cook's distance."),
    ]
    for pair in (panels[:2], panels[2:]):
        for place, (chart, question) in zip(st.columns(2), pair, strict=True):
            with place:
                text.caption(question)
                chart.show()
    if len(plots.rows) < rows:
        text.caption(
            f"These show {len(plots.rows):,} of {rows:,} rows. Of many rows they take a random part and the most "
            "extreme; a row that alone determines a coefficient has no residual."
        )


def _row_name(row: Any) -> str:
    return str(row + 1 if isinstance(row, int) else row)


def _scatter(name: str, plots: ResidualPlots, x: Any, y: Any, x_title: str, y_title: str = _RESIDUAL) -> Chart:
    worst = int(np.abs(plots.standardised).argmax())
    alt = (
        f"{y_title} against {x_title[0].lower()}{x_title[1:]}. The largest standardised residual is "
        f"{plots.standardised[worst]:.1f}, in row {_row_name(plots.rows[worst])}."
    )
    chart = Chart(name, alt, x_title=x_title, y_title=y_title, height=280)
    hover: dict[str, Any] = {
        "text": [label(_row_name(row)) for row in plots.rows],
        "hovertemplate": "Row %{text}<br>%{x}, %{y}<extra></extra>",
    }
    chart.points(x, y, looks.DATA.titled("Rows"), size=7 if len(x) < 300 else 4, legend=False, **hover)
    return chart


def _against_fitted(plots: ResidualPlots, fitted: str) -> Chart:
    chart = _scatter("residuals_fitted", plots, plots.fitted, plots.standardised, fitted)
    chart.rule(_GUIDE, y=0)
    chart.line(plots.trend[0], plots.trend[1], _TREND)
    return chart


def _spread(plots: ResidualPlots, fitted: str) -> Chart:
    chart = _scatter("residuals_spread", plots, plots.fitted, np.abs(plots.standardised), fitted, "Size of residual")
    chart.rule(_GUIDE, y=1)
    chart.line(plots.trend[0], plots.trend[2], _TREND.titled("Local spread"))
    return chart


def _normal(plots: ResidualPlots) -> Chart:
    chart = _scatter("residuals_normal", plots, plots.normal_scores, plots.standardised, "Normal score")
    order = np.argsort(plots.normal_scores)
    scores, (low, high) = plots.normal_scores[order], plots.normal_band
    chart.band(scores, low[order], high[order], looks.METHODS["exact"].titled("95% band for normal errors"))
    chart.line(scores[[0, -1]], scores[[0, -1]], _GUIDE.titled("Normal"), width=1.5, legend=False)
    return chart


def _leverage(plots: ResidualPlots) -> Chart:
    chart = _scatter("residuals_leverage", plots, plots.leverage, plots.standardised, "Leverage: how unusual x is")
    chart.rule(_GUIDE, y=0)
    for place, at in enumerate(np.argsort(-plots.cook)[:_NAMED]):
        side: dict[str, Any] = {"xanchor": "right", "xshift": -5} if place % 2 else {"xanchor": "left", "xshift": 5}
        chart.annotate(float(plots.leverage[at]), float(plots.standardised[at]), _row_name(plots.rows[at]), **side)
    return chart

"""A regression's residuals: against the fit or a covariate, and against the normal curve."""

import numpy as np
import pandas as pd
import streamlit as st
from scipy import special

from engine import GammaRegression
from engine.data import level_name
from engine.parametric import GlmRegression
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, named
from ui.shared import looks, text
from ui.shared.charts.chart import Chart, label, shortened

_KINDS = {"quantile": "Quantile", "pearson": "Pearson", "deviance": "Deviance"}
_MOST_POINTS, _EXTREMES = 1500, 50
_ROWS = looks.Look("Rows", looks.GREY)
_MEANS = looks.series(1, "Mean, ± 2 standard errors")
_UNNAMED = looks.DATA.titled("")


def residuals(recipe: Recipe[GlmRegression], model: GlmRegression, seed: int) -> None:
    table = run(named("residuals", recipe.residuals(rng=seed)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kind = settings.choice("residual", "Kind of residual", _KINDS, style="buttons")
        with st.container(width=260):
            options = {None: "Fitted value"} | {name: str(name) for name in model.design.covariates}
            against = settings.choice("against", "Against", options, of_data=True)
    values, title = table[kind].to_numpy(), f"{_KINDS[kind]} residual"
    order = np.argsort(values)
    ranks = _thinned(values.size)
    left, right = st.columns(2)
    with left:
        x = table["fitted"] if against is None else model.design.frame[against]
        _scatter(x, model.design.levels.get(against), values, order[ranks], options[against], title)
    with right:
        normal = special.ndtri((ranks + 0.5) / values.size)
        alt = f"Sorted residuals against normal quantiles. Their sd is {values.std():.2f}, where the model expects 1."
        chart = Chart("residual_quantiles", alt, x_title="Expected under the normal curve", y_title=title)
        chart.line(normal[[0, -1]], normal[[0, -1]], looks.series(0, "If the model is right"), width=1.5)
        chart.points(normal, values[order[ranks]], _ROWS, size=6, opacity=0.6, legend=False)
        chart.show()
    counted = not isinstance(model, GammaRegression)
    about = {
        True: " Counts move in jumps, so each residual is placed at random within its jump; the seed changes that.",
        False: " With small counts these residuals form stripes even under the right model; quantile residuals don't.",
    }[kind == "quantile"] * counted
    some = f" {ranks.size:,} of the {values.size:,} rows are drawn, with the most extreme." * (ranks.size < values.size)
    text.caption(
        "Left: under the right model the means stay near 0 and the spread is even; a bend calls for a transformed "
        f"covariate or an interaction. Right: points steeper than the line vary more than the model allows."
        f"{about}{some}"
    )


def _thinned(n: int) -> np.ndarray:
    """Ranks evenly spread, and all those at both ends."""
    ends = np.arange(min(n, _EXTREMES))
    return np.unique(np.r_[ends, np.linspace(0, n - 1, min(n, _MOST_POINTS)).round().astype(int), n - 1 - ends])


def _scatter(
    column: pd.Series, levels: list[object] | None, values: np.ndarray, drawn: np.ndarray, name: str, title: str
) -> None:
    x = (pd.Categorical(column, levels).codes if levels else column.to_numpy()).astype(float)
    count = int(np.clip(x.size // 12, 2, 12))
    few = levels or pd.unique(x).size <= max(count, min(12, x.size // 4))
    bins = pd.factorize(x if few else pd.qcut(x, count, False, duplicates="drop"))[0]
    groups = pd.DataFrame({"x": x, "value": values}).groupby(bins)
    centres, means, errors = groups["x"].mean(), groups["value"].mean(), groups["value"].sem().fillna(0)
    alt = f"{title}s against {name}. Their group means run from {means.min():.2f} to {means.max():.2f}."
    chart = Chart("residuals", alt, x_title=name, y_title=title)
    if levels:
        names = shortened([level_name(level) for level in levels], 14)
        chart.axis("x", tickvals=list(range(len(levels))), ticktext=list(map(label, names)))
        x = x + 0.3 * ((np.arange(x.size) * 0.618) % 1 - 0.5)  # spread out, so that rows don't hide each other
    chart.rule(_UNNAMED, y=0)
    chart.points(x[drawn], values[drawn], _ROWS, size=6, opacity=0.5)
    chart.segments(
        centres, means - 2 * errors, centres, means + 2 * errors, looks.Look("", _MEANS.colour), legend=False
    )
    chart.points(centres, means, _MEANS, size=9)
    chart.show()

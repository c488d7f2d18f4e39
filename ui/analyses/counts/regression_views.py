"""A Poisson or logistic regression's fitted curve and coefficients."""

import math
import sys
from dataclasses import replace

import numpy as np

from engine import LogisticRegression
from engine.parametric import CountRegression
from ui.runtime.jobs import run
from ui.shared import digits, looks, summary, text
from ui.shared.charts.chart import Chart, label
from ui.shared.parametric.result import BAYES, BOOTSTRAP, ReweightedRows, compute

from .controls import CountAnalysis


def curve(analysis: CountAnalysis, shown: ReweightedRows) -> None:
    """Along the covariate whose coefficient is on show."""
    model, (count, size) = analysis.fitted.model, analysis.fitted.columns
    assert isinstance(model, CountRegression)
    covariate = model.covariate_of(analysis.quantity.argument[1])
    covariate = model.design.covariates[0] if covariate is None else covariate
    found, level = run(shown.recipe.curve(covariate, level=shown.bayes.level)), digits.level_name(shown.bayes.level)
    if isinstance(model, LogisticRegression):
        height = f"Probability of {count}"
    else:
        height = f"Mean of {count}" if size is None else f"{count} per unit of {size}"
    alt = f"{height} along {covariate}: the fit goes from {found.estimate[0]:.3g} to {found.estimate[-1]:.3g}."
    chart = Chart("curve", alt, x_title=str(covariate), y_title=height, height=400)
    bayes, raw = BAYES.titled(f"Bayes {level}"), BOOTSTRAP.titled("Bootstrap")
    if covariate in model.design.levels:
        x = observed_x = np.arange(len(found.x), dtype=float)
        chart.axis("x", tickvals=list(x), ticktext=[label(name, 14) for name in found.x], range=[-0.5, len(x) - 0.5])
        chart.segments(x, found.bayes.low, x, found.bayes.high, bayes, width=3)
        chart.segments(x + 0.15, found.bootstrap.low, x + 0.15, found.bootstrap.high, replace(raw, dash="dot"))
        chart.points(x, found.estimate, BAYES.titled("Fit"), size=10, legend=False)
        observed_x = x - 0.15
    else:
        x, observed_x = np.array(found.x), np.array(found.observed_x)
        chart.band(x, found.bayes.low, found.bayes.high, bayes, opacity=0.3)
        chart.line(np.r_[x, np.nan, x], np.r_[found.bootstrap.low, np.nan, found.bootstrap.high], raw, width=1)
        chart.line(x, found.estimate, BAYES.titled("Fit"), width=2, legend=False)
    chart.points(observed_x, found.observed, looks.Look("Data", looks.GREY, symbol="diamond"), size=7, cliponaxis=False)
    chart.axis("y", rangemode="tozero")
    chart.show()


def curve_notes(model: CountRegression) -> list[str]:
    if len(model.design.covariates) < 2:
        return []
    return ["The fitted curve holds the other covariates at their means. The data points pool over them."]


def coefficients(model: CountRegression, shown: ReweightedRows) -> None:
    level, lines = shown.bayes.level, []
    for index, name in enumerate(model.names):
        one = compute(shown.recipe.of(("coefficient", name)), name, level, name=f"coefficient_{index}", heading=name)
        summary.keep_rows(one.rows)
        estimate = summary.keep(f"{name}: estimate", one.recipe.estimate)
        factor = _factor(estimate, one.bayes.floor) if index else ""
        lines.append([name, digits.number(estimate, one.bayes.floor), factor, *(row.limits() for row in one.rows[:3])])
    ratio = "Odds ratio" if isinstance(model, LogisticRegression) else "Rate ratio"
    text.table(
        ["Coefficient", "Estimate", ratio, *(f"{row.look.title} {digits.level_name(level)}" for row in shown.rows[:3])],
        lines,
        footer=f"The {ratio.lower()} is exp(estimate): the effect of one unit more, or against the reference category.",
    )


def _factor(coefficient: float, precision: float) -> str:
    factor = math.exp(coefficient) if coefficient < math.log(sys.float_info.max) else math.inf
    return digits.number(factor, factor * precision, beyond="too large to show")

"""A Poisson or logistic regression's ratios and fitted curve."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from engine import LogisticRegression
from engine.parametric import CountRegression
from ui.runtime.jobs import run
from ui.shared import digits, looks, summary, text
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart, label, shortened
from ui.shared.charts.overlay import overlay
from ui.shared.parametric.result import BAYES, BOOTSTRAP, ReweightedRows, compute, mark_estimate

from .controls import CountAnalysis

_LARGEST_LOG = 300  # past this a ratio's square overflows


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
        chart.axis("x", tickvals=list(x), ticktext=list(map(label, shortened(found.x, 14))), range=[-0.5, len(x) - 0.5])
        chart.segments(x, found.bayes.low, x, found.bayes.high, bayes, width=3)
        if found.bootstrap is not None:
            chart.segments(x + 0.15, found.bootstrap.low, x + 0.15, found.bootstrap.high, replace(raw, dash="dot"))
        chart.points(x, found.estimate, BAYES.titled("Fit"), size=10, legend=False)
        observed_x = x - 0.15
    else:
        x, observed_x = np.array(found.x), np.array(found.observed_x)
        chart.band(x, found.bayes.low, found.bayes.high, bayes, opacity=0.3)
        if found.bootstrap is not None:
            chart.line(np.r_[x, np.nan, x], np.r_[found.bootstrap.low, np.nan, found.bootstrap.high], raw, width=1)
        chart.line(x, found.estimate, BAYES.titled("Fit"), width=2, legend=False)
    chart.points(observed_x, found.observed, looks.Look("Data", looks.GREY, symbol="diamond"), size=7, cliponaxis=False)
    chart.axis("y", rangemode="tozero")
    chart.show()


def curve_notes(model: CountRegression) -> list[str]:
    if len(model.design.covariates) < 2:
        return []
    return ["The fitted curve holds the other covariates at their means. The data points pool over them."]


def _ratio_name(model: CountRegression, name: str) -> str:
    what = "odds" if isinstance(model, LogisticRegression) else "rate"
    return f"{what} ratio" if name != model.names[0] else f"baseline {what}" if model.dimension > 1 else what


def as_ratio(logs: ReweightedRows, name: str, script_name: str, heading: str = "") -> ReweightedRows | None:
    """The same coefficient, exponentiated; None if that is beyond floating point, as with a covariate in tiny units."""
    model = logs.result.replications.model
    assert isinstance(model, CountRegression)
    if max(abs(end) for end in (*logs.bayes.interval, logs.result.estimate)) > _LARGEST_LOG:
        return None
    words = _ratio_name(model, name)
    quantity = words if name == model.names[0] else f"{words} for {name}"
    heading = heading or text.sentence_case(words)
    return compute(logs.recipe.of(("ratio", name)), quantity, logs.bayes.level, name=script_name, heading=heading)


def reading(model: CountRegression, name: str) -> str:
    """What the ratio means."""
    covariate, several = model.covariate_of(name), len(model.design.covariates) > 1
    if covariate is None:
        return "It holds where every covariate is 0 or at its reference." * (model.dimension > 1)
    step = "against the reference" if covariate in model.design.levels else "for one unit more"
    return f"The factor {step}{', all else equal' * several}."


def ratio_figure(ratios: ReweightedRows, logs: ReweightedRows, *, reference: bool) -> Chart:
    """On a log axis, where a ratio and its inverse look alike."""
    rows = [replace(row, quantity="") for row in ratios.rows]
    chart = overlay(rows, f"{ratios.quantity} (log scale)", curves=[])
    span = binning.window([row.draws for row in logs.rows], [end for row in logs.rows for end in row.interval])
    span = max(span[0], -2 * _LARGEST_LOG), min(span[1], 2 * _LARGEST_LOG)
    for row in logs.rows:
        x, heights = binning.density(row.draws, span)
        chart.line(np.exp(x), heights, row.look, legend=False)
    chart.axis("x", type="log", range=[end / math.log(10) for end in span], **_ticks(*np.exp(span)))
    mark_estimate(chart, ratios)
    if reference and span[0] < 0 < span[1]:
        chart.rule(looks.PRIOR.titled("No effect"), x=1)
    return chart


def ratio_table(ratios: ReweightedRows, logs: ReweightedRows) -> None:
    """With no mean or sd, which say little of a ratio, and each figure to the same relative precision."""

    def cell(value: float, error: float) -> str:
        floor = value * min(logs.bayes.floor, 0.1)
        return digits.with_error(value, error, floor=floor if math.isfinite(floor) else 0.0, beyond="infinite")

    level = digits.level_name(ratios.bayes.level)
    lines = [
        [
            row.look.title,
            cell(row.draws.median, row.draws.median_error),
            cell(row.interval.low, row.interval.low_error),
            cell(row.interval.high, row.interval.high_error),
        ]
        for row in ratios.rows
    ]
    header = ["Method", f"{ratios.bayes.quantity}, median", f"{level} from", f"{level} to"]
    text.table(header, lines, footer="± is the Monte Carlo error: about how far a figure would move with new draws.")


def _ticks(low: float, high: float) -> dict[str, Any]:
    """A few round values. Plotly's own would mark 20 as a small 2."""
    decades = math.log10(high) - math.log10(low)
    if decades > 4:
        return {"nticks": 6}
    if decades < 0.7:
        return {"nticks": 5, "tickformat": "~g"}
    steps, powers = (1, 2, 5) if decades < 2 else (1,), range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    values = [step * 10.0**power for power in powers for step in steps]
    return {"tickvals": values, "ticktext": [f"{value:g}" for value in values]}


def coefficients(model: CountRegression, shown: ReweightedRows) -> None:
    """Every effect as a ratio. The exports hold the coefficients too."""
    level, lines = shown.bayes.level, []
    for index, name in enumerate(model.names):
        logs = compute(shown.recipe.of(("coefficient", name)), name, level, name=f"coefficient_{index}", heading=name)
        summary.keep_rows(logs.rows)
        summary.keep(f"{name}: estimate", logs.recipe.estimate)
        words = _ratio_name(model, name)
        ratios = as_ratio(logs, name, f"ratio_{index}", f"{name}, {words}")
        title = name if index else text.sentence_case(words)
        if ratios is None:
            lines.append([title, "too extreme to show; rescale it", *[""] * len(logs.weighted)])
            continue
        summary.keep_rows(ratios.rows)
        estimate = digits.supported(summary.keep(f"{name}: {words}", ratios.recipe.estimate), ratios.bayes.interval)[0]
        limits = (
            digits.supported(ratios.result.estimate, row.interval, beyond="infinite")[1] for row in ratios.weighted
        )
        lines.append([title, estimate, *limits])
    ratio = text.sentence_case(_ratio_name(model, model.names[-1]))
    text.table(
        ["Effect", ratio, *(f"{row.look.title} {digits.level_name(level)}" for row in shown.weighted)],
        [*lines[1:], lines[0]],
        footer="A ratio is the factor for one unit more, or against the reference category; 1 is no effect. The "
        "baseline holds where every covariate is 0 or at its reference.",
    )

"""A regression's effects, as ratios where they are that."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from engine import GammaRegression, LogisticRegression
from engine.data import level_name
from engine.parametric import GlmRegression
from ui.shared import digits, looks, summary, text
from ui.shared.charts import binning
from ui.shared.charts.chart import Chart
from ui.shared.charts.overlay import overlay
from ui.shared.interactions import holds_where
from ui.shared.parametric.result import ReweightedRows, compute, mark_estimate

from .fits import Fits
from .rubin import WIDENED, RubinRows

_LARGEST_LOG = 300  # past this a ratio's square overflows


def _term(model: GlmRegression, name: str) -> tuple[Any, ...]:
    """The covariates that a coefficient is made from."""
    return dict(zip(model.design.names, model.design.terms, strict=True)).get(name, ())


def _ratio_name(model: GlmRegression, name: str) -> str:
    what = "odds" if isinstance(model, LogisticRegression) else "rate"
    if len(_term(model, name)) > 1:
        return f"ratio of {what} ratios"
    return f"{what} ratio" if name != model.names[0] else f"baseline {what}" if model.dimension > 1 else what


def as_ratio(
    logs: ReweightedRows, rubin: RubinRows, name: str, script_name: str, heading: str = ""
) -> ReweightedRows | None:
    """The same coefficient, exponentiated; None if that means nothing, or overflows as it may with tiny units."""
    model = rubin.model
    ends = (*logs.bayes.interval, *logs.rows[-1].interval, logs.result.estimate)
    if "ratio" not in model.quantities or max(map(abs, ends)) > _LARGEST_LOG:
        return None
    words = _ratio_name(model, name)
    quantity = words if name == model.names[0] else f"{words} for {name}"
    heading = heading or text.sentence_case(words)
    ratios = compute(logs.recipe.of(("ratio", name)), quantity, logs.bayes.level, name=script_name, heading=heading)
    return rubin.beside(ratios, ("ratio", name))


def reading(model: GlmRegression, name: str) -> str:
    """What the ratio, or a gamma model's coefficient, means."""
    term, several, gamma = _term(model, name), len(model.design.covariates) > 1, isinstance(model, GammaRegression)
    if gamma and not term:
        return "It is 1 / mean" + ", where every covariate is 0 or at its reference" * (model.dimension > 1) + "."
    if not term:
        return "It holds where every covariate is 0 or at its reference." * (model.dimension > 1)
    if len(term) > 1:
        return f"How the effect of {term[0]} changes with {term[1]}; {0 if gamma else 1} is no interaction."
    step = "against the reference" if term[0] in model.design.levels else "for one unit more"
    where = holds_where(model.design, name)
    step += f", only where {where}" if where else ", all else equal" * several
    if gamma:
        return f"The change in 1 / mean {step}. {_means(model, name)}"
    return "" if step == "against the reference" else f"The factor {step}."  # “B vs A” says as much


def _means(model: GlmRegression, name: str) -> str:
    """A gamma model's coefficient, in the response's own units."""
    design, (covariate,) = model.design, _term(model, name)
    if levels := design.levels.get(covariate):
        own = [each for each, term in zip(design.names, design.terms, strict=True) if term == (covariate,)]
        ends = [levels[0], levels[1 + own.index(name)]]
    else:
        column = design.frame[covariate]
        ends = [float(column.min()), float(column.max())]
    base = {other: design.levels.get(other, [0])[0] for other in design.held_at_base(name)}
    rows = np.array([design.row(base | {covariate: end}) for end in ends])
    means = model.mean_at(rows, model.parameters(model.fit))[:, 0]
    if not np.isfinite(means).all():
        return "Below 0, the mean rises."
    places = (f"for {level_name(end)}" if levels else f"at {digits.number(end)}" for end in ends)
    first, last = (f"{digits.number(mean, mean / 300)} {place}" for mean, place in zip(means, places, strict=True))
    return f"The fitted mean is {first}, and {last}."


def ratio_figure(ratios: ReweightedRows, logs: ReweightedRows, *, reference: bool) -> Chart:
    """On a log axis, where a ratio and its inverse look alike."""
    rows = [replace(row, quantity="") for row in ratios.rows]
    chart = overlay(rows, f"{ratios.quantity} (log scale)", curves=[])
    span = binning.window([row.draws for row in logs.rows], [end for row in logs.rows for end in row.interval])
    span = max(span[0], -2 * _LARGEST_LOG), min(span[1], 2 * _LARGEST_LOG)
    for row in (row for row in logs.rows if row.look != WIDENED):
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
            summary.swatched(row.look, row.look.title),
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
    if decades < 1:
        return {"nticks": 5, "tickformat": "~g"}
    steps, powers = (1, 2, 5) if decades < 2 else (1,), range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    values = [step * 10.0**power for power in powers for step in steps]
    return {"tickvals": values, "ticktext": [f"{value:g}" for value in values]}


def coefficients(fits: Fits) -> None:
    """Every effect, as a ratio where the model has those. The exports hold the coefficients too."""
    fits.run()
    rubin, level, lines = fits.rubin, fits.asked.level, []
    assert rubin is not None
    model = rubin.model
    has_ratios = "ratio" in model.quantities
    for index, name in enumerate(model.names):
        logs = compute(
            fits.reweighted.of(("coefficient", name)), name, level, name=f"coefficient_{index}", heading=name
        )
        effect: ReweightedRows | None = (logs := rubin.beside(logs, ("coefficient", name)))
        summary.keep_rows(logs.rows)
        summary.keep(f"{name}: estimate", logs.recipe.estimate)
        words, title = _ratio_name(model, name), name
        if has_ratios:
            effect = as_ratio(logs, rubin, name, f"ratio_{index}", f"{name}, {words}")
            title = name if index else text.sentence_case(words)
        if effect is None:
            lines.append([title, "too extreme to show; rescale it", *[""] * len(logs.weighted)])
            continue
        if has_ratios:
            summary.keep_rows(effect.rows)
            summary.keep(f"{name}: {words}", effect.recipe.estimate)
        estimate = effect.result.estimate
        limits = (digits.supported(estimate, row.interval, beyond="infinite")[1] for row in effect.weighted)
        lines.append([title, digits.supported(estimate, effect.bayes.interval)[0], *limits])
    if has_ratios:
        first = text.sentence_case(_ratio_name(model, model.names[:2][-1]))
        footer = "A ratio is the factor for one unit more, or against the reference category; 1 is no effect."
    else:
        first = "Coefficient"
        footer = "A coefficient is the change in 1 / mean for one unit more, or against the reference category."
    footer += " The last line holds where every covariate is 0 or at its reference."
    if model.design.interactions:
        footer += (
            " So does a covariate's own line, for those that it interacts with; a line with × says how it changes."
        )
    header = ["Effect", first, *(f"{row.look.title} {digits.level_name(level)}" for row in logs.weighted)]
    text.table(header, [*lines[1:], lines[0]], footer=footer)
    text.notes(fits.notes)

"""The main figure and the further views of the Regression page."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from engine import Draws
from engine.data import level_name
from engine.dirichlet import DECILES, LINE_METHODS, RegressionFit
from ui.runtime import markup, settings
from ui.runtime.jobs import run, run_all
from ui.runtime.recipe import Recipe
from ui.shared import digits, summary, text
from ui.shared.charts.chart import Chart
from ui.shared.charts.overlay import overlay
from ui.shared.statistic import rounded
from ui.shared.summary import Row

from .controls import SIGMA, Focus, RegressionColumns
from .figures import LOOKS, decile_chart, fit_chart, groups_chart, joint_chart, residual_chart
from .fits import Fits

_ABOUT_PARAMETERS = (
    "Exact Bayes and Hjort's bootstrap share one posterior for the coefficients and σ, and a plays no part in it: a "
    "shapes the residuals, and so the deciles and probabilities. With the vague prior that posterior gives the least "
    "squares interval. The robust t interval and the bootstraps of whole rows don't assume constant variance."
)
_ABOUT_RESIDUALS = (
    "Each residual adds a bump, as wide as the doubt about the line at its x, and the prior sample size a sets the "
    "weight of the normal curve. The bumps are narrow, so read the overall shape and not each wiggle."
)
_WITH_RESIDUALS = [method for method in LOOKS if method not in LINE_METHODS]
_NORMAL_MODEL = "Least squares stands for the normal model, which an infinite a would give. "
_VAGUE = "The vague-prior scheme is Hjort's bootstrap with a = 0 and the vague prior."
_QUANTITIES = {
    "chance": "P(Y ≤ y)",
    "mean": "Mean response",
    "deviation": "Expected absolute deviation",
    "range": "Range from 10% to 90%",
}
_MOST_EFFECTS = 24


def _read(fit: Recipe[RegressionFit], name: str | None) -> Recipe[Draws]:
    return fit.sigma if name is SIGMA else fit.coefficient(name)


def parameter_rows(
    fits: Fits, methods: Sequence[str], name: str | None, quantity: str = "", side: str = "both"
) -> list[Row]:
    results = [(LOOKS[method], _read(fits.line(method), name)) for method in methods]
    return summary.rows(results, fits.precision.level, quantity=quantity, side=side)


def main_figure(fits: Fits, focus: Focus, leading: str) -> Chart:
    if focus.by is None:
        drawn = fits["rubin" if fits.model.study else "exact"]
        return fit_chart(run(drawn.curves(focus.covariate, focus.at)), fits.model, focus)
    level = fits.precision.level
    lines = run(fits.line(leading).group_lines(focus.covariate, focus.by, focus.at, level))
    return groups_chart(lines, fits.model, focus, level)


def _interval_table(first: str, groups: Sequence[Sequence[Row]], footer: str = "") -> None:
    """One line for each quantity and one column for each method."""
    for rows in groups:
        summary.keep_rows(rows)

    def cell(row: Row) -> markup.Markup:
        median = digits.number(row.draws.median, max(row.draws.median_error, row.floor))
        return markup.Markup(f'{median} <span class="bl-error">({row.limits()})</span>')

    text.table(
        [first, *(row.look.title for row in groups[0])],
        [[rows[0].quantity, *map(cell, rows)] for rows in groups],
        footer=f"Medians, with {digits.level_name(groups[0][0].level)} intervals. {footer}",
    )


def all_parameters(fits: Fits, methods: Sequence[str]) -> None:
    names = [*fits.model.outline.names, SIGMA]
    fits = fits.for_rows(len(names) * len(methods))
    groups = [parameter_rows(fits, methods, name, name or "σ (residual scale)") for name in names]
    _interval_table("Coefficient", groups)
    design = fits.model.design
    if design.interactions:
        text.caption(
            "Beside an interaction, a covariate's own coefficient is its effect where its partners are 0 or at their "
            "reference level. The interaction says how that effect changes."
        )
    if not fits.model.study:
        text.caption(_ABOUT_PARAMETERS)
    text.notes(fits.notes)


def effects_by_group(fits: Fits, methods: Sequence[str], focus: Focus) -> None:
    """The slope of each line in the figure, or along categories each step from the reference."""
    model, name, level = fits.model, focus.covariate, fits.precision.level
    groups = run(model.plain.group_lines(name, focus.by, focus.at)).groups
    base, *others = model.design.levels.get(name, [None, None])
    cases = [(group, other) for group in groups for other in others]
    fits = fits.for_rows(len(cases[:_MOST_EFFECTS]) * len(methods))

    def effect(method: str, group: Any, other: Any) -> Recipe[Draws]:
        fit, at = fits.line(method), focus.at | {focus.by: group}
        return fit.slope(name, at) if other is None else fit.difference(at | {name: other}, at | {name: base})

    def words(group: Any, other: Any) -> str:
        where = f"{focus.by} = {level_name(group)}"
        return where if other is None else f"{level_name(other)} vs {level_name(base)}, {where}"

    found = [
        summary.rows([(LOOKS[method], effect(method, *case)) for method in methods], level, quantity=words(*case))
        for case in cases[:_MOST_EFFECTS]
    ]
    first = f"Change in {model.response} per unit of {name}" if base is None else f"Difference in {model.response}"
    rest = f"These are the first {_MOST_EFFECTS} of {len(cases):,}." if cases[_MOST_EFFECTS:] else ""
    _interval_table(first, found, rest)
    text.notes(fits.notes, here=[note for rows in found for note in rows[0].draws.notes if note.kind == "lone_cluster"])


def deciles(fits: Fits, focus: Focus) -> None:
    fits, level = fits.for_rows(len(DECILES) * len(_WITH_RESIDUALS)), fits.precision.level
    found = {method: fits[method].deciles(focus.at) for method in _WITH_RESIDUALS}
    run_all([fits[method] for method in found])  # first, or their pace would be mistaken for the deciles'
    run_all(list(found.values()))
    groups = [
        summary.rows([(LOOKS[m], each[p]) for m, each in found.items()], level, quantity=f"{100 * p:.0f}%")
        for p in DECILES
    ]
    decile_chart(groups, str(fits.model.response), focus.place()).show()
    _interval_table("Decile", groups, _NORMAL_MODEL + _VAGUE)
    text.notes(groups[0][0].draws.notes, fits.notes)


def _choose_threshold(model: RegressionColumns) -> float:
    response = model.design.frame[model.response]
    start = rounded(response.mean(), response.std())
    return settings.number("threshold", "Threshold y", start, of_data=True, basis=model.response)


def at_chosen_x(fits: Fits, compared: Sequence[str], focus: Focus) -> None:
    model, fits = fits.model, fits.for_rows(len(LOOKS))
    chosen = "mean" if model.study else settings.choice("quantity", "Quantity", _QUANTITIES, style="buttons")
    methods = [] if model.study else list(_WITH_RESIDUALS)
    run_all([fits[method] for method in methods])
    if chosen == "chance":
        y = _choose_threshold(model)
        quantity = f"probability that {model.response} ≤ {y:.10g}, at {focus.place()}"
        results = [fits[method].probability(y, focus.at) for method in methods]
    elif chosen == "mean":
        methods += [method for method in compared if method in LINE_METHODS]
        quantity = f"mean of {model.response} at {focus.place()}"
        results = [fits.line(method).mean_response(focus.at) for method in methods]
    elif chosen == "range":
        quantity = f"distance from the first decile of {model.response} to the ninth, at any x"
        results = [fits[method].quantile_range(0.1, 0.9) for method in methods]
    else:
        quantity = f"expected distance of {model.response} from the line, at any x"
        results = [fits[method].absolute_deviation() for method in methods]
    rows = summary.rows([(LOOKS[m], each) for m, each in zip(methods, results, strict=True)], fits.precision.level)
    # A bootstrap's probability lies on a lattice, which cumulative curves show fairly and densities don't.
    overlay(rows, quantity, name="at", height=380, cumulative=chosen == "chance").show()
    summary.table([replace(row, quantity=_QUANTITIES[chosen]) for row in rows])
    text.caption("Set x under “The chosen x” in the sidebar. " + ("" if model.study else _NORMAL_MODEL + _VAGUE))
    text.notes(rows[0].draws.notes, fits.notes)


def two_together(fits: Fits, focus: Focus) -> None:
    fits = fits.for_rows(len(LOOKS))
    titles = {f"d{j}": f"{10 * j}% decile" for j in range(1, 10)} | _QUANTITIES
    titles |= {"coefficient": "The coefficient reported above"} if focus.parameter is not SIGMA else {}
    titles |= {"sigma": "Residual scale σ"}
    with st.container(horizontal=True):
        chosen = [settings.choice("across", "Across", titles, "d1"), settings.choice("up", "Up", titles, "d9")]
    y = _choose_threshold(fits.model) if "chance" in chosen else 0.0
    run(fit := fits.joint)  # by itself, or its pace would be mistaken for that of the quantities
    results = {f"d{j}": fit.quantile(j / 10, focus.at) for j in range(1, 10)} | {
        "chance": fit.probability(y, focus.at),
        "mean": fit.mean_response(focus.at),
        "deviation": fit.absolute_deviation(),
        "range": fit.quantile_range(0.1, 0.9),
        "coefficient": _read(fit, focus.parameter),
        "sigma": fit.sigma,
    }
    titles["coefficient"] = text.sentence_case(focus.quantity)
    look, level = LOOKS["exact"].titled("Exact Bayes, joint draws"), fits.precision.level
    across, up = (summary.rows([(look, results[id])], level, quantity=titles[id])[0] for id in chosen)
    joint_chart(across, up).show()
    summary.table([across, up])
    varied = all(np.ptp(row.draws.values) > 0 for row in (across, up))
    tied = f" Their correlation is {np.corrcoef(across.draws.values, up.draws.values)[0, 1]:.2f}." if varied else ""
    text.caption(f"Each point reads both from one draw of the line, σ and the errors' law, at {focus.place()}.{tied}")
    text.notes(across.draws.notes, up.draws.notes, fits.notes)


def residual_density(fits: Fits) -> None:
    density = run(fits["exact"].residual_density())
    residual_chart(density).show()
    text.caption(_ABOUT_RESIDUALS)
    text.notes(density.notes)

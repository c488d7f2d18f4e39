"""The words and the further views of the Regression page."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.dirichlet import DECILES, PAIRS_METHODS, RegressionFit
from ui.runtime import markup, settings
from ui.runtime.jobs import run_all
from ui.runtime.recipe import Recipe
from ui.shared import digits, looks, summary, text
from ui.shared.charts.overlay import overlay
from ui.shared.looks import Look
from ui.shared.statistic import rounded
from ui.shared.summary import Row

from .controls import SIGMA, Focus, RegressionColumns
from .figures import LEAST_SQUARES, decile_chart

LOOKS = {
    "exact": looks.METHODS["exact"],
    "hjort": looks.METHODS["hjort"],
    "vague": Look("Vague-prior scheme", looks.SKY, "longdashdot", "triangle-down"),
    "least_squares": LEAST_SQUARES,
    "rubin": looks.METHODS["rubin"],
    "efron": looks.METHODS["efron"],
}
ABOUT_PARAMETERS = (
    "Exact Bayes and Hjort's bootstrap share one posterior for the coefficients and σ, and a plays no part in it: a "
    "shapes the residuals, and so the deciles and probabilities. With the vague prior that posterior gives the least "
    "squares interval. Rubin's and Efron's bootstraps reweight whole rows, so they don't assume constant variance."
)
ABOUT_RESIDUALS = (
    "Each residual adds a bump, as wide as the doubt about the line at its x, and the prior sample size a sets the "
    "weight of the normal curve. The bumps are narrow, so read the overall shape and not each wiggle."
)
_WITH_RESIDUALS = [method for method in LOOKS if method not in PAIRS_METHODS]
_NORMAL_MODEL = "Least squares stands for the normal model, which an infinite a would give. "
_VAGUE = "The vague-prior scheme is Hjort's bootstrap with a = 0 and the vague prior."
_QUANTITIES = {"chance": "P(Y ≤ y)", "mean": "Mean response", "deviation": "Expected absolute deviation"}
_NOTABLE = 0.2  # a relative difference in width

Fits = Mapping[str, Recipe[RegressionFit]]


def parameter_rows(fits: Fits, methods: Sequence[str], name: str | None, level: float, quantity: str = "") -> list[Row]:
    results = [(LOOKS[m], fits[m].sigma if name is SIGMA else fits[m].coefficients[name]) for m in methods]
    return summary.rows(results, level, quantity=quantity)


def read(rows: Sequence[Row], focus: Focus) -> None:
    widths = {row.look: row.interval.high - row.interval.low for row in rows}
    excess = widths[LOOKS["rubin"]] / widths[LEAST_SQUARES] - 1
    beside = "about as wide as that of least squares"
    if abs(excess) > _NOTABLE:
        beside = f"{100 * abs(excess):.0f}% {'wider' if excess > 0 else 'narrower'} than that of least squares"
    text.say(
        f"Exact Bayes puts the {focus.quantity} between {rows[0].between()} ({digits.level_name(rows[0].level)}). "
        f"Rubin's interval, which assumes neither normal errors nor constant variance, is {beside}."
    )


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


def all_parameters(fits: Fits, methods: Sequence[str], model: RegressionColumns, level: float) -> None:
    names = [*model.outline.coefficients, SIGMA]
    groups = [parameter_rows(fits, methods, name, level, name or "σ (residual scale)") for name in names]
    _interval_table("Coefficient", groups)


def deciles(fits: Fits, model: RegressionColumns, focus: Focus, level: float) -> None:
    found = {method: fits[method].deciles(focus.at) for method in _WITH_RESIDUALS}
    run_all(list(found.values()))
    groups = [
        summary.rows([(LOOKS[m], each[p]) for m, each in found.items()], level, quantity=f"{100 * p:.0f}%")
        for p in DECILES
    ]
    decile_chart(groups, str(model.response), focus.place()).show()
    _interval_table("Decile", groups, _NORMAL_MODEL + _VAGUE)
    text.notes(groups[0][0].draws.notes)


def at_chosen_x(fits: Fits, compared: Sequence[str], model: RegressionColumns, focus: Focus, level: float) -> None:
    chosen = settings.choice("quantity", "Quantity", _QUANTITIES, style="buttons")
    methods = _WITH_RESIDUALS + ([m for m in compared if m in PAIRS_METHODS] if chosen == "mean" else [])
    if chosen == "chance":
        response = model.design.frame[model.response]
        start = rounded(response.mean(), response.std())
        y = settings.number("threshold", "Threshold y", start, of_data=True, basis=model.response)
        quantity = f"probability that {model.response} ≤ {y:.10g}, at {focus.place()}"
        results = [fits[method].probability(y, focus.at) for method in methods]
    elif chosen == "mean":
        quantity = f"mean of {model.response} at {focus.place()}"
        results = [fits[method].mean_response(focus.at) for method in methods]
    else:
        quantity = f"expected distance of {model.response} from the line, at any x"
        results = [fits[method].absolute_deviation() for method in methods]
    rows = summary.rows([(LOOKS[m], result) for m, result in zip(methods, results, strict=True)], level)
    # A bootstrap's probability lies on a lattice, which cumulative curves show fairly and densities don't.
    overlay(rows, quantity, name="at", height=380, cumulative=chosen == "chance").show()
    summary.table([replace(row, quantity=_QUANTITIES[chosen]) for row in rows])
    text.caption(f"Set x under “The chosen x” in the sidebar. {_NORMAL_MODEL}{_VAGUE}")
    text.notes(rows[0].draws.notes)

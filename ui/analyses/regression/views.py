"""The words and the further views of the Regression page."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.core import Notes
from engine.dirichlet import DECILES, PAIRS_METHODS, RegressionFit
from ui.runtime import markup, settings
from ui.runtime.jobs import run, run_all
from ui.runtime.recipe import Recipe
from ui.shared import answer, digits, looks, summary, text
from ui.shared.charts.overlay import overlay
from ui.shared.dirichlet_answer import UNBOUNDED
from ui.shared.looks import Look
from ui.shared.statistic import rounded
from ui.shared.summary import Row

from .controls import SIGMA, Focus, RegressionColumns
from .figures import LEAST_SQUARES, decile_chart

LOOKS = {
    "robust": looks.ANSWER.titled("Robust t"),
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
    "squares interval. The robust t interval and the bootstraps of whole rows don't assume constant variance."
)
ABOUT_RESIDUALS = (
    "Each residual adds a bump, as wide as the doubt about the line at its x, and the prior sample size a sets the "
    "weight of the normal curve. The bumps are narrow, so read the overall shape and not each wiggle."
)
_LINE_ONLY = ("robust", *PAIRS_METHODS)
_WITH_RESIDUALS = [method for method in LOOKS if method not in _LINE_ONLY]
_NORMAL_MODEL = "Least squares stands for the normal model, which an infinite a would give. "
_VAGUE = "The vague-prior scheme is Hjort's bootstrap with a = 0 and the vague prior."
_QUANTITIES = {"chance": "P(Y ≤ y)", "mean": "Mean response", "deviation": "Expected absolute deviation"}
_BY_POSTERIOR = "Exact Bayes: the posterior median under your prior on the coefficients and σ."
_BY_ROBUST = "By least squares, with a robust t interval that holds even if the spread varies."
_BY_ROBUST_SIGMA = "By least squares, with an interval that allows for heavy tails."
_ROBUST_SOURCE = (
    "those of a t interval with the HC2 standard error (MacKinnon and White 1985), on the degrees of freedom of Bell "
    "and McCaffrey (2002)"
)
_NOTABLE = 0.2  # a relative difference in width

Fits = Mapping[str, Recipe[RegressionFit]]


def parameter_rows(
    fits: Fits, methods: Sequence[str], name: str | None, level: float, quantity: str = "", side: str = "both"
) -> list[Row]:
    results = [(LOOKS[m], fits[m].sigma if name is SIGMA else fits[m].coefficients[name]) for m in methods]
    return summary.rows(results, level, quantity=quantity, side=side)


def lead(
    rows: Sequence[Row], fits: Fits, model: RegressionColumns, focus: Focus, a: float, informed: bool, notes: Notes
) -> None:
    """The posterior leads only under a prior on the coefficients, since a leaves them as least squares has them."""
    row = next(row for row in rows if row.look == LOOKS["exact" if informed else "robust"])
    held = " The other covariates are held fixed." if len(model.covariates) > 1 and focus.parameter else ""
    how = _BY_POSTERIOR if informed else _BY_ROBUST_SIGMA if focus.parameter is SIGMA else _BY_ROBUST
    # The figure's bands come from the exact posterior, so its warnings belong at the top too.
    doubts = (*notes, *run(fits["exact"]).notes)
    answer.from_row(row, _meaning(model, focus), how=how + held, notes=doubts, beyond=UNBOUNDED)
    interval = "the posterior's, under a normal-inverse-gamma prior" if informed else _ROBUST_SOURCE
    interval = "chi-square limits, widened for heavy tails" if focus.parameter is SIGMA and not informed else interval
    answer.methods(
        f"{model.response} was regressed linearly on {', '.join(map(str, model.covariates))}, with an intercept, in "
        f"{len(model.design.frame):,} complete rows. The {digits.level_name(row.level)} limits for the "
        f"{focus.quantity} are {interval}. Deciles and probabilities come from the semiparametric model of Hjort "
        f"(1991), section 7, in which the errors have a Dirichlet process prior worth a = {a:,.10g} observations from "
        "the normal. For comparison, whole rows were resampled (Efron 1979) and reweighted (Rubin 1981). Each "
        f"simulation took {row.draws.values.size:,} draws."
    )


def _meaning(model: RegressionColumns, focus: Focus) -> str:
    name = focus.parameter
    if name is SIGMA or name not in model.design.names:
        return f"{focus.quantity} of {model.response}"
    if name in map(str, model.covariates):
        return f"change in {model.response} per unit of {name}"
    return f"difference in {model.response}, {name}"


def read(rows: Sequence[Row]) -> None:
    reaches = {row.look: min(abs(end - row.centre) for end in row.interval) for row in rows}
    excess = reaches[LOOKS["robust"]] / reaches[LEAST_SQUARES] - 1
    beside = "about as wide as"
    if abs(excess) > _NOTABLE:
        beside = f"{100 * abs(excess):.0f}% {'wider' if excess > 0 else 'narrower'} than"
    text.say(f"The robust interval is {beside} that of least squares, which assumes one spread for all rows.")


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
    methods = _WITH_RESIDUALS + ([m for m in compared if m in _LINE_ONLY] if chosen == "mean" else [])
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

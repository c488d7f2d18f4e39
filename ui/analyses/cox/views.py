"""The tabs of the Cox regression page."""

import math
from collections.abc import Sequence

from engine import ImproperPosterior, InputError
from engine.lifetimes import CLASSICAL, CoxFit
from ui.runtime.jobs import run
from ui.shared import digits, summary, text
from ui.shared.summary import Row

from .analysis import CoxAnalysis
from .figures import forest_chart, histograms_chart


def _ratio(value: float, row: Row) -> str:
    """A ratio's interval can span many powers of ten, so each figure is rounded by its own size."""
    return digits.number(value, min(10 * row.floor or math.inf, value / 20), beyond="beyond range")


def _ratio_limits(row: Row) -> str:
    return " to ".join(_ratio(end, row) for end in row.interval)


def show_ratios(analysis: CoxAnalysis, methods: Sequence[str]) -> None:
    ratios = {name: analysis.ratios(methods, name) for name in analysis.model.design.names}
    words = {name: [f"{_ratio(r.draws.median, r)} ({_ratio_limits(r)})" for r in rows] for name, rows in ratios.items()}
    forest_chart(ratios, words).show()
    for rows in ratios.values():
        summary.keep_rows(rows)
    level = digits.level_name(analysis.precision.level)
    text.table(
        ["Hazard ratio", *(analysis.look(method).title for method in methods)],
        [(name, *cells) for name, cells in words.items()],
        footer=f"The median and the {level} interval, per unit of each covariate. Above 1 the event comes sooner."
        + " A covariate in an interaction has this ratio where its partner is 0 or at its reference."
        * bool(analysis.model.design.interactions),
    )


def show_histograms(analysis: CoxAnalysis, methods: Sequence[str], name: str) -> None:
    """Kim and Lee's Figure 1, on one axis."""
    rows = analysis.coefficients([method for method in methods if method not in CLASSICAL] or methods, name)
    histograms_chart(rows, f"Log hazard ratio β for {name}").show()


def show_checks(analysis: CoxAnalysis, methods: Sequence[str]) -> None:
    fits: list[CoxFit] = [run(analysis.fit(method)) for method in methods]
    text.heading("The computation")
    verdicts = [(analysis.look(method).title, fit.verdict) for method, fit in zip(methods, fits, strict=True)]
    text.table(["Method", "Verdict"], verdicts, words=2)
    text.heading("Ties")
    text.say(fits[0].ties.verdict)
    text.heading("Are the hazards proportional?")
    # The check is the same for every method; tying it to one without a prior keeps it in the cache.
    recipe = analysis.fit("efron").proportional_hazards()
    try:
        check = run(recipe)
    except ImproperPosterior:
        text.say("The check needs a finite classical estimate, and these data have none.")
        return
    except InputError as error:
        text.say(str(error))
        return
    rows = []
    for name, statistic in check.table["statistic"].items():
        p = summary.keep(f"Proportional hazards, p for {name}", recipe.table["p"][name])
        rows.append((name, f"{statistic:.2f}", "under 0.001" if p < 0.001 else f"{p:.3f}"))
    text.say(check.verdict)
    footer = "Score tests for a drift with the rank of time. A p under 5% divided by their number fails the check."
    text.table(["Coefficient", "Chi-squared", "p"], rows, footer=footer)

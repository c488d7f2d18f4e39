"""The Cox regression page's fits, and what it shows of their coefficients."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from engine import ImproperPosterior, InputError
from engine.core import quoted
from engine.data import Table
from engine.lifetimes import CLASSICAL, COX_PRIOR_METHODS, CoxFit
from ui.runtime import messages
from ui.runtime.jobs import run, run_all
from ui.runtime.recipe import Recipe, bl, named
from ui.runtime.visit import this_run
from ui.shared import digits, looks, summary, text
from ui.shared.charts.overlay import overlay
from ui.shared.lifetimes.hazard_prior import HazardPrior
from ui.shared.lifetimes.method_looks import COX
from ui.shared.looks import Look
from ui.shared.precision import Precision
from ui.shared.summary import Row

from .controls import CoxColumns, normal_prior_setter
from .figures import forest_chart, histograms_chart


@dataclass(frozen=True)
class CoxAnalysis:
    table: Recipe[Table]
    model: CoxColumns
    coefficient_prior: dict[str, float]
    hazard_prior: HazardPrior
    coding: str
    precision: Precision

    def fit(self, method: str) -> Recipe[CoxFit]:
        # Leaving out what a method doesn't use keeps it in the cache when that changes.
        options: dict[str, Any] = {"method": method}
        if method in COX_PRIOR_METHODS:
            options["prior"] = self.hazard_prior.recipe
        if method not in (*CLASSICAL, "poisson"):
            options["coding"] = self.coding
        if method not in CLASSICAL:
            options |= self.coefficient_prior | {"draws": self.precision.draws, "rng": self.precision.seed}
        return named(f"{method}_fit", bl.cox(self.table, **self.model.options, **options))

    def look(self, method: str) -> Look:
        look = COX[method]
        return look.titled(f"{look.title}, remedy α = 1") if run(self.fit(method)).improper else look


def answering(regression: CoxAnalysis, methods: Sequence[str]) -> list[str]:
    """The methods that have an answer. What is wrong with the others is said first, with its remedy."""
    faults: dict[str, list[str]] = {}
    answered, separated = [], False
    try:
        run_all([regression.fit(method) for method in methods])
        answered = list(methods)
    except InputError:
        for method in methods:
            try:
                run(regression.fit(method))
                answered.append(method)
            except InputError as error:
                faults.setdefault(str(error), []).append(method)
                separated |= isinstance(error, ImproperPosterior)
    for fault, whose in faults.items():
        names = ", ".join(COX[method].title for method in whose)
        if regression.coefficient_prior and set(whose) <= set(CLASSICAL):
            text.warning(f"Not shown: {names}. Without the prior on β there is no finite estimate.")
        else:
            messages.problem(fault if len(whose) == len(methods) else f"Not shown: {names}. {fault}")
    if separated and not regression.coefficient_prior:
        st.button("Use a normal prior on β", type="primary", on_click=normal_prior_setter())
    for method in answered:
        warn_if_improper(regression, method)
    return answered


def warn_if_improper(regression: CoxAnalysis, method: str) -> None:
    fit: CoxFit = run(regression.fit(method))
    if fit.remedy_note and fit.remedy_note not in (noted := this_run().noted):
        text.warning(f"{COX[method].title}: {fit.remedy_note}")
        noted.add(fit.remedy_note)


def _rows(regression: CoxAnalysis, methods: Sequence[str], name: str) -> list[Row]:
    results = [(regression.look(method), regression.fit(method).coefficients[name]) for method in methods]
    return summary.rows(results, regression.precision.level)


def _axis_title(name: str) -> str:
    """Short enough for a phone."""
    return f"Log hazard ratio β for {name}" if len(name) < 12 else f"β for {name}"


def show_coefficient(regression: CoxAnalysis, methods: Sequence[str], name: str) -> None:
    rows = _rows(regression, methods, name)
    chart = overlay(rows, f"log hazard ratio β for {name}")
    chart.axis("x", title=_axis_title(name))
    chart.rule(looks.DATA.titled(""), x=0)
    chart.show()
    summary.table(rows, first="Log hazard ratio β")
    _read(regression, methods[0], rows[0], name)
    fit: CoxFit = run(regression.fit(methods[0]))
    text.caption(f"{fit.size:,} people, {fit.event_count:,} events. {fit.verdict}")
    prior_notes = regression.hazard_prior.notes if "beta_process" in methods else ()
    summary.notes([_without_warnings(row) for row in rows], [fit.ties.verdict] if fit.ties.heavy else [], prior_notes)


def _without_warnings(row: Row) -> Row:
    """What stands above the figure needn't be repeated under the method's name."""
    fresh = tuple(note for note in row.draws.notes if note not in this_run().noted)
    return row if fresh == row.draws.notes else replace(row, draws=replace(row.draws, notes=fresh))


def _read(regression: CoxAnalysis, method: str, row: Row, name: str) -> None:
    ratio = _ratios(regression, [method], name)[0]
    summary.keep_rows([ratio])
    design = regression.model.design
    others = ", with the other covariates held fixed" if len(design.covariates) > 1 else ""
    measured = name in [str(covariate) for covariate in design.covariates if covariate not in design.levels]
    what = (
        f"each unit more of {name} multiplies the hazard by" if measured else f"the hazard ratio for {quoted(name)} is"
    )
    sentence = (
        f"{row.look.title}: {what} about {_ratio(ratio.draws.median, ratio)} "
        f"({digits.level_name(row.level)} interval: {_ratio_limits(ratio)}){others}."
    )
    if method not in CLASSICAL:
        raised = summary.probability(row, 0, f"P(β > 0) for {name}")
        sentence += f" The probability that the ratio is above 1 is {raised}."
    text.say(sentence)


def _ratio(value: float, row: Row) -> str:
    """A ratio's interval can span many powers of ten, so each figure is rounded by its own size."""
    return digits.number(value, min(10 * row.floor or math.inf, value / 20), beyond="beyond range")


def _ratio_limits(row: Row) -> str:
    return " to ".join(_ratio(end, row) for end in row.interval)


def _ratios(regression: CoxAnalysis, methods: Sequence[str], name: str) -> list[Row]:
    results = [(regression.look(method), regression.fit(method).hazard_ratios[name]) for method in methods]
    return summary.rows(results, regression.precision.level, quantity=f"Hazard ratio for {name}")


def show_ratios(regression: CoxAnalysis, methods: Sequence[str]) -> None:
    ratios = {name: _ratios(regression, methods, name) for name in regression.model.design.names}
    words = {name: [f"{_ratio(r.draws.median, r)} ({_ratio_limits(r)})" for r in rows] for name, rows in ratios.items()}
    forest_chart(ratios, words).show()
    for rows in ratios.values():
        summary.keep_rows(rows)
    level = digits.level_name(regression.precision.level)
    text.table(
        ["Hazard ratio", *(regression.look(method).title for method in methods)],
        [(name, *cells) for name, cells in words.items()],
        footer=f"The median and the {level} interval, per unit of each covariate. Above 1 the event comes sooner.",
    )


def show_histograms(regression: CoxAnalysis, methods: Sequence[str], name: str) -> None:
    """Kim and Lee's Figure 1, on one axis."""
    rows = _rows(regression, [method for method in methods if method not in CLASSICAL] or methods, name)
    histograms_chart(rows, _axis_title(name)).show()


def show_checks(regression: CoxAnalysis, methods: Sequence[str]) -> None:
    fits: list[CoxFit] = [run(regression.fit(method)) for method in methods]
    text.heading("The computation")
    verdicts = [(regression.look(method).title, fit.verdict) for method, fit in zip(methods, fits, strict=True)]
    text.table(["Method", "Verdict"], verdicts, words=2)
    text.heading("Ties")
    text.say(fits[0].ties.verdict)
    text.heading("Are the hazards proportional?")
    # The check is the same for every method; tying it to one without a prior keeps it in the cache.
    recipe = regression.fit("efron").proportional_hazards()
    try:
        check = run(recipe)
    except ImproperPosterior:
        text.say("The check needs a finite classical estimate, and these data have none.")
        return
    rows = []
    for name, statistic in check.table["statistic"].items():
        p = summary.keep(f"Proportional hazards, p for {name}", recipe.table["p"][name])
        rows.append((name, f"{statistic:.2f}", "under 0.001" if p < 0.001 else f"{p:.3f}"))
    text.say(check.verdict)
    footer = "lifelines' test of the scaled Schoenfeld residuals against the rank of time."
    text.table(["Coefficient", "Chi-squared", "p"], rows, footer=footer)
    text.notes(check.notes)

"""What the Cox regression page leads with: one hazard ratio, and the rival forms around it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from engine import CoxFit, ImproperPosterior, InputError, Note
from engine.core import counted, listed, warning
from engine.lifetimes import CLASSICAL
from ui.runtime import messages
from ui.runtime.jobs import run, run_all
from ui.shared import answer, digits, summary, text
from ui.shared.interactions import holds_where
from ui.shared.lifetimes.method_looks import COX
from ui.shared.lifetimes.outcome import Outcome
from ui.shared.summary import Row

from .analysis import CoxAnalysis, owners_of
from .controls import normal_prior_setter
from .figures import ratio_chart


def show(analysis: CoxAnalysis, outcome: Outcome, rivals: Sequence[str], name: str) -> list[str]:
    """Gives the methods that have an answer, with "auto" first."""
    messages.warn_on_top((*outcome.notes, *analysis.model.notes))
    methods, missing = _answering(analysis, ["auto", *rivals])
    if not methods:
        return methods
    logs, ratios = analysis.coefficients(methods, name), analysis.ratios(methods, name)
    prior_notes = analysis.hazard_prior.notes if "beta_process" in methods else ()
    if "auto" in methods:
        _lead(analysis, outcome, ratios[0], name)
    shown = [replace(row, quantity="") for row in ratios]
    ratio_chart(logs, shown, name).show()
    summary.table(shown, first="Hazard ratio", beyond="beyond range")
    summary.keep_rows([*logs, *ratios])  # in the exports, a method's bare name has always stood for its β
    first = next((index for index, method in enumerate(methods) if method != "auto"), 0)
    if methods[first] not in CLASSICAL:
        summary.probability(logs[first], 0, f"P(β > 0) for {name}")
    fit = run(analysis.fit(methods[0]))
    text.caption(f"{fit.size:,} {outcome.follow_up.units}, {counted(fit.event_count, 'event')}. {fit.verdict}")
    summary.notes(shown, prior_notes, outcome.notes)
    text.notes(here=missing)
    return methods


def _answering(analysis: CoxAnalysis, methods: Sequence[str]) -> tuple[list[str], list[Note]]:
    """The methods that have an answer, and why the rivals don't. If "auto" has none, that is said first."""
    with suppress(InputError):  # as one job if possible, so that heavy work asks only once
        run_all([analysis.fit(method) for method in methods])
    faults: dict[str, list[str]] = {}
    answered = []
    for method in methods:
        try:
            run(analysis.fit(method))
            answered.append(method)
        except InputError as error:
            separated = isinstance(error, ImproperPosterior)
            if method == "auto":
                messages.problem(str(error))
                if separated and not analysis.coefficient_prior:
                    st.button("Use a normal prior on β", type="primary", on_click=normal_prior_setter())
            elif "auto" in answered:
                alone = separated and analysis.coefficient_prior and method in CLASSICAL
                fault = "Without the prior on β there is no finite estimate." if alone else str(error)
                faults.setdefault(fault, []).append(COX[method].title)
    return answered, [warning("no_answer", f"Not shown: {', '.join(who)}. {fault}") for fault, who in faults.items()]


def _form(fit: CoxFit) -> str:
    if fit.method == "poisson":
        return f"the Poisson form, as {'ties are light' if fit.ties.tied_share else 'there are no ties'}"
    if fit.coding == "risk_set":
        return "the binomial form with its baseline following the risk set, because of the ties"
    return "the binomial form, because of the ties"


def _lead(analysis: CoxAnalysis, outcome: Outcome, row: Row, name: str) -> None:
    design, fit = analysis.model.design, run(analysis.fit("auto"))
    measured = name in [str(covariate) for covariate in design.covariates if covariate not in design.levels]
    owners, strata = owners_of(design, name), analysis.model.strata
    others = [other for other in design.covariates if other not in (*owners, *design.held_at_base(name))]
    adjusted = f"Adjusted for {listed(others, 3)}. " if others else ""
    raised = summary.probability(row, 1, f"The answer: P(hazard ratio > 1) for {name}")
    within = f"Stratified by {listed(strata, 3)}. " if strata else ""
    above = "the event comes sooner" if len(owners) == 1 else "each raises the other's hazard ratio"
    how = f"{adjusted}{within}Above 1 {above}, and the chance of that is {raised}. By {_form(fit)}. "
    quantity = f"hazard ratio for each unit more of {name}" if measured else f"hazard ratio for {name}"
    if len(owners) > 1:
        quantity = f"ratio of hazard ratios for {name}"
    elif where := holds_where(design, name):
        quantity += f", where {where}"
    answer.from_row(row, quantity, how=(how + outcome.follow_up.words).strip(), beyond="beyond range")

    prior = "a flat prior"
    if belief := analysis.coefficient_prior:
        prior = f"independent normal priors with mean {belief['prior_mean']:g} and sd {belief['prior_sd']:g}"
    exact = " That is the exact likelihood of Kalbfleisch and Prentice (1973)." * (fit.coding == "risk_set")
    computed = "on a grid" if fit.health is None else f"from {fit.health.draws:,} importance draws"
    terms = [*design.covariates, *(" × ".join(map(str, term)) for term in design.interactions)]
    baselines = f", with a baseline hazard for each {listed(strata)}," if strata else ""
    answer.methods(
        f"A Cox model in {listed(terms, 60)}{baselines} was fitted to {fit.size:,} {outcome.follow_up.units} with "
        f"{counted(fit.event_count, 'event')}; {outcome.words}. {outcome.follow_up.words} "
        f"The log hazard ratios had {prior}. Their posterior is "
        f"the Bayesian bootstrap of Kim and Lee (2003), in {_form(fit)}.{exact} It was computed {computed}. Hazard "
        f"ratios are posterior medians with equal-tailed {digits.level_name(row.level)} intervals. Proportional "
        "hazards were checked by score tests against the rank of time, after Grambsch and Therneau (1994)."
    )

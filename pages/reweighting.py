"""Bayes from the bootstrap: Efron (2012), sections 2 to 4 and 6."""

from typing import cast

import streamlit as st

from engine import Correlation
from ui.analyses.reweighting import figures
from ui.analyses.reweighting.controls import choose_model, choose_quantity, offer_no_model, warn_of_columns
from ui.runtime import tabs
from ui.runtime.recipe import bl
from ui.shared import digits, summary, text
from ui.shared.data import choose_data
from ui.shared.parametric import diagnostics, result
from ui.shared.parametric.prior import choose_prior, choose_weighting, replications
from ui.shared.precision import choose_precision

with st.sidebar:
    data = choose_data("students", "value", "exposure", "trials")
    fitted = choose_model(data)
    quantity = choose_quantity(fitted)
    prior = choose_prior(fitted)
    precision = choose_precision()
    weighting = choose_weighting()

reweighted = bl.reweight(replications(fitted, precision), quantity.argument, prior=prior.argument, **weighting)
shown = result.compute(reweighted, quantity.name, precision.level)
offer_no_model(data, fitted, quantity)
warn_of_columns(data, fitted)
result.lead(shown, prior)
result.methods(shown, prior.name)
chart = result.figure(shown, height=430)
if shown.result.has_bootstrap and (fitted.model.dimension == 1 or prior.on == quantity.argument):
    figures.add_prior(chart, shown)
chart.show()
summary.table(shown.rows, beyond="infinite")
result.read(shown)
if isinstance(fitted.model, Correlation):
    exact = cast(Correlation, fitted.recipe).exact_interval(precision.level)
    low, high = (summary.keep(f"Fisher's exact limit, {end}", getattr(exact, end)) for end in ("low", "high"))
    limits = " to ".join(digits.number(end, shown.bayes.floor) for end in (low, high))
    text.caption(f"Fisher's exact {digits.level_name(precision.level)} confidence limits are {limits}.")
result.report(shown)

titles = diagnostics.TABS | {"deviance": "Deviance difference", "predictive": "Prediction"}
tabs.show(diagnostics.offered(titles, shown), lambda view: diagnostics.show(view, shown))

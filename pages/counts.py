"""Counts and model choice: Efron (2012), sections 5 and 6."""

import streamlit as st

from engine import PolynomialCounts
from engine.parametric import CountRegression
from ui.analyses.counts import regression_views, z_value_views
from ui.analyses.counts.controls import choose_analysis
from ui.runtime import settings
from ui.runtime.recipe import bl
from ui.shared import summary
from ui.shared.data import choose_data
from ui.shared.parametric import result, tabs
from ui.shared.parametric.prior import choose_prior, choose_weighting, replications
from ui.shared.precision import choose_precision

with st.sidebar:
    data = choose_data("prostate", "count", simulated=False)
    analysis = choose_analysis(data)
    fitted, quantity, model = analysis.fitted, analysis.quantity, analysis.fitted.model
    has_slopes = isinstance(model, CountRegression) and model.dimension > 1
    prior = choose_prior(fitted, proper=has_slopes)
    precision = choose_precision(draws=4000)
    weighting = choose_weighting()

reweighted = bl.reweight(replications(fitted, precision), quantity.argument, prior=prior.argument, **weighting)
shown = result.compute(reweighted, quantity.name, precision.level)
left, right = st.columns(2) if model.dimension > 1 else (st.container(),) * 2
with right:
    result.figure(shown).show()
with left:
    if isinstance(model, PolynomialCounts):
        z_value_views.histogram(model, quantity.argument[1])
    elif has_slopes:
        regression_views.curve(analysis, shown)
summary.table(shown.rows)
result.read(shown, prior)

shared = {id: title for id, title in tabs.TABS.items() if id != "prior"} | {"deviance": "Deviance difference"}
if isinstance(model, CountRegression):
    result.report(shown, *regression_views.curve_notes(model))
    with settings.tabs({"coefficients": "Coefficients"} | shared | {"predictive": "Prediction"}) as view:
        if view == "coefficients":
            regression_views.coefficients(model, shown)
        else:
            tabs.show(view, shown)
elif analysis.of_degree is not None:
    result.report(shown)
    with settings.tabs({"fits": "Polynomial fits", "choice": "Model choice", "fdr": "Fdr at every z"} | shared) as view:
        if view == "fits":
            z_value_views.fits(analysis.of_degree)
        elif view == "choice":
            z_value_views.choice(analysis.of_degree, precision, weighting)
        elif view == "fdr":
            z_value_views.fdr_curve(shown)
        else:
            tabs.show(view, shown)

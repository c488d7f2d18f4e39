"""Counts and model choice: Efron (2012), sections 5 and 6."""

import streamlit as st

from engine import PolynomialCounts
from engine.parametric.regression import Regression
from ui import settings, summary
from ui.controls.counts_model import choose_analysis
from ui.controls.data import choose_data
from ui.controls.parametric_prior import choose_prior, choose_weighting, replications
from ui.controls.precision import choose_precision
from ui.recipe import bl
from ui.views import counts_regression, counts_z
from ui.views import parametric_checks as checks
from ui.views import parametric_result as result

with st.sidebar:
    data = choose_data("prostate", "count", simulated=False)
    analysis = choose_analysis(data)
    fitted, quantity, model = analysis.fitted, analysis.quantity, analysis.fitted.model
    has_slopes = isinstance(model, Regression) and model.dimension > 1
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
        counts_z.histogram(model, quantity.argument[1])
    elif has_slopes:
        counts_regression.curve(analysis, shown)
summary.table(shown.rows)
result.read(shown, prior)

shared = {id: title for id, title in checks.TABS.items() if id != "prior"} | {"deviance": "Deviance difference"}
if isinstance(model, Regression):
    result.report(shown, *counts_regression.curve_notes(model))
    with settings.tabs({"coefficients": "Coefficients"} | shared | {"predictive": "Prediction"}) as view:
        if view == "coefficients":
            counts_regression.coefficients(model, shown)
        else:
            checks.show(view, shown)
elif analysis.of_degree is not None:
    result.report(shown)
    with settings.tabs({"fits": "Polynomial fits", "choice": "Model choice", "fdr": "Fdr at every z"} | shared) as view:
        if view == "fits":
            counts_z.fits(analysis.of_degree)
        elif view == "choice":
            counts_z.choice(analysis.of_degree, precision, weighting)
        elif view == "fdr":
            counts_z.fdr_curve(shown)
        else:
            checks.show(view, shown)

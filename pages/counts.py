"""Counts and model choice: Efron (2012), sections 5 and 6."""

from typing import cast

import streamlit as st

from engine import PolynomialCounts
from engine.parametric import CountRegression
from ui.analyses.counts import regression_views, z_value_views
from ui.analyses.counts.controls import choose_analysis
from ui.runtime import tabs
from ui.runtime.recipe import bl
from ui.shared import summary
from ui.shared.data import choose_data
from ui.shared.parametric import diagnostics, result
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
figure, reading, on_show = None, "", shown
if isinstance(model, CountRegression):
    name = quantity.argument[1]
    summary.keep_rows(shown.rows)  # the exports hold the coefficient too
    if ratios := regression_views.as_ratio(shown, name, "ratio"):
        figure = regression_views.ratio_figure(ratios, shown, reference=name != model.names[0])
        reading, on_show = regression_views.reading(model, name), ratios
else:
    reading = f"It is the chance that a case beyond z = {quantity.argument[1]:g} is null."
# A ratio's long tail is no fault, so the warnings are those of its logarithm.
result.lead(on_show, prior, reading=reading, notes=shown.bayes.draws.notes)
result.methods(on_show, prior.name, analysis.description)

left, right = st.columns(2) if model.dimension > 1 else (st.container(),) * 2
with right:
    (figure or result.figure(shown)).show()
with left:
    if isinstance(model, PolynomialCounts):
        z_value_views.histogram(model, quantity.argument[1])
    elif has_slopes:
        regression_views.curve(analysis, shown)
if on_show is shown:
    summary.table(shown.rows, beyond="infinite")
else:
    regression_views.ratio_table(on_show, shown)
result.read(on_show)
result.report(shown, *(regression_views.curve_notes(model) if isinstance(model, CountRegression) else ()))


def draw(view: str) -> None:
    if view == "coefficients":
        regression_views.coefficients(cast(CountRegression, model), shown)
    elif view == "fits" and analysis.of_degree:
        z_value_views.fits(analysis.of_degree)
    elif view == "choice" and analysis.of_degree:
        z_value_views.choice(analysis.of_degree, precision, weighting)
    elif view == "fdr":
        z_value_views.fdr_curve(shown)
    else:
        diagnostics.show(view, on_show)


checks = {id: title for id, title in diagnostics.TABS.items() if id != "prior"} | {"deviance": "Deviance difference"}
if isinstance(model, CountRegression):
    tabs.show({"coefficients": "All effects"} | diagnostics.offered(checks | {"predictive": "Prediction"}, shown), draw)
else:
    tabs.show({"fits": "Polynomial fits", "choice": "Model choice", "fdr": "Fdr at every z"} | checks, draw)

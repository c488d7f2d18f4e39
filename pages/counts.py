"""Counts and model choice: Efron (2012), sections 5 and 6."""

from typing import cast

import streamlit as st

from engine import InputError, PolynomialCounts
from engine.parametric import GlmRegression
from ui.analyses.counts import curve_views, regression_views, residual_views, z_value_views
from ui.analyses.counts.controls import choose_analysis
from ui.analyses.counts.fits import Fits
from ui.runtime import settings, tabs
from ui.shared import answer, summary, text
from ui.shared.draw_budget import USUAL_DRAWS
from ui.shared.parametric import diagnostics, result
from ui.shared.parametric.prior import choose_prior, choose_weighting
from ui.shared.precision import choose_precision

with st.sidebar:
    analysis = choose_analysis()
    fitted, quantity, model = analysis.fitted, analysis.quantity, analysis.fitted.model
    has_slopes = isinstance(model, GlmRegression) and model.dimension > 1
    prior = choose_prior(fitted, proper=has_slopes)
    precision = choose_precision(draws=USUAL_DRAWS, results=None)
    weighting = choose_weighting()

if analysis.study and prior.on is not None:
    raise InputError(f"Only Rubin's bootstrap can honour {analysis.study.words}, and it takes no prior. Use Jeffreys'.")
fits = Fits(analysis, prior, precision, weighting)
fits.run()
shown, rubin = result.compute(fits.reweighted, quantity.name, precision.level), fits.rubin
if rubin and rubin.recipe is not None and prior.on is not None:
    answer.offer("overdispersion", "Use it, with no prior", settings.put("prior"), "jeffreys")
figure, on_show, description = None, shown, analysis.description
if rubin:
    name = quantity.argument[1]
    on_show = shown = rubin.beside(shown, quantity.argument)
    summary.keep_rows(shown.rows)  # the exports hold the coefficient too
    reading = regression_views.reading(rubin.model, name)
    if ratios := regression_views.as_ratio(shown, rubin, name, "ratio"):
        figure, on_show = regression_views.ratio_figure(ratios, shown, reference=name != rubin.model.names[0]), ratios
    elif analysis.kind != "gamma":
        reading = ""
    if analysis.rate:
        reading = f"{reading} The rate is of {analysis.rate}.".strip()
    if analysis.success:
        reading = f"{reading} The odds are those of {analysis.success.words}.".strip()
        analysis.success.show()
    description = f"{description} {rubin.methods(precision.level)}"
else:
    reading = f"It is the chance that a case beyond z = {quantity.argument[1]:g} is null."
if rubin and rubin.leads:
    rubin.lead(on_show, quantity.argument, reading)
else:
    # A ratio's long tail is no fault, so the warnings are those of its logarithm.
    result.lead(on_show, prior, reading=reading, notes=shown.bayes.draws.notes)
text.notes(analysis.study.notes)
result.methods(on_show, prior.name, description)

left, right = st.columns(2) if model.dimension > 1 else (st.container(),) * 2
with right:
    (figure or result.figure(shown)).show()
with left:
    if isinstance(model, PolynomialCounts):
        z_value_views.histogram(model, quantity.argument[1])
    elif rubin and has_slopes:
        curve_views.curve(analysis, shown, rubin)
if on_show is shown:
    summary.table(shown.rows, beyond="infinite")
else:
    regression_views.ratio_table(on_show, shown)
if not (rubin and rubin.leads):
    result.read(on_show)
if rubin:
    rubin.report(shown, *fits.notes, *curve_views.curve_notes(rubin.model.design))
else:
    result.report(shown, *fits.notes)


def draw(view: str) -> None:
    if view == "coefficients" and rubin:
        regression_views.coefficients(fits.for_all_effects)
    elif view == "residuals" and rubin:
        residual_views.residuals(cast(GlmRegression, fitted.recipe), rubin.model, precision.seed)
    elif view == "fits" and analysis.of_degree:
        z_value_views.fits(analysis.of_degree)
    elif view == "choice" and analysis.of_degree:
        z_value_views.choice(analysis.of_degree, fits.precision, weighting)
    elif view == "fdr":
        z_value_views.fdr_curve(shown)
    else:
        diagnostics.show(view, on_show)


checks = {id: title for id, title in diagnostics.TABS.items() if id != "prior"} | {"deviance": "Deviance difference"}
if rubin:
    own = {"coefficients": "All effects", "residuals": "Residuals"}
    tabs.show(own | diagnostics.offered(checks | {"predictive": "Prediction"}, shown), draw)
else:
    tabs.show({"fits": "Polynomial fits", "choice": "Model choice", "fdr": "Fdr at every z"} | checks, draw)

"""Regression: Hjort (1991), section 7."""

import streamlit as st

from engine import InputError
from engine.core import Notes, info
from ui.analyses.regression import views
from ui.analyses.regression.controls import choose_focus, choose_model, choose_parameter_prior
from ui.analyses.regression.figures import fit_chart, residual_chart
from ui.runtime import settings
from ui.runtime.jobs import run, run_all
from ui.runtime.recipe import named
from ui.shared import summary, text
from ui.shared.charts.overlay import overlay, sentence_case
from ui.shared.data import choose_data
from ui.shared.dirichlet_prior import choose_size
from ui.shared.precision import choose_precision

with st.sidebar:
    data = choose_data("cars", "response")
    model = choose_model(data)
    focus = choose_focus(model)
    a = choose_size()
    prior = choose_parameter_prior(model)
    precision = choose_precision(draws=4000)

# Only the first two use the priors, so the others stay in the cache when a prior changes.
fits = {
    method: named(
        f"fit_{method}",
        model.fit(
            method=method,
            **({"a": a, "prior": prior} if method in ("exact", "hjort") else {}),
            **precision.sampling,
        ),
    )
    for method in views.LOOKS
}
compared = ["exact", *(["vague"] if prior else []), "least_squares", "rubin", "efron"]
notes: Notes = ()
try:
    run_all([fits[method] for method in compared])
except InputError as error:
    # With many rare categories no resample can be fitted, which is no reason to lose the other methods.
    compared.remove("efron")
    notes = (info("method_left_out", str(error)),)

rows = views.parameter_rows(fits, compared, focus.parameter, precision.level)
fit_chart(run(fits["exact"].curves(focus.covariate, focus.at)), model, focus).show()
summary.table(rows, first=sentence_case(focus.quantity))
views.read(rows, focus)
summary.notes(rows, notes)

titles = {
    "all": "All coefficients",
    "methods": "Methods compared",
    "deciles": "Deciles",
    "at": "At a chosen x",
    "residuals": "Residual density",
}
with settings.tabs(titles) as view:
    if view == "all":
        views.all_parameters(fits, compared, model, precision.level)
        text.caption(views.ABOUT_PARAMETERS)
    elif view == "methods":
        overlay(rows, focus.quantity, name="parameter", height=360).show()
    elif view == "deciles":
        views.deciles(fits, model, focus, precision.level)
    elif view == "at":
        views.at_chosen_x(fits, compared, model, focus, precision.level)
    else:
        density = run(fits["exact"].residual_density())
        residual_chart(density).show()
        text.caption(views.ABOUT_RESIDUALS)
        text.notes(density.notes)

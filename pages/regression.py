"""Regression: Hjort (1991), section 7."""

import streamlit as st

from engine import InputError
from engine.core import info
from ui.analyses.regression import views
from ui.analyses.regression.controls import (
    choose_error_prior,
    choose_focus,
    choose_model,
    choose_parameter_prior,
    doubts,
)
from ui.analyses.regression.figures import fit_chart, residual_chart
from ui.runtime import tabs
from ui.runtime.jobs import run, run_all
from ui.runtime.recipe import named
from ui.shared import summary, text
from ui.shared.charts.overlay import overlay, sentence_case
from ui.shared.data import choose_data
from ui.shared.dirichlet_answer import UNBOUNDED, choose_side
from ui.shared.precision import choose_precision

with st.sidebar:
    data = choose_data("cars", "response")
    model = choose_model(data)
    focus = choose_focus(model)
    a = choose_error_prior(data, model.response)
    prior, notes = choose_parameter_prior(model)
    with st.expander("Kind of interval"):
        side = choose_side()
    precision = choose_precision(draws=4000)

# Only two methods use the priors, so the others stay in the cache when a prior changes.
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
compared = ["robust", "exact", *(["vague"] if prior else []), "least_squares", "rubin", "efron"]
notes += doubts(data, model)
try:
    run_all([fits[method] for method in compared])
except InputError as error:
    # With many rare categories no resample can be fitted, which is no reason to lose the other methods.
    compared.remove("efron")
    notes += (info("method_left_out", str(error)),)

rows = views.parameter_rows(fits, compared, focus.parameter, precision.level, side=side)
views.lead(rows, fits, model, focus, a, prior is not None, notes)

line, intervals = st.columns([3, 2])
with line:
    fit_chart(run(fits["exact"].curves(focus.covariate, focus.at)), model, focus).show()
with intervals:
    overlay(rows, focus.quantity, name="parameter").show()
summary.table(rows, first=sentence_case(focus.quantity), beyond=UNBOUNDED)
views.read(rows)
summary.notes(rows, notes)


def draw(view: str) -> None:
    if view == "all":
        views.all_parameters(fits, compared, model, precision.level)
        text.caption(views.ABOUT_PARAMETERS)
    elif view == "methods":
        overlay(rows, focus.quantity, name="cumulative", height=360, cumulative=True).show()
    elif view == "deciles":
        views.deciles(fits, model, focus, precision.level)
    elif view == "at":
        views.at_chosen_x(fits, compared, model, focus, precision.level)
    else:
        density = run(fits["exact"].residual_density())
        residual_chart(density).show()
        text.caption(views.ABOUT_RESIDUALS)
        text.notes(density.notes)


titles = {
    "all": "All coefficients",
    "methods": "Cumulative curves",
    "deciles": "Deciles",
    "at": "At a chosen x",
    "residuals": "Residual density",
}
tabs.show(titles, draw)

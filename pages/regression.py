"""Regression: Hjort (1991), section 7."""

import streamlit as st

from engine import InputError
from engine.core import info
from engine.dirichlet import LINE_METHODS
from ui.analyses.regression import lead, residual_plots, views
from ui.analyses.regression.controls import choose_focus, choose_model, choose_priors, doubts
from ui.analyses.regression.fits import Fits
from ui.runtime import tabs
from ui.runtime.folds import Fold
from ui.shared import summary
from ui.shared.charts.overlay import overlay, sentence_case
from ui.shared.data import choose_data
from ui.shared.dirichlet_answer import UNBOUNDED, choose_side
from ui.shared.draw_budget import USUAL_DRAWS
from ui.shared.precision import choose_precision

with st.sidebar:
    data = choose_data("cars", "response")
    model = choose_model(data)
    focus = choose_focus(model)
    priors = choose_priors(data, model)
    with Fold("Kind of interval"):
        side = choose_side()
    precision = choose_precision(draws=USUAL_DRAWS, results=None)

fits = Fits(model, priors.keywords, precision)
compared = ["robust", "exact", *(["vague"] if priors.informed else []), "least_squares", "rubin", "efron"]
compared = [method for method in compared if method in LINE_METHODS or not model.study]
notes = priors.notes + doubts(data, model) + fits.notes
try:
    fits.run(compared)
except InputError as error:
    # With many rare categories no resample can be fitted, which is no reason to lose the other methods.
    compared.remove("efron")
    notes += (info("method_left_out", str(error)),)

rows = views.parameter_rows(fits, compared, focus.parameter, side=side)
lead.lead(rows, fits, focus, priors, notes)

line, intervals = st.columns([3, 2])
with line:
    views.main_figure(fits, focus, "exact" if priors.informed else "robust").show()
with intervals:
    overlay(rows, focus.axis_title, name="parameter").show()
summary.table(rows, first=sentence_case(focus.quantity), beyond=UNBOUNDED)
lead.read(rows, fits)
summary.notes(rows, notes)


def draw(view: str) -> None:
    if view == "groups":
        views.effects_by_group(fits, compared, focus)
    elif view == "all":
        views.all_parameters(fits, compared)
    elif view == "checks":
        residual_plots.show(model.plain, model.response, len(model.design.frame))
    elif view == "methods":
        overlay(rows, focus.quantity, name="cumulative", height=360, cumulative=True).show()
    elif view == "at":
        views.at_chosen_x(fits, compared, focus)
    elif view == "deciles":
        views.deciles(fits, focus)
    elif view == "joint":
        views.two_together(fits, focus)
    else:
        views.residual_density(fits)


titles = {
    "groups": "Effect in each group",
    "all": "All coefficients",
    "checks": "Residual plots",
    "methods": "Cumulative curves",
    "deciles": "Deciles",
    "at": "At a chosen x",
    "joint": "Two together",
    "residuals": "Residual density",
}
hidden = ({"groups"} if focus.by is None else set()) | ({"deciles", "joint", "residuals"} if model.study else set())
tabs.show({id: title for id, title in titles.items() if id not in hidden}, draw)

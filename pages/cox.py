"""Cox regression: Kim and Lee (2003), and Hjort (1991), 8F."""

import streamlit as st

from ui.analyses.cox import lead, views
from ui.analyses.cox.analysis import CoxAnalysis
from ui.analyses.cox.controls import (
    choose_alpha,
    choose_coding,
    choose_coefficient,
    choose_coefficient_prior,
    choose_model,
)
from ui.analyses.cox.profiles import show_profiles
from ui.runtime import settings, tabs
from ui.runtime.folds import Fold
from ui.shared.data import choose_data
from ui.shared.lifetimes.hazard_prior import choose_hazard_prior
from ui.shared.lifetimes.method_looks import COX
from ui.shared.lifetimes.outcome import choose_outcome, columns_box
from ui.shared.precision import choose_precision

# The weird variant differs from the Beta process only in its curves, and is offered with them.
METHODS = {id: look.title for id, look in COX.items() if id not in ("auto", "weird")}
VIEWS = {"ratios": "Hazard ratios", "curves": "Survival curves", "histogram": "Histograms", "checks": "Checks"}

with st.sidebar:
    data = choose_data("leukemia", "time", simulated=False)
    top, box, folded = st.container(), columns_box(data), Fold("Study design")
    outcome = choose_outcome(data, box, folded)
    data = outcome.data
    model = choose_model(data, outcome, box, folded)
    coefficient = choose_coefficient(model.design)
    coefficient_prior = choose_coefficient_prior()
    hazard_prior = choose_hazard_prior(data, outcome, top, "Baseline's prior weight")
    with Fold("Rival methods and baseline"):
        # With no prior the Beta process is the binomial form.
        usual = [id for id in METHODS if hazard_prior.counts or id != "beta_process"]
        chosen = settings.several("methods", "Rival methods", METHODS, usual, of_data=True, was=list(METHODS))
        coding, alpha = choose_coding(), choose_alpha()
    precision = choose_precision(draws=4000, results=2 * len(model.design.names) * (len(chosen) + 1))

analysis = CoxAnalysis(data.table, model, coefficient_prior, hazard_prior, coding, precision, alpha)
methods = lead.show(analysis, outcome, [method for method in METHODS if method in chosen], coefficient)


def draw(view: str) -> None:
    if view == "ratios":
        views.show_ratios(analysis, methods)
    elif view == "curves":
        show_profiles(analysis, outcome, coefficient, methods)
    elif view == "histogram":
        views.show_histograms(analysis, methods, coefficient)
    else:
        views.show_checks(analysis, methods)


if methods:
    tabs.show(VIEWS, draw)

"""Cox regression: Kim and Lee (2003), and Hjort (1991), 8F."""

import streamlit as st

from engine import InputError
from ui.analyses.cox import views
from ui.analyses.cox.controls import choose_coding, choose_coefficient_prior, choose_model
from ui.analyses.cox.profiles import show_profiles
from ui.runtime import settings
from ui.shared import text
from ui.shared.data import choose_data
from ui.shared.lifetimes.hazard_prior import choose_hazard_prior
from ui.shared.lifetimes.method_looks import COX
from ui.shared.lifetimes.outcome import choose_outcome, columns_box
from ui.shared.precision import choose_precision

# The weird variant differs from the Beta process only in its curves, and is offered with them.
METHODS = {id: look.title for id, look in COX.items() if id != "weird"}
VIEWS = {"ratios": "Hazard ratios", "curves": "Survival curves", "histogram": "Histograms", "checks": "Checks"}

with st.sidebar:
    data = choose_data("leukemia", "time", simulated=False)
    box = columns_box(data)
    outcome = choose_outcome(data, box)
    model = choose_model(data, outcome, box)
    names = model.design.names
    coefficient = settings.choice("coefficient", "Coefficient shown", names) if len(names) > 1 else names[0]
    coefficient_prior = choose_coefficient_prior()
    hazard_prior = choose_hazard_prior(data, outcome, "Beta process: prior weight c(t)")
    with st.expander("Methods and baseline"):
        chosen = settings.several("methods", "Methods", METHODS, list(METHODS))
        coding = choose_coding()
    precision = choose_precision(draws=4000)

if not chosen:
    raise InputError("No method is chosen. Pick at least one under “Methods and baseline”.")
regression = views.CoxAnalysis(data.table, model, coefficient_prior, hazard_prior, coding, precision)
methods = views.answering(regression, [method for method in METHODS if method in chosen])
if methods:
    views.show_coefficient(regression, methods, coefficient)
    text.notes(outcome.notes)
    with settings.tabs(VIEWS) as view:
        if view == "ratios":
            views.show_ratios(regression, methods)
        elif view == "curves":
            show_profiles(regression, outcome, coefficient, methods[0])
        elif view == "histogram":
            views.show_histograms(regression, methods, coefficient)
        else:
            views.show_checks(regression, methods)

"""Cox regression: Kim and Lee (2003), and Hjort (1991), 8F."""

import streamlit as st

from engine import InputError
from ui import settings, text
from ui.controls.cox_model import choose_coding, choose_coefficient_prior, choose_model
from ui.controls.data import choose_data
from ui.controls.hazard_prior import choose_hazard_prior
from ui.controls.precision import choose_precision
from ui.controls.survival_outcome import choose_outcome, columns_box
from ui.figures.survival_looks import COX
from ui.views import cox_results as results
from ui.views.cox_profiles import show_profiles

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
regression = results.Regression(data.table, model, coefficient_prior, hazard_prior, coding, precision)
methods = results.answering(regression, [method for method in METHODS if method in chosen])
if methods:
    results.show_coefficient(regression, methods, coefficient)
    text.notes(outcome.notes)
    with settings.tabs(VIEWS) as view:
        if view == "ratios":
            results.show_ratios(regression, methods)
        elif view == "curves":
            show_profiles(regression, outcome, coefficient, methods[0])
        elif view == "histogram":
            results.show_histograms(regression, methods, coefficient)
        else:
            results.show_checks(regression, methods)

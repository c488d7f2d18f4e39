"""Survival curves: Hjort (1991), section 8."""

import streamlit as st

from engine.lifetimes import CURVE_PRIOR_METHODS, read_lifetimes
from ui.analyses.survival import views
from ui.analyses.survival.analysis import SurvivalAnalysis
from ui.runtime import messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import private
from ui.shared import text
from ui.shared.data import choose_data
from ui.shared.lifetimes.hazard_prior import choose_hazard_prior
from ui.shared.lifetimes.method_looks import SCHEMES
from ui.shared.lifetimes.outcome import choose_outcome, columns_box
from ui.shared.lifetimes.reading import choose_drawing, choose_reading
from ui.shared.precision import choose_precision

VIEWS = {
    "weight": "Prior against data",
    "histogram": "Histogram",
    "schemes": "Schemes compared",
    "about": "What the schemes do",
}

with st.sidebar:
    data = choose_data("leukemia", "time", simulated=False)
    box = columns_box(data)
    outcome = choose_outcome(data, box)
    with box:
        column = data.column("group", "Group", "group", optional=True, exclude=outcome.columns)
    group = None if column is None else data.table[column]
    followed = {None: outcome.risk_sets}
    if group is not None:
        with messages.beside():
            followed = run(private(read_lifetimes)(outcome.times, outcome.events, outcome.event_value, group)).groups

    scheme = settings.choice("scheme", "Scheme", {id: look.title for id, look in SCHEMES.items()})
    if scheme not in CURVE_PRIOR_METHODS:
        text.hint("This scheme uses no prior. The prior below still counts in the tabs.")
    prior = choose_hazard_prior(data, outcome)
    reading = choose_reading(outcome, min(one.last for one in followed.values()))
    levels = list(followed)
    pair = (levels[0], levels[1]) if len(levels) > 1 else None
    if len(levels) > 2:
        first = settings.choice("first", "Compare group", levels, basis=column)
        pair = first, settings.choice("second", "with group", [one for one in levels if one != first], basis=column)
    with st.expander("Figure"):
        drawing = choose_drawing(outcome, beyond=1.15)
    study = SurvivalAnalysis(outcome, column, group, levels, pair, prior, reading, choose_precision(draws=2000))

views.show_curves(study, scheme, drawing)
views.show_summary(study, scheme)

with settings.tabs(VIEWS) as view:
    if view == "weight":
        views.show_weight(study, scheme, drawing.until)
    elif view == "histogram":
        views.show_histogram(study, scheme)
    elif view == "schemes":
        views.show_schemes(study)
    else:
        views.introduce()

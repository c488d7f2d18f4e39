"""Survival curves: Hjort (1991), section 8."""

import streamlit as st

from engine.lifetimes import CURVE_PRIOR_METHODS, read_lifetimes
from ui.analyses.survival import lead, views
from ui.analyses.survival.analysis import SurvivalAnalysis
from ui.analyses.survival.controls import choose_pair
from ui.runtime import messages, settings, tabs
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import private
from ui.shared import text
from ui.shared.data import choose_data
from ui.shared.lifetimes.hazard_prior import choose_hazard_prior
from ui.shared.lifetimes.method_looks import SCHEMES
from ui.shared.lifetimes.outcome import choose_outcome, columns_box, likely_group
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
    top, box = st.container(), columns_box(data)
    outcome = choose_outcome(data, box)
    with box:
        guess = likely_group(data, outcome)
        column = data.column("group", "Group", "group", guess=guess, optional=True, exclude=outcome.columns)
    group = None if column is None else data.table[column]
    followed = {None: outcome.risk_sets}
    if group is not None:
        with messages.beside():
            followed = run(private(read_lifetimes)(outcome.times, outcome.events, outcome.event_value, group)).groups

    prior = choose_hazard_prior(data, outcome, top)
    levels = list(followed)
    pair = (levels[0], levels[1]) if len(levels) > 1 else None
    reading = choose_reading(outcome, list(followed.values()))
    if len(levels) > 2:
        pair = choose_pair(levels, column)
    titles = {id: look.title for id, look in SCHEMES.items()}
    usual = "beta_process" if prior.counts else "beta_product"
    scheme = settings.choice("scheme", "Scheme for the curves", titles, usual, of_data=True, was="beta_process")
    if prior.counts and scheme not in CURVE_PRIOR_METHODS:
        text.hint("This scheme uses no prior, so nor does the answer. The prior still counts in the tabs.")
    with Fold("Figure"):
        drawing = choose_drawing(outcome, beyond=1.15, curves=len(levels))
    precision = choose_precision(draws=2000, results=len(SCHEMES) * (2 * len(levels) - 1))
    analysis = SurvivalAnalysis(outcome, column, group, levels, pair, prior, reading, precision)


def draw(view: str) -> None:
    if view == "weight":
        views.show_weight(analysis, scheme, drawing.until)
    elif view == "histogram":
        views.show_histogram(analysis, scheme)
    elif view == "schemes":
        views.show_schemes(analysis)
    else:
        views.introduce()


lead.show(analysis, scheme, drawing)
tabs.show(VIEWS, draw)

"""Survival curves: Hjort (1991), section 8."""

import streamlit as st

from ui.analyses.survival import incidence, lead, views
from ui.analyses.survival.analysis import SurvivalAnalysis
from ui.analyses.survival.controls import choose_pair, choose_scheme, choose_shares, choose_test_strata
from ui.analyses.survival.incidence import IncidenceAnalysis
from ui.runtime import messages, tabs
from ui.runtime.folds import Fold
from ui.shared.data import choose_data
from ui.shared.lifetimes.design import repeat_notes
from ui.shared.lifetimes.hazard_prior import choose_hazard_prior
from ui.shared.lifetimes.later_start import offer_start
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
    top, box, folded = st.container(), columns_box(data), Fold("Study design")
    outcome = choose_outcome(data, box, folded, curves=True)
    data = outcome.data
    with box:
        guess = likely_group(data, outcome)
        column = data.column("group", "Group", "group", guess=guess, optional=True, exclude=outcome.columns)
    group = None if column is None else data.table[column]
    with messages.beside():
        followed = outcome.followed(group)
    offer_start(outcome.follow_up, list(followed.values()))
    with folded:
        strata = choose_test_strata(outcome, column) if len(followed) > 1 else None

    prior = choose_hazard_prior(data, outcome, top)
    levels = list(followed)
    pair = (levels[0], levels[1]) if len(levels) > 1 else None
    reading = choose_reading(outcome, list(followed.values()))
    if len(levels) > 2:
        pair = choose_pair(levels, column)
    scheme = choose_scheme(outcome, prior)
    with Fold("Figure"):
        curves = len(outcome.causes.names) if outcome.causes and group is None else len(levels)
        drawing = choose_drawing(outcome, beyond=1.15, curves=curves)
    precision = choose_precision(draws=2000, results=len(SCHEMES) * (2 * max(len(levels), curves) - 1))
    parts = (outcome, column, group, levels, pair, prior, reading, precision, strata)
    analysis = SurvivalAnalysis(*parts)
    if outcome.causes:
        with top:
            analysis = IncidenceAnalysis(*parts, shares=choose_shares(outcome.causes) if prior.counts else None)


def draw(view: str) -> None:
    if view == "weight":
        views.show_weight(analysis, scheme, drawing.until)
    elif view == "histogram":
        views.show_histogram(analysis, scheme)
    elif view == "schemes" and isinstance(analysis, IncidenceAnalysis):
        incidence.show_schemes(analysis)
    elif view == "schemes":
        views.show_schemes(analysis)
    else:
        views.introduce()


messages.warn_on_top((*outcome.notes, *repeat_notes(outcome.follow_up, [column])))
if isinstance(analysis, IncidenceAnalysis):
    incidence.show(analysis, scheme, drawing)
    tabs.show({id: VIEWS[id] for id in incidence.VIEWS}, draw)
else:
    lead.show(analysis, scheme, drawing)
    tabs.show(VIEWS, draw)

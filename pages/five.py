"""Five statisticians: Hjort (1991), section 3."""

import streamlit as st

from engine.dirichlet import PRIOR_METHODS
from ui.analyses.five import views
from ui.runtime import settings
from ui.runtime.recipe import bl
from ui.shared import looks, summary
from ui.shared.charts.overlay import overlay
from ui.shared.data import choose_data
from ui.shared.dirichlet_prior import choose_prior
from ui.shared.precision import choose_precision
from ui.shared.statistic import choose_sample

with st.sidebar:
    data = choose_data("rivers", "value")
    sample = choose_sample(data, resizable=True)
    prior = choose_prior(sample.x, category=sample.statistic.id == "category")
    precision = choose_precision()

results = [
    (
        look,
        bl.one_sample(
            sample.x,
            sample.statistic.argument,
            method=method,
            # Leaving the prior out of the other three calls keeps them in the cache when it changes.
            prior=prior.recipe if method in PRIOR_METHODS else None,
            **precision.sampling,
        ),
    )
    for method, look in looks.METHODS.items()
]
rows = summary.rows(results, precision.level)
overlay(rows, sample.quantity, truth=sample.truth).show()
summary.table(rows)
views.read(rows, sample, prior)
summary.notes(rows, sample.notes, prior.notes)

with settings.tabs({"who": "Who they are", "growth": "As n grows", "cumulative": "Cumulative curves"}) as view:
    if view == "who":
        views.introduce()
    elif view == "growth":
        views.growth(data, sample, prior, precision)
    else:
        overlay(rows, sample.quantity, name="cumulative", truth=sample.truth, cumulative=True).show()

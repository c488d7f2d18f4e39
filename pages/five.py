"""Five statisticians: Hjort (1991), section 3."""

import streamlit as st

from engine.dirichlet.schemes import PRIOR_METHODS
from ui import looks, settings, summary
from ui.controls.data import choose_data
from ui.controls.dirichlet import choose_prior
from ui.controls.precision import choose_precision
from ui.controls.statistic import choose_sample
from ui.figures.overlay import overlay
from ui.recipe import bl
from ui.views import five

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
            **({"prior": prior.recipe} if method in PRIOR_METHODS else {}),
            draws=precision.draws,
            rng=precision.seed,
        ),
    )
    for method, look in looks.METHODS.items()
]
rows = summary.rows(results, precision.level)
overlay(rows, sample.quantity, truth=sample.truth).show()
summary.table(rows)
five.read(rows, sample, prior)
summary.notes(rows, sample.notes, prior.notes)

with settings.tabs({"who": "Who they are", "growth": "As n grows", "cumulative": "Cumulative curves"}) as view:
    if view == "who":
        five.introduce()
    elif view == "growth":
        five.growth(data, sample, prior, precision)
    else:
        overlay(rows, sample.quantity, name="cumulative", truth=sample.truth, cumulative=True).show()

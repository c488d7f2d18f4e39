"""A prior from the bootstrap: Delicado (1994)."""

from typing import Any

import streamlit as st

from ui.analyses.bootstrap_prior import figures, views
from ui.analyses.bootstrap_prior.controls import choose_split
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, named
from ui.shared import looks, summary
from ui.shared.data import choose_data
from ui.shared.precision import choose_precision

with st.sidebar:
    split = choose_split(choose_data("michelson", "value"))
    precision = choose_precision(draws=4000)

options: dict[str, Any] = {"model": split.model, "method": split.method, "subsample": split.subsample}
result = named(
    "result",
    bl.bootstrap_prior(split.x, m=split.m, **options, average=split.average, **precision.sampling),
)
found = run(result)
posteriors = summary.rows(
    [(figures.POSTERIOR, result.posterior), (figures.FLAT, result.flat_posterior)], precision.level
)
prior = summary.rows([(looks.PRIOR, result.prior)], precision.level) if split.m and result.prior else []

figures.densities(found, posteriors, prior, split).show()
summary.table(posteriors + prior, first="Distribution")
views.read(posteriors, summary.keep("L1 distance from the flat-prior posterior", result.distance), split)
summary.notes([], found.notes, split.notes)

with settings.tabs({"points": "Which points made the prior", "check": "Is the likelihood right?"}) as view:
    if view == "points":
        views.points(found, split)
    else:
        views.check(named("check", bl.check_likelihood(split.x, **options, rng=precision.seed)))

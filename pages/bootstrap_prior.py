"""A prior from the bootstrap: Delicado (1994)."""

import streamlit as st

from ui.analyses.bootstrap_prior import figures, play, views
from ui.analyses.bootstrap_prior.controls import choose_split
from ui.runtime import tabs
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, named
from ui.runtime.visit import this_run
from ui.shared import looks, playback, summary, text
from ui.shared.data import choose_data
from ui.shared.precision import choose_precision

with st.sidebar:
    split = choose_split(choose_data("michelson", "value"))
    precision = choose_precision(draws=4000)

# A flat prior is made in no way, so it takes none of those options.
options = split.options | {"average": split.average} if split.m else {"model": split.model}
result = named("result", bl.bootstrap_prior(split.x, m=split.m, **options, **precision.sampling))
found = run(result)
posteriors = summary.rows(
    [(figures.POSTERIOR, result.posterior), (figures.FLAT, result.flat_posterior)], precision.level
)
prior = summary.rows([(looks.PRIOR, result.prior)], precision.level) if split.m and result.prior else []

views.lead(posteriors[0], split, precision.draws)
playback.show(figures.densities(found, posteriors, prior, split), lambda: play.sweeps(split, precision))
summary.table(posteriors + prior, first="Distribution")
views.read(summary.keep("L1 distance from the flat-prior posterior", result.distance), split)
text.notes(found.posterior.notes, this_run().data_notes, here=(*found.notes, *split.notes))


def draw(view: str) -> None:
    if view == "points":
        views.points(found, split)
    else:
        views.check(named("check", bl.check_likelihood(split.x, **split.options, rng=precision.seed)))


tabs.show({"points": "Which points made the prior", "check": "Is the likelihood right?"}, draw)

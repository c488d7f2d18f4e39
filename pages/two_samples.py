"""Two samples: Hjort (1991), 9G."""

import streamlit as st

from engine.dirichlet import PRIOR_METHODS
from ui.analyses.two_samples import views
from ui.analyses.two_samples.controls import choose_comparison, choose_negligible, choose_priors
from ui.analyses.two_samples.figures import estimation_plot, pair_lines
from ui.runtime import settings
from ui.runtime.recipe import bl
from ui.shared import looks, summary, text
from ui.shared.charts.overlay import overlay, sentence_case
from ui.shared.data import choose_data
from ui.shared.precision import choose_precision

with st.sidebar:
    data = choose_data("teeth", "group", "paired", simulated=False)
    comparison = choose_comparison(data)
    priors = choose_priors(comparison)
    negligible = choose_negligible(comparison)
    precision = choose_precision(draws=4000)

effects = {
    method: bl.two_sample(
        *comparison.samples,
        comparison.statistic.argument,
        method=method,
        **({"priors": tuple(prior.recipe for prior in priors)} if method in PRIOR_METHODS else {}),
        effect=comparison.effect,
        paired=comparison.paired,
        names=comparison.names,
        **precision.sampling,
    )
    for method in looks.METHODS
}
methods = summary.rows([(looks.METHODS[method], effect) for method, effect in effects.items()], precision.level)
rows = methods + summary.rows([(looks.BCA, effects["efron"])], precision.level, "bca")

estimation_plot(comparison, rows, negligible).show()
summary.table(rows, first=sentence_case(comparison.quantity))
views.read(rows[0], comparison, negligible)
summary.notes(rows, comparison.notes, *(prior.notes for prior in priors))

titles = {"chances": "Probabilities", "close": "The effect close up"}
with settings.tabs(titles | ({"pairs": "The pairs"} if comparison.paired else {})) as view:
    if view == "chances":
        views.chances(methods, comparison, negligible)
    elif view == "close":
        chart = overlay(rows, comparison.quantity, name="effect", curves=methods)
        chart.rule(looks.DATA.titled(""), x=comparison.no_effect)
        chart.show()
    else:
        pair_lines(comparison).show()
        text.caption("Each line joins one pair. Pairing helps most when the lines run parallel.")

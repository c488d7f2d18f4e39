"""Five statisticians: Hjort (1991), section 3."""

import streamlit as st

from engine.dirichlet import PRIOR_METHODS, is_light
from ui.analyses.five import play, views
from ui.runtime import settings, tabs
from ui.runtime.folds import Fold
from ui.runtime.recipe import bl
from ui.shared import looks, playback, shuffle, summary
from ui.shared.charts.overlay import overlay
from ui.shared.data import choose_data
from ui.shared.dirichlet_answer import UNBOUNDED, choose_side, estimate_of, lead
from ui.shared.dirichlet_prior import choose_sample_and_prior
from ui.shared.precision import choose_precision
from ui.shared.prior_figures import data_and_prior

EFRON_KINDS = {"equal_tailed": "Percentile", "bca": "BCa", "studentized": "Studentized"}

with st.sidebar:
    data = choose_data("rivers", "value")
    sample, prior = choose_sample_and_prior(data, resizable=True)
    with Fold("Kind of interval"):
        side = choose_side()
        efron_kind = settings.choice("efron", "Efron's interval", EFRON_KINDS)
    precision = choose_precision()

results = {
    method: bl.one_sample(
        sample.x,
        sample.statistic.argument,
        method=method,
        # Leaving the prior out of the other three calls keeps them in the cache when it changes.
        prior=prior.recipe if method in PRIOR_METHODS else None,
        **sample.design.arguments,
        **precision.sampling,
    )
    for method in looks.METHODS
}
light = is_light(sample.statistic.definition, len(sample.values) + prior.a, precision.draws)
rows = summary.rows(
    [(looks.METHODS[method], draws) for method, draws in results.items()], precision.level, side=side, light=light
)
if efron_kind != "equal_tailed":
    look = looks.METHODS["efron"].titled(f"Efron's, {EFRON_KINDS[efron_kind]}")
    rows[3:4] = summary.rows([(look, results["efron"])], precision.level, efron_kind, side=side)
plain = estimate_of(sample.x, sample.statistic, precision, side, **sample.design.arguments)
shown = lead(
    sample.quantity,
    rows[0],
    plain,
    [(prior, len(sample.values))],
    unit=sample.statistic.unit,
    notes=sample.notes,
    design=sample.design,
)
test = shuffle.of_correlation(sample, precision, side)

curves, inputs = st.columns([5, 3])
with curves:
    figure = overlay(rows, sample.quantity, answer=shown, truth=sample.truth)
    if sample.design:  # Play adds single rows and a prior, which would ignore it
        figure.show()
    else:
        playback.show(figure, lambda: play.sweeps(data, sample, prior, precision, side))
with inputs:
    data_and_prior(sample, prior, prior.a).show()
summary.table(rows, beyond=UNBOUNDED)
views.read(rows, sample, prior)
summary.notes(rows, sample.notes, prior.notes)


def draw(view: str) -> None:
    if view == "who":
        views.introduce()
    elif view == "shuffle" and test:
        shuffle.show(test)
    elif view == "growth":
        views.growth(data, sample, prior, precision)
    else:
        overlay(rows, sample.quantity, name="cumulative", answer=shown, truth=sample.truth, cumulative=True).show()


titles = {"who": "Who they are", "growth": "As n grows", "cumulative": "Cumulative curves"}
tabs.show(titles | (shuffle.TAB if test else {}), draw)

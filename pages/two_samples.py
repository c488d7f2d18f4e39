"""Two samples: Hjort (1991), 9G."""

import streamlit as st

from engine.dirichlet import PRIOR_METHODS
from ui.analyses.two_samples import views
from ui.analyses.two_samples.controls import choose_comparison, choose_negligible
from ui.analyses.two_samples.figures import estimation_plot, pair_lines
from ui.runtime import settings, tabs
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import bl
from ui.shared import looks, shuffle, summary, text
from ui.shared.charts.overlay import overlay, sentence_case
from ui.shared.data import choose_data
from ui.shared.dirichlet_answer import STUDENTIZED, UNBOUNDED, choose_side, lead
from ui.shared.precision import choose_precision

CORRECTED = {"bca": looks.BCA, "studentized": STUDENTIZED}

with st.sidebar:
    data = choose_data("teeth", "group", "paired", simulated=False)
    comparison, priors = choose_comparison(data)
    negligible = choose_negligible(comparison)
    with Fold("Kind of interval"):
        side = choose_side()
        kind = settings.choice("efron", "Correct Efron's by", {id: look.title for id, look in CORRECTED.items()})
    precision = choose_precision(draws=4000)

x, y = comparison.samples
effects = {
    method: bl.two_sample(
        x,
        y,
        comparison.statistic.argument,
        method=method,
        priors=tuple(prior.recipe for prior in priors) if method in PRIOR_METHODS else None,
        **comparison.keywords,
        **precision.sampling,
    )
    for method in looks.METHODS
}
methods = summary.rows([(looks.METHODS[id], effect) for id, effect in effects.items()], precision.level, side=side)
rows = methods + summary.rows([(CORRECTED[kind], effects["efron"])], precision.level, kind, side=side)
plain = bl.estimate_effect(
    x,
    y,
    comparison.statistic.argument,
    **comparison.keywords,
    level=precision.level,
    side=side,
    **precision.sampling,
)
sizes = [len(run(sample).dropna()) for sample in comparison.analysed]
shown = lead(
    comparison.quantity,
    rows[0],
    plain,
    list(zip(priors, sizes, strict=False)),
    notes=comparison.notes,
    design=comparison.design,
    reading=comparison.reading,
)
estimation_plot(comparison, rows, shown, negligible).show()
test = shuffle.beside_answer(
    comparison.samples,
    comparison.names,
    comparison.statistic,
    precision,
    paired=comparison.paired,
    side=side,
    design=comparison.design,
    subject=comparison.subject,
)
summary.table(rows, first=sentence_case(comparison.quantity), beyond=UNBOUNDED)
views.read(rows[0], comparison, negligible)
summary.notes(rows, comparison.notes, *(prior.notes for prior in priors))


def draw(view: str) -> None:
    if view == "chances":
        views.chances(methods, comparison, negligible)
    elif view == "shuffle":
        shuffle.show(test)
    elif view == "close":
        chart = overlay(rows, comparison.quantity, name="effect", answer=shown, curves=methods)
        chart.rule(looks.DATA.titled(""), x=comparison.no_effect)
        chart.show()
    else:
        pair_lines(comparison).show()
        text.caption("Each line joins one pair. Pairing helps most when the lines run parallel.")


titles = {"chances": "Probabilities", "close": "The effect close up"} | shuffle.TAB
tabs.show(titles | ({"pairs": "The pairs"} if comparison.paired else {}), draw)

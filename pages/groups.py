"""Several groups: Hjort (1991), 9G, for more than two."""

import streamlit as st

from engine.dirichlet import PRIOR_METHODS
from ui.analyses.groups import figures, views
from ui.analyses.groups.controls import choose_grouping
from ui.runtime import tabs
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, named
from ui.shared import looks, summary
from ui.shared.charts.overlay import overlay
from ui.shared.data import choose_data
from ui.shared.dirichlet_answer import UNBOUNDED
from ui.shared.precision import choose_precision

with st.sidebar:
    grouping, prior = choose_grouping(choose_data("chicks", "group", simulated=False))
    precision = choose_precision(draws=4000, results=2 * len(grouping.names))

fits = {
    method: named(
        f"groups_{method}",
        bl.compare_groups(
            grouping.values,
            grouping.labels,
            grouping.statistic.argument,
            method=method,
            priors=prior.recipe if method in PRIOR_METHODS else None,
            **grouping.design.arguments,
            **precision.sampling,
        ),
    )
    for method in ("exact", "rubin", "efron")
}
level, posterior = precision.level, fits["exact" if prior.a else "rubin"]
contrasts = views.leading(grouping, posterior, prior, level)
rivals = {looks.METHODS[id]: run(fits[id].intervals(level, **grouping.contrasts)) for id in ("rubin", "efron")}
views.lead(grouping, contrasts, prior, level)

left, right = st.columns([2, 3])
with right:  # first, as it is the main figure
    figures.contrasts(grouping, contrasts.centres, {contrasts.look: contrasts.intervals} | rivals).show()
with left:
    figures.data_by_group(grouping, fits["rubin"]).show()
views.contrast_table(grouping, contrasts, rivals)
each = [(looks.series(i, name), posterior[label]) for i, (label, name) in enumerate(grouping.names.items())]
rows = summary.rows(each, level)
summary.keep_rows(rows)
summary.notes([], contrasts.notes, grouping.notes)


def draw(view: str) -> None:
    if view == "largest":
        views.chances(grouping, posterior, precision.draws)
    else:
        overlay(rows, grouping.quantity, height=260 + 24 * len(rows)).show()
        summary.table(rows, first="Group", beyond=UNBOUNDED)


tabs.show({"largest": "Which is the largest?", "each": "Each group"}, draw)

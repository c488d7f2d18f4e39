"""Choosing the prior: Hjort (1991), section 6."""

import streamlit as st

from ui.analyses.prior_choice import views
from ui.analyses.prior_choice.controls import EXAMPLE, carry_button, choose_candidate
from ui.analyses.prior_choice.figures import against_data, against_size
from ui.runtime import tabs
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, named
from ui.shared import looks, summary, text
from ui.shared.data import choose_data
from ui.shared.dirichlet_answer import estimate_of, lead
from ui.shared.precision import choose_precision

CURVE_DRAWS = 1500  # for each of the curve's eight posteriors
RIVALS = (
    "The posterior was also followed over a range of prior sample sizes a (Hjort 1991, section 6), and the prior was "
    "checked against samples drawn under it (Box 1980)."
)

with st.sidebar:
    data = choose_data(EXAMPLE, "value")
    candidate = choose_candidate(data)
    carry_button(candidate)
    precision = choose_precision(draws=4000)

x, statistic, prior = candidate.x, candidate.statistic.argument, candidate.prior
settled = precision.sampling
rows = summary.rows(
    [
        (looks.METHODS["exact"], bl.one_sample(x, statistic, method="exact", prior=prior.recipe, **settled)),
        (looks.METHODS["hjort"], bl.one_sample(x, statistic, method="hjort", prior=prior.recipe, **settled)),
        (looks.METHODS["rubin"], bl.one_sample(x, statistic, method="rubin", **settled)),
    ],
    precision.level,
)
curve = bl.prior_sensitivity(x, statistic, base=prior.guess.base, draws=CURVE_DRAWS, rng=precision.seed)
conflict = named("conflict", bl.prior_conflict(x, prior.recipe, rng=precision.seed))
summary.keep("p-value of the check for conflict", conflict.p_value)

# The results have a check for conflict of their own, and one warning of it is enough.
said = {note.kind for note in (*rows[0].draws.notes, *prior.notes)}
doubts = [note for note in run(conflict).notes if note.kind not in said]
plain = estimate_of(x, candidate.statistic, precision)
shown = lead(
    candidate.quantity,
    rows[0],
    plain,
    [(prior, candidate.n)],
    unit=candidate.statistic.unit,
    notes=(*candidate.notes, *doubts),
    rivals=RIVALS,
)

against_size(run(curve), rows, candidate, shown).show()
if prior.guess.fitted and not prior.a:  # it bears on the curve, and not yet on the answer
    text.warning(views.FITTED_CURVE)
summary.table(rows)
views.read(rows[0], rows[-1], candidate)
summary.notes(rows, candidate.notes, prior.notes, doubts)


def draw(view: str) -> None:
    if view == "size":
        views.estimates(candidate)
    elif view == "conflict":
        against_data(run(conflict), candidate, precision.level).show()
        reading = "Data that leave the grey area are at odds with the prior."
        text.caption(reading if run(conflict).flagged else run(conflict).explanation)
    elif view == "corrections":
        views.corrections(candidate, precision)
    else:
        views.training_split(candidate, precision)


titles = {"size": "Estimating a", "conflict": "Prior against data", "split": "Training split"}
tabs.show(titles | {"corrections": "Correcting the bootstrap"}, draw)

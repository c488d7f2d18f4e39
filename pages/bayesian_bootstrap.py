"""The Bayesian bootstrap: Hjort (1991), sections 1, 2, 4, 5 and 9."""

from dataclasses import replace
from typing import Any

import streamlit as st

from ui.analyses.bayesian_bootstrap import animations, views
from ui.runtime import settings, tabs
from ui.runtime.recipe import bl
from ui.shared import digits, looks, summary, text
from ui.shared.charts.overlay import histogram
from ui.shared.data import choose_data
from ui.shared.dirichlet_answer import UNBOUNDED, choose_side, estimate_of, lead, limits_of
from ui.shared.dirichlet_prior import choose_prior
from ui.shared.precision import choose_precision
from ui.shared.prior_figures import data_and_prior
from ui.shared.statistic import choose_sample

CORRECTIONS = {None: "None", "bias": "For bias", "bias_variance": "For bias and variance"}
CONSTRUCTIONS = {"auto": "Whichever is quicker", "sticks": "Breaking sticks", "partition": "A fine partition"}
RIVALS = "The posterior was drawn as in Hjort (1991), which with no prior is the bootstrap of Rubin (1981)."
VIEWS = {
    "chance": "Chance of exceeding",
    "bca": "Bayes, bootstrap and BCa",
    "cdf": "Draws of F",
    "weights": "Weights",
    "watch": "Watch it happen",
    "arrivals": "The prior gives way",
}

with st.sidebar:
    sample = choose_sample(choose_data("students", "value"))
    prior = choose_prior(sample.x, category=sample.statistic.id == "category")
    with st.expander("Method and kind of interval"):
        method = settings.choice(
            "method", "Method", {id: looks.METHODS[id].title for id in ("exact", "hjort", "rubin")}
        )
        options: dict[str, Any] = {} if method == "rubin" else {"prior": prior.recipe}
        if method == "hjort":
            about = "Gives the draws the exact posterior's mean, or its mean and variance."
            options["correction"] = settings.choice("correction", "Correction", CORRECTIONS, help=about)
        elif method == "exact":
            options["construction"] = settings.choice("construction", "Draw F by", CONSTRUCTIONS)
        kinds = {kind: summary.KINDS[kind] for kind in ("equal_tailed", "hpd", "interpolated")}
        kind = settings.choice("kind", "Interval", kinds)
        side = "both" if kind == "hpd" else choose_side()
    precision = choose_precision()

draws = bl.one_sample(sample.x, sample.statistic.argument, method=method, **options, **precision.sampling)
(posterior,) = summary.rows([(looks.METHODS[method], draws)], precision.level, kind, side=side)
used = replace(prior, a=0) if method == "rubin" else prior
plain = estimate_of(sample.x, sample.statistic, precision, side)
shown = lead(
    sample.quantity,
    posterior,
    plain,
    [(used, len(sample.values))],
    unit=sample.statistic.unit,
    notes=sample.notes,
    rivals=RIVALS,
)

result, inputs = st.columns([3, 2])
with result:
    histogram(posterior, sample.quantity, answer=shown, truth=sample.truth, height=400).show()
with inputs:
    data_and_prior(sample, prior, used.a).show()
summary.table([posterior], beyond=UNBOUNDED)
reading = (
    f"With posterior probability {digits.level_name(precision.level)} the {sample.quantity} is {limits_of(posterior)}"
)
if used.a:
    text.say(f"{reading}; the prior carries {digits.prior_share(used.a, len(sample.values))} of the weight.")
else:
    text.say(f"{reading}. With no prior that is too sure in small samples, which the answer above allows for.")
summary.notes([posterior], sample.notes, used.notes)


def draw(view: str) -> None:
    if view == "chance":
        views.chance_above(posterior, sample)
    elif view == "bca":
        views.against_bootstrap(posterior, sample, precision)
    elif view == "cdf":
        views.draws_of_f(sample, prior, method, precision)
    elif view == "weights":
        views.weight_plot(sample, prior, precision)
    elif view == "watch":
        animations.watch(sample, prior, precision)
    elif sample.statistic.id == "category" or len(sample.columns) > 1:
        text.hint("This animation needs one column of numbers. Choose a statistic such as the mean.")
    elif not prior.a:
        text.hint("There is no prior to give way. Raise the prior sample size a.")
    else:
        animations.prior_giving_way(sample, prior, precision)


tabs.show(VIEWS, draw)

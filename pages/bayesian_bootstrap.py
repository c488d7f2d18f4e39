"""The Bayesian bootstrap: Hjort (1991), sections 1, 2, 4, 5 and 9."""

from typing import Any

import streamlit as st

from ui.analyses.bayesian_bootstrap import animations, views
from ui.runtime import settings
from ui.runtime.recipe import bl
from ui.shared import digits, looks, summary, text
from ui.shared.charts.overlay import histogram
from ui.shared.data import choose_data
from ui.shared.dirichlet_prior import choose_prior
from ui.shared.precision import choose_precision
from ui.shared.statistic import choose_sample

CORRECTIONS = {None: "None", "bias": "For bias", "bias_variance": "For bias and variance"}
CONSTRUCTIONS = {"auto": "Whichever is quicker", "sticks": "Breaking sticks", "partition": "A fine partition"}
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
    precision = choose_precision()

draws = bl.one_sample(sample.x, sample.statistic.argument, method=method, **options, **precision.sampling)
(posterior,) = summary.rows([(looks.METHODS[method], draws)], precision.level, kind)
a = 0 if method == "rubin" else prior.a

result, inputs = st.columns([3, 2])
with result:
    histogram(posterior, sample.quantity, truth=sample.truth).show()
with inputs:
    views.prior_over_data(sample, prior, a)
summary.table([posterior])
text.say(
    f"With probability {digits.level_name(precision.level)} the {sample.quantity} lies between {posterior.between()}; "
    f"the prior carries {digits.prior_share(a, len(sample.values))} of the weight."
)
summary.notes([posterior], sample.notes, prior.notes if a else ())

with settings.tabs(VIEWS) as view:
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
    elif sample.statistic.id == "category":
        text.say("This animation needs a column of numbers. Choose a statistic such as the mean.")
    else:
        animations.prior_giving_way(sample, prior, precision)

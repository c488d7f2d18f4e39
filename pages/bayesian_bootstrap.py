"""The Bayesian bootstrap: Hjort (1991), sections 1, 2, 4, 5 and 9."""

from dataclasses import replace
from typing import Any

import streamlit as st

from ui.analyses.bayesian_bootstrap import animations, views
from ui.runtime import settings, tabs
from ui.runtime.folds import Fold
from ui.runtime.recipe import bl
from ui.shared import digits, looks, shuffle, summary, text
from ui.shared.charts.overlay import histogram
from ui.shared.data import choose_data
from ui.shared.dirichlet_answer import UNBOUNDED, choose_side, estimate_of, lead, limits_of
from ui.shared.dirichlet_prior import choose_sample_and_prior
from ui.shared.precision import choose_precision
from ui.shared.prior_figures import data_and_prior

CORRECTIONS = {None: "None", "bias": "For bias", "bias_variance": "For bias and variance"}
CONSTRUCTIONS = {"auto": "Whichever is quicker", "sticks": "Breaking sticks", "partition": "A fine partition"}
RIVALS = (
    "The posterior was drawn as in Hjort (1991), which with no prior is the bootstrap of Rubin (1981). For comparison, "
    "the bootstrap of Efron (1979) was drawn, and the delta method's normal approximation was taken."
)
VIEWS = {
    "chance": "Chance of exceeding",
    "bca": "Bayes, bootstrap and BCa",
    "cdf": "Draws of F",
    "weights": "Weights",
    "watch": "Watch it happen",
    "arrivals": "The prior gives way",
}

with st.sidebar:
    sample, prior = choose_sample_and_prior(choose_data("students", "value"))
    with Fold("Method and kind of interval"):
        method = settings.choice(
            "method", "Method", {id: looks.METHODS[id].title for id in ("exact", "hjort", "rubin")}
        )
        options: dict[str, Any] = sample.design.arguments | ({} if method == "rubin" else {"prior": prior.recipe})
        if method == "hjort" and not sample.design:
            about = "Gives the draws the exact posterior's mean, or its mean and variance."
            options["correction"] = settings.choice("correction", "Correction", CORRECTIONS, help=about)
        elif method == "exact" and not sample.design:
            options["construction"] = settings.choice("construction", "Draw F by", CONSTRUCTIONS)
        kinds = {kind: summary.KINDS[kind] for kind in ("equal_tailed", "hpd", "interpolated")}
        kind = settings.choice("kind", "Interval", kinds)
        side = "both" if kind == "hpd" else choose_side()
    precision = choose_precision()

draws = bl.one_sample(sample.x, sample.statistic.argument, method=method, **options, **precision.sampling)
(posterior,) = summary.rows([(looks.METHODS[method], draws)], precision.level, kind, side=side)
used = replace(prior, a=0) if method == "rubin" else prior
plain = estimate_of(sample.x, sample.statistic, precision, side, **sample.design.arguments)
shown = lead(
    sample.quantity,
    posterior,
    plain,
    [(used, len(sample.values))],
    unit=sample.statistic.unit,
    notes=sample.notes,
    rivals=RIVALS,
    design=sample.design,
)
test = shuffle.of_correlation(sample, precision, side)
rivals, left_out = views.rivals(sample, precision, side, with_rubin=used.a > 0)

result, inputs = st.columns([3, 2])
with result:
    histogram(posterior, sample.quantity, answer=shown, rivals=rivals, truth=sample.truth, height=400).show()
with inputs:
    data_and_prior(sample, prior, used.a).show()
summary.table([posterior, *rivals], beyond=UNBOUNDED)
reading = (
    f"With posterior probability {digits.level_name(precision.level)} the {sample.quantity} is {limits_of(posterior)}"
)
if used.a:
    text.say(f"{reading}; the prior carries {digits.prior_share(used.a, len(sample.values))} of the weight.")
else:
    text.say(f"{reading}. With no prior that is too sure in small samples, which the answer above allows for.")
summary.notes([posterior, *rivals], sample.notes, used.notes, left_out)


def draw(view: str) -> None:
    if view == "chance":
        views.chance_above(posterior, sample)
    elif view == "bca":
        views.against_bootstrap(posterior, sample, precision)
    elif view == "shuffle" and test:
        shuffle.show(test)
    elif sample.design.refuses("This view takes"):
        return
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


tabs.show(VIEWS | (shuffle.TAB if test else {}), draw)

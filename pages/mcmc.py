"""Bootstrap against MCMC: Efron (2011)."""

from typing import cast

import streamlit as st

from engine import VarianceComponents
from ui.analyses.mcmc import views
from ui.analyses.mcmc.controls import choose_components, choose_nu0
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, named
from ui.shared import summary
from ui.shared.parametric import result, tabs
from ui.shared.parametric.prior import choose_weighting, replications
from ui.shared.precision import choose_precision

with st.sidebar:
    fitted = choose_components()
    model = cast(VarianceComponents, fitted.recipe)
    noise = run(model).noise_variance
    prior = named("prior", model.effect_prior(choose_nu0()))
    start = float(f"{0.2 * noise:.2g}")
    below = settings.number("below", "Chance of a variance up to", start, at_least=0, of_data=True, basis=start)
    precision = choose_precision(draws=25_000)
    weighting = choose_weighting()

drawn, level = replications(fitted, precision), precision.level
shown = result.compute(bl.reweight(drawn, "effect_variance", prior=prior, **weighting), "random-effect variance", level)
chain = named("chain", bl.gibbs(model, prior, **precision.sampling))
rows = (
    summary.rows([(views.REWEIGHTED, shown.recipe.bayes), (views.GIBBS, chain.effect_variance)], level) + shown.rows[3:]
)
views.posterior(rows)
summary.table(rows)
views.read(rows, below)
result.report(shown, *rows[1].draws.notes)

total = bl.reweight(drawn, "variance", prior="independence_jeffreys", **weighting)
titles = {
    "trace": "Trace and autocorrelation",
    "race": "Accuracy for the time",
    "total": "Total variance",
    "atom": "The atom at zero",
    "weights": "Weights",
    "accuracy": "Accuracy",
}
with settings.tabs(titles) as view:
    if view == "trace":
        views.trace(rows[1])
    elif view == "race":
        options = {"proposal": weighting.get("proposal", "auto"), "draws": precision.draws, "rng": precision.seed}
        views.race(bl.race_gibbs(model, prior, below=below, **options), below)
    elif view == "total":
        views.total_variance(total, level)
    elif view == "atom":
        views.atom(total, noise, level)
    else:
        tabs.show(view, shown)

"""Bootstrap against MCMC: Efron (2011)."""

from typing import cast

import streamlit as st

from engine import VarianceComponents
from ui.analyses.mcmc import views
from ui.analyses.mcmc.controls import choose_components, choose_nu0
from ui.runtime import settings, tabs
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, named
from ui.shared import summary
from ui.shared.parametric import diagnostics, result
from ui.shared.parametric.prior import choose_weighting, replications
from ui.shared.precision import choose_precision

with st.sidebar:
    fitted, notes = choose_components()
    model = cast(VarianceComponents, fitted.recipe)
    noise = run(model).noise_variance
    nu0 = choose_nu0()
    prior = named("prior", model.effect_prior(nu0))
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
vaguer = bl.reweight(drawn, "effect_variance", prior=model.effect_prior(nu0 / 10))
views.lead(shown, rows[0], vaguer, nu0, notes)
result.methods(
    shown,
    f"the inverse gamma prior with ν₀ = {nu0:g}",
    f"The measurement sd was taken as {noise**0.5:.6g}. As in Efron (2011), the result was checked against "
    f"{precision.draws:,} cycles of a Gibbs sampler, and against quadrature.",
    rivals=False,
)
summary.table(rows)
views.read(rows, below)
summary.notes(rows, [shown.result.health.verdict] * shown.result.health.good)

total = bl.reweight(drawn, "variance", prior="independence_jeffreys", **weighting)
titles = {
    "trace": "Trace and autocorrelation",
    "race": "Accuracy for the time",
    "total": "Total variance",
    "atom": "The atom at zero",
    "weights": "Weights",
    "accuracy": "Accuracy",
}


def draw(view: str) -> None:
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
        diagnostics.show(view, shown)


tabs.show(titles, draw)

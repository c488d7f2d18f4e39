"""The variance-components model, from data or from its two estimates, and its prior."""

import streamlit as st

from engine.core import Notes
from ui.runtime import settings
from ui.runtime.recipe import bl
from ui.runtime.visit import this_run
from ui.shared import text
from ui.shared.data import choose_data
from ui.shared.example_priors import outside_guess
from ui.shared.parametric.fitting import ChosenModel, fit
from ui.shared.parametric.prior import stand_in
from ui.shared.statistic import doubts_about

_INPUTS = {"estimates": "Estimates", "data": "Data"}
_NU0 = (0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0)
_NOISE = "Each observation is its own true value, the random effect, plus an error with this known sd."


def choose_components() -> tuple[ChosenModel, Notes]:
    chosen = this_run().visitor.chosen
    usual = "data" if chosen is not None and not chosen.is_public else "estimates"
    about = "The estimates that the page opens with are those of Efron (2011)."
    if settings.choice("input", "Start from", _INPUTS, usual, style="buttons", help=about) == "data":
        data = choose_data("michelson", "value")
        x = data.column("x", "Column", "value")
        total = fit(bl.Normal(data.table[x])).model
        guess = float(f"{0.85 * total.parameters(total.fit)['variance'][0] ** 0.5:.2g}")
        start, reason = guess, ""
        if outside := outside_guess(data, x):
            start, reason = float(f"{outside.sd / 2:.2g}"), f"For illustration, half of an outside sd. {outside.reason}"
        scope: settings.Scope = {"of_data": True, "basis": x, "was": guess, "help": _NOISE}
        sd = settings.number("noise", "Known measurement sd", start, above=0, **scope)
        if reason and sd == start:
            text.hint(reason)
        effect = "the split into real spread and error is arbitrary"
        notes = (stand_in("measurement sd", sd, effect),) if sd == guess and not (reason and sd == start) else ()
        doubts = doubts_about(data, [x], [data.table[x]])
        return fit(bl.VarianceComponents(data.table[x], measurement_sd=sd), x), doubts + notes
    this_run().settings["Data"] = "Estimates, as entered"
    with st.container(horizontal=True, wrap=False):
        n = settings.count("size", "Sample size n", 100, at_least=2)
        mean = settings.number("mean", "Mean", 1.005, at_least=-1e100, at_most=1e100)
    with st.container(horizontal=True, wrap=False):
        about = "The data's variance, dividing by n."
        variance = settings.number("variance", "Variance", 1.295, above=0, at_least=1e-100, at_most=1e100, help=about)
        sd = settings.number("noise", "Known sd", 1, above=0, at_least=1e-50, at_most=1e50, help=_NOISE)
    return fit(bl.VarianceComponents.from_estimates(n, mean, variance, measurement_sd=sd)), ()


def choose_nu0() -> float:
    about = (
        "The prior on the random-effect variance is ν₀ / Gamma(ν₀), in units of the measurement variance. "
        "0.01 is the customary vague choice, which Efron (2011) examines."
    )
    return settings.scale("nu0", "Inverse gamma prior's ν₀", _NU0, 0.01, help=about)

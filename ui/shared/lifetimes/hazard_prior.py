"""The Beta process prior: its weight c(t) and its guess at the lifetime."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine.core import Floats, Notes, warning
from engine.lifetimes import MAX_WEIGHT, BetaProcessPrior
from ui.runtime import messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.runtime.visit import this_run
from ui.shared import text
from ui.shared.data import Data

from .editable_table import Column, Rows, edit_table
from .outcome import Outcome, two_digits

WEIGHTS = (0, 0.1, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
_FORMS = {
    "decay": "Fading: k·exp(−λt)",
    "constant": "Constant: k",
    "dirichlet": "Dirichlet: a·(1 − F0(t))",
    "steps": "Steps, from a table",
}
_FAMILIES = {"exponential": "Exponential", "weibull": "Weibull", "lognormal": "Lognormal"}
_SHAPES = {"weibull": ("Shape (above 1, the hazard rises)", 1.5), "lognormal": ("Sd of the log lifetime", 1.0)}
_PUBLISHED_MEDIANS = {"leukemia": 13.863}  # Kim and Lee's A0(t) = 0.05t
_MOST_STEPS = 20


@dataclass(frozen=True)
class HazardPrior:
    recipe: Recipe[BetaProcessPrior]
    notes: Notes


def choose_hazard_prior(data: Data, outcome: Outcome, label: str = "Prior weight c(t)") -> HazardPrior:
    published = _PUBLISHED_MEDIANS.get(data.source.name) if data.source.kind == "example" else None
    fitted = two_digits(outcome.risk_sets.exponential_median)
    typical = published if published and outcome.time == data.roles["time"] else fitted
    scope: settings.Scope = {"shared": True, "of_data": True, "basis": outcome.time}
    about = "At time t the prior guess counts for as much as c(t) people at risk. At 0 it plays no part."
    form = settings.choice("c", label, _FORMS, shared=True, help=about)
    if form == "steps":
        weight = _steps(outcome, scope)
    else:
        label = "Prior sample size a" if form == "dirichlet" else "Prior weight k"
        size = settings.scale("k", label, WEIGHTS, 10, typed=(0, MAX_WEIGHT), shared=True)
    if form == "decay":
        rate = settings.number("decay", "Rate of fading λ", two_digits(math.log(2) / typical), at_least=0, **scope)

    with st.expander("Prior guess at the lifetime"), messages.beside():
        family = settings.choice("guess", "Family", _FAMILIES, shared=True)
        median = settings.number("guessmedian", "Median lifetime", typical, above=0, **scope)
        shape = []
        if family in _SHAPES:
            label, start = _SHAPES[family]
            shape = [settings.number("guessshape", label, start, at_least=0.05, at_most=50, shared=True, basis=family)]
        base = named("guess", bl.lifetime_guess(family, median, *shape))
        run(base)
    this_run().settings["Prior guess at the lifetime"] = words = f"{_FAMILIES[family]}, median {median:g}"
    text.hint(f"Guess: {words}")

    if form == "decay":
        weight = bl.decaying_c(size, rate)
    elif form == "dirichlet":
        weight = bl.dirichlet_c(size, base)
    borrowed = median == fitted != published and (form == "steps" or size > 0)
    note = warning(
        "fitted_prior",
        "The median of the prior guess starts from these same data, which counts them twice. Set it from what you "
        "knew beforehand.",
    )
    prior = bl.BetaProcessPrior(c=size if form == "constant" else weight, base=base)
    return HazardPrior(named("prior", prior), (note,) if borrowed else ())


def _steps(outcome: Outcome, scope: settings.Scope) -> Recipe[Callable[[Any], Floats]]:
    default: Rows = [[0, 20], [two_digits(outcome.risk_sets.last / 2), 2]]
    rows = edit_table(
        "csteps", "Steps of c(t)", [Column("From time"), Column("c(t)")], default, most=_MOST_STEPS, **scope
    )
    complete = [row for row in rows if None not in row]
    if len(complete) < len(rows):
        text.hint("A row counts once both its cells are filled in.")
    weight = bl.step_c([start for start, _ in complete], [value for _, value in complete])
    with messages.beside():
        run(weight)
    return weight

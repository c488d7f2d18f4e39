"""A candidate prior: where its guess F0 and its size a come from, and carrying it to the other pages."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine import InputError
from engine.core import Notes
from engine.dirichlet import MAX_PRIOR_SIZE, SKEWED, SMOOTHED, PriorSize
from ui.runtime import messages, settings
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named, stats
from ui.runtime.source import Source
from ui.runtime.visit import choose_source, this_run
from ui.shared import digits, text
from ui.shared.data import Data
from ui.shared.design import choose_design
from ui.shared.dirichlet_prior import ChosenPrior, carrier, choose_size, size_setter
from ui.shared.prior_guess import FAMILY_TITLES, ChosenGuess, choose_guess, described
from ui.shared.statistic import OF_NUMBERS, ChosenStatistic, choose_statistic, doubts_about

from .earlier_data import choose_earlier

EXAMPLE = "michelson"  # its first experiment serves as earlier data for the other four
ESTIMATORS = {"moments": "Moment estimate", "likelihood": "Likelihood estimate"}
_ORIGINS = {"own": "The guess set below", "moments": "A fit by moments", "earlier": "Earlier data"}
_LAWS = {SMOOTHED: "Smoothed distribution"} | {name: f"Fitted {title}" for name, title in FAMILY_TITLES.items()}
_MEASURES = {"guess": "Where F0 has its weight", "tails": "More in the tails", "range": "Evenly over a range"}
_FOR_INFINITY = 10  # times n


@dataclass(frozen=True)
class Candidate:
    x: Recipe[pd.Series]
    n: int
    column: Any
    statistic: ChosenStatistic
    prior: ChosenPrior
    source: Source  # the data without any rows that were spent on the prior
    notes: Notes
    measure: dict[str, Any]  # the keyword for the moment estimate's weight measure, unless that is F0

    @property
    def quantity(self) -> str:
        return f"{self.statistic.name} {'in' if self.statistic.id == 'probability' else 'of'} {self.column}"

    def estimate(self, method: str) -> Recipe[PriorSize]:
        return _estimate(self.x, self.prior.guess, method, self.measure)


def _estimate(x: Recipe[pd.Series], guess: ChosenGuess, method: str, measure: dict[str, Any]) -> Recipe[PriorSize]:
    if method == "moments":
        return bl.estimate_prior_size(x, guess.base, method=method, **measure)
    return bl.estimate_prior_size(x, None, method=method)


def _choose_measure(x: Recipe[pd.Series], column: Any) -> dict[str, Any]:
    with Fold("Weight measure W"):
        about = "The moment estimate of a weighs the distance between the data and F0 by W."
        kind = settings.choice("measure", "A misfit counts", _MEASURES, style="radio", help=about)
        if kind != "range":
            return {"measure": kind} if kind == "tails" else {}
        values, scope = run(x), settings.Scope(of_data=True, basis=column)
        low = settings.number("measure_from", "From", values.min(), **scope)
        high = settings.number("measure_to", "To", values.max(), above=low, **scope)
    return {"measure": stats.uniform(low, high - low)}


def choose_candidate(data: Data) -> Candidate:
    column = data.column("x", "Column", "value")
    statistic = choose_statistic(data.frame[column], OF_NUMBERS)
    design = choose_design(data, [column])
    if design:
        raise InputError(
            f"A prior counts independent rows of equal weight, so this page can't honour {design.words}. Clear that "
            "under “Study design”, or use the Bayesian bootstrap page with no prior."
        )
    start = "earlier" if data.source.id == EXAMPLE else "own"
    origin = settings.choice("origin", "F0 comes from", _ORIGINS, start, of_data=True)
    earlier = None
    if origin == "earlier":
        with Fold("Earlier data", expanded=start != origin):
            earlier = choose_earlier(data, column)
            family = settings.choice("law", "F0 is their", _LAWS)
    table = (earlier.rest if earlier else data.table).select([column])
    x = named("x", table[column])
    with messages.beside():
        notes, n = run(table).notes + statistic.notes + doubts_about(data, [column], [x]), len(run(table))
        run(bl.estimate_prior_size(x, method="likelihood"))  # refuses data from which no prior can be chosen

    if origin == "moments":
        a = choose_size(column)
        guess, measure = _by_moments(x, a), _choose_measure(x, column)
    elif earlier:
        learnt = bl.prior_from_data(earlier.values, family)
        with messages.beside():
            size = run(learnt).a
        same = np.array_equal(np.sort(run(earlier.values)), np.sort(run(x)))
        kind = "Smoothed from" if family == SMOOTHED else f"{FAMILY_TITLES[family]}, fitted to"
        guess = described(ChosenGuess(learnt.base, f"{kind} the {size:,} values of {earlier.words}", fitted=same))
        (a, measure), notes = _choose_a(x, column, n, guess, size), notes + earlier.notes
    else:
        guess = choose_guess(x)
        a, measure = _choose_a(x, column, n, guess, None)
    prior = ChosenPrior(named("prior", bl.DirichletPrior(a=a, base=guess.base)), a, guess, _dropper(column, origin))
    return Candidate(
        x, n, column, statistic, prior, earlier.source if earlier else data.source, notes + design.notes, measure
    )


def _dropper(column: Any, origin: str) -> Callable[[], None]:
    set_size, set_way, set_origin = (
        size_setter(column),
        settings.put("a_by", of_data=True),
        settings.put("origin", of_data=True),
    )

    def drop() -> None:
        set_size(0)
        set_way("hand")
        set_origin("own" if origin == "moments" else origin)  # the fit by moments divides by a

    return drop


def _by_moments(x: Recipe[pd.Series], a: float) -> ChosenGuess:
    titles = FAMILY_TITLES | {SKEWED: "Shifted gamma"}
    about = "F0 is made wider than the data, with variance s²(a + 1)/a. The shifted gamma fits the skewness too."
    family = settings.choice("family", "Family of F0", titles, help=about)
    base = bl.moment_guess(family, x, a=a)
    with messages.beside():
        mean, variance, skewness = map(float, run(base).stats("mvs"))
    sd = math.sqrt(variance)
    words = f"mean {digits.number(mean, sd / 100)}, sd {digits.number(sd, sd / 100)}"
    words += f", skewness {digits.number(skewness, 0.01)}" if family == SKEWED else ""
    return described(ChosenGuess(base, f"{titles[family]} by moments, {words}", fitted=True))


def _choose_a(
    x: Recipe[pd.Series], column: Any, n: int, guess: ChosenGuess, earlier_size: float | None
) -> tuple[float, dict[str, Any]]:
    """a, and the weight measure for its moment estimate."""
    ways = ({"size": "The size of the earlier data"} if earlier_size else {}) | {"hand": "My own choice"} | ESTIMATORS
    way = settings.choice("a_by", "a comes from", ways, of_data=True)
    if way == "hand":
        return choose_size(column), _choose_measure(x, column)
    place, measure = st.container(), _choose_measure(x, column)
    with messages.beside():
        found = earlier_size if earlier_size and way == "size" else run(_estimate(x, guess, way, measure)).a
    a = min(_FOR_INFINITY * n if found == math.inf else found, MAX_PRIOR_SIZE)
    a = a if way == "size" else float(f"{a:.3g}")
    stand_in = f"The estimate is infinite, so a large value stands in: a = {a:,.10g}."
    with place:
        text.hint(stand_in if found == math.inf else f"a = {a:,.10g}")
    this_run().settings["Prior sample size a"] = f"{a:,.10g}"
    return a, measure


def carry_button(candidate: Candidate) -> None:
    """The data go with the prior, since other pages would otherwise open on examples of their own."""
    carry_prior = carrier(candidate.prior, candidate.column)

    def carry() -> None:
        choose_source(candidate.source)
        carry_prior()
        st.session_state["carried prior"] = True

    st.button("Use this prior on the other pages", type="primary", on_click=carry, width="stretch")
    if st.session_state.pop("carried prior", None):
        spent = " They leave out the rows that are left out here." if candidate.source.steps else ""
        messages.notice(f"The other pages now use a = {candidate.prior.a:,.10g} and this F0.{spent}")

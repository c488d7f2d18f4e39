"""The Dirichlet prior: its sample size a, and with its guess F0 what the page says of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from engine import DirichletPrior
from engine.core import Notes
from engine.dirichlet import FITTED_NOTE, MAX_PRIOR_SIZE
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.runtime.visit import CarriedGuess, this_run, visitor

from . import answer, text
from .data import Data
from .design import choose_design
from .example_priors import example_prior
from .prior_guess import ChosenGuess, carried_for, choose_guess, subject_of
from .statistic import ChosenSample, choose_sample, under_design

PRIOR_SIZES = (0, 0.1, 0.5, 1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 500, 1000)
PRIOR_FAULTS = ("fitted_prior", "prior_conflict", "impossible_prior")  # the kinds of warning that a = 0 mends
ERRORS = "errors"  # the subject of a regression's prior
RAISING = "At 0 there is no prior. Raising a pulls the answer towards the guess F0, like so many more observations."
UNDER_DESIGN = "A prior counts independent rows, so under a study design there is none: a = 0."


@dataclass(frozen=True)
class ChosenPrior:
    recipe: Recipe[DirichletPrior]
    a: float
    guess: ChosenGuess
    drop: Callable[[], None]  # for a button: sets a to 0

    @property
    def notes(self) -> Notes:
        return ((FITTED_NOTE,) if self.guess.fitted else self.guess.notes) if self.a else ()

    @property
    def words(self) -> str:
        return f"worth a = {self.a:,.10g} observations from F0 ({self.guess.words})"


def _scope(subject: Any) -> settings.Scope:
    """A prior is about one column of one data set, and so starts afresh with another."""
    return {"shared": True, "of_data": True, "basis": subject}


def choose_size(
    subject: Any,
    *,
    default: float | None = None,
    was: float = 5,
    suffix: str = "",
    whose: str = "",
    line: str = RAISING,
) -> float:
    if default is None:
        default = example.a if (example := example_prior(subject)) else 0
    label, scope = f"Prior sample size a{whose}", _scope(subject) | {"was": was}
    a = settings.scale(f"a{suffix}", label, PRIOR_SIZES, default, typed=(0, MAX_PRIOR_SIZE), **scope)
    if line:
        text.hint(line)
    return a


def size_setter(subject: Any, suffix: str = "") -> Callable[[float], None]:
    return settings.put(f"a{suffix}", **_scope(subject))


def choose_prior(
    x: Recipe[Any],
    *,
    category: bool = False,
    was: float = 5,
    suffix: str = "",
    whose: str = "",
    line: str = RAISING,
    beside: Any = None,
    barred: bool = False,
) -> ChosenPrior:
    """The prior for the Series or two-column DataFrame that x gives.

    For a second prior on a page, `suffix` extends the ids and `whose` the labels (Markdown: see `markup.code`).
    A prior that was carried for the column that it stands `beside` serves for it too. Where a prior is `barred`, a is 0
    and there are no controls, only the `line`.
    """
    subject = subject_of(run(x), category)
    if barred:
        if line:
            text.hint(line)
        return ChosenPrior(named(f"prior{suffix}", bl.DirichletPrior(a=0)), 0, ChosenGuess(None, "none"), lambda: None)
    carried = carried_for(subject) or (None if category or beside is None else carried_for(beside))
    a = choose_size(subject, default=carried.a if carried else None, was=was, suffix=suffix, whose=whose, line=line)
    guess = choose_guess(x, category=category, suffix=suffix, whose=whose, in_use=a > 0, carried=carried)
    set_size = size_setter(subject, suffix)
    return ChosenPrior(named(f"prior{suffix}", bl.DirichletPrior(a=a, base=guess.base)), a, guess, lambda: set_size(0))


def choose_sample_and_prior(data: Data, *, resizable: bool = False) -> tuple[ChosenSample, ChosenPrior]:
    """The sample has its study design, which decides whether there can be a prior but is folded below it."""
    sample, above = choose_sample(data, resizable=resizable), st.container()
    design = choose_design(data, sample.columns, sample.x)
    with above:
        line, category = UNDER_DESIGN if design else RAISING, sample.statistic.id == "category"
        prior = choose_prior(sample.x, category=category, line=line, barred=bool(design))
    return replace(sample, design=design, notes=under_design(sample.notes, design)), prior


def offer_to_drop(*priors: ChosenPrior) -> None:
    def drop() -> None:
        for prior in priors:
            prior.drop()

    for kind in PRIOR_FAULTS:
        answer.offer(kind, "Use no prior", drop)


def carrier(prior: ChosenPrior, column: Any) -> Callable[[], None]:
    """A button's `on_click` that makes this the prior on the other pages, for as long as the data stay the same."""
    a, guess, common = min(prior.a, MAX_PRIOR_SIZE), prior.guess, settings.Scope(shared=True, of_data=True)
    carried = CarriedGuess(guess.base, guess.words, guess.fitted, this_run().data_key, column, a)
    set_size, set_column = size_setter(column), settings.put("x", **common)
    # Each of these starts on the carried prior, unless it has been set.
    resets = [settings.reset(id, **common) for id in ("f0by", "a2", "f0by2")] + [settings.reset("a", **_scope(ERRORS))]

    def carry() -> None:
        visitor().carried = carried
        set_size(a)
        set_column(column)
        for reset in resets:
            reset()

    return carry

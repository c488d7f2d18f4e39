"""The Dirichlet prior: its sample size a and its guess F0."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine import DirichletPrior
from engine.core import Notes
from engine.data import level_name
from engine.dirichlet import FAMILIES, FITTED_NOTE, MAX_PRIOR_SIZE, fitted_parameters
from ui.runtime import markup, messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.runtime.visit import CarriedGuess, this_run, visitor

from . import digits, text
from .statistic import categories_of, rounded

PRIOR_SIZES = (0, 0.1, 0.5, 1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 500, 1000)
_WAYS = {"fit": "Fit it to the data", "range": "Say where 90% lies", "set": "Set its parameters"}


@dataclass(frozen=True)
class ChosenGuess:
    base: Recipe[Any]
    words: str
    fitted: bool = False


@dataclass(frozen=True)
class ChosenPrior:
    recipe: Recipe[DirichletPrior]
    a: float
    guess: ChosenGuess

    @property
    def notes(self) -> Notes:
        return (FITTED_NOTE,) if self.guess.fitted and self.a else ()


def choose_size(default: float = 5, *, suffix: str = "", label: str = "Prior sample size a") -> float:
    about = "How many observations the prior guess F0 is worth. At 0 the prior plays no part."
    return settings.scale(f"a{suffix}", label, PRIOR_SIZES, default, typed=(0, MAX_PRIOR_SIZE), shared=True, help=about)


def choose_prior(
    x: Recipe[Any], *, category: bool = False, a: float = 5, suffix: str = "", whose: str = ""
) -> ChosenPrior:
    """The prior for the Series or two-column DataFrame that x gives.

    For a second prior on a page, `suffix` extends the ids and `whose` the labels (Markdown: see `markup.code`).
    """
    size = choose_size(a, suffix=suffix, label=f"Prior sample size a{whose}")
    guess = choose_guess(x, category=category, suffix=suffix, whose=whose)
    return ChosenPrior(named(f"prior{suffix}", bl.DirichletPrior(a=size, base=guess.base)), size, guess)


def choose_guess(x: Recipe[Any], *, category: bool = False, suffix: str = "", whose: str = "") -> ChosenGuess:
    values = run(x)
    with st.expander(f"Prior guess F0{whose}"), messages.beside():
        if category:
            guess = _over_categories(values, suffix)
        elif isinstance(values, pd.DataFrame):
            guess = _for_pairs(x, values, suffix)
        else:
            guess = _for_numbers(x, values, suffix)
        run(guess.base)
    text.hint(f"F0: {guess.words}")
    this_run().settings[f"Prior guess F0{suffix}"] = guess.words
    return guess


def carrier(a: float, guess: ChosenGuess) -> Callable[[], None]:
    """A button's `on_click` that makes this the prior on the other pages, for as long as the data stay the same."""
    set_size, set_way = settings.put("a", shared=True), settings.put("f0by", shared=True, of_data=True)
    carried = CarriedGuess(guess.base, guess.words, guess.fitted, this_run().data_key)

    def carry() -> None:
        visitor().carried = carried
        set_size(min(a, MAX_PRIOR_SIZE))
        set_way("carried")

    return carry


def _for_numbers(x: Recipe[Any], values: pd.Series, suffix: str) -> ChosenGuess:
    carried = this_run().visitor.carried
    offered = carried is not None and carried.data_key == this_run().data_key and not suffix
    ways = _WAYS | ({"carried": "As set in Choosing the prior"} if offered else {})
    way = settings.choice(f"f0by{suffix}", "How to set it", ways, style="radio", shared=True, of_data=True)
    if carried and way == "carried":
        this_run().unlinked.append("the prior guess carried over from Choosing the prior")
        return ChosenGuess(carried.base, carried.words, carried.fitted)
    titles = {name: family.title for name, family in FAMILIES.items()}
    family = settings.choice(f"f0{suffix}", "Family", titles, shared=True, of_data=True)
    if way == "fit":
        return ChosenGuess(bl.fitted_guess(family, x), f"{titles[family]}, fitted to the data", fitted=True)
    numbers = values.to_numpy(dtype=float)
    scope: settings.Scope = {"shared": True, "of_data": True, "basis": values.name}
    if way == "range":
        spread = float(numbers.std()) or 1.0
        ends = np.quantile(numbers, [0.05, 0.95]) + (np.array([-1, 1]) if np.ptp(numbers) == 0 else 0)
        low = settings.number(f"f0lo{suffix}", "90% lies between", rounded(ends[0], spread), **scope)
        high = settings.number(f"f0hi{suffix}", "and", rounded(ends[1], spread), **scope)
        base = bl.guess_between(family, low, high)
        inside = float(run(base).cdf(high) - run(base).cdf(np.nextafter(low, -np.inf)))
        return ChosenGuess(base, f"{titles[family]}, with {100 * inside:.0f}% between {low:g} and {high:g}")
    scope["basis"] = (values.name, family)
    start, parameters = _starting_parameters(family, numbers), {}
    for name, words in FAMILIES[family].parameters.items():
        above = -np.inf if name in FAMILIES[family].signed else 0
        parameters[name] = settings.number(f"f0{name}{suffix}", words, start[name], above=above, **scope)
    described = ", ".join(f"{name.replace('_', ' ')} {digits.number(value)}" for name, value in parameters.items())
    return ChosenGuess(bl.prior_guess(family, **parameters), f"{titles[family]}, {described}")


def _starting_parameters(family: str, numbers: np.ndarray) -> dict[str, float]:
    low, high = FAMILIES[family].support
    if not low < numbers.mean() < high:
        return dict.fromkeys(FAMILIES[family].parameters, 1.0)
    spread = float(numbers.std())
    return {
        name: rounded(value, spread) if name in FAMILIES[family].signed else float(f"{value:.3g}")
        for name, value in fitted_parameters(family, numbers).items()
    }


def _for_pairs(x: Recipe[Any], rows: pd.DataFrame, suffix: str) -> ChosenGuess:
    ways = {way: _WAYS[way] for way in ("fit", "set")}
    if settings.choice(f"f0by{suffix}", "How to set it", ways, style="radio", shared=True, of_data=True) == "fit":
        return ChosenGuess(bl.fitted_guess("normal", x), "Bivariate normal, fitted to the data", fitted=True)
    scope: settings.Scope = {"shared": True, "of_data": True, "basis": list(rows.columns)}
    means, sds = [], []
    for axis, name in zip("xy", rows.columns, strict=True):
        spread, whose = float(rows[name].std()) or 1.0, markup.code(name)
        mean = rounded(rows[name].mean(), spread)
        means.append(settings.number(f"f0mean{axis}{suffix}", f"Mean of {whose}", mean, **scope))
        sds.append(settings.number(f"f0sd{axis}{suffix}", f"Sd of {whose}", rounded(spread, spread), above=0, **scope))
    rho = settings.slider(f"f0rho{suffix}", "Correlation", -0.95, 0.95, 0.0, 0.05, **scope)
    return ChosenGuess(
        bl.bivariate_guess((means[0], means[1]), (sds[0], sds[1]), rho), f"Bivariate normal, correlation {rho:g}"
    )


def _over_categories(values: pd.Series, suffix: str) -> ChosenGuess:
    levels = categories_of(values)
    scope: settings.Scope = {"shared": True, "of_data": True, "basis": levels}

    def valid(shares: Any) -> bool:
        return isinstance(shares, list) and len(shares) == len(levels) and all(type(s) in (int, float) for s in shares)

    even = [round(1 / len(levels), 4)] * len(levels)
    shares = settings.value_of(f"f0shares{suffix}", "Probabilities of F0", even, json.loads, valid, **scope)
    key, save = f"shares {suffix} {this_run().data_key} {levels} {shares}", settings.put(f"f0shares{suffix}", **scope)

    def edited() -> None:
        rows = st.session_state[key]["edited_rows"]
        save([rows.get(i, {}).get("Probability", share) or 0 for i, share in enumerate(shares)])

    frame = pd.DataFrame({"Category": map(level_name, levels), "Probability": map(float, shares)})
    st.data_editor(frame, hide_index=True, disabled=["Category"], key=key, on_change=edited)
    text.hint("The probabilities are scaled to sum to one.")
    words = "all categories equally likely" if len(set(shares)) == 1 else "your probabilities over the categories"
    return ChosenGuess(bl.Categorical(dict(zip(levels, shares, strict=True))), words)

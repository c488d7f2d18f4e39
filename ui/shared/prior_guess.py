"""The Dirichlet prior's guess F0, and whether it was taken from the data that it is a guess at."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine import InputError
from engine.core import Notes, info
from engine.data import level_name
from engine.dirichlet import FAMILIES, fitted_parameters, range_parameters
from ui.runtime import markup, messages, settings
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl
from ui.runtime.saved_data import learnt_from
from ui.runtime.visit import CarriedGuess, this_run

from . import digits, text
from .example_priors import ExamplePrior, example_prior
from .statistic import categories_of, rounded

FAMILY_TITLES = {name: family.title for name, family in FAMILIES.items()}
_WAYS = {"fit": "Fit it to the data", "range": "Say where 90% lies", "set": "Set its parameters"}
_PARTLY = info("partly_fitted_prior", "Some of F0's settings are still those that were filled in from the data.")


@dataclass(frozen=True)
class ChosenGuess:
    base: Recipe[Any]
    words: str
    fitted: bool = False  # to the data that it is a guess at
    reason: str = ""  # while it is an example's own
    notes: Notes = ()


class _Boxes:
    """Boxes that start on the example's values, or else on the data's, and that know whether those were changed."""

    def __init__(self, basis: Any, suffix: str, suggested: Mapping[str, float]) -> None:
        self.scope: settings.Scope = {"shared": True, "of_data": True, "basis": basis}
        self.suffix, self.suggested = suffix, suggested
        self.as_data: list[bool] = []
        self.as_example: list[bool] = []

    def number(self, name: str, label: str, of_data: float, above: float = -np.inf) -> float:
        start = self.suggested.get(name, of_data)
        value = settings.number(f"f0{name}{self.suffix}", label, start, above=above, **self.scope | {"was": of_data})
        self.as_data.append(value == of_data)
        self.as_example.append(value == self.suggested.get(name))
        return value

    def guess(self, base: Recipe[Any], words: str, reason: str = "") -> ChosenGuess:
        if all(self.as_example):
            return ChosenGuess(base, words, reason=reason)
        if all(self.as_data):
            return ChosenGuess(base, f"{words}, as in the data", fitted=True)
        return ChosenGuess(base, words, notes=(_PARTLY,) if any(self.as_data) and not self.suggested else ())


def subject_of(values: pd.Series | pd.DataFrame, category: bool = False) -> Any:
    """What a prior is about."""
    if isinstance(values, pd.DataFrame):
        return tuple(values.columns)
    return (values.name,) if category else values.name


def carried_for(subject: Any = ...) -> CarriedGuess | None:
    """The prior from Choosing the prior, if it is for these data and, where one is given, this subject."""
    carried = this_run().visitor.carried
    if carried is None or carried.data_key != this_run().data_key or subject not in (..., carried.column):
        return None
    return carried


def choose_guess(
    x: Recipe[Any],
    *,
    category: bool = False,
    suffix: str = "",
    whose: str = "",
    in_use: bool = True,
    carried: CarriedGuess | None = None,
) -> ChosenGuess:
    values = run(x)
    example = example_prior(subject_of(values, category))
    with Fold(f"Prior guess F0{whose}"), messages.beside():
        if category:
            guess = _over_categories(values, suffix)
        elif isinstance(values, pd.DataFrame):
            guess = _for_pairs(x, values.dropna(), suffix, example)
        else:
            guess = _for_numbers(x, values.dropna(), suffix, example, carried or carried_for(values.name))
        run(guess.base)
    return described(guess, suffix) if in_use else guess


def described(guess: ChosenGuess, suffix: str = "") -> ChosenGuess:
    words = f"{guess.words}. {guess.reason}" if guess.reason else guess.words
    text.hint(f"F0: {words}")
    this_run().settings[f"Prior guess F0{suffix}"] = words
    return guess


def _choose_way(ways: Mapping[str, str], start: str, suffix: str) -> str:
    return settings.choice(
        f"f0by{suffix}", "How to set it", ways, start, style="radio", shared=True, of_data=True, was="fit"
    )


def _for_numbers(
    x: Recipe[Any], values: pd.Series, suffix: str, example: ExamplePrior | None, carried: CarriedGuess | None
) -> ChosenGuess:
    numbers = pd.to_numeric(values, errors="coerce").to_numpy(dtype=float)
    ways, start = dict(_WAYS), "range" if example else "fit"
    if set(np.unique(numbers[:1000])) == {0, 1} and np.isin(numbers, (0, 1)).all():
        ways["shares"], start = "Give 0 and 1 a probability", "shares"
    if carried is not None:
        ways["carried"], start = "As set in Choosing the prior", "carried"
    way = _choose_way(ways, start, suffix)
    if carried and way == "carried":
        this_run().unlinked.append("the prior guess carried over from Choosing the prior")
        earlier = learnt_from(carried)  # which may be one of two samples
        counted_twice = earlier is not None and np.array_equal(run(earlier), numbers)
        return ChosenGuess(carried.base, carried.words, carried.fitted or counted_twice)
    if way == "shares":
        return _over_categories(values.astype(float), suffix, example.reason if example else "")
    usual = example.family if example else None
    family = settings.choice(f"f0{suffix}", "Family", FAMILY_TITLES, usual, shared=True, of_data=True, was="normal")
    if way == "fit":
        return ChosenGuess(bl.fitted_guess(family, x), f"{FAMILY_TITLES[family]}, fitted to the data", fitted=True)
    ends = example.ranges[0] if example and example.ranges else None
    if way == "set":
        return _by_parameters(family, numbers, _Boxes((values.name, family), suffix, _parameters(family, ends)))
    boxes = _Boxes(values.name, suffix, {"lo": ends[0], "hi": ends[1]} if ends else {})
    return _by_range(family, numbers, boxes, example.reason if example and family == usual else "")


def _by_range(family: str, numbers: np.ndarray, boxes: _Boxes, reason: str) -> ChosenGuess:
    spread = float(numbers.std()) or 1.0
    ends = np.quantile(numbers, [0.05, 0.95]) + (np.array([-1, 1]) if np.ptp(numbers) == 0 else 0)
    low = boxes.number("lo", "90% lies between", rounded(ends[0], spread))
    high = boxes.number("hi", "and", rounded(ends[1], spread))
    base = bl.guess_between(family, low, high)
    inside = float(run(base).cdf(high) - run(base).cdf(np.nextafter(low, -np.inf)))
    return boxes.guess(base, f"{FAMILY_TITLES[family]}, with {100 * inside:.0f}% between {low:g} and {high:g}", reason)


def _by_parameters(family: str, numbers: np.ndarray, boxes: _Boxes) -> ChosenGuess:
    (low, high), signed = FAMILIES[family].support, FAMILIES[family].signed
    fitted = fitted_parameters(family, numbers) if low < numbers.mean() < high else {}
    parameters = {}
    for name, label in FAMILIES[family].parameters.items():
        value = fitted.get(name, 1.0)
        start = rounded(value, float(numbers.std())) if name in signed else float(f"{value:.3g}")
        parameters[name] = boxes.number(name, label, start, -np.inf if name in signed else 0)
    listed = ", ".join(f"{name.replace('_', ' ')} {digits.number(value)}" for name, value in parameters.items())
    return boxes.guess(bl.prior_guess(family, **parameters), f"{FAMILY_TITLES[family]}, {listed}")


def _parameters(family: str, ends: tuple[float, float] | None) -> dict[str, float]:
    """Those that give an example's range, if the family can."""
    try:
        return {name: float(f"{value:.3g}") for name, value in range_parameters(family, *ends).items()} if ends else {}
    except InputError:
        return {}


def _for_pairs(x: Recipe[Any], rows: pd.DataFrame, suffix: str, example: ExamplePrior | None) -> ChosenGuess:
    if _choose_way({way: _WAYS[way] for way in ("fit", "set")}, "set" if example else "fit", suffix) == "fit":
        return ChosenGuess(bl.fitted_guess("normal", x), "Bivariate normal, fitted to the data", fitted=True)
    each = zip("xy", example.ranges if example else (), strict=False)
    suggested = {name + axis: value for axis, ends in each for name, value in _parameters("normal", ends).items()}
    boxes, means, sds = _Boxes(list(rows.columns), suffix, suggested), [], []
    for axis, name in zip("xy", rows.columns, strict=True):
        spread, whose = float(rows[name].std()) or 1.0, markup.code(name)
        means.append(boxes.number(f"mean{axis}", f"Mean of {whose}", rounded(rows[name].mean(), spread)))
        sds.append(boxes.number(f"sd{axis}", f"Sd of {whose}", rounded(spread, spread), above=0))
    rho = settings.slider(f"f0rho{suffix}", "Correlation", -0.95, 0.95, 0.0, 0.05, **boxes.scope)
    base = bl.bivariate_guess((means[0], means[1]), (sds[0], sds[1]), rho)
    words = (
        f"Bivariate normal with correlation {rho:g}, means {means[0]:g} and {means[1]:g}, sds {sds[0]:g} and {sds[1]:g}"
    )
    guess = boxes.guess(base, words, example.reason if example and not rho else "")
    return replace(guess, fitted=False, notes=(_PARTLY,)) if guess.fitted and rho else guess


def _over_categories(values: pd.Series, suffix: str, reason: str = "") -> ChosenGuess:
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
    return ChosenGuess(
        bl.Categorical(dict(zip(levels, shares, strict=True))), words, reason=reason if shares == even else ""
    )

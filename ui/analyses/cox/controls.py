"""The covariates of a Cox regression, their coding, and the prior on β."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine import InputError
from engine.core import quoted
from engine.data import MAX_LEVELS, Design, build_design, is_number_column
from ui.runtime import markup, messages, settings
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import private
from ui.shared.column_guess import PEEK, is_identifier, is_mostly_filled
from ui.shared.data import Data
from ui.shared.lifetimes.outcome import GROUP_NAMES, Outcome, likely_control

_PRIORS = {"flat": "Flat", "normal": "Normal"}
_CODINGS = {"centred": "At the covariate means", "as_entered": "At zero, as entered"}
_GUESSED_COVARIATES = 3
_FEW_VALUES = 8
_PLACES = re.compile(r"inst(itution)?|cent(re|er)|site|hospital|clinic", re.IGNORECASE)


@dataclass(frozen=True)
class CoxColumns:
    design: Design
    options: dict[str, Any]  # the keywords of `cox` that say which columns play which part


def choose_model(data: Data, outcome: Outcome, box: Fold) -> CoxColumns:
    """The coding of categories goes into `box`."""
    covariates = data.columns(
        "covariates", "Covariates", "covariates", guess=_likely_covariates(data, outcome), exclude=outcome.columns
    )
    if not covariates:
        with messages.beside():
            raise InputError("Choose at least one covariate. Without any, use the Survival curves page.")
    for name in covariates:
        if data.frame[name].dtype.kind in "mM":
            with messages.beside():
                raise InputError(
                    f"Column {quoted(name)} holds dates or times, and a covariate is a number or a category. "
                    "Remove it, or make a duration from it on the Data page."
                )
    codes = [name for name in covariates if is_number_column(data.frame[name]) and _values(data, name) <= MAX_LEVELS]
    coding: dict[str, Any] = {}
    with box:
        about = "Numbers that are only labels, such as 1, 2, 3 for three hospitals."
        if codes and (marked := settings.several("categorical", "Treat as categories", codes, [], help=about)):
            coding["categorical"] = marked

    def code() -> Design:
        roles: dict[str, Any] = {"numbers": outcome.columns[:1], "labels": outcome.columns[1:]}
        with messages.beside():
            design: Design = run(private(build_design)(data.table.frame, covariates, **roles, **coding))
        return design

    for name, levels in code().levels.items():
        id, label = f"ref{list(data.frame.columns).index(name) + 1}", f"Reference for {markup.code(name)}"
        usual = None if data.source.is_public else likely_control(levels)  # examples keep their published coding
        with box:
            if (reference := settings.choice(id, label, levels, usual)) != levels[0]:
                coding["reference"] = coding.get("reference", {}) | {name: reference}
    columns = {"time": outcome.time, "event": outcome.event, **outcome.coding, "covariates": covariates}
    return CoxColumns(code(), columns | coding)


def _values(data: Data, name: Any) -> int:
    return int(data.frame[name].head(PEEK).nunique())


def _likely_covariates(data: Data, outcome: Outcome) -> list[Any]:
    """The first few columns that are neither labels nor dates, with a treatment first."""
    if "covariates" in data.roles:
        return []

    def likely(name: Any) -> bool:
        column, count = data.frame[name].head(PEEK), _values(data, name)
        if is_number_column(column):
            is_label = is_identifier(name, column) or _PLACES.fullmatch(str(name))
            return count > 1 and not is_label and is_mostly_filled(column)
        return column.dtype.kind not in "mM" and 1 < count <= min(_FEW_VALUES, len(column) / 2)

    names = [name for name in data.frame.columns if name not in outcome.columns and likely(name)]
    return sorted(names, key=lambda name: not GROUP_NAMES.search(str(name)))[:_GUESSED_COVARIATES]


def choose_coefficient_prior() -> dict[str, float]:
    """The keywords of `cox` for the prior on β; none for a flat one."""
    if settings.choice("beta", "Prior on β", _PRIORS, style="buttons", of_data=True) == "flat":
        return {}
    about = "Of each log hazard ratio, per unit of its covariate. With 1, ratios from 1/7 to 7 are plausible."
    with st.container(horizontal=True, wrap=False):
        mean = settings.number("betamean", "Mean", 0, step=0.1, of_data=True)
        return {"prior_mean": mean, "prior_sd": settings.number("betasd", "Sd", 1, above=0, of_data=True, help=about)}


def normal_prior_setter() -> Callable[[], None]:
    """A button's `on_click` that turns to a normal prior on β."""
    put = settings.put("beta", of_data=True)
    return lambda: put("normal")


def choose_coding() -> str:
    about = (
        "The covariate values to which the baseline hazard, and its prior guess, belong. At the means, recoding a "
        "covariate changes nothing. The Poisson form and the classical estimates are the same either way."
    )
    return settings.choice("coding", "Baseline", _CODINGS, style="radio", help=about)

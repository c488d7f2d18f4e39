"""The covariates of a Cox regression, their coding, and the prior on β."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError
from engine.core import Notes, listed, quoted
from engine.data import MAX_LEVELS, Design, build_design, is_number_column
from engine.dirichlet import id_columns
from engine.lifetimes import MAX_WEIGHT
from ui.runtime import markup, messages, settings
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import private
from ui.shared import text
from ui.shared.column_guess import PEEK, is_identifier, is_mostly_filled
from ui.shared.data import Data, use_columns
from ui.shared.interactions import choose_interactions
from ui.shared.lifetimes.design import repeat_notes
from ui.shared.lifetimes.entry_guess import PLACES
from ui.shared.lifetimes.outcome import GROUP_NAMES, Outcome, likely_control

_PRIORS = {"flat": "Flat", "normal": "Normal"}
_CODINGS = {"centred": "At the covariate means", "as_entered": "At zero, as entered"}
_GUESSED_COVARIATES = 3
_FEW_VALUES = 8


@dataclass(frozen=True)
class CoxColumns:
    design: Design
    options: dict[str, Any]  # the keywords of `cox` that say which columns play which part
    strata: list[Any]
    notes: Notes


def choose_model(data: Data, outcome: Outcome, box: Fold, folded: Fold) -> CoxColumns:
    """The coding of categories goes into `box`, and the strata into `folded`."""
    with folded:
        about = "Each value, such as a centre or a matched pair, gets a baseline hazard of its own and no hazard ratio."
        names = [name for name in data.frame.columns if data.frame[name].dtype.kind not in "mM"]
        names = [name for name in names if name not in outcome.columns]
        strata = use_columns(settings.several("strata", "Strata", names, [], help=about))
    covariates = data.columns(
        "covariates", "Covariates", "covariates", guess=_likely_covariates(data, outcome), exclude=outcome.columns
    )
    if both := [name for name in covariates if name in strata]:
        text.hint(f"Strata get no hazard ratio, so the model leaves out {listed(both)}.")
        covariates = [name for name in covariates if name not in strata]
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
        with messages.beside():
            design: Design = run(
                private(_design)(data.table.frame, covariates, outcome.follow_up.roles, strata, coding)
            )
        return design

    for name, levels in code().levels.items():
        id, label = f"ref{list(data.frame.columns).index(name) + 1}", f"Reference for {markup.code(name)}"
        usual = None if data.source.is_public else likely_control(levels)  # examples keep their published coding
        with box:
            if (reference := settings.choice(id, label, levels, usual)) != levels[0]:
                coding["reference"] = coding.get("reference", {}) | {name: reference}
    coding |= choose_interactions(covariates)
    columns = {"time": outcome.time, "event": outcome.event, **outcome.marking, "covariates": covariates}
    if outcome.follow_up.entry is not None:
        columns["entry"] = outcome.follow_up.entry
    if strata:
        columns["strata"] = strata
    notes = repeat_notes(outcome.follow_up, [*covariates, *strata], covariates)
    return CoxColumns(code(), columns | coding, strata, notes)


def _design(
    frame: pd.DataFrame, covariates: list[Any], roles: dict[str, Any], strata: list[Any], coding: dict[str, Any]
) -> Design:
    """On the rows that `cox` will keep, so that the coefficients have the same names."""
    time, event, entry = roles["time"], roles["event"], roles["entry"]
    if entry is not None:
        frame = frame[~(frame[entry] == frame[time]).fillna(False)]
    numbers, labels = [time] if entry is None else [time, entry], strata if event is None else [event, *strata]
    return build_design(frame, covariates, numbers=numbers, labels=labels, **coding)


def choose_coefficient(design: Design) -> str:
    """With interactions it starts on the first of them, as a main effect then holds only in one place."""
    if len(design.names) == 1:
        return design.names[0]
    first = next((name for name, term in zip(design.names, design.terms, strict=True) if len(term) > 1), None)
    basis = list(design.interactions) or None
    return settings.choice("coefficient", "Coefficient shown", design.names, first, basis=basis)


def _values(data: Data, name: Any) -> int:
    return int(data.frame[name].head(PEEK).nunique())


def _likely_covariates(data: Data, outcome: Outcome) -> list[Any]:
    """The first few columns that are neither labels nor dates, with a treatment first."""
    if "covariates" in data.roles:
        return []

    def likely(name: Any) -> bool:
        column, count = data.frame[name].head(PEEK), _values(data, name)
        if is_number_column(column):
            is_label = is_identifier(name, column) or PLACES.fullmatch(str(name))
            return count > 1 and not is_label and is_mostly_filled(column)
        return column.dtype.kind not in "mM" and 1 < count <= min(_FEW_VALUES, len(column) / 2)

    ids = run(private(id_columns)(data.table.frame))
    names = [name for name in data.frame.columns if name not in (*outcome.columns, *ids) and likely(name)]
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


def choose_alpha() -> float:
    about = (
        "Kim and Lee's prior on the baseline's jumps, which adds α people at the baseline to every risk set. It moves "
        "the binomial form among the rivals, and not the answer."
    )
    return settings.number("alpha", "Binomial form's α", 0, at_least=0, at_most=MAX_WEIGHT, step=0.5, help=about)


def choose_coding() -> str:
    about = (
        "The covariate values to which the baseline hazard, and its prior guess, belong. At the means, recoding a "
        "covariate changes nothing. The Poisson form and the classical estimates are the same either way."
    )
    return settings.choice("coding", "Baseline", _CODINGS, style="radio", help=about)

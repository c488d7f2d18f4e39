"""The model of the Counts page: a regression on the user's columns, or a polynomial for z-values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine import InputError, PolynomialCounts
from engine.core import quoted
from engine.data import MAX_LEVELS, is_number_column
from engine.parametric import MAX_DEGREE, GeneralisedLinear
from ui.runtime import messages, settings
from ui.runtime.recipe import Recipe, bl
from ui.shared import answer
from ui.shared.data import Data
from ui.shared.parametric.fitting import ChosenModel, ChosenQuantity, choose_counts, count_columns, fit
from ui.shared.statistic import rounded

MODELS = {"z": "Histogram of z-values", "poisson": "Poisson regression", "logistic": "Logistic regression"}
_NULL_REACH = 3  # hardly any null z-value lies further from 0


@dataclass(frozen=True)
class CountAnalysis:
    fitted: ChosenModel
    quantity: ChosenQuantity
    description: str  # for the methods paragraph
    of_degree: Callable[[int], Recipe[PolynomialCounts]] | None = None  # for z-values: the model of any degree


def choose_analysis(data: Data) -> CountAnalysis:
    suited = _suited(data)
    kind = settings.choice("model", "Model", MODELS, suited, basis=suited)
    return _z_values(data) if kind == "z" else _regression(data, kind)


def _suited(data: Data) -> str:
    if data.roles:
        return "z" if "centre" in data.roles else "logistic" if "trials" in data.roles else "poisson"
    counts = count_columns(data)
    if not counts or _z_column(data) is not None:
        return "z"
    return "logistic" if data.frame[counts[0]].nunique() == 2 else "poisson"


def _z_column(data: Data) -> object:
    names = ("z", "zvalue", "zvalues", "zscore")
    return next(
        (name for name in data.number_columns() if "".join(filter(str.isalpha, str(name).lower())) in names), None
    )


def _z_values(data: Data) -> CountAnalysis:
    z = data.column("z", "z-values, or bin centres", "centre", guess=_z_column(data))
    counts = [name for name in count_columns(data) if name != z]
    guess = counts[0] if counts and data.frame.shape[1] == 2 and not data.frame[counts[0]].is_unique else None
    about = "For ready-binned data. Without it, the z-values are counted into bins here."
    count = data.column("bins", "Count in each bin", "count", guess=guess, optional=True, exclude=[z], help=about)
    width = settings.number("width", "Bin width", 0.2, above=0, step=0.05, of_data=True) if count is None else 0.0

    def of_degree(degree: int) -> Recipe[PolynomialCounts]:
        if count is None:
            return bl.PolynomialCounts(data.table[z], degree=degree, bin_width=width)
        return bl.PolynomialCounts(data.table[z], data.table[count], degree=degree)

    about = "The log of a bin's expected count is a polynomial in z. Degree 2 is a normal curve."
    fitted = fit(of_degree(settings.slider("degree", "Degree of the polynomial", 2, MAX_DEGREE, 4, 1, help=about)), z)
    assert isinstance(fitted.model, PolynomialCounts)
    if better := fitted.model.better_degree:
        answer.offer("lack_of_fit", f"Use degree {better}", settings.put("degree"), better)
    low, high = fitted.model.centres[[0, -1]]
    if low > _NULL_REACH or high < -_NULL_REACH:
        with messages.beside():
            raise InputError(
                f"Column {quoted(z)} runs from {low:.4g} to {high:.4g}, so it doesn't hold z-values, most of which lie "
                "near 0. Choose a column of z-values, or a regression for counts under Model."
            )
    start = 3.0 if low <= 3 <= high else rounded(high - (high - low) / 8, high - low)
    about = "Fdr(z) is the chance that a case beyond z is null: above z if z is positive, below it if negative."
    at = settings.number("at", "False discovery rate at z", start, step=0.1, of_data=True, basis=z, help=about)
    description = (
        f"The rows are bins of width {fitted.model.bin_width:.4g} that hold {fitted.model.counts.sum():,.0f} z-values. "
        f"Their log expected count is a polynomial of degree {fitted.model.degree}, and null z-values are N(0, 1)."
    )
    return CountAnalysis(
        fitted, ChosenQuantity(("fdr", at), f"false discovery rate Fdr({at:g})"), description, of_degree
    )


def _regression(data: Data, kind: str) -> CountAnalysis:
    count, size = choose_counts(data, "poisson" if kind == "poisson" else "binomial")
    others = [name for name in data.number_columns() if name not in (count, size)]
    covariates = data.columns("covariates", "Covariates", "covariates", guess=others[:1], exclude=[count, size])
    columns = {name: data.frame[name] for name in covariates}
    codes = [name for name, column in columns.items() if is_number_column(column) and column.nunique() <= MAX_LEVELS]
    options: dict[str, Any] = {"covariates": covariates}
    if codes:
        with st.expander("Numbers that are categories"):
            if categorical := settings.several("categorical", "Treat as categories", codes, []):
                options["categorical"] = categorical
    if kind == "poisson":
        recipe: Recipe[GeneralisedLinear] = bl.PoissonRegression(
            data.table.frame, count=count, exposure=size, **options
        )
    else:
        recipe = bl.LogisticRegression(data.table.frame, successes=count, trials=size, **options)
    fitted = fit(recipe, count, size)
    assert isinstance(fitted.model, GeneralisedLinear)
    names = list(fitted.model.names)
    name = settings.choice("coefficient", "Effect to show", names, names[:2][-1])
    out_of = "" if size is None else f", {'with exposure' if kind == 'poisson' else 'out of'} {size}"
    description = f"The outcome was {count}{out_of}; the covariates were {', '.join(map(str, covariates)) or 'none'}."
    words = "intercept" if name == names[0] else f"coefficient of {name}"
    return CountAnalysis(fitted, ChosenQuantity(("coefficient", name), words), description)

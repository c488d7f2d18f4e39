"""The parametric model of one or more columns, and its quantity."""

import math
from typing import cast

import pandas as pd
import streamlit as st

from engine import GammaScale, InputError
from ui.runtime import links, messages, settings
from ui.runtime.recipe import bl, private
from ui.runtime.visit import this_run
from ui.shared import answer
from ui.shared.data import Data
from ui.shared.parametric.fitting import ChosenModel, ChosenQuantity, choose_counts, fit
from ui.shared.statistic import doubts_about

MODELS = {
    "normal": "Normal",
    "gamma": "Exponential or gamma",
    "poisson": "Poisson counts",
    "binomial": "Binomial (yes or no)",
    "correlation": "Correlation of two columns",
    "multivariate": "Multivariate normal",
}
_SUITED = {
    "aircondit": "gamma",
    "sim_exponential": "gamma",
    "sim_poisson": "poisson",
    "sim_coin": "binomial",
    "students": "correlation",
    "sim_pairs": "correlation",
}


_LEAVE = "drop the model"


def choose_model(data: Data) -> ChosenModel:
    by_role = "binomial" if "trials" in data.roles else "poisson" if "count" in data.roles else "normal"
    suited = _SUITED.get(data.source.id, by_role)
    kind, table = settings.choice("model", "Model", MODELS, suited, basis=suited), data.table
    if kind == "multivariate":
        pair = [data.roles[role] for role in ("value", "second") if role in data.roles]
        columns = data.columns("columns", "Columns", "columns", guess=pair if pair[1:] else data.number_columns()[:2])
        if len(columns) < 2:
            with messages.beside():
                raise InputError("The multivariate normal needs at least two columns. Add one, or choose “Normal”.")
        return fit(bl.MultivariateNormal(table[columns]), *columns)
    if kind in ("poisson", "binomial"):
        count, size = choose_counts(data, kind)
        model = bl.Poisson if kind == "poisson" else bl.Binomial
        return fit(
            model(table[count]) if size is None else model(table[count], table[size]),
            count,
            *([] if size is None else [size]),
        )
    x = data.column("x", "Column", "value")
    if kind == "correlation":
        y = data.column("y", "Second column", "second", exclude=[x])
        return fit(bl.Correlation(table[x], table[y]), x, y)
    if kind == "gamma":
        shape = settings.number("shape", "Known shape (1 is the exponential)", 1, at_least=0.1, at_most=1e6, step=0.5)
        fitted = fit(bl.GammaScale(table[x], shape=shape), x)
        better = float(f"{cast(GammaScale, fitted.model).fitted_shape:.3g}")
        if 0.1 <= better <= 1e6 and abs(math.log(better / shape)) > 0.2:
            answer.offer("lack_of_fit", f"Use shape {better:g}", settings.put("shape"), better)
        return fitted
    return fit(bl.Normal(table[x]), x)


def warn_of_columns(data: Data, fitted: ChosenModel) -> None:
    columns, first = fitted.columns, data.table[fitted.columns[0]]
    if fitted.model.name in ("Poisson", "binomial"):
        # Counts heap at their limits by nature, and as an exposure a time allows for censoring. Only order is in doubt.
        columns, first = [], private(_rates)(data.table[list(columns)])
    messages.warn_on_top(doubts_about(data, columns, [first]))


def _rates(counts: pd.DataFrame) -> pd.Series:
    """Counts alone would follow the order of their exposures."""
    if counts.shape[1] == 1:
        return counts.iloc[:, 0]
    return counts.iloc[:, 0] / counts.iloc[:, 1].where(counts.iloc[:, 1] > 0)


def choose_quantity(fitted: ChosenModel) -> ChosenQuantity:
    options, columns = fitted.model.quantities, fitted.columns
    about = "The eigenratio is the share of all the variance that lies along the first principal axis."
    id = next(iter(options))
    if len(options) > 1:
        id = settings.choice("quantity", "Quantity", options, help=about if "eigenratio" in options else None)
    words = options[id].lower()
    if "eigenratio" not in options:
        joint = {"rate": " per unit of ", "probability": " out of "}.get(id, " and ")
        return ChosenQuantity(id, f"{words} of {joint.join(map(str, columns))}")
    if id == "eigenratio":
        return ChosenQuantity(id, words)
    chosen = list(columns)
    if id != "correlation" or len(columns) > 2:
        chosen = [settings.choice("of", "Of column", columns)]
    if id == "correlation" and len(columns) > 2:
        chosen.append(settings.choice("with", "With column", [name for name in columns if name not in chosen]))
    return ChosenQuantity((id, *chosen), f"{words} of {' and '.join(map(str, chosen))}")


def offer_no_model(data: Data, fitted: ChosenModel, quantity: ChosenQuantity) -> None:
    """The mend for a model that doesn't fit: the same question on the page that assumes none."""
    columns, counted = fitted.columns, fitted.model.name in ("Poisson", "binomial")
    statistic = ("ratio" if columns[1:] else "mean") if counted else quantity.argument
    if statistic not in ("mean", "sd", "variance", "correlation", "ratio"):
        return
    if st.session_state.pop(_LEAVE, False):
        link = {id: value for id, value in this_run().link.items() if id in ("data", "steps", "n", "sample", "level")}
        for id, column in zip("xy", columns, strict=False):
            settings.put(id, shared=True, of_data=True)(column)
            link |= {id: str(column)} if data.source.is_public else {}
        links.follow("five", link | {"stat": statistic, "v": links.VERSION})
    for kind in ("lack_of_fit", "overdispersion", "underdispersion"):
        answer.offer(kind, "Drop the model", st.session_state.__setitem__, _LEAVE, True)

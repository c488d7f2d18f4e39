"""The assumed likelihood, and how the data are split between the prior and the likelihood."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine.bootprior import AssumedLikelihood
from engine.data import check_rows
from ui.runtime import messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.shared import text
from ui.shared.data import Data
from ui.shared.statistic import rounded

_MODELS = {"location": "Normal location", "exponential": "Shifted exponential", "scale": "Normal scale"}
_METHODS = {"pivotal": "Pivotal", "direct": "Direct"}
_SUBSAMPLES = {"quantile": "Quantile-matched", "random": "Random"}
_AVERAGES = (1, 2, 5, 10, 20, 50, 100)
_SLIDER_STEPS = 100
_ONLY_PIVOTAL = (
    "Pivotal only: bootstrap minima all lie above the estimate and the likelihood lies below it, so a direct prior "
    "would miss it. The bootstrap is parametric, as resampling fails for a minimum."
)


@dataclass(frozen=True)
class ChosenSplit:
    x: Recipe[pd.Series]
    column: Any
    n: int
    model: Recipe[AssumedLikelihood]
    parameter: str  # in words
    m: int
    method: str
    subsample: str
    average: int
    truth: float | None
    notes: tuple[str, ...]

    @property
    def quantity(self) -> str:
        return f"{self.parameter} of {self.column}"


def choose_split(data: Data) -> ChosenSplit:
    column = data.column("x", "Column", "value")
    table = data.table.select([column])
    x = named("x", table[column])
    with messages.beside():
        values, notes = run(x), run(table).notes
        check_rows(n := len(values))

    about = "The model for the rows that don't go into the prior. Each takes one feature of the data as known."
    kind = settings.choice("model", "Assumed likelihood", _MODELS, help=about)
    model, fitted = _choose_model(kind, values)

    steps = sorted({round(n * step / _SLIDER_STEPS) for step in range(_SLIDER_STEPS + 1)} - {1})
    about = "0 gives the flat prior, and all the rows give the smoothed bootstrap."
    scope: settings.Scope = {"of_data": True, "basis": (column, n), "help": about}
    m = int(settings.scale("m", "Rows for the prior, m", steps, max(2, round(n / 3)), typed=(0, n), **scope))
    if kind == "exponential":
        method = "pivotal"
        text.hint(_ONLY_PIVOTAL)
    else:
        about = "Direct takes the bootstrap density as the prior. Pivotal reflects it about the estimate."
        method = settings.choice("method", "Method", _METHODS, style="buttons", help=about)
    about = "Quantile-matched picks evenly through the sorted data, so that the subsample resembles the whole."
    subsample = settings.choice("pick", "Subsample", _SUBSAMPLES, style="buttons", help=about)
    average = int(settings.scale("average", "Subsamples to average", _AVERAGES, 1)) if subsample == "random" else 1

    truth = None
    if data.population and kind != "scale":
        truth = float(run(bl.true_value(data.population, "mean", columns=[column])))
    parameter = "standard deviation" if kind == "scale" else "mean"
    return ChosenSplit(x, column, n, model, parameter, m, method, subsample, average, truth, notes + fitted)


def _choose_model(kind: str, values: pd.Series) -> tuple[Recipe[AssumedLikelihood], tuple[str, ...]]:
    """The known feature starts at the data's own, which the note owns up to."""
    scope: settings.Scope = {"of_data": True, "basis": values.name}
    spread = float(values.std()) if 0 < values.std() < float("inf") else 1.0
    if kind == "location":
        name, start = "sd", rounded(spread, spread)
        value = settings.number("sd", "Assumed sd σ", start, above=0, **scope)
        model: Recipe[AssumedLikelihood] = bl.NormalLocation(sd=value)
    elif kind == "exponential":
        rate = 1 / (float((values - values.min()).mean()) or 1)
        name, start = "rate", rounded(rate, rate)
        value = settings.number("rate", "Assumed rate λ", start, above=0, **scope)
        model = bl.ShiftedExponential(rate=value)
    else:
        name, start = "mean", rounded(float(values.mean()), spread)
        value = settings.number("mean", "Assumed mean μ", start, step=rounded(spread / 10, spread), **scope)
        model = bl.NormalScale(mean=value)
    note = f"The model takes the {name} as known, and it is now set to the data's own, {start:.12g}. Try another."
    return named("model", model), (note,) if value == start else ()

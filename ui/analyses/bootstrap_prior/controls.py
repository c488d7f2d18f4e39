"""The assumed likelihood, and how the data are split between the prior and the likelihood."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine.bootprior import AssumedLikelihood
from engine.core import Notes
from engine.data import check_rows
from ui.runtime import messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.shared import answer, text
from ui.shared.data import Data
from ui.shared.example_priors import OutsideGuess, outside_guess
from ui.shared.parametric.prior import stand_in
from ui.shared.statistic import doubts_about, rounded

_MODELS = {"location": "Normal location", "exponential": "Shifted exponential", "scale": "Normal scale"}
_LIKELIHOODS: dict[str, Callable[..., Recipe[AssumedLikelihood]]] = {
    "location": bl.NormalLocation,
    "exponential": bl.ShiftedExponential,
    "scale": bl.NormalScale,
}
_ENOUGH = 8  # fewer rows make a lumpy prior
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
    notes: Notes

    @property
    def options(self) -> dict[str, Any]:
        return {"model": self.model, "method": self.method, "subsample": self.subsample}

    @property
    def quantity(self) -> str:
        return f"{self.parameter} of {self.column}"


def choose_split(data: Data) -> ChosenSplit:
    column = data.column("x", "Column", "value")
    table = data.table.select([column])
    x = named("x", table[column])
    with messages.beside():
        values, notes = run(x), run(table).notes + doubts_about(data, [column], [x])
        check_rows(n := len(values))

    about = "The model for the rows that don't go into the prior. Each takes one feature of the data as known."
    kind = settings.choice("model", "Assumed likelihood", _MODELS, help=about)
    model, fitted = _choose_model(kind, values, outside_guess(data, column))

    steps = sorted({round(n * step / _SLIDER_STEPS) for step in range(_SLIDER_STEPS + 1)} - {1})
    about = "0 gives the flat prior, and all the rows give the smoothed bootstrap."
    scope: settings.Scope = {"of_data": True, "basis": (column, n), "help": about}
    third = max(2, round(n / 3))
    start = max(third, _ENOUGH) if n >= _ENOUGH + 4 else third
    m = int(settings.scale("m", "Rows for the prior, m", steps, start, typed=(0, n), **scope | {"was": third}))
    mended = _ENOUGH if n >= _ENOUGH + 4 else 0
    answer.offer("small_sample", f"Use m = {mended}", settings.put("m", **scope), mended)
    if m < n and n >= _ENOUGH and kind == "location":
        answer.offer("lack_of_fit", "Bootstrap all the rows", settings.put("m", **scope), n)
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


def _choose_model(
    kind: str, values: pd.Series, outside: OutsideGuess | None
) -> tuple[Recipe[AssumedLikelihood], Notes]:
    """Without an outside guess, the known feature starts at the data's own, with a warning."""
    spread = float(values.std()) if 0 < values.std() < float("inf") else 1.0
    options: dict[str, Any] = {"above": 0}
    if kind == "location":
        name, symbol, own, known = "sd", "σ", rounded(spread, spread), outside.sd if outside else None
    elif kind == "exponential":
        rate = 1 / (float((values - values.min()).mean()) or 1)
        name, symbol, own, known = "rate", "λ", rounded(rate, rate), float(f"{1 / outside.sd:.2g}") if outside else None
    else:
        name, symbol, own, known = "mean", "μ", rounded(float(values.mean()), spread), outside.mean if outside else None
        options = {"step": rounded(spread / 10, spread)}
    start = own if known is None else known
    value = settings.number(
        name, f"Assumed {name} {symbol}", start, of_data=True, basis=values.name, was=own, **options
    )
    model = named("model", _LIKELIHOODS[kind](**{name: value}))
    if outside and value == known:
        text.hint(f"Not from these data. {outside.reason}")
    elif value == own:
        return model, (stand_in(f"assumed {name}", own, "the interval leaves out the doubt about it"),)
    return model, ()

"""The one-sample statistic, and the column or columns that it is taken of."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine import InputError
from engine.core import quoted
from engine.data import is_number_column, level_name, levels_of
from ui.runtime import messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named

from .data import SIZES, Data

OF_NUMBERS = {
    "mean": "Mean",
    "median": "Median",
    "quantile": "Quantile",
    "sd": "Standard deviation",
    "variance": "Variance",
    "iqr": "Interquartile range",
    "mad": "Mean absolute deviation",
    "trimmed_mean": "Trimmed mean",
    "skewness": "Skewness",
    "cv": "Coefficient of variation",
    "probability": "Probability of a range",
}
OF_ONE_COLUMN = OF_NUMBERS | {"category": "Probability of a category"}
OF_PAIRS = {"correlation": "Correlation", "ratio": "Ratio of means"}
MOST_CATEGORIES = 50
_PLUG_IN = "It is the population's, so its estimate divides by n, not by n − 1."
_NOTES = {
    "sd": f"About the standard deviation: {_PLUG_IN[0].lower()}{_PLUG_IN[1:]}",
    "variance": f"About the variance: {_PLUG_IN[0].lower()}{_PLUG_IN[1:]}",
    "cv": "The coefficient of variation uses the standard deviation that divides by n, not by n − 1.",
    "mad": "The mean absolute deviation is taken about the median.",
}


@dataclass(frozen=True)
class Statistic:
    id: str
    argument: str | Recipe[Any]  # for the engine
    name: str  # for the middle of a sentence
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Sample:
    """One statistic of one sample."""

    x: Recipe[pd.Series | pd.DataFrame]  # a Series, or for a statistic of pairs a DataFrame
    values: Any  # what x gives
    columns: list[Any]
    statistic: Statistic
    truth: float | None
    notes: tuple[str, ...]

    @property
    def quantity(self) -> str:
        if self.statistic.id == "ratio":
            return f"ratio of the means of {self.columns[0]} and {self.columns[1]}"
        if self.statistic.id in ("probability", "category"):
            joint = "from " if self.statistic.id == "probability" else ""
            return f"share with {self.columns[0]} {joint}{self.statistic.name.removeprefix('probability of ')}"
        return f"{self.statistic.name} of {' and '.join(map(str, self.columns))}"


def choose_statistic(values: pd.Series, options: Mapping[str, str] = OF_ONE_COLUMN) -> Statistic:
    """`values` give the defaults for a range, and the categories."""
    numeric = is_number_column(values)
    # Numbers with a stray word among them should meet the message that names the word.
    mostly = numeric or pd.to_numeric(values.dropna().head(200).astype(str), errors="coerce").notna().mean() > 0.5
    default = "mean" if mostly or values.first_valid_index() is None else "category"
    id = settings.choice("stat", "Statistic", options, default, shared=True, basis=default)
    if id == "quantile":
        p = settings.slider("p", "Share below the quantile, p", 0.01, 0.99, 0.75, 0.01, shared=True)
        return Statistic(id, bl.Quantile(p), f"{100 * p:g}% quantile")
    if id == "trimmed_mean":
        trim = settings.slider("trim", "Share trimmed from each end", 0.0, 0.45, 0.1, 0.05, shared=True)
        return Statistic(id, bl.TrimmedMean(trim), f"{100 * trim:g}% trimmed mean")
    if id == "probability":
        return _range(values if numeric else pd.Series([0.0, 1.0], name=values.name))
    if id == "category":
        with messages.beside():
            levels = categories_of(values)
        category = settings.choice("category", "Category", levels, levels[-1], shared=True, basis=values.name)
        return Statistic(id, bl.Probability(category=category), f"probability of {quoted(level_name(category))}")
    return Statistic(id, id, options[id].lower(), (_NOTES[id],) if id in _NOTES else ())


def categories_of(values: pd.Series) -> list[Any]:
    count = values.nunique()
    if not 0 < count <= MOST_CATEGORIES:
        raise InputError(
            f"Column {quoted(values.name)} has {count:,} different values, and a category's probability needs "
            f"1 to {MOST_CATEGORIES}. Choose another column or statistic."
        )
    if values.dtype.kind in "mM":
        raise InputError(f"Column {quoted(values.name)} holds dates or times. Choose another column.")
    return levels_of(values)


def rounded(value: float, spread: float) -> float:
    """A default for a box: no more digits than the data's spread makes meaningful."""
    return float(round(value, 1 - int(f"{spread:e}".split("e")[1]))) if 0 < spread < float("inf") else float(value)


def _range(values: pd.Series) -> Statistic:
    finite = values[values.abs() < float("inf")]
    middle, top, spread = (finite.median(), finite.max(), finite.std()) if len(finite) else (0.0, 1.0, 1.0)
    scope: settings.Scope = {"shared": True, "of_data": True, "basis": values.name}
    low = settings.number("from", "Range from", rounded(middle, spread), **scope)
    high = settings.number("to", "Range to", max(rounded(top, spread), top), **scope)
    with messages.beside():
        run(bl.Probability(low, high))
    return Statistic("probability", bl.Probability(low, high), f"probability of {low:g} to {high:g}")


def choose_sample(data: Data, *, resizable: bool = False) -> Sample:
    """`resizable` adds a slider that uses only some of the rows."""
    columns = [data.column("x", "Column", "value")]
    options = OF_ONE_COLUMN | (OF_PAIRS if len(data.number_columns()) > 1 else {})
    statistic = choose_statistic(data.frame[columns[0]], options)
    if statistic.id in OF_PAIRS:
        columns.append(data.column("y", "Second column", "second", exclude=columns))
    table = data.table.select(labels=columns) if statistic.id == "category" else data.table.select(columns)
    with messages.beside():
        rows = len(run(table))
        if rows < 2:
            raise InputError(
                "There is only 1 usable row, and at least 2 are needed. Add data or choose another column."
            )
    if resizable and data.source.kind != "simulated":
        steps = [size for size in SIZES if size < rows] + [rows]
        about = "Use only this many of the rows, picked at random."
        n = int(settings.scale("n", "Sample size n", steps, rows, of_data=True, basis=columns, help=about))
        table = table.subset(n) if n < rows else table
    x = named("x", table[columns if len(columns) > 1 else columns[0]])
    notes = run(table).notes + statistic.notes
    return Sample(x, run(x), columns, statistic, _truth(data, columns, statistic), notes)


def _truth(data: Data, columns: list[Any], statistic: Statistic) -> float | None:
    if data.population is None:
        return None
    try:
        return float(run(bl.true_value(data.population, statistic.argument, columns=columns)))
    except InputError:
        return None

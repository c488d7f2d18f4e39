"""The one-sample statistic, and the column or columns that it is taken of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from engine import InputError
from engine.core import Notes, quoted
from engine.data import is_number_column, level_name, levels_of
from engine.dirichlet import STATISTICS, Statistic, column_notes, order_notes
from ui.runtime import messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named, private
from ui.runtime.visit import this_run

from . import answer, changes
from .data import SIZES, Data
from .design import ChosenDesign

_TITLES = {id: statistic.title for id, statistic in STATISTICS.items() if statistic.columns == 1}
# A quantile and a probability have no name in the engine, as they need settings.
OF_NUMBERS = {"mean": "", "median": "", "quantile": "Quantile"} | _TITLES | {"probability": "Probability of a range"}
OF_ONE_COLUMN = OF_NUMBERS | {"category": "Probability of a category"}
OF_PAIRS = {id: statistic.title for id, statistic in STATISTICS.items() if statistic.columns == 2}
MOST_CATEGORIES = 50


@dataclass(frozen=True)
class ChosenStatistic:
    id: str
    argument: str | Recipe[Statistic]  # for the engine
    name: str  # for the middle of a sentence

    @property
    def definition(self) -> Statistic:
        return STATISTICS[self.argument] if isinstance(self.argument, str) else run(self.argument)

    @property
    def unit(self) -> str:
        return "%" if self.id in ("probability", "category") else ""

    @property
    def notes(self) -> Notes:
        return (note,) if (note := self.definition.note) else ()


@dataclass(frozen=True)
class ChosenSample:
    """One statistic of one sample."""

    x: Recipe[pd.Series | pd.DataFrame]  # a Series, or for a statistic of pairs a DataFrame
    values: Any  # what x gives
    columns: list[Any]
    statistic: ChosenStatistic
    truth: float | None
    notes: Notes
    design: ChosenDesign = field(default_factory=ChosenDesign)

    @property
    def quantity(self) -> str:
        if self.statistic.id in ("probability", "category"):
            joint = "from " if self.statistic.id == "probability" else ""
            return f"share with {self.columns[0]} {joint}{self.statistic.name.removeprefix('probability of ')}"
        return f"{self.statistic.name} of {' and '.join(map(str, self.columns))}"


def choose_statistic(values: pd.Series, options: Mapping[str, str] = OF_ONE_COLUMN) -> ChosenStatistic:
    """`values` give the defaults for a range, and the categories."""
    numeric = is_number_column(values)
    # Numbers with a stray word among them should meet the message that names the word.
    mostly = numeric or pd.to_numeric(values.dropna().head(200).astype(str), errors="coerce").notna().mean() > 0.5
    default = "mean" if mostly or values.first_valid_index() is None else "category"
    id = settings.choice("stat", "Statistic", options, default, shared=True, basis=default)
    if id == "quantile":
        p = settings.slider("p", "Share below the quantile, p", 0.01, 0.99, 0.75, 0.01, shared=True)
        return ChosenStatistic(id, bl.Quantile(p), f"{100 * p:g}% quantile")
    if id == "trimmed_mean":
        trim = settings.slider("trim", "Share trimmed from each end", 0.0, 0.45, 0.1, 0.05, shared=True)
        return ChosenStatistic(id, bl.TrimmedMean(trim), f"{100 * trim:g}% trimmed mean")
    if id == "probability":
        return _range(values if numeric else pd.Series([0.0, 1.0], name=values.name))
    if id == "category":
        with messages.beside():
            levels = categories_of(values)
        category = settings.choice("category", "Category", levels, levels[-1], shared=True, basis=values.name)
        return ChosenStatistic(id, bl.Probability(category=category), f"probability of {quoted(level_name(category))}")
    return ChosenStatistic(id, id, STATISTICS[id].name)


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


def _range(values: pd.Series) -> ChosenStatistic:
    finite = values[values.abs() < float("inf")]
    middle, top, spread = (finite.median(), finite.max(), finite.std()) if len(finite) else (0.0, 1.0, 1.0)
    scope: settings.Scope = {"shared": True, "of_data": True, "basis": values.name}
    low = settings.number("from", "Range from", rounded(middle, spread), **scope)
    high = settings.number("to", "Range to", max(rounded(top, spread), top), **scope)
    with messages.beside():
        run(bl.Probability(low, high))
    return ChosenStatistic("probability", bl.Probability(low, high), f"probability of {low:g} to {high:g}")


def choose_sample(data: Data, *, resizable: bool = False) -> ChosenSample:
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
    if statistic.id != "category":
        notes += doubts_about(data, columns, [table[columns[0]]])
    return ChosenSample(x, run(x), columns, statistic, _truth(data, columns, statistic), notes)


def doubts_about(data: Data, columns: Sequence[Any], samples: Sequence[Recipe[pd.Series]] = ()) -> Notes:
    """Signs that the columns hold no plain measurements, or that a sample's rows are not independent."""
    if data.source.is_public:  # the examples' columns are known, and most are sorted
        return ()
    found = [run(private(column_notes)(data.table.frame, name)) for name in columns]
    for note in (note for notes in found for note in notes if note.kind == "censored_times"):
        _offer_curves(data, note.columns[0])
    ordered = next(filter(None, (run(private(order_notes)(sample)) for sample in samples)), ())
    return tuple(note for notes in found for note in notes) or ordered


def under_design(notes: Notes, design: ChosenDesign) -> Notes:
    """With the design's own notes. Clusters, chosen or on offer, explain why neighbouring rows are alike."""
    explained = design.notes or "cluster" in design.names or "strata" in design.names
    return design.notes + tuple(note for note in notes if not (explained and note.kind == "dependent_rows"))


def _offer_curves(data: Data, column: Any) -> None:
    put = settings.put("time", shared=True, of_data=True)

    def mend() -> None:
        put(column)
        changes.request(data.source, page="survival")

    if "censored_times" not in this_run().mends:
        answer.offer("censored_times", "Open Survival curves", mend)


def _truth(data: Data, columns: list[Any], statistic: ChosenStatistic) -> float | None:
    if data.population is None:
        return None
    try:
        return float(run(bl.true_value(data.population, statistic.argument, columns=columns)))
    except InputError:
        return None

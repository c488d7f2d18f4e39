"""The tools that work on rows: filter them, time them from dates, or repeat them by counts."""

import datetime
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from engine.data import DAYS_IN, level_name, levels_of, likely_counts, type_of
from ui.runtime.source import Source
from ui.shared import text

from .draft import ask
from .fields import apply, ask_several, columns_of, line, tag

_MOST_LISTED = {"number": 20, "date": 0, "text": 1_000, "category": 1_000}
_ANY_DAY: Any = {"min_value": datetime.date(1700, 1, 1), "max_value": datetime.date(2200, 1, 1), "format": "YYYY-MM-DD"}


def choose_filter(chosen: Source, frame: pd.DataFrame) -> None:
    with line():
        _filter(chosen, frame)


def _filter(chosen: Source, frame: pd.DataFrame) -> None:
    name = ask("filter", "Column", columns_of(frame))
    column, fresh = frame[name], tag(chosen, name)
    kind = type_of(column)
    few = all(part.nunique() <= _MOST_LISTED[kind] for part in (column.head(5_000), column))
    if not few and kind in ("number", "date"):
        low, high = (_bound(label, kind, f"{id}-{kind}{fresh}") for id, label in (("low", "From"), ("high", "To")))
        apply("Apply the filter", None if low is None and high is None else chosen.then("between", name, low, high))
        return
    method = ask("keep", "Rows to keep", {"where": "Those with these values", "without": "All but these values"})
    if few:
        values = ask_several("values", "Values", levels_of(column), [], fresh)
    else:
        typed = st.text_input("Value", key=f"value-{fresh}")
        values = [typed, *(level for level in getattr(column.dtype, "categories", ()) if level_name(level) == typed)]
        values = values[-1:] if typed else []
    apply("Apply the filter", chosen.then(method, name, *values) if values else None)


def _bound(label: str, kind: str, key: str) -> Any:
    if kind == "number":
        return st.number_input(label, value=None, format="%.12g", placeholder="No limit", key=key)
    day = st.date_input(label, None, key=key, **_ANY_DAY)
    return day and str(day)


def choose_duration(chosen: Source, frame: pd.DataFrame) -> None:
    dates = columns_of(frame, "date")
    if len(dates) < 2:
        text.hint("The time from a start to an end needs two columns of dates. Set their type under “Column types”.")
        return
    with line():
        start, end = ask("start", "Start date", dates), ask("end", "End date", dates, 1)
        options = {"unit": ask("unit", "Unit", {unit: unit.capitalize() for unit in DAYS_IN})}
        if frame[end].isna().any():
            meaning = "Rows with no end date are followed up to this day, and a new column marks them as censored."
            if until := st.date_input("Follow-up ended on", None, key="until-", help=meaning, **_ANY_DAY):
                options["until"] = str(until)
        if chosen.steps and chosen.steps[-1][:2] == ("with_duration", (start, end)):
            chosen = replace(chosen, steps=chosen.steps[:-1])  # a second try replaces the first
        apply("Add the duration", chosen.then("with_duration", start, end, **options))


def choose_counts(chosen: Source, frame: pd.DataFrame) -> None:
    numbers = columns_of(frame, "number")
    if not numbers or frame.shape[1] < 2:
        text.hint("This needs a column of values and, beside it, a column that counts them.")
        return
    likely = likely_counts(frame)
    with line():
        name = ask(
            "counts", "Column of counts", numbers, len(numbers) - 1 if likely is None else list(numbers).index(likely)
        )
        apply("Repeat each row by its count", chosen.then("expand", name))

"""What can be done to the table once it is read: filter its rows, time them from dates, or repeat them by counts."""

import datetime
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from engine.core import listed, quoted
from engine.data import DAYS_IN, TableStep, level_name, levels_of, likely_counts, type_of
from ui.runtime.recipe import digest
from ui.runtime.source import Source
from ui.shared import text

from .draft import ask, propose

_MOST_LISTED = {"number": 20, "date": 0, "text": 1_000, "category": 1_000}
_ANY_DAY: Any = {"min_value": datetime.date(1700, 1, 1), "max_value": datetime.date(2200, 1, 1), "format": "YYYY-MM-DD"}


def _columns(frame: pd.DataFrame, kind: str | None = None) -> dict[Any, str]:
    return {name: str(name) for name, column in frame.items() if kind in (None, type_of(column))}


def _apply(label: str, step: Source | None) -> None:
    st.button(label, on_click=propose, args=(step,), disabled=step is None, width="stretch")


def choose_filter(chosen: Source, frame: pd.DataFrame) -> None:
    name = ask("filter", "Column", _columns(frame))
    column, tag = frame[name], digest(repr((name, chosen.key, chosen.steps)))[:10]
    kind = type_of(column)
    few = all(part.nunique() <= _MOST_LISTED[kind] for part in (column.head(5_000), column))
    if not few and kind in ("number", "date"):
        low, high = (_bound(label, kind, f"{id}-{kind}{tag}") for id, label in (("low", "From"), ("high", "To")))
        _apply("Apply the filter", None if low is None and high is None else chosen.then("between", name, low, high))
        return
    method = ask("keep", "Rows to keep", {"where": "Those with these values", "without": "All but these values"})
    if few:
        levels = levels_of(column)
        words = list(map(level_name, levels))
        key = f"values-{digest(repr((tag, words)))[:10]}"
        # A box that wraps shrinks as it loses focus, which moves the button out from under the click.
        picked = st.multiselect("Values", range(len(levels)), format_func=words.__getitem__, key=key, wrap=False)
        values = [levels[i] for i in picked]
    else:
        typed = st.text_input("Value", key=f"value-{tag}")
        values = [typed, *(level for level in getattr(column.dtype, "categories", ()) if level_name(level) == typed)]
        values = values[-1:] if typed else []
    _apply("Apply the filter", chosen.then(method, name, *values) if values else None)


def _bound(label: str, kind: str, key: str) -> Any:
    if kind == "number":
        return st.number_input(label, value=None, format="%.12g", placeholder="No limit", key=key)
    day = st.date_input(label, None, key=key, **_ANY_DAY)
    return day and str(day)


def choose_duration(chosen: Source, frame: pd.DataFrame) -> None:
    dates = _columns(frame, "date")
    if len(dates) < 2:
        text.hint("This needs two columns of dates. If yours show as text or numbers, set their type to date.")
        return
    start, end = ask("start", "Start date", dates), ask("end", "End date", dates, 1)
    options = {"unit": ask("unit", "Unit", {unit: unit.capitalize() for unit in DAYS_IN})}
    if frame[end].isna().any():
        meaning = "Rows with no end date are followed up to this day, and a new column marks them as censored."
        if until := st.date_input("Follow-up ended on", None, key="until-", help=meaning, **_ANY_DAY):
            options["until"] = str(until)
    if chosen.steps and chosen.steps[-1][:2] == ("with_duration", (start, end)):
        chosen = replace(chosen, steps=chosen.steps[:-1])  # a second try replaces the first
    _apply("Add the duration", chosen.then("with_duration", start, end, **options))


def choose_counts(chosen: Source, frame: pd.DataFrame) -> None:
    numbers = _columns(frame, "number")
    if not numbers or frame.shape[1] < 2:
        text.hint("This needs a column of values and, beside it, a column that counts them.")
        return
    likely = likely_counts(frame)
    name = ask(
        "counts", "Column of counts", numbers, len(numbers) - 1 if likely is None else list(numbers).index(likely)
    )
    _apply("Repeat each row by its count", chosen.then("expand", name))


def offer_counts(chosen: Source, frame: pd.DataFrame) -> None:
    if (name := likely_counts(frame)) is not None:
        text.warning(f"Does {quoted(name)} say how often each value occurred? So far each row is one observation.")
        st.button("Yes, repeat each row that often", on_click=propose, args=(chosen.then("expand", name),))


def list_steps(chosen: Source) -> None:
    """Only the last step can be undone, since it may build on those before."""
    if chosen.steps:
        with st.container(horizontal=True, vertical_alignment="center"):
            text.say(f"Then: {'; '.join(map(_describe, chosen.steps))}.")
            st.button("Undo the last step", on_click=propose, args=(replace(chosen, steps=chosen.steps[:-1]),))


def _describe(step: TableStep) -> str:
    method, (column, *values), options = step
    words = [quoted(level_name(value)) for value in values]
    if method == "with_duration":
        return f"add the {options.get('unit', 'days')} from {quoted(column)} to {words[0]}"
    if method == "expand":
        return f"repeat each row by {quoted(column)}"
    if method == "between":
        ends = [
            f"{word} {level_name(end)}" for word, end in zip(("from", "up to"), values, strict=False) if end is not None
        ]
        return f"keep rows with {quoted(column)} {' '.join(ends)}"
    verb = "keep" if method == "where" else "leave out"
    return f"{verb} rows with {quoted(column)} equal to {listed(words, joint='or')}"

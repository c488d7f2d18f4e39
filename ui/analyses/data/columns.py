"""The tools that change columns, or the table's shape. Each proposes one step."""

import re
from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError
from engine.core import quoted
from engine.data import as_number, cell_text, is_number_column, levels_of, spelled, unused
from ui.runtime import messages
from ui.runtime.source import Source
from ui.shared import text
from ui.shared.column_guess import PEEK, is_identifier, likely_measurements
from ui.shared.groups import likely_group

from .draft import ask
from .fields import apply, ask_several, columns_of, line, start_on, tag

_MOST_LABELS = 1_000
_FORMS = (
    'Use + - * / **, log, log10, sqrt, exp, abs, and, or, not. Tests like age >= 50 or arm == "drug" give 1 or 0. '
    "Put a name with spaces in `back ticks`."
)


def _main_number(frame: pd.DataFrame) -> Any:
    return next(iter(likely_measurements(frame.head(PEEK))), None)


def compute(chosen: Source, frame: pd.DataFrame) -> None:
    number = _main_number(frame)
    with line():
        example = f"log({'x' if number is None else spelled(number)})"
        expression = st.text_input("Expression", placeholder=example, key=f"expression-{tag(chosen)}").strip()
        name = st.text_input("Name of the new column", placeholder="As the expression", key=f"name-{tag(chosen)}")
        name = name.strip() or unused(expression.replace("`", "")[:60], frame)
        label = "Replace the column" if name in frame.columns else "Add the column"
        apply(label, chosen.then("with_column", name, expression) if expression else None)
    text.hint(_FORMS)


def recode(chosen: Source, frame: pd.DataFrame) -> None:
    with line():
        labelled = next((name for name, column in frame.items() if not is_number_column(column)), None)
        group = likely_group(frame)
        name = ask(
            "recoded", "Column", columns_of(frame), start_on(frame.columns, labelled if group is None else group)
        )
        if frame[name].nunique() > _MOST_LABELS:
            text.hint(f"It has more than {_MOST_LABELS:,} different values. Cut it into bands, or mend single cells.")
            return
        labels = list(map(cell_text, levels_of(frame[name])))
        old = ask_several("old", "Labels to change or merge", labels, [], tag(chosen, name))
        new = st.text_input("New label", placeholder="Blank for missing", key=f"new-{tag(chosen, name)}").strip()
        # Once every label is a number, as when yes and no have become 1 and 0, the column is one of numbers.
        after = {label: new if label in old else label for label in labels}
        mapping: dict[str, Any] = dict.fromkeys(old, new or None)
        if all(as_number(label) is not None for label in after.values() if label):
            changed = labels if not is_number_column(frame[name]) else old
            mapping = {label: as_number(after[label]) for label in changed}
        apply("Recode", chosen.then("recode", name, mapping) if old else None)


def cut(chosen: Source, frame: pd.DataFrame) -> None:
    if not (numbers := columns_of(frame, "number")):
        text.hint("This needs a column of numbers.")
        return
    with line():
        name = ask("banded", "Column", numbers, start_on(numbers, _main_number(frame)))
        thirds = {float(f"{point:.2g}") for point in frame[name].quantile([1 / 3, 2 / 3]).dropna()}
        start = "; ".join(map(cell_text, sorted(thirds)))
        typed = st.text_input("Cut at", start, key=f"at-{tag(chosen, name)}")
        named = st.text_input("Names of the bands", placeholder="Optional: low; mid; high", key=f"bands-{tag(chosen)}")
        labels = [label.strip() for label in re.split(";" if ";" in named else ",", named) if label.strip()]
        try:
            step = chosen.then("cut", name, cut_points(typed), **({"labels": labels} if labels else {}))
        except InputError as error:
            step = None
            messages.problem(str(error))
        apply("Add the bands", step)
    text.hint("A value equal to a cut point goes in the band above it.")


def cut_points(typed: str) -> list[float]:
    """A comma is a decimal mark only where something else separates the points."""
    parts = re.split(r",?[;\s]+" if re.search(r"[;\s]", typed.strip()) else ",", typed.strip())
    points = {part: as_number(part) for part in parts if part}
    for part in (part for part, point in points.items() if point is None):
        raise InputError(f"{quoted(part)} is not a number. Write cut points as in 50; 65.")
    return sorted({point for point in points.values() if point is not None})


def rename(chosen: Source, frame: pd.DataFrame) -> None:
    with line():
        name = ask("renamed", "Column", columns_of(frame))
        new = st.text_input("New name", key=f"name-{tag(chosen, name)}").strip()
        apply("Rename the column", chosen.then("rename", name, new) if new else None)


def fill_down(chosen: Source, frame: pd.DataFrame) -> None:
    if not (gappy := [name for name, column in frame.items() if column.hasnans]):
        text.hint("No column has blank cells.")
        return
    with line():
        names = ask_several("filled", "Columns whose blank cells take the value above", gappy, [], tag(chosen))
        apply("Fill the blanks", chosen.then("fill_down", names) if names else None)


def to_long(chosen: Source, frame: pd.DataFrame) -> None:
    names = list(frame.columns)
    numbered = [name for name in names if str(name).isdecimal()]
    measured = [name for name in names if is_number_column(frame[name]) and not is_identifier(name, frame[name])]
    likely = numbered if len(numbered) > 1 else measured
    years = likely is numbered and all(1500 < int(name) < 2200 for name in numbered)
    with line():
        # Ticking the few to keep is quicker than ticking fifty years to stack.
        kept = ask_several("kept", "Columns to keep", names, [n for n in names if n not in likely], tag(chosen))
        stacked = [name for name in names if name not in kept]
        start = unused("year" if years else "name", frame)
        names_to = st.text_input("The others' names go in", start, key=f"names-{tag(chosen)}", width=190).strip()
        start = unused("value", frame)
        values_to = st.text_input("Their values go in", start, key=f"stacked-{tag(chosen)}", width=170).strip()
        pairing = {} if kept else {"rows_to": unused("row", frame)}
        step = chosen.then("to_long", stacked, names_to=names_to, values_to=values_to, drop_missing=True, **pairing)
        apply("Stack the others", step if stacked else None)
    if stacked:
        span = quoted(stacked[0]) + (f" to {quoted(stacked[-1])}" if stacked[1:] else "")
        text.hint(f"Stacks {len(stacked):,} of the {len(names):,} columns, {span}. Blank cells get no row.")


def to_wide(chosen: Source, frame: pd.DataFrame) -> None:
    if frame.shape[1] < 3:
        text.hint("This needs three columns: the subject, the occasion and the value.")
        return
    names = list(frame.columns)
    measured = [name for name in names[2:] if is_number_column(frame[name])] or names
    value = measured[-1]
    occasion = [name for name in names[1 : names.index(value)] if frame[name].nunique() > 1] or names[1:]
    with line():
        ids = ask_several("id", "A row for each", names, names[:1], tag(chosen))
        names_from = ask("names_from", "A column for each", columns_of(frame), start_on(names, occasion[-1]))
        values_from = ask("values_from", "Values from", columns_of(frame), start_on(names, value))
        step = chosen.then("to_wide", id=ids, names_from=names_from, values_from=values_from)
        apply("Spread the values", step if ids else None)

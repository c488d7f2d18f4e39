"""From a table's columns to clean arrays, naming whatever is wrong and counting whatever is left out."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from ..core import Floats, InputError, Notes, info, listed, quoted

LARGEST_VALUE = 1e50  # beyond this the powers in variances and their errors overflow


def get_column(frame: pd.DataFrame, name: Hashable) -> pd.Series:
    if name not in frame.columns:
        known = ", ".join(map(quoted, frame.columns[:12])) + (", …" if frame.shape[1] > 12 else "")
        raise InputError(f"There is no column {quoted(name)}. The columns are {known}.")
    column = frame[name]
    if isinstance(column, pd.DataFrame):
        raise InputError(f"Several columns are named {quoted(name)}. Give them different names.")
    return column


def is_number_column(column: pd.Series) -> bool:
    return bool(types.is_numeric_dtype(column) and not types.is_bool_dtype(column))


def row_name(column: pd.Series, position: int) -> str:
    """Rows count from 1, the first row of data."""
    label = column.index[position]
    return f"row {label + 1}" if isinstance(label, int | np.integer) else f"row {quoted(label)}"


def rows_named(frame: pd.DataFrame, marked: Any) -> str:
    """The first few of the rows that are marked True, and how many more there are."""
    labels = frame.index[np.asarray(marked)]
    names = [str(label + 1) if isinstance(label, int | np.integer) else quoted(label) for label in labels[:8]]
    if len(labels) > len(names):
        return f"rows {', '.join(names)} and {len(labels) - len(names):,} more"
    return f"row{'s' * (len(names) > 1)} {listed(names)}"


def column_name(column: pd.Series) -> str:
    return "the data" if column.name is None else f"column {quoted(column.name)}"


def to_numbers(column: pd.Series) -> pd.Series:
    """The column as floats, with NaN for missing. Text and infinities are refused by row."""
    if types.is_datetime64_any_dtype(column) or types.is_timedelta64_dtype(column) or types.is_complex_dtype(column):
        raise InputError(f"Numbers are needed, but {column_name(column)} holds {column.dtype} values. Choose another.")
    numbers = column if types.is_numeric_dtype(column) else pd.to_numeric(column.astype(object), errors="coerce")
    values = numbers.to_numpy(dtype=float, na_value=np.nan)
    odd = np.flatnonzero(np.isnan(values) & ~pd.isna(column.array))
    if odd.size:
        others = f" (and {odd.size - 1:,} more such cells)" if odd.size > 1 else ""
        raise InputError(
            f"In {column_name(column)}, {row_name(column, odd[0])} holds {quoted(column.iloc[odd[0]])}, which is not "
            f"a number{others}. Choose another column, mend the cell, or set the column's type to number to treat "
            "such cells as missing (in the app: Data, then Column types)."
        )
    infinite = np.flatnonzero(np.isinf(values))
    if infinite.size:
        raise InputError(
            f"In {column_name(column)}, {row_name(column, infinite[0])} is infinite. Mend or clear the cell."
        )
    for position in np.flatnonzero(np.abs(values) > LARGEST_VALUE)[:1]:
        raise InputError(
            f"In {column_name(column)}, {row_name(column, position)} holds {values[position]:g}, too large to compute "
            "with. Change the unit, or clear the cell if it stands for a missing value."
        )
    return pd.Series(values, index=column.index, name=column.name)


def complete_rows(
    frame: pd.DataFrame, numbers: Sequence[Hashable] = (), labels: Sequence[Hashable] = ()
) -> tuple[pd.DataFrame, Notes]:
    """The named columns without the rows that lack any of them, and a note that counts those rows."""
    columns = {name: get_column(frame, name) for name in labels}
    columns |= {name: to_numbers(get_column(frame, name)) for name in numbers}
    chosen = pd.DataFrame({name: columns[name] for name in (*numbers, *labels)}, index=frame.index)
    if len(chosen) == 0:
        raise InputError("The data have no rows. Load data with at least two.")
    if not any(pd.isna(column.array).any() for column in columns.values()):  # a frame's own tests are far slower
        return chosen, ()
    missing = chosen.isna()
    for name in chosen.columns[missing.all()]:
        raise InputError(f"Column {quoted(name)} is empty: every value is missing. Choose another column.")
    incomplete = missing.any(axis=1)
    culprits = " or ".join(map(str, chosen.columns[missing.any()]))
    if incomplete.all():
        raise InputError(f"No row is complete: in each, {culprits} is missing. Choose fewer columns.")
    text = f"{incomplete.sum():,} of {len(chosen):,} rows left out: {culprits} is missing."
    return chosen[~incomplete], (info("rows_left_out", text, *chosen.columns[missing.any()]),)


def as_columns(data: Any) -> pd.DataFrame:
    """A sequence, array, Series or DataFrame as a DataFrame with distinct column names."""
    if isinstance(data, pd.Series):
        return data.to_frame("the value" if data.name is None else data.name)
    if isinstance(data, pd.DataFrame):
        return data if data.columns.is_unique else data.set_axis(range(1, data.shape[1] + 1), axis=1)
    try:
        frame = pd.DataFrame(data)
    except (TypeError, ValueError):
        raise InputError("The data must be a sequence of values, or rows of equal length.") from None
    return frame.set_axis(["the value"] if frame.shape[1] == 1 else range(1, frame.shape[1] + 1), axis=1)


def clean_numbers(data: Any, *, at_least: int = 2) -> tuple[Floats, Notes]:
    """Finite numbers of shape (n,) or (n, columns), and a note on the rows left out."""
    notes: Notes = ()
    plain = isinstance(data, np.ndarray | pd.Series) and not np.ma.isMaskedArray(data)
    if plain and data.ndim == 1 and data.dtype == np.float64 and (np.abs(np.asarray(data)) <= LARGEST_VALUE).all():
        values = np.asarray(data)  # simulations make many small calls, for which pandas would be most of the cost
    else:
        frame = as_columns(data)
        frame, notes = complete_rows(frame, list(frame.columns))
        values = frame.to_numpy(dtype=float)
        values = values[:, 0] if values.shape[1] == 1 else values
    check_rows(len(values), at_least)
    return values, notes


def check_rows(count: int, at_least: int = 2) -> None:
    if count < at_least:
        have = "is only 1 usable row" if count == 1 else f"are {count} usable rows"
        raise InputError(f"There {have}, and at least {at_least} are needed. Add data or choose another column.")


def levels_of(column: pd.Series) -> list[Any]:
    """The distinct values as plain Python objects: in a categorical's own order, otherwise sorted."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return list(column.cat.remove_unused_categories().cat.categories.tolist())
    values = column.dropna().drop_duplicates().tolist()
    return sorted(values, key=lambda value: (1, value) if isinstance(value, str) else (0, value))


def places_among(levels: list[Any], column: pd.Series) -> np.ndarray:
    """Each cell's place in the list of levels, or -1."""
    return np.asarray(pd.Index(levels, dtype=object).get_indexer(pd.Index(column, dtype=object)))


def level_name(level: Any) -> str:
    """A category as text, without the .0 of a whole number."""
    return str(int(level)) if isinstance(level, float) and level.is_integer() else str(level)


def cell_text(value: Any) -> str:
    """A cell as one would type it; empty if it is missing."""
    if pd.isna(value):
        return ""
    return str(value).removesuffix(" 00:00:00") if isinstance(value, pd.Timestamp) else level_name(value)

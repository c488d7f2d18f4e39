"""What a Table's methods work out: a duration from two dates, rows from counts, and an overview of the columns."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api import types

from ..core import InputError, Note, check_choice, counted, info, quoted
from .columns import column_name, get_column, is_number_column, row_name, to_numbers
from .reading.dates import Dates, Stamps
from .reading.limits import MAX_CELLS, MAX_ROWS

DAYS_IN = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
_COUNTS = re.compile(r"(?i)n|f|counts?|freq|frequency|frequencies|häufigkeit|anzahl|effectifs?|frecuencia")


def type_of(column: pd.Series) -> str:
    if is_number_column(column):
        return "number"
    if types.is_datetime64_any_dtype(column):
        return "date"
    return "text" if column.dtype == object else "category"


def overview(frame: pd.DataFrame) -> pd.DataFrame:
    rows = [(name, type_of(column), int(column.isna().sum())) for name, column in frame.items()]
    return pd.DataFrame(rows, columns=["column", "type", "missing"])


def like_column(column: pd.Series, values: Any) -> list[Any]:
    """Plain values made comparable with a column, so that a date can be given as "2024-01-31"."""
    if type_of(column) != "date":
        return list(values)
    try:
        return [None if value is None else _day(value, column) for value in values]
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"Write dates for {column_name(column)} with the year first, as in 2024-01-31.") from None


def _day(value: Any, column: pd.Series) -> pd.Timestamp:
    day = pd.NaT if isinstance(value, float) else pd.to_datetime(value, format="ISO8601")
    if pd.isna(day):
        raise ValueError(value)
    return day if day.tz and column.dt.tz else day.tz_localize(column.dt.tz)


def as_dates(column: pd.Series, day_first: bool | None) -> Stamps:
    if type_of(column) == "date":
        return np.asarray(column.to_numpy("datetime64[us]"))
    if is_number_column(column) and column.notna().any():
        raise InputError(f"Dates are needed, but {column_name(column)} holds numbers. Set its type to date.")
    dates = Dates.of(pa.array(column.astype("string").fillna("").str.strip().tolist(), pa.string()))
    if day_first is None and len(dates.orders) == 1:
        day_first = next(iter(dates.orders))
    if day_first is None and dates.ambiguous.any():
        example = quoted(column.iloc[int(np.argmax(dates.ambiguous))])
        raise InputError(
            f"In {column_name(column)}, {example} could be day first or month first. Say which comes first (day_first)."
        )
    values = dates.values(day_first)
    for row in np.flatnonzero(np.isnat(values) & column.notna().to_numpy())[:1]:
        raise InputError(
            f"In {column_name(column)}, {row_name(column, row)} holds {quoted(column.iloc[row])}, which is not a date"
            f"{' in that order' if dates.valid[row] else ''}. Mend the cell, or set the column's type to date."
        )
    return values


def durations(
    frame: pd.DataFrame, start: Hashable, end: Hashable, unit: str, until: str | None, day_first: bool | None
) -> tuple[np.ndarray, np.ndarray]:
    """The time from start to end, and which rows have no end date of their own."""
    check_choice(unit, "The unit", DAYS_IN)
    if start == end:
        raise InputError("The start and the end are the same column. Choose two different ones.")
    first, last = (as_dates(get_column(frame, name), day_first) for name in (start, end))
    still_open = np.isnat(last)
    if until is not None:
        closing = like_column(pd.Series(last, name=end), [until])[0]
        last = np.where(still_open, closing.to_datetime64().astype(last.dtype), last)
    days = (last - first) / np.timedelta64(1, "D")
    for row in np.flatnonzero(days < 0)[:1]:
        ending = "the end of follow-up" if still_open[row] else quoted(end)
        raise InputError(
            f"In {row_name(frame[start], row)}, {ending} ({last[row].astype('datetime64[D]')}) comes before "
            f"{quoted(start)} ({first[row].astype('datetime64[D]')}). Swap the columns, or mend the dates."
        )
    return days / DAYS_IN[unit], still_open


def repeat_rows(frame: pd.DataFrame, counts: Hashable) -> tuple[pd.DataFrame, Note]:
    column = to_numbers(get_column(frame, counts))
    if frame.shape[1] < 2:
        raise InputError("The counts need a column of values beside them.")
    for row in np.flatnonzero(~((column >= 0) & (column % 1 == 0)))[:1]:
        found = "is blank" if np.isnan(column.iloc[row]) else f"holds {column.iloc[row]:g}"
        raise InputError(
            f"Counts must be whole numbers, 0 or more, but in {column_name(column)}, {row_name(column, row)} {found}. "
            "Mend the cell, or choose another column."
        )
    total, most = sum(column.tolist()), min(MAX_ROWS, MAX_CELLS // (frame.shape[1] - 1))
    if not 0 < total <= most:
        raise InputError(
            f"The counts in {column_name(column)} add up to {total:,.0f}, but must give from 1 to {most:,} rows. "
            "Choose another column, or filter the rows first."
        )
    rows = frame.drop(columns=[counts]).iloc[np.repeat(np.arange(len(frame)), column.to_numpy(dtype=int))]
    note = (
        f"Each row was repeated as often as {quoted(counts)} says: {len(frame):,} became {counted(len(rows), 'row')}."
    )
    return rows.reset_index(drop=True), info("rows_repeated", note)


def likely_counts(frame: pd.DataFrame) -> Hashable | None:
    """The column that makes this look like a table of frequencies, if there is one."""
    for name, column in frame.items() if 2 <= frame.shape[1] <= 4 and len(frame) <= 5_000 else ():
        counts = _COUNTS.fullmatch(str(name)) and types.is_integer_dtype(column) and (column >= 0).all()
        if counts and not frame.drop(columns=[name]).duplicated().any():
            return name
    return None

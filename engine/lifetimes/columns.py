"""From columns of times, events and groups to checked risk sets."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api import types

from ..core import Floats, InputError, Notes
from ..data import column_name, complete_rows, levels_of, row_name
from .events import event_flags
from .risk_sets import RiskSets

MAX_GROUPS = 8


def refuse_dates(column: pd.Series) -> None:
    if types.is_datetime64_any_dtype(column) or types.is_timedelta64_dtype(column):
        raise InputError(
            f"A survival time is a number, such as days, but {column_name(column)} holds dates or clock times. "
            "On the Data page, make a duration column from the start and end dates, and choose that."
        )


def checked_times(column: pd.Series) -> Floats:
    """The times of a complete numeric column, none of them negative."""
    times = column.to_numpy(dtype=float)
    negative = np.flatnonzero(times < 0)
    if negative.size:
        others = f" (and {negative.size - 1:,} more such rows)" if negative.size > 1 else ""
        raise InputError(
            f"In {column_name(column)}, {row_name(column, negative[0])} holds a negative time, "
            f"{times[negative[0]]:g}{others}. Mend or clear the cell."
        )
    if times.max() == 0:
        raise InputError(f"Every time in {column_name(column)} is 0. Choose the column that holds the follow-up time.")
    return times


class Lifetimes(NamedTuple):
    groups: dict[Any, RiskSets]  # by the value of the group column, or under None without one
    notes: Notes


def read_lifetimes(time: Any, event: Any, event_value: Any, group: Any = None) -> Lifetimes:
    """From the complete rows of parallel columns. Without `event`, every time ends in the event."""
    given = {"time": time, "event": event, "group": group}
    columns = {role: _as_column(data, role) for role, data in given.items() if data is not None or role == "time"}
    refuse_dates(columns["time"])
    for role, column in columns.items():
        if len(column) != len(columns["time"]):
            raise InputError(f"There are {len(columns['time']):,} times but {len(column):,} values of the {role}.")
    names = [column.name for column in columns.values()]
    if len(set(names)) < len(names):
        raise InputError("The time, the event and the group must be different columns. Choose another for one of them.")
    notes: Notes = ()
    if not all(map(is_clean, columns.values())):
        frame = pd.DataFrame({column.name: column.array for column in columns.values()}, index=columns["time"].index)
        frame, notes = complete_rows(frame, names[:1], names[1:])
        columns = {role: frame[name] for role, name in zip(columns, names, strict=True)}
    times = checked_times(columns["time"])
    flags, coded = event_flags(columns["event"], event_value) if "event" in columns else (np.ones(times.size, bool), ())
    members = _members(columns["group"]) if "group" in columns else {None: slice(None)}
    return Lifetimes({level: RiskSets.of(times[rows], flags[rows]) for level, rows in members.items()}, notes + coded)


def _members(group: pd.Series) -> dict[Any, Any]:
    if group.dtype.kind in "mM":
        raise InputError(f"Groups can't be dates or times. Choose another than {column_name(group)}.")
    levels = levels_of(group)
    if len(levels) > MAX_GROUPS:
        raise InputError(
            f"There are {len(levels):,} groups in {column_name(group)}, and the limit is {MAX_GROUPS}. "
            "Choose another column, or use it as a covariate in a Cox regression."
        )
    return {level: (group == level).to_numpy(dtype=bool) for level in levels}


def is_clean(column: pd.Series) -> bool:
    """Whether the column is plain finite numbers, for which the general checks would be most of a small fit's cost."""
    plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf"
    return plain and len(column) > 0 and bool(np.isfinite(column.to_numpy()).all())


def _as_column(data: Any, role: str) -> pd.Series:
    if isinstance(data, pd.Series):
        return data.rename(role) if data.name is None else data
    try:
        if np.ndim(data) == 1:
            return pd.Series(data, name=role)
    except ValueError:
        pass
    raise InputError(f"The {role} must be one column of values.")

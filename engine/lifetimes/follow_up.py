"""Censored lifetimes: checked, and counted as N(t) and Y(t). Hjort (1991), 8A."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from ..core import Bools, Floats, InputError, Ints
from ..data import column_name, complete_rows, row_name
from .events import event_flags

_MOST_MARKS = 150


@dataclass(frozen=True, eq=False)
class FollowUp:
    """What happened at each distinct time. Those censored at a time are still at risk for its events."""

    times: Floats
    events: Ints
    censored: Ints
    risk: Ints  # at risk just before each time

    @classmethod
    def of(cls, time: Floats, event: Bools) -> "FollowUp":
        times, counts = np.unique(time, return_counts=True)
        events = np.bincount(np.searchsorted(times, np.sort(time[event])), minlength=times.size)
        return cls(times, events, counts - events, np.cumsum(counts[::-1])[::-1])

    @property
    def size(self) -> int:
        return int(self.risk[0])

    @property
    def event_count(self) -> int:
        return int(self.events.sum())

    @property
    def last(self) -> float:
        return float(self.times[-1])

    @property
    def exponential_median(self) -> float:
        """The median of the exponential lifetime that fits best, counting one event if there is none."""
        return math.log(2) * float(self.times @ (self.events + self.censored)) / max(self.event_count, 1)

    @property
    def middle(self) -> float:
        """The last time at which half are still being followed."""
        return float(self.times[2 * self.risk >= self.size][-1])

    def at_risk(self, times: Any) -> Ints:
        """Y(t): how many were still being followed just before each time."""
        return np.append(self.risk, 0)[np.searchsorted(self.times, times)]

    def censoring_times(self) -> Floats:
        """The times at which someone was censored, thinned evenly to at most 150."""
        return thinned(self.times[self.censored > 0], _MOST_MARKS)


def thinned(values: np.ndarray, most: int) -> np.ndarray:
    return values if len(values) <= most else values[np.linspace(0, len(values) - 1, most).round().astype(int)]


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


@dataclass(frozen=True, eq=False)
class Lifetimes:
    time: Floats
    event: Bools
    group: pd.Series | None
    notes: tuple[str, ...]


def clean_lifetimes(time: Any, event: Any, event_value: Any, group: Any = None) -> Lifetimes:
    """The complete rows of parallel columns. Without `event`, every time ends in the event."""
    given = {"time": time, "event": event, "group": group}
    columns = {role: _as_column(data, role) for role, data in given.items() if data is not None or role == "time"}
    refuse_dates(columns["time"])
    for role, column in columns.items():
        if len(column) != len(columns["time"]):
            raise InputError(f"There are {len(columns['time']):,} times but {len(column):,} values of the {role}.")
    names = [column.name for column in columns.values()]
    if len(set(names)) < len(names):
        raise InputError("The time, the event and the group must be different columns. Choose another for one of them.")
    notes: tuple[str, ...] = ()
    if not all(map(is_clean, columns.values())):
        frame = pd.DataFrame({column.name: column.array for column in columns.values()}, index=columns["time"].index)
        frame, notes = complete_rows(frame, names[:1], names[1:])
        columns = {role: frame[name] for role, name in zip(columns, names, strict=True)}
    times = checked_times(columns["time"])
    flags, coded = event_flags(columns["event"], event_value) if "event" in columns else (np.ones(times.size, bool), ())
    return Lifetimes(times, flags, columns.get("group"), notes + coded)


def follow_up_of(time: Any, event: Any, event_value: Any) -> FollowUp:
    data = clean_lifetimes(time, event, event_value)
    return FollowUp.of(data.time, data.event)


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

"""From columns of times, events, entries and groups to checked risk sets."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api import types

from ..core import Bools, Floats, InputError, Ints, Notes, counted, warning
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


def checked_times(column: pd.Series, *, all_zero: bool = False) -> Floats:
    """The times of a complete numeric column, none of them negative."""
    times = column.to_numpy(dtype=float)
    negative = np.flatnonzero(times < 0)
    if negative.size:
        others = f" (and {negative.size - 1:,} more such rows)" if negative.size > 1 else ""
        raise InputError(
            f"In {column_name(column)}, {row_name(column, negative[0])} holds a negative time, "
            f"{times[negative[0]]:g}{others}. Mend or clear the cell."
        )
    if times.max() == 0 and not all_zero:
        raise InputError(f"Every time in {column_name(column)} is 0. Choose the column that holds the follow-up time.")
    return times


def ever_at_risk(time: pd.Series, entry: pd.Series) -> tuple[Bools, Notes]:
    """Which rows enter before they leave. One that enters as it leaves is left out, and a later entry is refused."""
    exits, entries = checked_times(time), checked_times(entry, all_zero=True)
    late, kept = np.flatnonzero(entries > exits), entries < exits
    if late.size or not kept.any():
        row = late[0] if late.size else 0
        others = f" (and {counted(late.size - 1, 'more such row')})" if late.size > 1 else ""
        raise InputError(
            f"Entry must come before exit, but {row_name(time, row)} has {entries[row]:g} in {column_name(entry)} and "
            f"{exits[row]:g} in {column_name(time)}{others}. Both count from the same origin: the time is not the "
            "length of the stay."
        )
    if kept.all():
        return kept, ()
    text = (
        f"{counted(int((~kept).sum()), 'row')} left out, the first being {row_name(time, int(kept.argmin()))}: entry "
        "and exit are at the same time, so there is no time at risk. To keep such a row, make its exit a little later."
    )
    return kept, (warning("never_at_risk", text, time.name, entry.name),)


def entry_times(column: pd.Series | None) -> Floats | None:
    """None where nobody enters late."""
    return None if column is None or not column.any() else column.to_numpy(dtype=float)


class Rows(NamedTuple):
    """The complete rows of parallel columns."""

    times: Floats
    entry: Floats | None
    columns: dict[str, pd.Series]  # by role
    notes: Notes

    def flags(self, event_value: Any) -> tuple[Bools, Notes]:
        """Without an event column, every time ends in the event."""
        if "event" not in self.columns:
            return np.ones(self.times.size, bool), ()
        return event_flags(self.columns["event"], event_value)

    def members(self) -> dict[Any, Any]:
        """The rows of each group; without groups, all of them under None."""
        return _members(self.columns["group"]) if "group" in self.columns else {None: slice(None)}

    def risk_sets(self, flags: Bools, rows: Any = slice(None), strata: Ints | None = None) -> RiskSets:
        return RiskSets.of(self.times[rows], flags[rows], None if self.entry is None else self.entry[rows], strata)


def read_rows(time: Any, **others: Any) -> Rows:
    """The other columns go by their roles, such as `event`, `group` and `entry`, and may be None."""
    given = {"time": time} | {role: data for role, data in others.items() if data is not None}
    columns = {role: as_column(data, role) for role, data in given.items()}
    clocks = [columns[role] for role in ("time", "entry") if role in columns]
    for column in clocks:
        refuse_dates(column)
    for role, column in columns.items():
        if len(column) != len(columns["time"]):
            raise InputError(f"There are {len(columns['time']):,} times but {len(column):,} values of the {role}.")
    names = {role: column.name for role, column in columns.items()}
    refuse_shared(names)
    notes: Notes = ()
    if not all(map(is_clean, columns.values())):
        frame = pd.DataFrame({column.name: column.array for column in columns.values()}, index=columns["time"].index)
        numbers = [column.name for column in clocks]
        frame, notes = complete_rows(frame, numbers, [name for name in names.values() if name not in numbers])
        columns = {role: frame[name] for role, name in names.items()}
    if "entry" in columns:
        kept, dropped = ever_at_risk(columns["time"], columns["entry"])
        if dropped:
            columns, notes = {role: column[kept] for role, column in columns.items()}, notes + dropped
    return Rows(checked_times(columns["time"]), entry_times(columns.get("entry")), columns, notes)


def refuse_shared(names: dict[str, Any]) -> None:
    """`names` gives the column that plays each role."""
    for one, other in combinations(names, 2):
        if names[one] == names[other]:
            raise InputError(f"The {one} and the {other} must be different columns. Choose another for one of them.")


class Lifetimes(NamedTuple):
    groups: dict[Any, RiskSets]  # by the value of the group column, or under None without one
    notes: Notes


def read_lifetimes(time: Any, event: Any, event_value: Any, group: Any = None, entry: Any = None) -> Lifetimes:
    rows = read_rows(time, event=event, group=group, entry=entry)
    flags, coded = rows.flags(event_value)
    return Lifetimes({level: rows.risk_sets(flags, own) for level, own in rows.members().items()}, rows.notes + coded)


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


def as_column(data: Any, role: str) -> pd.Series:
    if isinstance(data, pd.Series):
        return data.rename(role) if data.name is None else data
    try:
        if np.ndim(data) == 1:
            return pd.Series(data, name=role)
    except ValueError:
        pass
    raise InputError(f"The {role} must be one column of values.")

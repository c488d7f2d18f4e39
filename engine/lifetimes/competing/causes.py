"""From a column of causes to the events of each, and to the values that mean censoring."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core import InputError, Ints, Notes, counted, info, listed, quoted, warning
from ...data import column_name, level_name, levels_of, places_among
from ..columns import as_column, read_rows
from ..events import censoring_values
from ..risk_sets import RiskSets

MAX_CAUSES = 12
BLANK = ""  # among the values that mean censoring, it stands for an empty cell


class Causes(NamedTuple):
    """Of one group."""

    names: tuple[Any, ...]
    risk_sets: RiskSets  # in which any cause is an event
    counts: Ints  # (causes, event times)


def read_causes(time: Any, cause: Any, censored: Any, group: Any, entry: Any) -> tuple[dict[Any, Causes], Notes]:
    column = as_column(cause, "cause")
    quiet, notes = censored_values(column, censored)
    levels = [level for level in levels_of(column.dropna()) if level not in quiet]
    if not levels:
        raise InputError(f"There are no events: every value in {column_name(column)} means censoring.")
    codes = places_among(levels, column).astype(float)
    if BLANK not in quiet:
        codes[column.isna().to_numpy()] = np.nan
    rows = read_rows(time, cause=pd.Series(codes, column.index, name=column.name), group=group, entry=entry)
    codes, groups = rows.columns["cause"].to_numpy(dtype=int), {}
    for level, own in rows.members().items():
        risk_sets, times = rows.risk_sets(codes >= 0, own), rows.times[own]
        places = (np.searchsorted(risk_sets.event_times, np.sort(times[codes[own] == j])) for j in range(len(levels)))
        counts = np.array([np.bincount(each, minlength=risk_sets.deaths.size) for each in places])
        groups[level] = Causes(tuple(levels), risk_sets, counts)
    return groups, rows.notes + notes


def censored_values(column: pd.Series, censored: Any = None) -> tuple[list[Any], Notes]:
    """The values that mean censoring: those given, once checked, or else a guess."""
    where = column_name(column)
    if column.nunique() > MAX_CAUSES + 1:
        raise InputError(
            f"There are {column.nunique():,} different values in {where}, and the limit is {MAX_CAUSES} causes. "
            "Choose the column that says how each time ended, or merge causes."
        )
    levels, blanks = levels_of(column.dropna()), int(column.isna().sum())
    likely = censoring_values(levels)
    if censored is None:
        if likely:
            text = f"{listed(quoted(level_name(level)) for level in likely)} in {where} is taken to mean censoring."
            return likely, (info("event_coding", text, column.name),)
        taken = f"its {counted(blanks, 'empty cell')} count as censored" if blanks else "every row counts as an event"
        text = f"No value in {where} plainly means censoring, so {taken}. If that is wrong, say which value does."
        return [BLANK] * bool(blanks), (warning("unclear_event_coding", text, column.name),)
    given = list(censored) if isinstance(censored, list | tuple | set) else [censored]
    given = [BLANK if pd.isna(value) else value for value in given]
    absent = [value for value in given if value not in levels and value != BLANK]
    if len(absent) < len(given) or not absent:
        return given, ()
    # A sample may happen to have no censoring, but more often the value is mistyped.
    fault = f"No row has {quoted(absent[0])} in {where}"
    if likely:
        raise InputError(f"{fault}. Choose what means censoring from {listed(map(quoted, levels), MAX_CAUSES + 1)}.")
    left_out = f" If its {counted(blanks, 'empty cell')} mean censoring, pass censored=''." if blanks else ""
    return given, (warning("unclear_event_coding", f"{fault}, so nobody counts as censored.{left_out}", column.name),)

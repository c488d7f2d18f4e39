"""The cluster, stratum, weight and subject of each row: matched to the data, checked, and with gaps counted."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from ..core import Bools, InputError, Notes, info, listed, quoted
from ..data import cell_text, complete_rows, row_name

Given = Mapping[str, Any]  # the arguments `cluster`, `strata` and `weights`, any of which may be None
_WORDS = {"cluster": "the cluster", "strata": "the stratum", "weights": "the weight", "subject": "the subject"}
_MOST_NAMED = 6


def is_set(given: Given) -> bool:
    return any(value is not None for value in given.values())


def aligned(rows: pd.Index, values: Any, argument: str, *, by_label: bool) -> pd.Series:
    """One value for each row. Two pandas objects match by index where they can, and all else by position."""
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        values = values.iloc[:, 0]
    if not types.is_list_like(values) or getattr(values, "ndim", 1) != 1:
        raise InputError(f"`{argument}` must be one column, with a value for each row of the data.")
    if by_label and isinstance(values, pd.Series) and not values.index.equals(rows) and covers(values, rows):
        return values.loc[rows]
    column = values if isinstance(values, pd.Series) else pd.Series(values if np.ndim(values) else list(values))
    if len(column) != len(rows):
        raise InputError(f"`{argument}` has {len(column):,} values, but the data have {len(rows):,} rows.")
    return column.set_axis(rows)


def covers(values: pd.Series, rows: pd.Index) -> bool:
    return bool(values.index.is_unique and rows.is_unique and rows.isin(values.index).all())


def as_ids(column: pd.Series) -> pd.Series:
    """Spaces round an id are no part of it, and a blank one is missing."""
    if types.is_numeric_dtype(column) or column.dtype.kind in "mM":
        return column
    codes, ids = pd.factorize(column)
    tidy = np.array([*(cell_text(id).strip() or None for id in ids), None], dtype=object)
    return pd.Series(tidy[codes], index=column.index, name=column.name, dtype=object)


def joined_ids(first: pd.Series, second: pd.Series) -> pd.Series:
    """Two samples' ids end to end, such that the number 7 in one is the text "7" in the other."""
    both = pd.concat([first, second], ignore_index=True)
    return as_ids(both) if types.is_numeric_dtype(first) != types.is_numeric_dtype(second) else both


def design_columns(
    rows: pd.Index, given: Given, *, by_label: bool = True, among: Bools | None = None
) -> tuple[pd.DataFrame, Bools, Notes]:
    """A column for each argument that is given, which of the rows are usable, and notes on the others.

    `among` marks the rows that are complete otherwise.
    """
    columns, usable = {}, np.ones(len(rows), bool) if among is None else among.copy()
    notes: Notes = ()
    for argument, values in given.items():
        if values is None:
            continue
        column = aligned(rows, values, argument, by_label=by_label)
        names = () if column.name is None else (column.name,)
        column = _weights(column) if argument == "weights" else as_ids(column)
        gaps = {"missing": column.isna()} | ({"zero": column == 0} if argument == "weights" else {})
        for fault, gap in gaps.items():
            reason = f"{_WORDS[argument]}{''.join(f' ({name})' for name in names)} is {fault}"
            if gap.all():
                raise InputError(f"In every row {reason}. Choose another column.")
            if lost := int((gap.to_numpy() & usable).sum()):
                notes += (info("rows_left_out", f"{lost:,} of {len(rows):,} rows left out: {reason}.", *names),)
            usable &= ~gap.to_numpy()
        columns[argument] = column.array
    return pd.DataFrame(columns, index=rows), usable, notes


def _weights(column: pd.Series) -> pd.Series:
    name = "weights" if column.name is None else column.name
    complete_rows(column.to_frame(name), [name])  # refuses text and infinities, by row
    weights = pd.to_numeric(column.astype(object) if column.dtype.kind not in "biuf" else column).astype(float)
    for position in np.flatnonzero(weights < 0)[:1].tolist():
        raise InputError(
            f"In {quoted(name)}, {row_name(weights, position)} holds {weights.iloc[position]:g}, but a sampling weight "
            "can't be negative. Mend the cell, or choose another column."
        )
    return weights


def named_ids(ids: pd.Series, noun: str, plural: str | None = None) -> str:
    """Such as: subjects “4” and “9”."""
    distinct = ids.drop_duplicates()
    names = [quoted(cell_text(id)) for id in distinct.head(_MOST_NAMED)]
    rest = len(distinct) - len(names)
    words = f"{', '.join(names)} and {rest:,} more" if rest else listed(names)
    return f"{noun if len(distinct) == 1 else plural or noun + 's'} {words}"


def for_each_sample(x: Any, y: Any, given: Given) -> tuple[Given, Given]:
    """Each argument is a pair, or one column: of the samples' table, for both end to end, or for two equal columns."""
    pairs = {argument: _split(x, y, values, argument) for argument, values in given.items()}
    return {argument: pair[0] for argument, pair in pairs.items()}, {
        argument: pair[1] for argument, pair in pairs.items()
    }


def _split(x: Any, y: Any, values: Any, argument: str) -> tuple[Any, Any]:
    if values is None:
        return None, None
    if isinstance(values, list | tuple) and len(values) == 2 and all(map(types.is_list_like, values)):
        return values[0], values[1]
    if all(map(types.is_list_like, (x, y, values))):
        total = len(x) + len(y)
        labelled = isinstance(values, pd.Series) and all(
            is_labelled(part) and covers(values, part.index) for part in (x, y)
        )
        if labelled and not (len(values) == total and x.index.isin(y.index).any()):
            return values, values
        if len(values) == total:
            whole = values.array if isinstance(values, pd.Series) else list(values)
            return whole[: len(x)], whole[len(x) :]
        if len(values) == len(x) == len(y):
            return values, values
    raise InputError(f"Give `{argument}` as a pair: one column with a value for each row of x, and one for y.")


def is_labelled(data: Any) -> bool:
    return isinstance(data, pd.Series | pd.DataFrame)

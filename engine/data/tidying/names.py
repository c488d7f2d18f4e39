"""Naming a new column, putting it in its place, and keeping the notes on a column with it."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ...core import InputError, Note, Notes, quoted
from ..columns import get_column
from ..reading.limits import check_shape


def check_name(name: Any, taken: Collection[Hashable] = ()) -> str:
    if not isinstance(name, str) or not name.strip():
        raise InputError("The new column needs a name, written as text.")
    if name in taken:
        raise InputError(f"There is already a column {quoted(name)}. Choose another name.")
    return name


def unused(name: str, frame: pd.DataFrame) -> str:
    names = (name if copy == 1 else f"{name} ({copy})" for copy in range(1, frame.shape[1] + 2))
    return next(free for free in names if free not in frame.columns)


def some_columns(frame: pd.DataFrame, names: Any, purpose: str) -> list[Hashable]:
    """One name or several, as a list of at least one without repeats."""
    many = isinstance(names, Iterable) and not isinstance(names, str)
    chosen = list(dict.fromkeys(get_column(frame, name).name for name in (names if many else [names])))
    if not chosen:
        raise InputError(f"Choose at least one column {purpose}.")
    return chosen


def put(frame: pd.DataFrame, name: Hashable, values: Any) -> pd.DataFrame:
    """The frame with this column replaced, or added at the end. The other columns are shared, not copied."""
    if name not in frame.columns:
        check_shape(len(frame), frame.shape[1] + 1)
    changed = frame.copy(deep=False)
    changed[name] = values
    return changed


def numbered(frame: pd.DataFrame, name: str | None) -> pd.DataFrame:
    """With a column of this name, if any, that counts the rows as messages do."""
    return frame if name is None else put(frame, check_name(name, frame.columns), row_positions(frame) + 1)


def row_positions(frame: pd.DataFrame) -> pd.Index:
    """From 0. Rows keep their numbers through a filter, so those come from the index."""
    return frame.index if frame.index.dtype.kind in "iu" and frame.index.is_unique else pd.RangeIndex(len(frame))


def renamed(frame: pd.DataFrame, old: Hashable, new: str) -> pd.DataFrame:
    changed = frame.copy(deep=False)
    changed.columns = [new if name == old else name for name in frame.columns]
    return changed


def following(notes: Notes, heirs: Mapping[Hashable, Sequence[Hashable]]) -> Notes:
    """The notes, now about the heirs of their columns. One whose columns all have none is dropped."""
    moved = ((note, [new for old in note.columns for new in heirs.get(old, [old])]) for note in notes)
    return tuple(
        Note(note, note.kind, note.level, dict.fromkeys(columns))
        for note, columns in moved
        if columns or not note.columns
    )


def mended(notes: Notes, kind: str, columns: Iterable[Hashable]) -> Notes:
    """The notes, without those of this kind on these columns."""
    gone: dict[Hashable, Sequence[Hashable]] = dict.fromkeys(columns, ())
    return tuple(kept for note in notes for kept in following((note,), gone if note.kind == kind else {}))

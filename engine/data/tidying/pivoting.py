"""From a column for each occasion to a row for each, and back."""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from ...core import InputError, Note, counted, info, listed, quoted
from ..columns import cell_text, get_column, levels_of, places_among, row_name, rows_named
from ..reading.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from ..reshape import type_of
from .names import check_name

_WHOLE_NUMBER = re.compile("0|[1-9][0-9]{0,8}")


def _check_size(rows: int, columns: int, advice: str) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"That would make {counted(rows, 'row')} and {counted(columns, 'column')}, and the limits are "
            f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells. {advice}"
        )


def stack(
    frame: pd.DataFrame, columns: list[Hashable], names_to: str, values_to: str, drop_missing: bool
) -> tuple[pd.DataFrame, list[Note]]:
    rest = frame.drop(columns=columns)
    check_name(values_to, [*rest.columns, check_name(names_to, rest.columns)])
    _check_size(len(frame) * len(columns), rest.shape[1] + 2, "Stack fewer columns, or filter the rows first.")
    filled = [frame[name] for name in columns if frame[name].notna().any()]
    kinds = {type_of(column).replace("category", "text"): column.name for column in filled[::-1]}
    if len(kinds) > 1:
        found = listed(f"{quoted(name)} holds {kind}{'s' * (kind != 'text')}" for kind, name in kinds.items())
        raise InputError(f"Stacked columns must be of one type, but {found}. Leave one out, or set its type.")
    if not filled:
        raise InputError("Every cell of the columns to stack is missing. Choose other columns.")
    # An empty column takes the type of the others, so that it can't turn numbers into text.
    blank = filled[0].iloc[:0].reset_index(drop=True).reindex(range(len(frame)))
    values = pd.concat([frame[name] if frame[name].notna().any() else blank for name in columns], ignore_index=True)
    names = [cell_text(name) for name in columns]
    numbered = all(map(_WHOLE_NUMBER.fullmatch, names))
    long = rest.iloc[np.tile(np.arange(len(frame)), len(columns))].reset_index(drop=True)
    long[names_to] = np.repeat(np.array(names, dtype=int if numbered else object), len(frame))
    long[values_to] = values
    text = (
        f"Stacked {listed(map(quoted, columns), 4)} into {quoted(values_to)}, with their names in {quoted(names_to)}: "
        f"{counted(len(frame), 'row')} became {len(long):,}."
    )
    notes = [info("reshaped", text)]
    if drop_missing and (blanks := int(values.isna().sum())):
        notes.append(info("rows_left_out", f"{blanks:,} of {len(long):,} rows left out: {values_to} is missing."))
        long = long[values.notna()].reset_index(drop=True)
    return long, notes


def spread(
    frame: pd.DataFrame, ids: list[Hashable], names_from: Hashable, values_from: Hashable
) -> tuple[pd.DataFrame, list[str], list[Note]]:
    """The wide table, its new columns, and notes."""
    names, values = get_column(frame, names_from), get_column(frame, values_from)
    if len({*ids, names_from, values_from}) < len(ids) + 2:
        raise InputError("The subjects, the names and the values must come from different columns.")
    for key in (key for key in (*ids, names_from) if frame[key].isna().any()):
        raise InputError(
            f"Column {quoted(key)} is blank in {rows_named(frame, frame[key].isna())}, so the values there have no "
            "place. Fill it down, or filter those rows out."
        )
    rows = frame.groupby(ids, sort=False, observed=True).ngroup().to_numpy()
    firsts = np.unique(rows, return_index=True)[1]
    levels = names.drop_duplicates().tolist() if type_of(names) == "text" else levels_of(names)
    others = [name for name in frame.columns if name not in (*ids, names_from, values_from)]
    varying = [name for name in others if _varies(get_column(frame, name), firsts[rows])]
    wide = frame.drop(columns=[names_from, values_from, *varying]).iloc[firsts].reset_index(drop=True)
    _check_size(len(wide), wide.shape[1] + len(levels), f"Is {quoted(names_from)} the right column for the names?")
    places = places_among(levels, names)
    cells = rows * len(levels) + places
    for again in np.flatnonzero(pd.Series(cells).duplicated())[:1]:
        raise InputError(
            f"{_subject(frame, ids, again)} has {quoted(cell_text(names.iloc[again]))} twice, in "
            f"{row_name(names, int(np.argmax(cells == cells[again])))} and {row_name(names, again)}. "
            "Add a column that tells them apart to the subject's, or filter one out."
        )
    sources = np.full((len(levels), len(wide)), -1)
    sources[places, rows] = np.arange(len(frame))
    numbered = values.reset_index(drop=True)
    made: dict[str, pd.Series] = {}
    for level, source in zip(levels, sources, strict=True):
        made[check_name(cell_text(level), [*wide.columns, *made])] = numbered.reindex(source).reset_index(drop=True)
    text = (
        f"Spread {quoted(values_from)} into a column for each {quoted(names_from)}: "
        f"{counted(len(frame), 'row')} became {len(wide):,}."
    )
    notes = [info("reshaped", text)]
    if varying:
        text = f"Left out, since their values differ within one subject: {listed(map(quoted, varying))}."
        notes.append(info("columns_skipped", text))
    if len(gaps := np.argwhere(sources < 0)):
        first = f"{_subject(wide, ids, gaps[0][1])} has no row for {quoted(list(made)[gaps[0][0]])}"
        more = f"; in all, {len(gaps):,} cells are missing for want of a row" if len(gaps) > 1 else ", so it is missing"
        notes.append(info("cells_without_rows", f"{first}{more}.", *made))
    return pd.concat([wide, pd.DataFrame(made)], axis=1), list(made), notes


def _varies(column: pd.Series, first_rows: np.ndarray) -> bool:
    codes = pd.factorize(column)[0]
    return bool((codes != codes[first_rows]).any())


def _subject(frame: pd.DataFrame, ids: list[Hashable], position: int) -> str:
    return "Subject " + quoted(", ".join(cell_text(frame[name].iloc[position]) for name in ids))

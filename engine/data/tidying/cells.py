"""Changes within one column: blanks filled, new labels, bands of a number, and one mended cell."""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...core import InputError, check_count, check_number, listed, quoted
from ..columns import cell_text, column_name, level_name, levels_of, places_among, to_numbers
from ..reshape import like_column, type_of
from .names import row_positions

MAX_BANDS = 100
_NUMERALS = {
    mark: re.compile(
        rf"[-+−]?(?:(?:[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)"
    )
    for mark, group in (".,", ",.")
}
_SCIENTIFIC = re.compile(r"[-+]?[0-9]+(?:\.[0-9]*)?[eE][-+]?[0-9]{1,2}")


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def filled_down(column: pd.Series) -> pd.Series:
    """By position, since `ffill` may change the type of a column of text."""
    above = np.maximum.accumulate(np.where(column.notna(), np.arange(len(column)), 0))
    return column.iloc[above].set_axis(column.index)


def relabel(column: pd.Series, mapping: Mapping[Any, Any]) -> tuple[pd.Series, str]:
    """The column with new labels, and the change in words. Labels match as written, since JSON's keys are text."""
    if not isinstance(mapping, Mapping) or not mapping:
        raise InputError('Give at least one old label with its new one, as in {"M": "male"}.')
    levels = levels_of(column)
    labels = {cell_text(level): level for level in levels}
    for old, new in mapping.items():
        if cell_text(old) not in labels:
            raise InputError(
                f"No row has {quoted(cell_text(old))} in {column_name(column)}, which holds "
                f"{listed(map(quoted, labels)) if labels else 'nothing'}."
            )
        if new is not None and not isinstance(new, str | Real):
            raise InputError(f"The new label for {quoted(cell_text(old))} must be text, a number or None.")
    labels |= {cell_text(old): None if pd.isna(new) or new == "" else new for old, new in mapping.items()}
    after = [labels[cell_text(level)] for level in levels]
    numeric = all(new is None or _is_number(new) for new in after)
    after = after if numeric else [None if new is None else cell_text(new) for new in after]
    values: Any = np.array([*after, None], dtype=float if numeric else object)[places_among(levels, column)]
    if isinstance(column.dtype, pd.CategoricalDtype) and not numeric:
        values = pd.Categorical(values, list(dict.fromkeys(filter(None, after))), ordered=column.cat.ordered)
    return pd.Series(values, index=column.index), changes_in_words(mapping)


def changes_in_words(mapping: Mapping[Any, Any]) -> str:
    return listed((f"{cell_in_words(old)} to {cell_in_words(new)}" for old, new in mapping.items()), 4)


def cell_in_words(value: Any) -> str:
    return quoted(cell_text(value)) if cell_text(value) else "missing"


def bands(column: pd.Series, at: Iterable[float], labels: Sequence[str] | None) -> pd.Series:
    points = [check_number(point, "A cut point") for point in (at if isinstance(at, Iterable) else [at])]
    if not 0 < len(points) < MAX_BANDS or points != sorted(set(points)):
        raise InputError(f"Give 1 to {MAX_BANDS - 1} different cut points, from the smallest to the largest.")
    if labels is None:
        ends = [level_name(point) for point in points]
        labels = [
            f"under {ends[0]}",
            *(f"{a} to under {b}" for a, b in itertools.pairwise(ends)),
            f"{ends[-1]} or more",
        ]
    names = [cell_text(label) for label in labels]
    if len(names) != len(points) + 1 or len(set(filter(None, names))) != len(names):
        raise InputError(f"These cut points make {len(points) + 1} bands, so give that many different labels.")
    numbers = to_numbers(column)
    codes = np.where(numbers.isna(), -1, np.searchsorted(points, numbers, side="right"))
    return pd.Series(pd.Categorical.from_codes(codes, names, ordered=True), index=column.index)


def position_of(frame: pd.DataFrame, row: int) -> int:
    row, numbers = check_count(row, "The row"), row_positions(frame)
    if row - 1 not in numbers:
        raise InputError(f"The table has no row {row:,.10g}.")
    return int(numbers.get_loc(row - 1))


def as_number(value: Any, marks: str = ".,") -> float | None:
    """A number as someone would type it, by the first of the decimal marks that makes sense of it."""
    if _is_number(value):
        return float(value)
    written = str(value).strip()
    for mark in (mark for mark in marks if _NUMERALS[mark].fullmatch(written)):
        return float(written.replace("," if mark == "." else ".", "").replace(",", ".").replace("−", "-"))
    return float(written) if _SCIENTIFIC.fullmatch(written) else None


def holds(cell: Any, expected: Any) -> bool:
    number = as_number(expected)
    return cell_text(cell) == cell_text(expected) or (number is not None and as_number(cell) == number)


def with_cell(column: pd.Series, position: int, value: Any, decimal: str | None) -> pd.Series:
    """A column that this cell alone kept from being numbers becomes numbers."""
    marks, kind = ",." if decimal == "," else ".,", type_of(column)
    if value is not None and not isinstance(value, str | Real):
        raise InputError("A cell holds text, a number or None. Write a date as text, as in 2024-01-31.")
    written = cell_text(value).strip()
    if kind == "date":
        cells, new = column.copy(), like_column(column, [written or None])[0]
    elif kind == "number":
        # The table shows numbers with a point whatever the file had, so that is how they come back.
        cells, new = column.astype(float), as_number(value) if written else np.nan
        if new is None or np.isinf(new):
            raise InputError(f"{quoted(written)} is not a number, and {column_name(column)} holds numbers.")
    else:
        known = {cell_text(level): level for level in column.dropna().drop_duplicates().tolist()}
        cells, new = column.astype(object), known.get(written, written or None)
    try:
        cells.iloc[position] = new
    except (TypeError, ValueError):
        raise InputError(f"{quoted(written)} doesn't fit {column_name(column)}.") from None
    if kind == "category":
        return _as_category(cells, column)
    was_odd = kind == "text" and pd.notna(column.iloc[position]) and as_number(column.iloc[position]) is None
    return _numbers_if_all(cells, position, marks) if was_odd else cells


def _as_category(cells: pd.Series, before: pd.Series) -> pd.Series:
    order = [*levels_of(before), *cells.dropna().drop_duplicates()]
    if len({isinstance(level, str) for level in order}) > 1:  # a word among codes
        order, cells = list(map(cell_text, order)), cells.map(cell_text, na_action="ignore")
    return cells.astype(pd.CategoricalDtype(list(dict.fromkeys(order)), getattr(before.dtype, "ordered", False)))


def _numbers_if_all(cells: pd.Series, position: int, marks: str) -> pd.Series:
    """The other cells settle the decimal mark, and the typed one may use either."""
    typed, others = cells.iloc[position], cells.copy()
    others.iloc[position] = None
    distinct = others.dropna().drop_duplicates().tolist()
    for mark in marks if distinct and (typed is None or as_number(typed) is not None) else "":
        if all(as_number(cell, mark) is not None for cell in distinct):
            numbers = others.map({cell: as_number(cell, mark) for cell in distinct}).astype(float)
            numbers.iloc[position] = np.nan if typed is None else as_number(typed, mark + marks)
            return numbers
    return cells

"""Columns that split the rows into groups."""

import re
from typing import Any

import pandas as pd

from engine import InputError
from engine.core import quoted
from engine.data import is_number_column, levels_of

from .statistic import MOST_CATEGORIES

_LIKELY_GROUPS = 12
_CONTROL = re.compile(
    r"control|ctrl|placebo|baseline|reference|none|standard|untreated|sham|before|pre([ _-]?test)?", re.IGNORECASE
)


def holds_dates(column: pd.Series) -> bool:
    return column.dtype.kind in "mM"


def likely_group(frame: pd.DataFrame, exclude: Any = None) -> Any:
    """The column that most looks like a grouping, if any does: text before numbers, and few values before many."""
    head = frame.head(1000)
    counts = {name: head[name].nunique() for name in frame.columns if name != exclude and not holds_dates(head[name])}
    fitting = [
        name
        for name, count in counts.items()
        if 2 <= count <= min(_LIKELY_GROUPS, head[name].count() - 1)  # some label must repeat
        and (not is_number_column(head[name]) or count <= head[name].count() / 3)
    ]
    return min(fitting, key=lambda name: (is_number_column(head[name]), counts[name]), default=None)


def likely_reference(levels: list[Any]) -> Any:
    """The group that is named like one to compare others with, if any is."""
    return next((level for level in levels if _CONTROL.fullmatch(str(level))), None)


def groups_in(column: pd.Series) -> list[Any]:
    if holds_dates(column):
        raise InputError(f"Column {quoted(column.name)} holds dates or times. Choose another group column.")
    count = column.nunique()
    if not 2 <= count <= MOST_CATEGORIES:
        found = "only one value" if count == 1 else f"{count:,} different values"
        raise InputError(
            f"Column {quoted(column.name)} has {found}, and a group column needs 2 to {MOST_CATEGORIES}. "
            "Choose another group column."
        )
    return levels_of(column)

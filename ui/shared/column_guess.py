"""Which columns of a user's table a page should start on."""

import re
from typing import Any

import pandas as pd

from engine.data import is_number_column

PEEK = 2000  # rows that are enough to guess a column's part
_COUNTER_NAMES = re.compile(r"row|row names?|index|no|nr|#|unnamed: 0|(.*[^a-z])?id", re.IGNORECASE)
_SHORTEST_COUNT = 8  # a shorter run of whole numbers may well be data


def is_identifier(name: Any, column: pd.Series) -> bool:
    if _COUNTER_NAMES.fullmatch(str(name)):
        return True
    start = column.head(PEEK).dropna()
    if not is_number_column(start) or not start.is_unique or (start % 1 != 0).any():
        return False
    return str(name).lower().endswith("id") or (len(start) >= _SHORTEST_COUNT and (start.diff().iloc[1:] == 1).all())


def is_mostly_filled(column: pd.Series) -> bool:
    return bool(column.head(PEEK).notna().mean() > 0.5)


def likely_measurements(frame: pd.DataFrame) -> list[Any]:
    """The number columns in their order, but with the mostly blank ones late and identifiers last."""
    filled = {name: frame[name].count() for name in frame.columns if is_number_column(frame[name])}
    counters = {name for name in filled if is_identifier(name, frame[name])}
    most = max((count for name, count in filled.items() if name not in counters), default=0)
    return sorted(filled, key=lambda name: (not filled[name], name in counters, filled[name] < most / 2))

"""Which columns of a user's table a page should start on."""

import re
from typing import Any

import pandas as pd

from engine.data import is_number_column

PEEK = 2000  # rows that are enough to guess a column's part
_COUNTER_NAMES = re.compile(r"row|row ?names?|index|no|nr|#|unnamed: 0|(.*[^a-z])?id", re.IGNORECASE)
_CODE_WORDS = re.compile(
    r"code|key|zip|postcode|phone|serial|obs|observation|record|case|subj|subject|patient|participant|respondent|"
    r"inst|institution|cent(re|er)|site|school|clinic|hospital|batch|block|plot|rep|replicate|run|wave|visit|"
    r"group|arm|sex|gender|status|region|country|state|year|yr|month|date"
)
_MOST_CODES = 20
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


def _code_signs(name: Any, column: pd.Series) -> int:
    """How many things suggest that these whole numbers label the rows, and measure nothing."""
    start = column.head(PEEK).dropna()
    if start.empty or (start % 1 != 0).any():
        return 0
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).lower())
    words = words[:-1] if words[1:] and words[-1] in ("no", "nr", "num", "number") else words
    # The last word says what a column is, but "days per month" is a rate.
    named = bool(words and _CODE_WORDS.fullmatch(words[-1])) and "per" not in words
    few = start.nunique() <= min(len(start) / 4, _MOST_CODES)
    # Row names that survive a filter still rise at every row, and codes that a file is sorted by never fall.
    in_order = len(start) >= _SHORTEST_COUNT and start.is_monotonic_increasing
    return 2 * named + few + in_order + (start.nunique() <= 2)


def likely_measurements(frame: pd.DataFrame, *, codes_late: bool = True) -> list[Any]:
    """The number columns in their order, but with codes and the mostly blank ones late, and identifiers last."""
    filled = {name: frame[name].count() for name in frame.columns if is_number_column(frame[name])}
    counters = {name for name in filled if is_identifier(name, frame[name])}
    most = max((count for name, count in filled.items() if name not in counters), default=0)

    def lateness(name: Any) -> tuple[bool, bool, bool, int]:
        signs = _code_signs(name, frame[name]) if codes_late else 0
        return not filled[name], name in counters, filled[name] < most / 2, signs

    return sorted(filled, key=lateness)


def likely_outcome(names: list[Any]) -> Any:
    """Of columns that hold no measurement, the first whose name doesn't say that it labels or groups the rows."""
    plain = (name for name in names if not _CODE_WORDS.fullmatch(str(name).lower()))
    return next((name for name in plain if not _COUNTER_NAMES.fullmatch(str(name))), names[0])

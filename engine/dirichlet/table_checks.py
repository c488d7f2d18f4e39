"""Signs, in a table's names and row order, that a column is not a sample of independent measurements."""

import math
import re
from collections.abc import Collection, Hashable
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..core import Notes, quoted, warning
from ..data import is_number_column

_TIME_WORDS = re.compile(r"\w*time\w*|(day|week|month|year|hour)s?|surv\w*|follow\w*|duration|os|pfs|dfs|aval|t")
_STATUS_WORDS = re.compile(r"\w*status|fustat|event\w*|cens\w*|cnsr|dead|death|died|alive|relapse\w*|fail\w*|observed")
_CODE_WORDS = re.compile(
    r"id|code|zip|zipcode|postcode|phone|group|arm|sex|gender|race|ethnicity|region|site|category|type|subject"
)
_UNIT_WORDS = re.compile(
    r"id|(u?subj(ect)?|p|pt|pat(ient)?|user|person|participant)_?(id|no)|subj|psu|cluster|subject|patient|participant|"
    r"person|respondent|individual|child|student|pupil|user|customer|animal|mouse|rat|chick|litter|cage|family|"
    r"household|school|class(room)?|teacher|village|clinic|hospital|cent(re|er)|site|plot|batch|donor"
)
_NUMBER_WORDS = ("no", "nr", "num", "number", "code", "name")
_FALSE_ALARMS = 0.01
_SHORTEST_RUN = 16  # a shorter run of whole numbers may well be data
_FEWEST_DISTINCT = 8
_FEWEST_IDS = 3  # two values are more likely the groups of a comparison
_FEWEST_IN_SERIES = 15
_NOTABLE = 0.15  # a smaller correlation changes an interval's width by less than a sixth


def _words(name: Hashable) -> list[str]:
    return re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).lower())


def column_notes(frame: pd.DataFrame, name: Hashable) -> Notes:
    """Whether a column of numbers holds codes, or values that are only limits."""
    column = frame[name].dropna()
    if not is_number_column(column) or column.empty:
        return ()
    return _censoring_notes(frame, column) or _code_notes(column) or _limit_notes(column)


def _censoring_notes(frame: pd.DataFrame, column: pd.Series) -> Notes:
    if column.min() < 0 or not any(map(_TIME_WORDS.fullmatch, _words(column.name))):
        return ()
    for other in frame.columns:
        if (
            other != column.name
            and any(map(_STATUS_WORDS.fullmatch, _words(other)))
            and frame[other].nunique() in (2, 3)
        ):
            text = (
                f"Column {quoted(other)} suggests that some times in {quoted(column.name)} are censored. Taken as "
                "complete, as here, they make lifetimes look too short. Use Survival curves."
            )
            return (warning("censored_times", text, column.name),)
    return ()


def _code_notes(column: pd.Series) -> Notes:
    if (column % 1).any() or column.isin((0, 1)).all():  # the mean of zeros and ones is a proportion
        return ()
    counts_rows = len(column) >= _SHORTEST_RUN and (column.diff().iloc[1:] == 1).all()
    counts_rows = counts_rows and not any(map(_TIME_WORDS.fullmatch, _words(column.name)))
    if not counts_rows and not any(map(_CODE_WORDS.fullmatch, _words(column.name)[-1:])):
        return ()
    text = (
        f"Column {quoted(column.name)} seems to hold codes or row numbers, which arithmetic can't summarise. Choose a "
        "measurement, or treat the codes as categories."
    )
    return (warning("codes_as_numbers", text, column.name),)


def id_columns(frame: pd.DataFrame) -> list[Hashable]:
    """The columns whose names say that they identify a subject, a school or the like, and whose values could."""

    def fits(name: Hashable) -> bool:
        words = _words(name)
        last = words[-2] if words[1:] and words[-1] in _NUMBER_WORDS else "".join(words[-1:])
        return bool(_UNIT_WORDS.fullmatch(last)) and not (is_number_column(frame[name]) and (frame[name] % 1).any())

    return list(filter(fits, frame.columns))


def cluster_notes(frame: pd.DataFrame, rows: Any = None, used: Collection[Hashable] = ()) -> Notes:
    """Whether an id column repeats among the `rows`: a Series or DataFrame of them, or a list of such.

    The note's column is that one.
    """
    ids = frame[[name for name in id_columns(frame) if name not in used]]
    if rows is not None:
        parts = rows if isinstance(rows, list) else [rows]
        ids = ids[np.any([ids.index.isin(part.dropna().index) for part in parts], axis=0)]
    for name, column in ids.items():
        filled, distinct = column.count(), column.nunique()
        if _FEWEST_IDS <= distinct < filled:
            text = (
                f"Column {quoted(name)} repeats: {filled:,} rows share {distinct:,} values. If rows that share one "
                "belong together, they aren't independent, and the interval may be far off."
            )
            return (warning("repeated_ids", text, name),)
    return ()


def partner_columns(frame: pd.DataFrame, x: Any, y: Any, used: Collection[Hashable] = ()) -> list[Hashable]:
    """The id columns that give most rows of the samples x and y, which are rows of the frame, one partner."""

    def matches(name: Hashable) -> bool:
        first, second = (frame[name].loc[part.index].dropna().drop_duplicates(keep=False) for part in (x, y))
        return bool(first.isin(second).sum() > max(1, min(len(x), len(y)) / 2))

    named = [name for name in frame.columns if _words(name)[-1:] in (["name"], ["pair"])]
    return [name for name in dict.fromkeys([*id_columns(frame), *named]) if name not in used and matches(name)]


def _limit_notes(column: pd.Series) -> Notes:
    counts = column.value_counts().sort_index()
    if len(counts) < _FEWEST_DISTINCT:
        return ()
    for end, side in ((-1, "highest"), (0, "lowest")):
        value, count = counts.index[end], counts.iloc[end]
        # A heap at zero is common in real amounts, and is no limit of the instrument.
        if value and count >= max(5, len(column) / 20, 4 * counts.iloc[1:-1].max()):
            text = (
                f"{count:,} of the {len(column):,} values of {quoted(column.name)} are exactly {value:g}, the {side}. "
                "If that is where measuring stopped, the true values lie beyond it, and a mean or a spread is biased."
            )
            return (warning("values_at_limit", text, column.name),)
    return ()


def _correlated(x: Any, y: Any) -> float:
    """Spearman's correlation if it is notable, and positive beyond chance; else 0."""
    if np.ptp(x) == 0 or np.ptp(y) == 0:
        return 0.0
    found = stats.spearmanr(x, y, alternative="greater")
    return float(found.statistic) if found.pvalue < _FALSE_ALARMS and found.statistic > _NOTABLE else 0.0


def order_notes(values: Any, what: str = "values") -> Notes:
    """Whether each row resembles the one before, as in a time series or in clusters."""
    series = pd.Series(values).dropna().head(20_000)
    if not is_number_column(series) or len(series) < _FEWEST_IN_SERIES or is_sorted(series):
        return ()
    numbers = series.to_numpy(dtype=float)
    if not (r := _correlated(numbers[:-1], numbers[1:])):
        return ()
    factor = math.sqrt((1 + r) / max(1 - r, 0.02))
    text = (
        f"Neighbouring rows have similar {what} (correlation {r:.2f}). If the rows follow each other in time, or come "
        f"in clusters, they aren't independent, and the interval may need to be {factor:.1f} "
        "times as wide. If the file is only sorted, all is well."
    )
    return (warning("dependent_rows", text),)


def is_sorted(series: pd.Series) -> bool:
    return bool(series.is_monotonic_increasing or series.is_monotonic_decreasing)


def pairing_notes(x: pd.Series, y: pd.Series) -> Notes:
    """Whether two samples that are taken as independent move together, row by row."""
    if len(x) != len(y) or not (is_number_column(x) and is_number_column(y)):
        return ()
    pairs = pd.DataFrame({"x": x.to_numpy(dtype=float), "y": y.to_numpy(dtype=float)}).dropna()
    if len(pairs) < 5 or (is_sorted(pairs["x"]) and is_sorted(pairs["y"])):
        return ()
    if not (r := _correlated(pairs["x"], pairs["y"])):
        return ()
    text = (
        f"The two samples move together row by row (correlation {r:.2f}), as pairs do. If each row is one subject "
        "measured twice, treating them as independent makes the interval too wide."
    )
    return (warning("looks_paired", text),)

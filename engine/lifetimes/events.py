"""Which value of a status column marks the event."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import Bools, InputError, Notes, info, quoted
from ..data import column_name, level_name, levels_of

_MOST_VALUES = 12
_YES = {"1", "true", "t", "yes", "y", "ja", "oui", "si", "sí"}
_NO = {"0", "false", "f", "no", "n", "nein", "non"}
_EVENT_WORDS = re.compile(r"d$|dead|death|die|deceas|event|fail|relaps|recur|progress|observed|uncens|churn|tot$")
_CENSORED_WORDS = re.compile(r"[ac]$|alive|living|surviv|cens|lost|withdr|ongoing|active|none$|no[nt]?[ _-]|.*free$")
_MARKS_CENSORING = re.compile(r"(?<!un)(?<!not.)(?<!not)(censor|alive|survived)")


@dataclass(frozen=True)
class EventCoding:
    """The values of a status column, and the one most likely to mark the event.

    Attributes
    ----------
    counts : dict
        The number of rows with each value.
    event : object
        The value most likely to mark the event, or None where the only value there is marks censoring.
    certain : bool
        Whether the column's name and values settle it.

    References
    ----------
    Hjort (1991), section 8A, where the event is δ = 1.

    Examples
    --------
    >>> bl.event_coding(["dead", "alive", "dead"])
    EventCoding(counts={'alive': 1, 'dead': 2}, event='dead', certain=True)
    """

    counts: dict[Any, int]
    event: Any
    certain: bool


def event_coding(status: Any) -> EventCoding:
    """Guess which value of a status column marks the event.

    It reads 0/1, 1/2, yes/no, TRUE/FALSE, dead/alive, and columns whose name says that they mark censoring.

    Parameters
    ----------
    status : array_like or Series
        The column. The name of a Series counts as a hint.

    Returns
    -------
    EventCoding

    References
    ----------
    Hjort (1991), section 8A, where the event is δ = 1.

    Examples
    --------
    >>> bl.event_coding(pd.Series(["yes", "no", "no"], name="alive")).event
    'no'
    """
    column = status if isinstance(status, pd.Series) else pd.Series(status)
    tally = column.value_counts()
    tally = tally[tally > 0]
    if not 0 < len(tally) <= _MOST_VALUES:
        raise InputError(
            f"There are {len(tally):,} different values in {column_name(column)}, so it can't say whether the event "
            "happened. Choose a column with two values, such as 1 and 0."
        )
    found = dict(zip(tally.index.tolist(), tally.tolist(), strict=True))
    counts = {level: found[level] for level in levels_of(column)}
    scores = {level: _score(level, _marks_censoring(column)) for level in counts}
    if list(counts) == [1, 2]:  # the coding of R's survival package
        return EventCoding(counts, 1 if _marks_censoring(column) else 2, True)
    best = max(reversed(counts), key=scores.__getitem__)
    if len(counts) == 1:
        return EventCoding(counts, None if scores[best] < 0 else best, scores[best] != 0)
    others = [score for level, score in scores.items() if level != best]
    return EventCoding(counts, best, max(others) < (scores[best] if len(others) == 1 else 0))


def _marks_censoring(column: pd.Series) -> bool:
    return bool(_MARKS_CENSORING.search(str(column.name).lower()))


def _score(level: Any, flipped: bool) -> int:
    """1 for a value that speaks of an event, -1 for one that speaks of censoring, and otherwise 0."""
    word = level_name(level).strip().lower()
    if word in _YES | _NO:
        return 1 if (word in _YES) != flipped else -1
    return -1 if _CENSORED_WORDS.match(word) else int(bool(_EVENT_WORDS.match(word)))


def event_flags(column: pd.Series, event_value: Any) -> tuple[Bools, Notes]:
    """True for each event, and a note where the coding was guessed. `event_value` is a value, a list or None."""
    values = column.to_numpy()
    plain = values.dtype.kind in "biuf" and bool(((values == 0) | (values == 1)).all())
    if event_value is None and plain and not _marks_censoring(column):
        return values == 1, ()
    if plain and isinstance(event_value, int | float) and event_value in (0, 1):
        return values == event_value, ()
    coding = event_coding(column)
    listed = ", ".join(quoted(level_name(level)) for level in coding.counts)
    if event_value is not None:
        wanted = list(event_value) if isinstance(event_value, list | tuple | set) else [event_value]
        for value in wanted:
            if value not in coding.counts and len(coding.counts) > 1:
                raise InputError(
                    f"No row has {quoted(value)} in {column_name(column)}. Choose the event from {listed}."
                )
        return column.isin([level for level in coding.counts if level in wanted]).to_numpy(), ()
    if not coding.certain:
        raise InputError(
            f"It isn't clear which value in {column_name(column)} marks the event: it holds {listed}. "
            "Say which with event_value."
        )
    if coding.event is None:
        return np.zeros(len(column), bool), ()
    flags = (column == coding.event).to_numpy(dtype=bool)
    taken = f"{quoted(level_name(coding.event))} in {column_name(column)} is taken as the event ({flags.sum():,} rows)"
    return flags, (info("event_coding", f"{taken}; the other {(~flags).sum():,} rows are censored.", column.name),)

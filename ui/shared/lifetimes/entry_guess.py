"""Which columns of a user's table hold times of entry and exit, and which say that rows belong together."""

import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import pandas as pd

from engine.data import is_number_column
from engine.dirichlet import id_columns

PLACES = re.compile(r"inst(itution)?|cent(re|er)|site|hospital|clinic", re.IGNORECASE)
ENTRY_NAMES = re.compile(r"entry|(?<![a-z])enter(ed)?(?![a-z])|start|begin|enrol|trunc|^t(ime)?_?0$", re.IGNORECASE)
_PLAIN_ENTRY = re.compile(r"(t|time)?[ _.]?entry|entry[ _.]?time|t[ _.]?start", re.IGNORECASE)
_AGE = re.compile(r"(?<![a-z])age", re.IGNORECASE)
_PARTNERS = {
    "entry": ("exit",),
    "enter": ("exit",),
    "start": ("stop", "end"),
    "begin": ("end",),
    "t0": ("t1",),
    "time0": ("time1",),
}
_PEOPLE = re.compile(
    r"^\W*id$|^(p|pt|pat)[ _.]?(id|no)|subj|patient|participant|person|individual|user|customer|animal|mouse", re.I
)
_MOST_LATE = 0.05  # of the rows: beyond that a column is no entry time with a few slips in it
_FEWEST_IDS = 3


def _late(frame: pd.DataFrame, entry: Any, time: Any) -> float:
    """The share of rows that would enter after they leave; 1 for a column that can't be an entry."""
    starts, stops = frame[entry], frame[time]
    if not (is_number_column(starts) and is_number_column(stops) and (starts > 0).any()) or (starts < 0).any():
        return 1.0
    return float((starts > stops).mean()) if (starts < stops).any() else 1.0


def _are_partners(entry: Any, time: Any) -> bool:
    first, second = str(entry).lower(), str(time).lower()
    return any(
        word in first and first.replace(word, other) == second for word, others in _PARTNERS.items() for other in others
    )


def exit_column(frame: pd.DataFrame, durations: Sequence[Any]) -> Any:
    """The second of two columns such as start and stop, unless one of `durations` already holds their difference."""
    for entry in filter(lambda name: ENTRY_NAMES.search(str(name)), frame.columns):
        for time in frame.columns:
            if _are_partners(entry, time) and _late(frame, entry, time) <= _MOST_LATE:
                stay = frame[time] - frame[entry]
                gaps = ((frame[name] - stay).abs() for name in durations if name not in (entry, time))
                return (
                    None if any((gap < 1e-6).mean() > 0.9 and (frame[entry] > 0).mean() > 0.5 for gap in gaps) else time
                )
    return None


class LikelyEntry(NamedTuple):
    column: Any
    certain: bool


def likely_entry(frame: pd.DataFrame, time: Any, event: Any) -> LikelyEntry:
    """It is certain if its name is plain and no row enters after it leaves."""
    found = [LikelyEntry(None, False)]
    for name in frame.columns:
        if name in (time, event) or not ENTRY_NAMES.search(str(name)):
            continue
        late, plain = _late(frame, name, time), _are_partners(name, time) or bool(_PLAIN_ENTRY.fullmatch(str(name)))
        # An age at entry beside days of follow-up is a covariate.
        other_clock = _AGE.search(str(name)) and not _AGE.search(str(time))
        if late <= _MOST_LATE * plain and not other_clock:
            found.insert(0 if plain else -1, LikelyEntry(name, plain and late == 0))
    return found[0]


class Repeats(NamedTuple):
    column: Any
    rows: int
    values: int
    of_people: bool  # and not of families, litters and the like
    independent: bool  # each value's rows are stretches that don't overlap, with no event before the last


def repeated_id(
    frame: pd.DataFrame, roles: dict[str, Any], ended: Sequence[Any], used: Collection[Any]
) -> Repeats | None:
    """`roles` names the time, event and entry columns, and `ended` the values that mark an event."""
    for name in id_columns(frame):
        column = frame[name]
        if name in used or PLACES.search(str(name)) or not _FEWEST_IDS <= column.nunique() < column.count():
            continue
        independent = False
        if roles["entry"] is not None and roles["event"] is not None:
            rows = frame[column.notna()].sort_values(roles["time"])
            following = rows.groupby(name, observed=True)[roles["entry"]].shift(-1)
            faults = following.notna() & ((following < rows[roles["time"]]) | rows[roles["event"]].isin(ended))
            independent = not faults.any()
        return Repeats(name, int(column.count()), int(column.nunique()), bool(_PEOPLE.search(str(name))), independent)
    return None


def varies_within(frame: pd.DataFrame, strata: Any, covariates: Sequence[Any]) -> bool:
    return bool((frame.groupby(strata, observed=True)[list(covariates)].nunique() > 1).any().all())

"""Checks on the columns that the models take, naming the first row at fault."""

from typing import Any

import numpy as np
import pandas as pd

from ..core import Bools, Floats, InputError, Note, Notes, info, quoted, warning
from ..data import as_columns, check_rows, column_name, complete_rows, level_name, levels_of, row_name

_MOST_NAMED = 6
_LARGEST_COUNT = 1e15  # whole numbers and their sums stay exact well below 2**53


def aligned(*columns: Any, at_least: int = 1) -> tuple[list[pd.Series], Notes]:
    """Numbers or columns of one length as numeric Series, without the rows that lack any, and a note on those."""
    frames = [as_columns(np.atleast_1d(column) if np.ndim(column) == 0 else column) for column in columns]
    check_rows(len(frames[0]), 1)
    if any(frame.shape[1] != 1 for frame in frames):
        raise InputError("This model takes one column at a time. Choose a single column.")
    length = len(frames[0])
    named: dict[Any, Any] = {}
    for column, frame in zip(columns, frames, strict=True):
        values, name = frame.iloc[:, 0].to_numpy(), frame.columns[0]
        if np.ndim(column) > 0 and len(values) != length:
            raise InputError(f"The columns have {length:,} and {len(values):,} rows. Give them the same length.")
        named[f"{name} (second)" if name in named else name] = np.resize(values, length)
    frame, notes = complete_rows(pd.DataFrame(named, index=frames[0].index), list(named))
    check_rows(len(frame), at_least)
    return [frame[name] for name in named], notes


def refuse(column: pd.Series, wrong: Bools, fault: str, remedy: str) -> None:
    if wrong.any():
        first = int(np.argmax(wrong))
        others = f" (and {wrong.sum() - 1:,} more such rows)" if wrong.sum() > 1 else ""
        raise InputError(
            f"In {column_name(column)}, {row_name(column, first)} holds {column.iloc[first]:.10g}, which is "
            f"{fault}{others}. {remedy}"
        )


def check_counts(column: pd.Series) -> Floats:
    values = column.to_numpy(dtype=float)
    remedy = "Counts are whole numbers from 0 up: mend the cell or choose another column."
    refuse(column, values < 0, "negative", remedy)
    refuse(column, values != np.round(values), "fractional", remedy)
    if values.sum() > _LARGEST_COUNT:
        raise InputError(f"The counts in {column_name(column)} add up to more than 10¹⁵. Choose another column.")
    return values


def check_exposure(column: pd.Series) -> Floats:
    values = column.to_numpy(dtype=float)
    refuse(column, values <= 0, "not above 0", "An exposure must be positive, or 0 with no events: mend the cell.")
    return values


def as_successes(column: Any, *, single_trials: bool, success: Any = None) -> tuple[Any, Notes]:
    """Single trials, such as no and yes, as 0 and 1, and a note that says which is which."""
    if not single_trials or np.ndim(column) != 1:
        if success is not None:
            raise InputError("success= picks a value from a column of outcomes, one a row. Leave it or the trials out.")
        return column, ()
    series = pd.Series(column)
    if success is None and series.nunique() != 2:
        if pd.to_numeric(series.dropna().astype(object), errors="coerce").notna().mean() < 0.5:
            values = _some(levels_of(series))
            raise InputError(f"The outcome in {column_name(series)} is {values}. Say with success= which is a success.")
        return column, ()
    levels = levels_of(series)
    wanted = levels[1:] if success is None else list(success) if pd.api.types.is_list_like(success) else [success]
    # An outcome that never varies may well lack the success, and Bayes still answers.
    if not wanted or (len(levels) > 1 and any(value not in levels for value in wanted)):
        asked = _some([value for value in wanted if value not in levels]) if wanted else "value"
        raise InputError(f"There is no {asked} in {column_name(series)} to count as a success. Choose {_some(levels)}.")
    if levels == [0, 1] and wanted == [1]:
        return column, ()
    failures = [level for level in levels if level not in wanted]
    others = f" and {_some(failures)} as a failure" if failures else ""
    notes = [info("success_coding", f"In {column_name(series)}, {_some(wanted)} counts as a success{others}.")]
    spellings = {str(value).strip().casefold() for value in wanted}
    if alike := [level for level in failures if str(level).strip().casefold() in spellings]:
        text = f"In {column_name(series)}, {_some(alike)} counts as a failure, though it looks like {_some(wanted)}."
        notes.append(warning("success_spelling", f"{text} Spell them alike, or count both as a success."))
    return series.isin(wanted).astype(float).where(series.notna()), tuple(notes)


def _some(values: list[Any]) -> str:
    names = [quoted(level_name(value)) for value in values[:_MOST_NAMED]]
    return " or ".join([*names, f"{len(values) - _MOST_NAMED:,} more"] if values[_MOST_NAMED:] else names)


def check_trials(successes: pd.Series, trials: pd.Series | None) -> tuple[Floats, Floats]:
    """Successes and trials. Without a column of trials, each row is one trial."""
    hits = check_counts(successes)
    if trials is None:
        refuse(successes, hits > 1, "neither 0 nor 1", "Choose a 0/1 column, or name the column of trials too.")
        return hits, np.ones(hits.size)
    tries = check_counts(trials)
    refuse(successes, hits > tries, "more than its number of trials", "Mend the cell, or swap the two columns.")
    return hits, tries


def informative_rows(counts: pd.Series, sizes: pd.Series | None, what: str) -> tuple[Bools, Notes]:
    """Which rows to keep. One with no exposure or trials, and so no events, adds nothing to the likelihood."""
    if sizes is None:
        return np.ones(len(counts), dtype=bool), ()
    empty = (sizes.isin([0, "0"]) & (counts.isin([0, "0"]) | counts.isna())).to_numpy()
    if not empty.any():
        return ~empty, ()
    if empty.all():
        raise InputError(f"Every row has no {what}, so there is nothing to estimate. Choose another column.")
    text = f"{empty.sum():,} of {empty.size:,} rows left out: they have no {what}, and so say nothing."
    return ~empty, (info("rows_left_out", text),)


def no_events_note(what: str) -> Note:
    text = f"There are no {what} at all, so every bootstrap replication would equal the data. Only Bayes can answer"
    return info("no_events", f"{text}, and how close to the edge its interval reaches depends on the prior.")

"""A table of data, with a record of what was guessed or left out on the way to it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..core import InputError, Note, Notes, as_notes, check_number, counted, info, quoted, warning
from . import reshape
from .columns import complete_rows, get_column, level_name, to_numbers
from .reading.record import Reading


@dataclass(frozen=True, eq=False)
class Table:
    """Data, with notes on whatever was guessed, changed or left out. Each method returns a new table.

    Parameters
    ----------
    frame : pandas.DataFrame
        The data. It keeps its index through every selection, so that messages name rows as the user counts them.
    notes : tuple of Note, optional
        What happened on the way to this table.
    reading : Reading, optional
        How the file was read, for a table from `read_table`.

    Examples
    --------
    >>> women = bl.load_example("lung").where("sex", "female")
    >>> len(women), women.notes[-1].kind
    (90, 'rows_filtered')
    """

    frame: pd.DataFrame
    notes: Notes = ()
    reading: Reading | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "notes", as_notes(self.notes))

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, columns: Any) -> Any:
        """One column as a Series, or a list of columns as a DataFrame."""
        if isinstance(columns, list):
            return pd.concat([get_column(self.frame, name) for name in columns], axis=1)
        return get_column(self.frame, columns)

    def select(self, numbers: Sequence[Hashable] = (), labels: Sequence[Hashable] = ()) -> "Table":
        """The rows that are complete in these columns. The notes of the result count the rows left out."""
        return Table(*complete_rows(self.frame, numbers, labels))

    def overview(self) -> pd.DataFrame:
        """A row for each column: its name, its type and how many of its values are missing."""
        return reshape.overview(self.frame)

    def where(self, column: Hashable, *values: Any) -> "Table":
        """The rows in which the column holds one of the values."""
        cells = get_column(self.frame, column)
        kept = cells.isin(reshape.like_column(cells, values))
        wanted = " or ".join(quoted(level_name(value)) for value in values)
        if not kept.any():
            raise InputError(f"No row has {wanted} in column {quoted(column)}. Choose another value.")
        return self._keep(kept, f"{column} is {wanted}")

    def without(self, column: Hashable, *values: Any) -> "Table":
        """The rows in which the column holds none of the values."""
        cells = get_column(self.frame, column)
        unwanted = " or ".join(quoted(level_name(value)) for value in values)
        return self._keep(~cells.isin(reshape.like_column(cells, values)), f"{column} is not {unwanted}")

    def between(self, column: Hashable, low: Any = None, high: Any = None) -> "Table":
        """The rows in which a column of numbers or dates lies from low to high, both included. None is no bound."""
        cells = get_column(self.frame, column)
        if reshape.type_of(cells) == "date":
            cells = cells.dt.normalize()
            bounds = reshape.like_column(cells, (low, high))
        else:
            cells = to_numbers(cells)
            bounds = [None if bound is None else check_number(bound, "A bound") for bound in (low, high)]
        kept = cells.notna()
        kept &= True if low is None else cells >= bounds[0]
        kept &= True if high is None else cells <= bounds[1]
        limits = [f"{word} {level_name(x)}" for word, x in (("at least", low), ("at most", high)) if x is not None]
        return self._keep(kept, f"{column} is {' and '.join(limits) or 'not missing'}")

    def _keep(self, kept: pd.Series, condition: str) -> "Table":
        if not kept.any():
            raise InputError(f"There is no row in which {condition}. Change the filter.")
        return self._changed(
            self.frame[kept], info("rows_filtered", f"{kept.sum():,} of {len(self):,} rows kept: {condition}.")
        )

    def _changed(self, frame: pd.DataFrame, *notes: Note) -> "Table":
        return replace(self, frame=frame, notes=(*self.notes, *notes))

    def with_duration(
        self,
        start: Hashable,
        end: Hashable,
        *,
        unit: str = "days",
        until: str | None = None,
        day_first: bool | None = None,
    ) -> "Table":
        """Add the time from a start date to an end date, in a column named "duration in days" or the like.

        `until` is the date on which follow-up ended, as "2024-12-31". Rows with no end date then run to it, and a
        further column "ended" is 0 for those and 1 for the rest, to serve as the event column.
        """
        times, still_open = reshape.durations(self.frame, start, end, unit, until, day_first)
        name, frame = self._unused(f"duration in {unit}"), self.frame.copy(deep=False)
        frame[name] = times
        notes = [
            info("column_added", f"Column {quoted(name)} is the time from {quoted(start)} to {quoted(end)}.", name)
        ]
        open_rows = counted(int(still_open.sum()), "row")
        if until is not None:
            frame[ended := self._unused("ended")] = np.where(still_open, 0, 1)
            text = f"Follow-up runs to {until} in {open_rows} with no end date, where {quoted(ended)} is 0."
            notes.append(info("column_added", text, name, ended))
        elif still_open.any():
            text = (
                f"There is no end date, and so no duration, in {open_rows}. If those were still being followed, give "
                "the date on which follow-up ended: leaving them out makes survival look too short."
            )
            notes.append(warning("no_end_date", text, name))
        return self._changed(frame, *notes)

    def _unused(self, name: str) -> str:
        names = (name if copy == 1 else f"{name} ({copy})" for copy in range(1, self.frame.shape[1] + 2))
        return next(free for free in names if free not in self.frame.columns)

    def expand(self, counts: Hashable) -> "Table":
        """One row for each observation, from values with a column of their counts. Rows are numbered afresh."""
        return self._changed(*reshape.repeat_rows(self.frame, counts))

    def subset(self, n: int, *, rng: int = 0) -> "Table":
        """n rows at random. With the same seed, a larger n adds rows to a smaller one."""
        if n >= len(self):
            return self
        frame = self.frame.sample(frac=1, random_state=rng).head(n)
        return self._changed(frame, info("rows_sampled", f"Using {n:,} of the {len(self):,} rows, picked at random."))


def as_frame(data: Any) -> pd.DataFrame:
    """The DataFrame behind a Table, a DataFrame or a mapping of columns."""
    if isinstance(data, Table):
        return data.frame
    try:
        return data if isinstance(data, pd.DataFrame) else pd.DataFrame(data)
    except (TypeError, ValueError) as error:
        raise InputError(f"The data must be a table of equally long columns ({error}).") from None

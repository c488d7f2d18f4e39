"""A table of data, with a record of what was guessed or left out on the way to it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..errors import InputError, quoted
from .columns import complete_rows, get_column


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` keeps its index through every selection, so that messages can name rows as the user counts them."""

    frame: pd.DataFrame
    notes: tuple[str, ...] = ()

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

    def where(self, column: Hashable, *values: Any) -> "Table":
        """The rows in which the column holds one of the values."""
        kept = get_column(self.frame, column).isin(values)
        wanted = " or ".join(map(quoted, values))
        if not kept.any():
            raise InputError(f"No row has {wanted} in column {quoted(column)}. Choose another value.")
        note = f"{kept.sum():,} of {len(self):,} rows kept: {column} is {wanted}."
        return replace(self, frame=self.frame[kept], notes=(*self.notes, note))

    def subset(self, n: int, *, rng: int = 0) -> "Table":
        """n rows at random. With the same seed, a larger n adds rows to a smaller one."""
        if n >= len(self):
            return self
        frame = self.frame.sample(frac=1, random_state=rng).head(n)
        return replace(
            self, frame=frame, notes=(*self.notes, f"Using {n:,} of the {len(self):,} rows, picked at random.")
        )


def as_frame(data: Any) -> pd.DataFrame:
    """The DataFrame behind a Table, a DataFrame or a mapping of columns."""
    if isinstance(data, Table):
        return data.frame
    try:
        return data if isinstance(data, pd.DataFrame) else pd.DataFrame(data)
    except (TypeError, ValueError) as error:
        raise InputError(f"The data must be a table of equally long columns ({error}).") from None

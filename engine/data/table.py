"""A table of data, with a record of what was guessed or left out on the way to it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..core import InputError, Note, Notes, as_notes, check_number, counted, info, listed, quoted, warning
from . import reshape
from .columns import complete_rows, get_column, level_name, to_numbers
from .reading.limits import check_shape
from .reading.record import Reading
from .tidying import cells, names, pivoting
from .tidying.computing import compute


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
        held = get_column(self.frame, column)
        kept = held.isin(reshape.like_column(held, values))
        wanted = " or ".join(quoted(level_name(value)) for value in values)
        if not kept.any():
            raise InputError(f"No row has {wanted} in column {quoted(column)}. Choose another value.")
        return self._keep(kept, f"{column} is {wanted}")

    def without(self, column: Hashable, *values: Any) -> "Table":
        """The rows in which the column holds none of the values."""
        held = get_column(self.frame, column)
        unwanted = " or ".join(quoted(level_name(value)) for value in values)
        return self._keep(~held.isin(reshape.like_column(held, values)), f"{column} is not {unwanted}")

    def between(self, column: Hashable, low: Any = None, high: Any = None) -> "Table":
        """The rows in which a column of numbers or dates lies from low to high, both included. None is no bound."""
        held = get_column(self.frame, column)
        if reshape.type_of(held) == "date":
            held = held.dt.normalize()
            bounds = reshape.like_column(held, (low, high))
        else:
            held = to_numbers(held)
            bounds = [None if bound is None else check_number(bound, "A bound") for bound in (low, high)]
        kept = held.notna()
        kept &= True if low is None else held >= bounds[0]
        kept &= True if high is None else held <= bounds[1]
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

    def _passing(self, heirs: Mapping[Hashable, Sequence[Hashable]]) -> "Table":
        """With the notes on each of these columns passed to its heirs."""
        return replace(self, notes=names.following(self.notes, heirs))

    def _mending(self, kind: str, columns: Sequence[Hashable]) -> "Table":
        return replace(self, notes=names.mended(self.notes, kind, columns))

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
        name, frame = names.unused(f"duration in {unit}", self.frame), self.frame.copy(deep=False)
        frame[name] = times
        notes = [
            info("column_added", f"Column {quoted(name)} is the time from {quoted(start)} to {quoted(end)}.", name)
        ]
        open_rows = counted(int(still_open.sum()), "row")
        if until is not None:
            frame[ended := names.unused("ended", self.frame)] = np.where(still_open, 0, 1)
            text = f"Follow-up runs to {until} in {open_rows} with no end date, where {quoted(ended)} is 0."
            notes.append(info("column_added", text, name, ended))
        elif still_open.any():
            text = (
                f"There is no end date, and so no duration, in {open_rows}. If those were still being followed, give "
                "the date on which follow-up ended: leaving them out makes survival look too short."
            )
            notes.append(warning("no_end_date", text, name))
        check_shape(*frame.shape)
        return self._passing({start: [start, name], end: [end, name]})._changed(frame, *notes)

    def expand(self, counts: Hashable) -> "Table":
        """One row for each observation, from values with a column of their counts. Rows are numbered afresh."""
        return self._changed(*reshape.repeat_rows(self.frame, counts))

    def with_column(self, name: str, expression: str, *, instead_of: Hashable | None = None) -> "Table":
        """Add a column computed from others. The expression is parsed, and never run as Python.

        Parameters
        ----------
        name : str
            Of the new column. It replaces any column of that name.
        expression : str
            Made of columns, numbers, brackets, ``+ - * / % **``, the functions ``log`` (natural), ``log10``, ``log2``,
            ``sqrt``, ``exp`` and ``abs``, comparisons, and ``and``, ``or``, ``not``. Back ticks quote a name with
            spaces, and quotes a label or date. A comparison gives 1 or 0. A row with no result, such as the log of 0,
            raises `InputError`; a missing value gives a missing one.
        instead_of : str, optional
            A column whose place the new one takes.

        Examples
        --------
        >>> people = bl.read_table(text="body mass,height\\n81,1.8\\n64,2")
        >>> people.with_column("bmi", "`body mass` / height**2")["bmi"].tolist()
        [25.0, 16.0]
        """
        replaced = name if instead_of is None else get_column(self.frame, instead_of).name
        names.check_name(name, () if replaced == name else self.frame.columns)
        values, used, doubts = compute(self.frame, expression, name)
        frame = names.renamed(names.put(self.frame, replaced, values), replaced, name)
        heirs: dict[Hashable, list[Hashable]] = {column: [column, name] for column in used}
        heirs[replaced] = [name] if replaced in used else []
        place = f", in place of {quoted(replaced)}" if replaced in self.frame.columns else ""
        note = info("column_added", f"Column {quoted(name)} is {expression.strip()}{place}.", name)
        return self._passing(heirs)._changed(frame, note, *doubts)

    def to_long(
        self,
        columns: Sequence[Hashable],
        names_to: str = "name",
        values_to: str = "value",
        *,
        drop_missing: bool = False,
        rows_to: str | None = None,
    ) -> "Table":
        """Stack several columns into one, and repeat the others beside it. Rows are numbered afresh.

        Parameters
        ----------
        columns : list
            The columns to stack, all of one type.
        names_to : str, default "name"
            The new column that says where each value came from. Names that are all whole numbers become numbers.
        values_to : str, default "value"
            The new column of values.
        drop_missing : bool, default False
            Leave out the rows whose value is missing.
        rows_to : str, optional
            A new column for the old row numbers, for data in which nothing else tells the subjects apart.

        Examples
        --------
        >>> wide = bl.read_table(text="subject,before,after\\nA,10,12\\nB,30,31")
        >>> wide.to_long(["before", "after"], names_to="time", values_to="score").frame.values.tolist()
        [['A', 'before', 10...], ['B', 'before', 30...], ['A', 'after', 12...], ['B', 'after', 31...]]
        """
        stacked = names.some_columns(self.frame, columns, "to stack")
        frame, notes = pivoting.stack(names.numbered(self.frame, rows_to), stacked, names_to, values_to, drop_missing)
        return self._passing({column: [values_to] for column in stacked})._changed(frame, *notes)

    def to_wide(self, id: Hashable | Sequence[Hashable], names_from: Hashable, values_from: Hashable) -> "Table":
        """One row for each subject, with a column for each occasion. Rows are numbered afresh.

        Other columns are kept if they are the same in all of a subject's rows. Two values for one cell are refused.

        Parameters
        ----------
        id : str or list
            The column, or columns, that tell the subjects apart.
        names_from : str
            The column whose values name the new columns.
        values_from : str
            The column whose values fill them.

        Examples
        --------
        >>> long = bl.read_table(text="subject,time,score\\nA,before,10\\nB,before,30\\nB,after,31.5\\nA,after,12")
        >>> long.to_wide(id="subject", names_from="time", values_from="score").frame.values.tolist()
        [['A', 10.0, 12.0], ['B', 30.0, 31.5]]
        """
        ids = names.some_columns(self.frame, id, "that tells the subjects apart")
        frame, made, notes = pivoting.spread(self.frame, ids, names_from, values_from)
        gone: dict[Hashable, Sequence[Hashable]] = {
            name: [] for name in self.frame.columns if name not in frame.columns
        }
        return self._passing(gone | {names_from: made, values_from: made})._changed(frame, *notes)

    def fill_down(self, columns: Hashable | Sequence[Hashable]) -> "Table":
        """Give each blank cell of a column, or a list of columns, the nearest value above it.

        Examples
        --------
        >>> bl.read_table(text="diet,gain\\nA,1\\n,2\\nB,3\\n,4").fill_down("diet")["diet"].tolist()
        ['A', 'A', 'B', 'B']
        """
        frame, notes, chosen = self.frame, [], names.some_columns(self.frame, columns, "to fill down")
        for name in chosen:
            filled = cells.filled_down(frame[name])
            count = counted(int(filled.count() - frame[name].count()), "blank cell")
            notes.append(info("filled_down", f"In {quoted(name)}, {count} took the value above.", name))
            frame = names.put(frame, name, filled)
        return self._mending("blank_labels", chosen)._changed(frame, *notes)

    def recode(self, column: Hashable, mapping: Mapping[Any, Any], *, into: str | None = None) -> "Table":
        """Give some of a column's values new labels. Those that get the same label are merged.

        Parameters
        ----------
        column : str
            The column to recode.
        mapping : dict
            From old values to new ones; None makes a value missing. The rest stay as they are.
        into : str, optional
            A new column for the result. By default the column itself changes.

        Examples
        --------
        >>> people = bl.read_table(text="sex,age\\nM,31\\nmale,40\\nF,28")
        >>> people.recode("sex", {"M": "male", "F": "female"})["sex"].tolist()
        ['male', 'male', 'female']
        """
        values, changes = cells.relabel(get_column(self.frame, column), mapping)
        name = column if into is None else names.check_name(into, self.frame.columns)
        note = info("recoded", f"In {quoted(name)}, changed {changes}.", name)
        return self._passing({column: [column, name]})._changed(names.put(self.frame, name, values), note)

    def cut(
        self, column: Hashable, at: Sequence[float], *, labels: Sequence[str] | None = None, into: str | None = None
    ) -> "Table":
        """Add a column that says in which band each number lies. A cut point belongs to the band above it.

        Parameters
        ----------
        column : str
            A column of numbers.
        at : list of float
            The cut points, rising. There is a band below the first and one above the last, so no row is lost.
        labels : list of str, optional
            One for each band.
        into : str, optional
            The new column's name: by default the old one followed by "band".

        Examples
        --------
        >>> bl.read_table(text="age\\n34\\n50\\n71").cut("age", [50, 65])["age band"].tolist()
        ['under 50', '50 to under 65', '65 or more']
        """
        values = cells.bands(get_column(self.frame, column), at, labels)
        name = (
            names.unused(f"{column} band", self.frame) if into is None else names.check_name(into, self.frame.columns)
        )
        sizes = listed(f"{count:,} in {quoted(band)}" for band, count in values.value_counts(sort=False).items())
        note = info("column_added", f"Column {quoted(name)} holds the bands of {quoted(column)}: {sizes}.", name)
        return self._passing({column: [column, name]})._changed(names.put(self.frame, name, values), note)

    def rename(self, column: Hashable, name: str) -> "Table":
        """Give a column another name. The notes on it follow.

        Examples
        --------
        >>> list(bl.load_example("rivers").rename("miles", "length").frame)
        ['length']
        """
        get_column(self.frame, column)
        frame = names.renamed(self.frame, column, names.check_name(name, self.frame.columns))
        note = info("column_renamed", f"Column {quoted(name)} was called {quoted(column)}.", name)
        return self._passing({column: [name]})._changed(frame, note)

    def set_cell(self, row: int, column: Hashable, value: Any, *, was: Any = None) -> "Table":
        """Mend one cell. A column that this cell alone kept from being numbers becomes numbers.

        Parameters
        ----------
        row : int
            Counted from 1, as in messages. A row keeps its number through a filter.
        column : str
            The cell's column.
        value : str, float or None
            None, or empty text, makes the cell missing.
        was : str or float, optional
            What the cell must hold now, with "" for missing. It guards against rows that have moved.

        Examples
        --------
        >>> bl.read_table(text="id,x\\na,5.3\\nb,4.l\\nc,6.2").set_cell(2, "x", 4.1)["x"].tolist()
        [5.3, 4.1, 6.2]
        """
        before, position = get_column(self.frame, column), cells.position_of(self.frame, row)
        place, old = f"Row {row} of {quoted(column)}", cells.cell_in_words(before.iloc[position])
        if was is not None and not cells.holds(before.iloc[position], was):
            raise InputError(f"{place} is {old}, not {cells.cell_in_words(was)}, so it may be another row.")
        after = cells.with_cell(before, position, value, self.reading.decimal if self.reading else None)
        note = info(
            "cell_changed", f"{place} was {old}, and is now {cells.cell_in_words(after.iloc[position])}.", column
        )
        retyped = [column] if reshape.type_of(after) != reshape.type_of(before) else []
        return self._mending("odd_cells", retyped)._changed(names.put(self.frame, column, after), note)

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

"""Two samples as pairs: by their subjects' ids, or failing those by position."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import InputError, Ints, Notes, check_choice, counted, info, quoted, warning
from ..data import Table, as_columns, complete_rows, row_name
from .design_columns import Given, aligned, as_ids, for_each_sample, is_labelled, joined_ids, named_ids


def paired_sample(
    x: Any, y: Any, *, effect: str = "difference", subject: Any = None, names: Sequence[str] | None = None
) -> Table:
    """Match two samples by subject or by position, and take the difference or ratio in each pair.

    Parameters
    ----------
    x, y : array_like
        One column each. Without `subject`, they are of equal length and in the same order.
    effect : {"difference", "ratio"}, default "difference"
        x - y or x / y.
    subject : pair of array_like, optional
        The subject of each row of x, and of y, in any order. For Series from one table, its column will do.
        Subjects with no partner, or with several rows in one sample, are left out and named in a warning.
    names : pair of str, optional
        What messages call the samples.

    Returns
    -------
    Table
        The complete pairs, in the columns "x", "y" and "difference" (or "ratio"), and "subject" if it was given.

    References
    ----------
    Hjort (1991), section 9G.

    Examples
    --------
    >>> bl.paired_sample([5, 7, 9], [4, None, 6])["difference"].tolist()
    [1.0, 3.0]
    >>> bl.paired_sample([51, 12, 31.5], [10, 30, 50], subject=([3, 1, 2], [1, 2, 3]))["difference"].tolist()
    [1.0, 2.0, 1.5]
    """
    check_choice(effect, "The effect", ("difference", "ratio"))
    pairs = Pairs.of(x, y, sample_labels(x, y, names), subject, {})
    return Table(pairs.frame.assign(**{effect: pairs.compared(effect)}), pairs.notes)


def sample_labels(x: Any, y: Any, names: Sequence[str] | None) -> list[str]:
    """What messages call the two samples."""
    given = [getattr(sample, "name", None) for sample in (x, y)] if names is None else list(names)
    if len(given) != 2:
        raise InputError("Give two names, one for each sample.")
    if None in given or given[0] == given[1]:
        return ["the first sample", "the second sample"]
    return [quoted(name) for name in given]


@dataclass(frozen=True, eq=False)
class Pairs:
    frame: pd.DataFrame  # the complete pairs, as "x" and "y", under the row labels of x
    labels: list[str]
    given: Given  # the study design, with a value for each pair
    notes: Notes

    @classmethod
    def of(cls, x: Any, y: Any, labels: list[str], subject: Any, given: Given) -> "Pairs":
        frames = [as_columns(x), as_columns(y)]
        if any(frame.shape[1] != 1 for frame in frames):
            raise InputError("Paired data need one column for each sample.")
        keys = [label.removeprefix("“").removesuffix("”") for label in labels]
        keys = keys if keys[0] != keys[1] else ["x", "y"]
        columns = [frame.iloc[:, 0].rename(key) for frame, key in zip(frames, keys, strict=True)]

        def of_each(argument: str, values: Any) -> list[pd.Series]:
            each = zip((x, y), columns, for_each_sample(x, y, {argument: values}), strict=True)
            return [aligned(own.index, part[argument], argument, by_label=is_labelled(s)) for s, own, part in each]

        if subject is None:
            frame, rows, notes = _by_position(columns, labels)
        else:
            frame, rows, notes = _by_subject(columns, of_each("subject", subject), labels)
        design = {
            argument: None if values is None else _shared(of_each(argument, values), rows, argument)
            for argument, values in given.items()
        }
        return cls(frame, labels, design, notes)

    def compared(self, effect: str) -> pd.Series:
        """Each pair's ratio, or for any other effect its difference."""
        x, y = self.frame["x"], self.frame["y"]
        if effect != "ratio":
            return (x - y).rename("difference")
        for position in np.flatnonzero(y == 0)[:1].tolist():
            raise InputError(
                f"The ratio is undefined in {row_name(y, position)}, where {self.labels[1]} is zero. "
                "Use the difference."
            )
        return (x / y).rename("ratio")


def _by_position(columns: list[pd.Series], labels: list[str]) -> tuple[pd.DataFrame, list[Ints], Notes]:
    lengths = _lengths(columns)
    if lengths[0] != lengths[1]:
        raise InputError(
            f"Paired samples need equal lengths, but {labels[0]} has {lengths[0]:,} values and {labels[1]} has "
            f"{lengths[1]:,}. Pair them by subject, treat the samples as independent, or complete the pairs."
        )
    both = pd.concat([columns[0], columns[1].set_axis(columns[0].index)], axis=1)
    frame, notes = complete_rows(both, list(both.columns))
    text = "The samples were paired in the order of their rows: the first with the first, and so on."
    rows = np.flatnonzero(both.notna().all(axis=1))
    return frame.set_axis(["x", "y"], axis=1), [rows, rows], (*notes, info("paired_by_order", text))


def _lengths(columns: list[pd.Series]) -> list[int]:
    """A table pads its shorter column with blanks. Those aren't missing values, as scattered or single blanks are."""
    present = [column.notna().to_numpy() for column in columns]
    counts = [int(filled.sum()) for filled in present]
    unbroken = all(filled[:count].all() for filled, count in zip(present, counts, strict=True))
    padded = len(columns[0]) == len(columns[1]) and unbroken and abs(counts[0] - counts[1]) > 1
    return counts if padded else [len(column) for column in columns]


def _by_subject(
    columns: list[pd.Series], subjects: list[pd.Series], labels: list[str]
) -> tuple[pd.DataFrame, list[Ints], Notes]:
    codes, found = pd.factorize(joined_ids(*map(as_ids, subjects)))
    ids, sides = pd.Series(found), np.split(codes, [len(columns[0])])
    values, counts, rows = [], [], []  # for each sample; the last two by subject
    notes: Notes = ()
    for column, own, label in zip(columns, sides, labels, strict=True):
        present, numbers = column.notna().to_numpy(), np.full(len(column), np.nan)
        numbers[present] = complete_rows(column.to_frame(), [column.name])[0].iloc[:, 0]
        usable, row = np.flatnonzero(present & (own >= 0)), np.zeros(len(ids), int)
        row[own[usable]] = usable
        values.append(numbers)
        counts.append(np.bincount(own[usable], minlength=len(ids)))
        rows.append(row)
        if nameless := int((own < 0).sum()):
            notes += (
                info("rows_left_out", f"{counted(nameless, 'row')} of {label} left out: the subject is missing."),
            )
    repeated, paired = (counts[0] > 1) | (counts[1] > 1), (counts[0] == 1) & (counts[1] == 1)
    faults: Notes = ()
    for count, label in zip(counts, labels, strict=True):
        if (several := count > 1).any():
            text = (
                f"Left out, with several rows in {label} and so no one partner: {named_ids(ids[several], 'subject')}. "
                "To keep such rows, treat the samples as independent and cluster by subject."
            )
            faults += (warning("repeated_partner", text),)
        if (absent := (count == 0) & ~repeated).any():
            text = f"Left out, with no value in {label}: {named_ids(ids[absent], 'subject')}."
            faults += (warning("missing_partner", text),)
    if paired.sum() < 2:
        raise InputError(" ".join(["Fewer than 2 subjects have one value in each sample.", *faults]))
    rows = [row[paired] for row in rows]
    frame = pd.DataFrame({"x": values[0][rows[0]], "y": values[1][rows[1]], "subject": ids[paired].array})
    return frame.set_axis(columns[0].index[rows[0]]), rows, notes + faults


def _shared(columns: list[pd.Series], rows: list[Ints], argument: str) -> pd.Series:
    """A pair's value, which one partner may give for both."""
    first, second = (column.iloc[own] for column, own in zip(columns, rows, strict=True))
    codes = np.split(pd.factorize(joined_ids(as_ids(first), as_ids(second)))[0], 2)
    for position in np.flatnonzero((codes[0] != codes[1]) & (codes[0] >= 0) & (codes[1] >= 0))[:1].tolist():
        name = f"`{argument}`" if first.name is None else quoted(first.name)
        raise InputError(
            f"The partners of a pair must agree in {name}, but {row_name(first, position)} holds "
            f"{quoted(first.iloc[position])} and its partner {quoted(second.iloc[position])}. Pair by subject, or "
            "choose another column."
        )
    return first if (codes[0] >= 0).all() else first.astype(object).where(codes[0] >= 0, second.to_numpy())

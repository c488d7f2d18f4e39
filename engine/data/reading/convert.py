"""From columns of cells to numbers, dates and labels, with a note of whatever was assumed or made missing."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...core import Floats, counted, listed, quoted
from .cells import MAYBE_ZERO, Kind, Mask, among, spread
from .column import Column
from .dates import PIVOT, from_numbers
from .labels import MOST_LABELS, distinct, missing_labels, unify
from .marks import read_numerals
from .notations import in_plain_numbers, may_be_censored
from .record import Log, Overrides

_SENTINELS = (99.0, 999.0, 9999.0, 99999.0, 999999.0)
_TRUE, _FALSE = {"TRUE", "True", "true"}, {"FALSE", "False", "false"}


class Converter:
    """Converts the columns of one file, which share their evidence on the decimal mark and the order of dates."""

    def __init__(self, cells: Mapping[str, pa.Array], overrides: Overrides, separator: str | None, log: Log) -> None:
        self.columns: dict[str, Column] = {}
        self.parts: dict[str, list[str]] = {}  # a column of censored times becomes two
        for name, given in cells.items():
            column = Column(name, given, overrides.types.get(name), overrides.missing, separator is None)
            first, *added = in_plain_numbers(column, cells.keys() | self.columns.keys(), log)
            self.columns |= {name: first} | {c.name: replace(c, wanted=overrides.types.get(c.name)) for c in added}
            self.parts[name] = [name, *(part.name for part in added)]
        self.overrides, self.separator, self.log = overrides, separator, log
        self.marks = set[str]().union(*(column.marks for column in self.columns.values()))
        self.orders = set[bool]().union(*(c.dates.orders for c in self.columns.values() if c.guess is Kind.DATE))
        self.marks_used: set[str] = set()
        self.undecided_dates: list[str] = []
        self._missing: dict[str, dict[str, int]] = defaultdict(dict)  # by spelling, then by column

    def convert(self) -> dict[str, Any]:
        result = {name: self._convert(self.columns.pop(name)) for name in list(self.columns)}
        for spelling, counts in self._missing.items():
            where = listed((f"{quoted(name)} ({counted(count, 'cell')})" for name, count in counts.items()), 40)
            text = f"{quoted(spelling)} was read as missing in {where}."
            if spelling.lower() in MAYBE_ZERO and spelling not in self.overrides.missing:
                self.log.warning("missing_or_zero", f"{text} If it means zero, write 0 in the file.", *counts)
            else:
                self.log.info("read_as_missing", text, *counts)
        return result

    def _convert(self, column: Column) -> Any:
        values = None
        if column.guess is Kind.NUMBER:
            values = self._numbers(column)
        elif column.guess is Kind.DATE:
            values = self._dates(column)
        if values is None:
            values = self._labels(column)
        return as_category(values) if column.wanted == "category" else values

    def _numbers(self, column: Column) -> Any:
        values = column.plain
        comma = "," in (self.overrides.decimal or self.marks)
        # 1.234 may be 1234, but hardly in a file that has commas between its cells and none in its numbers.
        suspect = comma or (self.separator != "," and "." not in (self.overrides.decimal or self.marks))
        if values is None or (suspect and column.has_points):
            if column.wanted != "number" and not column.mostly(column.numerals.valid):
                return None
            values, mark = read_numerals(column, self.overrides.decimal, self.marks, self.separator, self.log)
            self.marks_used |= {mark} if mark else set()
            if values is None:
                return None
            missing = column.absent
        else:
            self.marks_used |= column.marks
            missing = np.isnan(values) | (column.coded if column.codes else False)
        if column.wanted != "number" and _loses_digits(column, values):
            self.log.info(
                "too_many_digits",
                f"Column {quoted(column.name)} has more digits than a number keeps, and was left as text.",
                column.name,
            )
            return None
        missing = missing | is_coded(values, column.codes)
        values[missing] = np.nan
        self._count_missing(column, missing)
        odd = np.isnan(values) & ~missing
        if odd.any() and not self._accept_odd(column, odd, "number"):
            # The good cells are respelt plainly, so that a method which needs numbers names the cell that is at fault.
            written = pd.to_numeric(pd.Series(column.text.to_numpy(zero_copy_only=False)), errors="coerce")
            respelt = ~odd & ~missing & ~np.isclose(written.to_numpy(float), values, rtol=1e-12, atol=0)
            text = pc.if_else(respelt, pa.array(values).cast(pa.string()), column.text)
            return pc.if_else(missing, None, text).to_numpy(zero_copy_only=False)
        check_sentinels(column.name, values, self.log)
        if padded := next((cell for cell in column.sample if cell[:1] == "0" and cell[1:].isdigit()), None):
            self.log.info(
                "leading_zeros",
                f"Column {quoted(column.name)} was read as numbers, so {quoted(padded)} lost its leading zero. "
                "If these are codes, set its type to text.",
                column.name,
            )
        return whole_if_possible(values)

    def _dates(self, column: Column) -> Any:
        dates, name = column.dates, quoted(column.name)
        if column.wanted != "date" and not column.mostly(dates.valid):
            return None
        order = self.overrides.day_first
        evidence = dates.orders or self.orders
        if order is None and (len(dates.orders) == 2 or (len(evidence) != 1 and dates.ambiguous.any())):
            example = quoted(column.text[int(np.argmax(dates.ambiguous if dates.ambiguous.any() else dates.valid))])
            trouble = "some dates have the day first and some the month" if dates.orders else f"{example} could be"
            ending = "" if dates.orders else " day first or month first"
            self.log.warning(
                "date_order_unknown",
                f"In column {name}, {trouble}{ending}. It stays text until you say which comes first.",
                column.name,
            )
            self.log.offer("Day first: 31/12/2024", day_first=True)
            self.log.offer("Month first: 12/31/2024", day_first=False)
            self.undecided_dates.append(column.name)
            return None
        if order is None and len(evidence) == 1 and (dates.orders or dates.ambiguous.any()):
            order = next(iter(evidence))
            reason = "as some of them must be" if dates.orders else "like those of another column"
            self.log.info(
                "date_order",
                f"The dates in column {name} were read {'day' if order else 'month'} first, {reason}.",
                column.name,
            )
        values = dates.values(order).copy()
        if column.wanted == "date" and (numbers := column.numerals.valid & ~column.absent).any():
            values[numbers] = from_numbers(column.numerals.values(column.numerals.mark or ".")[numbers])
            self.log.info(
                "numbers_as_dates",
                f"Numbers in column {name} were read as 20240131, or as a spreadsheet's days since 1900.",
                column.name,
            )
        if dates.short_years:
            self.log.warning(
                "two_digit_years",
                f"Two-digit years in column {name} were placed between 19{PIVOT} and 20{PIVOT - 1}.",
                column.name,
            )
        if dates.zoned:
            self.log.info("times_in_utc", f"The times in column {name} were converted to UTC.", column.name)
        if not np.isnat(values).any():
            return values
        odd = np.isnat(values) & ~column.absent
        if odd.any() and not self._accept_odd(column, odd, "date"):
            return None
        self._count_missing(column, column.absent)
        return values

    def _labels(self, column: Column) -> Any:
        if column.wanted == "text":
            self._count_missing(column, column.coded)
            return pc.if_else(column.coded, None, column.text).to_numpy(zero_copy_only=False)
        labels, at = distinct(column.text)
        missing = missing_labels(column.name, labels, self.log) | among(labels, {"", *column.codes})
        if missing.any():
            self._count_missing(column, missing[at])
        if missing.all():
            return np.full(len(at), np.nan)
        logical = _TRUE | _FALSE
        if labels[int(np.argmin(missing))].as_py() in logical and (among(labels, logical) | missing).all():
            true = among(labels, _TRUE)[at]
            return pd.arrays.BooleanArray(true, missing[at]) if missing.any() else true
        words = labels.to_numpy(zero_copy_only=False)
        if len(labels) <= MOST_LABELS:
            words[~missing] = unify(column.name, words[~missing].tolist(), np.bincount(at)[~missing], self.log)
        words[missing] = np.nan
        return words[at]

    def _accept_odd(self, column: Column, odd: Mask, kind: str) -> bool:
        """Name the cells that don't fit. They become missing only if the user set the column's type."""
        rows = np.flatnonzero(odd)
        examples = [f"{quoted(column.text[int(row)], 30)} in row {row + 1:,}" for row in rows[:5]]
        cells = listed([*examples, f"{len(rows) - 5:,} more"] if len(rows) > 5 else examples)
        what = f"{counted(len(rows), 'cell')} that {f'is not a {kind}' if len(rows) == 1 else f'are not {kind}s'}"
        if column.wanted == kind:
            self.log.info(
                "read_as_missing", f"In column {quoted(column.name)}, {what} became missing: {cells}.", column.name
            )
        elif column.wanted is None:
            self.log.warning(
                "odd_cells",
                f"Column {quoted(column.name)} was left as text, as it has {what}: {cells}. "
                f"Mend the file, or set the column's type to {kind} to treat such cells as missing.",
                column.name,
            )
            if kind == "number" and may_be_censored(column, odd):
                self.log.offer("Read as censored times", types={column.name: "censored"})
            self.log.offer("Treat as missing", types={column.name: kind})
        return column.wanted == kind

    def _count_missing(self, column: Column, missing: Mask) -> None:
        if missing.any():
            for found in pc.value_counts(column.text.filter(missing)).to_pylist():
                if found["values"]:
                    self._missing[found["values"]][column.name] = found["counts"]


def _loses_digits(column: Column, values: Floats) -> bool:
    """Whether these are long identifiers, two of which could round to the same float."""
    huge = np.abs(values) >= 2.0**53
    return bool(huge.any() and all(cell.isdigit() for cell in spread(column.text.filter(~np.isnan(values)))))


def is_coded(values: Floats, codes: tuple[str, ...]) -> Mask:
    """Where the values equal one of the user's missing codes, however it is spelt: -99 stands for -99.0 too."""
    if not codes:
        return np.zeros(len(values), dtype=bool)
    return np.isin(values, pd.to_numeric(pd.Series(codes), errors="coerce").dropna())


def check_sentinels(name: str, values: Floats, log: Log) -> None:
    """Point out a -99 or 9999 far from all other values. It stays a number until the user says otherwise."""
    for end in {float(np.fmin.reduce(values)), float(np.fmax.reduce(values))}:
        if abs(end) in _SENTINELS:
            others = np.abs(values[(values != end) & ~np.isnan(values)])
            signed = end < -99 and np.nanmin(values[values != end], initial=0) >= 0
            if len(others) > 1 and (others.max() < abs(end) / 3 or signed):
                log.warning(
                    "possible_missing_code",
                    f"In column {quoted(name)}, {end:.0f} lies far from the other values and was kept as a number. "
                    "If it means missing, add it to the missing codes.",
                    name,
                )
                log.offer(f"Treat {end:.0f} as missing", missing=[f"{end:.0f}"])


def whole_if_possible(values: Floats) -> np.ndarray:
    start = values[:100]
    whole = (start == np.floor(start)).all() and (values == np.floor(values)).all() and np.abs(values).max() < 2.0**53
    return values.astype(np.int64) if whole else values


def as_category(values: Any) -> pd.Categorical:
    coded = pd.Categorical(values)
    if coded.categories.dtype == float and len(coded.categories):
        return coded.rename_categories(whole_if_possible(coded.categories.to_numpy()))
    return coded

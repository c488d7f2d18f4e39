"""The value of an expression in every row. A missing value gives a missing one; any other failure names its rows."""

import operator
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ...core import InputError, Note, quoted, warning
from ..columns import LARGEST_VALUE, get_column, level_name, rows_named, to_numbers
from ..reshape import like_column, type_of
from .grammar import COMPARISONS, Node, parse

_FUNCTIONS: dict[str, Any] = {"log": np.log, "ln": np.log, "log10": np.log10, "log2": np.log2}
_FUNCTIONS |= {"sqrt": np.sqrt, "exp": np.exp, "abs": np.abs}
_SIGNS: dict[str, Any] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "%": np.mod, "**": np.power}
_SIGNS |= {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SIGNS |= {"==": operator.eq, "!=": operator.ne}


def compute(frame: pd.DataFrame, expression: str, name: str) -> tuple[pd.Series, list[Hashable], list[Note]]:
    """The new column, the columns that it comes from, and any warnings."""
    tree, work = parse(expression), _Work(frame, name)
    if tree.kind == "column":
        return work.column(tree), list(work.used), []
    with np.errstate(all="ignore"):
        values = work.numbers(tree)
    work.refuse(np.abs(values) > LARGEST_VALUE, "The result is too large to compute with")
    if "`" not in expression:
        for number in work.written & work.names.keys():
            text = f"In {quoted(name)}, {number} was taken as a number. For the column, write `{number}` in back ticks."
            work.notes.append(warning("number_or_column", text, name))
    return pd.Series(values + 0.0, index=frame.index, dtype=float), list(work.used), sorted(work.notes)


class _Work:
    """Numbers are floats, so no power can take long. Constants stay scalars, so `9**9**9` fails before any row."""

    def __init__(self, frame: pd.DataFrame, name: str) -> None:
        self.frame, self.name = frame, name
        self.names = {str(column): column for column in frame.columns}
        self.used: dict[Hashable, None] = {}
        self.written: set[str] = set()
        self.converted: dict[str, np.ndarray] = {}
        self.notes: list[Note] = []

    def column(self, node: Node) -> pd.Series:
        column = get_column(self.frame, self.names.get(node.value, node.value))
        self.used[column.name] = None
        return column

    def refuse(self, bad: Any, fault: str, advice: str = "Change the expression, or filter those rows out.") -> None:
        if np.ndim(bad) == 0 and bad:
            raise InputError(f"{fault}. Change the expression.")
        if np.any(bad):
            raise InputError(f"{fault}, in {rows_named(self.frame, bad)}. {advice}")

    def numbers(self, node: Node) -> Any:
        if node.kind == "column":
            if node.value not in self.converted:
                self.converted[node.value] = to_numbers(self.column(node)).to_numpy()
            return self.converted[node.value]
        if node.kind == "text":
            raise InputError(
                f'Quoted text, like {quoted(node.value)}, can only be compared with a column, as in arm == "drug". '
                "A column's name goes in back ticks, as in `body mass`."
            )
        if node.kind == "number":
            self.written.add(node.value)
            self.refuse(np.isinf(float(node.value)), f"The number {quoted(node.value)} is too large")
            return np.float64(node.value)
        if node.value in COMPARISONS and (found := self.compare_labels(node)) is not None:
            return found
        parts = [self.numbers(part) for part in node.parts]
        if node.value in ("and", "or", "not"):
            return self.logic(node.value, parts)
        self.check_domain(node.value, parts)
        missing = np.isnan(parts[0]) | np.isnan(parts[-1])
        result = (_FUNCTIONS if node.kind == "function" else _SIGNS)[node.value](*parts)
        self.refuse(~np.isfinite(result) & ~missing, f"The result of {quoted(node.value)} is too large to compute with")
        return np.where(missing, np.nan, result)

    def check_domain(self, operation: str, parts: list[Any]) -> None:
        first, last = parts[0], parts[-1]
        if operation.startswith(("log", "ln")):
            self.refuse(first < 0, "There is no log of a negative number")
            self.refuse(
                first == 0, "There is no log of 0", "Add a constant, as in log(x + 1), or filter those rows out."
            )
        elif operation == "sqrt":
            self.refuse(first < 0, "There is no square root of a negative number")
        elif operation in ("/", "%"):
            self.refuse((last == 0) & ~np.isnan(first), "The expression divides by 0")
        elif operation == "**":
            self.refuse((first == 0) & (last < 0), "There is no negative power of 0")
            self.refuse((first < 0) & (last % 1 > 0), "There is no fractional power of a negative number")

    def logic(self, word: str, parts: list[Any]) -> Any:
        for part in parts:
            fault = f"“{word}” needs a comparison such as age > 50, or 0 and 1, but finds another number"
            self.refuse((part != 0) & (part != 1) & ~np.isnan(part), fault, "Change the expression.")
        if word == "not":
            return 1 - parts[0]
        # One side can settle the answer though the other is missing.
        settled = float(word == "or")
        return np.where((parts[0] == settled) | (parts[1] == settled), settled, parts[0] * parts[1])

    def compare_labels(self, node: Node) -> Any:
        """A comparison of labels or of dates; None for one of numbers."""
        if any(part.kind not in ("column", "text") for part in node.parts):
            return None
        columns = [self.column(part) for part in node.parts if part.kind == "column"]
        texts = [part.value for part in node.parts if part.kind == "text"]
        kinds = {type_of(column) for column in columns}
        if kinds == {"date"}:
            columns = [column.dt.tz_localize(None) for column in columns]
            sides = [*columns, *like_column(columns[0], texts)]
            if texts and sides[1] == sides[1].normalize():  # a day takes in all its hours
                sides[0] = sides[0].dt.normalize()
            sides = sides[::-1] if node.parts[0].kind == "text" else sides
        elif columns and node.value in ("==", "!=") and (texts or kinds <= {"text", "category"}):
            sides = [*(column.astype(object).map(level_name) for column in columns), *texts]
            if texts and not (sides[0] == texts[0]).any():
                text = f"No row has {quoted(texts[0])} in {quoted(columns[0].name)}. Check its spelling and capitals."
                self.notes.append(warning("label_not_found", text, self.name))
        else:
            return None
        return np.where(columns[0].isna() | columns[-1].isna(), np.nan, _SIGNS[node.value](*sides))

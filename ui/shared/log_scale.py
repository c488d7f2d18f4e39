"""One click to the log of a positive, skewed measurement, and one click back."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine.core import quoted, warning
from engine.data import is_number_column, spelled, unused
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, private
from ui.runtime.source import Source
from ui.runtime.visit import this_run

from . import answer
from .changes import request

_FEWEST_VALUES = 8  # different ones
_SKEWED = 1.0
_MEANING = (
    "These values are positive and have a long right tail, which their natural logs don't. The answer is then about "
    "the logs: exp of their mean is the geometric mean, and exp of a difference is a ratio."
)


def is_positive(column: pd.Series) -> bool:
    return is_number_column(column) and bool(column.min() > 0 and column.max() < np.inf)


def suits_logs(column: pd.Series) -> bool:
    """Positive and skewed, and at most half as skewed in logs."""
    if not is_positive(column) or column.head(10_000).nunique() < _FEWEST_VALUES:
        return False
    values = column.astype(float) / column.max()
    return bool(values.skew() > max(_SKEWED, 2 * abs(np.log(values).skew())))


def _logged(source: Source, frame: pd.DataFrame, name: Any) -> tuple[Source, str]:
    # In the column's place, or pages would start on the column as a covariate of its own log.
    new = unused(f"log {name}", frame)
    return source.then("with_column", new, f"log({spelled(name)})", instead_of=name), new


def _origin(source: Source, name: Any) -> tuple[int, Any] | None:
    """The place of the step that made this column as another's log, and that other's name."""
    for place, (method, args, kwargs) in enumerate(source.steps):
        old = kwargs.get("instead_of")
        if method == "with_column" and args == (name, f"log({spelled(old)})"):
            return place, old
    return None


class LogScale:
    """The button under a page's measurement. A second column, if the page takes one, changes scale with it."""

    def __init__(self, source: Source, frame: pd.DataFrame, compares: bool) -> None:
        self.source, self.frame, self.compares = source, frame, compares
        self.columns: dict[Any, Callable[[Any], None]] = {}  # each with what sets its list box
        self.place: Any = None

    def offer(self, name: Any, column: Recipe[pd.Series], choose: Callable[[Any], None]) -> None:
        if self.columns:
            return
        self.columns[name] = choose
        if _origin(self.source, name):
            st.button("Back to the original scale", icon=":material/undo:", on_click=self._undo, width="stretch")
        elif run(private(suits_logs)(column)):
            self.place = st.empty()
            self.place.button("Skewed: use a log scale", on_click=self._take, help=_MEANING, width="stretch")

    def add(self, name: Any, choose: Callable[[Any], None]) -> None:
        if not self.columns:
            return
        self.columns[name] = choose
        plain = [name for name in self.columns if not _origin(self.source, name)]
        possible = all(is_positive(self.frame[name]) for name in plain)
        if self.place and not possible:
            self.place.empty()
        if self.compares and len(plain) == 1:
            text = f"One column is in logs and {quoted(plain[0])} is not, so the two can't be compared."
            this_run().data_notes += (warning("mixed_scales", text),)
            label, mend = ("Take logs of both", self._take) if possible else ("Undo the log", self._undo)
            answer.offer("mixed_scales", label, mend)

    def _take(self) -> None:
        source = self.source
        for name, choose in self.columns.items():
            if not _origin(source, name):
                source, new = _logged(source, self.frame, name)
                choose(new)
        request(source)

    def _undo(self) -> None:
        origins = {name: origin for name in self.columns if (origin := _origin(self.source, name))}
        for name, (_, old) in origins.items():
            self.columns[name](old)
        request(self.source, *(place for place, _ in origins.values()))

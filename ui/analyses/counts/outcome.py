"""A yes/no outcome: which column holds it, and which of its values counts as a success."""

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from engine.data import MAX_LEVELS, is_number_column, level_name, levels_of
from ui.runtime import settings
from ui.runtime.markup import code
from ui.runtime.visit import this_run
from ui.shared import text
from ui.shared.column_guess import PEEK
from ui.shared.data import Data

_SUCCESS = re.compile(
    r"1|y|yes|true|ja|oui|s[ií]|success(ful)?|pass(ed)?|pos(itive)?|present|case|event|dead|died|survived|cured|"
    r"recovered|improved|admitted|accepted|approved|correct|w[io]n|responder|relapsed?|converted|malignant"
)
_OUTCOMES = re.compile(
    r"y|outcome|result|response|respond(ed|er)|success|event|status|dead|died|death|surviv(ed|al)|cured?|recovered|"
    r"improved|pass(ed)?|admit(ted)?|accepted|approved|disease|relapsed?|churn(ed)?|default(ed)?|converted|bought|"
    r"purchased?|clicked|target|diagnosis"
)
_GROUPINGS = re.compile(r"sex|gender|male|female|group|arm|treat(ed|ment)?|condition|exposed|smok(er|es|ing)|drug")


def _spellings(column: pd.Series) -> dict[str, list[Any]]:
    """The values, with those together that differ only in case or in spaces around them."""
    found: dict[str, list[Any]] = {}
    for level in levels_of(column):
        found.setdefault(level_name(level).strip().casefold(), []).append(level)
    return found


def likely_yes_no(data: Data) -> tuple[Any, int]:
    """The two-valued column most like an outcome, if there is one, and how many signs say so."""
    ranks = {}
    for place, name in enumerate(data.frame.columns):
        head = data.frame[name].head(PEEK)
        if head.nunique() <= 6 and len(values := _spellings(head)) == 2:
            words = re.findall(r"[a-z]+", str(name).lower())
            named, groups = (any(map(pattern.fullmatch, words)) for pattern in (_OUTCOMES, _GROUPINGS))
            worded = any(map(_SUCCESS.fullmatch, values))
            last = place == data.frame.shape[1] - 1 and not is_number_column(head)
            ranks[name] = (2 * named + (worded and not groups) * (1 + last), not groups, place)
    best = max(ranks, key=ranks.__getitem__, default=None)
    return best, ranks[best][0] if ranks else 0


@dataclass(frozen=True)
class Success:
    column: Any
    values: list[Any]  # the spellings of one value
    other: Any = None  # the only other value, if there is just one

    @property
    def argument(self) -> Any:
        return self.values if self.values[1:] else self.values[0]

    @property
    def words(self) -> str:
        return f"{self.column} = {level_name(self.values[0])}"

    def show(self) -> None:
        """Under the answer, since the other choice would turn every ratio over."""
        against = "any other value" if self.other is None else f"“{level_name(self.other)}”"
        with this_run().warnings_place.container(horizontal=True, vertical_alignment="center", key="success"):
            text.hint(f"“{level_name(self.values[0])}” counts as a success, and {against} as a failure.")
            if self.other is not None:
                flip = settings.put("success", of_data=True, basis=self.column)
                st.button(f"Count {code(level_name(self.other))} instead", on_click=flip, args=(self.other,))


def choose_success(data: Data, column: Any) -> Success | None:
    """None where the column doesn't hold categories; numbers with over two values do only if the visitor says so."""
    if not 2 <= data.frame[column].nunique() <= MAX_LEVELS:
        return None
    spellings = _spellings(data.frame[column])
    options = {values[0]: values for values in spellings.values()}
    start = next((values[0] for word, values in spellings.items() if _SUCCESS.fullmatch(word)), list(options)[-1])
    unsure = len(options) > 2 and is_number_column(data.frame[column])
    if len(options) == 2 and is_number_column(data.frame[column]):
        start = list(options)[-1]  # of 1 and 2, it is 2
    about = "The model gives the chance of this value against all the others."
    offered = [None, *options] if unsure else list(options)
    value = settings.choice(
        "success", "Counts as a success", offered, None if unsure else start, basis=column, help=about
    )
    if value is None:
        return None
    others = [other for other in options if other != value]
    return Success(column, options[value], others[0] if len(others) == 1 else None)

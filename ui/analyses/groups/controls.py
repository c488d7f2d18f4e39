"""The groups, their statistic, and which of them are compared."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from engine.core import Notes
from engine.data import is_number_column, level_name
from ui.runtime import messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.shared.data import Data
from ui.shared.design import ChosenDesign, choose_design, design_so_far
from ui.shared.dirichlet_prior import RAISING, UNDER_DESIGN, ChosenPrior, choose_prior
from ui.shared.groups import groups_in, likely_group, likely_reference
from ui.shared.statistic import OF_NUMBERS, ChosenStatistic, choose_statistic, doubts_about

_CONTRASTS = {"reference": "With one group", "pairs": "All pairs"}
_FEW, _MOST_FOR_PAIRS = 4, 7  # groups; all pairs of more would not fit the figure


@dataclass(frozen=True)
class Grouping:
    values: Recipe[pd.Series]
    labels: Recipe[pd.Series]
    column: Any
    statistic: ChosenStatistic
    names: dict[Hashable, str]  # by label
    reference: Hashable | None
    simultaneous: bool
    notes: Notes
    design: ChosenDesign

    @property
    def quantity(self) -> str:
        return f"{self.statistic.name} of {self.column}"

    @property
    def contrasts(self) -> dict[str, Any]:
        """The keywords that say which intervals are wanted."""
        return {"reference": self.reference, "simultaneous": self.simultaneous}

    def pair(self, key: Any) -> tuple[Hashable, Hashable]:
        return key if self.reference is None else (key, self.reference)

    def title(self, key: Any) -> str:
        return " − ".join(self.names[label] for label in self.pair(key))


def _likely_group(data: Data) -> Any:
    """This page is for more than two groups, so a column that has them comes first."""
    free = [name for name in data.frame.columns if name not in design_so_far().values()]
    several = [name for name in free if data.frame[name].head(1000).nunique() > 2]
    found = likely_group(data.frame[several])
    return likely_group(data.frame[free]) if found is None else found


def choose_grouping(data: Data) -> tuple[Grouping, ChosenPrior]:
    guess = data.roles.get("group", _likely_group(data))
    likely = next((name for name in (*data.number_columns(), *data.frame.columns) if name != guess), None)
    column = data.column("x", "Column", "value", guess=likely)
    group = data.column("group", "Group column", "group", guess=guess, exclude=[column])
    statistic = choose_statistic(data.frame[column])
    values, labels = named("values", data.table[column]), named("labels", data.table[group])
    above = st.container()  # the design bears on the groups and the prior, but is folded below their controls
    design = choose_design(data, [column, group], values)
    with messages.beside():
        groups_in(data.frame[group])
        trial = bl.compare_groups(
            values, labels, statistic.argument, method="rubin", **design.arguments, draws=2, rng=0
        )
        levels = list(run(trial))
    prefix = f"{group} " if is_number_column(data.frame[group]) else ""
    names = {level: prefix + level_name(level) for level in levels}
    with above:
        reference, simultaneous = _choose_contrasts(levels, group)
        prior = choose_prior(
            values,
            category=statistic.id == "category",
            was=0,
            whose=" for each group",
            line=UNDER_DESIGN if design else RAISING,
            barred=bool(design),
        )
    notes = design.notes + statistic.notes + (doubts_about(data, [column], []) if statistic.id in OF_NUMBERS else ())
    return Grouping(values, labels, column, statistic, names, reference, simultaneous, notes, design), prior


def _choose_contrasts(levels: list[Hashable], group: Any) -> tuple[Hashable | None, bool]:
    control = likely_reference(levels)
    start, reference = "pairs" if len(levels) <= _FEW and control is None else "reference", None
    ways = _CONTRASTS if len(levels) <= _MOST_FOR_PAIRS else {"reference": _CONTRASTS["reference"]}
    if settings.choice("contrasts", "Compare", ways, start, style="buttons", of_data=True, basis=group) == "reference":
        reference = settings.choice("reference", "Reference group", levels, control, basis=group)
    about = "Widens the intervals, so that the level is the chance that all of them hold at once."
    return reference, settings.switch("together", "Intervals hold together", True, help=about)

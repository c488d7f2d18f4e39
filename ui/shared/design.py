"""The folded "Study design" control: clusters, strata and sampling weights."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine.core import Notes, listed, quoted
from engine.dirichlet import cluster_notes
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.markup import code
from ui.runtime.recipe import Recipe, named, private

from . import answer
from .data import Data

# By the engine's argument: the setting's id, its label and its help.
_CONTROLS = {
    "cluster": (
        "cluster",
        "Cluster",
        "Rows with the same value belong together, as one subject's visits or one school's pupils do. Whole clusters "
        "are then resampled.",
    ),
    "strata": ("sampled_within", "Strata", "Groups that were each sampled on their own, such as regions."),
    "weights": (
        "sampling_weights",
        "Sampling weights",
        "For how much of the population each row stands, on any scale. They are not counts of repeated rows.",
    ),
}


@dataclass(frozen=True)
class ChosenDesign:
    """It is false while nothing is chosen. Both mappings are keywords for the engine, and hold only what is set."""

    names: dict[str, Any] = field(default_factory=dict)  # the columns' names, for calls that take the table
    arguments: dict[str, Any] = field(default_factory=dict)  # the columns, which the engine matches to rows by index
    notes: Notes = ()  # to show with the answer

    def __bool__(self) -> bool:
        return bool(self.names)

    @property
    def words(self) -> str:
        """Such as: clusters by “school” and sampling weights from “w”."""
        openings = {"cluster": "clusters by", "strata": "strata by", "weights": "sampling weights from"}
        return listed(f"{openings[argument]} {quoted(name)}" for argument, name in self.names.items())

    @property
    def methods(self) -> str:
        """A sentence for the report, or nothing."""
        if not self:
            return ""
        units = "whole clusters" if "cluster" in self.names else "rows"
        within = " within their strata" if "strata" in self.names else ""
        return f"The study design had {self.words}; the bootstraps resampled or reweighted {units}{within}."


def choose_design(data: Data, used: Collection[Any] = (), rows: Recipe[Any] | None = None) -> ChosenDesign:
    """`used` are the columns that the page analyses, and `rows` a column of the rows that it keeps, if not all.

    Where an id repeats while no cluster is set, the notes hold a warning, and its mend is on offer.
    """
    if data.source.kind == "simulated" or len(data.frame.columns) <= len(set(used)):
        return ChosenDesign()
    with st.expander("Study design"):
        chosen = {
            argument: data.column(id, label, f"design {argument}", optional=True, exclude=used, help=about)
            for argument, (id, label, about) in _CONTROLS.items()
        }
    names = {argument: name for argument, name in chosen.items() if name is not None}
    notes: Notes = ()
    if "cluster" not in names:
        notes = run(private(cluster_notes)(data.table.frame, rows, [*used, *names.values()]))
    for note in notes:
        choose = settings.put("cluster", shared=True, of_data=True)
        answer.offer(note.kind, f"Cluster by {code(str(note.columns[0]))}", choose, note.columns[0])
    return ChosenDesign(names, {argument: named(argument, data.table[name]) for argument, name in names.items()}, notes)

"""The folded "Study design" control: clusters, strata and sampling weights."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from engine.core import Notes, listed, quoted, warning
from engine.dirichlet import cluster_notes
from ui.runtime import messages, settings
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.markup import code
from ui.runtime.recipe import named, private
from ui.runtime.visit import this_run

from . import answer, text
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

    def refuses(self, what: str) -> bool:
        """Whether there is a design, which a view can't honour. If so it says that; `what` opens the sentence."""
        if self:
            text.say(f"{what} rows as independent and of equal weight, and so can't honour {self.words}.")
        return bool(self)


def choose_design(data: Data, used: Collection[Any] = (), rows: Any = None) -> ChosenDesign:
    """`used` are the columns that the page analyses, and `rows` a recipe for the rows that it keeps, or a list of such.

    Where an id repeats while no cluster is set, the notes hold a warning, and its mend is on offer.
    """
    if data.source.kind == "simulated" or len(data.frame.columns) <= len(set(used)):
        return ChosenDesign()
    with Fold("Study design"):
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


def design_so_far() -> dict[str, Any]:
    """The columns that have been chosen for these data on any page, by the engine's argument."""
    chosen = {argument: settings.peek(id, shared=True, of_data=True) for argument, (id, _, _) in _CONTROLS.items()}
    return {argument: name for argument, name in chosen.items() if name is not None}


def warn_if_ignored() -> None:
    """After a page: a design that was chosen on another one, and that this one has no control for, is named."""
    now = this_run()
    unseen = {key: name for key, name in design_so_far().items() if _CONTROLS[key][0] not in now.shown}
    ignored = ChosenDesign({key: name for key, name in unseen.items() if name not in now.columns})
    if ignored and now.answer and now.columns:
        words = f"This page can't honour {ignored.words}, chosen on another page. Its answer may be far off."
        messages.warn_on_top([warning("design_ignored", words)])

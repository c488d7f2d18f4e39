"""The values of the event column that are rival causes, and not censoring."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine.core import Notes, counted, listed, quoted, warning
from engine.data import level_name
from engine.lifetimes import BLANK, censoring_values
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, named
from ui.shared import answer, changes
from ui.shared.data import Data

from .confirm import confirmed


@dataclass(frozen=True)
class Causes:
    chosen: list[Any]  # the values that together are the event
    competing: list[Any]
    censored: list[Any]

    def of(self, events: Recipe[pd.Series]) -> Recipe[pd.Series]:
        """The column, with the event's values merged into the first of them."""
        return (
            events if len(self.chosen) == 1 else named("cause", events.mask(events.isin(self.chosen), self.chosen[0]))
        )

    @property
    def names(self) -> dict[Any, list[str]]:
        """The values that stand for each cause, as they are written, with the event first."""
        return {self.chosen[0]: [*map(level_name, self.chosen)]} | {one: [level_name(one)] for one in self.competing}


def _scope(event: Any, chosen: Sequence[Any]) -> settings.Scope:
    return {"shared": True, "of_data": True, "basis": (event, [*chosen])}


def _others(data: Data, event: Any, chosen: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """All the values, and those that are neither the event nor plainly censoring."""
    levels = list(run(bl.event_coding(data.table[event])).counts)
    return levels, [level for level in levels if level not in (*chosen, *censoring_values(levels))]


def offer_incidence(data: Data, event: Any, chosen: Sequence[Any], page: str | None = None) -> None:
    """The mend for `competing_events`, which may lie on another page."""
    put, others = settings.put("competing", **_scope(event, chosen)), _others(data, event, chosen)[1]

    def mend() -> None:
        put(others)
        if page:
            changes.request(data.source, page=page)

    answer.offer("competing_events", "Show the cumulative incidence", mend)


def choose_causes(data: Data, event: Any, chosen: list[Any], doubted: bool) -> tuple[Causes | None, Notes]:
    """Where other values are `doubted` and it is plain who was censored, those values start as competing."""
    levels, others = _others(data, event, chosen)
    if not others or not chosen:
        return None, ()
    blanks, scope = int(data.frame[event].isna().sum()), _scope(event, chosen)
    plain = doubted and (blanks or len(chosen) + len(others) < len(levels))
    about = (
        "Events that rule out the one of interest, as death rules out relapse. With any, the page shows the "
        "cumulative incidence."
    )
    rest = [level for level in levels if level not in chosen]
    usual = others if plain else []
    competing = settings.several("competing", "Competing events", rest, usual, **scope | {"was": [], "help": about})
    if not competing:
        return None, ()
    censored = [level for level in rest if level not in competing] or [BLANK] * bool(blanks)
    causes = Causes(chosen, competing, censored)
    if competing != others or confirmed("competingok", "unclear_causes", scope["basis"]):
        return causes, ()
    answer.offer("unclear_causes", "No, censor the others", settings.put("competing", **scope), [])

    def spell(values: Sequence[Any]) -> str:
        return listed((quoted(level_name(value)) for value in values), 4)

    quiet = f"its {counted(blanks, 'empty cell')}" if censored == [BLANK] else spell(censored) or "nothing"
    text = (
        f"In {quoted(event)}, {spell(chosen)} is taken as the event, {spell(competing)} as ruling it out, and {quiet} "
        "as censored."
    )
    return causes, (warning("unclear_causes", text, event),)

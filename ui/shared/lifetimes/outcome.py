"""The time and event columns, and which value marks the event."""

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError
from engine.core import Notes, quoted, warning
from engine.data import level_name
from engine.lifetimes import RiskSets, read_lifetimes, refuse_dates
from ui.runtime import messages, settings
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, private
from ui.shared import text
from ui.shared.column_guess import PEEK, is_mostly_filled
from ui.shared.data import Data

_TIME_NAMES = re.compile(
    r"time|duration|surv|follow|days?\b|weeks?\b|months?\b|years\b|hours|tenure|^t$", re.IGNORECASE
)
_EVENT_NAMES = re.compile(r"status|event|cens|dead|death|died|alive|fail|relaps|outcome|churn|^e$", re.IGNORECASE)


@dataclass(frozen=True)
class Outcome:
    time: Any  # the columns' names
    event: Any
    event_value: Any  # a value or a list; None without an event column
    times: Recipe[pd.Series]
    events: Recipe[pd.Series] | None
    risk_sets: RiskSets  # of all groups together
    notes: Notes

    @property
    def columns(self) -> list[Any]:
        return [self.time] if self.event is None else [self.time, self.event]

    @property
    def coding(self) -> dict[str, Any]:
        """The keyword that tells the engine which value is the event."""
        return {} if self.event is None else {"event_value": self.event_value}


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def columns_box(data: Data) -> Any:
    """Folded for an example, whose columns are already right."""
    return st.expander("Columns", expanded=data.source.kind != "example")


def choose_outcome(data: Data, box: Any) -> Outcome:
    """The controls go into `box`, and what they amount to is said where this is called."""
    with box:
        time = data.column("time", "Time to the event or to last contact", "time", guess=_likely_time(data))
        about = "Says whether each time ended in the event or was censored. With (none), every time is an event."
        guess = _likely_event(data, time)
        event = data.column("event", "Event column", "event", guess=guess, optional=True, exclude=[time], help=about)
    with messages.beside():
        refuse_dates(data.frame[time])
        with box:
            chosen, notes = ([], ()) if event is None else _event_values(data, event)
        value = None if event is None else chosen[0] if len(chosen) == 1 else chosen
        times, events = data.table[time], None if event is None else data.table[event]
        risk_sets = run(private(read_lifetimes)(times, events, value)).groups[None]
    count, marked = risk_sets.event_count, " or ".join(map(level_name, chosen)) or "nothing"
    meaning = "no event column" if event is None else f"{event} is {marked}"
    text.hint(f"{count:,} event{'s' * (count != 1)} ({meaning}), {risk_sets.size - count:,} censored")
    return Outcome(time, event, value, times, events, risk_sets, notes)


def _event_values(data: Data, event: Any) -> tuple[list[Any], Notes]:
    coding = run(bl.event_coding(data.table[event]))
    if not all(isinstance(value, str | int | float) for value in coding.counts):
        raise InputError(
            f"Column {quoted(event)} holds dates or times. Choose the column that says whether the event happened."
        )
    words = {value: f"{level_name(value)} ({count:,} row{'s' * (count > 1)})" for value, count in coding.counts.items()}
    about = "Rows with any other value count as censored."
    scope: settings.Scope = {"shared": True, "of_data": True, "basis": event, "help": about}
    if len(words) == 2:
        chosen = [settings.choice("eventis", "Value that marks the event", words, coding.event, **scope)]
    else:
        chosen = settings.several("eventis", "Values that mark the event", words, [coding.event], **scope)
    if coding.certain or chosen != [coding.event]:
        return chosen, ()
    doubt = (
        f"Column {quoted(event)} doesn't make clear which value marks the event. {quoted(level_name(coding.event))} "
        "is taken; check it under Columns."
    )
    return chosen, (warning("unclear_event_coding", doubt, event),)


def _likely_time(data: Data) -> Any:
    if "time" in data.roles:
        return None
    varied = [name for name in data.number_columns() if data.frame[name].head(PEEK).nunique() > 2]
    return next((name for name in varied if _TIME_NAMES.search(str(name))), varied[0] if varied else None)


def _likely_event(data: Data, time: Any) -> Any:
    if "event" in data.roles:
        return None
    others = [name for name in data.frame.columns if name != time and data.frame[name].dtype.kind not in "mM"]
    values = {name: data.frame[name].head(PEEK).nunique() for name in others}
    named = [name for name in others if 0 < values[name] <= 4 and _EVENT_NAMES.search(str(name))]
    twofold = [name for name in others if values[name] == 2 and is_mostly_filled(data.frame[name])]
    return next(iter(named + twofold), None)

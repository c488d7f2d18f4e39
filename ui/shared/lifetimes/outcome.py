"""The time and event columns, and which value marks the event."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine import InputError
from engine.core import Notes, quoted, warning
from engine.data import level_name
from engine.lifetimes import MAX_GROUPS, RiskSets, read_lifetimes, refuse_dates
from ui.runtime import markup, messages, settings
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, private
from ui.shared import answer, text
from ui.shared.column_guess import PEEK, is_mostly_filled
from ui.shared.data import Data

TIME_NAMES = re.compile(
    r"time|duration|surv|follow|days?\b|weeks?\b|months?\b|years\b|hours|tenure|^t$|^aval$", re.IGNORECASE
)
_NOT_FOLLOW_UP = re.compile(r"(^|[^a-z])(age|entry|start)", re.IGNORECASE)
EVENT_NAMES = re.compile(
    r"status|event|cens|cnsr|dead|death|died|alive|surviv|fail|relaps|recur|arrest|outcome|cause|churn|delta|observed|^[de]$",
    re.IGNORECASE,
)
GROUP_NAMES = re.compile(r"group|treat|therapy|regimen|drug|(^|[^a-z])(arm|trt|rx)", re.IGNORECASE)
_UNITS = re.compile(r"(?<![a-z])(minute|hour|day|week|month|year|cycle)s?(?![a-z])", re.IGNORECASE)
_CONTROL = re.compile(r"placebo|control|standard|usual|untreated|sham|none", re.IGNORECASE)
_MOST_STATUSES = 6


@dataclass(frozen=True)
class Outcome:
    time: Any  # the columns' names
    event: Any
    event_value: Any  # a value or a list; None without an event column
    times: Recipe[pd.Series]
    events: Recipe[pd.Series] | None
    risk_sets: RiskSets  # of all groups together
    words: str  # which rows are events, for a methods paragraph
    notes: Notes

    @property
    def unit(self) -> str:
        """Of the times, if their column's name tells."""
        found = _UNITS.search(str(self.time))
        return f"{found[1].lower()}s" if found else ""

    def moment(self, t: float) -> str:
        return f"{t:,.10g} {self.unit.removesuffix('s' * (t == 1))}" if self.unit else f"time {t:,.10g}"

    @property
    def columns(self) -> list[Any]:
        return [self.time] if self.event is None else [self.time, self.event]

    @property
    def coding(self) -> dict[str, Any]:
        """The keyword that tells the engine which value is the event."""
        return {} if self.event is None else {"event_value": self.event_value}


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def columns_box(data: Data) -> Fold:
    """Folded for an example, whose columns are already right."""
    return Fold("Columns", expanded=data.source.kind != "example")


def choose_outcome(data: Data, box: Fold) -> Outcome:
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
    words = "every time ended in the event" if event is None else f"an event is a row in which {meaning}"
    return Outcome(time, event, value, times, events, risk_sets, words, notes or _column_doubts(data, event, guess))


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
    if coding.certain or chosen != [coding.event] or _confirmed("eventok", "unclear_event_coding", event):
        return chosen, ()
    if len(words) == 2:
        (other,) = words.keys() - {coding.event}
        label = f"No, {markup.code(level_name(other)[:20])} is the event"
        answer.offer("unclear_event_coding", label, settings.put("eventis", **scope), other)
    return chosen, coding.notes


def _confirmed(id: str, kind: str, column: Any) -> bool:
    """Whether the user has agreed to a guess. If not, its warning gets a button for that."""
    scope: settings.Scope = {"shared": True, "of_data": True, "basis": column}
    if settings.value_of(id, "Guess confirmed", False, {"0": False, "1": True}.__getitem__, lambda _: True, **scope):
        return True
    answer.offer(kind, "That's right", settings.put(id, **scope), True)
    return False


def _column_doubts(data: Data, event: Any, guess: Any) -> Notes:
    """Any two-valued column would pass for the event column, and with none the censored would count as events."""
    if "event" in data.roles or event != guess or data.frame.shape[1] == 1 or EVENT_NAMES.search(str(event)):
        return ()
    if _confirmed("eventcolumnok", "unclear_event_column", event):
        return ()
    doubt = f"{quoted(event)} is taken to say who had the event, only because it has two values."
    if event is None:
        doubt = "No column was found that says who had the event, so nobody counts as censored."
    return (warning("unclear_event_column", f"{doubt} If that is wrong, choose the event column under Columns."),)


def likely_control(levels: Sequence[Any]) -> Any:
    return next((level for level in levels if _CONTROL.match(str(level))), None)


def likely_group(data: Data, outcome: Outcome) -> Any:
    named = (name for name in data.frame.columns if name not in outcome.columns and GROUP_NAMES.search(str(name)))
    return next(
        (
            name
            for name in named
            if 1 < data.frame[name].nunique() <= MAX_GROUPS and data.frame[name].dtype.kind not in "mM"
        ),
        None,
    )


def _likely_time(data: Data) -> Any:
    if "time" in data.roles:
        return None
    varied = [name for name in data.number_columns() if data.frame[name].head(PEEK).nunique() > 2]
    return next(
        (name for name in varied if TIME_NAMES.search(str(name)) and not _NOT_FOLLOW_UP.search(str(name))),
        varied[0] if varied else None,
    )


def _likely_event(data: Data, time: Any) -> Any:
    if "event" in data.roles:
        return None
    others = [name for name in data.frame.columns if name != time and data.frame[name].dtype.kind not in "mM"]
    values = {name: data.frame[name].head(PEEK).nunique() for name in others}
    named = [name for name in others if 0 < values[name] <= _MOST_STATUSES and EVENT_NAMES.search(str(name))]
    twofold = [
        name
        for name in others
        if values[name] == 2 and is_mostly_filled(data.frame[name]) and not GROUP_NAMES.search(str(name))
    ]
    return next(iter(named + twofold), None)

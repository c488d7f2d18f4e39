"""The time and event columns, and which value marks the event."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine import InputError
from engine.core import Notes, cached_property, counted, quoted, warning
from engine.data import level_name
from engine.dirichlet import id_columns
from engine.lifetimes import MAX_GROUPS, RiskSets, read_causes, read_lifetimes, refuse_dates
from ui.runtime import markup, messages, settings
from ui.runtime.folds import Fold
from ui.runtime.jobs import run
from ui.runtime.recipe import Recipe, bl, private
from ui.shared import answer, text
from ui.shared.column_guess import PEEK, is_identifier, is_mostly_filled
from ui.shared.data import Data

from .causes import Causes, choose_causes, offer_incidence
from .confirm import confirmed
from .design import FollowUp, choose_follow_up
from .entry_guess import ENTRY_NAMES, exit_column
from .later_start import choose_start

TIME_NAMES = re.compile(
    r"time|duration|surv|follow|days?\b|weeks?\b|months?\b|years\b|hours|tenure|exit$|^t?stop$|^t$|^aval$",
    re.IGNORECASE,
)
_NOT_FOLLOW_UP = re.compile(r"(^|[^a-z])(age|entry|start)", re.IGNORECASE)
EVENT_NAMES = re.compile(
    r"status|fustat|event|cens|cnsr|dead|death|died|alive|surviv|fail|relaps|recur|arrest|outcome|cause|reason|churn|delta|observed|^[de]$",
    re.IGNORECASE,
)
GROUP_NAMES = re.compile(r"group|treat|therapy|regimen|drug|(^|[^a-z])(arm|trt|rx)", re.IGNORECASE)
_UNITS = re.compile(r"(?<![a-z])(minute|hour|day|week|month|year|cycle)s?(?![a-z])", re.IGNORECASE)
_CONTROL = re.compile(r"placebo|control|standard|usual|untreated|sham|none", re.IGNORECASE)
_OTHER_GROUPS = re.compile(r"condition|intervention|cohort|genotype|variant|(^|[^a-z])(grp|tx)", re.IGNORECASE)
_BANDS = re.compile(r"(^|[^a-z])(age|bmi|blood|income)", re.IGNORECASE)  # an age group is seldom what is compared
_MOST_STATUSES = 6


@dataclass(frozen=True)
class Outcome:
    follow_up: FollowUp
    event_value: Any  # a value or a list; None without an event column
    causes: Causes | None  # if any compete
    notes: Notes

    @property
    def data(self) -> Data:
        return self.follow_up.data

    @property
    def time(self) -> Any:
        return self.follow_up.roles["time"]

    @property
    def event(self) -> Any:
        return self.follow_up.roles["event"]

    @property
    def times(self) -> Recipe[pd.Series]:
        return self.data.table[self.time]

    @property
    def events(self) -> Recipe[pd.Series] | None:
        return None if self.event is None else self.data.table[self.event]

    def followed(self, group: Recipe[pd.Series] | None = None) -> dict[Any, RiskSets]:
        """The risk sets of each group, or under None of everyone. Where causes compete, each of them is an event."""
        if self.causes is None or self.events is None:
            return run(
                private(read_lifetimes)(self.times, self.events, self.event_value, group, **self.entering)
            ).groups
        entry = self.entering.get("entry")
        groups, _ = run(private(read_causes)(self.times, self.events, self.causes.censored, group, entry))
        return {level: causes.risk_sets for level, causes in groups.items()}

    @cached_property
    def risk_sets(self) -> RiskSets:
        return self.followed()[None]

    @property
    def meaning(self) -> str:
        values = self.event_value if isinstance(self.event_value, list) else [self.event_value]
        marked = " or ".join(map(level_name, values)) or "nothing"
        return "no event column" if self.event is None else f"{self.event} is {marked}"

    @property
    def words(self) -> str:
        """Which rows are events, for a methods paragraph."""
        return "every time ended in the event" if self.event is None else f"an event is a row in which {self.meaning}"

    def title(self, cause: Any) -> str:
        """A bare code doesn't say what it is a value of."""
        assert self.causes is not None
        words = " or ".join(self.causes.names[cause])
        return words if isinstance(cause, str) and len(cause) > 2 else f"{self.event} {words}"

    @property
    def unit(self) -> str:
        """Of the times, if their column's name tells."""
        found = _UNITS.search(str(self.time))
        return f"{found[1].lower()}s" if found else ""

    def moment(self, t: float) -> str:
        return f"{t:,.10g} {self.unit.removesuffix('s' * (t == 1))}" if self.unit else f"time {t:,.10g}"

    @property
    def columns(self) -> list[Any]:
        return [name for name in self.follow_up.roles.values() if name is not None]

    @property
    def entering(self) -> dict[str, Any]:
        """The keyword for delayed entry, in a call that takes columns."""
        if self.follow_up.entry is None:
            return {}
        entry, start = self.data.table[self.follow_up.entry], self.follow_up.start
        return {"entry": entry.clip(lower=start) if start else entry}

    @property
    def marking(self) -> dict[str, Any]:
        """The keyword that tells the engine which value is the event."""
        return {} if self.event is None else {"event_value": self.event_value}

    @property
    def coding(self) -> dict[str, Any]:
        """All the keywords that go with `times` and `events`."""
        return self.marking | self.entering


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def columns_box(data: Data) -> Fold:
    """Folded for an example, whose columns are already right."""
    return Fold("Columns", expanded=data.source.kind != "example")


def choose_outcome(data: Data, box: Fold, folded: Fold, *, curves: bool = False) -> Outcome:
    """The columns go into `box` and the design into `folded`; what they amount to is said where this is called.

    Only the page of `curves` lets causes compete, and lets the curves start late.
    """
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
        causes = None
        if event is not None:
            coded = run(private(read_lifetimes)(data.table[time], data.table[event], value)).notes
            if doubted := any(note.kind == "competing_events" for note in coded):
                offer_incidence(data, event, chosen, None if curves else "survival")
            if curves:
                with folded:
                    causes, unclear = choose_causes(data, event, chosen, doubted)
                notes = unclear if causes else notes
        with folded:
            follow_up = choose_follow_up(data, time, event, [*chosen, *(causes.competing if causes else ())])
            follow_up = choose_start(follow_up) if curves else follow_up
        outcome = Outcome(follow_up, value, causes, (notes or _column_doubts(data, event, guess)) + follow_up.notes)
        risk_sets = outcome.risk_sets
    count, meaning = risk_sets.event_count, "of all causes" if causes else f"({outcome.meaning})"
    quiet = "censored" if follow_up.units == "people" else "rows without"
    text.hint(f"{counted(count, 'event')} {meaning}, {risk_sets.size - count:,} {quiet}")
    return outcome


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
    if coding.certain or chosen != [coding.event] or confirmed("eventok", "unclear_event_coding", event):
        return chosen, ()
    if len(words) == 2:
        (other,) = words.keys() - {coding.event}
        label = f"No, {markup.code(level_name(other)[:20])} is the event"
        answer.offer("unclear_event_coding", label, settings.put("eventis", **scope), other)
    return chosen, coding.notes


def _column_doubts(data: Data, event: Any, guess: Any) -> Notes:
    """Any two-valued column would pass for the event column, and with none the censored would count as events."""
    if "event" in data.roles or event != guess or data.frame.shape[1] == 1 or EVENT_NAMES.search(str(event)):
        return ()
    if confirmed("eventcolumnok", "unclear_event_column", event):
        return ()
    doubt = f"{quoted(event)} is taken to say who had the event, only because it has two values."
    if event is None:
        doubt = "No column was found that says who had the event, so nobody counts as censored."
    return (warning("unclear_event_column", f"{doubt} If that is wrong, choose the event column under Columns."),)


def likely_control(levels: Sequence[Any]) -> Any:
    return next((level for level in levels if _CONTROL.match(str(level))), None)


def likely_group(data: Data, outcome: Outcome) -> Any:
    """A column that is named like a treatment or a group, or else the only one that there is besides ids."""
    frame = data.frame
    others = [name for name in frame.columns if name not in outcome.columns and not is_identifier(name, frame[name])]
    others = [name for name in others if name not in run(private(id_columns)(data.table.frame))]
    named = [name for name in others if GROUP_NAMES.search(str(name)) or _OTHER_GROUPS.search(str(name))]
    named.sort(key=lambda name: bool(_BANDS.search(str(name))))

    def fits(name: Any, most: float = MAX_GROUPS) -> bool:
        return 1 < frame[name].nunique() <= min(most, MAX_GROUPS) and frame[name].dtype.kind not in "mM"

    alone = len(others) == 1 and fits(others[0], len(frame) / 3) and not EVENT_NAMES.search(str(others[0]))
    return next(filter(fits, named), others[0] if alone and is_mostly_filled(frame[others[0]]) else None)


def _likely_time(data: Data) -> Any:
    if "time" in data.roles:
        return None
    varied = [name for name in data.number_columns() if data.frame[name].head(PEEK).nunique() > 2]
    named = [name for name in varied if TIME_NAMES.search(str(name)) and not _NOT_FOLLOW_UP.search(str(name))]
    stop = run(private(exit_column)(data.table.frame, varied))
    later = [name for name in varied if not ENTRY_NAMES.search(str(name))]
    return next(iter([stop] if stop is not None else [name for name in named if name in later] + later + varied), None)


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

"""The study design of lifetimes: delayed entry, and several rows for a person."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from engine.core import Notes, quoted, warning
from engine.dirichlet import id_columns
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.markup import code
from ui.runtime.recipe import bl, named, private
from ui.shared import answer
from ui.shared.data import Data, use_columns

from .confirm import confirmed
from .entry_guess import likely_entry, repeated_id, varies_within

_SHARED: settings.Scope = {"shared": True, "of_data": True}


@dataclass(frozen=True)
class FollowUp:
    """When each row is at risk."""

    data: Data  # with a column of starts, if rows were joined
    roles: dict[str, Any]  # the time, event and entry columns, of which the last two may be None
    ended: list[Any]  # the values that mark an event of any cause
    person: Any = None  # the id by which rows were joined
    notes: Notes = ()
    start: float = 0.0  # of the curves

    @property
    def entry(self) -> Any:
        return self.roles["entry"]

    @property
    def is_split(self) -> bool:
        """Whether some people have several rows, one after the other."""
        found = run(private(repeated_id)(self.data.table.frame, self.roles, self.ended, []))
        return self.person is not None or (found is not None and found.independent)

    @property
    def units(self) -> str:
        return "rows" if self.entry is not None and self.is_split else "people"

    @property
    def words(self) -> str:
        """A sentence for the answer and the report, or nothing."""
        if self.start:
            return f"Among those who last beyond time {self.start:g}."
        if self.person is not None:
            return f"Each {self.person} is followed to a first event."
        return "" if self.entry is None else f"Each row is at risk only after its {self.entry}."


def choose_follow_up(data: Data, time: Any, event: Any, ended: list[Any]) -> FollowUp:
    guess = run(private(likely_entry)(data.table.frame, time, event))
    about = (
        "When each row came under observation, on the same clock as the time: an age at entry, or the start of a "
        "start-stop row. It is at risk after that."
    )
    entry = data.column(
        "entry",
        "Entry or start time",
        "entry",
        guess=guess.column if guess.certain else None,
        optional=True,
        exclude=[time, event],
        help=about,
    )
    follow_up = FollowUp(data, {"time": time, "event": event, "entry": entry}, ended)
    if entry is not None:
        return follow_up
    if (person := _choose_person(data, [time, event])) is not None:
        start = next(name for name in ("start" + "_" * more for more in count()) if name not in data.frame.columns)
        value = None if event is None else ended
        table = named(
            "rows", bl.start_stop_rows(data.table, id=person, time=time, event=event, event_value=value, start=start)
        )
        joined = run(table)
        notes = tuple(note for note in joined.notes if note.level == "info")
        data = replace(data, table=table, frame=joined.frame)
        return FollowUp(data, follow_up.roles | {"entry": start}, ended, person, notes)
    if guess.column is None:
        return follow_up
    answer.offer("unused_entry", f"Enter at {code(str(guess.column))}", settings.put("entry", **_SHARED), guess.column)
    if confirmed("entryok", "unused_entry", guess.column, "No, all start at 0"):
        return follow_up
    text = (
        f"Column {quoted(guess.column)} looks like a time of entry, but every row counts as at risk from 0. If some "
        "came in later, survival is overstated and hazard ratios are biased."
    )
    return replace(follow_up, notes=(warning("unused_entry", text, guess.column),))


def _choose_person(data: Data, used: Collection[Any]) -> Any:
    ids = [name for name in run(private(id_columns)(data.table.frame)) if name not in used]
    if not ids:
        return None
    about = (
        "For several rows a person with no start column, such as visits. Each row then covers the time since the one "
        "before, up to the first event."
    )
    person = settings.choice("person", "Join rows by person", [None, *ids], **_SHARED | {"help": about})
    use_columns([] if person is None else [person])
    return person


def repeat_notes(follow_up: FollowUp, used: Sequence[Any], covariates: Sequence[Any] = ()) -> Notes:
    """A warning for an id that repeats and is not among the columns `used`. With `covariates`, strata can mend it."""
    if follow_up.person is not None or any(note.kind == "unused_entry" for note in follow_up.notes):
        return ()
    frame, kind = follow_up.data.table.frame, "repeated_ids"
    found = run(private(repeated_id)(frame, follow_up.roles, follow_up.ended, [*follow_up.roles.values(), *used]))
    if found is None or found.independent:
        return ()
    name = code(str(found.column))
    if found.of_people and follow_up.entry is None:
        answer.offer(kind, f"Follow each {name} to a first event", settings.put("person", **_SHARED), found.column)
    if len(covariates) > 0 and run(private(varies_within)(frame, found.column, list(covariates))):
        answer.offer(kind, f"Compare within each {name}", settings.put("strata", of_data=True), [found.column])
    if confirmed("idok", kind, found.column, "They are independent"):
        return ()
    how = "each counts as another person" if follow_up.entry is None else "some overlap or follow an event"
    text = (
        f"Column {quoted(found.column)} repeats: {found.rows:,} rows share {found.values:,} values, and {how}. If "
        "they belong together, the estimate and its interval may be far off."
    )
    return (warning(kind, text, found.column),)

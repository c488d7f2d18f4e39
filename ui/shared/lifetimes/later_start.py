"""Under delayed entry, curves that start once enough people are at risk."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine import InputError, RiskSets
from ui.runtime import settings
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, named
from ui.shared import answer

from .design import FollowUp

_ENOUGH = 10  # people at risk


def _scope(follow_up: FollowUp) -> settings.Scope:
    return {"of_data": True, "basis": follow_up.roles["time"]}


def choose_start(follow_up: FollowUp) -> FollowUp:
    if follow_up.entry is None:
        return follow_up
    about = "The figures are then for those who last beyond this time. Use it where the first few to enter sway them."
    start = settings.number("origin", "Start the curves at time", 0, at_least=0, **_scope(follow_up) | {"help": about})
    if not start:
        return follow_up
    table = follow_up.data.table
    later = named("later", bl.Table(table.frame[table[follow_up.roles["time"]].le(start).ne(True)]))
    if not len(run(later)):
        raise InputError(f"Nobody lasts beyond time {start:g}. Start the curves earlier.")
    return replace(follow_up, data=replace(follow_up.data, table=later, frame=run(later).frame), start=start)


def offer_start(follow_up: FollowUp, groups: Sequence[RiskSets]) -> None:
    """The mend for an early event among very few: the first round time at which every group has enough at risk."""
    if follow_up.entry is None:
        return
    entries = np.unique(np.concatenate([[], *(group.entry for group in groups if group.entry is not None)]))
    step = 10 ** np.floor(np.log10(max(group.last for group in groups) / 10))
    for times in (np.round(np.ceil(entries / step) * step, 12), entries):
        full = times[np.min([group.at_risk(np.nextafter(times, np.inf)) for group in groups], axis=0) >= _ENOUGH]
        if full.size:
            if any((group.exposed[group.event_times <= full[0]] < _ENOUGH / 2).any() for group in groups):
                put = settings.put("origin", **_scope(follow_up))
                answer.offer("few_at_risk", f"Start at {full[0]:g}", put, float(full[0]))
            return

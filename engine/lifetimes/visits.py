"""From several rows a person, such as visits, to start-stop rows."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ..core import InputError, counted, info, quoted
from ..data import Table, as_frame, complete_rows, get_column
from .columns import checked_times, refuse_dates, refuse_shared
from .events import event_flags


def start_stop_rows(
    frame: Any, *, id: Hashable, time: Hashable, event: Hashable | None, event_value: Any = None, start: str = "start"
) -> Table:
    """Join each person's rows end to end, up to their first event, so that nobody is at risk twice.

    A row then covers the time since that person's row before, and its covariates are taken to hold for that time.

    Parameters
    ----------
    frame : DataFrame, Table or mapping
        The data, with any number of rows for each person, in any order.
    id : column name
        Says whose row it is.
    time : column name
        When the row ends, counted from that person's origin and not from their row before.
    event : column name or None
        Says whether it ended in the event. With None, every row did.
    event_value : object or list, optional
        The value or values of `event` that mark the event. By default `event_coding` guesses.
    start : str, default "start"
        The name of the new column, to be given to `survival` or `cox` as `entry`.

    Returns
    -------
    Table
        Its notes count the rows left out.

    References
    ----------
    Andersen and Gill (1982), The Annals of Statistics 10, 1100-1120.

    Examples
    --------
    >>> visits = {"who": list("aaab"), "month": [3, 6, 9, 4], "relapse": [0, 1, 1, 0]}
    >>> bl.start_stop_rows(visits, id="who", time="month", event="relapse")[["start", "month"]].values.tolist()
    [[0.0, 3.0], [3.0, 6.0], [0.0, 4.0]]
    """
    frame = as_frame(frame)
    if start in frame.columns:
        raise InputError(f"There is already a column {quoted(start)}. Choose another name for the start times.")
    refuse_shared({"id": id, "time": time, "event": event})
    refuse_dates(get_column(frame, time))
    rows, notes = complete_rows(frame.reset_index(drop=True), [time], [id] if event is None else [id, event])
    times, people = checked_times(rows[time].set_axis(frame.index[rows.index])), pd.factorize(rows[id])[0]
    flags, coded = (np.ones(times.size, bool), ()) if event is None else event_flags(rows[event], event_value)
    order = np.lexsort((~flags, times, people))
    ordered = pd.DataFrame({"stop": times[order], "ended": flags[order].astype(int)}, rows.index[order])
    own = ordered.groupby(people[order])
    starts, ended = own["stop"].shift(fill_value=0.0), ordered["ended"] == 1
    kept = (own["ended"].cumsum() == ordered["ended"]) & (ended | (starts < ordered["stop"]))
    starts = starts[kept].sort_index()
    text = (
        f"Rows that share a value of {quoted(id)} are joined end to end, each covering the time since the one before."
    )
    if dropped := int((~kept).sum()):
        text += f" {counted(dropped, 'row')} left out, as coming after a first event or adding no time."
    joined = frame.iloc[starts.index].assign(**{start: starts.to_numpy()})
    return Table(joined, (*notes, *coded, info("rows_joined", text, id)))

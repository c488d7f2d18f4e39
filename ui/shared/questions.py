"""“What do you want to know?”: from a question, or from the columns of an upload, to the page that answers it."""

from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError
from engine.data import is_number_column
from ui.runtime import links, markup, settings, sitemap
from ui.runtime.jobs import run
from ui.runtime.recipe import private
from ui.runtime.visit import this_run

from .column_guess import PEEK, is_identifier, likely_measurements
from .groups import holds_dates, likely_group
from .lifetimes.outcome import EVENT_NAMES, GROUP_NAMES, TIME_NAMES

_SHORT = {
    "mean": "One mean",
    "proportion": "A proportion",
    "two_samples": "Two groups",
    "groups": "More groups",
    "regression": "A line",
    "yes_no": "Yes/no outcomes",
    "survival": "Time to an event",
}
_MOST_STATUSES = 4


def fitting(frame: pd.DataFrame) -> dict[str, list[Any]]:
    """The questions that these data can answer, each with columns that would serve."""
    head = frame.head(PEEK)
    counts = {name: head[name].nunique() for name in head if not holds_dates(head[name])}
    counts = {name: count for name, count in counts.items() if not is_identifier(name, head[name])}
    measured = [name for name in likely_measurements(head) if counts.get(name, 0) > 2]
    # An outcome is likelier to be named like an event, and to come late in the row, than the arm of a trial is.
    twofold = [name for name in reversed(counts) if counts[name] == 2]
    twofold.sort(key=lambda name: (bool(GROUP_NAMES.search(str(name))), not EVENT_NAMES.search(str(name))))
    times = [name for name in measured if TIME_NAMES.search(str(name))]
    events = [name for name in counts if EVENT_NAMES.search(str(name)) and 2 <= counts[name] <= _MOST_STATUSES]
    outcome = measured[:1] or twofold[:1]
    group = likely_group(head[list(counts)], *outcome)
    several = likely_group(head[[name for name in counts if counts[name] > 2]], *outcome)
    others = [name for name in counts if name not in twofold[:1] and (is_number_column(head[name]) or name == group)]
    needs = {
        "mean": [measured],
        "proportion": [twofold],
        "two_samples": [measured, measured[1:]] if group is None else [outcome, [group]],
        "groups": [outcome, [] if several is None else [several]],
        "regression": [measured, measured[1:]],
        "yes_no": [twofold, others],
        "survival": [times, events],
    }
    return {id: [choices[0] for choices in parts] for id, parts in needs.items() if all(parts)}


def _of_own_data() -> dict[str, list[Any]] | None:
    chosen = this_run().visitor.chosen
    if chosen is None or chosen.is_public:
        return None
    try:
        return run(private(fitting)(chosen.table().frame))
    except InputError:  # the page says why
        return None


def show() -> None:
    """On the home page, all the questions. With the visitor's own data, on any page, those that fit them."""
    fits = _of_own_data()
    if not fits and this_run().page != sitemap.HOME:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="questions"):
        st.html(f"<b>{'Your columns suit:' if fits else sitemap.ASKING}</b>", width="content")
        for id in fits or _SHORT:
            about = f"For instance with {' and '.join(map(markup.code, fits[id]))}" if fits else None
            st.page_link(sitemap.script(id), label=_SHORT[id], help=about)


def answer_with(id: str, page: str, example: str | None = None, **values: str) -> None:
    """Open the page with these settings, on a column of the visitor's own data that suits, or else on an example."""
    fits, chosen = _of_own_data(), this_run().visitor.chosen
    if fits is None:
        values |= {"data": example} if example else {}
    elif chosen and id in fits and page != "counts":
        this_run().data_key = chosen.key
        settings.put("x", shared=True, of_data=True)(fits[id][0])
    links.follow(page, values | {"v": links.VERSION})

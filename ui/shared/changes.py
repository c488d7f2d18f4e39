"""New data, or another list of steps, asked for on any page. It is tried first, so a failure loses nothing."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from engine import InputError
from engine.data import TableStep, check_steps
from ui.runtime import links, messages
from ui.runtime.jobs import run
from ui.runtime.source import Source
from ui.runtime.visit import choose_source, this_run, visitor

from .step_words import describe

_REQUEST = "requested data"
_FILTERS = ("where", "without", "between")
_RENUMBERING = ("expand", "to_long", "to_wide")


class Request(NamedTuple):
    source: Source
    undo: tuple[int, ...]  # the places of steps to take out
    page: str | None  # to go to afterwards


def request(source: Source, *undo: int, page: str | None = None) -> None:
    """For a widget's callback. The next run tries it before the page is drawn."""
    st.session_state[_REQUEST] = Request(source, undo, page)


def failure(candidate: Source) -> str | None:
    """Why these data can't be used, if they can't."""
    values = {slot.id: value for slot, value in visitor().settings.items() if not slot.page and not slot.data}
    try:
        check_steps(candidate.steps)  # or they could not be saved and opened again
        run(candidate.table(values.get("n", 30), values.get("sample", 1)))
    except InputError as error:
        return str(error)
    return None


def accept_request() -> None:
    if (asked := st.session_state.get(_REQUEST)) is None:
        return
    candidate = _without(asked.source, asked.undo) if asked.undo else asked.source
    reason = failure(candidate)
    del st.session_state[_REQUEST]
    if reason:
        with this_run().notices:
            messages.problem(f"{reason} Nothing was changed.")
        return
    choose_source(candidate)
    if asked.page:
        links.follow(asked.page, {})


def _without(source: Source, places: tuple[int, ...]) -> Source:
    """Later steps stay unless they build on those that go."""
    kept = replace(source, steps=source.steps[: min(places)])
    lost: list[TableStep] = []
    rows_differ = renumbered = False
    for place, step in list(enumerate(source.steps))[min(places) :]:
        longer = replace(kept, steps=(*kept.steps, step))
        if place not in places and not (renumbered and step[0] == "set_cell") and not failure(longer):
            kept = longer
        else:
            lost += [] if place in places else [step]
            rows_differ |= step[0] in (*_FILTERS, *_RENUMBERING)
        # A mended cell is known by its row's number, which would now be another row's.
        renumbered |= rows_differ and step[0] in _RENUMBERING
    if lost:
        messages.notice(f"What built on that step was undone too: {'; '.join(map(describe, lost))}.")
    return kept

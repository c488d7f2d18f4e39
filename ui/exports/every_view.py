"""The record of a run, completed with the views whose tabs are closed."""

from collections.abc import Callable
from copy import copy

import streamlit as st

from engine import InputError
from ui.runtime import jobs, messages
from ui.runtime.visit import RunRecord, recording
from ui.shared import text

_LONGEST_VIEW = 20.0  # seconds; longer work is in the report only once the visitor has gone ahead with it


def with_every_view(page: RunRecord) -> RunRecord:
    """The page's own record stays as it is, so the other downloads still hold only what is on show."""
    whole = copy(page)
    for name, value in vars(page).items():
        if isinstance(value, list | dict | set) and name != "results":
            setattr(whole, name, copy(value))
    if page.draw_view is None:
        return whole
    whole.blocks, whole.noted, whole.offstage = page.blocks[: page.main_blocks], set(page.noted_above), True
    with recording(whole), st.container(key="offstage"):
        for whole.view, title in page.views.items():
            text.heading(title)
            start = len(whole.blocks)
            _draw(page.draw_view, whole)
            if len(whole.blocks) == start:  # such as an animation
                whole.blocks.pop()
    whole.view = None
    return whole


def _draw(draw: Callable[[str], None], whole: RunRecord) -> None:
    start, noted, view = len(whole.blocks), set(whole.noted), str(whole.view)
    while True:
        try:
            return draw(view)
        except InputError as error:
            return text.caption(f"Left out: {error}")
        except jobs.NeedsGoAhead as heavy:
            if (seconds := whole.visitor.estimates[heavy.job]) > _LONGEST_VIEW:
                wait = messages.duration(seconds)
                return text.caption(f"Left out, as it takes about {wait}. Open its tab and go ahead to include it.")
            whole.visitor.approved.add(heavy.job)
            del whole.blocks[start:]
            whole.noted, whole.view = set(noted), f"{whole.view} again"  # its widgets need new keys

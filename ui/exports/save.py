"""The Save control, the author's title and notes, and the request for data that couldn't be brought back."""

import re
import time
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import streamlit as st

from engine import InputError
from engine.core import quoted
from engine.data import MAX_NOTES, MAX_TITLE, SavedAnalysis, check_fits, pack
from ui.runtime import keeper, messages, opening, paths, settings, snapshot, transfer
from ui.runtime.markup import escape
from ui.runtime.visit import DRAFT, this_run, visitor
from ui.shared import entry, text

from . import data_links

_FOR_LAST_WORDS = 0.5  # seconds, for a run to take in the title and notes


def show() -> None:
    popover = st.popover("Save", key="save", on_change="rerun")
    if not popover.open:
        return
    with popover, st.container(width=400, gap="xsmall", key="save-menu"):
        if this_run().lesson:
            offer_file(snapshot.take())
            text.hint("It holds the whole lesson: each step's data, settings, question and right answer.")
        else:
            st.text_input("Title", max_chars=MAX_TITLE, **_bound("title"))
            st.text_area("Notes", max_chars=MAX_NOTES, height=68, **_bound("notes"))
            offer_file(snapshot.take())
            text.hint("It holds the data as you gave them, the steps, every page's settings and the seed.")
        if this_run().page not in snapshot.NOT_STEPS and this_run().shown.keys() - {"projector"}:
            st.button("Add this screen to a lesson", on_click=_write_step, width="stretch")
        st.file_uploader("Open a .bootlab file, in place of this work", key="open-analysis", on_change=_note_upload)
        text.hint(
            f"This browser keeps your work until {keeper.DAYS} days after you last use it. "
            + (data_links.what_forget_gives_up() or "On a shared computer, save it and then press Forget.")
        )
        st.button("Forget all work in this browser", on_click=keeper.forget, width="stretch")


def _write_step() -> None:
    visitor().lessons.writing, st.session_state["save"] = True, False


def offer_file(saved: SavedAnalysis) -> None:
    """A click on Save also ends any typing, and the run that this starts would revoke a Streamlit download."""
    now, page = this_run().visitor, this_run().page
    is_draft = saved is now.lessons.own.get(DRAFT)
    try:
        check_fits(saved)
    except InputError as error:
        return messages.problem(str(error))

    def packed() -> tuple[str, bytes]:
        time.sleep(_FOR_LAST_WORDS)
        if saved.is_lesson:
            whole = now.lessons.own.get(DRAFT, saved) if is_draft else saved
            name = whole.title or "lesson"
        else:
            whole = replace(saved, title=now.title, notes=now.notes)
            name = now.title or (PurePath(now.chosen.name).stem if now.chosen else page)
        name = re.sub(r"[^\w-]+", " ", name).strip()[:60] or "analysis"
        return f"{name}.bootlab", pack(whole)

    now.keeping.transfer.pack = packed
    address = paths.own_path(f"work/{now.keeping.transfer.token}/{transfer.SAVED}")
    st.html(f'<a class="bl-save" role="button" href="{address}" download>Save as a .bootlab file</a>')
    return None


def _bound(field: str) -> dict[str, Any]:
    key = f"saved-{field}"
    settings.mirror(key, getattr(visitor(), field))
    return {"key": key, "on_change": lambda: setattr(visitor(), field, st.session_state.get(key, ""))}


def _note_upload() -> None:
    st.session_state[opening.UNOPENED] = st.session_state.get("open-analysis")


def show_notes() -> None:
    """One line above the answer, which unfolds."""
    title, notes = visitor().title.strip(), visitor().notes.strip()
    if notes:
        summary = f"<b>{escape(title)}</b>: notes" if title else "Notes"
        st.html(f'<details class="bl-own-words"><summary>{summary}</summary><p>{escape(notes)}</p></details>')
    elif title:
        st.html(f'<p class="bl-own-words"><b>{escape(title)}</b></p>')


def ask_for_data() -> None:
    """What stands in place of a page that can't be shown as it was."""
    keeping = visitor().keeping
    if keeping.forgotten:
        return text.say("Forgetting your work…")
    if keeping.waiting:
        text.say("Bringing back your work from this browser…")
        st.button("Don't wait", type="tertiary", on_click=keeper.stop_waiting)
        return None
    if keeping.lacking is None:
        messages.problem(
            "The data for this page could not be brought back. They were uploaded or pasted, so the link doesn't "
            "carry them, and this tab hasn't kept them. Give the file again to go on."
        )
    else:
        pasted = keeping.lacking.kind == "paste"
        messages.problem(
            f"Your {'pasted data' if pasted else f'file {quoted(keeping.lacking.name)}'} could not be brought back: "
            "this browser's storage is off, full or cleared, or the server stopped too soon. "
            f"{'Paste the same data' if pasted else 'Give the same file'} again, and your steps and settings return."
        )
    with st.container(width=560):
        entry.own_data(opening.propose, "paste" if keeping.lacking and keeping.lacking.kind == "paste" else None)
        st.button("Go on with an example", on_click=keeper.do_without)
    return None

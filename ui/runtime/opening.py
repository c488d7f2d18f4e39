"""Opening a saved analysis that was uploaded, or the file that `bootlab open` names."""

import os
import secrets
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from engine import InputError, open_analysis
from engine.core import quoted
from engine.data import MAX_SAVED_BYTES, is_saved

from . import keeper, links, messages, sitemap, snapshot
from .jobs import run
from .recipe import File
from .source import Source
from .visit import choose_source, this_run

UNOPENED = "unopened analysis"  # in the session: an upload that was given as saved work
_PASTED = "unread text"
_UNREAD = "unread upload"  # where the uploader of data leaves its file
_GIVEN = "file from the command line"
_unclaimed = threading.Lock()  # taken for good by the first visitor who gets that file


def open_given_file() -> None:
    """Call it before any control is drawn. A bad file leaves the work in place, and a good one may turn the page."""
    _notice_command_line()
    readers: dict[str, Callable[[Any], str | None]] = {
        _GIVEN: _from_disk,
        UNOPENED: _from_saved,
        _UNREAD: _from_upload,
        _PASTED: _from_text,
    }
    for slot, read in readers.items():
        if (given := st.session_state.get(slot)) is None:
            continue
        try:
            page = read(given)
        except InputError as error:
            page = this_run().page
            with this_run().notices:
                messages.problem(f"{error} Your current work is still in place.")
        if page is not None:
            del st.session_state[slot]
            links.turn_to(page)


def _from_saved(upload: Any) -> str:
    return _open(upload.name, upload.getvalue())


def _from_upload(upload: Any) -> str | None:
    """The page to show, or None for ordinary data, which the uploader's own code reads."""
    if is_saved(upload.name, upload.getvalue()):
        return _from_saved(upload)
    return this_run().page if keeper.take_lacking(upload.getvalue()) else None


def propose(pasted: Source) -> None:
    """For a callback: text that may be the data that couldn't be brought back."""
    st.session_state[_PASTED] = pasted


def _from_text(pasted: Source) -> str:
    if not keeper.take_lacking(str(pasted.content).encode(errors="replace")):
        _use(pasted)
    return this_run().page


def _use(source: Source) -> None:
    run(source.table())
    choose_source(source)


def _open(name: str, content: bytes) -> str:
    saved = open_analysis(content, name=name)
    try:
        snapshot.restore(saved, stay=True)
    except InputError as error:
        raise InputError(f"{quoted(name)} could not be opened. {error}") from None
    st.session_state["save"] = False  # the menu would cover the answer
    return saved.page


def _notice_command_line() -> None:
    """The file goes to a browser with the key. A server for this computer alone also gives it to its first visitor."""
    now = this_run()
    path, key = os.environ.get("BOOTLAB_OPEN"), os.environ.get("BOOTLAB_OPEN_KEY", "")
    if (offered := now.visitor.link.pop("open", None)) is None:
        is_bare = now.visitor.last is None and now.visitor.keeping.arrival == f"{sitemap.HOME}?"
        if path and is_bare and st.get_option("server.address") == "127.0.0.1" and _unclaimed.acquire(blocking=False):
            st.session_state[_GIVEN] = Path(path)
    elif path and key and secrets.compare_digest(offered.encode(), key.encode()):
        _unclaimed.acquire(blocking=False)
        st.session_state[_GIVEN] = Path(path)
    else:
        messages.notice("This link opened a file for an earlier start of Bootlab. Open the file again, under Save.")


def _from_disk(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_SAVED_BYTES + 1)
    except OSError as error:
        raise InputError(f"{quoted(path.name)} could not be opened. {error.strerror}.") from None
    this_run().visitor.link_is_old = False
    if is_saved(path.name, content):
        return _open(path.name, content)
    _use(Source("upload", path.name, File(path.name, content)))
    return "data"

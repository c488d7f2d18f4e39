"""The ways in for the visitor's own data: a file, a paste, a grid to type in, or counts."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError
from engine.data import MAX_BYTES
from ui.assets import asset
from ui.runtime import messages, settings, sitemap
from ui.runtime.recipe import digest
from ui.runtime.source import Source
from ui.runtime.visit import this_run, visitor

from . import text, typed_data
from .changes import request

LONG_PASTE = "pasted data.bootlab-paste"  # the file that paste.js makes
_LONGEST_IN_BOX = 100_000  # the browser sends what a box holds with every click, and lays all of it out
_WAYS = {"paste": "Paste", "type": "Type", "counts": "Counts"}
_COUNT_FORMS = {"shares": "So many out of a total", "table": "Values with their counts"}
_GRID_COLUMNS, _GRID_ROWS = "ABCDEFGH", 8
_TWO_SAMPLES, _PASTED, _PROBLEM = "two_samples", "pasted data", "entry problem"


def own_data(propose: Callable[[Source], None] = request, start: str | None = None) -> None:
    """Only the way that is picked is built."""
    st.file_uploader(
        "A CSV, Excel or other data file",
        key="upload",
        max_upload_size=MAX_BYTES >> 20,
        on_change=lambda: st.session_state.__setitem__("unread upload", st.session_state.get("upload")),
    )
    key = f"way-{this_run().page}"
    settings.mirror(key, st.session_state.get(key, start))
    way = st.segmented_control("Or, with no file", list(_WAYS), format_func=_WAYS.__getitem__, key=key, width="stretch")
    if way == "paste":
        _paste(propose)
    elif way == "type":
        _type(propose)
    elif way == "counts":
        _counts()
    if problem := st.session_state.pop(_PROBLEM, None):
        messages.problem(problem)


@contextmanager
def _reported() -> Iterator[None]:
    """For a callback, which can't draw."""
    try:
        yield
    except InputError as error:
        st.session_state[_PROBLEM] = str(error)


def pasted(content: str) -> Source:
    return Source("paste", _PASTED, content)


def _paste(propose: Callable[[Source], None]) -> None:
    def use() -> None:
        content = st.session_state["pasted"]
        if typed_data.is_counts(content):
            _use_counts(content)
        else:
            propose(pasted(content))

    own = visitor().own
    last = own.content if own and own.name == _PASTED else None
    if "pasted" not in st.session_state and isinstance(last, str) and len(last) < _LONGEST_IN_BOX:
        st.session_state["pasted"] = last
    with st.form("paste", border=False):
        st.text_area("Cells from a spreadsheet, or a list of numbers", key="pasted", placeholder="4.1  5.3  2.8  6.0")
        st.form_submit_button("Use the pasted data", on_click=use, width="stretch")
    script = f"({asset('paste.js')})({_LONGEST_IN_BOX}, {MAX_BYTES}, {LONG_PASTE!r})"
    st.html(
        f'<p class="bl-problem bl-paste" role="alert" hidden></p><script>{script}</script>',
        unsafe_allow_javascript=True,
    )


def _grid(id: str, names: Any, rows: list[list[str]], label: str, use: Callable[[list[list[Any]]], None]) -> None:
    """In a form, so that the page doesn't run again for each cell."""
    names = list(names)
    blank = [[""] * len(names)] * max(_GRID_ROWS - len(rows), 2)
    start = [(row + [""] * len(names))[: len(names)] for row in rows] + blank
    key = f"{id}-{digest(repr(rows))[:10]}"

    def submitted() -> None:
        edits = st.session_state[key]
        cells = [dict(zip(names, row, strict=True)) | edits["edited_rows"].get(i, {}) for i, row in enumerate(start)]
        cells = [row for i, row in enumerate(cells) if i not in edits["deleted_rows"]] + edits["added_rows"]
        with _reported():
            use([[row.get(name) for name in names] for row in cells])

    with st.form(id, border=False):
        st.data_editor(
            pd.DataFrame(start, columns=names),
            key=key,
            num_rows="add",
            hide_index=True,
            height=250,
            row_height=28,
            placeholder="",
            column_config={name: st.column_config.TextColumn(width=72) for name in names},
        )
        st.form_submit_button(label, on_click=submitted, width="stretch")


def _type(propose: Callable[[Source], None]) -> None:
    text.hint("A column for each variable, with its name in the first row. Press Enter after each cell.")
    rows = typed_data.to_grid(visitor().own)
    _grid("grid", _GRID_COLUMNS, rows, "Use the typed data", lambda cells: propose(typed_data.from_grid(cells)))


def _counts() -> None:
    form = st.radio("Counts", list(_COUNT_FORMS), format_func=_COUNT_FORMS.__getitem__, label_visibility="collapsed")
    if form == "table":
        _grid(
            "tally", ("Value", "Count"), [], "Use the counts", lambda rows: request(typed_data.from_frequencies(rows))
        )
        return
    with st.form("counts", border=False):
        st.text_input("Count", key="first count", placeholder="37 of 120")
        st.text_input("Another, to compare (optional)", key="second count", placeholder="Treated: 52 of 118")
        st.form_submit_button(
            "Use the counts",
            on_click=lambda: _use_counts(f"{st.session_state['first count']}\n{st.session_state['second count']}"),
            width="stretch",
        )


def _use_counts(written: str) -> None:
    """One count is a question for the home page and two for Two samples, so each hands over to the other."""
    with _reported():
        counts = typed_data.read_counts(written)
        suited, other = (sitemap.HOME, _TWO_SAMPLES) if len(counts) == 1 else (_TWO_SAMPLES, sitemap.HOME)
        request(typed_data.from_counts(counts), page=suited if visitor().page == other else None)

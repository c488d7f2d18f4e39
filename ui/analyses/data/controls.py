"""The four ways to data: upload, paste, an example, or a simulation."""

import streamlit as st

from engine.data import EXAMPLES, POPULATIONS
from ui.runtime.source import Source
from ui.runtime.visit import choose_source, visitor
from ui.shared import text
from ui.shared.data import uploader

from .draft import pick, propose

_TITLES = {"upload": "Upload", "paste": "Paste", "example": "Example", "simulated": "Simulate"}


def choose_way(chosen: Source) -> None:
    # The tab to open is settled on arrival: a default that changed later would rebuild the tabs under the user.
    last = visitor().last
    if "arrived with" not in st.session_state or (last and last.page != "data"):
        st.session_state["arrived with"] = chosen.kind if visitor().chosen else "upload"
    upload, paste, example, simulate = st.tabs(
        list(_TITLES.values()), default=_TITLES[st.session_state["arrived with"]]
    )
    with upload:
        uploader()
    with paste:
        _paste()
    with example:
        _public("example", "Example", {id: about.title for id, about in EXAMPLES.items()}, chosen)
    with simulate:
        _public("simulated", "Population", {id: about.title for id, about in POPULATIONS.items()}, chosen)
    own = visitor().own
    if own and chosen.is_public:
        st.button("Go back to your own data", on_click=choose_source, args=(own,), width="stretch")


def _paste() -> None:
    def use() -> None:
        propose(Source("paste", "pasted data", st.session_state["pasted"]))

    own = visitor().own
    if "pasted" not in st.session_state and own and isinstance(own.content, str) and len(own.content) < 100_000:
        st.session_state["pasted"] = own.content
    with st.form("paste", border=False):
        st.text_area("Cells from a spreadsheet, or a list of numbers", key="pasted", placeholder="4.1  5.3  2.8  6.0")
        st.form_submit_button("Use the pasted data", on_click=use, width="stretch")


def _public(kind: str, label: str, titles: dict[str, str], chosen: Source) -> None:
    current = chosen.name if chosen.kind == kind and visitor().chosen else None
    options: dict[str | None, str] = {} if current else {None: "Choose…"}
    options.update(titles.items())
    pick(kind, label, options, current, lambda name: propose(Source(kind, name)) if name else None)
    if kind == "simulated":
        text.hint("The population's true value is then marked on the plots.")

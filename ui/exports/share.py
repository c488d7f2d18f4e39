"""The Share control."""

import streamlit as st

from ui.runtime import links, store
from ui.runtime.visit import this_run
from ui.shared import text

from . import data_links, joining

_WAYS = {"settings": "Settings only", "data": "With the data"}


def show() -> None:
    popover = st.popover("Share", key="share", on_change="rerun")
    if not popover.open:
        return
    with popover:
        way = "settings"
        if store.is_on():
            way = st.segmented_control(
                "What the link carries",
                list(_WAYS),
                default="settings",
                format_func=_WAYS.__getitem__,
                required=True,
                key="share-way",
                label_visibility="collapsed",
            )
        if way == "data":
            data_links.show()
        else:
            _settings_link()


def _settings_link() -> None:
    address = links.address()
    st.code(address, language=None, wrap_lines=True)
    if this_run().unlinked:
        left_out = ", nor ".join(dict.fromkeys(this_run().unlinked))
        way_round = f"choose “{_WAYS['data']}”" if store.is_on() else "save your work as a file, and send that"
        text.hint(f"This link does not carry {left_out}. To show others your numbers, {way_round}.")
    else:
        text.hint("This link holds the page, the data's name, the settings and the seed: it shows the same numbers.")
    if links.is_local(address):
        text.hint(joining.ONLY_HERE)
    elif links.classroom_address():
        text.hint("Anyone on this network can open it.")
    joining.show_qr_code(address)

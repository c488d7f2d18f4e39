"""The Share control."""

import segno
import streamlit as st

from ui.runtime import links
from ui.runtime.visit import this_run
from ui.shared import text

_LONGEST_FOR_QR = 800


def show() -> None:
    popover = st.popover("Share", key="share", on_change="rerun")
    if not popover.open:
        return
    address = links.address()
    with popover:
        st.code(address, language=None, wrap_lines=True)
        if this_run().unlinked:
            left_out = ", nor ".join(dict.fromkeys(this_run().unlinked))
            text.hint(f"This link does not carry {left_out}. Whoever opens it will see other numbers.")
        else:
            text.hint(
                "This link holds the page, the data's name, the settings and the seed: it shows the same numbers."
            )
        text.hint("Uploaded data and their column names never enter a link.")
        if links.classroom_address():
            text.hint("Anyone on this network can open it.")
        if len(address) <= _LONGEST_FOR_QR:
            image = segno.make(address, error="l", micro=False).png_data_uri(scale=6)
            st.html(f'<img class="bl-qr" src="{image}" alt="QR code of the link">')

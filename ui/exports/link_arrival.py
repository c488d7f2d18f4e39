"""Arriving by a link that carries data, `?share=ID`, or by the private link that withdraws one."""

import streamlit as st

from engine import InputError, open_analysis
from ui.runtime import messages, snapshot
from ui.runtime.store import shares
from ui.runtime.visit import this_run
from ui.shared import text

_FOLLOWED = "followed link"


def lets_page_run() -> bool:
    """Call it after `links.read`. When a link leads nowhere, no page may show other data in its place."""
    now = this_run()
    # It is held apart from the other values of a link, which go when the browser brings back earlier work.
    if "share" in now.visitor.link or "withdraw" in now.visitor.link:
        st.session_state[_FOLLOWED], now.visitor.link = (now.page, now.visitor.link), {}
    page, link = st.session_state.get(_FOLLOWED, (None, {}))
    if page != now.page:
        _drop()
        return True
    with now.notices:
        try:
            if "share" in link:
                _open(link["share"])
                return True
            _offer_withdrawal(link["withdraw"], link.get("key", ""))
        except InputError as error:
            messages.problem(str(error))
        # A reload must come back here, and the key must not stay in the address bar.
        now.link["share"] = link.get("share", link.get("withdraw", ""))
        st.button("Go on to Bootlab without it", on_click=_drop)
    return False


def _drop() -> None:
    st.session_state.pop(_FOLLOWED, None)


def _open(id: str) -> None:
    content = shares.read(id)
    try:
        snapshot.restore(open_analysis(content, name="the shared work"))
    except InputError as error:
        raise InputError(f"This link can't be opened. {error}") from error
    _drop()
    text.hint("You have your own copy of the shared work. Nobody else sees what you change.")


def _offer_withdrawal(id: str, key: str) -> None:
    """It takes a click, since mail programs and previews follow links unasked."""
    place = st.empty()
    with place.container():
        text.say("This private link withdraws a link with data, and erases the server's copy.")
        confirmed = st.button("Withdraw the link", type="primary")
    if confirmed:
        place.empty()
        shares.withdraw(id, key)
        text.say("The link is withdrawn, and the server's copy is erased.")

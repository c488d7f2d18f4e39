"""Making, listing and withdrawing links that carry the data. Each is a frozen `.bootlab` file in the store."""

import streamlit as st

from engine import InputError
from engine.data import SavedAnalysis, pack
from ui.runtime import links, messages, sitemap, snapshot
from ui.runtime.store import MEGABYTE, activities, identity, shares
from ui.shared import text

from . import joining

_LIVES = {1: "1 day", 7: "1 week", 30: "30 days", shares.LONGEST_DAYS: "6 months"}
_ON_SHOW, _ASKED, _WITHDRAWING = "share on show", "share asked for", "share to withdraw"


def show() -> None:
    is_remembered = identity.remember("share")
    try:
        _act()
    except InputError as error:
        messages.problem(str(error))
    try:
        mine = shares.made_by(identity.me())
    except InputError as error:
        messages.problem(str(error))
        return
    on_show = next((share for share in mine if share.id == st.session_state.get(_ON_SHOW)), None)
    if on_show:
        _present(on_show, is_remembered)
    else:
        _offer()
        _list(mine)


def what_forget_gives_up() -> str:
    """A sentence for the Save menu, which has room for no more. Empty if this browser has made nothing."""
    try:
        has_links, has_activities = bool(shares.made_by(identity.me())), bool(activities.made_by(identity.me()))
    except InputError:
        return ""  # the store is off or can't be read, and Share says so
    if has_links and has_activities:
        return "Forget gives up your links and class activities: first save their private links and keys."
    if has_links:
        return "Forget gives up your links: to withdraw one later, first save its private link, under Share."
    return "Forget gives up your class activities: to go on with one, first save its teacher's key." * has_activities


def _act() -> None:
    """A button's callback comes before the page has run, which is too early for a snapshot."""
    if (id := st.session_state.pop(_WITHDRAWING, None)) is not None:
        shares.withdraw(id, identity.me().key(id))
        text.say("The link is withdrawn, and the server's copy is erased.")
    if st.session_state.pop(_ASKED, False):
        saved = snapshot.take()
        share = shares.create(pack(saved), identity.me(), title=_title(saved), days=st.session_state["share-days"])
        st.session_state[_ON_SHOW] = share.id


def _own_data(saved: SavedAnalysis) -> list[str]:
    own = (data for scene in saved.scenes for data in scene.sources if data.file)
    return list(dict.fromkeys("your pasted data" if data.kind == "paste" else f"“{data.name}”" for data in own))


def _title(saved: SavedAnalysis) -> str:
    return saved.title or " with ".join((sitemap.PAGES[saved.page].title, *_own_data(saved)[:1]))


def _offer() -> None:
    try:
        own = _own_data(snapshot.take())
    except InputError as error:
        messages.problem(str(error))
        return
    whole = f"all of {' and '.join(own)} (even rows, columns and sheets that you left out), and " if own else ""
    text.say(f"The server will keep a frozen copy of {whole}your settings, title and notes.")
    text.hint(
        "Anyone who has the link and can reach this server can open it, with no password, and so can whoever runs "
        "the server. Each works on their own copy, which stays theirs if you withdraw the link."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox("Expires after", list(_LIVES), 2, _LIVES.__getitem__, key="share-days")
        st.button("Make the link", type="primary", on_click=st.session_state.update, args=({_ASKED: True},))
    allowed = shares.LIMITS.browser
    text.hint(
        f"Up to {shares.LARGEST // MEGABYTE} MB a link. One browser may keep {allowed.kept} links and "
        f"{allowed.megabytes} MB, and make {allowed.per_hour} an hour."
    )


def _present(share: shares.Share, is_remembered: bool) -> None:
    address = joining.address_with(share=share.id)
    st.code(address, language=None, wrap_lines=True)
    who = "Anyone on this network" if links.classroom_address() else "Anyone"
    text.hint(
        f"{share.title}, as it was when the link was made. {who} who has the link can open it until "
        f"{joining.day(share.expires)}."
    )
    if links.is_local(address):
        text.hint(joining.ONLY_HERE)
    joining.show_qr_code(address)
    if not is_remembered:
        messages.caution("This browser keeps no cookies. To withdraw the link later, you will need the private link.")
    # A file, so that the key never shows on a projector.
    private = joining.address_with(withdraw=share.id, key=identity.me().key(share.id))
    note = f"{share.title}\n\nTo give out:\n{address}\n\nKeep this one private. It withdraws the link:\n{private}\n"
    with st.container(horizontal=True):
        st.button("Back", on_click=st.session_state.pop, args=(_ON_SHOW, None))
        _withdraw_button(share)
        st.download_button(
            "Save a private link",
            note,
            "bootlab_link.txt",
            on_click="ignore",
            help="With it, you can withdraw this link from another computer.",
        )


def _list(mine: list[shares.Share]) -> None:
    if not mine:
        return
    st.html('<h2 class="bl-heading">Links made in this browser</h2>')
    for share in mine:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            text.hint(f"{share.title}, until {joining.day(share.expires)}")
            st.button("Show", key=f"show {share.id}", on_click=st.session_state.update, args=({_ON_SHOW: share.id},))
            _withdraw_button(share)
    st.button(
        "Forget that they are mine",
        type="tertiary",
        on_click=identity.forget,
        help="For a shared computer. The links go on working, and only their private links can withdraw them. "
        "This browser also stops being the teacher of its class activities.",
    )


def _withdraw_button(share: shares.Share) -> None:
    st.button(
        "Withdraw", key=f"withdraw {share.id}", on_click=st.session_state.update, args=({_WITHDRAWING: share.id},)
    )

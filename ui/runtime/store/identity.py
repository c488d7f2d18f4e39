"""The secret by which the store knows a browser again: as a share's maker, as a teacher, or as one student."""

import re
import secrets
from dataclasses import dataclass

import streamlit as st

from ui.assets import asset

from .. import links
from .limits import Maker

_COOKIE, _DAYS = "bootlab_secret", 365


@dataclass
class _Identity:
    secret: str
    forgotten: str = ""
    reported: str | None = None  # what the browser last said that it holds instead; empty if it keeps no cookies


def _is_secret(value: object) -> bool:
    return isinstance(value, str) and re.fullmatch("[0-9a-f]{32}", value) is not None


def _identity() -> _Identity:
    if "identity" not in st.session_state:
        sent = st.context.cookies.get(_COOKIE, "")
        st.session_state["identity"] = _Identity(sent if _is_secret(sent) else secrets.token_hex(16))
    found: _Identity = st.session_state["identity"]
    return found


def me() -> Maker:
    address = st.context.ip_address
    return Maker(_identity().secret, address if isinstance(address, str) else "")


def remember(place: str) -> bool:
    """Have the browser keep the secret, and say if it does. Call it wherever `me` is about to matter."""
    identity, key = _identity(), f"secret-{place}"

    def take_report() -> None:
        held = st.session_state[key].get("held")
        if held == "" or _is_secret(held):
            identity.reported, identity.secret = held, held or identity.secret

    part = st.components.v2.component("bootlab_secret", js=asset("secret.js"))
    st.html('<style>[class*="st-key-secret-"] { display: none; }</style>')
    part(
        data={"name": _COOKIE, "days": _DAYS, "path": links.root(), **vars(identity)},
        key=key,
        on_held_change=take_report,
    )
    return identity.reported != ""


def erasing_cookie() -> str:
    """What a script assigns to `document.cookie`, so that the next session is someone else's."""
    return f"{_COOKIE}=; Max-Age=0; Path={links.root()}"


def forget() -> None:
    """For a shared computer: whoever uses it next is someone else."""
    st.session_state["identity"] = _Identity(secrets.token_hex(16), forgotten=_identity().secret)

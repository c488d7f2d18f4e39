"""Interactive parts that run in the browser, each a script in assets/."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from ui.assets import asset

from .visit import this_run


def mount(
    name: str,
    data: dict[str, Any],
    *,
    key: str | None = None,
    isolated: bool = True,
    needs: Sequence[str] = (),
    on_reply: Callable[[Any], None] | None = None,
) -> None:
    """An `isolated` part has styles of its own, and none of the page's. It may use the scripts that it `needs`.

    Before the run that `setTriggerValue("reply", value)` starts, `on_reply` is given the value.
    """
    if this_run().offstage:
        return
    script, style = (
        "".join(asset(f"{one}.js") for one in ("drawing", *needs, name)),
        asset("widget.css") if isolated else None,
    )
    # Registering the same definition again is harmless, and the registry doesn't outlive a server.
    part = st.components.v2.component(f"bootlab_{name}", js=script, css=style, isolate_styles=isolated)
    key = key or f"part-{name}"
    replies: Any = {"on_reply_change": lambda: on_reply(st.session_state[key].get("reply"))} if on_reply else {}
    part(data=data, key=key, **replies)

"""Interactive parts that run in the browser, each a script in assets/."""

from typing import Any

import streamlit as st

from .assets import asset


def mount(name: str, data: dict[str, Any]) -> None:
    # Registering the same definition again is harmless, and the registry doesn't outlive a server.
    script = asset("drawing.js") + asset(f"{name}.js")
    st.components.v2.component(f"bootlab_{name}", js=script, css=asset("widget.css"))(data=data, key=f"part-{name}")

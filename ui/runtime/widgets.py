"""Interactive parts that run in the browser, each a script in assets/."""

from importlib import metadata, resources
from typing import Any

import streamlit as st

from ui.assets import asset

from .visit import this_run

PLOTLY_FILE = str(resources.files("plotly") / "package_data" / "plotly.min.js")
_PLOTLY_NAME = f"plotly-{metadata.version('plotly')}.js"


def plotly_path() -> str:
    """Where this server offers Plotly's script, so that no page needs another host."""
    return "/" + "/".join(filter(None, (st.get_option("server.baseUrlPath").strip("/"), "bootlab", _PLOTLY_NAME)))


def mount(name: str, data: dict[str, Any], *, key: str | None = None, isolated: bool = True) -> None:
    """An `isolated` part has styles of its own, and none of the page's."""
    if this_run().offstage:
        return
    script, style = asset("drawing.js") + asset(f"{name}.js"), asset("widget.css") if isolated else None
    # Registering the same definition again is harmless, and the registry doesn't outlive a server.
    part = st.components.v2.component(f"bootlab_{name}", js=script, css=style, isolate_styles=isolated)
    part(data=data, key=key or f"part-{name}")

"""The addresses of what Bootlab serves beside Streamlit."""

from importlib import metadata

import streamlit as st

_PLOTLY_NAME = f"plotly-{metadata.version('plotly')}.js"


def own_path(name: str) -> str:
    return "/" + "/".join(filter(None, (st.get_option("server.baseUrlPath").strip("/"), "bootlab", name)))


def plotly_path() -> str:
    """Where this server offers Plotly's script, so that no page needs another host."""
    return own_path(_PLOTLY_NAME)

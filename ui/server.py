"""What the server does once, at its start, and when a page fails."""

import gc
import importlib
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from threadpoolctl import threadpool_limits

_SLOW_IMPORTS = ("engine", "plotly.graph_objects", "lifelines", "arviz_stats.base")


def _warm_up() -> None:
    for name in _SLOW_IMPORTS:
        importlib.import_module(name)
    # The engine spreads its own chunks over threads; BLAS threads on top of those only fight over the cores.
    threadpool_limits(1, "blas")
    # The libraries' objects never die, so the collector needn't walk them again.
    gc.freeze()


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    _warm_up()
    yield


def apologise(error: Exception) -> bool:
    """Streamlit has logged the traceback; the visitor gets words."""
    st.error(
        "Bootlab could not finish this page, through a fault of its own. Your data and settings are kept: "
        "change the last setting back to go on. The details are in the server's log."
    )
    return True

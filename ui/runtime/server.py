"""What the server does at its start, what else it serves, and what it says when a page fails."""

import gc
import importlib
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route
from threadpoolctl import threadpool_limits

from . import departures, transfer, uploads
from .store import sweeping
from .widgets import PLOTLY_FILE, own_path, plotly_path

_SLOW_IMPORTS = ("engine", "plotly.io.json", "arviz_stats.base")


def _warm_up() -> None:
    for name in _SLOW_IMPORTS:
        importlib.import_module(name)
    # The engine spreads its own chunks over threads; BLAS threads on top of those only fight over the cores.
    threadpool_limits(1, "blas")
    # The libraries' objects never die, so the collector needn't walk them again.
    gc.freeze()


def routes() -> list[Route]:
    def plotly(request: Request) -> FileResponse:
        forever = {"Cache-Control": "public, max-age=31536000, immutable"}  # the path holds the version
        return FileResponse(PLOTLY_FILE, media_type="text/javascript", headers=forever)

    return [Route(plotly_path(), plotly), Route(own_path("work/{token}/{key}"), transfer.serve, methods=["GET", "PUT"])]


def middleware() -> list[Middleware]:
    return [Middleware(uploads.Gate)]


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    _warm_up()
    with sweeping(), departures.watching():
        yield


def apologise(error: Exception) -> bool:
    """Streamlit has logged the traceback; the visitor gets words."""
    st.error(
        "Bootlab could not finish this page, through a fault of its own. Your data and settings are kept: "
        "change the last setting back to go on. The details are in the server's log."
    )
    return True

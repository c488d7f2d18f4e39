"""What the server does at its start, what else it serves, and what it says when a page fails.

The engine takes seconds to import. The server listens meanwhile, so that the first visitor's browser can load
Streamlit. Hence all that needs the engine is imported here only after `load`.
"""

import asyncio
import ctypes
import gc
import gzip
import importlib
import json
import os
import platform
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from importlib import resources
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send
from threadpoolctl import threadpool_limits

from .assets import asset
from .runtime import express, streamlit_internals
from .runtime.paths import own_path, plotly_path

_USUAL_UPLOAD_MB = 400
_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -2, -3, -8  # from malloc.h
_loading, _loaded = threading.Lock(), threading.Event()


def load() -> None:
    """Returns once the pages' modules are imported. Two threads importing them at once could see them half made."""
    with _loading:
        if not _loaded.is_set():
            gc.disable()  # nothing that imports make is rubbish
            try:
                importlib.import_module("ui.frame")
            finally:
                gc.freeze()  # the libraries' objects never die, so the collector needn't walk them again
                gc.set_threshold(20_000)  # a run makes thousands of objects, and nearly all die with it
                gc.enable()
            # The engine spreads its own chunks over threads; BLAS threads on top of those only fight over the cores.
            threadpool_limits(1, "blas")
            _loaded.set()


def load_with_browser() -> Any:
    """The first visitor's browser loads Plotly meanwhile. Gives the place for the page's first element."""
    if _loaded.is_set():
        return st
    # It takes no data, since Streamlit would import pandas to send them.
    start = f"export default () => void loadPlotly({json.dumps(plotly_path())}).catch(console.error);"
    with (place := st.empty()):
        st.components.v2.component("bootlab_start", js=asset("drawing.js") + asset("library.js") + start)()
    load()
    return place


async def _until_loaded() -> None:
    if not _loaded.is_set():
        await asyncio.to_thread(load)


async def _keep_house() -> None:
    await _until_loaded()
    from .runtime import departures, store

    with store.sweeping(), departures.watching():
        await asyncio.Future()


def _share_freed_memory() -> None:
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        # Each run has a new thread, and glibc would give them many pools of memory, each of which only grows.
        mallopt(_M_ARENA_MAX, 2)
        # It would also give each chunk's working arrays back to the system, and fault them in again for the next.
        for option, megabytes in {_M_MMAP_THRESHOLD: 16, _M_TOP_PAD: 16, _M_TRIM_THRESHOLD: 64}.items():
            mallopt(option, megabytes * 2**20)


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    _share_freed_memory()
    streamlit_internals.send_runs_whole()
    streamlit_internals.read_theme_once()
    streamlit_internals.read_state_on_demand()
    streamlit_internals.never_look_up_own_address()
    # By default the thread that sends results would wait 5 ms for each of its turns at the interpreter.
    sys.setswitchinterval(0.0005)
    housekeeping = asyncio.create_task(_keep_house())
    try:
        yield
    finally:
        housekeeping.cancel()


@cache
def _plotly_script(encoding: str) -> bytes:
    script = (resources.files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    return gzip.compress(script, 4) if encoding == "gzip" else script


def _plotly(request: Request) -> Response:
    """Compressed once, not for each of a class, and not at all for this computer's own browser."""
    is_far = request.url.hostname not in ("localhost", "127.0.0.1")
    encoding = "gzip" if is_far and "gzip" in request.headers.get("accept-encoding", "") else "identity"
    forever = "public, max-age=31536000, immutable"  # the path holds the version
    headers = {"Cache-Control": forever, "Content-Encoding": encoding, "Vary": "Accept-Encoding"}
    return Response(_plotly_script(encoding), headers=headers, media_type="text/javascript")


async def _work(request: Request) -> Response:
    await _until_loaded()
    from .runtime import transfer

    return await transfer.serve(request)


def routes() -> list[Route]:
    return [
        Route(plotly_path(), _plotly),
        Route(own_path("work/{token}/{key}"), _work, methods=["GET", "PUT"]),
        Route(own_path("figures/{token}/{known:int}"), express.serve),
    ]


def upload_room() -> int:
    """The bytes that all visitors' files may take in this process."""
    written = os.environ.get("BOOTLAB_UPLOAD_MB") or str(_USUAL_UPLOAD_MB)
    if not written.isdecimal():
        raise SystemExit(f"bootlab: BOOTLAB_UPLOAD_MB must be a whole number of megabytes, not {written}.")
    return int(written) * 2**20


def _gated(app: ASGIApp, room: int) -> ASGIApp:
    @cache
    def gate() -> ASGIApp:
        from .runtime import uploads

        return uploads.Gate(app, room)

    async def pass_on(scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "PUT":
            return await app(scope, receive, send)
        await _until_loaded()
        return await gate()(scope, receive, send)

    return pass_on


def middleware() -> list[Middleware]:
    return [Middleware(_gated, upload_room())]


def apologise(error: Exception) -> bool:
    """Streamlit has logged the traceback; the visitor gets words."""
    st.error(
        "Bootlab could not finish this page, through a fault of its own. Your data and settings are kept: "
        "change the last setting back to go on. The details are in the server's log."
    )
    return True

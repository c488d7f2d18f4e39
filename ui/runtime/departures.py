"""Freeing what visitors leave behind, whether or not anyone else comes."""

import asyncio
import gc
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from . import cache, streamlit_internals

_LOOKS = 10  # in the time for which a departed visitor's session is kept
_left_behind: deque[set[str]] = deque()


def leave_behind(keys: set[str]) -> None:
    """Results that rest on a visitor's own data. The collector calls this, perhaps while the cache is locked."""
    _left_behind.append(keys)


def make_room() -> None:
    """End departed visitors' sessions early. Their browsers still have the work."""
    streamlit_internals.end_departed_sessions(early=True)
    _free()


def _free() -> None:
    gc.collect()  # a session is full of cycles, and a quiet server never collects by itself
    while _left_behind:
        cache.shared.drop(_left_behind.popleft())


async def _watch() -> None:
    pause = max(st.get_option("server.disconnectedSessionTTL") / _LOOKS, 0.5)
    # Sessions that began while the server loaded were frozen with the libraries, out of the collector's sight.
    before = frozen = streamlit_internals.live_sessions()
    lingering = False
    while True:
        await asyncio.sleep(pause)
        streamlit_internals.end_departed_sessions()
        now = streamlit_internals.live_sessions()
        ended = bool(before - now)
        if frozen - now:
            gc.unfreeze()
            frozen = set()
        if ended or lingering or _left_behind:
            _free()
        before, lingering = now, ended  # a run that was under way may hold its session a little longer


@contextmanager
def watching() -> Iterator[None]:
    """For as long as the server runs."""
    task = asyncio.create_task(_watch())
    try:
        yield
    finally:
        task.cancel()

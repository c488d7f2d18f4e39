"""Freeing what visitors leave behind, whether or not anyone else comes."""

import asyncio
import gc
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from . import cache, streamlit_internals

_LOOKS = 10  # in the time for which a departed visitor's session is kept
_GLANCE = 2.0  # seconds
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


def _drop_results() -> None:
    """One class's draws would otherwise still be held when the next class sits down."""
    for visitor in streamlit_internals.of_departed_sessions("visitor"):
        visitor.drop_results()


async def _lighten() -> None:
    while True:
        await asyncio.sleep(_GLANCE)
        _drop_results()


@contextmanager
def watching() -> Iterator[None]:
    """For as long as the server runs."""
    tasks = [asyncio.create_task(watch()) for watch in (_watch, _lighten)]
    try:
        yield
    finally:
        for task in tasks:
            task.cancel()

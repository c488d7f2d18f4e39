"""Bounds on the files that all visitors send: how many arrive at once, and how many bytes the server holds."""

import asyncio
import re
import time
from contextlib import AsyncExitStack

import streamlit as st
from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from engine.data import MAX_SAVED_BYTES

from . import departures, messages, streamlit_internals, transfer
from .visit import this_run

AT_ONCE = 4
_MB = 2**20
_SMALL = _MB  # such a file waits for no large one
_LONGEST_WAIT = 50.0  # seconds, for a turn; a proxy commonly gives up after 60
_LONGEST_SILENCE = 30.0  # a sender that has stalled must not keep its turn
_ROOM_MADE_EVERY = 2.0  # seconds; it holds up every page for a moment
_WORK_PATH = re.compile(r"/bootlab/work/(?P<token>[^/]+)/[^/]+$")
_AGAIN = "Nothing that you had is lost. In a few minutes, reload the page and try again, or use a smaller file."


def held() -> int:
    """A file that is both in its uploader and in use is one object, and counts once."""
    files = streamlit_internals.uploaded_files()
    for one in transfer.all_open():
        files += [*one.offered.values(), *one.received.values()]
    return sum({id(file): len(file) for file in files}.values())


class Gate:
    """Middleware before Streamlit's uploads and the work that browsers send back. It decides before it reads."""

    def __init__(self, app: ASGIApp, room: int) -> None:
        self.app, self.room, self.turns = app, room, asyncio.Semaphore(AT_ONCE)
        self.promised = 0  # bytes, to files that are under way
        self.room_made = -_ROOM_MADE_EVERY

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        session = _sender(scope["path"]) if scope.get("method") == "PUT" else None
        if session is None:  # no upload, or one that will be refused unread
            return await self.app(scope, receive, send)
        stated = Headers(scope=scope).get("content-length", "")
        size = int(stated) if stated.isdecimal() else MAX_SAVED_BYTES
        if not _WORK_PATH.search(scope["path"]):  # work may come back in several files
            _set_refusal(session, "")
        if not (refusal := await self._pass_on(size, scope, receive, send)):
            return None
        _set_refusal(session, f"{refusal} {_AGAIN}")
        streamlit_internals.run_again(session)  # its uploader shows only a status code
        return await PlainTextResponse(refusal, 503)(scope, receive, send)

    async def _pass_on(self, size: int, scope: Scope, receive: Receive, send: Send) -> str:
        """Gives the reason, if the file is turned away."""

        async def receive_soon() -> Message:
            async with asyncio.timeout(_LONGEST_SILENCE):
                return await receive()

        async with AsyncExitStack() as turn:
            try:
                if size > _SMALL:
                    async with asyncio.timeout(_LONGEST_WAIT):
                        await turn.enter_async_context(self.turns)
            except TimeoutError:
                return "The server is busy with other visitors' files, and could not take yours."
            if not self._has_room(size):
                return (
                    f"The server has no room for your file of {max(size / _MB, 0.1):,.1f} MB: "
                    f"all its visitors' files together may take {self.room // _MB:,} MB."
                )
            self.promised += size
            try:
                await self.app(scope, receive_soon, send)
            except TimeoutError:
                return "Your file stopped arriving, perhaps because the network is weak."
            except ClientDisconnect:  # the visitor cancelled it
                pass
            finally:
                self.promised -= size
        return ""

    def _has_room(self, size: int) -> bool:
        if held() + self.promised + size > self.room and time.monotonic() - self.room_made > _ROOM_MADE_EVERY:
            departures.make_room()
            self.room_made = time.monotonic()
        return held() + self.promised + size <= self.room


def _sender(path: str) -> str | None:
    """The session that a file is for, if there is one."""
    if found := streamlit_internals.UPLOAD_PATH.search(path):
        return found["session"] if streamlit_internals.is_connected(found["session"]) else None
    if found := _WORK_PATH.search(path):
        return next((one.session for one in transfer.all_open() if one.token == found["token"]), None)
    return None


def _set_refusal(session: str, refusal: str) -> None:
    for one in transfer.all_open():
        if one.session == session:
            one.refusal = refusal


def show_refusal() -> None:
    mine = this_run().visitor.keeping.transfer
    if mine.refusal:
        with this_run().notices, st.container(horizontal=True, vertical_alignment="center", key="refusal"):
            messages.problem(mine.refusal)
            st.button("Close", key="close refusal", on_click=setattr, args=(mine, "refusal", ""))

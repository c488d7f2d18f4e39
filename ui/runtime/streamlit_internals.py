"""Every use of a private part of Streamlit. tests/ui/runtime/test_streamlit_internals.py fails if one changes."""

import asyncio
import math
import re
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

from streamlit import config, net_util
from streamlit.runtime import Runtime, SessionClientDisconnectedError
from streamlit.runtime.app_session import AppSession, AppSessionState
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state import SafeSessionState

_LONGEST_HOLD = 0.35  # seconds; a slower run shows what it has, with its progress bar
_MOST_AT_ONCE = 150  # Streamlit drops a visitor for whom 500 messages are waiting
UPLOAD_PATH = re.compile(r"/_stcore/upload_file/(?P<session>[^/]+)/[^/]+$")


@contextmanager
def batched() -> Iterator[None]:
    """A quick run reaches the browser in one piece.

    Streamlit sends elements as they are made, and the browser renders the whole app again for each batch. On an
    ordinary run those extra renders cost more than the statistics do.
    """
    context: Any = get_script_run_ctx()
    # Streamlit has no public way to hold messages. If this one goes, pages are only slower.
    send: Callable[[Any], None] | None = getattr(context, "_enqueue", None)
    if send is None:
        yield
        return
    held: list[Any] = []
    until = time.perf_counter() + _LONGEST_HOLD

    def release() -> None:
        context._enqueue = send
        while held:
            send(held.pop(0))

    def hold(message: Any) -> None:
        held.append(message)
        if time.perf_counter() > until:
            release()

    context._enqueue = hold
    try:
        yield
    finally:
        release()


def send_runs_whole() -> None:
    """The news that a run has begun waits for the run's elements, unless they are long in coming. All go at once.

    On that news alone the browser renders every control twice, and the main figure would queue behind that. And
    Streamlit gives way after each message, which on a busy server means a wait for the interpreter each time.
    """
    flush = AppSession.flush_browser_queue
    began: WeakKeyDictionary[AppSession, float] = WeakKeyDictionary()

    def flush_unless_starting(session: Any) -> Any:
        if session._browser_queue.is_empty():  # as nearly all are: Streamlit asks every session whenever one has news
            return []
        if session._state is not AppSessionState.APP_IS_RUNNING:
            began.pop(session, None)
        elif session not in began:
            began[session] = time.monotonic()
            asyncio.get_running_loop().call_later(_LONGEST_HOLD + 0.02, session._message_enqueued_callback)
        if time.monotonic() - began.get(session, -math.inf) < _LONGEST_HOLD:
            return []
        return _left_after_sending(session, flush(session))

    AppSession.flush_browser_queue = flush_unless_starting  # type: ignore[method-assign, assignment]


def _left_after_sending(session: Any, messages: list[Any]) -> list[Any]:
    """Streamlit sends the rest in its own way, and so is the one to find that the visitor has gone."""
    if messages and (info := _runtime()._session_mgr.get_active_session_info(session.id)):
        with suppress(SessionClientDisconnectedError):
            for _ in range(min(len(messages), _MOST_AT_ONCE)):
                _runtime()._send_message(info, messages[0])
                del messages[0]
    return messages


def read_theme_once() -> None:
    """At each run Streamlit would search all its options six times, for colours that don't change."""
    config.get_options_for_section = cache(config.get_options_for_section)


class _StateOnDemand(Mapping[str, Any]):
    def __init__(self, state: SafeSessionState) -> None:
        self._state = state

    def __getitem__(self, key: str) -> Any:
        return self._state[key]

    def __iter__(self) -> Iterator[str]:
        with self._state._lock:
            return iter(self._state._state.filtered_state)

    def __len__(self) -> int:
        return sum(1 for _ in self)


def read_state_on_demand() -> None:
    """Each list box and number box would copy the state of all the widgets, to look at its own."""
    SafeSessionState.filtered_state = property(_StateOnDemand)  # type: ignore[method-assign, assignment]


def never_look_up_own_address() -> None:
    """Before it refuses another site's WebSocket, Streamlit would ask a web service for this computer's address."""
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]


def session_id() -> str:
    """Of the run under way; empty outside one."""
    context = get_script_run_ctx(suppress_warning=True)
    return context.session_id if context else ""


def _runtime() -> Any:
    """Like all that follows, it is for the server's event loop alone."""
    return Runtime.instance()


def is_connected(session: str) -> bool:
    return bool(_runtime().is_active_session(session))


def run_again(session: str) -> None:
    if (found := _runtime().get_app_session(session)) is not None:
        found.request_rerun(found._client_state)


def uploaded_files() -> list[bytes]:
    """Streamlit keeps each until its uploader is emptied or its session ends."""
    manager = _runtime().uploaded_file_mgr
    with manager._lock:
        return [file.data for files in manager.file_storage.values() for file in files.values()]


def end_departed_sessions(*, early: bool = False) -> None:
    """End those whose time is up, or if `early` all. Streamlit itself looks only when another visitor leaves."""
    sessions = _runtime()._session_mgr
    with sessions._storage_lock:
        ended = sessions._session_storage._cache.expire(math.inf if early else None)
    for _, info in ended:
        info.session.shutdown()
        # Streamlit's main loop holds on to the last session that it served.
        info.session._session_state = type(info.session.session_state)()
        info.session._fragment_storage.clear()


def live_sessions() -> set[str]:
    return {info.session.id for info in _runtime()._session_mgr.list_sessions()}


def of_departed_sessions(key: str) -> list[Any]:
    """What the sessions that wait for their visitors to come back have in `st.session_state[key]`."""
    sessions = _runtime()._session_mgr
    with sessions._storage_lock:
        states = [info.session.session_state for info in sessions._session_storage.list()]
    return [state[key] for state in states if key in state]

"""Files on their way between one session and its browser.

They go by HTTP, since a widget's value is limited to 25 MB and is sent again with every run.
"""

import secrets
import threading
from collections.abc import Callable
from urllib.parse import quote
from weakref import WeakValueDictionary

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from engine.data import MAX_SAVED_BYTES

from .streamlit_internals import session_id

_MOST_FILES = 32
# Left to itself the server would compress 50 MB in its main loop, and every visitor would wait.
_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "Content-Encoding": "identity"}
SAVED = "saved"  # in place of a key: the work as a .bootlab file


class Transfer:
    """Only the session's own browser learns the token, which dies with the session."""

    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(24)
        self.offered: dict[str, bytes] = {}  # by key, for the browser to store
        self.received: dict[str, bytes] = {}
        self.pack: Callable[[], tuple[str, bytes]] | None = None  # gives that file's name and content
        self.arriving = 0  # bytes of files that are under way
        self.session = session_id()
        self.refusal = ""  # why the last upload was turned away
        with _opening:
            _open[self.token] = self


_open: WeakValueDictionary[str, Transfer] = WeakValueDictionary()
_opening = threading.Lock()


def all_open() -> list[Transfer]:
    with _opening:
        return list(_open.values())


async def serve(request: Request) -> Response:
    transfer, key = _open.get(request.path_params["token"]), request.path_params["key"]
    if transfer is None:
        return Response(status_code=404, headers=_HEADERS)
    if request.method == "PUT":
        return Response(status_code=await _receive(transfer, key, request))
    content, headers = transfer.offered.get(key), _HEADERS
    if key == SAVED and transfer.pack:
        name, content = await run_in_threadpool(transfer.pack)
        headers = headers | {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(content, 404 if content is None else 200, headers, "application/octet-stream")


async def _receive(transfer: Transfer, key: str, request: Request) -> int:
    chunks: list[bytes] = []
    try:
        async for chunk in request.stream():
            chunks.append(chunk)
            transfer.arriving += len(chunk)
            held = transfer.arriving + sum(map(len, transfer.received.values()))
            if held > MAX_SAVED_BYTES or len(transfer.received) >= _MOST_FILES:
                return 413
        transfer.received[key] = b"".join(chunks)
        return 204
    except ClientDisconnect:
        return 400
    finally:
        transfer.arriving -= sum(map(len, chunks))

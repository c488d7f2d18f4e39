"""Files on their way between one session and its browser's storage.

They go by HTTP, since a widget's value is limited to 25 MB and is sent again with every run.
"""

import secrets
from weakref import WeakValueDictionary

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from engine.data import MAX_SAVED_BYTES

_MOST_FILES = 32
_PRIVATE = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}


class Transfer:
    """Only the session's own browser learns the token, which dies with the session."""

    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(24)
        self.offered: dict[str, bytes] = {}  # by key, for the browser to store
        self.received: dict[str, bytes] = {}
        self.arriving = 0  # bytes of files that are under way
        _open[self.token] = self


_open: WeakValueDictionary[str, Transfer] = WeakValueDictionary()


async def serve(request: Request) -> Response:
    transfer, key = _open.get(request.path_params["token"]), request.path_params["key"]
    if transfer is not None and request.method == "PUT":
        return Response(status_code=await _receive(transfer, key, request))
    if transfer is None or (content := transfer.offered.get(key)) is None:
        return Response(status_code=404, headers=_PRIVATE)
    return Response(content, media_type="application/octet-stream", headers=_PRIVATE)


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

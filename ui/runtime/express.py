"""A page's main figure, handed over ahead of the page. The browser asks at each key or click: see assets/chart.js.

By Streamlit's way it would wait for the rest of the script, and then for the browser to render every control. It
goes that way too, so without this one a page is only slower.
"""

import asyncio
import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

from starlette.requests import Request
from starlette.responses import Response

from .paths import own_path

_LONGEST_WAIT = 1.5  # seconds; a slower run gains nothing worth having
_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "Content-Encoding": "identity"}


class Express:
    """Only the session's own browser learns the token, which dies with the session."""

    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(24)
        self.latest = (0, "", "")  # a count of the changes, the chart's name and its figure
        self.wake: Callable[[], object] | None = None
        _open[self.token] = self

    def offer(self, chart: str, figure: str) -> dict[str, Any]:
        """Gives what the chart needs to ask for the next, and to tell which of two copies is the later."""
        if (chart, figure) != self.latest[1:]:
            self.latest = (self.latest[0] + 1, chart, figure)
        if wake := self.wake:
            wake()
        return {"path": own_path(f"figures/{self.token}"), "chart": chart, "number": self.latest[0]}


_open: WeakValueDictionary[str, Express] = WeakValueDictionary()


async def serve(request: Request) -> Response:
    express, known = _open.get(request.path_params["token"]), request.path_params["known"]
    if express is not None:
        offered = asyncio.Event()
        express.wake = partial(asyncio.get_running_loop().call_soon_threadsafe, offered.set)
        if express.latest[0] <= known:
            with suppress(TimeoutError):
                await asyncio.wait_for(offered.wait(), _LONGEST_WAIT)
        if express.latest[0] > known:
            return Response("\n".join(map(str, express.latest)), headers=_HEADERS, media_type="text/plain")
    return Response(status_code=204, headers=_HEADERS)

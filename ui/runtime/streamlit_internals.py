"""A quick run reaches the browser in one piece.

Streamlit sends elements as they are made, and the browser renders the whole app again for each batch. On an ordinary
run those extra renders cost more than the statistics do.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from streamlit.runtime.scriptrunner import get_script_run_ctx

_LONGEST_HOLD = 0.35  # seconds; a slower run shows what it has, with its progress bar


@contextmanager
def batched() -> Iterator[None]:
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

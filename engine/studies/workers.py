"""Sharing tasks among joblib's processes or a Dask cluster's. Results come back in the tasks' order."""

import logging
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any, TypeVar

from ..core import InputError

Task = TypeVar("Task")
T = TypeVar("T")

_CONNECT_SECONDS = 10
_WITHOUT_WORKERS = 60  # seconds; a worker that has died is usually started again
_TASKS_A_THREAD = 4  # sent ahead, so that no thread waits
_DASKS_LOGGERS = ("distributed", "tornado")


def over_processes(work: Callable[[Task], T], tasks: Sequence[Task], workers: int) -> Generator[T, None, None]:
    from joblib import Parallel, delayed

    with _deaf_to_ctrl_c():
        results = Parallel(workers, return_as="generator", batch_size=1)(map(delayed(work), tasks))
    try:
        for result in results:  # noqa: UP028  `yield from` would close it before the warning is silenced
            yield result
    except BrokenExecutor:
        raise InputError("A worker process was ended, perhaps for lack of memory. Use fewer workers.") from None
    finally:
        with warnings.catch_warnings(action="ignore"):  # of abandoned tasks
            results.close()


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Processes started meanwhile stay so. Each would print a traceback; this one hears the key, and ends them."""
    before = signal.getsignal(signal.SIGINT)
    if before is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def over_cluster(work: Callable[[Task], T], tasks: Sequence[Task], address: str) -> Generator[T, None, None]:
    """Not through joblib, which keeps the work at home if the cluster has a single thread."""
    with _connected(address) as client:
        try:
            if not (threads := _threads(client)):
                raise InputError(f"The scheduler at {address} has no workers. Start one with: dask worker {address}")
            unsent, sent = iter(tasks), deque[Any]()
            for _ in tasks:
                room = max(0, _TASKS_A_THREAD * threads - len(sent))
                sent.extend(client.submit(work, task, pure=False) for task in islice(unsent, room))
                yield _result(client, sent.popleft(), address)
        except InputError:
            raise
        except Exception as error:  # Dask has many ways to say that its scheduler has gone
            if not _answers(client):
                raise InputError(
                    f"The Dask scheduler at {address} was lost. Check that it is running, and the network."
                ) from None
            raise InputError(
                f"The cluster at {address} could not do the work ({type(error).__name__}: {str(error)[:200]}). "
                "Check that all its machines have this version of Bootlab, and enough memory."
            ) from error


def _threads(client: Any) -> int:
    return sum(client.nthreads(callback_timeout=_CONNECT_SECONDS).values())


def _answers(client: Any) -> bool:
    with suppress(Exception):
        return client.status == "running" and _threads(client) >= 0
    return False


def _result(client: Any, future: Any, address: str) -> Any:
    """Left to itself Dask would wait for ever, for a worker or for a scheduler that has fallen silent."""
    last_worker = time.monotonic()
    while True:
        with suppress(TimeoutError):
            return future.result(timeout=1)
        if _threads(client):
            last_worker = time.monotonic()
        elif time.monotonic() - last_worker > _WITHOUT_WORKERS:
            raise InputError(f"The scheduler at {address} has lost its workers. Start one with: dask worker {address}")


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("Running on a cluster needs Dask. Install it with: pip install distributed") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("The scheduler's address is empty. Give one such as tcp://127.0.0.1:8786.")
    with _without_tracebacks():
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answered at {address} ({error}). Check the address, and that it is running."
            ) from None
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close(timeout=_CONNECT_SECONDS)


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs a traceback for each fault that is put into words here, from whichever of its parts met it first.

    A logger's filters don't reach the loggers under it, so this one goes on the handlers.
    """

    def is_wanted(record: logging.LogRecord) -> bool:
        return not (record.exc_info and record.name.partition(".")[0] in _DASKS_LOGGERS)

    handlers = [handler for name in ("", *_DASKS_LOGGERS) for handler in logging.getLogger(name).handlers]
    for handler in handlers:
        handler.addFilter(is_wanted)
    try:
        yield
    finally:
        for handler in handlers:
            handler.removeFilter(is_wanted)

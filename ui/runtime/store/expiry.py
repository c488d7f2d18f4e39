"""Taking what has expired out of the file, whether or not anyone visits."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from engine import InputError

from . import database

HOUR, DAY = 3600, 86_400
_SWEEP_EVERY = 600  # seconds


def now() -> float:
    return time.time()


def delete_expired(db: sqlite3.Connection) -> None:
    db.execute("DELETE FROM shares WHERE expires <= ?", (now(),))
    db.execute("DELETE FROM activities WHERE expires <= ?", (now(),))
    db.execute("DELETE FROM makings WHERE made <= ?", (now() - HOUR,))


def sweep() -> None:
    """It also clears what a killed server left half written in the log."""
    if database.exists():
        with suppress(InputError), database.writing(erases=True) as db:  # the cause is logged, or shown on use
            delete_expired(db)


@contextmanager
def sweeping() -> Iterator[None]:
    """For as long as the server runs."""
    stopped = threading.Event()

    def keep_sweeping() -> None:
        sweep()
        while not stopped.wait(_SWEEP_EVERY):
            sweep()

    threading.Thread(target=keep_sweeping, name="store-sweeper", daemon=True).start()
    try:
        yield
    finally:
        stopped.set()

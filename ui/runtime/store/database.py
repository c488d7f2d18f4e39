"""Where the store is, and transactions on it that threads and other server processes can make at once."""

import hashlib
import logging
import os
import secrets
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from engine import InputError

from . import schema

_PATIENCE = 20.0  # seconds to wait for another process's write
# SQLite's own waiting sleeps and tries again, which is slow when a whole class writes at once.
_turn_to_write = threading.Lock()
_log = logging.getLogger("bootlab")


def is_on() -> bool:
    return os.environ.get("BOOTLAB_NO_STORE", "").strip().lower() in ("", "0", "false", "no")


def path() -> Path:
    folder = os.environ.get("BOOTLAB_STORE") or platformdirs.user_data_dir("bootlab", appauthor=False)
    return Path(folder).expanduser() / "store.sqlite"


def exists() -> bool:
    return is_on() and os.path.exists(path())


@contextmanager
def reading() -> Iterator[sqlite3.Connection]:
    """One consistent view. It never waits for a writer, and never makes the file."""
    with _connection(create=False) as db:
        db.execute("BEGIN")
        yield db


@contextmanager
def writing(*, create: bool = False, erases: bool = False) -> Iterator[sqlite3.Connection]:
    """All or nothing, with no other writer in between. After a write that `erases`, no old page is left in the log."""
    with _turn_to_write, _connection(create=create) as db:
        db.execute("BEGIN IMMEDIATE")
        yield db
        db.execute("COMMIT")
        if erases:
            db.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def digest(db: sqlite3.Connection, *parts: str) -> str:
    """What the store keeps in place of a secret or an address."""
    (salt,) = db.execute("SELECT value FROM salt").fetchone()
    return hashlib.blake2b("\n".join(parts).encode(errors="replace"), key=salt, digest_size=16).hexdigest()


@contextmanager
def _connection(*, create: bool) -> Iterator[sqlite3.Connection]:
    """Closing it undoes whatever was not committed. A store that isn't there yet reads as an empty one."""
    if not is_on():
        raise InputError("This server's store is turned off, so it keeps no shared data and no class activities.")
    try:
        if create:
            path().parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            _make_private_file()
        place = path() if exists() else ":memory:"
        with closing(sqlite3.connect(place, timeout=_PATIENCE, isolation_level=None)) as db:
            db.execute("PRAGMA secure_delete = ON")
            db.execute("PRAGMA foreign_keys = ON")
            if _is_new(db):
                _set_up(db)
            yield db
    except (sqlite3.Error, OSError) as error:
        _log.warning("The store at %s can't be used: %s", path(), error)
        reason = (error.strerror if isinstance(error, OSError) else None) or str(error)
        raise InputError(
            f"The server can't use its store ({reason}). Whoever runs it can choose another folder with --store."
        ) from error


def _make_private_file() -> None:
    # Never open a file that exists: closing it would drop the locks that SQLite holds on it in this process.
    if not exists():
        path().touch(mode=0o600)


def _is_new(db: sqlite3.Connection) -> bool:
    """A file that is neither new nor ours to read is refused, and left as it is."""
    application, version, tables = db.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if not (application or version or tables):
        return True
    if application != schema.APPLICATION:
        raise sqlite3.DatabaseError("the file belongs to another program")
    if version > schema.VERSION:
        raise InputError(
            f"The server's store was made by a newer Bootlab: it has version {version}, and this one reads up to "
            f"{schema.VERSION}. Whoever runs the server can upgrade Bootlab, or choose another folder with --store."
        )
    return False


def _set_up(db: sqlite3.Connection) -> None:
    until = time.monotonic() + _PATIENCE
    while True:
        try:
            db.execute("PRAGMA auto_vacuum = FULL")  # the file shrinks as things leave it
            db.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # Here SQLite doesn't wait for another process that is setting up too.
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > until:
                raise
            time.sleep(0.02)
    db.execute("BEGIN IMMEDIATE")
    if _is_new(db):
        for table in schema.TABLES:
            db.execute(table)
        db.execute("INSERT INTO salt VALUES (?)", (secrets.token_bytes(16),))
        db.execute(f"PRAGMA application_id = {schema.APPLICATION}")
        db.execute(f"PRAGMA user_version = {schema.VERSION}")
    db.execute("COMMIT")

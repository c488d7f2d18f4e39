"""Class activities and their entries. What a plan or an answer means is the page's business; both are JSON here."""

import json
import secrets
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

from engine import InputError

from . import database, expiry
from .limits import Allowance, Limits, Maker, admit

DAYS = 30
MOST_ENTRIES = 1000
LIMITS = Limits(
    "activities",
    "activities",
    "Delete one first.",
    browser=Allowance(kept=20, megabytes=1, per_hour=20),
    address=Allowance(kept=200, megabytes=5, per_hour=100),
    server=Allowance(kept=1000, megabytes=20, per_hour=1000),
)
_LARGEST_PLAN, _LARGEST_ANSWER = 16_000, 200  # bytes
_CODE_LETTERS, _CODE_LENGTH = "ABCDEFGHJKMNPQRSTUVWXYZ23456789", 8  # none is easily read as another
_COLUMNS = "id, plan, seed, state, round, expires"

State = Literal["open", "closed", "revealed"]


class Activity(NamedTuple):
    id: str
    plan: dict[str, Any]
    seed: str  # of whatever is hidden, so it must never reach a browser; new with each round
    state: State
    round: int
    expires: float


class Entry(NamedTuple):
    number: int  # in order of arrival; never given twice in a round
    answer: Any


def create(plan: Mapping[str, Any], maker: Maker) -> str:
    """Gives the code by which students join."""
    written = _as_json(plan, _LARGEST_PLAN, "The question")
    id, made = "".join(secrets.choice(_CODE_LETTERS) for _ in range(_CODE_LENGTH)), expiry.now()
    with database.writing(create=True) as db:
        who, where = admit(db, LIMITS, maker, len(written))
        key_digest = database.digest(db, maker.key(id))
        db.execute(
            "INSERT INTO activities (id, maker, address, made, expires, size, key_digest, plan, seed) "
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (id, who, where, made, made + DAYS * expiry.DAY, len(written), key_digest, written, secrets.token_hex(16)),
        )
    return id


def made_by(maker: Maker) -> list[Activity]:
    """The newest first."""
    with database.reading() as db:
        query = f"SELECT {_COLUMNS} FROM activities WHERE maker = ? AND expires > ? ORDER BY made DESC"
        return list(map(_activity, db.execute(query, (database.digest(db, maker.secret), expiry.now()))))


def is_teacher(id: str, key: str) -> bool:
    with database.reading() as db:
        return _fits(db, id, key)


def read(id: str) -> tuple[Activity, list[Entry]]:
    with database.reading() as db:
        rows = db.execute("SELECT number, answer FROM entries WHERE activity = ? ORDER BY number", (id,)).fetchall()
        return _find(db, id), [Entry(number, json.loads(answer)) for number, answer in rows]


def read_own(id: str, student: str) -> tuple[Activity, Entry | None]:
    """`student` is the secret in their browser. Its digest differs between activities, so none links their answers."""
    with database.reading() as db:
        query = "SELECT number, answer FROM entries WHERE activity = ? AND student = ?"
        row = db.execute(query, (id, database.digest(db, id, student))).fetchone()
        return _find(db, id), Entry(row[0], json.loads(row[1])) if row else None


def hand_in(id: str, student: str, answer: Any, *, round: int) -> None:
    """A student's later answer replaces their earlier one. `round` is the one that they were shown."""
    written = _as_json(answer, _LARGEST_ANSWER, "The answer")
    with database.writing() as db:
        activity, who = _find(db, id), database.digest(db, id, student)
        if activity.state != "open":
            raise InputError("The activity is closed, so this answer was not taken.")
        if activity.round != round:
            raise InputError("The activity has started again, so this answer was not taken. Answer afresh.")
        if db.execute("UPDATE entries SET answer = ? WHERE activity = ? AND student = ?", (written, id, who)).rowcount:
            return
        if db.execute("SELECT count(*) FROM entries WHERE activity = ?", (id,)).fetchone()[0] >= MOST_ENTRIES:
            raise InputError(f"The activity is full: it takes {MOST_ENTRIES:,} answers.")
        db.execute("UPDATE activities SET last_number = last_number + 1 WHERE id = ?", (id,))
        db.execute("INSERT INTO entries SELECT id, ?, last_number, ? FROM activities WHERE id = ?", (who, written, id))


def set_state(id: str, key: str, state: State) -> None:
    with _as_teacher(id, key) as db:
        if _find(db, id).state == "revealed" and state != "revealed":
            raise InputError("The class has seen the result, so no more answers can be taken. Reset to start again.")
        db.execute("UPDATE activities SET state = ? WHERE id = ?", (state, id))


def remove_entry(id: str, key: str, number: int) -> None:
    with _as_teacher(id, key, erases=True) as db:
        db.execute("DELETE FROM entries WHERE activity = ? AND number = ?", (id, number))


def reset(id: str, key: str) -> None:
    """A new round under the same code: no entries, and a new seed."""
    with _as_teacher(id, key, erases=True) as db:
        db.execute("DELETE FROM entries WHERE activity = ?", (id,))
        db.execute(
            "UPDATE activities SET state = 'open', round = round + 1, last_number = 0, seed = ? WHERE id = ?",
            (secrets.token_hex(16), id),
        )


def take_over(id: str, key: str, maker: Maker) -> None:
    """Put another browser in charge. The old key stops working."""
    with _as_teacher(id, key) as db:
        new = database.digest(db, maker.secret), database.digest(db, maker.key(id))
        db.execute("UPDATE activities SET maker = ?, key_digest = ? WHERE id = ?", (*new, id))


def delete(id: str, key: str) -> None:
    with _as_teacher(id, key, erases=True) as db:
        db.execute("DELETE FROM activities WHERE id = ?", (id,))


@contextmanager
def _as_teacher(id: str, key: str, *, erases: bool = False) -> Iterator[sqlite3.Connection]:
    with database.writing(erases=erases) as db:
        _find(db, id)
        if not _fits(db, id, key):
            raise InputError("Only the teacher who opened this activity can do that.")
        yield db


def _fits(db: sqlite3.Connection, id: str, key: str) -> bool:
    query = "SELECT 1 FROM activities WHERE id = ? AND key_digest = ?"
    return db.execute(query, (id, database.digest(db, key))).fetchone() is not None


def _find(db: sqlite3.Connection, id: str) -> Activity:
    row = db.execute(f"SELECT {_COLUMNS} FROM activities WHERE id = ? AND expires > ?", (id, expiry.now())).fetchone()
    if row is None:
        raise InputError("There is no activity with this code: it has expired or been deleted, or the code is wrong.")
    return _activity(row)


def _activity(row: tuple[Any, ...]) -> Activity:
    return Activity(row[0], json.loads(row[1]), *row[2:])


def _as_json(value: Any, largest: int, name: str) -> str:
    try:
        written = json.dumps(value, allow_nan=False)
    except ValueError:
        raise InputError(f"{name} holds a number that is not finite.") from None
    if len(written) > largest:
        raise InputError(f"{name} is too long.")
    return written

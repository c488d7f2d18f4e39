"""Frozen copies of saved analyses, each behind an id that can't be guessed."""

import secrets
import string
from typing import NamedTuple

from engine import InputError

from . import database, expiry
from .limits import MEGABYTE, Allowance, Limits, Maker, admit

LARGEST = 50 * MEGABYTE
LONGEST_DAYS = 180
LIMITS = Limits(
    "shares",
    "links with data",
    "Withdraw one first.",
    browser=Allowance(kept=20, megabytes=100, per_hour=20),
    address=Allowance(kept=500, megabytes=500, per_hour=300),
    server=Allowance(kept=5000, megabytes=2000, per_hour=3000),
)
_ID_LENGTH = 22  # 130 bits, in letters and digits, which no mail or chat program cuts off
_GONE = "This link no longer works: it has expired or been withdrawn, or part of it is missing."


class Share(NamedTuple):
    id: str
    title: str
    made: float
    expires: float
    size: int


def create(content: bytes, maker: Maker, *, title: str, days: float) -> Share:
    if len(content) > LARGEST:
        raise InputError(
            f"This is too large to share by link: the limit is {LARGEST // MEGABYTE} MB after compression. "
            "Save it as a file, and send that."
        )
    if not 0 < days <= LONGEST_DAYS:
        raise InputError(f"A link with data lasts {LONGEST_DAYS} days at most.")
    id = "".join(secrets.choice(string.ascii_letters + string.digits) for _ in range(_ID_LENGTH))
    made, title = expiry.now(), title[:200].encode(errors="replace").decode()
    share = Share(id, title, made, made + days * expiry.DAY, len(content))
    with database.writing(create=True) as db:
        who, where = admit(db, LIMITS, maker, share.size)
        row = (id, who, where, made, share.expires, share.size, database.digest(db, maker.key(id)), title, content)
        db.execute("INSERT INTO shares VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
    return share


def read(id: str) -> bytes:
    with database.reading() as db:
        found = db.execute("SELECT content FROM shares WHERE id = ? AND expires > ?", (id, expiry.now())).fetchone()
    if found is None:
        raise InputError(f"{_GONE} Ask whoever sent it for a new one.")
    return bytes(found[0])


def made_by(maker: Maker) -> list[Share]:
    """The newest first."""
    with database.reading() as db:
        rows = db.execute(
            "SELECT id, title, made, expires, size FROM shares WHERE maker = ? AND expires > ? ORDER BY made DESC",
            (database.digest(db, maker.secret), expiry.now()),
        )
        return [Share(*row) for row in rows]


def withdraw(id: str, key: str) -> None:
    """`key` is the maker's key to this share."""
    with database.writing(erases=True) as db:
        found = db.execute("SELECT key_digest FROM shares WHERE id = ?", (id,)).fetchone()
        if found is None:
            raise InputError(_GONE)
        if found[0] != database.digest(db, key):
            raise InputError("Only whoever made this link can withdraw it.")
        db.execute("DELETE FROM shares WHERE id = ?", (id,))

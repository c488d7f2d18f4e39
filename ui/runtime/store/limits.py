"""Who makes something, and how much they may keep. A full store refuses: nothing is pushed out to make room."""

import hmac
import ipaddress
import math
import shutil
import sqlite3
from typing import NamedTuple

from engine import InputError

from . import database, expiry

MEGABYTE = 1_000_000
_DISK_TO_SPARE = 200 * MEGABYTE


class Maker(NamedTuple):
    secret: str  # kept in their browser
    address: str = ""  # empty for the server's own computer

    def key(self, id: str) -> str:
        """The key to one thing that they made. It opens nothing else, and doesn't give their secret away."""
        return hmac.new(self.secret.encode(), id.encode(errors="replace"), "sha256").hexdigest()[:32]


class Allowance(NamedTuple):
    kept: int
    megabytes: int
    per_hour: int


class Limits(NamedTuple):
    """A visitor can pose as a new browser, so their address has limits too: wide ones, since a class may share it."""

    table: str
    plural: str
    mend: str
    browser: Allowance
    address: Allowance
    server: Allowance


def admit(db: sqlite3.Connection, limits: Limits, maker: Maker, size: int) -> tuple[str, str]:
    """Count one more making, or refuse it, inside the transaction that stores it. Gives the two digests to store."""
    expiry.delete_expired(db)
    who, where = database.digest(db, maker.secret), database.digest(db, _network(maker.address))
    scopes = (
        ("This browser", limits.browser, "maker = :who", limits.mend),
        ("Your network", limits.address, "address = :where", "Try again when some have expired."),
        ("This server", limits.server, "1", "Try again when some have expired."),
    )
    values = {"who": who, "where": where, "kind": limits.table, "now": expiry.now()}
    for name, allowed, rows, mend in scopes:
        count, used = db.execute(f"SELECT count(*), total(size) FROM {limits.table} WHERE {rows}", values).fetchone()
        if count >= allowed.kept:
            raise InputError(f"{name} already has {count:,} {limits.plural}, which is its limit. {mend}")
        if used + size > allowed.megabytes * MEGABYTE:
            raise InputError(
                f"{name} may keep {allowed.megabytes:,} MB of {limits.plural}, and has no room for this one. {mend}"
            )
        lately = f"SELECT count(*), min(made) FROM makings WHERE kind = :kind AND {rows}"
        count, first = db.execute(lately, values).fetchone()
        if count >= allowed.per_hour:
            minutes = math.ceil((first + expiry.HOUR - expiry.now()) / 60)
            raise InputError(
                f"{name} has made {count:,} {limits.plural} within an hour, which is its limit. "
                f"Try again in {minutes} minute{'s' * (minutes > 1)}."
            )
    # For a moment it is on the disk twice: in the log and in the file.
    if shutil.disk_usage(database.path().parent).free < 2 * size + _DISK_TO_SPARE:
        raise InputError("The server's disk is nearly full, so it takes nothing more for now.")
    db.execute("INSERT INTO makings VALUES (:kind, :who, :where, :now)", values)
    return who, where


def _network(address: str) -> str:
    """With IPv6, one computer can take any address of its /64."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))

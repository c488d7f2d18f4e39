import os
import shutil
import sqlite3
import types
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from engine import InputError
from ui.runtime.store import MEGABYTE, Maker, database, expiry, shares, sweep
from ui.runtime.store.limits import Allowance

pytestmark = pytest.mark.usefixtures("store_folder")
ANN, BOB = Maker("ann's secret", "192.0.2.1"), Maker("bob's secret", "192.0.2.2")
MARK = b"a salary of 123456 "


def make(maker=ANN, content=b"content", days=1):
    return shares.create(content, maker, title="Trial", days=days)


def on_disk(folder):
    return b"".join(file.read_bytes() for file in folder.iterdir())


@pytest.fixture
def wait(monkeypatch):
    def move_on(seconds):
        later = expiry.now() + seconds
        monkeypatch.setattr(expiry, "now", lambda: later)

    return move_on


@pytest.fixture
def allow(monkeypatch):
    def set_limit(scope, **numbers):
        allowed = Allowance(99, 99, 99)._replace(**numbers)
        monkeypatch.setattr(shares, "LIMITS", shares.LIMITS._replace(**{scope: allowed}))

    return set_limit


def test_a_share_comes_back_as_it_went_in_and_is_listed_only_for_its_maker():
    content = os.urandom(300_000)
    share = make(content=content)
    assert shares.read(share.id) == content and len(share.id) == 22
    assert shares.made_by(ANN) == [share] and shares.made_by(BOB) == []
    for wrong in (share.id[:-1], share.id.swapcase(), "", "%", "' OR 1 --"):
        with pytest.raises(InputError, match="no longer works"):
            shares.read(wrong)


def test_only_the_maker_withdraws():
    share, other = make(), make()
    for key in (BOB.key(share.id), ANN.key(other.id), share.id, ""):
        with pytest.raises(InputError, match="Only whoever made"):
            shares.withdraw(share.id, key)
    shares.withdraw(share.id, ANN.key(share.id))
    assert shares.made_by(ANN) == [other]


@pytest.mark.parametrize("how", ["withdrawn", "expired"])
def test_data_leave_the_disk(store_folder, wait, how):
    kept = make(days=7)
    # While another connection is open, closing ours doesn't clear the log.
    with closing(sqlite3.connect(database.path())) as other:
        other.execute("SELECT * FROM salt").fetchall()
        share = make(content=MARK * 50_000)
        assert MARK in on_disk(store_folder)
        if how == "withdrawn":
            shares.withdraw(share.id, ANN.key(share.id))
        else:
            wait(expiry.DAY)
        with pytest.raises(InputError, match="no longer works"):
            shares.read(share.id)
        assert shares.made_by(ANN) == [kept]
        if how == "expired":
            sweep()
        assert MARK not in on_disk(store_folder) and len(on_disk(store_folder)) < 200_000


def test_secrets_and_addresses_are_not_stored(store_folder):
    share = make()
    assert not any(word.encode() in on_disk(store_folder) for word in (*ANN, ANN.key(share.id)))


def test_size_and_life_are_limited(monkeypatch):
    monkeypatch.setattr(shares, "LARGEST", MEGABYTE)
    make(content=bytes(MEGABYTE))
    with pytest.raises(InputError, match="limit is 1 MB"):
        make(content=bytes(MEGABYTE + 1))
    with pytest.raises(InputError, match="180 days"):
        make(days=181)


@pytest.mark.parametrize("limit", [{"kept": 2}, {"megabytes": 1}, {"per_hour": 2}], ids=str)
@pytest.mark.parametrize(
    ("scope", "name", "inside", "outside"),
    [
        ("browser", "This browser", ANN._replace(address="192.0.2.9"), BOB._replace(address=ANN.address)),
        ("address", "Your network", BOB._replace(address=f"::ffff:{ANN.address}"), BOB),
        ("server", "This server", BOB, None),
    ],
)
def test_a_limit_refuses_and_pushes_nothing_out(allow, limit, scope, name, inside, outside):
    allow(scope, **limit)
    content = bytes(MEGABYTE // 2)
    first = [make(content=content) for _ in range(2)]
    with pytest.raises(InputError, match=name):
        make(inside)
    if outside:
        make(outside)
    assert [shares.read(share.id) for share in first] == [content] * 2


def test_addresses_of_one_ipv6_network_count_as_one(allow):
    allow("address", kept=1)
    make(Maker("a", "2001:db8:0:1::1"))
    make(Maker("b", "2001:db8:0:2::1"))
    with pytest.raises(InputError, match="Your network"):
        make(Maker("c", "2001:db8:0:1::2"))


def test_withdrawing_makes_room_but_does_not_undo_the_rate(allow, wait):
    allow("browser", kept=1, per_hour=2)
    for _ in range(2):
        share = make()
        shares.withdraw(share.id, ANN.key(share.id))
    with pytest.raises(InputError, match="Try again in 60 minutes"):
        make()
    wait(expiry.HOUR)
    make()
    wait(expiry.DAY)
    assert [make()] == shares.made_by(ANN)


def test_a_class_on_one_address_all_share_at_once():
    with ThreadPoolExecutor(60) as pool:
        made = list(pool.map(lambda seat: make(Maker(f"seat {seat}", "192.0.2.1"), bytes([seat])), range(60)))
    assert [shares.read(share.id)[0] for share in made] == list(range(60))


def test_a_nearly_full_disk_is_left_alone(monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: types.SimpleNamespace(free=100 * MEGABYTE))
    with pytest.raises(InputError, match="nearly full"):
        make()

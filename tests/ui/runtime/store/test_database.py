import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import platformdirs
import pytest

from engine import InputError, open_analysis
from ui.analyses.classroom.plans import Poll, from_stored
from ui.analyses.classroom.population import Hidden
from ui.runtime.store import Maker, activities, database, expiry, shares, sweep

ROOT = Path(__file__).parents[4]
ANN = Maker("ann's secret")
pytestmark = pytest.mark.usefixtures("store_folder")


def make():
    return shares.create(b"content", ANN, title="", days=1)


def test_the_file_is_made_only_when_something_is_stored(store_folder):
    sweep()
    assert shares.made_by(ANN) == activities.made_by(ANN) == []
    for attempt in (lambda: shares.read("x"), lambda: shares.withdraw("x", "y"), lambda: activities.read("x")):
        with pytest.raises(InputError, match="has expired"):
            attempt()
    assert not store_folder.exists()
    make()
    if os.name == "posix":
        assert (store_folder.stat().st_mode | database.path().stat().st_mode) & 0o077 == 0
    with closing(sqlite3.connect(database.path())) as db:
        assert db.execute("SELECT * FROM pragma_user_version, pragma_journal_mode").fetchone() == (1, "wal")


def test_it_lives_in_the_users_data_folder(monkeypatch):
    monkeypatch.delenv("BOOTLAB_STORE")
    assert database.path().parent == platformdirs.user_data_path("bootlab", appauthor=False)


def test_turned_off_it_neither_reads_nor_writes(monkeypatch):
    share = make()
    monkeypatch.setenv("BOOTLAB_NO_STORE", "1")
    for attempt in (make, lambda: shares.read(share.id), lambda: activities.create({}, ANN)):
        with pytest.raises(InputError, match="turned off"):
            attempt()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("PRAGMA user_version = 2", "newer Bootlab"),
        ("PRAGMA application_id = 0", "another program"),
        ("", "not a data"),
    ],
)
def test_a_newer_foreign_or_damaged_file_is_refused_and_left_alone(change, words):
    share = make()
    with closing(sqlite3.connect(database.path())) as db:
        db.execute(change)
    if not change:
        database.path().write_bytes(b"Some other file. " * 100)
    before = database.path().read_bytes()
    sweep()
    for attempt in (make, lambda: shares.read(share.id)):
        with pytest.raises(InputError, match=words):
            attempt()
    assert database.path().read_bytes() == before


def test_a_folder_that_cannot_be_made_is_explained(store_folder):
    store_folder.write_text("a file in the way")
    with pytest.raises(InputError, match="another folder with --store"):
        make()


WRITER = """
import sys
from engine import InputError
from ui.runtime.store import Maker, shares
print("ready", flush=True)
input()
for turn in range(30):
    for secret in ("one browser", f"{sys.argv[1]} {turn}"):
        try:
            print(secret, shares.create(secret.encode() * 999, Maker(secret), title="", days=1).id, sep=",")
        except InputError as error:
            assert "This browser" in str(error), error
"""


@pytest.mark.slow
def test_two_processes_set_it_up_and_keep_one_limit_between_them():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": ROOT}
    writers = [subprocess.Popen([sys.executable, "-c", WRITER, name], **pipes) for name in "ab"]
    assert [writer.stdout.readline() for writer in writers] == ["ready\n"] * 2
    for writer in writers:
        print(file=writer.stdin, flush=True)
    made = [line.split(",") for writer in writers for line in writer.communicate()[0].splitlines()]
    assert [writer.returncode for writer in writers] == [0, 0]
    assert len(made) == 60 + shares.LIMITS.browser.kept
    assert all(shares.read(id) == secret.encode() * 999 for secret, id in made)


def test_a_store_of_version_1_still_reads(store_folder, monkeypatch):
    store_folder.mkdir()
    with closing(sqlite3.connect(database.path())) as db:
        db.executescript(Path(__file__).with_name("version_1.sql").read_text())
    monkeypatch.setattr(expiry, "now", lambda: 1_800_000_000)
    (share,), (poll, intervals) = shares.made_by(ANN), activities.made_by(ANN)
    assert list(open_analysis(shares.read(share.id)).table.frame["dose"]) == [1, 4, 9]
    assert from_stored(poll.plan) == Poll("Which is wider?", options=("Efron's", "Rubin's"))
    assert activities.read_own(intervals.id, "a student")[1].answer == [70.5, 81.25]
    # A class that is under way must keep its truth and its samples.
    hidden = Hidden(from_stored(intervals.plan), intervals.seed)
    assert (hidden.truth, hidden.sample("a student")[:3]) == (57.74, [49.3, 64.6, 47.4])
    activities.set_state(poll.id, ANN.key(poll.id), "revealed")
    shares.withdraw(share.id, ANN.key(share.id))

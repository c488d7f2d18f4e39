"""Links that carry data, between separate browser profiles."""

import sys

import numpy as np
import pytest
from playwright.sync_api import expect

import harness

pytestmark = pytest.mark.slow
SALARIES = "salary\n" + "\n".join(str(1000 + 7 * i**2) for i in range(20))
# The server kills itself when a large share has reached SQLite's log, and is not yet committed.
DOOMED = """
import os, sqlite3, sys, psutil
from streamlit.web import cli

def connect(path, real=sqlite3.connect, **options):
    def watch(action, name, *_):
        if name == "COMMIT" and os.path.exists(log := f"{path}-wal") and os.path.getsize(log) > 100_000:
            psutil.Process().kill()
        return sqlite3.SQLITE_OK

    db = real(path, **options)
    db.execute("PRAGMA cache_size = 5")
    db.set_authorizer(watch)
    return db

sqlite3.connect = connect
cli.main(["run", "app.py", f"--server.port={sys.argv[1]}", "--server.headless=true"])
"""


def open_sharing(visitor):
    visitor.click("Share")
    visitor.click("With the data", role="radio")
    return visitor.page.get_by_test_id("stPopoverBody")


def make_link(visitor):
    visitor.click("Make the link")
    return visitor.page.get_by_test_id("stCode").inner_text().strip().removeprefix(visitor.url)


def reload(visitor):
    with visitor.rerun():
        visitor.page.reload()


def shows_a_dead_link(visitor):
    return "no longer works" in visitor.text and not visitor.page.locator(".bl-chart, .bl-table, .bl-answer").count()


def test_a_share_opens_elsewhere_until_its_maker_withdraws_it(visit):
    maker = visit("bayesian_bootstrap")
    maker.upload(SALARIES, "pay.csv")
    maker.type("a", 7.5)
    numbers, panel = maker.table(), open_sharing(maker)
    assert "pay.csv" in panel.inner_text() and "Anyone who has the link" in panel.inner_text()
    link = make_link(maker)
    assert panel.get_by_alt_text("QR code").count() == 1 and len(link) < 60

    guest = visit(link)
    assert guest.table() == numbers and "salary" in guest.text
    guest.type("a", 50)
    changed = guest.table()
    reload(guest)
    expect(guest.page.locator(".bl-table").first).to_be_visible()
    assert guest.table() == changed != numbers
    assert "Withdraw" not in open_sharing(guest).inner_text()

    # On a shared computer, Forget must leave the next user no way to the guest's link.
    guests_link = make_link(guest)
    with guest.page.expect_download() as note:
        guest.page.get_by_role("button", name="Save a private link").click()
    private = note.value.path().read_text().split()[-1].removeprefix(guest.url)
    guest.click("Share")
    guest.click("Save")
    expect(guest.page.get_by_text("first save its private link")).to_be_in_viewport()
    expect(guest.page.get_by_role("button", name="Forget all")).to_be_in_viewport(ratio=1)
    with guest.rerun(), guest.page.expect_event("load"):
        guest.page.get_by_role("button", name="Forget all").click()
    expect(guest.page.locator(".bl-table").first).to_be_visible()
    assert "pay.csv" not in open_sharing(guest).inner_text()
    guest.open(private).click("Withdraw the link")
    assert "is withdrawn" in guest.text and guests_link.partition("=")[2] in guest.page.url
    assert "key=" not in guest.page.url

    stranger = visit("bayesian_bootstrap")
    assert "pay.csv" not in open_sharing(stranger).inner_text() + stranger.page.content()
    assert shows_a_dead_link(stranger.open(link[:-1]))
    assert stranger.open(link).table() == numbers  # the guest's change was to their own copy

    reload(maker)
    panel = open_sharing(maker)
    maker.click("Withdraw")
    assert "is withdrawn" in panel.inner_text()
    assert shows_a_dead_link(stranger.open(link))
    reload(stranger)
    assert shows_a_dead_link(stranger)


def test_a_share_outlives_a_server_killed_in_the_middle_of_a_write(visit, tmp_path):
    same = {"port": harness.free_port(), "store": tmp_path}
    with harness.server(lambda port: [sys.executable, "-c", DOOMED, str(port)], **same) as doomed:
        maker = visit(url=doomed.url)
        maker.upload(SALARIES, "pay.csv")
        numbers = maker.table()
        open_sharing(maker)
        link = make_link(maker)
        maker.click("Back")
        maker.page.keyboard.press("Escape")
        noise = (f"{i},{np.random.default_rng(i).bytes(3000).hex()}" for i in range(100))
        maker.upload("\n".join(["x,remark", *noise]), "large.csv")
        open_sharing(maker)
        maker.page.get_by_role("button", name="Make the link").click()
        assert doomed.wait(60) != 0 and (tmp_path / "store.sqlite-wal").stat().st_size > 100_000
        maker.page.goto("about:blank")

    with harness.server(**same) as restarted:
        assert visit(link, url=restarted.url).table() == numbers
        assert sum(file.stat().st_size for file in tmp_path.iterdir()) < 100_000  # the half-written one has gone
        panel = open_sharing(maker.open("lessons"))
        expect(panel.get_by_role("button", name="Withdraw")).to_have_count(1)
        maker.click("Withdraw")
        assert shows_a_dead_link(maker.open(link)) and "Traceback" not in restarted.log()

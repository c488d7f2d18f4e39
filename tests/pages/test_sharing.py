"""Links that carry data, without a browser."""

import re

import pytest

from driver import Driver
from engine import open_analysis
from ui.runtime.store import Maker, expiry, shares

pytestmark = pytest.mark.usefixtures("store_folder")
DATA = "dose\n" + "\n".join(str(i**2) for i in range(12))


def open_sharing(page, way="data"):
    page.app.session_state["share"], page.app.session_state["share-way"] = True, way
    return page.run()


def press(page, label):
    page.app.session_state["share"] = True  # the test client closes a popover after each run
    return page.click(label)


def make_link(page):
    return re.search(r"share=(\w+)", press(open_sharing(page), "Make the link").app.code[0].value)[1]


def is_dead(page, words="no longer works"):
    return words in page.problems()[0] and not (page.record.rows or page.record.charts or page.record.answer)


def test_a_share_is_a_frozen_saved_file_and_its_name_stays_text(store_folder):
    maker = open_sharing(Driver("bayesian_bootstrap", draws=500, v=2).upload(DATA, "<img src=x>.csv"))
    assert "<img src=x>.csv" in maker.text and not store_folder.exists()
    id, numbers = make_link(maker), maker.intervals
    assert "<img src=x" not in "".join(element.proto.body for element in maker.app.get("html"))
    assert maker.set("level", 0.8).intervals != numbers
    assert open_analysis(shares.read(id)).table.frame["dose"].sum() == 506
    # The share knows its page, whatever path the link has.
    for path in ("bayesian_bootstrap", "cox"):
        guest = Driver(path, share=id)
        assert guest.intervals == numbers and "share" not in guest.record.link


def test_an_expired_link_shows_no_example_until_asked(monkeypatch):
    id, later = make_link(Driver(draws=200, v=2).upload(DATA)), expiry.now() + 30 * expiry.DAY + 1
    monkeypatch.setattr(expiry, "now", lambda: later)
    guest = Driver(share=id)
    assert is_dead(guest) and is_dead(guest.run()) and guest.record.link["share"] == id
    assert guest.click("Go on to Bootlab without it").intervals


def test_a_share_that_cannot_be_read_says_so():
    assert is_dead(Driver(share=shares.create(b"junk", Maker("ann"), title="", days=1).id), "can't be opened")


def test_the_private_link_withdraws_after_a_click():
    id = shares.create(b"content", Maker("ann"), title="", days=1).id
    assert is_dead(Driver(withdraw=id, key=Maker("bob").key(id)).click("Withdraw the link"), "Only whoever made")
    page = Driver(withdraw=id, key=Maker("ann").key(id))
    assert shares.read(id) and "key" not in page.record.link
    assert "is withdrawn" in page.click("Withdraw the link").text and shares.made_by(Maker("ann")) == []


def test_a_refusal_is_shown_and_the_work_stays(monkeypatch):
    monkeypatch.setattr(shares, "LARGEST", 10)
    page = press(open_sharing(Driver(draws=200, v=2).upload(DATA)), "Make the link")
    assert "too large" in page.problems()[0] and page.intervals


def test_a_shared_computer_can_forget_whose_links_they_are():
    page = Driver("lessons")
    id = make_link(page)
    assert "Links made in this browser" in press(page, "Back").text
    assert "Links made in this browser" not in press(page, "Forget that they are mine").text and shares.read(id)


def test_with_the_store_off_only_settings_are_offered(monkeypatch):
    monkeypatch.setenv("BOOTLAB_NO_STORE", "1")
    page = open_sharing(Driver(draws=200, v=2).upload(DATA))
    assert "save your work as a file" in page.text and "Make the link" not in [b.label for b in page.app.button]
    assert is_dead(Driver(share="x" * 22), "turned off")

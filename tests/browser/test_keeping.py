"""Work outlasts reloads, lost connections and restarts, in the visitor's own browser or in a saved file."""

import re
import sys
from copy import copy

import pytest
from playwright.sync_api import expect

import engine as bl
import harness

pytestmark = pytest.mark.slow

PAGE = "bayesian_bootstrap?draws=500&v=2"
TRIAL = "plot;yield\n" + "\n".join(f"{i};{(i * 37 % 23) / 2:.1f}".replace(".", ",") for i in range(24))
OTHER = "height\n" + "\n".join(str(150 + i * 7 % 31) for i in range(15))
STORED = """async () => {
    const result = (request) => new Promise((done) => { request.onsuccess = () => done(request.result); });
    const database = await result(indexedDB.open("bootlab"));
    const all = (name) => result(database.transaction(name).objectStore(name).getAll());
    const [recent, files] = [await all("recent"), await all("files")];
    database.close();
    return {labels: recent.map((work) => work.label).sort(), files: files.length};
}"""
# Notes every table of results that is ever on the page, and keeps the sockets within reach.
WATCH = """window.seen = new Set(); window.sockets = [];
new MutationObserver(() => {
    const table = document.querySelector(".bl-table");
    if (table) seen.add(table.textContent);
}).observe(document, {subtree: true, childList: true});
window.WebSocket = class extends WebSocket { constructor(...given) { super(...given); sockets.push(this); } };"""


def stored(visitor):
    visitor.page.evaluate("() => window.blKeeper.queue")
    return visitor.page.evaluate(STORED)


def results(visitor):
    return visitor.page.locator(".bl-table").first


def at_work(visitor):
    """Upload, and set something general and something in the data's units. Gives the numbers."""
    visitor.context.add_init_script(WATCH)
    visitor.upload(TRIAL, "trial.csv")
    visitor.type("seed", 7)
    visitor.type("above", 8.25)
    visitor.page.evaluate("() => window.blKeeper.queue")
    return results(visitor).text_content()


def is_back(visitor, numbers):
    expect(results(visitor)).to_have_text(numbers)
    expect(visitor.control("above").locator("input")).to_have_value("8.25")
    assert visitor.page.evaluate("seen.size") == 1, "other numbers were shown on the way"


def in_tab(visitor, page):
    other = copy(visitor)
    other.page = page
    page.on("websocket", lambda channel: channel.on("framereceived", other._note_frame))
    return other


def test_reload_tabs_and_forget(visit):
    first = visit(PAGE)
    assert stored(first) == {"labels": [], "files": 0} and first.runs == 1
    numbers = at_work(first)
    assert first.runs == 4 and "data=own" in first.page.url and not re.search("yield|8.25", first.page.url)
    first.page.reload()
    is_back(first, numbers)

    second = in_tab(first, first.context.new_page()).open(PAGE)
    expect(second.page.get_by_role("button", name="Continue trial.csv")).to_be_visible()
    assert results(second).text_content() != numbers and "data=own" not in second.page.url
    second.upload(OTHER, "other.csv")
    assert stored(second) == {"labels": ["other.csv", "trial.csv"], "files": 2}
    others = results(second).text_content()
    second.page.reload()
    expect(results(second)).to_have_text(others)
    second.page.close()

    with first.page.expect_popup() as opened:  # which copies sessionStorage, as duplicating a tab does
        first.page.evaluate("open(location.href)")
    twin = in_tab(first, opened.value)
    expect(results(twin)).to_have_text(numbers)
    twin.control("above").locator("input").fill("2")
    twin.page.keyboard.press("Enter")
    twin.page.wait_for_function('/"value": 2\\b/.test(blKeeper.work.manifest)')
    twin.page.close()
    first.page.reload()
    is_back(first, numbers)

    third = in_tab(first, first.context.new_page()).open("lessons")
    third.page.get_by_role("button", name="Continue trial.csv").click()
    expect(results(third)).to_have_text(numbers)
    third.click("Save")
    with third.page.expect_event("load"):
        third.page.get_by_role("button", name="Forget all").click()
    expect(results(third)).not_to_have_text(numbers)
    assert stored(third) == {"labels": [], "files": 0} and "trial" not in third.page.evaluate(
        "JSON.stringify(sessionStorage)"
    )
    assert not first.errors


def test_settings_of_other_pages_and_a_carried_prior_outlast_a_reload(visit):
    visitor = visit("prior_choice?draws=200&v=2")
    visitor.context.add_init_script(WATCH)
    visitor.click("Use this prior on the other pages")
    visitor.go("Five statisticians")
    numbers = results(visitor).text_content()
    stored(visitor)
    visitor.page.reload()
    expect(results(visitor)).to_have_text(numbers)
    assert visitor.page.evaluate("seen.size") == 1
    visitor.go("Choosing the prior", "Priors and models")
    assert "draws=200" in visitor.page.url


def test_expired_work_is_deleted_and_the_file_is_asked_for(visit):
    visitor = visit(PAGE)
    visitor.upload(TRIAL, "trial.csv")
    assert stored(visitor)["files"] == 1
    visitor.context.add_init_script("const now = Date.now; Date.now = () => now() + 7.1 * 864e5")
    visitor.page.reload()
    expect(visitor.page.get_by_role("alert")).to_contain_text("could not be brought back")
    assert stored(visitor) == {"labels": [], "files": 0} and not results(visitor).count()
    visitor.click("Go on with an example")
    assert results(visitor).count() and "data=own" not in visitor.page.url


@pytest.mark.parametrize(
    "fault",
    [
        "Object.defineProperty(window, 'indexedDB', {get() { throw new DOMException('', 'SecurityError'); }})",
        "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError'); }",
    ],
    ids=["off", "full"],
)
def test_without_storage_the_file_is_asked_for_and_brings_the_settings_back(browser, server, fault):
    visitor = harness.Visitor(browser, server.url)
    visitor.context.add_init_script(fault)
    numbers = at_work(visitor.open(PAGE))
    assert "a reload will lose your data" in visitor.text
    visitor.page.reload()
    expect(visitor.page.get_by_role("alert")).to_contain_text("“trial.csv” could not be brought back")
    visitor.upload(TRIAL, "renamed.csv")
    is_back(visitor, numbers)
    assert not visitor.errors
    visitor.context.close()


def test_saved_file_opens_in_a_fresh_profile_and_a_damaged_one_changes_nothing(visit, tmp_path):
    author = visit(PAGE)
    numbers = at_work(author)
    author.click("Save")
    author.page.get_by_role("textbox", name="Title").fill("Barley <b>2024</b>")
    author.page.get_by_role("textbox", name="Notes").fill("Plot 3 *flooded*.")
    with author.page.expect_download() as download:
        author.page.get_by_role("button", name="Save as").click(delay=250)
    download.value.save_as(path := tmp_path / "barley.bootlab")
    assert download.value.suggested_filename == "Barley b 2024 b.bootlab"
    saved = bl.open_analysis(path)
    assert (saved.title, saved.notes, saved.settings["above"]) == ("Barley <b>2024</b>", "Plot 3 *flooded*.", 8.25)

    reader = visit(author.page.url.removeprefix(author.url))
    expect(reader.page.get_by_role("alert")).to_contain_text("the link doesn't carry them")
    assert not results(reader).count()
    reader.go("Lessons")
    reader.click("Go on with an example")
    reader.click("Save")
    reader.page.locator(".st-key-open-analysis input").set_input_files(path)
    expect(results(reader)).to_have_text(numbers)
    assert "Barley <b>2024</b>" in reader.text
    reader.upload(path.read_bytes()[:-40], "cut.bootlab")
    assert "It is damaged" in reader.text and results(reader).text_content() == numbers


def test_lost_connection_restart_and_bootlab_open(browser, tmp_path):
    port, data = harness.free_port(), tmp_path / "other.csv"
    data.write_text(OTHER)

    def reconnects(visitor, session):
        visitor.page.wait_for_function("old => blKeeper.path !== old && blKeeper.data.replies", arg=session)

    plain = [sys.executable, "-m", "streamlit", "run", "app.py", f"--server.port={port}", "--server.headless=true"]
    with harness.server(lambda port: [*plain, "--server.disconnectedSessionTTL=1"], port=port) as server:
        visitor, hasty = harness.Visitor(browser, server.url), harness.Visitor(browser, server.url)
        visitor.context.add_init_script(WATCH)
        numbers = at_work(visitor.open(PAGE))
        session = visitor.page.evaluate("seen.clear(), blKeeper.path")
        visitor.context.set_offline(True)
        visitor.page.evaluate("sockets.forEach((socket) => socket.close())")
        at_work(hasty.open(PAGE))
        visitor.page.wait_for_timeout(1500)  # the session's life, whatever the line above took
        visitor.context.set_offline(False)
        reconnects(visitor, session)
        is_back(visitor, numbers)

        session = visitor.page.evaluate("blKeeper.path")
        hasty.page.route("**/bootlab/work/**", lambda route: (server.kill(), server.wait(), route.abort()), times=1)
        hasty.page.locator("[class*=st-key-upload] input[type=file]").first.set_input_files(data)
        hasty.page.wait_for_function("blKeeper.work.label === 'other.csv'")
        assert stored(hasty) == {"labels": ["trial.csv"], "files": 1}

    opening = [sys.executable, "-m", "bootlab", "open", str(data), "--port", str(port), "--no-browser"]
    with harness.server(lambda _: opening, port=port) as server:
        reconnects(visitor, session)
        is_back(visitor, numbers)
        expect(hasty.page.get_by_role("alert")).to_contain_text("“other.csv” could not be brought back")
        hasty.page.get_by_role("button", name="Continue trial.csv").click()
        expect(results(hasty)).to_have_text(numbers)

        hasty.open(re.search(r"\?open=\w+", server.log())[0])
        expect(hasty.page.get_by_test_id("stMain")).to_contain_text("other.csv")
        assert "/data?data=own" in hasty.page.url
        assert "other.csv" not in visitor.open("").text
        assert "Traceback" not in server.log()
    for one in (visitor, hasty):
        one.context.close()

"""A real server on loopback, and a visitor to it in a real Chromium."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
PATIENCE = 90_000  # milliseconds; only a failing test waits this long
# Chromium's own calls home are switched off, and no name but the loopback address resolves.
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_AT_REST = """() => document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')
    && document.querySelector('.bl-title')
    && [...document.querySelectorAll('[class*=st-key-chart-]')].map(place => place.querySelector('.bl-chart'))
        .every(chart => chart && chart.shown === chart.wanted)"""

expect.set_options(timeout=PATIENCE)


def find_chromium():
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the first is the lightest
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def server(command=None, cwd=ROOT, *, port=None, store=None, path=""):
    """Yield a cold server's process, with `url` and `log()`. `command` gives the command line for a port.

    Its store is a new, empty one. To restart a server, give both the same `port` and `store` folder.
    """
    port = port or free_port()
    default = [sys.executable, "-m", "streamlit", "run", "app.py", f"--server.port={port}", "--server.headless=true"]
    with tempfile.TemporaryDirectory() as folder, open(log := Path(folder) / "log", "w") as output:
        environment = os.environ | {"PYTHONUTF8": "1", "BOOTLAB_STORE": str(store or Path(folder) / "store")}
        process = subprocess.Popen(
            command(port) if command else default, cwd=cwd, stdout=output, stderr=output, env=environment
        )
        process.url, process.log = f"http://127.0.0.1:{port}{path}", lambda: log.read_text(encoding="utf-8")
        try:
            _wait_for(process)
            yield process
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def _wait_for(process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(PATIENCE // 200):
        assert process.poll() is None, process.log()
        try:
            direct.open(f"{process.url}/_stcore/health", timeout=5).close()
            return
        except OSError:
            time.sleep(0.2)
    raise TimeoutError(process.log())


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_FLAGS)
        yield browser
        browser.close()


class Visitor:
    """A fresh browser profile. `page` is Playwright's; each action here waits until the app is at rest again."""

    goes_ahead = True

    def __init__(self, browser, url, *, size=(1366, 768), theme="light"):
        self.url, self.foreign_requests, self.errors, self.runs = url, [], [], 0
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]}, color_scheme=theme)
        self.context.set_default_timeout(PATIENCE)
        self.context.on("request", self._note_request)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("websocket", lambda channel: channel.on("framereceived", self._note_frame))

    def _note_request(self, request):
        if urlsplit(request.url).scheme in ("http", "https") and not request.url.startswith(self.url):
            self.foreign_requests.append(request.url)

    def _note_frame(self, frame):
        from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

        message = ForwardMsg.FromString(frame)
        self.runs += message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY

    @contextmanager
    def rerun(self):
        """For an action that makes the page run again."""
        before = self.runs
        yield
        for _ in range(PATIENCE // 25):
            if self.runs > before:
                break
            self.page.wait_for_timeout(25)
        else:
            raise TimeoutError("The page did not run again.")
        for _ in range(2):
            self.page.wait_for_timeout(100)
            self.page.wait_for_function(_AT_REST)
        # On a slow machine any job may count as heavy, and no test should depend on that.
        if self.goes_ahead and self.page.get_by_role("button", name="Go ahead").count():
            self.click("Go ahead")

    def open(self, path=""):
        with self.rerun():
            self.page.goto(f"{self.url}/{path.lstrip('/')}")
        return self

    def go(self, title, section=None):
        """Through the navigation bar, which keeps the session."""
        if section:
            self.page.get_by_test_id("stTopNavSection").filter(has_text=section).locator("visible=true").first.click()
        links = self.page.locator("[data-testid=stTopNavLink], [data-testid=stTopNavDropdownLink]")
        with self.rerun():
            links.filter(has_text=title).locator("visible=true").first.click()

    def unfold(self, title):
        self.page.locator("details:not([open]) > summary", has_text=title).first.click()
        self.page.wait_for_timeout(600)
        self.page.wait_for_function(_AT_REST)  # a section of settings runs the page to get its controls

    def upload(self, content, name="data.csv"):
        if self.page.locator("details:not([open]) > summary", has_text="Use your own data").count():
            self.unfold("Use your own data")
        raw = content.encode() if isinstance(content, str) else content
        with self.rerun():
            file = {"name": name, "mimeType": "application/octet-stream", "buffer": raw}
            self.page.locator("[class*=st-key-upload] input[type=file]").first.set_input_files(file)

    def control(self, id):
        return self.page.locator(f"[class*='st-key-{id}-']")

    def type(self, id, value):
        box = self.control(id).locator("input:not([type=range])").first
        box.fill(str(value))
        with self.rerun():
            box.press("Enter")

    def slide(self, id, steps=1):
        """Move a slider by keyboard."""
        for _ in range(abs(steps)):
            with self.rerun():
                self.control(id).get_by_role("slider").first.press("ArrowRight" if steps > 0 else "ArrowLeft")

    def choose(self, id, option):
        control = self.control(id).first
        listed = control.get_by_role("combobox").count()
        if listed:
            control.get_by_role("combobox").click()
            control.get_by_role("combobox").fill(option)
        with self.rerun():
            (self.page.get_by_role("option") if listed else control).get_by_text(option, exact=True).first.click()

    def click(self, name, role="button"):
        with self.rerun():
            self.page.get_by_role(role, name=name).locator("visible=true").first.click()

    def traces(self, chart):
        """What the chart really draws, by trace name."""
        read = "plot => plot._fullData.map(t => [t.name, {x: Array.from(t.x ?? []), y: Array.from(t.y ?? [])}])"
        return dict(self.page.locator(f".st-key-chart-{chart} .js-plotly-plot").evaluate(read))

    def table(self, index=0):
        """The cells of a table of results, by the first of each row."""
        rows = self.page.locator(".bl-table").nth(index).locator("tbody tr").all()
        cells = [row.locator("td").all_inner_texts() for row in rows]
        return {row[0]: row[1:] for row in cells}

    @property
    def text(self):
        return self.page.get_by_test_id("stMain").inner_text()

    def screenshot(self, path, height=None):
        """`height` enlarges the window first, to take in the whole page."""
        if height:
            self.page.set_viewport_size({"width": self.page.viewport_size["width"], "height": height})
        self.page.wait_for_timeout(400)
        self.page.screenshot(path=path)

"""A full server says so, and a quiet one forgets those who have left."""

import json
import sys
import time

import pytest
from playwright.sync_api import expect

import harness

pytestmark = pytest.mark.slow

# The real server, with a thread that writes down what it holds.
WATCHED = """
import json, os, sys, threading, time
from streamlit.runtime import Runtime
from streamlit.web import cli

def watch(path):
    while not time.sleep(0.1):
        if Runtime.exists():
            from ui.runtime import cache, transfer, uploads
            with cache.shared._lock:
                frames = [getattr(value, "frame", ()) for value, _ in cache.shared._entries.values()]
            held = {"bytes": uploads.held(), "visitors": len(transfer.all_open())}
            with open(path + ".new", "w") as file:
                json.dump(held | {"tables": sum("secret" in frame for frame in frames)}, file)
            os.replace(path + ".new", path)

threading.Thread(target=watch, args=[sys.argv[1]], daemon=True).start()
cli.main(["run", "app.py", "--server.headless=true", "--server.disconnectedSessionTTL=2", sys.argv[2]])
"""


def table(megabytes):
    return "secret,remark\n" + "".join(f"{i % 7},{'x' * int(megabytes * 2**20 / 40)}\n" for i in range(40))


def test_a_full_server_says_so_and_a_quiet_one_forgets(visit, tmp_path, monkeypatch):
    def comes_to(wanted):
        for _ in range(harness.PATIENCE // 100):
            if wanted(held := json.loads(report.read_text())):
                return
            time.sleep(0.1)
        raise AssertionError(held)

    monkeypatch.setenv("BOOTLAB_UPLOAD_MB", "1")
    report = tmp_path / "held.json"
    with harness.server(lambda port: [sys.executable, "-c", WATCHED, report, f"--server.port={port}"]) as server:
        visitor = visit("two_samples", url=server.url)
        visitor.upload(table(1.5), "large.csv")
        expect(visitor.page.locator(".st-key-refusal")).to_contain_text("no room for your file of 1.5 MB")
        expect(visitor.page.locator(".bl-title")).to_have_text("Two samples")

        visitor.upload(table(0.6), "small.csv")
        expect(visitor.page.locator(".st-key-refusal")).to_have_count(0)
        comes_to(lambda held: held["bytes"] == len(table(0.6)) and held["tables"] > 0)

        visitor.context.close()
        comes_to(lambda held: held == {"bytes": 0, "visitors": 0, "tables": 0})
        assert "Traceback" not in server.log()

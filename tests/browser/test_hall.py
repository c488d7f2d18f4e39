"""Two processes behind a real nginx, under a sub-path."""

import os
import signal
import time
import urllib.request
from contextlib import contextmanager
from urllib.parse import urlsplit

import psutil
import pytest
from bootlab.cli.hall import find_nginx
from playwright.sync_api import expect

from hall import hall

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (find_nginx() or os.environ.get("CI")), reason="It needs nginx."),
]
# Past the one megabyte that nginx takes by default.
SALARIES = "salary,remark\n" + "\n".join(f"{1000 + 7 * i**2},{f'word{i} ' * 9000}" for i in range(20))


def process_of(visitor):
    return next(int(c["value"]) for c in visitor.context.cookies() if c["name"].startswith("bootlab_process"))


def wait_until(visitor, condition):
    until = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < until
        visitor.page.wait_for_timeout(100)


def is_listening(process):
    return any(connection.status == psutil.CONN_LISTEN for connection in process.net_connections())


@contextmanager
def held_still(process):
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def test_visitors_carry_on_when_their_process_dies(visit):
    with hall(2, "/stats/lab") as running:
        teacher, student = visit("classroom", url=running.url), visit("classroom", url=running.url, size=(390, 664))
        hers, his = process_of(teacher), process_of(student)
        assert {hers, his} == {1, 2}  # though they have one address

        teacher.click("Open the activity")
        assert f"{urlsplit(running.url).netloc}/stats/lab/classroom" in teacher.text
        student.page.get_by_role("textbox").fill(teacher.page.locator(".bl-code").inner_text())
        student.click("Join")
        student.page.get_by_role("button", name="Hand in").click()
        expect(teacher.page.locator(".bl-answer")).to_contain_text("1 interval handed in")

        teacher.go("Five statisticians")
        teacher.upload(SALARIES, "pay.csv")
        numbers = teacher.table()
        teacher.click("Share")
        teacher.click("With the data", role="radio")
        teacher.click("Make the link")
        link = teacher.page.get_by_test_id("stCode").inner_text().strip()
        assert link.startswith(running.url)
        assert {c["path"] for c in teacher.context.cookies() if "bootlab" in c["name"]} == {"/stats/lab/"}
        teacher.click("Share")
        assert student.open(link.removeprefix(running.url)).table() == numbers and process_of(student) == his
        teacher.page.evaluate("blKeeper.queue")

        victim, session = running.processes()[hers], teacher.page.evaluate("blKeeper.path")
        with held_still(running):  # so that she must move, however fast her process would be back
            victim.kill()
            teacher.page.wait_for_function(
                "old => blKeeper.path !== old && blKeeper.data.work?.files.length", arg=session
            )
            wait_until(teacher, lambda: teacher.page.locator(".bl-table").count() and teacher.table() == numbers)
        assert process_of(teacher) == his

        # Her uploads must follow her WebSocket, and not go back to the process that has started again.
        wait_until(teacher, lambda: (new := running.processes().get(hers)) and new != victim and is_listening(new))
        teacher.upload("height\n" + "\n".join(str(150 + 3 * i) for i in range(12)), "heights.csv")
        assert "height" in teacher.text and teacher.errors == student.errors == []
        direct, seats = urllib.request.build_opener(urllib.request.ProxyHandler({})), set()
        for _ in range(2):
            with direct.open(f"{running.url}/_stcore/health") as answer:
                seats |= {c.split(";")[0][-1] for c in answer.headers.get_all("Set-Cookie") if "bootlab_process" in c}
        assert seats == {"1", "2"}

        family = psutil.Process(running.pid).children(recursive=True)
        running.send_signal(signal.SIGINT)
        assert running.wait(60) == 0 and not any(process.is_running() for process in family)
        said = running.log().splitlines()[2:]
        assert said == [f"bootlab: process {hers} ended with status -9, and is starting again."]

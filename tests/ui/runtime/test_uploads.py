"""The gate before all uploads, with senders and a server that the test controls."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from ui.runtime import departures, streamlit_internals, transfer, uploads
from ui.server import upload_room

MB = 2**20


class Server:
    def __init__(self, monkeypatch):
        self.files, self.reading, self.most_at_once, self.rerun = [], 0, 0, []
        monkeypatch.setattr(streamlit_internals, "uploaded_files", lambda: list(self.files))
        monkeypatch.setattr(streamlit_internals, "is_connected", lambda session: session == "here")
        monkeypatch.setattr(streamlit_internals, "run_again", self.rerun.append)
        monkeypatch.setattr(departures, "make_room", lambda: None)
        self.mine = transfer.Transfer()
        self.mine.session = "here"
        monkeypatch.setattr(transfer, "all_open", lambda: [self.mine])
        self.gate = uploads.Gate(self.app, 30 * MB)

    async def app(self, scope, receive, send):
        self.reading += 1
        self.most_at_once = max(self.most_at_once, self.reading)
        try:
            self.files.append((await receive())["body"])
        finally:
            self.reading -= 1
        await send({"type": "http.response.start", "status": 204})

    async def put(self, size, *, takes=0.0, work=False, stated=True):
        async def receive():
            await asyncio.sleep(takes)
            return {"type": "http.request", "body": bytes(size)}

        async def send(message):
            sent.append(message)

        path = f"/lab/bootlab/work/{self.mine.token}/key" if work else "/lab/_stcore/upload_file/here/id"
        sent, headers = [], [(b"content-length", b"%d" % size)] * stated
        await self.gate({"type": "http", "method": "PUT", "path": path, "headers": headers}, receive, send)
        return sent[0]["status"]

    def take(self, *puts):
        async def together():
            return await asyncio.gather(*puts)

        with ThreadPoolExecutor(1) as apart:  # Playwright may have a loop running in this thread
            return apart.submit(asyncio.run, together()).result()


@pytest.fixture
def server(monkeypatch):
    return Server(monkeypatch)


def test_large_files_take_turns_and_all_arrive(server):
    assert server.take(*(server.put(2 * MB, takes=0.01, work=i % 2) for i in range(12))) == [204] * 12
    assert server.most_at_once == uploads.AT_ONCE and not server.mine.refusal


@pytest.mark.parametrize("work", [False, True])
def test_files_under_way_count_towards_the_room(server, work):
    assert server.take(*(server.put(12 * MB, takes=0.01, work=work) for _ in range(3))) == [204, 204, 503]
    assert "no room for your file of 12.0 MB" in server.mine.refusal and "30 MB" in server.mine.refusal
    assert server.rerun == ["here"]
    assert server.take(server.put(MB)) == [204] and not server.mine.refusal


def test_a_file_counts_wherever_it_is_held_but_only_once(server):
    server.files.append(in_use := bytes(10 * MB))
    server.mine.offered, server.mine.received = {"a": in_use, "b": bytes(2 * MB)}, {"c": bytes(MB)}
    assert uploads.held() == 13 * MB


def test_a_file_of_unstated_size_counts_as_the_largest(server):
    assert server.take(server.put(1, stated=False)) == [503]


def test_those_who_have_left_make_room(server, monkeypatch):
    server.files.append(bytes(29 * MB))
    monkeypatch.setattr(departures, "make_room", server.files.clear)
    assert server.take(server.put(5 * MB)) == [204]


def test_stalled_senders_hold_up_no_small_file_and_lose_their_turns(server, monkeypatch):
    monkeypatch.setattr(uploads, "_LONGEST_WAIT", 0.01)
    monkeypatch.setattr(uploads, "_LONGEST_SILENCE", 1.0)
    stalled = [server.put(2 * MB, takes=600) for _ in range(uploads.AT_ONCE)]
    assert server.take(*stalled, server.put(2 * MB), server.put(1000)) == [503] * uploads.AT_ONCE + [503, 204]
    assert "stopped arriving" in server.mine.refusal
    assert server.gate.promised == 0 and not server.gate.turns.locked()


def test_a_room_that_is_no_number_is_named(monkeypatch):
    monkeypatch.setenv("BOOTLAB_UPLOAD_MB", "1GB")
    with pytest.raises(SystemExit, match="BOOTLAB_UPLOAD_MB must be a whole number of megabytes, not 1GB"):
        upload_room()

"""The shipped configuration in a real nginx, with a small stand-in for the dashboard."""

import base64
import http.client
import json
import os
import shutil
import ssl
import subprocess
import threading
import types
from contextlib import closing, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from bootlab.cli import _parser, hall, main, serve

import harness
from engine.data import MAX_SAVED_BYTES

needs_nginx = pytest.mark.skipif(not (hall.find_nginx() or os.environ.get("CI")), reason="It needs nginx.")


class Echo(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        size = left = int(self.headers.get("Content-Length", 0))
        while left:
            left -= len(self.rfile.read(min(left, 2**20)))
        self.send_response(200)
        self.send_header("Cache-Control", "public, max-age=1000")
        self.end_headers()
        self.wfile.write(json.dumps({"size": size, **self.headers}).encode())

    do_PUT = do_GET

    def log_message(self, *_):
        pass


@contextmanager
def proxy(folder, *flags, trust=None):
    """Yield a function that makes a request, and the paths that have got through."""
    port = harness.free_port()

    def ask(path, method="GET", body=None, plain=False, **headers):
        kind, more = (
            (http.client.HTTPSConnection, {"context": trust})
            if trust and not plain
            else (http.client.HTTPConnection, {})
        )
        with closing(kind("127.0.0.1", port, timeout=60, **more)) as connection:
            connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
            answer = connection.getresponse()
            return answer.status, answer.headers, answer.read()

    with ThreadingHTTPServer(("127.0.0.1", 0), Echo) as behind:
        behind.asked = []
        threading.Thread(target=behind.serve_forever, args=(0.02,), daemon=True).start()
        place = serve.Place("127.0.0.1", port, [])
        hall.configure(folder, _parser().parse_args(["hall", *flags]), place, [behind.server_port])
        nginx = hall._Child("nginx", [hall.find_nginx(), "-p", str(folder), "-c", str(folder / "nginx.conf")])
        try:
            hall._wait_for(nginx, "127.0.0.1", port)
            yield ask, behind.asked
        finally:
            nginx.kill()
            behind.shutdown()


@needs_nginx
def test_what_nginx_passes_on_keeps_and_refuses(tmp_path):
    with proxy(tmp_path, "--path", "stats/") as (ask, asked):
        assert [ask(path)[1]["Location"] for path in ("/", "/stats?v=2")] == ["/stats/", "/stats/?v=2"]
        assert json.loads(ask("/stats/up", "PUT", bytes(MAX_SAVED_BYTES))[2])["size"] == MAX_SAVED_BYTES
        assert ask("/stats/up", "PUT", Content_Length=str(2 * MAX_SAVED_BYTES))[0] == 413
        seen = json.loads(ask("/stats/", Host="lab:80", Origin="http://lab:80")[2])
        assert (seen["Host"], seen["X-Forwarded-For"]) == ("lab:80", "127.0.0.1")
        assert ask("/stats/_stcore/stream", Origin="http://localhost:1")[0] == 403
        for path in ("/stats/static/a.js", "/stats/media/data.csv") * 2:
            assert ask(path)[0] == 200
        assert asked[-3:] == ["/stats/static/a.js", "/stats/media/data.csv", "/stats/media/data.csv"]


@needs_nginx
@pytest.mark.skipif(not shutil.which("openssl"), reason="It makes a certificate.")
def test_https_and_a_password(tmp_path):
    certificate, key, passwords = (tmp_path / f"our {name}" for name in ("certificate", "key", "passwords"))
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=lab -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    passwords.write_bytes(b"class:" + subprocess.check_output(["openssl", "passwd", "-apr1", "tea"]))
    flags = f"--certificate={certificate}", f"--key={key}", f"--passwords={passwords}"
    right, wrong = (f"Basic {base64.b64encode(words).decode()}" for words in (b"class:tea", b"class:milk"))
    with proxy(tmp_path, *flags, trust=ssl.create_default_context(cafile=certificate)) as (ask, asked):
        assert ask("/cox", plain=True, Host="lab:8")[1]["Location"] == "https://lab:8/cox"
        for path in ("/", "/_stcore/stream", "/static/a.js"):
            for given in ({}, {"Authorization": wrong}):
                status, headers, _ = ask(path, **given)
                assert status == 401 and "Set-Cookie" not in headers
        assert asked == []
        cookie = next(c for c in ask("/", Authorization=right)[1].get_all("Set-Cookie") if "bootlab_pass" in c)
        assert "Secure" in cookie and ask("/_stcore/stream", Cookie=cookie.split(";")[0])[0] == 200
        assert ask("/_stcore/stream", Cookie=cookie.split(";")[0][:-1])[0] == 401


@needs_nginx
def test_a_bad_certificate_is_refused_before_any_process_starts(monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    with pytest.raises(SystemExit, match="cannot load certificate"):
        main(["hall", f"--certificate={__file__}", f"--key={__file__}", f"--port={harness.free_port()}"])


def test_what_is_missing_is_named(monkeypatch, capsys):
    for flag, words in (("--processes=0", "from 1 to"), ("--path=/a;b", "may hold"), ("--key=absent", "can't read")):
        with pytest.raises(SystemExit):
            main(["hall", flag])
        assert words in capsys.readouterr().err
    monkeypatch.setattr(hall, "find_nginx", lambda: "nginx")
    with pytest.raises(SystemExit, match="both --certificate and --key"):
        main(["hall", f"--key={__file__}"])
    monkeypatch.setattr(hall, "find_nginx", lambda: None)
    with pytest.raises(SystemExit, match="apt install nginx-light"):
        main(["hall"])


def test_a_process_that_keeps_ending_is_started_less_and_less_often(monkeypatch):
    clock, starts = types.SimpleNamespace(monotonic=lambda: second), []
    monkeypatch.setattr(hall, "time", clock)
    second = 0
    child = hall._Child("it", [shutil.which("false")])
    for second in range(100):
        child.process.wait()
        child.keep_running()
        starts += [second] * (child.started == second)
    child.kill()
    assert starts == [0, 2, 5, 10, 19, 36, 67, 98]


def test_cores_are_shared_out_only_if_each_process_gets_one():
    assert hall.share_out([0, 1, 4, 5, 7], 2) == [[0, 4, 7], [1, 5]]
    assert hall.share_out([0, 1], 3) == hall.share_out([], 3) == [(), (), ()]


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="Only Linux keeps a process to its cores.")
def test_a_process_is_kept_to_its_cores_when_it_starts_again():
    core = max(os.sched_getaffinity(0))
    child = hall._Child("it", [shutil.which("sleep"), "60"], [core])
    try:
        first = child.process
        assert os.sched_getaffinity(first.pid) == {core}
        first.kill()
        first.wait()
        child.keep_running()
        assert child.process is not first and os.sched_getaffinity(child.process.pid) == {core}
    finally:
        child.kill()

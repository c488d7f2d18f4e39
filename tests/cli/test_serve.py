import io
import signal
import socket
import subprocess
import sys
import types

import psutil
import pytest
import segno
from bootlab import engine
from bootlab.cli import main, serve

import harness


@pytest.fixture
def started(monkeypatch):
    """The options that Streamlit would be started with. Nothing listens."""
    calls = []
    monkeypatch.setattr("streamlit.web.cli.main", lambda arguments, **_: calls.extend(arguments))
    monkeypatch.setattr(serve, "_free_port", lambda host, wanted: wanted or 8501)
    return calls


def test_version(tmp_path):
    command = [sys.executable, "-m", "bootlab", "--version"]
    assert subprocess.check_output(command, text=True, cwd=tmp_path) == f"bootlab {engine.__version__}\n"


def test_serves_on_loopback_by_default(started):
    assert main(["--no-browser", "--port", "9000"]) == 0
    assert {"--server.address=127.0.0.1", "--server.port=9000", "--server.headless=True"} <= set(started)


def test_classroom_takes_its_address_from_the_interfaces(started, monkeypatch, capsys):
    interfaces = {"lo": "127.0.0.1", "docker0": "192.0.2.1", "wlan0": "192.0.2.77", "down0": "192.0.2.9"}
    entries = {name: [types.SimpleNamespace(family=socket.AF_INET, address=a)] for name, a in interfaces.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {n: types.SimpleNamespace(isup=n != "down0") for n in entries})
    main(["--classroom"])
    assert "Students open http://192.0.2.77:8501" in capsys.readouterr().out
    assert {"--server.address=0.0.0.0", "--browser.serverAddress=192.0.2.77"} <= set(started)


def test_a_taken_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(SystemExit, match="Choose another --port"):
        main(["--port", str(taken.getsockname()[1])])


def test_the_qr_code_is_dark_on_light_in_any_terminal():
    lines = serve.terminal_qr("http://192.0.2.77:8501").split("\n")
    assert all(line.startswith("\x1b[30;107m") for line in lines)
    drawn = [[letter in dark for letter in line[9:-4]] for line in lines for dark in ("▀█", "▄█")]
    wanted = [list(map(bool, row)) for row in segno.make("http://192.0.2.77:8501").matrix_iter(border=3)]
    assert drawn[: len(wanted)] == wanted


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="It sends a POSIX signal.")
def test_ctrl_c_ends_it_quietly():
    with harness.server(lambda port: [sys.executable, "-m", "bootlab", "--no-browser", f"--port={port}"]) as running:
        running.send_signal(signal.SIGINT)
        assert running.wait(60) in (0, 130) and "Traceback" not in running.log()


def test_a_console_without_greek_letters_still_gets_the_table(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["reproduce", "efron-2011"]) == 0
    console.flush()
    assert b"published" in console.buffer.getvalue()

"""Serve a large class from several processes behind nginx."""

import argparse
import http.client
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import tomllib
import webbrowser
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from . import serve

_TEMPLATE = Path(__file__).with_name("hall.conf")
_FILES = ("certificate", "key", "passwords")
_MOST_PROCESSES = 32
_TO_START, _TO_STOP, _LONGEST_PAUSE = 300, 3, 30  # seconds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    usual = min(max(os.cpu_count() or 2, 2), 4)
    parser.add_argument(
        "--processes", type=_count, default=usual, metavar="N", help="how many (default: one for each core, 2 to 4)"
    )
    parser.add_argument("--path", type=_path, default="", help="serve under a sub-path, such as /stats")
    parser.add_argument("--name", help="this computer's name in links and QR codes (default: its address)")
    parser.add_argument("--certificate", type=_file, metavar="FILE", help="serve HTTPS, with this PEM certificate")
    parser.add_argument("--key", type=_file, metavar="FILE", help="the certificate's private key")
    parser.add_argument("--passwords", type=_file, metavar="FILE", help="ask for a password from this htpasswd file")
    parser.argument_default = argparse.SUPPRESS  # or these would undo flags that stand before the command
    serve.add_arguments(parser)


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= _MOST_PROCESSES:
        raise argparse.ArgumentTypeError(f"give a whole number from 1 to {_MOST_PROCESSES}, not {text}")
    return int(text)


def _path(text: str) -> str:
    if not re.fullmatch(r"[\w/-]*", text, re.ASCII):
        raise argparse.ArgumentTypeError(f"a path may hold letters, digits, -, _ and /, so not {text}")
    return "".join(f"/{part}" for part in text.split("/") if part)


def _file(text: str) -> Path:
    path = Path(text).expanduser().absolute()
    try:
        path.open("rb").close()
    except OSError as error:
        raise argparse.ArgumentTypeError(f"can't read {text}: {error.strerror}") from None
    return path


def find_nginx() -> str | None:
    """Debian keeps it in a folder that is on no ordinary account's PATH."""
    return shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin:/usr/local/sbin")


def _say(words: str) -> None:
    with suppress(OSError):  # the terminal may have closed
        print(f"bootlab: {words}", file=sys.stderr, flush=True)


class _Child:
    """A program that is started again when it ends: at once, and then less and less often if it keeps ending."""

    def __init__(self, name: str, command: Sequence[str], cores: Sequence[int] = ()) -> None:
        self.name, self.command, self.cores, self.pause = name, command, cores, 0.0
        self.due: float | None = None
        self._start()

    def _start(self) -> None:
        # In a session of its own, it hears no Ctrl+C, and its own children can be ended with it.
        quiet = subprocess.DEVNULL
        self.process = subprocess.Popen(self.command, stdin=quiet, stdout=quiet, start_new_session=True)
        self.started, self.due = time.monotonic(), None
        if self.cores and sys.platform == "linux":
            with suppress(OSError):  # it is only slower without
                os.sched_setaffinity(self.process.pid, self.cores)

    def keep_running(self) -> None:
        now = time.monotonic()
        if self.due is None and self.process.poll() is not None:
            self.kill()
            self.pause = self.pause if now - self.started < _LONGEST_PAUSE else 0
            when = f" in {self.pause:g} s" if self.pause else ""
            _say(f"{self.name} ended with status {self.process.returncode}, and is starting again{when}.")
            self.due, self.pause = now + self.pause, min(2 * self.pause or 1, _LONGEST_PAUSE)
        if self.due is not None and now >= self.due:
            self._start()

    def kill(self) -> None:
        if self.due is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()


@contextmanager
def _children() -> Iterator[list[_Child]]:
    """Whichever way the command is told to end, none of them outlives it."""
    children: list[_Child] = []
    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}
    for number in before:
        if number != signal.SIGHUP or before[number] != signal.SIG_IGN:  # nohup is respected
            signal.signal(number, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            yield children
    finally:
        for number in before:
            signal.signal(number, signal.SIG_IGN)
        for child in reversed(children):
            child.process.terminate()
        until = time.monotonic() + _TO_STOP
        for child in children:
            with suppress(subprocess.TimeoutExpired):
                child.process.wait(max(0, until - time.monotonic()))
            child.kill()
        for number, handler in before.items():
            signal.signal(number, handler)


def share_out(cores: Sequence[int], processes: int) -> list[Sequence[int]]:
    """Cores of their own for the processes, whose threads then don't fight each other's. None if there are too few."""
    return [cores[place::processes] if len(cores) >= processes else () for place in range(processes)]


def _spare_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


def configure(folder: Path, arguments: argparse.Namespace, place: serve.Place, ports: Sequence[int]) -> None:
    """Write `nginx.conf` in a folder that only this account can read."""
    for name in _FILES:
        if given := getattr(arguments, name):
            (folder / name).symlink_to(given)  # so that no file's name needs quoting
    uploads = tomllib.loads((serve.APP.parent / ".streamlit" / "config.toml").read_text("utf-8"))["server"]
    https = [
        "ssl_certificate certificate;",
        "ssl_certificate_key key;",
        "ssl_protocols TLSv1.2 TLSv1.3;",
        "error_page 497 https://$http_host$request_uri;",
    ]
    password = ["auth_basic $realm;", "auth_basic_user_file passwords;", "add_header Set-Cookie $pass_cookie;"]
    values: dict[str, object] = {
        # Left alone, root's nginx would change to an account that can't read this folder.
        "account": f"user {folder.owner()} {folder.group()};" if os.geteuid() == 0 else "",
        "servers": [f"server 127.0.0.1:{port} max_fails=0;" for port in ports],
        "process_of_number": [f"{number} 127.0.0.1:{port};" for number, port in enumerate(ports, 1)],
        "number_of_process": [f'"~:{port}$" {number};' for number, port in enumerate(ports, 1)],
        "listen": serve.with_port(place.host, place.port) + " ssl" * bool(arguments.certificate),
        "port": place.port,
        "path": arguments.path,
        "elsewhere": f"location / {{ return 302 {arguments.path}/; }}" if arguments.path else "",
        "megabytes": uploads["maxUploadSize"] + 1,  # Streamlit's own refusal says more than nginx's
        "https": https if arguments.certificate else "",
        "secure": "; Secure" if arguments.certificate else "",
        "password": password if arguments.passwords else "",
        "pass": secrets.token_hex(16),
    }

    def fill(found: re.Match[str]) -> str:
        value = values[found[1]]
        return "\n        ".join(value) if isinstance(value, list) else str(value)

    (folder / "nginx.conf").write_text(re.sub(r"\{\{(\w+)\}\}", fill, _TEMPLATE.read_text("utf-8")), "utf-8")


def _dashboard(port: int, path: str) -> list[str]:
    options = {
        "server.address": "127.0.0.1",
        "server.port": port,
        "server.baseUrlPath": path.strip("/"),
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
    }
    return [sys.executable, "-m", "streamlit", *serve.streamlit_arguments(options)]


def _wait_for(child: _Child, host: str, port: int, health: str | None = None) -> None:
    until = time.monotonic() + _TO_START
    while child.process.poll() is None and time.monotonic() < until:
        connection = http.client.HTTPConnection(host, port, timeout=5)
        try:
            connection.connect()
            if health is None:
                return
            connection.request("GET", health)
            if connection.getresponse().status == 200:
                return
        except (OSError, http.client.HTTPException):
            pass
        finally:
            connection.close()
        time.sleep(0.1)
    raise SystemExit(f"bootlab: {child.name} did not start. Any reason that it gave is above.")


def run(arguments: argparse.Namespace) -> int:
    if os.name != "posix":
        raise SystemExit("bootlab: hall runs on Linux and macOS. On Windows use WSL, or `bootlab --classroom`.")
    if (program := find_nginx()) is None:
        raise SystemExit(
            "bootlab: hall needs nginx, which is not installed. Get it with `sudo apt install nginx-light` or "
            "`brew install nginx`. For a smaller class, `bootlab --classroom` needs no nginx."
        )
    if bool(arguments.certificate) != bool(arguments.key):
        raise SystemExit("bootlab: HTTPS needs both --certificate and --key.")
    serve.choose_store(arguments)
    place, ports = serve.choose_place(arguments), _spare_ports(arguments.processes)
    scheme = "https" if arguments.certificate else "http"
    names = [arguments.name] if arguments.name else place.addresses
    origins = [f"{scheme}://{serve.with_port(name, place.port)}" for name in names]
    url = (origins[0] if origins else f"{scheme}://localhost:{place.port}") + f"{arguments.path}/"
    os.environ["STREAMLIT_SERVER_COOKIE_SECRET"] = secrets.token_hex(32)  # the same for all
    if origins and (arguments.name or place.host in serve.EVERYWHERE):
        os.environ["BOOTLAB_ORIGIN"] = origins[0]

    with tempfile.TemporaryDirectory(prefix="bootlab-hall-") as folder, _children() as children:
        configure(Path(folder), arguments, place, ports)
        nginx = [program, "-p", folder, "-c", f"{folder}/nginx.conf"]
        trial = subprocess.run([*nginx, "-t", "-q"], capture_output=True, text=True, stdin=subprocess.DEVNULL)
        if trial.returncode:
            raise SystemExit(f"bootlab: nginx can't start with these settings. It says:\n{trial.stderr.strip()}")
        print(f"Starting {len(ports)} process{'es' * (len(ports) > 1)} behind nginx.", flush=True)
        cores = sorted(os.sched_getaffinity(0)) if sys.platform == "linux" else []
        for number, (port, own) in enumerate(zip(ports, share_out(cores, len(ports)), strict=True), 1):
            children.append(_Child(f"process {number}", _dashboard(port, arguments.path), own))
        for child, port in zip(children, ports, strict=True):
            _wait_for(child, "127.0.0.1", port, f"{arguments.path}/_stcore/health")
        children.append(_Child("nginx", nginx))
        _wait_for(children[-1], serve.EVERYWHERE.get(place.host, place.host), place.port)

        print(f"Bootlab is running at {url}. Press Ctrl+C to stop it.")
        if arguments.classroom:
            serve.announce_classroom([f"{o}{arguments.path}/" for o in origins], password=bool(arguments.passwords))
        sys.stdout.flush()
        if not arguments.no_browser and _has_screen():
            webbrowser.open(url)
        while True:
            time.sleep(0.2)
            for child in children:
                child.keep_running()
    return 0


def _has_screen() -> bool:
    """Without one, a text browser would take over the terminal, and nothing would be restarted meanwhile."""
    return sys.platform == "darwin" or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))

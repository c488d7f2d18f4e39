"""Start the dashboard."""

import argparse
import ipaddress
import os
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
import segno

APP = Path(__file__).resolve().parents[1] / "app.py"
EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # each with an address at which this computer reaches it
_FIRST_PORT = 8501
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "vethernet", "utun", "tun", "tailscale")


class Place(NamedTuple):
    host: str  # to listen on
    port: int
    addresses: list[str]  # at which visitors reach it, the likeliest first


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=_port, help=f"the port to serve on (default: the first free from {_FIRST_PORT})")
    parser.add_argument("--host", help="the address to listen on (default: 127.0.0.1, this computer only)")
    parser.add_argument("--no-browser", action="store_true", help="don't open a browser")
    parser.add_argument("--classroom", action="store_true", help="serve the local network, and show a QR code")
    store = parser.add_mutually_exclusive_group()
    store.add_argument("--store", metavar="FOLDER", help="where to keep shares and activities (default: user data)")
    store.add_argument("--no-store", action="store_true", help="keep nothing: no links with data, no class activities")
    # These mean --no-browser. Left ambiguous, they would also stop a subcommand's own --n.
    parser.add_argument("--n", "--no", "--no-", dest="no_browser", action="store_true", help=argparse.SUPPRESS)


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 2**16:
        raise argparse.ArgumentTypeError(f"a port is a whole number from 1 to 65535, not {text}")
    return int(text)


def network_addresses() -> list[str]:
    """This computer's addresses, the likeliest first. They are read from its interfaces: nothing is contacted."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower().startswith(_VIRTUAL), ipaddress.ip_address(entry.address))
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET
    ]
    usable = [(virtual, address) for virtual, address in found if not (address.is_loopback or address.is_link_local)]
    return [str(address) for _, address in sorted(usable, key=lambda pair: (pair[0], not pair[1].is_private))]


def _free_port(host: str, wanted: int | None) -> int:
    reason = ""
    for port in [wanted] if wanted else range(_FIRST_PORT, _FIRST_PORT + 100):
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
            return port
        except OSError as error:
            reason = f"port {port}: {(error.strerror or str(error)).split(' (while')[0]}"
    raise SystemExit(f"bootlab: can't listen on {host}, {reason}. Choose another --port or --host.")


def choose_place(arguments: argparse.Namespace) -> Place:
    host = arguments.host or ("0.0.0.0" if arguments.classroom else "127.0.0.1")
    return Place(host, _free_port(host, arguments.port), network_addresses() if host in EVERYWHERE else [host])


def choose_store(arguments: argparse.Namespace) -> None:
    if arguments.store:
        os.environ.update(BOOTLAB_STORE=os.path.abspath(os.path.expanduser(arguments.store)), BOOTLAB_NO_STORE="")
    if arguments.no_store:
        os.environ["BOOTLAB_NO_STORE"] = "1"


def streamlit_arguments(options: Mapping[str, object]) -> list[str]:
    return ["run", str(APP), *(f"--{name}={value}" for name, value in options.items())]


def with_port(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def _url(host: str, port: int) -> str:
    return f"http://{with_port(host, port)}"


def terminal_qr(text: str) -> str:
    """Two rows of modules to a line. It sets both its colours, since a terminal's own may be either way round."""
    rows = [list(row) for row in segno.make(text, micro=False).matrix_iter(border=3)]
    pairs = zip(rows[::2], [*rows[1::2], rows[0]], strict=False)
    lines = ("".join(" ▀▄█"[top + 2 * bottom] for top, bottom in zip(*pair, strict=True)) for pair in pairs)
    return "\n".join(f"\x1b[30;107m{line}\x1b[0m" for line in lines)


def announce_classroom(urls: list[str], *, password: bool = False) -> None:
    needing = "the password" if password else "no password"
    print(f"Classroom mode: anyone on this network can connect, with {needing}. Data stay private unless shared.")
    if not urls:
        print("This computer is on no network, so nobody else can reach it yet. Join one and start again.")
        return
    print(f"Students open {urls[0]}")
    for other in urls[1:]:
        print(f"  or, on another of this computer's networks, {other}")
    can_draw = b"?" not in "▀▄█".encode(sys.stdout.encoding or "utf-8", errors="replace")
    print(terminal_qr(urls[0]) if can_draw else "This terminal can't draw the QR code.")
    print("For the projector, Share on any page shows a QR code of that page.")


def _browse_when_ready(host: str, port: int, url: str) -> None:
    for _ in range(600):
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            webbrowser.open(url)
            return


def run(arguments: argparse.Namespace, start: str = "") -> int:
    """`start` is the rest of the address at which the browser opens."""
    choose_store(arguments)
    host, port, addresses = choose_place(arguments)
    shown = addresses[0] if addresses else "localhost"
    print(f"Bootlab is starting at {_url(shown, port)}{start}. Press Ctrl+C to stop it.")
    if arguments.classroom:
        announce_classroom([_url(address, port) for address in addresses])
    sys.stdout.flush()

    if start and not arguments.no_browser:  # Streamlit can open only the home page
        threading.Thread(target=_browse_when_ready, args=(shown, port, _url(shown, port) + start), daemon=True).start()

    import click
    from streamlit.web import cli  # slow to import, and the other commands need none of it

    options = {
        "server.address": host,
        "server.port": port,
        "browser.serverAddress": shown,
        "logger.hideWelcomeMessage": True,
    } | ({"server.headless": True} if arguments.no_browser or start else {})
    with suppress(click.Abort):  # how Ctrl+C comes out of Streamlit's command
        cli.main(streamlit_arguments(options), standalone_mode=False)
    return 0

"""`bootlab hall` on loopback: several processes behind a real nginx."""

import sys
from contextlib import contextmanager
from functools import partial

import psutil

if __package__:  # as benchmarks import it
    from . import harness
else:
    import harness


@contextmanager
def hall(processes=2, path="", *flags, store=None):
    """Yield the command's process once all of the hall is ready, with `log()` and:

    - `url`, which ends in the sub-path, with no slash after it;
    - `processes()`, the dashboards that are running now, by their number in the cookie, as `psutil.Process`.

    A client that sends no cookie is given the processes in turn, so bare WebSockets are spread evenly.
    """

    def command(port):
        chosen = [f"--processes={processes}", f"--port={port}", f"--path={path}", "--no-browser", *flags]
        return [sys.executable, "-m", "bootlab", "hall", *chosen]

    with harness.server(command, store=store, path=path) as running:
        ports = [_port(child) for child in sorted(_dashboards(running.pid), key=lambda c: (c.create_time(), c.pid))]
        running.processes = partial(_by_number, running.pid, ports)
        yield running


def _port(child):
    try:
        return next((word for word in child.cmdline() if word.startswith("--server.port=")), None)
    except psutil.NoSuchProcess:
        return None


def _dashboards(pid):
    return [child for child in psutil.Process(pid).children() if _port(child)]


def _by_number(pid, ports):
    found = {_port(child): child for child in _dashboards(pid)}
    return {number: found[port] for number, port in enumerate(ports, 1) if port in found}
